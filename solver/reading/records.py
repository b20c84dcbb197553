"""Collecting the nodes and edges of a structured file, one record at a time."""

import math
from array import array
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from solver.networks.network import counted
from solver.reading import limits
from solver.reading.codes import Nobody
from solver.reading.headings import choose_weight, not_a_weight, plain
from solver.reading.job import Choice, Job, listed, quoted
from solver.reading.kinds import of_kinds
from solver.reading.listing import Listing
from solver.reading.numerals import as_float, is_count
from solver.reading.tables.cells import unwidened
from solver.support.arrays import Floats, Ints, Mask
from solver.support.progress import report

# Keys for what a format itself says of a node, apart from attributes that may have the same names.
# No attribute can have these, since a file with a zero byte is refused.
ID, LABEL, X, Y = "\0id", "\0label", "\0x", "\0y"

_UNSTATED, _DIRECTED, _UNDIRECTED, _ENTRY = range(4)
_KINDS = {None: _UNSTATED, True: _DIRECTED, False: _UNDIRECTED}


@dataclass
class _Column:
    """The values given for one attribute, and the node or edge that has each."""

    rows: "array[int]" = field(default_factory=lambda: array("i"))
    values: list[Any] = field(default_factory=list)


class Records:
    """Nodes and edges with their attributes. An edge may come before its nodes.

    `defaults` holds the values of nodes and of edges that give none of their own. `titles` holds
    the names of the relations that a file refers to by number.
    """

    def __init__(self, job: Job) -> None:
        self.defaults: dict[str, dict[str, Any]] = {"node": {}, "edge": {}}
        self.titles: dict[str, str] = {}
        self._job = job
        self._codes: dict[str, int] = {}
        self._declared: dict[int, None] = {}
        self._node_columns: dict[str, _Column] = defaultdict(_Column)
        self._edge_columns: dict[str, _Column] = defaultdict(_Column)
        self._edge_values = 0
        self._relations: dict[str, int] = {}
        self._ends, self._lines, self._relation = array("i"), array("i"), array("i")
        self._kinds = bytearray()

    def __len__(self) -> int:
        return len(self._codes)

    def __contains__(self, name: str) -> bool:
        return name in self._codes

    def node(self, name: Any, attributes: Mapping[str, Any], line: int) -> None:
        """Declare a node. `label`, `x` and `y` among its attributes have their usual meaning."""
        code = self._code(name, "the node has no id", line)
        if code in self._declared:
            raise self._job.fault(f"two nodes have the id {quoted(name)}. Rename one.", line)
        self._declared[code] = None
        if attributes:
            self.describe(str(name), attributes, line)
        if not len(self._declared) % 5000:
            self._check_values(line)
            report("Reading the nodes")

    def nodes(self, names: Sequence[str], line: int) -> None:
        """Declare the first nodes, whose names all differ, at once."""
        limits.check_nodes(self._job, len(names), line)
        self._codes = {name: code for code, name in enumerate(names)}
        self._declared = dict.fromkeys(self._codes.values())

    def mention(self, name: str, line: int) -> None:
        """Count in a node as an edge would, though it has none."""
        self._code(name, "the node has no id", line)

    def describe(self, name: str, attributes: Mapping[str, Any], line: int) -> None:
        """Add attributes to a node."""
        known = len(self._node_columns)
        _store(self._node_columns, self._codes[name], attributes)
        if len(self._node_columns) > known:
            self._check_values(line)

    def edge(
        self,
        source: Any,
        target: Any,
        attributes: Mapping[str, Any],
        line: int,
        directed: bool | None = None,
        relation: str = "",
    ) -> None:
        """Add an edge. `directed` is what the file says of this edge alone."""
        self._ends.append(self._code(source, "the edge has no source", line))
        self._ends.append(self._code(target, "the edge has no target", line))
        _store(self._edge_columns, len(self._lines), attributes)
        self._edge_values += len(attributes)
        self._lines.append(line)
        self._kinds.append(_KINDS[directed])
        self._relation.append(self._relations.setdefault(relation, len(self._relations)))
        if not len(self._lines) % 5000 or len(self._edge_columns) > limits.MAX_ATTRIBUTES:
            self._check_edges(line)
            report("Reading the edges")

    def entries(
        self,
        rows: Ints,
        columns: Ints,
        weights: list[str],
        lines: Ints,
        *,
        mutual: bool = False,
        relation: str = "",
    ) -> None:
        """Add the entries of a matrix. `rows` and `columns` are places among the `nodes`."""
        first, count = len(self._lines), len(weights)
        if not count:
            return
        limits.check_records(self._job, first + count, int(lines[-1]))
        column = self._edge_columns["weight"]
        code = self._relations.setdefault(relation, len(self._relations))
        for kept, added in (
            (self._ends, np.stack([rows, columns], axis=1, dtype=np.intc)),
            (self._lines, lines),
            (self._relation, np.full(count, code, np.intc)),
            (column.rows, np.arange(first, first + count, dtype=np.intc)),
        ):
            kept.frombytes(added.astype(np.intc, copy=False).tobytes())
        column.values += weights
        self._kinds += bytes([_UNDIRECTED if mutual else _ENTRY]) * count

    def listing(
        self, directed: bool | None, *, numbered: bool = False, relation: str | int | None = None
    ) -> Listing:
        """Everything collected. `directed` is what the file says of edges in general.

        In a `numbered` format ids are only positions, so labels that are numbers replace them.
        Of several relations, `relation` is read unless the user names one; if None, we ask.
        """
        self._check_values()
        self._check_edges()
        ids = list(self._codes)
        strays = [code for code in range(len(ids)) if code not in self._declared]
        if strays and self._declared:
            self._job.notes.append(
                f"Added {counted(len(strays), 'node')} that only edges mention: "
                f"{listed([ids[code] for code in strays])}."
            )
        order = [*self._declared, *strays]
        places = np.argsort(order).astype(np.intc)
        if any(self._relations):
            keep = self._chosen(relation)
        else:
            given = {name: (c.rows, c.values) for name, c in self._edge_columns.items()}
            keep = of_kinds(self._job, len(self._lines), given, self.defaults["edge"])
        ends = places[np.asarray(self._ends)].reshape(-1, 2)[keep]
        lines = np.asarray(self._lines)[keep]
        nodes = [ids[code] for code in order]
        listing = Listing(nodes, ends[:, 0], ends[:, 1], self._weights(keep), lines)
        _direct(listing, np.asarray(self._kinds)[keep], directed)
        _describe(listing, self._filled(places))
        labels = listing.labels or ()
        if numbered and len(set(labels)) == len(nodes) and all(map(is_count, labels)):
            listing.nodes, listing.labels = labels, None
            self._job.notes.append("The labels are numbers, so they serve as the ids.")
        return listing

    def _code(self, name: Any, complaint: str, line: int) -> int:
        if name is None or name == "":
            raise self._job.fault(f"{complaint}. Fill it in or delete the entry.", line)
        code = self._codes.setdefault(str(name), len(self._codes))
        if code >= limits.MAX_NODES:
            limits.check_nodes(self._job, code + 1, line)
        return code

    def _check_values(self, line: int | None = None) -> None:
        names = self._node_columns.keys() | self.defaults["node"].keys()
        limits.check_values(self._job, len(self._codes), len(names - {ID, LABEL, X, Y}), line)

    def _check_edges(self, line: int | None = None) -> None:
        limits.check_records(self._job, max(len(self._lines), self._edge_values), line)
        limits.check_values(self._job, 0, len(self._edge_columns), line)

    def _filled(self, places: Ints) -> dict[str, tuple[Any, ...]]:
        """Each attribute's value for every node. The node of code `c` stands at `places[c]`."""
        filled, defaults = {}, self.defaults["node"]
        for name in dict.fromkeys([*defaults, *self._node_columns]):
            column, default = self._node_columns[name], defaults.get(name)
            values = [default] * len(places)
            for place, value in zip(places[column.rows].tolist(), column.values, strict=True):
                values[place] = None if isinstance(value, float) and math.isnan(value) else value
            filled[name] = tuple(values)
        return filled

    def _chosen(self, usual: str | int | None) -> Mask:
        """Which edges belong to the relation to read."""
        job, keys = self._job, list(self._relations)
        given = usual if job.options.relation is None else job.options.relation
        everything = np.ones(len(self._lines), dtype=bool)
        if len(keys) == 1 and job.options.relation is None:
            return everything
        names = [self.titles.get(key) or key or "unnamed" for key in keys]
        choices = [*dict.fromkeys([*names, "all"])]
        job.offer("relation", None, choices)
        if given is None:
            ways = [Choice(f"Only {quoted(name)}", {"relation": name}) for name in names[:12]]
            raise job.ask(
                f"the file has {len(names):,} relations: {listed(names, 12)}.",
                [*ways, Choice("All, added up", {"relation": "all"})],
            )
        if given == "all" and "all" not in names:
            job.offer("relation", "all", choices)
            job.notes.append(f"Added up the relations {listed(names)}, as asked.")
            return everything
        by_number = str(given) in keys and str(given) not in names
        if (
            all(map(is_count, [*keys, str(job.options.relation)]))
            and str(given) not in keys + names
        ):
            raise job.fault(f"relation {given} has no edges. Choose from {listed(names, 12)}.")
        name = names[keys.index(str(given)) if by_number else job.pick("relation", given, names)]
        job.offer("relation", name, choices)
        if others := [other for other in names if other != name]:
            job.notes.append(
                f"Read the relation {quoted(name)}, and not {listed(others)} (--relation)."
            )
        return np.array([other == name for other in names])[np.asarray(self._relation)]

    def _weights(self, keep: Mask) -> Floats | None:
        job, columns, defaults = self._job, self._edge_columns, self.defaults["edge"]
        used = [name for name, column in columns.items() if keep[column.rows].any()]
        names = list(dict.fromkeys([*defaults, *used]))

        def sample(j: int) -> list[Any]:
            return [defaults.get(names[j]), *dict.fromkeys(columns[names[j]].values)]

        ranks = next((j for j, x in enumerate(names) if plain(x) == "rank"), None)
        chosen, note = choose_weight(
            job,
            names,
            range(len(names)),
            sample,
            kind="attribute",
            ranks=ranks if job.options.ranks else None,
        )
        if not job.options.unweighted:
            job.notes.append(note)
        if chosen is None:
            return None
        # One file may spell it both `weight` and `Weight`. What is written later here wins.
        twins = [name for name in names if name.casefold() == names[chosen].casefold()]
        twins.sort(key=lambda name: name == names[chosen])
        given: Any = np.full(len(keep), None, dtype=object)
        for name in (name for name in twins if name in defaults):
            given[:] = defaults[name]
        for name in twins:
            given[columns[name].rows] = np.fromiter(columns[name].values, object)
        given = given[keep]
        floats = {value: as_float(value) for value in set(given)} | {None: 1.0}
        nobody = Nobody(job.options)
        floats |= {word: nobody.WORD for word in floats if isinstance(word, str) and word in nobody}
        weights = np.fromiter(map(floats.__getitem__, given), float, len(given))
        if (bad := ~np.isfinite(weights) & ~nobody.among(weights)).any():
            if job.options.drop_nonpositive or not job.options.unweighted:
                line = np.asarray(self._lines)[keep][bad.argmax()]
                raise job.fault(not_a_weight(given[bad.argmax()]), int(line))
            weights[bad] = 1
        if (absent := given.tolist().count(None)) and not job.options.unweighted:
            job.notes.append(f"Gave weight 1 to {counted(absent, 'edge')} without one.")
        return weights


def direction(job: Job, word: Any, known: Mapping[str, bool], line: int) -> bool | None:
    """Whether a format's `word` means directed; None if there is no word.

    The user is asked about a word that is not `known`.
    """
    text = "" if word is None else str(word).strip().lower()
    if text and text not in known and job.options.directed is None:
        job.offer("directed", None)
        ways = {"Every edge acts one way": True, "Every edge acts both ways": False}
        raise job.ask(
            f"{quoted(word)} is not a direction in this format.",
            [Choice(title, {"directed": value}) for title, value in ways.items()],
            line,
        )
    return known.get(text, job.options.directed) if text else None


def _store(columns: Mapping[str, _Column], row: int, values: Mapping[str, Any]) -> None:
    for name, value in values.items():
        if value is not None:
            column = columns[name]
            column.rows.append(row)
            column.values.append(value)


def _direct(listing: Listing, kinds: Ints, directed: bool | None) -> None:
    """Record what the file says of directions. Beside edges, a matrix's entries are arcs."""
    listing.matrix = bool((kinds == _ENTRY).all())
    if listing.matrix or (kinds == _UNSTATED).all():
        listing.directed = directed
        return
    mutual = kinds == _UNDIRECTED
    if mutual.any() if directed is None else not directed:
        mutual |= kinds == _UNSTATED
    listing.state_directions(mutual)


def _describe(listing: Listing, columns: dict[str, tuple[Any, ...]]) -> None:
    """Give `listing` its labels, positions and attributes. The format's own come first."""

    def own(*keys: str) -> dict[str, tuple[Any, ...]]:
        return {key[1:]: columns.pop(key) for key in keys if key in columns}

    if ids := own(ID):
        nodes = [new or old for new, old in zip(ids["id"], listing.nodes, strict=True)]
        if len(set(nodes)) == len(nodes):
            listing.nodes = nodes
    label = own(LABEL)
    if label and columns.get("label") == label["label"]:
        del columns["label"]
    listing.labels = take_labels(label or columns, listing.nodes)
    listing.positions = take_positions(own(X, Y) or columns)
    listing.attributes = columns


def _named(columns: Mapping[str, Any], wanted: str) -> str | None:
    spellings = (wanted, wanted.capitalize(), wanted.upper())
    return next((name for name in spellings if name in columns), None)


def take_labels(columns: dict[str, tuple[Any, ...]], nodes: Any) -> tuple[str, ...] | None:
    """Labels from the attribute `label`, which is removed, or else from `name`."""
    if key := _named(columns, "label"):
        given = columns.pop(key)
    elif key := _named(columns, "name"):
        given = columns[key]
    else:
        return None
    ids = tuple(map(str, nodes))
    labels = tuple(
        i if t in (None, "") else str(unwidened(t)) for i, t in zip(ids, given, strict=True)
    )
    return None if labels == ids else labels


def take_positions(columns: dict[str, tuple[Any, ...]]) -> Floats | None:
    """Positions from the attributes `x` and `y`, which are removed if they are numbers."""
    x, y = _named(columns, "x"), _named(columns, "y")
    if x is None or y is None:
        return None
    positions = np.array([[as_float(value) for value in columns[key]] for key in (x, y)]).T
    known = np.isfinite(positions).all(axis=1)
    if not known.any():
        return None
    positions[~known] = np.nan
    del columns[x], columns[y]
    return np.ascontiguousarray(positions)
