"""Rules for a table without a header: lists of people, or one tie a row."""

from itertools import combinations

from solver.reading.job import Choice
from solver.reading.names import unfloated
from solver.reading.numerals import is_count
from solver.reading.tables.columns import Column, Overlap
from solver.reading.tables.layout import Layout
from solver.reading.tables.people import Roll
from solver.reading.tables.roles import Proposal, Roles
from solver.reading.tables.vocabulary import are_entries, is_nobody, is_zero

_LISTS = Choice("On each row, someone and all whom they follow", {"shape": "lists"})
_EDGES = Choice("One tie a row", {"shape": "edges"})
_JUDGED = 1000  # Rows. Who is known is taken from all of them.


def lists(layout: Layout) -> Proposal | None:
    """Each row is someone else's, and its later cells hold the same people."""
    body, (first, second), asked = layout.body, layout.columns[:2], layout.job.options.shape
    if layout.header and not asked:
        return None
    if _is_sif(layout):
        return Proposal(Roles("lists", [0], range(2, body.width), kinds={1: ()}))
    margin = not first.sample or first.timed or (first.rising and not second.numeric)
    j = int(margin and body.width > 2 and second.unique)
    owners, follows = layout.columns[j], range(j + 1, max(body.width, 2))
    roles = Roles("lists", [j], follows, several=len(follows) == 1)
    if asked or (layout.text.by_networkx and owners.unique):
        return Proposal(roles)
    if body.width <= j + 2:  # The second cell may hold several names.
        cells = layout.columns[j + 1].sample
        if (owners.numeric and all(map(is_count, cells))) or not owners.unique:
            return None
        roll = Roll(owners.texts)
        several = any(sum(name in roll for name in names) > 1 for names in roll.part(cells))
        return Proposal(roles) if several else None
    if owners.numeric != layout.columns[j + 2].numeric or (owners.numeric and not owners.unique):
        return None
    if (sure := _are_lists(layout, j)) is None:
        return None
    doubt = "the cells after the second could be more people, or weights or remarks."
    return Proposal(roles) if sure else Proposal(roles, doubt, [_LISTS, _EDGES])


def _is_sif(layout: Layout) -> bool:
    """Whether a word for the relation follows each name, in rows that are not all triples."""
    body = layout.body
    if body.width < 3 or body.widths.min() == body.width == 3 or layout.columns[1].numeric:
        return False
    head = [row for row in body.head(_JUDGED) if row]
    relations = {row[1] for row in head if row[1:]}
    people = {row[0] for row in head} | {row[2] for row in head if row[2:]}
    more = [cell for row in head for cell in row[3:]]
    if any(len(row) == 2 for row in head) or len(relations) > max(1, len(head) / 3):
        return False
    alike = sum(cell in people for cell in more) > len(more) / 2 if more else body.widths.min() == 1
    ragged = len(set(map(len, head))) > 1
    return bool(alike and not relations & people and (ragged or not layout.columns[3].numeric))


def _are_lists(layout: Layout, j: int) -> bool | None:
    """True if the rows from column `j` on are lists, False if they may be, and None if not."""
    owners = layout.columns[j]
    head = [
        [unfloated(x) for x in row[j:] if not is_nobody(x)] for row in layout.body.head(_JUDGED)
    ]
    later = [cell for row in head for cell in row[2:]]
    known = {unfloated(text) for column in layout.columns[j : j + 2] for text in column.texts}
    share = sum(cell in known for cell in later) / max(len(later), 1)
    repeats, sizes = sum(len(row) - len(set(row)) for row in head), set(map(len, head)) - {0}
    long = sum(len(row) > 2 for row in head)
    if not owners.numeric:
        seconds = {row[1] for row in head if row[1:]}
        if share < 0.3 or not seconds & {*later, *owners.texts}:
            return None  # The second column may be a relation or a class.
        if layout.text.separator == " " and long < max(2, len(head) / 4):
            return None  # Perhaps a name with a space in it.
        return repeats <= 1 + len(later) / 8 and (owners.unique or len(sizes) > 2)
    # Weights are small numbers too, but they reach few of the ids, and now and then equal an end.
    if not later or not all(map(is_count, later)):
        return None
    if len(sizes) > 2 and max(sizes) > 3 and share >= 0.5:
        return True
    if share < 0.7 or repeats > len(later) / 20 or len(head) < 5:
        return False if len(sizes) > 1 and len(head) > 3 and not repeats else None
    if len(sizes) == 1 and len(set(later)) < 0.4 * len(head):
        return None
    return sizes != {3} and (max(sizes) > 3 or long > 3)


def pairs(layout: Layout) -> Proposal | None:
    """The first two columns are the ends, unless others plainly share more."""
    if layout.header:
        return None
    rows, n = layout.body.head(30), len(layout.body)
    columns = [c for c in layout.columns[:12] if c.sample]
    if len(columns) > 2 and columns[0].timed:
        columns = columns[1:]
    a, b = (columns if columns[1:] else layout.columns)[:2]
    if columns[2:] and (columns[2].whole or not columns[2].numeric):
        a, b = _better_ends(columns) or (a, b)
    roles, cells = Roles("edges", [a.j], [b.j]), [cell for row in rows for cell in row[1:100]]
    width = max(map(len, rows))
    if width > 5 and are_entries(rows) and sum(map(is_zero, cells)) > len(cells) / 4:
        doubt = (
            f"this looks like a matrix, but it has {n} rows and {width} columns. Make it square."
        )
        return Proposal(roles, doubt, [_EDGES])
    wordy = columns[2:] and not columns[2].numeric
    if n == 1 and wordy and width > 3:
        return Proposal(roles, "there is only one row, which may be a header.", [_EDGES])
    if n >= 5 and (a.fractional or b.fractional or (wordy and not Overlap.of(a, b).shared)):
        doubt = "the first two columns do not hold the same people. If this is a list of people, "
        return Proposal(roles, f"{doubt}add it to a network (--nodes).", [_EDGES])
    return Proposal(roles)


def _better_ends(columns: list[Column]) -> tuple[Column, Column] | None:
    a, b, c = columns[:3]
    if not (a.numeric and b.numeric):
        if a.numeric == b.numeric and Overlap.of(a, b).share > 0.1:
            return None
        alike = [(x, y) for x, y in combinations(columns, 2) if x.numeric == y.numeric]
        overlaps = {pair: Overlap.of(*pair) for pair in alike if a in pair or not pair[0].numeric}
        shares = {p: o.share for p, o in overlaps.items() if o.loops < len(a.body) / 8}
        best = max(shares, key=shares.__getitem__, default=None)
        if best and shares[best] >= (0.5 if best[0].numeric else 0.1):
            return best
    # The first column may be a time, a class or the row's number.
    margin = not a.numeric or (a.stamped and not b.stamped) or (a.counting and len(a.body) > 5)
    if margin and b.numeric == c.numeric and (overlap := Overlap.of(b, c)).share >= 0.5:
        return (b, c) if len(a.body) >= 1.5 * overlap.shared or a.stamped else None
    return None
