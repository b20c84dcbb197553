"""Columns whose cells name people: how far they do, which belong together, and their roles."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from solver.reading.names import key, row_id
from solver.reading.tables.columns import Column
from solver.reading.tables.layout import Layout
from solver.reading.tables.people import Roll
from solver.reading.tables.roles import Roles
from solver.reading.tables.vocabulary import (
    is_person,
    is_reply,
    stems,
    words,
)

_JUDGED = 1000  # Rows, spread over the table. Who has a row is taken from all of them.


class Answers:
    """How far one column names the people of a table, judged by some of its rows.

    Attributes:
        rows: the names in each of those rows.
        count, known: how many names there are, and how many of them have a row of their own.
        lists, selves: how many cells name several known people, and how many the row's own person.
        parted: whether cells are lists or posts, and not one name each.
    """

    def __init__(self, column: Column, names: Sequence[str], roll: Roll) -> None:
        step = len(column.body) // _JUDGED + 1
        codes, texts = column.body[::step].cells([column.j])
        parted = [list(map(key, found)) for found in roll.part(texts)]
        if nobody := column.nobody:
            cells = zip(texts, parted, strict=True)
            parted = [[x for x in xs if x not in nobody and c not in nobody] for c, xs in cells]
        self.parted = any(names[1:] for names in parted) or roll.are_posts(texts)
        self.column, self.rows = column, [parted[code] for code in codes[:, 0].tolist()]
        known = [sum(name in roll.keys for name in row) for row in self.rows]
        self.count, self.known = sum(map(len, self.rows)), sum(known)
        self.lists = sum(found > 1 for found in known)  # One "Lee, Ana" is no list.
        self.selves = sum(key(a) in b for a, b in zip(names[::step], self.rows, strict=True) if b)


def totals(answers: Sequence[Answers]) -> tuple[int, int, int]:
    """The `count`, `known` and `selves` of several columns together."""
    return (
        sum(a.count for a in answers),
        sum(a.known for a in answers),
        sum(a.selves for a in answers),
    )


def repeats(answers: Sequence[Answers]) -> int:
    """How often a row names someone a second time, which within one question is rare."""
    rows = (list(chain(*row)) for row in zip(*(a.rows for a in answers), strict=True))
    return sum(len(row) - len(set(row)) for row in rows)


def siblings(columns: Sequence[Column]) -> list[list[Column]]:
    """`columns` in groups such as Friend 1, Friend 2. One with no heading joins the one before."""
    groups: dict[object, list[Column]] = {}
    last: object = None
    for column, stem in zip(columns, stems([c.heading for c in columns]), strict=True):
        blank = words(column.heading)[:1] in ((), ("unnamed",))
        last = last if blank else stem
        if column.heading or column.sample:
            groups.setdefault(column.j if last is None else last, []).append(column)
    return list(groups.values())


def asked_with(layout: Layout, j: int, person: Sequence[int]) -> list[int]:
    """The columns of the question that column `j` belongs to."""
    groups = siblings([c for c in layout.columns if c.j not in person])
    return next(([c.j for c in group] for group in groups if layout.columns[j] in group), [j])


def with_follows(
    layout: Layout, person: Sequence[int], follows: Sequence[int], lists: int = 1
) -> Roles:
    """Whether these columns are an edge table or a survey, and whether they name people or rows.

    Cells are parted into names if at least `lists` of them hold two people who have rows.
    """
    if layout.top.roles is not None and layout.top.roles.shape == "arrows":
        return replace(layout.top.roles, person=person, follows=follows)
    if layout.job.options.shape == "events":
        return with_events(layout, person, follows)
    names = layout.row_names(person)
    roll, first = Roll(names), layout.columns[follows[0]]
    answers = Answers(first, names, roll)
    if not answers.known and (ids := _row_ids(layout, first, {*person, *follows})) is not None:
        return Roles("survey", person, follows, several=True, key=ids)
    # Strangers make a list too if the cells differ in length, as "Lee, Ana" and "Roy, Ben" do not.
    sizes = list(map(len, answers.rows))
    uneven = (sum(n > 1 for n in sizes) > 2 and 1 in sizes) or any(";" in x for x in first.sample)
    only_in_parts = answers.known > 0 and answers.parted and roll.keys.isdisjoint(first.keys)
    likely = lists == 1 and (uneven or only_in_parts)
    several = answers.lists >= lists or likely or roll.are_posts(first.sample)
    one = len(person) == 1 == len(follows) and not several
    shape = "edges" if one else "survey" if layout.header else "lists"
    return Roles(shape, person, follows, several=not one)


def with_events(layout: Layout, person: Sequence[int], follows: Sequence[int]) -> Roles:
    """People and their events. Cells are lists if their parts come again in other places."""
    cells = {cell for j in follows for cell in layout.columns[j].texts[:_JUDGED] if cell}
    places: dict[str, set[tuple[bool, bool]]] = {}
    for parts in Roll(()).part(list(cells)):
        for i, part in enumerate(parts):
            places.setdefault(part, set()).add((i == 0, i == len(parts) - 1))
    # In "Acme, Inc." and "Zeta, Inc.", or in "Paris" and "Paris, Texas", a comma parts nothing.
    moving = sum(len(found) > 1 for found in places.values())
    rows_are_people = len(set(layout.row_names(person))) > 0.8 * len(layout.body)
    several = any(";" in cell for cell in cells) or moving > (0 if rows_are_people else 2)
    return Roles("events", person, follows, several=several)


def _row_ids(layout: Layout, pointers: Column, used: set[int]) -> int | None:
    """The column in which each row has an id that `pointers` refer to, if there is one."""
    wanted = set(map(row_id, pointers.sample))
    unique = [c for c in layout.columns[:60] if c.j not in used and c.unique]
    found = {c.j: len(wanted & set(map(row_id, c.texts))) for c in unique}
    best = max(found, key=found.__getitem__, default=None)
    headed = is_reply(pointers.heading) or is_person(pointers.heading)
    return best if headed and best is not None and found[best] > len(wanted) / 3 else None
