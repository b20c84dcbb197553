"""The file that a network came from, kept so that it can be read again with other options."""

from __future__ import annotations

import base64
import io
import os
import re
from collections.abc import Mapping, Sequence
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
    ("header",),
    ("columns", "person", "follows", "marks"),
    ("relation", "weight"),
)
# The layouts in which columns can have each role.
_LAYOUTS = {
    "follows": (None, "edges", "survey", "lists", "events", "groups"),
    "marks": (None, "matrix", "grid", "events", "groups"),
}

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
    """A file, its node tables, the options chosen for it, and what was found in reading it."""

    file: File
    nodes: tuple[File, ...] = ()
    options: Options = field(default_factory=Options)
    guesses: dict[str, Guess] = field(default_factory=dict)
    preview: Preview = field(default_factory=Preview)

    @classmethod
    def from_paths(cls, file: Any, nodes: Sequence[Any] | None, options: Options) -> Origin:
        """The origin of files that are named in code or a command, never by a visitor."""
        return cls(File(*fetch(file)), tuple(File(*fetch(table)) for table in nodes or ()), options)

    @property
    def remarks(self) -> list[str]:
        """A sentence on each guess that nothing could check."""
        return [guess.remark for guess in self.guesses.values() if guess.remark]

    @property
    def corrected(self) -> bool:
        """Whether the user chose any option."""
        return self.options != Options()

    @property
    def unchecked(self) -> bool:
        """Whether nobody has said which names are one person, as Open in the import step does."""
        return self.options.merge is None

    def with_options(self, chosen: Mapping[str, Any]) -> Origin:
        """A copy with these options chosen."""
        stages = (i for i, names in enumerate(_STAGES) if chosen.keys() & set(names))
        later = _STAGES[next(stages, len(_STAGES)) + 1 :]
        cleared: dict[str, Any] = {name: None for names in later for name in names}
        if "header" in cleared:  # It is another table.
            cleared |= dict.fromkeys(("shape", "within", "repeats", "ranks"))
        unfit = [role for role, shapes in _LAYOUTS.items() if chosen.get("shape") not in shapes]
        if any(getattr(self.options, role) for role in unfit):
            cleared |= dict.fromkeys((*_STAGES[-2], *_STAGES[-1]))
        return replace(self, options=replace(self.options, **{**cleared, **chosen}))

    def read(self, whole: bool | None = True) -> Scenario:
        """The saved scenario, or a new one of the network, whose origin is then remembered."""
        nodes: Any = [table.open() for table in self.nodes or ()] or None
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
    ours = () if known is None else (known.file, *known.nodes)
    files: list[Any] = []
    for file in (origin.file, *origin.nodes):
        place = next((i for i, served_file in enumerate(ours) if file is served_file), None)
        if place is None and len(file.data) > _MOST_KEPT:
            return None
        files.append([file.name, base64.b64encode(file.data).decode()] if place is None else place)
    options = asdict(origin.options)
    remarks = {name: guess.remark for name, guess in origin.guesses.items() if guess.remark}
    return {
        "options": options,
        "edited": network not in ORIGINS,
        "files": files,
        "remarks": remarks if origin.preview.plain else {},
    }


def restore_origin(network: Network, served: Network, document: dict[str, Any]) -> None:
    """Remember for `network` the origin that `origin_document` wrote down."""
    known = origin_of(served)
    ours = () if known is None else (known.file, *known.nodes)
    if not (kept := document.get("files")):
        return  # An earlier version wrote it. The network itself is whole without its file.
    file, *nodes = (
        ours[x] if isinstance(x, int) else File(str(x[0]), base64.b64decode(x[1])) for x in kept
    )
    guesses = {name: Guess(None, (), str(said)) for name, said in document["remarks"].items()}
    origin = Origin(file, tuple(nodes), Options(**document["options"]), guesses)
    (EDITED if document["edited"] else ORIGINS)[network] = origin


def open_path(path: str | os.PathLike[str]) -> Scenario:
    """The scenario of a file named in code, never by a visitor. It has the library's defaults."""
    return Origin.from_paths(path, None, Options()).read(whole=None)


def without_flags(text: str) -> str:
    """A message without the command's flags, for which the panel has controls.

    >>> without_flags("Drop such edges (--drop-nonpositive).")
    'Drop such edges.'
    """
    return re.sub(r" \(--[a-z-]+(?: [a-z]+)?\)", "", text)
