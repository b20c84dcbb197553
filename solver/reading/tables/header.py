"""Whether the first row of a table is a header, where its words are not the usual ones."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import takewhile

from solver.reading.headings import is_heading, is_time, is_weight, plain
from solver.reading.numerals import is_count, is_missing, is_number
from solver.reading.tables.cells import Table
from solver.reading.tables.people import Roll
from solver.reading.tables.vocabulary import (
    is_address,
    is_entry,
    is_event,
    is_moment,
    is_person,
    is_question,
    is_trait,
    stem,
)

_USUAL = ("relation", "relationship", "other", "type", "notes", "comments", "email")


def is_header(table: Table, rows: list[list[str]]) -> bool:
    """Whether the first of `rows` differs in kind from the rest. The surest signs come first."""
    first, below = rows[0], [row for row in rows[1:] if row != rows[0]]
    if not below:
        usual = all(len(name) > 1 and is_heading(name) for name in first[:2])
        return usual or (len(first) > 2 and sum(map(is_telling, first)) > 1)
    columns = [
        [row[j] for row in below if len(row) > j and not is_missing(row[j])]
        for j in range(len(first[:50]))
    ]
    if _numbers_columns(first, columns) or _heads_entries(first, columns):
        return True
    if any(map(is_weight, first[2:])):
        return True
    if not any(first) or recurs(first[:2], below) or any(map(is_number, first)):
        return False
    if _has_usual_words(first) or _heads_another_kind(first, columns):
        return True
    return _is_in_another_case(first, below) or _stands_out(table, first, below, columns)


def is_telling(name: str) -> bool:
    """Whether `name` is more likely a heading than someone's name."""
    kinds = (is_person, is_trait, is_question, is_time)
    return plain(name) in _USUAL or (len(name) > 2 and any(kind(name) for kind in kinds))


def recurs(cells: list[str], rows: list[list[str]]) -> bool:
    """Whether any of `cells` is an endpoint in `rows`."""
    return any(cell in row[:2] for row in rows for cell in cells if cell)


def _has_usual_words(first: list[str]) -> bool:
    """Whether the row has words for people, weights or times, a question, or a form's grid."""
    return (
        all(map(is_heading, first[:2]))
        or (any(map(is_event, first[:2])) and any(map(is_person, first[:2])))
        or any(len(name) > 2 and (is_weight(name) or is_time(name)) for name in first)
        or any(map(is_question, first))
        or sum(bool(re.search(r"\[.+\]$", name[-200:])) for name in first) > 2
    )


def _heads_another_kind(first: list[str], columns: list[list[str]]) -> bool:
    """Whether a word stands above numbers, dates or addresses, or a blank corner above anything."""
    return bool(not first[0] and columns[0]) or any(
        not is_missing(name) and not kind(name) and _mostly(kind, column)
        for name, column in zip(first, columns, strict=False)
        for kind in (is_number, is_moment, is_address)
    )


def _is_in_another_case(first: list[str], below: list[list[str]]) -> bool:
    """Whether two words in lower case stand above ten or more rows of names with capitals."""
    lower = len(first) > 1 and all(cell[:1].islower() for cell in first[:2])
    return lower and len(below) >= 10 and all(x[:1].isupper() for row in below for x in row[:2])


def _stands_out(
    table: Table, first: list[str], below: list[list[str]], columns: list[list[str]]
) -> bool:
    """Whether the row's cells never come again, and are like headings or unlike the other rows."""
    cells = list(filter(None, first[:12]))
    new = [name for name in cells if not table.holds(name, 0)]
    if len(new) < len(cells) - (len(first) > 3):
        return False
    stems = Counter(map(stem, new))
    stems_below = {stem(cell) for column in columns for cell in column[:20]}
    telling = sum(
        is_telling(name) or bool(stem(name) and stems[stem(name)] > 1)
        for name in new
        if stem(name) not in stems_below
    )
    if telling >= 2:
        return True
    enough = new == cells and len(below) >= 5 - 2 * telling
    return enough and (telling > 0 or _names_recur(table, below))


def _heads_entries(first: list[str], columns: list[list[str]]) -> bool:
    """Whether a first row has words above two or more columns of numbers or ticks."""
    pairs = zip(first, columns, strict=False)
    return sum(not is_entry(name) and _mostly(is_entry, cells[:30]) for name, cells in pairs) > 1


def _mostly(test: Callable[[str], bool], cells: list[str]) -> bool:
    return sum(map(test, cells)) > 0.8 * len(cells)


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
