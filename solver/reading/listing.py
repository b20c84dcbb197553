"""Edges as a file lists them, and the rules that make a network of them in every format."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from solver.networks.network import Network, Node, counted, self_weights_of
from solver.reading import limits
from solver.reading.job import Job, listed, quoted
from solver.reading.names import lookalike_notes
from solver.support.arrays import Floats, Ints, Mask
from solver.support.progress import report

_REVERSED = "Reversed the arrows: the target of each edge follows its source."


@dataclass
class Listing:
    """Edge `i` goes from `nodes[sources[i]]` to `nodes[targets[i]]` and stands on `lines[i]`.

    `directed` is what the file says, if it does. `mutual` marks the edges that go both ways in a
    file that mixes the two kinds. `matrix` is true of the entries of an adjacency matrix.
    `nominations` is true where naming someone twice does not make the tie stronger.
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
    if job.options.merge:
        listing = _merged(job, listing)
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
    return replace(network, notes=(*job.notes, *dropped, *lookalike_notes(network)))


def _merged(job: Job, listing: Listing) -> Listing:
    """`listing` with each name in the option `merge` replaced. A tie between the two is a loop."""
    places = {str(node): i for i, node in enumerate(listing.nodes)}
    into = np.arange(len(listing.nodes))
    attributes = {name: list(values) for name, values in listing.attributes.items()}
    for pair in job.options.merges:
        if unknown := [name for name in pair if str(name) not in places]:
            raise job.fault(f"there is no node {listed(unknown)} to merge (--merge).")
        gone, kept = (into[places[str(name)]] for name in pair)
        into[into == gone] = kept
        for values in attributes.values():
            values[kept] = values[gone] if values[kept] is None else values[kept]
        job.notes.append(f"Merged {quoted(pair[0])} into {quoted(pair[1])}, as asked.")
    stay, into = np.unique(into, return_inverse=True)

    def pick(values: Sequence[Any]) -> tuple[Any, ...]:
        return tuple(values[i] for i in stay.tolist())

    return replace(
        listing,
        nodes=pick(listing.nodes),
        sources=into[listing.sources],
        targets=into[listing.targets],
        labels=listing.labels and pick(listing.labels),
        attributes={name: pick(values) for name, values in attributes.items()},
        positions=None if listing.positions is None else listing.positions[stay],
    )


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
    job.offer("directed", directed)
    job.notes.insert(0, f"Read as {'directed' if directed else 'undirected'}, {reason}.")
    return directed
