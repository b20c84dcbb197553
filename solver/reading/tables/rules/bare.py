"""Rules for a table without a header: lists of people, or one tie a row."""

from itertools import combinations
from typing import Literal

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
_GRID = Choice("The first row has a name above each column", {"header": True})
_APART = (
    "the first two columns do not hold the same people. "
    "If this is a list of people, add it to a network (--nodes)."
)
_JUDGED = 1000  # Rows. Who is known is taken from all of them.

Verdict = Literal["lists", "unsure", "edges"]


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
    if body.width <= j + 2:
        return Proposal(roles) if _holds_lists(owners, layout.columns[j + 1]) else None
    if owners.numeric != layout.columns[j + 2].numeric or (owners.numeric and not owners.unique):
        return None
    rows = _Rows(layout, j)
    verdict = rows.judged_as_ids() if owners.numeric else rows.judged_as_names()
    if verdict == "unsure":
        doubt = "the cells after the second could be more people, or weights or remarks."
        headed = len(set(body.row(0)[1:]) & set(owners.texts)) > len(body) / 2
        return Proposal(roles, doubt, [_GRID, _LISTS, _EDGES] if headed else [_LISTS, _EDGES])
    return Proposal(roles) if verdict == "lists" else None


def _holds_lists(owners: Column, second: Column) -> bool:
    """Whether each person has one row, and a cell beside one of them names several others."""
    if (owners.numeric and all(map(is_count, second.sample))) or not owners.unique:
        return False
    roll = Roll(owners.texts)
    return any(sum(name in roll for name in names) > 1 for names in roll.part(second.sample))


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
    weighted = any(column.numeric for column in layout.columns[3:4])
    ragged = len(set(map(len, head))) > 1
    return bool(alike and not relations & people and (ragged or not weighted))


class _Rows:
    """The first rows from column `j` on. Are the cells after the second more people, or not?"""

    def __init__(self, layout: Layout, j: int) -> None:
        self.layout, self.owners = layout, layout.columns[j]
        self.rows = [
            [unfloated(x) for x in row[j:] if not is_nobody(x)] for row in layout.body.head(_JUDGED)
        ]
        self.later = [cell for row in self.rows for cell in row[2:]]
        people = {unfloated(text) for column in layout.columns[j : j + 2] for text in column.texts}
        self.known = sum(cell in people for cell in self.later) / max(len(self.later), 1)
        self.repeats = sum(len(row) - len(set(row)) for row in self.rows)
        self.sizes = set(map(len, self.rows)) - {0}
        self.long = sum(len(row) > 2 for row in self.rows)

    def judged_as_names(self) -> Verdict:
        """Lists name the same people in every place, and seldom one twice."""
        seconds = {row[1] for row in self.rows if row[1:]}
        if self.known < 0.3 or not seconds & {*self.later, *self.owners.texts}:
            return "edges"  # The second column may be a relation or a class.
        if self.layout.text.separator == " " and self.long < max(2, len(self.rows) / 4):
            return "edges"  # Perhaps a name with a space in it.
        listlike = self.owners.unique or len(self.sizes) > 2
        return "lists" if listlike and self.repeats <= 1 + len(self.later) / 8 else "unsure"

    def judged_as_ids(self) -> Verdict:
        """Weights are small numbers too, but they reach few ids, and now and then equal an end."""
        later, sizes, count = self.later, self.sizes, len(self.rows)
        if not later or not all(map(is_count, later)):
            return "edges"
        if len(sizes) > 2 and max(sizes) > 3 and self.known >= 0.5:
            return "lists"
        if self.known < 0.7 or self.repeats > len(later) / 20 or count < 5:
            return "unsure" if len(sizes) > 1 and count > 3 and not self.repeats else "edges"
        if len(sizes) == 1 and len(set(later)) < 0.4 * count:
            return "edges"
        return "lists" if sizes != {3} and (max(sizes) > 3 or self.long > 3) else "unsure"


def pairs(layout: Layout) -> Proposal | None:
    """The first two columns are the ends, unless others plainly share more."""
    if layout.header:
        return None
    columns = [c for c in layout.columns[:12] if c.sample]
    if len(columns) > 2 and columns[0].timed:
        columns = columns[1:]
    a, b = (columns if columns[1:] else layout.columns)[:2]
    wordy = len(columns) > 2 and not columns[2].numeric
    if wordy or (len(columns) > 2 and columns[2].whole):
        a, b = _sharing_more(columns) or _after_a_margin(*columns[:3]) or (a, b)
    doubt = _doubt_of_pairs(a, b, wordy=wordy)
    return Proposal(Roles("edges", [a.j], [b.j]), doubt, [_EDGES], of_people=doubt == _APART)


def _doubt_of_pairs(a: Column, b: Column, *, wordy: bool) -> str:
    """Why these may be no ends of ties, or nothing. The third column is `wordy` or numbers."""
    rows, n = a.body.head(30), len(a.body)
    width, cells = max(map(len, rows)), [cell for row in rows for cell in row[1:100]]
    if width > 5 and are_entries(rows) and sum(map(is_zero, cells)) > len(cells) / 4:
        return f"this looks like a matrix, but it has {n} rows and {width} columns. Make it square."
    if a.j and a.numeric != b.numeric and not any(a.body.column(0)):
        return "the first column is empty, and the next two do not hold the same people."
    if n == 1 and wordy and width > 3:
        return "there is only one row, which may be a header."
    if n >= 5 and (a.fractional or b.fractional or (wordy and not Overlap.of(a, b).shared)):
        return _APART
    return ""


def _sharing_more(columns: list[Column]) -> tuple[Column, Column] | None:
    """The two columns that share most. Numbers share by chance, so two at the start are let be."""
    a, b = columns[:2]
    if a.numeric and b.numeric:
        return None
    if not (a.numeric or b.numeric) and Overlap.of(a, b).share > 0.1:
        return a, b
    alike = [(x, y) for x, y in combinations(columns, 2) if x.numeric == y.numeric]
    overlaps = {pair: Overlap.of(*pair) for pair in alike if a in pair or not pair[0].numeric}
    shares = {pair: o.share for pair, o in overlaps.items() if o.loops < len(a.body) / 8}
    best = max(shares, key=shares.__getitem__, default=None)
    return best if best and shares[best] >= (0.5 if best[0].numeric else 0.1) else None


def _after_a_margin(a: Column, b: Column, c: Column) -> tuple[Column, Column] | None:
    """The second and third columns, if the first is a time, a class or the row's number."""
    margin = not a.numeric or (a.stamped and not b.stamped) or (a.counting and len(a.body) > 5)
    if margin and b.numeric == c.numeric and (overlap := Overlap.of(b, c)).share >= 0.5:
        return (b, c) if len(a.body) >= 1.5 * overlap.shared or a.stamped else None
    return None
