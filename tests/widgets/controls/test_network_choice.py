import networkx as nx
import pytest

from solver.networks.edits import cut_edge
from solver.networks.examples import EXAMPLES
from solver.networks.network import Network
from solver.scenarios.ready_made import example_scenario
from solver.scenarios.scenario import Scenario
from widgets.controls.network_choice import MOST_OWN, NetworkChoice
from widgets.state.state import State


def ring(title):
    return Scenario(Network.from_networkx(nx.cycle_graph(5)), title)


@pytest.fixture
def choice():
    panel = NetworkChoice(State(ring("served.csv")))
    panel.menu = panel.children[0]
    yield panel
    panel.state.close()
    panel.close()


def own(choice):
    return [
        label for label, _ in choice.menu.options[: -sum(r.offered for r in EXAMPLES.values()) - 1]
    ]


def test_ones_own_networks_stay_in_the_menu_as_they_were_left(choice):
    state = choice.state
    state.open(ring("friends.csv"))
    state.change(s0=(2,), alpha=0.8)
    choice.menu.label = "Karate club"
    state.change(network=cut_edge(state.scenario.network, 0, 1))
    choice.menu.label = "Krackhardt's kite"
    assert own(choice) == ["served.csv", "friends.csv", "Karate club (edited)"]
    choice.menu.label = "friends.csv"
    assert (state.scenario.s0, state.scenario.alpha) == ((2,), 0.8)
    for label, edges in ("Karate club (edited)", 77), ("Karate club", 78):
        choice.menu.label = label
        assert (state.scenario.network.edge_count, choice.menu.label) == (edges, label)


def test_the_oldest_upload_makes_room_but_never_the_served_file(choice):
    for i in range(MOST_OWN):
        choice.state.open(ring(f"{i}.csv"))
    assert own(choice) == ["served.csv", *(f"{i}.csv" for i in range(1, MOST_OWN))]


@pytest.mark.parametrize("key", EXAMPLES)
def test_an_examples_caption_says_whether_it_has_weights(key):
    network = example_scenario(key).network
    assert ("weight" in network.notes[0]) == (network.adjacency.data != 1).any()
