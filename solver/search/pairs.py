"""The pairs of people among whom `rewire.py` looks for a tie to add or cut."""

from functools import cached_property

import numpy as np
from scipy import sparse

from solver.model.ties import Rewired
from solver.search.bounds import largest
from solver.support.arrays import Floats, Ints, Mask
from solver.support.progress import report

AMONG = ("followers", "friends", "anyone")

_ENDS = 48  # from the top of a ranking, and as many again spread down it for a target nearby
_MOST_PATHS = 300_000  # of two steps, which are listed at one time


class Pairs:
    """Pairs come as arrays u, v and t: u comes to follow v with t more weight."""

    def __init__(self, start: Rewired, cut: bool, among: str) -> None:
        network = start.model.network
        self.links, self.two_way, self.n = network.adjacency, not network.directed, len(network)
        self.cut, self.friends = cut, among == "friends"
        #: The weight of a new tie.
        self.weight = float(np.median(self.links.data))
        self.allowed = ~start.solved.leads | (among != "followers")
        self.pattern = self.links.astype(bool)
        self.paths = self.pattern @ np.diff(self.links.indptr).astype(np.int64)

    def every(self, state: Rewired) -> tuple[Ints, Ints, Floats]:
        """All that are left. Cuts are yet to pass `permitted`."""
        if not self.cut:
            everyone = np.flatnonzero(self.allowed)
            return self._new(state, everyone, everyone)
        ties = self.links.tocoo()
        keep = self.allowed[ties.row] & self.allowed[ties.col]
        keep &= (ties.row < ties.col) | (not self.two_way)
        keep &= self._unedited(state, ties.row, ties.col)
        keep &= len(state.ties) + 1 < state.model.network.edge_count  # A network needs one tie.
        return ties.row[keep], ties.col[keep], -ties.data[keep]

    def promising(
        self, state: Rewired, slope: Floats, diagonal: Floats
    ) -> tuple[Ints, Ints, Floats]:
        """New ties worth screening, where a push on u serves the goal at the rate `slope[u]`."""
        if not len(nodes := np.flatnonzero(self.allowed)):
            return self.every(state)
        x, slope = state.x[nodes], slope[nodes]
        # A first tie replaces the pull that held someone in place, so it moves them all the way.
        stand_in = state.solved.stand_in[nodes]
        pull = self.weight / (1 + self.weight * diagonal[nodes])
        promise = slope * (np.where(slope > 0, x.max(), x.min()) - x) * np.maximum(pull, stand_in)
        if self.friends:
            ranked = nodes[np.argsort(-promise, kind="stable")]
            ranked = ranked[self.paths[ranked] > 0]
            count = np.searchsorted(self.paths[ranked].cumsum(), _MOST_PATHS)
            return self._new(state, ranked[: max(count, _ENDS // 4)], nodes)
        sources, best = _sampled(promise), np.argmax(promise)
        answering = (x - x[best]) * (slope[best] - self.two_way * slope) * pull
        targets = np.concatenate([_sampled(x), _sampled(-x), largest(answering, _ENDS)])
        return self._new(state, nodes[sources], nodes[np.unique(targets)])

    def permitted(self, u: Ints, v: Ints) -> Mask:
        """Which of these pairs `among` allows. It is dear for cuts, so is asked of few."""
        if not (self.cut and self.friends and len(u)):
            return np.ones(len(u), dtype=bool)
        # Each pair is tried from the end with fewer ties, so that a hub's are seldom listed.
        follows, followed_by = self.pattern, self._followed_by
        from_u = np.diff(follows.indptr)[u] <= np.diff(followed_by.indptr)[v]
        found = np.empty(len(u), dtype=bool)
        found[from_u] = _meet(follows, u[from_u], followed_by, v[from_u])
        found[~from_u] = _meet(followed_by, v[~from_u], follows, u[~from_u])
        return found

    @cached_property
    def _followed_by(self) -> sparse.csr_array:
        return self.pattern if self.two_way else sparse.csr_array(self.pattern.T)

    def _new(self, state: Rewired, sources: Ints, targets: Ints) -> tuple[Ints, Ints, Floats]:
        """The ties that are absent, from `sources` to `targets` or to the sources' friends."""
        tied = self.pattern[sources]
        if self.friends:
            rows, v = ((tied @ self.pattern) > tied).nonzero()
        else:
            rows, columns = np.nonzero(~tied[:, targets].toarray())
            v = targets[columns]
        u = sources[rows]
        keep = (u != v) & self._unedited(state, u, v)
        if self.two_way:
            keep &= (u < v) | ~np.isin(v, sources)
        return u[keep], v[keep], np.full(np.count_nonzero(keep), self.weight)

    def _unedited(self, state: Rewired, u: Ints, v: Ints) -> Mask:
        done = [tie.u * self.n + tie.v for tie in state.ties]
        if self.two_way:
            done += [tie.v * self.n + tie.u for tie in state.ties]
        return ~np.isin(u.astype(np.int64) * self.n + v, done)


def _meet(short: sparse.csr_array, rows: Ints, long: sparse.csr_array, others: Ints) -> Mask:
    """Whether each of `rows` of `short` shares a column with its one of `others` of `long`."""
    found = np.zeros(len(rows), dtype=bool)
    lots = np.diff(short.indptr)[rows].cumsum() // _MOST_PATHS
    for pairs in np.split(np.arange(len(rows)), np.flatnonzero(np.diff(lots)) + 1):
        report("Screening ties")
        at, between = short[rows[pairs]].nonzero()
        found[pairs[at[_holds(long, others[pairs[at]], between)]]] = True
    return found


def _holds(matrix: sparse.csr_array, rows: Ints, columns: Ints) -> Mask:
    """Whether `matrix` has each entry, by bisection. SciPy would often read the whole row."""
    low, end = matrix.indptr[rows].astype(np.int64), matrix.indptr[rows + 1]
    high = end
    while (searching := low < high).any():
        middle = (low + high) // 2
        beyond = searching & (matrix.indices.take(middle, mode="clip") < columns)
        low, high = np.where(beyond, middle + 1, low), np.where(beyond, high, middle)
    return (low < end) & (matrix.indices.take(low, mode="clip") == columns)


def _sampled(values: Floats) -> Ints:
    """The positions of the largest values, and of some at ever wider steps down the ranking."""
    ranks = np.append(np.arange(_ENDS), np.geomspace(_ENDS, len(values), _ENDS).astype(int))
    return np.argsort(-values)[np.unique(ranks[ranks < len(values)])]
