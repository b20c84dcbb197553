"""Whether two columns, whose headings do not say so, are the two ends of ties.

Most tables are no network, and any two columns of counts or of yes and no share some values. So
sharing is not enough: people are many, seldom name themselves, and come from one numbering.
"""

from dataclasses import replace

import numpy as np

from solver.reading.names import MOST_NODES
from solver.reading.numerals import is_count, is_number, number
from solver.reading.tables.columns import Column, Overlap, every_pair
from solver.reading.tables.layout import Layout
from solver.reading.tables.vocabulary import is_event, is_name, is_person, stem


def are_ends(layout: Layout, a: Column, b: Column) -> bool:
    """Whether `a` and `b` hold the same people, beyond reasonable doubt."""
    overlap, rows = Overlap.of(a, b), len(a.body)
    if a.fractional or b.fractional or a.numeric != b.numeric or 2 * overlap.loops > rows:
        return False
    if a.numeric and is_event(a.heading) != is_event(b.heading):  # Each kind counts from 1.
        return False
    if not a.numeric and overlap.left <= MOST_NODES:  # Names that were typed differ in case.
        overlap = replace(overlap, shared=len(a.keys & b.keys))
    if every_pair(a, b) and _each_as_often(a, b):
        return True
    if _are_scales(overlap, rows):
        return False
    # First name and Last name are both of people, but of the same one.
    if is_person(a.heading) and is_person(b.heading) and not is_name(b.heading):
        return bool(overlap.shared) or not a.unique
    if _are_answers(layout, a, b):
        return False
    if _is_bare(layout, a, b) and (_are_placeholders(a, b) or _are_numbered(a, b)):
        return True  # Even a star or a path, whose ends share next to nobody.
    if overlap.loops > rows / 8 or overlap.shared < max(2, min(overlap.left, overlap.right) / 5):
        return False
    return not a.numeric or is_person(b.heading) or _are_ids(a, b, overlap)


def _each_as_often(a: Column, b: Column) -> bool:
    """Whether nearly all pairs have the same number of rows, which answers on two scales lack."""
    codes, texts = a.body.cells([a.j, b.j])
    counts = np.unique(codes[:, 0] * len(texts) + codes[:, 1], return_counts=True)[1]
    return bool(np.bincount(counts).max() >= 0.8 * len(counts))


def _are_scales(overlap: Overlap, rows: int) -> bool:
    """Whether there are just two values, or so few that each pair, even of equals, keeps coming."""
    if rows > 2 and overlap.left + overlap.right - overlap.shared < 3:
        return True
    return overlap.loops > 0 and rows > min(overlap.left, overlap.right) ** 2


def _are_answers(layout: Layout, a: Column, b: Column) -> bool:
    """Whether an earlier column gives each row to someone else, so that these are their answers."""
    someones = any(is_person(c.heading) and c.unique for c in layout.columns[: a.j])
    return someones and not is_person(b.heading)


def _is_bare(layout: Layout, a: Column, b: Column) -> bool:
    """Whether the table is laid out as an edge list: these two, and at most one that follows."""
    columns = [c for c in layout.columns if c in (a, b) or (c.sample and not c.unnamed)]
    return columns[:2] == [a, b] and len(columns) < 4


def _are_placeholders(a: Column, b: Column) -> bool:
    """Whether the headings are such as u and v, or col1 and col2. But x and y are places."""
    letters = (a.heading + b.heading).casefold()
    return letters in ("ab", "ij", "uv", "st") or stem(a.heading) == stem(b.heading)


def _are_numbered(a: Column, b: Column) -> bool:
    """Whether the two together hold nearly every number from one such as 0, 1 or 101 on."""
    roster = a.unique and is_person(a.heading)
    if roster or a.index or b.index or a.aside or not a.numeric:
        return False
    ids = {int(text) for text in a.body.cells([a.j, b.j])[1] if is_count(text)}
    return len(ids) > 2 and min(ids) % 100 < 2 and len(ids) > 0.8 * (max(ids) - min(ids))


def _are_ids(a: Column, b: Column, overlap: Overlap) -> bool:
    """Ids stand side by side and cover the same range. Equal measurements meet as by chance."""
    if b.j != a.j + 1 or a.index or overlap.loopy:
        return False
    if overlap.shared > 0.8 * overlap.left and not a.unique:  # Perhaps only some were asked.
        return True
    values = [[number(x) for x in column.sample if is_number(x)] for column in (a, b)]
    lows, highs = list(map(min, values)), list(map(max, values))
    alike = min(highs) - max(lows) >= 2 / 3 * (max(highs) - min(lows))
    # In a sparse network few are on both sides, so it must show by being numbered from 0 or 1.
    return alike and (min(lows) in (0, 1) or overlap.share > 0.3 or overlap.shared > 100)
