"""A proposal is not the present, and applying it gives exactly what it showed."""

import re

import networkx as nx
import numpy as np
import pytest

from solver import Contest, Network
from solver.picture.palette import FOLLOWER, LEADS_0
from widgets.controls.colouring import QuickColours
from widgets.dashboard import Tabs
from widgets.stage.column import Stage
from widgets.stage.network_view import NetworkView
from widgets.tabs.what_if.proposing import Proposing
from widgets.tabs.what_if.tab import QUESTIONS
from widgets.tabs.what_if.vote import Baseline

# What makes each question propose something. A new question with an Apply must be added here.
ASKING = {
    "Ties": [
        [("Goal", "Raise the average")],
        [("By", "Cutting ties"), ("Among", "Anyone"), ("Goal", "Lower the average")],
    ],
    "Reply": [["Let Blue reply"], ["Let Blue reply", ("Leaders in the reply", 3)]],
    "Fewest": [[("Within", 0.1), "Find the fewest"]],
}
APPLIABLE = [name for name, kind in QUESTIONS.items() if issubclass(kind, Proposing)]
# A ring of eight with chords, which 8 and 9 follow from outside it.
RING = nx.DiGraph([*nx.cycle_graph(8, nx.DiGraph).edges, (2, 0), (5, 2), (6, 3), (8, 1), (9, 8)])
SCENARIOS = {
    "plain": (None, {}),
    "minds": (None, {"susceptibility": 0.9, "kappa": 2.0, "alpha": 0.7, "colouring": "gain"}),
    "priced": (None, {"costs": "followers", "budget": 16, "audience": {8: 3, 33: 1, 5: 1}}),
    "by hand": (None, {"pinned": [24], "barred": [33, 2], "method": "degree", "alpha": 0.6}),
    "component": (RING, {"s0": [0], "whole": False, "k": 2, "alpha": 0.6}),
    "large": (nx.barabasi_albert_graph(450, 2, seed=1), {"s0": [0, 1], "alpha": 0.6, "k": 5}),
}


def proposing(drive, name, steps, source=None, **settings):
    driver = drive(source, tab=f"What if/{name}", **settings)
    for step in steps:
        driver.press(step) if isinstance(step, str) else driver.set(*step)
    return driver, driver.part(Tabs).panels["What if"].pick(name)


def rows(driver):
    """The headline figures, by the title of their row."""
    lines = driver.part(Baseline)._table.value.removesuffix("</tbody></table>").split("<tr><td>")
    return dict(line.split("</td>", 1) for line in lines[1:])


def test_no_question_applies_anything_by_another_way():
    assert sorted(APPLIABLE) == sorted(ASKING)


@pytest.mark.slow
@pytest.mark.parametrize("scenario", SCENARIOS)
@pytest.mark.parametrize(("name", "steps"), [(n, s) for n in APPLIABLE for s in ASKING[n]])
def test_applying_gives_what_was_shown_in_one_step(drive, name, steps, scenario):
    source, settings = SCENARIOS[scenario]
    driver, question = proposing(drive, name, steps, source, **settings)
    state, stage, view = driver.state, driver.part(Stage), driver.part(NetworkView).companion
    before, present, shown = state.scenario, state.result, state.proposal.scene
    figures, colours, steps_back = rows(driver), view.codes, len(state.history.past)
    now, then = present.selection.mu, shown.result.selection.mu
    would = f"would (go from {now:.3f} to|stay at) {then:.3f}"
    assert re.search(would, stage.sentence.value)
    assert list(figures) == ["Now", "Proposal"] and figures["Now"].startswith(f"<td>{now:.3f}")
    assert "os-proposing" in stage._dom_classes
    assert np.array_equal(state.scene.opinions, present.opinions)

    question.apply.click()
    question.apply.click()
    state.wait()
    question.apply.click()
    state.wait()
    assert (state.message, state.overlay, len(state.history.past)) == (None, None, steps_back + 1)
    assert rows(driver) == {"Now": figures["Proposal"]} and view.codes == colours
    assert f"to {then:.3f} (target" in stage.sentence.value
    assert "Out of reach" not in stage.verdict.value and "os-proposing" not in stage._dom_classes
    afresh = state.scenario.solve()  # As after a reload.
    assert afresh.opinions == pytest.approx(shown.opinions, abs=1e-9)
    assert afresh.network.nodes == present.network.nodes
    if name != "Fewest":
        assert afresh.s1 == present.s1

    state.undo()
    state.wait()
    assert state.scenario == before and rows(driver) == figures
    state.redo()
    state.wait()
    assert rows(driver) == {"Now": figures["Proposal"]}


def test_the_proposals_are_the_librarys(drive):
    contest = Contest(Network.from_networkx(nx.karate_club_graph()), [0])
    leaders = contest.select(0.5, 3).leaders
    for name, mu in [
        ("Ties", contest.rewire(leaders, 2, 1).mu),
        ("Reply", contest.reply(leaders, 1).mu),
        ("Fewest", contest.fewest(0.5, 0.1).mu),
    ]:
        driver, _ = proposing(drive, name, ASKING[name][0])
        assert driver.state.proposal.scene.outcome.mean == pytest.approx(mu, abs=1e-12)


def test_a_proposed_leader_is_not_drawn_as_one(drive):
    driver, _ = proposing(drive, "Reply", ["Let Blue reply"])
    view = driver.part(NetworkView).companion
    assert view.marks["newcomers"] == [[33, LEADS_0]] and view.roles[33] == FOLLOWER
    assert "Would lead Blue" in view.legend["keys"]
    driver.state.reveal(33)
    assert view.card["subtitle"] == "Would lead Blue"
    assert dict(view.card["rows"])["Would be"] == "0.000"


def test_the_baseline_is_the_present_and_the_colours_are_the_proposals(drive):
    driver, _ = proposing(drive, "Reply", ["Let Blue reply"])
    state = driver.state
    driver.press("Keep as baseline")
    figures = rows(driver)
    assert figures["Baseline"] == figures["Now"] != figures["Proposal"]
    assert not state.scene.values.any()
    assert state.shown.values == pytest.approx(state.shown.opinions - state.result.opinions)
    driver.part(QuickColours).board.press("gain")
    state.wait()
    gains = Contest(state.result.network, [0, 33]).gains(state.result.s1)
    assert state.shown.values == pytest.approx(gains)


def test_rounds_of_replies_give_back_the_users_own_pins_and_k(drive):
    driver, _ = proposing(drive, "Reply", [], pinned=[24], k=6)
    state = driver.state
    for replies in 1, 2:
        for _ in range(replies):
            driver.press("Let Blue reply")
            driver.press("Adopt the reply")
        assert state.scenario.k == len(state.scenario.pinned) > 1
        driver.press("Let Orange choose again")
        assert (state.scenario.pinned, state.scenario.k) == ((24,), 6)
    assert len(state.scenario.s0) == 4


def test_leaders_pinned_by_hand_can_be_unpinned_too(drive):
    driver = drive(pinned=[24, 5], k=2)
    assert driver.part(Stage).verdict.value.endswith("pinned, so the solver has no choice.")
    driver.press("Unpin them")
    assert (driver.state.scenario.pinned, driver.state.scenario.k) == ((), 2)


def test_more_ties_are_proposed_only_when_asked_for(drive):
    driver, _ = proposing(drive, "Ties", ["Apply these ties"])
    driver.set("Target opinion (α)", 0.6)
    assert driver.state.proposal is None
    driver.press("Look for more ties")
    assert driver.state.proposal.scene.result.network.edge_count == 78 + 4


def test_a_tie_that_makes_a_leader_dearer_raises_the_budget_and_says_so(drive):
    steps = [("Goal", "Raise the average"), ("Among", "Anyone"), ("Ties allowed", 1)]
    settings = {"s0": [0], "pinned": [4], "k": 1, "costs": "followers", "budget": 1}
    driver, question = proposing(drive, "Ties", steps, nx.path_graph(5), **settings)
    assert question.says.value.endswith("the budget would rise to 2.")
    driver.press("Apply these ties")
    assert driver.state.result.selection.cost == driver.state.scenario.budget == 2


def test_a_cut_that_splits_the_strong_component_brings_nobody_in(drive):
    steps = [("By", "Cutting ties"), ("Goal", "Raise the average"), ("Ties allowed", 1)]
    chain = nx.path_graph(5).to_directed()
    chain.add_edge(5, 1)
    driver, question = proposing(drive, "Ties", steps, chain, s0=[0], pinned=[4], k=1, whole=False)
    assert question.says.value.endswith("drops 1 node outside that.")
    driver.press("Apply these ties")
    assert driver.state.result.opinions.tolist() == pytest.approx([0, 0.5, 1, 1, 1])


def test_the_fewest_follow_within(drive):
    driver, question = proposing(drive, "Fewest", ["Find the fewest"], nx.star_graph(4), s0=[0])
    assert question.says.value.startswith("No set that close was found.")
    driver.set("Within", 0.11)
    assert question.says.value.startswith("2 leaders")
    assert driver.state.proposal.scene.outcome.mean == pytest.approx(2 / 5)


def test_a_run_of_another_rule_stands_beside_now_until_a_colour_is_chosen(drive):
    driver, question = proposing(drive, "Rules", [], nx.path_graph(5), s0=[0], pinned=[4], k=1)
    question.board.press("threshold")
    question.player.go(question.player.last)
    assert {name: row[4:9] for name, row in rows(driver).items()} == {
        "Now": "0.500",
        "This run": "0.800",
    }
    driver.part(QuickColours).board.press("gain")
    driver.state.wait()
    assert driver.state.overlay is None and not question.player.playing
    assert driver.state.shown.values is driver.state.result.gains


def test_the_colour_buttons_rest_while_an_activity_paints(drive):
    driver = drive(tab="What if/Vote")
    buttons = driver.part(QuickColours).board
    assert buttons.html.count("disabled") == 3 and 'aria-pressed="true"' not in buttons.html
    driver.press("Who wins the vote, and how divided are they?")
    assert "disabled" not in buttons.html
