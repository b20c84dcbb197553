"""Whether each name is one person: those with several rows, and those with none."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from solver.networks.spelling import folded
from solver.reading.codes import for_nobody
from solver.reading.headings import is_kind
from solver.reading.job import Choice, UnsureError, listed, quoted
from solver.reading.listing import Listing
from solver.reading.names import MOST_NODES, key
from solver.reading.numerals import is_count, is_number
from solver.reading.tables.checks import MOSTLY, spare
from solver.reading.tables.columns import Column, every_pair
from solver.reading.tables.follows import is_technical
from solver.reading.tables.layout import Layout
from solver.reading.tables.roles import Roles
from solver.reading.tables.rules.answers import siblings
from solver.reading.tables.vocabulary import is_further
from solver.support.arrays import Ints

_LOWEST_CODE = 50  # Beside small ids, studies write such codes as 77, 88 and 98.
_SAME = Choice("They are the same people, and every row counts", {"repeats": "all"})


def rows_are_people(layout: Layout, roles: Roles, owners: Ints) -> bool:
    """Whether most rows are about different people, and so are not ties, messages or waves."""
    if roles.pairwise and is_technical(layout):
        return False
    own = owners[owners >= 0]
    people = np.count_nonzero(np.bincount(own))
    return bool(people >= min(MOSTLY * len(own), len(own) - 1))


def ask_about_rows(layout: Layout, roles: Roles, listing: Listing, owners: Ints) -> None:
    """People who have several rows: ids that count within groups, or second answers."""
    job, options = layout.job, layout.job.options
    if roles.pairwise and not rows_are_people(layout, roles, owners):
        if options.within is None and options.repeats is None:
            _pairs_repeat(layout, roles, listing)
            _one_answer_each(layout, roles, listing, owners)
        return
    if not roles.person or roles.shape in ("arrows", "matrix", "events"):
        return
    rows_of, few = defaultdict(list), rows_are_people(layout, roles, owners)
    for row, owner in enumerate(owners.tolist()):
        if owner >= 0:
            rows_of[key(str(listing.nodes[owner]))].append(row)
    repeated = [rows for rows in rows_of.values() if rows[1:]]
    if not repeated or not (roles.pairwise or listing.nominations):
        return
    if few or not roles.pairwise:
        counts = np.bincount(owners[owners >= 0])
        several = np.flatnonzero(counts > 1).tolist()
        job.preview.repeated = {str(listing.nodes[i]): int(counts[i]) for i in several}
        job.offer("repeats", options.repeats or "all")
    if roles.pairwise or roles.shape == "lists" or options.repeats is not None:
        return
    within = list(_groups(layout, roles, listing, owners, sure=not few))
    job.preview.second_answers = few and not within
    if within and not few:
        raise _which_groups(layout, within)
    if layout.within and not few and not (options.person or options.columns):
        _other_ids(layout, roles)
    # Once the user has said what the table is, its rows may repeat a person.
    told = options.follows or options.marks or options.columns or options.shape or options.relation
    # Where one column names everyone, many rows of one person are their ties or their messages.
    answers = [layout.columns[j] for j in (*roles.follows, *roles.marks)]
    asking = not told and (few or len(siblings(answers)) < len(answers))
    if asking and (differing := [rows for rows in repeated if _differ(layout, roles, rows)]):
        raise job.ask(*_second_answers(layout, listing, owners, differing, within))
    if few and job.preview.repeated:
        names = listed(list(job.preview.repeated), 10)
        job.notes.append(f"All the rows of {names} count (--repeats).")


def _which_groups(layout: Layout, within: list[Choice]) -> UnsureError:
    columns = listed([choice.options["within"] for choice in within])
    return layout.job.ask(f"ids come again, and {columns} tells them apart.", [*within[:3], _SAME])


def _one_answer_each(layout: Layout, roles: Roles, listing: Listing, owners: Ints) -> None:
    """What looks like one tie a row is one person a row, in groups, who each named one other."""
    if len(layout.body) > MOST_NODES or is_technical(layout) or roles.shape == "events":
        return
    if within := list(_groups(layout, roles, listing, owners, sure=True)):
        raise _which_groups(layout, within)


def _other_ids(layout: Layout, roles: Roles) -> None:
    """The person that a rule chose repeats within the groups, and another column does not."""
    groups = layout.row_names(layout.within)
    ids = [c for c in spare(layout, roles) if c.could_hold_people and not c.unique]
    ids = [c for c in ids if len(set(zip(groups, c.codes.tolist(), strict=True))) == len(groups)]
    if ids:
        choices = [layout.choice(f"{layout.listed([c.j])} has the ids", person=[c.j]) for c in ids]
        doubt = f"{layout.listed(roles.person)} does not tell apart the people of a group."
        raise layout.job.ask(doubt, [*choices[:3], _SAME])


def _differ(layout: Layout, roles: Roles, rows: list[int]) -> bool:
    codes = layout.body.cells(roles.marks or roles.follows)[0][rows]
    return bool((codes != codes[0]).any())


def _second_answers(
    layout: Layout, listing: Listing, owners: Ints, repeated: list[list[int]], within: list[Choice]
) -> tuple[str, list[Choice]]:
    """The doubt about the people of these rows, and its readings."""
    spellings = [[str(listing.nodes[i]) for i in owners[rows]] for rows in repeated]
    first, second = layout.body.lines[repeated[0][:2]].tolist()
    doubt = (
        f"{quoted(spellings[0][0])} has answered twice, on {layout.job.unit}s {first} and {second}."
    )
    if others := [names[0] for names in spellings[1:]]:
        doubt += f" So {'have' if others[1:] else 'has'} {listed(others, 5)}."
    named = dict(zip(map(str, listing.nodes), np.bincount(listing.targets), strict=False))
    merge: dict[str, str] = {}
    for names in spellings:
        usual = max(names, key=lambda name: named.get(name, 0))
        merge |= {name: usual for name in names if name != usual}
    merging = {"merge": dict(layout.job.options.merges) | merge} if merge else {}  # type: ignore[arg-type]
    titles = {"last": "The last answer", "first": "The first answer", "all": "Every answer"}
    choices = [Choice(f"{title} counts", {"repeats": x} | merging) for x, title in titles.items()]
    return f"{doubt} If they are two people, give them different names.", within[:1] + choices


def _groups(
    layout: Layout, roles: Roles, listing: Listing, owners: Ints, *, sure: bool
) -> Iterator[Choice]:
    """The columns that make each row's person unique, and within which people name each other.

    Where many people repeat, and so one can be `sure` that it is no accident, the ids must be
    numbers or codes: the same names in every group are the same people, who were asked again.
    """
    if layout.job.options.within is not None or (sure and not _are_codes(listing)):
        return
    own, n = np.flatnonzero(owners >= 0), len(listing.nodes)
    answering = np.isin(listing.targets, owners[own])
    for column in _could_be_groups(layout, roles):
        members = column.codes[own].astype(np.int64) * n + owners[own]
        # A few may also have answered twice.
        if len(np.unique(members)) < (0.95 if sure else 1) * len(own):
            continue
        # Groups stand one after another. Choices or questions take turns, for the same people.
        in_turn = np.count_nonzero(np.diff(column.codes)) >= 2 * len(column.texts)
        same = len(own) >= 0.95 * len(column.texts) * len(np.unique(owners[own]))
        if sure and in_turn and (same or roles.pairwise):
            continue
        named = column.codes[listing.lines].astype(np.int64) * n + listing.targets
        if np.isin(named[answering], members).sum() >= (0.5 if sure else 0.95) * answering.sum():
            yield _within(layout, column)


def _within(layout: Layout, column: Column) -> Choice:
    return layout.choice(f"Ids count within each {layout.listed([column.j])}", within=[column.j])


def _are_codes(listing: Listing) -> bool:
    return all(re.search(r"\d", str(name)) for name in listing.nodes[:1000])


def _could_be_groups(layout: Layout, roles: Roles) -> Sequence[Column]:
    """Columns with a few rows in each of their groups, those with the fewest groups first."""
    plain = [c for c in spare(layout, roles) if not (c.timed or is_kind(c.heading))]
    found = [c for c in plain if 1 < len(c.texts) <= len(layout.body) / 3 and "" not in c.texts]
    return sorted(found, key=lambda c: len(c.texts))


def _pairs_repeat(layout: Layout, roles: Roles, listing: Listing) -> None:
    """Every pair has a row, some have several, and one column makes them unique."""
    ends = (*roles.person, *roles.follows)
    if len(listing.nodes) > 1000 or not layout.header or not _are_codes(listing):
        return
    if layout.job.options.relation is not None or not every_pair(
        *(layout.columns[j] for j in ends)
    ):
        return
    codes, texts = layout.body.cells(ends)
    pairs, size = codes[:, 0].astype(np.int64) * len(texts) + codes[:, 1], len(texts) ** 2
    if len(np.unique(pairs)) > MOSTLY * len(pairs):
        return
    columns = _could_be_groups(layout, roles)
    if unique := [c for c in columns if len(np.unique(c.codes * size + pairs)) == len(pairs)]:
        raise layout.job.ask(
            f"pairs come again, and {layout.listed([c.j for c in unique])} tells them apart.",
            [*(_within(layout, column) for column in unique[:3]), _SAME],
        )


def ask_about_strangers(layout: Layout, roles: Roles, listing: Listing, owners: Ints) -> None:
    """Someone without a row is a number among names, or the last box of a grid."""
    job, options, n = layout.job, layout.job.options, len(listing.nodes)
    if options.respondents_only is not None or n > MOST_NODES:
        return
    if options.nobody is not None and not options.codes:
        return
    if roles.shape not in ("survey", "grid", "edges") or layout.within or not roles.person:
        return
    answered = np.bincount(owners[owners >= 0], minlength=n) > 0
    names = [str(listing.nodes[i]) for i in np.flatnonzero(answered).tolist()]
    strangers = [str(listing.nodes[i]) for i in np.flatnonzero(~answered).tolist()]
    if not names:
        return
    if roles.marks:
        last = layout.columns[roles.marks[-1]].heading
        headings = [layout.columns[j].heading for j in roles.marks[:-1]]
        odd = [x for x in strangers[-1:] if x in last and _stands_out(x, names, last, headings)]
        doubt = "is the last column and has no row, so it may be a box such as Other"
    else:
        odd = [x for x in strangers if is_number(x)]
        if roles.shape == "edges" or any(map(is_number, names)):  # There, any number may be an id.
            odd = _codes_among_ids(roles, listing, names, odd)
        doubt = "is a number and has no row, so it may be a code for no answer"
    if 0 < len(odd) <= 5:  # More are the ids of other people.
        choices = [for_nobody(job, f"{listed(odd, 5)} is nobody", odd)]
        choices.append(Choice("Leave out all who have no row", {"respondents_only": True}))
        choices.append(Choice("It is a person", {"respondents_only": False}))
        raise job.ask(f"{listed(odd, 5)} {doubt}.", choices)


def _codes_among_ids(roles: Roles, listing: Listing, ids: list[str], odd: list[str]) -> list[str]:
    """Those of `odd` that are negative, or in a survey far beyond the ids and named most."""
    if any(name.startswith("-") for name in ids):
        return []
    found = [x for x in odd if re.fullmatch(r"-9+|-1", x)]
    if roles.shape == "survey" and all(map(is_count, ids)):
        times = np.bincount(listing.targets, minlength=len(listing.nodes)).tolist()
        named = dict(zip(map(str, listing.nodes), times, strict=True))
        far, most = (
            max(_LOWEST_CODE, 1.5 * max(map(int, ids))),
            max(2, *(named[name] for name in ids)),
        )
        found += [x for x in odd if is_count(x) and int(x) > far and named[x] > most]
    return found


def _stands_out(name: str, names: list[str], heading: str, before: list[str]) -> bool:
    """Whether the `name` in a last `heading` is unlike the rows' names, or out of their order."""
    sizes = [len(x.split()) for x in names]
    unlike = not min(sizes) <= len(name.split()) <= max(sizes) + 1
    unlike |= all(re.search(r"\d", x) for x in names) and not re.search(r"\d", name)
    keys = list(map(folded, before))
    misplaced = len(keys) > 4 and keys == sorted(keys) and folded(heading) < keys[-1]
    return unlike or is_further(name) or (misplaced and not re.search(r"\d", name))
