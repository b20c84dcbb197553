"""The file that a network came from, kept so that it can be read again with other options."""

from __future__ import annotations

import base64
import io
import os
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any
from weakref import WeakKeyDictionary

from solver.networks.network import Network
from solver.reading.archives import fetch
from solver.reading.job import Guess, Options, Preview
from solver.scenarios.document import open_either
from solver.scenarios.scenario import Scenario

# An option decides what the later ones mean, so changing it clears them.
_STAGES = (
    ("member",),
    ("sheet", "format", "encoding"),
    ("separator", "comments"),
    ("shape",),
    ("header",),
    ("columns", "person", "follows", "marks"),
    ("relation", "weight"),
)

_MOST_KEPT = 10_000_000  # Bytes. A larger file would not fit in a browser's storage, even packed.

ORIGINS: WeakKeyDictionary[Network, Origin] = WeakKeyDictionary()  # Of networks just as read.
EDITED: WeakKeyDictionary[Network, Origin | None] = WeakKeyDictionary()  # Of all others.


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
    """A file, its node table, the options chosen for it, and what was found in reading it."""

    file: File
    nodes: File | None = None
    options: Options = field(default_factory=Options)
    guesses: dict[str, Guess] = field(default_factory=dict)
    preview: Preview = field(default_factory=Preview)

    @property
    def corrected(self) -> bool:
        """Whether the user chose any option."""
        return self.options != Options()

    def with_options(self, chosen: Mapping[str, Any]) -> Origin:
        """A copy with these options chosen."""
        stages = (i for i, names in enumerate(_STAGES) if chosen.keys() & set(names))
        later = _STAGES[next(stages, len(_STAGES)) + 1 :]
        cleared: dict[str, Any] = {name: None for names in later for name in names}
        return replace(self, options=replace(self.options, **{**cleared, **chosen}))

    def read(self, whole: bool | None = True) -> Scenario:
        """The saved scenario, or a new one of the network, whose origin is then remembered."""
        nodes = None if self.nodes is None else self.nodes.open()
        found = open_either(self.file.open(), self.options, nodes)
        if isinstance(found, Scenario):
            return found
        ORIGINS[found.network] = replace(self, guesses=found.guesses, preview=found.preview)
        return Scenario(found.network, title=self.file.name, whole=whole)


def origin_of(network: Network) -> Origin | None:
    """The file that `network` was read from, though it may have been edited since."""
    return ORIGINS.get(network) or EDITED.get(network)


def origin_document(network: Network, served: Network) -> dict[str, Any] | None:
    """The origin of `network` as JSON, if it is small. The files of `served` stay on the server."""
    if (origin := origin_of(network)) is None:
        return None
    known = origin_of(served)
    document: dict[str, Any] = {"options": asdict(origin.options), "edited": network not in ORIGINS}
    for part in ("file", "nodes"):
        if (file := getattr(origin, part)) is not None:
            same = known is not None and file is getattr(known, part)
            if not same and len(file.data) > _MOST_KEPT:
                return None
            document[part] = "served" if same else [file.name, base64.b64encode(file.data).decode()]
    return document


def restore_origin(network: Network, served: Network, document: dict[str, Any]) -> None:
    """Remember for `network` the origin that `origin_document` wrote down."""

    def file(part: str) -> Any:
        if (kept := document.get(part)) == "served":
            return getattr(origin_of(served), part)
        return kept and File(str(kept[0]), base64.b64decode(kept[1]))

    origin = Origin(file("file"), file("nodes"), Options(**document["options"]))
    (EDITED if document["edited"] else ORIGINS)[network] = origin


def open_path(path: str | os.PathLike[str]) -> Scenario:
    """The scenario of a file named in code, never by a visitor. It has the library's defaults."""
    return Origin(File(*fetch(path))).read(whole=None)


def without_flags(text: str) -> str:
    """A message without the command's flags, for which the panel has controls.

    >>> without_flags("Drop such edges (--drop-nonpositive).")
    'Drop such edges.'
    """
    return re.sub(r" \(--[a-z-]+(?: [a-z]+)?\)", "", text)
