"""Rows of text cells, held as offsets into one buffer.

No Python object is made for a cell, only for each different text. That keeps ids exactly as typed
and every row's line number, at about the speed of a parser that makes numbers of them.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Floats, Ints, Mask

PADDING = b"\0" * 72  # After the last cell, so that eight words can be read from any start.
_LOW_BYTES = np.array([(1 << 8 * n) - 1 for n in range(9)], dtype="<u8")
_BLANKS = " \t\n\x0b\x0c\xa0\u2007\u200b\u200e\u200f\u2060\u202f\u3000"


@dataclass(frozen=True)
class Table:
    """Cell `j` of row `i` is `data[starts[c]:ends[c]]`, where c = `firsts[i] + j`.

    Row `i` has `widths[i]` cells and stands on line `lines[i]`. With `quoting`, a cell may still
    be wrapped in double quotes.
    """

    data: bytes
    starts: Ints
    ends: Ints
    firsts: Ints
    widths: Ints
    lines: Ints
    quoting: bool = False

    @classmethod
    def from_rows(cls, rows: Iterable[tuple[int, Sequence[str]]]) -> Table:
        """The table of (line, cells) pairs."""
        cells: list[bytes] = []
        lines, counts = [], []
        for line, row in rows:
            cells.extend(cell.encode("utf-8", "replace") for cell in row)
            lines.append(line)
            counts.append(len(row))
        sizes = np.array(list(map(len, cells)), dtype=np.int64)
        ends, widths = np.cumsum(sizes), np.array(counts, dtype=np.int64)
        firsts = np.cumsum(widths) - widths
        return cls(b"".join(cells) + PADDING, ends - sizes, ends, firsts, widths, np.array(lines))

    def __len__(self) -> int:
        return len(self.firsts)

    def __getitem__(self, rows: slice | Ints | Mask) -> Table:
        return replace(
            self, firsts=self.firsts[rows], widths=self.widths[rows], lines=self.lines[rows]
        )

    @cached_property
    def width(self) -> int:
        """The number of cells in the longest row."""
        return int(self.widths.max(initial=0))

    def row(self, i: int) -> list[str]:
        """The cells of one row, without the empty ones at its end."""
        span = slice(self.firsts[i], self.firsts[i] + self.widths[i])
        cells = self._texts(self.starts[span], self.ends[span])
        while cells and not cells[-1]:
            cells.pop()
        return cells

    def head(self, count: int) -> list[list[str]]:
        """The first `count` rows."""
        return [self.row(i) for i in range(min(count, len(self)))]

    def cells(self, columns: Sequence[int]) -> tuple[Ints, list[str]]:
        """Codes, one row a row and one column a column, and the text that each code stands for.

        Texts are trimmed and come in order of first appearance. A missing cell is empty.
        """
        starts, ends = self._spans(columns)
        codes, examples = self._group(starts, ends)
        raw = self._raw(starts[examples], ends[examples])
        texts = self._tidy(raw)
        if texts != raw and len(set(texts)) < len(texts):
            merged: dict[str, int] = {}
            codes = np.array([merged.setdefault(text, len(merged)) for text in texts])[codes]
            texts = list(merged)
        return codes.reshape(len(self), len(columns)), texts

    def column(self, j: int) -> list[str]:
        """The text of one column."""
        codes, texts = self.cells([j])
        return [texts[code] for code in codes[:, 0].tolist()]

    def floats(self, j: int) -> Floats | None:
        """A column of plain decimal numbers, quickly; None if any cell is something else."""
        starts, ends = self._spans([j])
        if not 0 < (ends - starts).max(initial=0) <= 32:
            return None
        words = np.stack(self._words(starts, ends), axis=1)
        if words.tobytes().translate(None, b"0123456789.eE+- \0"):
            return None
        try:
            with np.errstate(over="ignore"):
                return words.view(f"S{8 * words.shape[1]}")[:, 0].astype(float)
        except ValueError:
            return None

    def _spans(self, columns: Sequence[int]) -> tuple[Ints, Ints]:
        at = np.empty((len(self), len(columns)), dtype=np.intp)
        for place, j in enumerate(columns):
            np.add(self.firsts, j, out=at[:, place])
        starts, ends = self.starts.take(at, mode="clip"), self.ends.take(at, mode="clip")
        if len(self) and self.widths.min() <= max(columns, default=0):
            ends = np.where(np.asarray(columns) < self.widths[:, None], ends, starts)
        return starts.ravel(), ends.ravel()

    def _raw(self, starts: Ints, ends: Ints) -> list[str]:
        sizes = ends - starts + 1
        stops = np.cumsum(sizes)
        if not len(stops) or stops[-1] > 32 * len(stops):
            spans = zip(starts.tolist(), ends.tolist(), strict=True)
            return [self.data[start:end].decode() for start, end in spans]
        at = np.repeat(starts - (stops - sizes), sizes) + np.arange(stops[-1])
        joined = np.frombuffer(self.data, np.uint8)[at]
        joined[stops - 1] = 0
        return joined[:-1].tobytes().decode().split("\0")

    def _tidy(self, raw: list[str]) -> list[str]:
        texts = [text.strip(_BLANKS) for text in raw]
        if not self.quoting:
            return texts
        return [
            text[1:-1].replace('""', '"').strip(_BLANKS)
            if len(text) > 1 and text[0] == '"' == text[-1]
            else text
            for text in texts
        ]

    def _texts(self, starts: Ints, ends: Ints) -> list[str]:
        return self._tidy(self._raw(starts, ends))

    def _words(self, starts: Ints, ends: Ints) -> list[NDArray[np.uint64]]:
        """Each cell's first 64 bytes, eight at a time, padded with zeros."""
        sizes = ends - starts
        window: Any = np.ndarray(len(self.data) - 7, "<u8", self.data, strides=(1,))
        words = []
        for offset in range(0, min(64, max(1, int(sizes.max(initial=0)))), 8):
            word = window[offset:][starts]
            word &= _LOW_BYTES.take(sizes - offset if offset else sizes, mode="clip")
            words.append(word)
        return words

    def _group(self, starts: Ints, ends: Ints) -> tuple[Ints, Ints]:
        """A code for each cell, equal for equal bytes, and the position of one cell a code."""
        words = self._words(starts, ends)
        digest = words[0]
        for word in words[1:]:
            digest = (digest ^ (digest >> np.uint64(29))) * np.uint64(0x9E3779B97F4A7C15) + word
        codes, examples = factorize(digest)
        if len(words) == 1:
            return codes, examples
        # Cells that the digest cannot tell apart are compared in full.
        doubtful = ends - starts > 64
        doubtful |= doubtful[examples][codes]
        for word in words[1:]:  # With these and the digest equal, the first word is equal too.
            doubtful |= word[examples][codes] != word
        if not doubtful.any():
            return codes, examples
        at = np.flatnonzero(np.isin(codes, codes[doubtful]))
        seen: dict[bytes, int] = {}
        spans = zip(starts[at].tolist(), ends[at].tolist(), strict=True)
        codes[at] = [-1 - seen.setdefault(self.data[a:b], len(seen)) for a, b in spans]
        return factorize(codes)


def factorize(keys: NDArray[Any]) -> tuple[Ints, Ints]:
    """Codes for integer `keys` in order of first appearance, and a position of each code.

    >>> [part.tolist() for part in factorize(np.array([7, 3, 7]))]
    [[0, 1, 0], [0, 1]]
    """
    if len(keys) < 200_000:  # Sorting so few takes less time than importing pandas.
        _, first, codes = np.unique(keys, return_index=True, return_inverse=True)
        order = np.argsort(first)
        return np.argsort(order)[codes], first[order]
    import pandas as pd

    codes, distinct = pd.factorize(keys, size_hint=1 << 16)
    examples = np.empty(len(distinct), dtype=np.int32)
    examples[codes] = np.arange(len(keys), dtype=np.int32)
    return codes, examples
