"""Edges as a file lists them, and the rules that make a network of them in every format."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from solver.networks.network import Network, Node, counted, self_weights_of
from solver.reading import limits
from solver.reading.codes import (
    Nobody,
    ask_about_codes,
    ask_about_ranks,
    could_be_ranks,
    weights_of_ranks,
)
from solver.reading.job import Job, listed, quoted
from solver.reading.names import lookalike_notes
from solver.reading.numerals import is_count
from solver.support.arrays import Floats, Ints, Mask
from solver.support.progress import report

_REVERSED = "Reversed the arrows: the target of each edge follows its source."
_LEAST_IN_ORDER = 5


@dataclass
class Listing:
    """Edge `i` goes from `nodes[sources[i]]` to `nodes[targets[i]]` and stands on `lines[i]`.

    `directed` is what the file says, if it does. `mutual` marks the edges that go both ways in a
    file that mixes the two kinds. `matrix` is true of the entries of an adjacency matrix.
    `nominations` is true where naming someone twice does not make the tie stronger. `settled` is
    true once the options `nobody`, `ranks` and `merge` have been obeyed.
    """

    nodes: Sequence[Node]
    sources: Ints
    targets: Ints
    weights: Floats | None = None
    lines: Ints | None = None
    directed: bool | None = None
    mutual: Mask | None = None
    matrix: bool = False
    nominations: bool = False
    settled: bool = False
    labels: tuple[str, ...] | None = None
    attributes: dict[str, tuple[Any, ...]] = field(default_factory=dict)
    positions: Floats | None = None

    def state_directions(self, mutual: Mask) -> None:
        """Record, for each edge, whether the file says that it goes both ways."""
        self.directed = not mutual.all()
        self.mutual = mutual if self.directed and mutual.any() else None

    def turn_y_down(self) -> None:
        """For a file whose y points up, as Gephi's does. Ours points down the screen."""
        if self.positions is not None:
            self.positions[:, 1] = 0.0 - self.positions[:, 1]  # A plain minus would give -0.0.

    def keep(self, wanted: Mask) -> None:
        """Leave out the edges that are not `wanted`. Everyone stays."""
        if not wanted.all():
            for name in ("sources", "targets", "weights", "lines", "mutual"):
                if (values := getattr(self, name)) is not None:
                    setattr(self, name, values[wanted])

    def keep_nodes(self, wanted: Mask) -> Ints:
        """Leave out the nodes that are not `wanted`, with their edges.

        Returns each node's new place, or -1. So that -1 stays -1, there is one more at the end.
        """
        places = np.append(np.where(wanted, np.cumsum(wanted) - 1, -1), -1)
        if wanted.all():
            return places
        stay = np.flatnonzero(wanted).tolist()
        self.keep(wanted[self.sources] & wanted[self.targets])
        self.sources, self.targets = places[self.sources], places[self.targets]
        self.nodes = [self.nodes[i] for i in stay]
        self.labels = self.labels and tuple(self.labels[i] for i in stay)
        self.attributes = {k: tuple(v[i] for i in stay) for k, v in self.attributes.items()}
        self.positions = None if self.positions is None else self.positions[stay]
        return places

    def smaller_id_first(self) -> bool:
        """Whether each pair is listed once with its ids in order, as undirected ties often are."""
        u, v, nodes = self.sources, self.targets, self.nodes
        # Fewer ties may be so by chance, and so may a tree that was numbered from its root.
        if len(u) < max(_LEAST_IN_ORDER, len(nodes)):
            return False

        def order(i: int) -> tuple[int, str]:
            name = str(nodes[i])
            return (int(name) if is_count(name) else -1), name

        # The first few ties nearly always tell, and spare a large file the sorting.
        if any(order(a) >= order(b) for a, b in zip(u[:50], v[:50], strict=True)):
            return False
        places = np.argsort(sorted(range(len(nodes)), key=order))
        once = len(np.unique(u.astype(np.int64) * len(nodes) + v)) == len(u)
        return once and bool((places[u] < places[v]).all())

    def any_both_ways(self) -> bool:
        """Whether two different nodes are listed in both orders."""
        u, v = self.sources.astype(np.int64), self.targets.astype(np.int64)
        n = len(self.nodes)
        return bool(np.isin((v * n + u)[u != v], u * n + v).any())

    def state_lists(self) -> None:
        """Record that these are each node's list, whose owners come first among `nodes`.

        Lists are nominations, unless each names only later nodes, as an undirected graph's do.
        """
        self.nominations = True
        self.directed = None if (self.sources <= self.targets).all() else True


class _Arcs:
    """The edges as listed, with repeats added up, and their mirror image."""

    def __init__(self, u: Ints, v: Ints, w: Floats, n: int) -> None:
        self.forward = sparse.csr_array((w, (u, v)), shape=(n, n))
        self._first = u[:50_000], v[:50_000]

    @cached_property
    def backward(self) -> sparse.csr_array:
        return self.forward.T.tocsr()

    @cached_property
    def both(self) -> sparse.csr_array:
        return self.forward + self.backward

    @property
    def symmetric(self) -> bool:
        return (
            np.array_equal(self.forward.indptr, self.backward.indptr)
            and np.array_equal(self.forward.indices, self.backward.indices)
            and np.allclose(self.forward.data, self.backward.data, rtol=1e-12, atol=0)
        )

    @property
    def any_pair_both_ways(self) -> bool:
        # A directed network nearly always shows such a pair among its first edges.
        u, v = self._first
        return bool(self.forward[v, u].any()) or self.both.nnz < 2 * self.forward.nnz


def numbered(job: Job, count: int, line: int | None = None) -> list[str]:
    """The ids "1" to `count`."""
    limits.check_nodes(job, count, line)
    return [str(i) for i in range(1, count + 1)]


def assemble(job: Job, listing: Listing) -> Network:
    """The whole network, with the job's notes."""
    report("Building the network")
    limits.check_nodes(job, len(listing.nodes))
    limits.check_values(job, len(listing.nodes), len(listing.attributes))
    limits.check_edges(job, len(listing.sources))
    if not listing.settled:
        _obey(job, listing)
    ask_about_codes(job, listing)
    n = len(listing.nodes)
    u, v = listing.sources.astype(np.int32), listing.targets.astype(np.int32)
    w = np.ones(len(u)) if listing.weights is None else listing.weights
    mutual = listing.mutual
    keep = u != v
    loops = np.flatnonzero(~keep)
    own, dropped = self_weights_of(n, u[loops], w[loops])
    dropped += _drop_nonpositive(job, listing, keep, w)
    if not keep.all():
        u, v, w = u[keep], v[keep], w[keep]
        mutual = None if mutual is None else mutual[keep]
    if not len(u):
        raise job.fault("there are no edges between different nodes. List at least one.")
    if job.options.unweighted:
        w = np.ones(len(u))
    if job.options.reverse:
        u, v = v, u
    with np.errstate(over="ignore"):
        if not np.isfinite(2 * w.sum() + own.sum()):
            raise job.fault("the weights are too large to add up. Scale them down.")
    arcs = _Arcs(u, v, w, n)
    directed = _direction(job, listing, arcs)
    adjacency, merged = arcs.forward, len(u) - arcs.forward.nnz
    if not directed and arcs.symmetric:
        adjacency, merged = arcs.forward.maximum(arcs.backward), merged // 2
        if not listing.matrix:
            job.notes.append("Each edge is listed both ways, and counts once.")
    elif not directed:
        adjacency, merged = arcs.both, len(u) - arcs.both.nnz // 2
    elif mutual is not None:
        ties = _Arcs(u[mutual], v[mutual], w[mutual], n)
        adjacency = adjacency if ties.symmetric else adjacency + ties.backward
        job.notes.append(
            f"Gave both directions to {counted(int(mutual.sum()), 'undirected edge')}."
        )
    adjacency.sum_duplicates()
    once = job.options.unweighted or (listing.nominations and listing.weights is None)
    if once:
        adjacency.data[:], own = 1, np.sign(own)
    if job.options.unweighted:
        job.notes.append("Every edge has weight 1, as asked.")
    if job.options.reverse and directed:
        job.notes.append(_REVERSED)
    if merged:
        how = "" if once else ", adding up the weights"
        dropped.append(f"Merged {counted(merged, 'repeated edge')}{how}.")
    network = Network(
        tuple(listing.nodes),
        adjacency,
        directed,
        listing.labels,
        listing.attributes,
        listing.positions,
        self_weights=own,
    )
    job.preview.lookalikes = lookalike_notes(network)
    return replace(network, notes=(*job.notes, *dropped, *job.preview.lookalikes))


def _obey(job: Job, listing: Listing) -> None:
    """Apply `nobody`, `ranks` and `merge` to a file that has no rows of people."""
    options, nobody = job.options, Nobody(job.options)
    for name in ("within", "repeats", "respondents_only"):
        moot = listing.matrix or job.has_node_tables  # Everyone has one row, or it is for those.
        if getattr(options, name) and (name == "within" or not moot):
            flag = name.replace("_", "-")
            raise job.fault(f"this is no table with a row for each person (--{flag}).")
    if nobody:
        if listing.weights is not None:
            listing.keep(~nobody.among(listing.weights))
        # A code that is a number is an id or a position too, and so here it takes only weights.
        listing.keep_nodes(~nobody.named(listing.nodes, numbers=False))
        if listing.labels:
            listing.keep_nodes(~nobody.named(listing.labels, numbers=False))
        job.notes.append(nobody.note)
    if options.ranks or could_be_ranks(listing):
        job.offer("ranks", bool(options.ranks))
    if options.ranks:
        if listing.weights is None:
            raise job.fault("the edges have no numbers that could be ranks (--ranks).")
        listing.weights = weights_of_ranks(job, listing.weights, listing.lines)
    elif listing.matrix:
        ask_about_ranks(job, listing, listing.sources, boxes=True)
    if options.merge:
        into = merge_nodes(job, listing)
        listing.keep_nodes(into == np.arange(len(into)))


def merge_nodes(job: Job, listing: Listing) -> Ints:
    """Give the ties of each name in the option `merge` to the one that replaces it.

    Returns the node that each has become. A tie between the two is then a loop.
    """
    places = {str(node): i for i, node in enumerate(listing.nodes)}
    into = np.arange(len(listing.nodes))
    attributes = {name: list(values) for name, values in listing.attributes.items()}
    for pair in job.options.merges:
        unknown = [name for name in map(str, pair) if name not in places]
        if unknown == [str(pair[0])] and job.has_node_tables:
            job.in_node_tables += unknown
            continue
        if unknown:
            raise job.fault(f"there is no node {listed(unknown)} to merge (--merge).")
        gone, kept = (into[places[str(name)]] for name in pair)
        into[into == gone] = kept
        for values in attributes.values():
            values[kept] = values[gone] if values[kept] is None else values[kept]
        job.notes.append(f"Merged {quoted(pair[0])} into {quoted(pair[1])}, as asked.")
    listing.sources, listing.targets = into[listing.sources], into[listing.targets]
    listing.attributes = {name: tuple(values) for name, values in attributes.items()}
    return into


def flipped(network: Network) -> Network:
    """`network` with every arrow turned round."""
    notes = tuple(note for note in network.notes if note != _REVERSED)
    notes = (*notes, _REVERSED) if notes == network.notes else notes
    return replace(network, adjacency=network.adjacency.T.tocsr(), notes=notes)


def _drop_nonpositive(job: Job, listing: Listing, keep: Mask, weights: Floats) -> list[str]:
    """Clear `keep`, which is false on self-loops, where a weight is too low. Returns notes."""
    notes = []
    if len(low := np.flatnonzero(keep & (weights <= 0))):
        edges = f"{counted(len(low), 'edge')} with a weight of zero or less"
        job.offer("drop_nonpositive", job.options.drop_nonpositive, (True, False))
        if job.options.drop_nonpositive:
            keep[low] = False
            notes.append(f"Dropped {edges}.")
        elif job.options.unweighted:
            notes.append(f"Kept {edges}, which can be dropped instead (--drop-nonpositive).")
        else:
            i = low[0]
            source, target = listing.nodes[listing.sources[i]], listing.nodes[listing.targets[i]]
            raise job.fault(
                f"the edge from {quoted(source)} to {quoted(target)} has weight {weights[i]:g}, "
                f"and weights must be above zero. Correct the {edges}, or drop such edges "
                "(--drop-nonpositive).",
                None if listing.lines is None else int(listing.lines[i]),
            )
    return notes


def _direction(job: Job, listing: Listing, arcs: _Arcs) -> bool:
    if job.options.directed is not None:
        directed, reason = bool(job.options.directed), "as asked"
    elif listing.directed and listing.nominations:
        directed, reason = True, "since nominations need not be mutual"
    elif listing.directed is not None:
        directed, reason = listing.directed, "as the file says"
    elif listing.matrix:
        if arcs.symmetric:
            directed, reason = False, "since the matrix is symmetric"
        elif sparse.triu(arcs.forward).nnz in (0, arcs.forward.nnz):
            directed, reason = False, "since only half of the matrix is filled in"
        else:
            directed, reason = True, "since the matrix is not symmetric"
    else:
        directed = arcs.any_pair_both_ways
        reason = f"since {'some pairs appear' if directed else 'no pair appears'} both ways"
    said = f"Read as {'directed' if directed else 'undirected'}, {reason}."
    stated = job.options.directed is not None or listing.directed is not None
    # Either way, a symmetric matrix gives the same ties, and a lopsided one can only be directed.
    guessed = not stated and not (listing.matrix and (directed or arcs.symmetric))
    job.offer("directed", directed, remark=said if guessed else "")
    job.notes.insert(0, said)
    return directed
