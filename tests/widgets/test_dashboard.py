"""The whole dashboard, driven through its widgets without a browser."""

import gc
import re
import threading
import tracemalloc
import weakref

import ipywidgets as w
import networkx as nx
import numpy as np
import pytest
from ipywidgets.widgets.widget import _instances

from solver import InputError, Network
from solver.networks.examples import EXAMPLES, example
from solver.picture.shading import opinion_scale
from solver.support.progress import report
from tests.servers import wait_until
from tests.widgets.conftest import Driver
from widgets import Dashboard
from widgets.dashboard import TABS
from widgets.parts.panel import contents
from widgets.stage.column import Stage
from widgets.stage.network_view import NetworkView
from widgets.state import state as state_module
from widgets.state.notices import Overlay
from widgets.tabs.analyse.leaders import Leaders
from widgets.tabs.charts import Charts
from widgets.tabs.nodes import Nodes


def test_it_takes_a_network_a_graph_a_path_or_a_scenario(drive, tmp_path):
    file = tmp_path / "line.txt"
    file.write_text("0 1\n1 2\n2 3\n3 4\n")
    graph = nx.path_graph(5)
    for source in [
        graph,
        Network.from_networkx(graph),
        file,
        str(file),
        drive(graph).state.scenario,
    ]:
        result = drive(source, s0=[0], alpha=0.5, k=1).dashboard.result
        assert result.opinions == pytest.approx([0, 0.25, 0.5, 0.75, 1])


@pytest.mark.parametrize(
    ("source", "settings", "words"),
    [
        ([1, 2], {}, "not list"),
        (None, {"tab": "Maps"}, "no tab 'Maps'"),
        (None, {"alfa": 0.2}, "no setting 'alfa'"),
        (None, {"alpha": 2}, "from 0 to 1"),
        (nx.Graph([(0, 1), (1, 2), (3, 4)]), {"s0": [3]}, "outside the largest strong component"),
    ],
)
def test_bad_arguments_are_refused(source, settings, words):
    with pytest.raises(InputError, match=words):
        Dashboard(source, **settings)


@pytest.mark.parametrize("recipe", [r for r in EXAMPLES.values() if r.offered])
def test_every_example_opens_solved(drive, recipe):
    driver = drive(nx.path_graph(3))
    driver.set("Network", recipe.title)
    assert driver.state.message is None
    assert driver.control("Network").label == recipe.title
    choice, said = driver.state.result.selection, driver.part(Stage).sentence.value
    assert ("own opinions" if recipe is EXAMPLES["school"] else f"{choice.mu:.3f}") in said


def test_a_random_network_follows_its_size_and_seed(drive):
    driver = drive()
    driver.set("Network", "Preferential attachment")
    driver.set("Nodes", 40)
    driver.set("Seed", 7)
    expected = Network.from_networkx(nx.barabasi_albert_graph(40, 2, seed=7))
    assert (driver.state.result.network.adjacency != expected.adjacency).nnz == 0
    driver.set("Nodes", 3)
    assert "from 10 to" in driver.state.message.text
    assert driver.control("Nodes").value == 40


@pytest.mark.parametrize(
    ("settings", "sentence", "verdict"),
    [
        ({}, "Click someone to lead Blue.", ""),
        ({"s0": [0]}, "person 4: the average opinion moves to 0.500 (target 0.50).", "On target"),
        ({"s0": [0], "alpha": 0}, "stays at 0.000 (target 0.00).\nClick someone to lead Blue", ""),
        ({"s0": [0], "alpha": 0.9}, "moves only to 0.800 (target 0.90).", "Out of reach"),
        ({"s0": [0], "alpha": 0.1, "pinned": [4]}, "overshoots to 0.500", "already 0.500"),
    ],
)
def test_the_result_in_words(drive, settings, sentence, verdict):
    stage = drive(nx.path_graph(5), **settings).part(Stage)
    assert sentence in stage.sentence.value
    assert verdict in stage.verdict.value


def test_a_value_that_a_slider_cannot_show_is_kept(drive):
    driver = drive(alpha=0.1234, k=30, kappa=1e9)
    driver.control("Target opinion (α)").value = 0.12000000000000001  # As a browser echoes it.
    driver.send("node", 5)
    scenario = driver.state.scenario
    assert (scenario.alpha, scenario.k, scenario.kappa) == (0.1234, 30, 1e9)


def test_a_refused_value_is_taken_back(drive):
    driver = drive(pinned=[32, 33])
    driver.set("Most leaders (k)", 1)
    assert "2 leaders pinned" in driver.state.message.text
    assert driver.control("Most leaders (k)").value == 3


def test_party_0_can_be_filled_in_four_ways(drive):
    driver = drive()
    driver.set("Choose many", True)
    driver.set("How many", 2)
    draws = set()
    for _ in range(3):
        driver.press("Make them lead Blue")
        draws.add(driver.state.result.s0)
    assert [len(draw) for draw in draws] == [2, 2, 2]
    driver.set("Choose", "Most followed")
    driver.press("Make them lead Blue")
    assert driver.state.result.s0 == (33, 0)
    driver.set("Choose", "By attribute")
    driver.set("Equal to", "Officer (17)")
    driver.press("Make them lead Blue")
    clubs = nx.get_node_attributes(nx.karate_club_graph(), "club")
    assert set(driver.state.result.s0) == {node for node in clubs if clubs[node] == "Officer"}
    driver.set("Choose", "From a list")
    for text in ("4, 7\n9", "4, nobody"):
        driver.set("Names", text)
        driver.press("Make them lead Blue")
        assert driver.state.result.s0 == (4, 7, 9)
    assert "nobody" in driver.state.message.text


def test_an_edit_keeps_the_nodes_that_were_cut_away(drive):
    graph = nx.DiGraph([(0, 1), (1, 2), (2, 0), (3, 0)])
    driver = drive(graph, s0=[0])
    driver.set("Click to", "add or reweight an edge")
    driver.send("edge", 1, 0)
    assert driver.state.message is None
    assert (driver.state.result.network.edge_count, driver.state.scenario.network.edge_count) == (
        4,
        5,
    )


def test_a_click_on_a_network_that_has_gone_is_ignored(drive):
    driver = drive()
    view = driver.part(NetworkView)
    click = {"event": "node", "rows": [1], "epoch": view._epoch}
    driver.set("Network", "Krackhardt's kite")
    view._received(None, click, [])
    assert driver.state.scenario.s0 == (3,)


@pytest.mark.parametrize(
    ("label", "field", "sent", "kept"),
    [("Stubbornness (κ)", "kappa", 10**0.2, 1.6), ("Target opinion (α)", "alpha", 0.1 + 0.2, 0.3)],
)
def test_a_dragged_slider_is_never_set_back_to_its_rounded_value(drive, label, field, sent, kept):
    # By the time that such a correction arrived, the drag would have moved on, and be undone.
    driver = drive(kappa=1)
    driver.set(label, sent)
    assert getattr(driver.state.result.scenario, field) == kept
    assert driver.control(label).value == sent


def test_every_control_has_a_label_and_a_line_of_help(drive):
    driver = drive()
    for tab in TABS:
        driver.state.tab = tab
    driver.set("Choose many", True)
    driver.set("Advanced", True)
    kinds = w.Dropdown, w.Text, w.Textarea, w.IntText, w.FloatText, w.Checkbox, w.ToggleButton
    kinds += w.FloatSlider, w.IntSlider, w.FloatLogSlider, w.Button
    controls = [part for part in contents(driver.dashboard) if isinstance(part, kinds)]
    bare = [c for c in controls if not (c.description and c.tooltip)]
    assert len(controls) > 50
    assert [c for c in bare if "os-hidden" not in c._dom_classes] == []


def test_closing_leaves_nothing_behind():
    Driver().dashboard.close()  # The libraries make a few widgets of their own, once.
    before, threads = set(_instances), set(threading.enumerate())
    driver = Driver()
    for tab in TABS:
        driver.state.tab = tab
        driver.state.wait()
    network = weakref.ref(driver.state.scenario.network)
    driver.dashboard.close()
    assert [_instances[key] for key in set(_instances) - before] == []
    del driver
    for thread in set(threading.enumerate()) - threads:
        thread.join(60)  # The one that reports progress holds the state until its next tick.
    gc.collect()
    assert network() is None


@pytest.mark.slow
def test_long_use_leaks_neither_widgets_nor_memory(drive):
    driver = drive()
    titles = [EXAMPLES[key].title for key in ("kite", "florentine")]
    alpha, choice = driver.control("Target opinion (α)"), driver.control("Network")
    colouring, view = driver.control("Colour by"), driver.part(NetworkView)
    networks = weakref.WeakSet()

    def use(changes):
        for change in range(changes):
            choice.label = titles[change % 2]
            driver.state.wait()
            networks.add(driver.state.scenario.network)
            for step in range(25):
                if step % 3 == 0:
                    view._received(
                        None, {"event": "node", "rows": [step % 4], "epoch": view._epoch}, []
                    )
                elif step % 3 == 1:
                    alpha.value = step / 25
                else:
                    colouring.index = (colouring.index + 1) % 3
                driver.state.wait()
                assert driver.state.message is None
        gc.collect()
        return len(_instances), tracemalloc.get_traced_memory()[0]

    tracemalloc.start()
    try:
        widgets, memory = use(4)
        widgets_after, memory_after = use(8)
    finally:
        tracemalloc.stop()
    assert widgets_after == widgets
    assert len(networks) <= 4
    assert memory_after - memory < 120_000


def test_the_sliders_and_charts_work_while_a_large_network_is_laid_out(drive, monkeypatch):
    gate, draw = threading.Event(), state_module.draw

    def held(*arguments):
        report("Laying out the network", 0.25)
        gate.wait(60)
        return draw(*arguments)

    monkeypatch.setattr(state_module, "draw", held)
    network = example("preferential", size=1600).network
    dashboard = Dashboard(network, s0=[5])
    state = dashboard.state
    view = next(p for p in contents(dashboard) if isinstance(p, NetworkView)).companion
    state.slide("alpha", 0.3)
    assert dashboard.result.selection.alpha == 0.3
    wait_until(lambda: view.status["waiting"] == "Laying out the network… 25%", "progress")
    assert view.status["busy"] and not view.structure
    state.cancel()  # It stops solving, not the layout.
    gate.set()
    state.wait()
    opinions = dashboard.result.opinions
    assert view.codes == opinion_scale(opinions).codes(opinions).tobytes()
    assert view.status == {"busy": False, "stale": False, "waiting": None}
    dashboard.close()


def test_no_tool_moves_a_large_network_or_refits_the_view(drive):
    driver = drive(example("preferential", size=1600).network, s0=[5])
    view, before = driver.part(NetworkView).companion, driver.state.drawing.points
    driver.send("node", 9)
    driver.send("moved", 1, at=[12, 34])
    driver.set("Click to", "add a node")
    driver.send("blank", at=[-900, 70])
    driver.set("Click to", "add or reweight an edge")
    driver.send("edge", 3, 1500)
    after = driver.state.drawing.points
    assert (after[1].tolist(), after[1600].tolist()) == ([12, 34], [-900, 70])
    assert np.array_equal(after[2:1600], before[2:])
    assert view.structure["picture"] == 1


def test_a_concealed_answer_shows_in_no_colour_size_card_or_chart(drive):
    driver = drive(colouring="territory", sizing="gain")
    view = driver.part(NetworkView).companion
    driver.state.reveal(8)
    driver.state.overlay = Overlay(" ", leaders=(), conceal=True)
    assert set(view.codes) == {255}
    assert np.flatnonzero(list(view.roles)).tolist() == [0]
    assert view.card["rows"] == [("Followers", "5")]
    assert driver.part(Charts).figures.value == ""


def test_the_table_of_nodes_sends_a_page_and_follows_the_picture(drive):
    driver = drive(nx.path_graph(101), s0=[0], pinned=[100], k=1, tab="Nodes")
    nodes = driver.part(Nodes)

    def rows():
        return [int(key) for key in re.findall(r'<tr data-key="(\d+)"', nodes.board.html)]

    assert rows() == [*range(100, 80, -1)]
    driver.press("Next")
    assert (rows()[0], nodes.count.value) == (80, "21 to 40 of 101 nodes")
    nodes.board.press("by Opinion")
    driver.state.wait()
    assert rows() == [*range(20)]
    driver.state.chosen = 47
    assert 'data-key="47" aria-current' in nodes.board.html
    driver.set("Filter", "opinion < 0.025")
    assert rows() == driver.part(NetworkView).companion.marks["ringed"] == [0, 1, 2]
    nodes.board.press("2")
    assert driver.state.chosen == 2
    driver.set("Filter", "height < 3")
    assert "no column 'height'" in nodes.count.value


def test_why_a_leader_was_chosen(drive):
    # Leading from node u of a path brings μ to 1 − (u + 1)/10: 0.7 from 2, and 0.6 from 3.
    driver = drive(nx.path_graph(5), s0=[0], alpha=0.68, k=1, method="best", tab="Analyse")
    leaders = driver.part(Leaders).leaders
    leaders.press("0")
    driver.state.wait()
    assert "would lose 0.7. The runner-up is person 3, who would make it 0.6000." in leaders.html
    assert driver.state.chosen == 2
