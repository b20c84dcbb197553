"""What stands around the rows of a table: a title, a line of counts, a header, totals."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import takewhile, zip_longest

import numpy as np

from solver.reading.headings import endpoints, is_heading, is_time, is_weight, plain
from solver.reading.job import Job, quoted
from solver.reading.numerals import is_count, is_missing, is_number
from solver.reading.tables.cells import Table
from solver.reading.tables.columns import Column
from solver.reading.tables.delimited import Text, Top
from solver.reading.tables.people import Roll
from solver.reading.tables.vocabulary import (
    is_entry,
    is_moment,
    is_person,
    is_question,
    is_trait,
    stem,
)

TOP_ROWS = 30
TOTALS = ("total", "totals", "sum", "grandtotal", "summe", "gesamt")
_USUAL = ("relation", "relationship", "other", "type", "notes", "comments", "email")


def find_top(job: Job, text: Text) -> Top:
    """The header and the rows below it, without titles above them or totals below."""
    if text.by_networkx and job.options.header is None:
        return Top([], text.table)
    header, body = _header_and_body(job, text)
    top = under_subheadings(header, body)
    return replace(top, body=_without_totals(job, top.body)) if header else top


def _header_and_body(job: Job, text: Text) -> tuple[list[str], Table]:
    table = text.table
    rows = table.head(TOP_ROWS + 200)
    if [] in rows[:TOP_ROWS]:  # Lines of blanks alone.
        table = table[np.delete(np.arange(len(table)), [i for i, r in enumerate(rows) if not r])]
        rows = list(filter(None, rows))
    for i in range(5 * (job.options.header is not False)):
        if _is_qualtrics(rows[i : i + 3]):
            skip_titles(job, rows[:i])
            return rows[i], table[i + 1 :]
    start = _named_row(rows, text.separator)
    named = start is not None
    if start is None:
        start = _titles(table, rows, text.separator)
        start += _is_above_header(table, rows, start)
    skip_titles(job, rows[:start])
    if start:
        table, rows = table[start:], rows[start:]
    if not rows:
        return [], table
    commented = [] if named else _commented_header(text, rows)
    counts = not named and _is_counts(table, rows, text.separator)
    guessed = named or counts or (not commented and _is_header(table, rows))
    if not job.settle("header", guessed):
        return commented, table
    if counts:
        job.notes.append(f"Skipped the first line, {quoted(' '.join(rows[0]))}, as counts.")
        return commented, table[1:]
    if not named:
        job.notes.append(f"Took the first row, {quoted(', '.join(rows[0]))}, for a header.")
    header, body = rows[0], table[1:]
    widths = {len(row) for row in rows[1:]}
    if text.separator == " " and widths and len(header) > max(widths) and not named:
        return [], body  # Its words cannot be matched with the columns.
    if text.separator and _has_row_names(header, body, text.separator):
        header = ["", *header]  # R gives its row names no heading.
    return header, body


def under_subheadings(header: list[str], body: Table) -> Top:
    """The header and the body of a survey tool's export, which has more rows of headings."""
    rows = body.head(2)
    if _is_qualtrics([header, *rows]):  # Codes, the questions, and perhaps its own ids.
        questions = [
            re.sub(r"^\S+_\d\S* - (?=.* - )", "", cell) for cell in rows[0]
        ]  # Or codes again.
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


def _recurs(cells: list[str], rows: list[list[str]]) -> bool:
    """Whether any of `cells` is an endpoint in `rows`."""
    return any(cell in row[:2] for row in rows for cell in cells if cell)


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
        if not wordy and (certain or not _recurs([row[j] for j in ends], others)):
            return i
    return None


def _titles(table: Table, rows: list[list[str]], separator: str) -> int:
    """How many rows at the top are titles, or single counts."""
    usual = Counter(map(filled, rows)).most_common(1)[0][0] if rows else 0
    for i, row in enumerate(rows[:TOP_ROWS]):
        below = rows[i + 1 :]
        count = len(row) == 1 and is_count(row[0]) and separator in " \t"
        lone = filled(row) < 2 and (
            count or not any(c in other for other in below for c in row if c)
        )
        prose = (
            separator == " "
            and len(row) > max(usual, 2)
            and not is_number(row[0])
            and not _recurs(row[:2], below)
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
    if sum(map(_is_telling, names)) < 2 or any(map(is_number, names)):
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


def _is_telling(name: str) -> bool:
    """Whether `name` is more likely a heading than someone's name."""
    kinds = (is_person, is_trait, is_question, is_time)
    return plain(name) in _USUAL or (len(name) > 2 and any(kind(name) for kind in kinds))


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


def _is_header(table: Table, rows: list[list[str]]) -> bool:
    """Whether a first row with unfamiliar names differs in kind from the rows below."""
    first, below = rows[0], [row for row in rows[1:] if row != rows[0]]
    if not below:
        usual = all(len(name) > 1 and is_heading(name) for name in first[:2])
        return usual or (len(first) > 2 and sum(map(_is_telling, first)) > 1)
    columns = [
        [row[j] for row in below if len(row) > j and not is_missing(row[j])]
        for j in range(len(first[:50]))
    ]
    if _numbers_columns(first, columns) or _heads_entries(first, columns):
        return True
    if all(map(is_number, filter(None, first))):
        return False
    if any(map(is_weight, first[2:])):
        return True
    if _recurs(first[:2], below) or any(map(is_number, first)):
        return False
    if any(len(name) > 2 and (is_weight(name) or is_time(name)) for name in first):
        return True
    for name, column in zip(first, columns, strict=False):
        for kind in (is_number, is_moment, _is_address):
            if not is_missing(name) and not kind(name) and _mostly(kind, column):
                return True
    if all(map(is_heading, first[:2])) or any(map(is_question, first)):
        return True
    if sum(bool(re.search(r"\[.+\]$", name[-200:])) for name in first) > 2:
        return True  # A form's grid.
    if not first[0] and columns[0]:
        return True
    new = [name for name in first[:12] if name and not table.holds(name, 0)]
    if len(new) < filled(first[:12]) - (len(first) > 3):
        return False
    stems = Counter(map(stem, new))
    stems_below = {stem(cell) for column in columns for cell in column[:20]}
    telling = [
        name
        for name in new
        if stem(name) not in stems_below
        and (_is_telling(name) or (stem(name) and stems[stem(name)] > 1))
    ]
    if len(telling) >= 2:
        return True
    enough = len(new) == filled(first[:12]) and len(below) >= 5 - 2 * len(telling)
    return enough and (bool(telling) or _names_recur(table, below))


def _heads_entries(first: list[str], columns: list[list[str]]) -> bool:
    """Whether a first row has words above two or more columns of numbers or ticks."""
    pairs = zip(first, columns, strict=False)
    return sum(not is_entry(name) and _mostly(is_entry, cells[:30]) for name, cells in pairs) > 1


def _mostly(test: Callable[[str], bool], cells: list[str]) -> bool:
    return sum(map(test, cells)) > 0.8 * len(cells)


def _is_address(cell: str) -> bool:
    return "@" in cell[1:]


def _numbers_columns(first: list[str], columns: list[list[str]]) -> bool:
    """Whether the first row numbers the columns, as pandas' `,0,1` or a survey's `Name,1,2,3`."""
    lead = next((j for j, cell in enumerate(first) if is_count(cell)), len(first))
    counts = list(takewhile(is_count, first[lead:]))
    if len(counts) < 2 or all(counts != [str(i + k) for i in range(len(counts))] for k in (0, 1)):
        return False
    if lead and counts[0] == "0" and columns[0] and all(map(is_count, columns[0])):
        return not is_number(first[0])
    return all(column and not any(map(is_number, column)) for column in columns[lead : lead + 2])


def _names_recur(table: Table, below: list[list[str]]) -> bool:
    """Whether names mostly come again, so that a row of names that never do stands out."""
    cells = list({cell for row in below for cell in row[:8]})
    parted = dict(zip(cells, Roll(row[0] for row in below if row).part(cells), strict=True))
    rows = [[name for cell in row[:8] for name in parted[cell]] for row in below]
    seen = Counter(name for row in rows for name in row)
    if len(table) > len(below) + 1:  # They may come again further down.
        rows = [row[:4] for row in rows[:15]]
        seen = Counter({n: seen[n] + table.holds(n, len(below)) for row in rows for n in row})
    if max(map(len, rows)) > 2:
        return sum(any(seen[name] > 1 for name in row) for row in rows) > 0.8 * len(rows)
    return sum(n > 1 for n in seen.values()) > 0.7 * len(seen)
