"""The file that a network came from, kept so that it can be read again with other options."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any
from weakref import WeakKeyDictionary

from solver.networks.network import Network
from solver.reading.archives import fetch
from solver.reading.job import Guess, Options
from solver.reading.names import likely_pairs
from solver.scenarios.document import open_either
from solver.scenarios.scenario import Scenario

# An option decides what the later ones mean, so changing it clears them.
_STAGES = (
    ("member",),
    ("sheet", "format", "encoding"),
    ("separator", "comments"),
    ("shape",),
    ("header",),
    ("columns",),
    ("relation",),
    ("weight",),
)

ORIGINS: WeakKeyDictionary[Network, Origin] = WeakKeyDictionary()


@dataclass(frozen=True)
class File:
    """A file in memory. Its name is only ever shown, never opened."""

    name: str
    data: bytes = field(repr=False)

    def open(self) -> io.BytesIO:
        stream = io.BytesIO(self.data)
        stream.name = self.name
        return stream


@dataclass(frozen=True, eq=False)
class Origin:
    """A file, its node table, the options chosen for it, and the guesses made in reading it.

    `rows` are the first of a table, and `pairs` the names that may be one person's.
    """

    file: File
    nodes: File | None = None
    options: Options = field(default_factory=Options)
    guesses: dict[str, Guess] = field(default_factory=dict)
    rows: Sequence[Sequence[str]] = ()
    pairs: Sequence[tuple[str, str]] = ()

    @property
    def corrected(self) -> bool:
        """Whether the user chose any option."""
        return self.options != Options()

    def with_options(self, chosen: Mapping[str, Any]) -> Origin:
        """A copy with these options chosen."""
        stages = (i for i, names in enumerate(_STAGES) if chosen.keys() & set(names))
        later = _STAGES[next(stages, len(_STAGES)) + 1 :]
        cleared: dict[str, Any] = {name: None for names in later for name in names}
        if cleared:  # The names may be others.
            cleared["merge"] = None
        if "columns" in chosen and (shape := self.guesses.get("shape")) and shape.value == "survey":
            cleared["shape"] = "survey"  # Columns alone would ask for an edge table.
        return replace(self, options=replace(self.options, **{**cleared, **chosen}))

    def read(self, whole: bool | None = True) -> Scenario:
        """The saved scenario, or a new one of the network, whose origin is then remembered."""
        nodes = None if self.nodes is None else self.nodes.open()
        found = open_either(self.file.open(), self.options, nodes)
        if isinstance(found, Scenario):
            return found
        pairs = likely_pairs(found.network)
        ORIGINS[found.network] = replace(self, guesses=found.guesses, rows=found.rows, pairs=pairs)
        return Scenario(found.network, title=self.file.name, whole=whole)


def open_path(path: str | os.PathLike[str]) -> Scenario:
    """The scenario of a file named in code, never by a visitor. It has the library's defaults."""
    return Origin(File(*fetch(path))).read(whole=None)


def without_flags(text: str) -> str:
    """A message without the command's flags, for which the panel has controls.

    >>> without_flags("Drop such edges (--drop-nonpositive).")
    'Drop such edges.'
    """
    return re.sub(r" \(--[a-z-]+(?: [a-z]+)?\)", "", text)
