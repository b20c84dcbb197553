import networkx as nx
import pytest

from solver import InputError, Network
from solver.picture.roster import Roster
from solver.picture.scene import scene_of
from solver.scenarios.scenario import Scenario


@pytest.fixture(scope="module")
def roster():
    graph = nx.path_graph(["10", "Bo", "al", "9", "Eve"])
    for name, values in {"age": [30, 9, None, 100, 9], "role": ["x", "y", "", "y", "x"]}.items():
        nx.set_node_attributes(graph, dict(zip(graph, values, strict=True)), name)
    scenario = Scenario(Network.from_networkx(graph), s0=("10",), pinned=("Eve",), k=1)
    return Roster(scene_of(scenario.solve()))


def test_a_row_has_the_results_and_the_attributes(roster):
    assert {heading: roster.cell(heading, 3) for heading in roster.headings} == {
        "Node": "9",
        "Opinion": "0.7500",
        "Role": "",
        "Gain": "0.1",  # Nodes 1 to 3 go from 1/4, 2/4, 3/4 to 1/3, 2/3, 1.
        "Followers": "2",
        "age": "100",
        "role (attribute)": "y",
    }


@pytest.mark.parametrize(
    ("wanted", "by", "descending", "rows"),
    [
        ("", "Node", False, [3, 0, 2, 1, 4]),
        ("", "age", False, [1, 4, 0, 3, 2]),
        ("", "age", True, [3, 0, 1, 4, 2]),
        ("", "role (attribute)", True, [1, 3, 0, 4, 2]),
        ("opinion >= 0.4", "Opinion", True, [4, 3, 2]),
        ("AGE=9, orange", "Node", False, [4]),
        ("bo", "Node", False, [1]),
        ("nobody, bo", "Node", False, []),
    ],
)
def test_sorting_and_filtering(roster, wanted, by, descending, rows):
    assert roster.rows(wanted, by, descending=descending).tolist() == rows


@pytest.mark.parametrize(
    ("wanted", "words"),
    [("size > 3", "no column 'size'"), ("age > old", "'old' is not"), ("node < 3", "holds words")],
)
def test_a_filter_that_means_nothing_says_why(roster, wanted, words):
    with pytest.raises(InputError, match=words):
        roster.rows(wanted)


@pytest.mark.parametrize(
    ("wanted", "rows"),
    [
        ("zoe", [0]),
        ("Zoe\N{COMBINING DIAERESIS}", [0]),
        ("ipek", [1]),
        ("ışıl", [2]),
        ("node = ISIL", [2]),
        ("soren", [3]),
        ("role = orange", [1, 3]),
        ("role = pinned", [1]),
        ("role = Leads Blue", [0]),
        ("role = follower", [2]),
        ("sehir = izmir", [0, 2]),
    ],
)
def test_the_filter_matches_as_find_does_and_a_pinned_leader_leads(wanted, rows):
    graph = nx.Graph([("Zoë", "İpek"), ("Zoë", "Işıl"), ("Zoë", "Søren"), ("Işıl", "Søren")])
    nx.set_node_attributes(graph, {"Zoë": "İzmir", "Işıl": "IZMIR"}, "Şehir")
    graph.add_edge("Zoë", "Işıl", weight=5)  # So Søren is the better recruit.
    scenario = Scenario(
        Network.from_networkx(graph), s0=("Zoë",), pinned=("İpek",), k=2, alpha=0.55
    )
    assert sorted(Roster(scene_of(scenario.solve())).rows(wanted)) == rows


def test_with_no_leader_the_table_has_the_opinions_that_are_drawn():
    scenario = Scenario(Network.from_networkx(nx.path_graph(3)), innate=0.2)
    assert Roster(scene_of(scenario.solve())).cell("Opinion", 1) == "0.2000"
