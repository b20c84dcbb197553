"""Rules for tables with a column for each person: matrices, forms' grids, and people by events."""

from collections.abc import Collection, Sequence

from solver.reading.headings import plain
from solver.reading.job import Choice
from solver.reading.tables.columns import Column
from solver.reading.tables.layout import Layout
from solver.reading.tables.marks import Mark, in_order, is_framed, marks_in, mismatch
from solver.reading.tables.matrix_top import MARGINS
from solver.reading.tables.roles import Proposal, Roles
from solver.reading.tables.rules.survey import person_columns
from solver.reading.tables.vocabulary import (
    are_entries,
    is_entry,
    is_nobody,
    is_person,
    is_zero,
    tick,
)

_IN_ORDER = Choice("A matrix whose columns are its rows, in the same order", {"shape": "matrix"})
_AS_SPELT = Choice("The columns are people, whose names may need merging", {"shape": "grid"})
EVENTS = Choice("People by events, tied by the events that they share", {"shape": "events"})


def headed_with_names(layout: Layout) -> Proposal | None:
    """The headings name the people who have rows, alone or within a question."""
    if len(layout.header) < 3 or not 1 < len(layout.body) <= 20 * len(layout.header):
        return None
    best: tuple[tuple[int, ...], list[int], dict[int, Mark]] | None = None
    for person in [*person_columns(layout), [len(layout.columns) - 1]]:
        names = layout.row_names(person)
        others = [c for c in layout.columns if c.heading and c.j not in person]
        found = marks_in([c.heading for c in others], names)
        marks = {c.j: mark for c, mark in zip(others, found, strict=True)}
        merit = _merit(layout, layout.columns[person[0]], names, marks)
        if merit and (best is None or merit > best[0]):
            best = merit, person, marks
    return best and _with_absentees(layout, *best[1:])


def _merit(
    layout: Layout, who: Column, names: list[str], marks: dict[int, Mark]
) -> tuple[int, ...]:
    """How well the headings fit these people; nothing if too few do, or the cells are no marks."""
    rows = {name: row for row, name in enumerate(names) if name}
    matched = {j: name for j, (_, name) in marks.items() if name in rows}
    # Numbers match by chance, as Q1 and Q2 do the ids 1 and 2, so nearly all of them must.
    least = max(min(3, len(names)), len(rows) * (0.7 if who.numeric else 0.3))
    if len(set(matched.values())) < least or (who.index and len(matched) < len(rows) * 0.9):
        return ()
    some = list(matched)[:30]
    cells = [cell for j in some for cell in layout.columns[j].sample if cell != matched[j]]
    own = [layout.columns[j].cell(rows[matched[j]]) for j in some]
    if not _are_marks(cells, own, rows, numeric=who.numeric, asked=any(marks[j][0] for j in some)):
        return ()
    # Row numbers can match the headings as ids do, but by them people would mark themselves.
    selves = sum(cell == "1" or tick(cell) is True for cell in own) if who.numeric else 0
    questions = len({marks[j][0] for j in matched})  # Many, if a first name is left in each.
    return -selves, is_person(who.heading) and who.numeric, len(matched), -questions, not who.index


def _are_marks(
    cells: list[str], own: list[str], people: Collection[str], *, numeric: bool, asked: bool
) -> bool:
    """Whether `cells` are marks, and not names or scores. `own` are what people give themselves.

    The people's ids may be `numeric`, and the headings may have a question that is `asked` of them.
    """
    if numeric and asked:  # Ids under Friend 1 and Friend 2 vary more, and so do scores under Q1.
        few = len(set(cells)) <= max(2, len(people) / 2)
        return few and sum(map(is_zero, own)) >= len(own) / 2
    if numeric and not are_entries([cells]):
        return False
    return sum(cell in people and not is_entry(cell) for cell in cells) <= len(cells) / 2


def _with_absentees(layout: Layout, person: list[int], marks: dict[int, Mark]) -> Proposal:
    """Take in the columns of those who have no row, but not traits such as Age or Choir."""
    names = set(layout.row_names(person))
    known = [j for j, (_, name) in marks.items() if name in names]
    questions, sizes = {marks[j][0] for j in known}, {len(name.split()) for name in names}
    usual = {cell for j in known[:30] for cell in layout.columns[j].sample}
    taken, unsure = [], []
    for j, (question, name) in marks.items():
        column, inside = layout.columns[j], known[0] < j < known[-1]
        if name in names or (question and question in questions and not is_nobody(name)):
            taken.append(j)
        elif not question and "" in questions and _could_be_marked(column, usual):
            plainly = inside or name.isdigit() or not layout.columns[person[0]].heading
            if plainly or len(name.split()) in sizes:
                taken.append(j)
                if not plainly and name.isalpha():
                    unsure.append(j)
    proposal = with_marks(layout, person, taken)
    if proposal.doubt or not unsure:
        return proposal
    sure = [j for j in taken if j not in unsure]
    choices = [
        layout.choice("People who have no row", person=person, marks=taken),
        layout.choice("Traits of the people", person=person, marks=sure),
    ]
    return Proposal(proposal.roles, f"{layout.listed(unsure)} could be people or traits.", choices)


def _could_be_marked(column: Column, usual: set[str]) -> bool:
    if column.aside or is_nobody(column.heading) or plain(column.heading) in MARGINS:
        return False
    # Nobody is marked by everyone, each time with another number.
    numbering = column.unique and len(column.body) > 3 and not any(map(is_zero, column.texts))
    return not numbering and all(is_entry(text) or text in usual for text in column.texts)


def with_marks(layout: Layout, person: Sequence[int], marks: Sequence[int]) -> Proposal:
    """Whether these marks are a matrix or a form's grid; a doubt if they are not the rows."""
    known = layout.top.roles
    if not person or not layout.header or (known and list(known.marks) == list(marks)):
        return Proposal(Roles("matrix", person, marks=marks))
    names = layout.row_names(person)
    questions, columns = zip(*marks_in([layout.names[j] for j in marks], names), strict=True)
    cells = [[row[j] for j in marks if j < len(row)] for row in layout.body.head(30)]
    cells = [[cell for cell in row if cell not in layout.nobody] for row in cells]
    matrix = not any(questions) and are_entries(cells)
    doubt, strangers = mismatch(names, columns), not set(names) & set(columns)
    options = layout.job.options
    named = options.marks is not None
    beside = (layout.body.column(j) for j in range(min(marks)) if j not in person)
    if named and set(names).isdisjoint(columns) and list(columns) in beside:
        return Proposal(Roles("matrix", person, marks=marks))  # It is headed with the rows' ids.
    if doubt and (strangers or (matrix and not (named or options.respondents_only))):
        title = "Events by people: those marked on one row are tied"
        groups = layout.choice(title, marks=list(marks), shape="groups")
        choices = [_IN_ORDER] if in_order(names, columns) else []
        if strangers:
            choices += [EVENTS, groups]
            doubt += " If they are traits, add this table to a network (--nodes)."
        roles = Roles("grid", person, marks=marks)
        return Proposal(roles, doubt, [*choices, _AS_SPELT], of_people=strangers)
    told = named or options.repeats or options.within
    repeated = told and len(set(names)) < len(names)
    shape = "matrix" if matrix and not doubt and not repeated else "grid"
    return Proposal(Roles(shape, person, marks=marks))


def headed_otherwise(layout: Layout) -> Proposal | None:
    """Names beside columns of marks whose headings are no rows: events, or other spellings."""
    columns = layout.columns
    people = [p for p in person_columns(layout) if not _is_marked(columns[p[0]])]
    people = [p for p in people if not columns[p[0]].unnamed]
    if not layout.header or not people:
        return None
    person = min(people, key=lambda p: (columns[p[0]].numeric, columns[p[0]].addresses))
    later = [c for c in layout.columns[person[-1] + 1 :] if c.heading and not c.aside]
    bracketed = [c.j for c in later if is_framed(c.heading)]
    sure = layout.job.options.shape is not None or not layout.columns[person[0]].heading
    marked = [c.j for c in later if _is_marked(c) or (sure and are_entries([c.sample]))]
    marks = [j for j in marked if plain(layout.names[j]) not in MARGINS]
    marks = bracketed if len(bracketed) > 2 else marks
    if len(marks) < 2 or (len(bracketed) < 3 and len(marks) < len(later) / 2):
        return None
    return with_marks(layout, person, marks)


def _is_marked(column: Column) -> bool:
    """Whether it holds ticks, or counts of which many are zero."""
    cells = column.body[:300].column(column.j)
    nothing, ones = sum(map(is_zero, cells)), sum(c in ("1", "1.0") or bool(tick(c)) for c in cells)
    return all(map(is_entry, cells)) and (nothing + ones == len(cells) or nothing > len(cells) / 4)
