"""Naming the columns, and the kinds of real table that need more than two ends. All are made up."""

import csv
import io
import json
import random
import shlex
from itertools import combinations, permutations

import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from solver import read_network
from solver.reading.job import UnsureError
from tests.solver.reading.support import arcs, notes, read, refusal, spelt, workbook

CLASS = {
    "Al Vale": ["Bo Li", "Cy Fox"],
    "Bo Li": ["Al Vale", "Di Roy"],
    "Cy Fox": ["Di Roy"],
    "Di Roy": ["Ed Ray", "Al Vale"],
    "Ed Ray": [],
}
TIES = {(person, other): 1 for person, named in CLASS.items() for other in named}
NAMES = list(CLASS)


def text(*rows):
    stream = io.StringIO()
    csv.writer(stream).writerows(rows)
    return stream.getvalue()


def form(header, row, *more_headers):
    """A table with `row(number, name, named)` for each pupil."""
    return text(header, *more_headers, *(row(i, *item) for i, item in enumerate(CLASS.items(), 1)))


def two(named):
    return [*named, "", ""][:2]


def question(source, **options):
    with pytest.raises(UnsureError) as caught:
        read(source, **options)
    return caught.value


def surname_first(name):
    return ", ".join(name.split()[::-1])


EXPORTS = {
    "Microsoft Forms": form(
        ["ID", "Start time", "Completion time", "Email", "Name", "Your name", "Whom do you ask?"],
        lambda i, name, named: [
            *(i, "9/14/26 9:10:00", "9/14/26 9:12:00", "anonymous", "", name),
            "".join(f"{other};" for other in named),
        ],
    ),
    "Google Forms, with the name last": form(
        ["Timestamp", "Pick a partner", "Pick another partner", "Any comments?", "Your name"],
        lambda i, name, named: [f"2026/09/14 9:1{i}", *two(named), "no thanks" * (i % 2), name],
    ),
    "Google Forms, a grid of ticks": form(
        ["Timestamp", "Email Address", "Name", *(f"Whom do you ask? [{x}]" for x in NAMES)],
        lambda i, name, named: [
            *(f"2026/09/14 9:1{i}", f"p{i}@example.org", name),
            *("Column 1" * (x in named) for x in NAMES),
        ],
    ),
    "SurveyMonkey": form(
        ["Respondent ID", "Collector ID", "Start Date", "Your name", "Whom do you ask?", *[""] * 4],
        lambda i, name, named: [
            *(118000 + i, 4461, "09/14/2026 09:10:00 AM", name),
            *(x * (x in named) for x in NAMES),
        ],
        ["", "", "", "Open-Ended Response", *NAMES],
    ),
    "Qualtrics, with two rows of headings and codes in both": form(
        ["startDate", "progress", "QID1", *(f"QID2_{i}" for i in range(6))],
        lambda i, name, named: [
            *("2026-09-14 09:10:00", 100, name),
            *(1 if x in named else "" for x in NAMES),
            "" if named else 1,
        ],
        [
            *("Start Date", "Progress", "Please give your name"),
            *(f"Ask_{i} - Advice - {x}" for i, x in enumerate([*NAMES, "nobody in my class"])),
        ],
    ),
    "Qualtrics, with the name in the middle": form(
        ["StartDate", "Q1", *(f"Q2_{i}" for i in range(5))],
        lambda i, name, named: ["2026-09-14 09:10", name, *("On" * (x in named) for x in NAMES)],
        ["Start Date", "Name", *(f"Advice - {x} - Selected" for x in NAMES)],
        ['{"ImportId":"x"}'] * 7,
    ),
    "codes for headings": form(["Q1", "Q2", "Q3"], lambda i, name, named: [name, *two(named)]),
    "Name 1 and Name 2 after one's own": form(
        ["Pupil", "Name 1", "Name 2"], lambda i, name, named: [name, *two(named)]
    ),
}


@pytest.mark.parametrize("tool", EXPORTS)
def test_a_forms_export_is_read_unasked(tool):
    network = read(EXPORTS[tool])
    assert (arcs(network), sorted(network.nodes)) == (TIES, NAMES)


@pytest.mark.parametrize(
    "follows", ["Friend*", "*friend*", "3-4", [3, 4], ["3", "friend 2"], range(3, 5)]
)
def test_columns_by_heading_number_range_or_pattern(follows):
    table = form(
        ["First", "Last", "Friend 1", "Friend 2", "Avoids"],
        lambda i, name, named: [*name.split(), *two(named), NAMES[i % 5]],
    )
    for source in (table, workbook(Sheet=csv.reader(io.StringIO(table)))):
        assert arcs(read(source, person=["First", 2], follows=follows)) == TIES
    frame = pd.read_csv(io.StringIO(table))
    assert arcs(read_network(frame, whole=True, person=[1, 2], follows=follows)) == TIES


def test_qualtrics_columns_by_their_codes():
    table = EXPORTS["Qualtrics, with the name in the middle"]
    assert arcs(read(table, person="Q1", marks="Q2_*")) == TIES


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"person": "Nom", "follows": 2}, "'Nom' is not there (--person). Choose from 'a', 'b'"),
        ({"person": 1, "follows": "x*"}, "'x*' is not there (--follows)"),
        ({"person": 1, "follows": 4}, "'4' is not there (--follows)"),
        ({"person": 1, "follows": 1}, "must be different columns"),
        ({"person": 3}, "say also which column holds whom they follow"),
        ({"follows": 2, "marks": 3}, "follows or marks, not both"),
        ({"person": 1, "columns": (1, 2)}, "but not both"),
        ({"person": 1.5}, "person must name columns"),
    ],
)
def test_columns_that_cannot_be_meant(options, message):
    assert message in refusal("a,b,c\nx,y,1\ny,z,2\nz,x,3", header=True, **options)


@given(st.integers(0, 10**6))
def test_any_table_is_read_once_its_columns_are_named(seed):
    """Misleading headings, in any order, beside columns of other people and of numbers."""
    rng = random.Random(seed)
    people = rng.choice([NAMES, ["1", "2", "3", "4", "5"]])
    rows = rng.choices(people, k=rng.randint(4, 9))
    columns = {
        "who": rows,
        **{f"whom{k}": [rng.choice([*people, ""]) for _ in rows] for k in range(rng.randint(1, 3))},
        "decoy": rng.choices(people, k=len(rows)),
        "number": [rng.randint(0, 5) for _ in rows],
    }
    columns["whom0"][0] = next(x for x in people if x != rows[0])
    order = rng.sample(list(columns), len(columns))
    headings = rng.sample(["Source", "Target", "Name", "Age", "Date", "Friend 1", "x"], len(order))
    follows = [name for name in order if name.startswith("whom")]
    named = (pair for name in follows for pair in zip(rows, columns[name], strict=True))
    ties = {frozenset(pair) for pair in named if pair[1]}
    everyone = set().union(*ties)
    assume(sum(len(tie) == 2 for tie in ties) < 0.9 * len(everyone) * (len(everyone) - 1) / 2)
    network = read(  # Where every pair is tied, or ids start again, the reader asks.
        text(headings, *zip(*(columns[name] for name in order), strict=True)),
        repeats="all",
        person=order.index("who") + 1,
        follows=[order.index(name) + 1 for name in follows],
        directed=True,
        header=True,
    )
    pairs = {pair for name in follows for pair in zip(rows, columns[name], strict=True)}
    assert set(arcs(network)) == {(u, v) for u, v in pairs if v not in ("", u)}
    assert set(network.nodes) == {x for pair in pairs for x in pair} - {""}


def test_a_question_is_short_and_each_reading_can_be_typed():
    asks = [f"Question {k}: {'whom would you really like to ask ' * 6}?" for k in range(12)]
    table = form(
        ["Name", *asks], lambda i, name, named: [name, *["; ".join(named or NAMES[:2])] * 12]
    )
    asked = question(table)
    assert len(asked.choices) == 4
    assert len(str(asked)) < 1200
    assert "--follows" in str(asked)
    assert shlex.split(str(asked.choices[1]).rpartition(" or ")[2]) == ["--relation", "2"]
    assert set(arcs(read(table, relation="12"))) >= set(TIES)


POSTS = [("ann", "bob"), ("bob", "ann"), ("cy", "ann"), ("cy", "ann"), ("dee", ""), ("ann", "cy")]
WORDS = "I think that we should all go\n#market day"


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (
            text(
                ["status_id", "screen_name", "text", "reply_to_status_id", "reply_to_screen_name",
                 "retweet_count"],
                *([900 + i, a, WORDS, 899 + i if b else "NA", b or "NA", i]
                  for i, (a, b) in enumerate(POSTS)),
            ),
            {},
        ),
        (
            text(
                ["id", "author", "body", "parent_id", "score"],
                *([f"k{i}", a, WORDS, parent, 7] for i, ((a, _), parent) in enumerate(
                    zip(POSTS, ["t1_k1", "t1_k0", "t1_k0", "t1_k5", "t3_top", "t1_k2"], strict=True)
                )),
            ),
            {},
        ),
        (
            text(["user", "tweet"], *([a, f"So true, @{b.title()}! Mail x@y.org" if b else "Hi"]
                                      for a, b in POSTS)),
            {"person": "user", "follows": "tweet"},
        ),
    ],
    ids=["replies by name", "replies by the post's id", "mentions in the text"],
)  # fmt: skip
def test_posts_tie_their_authors_and_each_one_counts(table, options):
    network = read(table, **options)
    assert spelt(network) == "ann>bob:1 ann>cy:1 bob>ann:1 cy>ann:2"
    assert set(network.nodes) == {"ann", "bob", "cy", "dee"}


@pytest.mark.parametrize(("yes", "no"), [(1, 0), (1, ""), (1, "NA"), ("yes", "no"), (3, 0)])
def test_where_every_pair_has_a_row_zero_is_no_tie(yes, no):
    rows = [[*pair, yes if pair in TIES else no, len(pair[0])] for pair in permutations(NAMES, 2)]
    table = text(["rater", "rated", "asks", "rater_height"], *rows)
    assert arcs(read(table)) == dict.fromkeys(TIES, 3 if yes == 3 else 1)
    assert arcs(read(table, unweighted=True)) == TIES


def test_every_pair_within_each_class_and_answers_in_words():
    pairs = [pair for group in ("abcd", "wxyz") for pair in permutations(group, 2)]
    rows = [[*pair, "often" if "".join(pair) in ("ab", "ba", "xw") else "seldom"] for pair in pairs]
    table = text(["ego", "alter", "talks"], *rows)
    assert "every pair has a row" in question(table).doubt
    network = read(table, relation="often")
    assert (spelt(network), len(network)) == ("a>b:1 b>a:1 x>w:1", 8)


def test_zero_is_no_tie_in_a_column_that_the_user_named():
    assert spelt(read("from,to,n\na,b,2\nb,c,0\nc,d,1", weight="n")) == "a-b:2 c-d:1"


@pytest.mark.parametrize(
    ("heading", "trust", "distrust"),
    [("sign", "+", "-"), ("sign", "1", "-1"), ("how", "ally", "enemy"), ("type", "pos", "neg")],
)
def test_distrust_is_asked_about(heading, trust, distrust):
    table = f"from,to,weight,{heading}\na,b,2,{trust}\nb,c,3,{distrust}\nc,a,1,{trust}"
    asked = question(table)
    assert "distrust" in asked.doubt
    assert spelt(read(table, **asked.choices[0].options)) == "a-b:2 a-c:1"


def test_a_surveys_only_question_may_be_about_dislike():
    def survey(heading):
        return form(["Name", heading], lambda i, name, named: [name, "; ".join(named)])

    assert "dislike" in question(survey("Whom would you rather not sit with?")).doubt
    assert arcs(read(survey("Name at least one friend, not counting yourself"))) == TIES


def test_a_wave_and_a_relation_are_chosen_together():
    table = "from,to,wave,type\na,b,1,like\nb,c,2,like\nc,a,2,dislike\nc,d,2,like"
    asked = question(table, relation="wave=2")
    assert spelt(read(table, **asked.choices[0].options)) == "b-c:1 c-d:1"
    assert "no column holds the relation 'x'" in refusal("a,b\nb,c", relation="x")


WENT = {"Al": "pq", "Bo": "pqr", "Cy": "r", "Di": "q", "Ed": ""}
SHARED = "Al-Bo:2 Al-Di:1 Bo-Cy:1 Bo-Di:1"


@pytest.mark.parametrize(
    "table",
    [
        text(["", *"pqr"], *([p, *(int(e in went) for e in "pqr")] for p, went in WENT.items())),
        text(["Name", *"pqr"], *([p, *("x" * (e in w) for e in "pqr")] for p, w in WENT.items())),
        text(["Name", "Club"], *([p, e] for p, went in WENT.items() for e in went or [""])),
    ],
)
def test_people_by_events_are_tied_by_what_they_share(table):
    (events,) = [c for c in question(table).choices if c.options.get("shape") == "events"]
    network = read(table, **events.options)
    assert (spelt(network), sorted(network.nodes)) == (SHARED, list(WENT))


def test_events_in_one_cell_and_events_numbered_as_people_are():
    table = text(["Name", "Clubs"], *([p, "; ".join(went)] for p, went in WENT.items()))
    assert spelt(read(table, person="Name", follows="Clubs", shape="events")) == SHARED
    assert spelt(read("% bip\n1 1\n2 1\n2 2\n3 2\n1 2", shape="events")) == "1-2:2 1-3:1 2-3:1"


@given(st.lists(st.sets(st.integers(0, 5), min_size=1), min_size=2, max_size=8))
def test_shared_events_are_counted_as_by_hand(went):
    went[0] |= went[1]
    table = text(["who", "what"], *([f"p{i}", e] for i, events in enumerate(went) for e in events))
    found = arcs(read(table, person=1, follows=2, shape="events", header=True))
    for (i, a), (j, b) in combinations(enumerate(went), 2):
        assert found.get((f"p{i}", f"p{j}"), 0) == len(a & b)


@pytest.mark.parametrize(
    "ids",
    [
        ["1.29403E+18", "1,29404E+18", "7"],
        ["1.2940312345678902e+18", "1294031234567890123", "7"],
        ["1294031234567890000", "1294031234567910000", "1394031234567950000"],
    ],
)
def test_rounded_ids_are_refused(ids):
    rows = [["source", "target"], ids[:2], ids[1:]]
    assert "were rounded" in refusal(text(*rows))


def test_long_ids_that_are_whole_are_read_and_floats_of_them_are_not():
    ids = [1294031234567890123, 1294031234567890124, 1294031234567899125]
    assert len(read(text(["source", "target"], ids[:2], ids[1:], ["1e+05", 3]))) == 5
    frame = pd.DataFrame({"source": ids[:2], "target": [float(x) for x in ids[1:]]})
    with pytest.raises(ValueError, match="were rounded"):
        read_network(frame)


def test_a_line_in_a_quoted_cell_is_no_comment_but_one_between_rows_is():
    network = read('from,to,text\na,b,"x\n# y\n% z"\n# a 5" remark\nb,c,"\n//"\nc,d,ok')
    assert spelt(network) == "a-b:1 b-c:1 c-d:1"
    assert "Skipped 1 comment line" in notes(network)


def test_a_project_from_kumu():
    def element(i, label):
        return {"_id": f"elem-{i}", "attributes": {"label": label, "element type": "Person"}}

    def connection(a, b, **more):
        return {"_id": f"conn-{a}{b}", "from": f"elem-{a}", "to": f"elem-{b}", **more}

    project = {
        "elements": [element(1, "Al"), element(2, "Bo"), element(3, "Cy")],
        "connections": [
            connection(1, 2, direction="directed", attributes={"weight": 2}),
            connection(2, 3, direction="mutual", attributes={"weight": 1}),
            connection(1, 3, direction="directed", reversed=True, attributes={"weight": 1}),
        ],
        "maps": [],
    }
    assert spelt(read(json.dumps(project))) == "Al>Bo:2 Bo>Cy:1 Cy>Al:1 Cy>Bo:1"


def test_a_survey_with_one_nomination_keeps_its_other_answers():
    network = read("Name,Opinion,Best friend\nAl,4,Bo\nBo,2,Al\nCy,5,Al\nDi,4,Cy")
    assert spelt(network) == "Al>Bo:1 Bo>Al:1 Cy>Al:1 Di>Cy:1"
    assert network.attributes == {"Opinion": (4, 2, 5, 4)}


def test_a_column_beside_a_matrix_could_be_a_person_or_a_trait():
    table = "Name,Al,Bo,Cy,Choir\nAl,0,1,0,1\nBo,1,0,1,0\nCy,1,0,0,1"
    person, trait = (read(table, **choice.options) for choice in question(table).choices)
    assert (len(person), len(trait), trait.attributes) == (4, 3, {"Choir": (1, 0, 1)})


@pytest.mark.parametrize("seed", range(20))
def test_scores_and_answers_on_a_scale_are_no_network(seed):
    rng = random.Random(seed)
    scale = rng.choice([range(1, 6), range(40, 100), ["Agree", "Neutral", "Disagree"]])
    header = [rng.choice(["id", "Student", "Nr"]), *rng.choice(["abc", ["Q1", "Q2", "Q3"]])]
    names = rng.choice(["{}", "Pupil {}"])
    rows = [[names.format(i + 1), *rng.choices(scale, k=3)] for i in range(rng.choice([12, 90]))]
    assert "--nodes" in refusal(text(header, *rows))


@pytest.mark.parametrize("tool", ["Microsoft Forms", "Google Forms, a grid of ticks"])
def test_an_answer_without_a_name_can_be_skipped(tool):
    rows = list(csv.reader(io.StringIO(EXPORTS[tool])))
    table = text(*rows, ["" if cell == "Al Vale" else cell for cell in rows[1]])
    asked = question(table)
    assert "line 7: the" in asked.doubt
    network = read(table, **asked.choices[0].options)
    assert arcs(network) == TIES
    assert "Skipped 1 row without a name, the first on line 7." in network.notes


def test_codes_for_yes_and_no_are_no_weights():
    def grid(yes, no):
        header = ["Name", *(f"Do you ask - {x}" for x in NAMES)]
        return form(
            header, lambda i, name, named: [name, *(yes if x in named else no for x in NAMES)]
        )

    assert "which of '1', '2' make a tie" in question(grid(1, 2)).doubt.replace(
        "'2', '1'", "'1', '2'"
    )
    assert arcs(read(grid(1, 2), relation="1")) == TIES
    assert arcs(read(grid("3 - Often", "1 - Never"))) == dict.fromkeys(TIES, 3)


def test_a_question_is_chosen_within_a_wave():
    table = "Name,Wave,Asks,Helps\n" + "\n".join(
        ["Al,1,Bo;Cy,Bo;Cy", "Bo,1,Al,Cy", "Cy,1,Al,Al", "Al,2,Cy,Bo", "Bo,2,Al;Cy,", "Cy,2,,Al"]
    )
    asks = question(table, relation="wave=2").choices[0]
    assert spelt(read(table, **asks.options)) == "Al>Cy:1 Bo>Al:1 Bo>Cy:1"


@pytest.mark.parametrize(
    "change",
    [
        lambda table: f"Class 7B\n\n{table}",
        lambda table: table.replace("\n", "\n  \n", 2),
        lambda table: table.replace("Advice - Bo Li -", "Advice – Bo Li –"),
    ],
)
def test_a_qualtrics_export_that_was_touched_by_hand(change):
    assert arcs(read(change(EXPORTS["Qualtrics, with the name in the middle"]))) == TIES


def test_a_question_that_is_worded_otherwise_for_one_person_is_not_dropped():
    table = EXPORTS["Google Forms, a grid of ticks"].replace("ask? [Bo", "ask [Bo")
    assert arcs(read(table, **question(table).choices[-1].options)) == TIES


def test_all_pairs_with_nothing_to_tell_the_ties_are_asked_about():
    pairs = [(a, b) for a in NAMES for b in NAMES]
    assert "no column says who is tied" in question(text(["ego", "alter"], *pairs)).doubt
    assert read(text(["from", "to"], *combinations(NAMES, 2))).edge_count == 10


def test_ends_under_unknown_headings_are_told_by_their_cells():
    ring = [(i + 1, (i + step) % 18 + 1) for step in (1, 4, 9) for i in range(18)]
    counted = {(str(u), str(v)): (u * v + 3) % 9 + 1 for u, v in ring}
    table = text(["a", "b", "n"], *([*pair, n] for pair, n in counted.items()))
    assert arcs(read(table)) == counted
    matches = [["2026-05-01", f"FC {u}", f"FC {v}"] for u, v in ring]
    assert read(text(["date", "home_team", "away_team"], *matches)).edge_count == 54


def test_who_else_goes_on_with_the_question_before():
    header = ["Name", "Who would you like to sit with?", "Who else would you like to sit with?"]
    assert arcs(read(form(header, lambda i, name, named: [name, *two(named)]))) == TIES


def test_the_first_of_several_lists_is_no_header():
    lists = {
        1: [2, 4, 5, 6],
        2: [1, 6, 5, 4],
        3: [5, 6, 2, 4, 1],
        4: [1, 6, 3, 5, 2],
        5: [1],
        6: [2],
    }
    found = arcs(read(text(*([u, *named] for u, named in lists.items()))))
    assert found == {(str(u), str(v)): 1 for u, named in lists.items() for v in named}


CLUBS = {"Chess": NAMES[:3], "Drama": NAMES[1:4], "Choir": NAMES[3:], "Golf": NAMES[:2]}
CLUBMATES = (
    "Al Vale-Bo Li:2 Al Vale-Cy Fox:1 Bo Li-Cy Fox:2 Bo Li-Di Roy:1 Cy Fox-Di Roy:1 Di Roy-Ed Ray:1"
)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        (["Club", "Members"], lambda members: [", ".join(members)]),
        (["Title", "Year", "Authors"], lambda members: [2020, "; ".join(members)]),
        (["Group", "Member 1", "Member 2", "Member 3"], list),
        (["", "Year", *NAMES], lambda members: [2020, *(int(x in members) for x in NAMES)]),
    ],
)
def test_a_row_for_each_event_is_a_question_whose_answer_ties_its_people(header, cells):
    table = text(header, *([club, *cells(members)] for club, members in CLUBS.items()))
    with pytest.raises(UnsureError) as caught:
        read(table)
    (choice,) = (c for c in caught.value.choices if c.options.get("shape") == "groups")
    assert spelt(read(table, **choice.options)) == CLUBMATES
    assert spelt(read(table, shape="groups")) == CLUBMATES
    assert "no weight and no relation" in refusal(table, shape="groups", relation="Chess")


def test_members_with_a_comma_in_their_name_stay_whole_and_a_lone_one_is_kept():
    table = text(["Title", "By"], ["One", "Li, B.; Fox, C."], ["Two", "Ray, E."])
    network = read(table, follows="By", shape="groups")
    assert (network.nodes, spelt(network)) == (
        ("Li, B.", "Fox, C.", "Ray, E."),
        "Fox, C.-Li, B.:1",
    )


@pytest.mark.parametrize(
    "table",
    [
        text(
            ["ids", "AGE", "TENURE", "LEVEL", "DEPT"],
            *([i, 30 + i, i / 8, 1 + i * 7 % 3, i % 5] for i in range(1, 22)),
        ),
        "Ana,Ben,Cleo,Dev\n0,1,1,0\n1,0,0,1\n0,1,0,1",
        ",Ana,Ben,Cleo,Dev\n,0,1,1,0\n,1,0,0,1\n,0,1,0,1",
        text(["officer", "event"], *([1 + i * 7 % 30, 1 + i * 11 % 47] for i in range(150))),
        text(
            ["Timestamp", "Who is your best friend?", "Who do you ask for help?"],
            *(
                [f"2024-03-04 10:{10 + i}", NAMES[i % 3], NAMES[3 + i % 2 - i % 3]]
                for i in range(9)
            ),
        ),
    ],
    ids=["traits", "marks", "marks beside blanks", "numbered events", "no respondent"],
)
def test_columns_that_only_happen_to_share_cells_are_asked_about(table):
    with pytest.raises(UnsureError):
        read(table)


def test_cells_are_lists_though_each_names_only_one_who_answered():
    table = text(["Elev", "Friend"], ["Al", "Zoe, Bo"], ["Bo", "Zoe, Cy"], ["Cy", "Al, Zoe"])
    assert spelt(read(table)) == "Al>Bo:1 Al>Zoe:1 Bo>Cy:1 Bo>Zoe:1 Cy>Al:1 Cy>Zoe:1"


def test_a_weight_beside_marks_is_refused_and_not_ignored():
    table = "Name,Al,Bo,Cy,w\nAl,0,1,1,3\nBo,1,0,0,2\nCy,1,1,0,5"
    assert "their own weights" in refusal(table, person=1, marks="2-4", weight="w")


def test_a_named_weight_counts_without_a_header_too():
    network = read("Al,Bo,Cy,2\nBo,Cy,,3\nCy,Al,Bo,0", person=1, follows=[2, 3], weight=4)
    assert spelt(network) == "Al>Bo:2 Al>Cy:2 Bo>Cy:3"


def test_every_message_counts_though_some_go_to_several():
    rows = [["Al", "Bo"], ["Al", "Bo, Cy"], ["Bo", "Al, Cy"], ["Cy", "Al"], ["Al", "Bo"]]
    assert spelt(read(text(["From", "To"], *rows))) == "Al>Bo:3 Al>Cy:1 Bo>Al:1 Bo>Cy:1 Cy>Al:1"


@pytest.mark.parametrize(
    "table",
    [
        "from,to\n100000,12\n１２,3\n3,1e+05",
        "id,Nomination1,Nomination2\n100000,1.2E+01,\n12,３,\n3,1e+05,",
        "Nomination2,Nomination1,id\n,12,100000\n,3,12\n,100000,3",
    ],
)
def test_a_number_is_one_person_however_it_is_written_and_wherever_its_column_stands(table):
    assert spelt(read(table, directed=True)) == "100000>12:1 12>3:1 3>100000:1"
