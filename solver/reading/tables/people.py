"""The people of a table whose cells name them, one or several to a cell."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

import numpy as np

from solver.reading import limits
from solver.reading.job import Job
from solver.reading.names import has_odd_space, key, spelling, unfloated
from solver.reading.tables.vocabulary import is_nobody
from solver.support.arrays import Ints
from solver.support.progress import report

SEPARATORS = re.compile(r"[,;|\n、，；،/&+]")

_LIST = re.compile(r"(?:c\(|[\[{(])(.*)[\]})]", re.DOTALL)
_STRONG = re.compile(r"[;|\n\t、；]")
_COMMA = re.compile(r"[,，،]")
_AND = re.compile(r"[/&+]|(?:^| )(?:and|und|et|y|e|en|och|og|i|и) ")
_MENTION = re.compile(r"(?<![\w@])@(\w+)")
_NO_ANSWER = re.compile(r"0|-\d+|9{2,}")


class Roll:
    """Those who have a row of their own. They show where a cell parts into names."""

    def __init__(self, names: Iterable[str]) -> None:
        self._spelt = [name for name in dict.fromkeys(names) if name]
        self.keys = set(map(key, self._spelt))
        self._commas = sum("," in name for name in self.keys) > len(self.keys) / 2
        self._longer = {joint: any(joint in name for name in self.keys) for joint in (" ", ", ")}
        self._numbers = all(name.isdecimal() for name in self.keys)

    def __contains__(self, name: str) -> bool:
        return key(name) in self.keys

    def are_posts(self, cells: Sequence[str]) -> bool:
        """Whether `cells` name people as @ana does, though the rows have no such sign."""
        mentions = sum("@" in cell and bool(_MENTION.search(cell)) for cell in cells)
        return mentions > len(cells) / 10 and not any(name[0] == "@" for name in self.keys)

    def part(self, cells: Sequence[str]) -> list[list[str]]:
        """The names in each cell of a column. Spaces part names only where that is its habit.

        >>> Roll(["Lee, Ana", "Roy, Ben"]).part(["Lee, Ana, Roy, Ben", "Fox, Cy", "nobody"])
        [['Lee, Ana', 'Roy, Ben'], ['Fox, Cy'], []]
        """
        if self.are_posts(cells):
            spelt = {key(name): name for name in self._spelt}
            return [[spelt.get(key(x), x) for x in _MENTION.findall(cell)] for cell in cells]
        parted: list[list[str]] = []
        for first in range(0, len(cells), 5000):
            report("Reading the names")
            parted += map(self._names, cells[first : first + 5000])
        return self._at_spaces(parted)

    def _at_spaces(self, parted: list[list[str]]) -> list[list[str]]:
        """The names parted again at spaces, if in a fifth of the cells that gives known names."""
        unknown = {name for names in parted for name in names if " " in name and name not in self}
        spaced = {name: self._joined(name.split(), " ") for name in unknown}
        sure = {name for name, parts in spaced.items() if all(part in self for part in parts)}
        if len(sure) < max(1, sum(map(bool, parted)) / 5):
            return parted
        apart = sure if self._longer[" "] else unknown
        return [[x for n in names for x in (spaced[n] if n in apart else [n])] for names in parted]

    def _names(self, cell: str) -> list[str]:
        """The names in one cell, which may be a list as Python or R prints it."""
        if cell in self:
            return [cell]
        if wrapped := _LIST.fullmatch(cell):
            if quoted := re.findall("'([^']*)'|\"([^\"]*)\"", wrapped[1]):
                return [single or double for single, double in quoted if single or double]
            cell = wrapped[1]
        parts = [] if is_nobody(cell) else _pieces(_STRONG, cell)
        pieces = [piece for part in parts for piece in self._at_commas(part)]
        names = [name for piece in pieces for name in self._at_and(piece)]
        return [name for name in names if name in self or not self._is_nobody(name)]

    def _at_commas(self, text: str) -> list[str]:
        """`text` parted at each comma, or at every second where names are like "Lee, Ana"."""
        if not self._commas:
            return self._joined(_pieces(_COMMA, text), ", ")
        names = []
        for part in [text] if text in self else _pieces(_AND, text):
            pieces = _pieces(_COMMA, part)
            pairs = [", ".join(pieces[i : i + 2]) for i in range(0, len(pieces), 2)]
            names += [part] if len(pieces) < 3 else pairs
        return names

    def _at_and(self, text: str) -> list[str]:
        """`text` parted at "and", if that gives a known name."""
        names = [text] if text in self else _pieces(_AND, text.removesuffix("."))
        return names if any(name in self for name in names) else [text]

    def _is_nobody(self, name: str) -> bool:
        if self._numbers and _NO_ANSWER.fullmatch(code := unfloated(name)):
            return not code.startswith("9") or 2 * len(self.keys) < int(code[:9])
        return is_nobody(name) or (name == "0" and not self._numbers)

    def _joined(self, pieces: list[str], joint: str) -> list[str]:
        """`pieces`, with those that make a known name together joined again."""
        if not self._longer[joint]:
            return pieces
        names, i = [], 0
        while i < len(pieces):
            size = next((k for k in (4, 3, 2) if joint.join(pieces[i : i + k]) in self), 1)
            names.append(joint.join(pieces[i : i + size]))
            i += size
        return names


def _pieces(separator: re.Pattern[str], text: str) -> list[str]:
    return [piece for part in separator.split(text) if (piece := part.strip())]


class People:
    """Everyone who is named, in order. Spellings that look the same are one person."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._places: dict[str, int] = {}
        self.names: list[str] = []

    def places(self, names: Sequence[str]) -> Ints:
        """The position of each of `names`, or -1 for a blank. Those who are new are added."""
        found = {name: self._place(unfloated(name)) for name in dict.fromkeys(names) if name}
        limits.check_nodes(self._job, len(self.names))
        return np.array([found.get(name, -1) for name in names], dtype=np.intp)

    def _place(self, name: str) -> int:
        place = self._places.setdefault(spelling(name), len(self._places))
        if place == len(self.names):
            self.names.append(name)
        elif has_odd_space(self.names[place]):
            self.names[place] = name
        return place
