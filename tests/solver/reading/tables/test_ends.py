"""Telling the ends of ties from other columns where no heading helps. All tables are made up."""

import random

import networkx as nx
import pytest

from solver.reading.job import UnsureError
from tests.solver.reading.support import arcs, read
from tests.solver.reading.tables.test_roles import text

NETWORKS = {
    "club": list(nx.karate_club_graph().edges),
    "tree": list(nx.balanced_tree(3, 4).edges),
    "sparse": list(nx.gnm_random_graph(400, 420, seed=1).edges),
    "some were asked": [(i, j) for i in range(20) for j in range(i + 1, 200, 9 + i)],
}
PETS = ["cat", "dog", "fish", "horse", "rabbit", "snake", "mouse"]


def drawn(header, count, row):
    rng = random.Random(1)
    return text(header, *(row(i, rng.randint) for i in range(1, count + 1)))


NO_NETWORKS = {
    "one column beside row numbers": drawn(["", "hours"], 30, lambda i, r: [i, r(1, 40)]),
    "R's row names": drawn(["rownames", "size", "mass"], 20, lambda i, r: [i, r(3, 12), i / 7]),
    "yes and no": drawn(
        ["income", "farm", "urban"],
        200,
        lambda i, r: [i / 3, *(["yes", "no"] if r(0, 19) else ["no", "no"])[:: r(0, 1) or -1]],
    ),
    "a count of children": drawn(
        ["visits", "age", "kids"], 300, lambda _, r: [r(0, 40), r(20, 60), r(0, 3)]
    ),
    "measurements far apart": drawn(
        ["price", "region", "rival"], 200, lambda _, r: [r(80, 150), "NS"[r(0, 1)], r(80, 150)]
    ),
    "measurements of other ranges": drawn(
        ["speed", "dist"], 50, lambda _, r: [r(4, 25), r(2, 120)]
    ),
    "first and last names": drawn(
        ["first_name", "last_name", "height"],
        300,
        lambda i, r: [f"N{r(0, 400)}", f"N{r(380, 900)}", 160 + i % 40],
    ),
    "two scores of each pupil": drawn(
        ["Student", "autumn", "spring"], 40, lambda i, _: [i, 50 + i % 15, 50 + (i + 4) % 15]
    ),
    "two scores after a class": drawn(
        ["Student", "Class", "autumn", "spring", "extra"],
        90,
        lambda i, _: [i, "7B", 200 + i % 15, 200 + (i + 4) % 15, i / 3],
    ),
    "places": drawn(["x", "y"], 30, lambda _, r: [r(10, 300), r(10, 300)]),
    "the same person twice": drawn(
        ["Student", "Pupil"], 20, lambda i, _: [i % 15, i % 15 + i // 19]
    ),
    "many columns like V1": drawn(
        [f"V{j}" for j in range(1, 10)], 80, lambda _, r: [r(11, 20) for _ in range(9)]
    ),
}


@pytest.mark.parametrize("kind", NO_NETWORKS)
def test_a_table_of_measurements_is_asked_about(kind):
    with pytest.raises(UnsureError):
        read(NO_NETWORKS[kind])


@pytest.mark.parametrize("seed", range(30))
def test_answers_on_a_scale_are_no_row_for_every_pair(seed):
    rng = random.Random(seed)
    rows = [rng.choices(range(1, 6), k=2) for _ in range(rng.choice([50, 90]))]
    with pytest.raises(UnsureError):
        read(text(["before", "after"], *rows))


@pytest.mark.parametrize("network", NETWORKS)
@pytest.mark.parametrize(
    "ends", [("rater", "ratee"), ("origin_code", "dest_code"), ("Var1", "Var2")]
)
@pytest.mark.parametrize("before", [(), ("course",)])
def test_ids_under_unfamiliar_headings_are_read(network, ends, before):
    rng, edges = random.Random(1), NETWORKS[network]
    rows = [
        [*rng.choices("AB", k=len(before)), u, v, rng.randint(500, 900), rng.randint(0, 4)]
        for u, v in edges
    ]
    found = read(text([*before, *ends, "words", "likes"], *rows), directed=True)
    assert arcs(found) == {(str(u), str(v)): 1 for u, v in edges}


def test_row_numbers_before_the_ends_are_not_people():
    def numbered(edges):
        return text(["msg", "Var1", "Var2"], *((i, *edge) for i, edge in enumerate(edges, 1)))

    assert read(numbered(NETWORKS["club"])).edge_count == 78
    with pytest.raises(UnsureError, match="only number the rows"):
        read(numbered(NETWORKS["sparse"]))  # It has about as many people as rows.


def test_a_count_after_the_ends_is_not_a_third_person():
    rng, edges = random.Random(1), nx.gnm_random_graph(40, 300, seed=1).edges
    rows = [[u, v, rng.randint(0, 45), rng.random()] for u, v in edges]
    assert read(text(["rater", "ratee", "words", "delay"], *rows)).edge_count == 300


def test_a_long_table_is_judged_like_a_short_one():
    def row(_, r):
        return [r(0, 400) + r(0, 400), r(0, 400) + r(100, 500), r(1, 9), r(1, 99)]

    with pytest.raises(UnsureError):
        read(drawn(["income", "spending", "rooms", "area"], 6000, row))
    edges = nx.gnm_random_graph(6000, 6000, seed=1).edges
    assert read(text(["rater", "ratee"], *edges)).edge_count == 6000


def test_send_and_receive_give_the_direction_in_either_order():
    assert set(arcs(read("receive_col,send_col\n1,2\n2,3"))) == {("2", "1"), ("3", "2")}


def test_a_row_for_every_pair_may_have_each_person_with_themself():
    rows = [[i, j, int((i + 1) % 6 == j), "7B"] for i in range(6) for j in range(6)]
    found = read(text(["rater", "ratee", "knows", "class"], *rows), directed=True)
    assert set(arcs(found)) == {(str(i), str((i + 1) % 6)) for i in range(6)}


def test_headings_of_people_are_enough_where_few_are_on_both_sides():
    rows = [[f"P{i}", f"M{i % 6}"] for i in range(30)] + [["M1", "M0"]]
    assert read(text(["Employee", "Manager"], *rows)).edge_count == 31


def test_names_typed_in_lower_case_are_the_same_people():
    rows = [[PETS[i % 7].title(), PETS[(i + 1 + i // 7) % 7]] for i in range(14)]
    found = read(text(["rater", "ratee", "weight"], *([*row, 1] for row in rows)))
    assert "look alike" in found.notes[-1]


@pytest.mark.parametrize("graph", [nx.star_graph(8), nx.path_graph(9), nx.balanced_tree(2, 2)])
@pytest.mark.parametrize("header", [("u", "v"), ("x", "y", "type"), ("rater", "ratee", "year")])
@pytest.mark.parametrize("first", [0, 101])
def test_a_small_edge_list_needs_no_familiar_headings(graph, header, first):
    rows = [(u + first, v + first, 2001 + v % 3)[: len(header)] for u, v in graph.edges]
    assert read(text(header, *rows)).edge_count == len(graph.edges)


def test_start_and_end_may_head_people():
    assert read(text(["start", "end"], *NETWORKS["club"])).edge_count == 78


def test_words_in_lower_case_above_names_are_a_header():
    rows = [(f"Al {u}", f"Al {v}") for u, v in NETWORKS["tree"]]
    assert len(read(text(["winner", "loser"], *rows))) == 121


def test_a_forms_own_numbers_are_not_the_pupils():
    pupils = random.Random(1).sample(range(1, 21), 20)
    named = {n: [n % 20 + 1, (n + 6) % 20 + 1] for n in pupils}
    rows = [[i, f"3/4/24 10:{10 + i}", n, *named[n]] for i, n in enumerate(pupils, 1)]
    found = read(text(["Id", "Start time", "No.", "Friend 1", "Friend 2"], *rows))
    assert arcs(found) == {(str(n), str(other)): 1 for n in pupils for other in named[n]}


def test_further_columns_of_one_question_are_not_left_out_in_silence():
    rows = [[5000 + i, *(5000 + (i + step) % 10 for step in (1, 3, 5))] for i in (3, 0, 5, 1, 4, 2)]
    table = text(["Nummer", "Sit with 1", "Sit with 2", "Sit with 3"], *rows)
    with pytest.raises(UnsureError) as asked:
        read(table)
    assert read(table, **asked.value.choices[0].options).edge_count == 18


@pytest.mark.parametrize("gap", [2, 150])
def test_a_question_about_hundreds_of_columns_is_a_few_lines(gap):
    header = ["Site", *(f"Motif {j}" for j in range(300))]
    rows = [
        [f"Cave {i}", *((i * j // 7) % 2 if j % gap else i + j + 1 for j in range(1, 301))]
        for i in range(12)
    ]
    with pytest.raises(UnsureError) as asked:
        read(text(header, *rows))
    groups = next(c for c in asked.value.choices if c.options.get("shape") == "groups")
    assert len(str(asked.value)) < 1000
    assert len(read(text(header, *rows), **groups.options)) == 300 - 300 // gap
