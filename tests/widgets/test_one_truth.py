"""Whatever the page shows comes from the one result or overlay in force."""

import re

import networkx as nx
import numpy as np
import pytest

from solver.picture.palette import OPINION
from solver.scenarios.link import from_link, to_link
from solver.scenarios.ready_made import example_scenario
from tests.widgets.tabs.test_activity import ACTIONS, NAMES
from widgets.controls.column import Controls
from widgets.dashboard import Tabs
from widgets.lecture.guide import Guide
from widgets.parts import place
from widgets.parts.panel import contents
from widgets.stage.column import Stage
from widgets.stage.network_view import NetworkView
from widgets.tabs.charts import Charts
from widgets.tabs.what_if.tab import QUESTIONS
from widgets.tabs.what_if.vote import Baseline

PLACES = [
    *("Charts", "Nodes", "Files"),
    *(f"What if/{name}" for name in QUESTIONS),
    *(f"{'Play' if name in ACTIONS else 'Analyse'}/{name}" for name in NAMES),
]
# The average, wherever a sentence gives one. A proposal's is the one that it would go to.
AVERAGE = re.compile(
    r"(?:average(?: opinion)?|audience's opinion|everyone) "
    r"(?:would go from \S+ to|[a-z ]{0,13}?) ?(\d\.\d{3,4})"
)
PIECES = nx.DiGraph([(0, 1), (1, 2), (2, 0), (3, 0), (3, 4), (8, 3), (5, 6), (6, 5), (7, 8)])
nx.set_node_attributes(PIECES, {v: 1 + v % 5 for v in PIECES}, "view")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("source", "settings"),
    [
        (None, {"reply_k": 1, "missing": 0.1, "samples": 3}),
        (None, {"audience": {8: 3, 33: 1}, "reply_k": 2, "costs": "followers"}),
        (None, {"s0": [], "pinned": [0]}),
        (None, {"s0": [], "innate": 0.2}),
        (PIECES, {"s0": [0], "whole": True, "innate": "view", "innate_scale": [1, 5], "k": 1}),
    ],
)
def test_the_sentence_the_tiles_the_card_and_the_legend_agree_everywhere(drive, source, settings):
    driver = drive(source, **settings)
    state, view, averages = driver.state, driver.part(NetworkView).companion, 0
    state.reveal(8)
    row = state.result.network.index(8)
    for where in PLACES:
        with state.guard():
            place.go(state, where)
        state.wait()
        if state.activity in ACTIONS and state.result.contest is not None:
            with state.guard():
                ACTIONS[state.activity](driver.part(Tabs).panels["Play"].activities[state.activity])
            state.wait()
        assert state.message is None, where

        overlay, opinions = state.overlay, state.shown.opinions
        weights = state.result.contest and state.result.contest.audience
        mu = np.average(opinions, weights=weights)
        card, now = dict(view.card["rows"]), state.scene.opinions
        assert card["Would be" if state.proposal else "Opinion"] == f"{opinions[row]:.3f}", where
        if state.proposal:
            assert card["Opinion now"] == f"{now[row]:.3f}", where
        by_opinion = overlay is None or overlay.colours is None
        assert (">Opinion<" in view.legend["colours"]) == by_opinion, where
        if by_opinion:
            assert view.codes == OPINION.codes(opinions).tobytes(), where
        else:
            assert np.array_equal(opinions, state.result.opinions), where
        for said in AVERAGE.findall(driver.part(Stage).sentence.value)[-1:]:
            assert float(said) == pytest.approx(mu, abs=5.1e-4), where
            averages += 1
        if state.tab == "Charts":
            whose = "Average" if weights is None else "Audience"
            assert f"{whose}<b>{mu:.3f}</b>" in driver.part(Charts).figures.value
        if state.tab == "What if":
            rows = re.findall(
                r"<tr><td>(.*?)</td><td>(.*?)</td>", driver.part(Baseline)._table.value
            )
            proposed = [(state.proposal.title, f"{mu:.3f}")] if state.proposal else []
            assert rows == [("Now", f"{np.average(now, weights=weights):.3f}"), *proposed], where
    assert averages > len(PLACES) / 2


def test_the_reach_holds_every_set_on_the_screen(drive):
    driver = drive(example_scenario("gadget"))
    closer = driver.state.closer.selection.mu
    assert closer > driver.state.result.selection.mu + 0.01
    assert driver.part(Controls)._reach.value.endswith(f"–{closer:.2f}")


def test_the_names_of_the_sides_and_the_question_go_everywhere(drive):
    driver = drive()
    driver.set("Blue's name", " <Stay> ")
    driver.set("Orange's name", "Leave")
    driver.set("The question", "Split the club?")
    driver.state.reveal(0)
    view = driver.part(NetworkView).companion
    assert view.card["subtitle"] == "Leads <Stay>"
    assert "Leads &lt;Stay&gt;" in view.legend["keys"] and "1 (Leave)" in view.legend["colours"]
    assert "Split the club?" in view.legend["colours"]
    opening = example_scenario()
    linked = to_link(driver.state.scenario.changed(positions={}), opening)
    assert from_link(linked, opening).sides == ("<Stay>", "Leave")
    driver.set("Blue's name", "")
    assert driver.control("Blue's name").value == "Blue"


@pytest.mark.slow
@pytest.mark.parametrize("s0", [[0], []])
def test_no_control_keeps_the_colours_once_the_sides_are_named(drive, s0):
    driver, said = drive(PIECES, s0=s0, whole=True, innate="view", innate_scale=[1, 5]), set()
    state = driver.state
    driver.set("Blue's name", "No")
    driver.set("Orange's name", "Yes")
    driver.set("Choose many", True)
    state.reveal(0)
    for where in PLACES:
        with state.guard():
            place.go(state, where)
        state.wait()
        for widget in contents(driver.dashboard):
            for name in ("description", "tooltip", "value", "html", "label", "_options_labels"):
                said.update(
                    re.findall(r".{0,30}(?:Blue|Orange).{0,7}", str(getattr(widget, name, "")))
                )
    assert driver.part(Guide).orange == "Yes"
    assert said == {"Blue's name", "Orange's name"}


def test_walkers_start_between_the_leaders_and_not_from_the_one_just_clicked(drive):
    driver = drive(PIECES, whole=True, s0=[], pinned=[4], k=1)
    driver.send("node", 0)
    with driver.state.guard():
        place.go(driver.state, "Play/Walkers")
    assert driver.part(Tabs).panels["Play"].activities["Walkers"].node == 3  # 5 and 6 are at ½ too.


def test_nobody_at_1_has_a_gain(drive):
    result = drive(s0=[16], pinned=[5, 6], k=2, alpha=1).state.result
    assert result.gains.tolist() == [0] * 34


def test_one_button_plays_opinion_spreading(drive):
    driver = drive()
    for _ in range(2):
        driver.press("Watch it spread")
        time = driver.part(Tabs).panels["Play"].activities["Time"]
        assert time.player.playing and driver.state.shown.opinions[5] == pytest.approx(0.5)
        time.player.go(time.player.last)
        assert driver.state.shown.opinions == pytest.approx(driver.state.result.opinions)
