"""The columns that say more about a tie: its direction, its kind and its weight."""

import re
from dataclasses import replace

import numpy as np

from solver.reading.headings import choose_weight, is_kind, is_sign, is_weight, plain
from solver.reading.job import Choice, listed, quoted
from solver.reading.names import unfloated
from solver.reading.tables.columns import Column, Overlap, every_pair
from solver.reading.tables.directions import states_direction, way
from solver.reading.tables.follows import is_technical
from solver.reading.tables.layout import Layout
from solver.reading.tables.relations import MOST_KINDS, chosen_relations, distrust
from solver.reading.tables.roles import Roles
from solver.reading.tables.rules.answers import siblings
from solver.reading.tables.vocabulary import are_entries, is_against, is_amount, is_zero, words

_RANK = re.compile("rank|choice|order|position|nomination|rang|wahl")  # The first is the strongest.
_NO_WEIGHTS = Choice("Every row is a tie", {"weight": False})


def with_extras(layout: Layout, roles: Roles) -> Roles:
    """`roles` with the columns that the options name for these, or that are evidently meant."""
    job, options = layout.job, layout.job.options
    if roles.shape in ("arrows", "groups"):
        return roles
    named = options.follows or options.marks or options.columns or options.relation or options.shape
    headings = [layout.names[j] for j in roles.follows[:100] if layout.header]
    if not named and headings and all(map(is_against, headings)):
        choice = Choice("Read them as ties all the same", {"shape": roles.shape})
        raise job.ask(
            f"{listed(headings)} seems to be about dislike, and a tie is trust.", [choice]
        )
    if roles.pairwise:
        stated = (c.j for c in _rest(layout, roles) if states_direction(layout, c))
        roles = replace(roles, direction=next(stated, None))
        roles, note = _with_weight(layout, roles)
        if not options.unweighted:
            job.notes.append(note)
        job.preview.roles["weight"] = roles.weights
    elif roles.follows and (layout.header or (options.follows and options.weight)):
        roles = _with_weights_beside(layout, roles)
    return _with_kinds(layout, roles)


def _rest(layout: Layout, roles: Roles) -> list[Column]:
    used = roles.used
    return [c for c in layout.columns[:200] if c.j not in used and (c.heading or c.sample)]


def _with_weight(layout: Layout, roles: Roles) -> tuple[Roles, str]:
    """The weight of an edge table, and a note on it."""
    rest = _rest(layout, roles)
    ends = layout.columns[roles.person[0]], layout.columns[roles.follows[0]]
    ranks = _column_of_ranks(layout, rest, ends[0])
    chosen, note = choose_weight(
        layout.job,
        layout.names,
        [c.j for c in rest],
        lambda j: layout.columns[j].sample,
        named=bool(layout.header),
        unlikely=lambda j: _is_no_weight(layout, layout.columns[j], *ends),
        ranks=ranks,
    )
    roles = _checked_weight(layout, roles, rest, chosen)
    if roles.weights and chosen is None:
        note = f"The ties are marked under {layout.listed(roles.weights)}."
    return roles, note


def _column_of_ranks(layout: Layout, rest: list[Column], person: Column) -> int | None:
    """If the user says that there are ranks: the column in which most people have a 1."""
    if not layout.job.options.ranks:
        return None
    firsts = {}
    for column in rest:
        ones = [code for code, text in enumerate(column.texts) if unfloated(text) == "1"]
        if column.numeric and ones and len(column.texts) > 1 and not column.follows_from(person):
            rows_with_one = np.bincount(person.codes[np.isin(column.codes, ones)])
            called_so = bool(_RANK.fullmatch(plain(column.heading)))
            firsts[column.j] = called_so, np.count_nonzero(rows_with_one == 1)
    return max(firsts, key=firsts.__getitem__, default=None)


def _checked_weight(layout: Layout, roles: Roles, rest: list[Column], chosen: int | None) -> Roles:
    """`roles` with its weight. Where every pair has a row, that says which pairs are tied."""
    job, options = layout.job, layout.job.options
    ends = layout.columns[roles.person[0]], layout.columns[roles.follows[0]]
    weighted = replace(roles, weights=[] if chosen is None else [chosen])
    if options.weight is not None or options.ranks:
        return replace(weighted, zero_is_no_tie=True)
    if roles.shape == "events" and not any(map(is_weight, layout.header)):
        job.offer("weight", False, job.guesses["weight"].choices)
        return roles
    if chosen is None:
        return roles if options.relation is not None else _unweighted(layout, roles, rest)
    if not any(is_zero(x) and x not in layout.nobody for x in layout.body[:2000].column(chosen)):
        return weighted
    if every_pair(*ends):
        return _with_ties_marked(layout, roles, [layout.columns[chosen]])
    _ask_about_flags(layout, layout.columns[chosen])
    return weighted


def _unweighted(layout: Layout, roles: Roles, rest: list[Column]) -> Roles:
    """Every row is a tie, unless every pair has a row."""
    ends = layout.columns[roles.person[0]], layout.columns[roles.follows[0]]
    if not (layout.header or rest) or not every_pair(*ends):
        return roles
    # A complete graph that is meant as one has no loops.
    if layout.header and not any(c.sample for c in rest) and Overlap.of(*ends).loops > 2:
        raise layout.job.ask("every pair has a row, and no column says who is tied.", [_NO_WEIGHTS])
    return _with_ties_marked(layout, roles, rest)


def _ask_about_flags(layout: Layout, column: Column) -> None:
    """Zeros and ones that are not called weights may say whether there is a tie, or what kind."""
    options = layout.job.options
    flags = set(column.sample) <= {"0", "1"} and not is_weight(column.heading)
    if flags and layout.header and not (options.drop_nonpositive or options.unweighted):
        only = layout.choice("Only the rows with 1 are ties", weight=[column.j])
        doubt = f"{quoted(column.heading)} could describe a tie, or say whether there is one."
        raise layout.job.ask(doubt, [_NO_WEIGHTS, only])


def _with_ties_marked(layout: Layout, roles: Roles, rest: list[Column]) -> Roles:
    """In a table with a row for every pair, the column that says which of them are ties."""
    job, ends = layout.job, [layout.columns[j] for j in (*roles.person, *roles.follows)]
    rest = [c for c in rest if len(c.texts) > 1 and not (c.rising or c.timed or c.aside)]
    rest = [c for c in rest if not (c.index and c.unique)]
    rest = [c for c in rest if not any(map(c.follows_from, ends))]
    marked = [c for c in rest if are_entries([c.sample])]
    if len(marked) == 1:
        job.offer("weight", layout.names[marked[0].j], job.guesses["weight"].choices)
        return replace(roles, weights=[marked[0].j], zero_is_no_tie=True)
    if marked:
        choices = [
            layout.choice(f"The ties under {layout.listed([c.j])}", weight=[c.j]) for c in marked
        ]
        under = layout.listed([c.j for c in marked], 4)
        raise job.ask(f"every pair has a row, and {under} could each say who is tied.", choices)
    return replace(roles, kinds={c.j: () for c in rest[:1] if len(c.texts) <= MOST_KINDS})


def _is_no_weight(layout: Layout, column: Column, source: Column, target: Column) -> bool:
    """Whether a column of numbers that is not called a weight is something else."""
    heading, before = column.heading, column.j < min(source.j, target.j)
    if not layout.header:
        return before or (column.j < max(source.j, target.j) and not column.numeric)
    if is_amount(heading):
        return False
    named = _RANK.fullmatch(plain(heading)) or is_kind(heading)
    if named or column.aside or "id" in words(heading) or layout.job.options.follows:
        return True
    # Where a row is a person or a post, its numbers are their answers or its likes.
    person = not is_technical(layout) and len(column.body) > 3 and source.unique
    if person or any(c.prose for c in layout.columns[:50]):
        return True
    return _is_a_code(column, source, target) if column.whole else before and not heading


def _is_a_code(column: Column, source: Column, target: Column) -> bool:
    """Whether whole numbers count the rows, or stand for something that one end has."""
    before = column.j < min(source.j, target.j)
    values = [float(text) for text in column.sample if text.isdecimal()]
    ordered = len(column.body) > 3 and (column.unique or values == sorted(values))
    numbering = (before and (column.index or ordered)) or (column.counting and len(values) > 7)
    return numbering or column.follows_from(source) or column.follows_from(target)


def _with_weights_beside(layout: Layout, roles: Roles) -> Roles:
    """A survey's weights: one a row, or one for each nomination as in Friend 1, Strength 1, ..."""
    job, count = layout.job, len(roles.follows)
    groups = [[c.j for c in group] for group in siblings(_rest(layout, roles)) if group[0].numeric]
    groups = [group for group in groups if len(group) == count and group[0] > roles.follows[0]]
    titles = [layout.names[group[0]] for group in groups]
    likely = (t for t in titles if is_weight(t) or (count > 1 and is_amount(t)))
    if job.options.ranks:
        likely = (t for t in titles if any(map(_RANK.fullmatch, words(t))) or is_weight(t))
    given = job.settle("weight", next(likely, False), (False, *titles))
    if given is False:
        return roles
    picked = layout.pick("weight", given)
    weights = next((group for group in groups if group[:1] == picked), picked)
    if len(weights) not in (1, count) or roles.used & set(weights):
        raise job.fault("name one other column of weights, or one for each nomination (--weight).")
    job.notes.append(f"Weights come from {layout.listed(weights)}.")
    told = job.options.weight is not None or bool(job.options.ranks)
    return replace(roles, weights=weights, zero_is_no_tie=told)


def _with_kinds(layout: Layout, roles: Roles) -> Roles:
    """The rows to keep, by their relation or wave. Distrust is never kept unasked."""
    # In a grid or a survey, a relation without a column's name has already chosen a question.
    relation = None if roles.marks or roles.questions else layout.relation
    rest = _rest(layout, roles) if roles.follows and roles.shape != "lists" else []
    columns = [layout.columns[j] for j in roles.kinds]
    columns += [c for c in rest if _is_kind(layout, roles, c)]
    columns.sort(key=lambda c: not any(map(is_against, c.texts)))
    wishes = {layout.columns[j]: values for j, values in layout.kinds.items()}
    if relation not in (None, "all"):
        wishes[_holding(layout, str(relation), columns, rest)] = str(relation)
    kinds: dict[int, set[str]] = {}
    for column in dict.fromkeys([*wishes, *columns]):
        first_to_vary = not kinds and sum(map(bool, column.texts)) > 1
        if column in wishes or first_to_vary or any(map(is_against, column.texts)):
            wish = wishes.get(column, "all" if relation == "all" else None)
            kinds[column.j] = _kept_kinds(layout, roles, column, wish)
    return replace(roles, kinds=kinds)


def _kept_kinds(layout: Layout, roles: Roles, column: Column, wish: str | None) -> set[str]:
    """The cells of `column` whose rows are ties. A blank counts only where all others do."""
    job, name, values = layout.job, layout.names[column.j], list(filter(None, column.texts))
    doubt = distrust(name, values)
    if not doubt and column.j in roles.kinds and roles.shape == "edges":
        doubt = f"every pair has a row, and {quoted(name)} does not say which are tied."
    job.preview.roles["kind"] = [column.j]
    form = "{}" if job.options.relation is None else f"{job.options.relation}; {name}={{}}"
    kept = {values[i] for i in chosen_relations(job, values, doubt, wish, form)}
    return kept | {""} if len(kept) == len(values) else kept


def _is_kind(layout: Layout, roles: Roles, column: Column) -> bool:
    """Whether a column sorts the rows into a few relations or waves, or says which are distrust."""
    some = set(column.sample)
    if not some or len(some) > MOST_KINDS or all(map(way, some)):
        return False
    if not roles.pairwise and layout.columns[roles.person[0]].unique:
        return False  # Each row is a person, and so these are their answers.
    if is_kind(column.heading) or is_sign(column.heading):
        return True
    between = not layout.header and roles.person[0] < column.j < roles.follows[0]
    against = roles.pairwise and not column.numeric and any(map(is_against, some - {"-"}))
    return (between and not column.numeric) or against or some == {"+", "-"}


def _holding(layout: Layout, given: str, kinds: list[Column], rest: list[Column]) -> Column:
    """The column that a relation such as `like` or `like+trust` is to be found in."""
    wanted = {given.casefold(), *given.casefold().split("+")}
    found = [c for c in kinds + rest if wanted & c.keys and (c in kinds or not c.numeric)] + kinds
    if not found:
        raise layout.job.fault(f"no column holds the relation {quoted(given)} (--relation).")
    return found[0]
