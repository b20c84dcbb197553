"""A table that is an adjacency matrix, with or without names."""

import re
from dataclasses import dataclass

import numpy as np

from solver.files.delimited import Text
from solver.files.headings import endpoints
from solver.files.job import Job, listed, quoted
from solver.files.listing import Listing, numbered
from solver.files.numerals import is_missing, is_number, number, numbers
from solver.files.splitting import check_cells
from solver.files.table import Table
from solver.files.table_top import TOP_ROWS, filled, skip_titles

_TICKS = {"x": 1.0, "true": 1.0, "yes": 1.0, "false": 0.0, "no": 0.0}


@dataclass(frozen=True)
class Frame:
    """Where a matrix stands: its `rows`, with entries from column `left`, and any names."""

    titles: int
    rows: Table
    left: int
    row_names: list[str] | None
    column_names: list[str] | None


def find_matrix(job: Job, text: Text) -> Frame | None:
    """The matrix in a table, or None if the table is an edge table."""
    frame = None
    edges = job.options.columns is not None or any(map(endpoints, text.table.head(TOP_ROWS)))
    if job.options.shape == "matrix" or (job.options.shape is None and not edges):
        frame = _frame(job, text.table, sure=job.options.shape == "matrix")
    if job.settle("shape", "edges" if frame is None else "matrix") == "matrix" and frame is None:
        raise job.fault(
            "this is not a square matrix. Give it as many rows as columns, "
            "or read it as an edge table (--shape edges)."
        )
    return frame


def read_matrix(job: Job, text: Text, frame: Frame) -> Listing:
    """The entries that are neither zero nor blank, each an edge from its row to its column."""
    skip_titles(job, text.table.head(frame.titles))
    rows = frame.rows
    row_names = frame.row_names or frame.column_names or numbered(job, len(rows))
    column_names = _as_rows_spell_them(frame.column_names or row_names, row_names)
    _check_names(job, row_names, column_names, rows)
    width = frame.left + len(column_names)
    for i in np.flatnonzero(rows.widths > width):
        if len(rows.row(i)) > width:
            raise job.fault(
                f"this row of the matrix has more than {len(column_names)} entries. "
                "Delete the extra ones, or read the file as an edge table (--shape edges).",
                int(rows.lines[i]),
            )
    if text.separator == " " and (short := rows.widths < width).any():
        steps = np.diff(rows.widths)
        if not (steps == 1).all():  # Only a lower triangle shows which entries are left out.
            line = int(rows.lines[short.argmax()])
            raise job.fault("this row of the matrix is short. Write 0 for no edge.", line)
    check_cells(job, len(rows) * width)
    codes, texts = rows.cells(range(frame.left, width))
    values = numbers(job, texts, text.separator)
    for code in np.flatnonzero(~np.isfinite(values)):
        if not _is_entry(texts[code]) or is_number(texts[code]):
            raise job.fault(
                f"the matrix entry {quoted(texts[code])} is not a finite number. "
                "Correct it, or leave it blank for no edge.",
                int(rows.lines[(codes == code).any(axis=1).argmax()]),
            )
        values[code] = _TICKS.get(texts[code].casefold(), 0.0)
    u, v = np.nonzero((values != 0)[codes])
    position = {name: i for i, name in enumerate(dict.fromkeys([*row_names, *column_names]))}
    targets = np.array([position[name] for name in column_names])[v]
    named = "with" if frame.row_names or frame.column_names else "without"
    job.notes.append(f"Read an adjacency matrix {named} names; each row follows its columns.")
    return Listing(list(position), u, targets, values[codes[u, v]], rows.lines[u], matrix=True)


def _is_entry(text: str) -> bool:
    return is_missing(text) or is_number(text) or text.casefold() in _TICKS


def _frame(job: Job, table: Table, *, sure: bool) -> Frame | None:
    """Try the table as it is, then without each title above it."""
    if not sure and len(table) > 2 * table.width + TOP_ROWS:
        return None
    head = table.head(TOP_ROWS)
    titles = 0
    while titles < len(head) and filled(head[titles]) < 2:
        if filled(head[titles]) and all(map(_is_entry, head[titles])):
            break
        titles += 1
    table = table[titles:]
    table = table[np.array([bool(table.row(i)) for i in range(len(table))], dtype=bool)]
    if len(table) < 2:
        return None
    rows = table.head(200)
    margin = min(next(j for j, cell in enumerate(row) if cell) for row in rows)
    wanted = job.options.header
    if wanted is not False and (named := _named(table, titles, margin, sure=sure)):
        job.offer("header", True)
        return named
    side = table.column(0)
    n, width = len(table), max(max(map(len, rows)), len(table.row(-1)))
    square = width == n or (width < n and table.width == n)
    words = not any(map(_is_entry, side))
    if words and width in (n, n + 1) and (sure or n > 3) and _entries(rows, 1):
        return Frame(titles, table, 1, side, None)
    if square and (sure or (_entries(rows, 0) and (n > 4 or _hollow(rows)))):
        job.offer("header", False)
        return Frame(titles, table, 0, None, None)
    if not sure and width > 5 and _entries(rows[1:], 1) and _mostly_empty(rows[1:]):
        job.offer("shape", "matrix")
        raise job.fault(
            f"this looks like a matrix, but it has {n} rows and {width} columns. Make it square, "
            "with the same names both ways, or read it as an edge table (--shape edges)."
        )
    return None


def _named(table: Table, titles: int, margin: int, *, sure: bool) -> Frame | None:
    """A matrix whose first row holds names."""
    top, body = table.row(0)[margin:], table[1:]
    rows, side, n = body.head(200), body.column(margin), len(body)
    if not top or not (sure or _entries(rows, margin + 1)):
        return None
    words = not any(map(_is_entry, top))
    width = max(map(len, rows)) - margin
    # With a corner cell, or without one, as R writes it.
    for names in (top[1:], top) if width <= len(top) else (top,):
        same = set(_as_rows_spell_them(names, side)) & set(side)
        exact = len(same) == len(names) == n and n > 1
        corner = len(names) < len(top) and not is_number(top[0])
        if exact and (corner or words or n > 4 or (len(names) == len(top) < width)):
            return Frame(titles, body, margin + 1, side, names)
        if corner and len(names) > 2 and (len(same) > max(len(names), n) / 2):
            return Frame(titles, body, margin + 1, side, names)
    if not top[0] and len(top) > 2 and (sure or len(top) > 4) and all(side):
        return Frame(titles, body, margin + 1, side, top[1:])
    entries = [row[margin:] for row in rows]
    counting = top in ([str(i + start) for i in range(n)] for start in (0, 1)) and n > 3
    fits = len(top) == n >= width and (words or counting) and all(map(_is_entry, side))
    if fits and (sure or n > 4 or _hollow(entries)):
        return Frame(titles, body, margin, None, top)
    return None


def _entries(rows: list[list[str]], left: int) -> bool:
    """Whether nearly all cells from column `left` on could be entries."""
    cells = [cell for row in rows[:30] for cell in row[left : left + 30]]
    return sum(not _is_entry(cell) for cell in cells) <= max(len(cells) // 10, len(cells) > 6)


def _is_zero(text: str) -> bool:
    return is_missing(text) or number(text) == 0 or number(text, ",") == 0


def _hollow(rows: list[list[str]]) -> bool:
    """Whether a small square has an empty diagonal, or only zeros and ones, as no edge list has."""
    binary = all(cell in ("0", "1", "") for row in rows for cell in row)
    return binary or all(len(row) <= i or _is_zero(row[i]) for i, row in enumerate(rows))


def _mostly_empty(rows: list[list[str]]) -> bool:
    cells = [cell for row in rows[:30] for cell in row[1:100]]
    return sum(map(_is_zero, cells)) > len(cells) / 4


def _as_rows_spell_them(columns: list[str], rows: list[str]) -> list[str]:
    """Undo R's changes to column names (`X1`, `V1`, `Mary.Ann`) and differences of case."""

    def key(name: str) -> str:
        return re.sub(r"^[xv](?=\d)", "", re.sub(r"\W", ".", name.casefold()))

    known = set(rows)
    spelling = {key(name): name for name in known - set(columns)}
    return [name if name in known else spelling.get(key(name), name) for name in columns]


def _check_names(job: Job, rows: list[str], columns: list[str], table: Table) -> None:
    for kind, names in (("row", rows), ("column", columns)):
        seen: set[str] = set()
        for i, name in enumerate(names):
            if not name or name in seen:
                problem = (
                    f"two {kind}s are called {quoted(name)}" if name else f"a {kind} has no name"
                )
                line = int(table.lines[i]) if kind == "row" else None
                raise job.fault(f"{problem} in the matrix. Give each its own name.", line)
            seen.add(name)
    only_rows = [name for name in rows if name not in seen]
    only_columns = sorted(seen - set(rows))
    if only_rows and only_columns:
        raise job.fault(
            f"the matrix has rows {listed(only_rows)} and columns {listed(only_columns)} that do "
            "not match. Use the same names both ways, or read an edge table (--shape edges)."
        )
    if only_rows or only_columns:
        lacking = "column" if only_rows else "row"
        job.notes.append(f"The matrix has no {lacking} for {listed(only_rows or only_columns)}.")
