"""Rows of text cells, held as offsets into one buffer.

No Python object is made for a cell, only for each different text. That keeps ids exactly as typed
and every row's line number, at about the speed of a parser that makes numbers of them.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.reading.names import has_odd_space, spelling
from solver.support.arrays import Floats, Ints, Mask

PADDING = b"\0" * 72  # After the last cell, so that eight words can be read from any start.
_LOW_BYTES = np.array([(1 << 8 * n) - 1 for n in range(9)], dtype="<u8")
_BLANKS = " \t\n\x0b\x0c\xa0\u2007\u200b\u200e\u200f\u2060\u202f\u3000"
_UNTIDY = re.compile(rb"[^\0!#-~]")
_MIX, _UNMIX = np.uint64(0x9E3779B97F4A7C15), np.uint64(pow(0x9E3779B97F4A7C15, -1, 1 << 64))
_KEPT_ROWS = 2_000_000
_BLOCK = 1 << 14  # Cells at a time, so that the work stays in the processor's cache.

Words = NDArray[np.uint64]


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
    _coded: dict[tuple[int, ...], tuple[Ints, list[str]]] = field(default_factory=dict, init=False)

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
        ends, widths = np.cumsum(sizes + 1) - 1, np.array(counts, dtype=np.int64)
        firsts = np.cumsum(widths) - widths
        data = b"\n".join(cells) + PADDING
        return cls(data, ends - sizes, ends, firsts, widths, np.array(lines, dtype=np.int64))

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

    def row(self, i: int | np.integer) -> list[str]:
        """The cells of one row, without the empty ones at its end."""
        span = slice(self.firsts[i], self.firsts[i] + self.widths[i])
        cells = self._tidy(self._raw(self.starts[span], self.ends[span]))
        while cells and not cells[-1]:
            cells.pop()
        return cells

    def head(self, count: int) -> list[list[str]]:
        """The first `count` rows."""
        return [self.row(i) for i in range(min(count, len(self)))]

    def cells(self, columns: Sequence[int]) -> tuple[Ints, list[str]]:
        """Codes, one row a row and one column a column, and the text that each code stands for.

        Texts are trimmed and come in order of first appearance. A missing cell is empty. The last
        few answers are kept, so a caller must not change them.
        """
        if (wanted := tuple(columns)) not in self._coded:
            if len(self) * len(self._coded) > _KEPT_ROWS:
                self._coded.clear()
            self._coded[wanted] = self._code(wanted)
        return self._coded[wanted]

    def rest(self, start: int) -> tuple[Ints, list[str], Ints]:
        """Every cell from column `start` on: its code, the text of each code, and its row."""
        counts = np.maximum(self.widths - start, 0)
        rows = np.repeat(np.arange(len(self)), counts)
        places = np.arange(len(rows)) + (self.firsts + start + counts - np.cumsum(counts))[rows]
        single = replace(self, firsts=places, widths=np.ones_like(rows), lines=self.lines[rows])
        codes, texts = single.cells([0])
        return codes[:, 0], texts, rows

    def holds(self, text: str, below: int) -> bool:
        """Whether `text` stands anywhere after row `below`, as a cell or as words in one."""
        if below + 1 >= len(self):
            return False
        word = re.escape(text[:200].encode("utf-8", "replace"))
        whole = re.compile(rb'%b(?![^\s,;|/"\0])(?<![^\s,;|/"]%b)' % (word, word))
        return bool(whole.search(self.data, self.starts[self.firsts[below + 1]]))

    def numbers(self, j: int) -> Floats | None:
        """A column that was numbers before it was text, as only a pandas table has."""
        return None

    def _code(self, columns: Sequence[int]) -> tuple[Ints, list[str]]:
        words = self._words(columns)
        if len(words) == 1:
            words[0] *= _MIX  # Spreads the bits for hashing, and is undone below.
            codes, distinct = _factorize(words[0])
            spelt = (distinct * _UNMIX).astype("<u8").view("S8").tolist()
            joined = b"\0".join(spelt)
            raw = joined.decode().split("\0") if spelt else []
            clean = not _UNTIDY.search(joined)
        else:
            starts, ends = self._spans(columns)
            codes, examples = self._group(words, starts, ends)
            raw, clean = self._raw(starts[examples], ends[examples]), False
        codes, texts = (codes, raw) if clean else one_spelling(codes, self._tidy(raw))
        return codes.reshape(len(self), len(columns)), texts

    def column(self, j: int) -> list[str]:
        """The text of one column."""
        codes, texts = self.cells([j])
        return [texts[code] for code in codes[:, 0].tolist()]

    def floats(self, j: int) -> Floats | None:
        """A column of plain decimal numbers, quickly; None if any cell is something else."""
        values = np.empty(len(self))
        for first in range(0, len(self), _BLOCK):
            words = np.stack(self[first : first + _BLOCK]._words([j]), axis=1)
            if words.shape[1] > 4 or (block := _decimals(words)) is None:
                return None
            values[first : first + _BLOCK] = block
        return values

    def _spans(self, columns: Sequence[int]) -> tuple[Ints, Ints]:
        grid = np.empty((len(self), len(columns)), dtype=np.intp)
        np.add(np.asarray(columns, dtype=np.intp)[:, None], self.firsts, out=grid.T, order="C")
        at = grid.ravel()
        starts, ends = self.starts.take(at, mode="clip"), self.ends.take(at, mode="clip")
        if len(self) and self.widths.min() <= max(columns, default=0):
            ends = np.where((np.asarray(columns) < self.widths[:, None]).ravel(), ends, starts)
        return starts, ends

    def _raw(self, starts: Ints, ends: Ints) -> list[str]:
        spans = zip(starts.tolist(), ends.tolist(), strict=True)
        return [self.data[start:end].decode() for start, end in spans]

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

    def _words(self, columns: Sequence[int]) -> list[Words]:
        """Each cell's first 64 bytes, eight at a time, padded with zeros."""
        window: Any = np.ndarray(len(self.data) - 7, "<u8", self.data, strides=(1,))
        count, step = len(columns), max(1, _BLOCK // max(1, len(columns)))
        words: list[Words] = [np.zeros(len(self) * count, "<u8")]
        for first in range(0, len(self), step):
            starts, ends = self[first : first + step]._spans(columns)
            sizes = ends - starts
            for place, offset in enumerate(range(0, min(64, sizes.max(initial=0)), 8)):
                if place == len(words):
                    words.append(np.zeros(len(self) * count, "<u8"))
                np.bitwise_and(
                    window[offset:][starts],
                    _LOW_BYTES.take(sizes - offset, mode="clip"),
                    out=words[place][first * count : (first + step) * count],
                )
        return words

    def _group(self, words: list[Words], starts: Ints, ends: Ints) -> tuple[Ints, Ints]:
        """A code for each cell, equal for equal bytes, and the position of one cell a code."""
        digest = words[0]
        for word in words[1:]:
            digest = (digest ^ (digest >> np.uint64(29))) * _MIX + word
        codes, _ = _factorize(digest)
        examples = _examples(codes)
        # Cells that the digest cannot tell apart are compared in full.
        doubtful = ends - starts > 64
        for word in words[1:]:  # With these and the digest equal, the first word is equal too.
            doubtful |= word[examples][codes] != word
        if not doubtful.any():
            return codes, examples
        at = np.flatnonzero(np.isin(codes, codes[doubtful]))
        seen: dict[bytes, int] = {}
        spans = zip(starts[at].tolist(), ends[at].tolist(), strict=True)
        codes[at] = [-1 - seen.setdefault(self.data[a:b], len(seen)) for a, b in spans]
        codes, _ = _factorize(codes)
        return codes, _examples(codes)


def unwidened(value: Any) -> Any:
    """A whole number as an int, where a spreadsheet or pandas keeps it as a float."""
    exact = isinstance(value, float) and value.is_integer() and abs(value) < 2**53
    return int(value) if exact else value


def one_spelling(codes: Ints, texts: list[str]) -> tuple[Ints, list[str]]:
    """One code for texts that look the same. The first is kept, or one with plain spaces."""
    joined = "\0".join(texts)
    keys = texts if joined.isascii() and "  " not in joined else list(map(spelling, texts))
    if len(set(keys)) == len(keys):
        return codes, texts
    spellings: dict[str, str] = {}
    for key, text in zip(keys, texts, strict=True):
        if has_odd_space(spellings.setdefault(key, text)):
            spellings[key] = text
    places = {key: i for i, key in enumerate(spellings)}
    return np.array([places[key] for key in keys])[codes], list(spellings.values())


def _decimals(words: Words) -> Floats | None:
    """The numbers spelt by the rows of `words`, to the last bit or the one before it."""
    whole = np.zeros(len(words), np.uint64)
    digits, places, points = np.zeros((3, len(words)), np.uint8)
    other = np.zeros(len(words), bool)
    for chars in np.ascontiguousarray(words.view(np.uint8).T):
        if not chars.any():
            break
        digit, point = chars - np.uint8(48) < 10, chars == 46
        whole *= digit * np.uint8(9) + np.uint8(1)
        whole += (chars - np.uint8(48)) * digit
        digits += digit
        places += digit & (points > 0)
        points += point
        other |= ~(digit | point) & (chars != 0)
    wide: type[np.floating] = np.longdouble if digits.max() > 15 else np.float64
    values = (whole.astype(wide) / (wide(10) ** np.arange(33)).take(places)).astype(float)
    other |= (points > 1) | (digits == 0) | (digits > 19)
    rest = words[other]  # Signs and exponents take the slower way.
    if rest.tobytes().translate(None, b"0123456789.eE+- \0"):
        return None
    try:
        with np.errstate(over="ignore"):
            values[other] = rest.view(f"S{8 * words.shape[1]}")[:, 0].astype(float)
    except ValueError:
        return None
    return values


def _factorize(keys: NDArray[Any]) -> tuple[Ints, NDArray[Any]]:
    """Codes for integer `keys` in order of first appearance, and the key of each code.

    >>> [part.tolist() for part in _factorize(np.array([7, 3, 7]))]
    [[0, 1, 0], [7, 3]]
    """
    if len(keys) < 50_000:  # Sorting so few takes less time than importing pandas.
        distinct, first, codes = np.unique(keys, return_index=True, return_inverse=True)
        order = np.argsort(first)
        return np.argsort(order)[codes], distinct[order]
    import pandas as pd

    return pd.factorize(keys, size_hint=len(keys) // 8)


def _examples(codes: Ints) -> Ints:
    """One position of each code."""
    examples = np.empty(codes.max() + 1, dtype=np.int32)
    examples[codes] = np.arange(len(codes), dtype=np.int32)
    return examples
