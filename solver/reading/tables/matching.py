"""Which column of a node table says who a row is about, and which node each of its cells is."""

from collections.abc import Callable, Collection, Iterable
from functools import cached_property
from itertools import pairwise
from typing import Any

from solver.networks.network import Network
from solver.networks.spelling import folded
from solver.reading.headings import plain
from solver.reading.job import Job, listed
from solver.reading.names import MOST_NODES, spelling, unfloated
from solver.support.spreadsheet import unguarded

KEYS = ("id", "nodeid", "node", "vertex", "name", "label")
_MOST_RESPELT = 10  # Columns in which other spellings are looked for. Ids come early.


class Finder:
    """Finds the nodes of `network`. `exact` has each by its id, and by a label of its own."""

    def __init__(self, job: Job, network: Network) -> None:
        self._job, self._typed = job, len(network) <= MOST_NODES
        self.exact = {name: found[0] for name, found in network.by_text.items() if len(found) == 1}
        self._merged: dict[str, int] = {}
        for gone, kept in reversed(job.options.merges):
            if (place := self._merged.get(str(kept), self.exact.get(str(kept)))) is not None:
                self._merged[str(gone)] = place

    def groups(self, names: Collection[Any]) -> list[Any]:
        """The columns that are called as those within which the network's ids count, if all are."""
        within = self._job.options.within
        wanted = [within] if isinstance(within, str | int) else within or ()
        called = {folded(str(name)): name for name in names}
        found = [called.get(folded(str(name))) for name in wanted]
        return [] if None in found else found

    def ids(self, columns: dict[Any, list[str]]) -> tuple[list[Any], list[str], dict[str, int]]:
        """The columns that only say who a row is about, each row's id, and the node of each id.

        They are headed so, or as in the network's own file, or else they match most nodes.
        """
        groups = self.groups(columns)
        others = [name for name in columns if name not in groups]
        ways = {(name,): columns[name] for name in others}
        ways |= {(*groups, name): _joined(columns, [*groups, name]) for name in others if groups}
        early = set(others[:_MOST_RESPELT])
        places = {way: self._places(ids, respelt=way[-1] in early) for way, ids in ways.items()}
        if 2 * max(map(len, places.values()), default=0) < len(next(iter(ways.values()), ())):
            for a, b in pairwise(others[:_MOST_RESPELT]):  # First name and surname, either first.
                for way in ((*groups, a, b), (*groups, b, a)):
                    ways[way] = _joined(columns, way)
                    places[way] = self._places(ways[way], respelt=True)
        counts = {way: len(set(found.values())) for way, found in places.items()}
        if not (best := max(counts.values(), default=0)):
            raise self._job.fault(
                "no column of the node table holds the network's ids, such as "
                f"{listed(list(self.exact)[-3:])}. Check that the two files belong together."
            )
        likely = [way for way in counts if 2 * counts[way] > best]
        headings = [*KEYS, *filter(None, map(plain, self._job.person))]
        called = [way for word in headings for way in likely if plain(str(way[-1])) == word]
        way = called[0] if called else max(counts, key=counts.__getitem__)
        seen = set(ways[way])
        self._job.in_node_tables[:] = [x for x in self._job.in_node_tables if x not in seen]
        return list(way), ways[way], places[way]

    def _places(self, cells: Iterable[str], *, respelt: bool) -> dict[str, int]:
        """The node of each of `cells` that has one."""
        found, rest = {}, []
        for cell in set(cells) - {""}:
            place = self.exact.get(cell, self._merged.get(cell))
            place = self.exact.get(unguarded(cell)) if place is None else place
            if place is None and respelt:
                place = self._unseen.get(_unseen(cell))
            if place is None:
                rest.append(cell)
            else:
                found[cell] = place
        # Beside a row for Zoë, one for Zoe is someone else's, unless people may have several.
        taken = set() if self._job.options.repeats else set(found.values())
        for cell in rest if respelt and self._typed else ():
            place = self._loosely.get(_loosely(cell))
            if place is not None and place not in taken:
                found[cell] = place
        return found

    @cached_property
    def _unseen(self) -> dict[str, int | None]:
        return self._by(_unseen)

    @cached_property
    def _loosely(self) -> dict[str, int | None]:
        return self._by(_loosely)

    def _by(self, key: Callable[[str], str]) -> dict[str, int | None]:
        """Each node under the `key` of its names, and None under one that several have."""
        found: dict[str, int | None] = {}
        for name, place in self.exact.items():
            if found.setdefault(spelt := key(name), place) != place:
                found[spelt] = None
        return found


def _unseen(name: str) -> str:
    """`name` without differences in spaces, or as 3.0 has from 3."""
    return unfloated(spelling(name))


def _loosely(name: str) -> str:
    """`name` as names are matched, with its first name first.

    >>> _loosely("Müller, Zoë") == _loosely("zoe muller")
    True
    """
    surname, _, first = name.partition(",")
    return folded(f"{first} {surname}")


def _joined(columns: dict[Any, list[str]], names: Iterable[Any]) -> list[str]:
    rows = zip(*(columns[name] for name in names), strict=True)
    return [" ".join(map(unfloated, row)).strip() if row[-1] else "" for row in rows]
