"""Checks on a result: each asks, offers the remedy, and leaves a like but sound table alone."""

from itertools import permutations

import pytest

from solver.reading.job import UnsureError
from tests.solver.reading.support import arcs, read, refusal, spelt
from tests.solver.reading.tables.test_roles import text

NAMES = ["Al Vale", "Bo Li", "Cy Fox", "Di Roy", "Ed Ray", "Fay Orr"]
NAMED = {name: [NAMES[(i + k) % 6] for k in (3, 1, 2)] for i, name in enumerate(NAMES)}
TIES = {(u, v): 1 for u, named in NAMED.items() for v in named}
RANKS = {(u, v): 1 / rank for u, named in NAMED.items() for rank, v in enumerate(named, 1)}


def readings(content):
    with pytest.raises(UnsureError) as asked:
        read(content)
    return [arcs(read(content, **choice.options)) for choice in asked.value.choices]


def grid(cell, *more):
    header = ["Name", *(f"Ask [{name}]" for name in (*NAMES, *more))]
    rows = [[u, *(cell(u, v) if v in NAMED[u] else "" for v in NAMES)] for u in NAMES]
    return text(header, *([*row, *"x" * len(more)] for row in rows))


def rank(u, v):
    return NAMED[u].index(v) + 1


def survey(*last):
    rows = [[u, *named] for u, named in NAMED.items()]
    rows[1] += last
    return text(["Name", "Friend 1", "Friend 2", "Friend 3", "Friend 4"], *rows)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (grid(rank), RANKS),
        (text(*([u, v, rank(u, v)] for u, v in TIES)), RANKS),
        (grid(lambda _, v: NAMES.index(v) + 1), TIES),
        (grid(lambda *_: "x", "Autre"), TIES),
        (grid(lambda *_: "x", "Someone else"), TIES),
        (survey("-9; Cy Fox"), TIES),
        (survey("", "", "was ill"), TIES),
    ],
)
def test_the_first_reading_is_the_remedy_and_every_other_gives_a_network(content, expected):
    first, *others = readings(content)
    assert first == expected
    assert others[-1] != expected


@pytest.mark.parametrize(
    "content",
    [
        grid(lambda *_: "x", "Gus Poe"),
        grid(lambda u, v: rank(u, v) // 2 + 1),
        text(["from", "to", "weight"], *([u, v, rank(u, v)] for u, v in TIES)),
        survey("Gus Poe"),
        survey("", NAMES[0]),
    ],
)
def test_like_tables_are_read_unasked(content):
    assert arcs(read(content)).keys() >= TIES.keys()


def test_a_column_that_is_mostly_a_code_loses_no_tie():
    rows = [[u, *named, "Al Vale" if u == "Bo Li" else -99] for u, named in NAMED.items()]
    content = text(["Name", *(f"Friend {i}" for i in range(1, 5))], *rows)
    assert readings(content) == [TIES | {("Bo Li", "Al Vale"): 1}, TIES]


def test_a_full_ranking_is_not_a_complete_graph():
    rows = [[u, *named, *(v for v in NAMES if v not in (u, *named))] for u, named in NAMED.items()]
    ranked, alike = readings(text(["Name", *(f"Choice {i}" for i in range(1, 6))], *rows))
    assert ranked.items() >= RANKS.items()
    assert alike == dict.fromkeys(permutations(NAMES, 2), 1)
    assert len(arcs(read(text(*([u, *(v for v in NAMES if v != u)] for u in NAMES))))) == 30


def test_a_row_for_every_pair_without_a_header():
    rows = [[NAMES.index(u), NAMES.index(v), int((u, v) in TIES)] for u in NAMES for v in NAMES]
    assert len(arcs(read(text(*rows)))) == len(TIES)


def test_ids_that_start_again_are_asked_about_though_the_columns_are_named():
    rows = [[c, i, i % 4 + 1, (i + 1) % 4 + 1] for c in ("7A", "7B") for i in range(1, 5)]
    content = text(["room", "id", "pal1", "pal2"], *rows)
    assert "within='room'" in refusal(content, person="id", follows="pal*")
    assert "within='room'" in refusal(content, person="id", follows="pal*", shape="survey")
    assert len(read(content, person="id", follows="pal*", repeats="all")) == 4
    assert len(read(content.replace("room", "wave"), person="id", follows="pal*")) == 4
    pairs = [[c, u, v, int(u < v)] for c in "AB" for u, v in permutations(range(1, 5), 2)]
    assert len(readings(text(["room", "from", "to", "tie"], *pairs))[0]) == 12


def test_one_answer_each_in_groups_is_told_from_choices_in_turn():
    rows = [[f"g{group}", i, (i + group) % 6 + 1] for group in (1, 2, 3) for i in range(1, 7)]
    header = ["place", "id", "best friend"]
    assert len(readings(text(header, *rows))[0]) == 18
    assert len(read(text(header, *sorted(rows, key=lambda row: row[1])))) == 6


def test_a_code_far_beyond_the_ids():
    rows = [[i, i % 9 + 1, (i + 2) % 9 + 1, 88] for i in range(1, 10)]
    assert len(readings(text(["id", "friend1", "friend2", "friend3"], *rows))[0]) == 18


def test_free_text_under_a_box_that_is_left_out_is_no_kind_of_tie():
    content = grid(lambda *_: "x", "Other").replace(",x\r", ",my aunt\r", 2)
    assert arcs(read(content, respondents_only=True)) == arcs(read(content, nobody="other")) == TIES


def test_a_code_that_fills_someones_row_and_column():
    def cell(u, v):
        return 9 if NAMES[5] in (u, v) else TIES.get((u, v), 0)

    content = text(["", *NAMES], *([u, *(cell(u, v) for v in NAMES)] for u in NAMES))
    assert readings(content)[0] == {tie: 1 for tie in TIES if NAMES[5] not in tie}


def test_a_vast_weight_is_a_missing_value():
    coded, kept = readings("dl n=3\ndata:\n0 1 1E+38\n0 0 1\n1 0 0")
    assert (len(coded), kept["1", "3"]) == (3, 1e38)


def test_a_form_that_knows_people_by_their_address():
    rows = [[f"{u.replace(' ', '.').lower()}@example.org", *named] for u, named in NAMED.items()]
    assert readings(text(["Email", "Admired 1", "Admired 2", "Admired 3"], *rows))[0] == TIES


@pytest.mark.parametrize("names", [NAMES, [", ".join(x.split()[::-1]) for x in NAMES]])
@pytest.mark.parametrize("title", [[], ["Pupils"]])
def test_a_roster_in_one_column_is_no_network(names, title):
    assert "a list of names" in refusal("\n".join([*title, *names]))


@pytest.mark.parametrize(
    "content",
    [
        'Name,Clubs\nAl,"Art, Golf"\nBo,"Golf, Art"\nCy,Art\nDi,Chess',
        "Name,Club 1,Club 2\nAl,Art,Golf\nBo,Golf,Art\nCy,Art,\nDi,Chess,",
    ],
)
def test_clubs_in_one_cell_or_in_several_columns(content):
    shared = read(content, shape="events")
    assert spelt(shared) == "Al-Bo:2 Al-Cy:1 Bo-Cy:1"
    assert readings(content)[0] == arcs(shared)


def test_a_comma_in_the_name_of_an_event_parts_nothing():
    content = 'Name,Board\nAl,"Acme, Inc."\nBo,"Acme, Inc."\nCy,"Zeta, Inc."'
    assert spelt(read(content, shape="events")) == "Al-Bo:1"


def test_several_ticks_in_a_cell():
    content = grid(lambda u, v: ["Advice", "Advice, Fun", "Fun"][rank(u, v) - 1])
    content = content.replace(",Advice,", ",advice.,", 1)
    assert arcs(read(content, relation="Advice")) == {t: 1 for t in TIES if rank(*t) < 3}


def test_named_columns_need_no_shape_and_no_header():
    worded = [[u, *("Often" if v in NAMED[u] else "Rarely" for v in NAMES)] for u in NAMES]
    content = text(["Who", *NAMES], *worded)
    assert arcs(read(content, person=1, marks="2-7", relation="Often")) == TIES
    redcap = content.replace(",Al Vale,", ",Ask (choice=Al Vale),", 1)
    for name in NAMES[1:]:
        redcap = redcap.replace(f",{name}", f",Ask (choice={name})", 1)
    assert arcs(read(redcap, person=1, marks="Ask*", relation="Often")) == TIES
    starred = [
        [i, u, *("+**" if v in NAMED[u] else "" for v in NAMES)] for i, u in enumerate(NAMES, 1)
    ]
    assert arcs(read(text(["", "", *range(1, 7)], *starred), person=2, marks="3-8")) == TIES


def test_a_matrix_keeps_the_names_beside_its_numbers():
    rows = [[i, u, *(TIES.get((u, v), 0) for v in NAMES)] for i, u in enumerate(NAMES, 1)]
    assert arcs(read(text(["", "", *range(1, 7)], *rows))) == TIES


def test_a_heading_that_is_a_number_sign():
    rows = [[i, u, *named] for i, (u, named) in enumerate(NAMED.items(), 1)]
    assert arcs(read(text(["#", "Name", 1, 2, 3], *rows))) == TIES


def matrix(ties):
    return [[u, *(ties.get((u, v), 0) for v in NAMES)] for u in NAMES]


FIRSTS = {tie: 1 for tie in TIES if rank(*tie) == 2}


@pytest.mark.parametrize(
    ("rows", "second"),
    [
        ([["", *NAMES], *matrix(TIES), ["", *NAMES], *matrix(FIRSTS)], "2"),
        ([["", *NAMES], *matrix(TIES), *matrix(FIRSTS)], 2),
        ([["Asks", *NAMES], *matrix(TIES), [], ["Likes", *NAMES], *matrix(FIRSTS)], "Likes"),
        (
            [["Asks"], ["", *NAMES], *matrix(TIES), ["Likes"], ["", *NAMES], *matrix(FIRSTS)],
            "Likes",
        ),
        ([*matrix(TIES), *matrix(FIRSTS)], 2),
    ],
)
def test_matrices_one_under_another_are_relations(rows, second):
    added = TIES | dict.fromkeys(FIRSTS, 2)
    assert readings(text(*rows)) == [TIES, FIRSTS, added]
    assert arcs(read(text(*rows), relation=second)) == FIRSTS


def test_bare_matrices_one_under_another():
    content = "\n".join(" ".join(map(str, row[1:])) for row in matrix(TIES) + matrix(FIRSTS))
    assert list(map(len, readings(content))) == [18, 6, 18]


@pytest.mark.parametrize(
    ("pairs", "directed"),
    [("12 13 23 24 34 35", False), ("12 13 23 42 34 35", True), ("12 13 14 15 16 17", True)],
)
def test_each_pair_once_with_the_smaller_id_first_is_undirected(pairs, directed):
    lines = "\n".join(map(",".join, pairs.split()))
    assert read(f"sender,receiver\n{lines}").directed == directed
    assert read(f"dl n={max(pairs)} format=el1\ndata:\n{lines}").directed == directed
    assert read(f"follower,followed\n{lines}").directed


def graphml(key, *kinds):
    edges = zip("abc", "bca", kinds, strict=True)
    body = "".join(
        f'<edge source="{u}" target="{v}"><data key="k">{x}</data></edge>' for u, v, x in edges
    )
    graph = f'<graph edgedefault="directed">{body}</graph>'
    return f'<graphml><key id="k" attr.name="{key}"/>{graph}</graphml>'


def test_an_attribute_sorts_edges_into_relations():
    content = graphml("networkCanvasType", "friend", "conflict", "friend")
    assert readings(content)[0] == {("a", "b"): 1, ("c", "a"): 1}
    content = graphml("since", "May", "June", "May")
    assert (
        spelt(read(content, relation="June"))
        == spelt(read(content, relation="since=June"))
        == "b>c:1"
    )
    assert "Put together" in " ".join(read(graphml("kind", "asks", "helps", "asks")).notes)


def test_igraphs_numeric_names_gain_no_decimals():
    nodes = "".join(f'<node id="n{i}"><data key="k">4021{i}</data></node>' for i in (0, 1))
    key = '<key id="k" for="node" attr.name="name" attr.type="double"/>'
    content = f'<graphml>{key}<graph>{nodes}<edge source="n0" target="n1"/></graph></graphml>'
    assert read(content).names == ("40210", "40211")
