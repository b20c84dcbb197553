"""Where a matrix starts. Its header is told by its rows, as it may be numbers, or be missing."""

import re

import numpy as np

from solver.reading.headings import endpoints, plain
from solver.reading.job import Job
from solver.reading.names import loose, unfloated
from solver.reading.numerals import is_number
from solver.reading.tables.cells import Table
from solver.reading.tables.delimited import Text, Top
from solver.reading.tables.roles import Roles
from solver.reading.tables.table_top import TOP_ROWS, TOTALS, filled, skip_titles
from solver.reading.tables.vocabulary import are_entries, is_entry, is_moment, is_zero, stem

MARGINS = (*TOTALS, "all", "degree", "indegree", "outdegree", "remarks", "notes")
_COUNTED = re.compile(r"(?:[^\W\d]{1,8}[ ._]?)?(\d{1,6})(?:\.0+)?")
_PROSE = re.compile(r"(?i)\b(matrix|adjacency|network|graph|the|of)\b")
_SMALL = 4  # A short edge list may be square too, so up to this size more evidence is needed.


def matrix_top(job: Job, text: Text) -> Top | None:
    """The header and rows of a matrix, with its roles if names on both sides do not tell them."""
    table, sure = text.table, job.options.shape == "matrix"
    if not sure and len(table) > 2 * table.width + TOP_ROWS:
        return None
    table = table[np.array([bool(table.row(i)) for i in range(len(table))], dtype=bool)]
    head = table.head(TOP_ROWS)
    start = next((i for i, row in enumerate(head) if filled(row) > 1 or all(map(is_entry, row))), 0)
    if len(table) < start + 2:
        return None
    headed = job.options.header is not False
    for skip in range(start, min(start + 4, len(head) - 1)) if headed else ():
        header, body = head[skip], _without_margin(table[skip + 1 :])
        top = _counted(header, body) or _named_both_ways(header, body, head[start:skip])
        if top := top or (_named_above(header, body, sure) if skip == start else None):
            skip_titles(job, head[:skip])
            job.offer("header", True)
            return top
    if top := _bare(job, text, table[start:], sure):
        skip_titles(job, head[:start])
        job.offer("header", False)
    return top


def _without_margin(body: Table) -> Table:
    last = next(filter(None, body.row(len(body) - 1)))
    return _without_margin(body[:-1]) if len(body) > 2 and plain(last) in MARGINS else body


def _counted(header: list[str], body: Table) -> Top | None:
    """A matrix with named rows, whose columns are only counted: 1, 2, 3 or V1, V2, V3."""
    if body.width > len(header) and is_counting(header):
        header = ["", *header]
    start, n = len(header) - len(body), len(body)
    if n < 3 or not 0 < start < 5 or not is_counting(header[start:]):
        return None
    sides = [body.column(j) for j in range(start)]
    counts = {re.sub(r"\D", "", unfloated(name)) for name in header[start:]}
    if any(
        counts == set(map(unfloated, side)) or len(set(header[start:]) & set(side)) > n / 2
        for side in sides
    ):
        return None  # The numbers are the ids, in whatever order.
    distinct = [j for j in range(start) if len(set(sides[j])) == n and not is_moment(sides[j][0])]
    person = sorted(distinct, key=lambda j: (is_number(sides[j][0]), "@" in sides[j][0]))[:1]
    rows = [row[start:] for row in body.head(TOP_ROWS)]
    if not person or not are_entries(rows):
        return None
    # Columns such as Event 1 are no people, and an edge table has numbers on its diagonal.
    evident = re.fullmatch(r"(?i)[vx]?\d+", unfloated(header[start])) and not is_number(
        sides[person[0]][0]
    )
    roles = Roles("matrix", person, marks=range(start, len(header)))
    return Top(header, body, roles) if evident or _no_loops(rows) else None


def _named_both_ways(top: list[str], body: Table, above: list[list[str]]) -> Top | None:
    """A matrix in which the first row and one column hold largely the same names."""
    rows = body.head(TOP_ROWS)
    width, margin = max(map(len, rows)), min(row.index(next(filter(None, row))) for row in rows)
    fullest = all(filled(row) < filled(top) for row in above)
    best, found = 0, None
    # R writes no corner cell, so its names stand one column to the left of their entries.
    for header in [top, ["", *top]] if width > len(top) else [top]:
        for j in {*range(margin, margin + 3), width - 1}:
            same, exact = _shared_names(header, body, j, rows)
            could_be_lists = header is not top and is_number(top[0])
            most = same > max(2, len(body) / 2) and fullest and not could_be_lists
            if same > best and (exact or most):
                best, found = same, Top(header, body)
    return found


def _shared_names(
    header: list[str], body: Table, j: int, rows: list[list[str]]
) -> tuple[int, bool]:
    """How many names of column `j` head columns of entries, and whether no name is left out."""
    across, down, n = list(map(loose, header)), list(map(loose, body.column(j))), len(body)
    side, corner = set(down) - {""}, header[j : j + 1]
    marks = [c for c, name in enumerate(across) if c != j and name in side]
    same = len({across[c] for c in marks})
    exact = same == n == filled(header) - filled(corner) > 1
    ordered = exact and n > _SMALL and [across[c] for c in marks] == down
    if any(map(is_number, corner)) and not ordered:
        return 0, False  # A first row of numbers is more likely an edge.
    entries = are_entries([[row[c] for c in marks if c < len(row)] for row in rows])
    return (same, exact) if entries else (0, False)


def _named_above(header: list[str], body: Table, sure: bool) -> Top | None:
    """A matrix with names for its columns only. Beside its rows may stand numbers or blanks."""
    rows, n = body.head(200), len(body)
    start = len(header) - n
    if n < 2 or start not in (0, 1) or (endpoints(header) and n <= _SMALL and not sure):
        return None
    names, cells = header[start:], [row[start:] for row in rows]
    if start:
        side = body.column(0)
        grid = all(name.rstrip("])").endswith(x) for name, x in zip(names, side, strict=True))
        numbered = is_number(side[0]) and is_counting(side) and not grid
        likely = (numbered or not any(side)) and (sure or _hollow(cells))
    else:
        survey = n > 2 and stem(names[0]) != stem(names[-2]) == stem(names[-1])
        likely = sure or _hollow(cells) or (n > _SMALL and not survey)
    counts = n >= _SMALL and not start and names[0].isdigit() and is_counting(names)
    if likely and are_entries(cells) and (counts or not any(map(is_entry, names))):
        return Top(header, body, Roles("matrix", (), marks=range(start, len(header))))
    return None


def _bare(job: Job, text: Text, table: Table, sure: bool) -> Top | None:
    """A square of entries without a header. Names may stand beside it, or in a comment."""
    rows, n = table.head(200), len(table)
    side = table.column(0)
    start = int(not any(map(is_entry, side)))
    width = max(map(len, [*rows, table.row(-1)])) - start
    triangle = start and width == n - 1 and len(rows[0]) < n  # Below the diagonal.
    square = width == n or (width < n <= table.width - start) or triangle
    cells = [row[start:] for row in rows]
    headed = sum(not is_entry(cell) for cell in rows[0][1:]) > 1
    if not square or headed or not (sure or are_entries(cells)):
        return None
    if not sure and _are_lists(side, rows):
        return None
    if sure or n > _SMALL - start or (n > 2 and not start and _hollow(cells)):
        roles = Roles("matrix", range(start), marks=range(start, start + n))
        return Top([] if start else _commented_names(text, n), table, roles)
    if n > 2 and all(map(is_number, rows[0])):
        job.notes.append("Read one edge a row, though this could be a matrix (--shape).")
    return None


def _are_lists(side: list[str], rows: list[list[str]]) -> bool:
    """Whether each row of a square starts with another id, and holds only ids."""
    ids = set(side) - {"", "0"}
    return len(ids) == len(side) > _SMALL and all(set(row) <= {"", *ids} for row in rows)


def _commented_names(text: Text, count: int) -> list[str]:
    """Names in a comment above the matrix, as numpy's `savetxt` and SocNetV write them."""
    for comment in reversed(text.comments):
        line = re.sub(r"^[#%/\s]+(?:[\w ]{1,20}:)?", "", comment)
        for cut in (text.separator.strip() or None, ",", "\t", None):
            names = [name.strip(' "') for name in line.split(cut)]
            # A sentence has as many words now and then, but not all with a capital or without.
            alike = cut is not None or len({name[:1].islower() for name in names}) == 1
            if len(names) == len(set(names) - {""}) == count and alike and not _PROSE.search(line):
                return names
    return []


def is_counting(names: list[str]) -> bool:
    """Whether `names` are such as 0, 1, 2 or V1, V2, V3."""
    counts = [int(found[1]) if (found := _COUNTED.fullmatch(name)) else -1 for name in names]
    return counts in (list(range(first, first + len(names))) for first in (0, 1))


def _hollow(rows: list[list[str]]) -> bool:
    """Whether a square has an empty diagonal, or only zeros and ones, as no edge list has."""
    return all(cell in ("0", "1", "") for row in rows for cell in row) or _no_loops(rows)


def _no_loops(rows: list[list[str]]) -> bool:
    return all(len(row) <= i or is_zero(row[i]) for i, row in enumerate(rows))
