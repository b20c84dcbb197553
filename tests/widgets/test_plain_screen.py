"""Every figure says whose it is, the recruits are listed, and no mode is hidden."""

import re
from pathlib import Path

import networkx as nx
import pytest

import widgets
from solver.scenarios.ready_made import example_scenario
from widgets.controls.party import Finder
from widgets.dashboard import Page, Tabs
from widgets.lecture.guide import Guide
from widgets.parts import place
from widgets.stage.column import Stage
from widgets.stage.network_view import NetworkView
from widgets.tabs.charts import Charts
from widgets.tabs.what_if.vote import Baseline

# With 0 leading Blue and 4 Orange, the opinions are 0, ¼, ½, ¾ and 1.
PATH = nx.path_graph(5)
ENDS = {"s0": [0], "pinned": [4], "k": 1}


def words(markup):
    return " ".join(re.sub("<svg.*</svg>|<[^>]*>", " ", markup).split())


def test_every_recruit_is_listed_with_what_they_add(drive):
    star = nx.relabel_nodes(nx.star_graph(39), lambda i: f"<b>{i}")
    driver = drive(star, s0=["<b>0"], alpha=1, k=30)
    board = driver.part(Charts).recruits
    listed = re.findall(r"<span>&lt;b&gt;(\d+)</span> <b>(.*?)</b>", board.html)
    assert (
        listed == [(name[3:], "+0.0250") for name in driver.state.result.s1] and len(listed) == 30
    )
    board.press(listed[-1][0])
    assert driver.state.chosen == driver.state.result.s1[-1]


def test_an_audience_has_its_own_histogram_and_column(drive):
    driver = drive(PATH, **ENDS)
    driver.state.change(baseline=driver.state.scenario, audience={3: 1, 4: 1})
    driver.state.wait()
    figures = driver.part(Charts).figures.value
    assert [n for n in re.findall(r"<title>(\d+)</title>", figures) if n != "0"] == ["1", "1"]
    assert words(figures).startswith("The audience by opinion")
    assert "Audience 0.875 on average was 0.875 Everyone 0.500 on average" in words(figures)
    with driver.state.guard():
        place.go(driver.state, "What if")
    assert words(driver.part(Baseline)._table.value) == (
        "Audience Everyone Vote Polarisation "
        "Baseline 0.875 0.500 2 to 2 A tie 52% Now 0.875 0.500 2 to 2 A tie 52%"
    )


def test_a_baseline_that_lacks_some_of_the_audience_has_no_figure_for_it(drive):
    smaller = drive(nx.path_graph(4), s0=[0], pinned=[3], k=1).state.scenario
    driver = drive(PATH, tab="What if", audience={4: 1}, baseline=smaller, **ENDS)
    assert "Baseline – 0.500" in words(driver.part(Baseline)._table.value)


@pytest.mark.parametrize(
    ("s0", "tile", "caption"),
    [
        ([0], "25 to 8 Yes wins", "Yes wins the vote: 25 for, 8 against"),
        ([0, 33], "21 to 12 No wins", "No wins the vote: 21 for, 12 against"),
    ],
)
def test_a_vote_says_who_won(drive, s0, tile, caption):
    driver = drive(s0=s0, alpha=0.7, sides=["No", "Yes"])
    opinions = driver.state.result.opinions
    counts = sorted([(opinions > 0.5 + 1e-9).sum(), (opinions < 0.5 - 1e-9).sum()])
    assert tile.startswith(f"{counts[1]} to {counts[0]}")
    assert f"Vote {tile}" in words(driver.part(Charts).figures.value)
    with driver.state.guard():
        place.go(driver.state, "What if/Vote")
    assert driver.part(Stage).sentence.value.startswith(caption)
    assert tile in words(driver.part(Baseline)._table.value)


def test_the_candidates_are_marked(drive):
    driver = drive(tab="What if/Candidates", candidates="club", candidates_value="Officer")
    driver.state.change(barred=[33])
    driver.state.wait()
    view, clubs = driver.part(NetworkView).companion, nx.karate_club_graph().nodes(data="club")
    assert list(view.audience) == [club == "Officer" and v != 33 for v, club in clubs]
    assert "May be recruited" in view.legend["keys"]


def test_the_range_of_own_minds_leaves_out_the_leaders(drive):
    driver = drive(PATH, tab="What if/Conviction", conviction=0, **ENDS)
    says = driver.part(Tabs).panels["What if"].pick("Conviction").says.value
    assert says == "Everyone but the leaders settles between 0.250 and 0.750."


@pytest.mark.parametrize(
    "put_away",
    [
        lambda driver: driver.press("Stop (Esc)"),
        lambda driver: driver.part(Page)._received(None, "escape", []),
        lambda driver: driver.state.open(example_scenario("kite")),
        lambda driver: driver.part(Guide).start(),
    ],
)
def test_a_tool_shows_until_it_is_put_away(drive, put_away):
    driver = drive()
    stage = driver.part(Stage)
    driver.set("Click to", "remove a node")
    driver.send("node", 11)  # An edit is not another network.
    assert stage.tool.value == "Click to remove a node." and "os-tooled" in stage._dom_classes
    put_away(driver)
    driver.state.wait()
    assert stage.tool.value == "" and "os-tooled" not in stage._dom_classes
    assert driver.control("Click to").value == "s0"
    driver.send("node", 5)
    assert 5 in driver.state.scenario.s0


def test_each_tool_keeps_its_own_number(drive):
    driver = drive()
    driver.set("Click to", "add or reweight an edge")
    driver.set("Weight", 40)
    driver.set("Click to", "set a node's stubbornness")
    driver.send("node", 0)
    assert driver.state.scenario.node_kappa == {0: 1}
    driver.set("Click to", "add or reweight an edge")
    assert driver.control("Weight").value == 40


def test_an_unknown_names_error_goes_with_its_correction(drive):
    driver = drive(example_scenario("florentine"))
    driver.control("Find someone")
    driver.part(Finder)._entered(None, {"entered": "Strotsi"}, [])
    assert driver.state.message.error
    driver.part(Finder)._entered(None, {"entered": "strozzi"}, [])
    assert (driver.state.message, driver.state.chosen) == (None, "Strozzi")


def test_no_style_or_script_needs_has():
    """Firefox lacks it before version 121, and drops any rule that uses it."""
    files = [p for p in Path(widgets.__file__).parent.rglob("*.*") if p.suffix != ".pyc"]
    assert sum(path.suffix == ".css" for path in files) > 10
    assert [path.name for path in files if ":has(" in path.read_text(encoding="utf-8")] == []
