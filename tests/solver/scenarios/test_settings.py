"""The contract that every declared setting keeps. A new one needs only a line in `EXAMPLES`."""

import io
import runpy
from dataclasses import replace

import numpy as np
import pytest

from solver import InputError, Network
from solver.cli.arguments import parse
from solver.cli.setting_flags import scenario_of
from solver.evidence.findings import Findings
from solver.exports import facts
from solver.exports.page import carried, web_page
from solver.exports.privacy import Choice, withheld
from solver.exports.snippet import python_snippet
from solver.networks import edits
from solver.scenarios.document import load_scenario, scenario_bytes
from solver.scenarios.link import from_link, to_link
from solver.scenarios.scenario import SETTINGS, Scenario
from solver.scenarios.setting import CARRIED, Stage
from tests.graphs import random_adjacency
from widgets.state.state import State

# Every text has "zq", which none of our own has.
A, B, C, D, E, F, G, H = PEOPLE = tuple(f"{letter}zq" for letter in "ABCDEFGH")
NETWORK = replace(
    Network.from_scipy(random_adjacency(3, 8)),
    nodes=PEOPLE,
    attributes={
        "zq share": (0.9, 0.2, 0.4, 0.7, 0.3, 0.6, 0.5, 0.8),
        "zq team": ("zq red", "zq blue", "zq blue", "zq red", "no", "no", "no", "zq red"),
        "zq room": ("zq x", "zq x", "zq x", "zq x", "zq x", "zq y", "zq y", "zq y"),
    },
)
BASE = Scenario(NETWORK, s0=(A, B), alpha=0.55, k=2)
MINDS = {"susceptibility": 0.5}
PLANNED, OWN = {"places": 3}, MINDS | {"innate": "zq share"}
FOUND = Findings(
    0.5, (0.3, 0.6), 0.1, 0.2, {"no change": 3.0, "no ties": 2.0, "model": 1.0}, 0.0, 80
)

# Each setting's value, and the settings that it needs to have a say.
EXAMPLES = {
    "title": ("zq.csv", {}),
    "s0": ((C,), {}),
    "pinned": ((H,), {}),
    "barred": ((C, D, E), {}),
    "candidates": ("zq team", {}),
    "candidates_value": ("zq blue", {"candidates": "zq team"}),
    "kappa": ("zq share", {}),
    "node_kappa": ({A: 9.0}, {"kappa": 1.0}),
    "commitment": (0.6, {}),
    "costs": ("zq share", {}),
    "budget": (0.25, {"costs": "zq share"}),
    "whole": (True, {"network": edits.cut_edge(edits.add_node(NETWORK, "Izq", [A]), A, "Izq")}),
    "conviction": ("zq share", {}),
    "susceptibility": ("zq share", {}),
    "innate": ("zq share", MINDS),
    "innate_value": ("zq red", MINDS | {"innate": "zq team", "innate_value": "zq blue"}),
    "innate_scale": (
        ("zq red", "no", "zq blue"),
        MINDS | {"innate": "zq team", "innate_value": "zq blue"},
    ),
    "audience": ("zq share", {}),
    "audience_value": ("zq red", {"audience": "zq team", "audience_value": "zq blue"}),
    "before": ("zq share", {}),
    "after": ("zq share", {}),
    "groups": ("zq team", {}),
    "evidence": (FOUND, MINDS),
    "evidence_from": ("zq then and zq now", MINDS | {"evidence": FOUND}),
    "alpha": (0.2, {}),
    "k": (1, {}),
    "method": ("best", {}),
    "delta": (0.5, {}),
    "tolerance": (0.2, {"method": "best"}),
    "work": (1, {"method": "best"}),
    "seed": (5, {"missing": 0.2, "samples": 4}),
    "reply_k": (2, {}),
    "missing": (0.2, {"samples": 4}),
    "samples": (4, {"missing": 0.2, "samples": 3}),
    "places": (3, {}),
    "balance": (("zq team", "zq room"), PLANNED),
    "count": ("everyone", PLANNED | OWN),
    "ties_only": (True, PLANNED | OWN | {"count": "everyone"}),
    "listed": ((H, G, F), PLANNED),
    "question": ("Is zq right?", {}),
    "sides": (("zq no", "zq yes"), {}),
    "colouring": ("gain", {}),
    "colour_attribute": ("zq team", {"colouring": "attribute", "colour_attribute": "zq share"}),
    "full_scale": (True, {}),
    "sizing": ("gain", {}),
    "size_attribute": ("zq share", {}),
    "against": (B, {}),
    "focus": ((D,), {}),
    "positions": ({D: (1234.5, 6.0)}, {}),
    "opens_on": ("Play/Challenge", {}),
}


@pytest.fixture(params=list(SETTINGS))
def setting(request):
    return SETTINGS[request.param]


@pytest.fixture
def before(setting):
    assert setting.name in EXAMPLES, f"Add an example of {setting.name} to EXAMPLES."
    return BASE.changed(**EXAMPLES[setting.name][1])


@pytest.fixture
def after(setting, before):
    after = before.changed(**{setting.name: EXAMPLES[setting.name][0]})
    assert after != before and setting.is_set(after)
    return after


def figures(scenario):
    """What each stage works out, from scratch."""
    result = scenario.solve()
    reply, spread = result.reply(), result.spread()
    return {
        Stage.START: (len(scenario.active), scenario.per_node("innate")),
        Stage.CONTEST: result.contest.opinions([G]).tolist(),
        Stage.REACH: (
            result.contest.reach(**scenario.reach_arguments()),
            scenario.changed(alpha=1, method="brute-force", places=None).solve().selection.mu,
        ),
        Stage.ANSWER: result.selection,
        Stage.REPLY: reply and reply.leaders,
        Stage.SPREAD: spread and (spread.low, spread.high),
    }


def test_it_is_saved(after):
    found = load_scenario(io.BytesIO(scenario_bytes(after.changed(baseline=after))))
    for one in found, found.baseline:
        assert replace(one, network=after.network, baseline=None) == after


def test_it_is_linked(before, after):
    assert from_link(to_link(after, before), before) == after


def test_it_is_undone_and_the_answer_follows(setting, before, after):
    state = State(before)
    change = {setting.name: getattr(after, setting.name)}
    for step, scenario in (
        (state.wait, before),
        (lambda: state.change(**change), after),
        (state.undo, before),
        (state.redo, after),
    ):
        step()
        state.wait_for_result()
        moved = {node: state.scenario.positions[node] for node in scenario.positions}
        assert state.scenario.changed(positions=moved) == scenario
        assert state.result.selection == scenario.solve().selection
    state.close()


def test_it_reaches_the_solver_and_no_stale_work_is_reused(setting, before, after):
    old, new = figures(before), figures(after)
    same = {
        Stage.START: before.same_start(after),
        Stage.CONTEST: before.same_contest(after),
        Stage.REACH: before.same_reach(after),
        Stage.ANSWER: before.solve().answers(after),
    }
    for stage in old:
        assert old[stage] == new[stage] or not same.get(stage, stage < setting.stage), stage
    assert (old == new) == (setting.stage is Stage.PICTURE)


def test_a_wrong_value_is_refused(setting, before):
    with pytest.raises(InputError):
        before.changed(**{setting.name: object()})


@pytest.mark.slow
@pytest.mark.parametrize("unused", [False, True])
def test_it_is_hidden_where_it_names_people(after, unused):
    after = after.changed(method="brute-force")  # Others may break a tie by the people's order.
    shared = withheld(after.changed(baseline=after), Choice(names=True, unused=unused))
    assert b"zq" not in scenario_bytes(shared) and b"1234.5" not in scenario_bytes(shared)
    for one in shared, shared.baseline:
        assert np.sort(one.solve().opinions) == pytest.approx(np.sort(after.solve().opinions))


def test_the_page_of_one_file_has_it_or_refuses_it_or_does_not_need_it(setting, before, after):
    try:
        page = web_page(after)
    except InputError as error:
        assert "cannot be saved as a web page" in str(error)
        assert setting.page is not CARRIED or before.method != "bound-search"
        return
    if setting.is_set(carried(after)):
        assert page != web_page(before)
    assert carried(after).solve().selection == after.solve().selection


def test_the_report_and_the_script_have_it(setting, before, after, tmp_path):
    result = after.solve()
    rows = [dict(facts.settings(one)) for one in (before.solve(), result)]
    label = after.sided(setting.label)
    assert setting.stage is Stage.PICTURE or rows[0].get(label) != rows[1][label]
    (script := tmp_path / "result.py").write_bytes(python_snippet(result))
    made = runpy.run_path(str(script))["choice"]
    assert (made.leaders, made.mu) == (result.selection.leaders, result.selection.mu)


def flags(scenario, command):
    """The command line that asks for the settings of `scenario` which the command takes."""
    needed = {"alpha", "k", "s0", "reply_k"}
    for name, one in SETTINGS.items():
        value = getattr(scenario, name)
        if command not in one.commands or not (one.is_set(scenario) or name in needed):
            continue
        if isinstance(value, dict):
            yield from (word for pair in value.items() for word in (one.flag, *map(str, pair)))
        elif value is True:
            yield one.flag
        else:
            yield from (one.flag, *map(str, value if isinstance(value, tuple) else [value]))


def test_its_flag_sets_it(setting, after):
    assert setting.commands or setting.stage is Stage.PICTURE
    commands = {"select", "reply", "spread", "page"} if after.places is None else {"plan"}
    for command in commands.intersection(setting.commands):
        asked = after.changed(reply_k=after.reply_k or 1)
        out = ["--out", "page.html"] if command == "page" else []
        found = scenario_of(after.network, parse([command, "file", *flags(asked, command), *out]))
        assert getattr(found, setting.name) == getattr(after, setting.name)
