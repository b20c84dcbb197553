"""The what-if settings of a scenario, its answers, and their exports."""

import csv
import io
import runpy
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from solver import Contest, InputError, Network
from solver.exports import facts
from solver.exports.node_results import node_csv
from solver.exports.snippet import python_snippet
from solver.networks import edits
from solver.picture.scene import scene_of
from solver.scenarios.scenario import Scenario


@pytest.fixture(scope="module")
def path():
    """0 - 1 - 2 - 3 - 4, where 1 also listens to itself."""
    graph = nx.path_graph(5)
    graph.add_edge(1, 1, weight=2)
    for node, data in graph.nodes(data=True):
        data.update(view=node / 4, side="left" if node < 2 else "right", fee=5 - node)
    return Network.from_networkx(graph)


@pytest.fixture(scope="module")
def asked(path):
    questions = {"costs": "fee", "budget": 2, "reply_k": 1, "missing": 0.3, "samples": 20}
    group = {"audience": "side", "audience_value": "right"}
    return Scenario(path, s0=[0], alpha=1, susceptibility=0.9, innate="view", **group, **questions)


def test_with_nothing_to_anchor_opinion_there_is_a_consensus(path):
    for settings in ({}, {"conviction": 0}, {"susceptibility": 1}):
        result = Scenario(path, innate="view", **settings).solve()
        assert result.selection is None
        assert result.power() == pytest.approx([0.1, 0.4, 0.2, 0.2, 0.1])
        assert result.consensus == pytest.approx(0.45)
    assert Scenario(path, innate="side", innate_value="left").solve().consensus == pytest.approx(
        0.5
    )
    assert Scenario(path, pinned=[4]).solve().consensus == 1


def test_conviction_is_solved_without_party_0(path):
    result = Scenario(path, conviction=1, innate=0.2, alpha=0.2).solve()
    assert (result.s0, result.s1, result.consensus) == ((), (), None)
    assert result.opinions == pytest.approx([0.2] * 5)
    assert b"domination" not in node_csv(result)


def test_the_power_of_a_network_in_pieces_is_shared_among_them(path):
    result = Scenario(edits.cut_edge(path, 1, 2), conviction=0).solve()
    assert result.consensus == 0.5
    assert result.power() == pytest.approx([0.1, 0.3, 0.15, 0.3, 0.15])
    assert result.scenario.changed(innate="view").solve().consensus is None
    assert result.scenario.changed(pinned=[0]).solve().consensus is None
    assert result.scenario.changed(pinned=[0, 4]).solve().consensus == 1


def test_every_question_reaches_the_contest(asked, path):
    result = asked.solve()
    contest = Contest(path, [0], susceptibility=0.9, innate="view", audience=[0, 0, 1, 1, 1])
    choice = contest.select(1, 3, costs=[5, 4, 3, 2, 1], budget=2)
    assert result.selection == choice
    assert result.outcome() == contest.outcome(choice.leaders)
    assert result.votes().mean() == result.outcome().vote_share
    assert result.reply().leaders == contest.reply(choice.leaders, 1).leaders
    assert result.spread().low == contest.spread(choice.leaders, 0.3, 20, rng=0).low
    redrawn = replace(result, scenario=asked.changed(colouring="gain"))
    assert redrawn.spread() is result.spread()
    assert replace(result, scenario=asked.changed(missing=0.5)).spread() is not result.spread()


def test_which_changes_need_a_new_contest_or_a_new_search(asked):
    result = asked.solve()
    for change in ({"audience_value": "left"}, {"susceptibility": 0.5}, {"audience": None}):
        assert not asked.same_contest(asked.changed(**change))
    for change in ({"budget": 3}, {"costs": "followers"}):
        assert asked.same_contest(asked.changed(**change))
        assert not result.answers(asked.changed(**change))
    assert result.answers(asked.changed(reply_k=2, missing=None))


def test_a_setting_drops_those_that_it_makes_void(asked, path):
    assert asked.changed(conviction=1).susceptibility is None
    assert asked.changed(costs=None).budget is None
    assert asked.changed(audience="fee").audience_value is None
    assert asked.changed(audience={"4": 1}).audience == {4: 1}
    assert (
        asked.changed(audience={4: 1}).changed(network=edits.remove_node(path, 4)).audience is None
    )


def test_a_slider_move_reads_no_list_of_nodes(path, monkeypatch):
    scenario = Scenario(path, s0=[0], barred=[1], audience={2: 1}, node_kappa={3: 1}, against=0)
    monkeypatch.setattr(Network, "index", pytest.fail)
    moved = scenario.changed(alpha=0.7, k=2)
    assert moved.audience is scenario.audience and moved.same_contest(scenario)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"susceptibility": 2}, "from 0 to 1"),
        ({"susceptibility": 0.5, "conviction": 1}, "not both"),
        ({"audience": [1, 2]}, "attribute, or a mapping"),
        ({"audience": {1: -1}}, "of node 1"),
        ({"audience_value": "left"}, "needs audience"),
        ({"costs": "price"}, "no node attribute is called"),
        ({"costs": np.ones(5)}, "The cost must be"),
        ({"budget": 3}, "needs costs"),
        ({"reply_k": 0}, "1 or more"),
        ({"missing": 10}, "from 0 to 1"),
    ],
)
def test_refusals(path, settings, message):
    for make in (lambda: Scenario(path, **settings), lambda: Scenario(path).changed(**settings)):
        with pytest.raises(InputError, match=message):
            make()


def run_script(result, folder):
    (script := folder / "result.py").write_bytes(python_snippet(result))
    return runpy.run_path(str(script))


@pytest.mark.parametrize("costs", ["fee", "followers", dict.fromkeys(range(5), 1.5)])
def test_the_script_repeats_every_answer(asked, costs, tmp_path):
    result = asked.changed(costs=costs, sizing="power").solve()
    made = run_script(result, tmp_path)
    assert made["choice"] == result.selection
    assert made["outcome"] == result.outcome()
    assert made["reply"].mu == result.reply().mu
    assert made["spread"].high == result.spread().high
    assert made["power"][1] == pytest.approx(0.4)


def test_the_script_repeats_the_consensus(path, tmp_path, capsys):
    run_script(Scenario(path, innate="view").solve(), tmp_path)
    assert float(capsys.readouterr().out.split()[-1]) == pytest.approx(0.45)


def test_the_node_table_and_the_report_hold_the_answers(path):
    questions = {"costs": "followers", "reply_k": 1, "missing": 0, "sizing": "power"}
    result = Scenario(path, s0=[0], pinned=[4], k=1, audience={1: 1, 2: 1}, **questions).solve()
    rows = list(csv.DictReader(io.StringIO(node_csv(result).decode("utf-8-sig"))))
    for name, expected in {
        "power": [0.1, 0.4, 0.2, 0.2, 0.1],
        "cost": [1, 2, 2, 2, 1],
        "audience": [0, 1, 1, 0, 0],
    }.items():
        assert [float(row[name]) for row in rows] == pytest.approx(expected)
    assert [float(row["opinion_after_reply"]) for row in rows[:3]] == [0, 0, 0]
    assert [row["in_reply"].lower() for row in rows].count("true") == 1
    said = dict([*facts.settings(result), *facts.answers(scene_of(result))])
    assert said["Cost of a recruit"] == "the number of followers"
    assert said["People who vote for Orange"] == "40%"
    assert said["Everyone's vote"] == "A tie, 2 to 2, with 1 undecided"
    assert said["The audience's average (μ)"].startswith("0.375")
    assert said["Everyone's average"].startswith("0.500")
    assert said["Polarisation"].startswith("0.625, which is 52%")  # Two at 0, three at 1: 1.2.
    assert said["The audience's average if 0% of the ties are wrong"][:15] == "0.375 to 0.375 "
