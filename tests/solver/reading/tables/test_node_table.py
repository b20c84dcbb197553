"""Node tables, and pandas tables of edges or nodes."""

import pandas as pd
import pytest

from solver import Contest, InputError, read_network
from tests.solver.reading.support import ADVICE, SAMPLES, arcs, file, notes, read, refusal, workbook

EDGES = "007,b\nb,c"


def test_a_node_table_gives_stubbornness():
    network = read_network(SAMPLES / "edges.csv", nodes=SAMPLES / "nodes.csv")
    assert network.attributes["candidate"] == (True, False, True, True, False)
    assert Contest(network, ["Ana"], "kappa").kappa.tolist() == [2.5, 1, 0.5, 4, 3]


@pytest.mark.parametrize(
    "make",
    [
        lambda: file("id,Label,kappa,x,y\nb,Bo,0.5,1,2\n007,Zoë,2,3,4\nz,,9,0,0"),
        lambda: file(
            "Class\n\nkappa;X;Y;label;ID\n0,5;1;2;Bo;b\n2;3;4;Zoë;007\n9;;;;z".encode("cp1252")
        ),
        lambda: file(
            workbook(
                S=[
                    ["Who", "label", "kappa", "x", "y"],
                    ["b", "Bo", 0.5, 1, 2],
                    ["007", "Zoë", 2, 3, 4],
                    ["z"],
                ]
            )
        ),
        lambda: pd.DataFrame(
            {"label": ["Bo", "Zoë", None], "kappa": [0.5, 2, 9], "x": [1, 3, 0], "y": [2, 4, 0]},
            index=["b", "007", "z"],
        ),
    ],
)
def test_forms_of_one_node_table(make):
    network = read(EDGES, nodes=make())
    assert network.names == ("Zoë", "Bo", "c")
    assert network.attributes == {"kappa": (2, 0.5, None)}
    assert network.positions[:2].tolist() == [[3, 4], [1, 2]]
    assert "no row for 'c'" in notes(network)
    assert "rows for 'z': not in the network" in notes(network)


def test_rows_may_name_labels():
    network = read_network(SAMPLES / "advice.gml", nodes=SAMPLES / "nodes.csv")
    assert network.attributes["kappa"] == (2.5, 1, 0.5, 4, 3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,k\nb,1\nb,2", "nodes.csv, line 3: 'b' has a second row"),
        ("id,k\nb,1\n,2", "nodes.csv, line 3: the id cell is empty"),
        ("id,k\nb,0,5", "nodes.csv, line 2: this row has more cells"),
        ("b,1\nc,2", "needs a header"),
        ("id,k\nx,1", "no column of the node table holds the network's ids"),
    ],
)
def test_faults(text, message):
    assert message in refusal(EDGES, nodes=file(text, "nodes.csv"))


def test_a_pandas_edge_table():
    frame = pd.read_csv(SAMPLES / "edges.csv").iloc[:, ::-1]
    before = frame.copy()
    assert arcs(read_network(frame)) == ADVICE
    assert frame.equals(before)
    network = read_network(pd.DataFrame([[5, 7, 0.5], [7, 9, 2.0]]))
    assert network.nodes == (5, 7, 9)
    assert type(network.nodes[0]) is int
    assert network.adjacency.toarray().tolist() == [[0, 0.5, 0], [0.5, 0, 2], [0, 2, 0]]


def test_a_pandas_matrix():
    assert arcs(read_network(pd.read_csv(SAMPLES / "matrix.csv", index_col=0))) == ADVICE


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"from": ["a", "b"], "to": ["b", None]}, "row 2: the to cell is empty"),
        ({"from": ["a"], "to": ["b"], "weight": ["x"]}, "row 1: the weight 'x'"),
        ({"from": [1, 2], "to": ["2", "1"]}, "both text and numbers"),
        ({"from": [], "to": []}, "no edges"),
        ({"from": ["a"]}, "two columns"),
        ({}, "no edges"),
    ],
)
def test_faults_in_a_pandas_table(columns, message):
    with pytest.raises(InputError, match=message):
        read_network(pd.DataFrame(columns))


CLASS = "from,to\nZoë Müller,Ann Lee\nAnn Lee,Işıl Ak"


@pytest.mark.parametrize(
    "rows",
    [
        "Name,k\nzoe  muller,1\nANN LEE,2\nIsil Ak,3",
        'Name,k\n"Muller, Zoe",1\n"Lee, Ann",2\n"Ak, Işıl",3',
        "Surname,First name,k\nMüller,Zoë,1\nLee,Ann,2\nAk,Işıl,3",
    ],
)
def test_rows_match_names_however_they_are_typed(rows):
    assert read(CLASS, nodes=file(rows)).attributes == {"k": (1, 2, 3)}


def test_a_loose_match_is_never_one_of_two_people():
    assert read("Zoë,Zoe\nZoe,Al", nodes=file("id,k\nZOE,1\nAl,2")).attributes["k"] == (
        None,
        None,
        2,
    )
    assert read("Zoë,Al", nodes=file("id,k\nZoe,1\nZoë,2")).attributes["k"] == (2, None)


def test_merge_and_repeats_apply_to_a_node_table():
    rows = "Name,k\nAnn Lee,1\nAnnie,2"
    for repeats, k in (("first", 1), ("last", 2)):
        network = read(CLASS, nodes=file(rows), merge={"Annie": "Ann Lee"}, repeats=repeats)
        assert (network.attributes["k"], network.edge_count) == ((None, k, None), 2)
    assert "no node 'Anya' to merge" in refusal(CLASS, nodes=file(rows), merge={"Anya": "Ann Lee"})


def test_several_tables_lose_nothing():
    tables = [file("id,k,m\nb,1,5"), file("id,k\nc,2"), file("id,m\nb,6", "later.csv")]
    assert read(EDGES, nodes=tables).attributes == {
        "k": (None, 1, 2),
        "m": (None, 5, None),
        "m (2)": (None, 6, None),
    }
    graph = "graph [ node [id 1 k 5] node [id 2 k 6] edge [source 1 target 2] ]"
    assert read(graph, nodes=file("id,k\n1,7\n2,6")).attributes == {"k": (7, 6), "k (2)": (5, 6)}


@pytest.mark.parametrize("make", [file, lambda rows: pd.read_csv(file(rows))])
def test_a_second_survey_is_matched_within_groups(make):
    second = make("view,Class,no\n2,B,1\n1,A,2\n1,B,2\n2,A,1")
    network = read("class,no,friend\nA,1,2\nB,2,1", person=2, follows=3, within=1, nodes=[second])
    assert network.nodes == ("A 1", "B 2", "A 2", "B 1")
    assert network.attributes == {"class": (*"ABAB",), "view": (2, 1, 1, 2)}
