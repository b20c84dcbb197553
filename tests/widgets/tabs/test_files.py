"""The Files tab without a browser."""

import networkx as nx
import pytest

from solver.networks import edits
from tests.solver.reading.support import ADVICE, SAMPLES, arcs, spelt, workbook
from widgets import Dashboard
from widgets.parts.panel import contents
from widgets.tabs.files.transfer import Picker

CSV = (SAMPLES / "edges.csv").read_bytes()


class Tab:
    def __init__(self, dashboard):
        self.state = dashboard.state
        self.widgets = list(contents(dashboard))
        self.pickers = {w.label[0]: w for w in self.widgets if isinstance(w, Picker)}
        self.state.wait()

    @property
    def network(self):
        return self.state.scenario.network

    def control(self, label):
        return next(w for w in self.widgets if getattr(w, "description", "") == label)

    def upload(self, name, data, picker="O", **changes):
        message = {"upload": object(), "name": name, "size": len(data), "offset": 0} | changes
        self.pickers[picker].send = lambda reply: None
        self.pickers[picker]._handle_custom_msg(message, [memoryview(data)])
        self.state.wait()

    def choose(self, label, option):
        self.control(label).label = option
        self.state.wait()


@pytest.fixture
def tab():
    dashboard = Dashboard(nx.DiGraph([(0, 1), (1, 2), (2, 0)]), tab="Files")
    yield Tab(dashboard)
    dashboard.close()


def test_a_correction_keeps_leaders_and_the_node_table_and_can_be_undone(tab):
    tab.upload("edges.csv", CSV)
    tab.upload("nodes.csv", (SAMPLES / "nodes.csv").read_bytes(), "A")
    tab.state.change(s0=["Ana"], kappa="kappa", alpha=0.3)
    tab.choose("Weights", "None")
    scenario = tab.state.scenario
    assert arcs(tab.network) == dict.fromkeys(ADVICE, 1)
    assert (scenario.s0, scenario.kappa, scenario.alpha) == (("Ana",), "kappa", 0.3)
    tab.state.undo()
    assert arcs(tab.network) == ADVICE
    assert tab.control("Weights").value == "Weight"


def test_another_sheet_forgets_the_columns_chosen_for_the_last(tab):
    first = [["from", "to", "p", "q"], ["a", "b", 2, 3]]
    tab.upload("book.xlsx", workbook(One=first, Two=[["x", "y", 5]]))
    tab.choose("Weights", "q")
    assert spelt(tab.network) == "a-b:3"
    tab.choose("Sheet", "Two")
    assert spelt(tab.network) == "x-y:5"
    tab.control("Guess again").click()
    tab.state.wait()
    assert spelt(tab.network) == "a-b:1"


def test_choosing_the_other_end_swaps_the_columns(tab):
    tab.upload("edges.csv", CSV)
    tab.choose("From column", "Target")
    assert arcs(tab.network) == {(v, u): w for (u, v), w in ADVICE.items()}


def test_an_ambiguous_number_is_settled_by_its_menu(tab):
    before = tab.network
    tab.upload("sums.csv", b'a,b,"1,200"')
    assert tab.network is before
    assert "could mean 1200 or 1.2" in tab.state.message.text
    assert "--" not in tab.state.message.text
    tab.choose("Decimal mark", "Point (1.5)")
    assert spelt(tab.network) == "a-b:1200"


def test_a_refused_file_can_be_left(tab):
    tab.upload("edges.csv", CSV)
    tab.upload("bad.csv", b"a,b,-1")
    assert tab.control("Weights").value == "3"
    tab.control("Leave this file").click()
    assert tab.control("Weights").value == "Weight"


def test_an_opened_file_starts_with_everyone(tab):
    tab.upload("tail.txt", b"# Directed\na b\nb a\nc a")
    assert (len(tab.state.result.network), tab.state.scenario.conviction) == (3, None)


def test_losing_edits_is_announced(tab):
    tab.upload("edges.csv", CSV)
    tab.state.change(network=edits.set_edge(tab.network, "Eli", "Cleo", 9))
    tab.choose("Direction", "Undirected")
    assert "without your edits" in tab.state.message.text
    tab.state.undo()
    assert (arcs(tab.network)["Eli", "Cleo"], tab.control("Direction").value) == (9, True)


def test_a_network_with_no_file_can_be_flipped(tab):
    tab.control("Flip the arrows").click()
    assert spelt(tab.network) == "0>2:1 1>0:1 2>1:1"


def test_the_name_of_an_upload_is_never_a_path(tab):
    tab.upload(str(SAMPLES / "edges.csv"), b"x y")
    assert (spelt(tab.network), tab.state.scenario.title) == ("x-y:1", "edges.csv")


def test_pieces_out_of_step_are_refused_and_the_next_upload_works(tab):
    for changes in ({"offset": 5}, {"size": 2}):
        tab.upload("edges.csv", CSV, **changes)
        assert "interrupted" in tab.state.message.text
    tab.upload("edges.csv", CSV)
    assert arcs(tab.network) == ADVICE


def test_a_clear_reading_can_be_corrected(tab):
    tab.upload("7B.csv", b"Name,Friend 1,Friend 2\nAl,Bo,Cy\nBo,Al,Cy\nCy,Al,Bo")
    assert tab.network.edge_count == 6
    tab.choose("Table layout", "One edge a row")
    assert spelt(tab.network) == "Al>Bo:1 Bo>Al:1 Cy>Al:1"


def test_a_leader_survives_a_merge(tab):
    tab.upload("7B.csv", b"Al,Ben\nBen,Al\nAl,ben\nben,Cy\nCy,Al\nBen,Cy")
    label, merge = tab.state.message.actions[0]
    assert label == "Merge “ben” into “Ben”"
    tab.state.change(s0=["ben"])
    merge()
    tab.state.wait()
    assert (tab.network.nodes, tab.state.scenario.s0) == (("Al", "Ben", "Cy"), ("Ben",))
