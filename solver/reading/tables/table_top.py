"""What stands around the rows of a table: a title, a line of counts, a header, totals."""

import re
from collections import Counter
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from solver.reading.headings import endpoints, plain
from solver.reading.job import Job, quoted
from solver.reading.numerals import is_count, is_number
from solver.reading.tables.cells import Table
from solver.reading.tables.columns import Column
from solver.reading.tables.delimited import Text, Top
from solver.reading.tables.header import is_header, is_telling, recurs
from solver.reading.tables.layout import fits
from solver.reading.tables.vocabulary import are_entries, is_entry, stem

TOP_ROWS = 30
_CODE_AGAIN = re.compile(r"^\S+_\d\S* - (?=.* - )")  # Qualtrics may put it before a question.
TOTALS = ("total", "totals", "sum", "grandtotal", "summe", "gesamt")


def find_top(job: Job, text: Text) -> Top:
    """The header and the rows below it, without titles above them or totals below."""
    table = text.table
    if text.by_networkx and job.options.header is None:
        return Top([], table)
    rows = table.head(TOP_ROWS + 200)
    if [] in rows[:TOP_ROWS]:  # Lines of blanks alone.
        table = table[np.delete(np.arange(len(table)), [i for i, r in enumerate(rows) if not r])]
        rows = list(filter(None, rows))
    header, body = _header_and_body(job, text, table, rows)
    top = under_subheadings(header, body)
    return replace(top, body=_without_totals(job, top.body)) if header else top


def _header_and_body(
    job: Job, text: Text, table: Table, rows: list[list[str]]
) -> tuple[list[str], Table]:
    """Skip the titles, and take the first row for a header if its words say so."""
    for i in range(5) if job.options.header is not False else ():
        if _is_qualtrics(rows[i : i + 3]):
            skip_titles(job, rows[:i])
            return rows[i], table[i + 1 :]
    if (start := _named_row(rows, text.separator)) is None:
        start = _titles(table, rows, text.separator)
        start += _is_above_header(table, rows, start)
        skip_titles(job, rows[:start])
        return _unfamiliar_top(job, text, table[start:] if start else table, rows[start:])
    skip_titles(job, rows[:start])
    if not job.settle("header", True):
        return [], table[start:]
    return _over_row_names(rows[start], table[start + 1 :], text.separator)


def _unfamiliar_top(
    job: Job, text: Text, table: Table, rows: list[list[str]]
) -> tuple[list[str], Table]:
    """The first row is a line of counts, a header or a tie. A comment may be the header."""
    if not rows:
        return [], table
    first, commented = rows[0], _commented_header(text, rows)
    counts = _is_counts(table, rows, text.separator)
    headed = counts or (not commented and (_is_named(job, first) or is_header(table, rows)))
    if not job.settle("header", headed):
        return commented, table
    if counts:
        job.notes.append(f"Skipped the first line, {quoted(' '.join(first))}, as counts.")
        return commented, table[1:]
    job.notes.append(f"Took the first row, {quoted(', '.join(first))}, for a header.")
    if text.separator == " " and rows[1:] and len(first) > max(map(len, rows[1:])):
        return [], table[1:]  # Its words cannot be matched with the columns.
    return _over_row_names(first, table[1:], text.separator)


def _is_named(job: Job, row: list[str]) -> bool:
    """Whether the user names a column by a word in `row`, which must then be its heading."""
    options = job.options
    if options.marks and not are_entries([row[1:]]):
        return True  # Marks are headed with names, however they are named.
    roles = options.person, options.follows, options.marks, options.within
    given = [x for role in roles for x in ([role] if isinstance(role, str | int) else role or ())]
    worded = [x for x in given if isinstance(x, str) and re.search(r"[^\d*-]", x)]
    return any(fits(name, cell) for name in worded for cell in row)


def _over_row_names(header: list[str], body: Table, separator: str) -> tuple[list[str], Table]:
    """R gives its row names no heading, so one is put in."""
    return ["", *header] if separator and _has_row_names(header, body, separator) else header, body


def under_subheadings(header: list[str], body: Table) -> Top:
    """The header and the body of a survey tool's export, which has more rows of headings."""
    rows = body.head(2)
    if _is_qualtrics([header, *rows]):  # Codes, the questions, and perhaps its own ids.
        questions = [_CODE_AGAIN.sub("", cell) for cell in rows[0]]
        return Top(questions, body[1 + ("ImportId" in "".join(rows[-1])) :], codes=header)
    parts = rows[0] if rows and rows[0] and not rows[0][0] else []
    merged = (
        len(parts) > len(header) > 1 and filled(parts) > 1 and not any(parts[: len(header) - 1])
    )
    if merged or {"Open-Ended Response", "Response"} & set(parts):
        names, question = [], ""  # The questions, and below them their parts, as SurveyMonkey has.
        for above, below in zip_longest(header, rows[0], fillvalue=""):
            question = above or question
            whole = below.endswith("Response") or not below
            names.append(question if whole else f"{question} [{below}]")
        return Top(names, body[1:])
    return Top(header, body)


def without_units(job: Job, top: Top) -> Top:
    """`top` without a row of units, or of dashes, under its header."""
    if not top.header or top.roles or len(top.body) < 2:
        return top
    row, below = top.body.row(0), top.body[1:]

    def is_unit(j: int, cell: str) -> bool:
        word = len(below) > 3 and not is_entry(cell) and Column(below, j).numeric
        bracketed = cell[0] + cell[-1] in ("()", "[]")
        return not cell.strip("-–—:") or ((word or bracketed) and cell not in below.cells([j])[1])

    if not row or not all(is_unit(j, cell) for j, cell in enumerate(row) if cell):
        return top
    job.notes.append(f"Skipped the row {quoted(', '.join(row))} under the header, as units.")
    return replace(top, body=below)


def _without_totals(job: Job, body: Table) -> Table:
    """`body` without a last row that adds up the others."""
    last = list(filter(None, body.row(len(body) - 1))) if len(body) > 3 else []
    if not last or plain(last[0]) not in TOTALS or not all(map(is_number, last[1:])):
        return body
    if any(last[0] in row for row in body[:-1].head(200)):
        return body  # Someone is called so.
    job.notes.append(f"Skipped the last row, {quoted(last[0])}.")
    return body[:-1]


def skip_titles(job: Job, rows: list[list[str]]) -> None:
    """Note that `rows`, above the table, were not read."""
    if titles := [" ".join(filter(None, row)) for row in rows if row]:
        more = f" and {len(titles) - 1} more" if len(titles) > 1 else ""
        job.notes.append(f"Skipped the line {quoted(titles[0])}{more} above the table.")


def filled(row: list[str]) -> int:
    """How many cells of `row` hold anything."""
    return sum(map(bool, row))


def _has_row_names(header: list[str], body: Table, separator: str) -> bool:
    """Whether every row has one cell more than the header, because it starts with its name."""
    if not len(body) or (body.widths[:5000] != len(header) + 1).any():
        return False
    first, second, last = (Column(body, j) for j in (0, 1, len(header)))
    if not last.sample or not first.unique:
        return False
    if not first.numeric:
        others = (Column(body, j) for j in range(1, min(len(header), 9) + 1))
        return len(header) > 1 and not any(first.keys & other.keys for other in others)
    in_quotes = body.data[body.starts[body.firsts[0]]] == ord('"')
    spaced = separator in " \t"
    return first.counting or in_quotes or not second.numeric or (first.rising and spaced)


def _named_row(rows: list[list[str]], separator: str) -> int | None:
    """The first row that names a source and a target column."""
    for i, row in enumerate(rows[:TOP_ROWS]):
        if (ends := endpoints(row)) is None:
            continue
        others = [other for other in rows[i:] if other != row]
        # "node1,node2" may be an edge, and "Links from A to B" a title.
        wordy = any(endpoints(later) for later in rows[i + 1 : i + 3] if len(later) < len(row))
        wordy |= separator == " " and len(row) > max(2, *map(len, others or [row]))
        certain = i == 0 and row[ends[0]].casefold() in ("source", "from")
        if not wordy and (certain or not recurs([row[j] for j in ends], others)):
            return i
    return None


def _titles(table: Table, rows: list[list[str]], separator: str) -> int:
    """How many rows at the top are titles, or single counts."""
    usual = Counter(map(filled, rows)).most_common(1)[0][0] if rows else 0
    for i, row in enumerate(rows[:TOP_ROWS]):
        below = rows[i + 1 :]
        count = len(row) == 1 and is_count(row[0]) and separator in " \t"
        corner = len(row) == usual == 2 and not row[0]  # Above row names and one column.
        lone = (
            not corner
            and filled(row) < 2
            and (count or not any(c in other for other in below for c in row if c))
        )
        prose = (
            separator == " "
            and len(row) > max(usual, 2)
            and not is_number(row[0])
            and not recurs(row[:2], below)
            and sum(table.holds(word, i) for word in row[:20]) <= len(row[:20]) / 2
        )
        if not (lone or prose) or usual < 2:
            return i
    return 0


def _is_above_header(table: Table, rows: list[list[str]], i: int) -> bool:
    """Whether row `i` is a title or groups the columns, since the next one has their names."""
    if len(rows) < i + 4 or not rows[i + 1] or not rows[i + 1][0]:
        return False
    names = list(filter(None, rows[i + 1][:12]))
    if sum(map(is_telling, names)) < 2 or any(map(is_number, names)):
        return False
    below = {stem(cell) for row in rows[i + 2 : i + 20] for cell in row[:12]}
    return not any(stem(name) in below or table.holds(name, i + 1) for name in names)


def _is_qualtrics(rows: list[list[str]]) -> bool:
    """Whether the first rows are the two or three rows of headings that Qualtrics writes."""
    if len(rows) < 3:
        return False
    again = {"startdate", "responseid"} & set(map(plain, rows[1][:20]))
    coded = {"startdate", "responseid", "v1"} & set(map(plain, rows[0][:20]))
    return bool(again and coded) or any(re.match(r"""\{["']ImportId""", cell) for cell in rows[2])


def _commented_header(text: Text, rows: list[list[str]]) -> list[str]:
    """Column names in a comment, such as SNAP's `# FromNodeId ToNodeId`."""
    for comment in reversed(text.comments[-5:]):
        words = re.sub(r"^[#%/\s]+(?:(?:columns|fields|format)\s*:)?", "", comment, flags=re.I)
        for cut in (text.separator if text.separator != " " else None, ",", None):
            names = [name.strip(' "') for name in words.split(cut)]
            if len(names) == len(rows[-1]) and endpoints(names):
                return names
    return []


def _is_counts(table: Table, rows: list[list[str]], separator: str) -> bool:
    """Whether the first row is `nodes edges` or `nodes nodes edges`, and fits the rest."""
    first = rows[0]
    if len(rows) < 2 or len(first) not in (2, 3) or not all(map(is_count, first)):
        return False
    *sizes, edges = map(int, first)
    if len(set(sizes)) > 1 or len(table) - 1 not in (edges, 2 * edges):
        return False
    narrower = len(first) != len(rows[1])
    if not narrower and separator not in (" ", "\t") and edges < 20:
        return False
    ids = table[1:].cells([0, 1])[1]
    if narrower or sizes[0] == len(ids):
        return sizes[0] >= len(ids) and (narrower or edges == len(table) - 1 or edges >= 20)
    # Some nodes have no edge. In a short list that is too easily a coincidence.
    return edges >= 20 and all(is_count(i) and int(i) <= sizes[0] for i in ids)
