"""What a column holds, and how far two columns hold the same people.

What kind of thing a column holds is judged from rows spread over the table. Whatever a sample would
distort, such as who appears in it, is taken from every row, and only when it is asked for.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Container
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from solver.reading.headings import are_times, is_bookkeeping, is_time, is_weight, plain
from solver.reading.names import key, unfloated
from solver.reading.numerals import is_missing, is_number, number
from solver.reading.tables.cells import Table
from solver.reading.tables.vocabulary import is_address, is_amount, is_moment, is_trait
from solver.support.arrays import Ints

_INDEX = re.compile(
    r"(unnamed|level|x)\d*|(row|edge|link|tie)?(id|index|idx|no|nr|num(ber)?)?|rowname"
)


class Column:
    """Column `j` of the rows `body`. Cells that mean `nobody` are no evidence of what it holds."""

    def __init__(self, body: Table, j: int, heading: str = "", nobody: Container[str] = ()) -> None:
        self.body, self.j, self.heading, self.nobody = body, j, heading, nobody

    @cached_property
    def codes(self) -> Ints:
        """For each row, the place of its cell among `texts`."""
        return self.body.cells([self.j])[0][:, 0]

    @cached_property
    def texts(self) -> list[str]:
        """The different cells."""
        return self.body.cells([self.j])[1]

    def cell(self, row: int) -> str:
        """The text in one row."""
        return self.texts[self.codes[row]]

    @cached_property
    def keys(self) -> set[str]:
        """The `key` of each cell that is not empty."""
        return {key(text) for text in self.texts if text}

    @cached_property
    def sample(self) -> list[str]:
        """Some of the cells that hold anything, in their order."""
        spread = self.body[:: max(1, len(self.body) // 300)].column(self.j)
        return self._filled(spread) or self._filled(self.texts)[:300]

    def _filled(self, cells: list[str]) -> list[str]:
        return [cell for cell in cells if cell and not (self.nobody and cell in self.nobody)]

    @cached_property
    def numeric(self) -> bool:
        """Whether it holds numbers."""
        return self._mostly(is_number)

    @cached_property
    def whole(self) -> bool:
        """Whether it holds whole numbers."""
        return self._mostly(lambda text: unfloated(text).removeprefix("-").isdecimal())

    @cached_property
    def fractional(self) -> bool:
        """Whether it holds measurements such as 1.5, which are no ids."""
        some = self.sample[:30]
        return self.numeric and sum(number(x) % 1 > 0 for x in some) > len(some) / 2

    @cached_property
    def prose(self) -> bool:
        """Whether it holds sentences. A name seldom has more than four words."""
        return sum(text.count(" ") > 4 for text in self.sample) > len(self.sample) / 2

    @property
    def varied(self) -> bool:
        """Whether it holds more than one thing, and more than zeros and ones."""
        return len(set(self.sample)) > 1 and not set(self.sample) <= {"0", "1"}

    @cached_property
    def could_hold_people(self) -> bool:
        """Whether neither its heading nor its cells rule out one person in each."""
        amount = self.numeric and (is_amount(self.heading) or is_weight(self.heading))
        other = amount or self.timed or self.fractional or self.prose or is_trait(self.heading)
        return bool(self.sample) and not other

    @cached_property
    def timed(self) -> bool:
        """Whether it holds dates or times, by its cells or its heading."""
        return is_time(self.heading) or self._mostly(is_moment)

    @property
    def stamped(self) -> bool:
        """Whether it holds numbers that look like times."""
        return self.numeric and are_times(self.sample)

    @cached_property
    def addresses(self) -> bool:
        """Whether it holds email addresses."""
        return self._mostly(is_address)

    @cached_property
    def rising(self) -> bool:
        """Whether it holds whole numbers that grow from row to row, as row numbers do."""
        return _steps(self.sample).min() > 0 and _steps(self.body[:300].column(self.j)).min() > 0

    @cached_property
    def counting(self) -> bool:
        """Whether it counts the rows from 0 or 1."""
        if not self.rising:
            return False
        ends = self.body[np.array([0, -1])].column(self.j)
        return unfloated(ends[0]) in ("0", "1") and _steps(ends)[0] == len(self.body) - 1

    @cached_property
    def unique(self) -> bool:
        """Whether every row has a cell of its own."""
        head = self.body[:5000]
        if len(head.cells([self.j])[1]) < len(head):
            return False
        return len(self.texts) == len(self.body) and "" not in self.texts

    @cached_property
    def index(self) -> bool:
        """Whether its heading and its cells are those of row numbers."""
        headed = _INDEX.fullmatch(plain(self.heading)) and self.whole
        headed = headed and self.heading != "x"  # R writes a capital. This one goes with y.
        return self.unnamed or bool(headed and (self.rising or self.unique))

    @property
    def unnamed(self) -> bool:
        """Whether it holds the row numbers that R and pandas write without a heading."""
        return (
            plain(self.heading).rstrip("0") in ("", "unnamed", "rownames")
            and self.whole
            and not self.heading.isdigit()
        )

    @property
    def aside(self) -> bool:
        """Whether its heading says that it holds neither people nor weights."""
        return bool(self.heading) and (is_trait(self.heading) or is_bookkeeping(self.heading))

    def follows_from(self, other: Column) -> bool:
        """Whether each of `other`'s cells always has the same cell here, and not by chance."""
        head = self.body[:5000]
        mine, theirs = (head.cells([column.j])[0][:, 0] for column in (self, other))
        people = len(np.unique(theirs))
        if len(np.unique(theirs * len(head) + mine)) > people:
            return False
        return bool(((np.bincount(mine) / len(head)) ** 2).sum() ** (len(head) - people) < 0.01)

    def _mostly(self, test: Callable[[str], bool]) -> bool:
        given = [
            text for text in self.sample[:: len(self.sample) // 40 + 1] if not is_missing(text)
        ]
        given = given or [text for text in self.sample if not is_missing(text)]
        return sum(map(test, given)) > 0.8 * len(given)


def _steps(texts: list[str]) -> Ints:
    texts = [unfloated(text) for text in texts]
    if len(texts) < 2 or not all(text.isdecimal() and len(text) < 18 for text in texts):
        return np.zeros(1, dtype=int)
    return np.diff([int(text) for text in texts])


@dataclass(frozen=True)
class Overlap:
    """How many different cells two columns have, each and in common.

    `loops` counts the rows whose two cells are equal, and `chance` how many would be in columns
    that had nothing to do with each other. Few people name themselves.
    """

    left: int
    right: int
    shared: int
    loops: int
    chance: float

    @classmethod
    def of(cls, a: Column, b: Column) -> Overlap:
        """The overlap of two columns of one table."""
        codes, texts = a.body.cells([a.j, b.j])
        if any(text.endswith(".0") for text in (*a.sample[:1], *b.sample[:1])):
            distinct, same = np.unique([unfloated(text) for text in texts], return_inverse=True)
            codes, texts = same[codes], distinct.tolist()
        left, right = (np.bincount(codes[:, side], minlength=len(texts)) for side in (0, 1))
        equal = codes[:, 0] == codes[:, 1]
        if "" in texts:
            empty = texts.index("")
            left[empty] = right[empty] = 0
            equal &= codes[:, 0] != empty
        i, j, shared, loops = (int(np.count_nonzero(x)) for x in (left, right, left * right, equal))
        return cls(i, j, shared, loops, float(left @ right) / len(codes))

    @property
    def share(self) -> float:
        """The share of all the different cells that are in both columns."""
        return self.shared / max(1, self.left + self.right - self.shared)

    @property
    def loopy(self) -> bool:
        """Whether equal cells meet about as often as by chance, or more."""
        return self.loops > self.chance / 3


def every_pair(a: Column, b: Column) -> bool:
    """Whether the rows list nearly every pair of people, or every pair within each class."""
    codes, texts = a.body.cells([a.j, b.j])
    n = len(texts)
    # A pair may come again in a few waves, but answers on two scales meet over and over.
    if not 4 <= n <= min(20_000, len(codes) / 1.5) or len(codes) > 6 * n * n:
        return False
    listed = sparse.coo_array((np.ones(len(codes)), tuple(codes.T)), shape=(n, n)).tocsr()
    pairs = sparse.triu(listed + listed.T, k=1).nnz
    classes = connected_components(listed, directed=False)[1]
    # Two who were both absent have no row.
    sizes, absent = np.bincount(classes), np.bincount(classes, np.diff(listed.indptr) == 0)
    possible = (sizes @ (sizes - 1) - absent @ (absent - 1)) / 2
    return bool(pairs >= max(0.95 * possible, 1.5 * n) and 2 * absent.sum() < n)
