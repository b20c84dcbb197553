"""What the user can say: groups, codes for nobody, ranks, repeated rows and who is left out."""

import random

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import InputError, read_network
from solver.reading.job import UnsureError
from tests.solver.reading.support import arcs, file, notes, read, refusal, spelt
from tests.solver.reading.tables.test_roles import text

CLASSES = """id,class,age,talk1,talk2
1,A,0,2,0\n2,A,31,3,1\n3,A,32,0,0
1,B,33,3,0\n2,B,34,1,4\n3,B,35,2,0"""
IN_CLASSES = "A 1>A 2:1 A 2>A 1:1 A 2>A 3:1 B 1>B 3:1 B 2>B 1:1 B 2>B 4:1 B 3>B 2:1"
TWICE = "Name,View,Friend 1,Friend 2\nAl,1,Bo,Zed\nBo,2,Al,\nCy,3,Al,Bo\nal,,Cy,\nDi,4,Cy,Al"


@pytest.mark.parametrize("roles", [{}, {"person": "id", "follows": "talk*"}])
@pytest.mark.parametrize("within", ["class", 2])
def test_ids_count_within_their_groups(roles, within):
    network = read(CLASSES, within=within, nobody=[0], **roles)
    assert spelt(network) == IN_CLASSES
    assert network.attributes["class"] == (*"AAABBBB",)
    assert network.attributes["age"] == (0, 31, 32, 33, 34, 35, None)
    frame = pd.read_csv(file(CLASSES))
    assert spelt(read_network(frame, within=within, whole=True, **roles)) == IN_CLASSES


def test_groups_may_take_several_columns_and_any_shape():
    edges = "school,class,from,to\nN,1,1,2\nN,2,1,2\nS,1.0,2,1"
    network = read(edges, within=["school", "class"], directed=True)
    assert spelt(network) == "N 1 1>N 1 2:1 N 2 1>N 2 2:1 S 1 2>S 1 1:1"
    grid = "team,no,1,2,3\nred,1,0,1,0\nred,2,1,0,1\nred,3,0,0,0\nblue,1,0,0,2\nblue,3,1,0,0"
    network = read(grid, person="no", marks="3-5", within="team")
    assert spelt(network) == (
        "blue 1>blue 3:2 blue 3>blue 1:1 red 1>red 2:1 red 2>red 1:1 red 2>red 3:1"
    )


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (CLASSES.replace("2,B", "2,"), {"within": "class"}, "line 6: the 'class' cell is empty"),
        (CLASSES, {"within": "id", "person": "id", "follows": "talk*"}, "both groups and people"),
        (CLASSES, {"within": "village"}, "'village' is not there (--within)"),
        ("*Edges\n1 2", {"within": "class"}, "no table with a row for each person"),
        ("*Edges\n1 2", {"ranks": True}, "no numbers that could be ranks"),
        ("from,to,rank\na,b,1\na,c,-9", {"ranks": True}, "line 3: -9 is no rank"),
        ("a b", {"repeats": "newest"}, "repeats must be 'last' or 'first' or 'all'"),
        ("a b", {"nobody": [None]}, "nobody must list words or numbers"),
        ("a b", {"ranks": True, "unweighted": True}, "not both"),
    ],
)
def test_what_cannot_be_obeyed_is_refused(content, options, message):
    assert message in refusal(content, **options)


@pytest.mark.parametrize(
    ("content", "nobody", "expected"),
    [
        (
            'Name,Friends\nAl,"Bo, IDK"\nBo,"no, sorry"\nCy,"Al, Bo"',
            ["idk", "no, sorry"],
            "Al>Bo:1 Cy>Al:1 Cy>Bo:1",
        ),
        (
            "Name,Pal 1,Pal 2\nAl,Bo,77\nBo,Al,77.0\nCy,Al,77\nDi,Al,77\nEd,Al,77\nFi,77,Al",
            77,
            "Al>Bo:1 Bo>Al:1 Cy>Al:1 Di>Al:1 Ed>Al:1 Fi>Al:1",
        ),
        ("from,to,weight\na,b,2\nb,a,-99\nb,c,?\nc,x,1\nc,a,3", [-99, "?", "x"], "a>b:2 c>a:3"),
        ("from,to,weight\n1,9,2\n9,1,9\n9,2,1", [9], "1>9:2 9>2:1"),
        (",8,9,10\n8,0,9,1\n9,2,0,away\n10,1,1,0", [9, "away"], "10>8:1 10>9:1 8>10:1 9>8:2"),
        (
            "Name,Q [Al],Q [Bo],Q [Cy]\nAl,,Yes,?\nBo,Yes,,Yes\nCy,?,?,",
            "?",
            "Al>Bo:1 Bo>Al:1 Bo>Cy:1",
        ),
        ("dl n=3\ndata:\n0 1 1E+38\n0 0 2\n1 0 0", [1e38], "1>2:1 2>3:2 3>1:1"),
    ],
)
def test_codes_for_nobody(content, nobody, expected):
    assert spelt(read(content, nobody=nobody)) == expected


def test_someone_whose_id_is_a_code_keeps_their_row():
    network = read("id,a,b\n7,8,9\n8,7,9\n9,7,", person=1, follows="2-3", nobody=[9])
    assert spelt(network) == "7>8:1 8>7:1 9>7:1"


def test_codes_in_a_pandas_matrix():
    frame = pd.DataFrame([[0, 1, 9], [2, 0, "?"], [1, 9, 0]], index=[*"abc"], columns=[*"abc"])
    assert spelt(read_network(frame, nobody=[9, "?"], whole=True)) == "a>b:1 b>a:2 c>a:1"


RANKED = "Al>Bo:0.5 Al>Cy:1 Bo>Al:1 Cy>Al:1 Cy>Bo:0.5"


@pytest.mark.parametrize(
    ("content", "roles"),
    [
        ("Name,Friend 1,Friend 2,Friend 3\nAl,Cy,Bo,Cy\nBo,Al,,\nCy,Al,Bo,", {}),
        ("Name,Friends\nAl,Cy; Bo\nBo,Al\nCy,Al; Bo", {}),
        ("Al: Cy, Bo\nBo: Al\nCy: Al, Bo", {}),
        ("from,to\nAl,Cy\nBo,Al\nAl,Bo\nCy,Al\nCy,Bo", {}),
        ("from,to,rank\nAl,Bo,2\nAl,Cy,1\nBo,Al,1\nCy,Bo,2\nCy,Al,1\nBo,Cy,0", {}),
        (
            "a,b,age,n\nAl,Bo,9,2\nAl,Cy,9,1\nBo,Al,1,1\nCy,Bo,8,2\nCy,Al,8,1",
            {"person": 1, "follows": 2},
        ),
        ("Name,Pal 1,Rank 1,Pal 2,Rank 2\nAl,Bo,2,Cy,1\nBo,Al,1,,\nCy,Bo,2,Al,1", {}),
        (",Al,Bo,Cy\nAl,,2,1\nBo,1,,\nCy,1,2,", {}),
        ("dl n=3\nlabels:\nAl Bo Cy\ndata:\n0 2 1\n1 0 0\n1 2 0", {}),
    ],
)
def test_ranks_weigh_one_over_the_rank(content, roles):
    assert spelt(read(content, ranks=True, **roles)) == RANKED


def test_an_empty_first_choice_keeps_its_rank_and_each_question_starts_again():
    content = "Name,ask1,ask2,help1,help2\nAl,,Bo,Cy,\nBo,Al,,,Cy\nCy,,,,"
    network = read(content, person=1, follows="2-5", ranks=True)
    assert spelt(network) == "Al>Bo:0.5 Al>Cy:1 Bo>Al:1 Bo>Cy:0.5"


@pytest.mark.parametrize(
    ("repeats", "followed", "view"),
    [("last", {"Cy"}, None), ("first", {"Bo", "Zed"}, 1), ("all", {"Bo", "Cy", "Zed"}, 1)],
)
def test_which_row_counts_once_names_are_merged(repeats, followed, view):
    network = read(TWICE, merge={"al": "Al"}, repeats=repeats)
    assert {v for u, v in arcs(network) if u == "Al"} == followed
    assert set(network.nodes) == {"Al", "Bo", "Cy", "Di", *followed}
    assert network.attributes["View"][0] == view


def test_everyone_who_answered_twice_is_named_and_the_readings_merge_their_spellings():
    with pytest.raises(UnsureError, match=r"'Al' has answered twice.* So has 'Bo'") as asked:
        read(content := TWICE + "\nBo,5,Di,")
    network = read(content, **asked.value.choices[0].options)
    assert spelt(network) == "Al>Cy:1 Bo>Di:1 Cy>Al:1 Cy>Bo:1 Di>Al:1 Di>Cy:1"


def test_the_rows_of_an_edge_list_are_never_dropped_as_repeats():
    network = read("from,to\na,b\na,c\na,b", repeats="last")
    assert (spelt(network), "all of a person's rows count" in notes(network)) == (
        "a-b:2 a-c:1",
        True,
    )


def test_a_slip_is_merged_before_strangers_are_left_out():
    content = "Name,Friend 1,Friend 2\nAl,Bob,Zed\nBo,Al,\nCy,,"
    network = read(content, merge={"Bob": "Bo"}, respondents_only=True)
    assert (network.nodes, spelt(network)) == (("Al", "Bo", "Cy"), "Al>Bo:1 Bo>Al:1")


@given(st.integers(0, 10_000))
def test_all_five_together_agree_with_a_plain_loop(seed):
    rng = random.Random(seed)
    people = [(group, str(i)) for group in "AB" for i in range(1, 5)]
    rows = [[g, i, *rng.sample([*"1234578", "0", "idk"], 3)] for g, i in rng.choices(people, k=9)]
    ranks, only, repeats = rng.random() < 0.5, rng.random() < 0.5, rng.choice(["last", "first"])
    counting = {(g, i): named for g, i, *named in (rows if repeats == "last" else rows[::-1])}
    expected = {
        (f"{g} {i}", f"{g} {j}"): 1 / rank if ranks else 1
        for (g, i), named in counting.items()
        for rank, j in enumerate(named, 1)
        if j not in ("0", "idk", "8", i) and ((g, j) in counting or not only)
    }
    content = text(["group", "id", "x1", "x2", "x3"], *rows)
    told = {"ranks": ranks, "repeats": repeats, "respondents_only": only, "nobody": [0, 8, "idk"]}
    try:
        found = arcs(read(content, person="id", follows="x*", within="group", **told))
    except InputError as error:
        assert "no edges" in str(error)
        found = {}
    assert found == expected
