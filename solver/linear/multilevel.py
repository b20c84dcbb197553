"""A preconditioner: merge nodes along their strongest ties, again and again, down to a few.

A merged network is again links and a leak, made by additions alone. So a group that hangs from
the rest by a thread keeps its thread, however heavy its own ties are.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.linalg.blas import daxpy
from scipy.sparse import csgraph

from solver.linear.dense import invert_in_place
from solver.support.arrays import Floats, Ints, Mask
from solver.support.progress import report

_COARSEST = 500
_DAMPING = 0.8
_STRETCH = 1.4  # A correction that is flat on each group falls short of a smooth error.
_SWEEPS = 8


class Jacobi:
    """The diagonal, and the one slow mode of a network that mixes well: everyone moving together.

    `visits` weighs the rows of a directed network; see `Krylov`.
    """

    def __init__(
        self, links: sparse.csr_array, leak: Floats, degree: Floats, visits: Floats | None
    ) -> None:
        self._inverse = 1 / degree
        loose = _loose(leak, degree)
        self._right = loose.astype(float)
        self._left = self._right if visits is None else visits * loose
        drain = self._left @ (leak + links @ (1 - self._right))
        self._weight = 1 / drain - 1 / (self._left @ degree) if drain > 0 else 0.0

    def __call__(self, r: Floats, transposed: bool) -> Floats:
        left, right = (self._right, self._left) if transposed else (self._left, self._right)
        return daxpy(right, r * self._inverse, a=self._weight * (left @ r))


@dataclass(frozen=True)
class _Level:
    links: tuple[sparse.sparray, ...]  # plain and transposed, or none if it is not smoothed
    inverse: Floats  # of the diagonal
    merge: sparse.coo_array  # a row a group
    spread: sparse.coo_array  # its transpose
    counted: Floats  # the part of each group's correction that the diagonal already makes


class Multilevel:
    """An approximation of M⁻¹, symmetric and positive definite where M is.

    A level with few edges is smoothed before and after its coarse correction, as in a V-cycle.
    On the others that costs more than it saves, and the diagonal's correction is simply added.
    Nodes are merged as in the one that it is `like`, if there is one.
    """

    def __init__(
        self,
        links: sparse.csr_array,
        leak: Floats,
        degree: Floats,
        visits: Floats | None,
        like: "Multilevel | None" = None,
    ) -> None:
        self.visits = visits
        if visits is not None:
            values = links.data * np.repeat(visits, np.diff(links.indptr))
            links = sparse.csr_array((values, links.indices, links.indptr), shape=links.shape)
            leak, degree = leak * visits, degree * visits
        self._levels: list[_Level] = []
        rng, cheap = np.random.default_rng(0), 7 * len(leak)
        while len(leak) > _COARSEST:
            report("Factorising")
            if like is None:
                spread = _groups(links, degree, _loose(leak, degree), rng)
            else:
                spread = like._levels[len(self._levels)].spread.tocsr()
            loose = np.diff(spread.indptr) > 0
            merge, pair = spread.tocoo().T, both_ways(links) if links.nnz < cheap else ()
            self._levels.append(_Level(pair, 1 / degree, merge, merge.T, 1 / (merge @ degree)))
            leak = merge @ (leak + links @ ~loose)
            links = _merged(links, spread)
            degree = links.sum(axis=1) + leak
        self._coarsest = links.toarray()
        invert_in_place(self._coarsest, leak)

    def __call__(self, r: Floats, transposed: bool) -> Floats:
        if self.visits is None:
            return self._cycle(r, 0, False)
        if transposed:
            return self._cycle(r, 0, True) * self.visits
        return self._cycle(r * self.visits, 0, False)

    def _cycle(self, r: Floats, depth: int, transposed: bool) -> Floats:
        if depth == len(self._levels):
            return r @ self._coarsest if transposed else self._coarsest @ r
        level = self._levels[depth]
        x = r * level.inverse
        if not level.links:
            coarse = level.merge @ r
            x += level.spread @ (
                self._cycle(coarse, depth + 1, transposed) - level.counted * coarse
            )
            return x
        links = level.links[transposed]
        x *= _DAMPING
        coarse = level.merge @ daxpy(r, links @ x, a=1 - _DAMPING)
        x += level.spread @ (_STRETCH * self._cycle(coarse, depth + 1, transposed))
        pulled = links @ x
        pulled += r
        pulled *= level.inverse
        x *= 1 - _DAMPING
        return daxpy(pulled, x, a=_DAMPING)


def both_ways(links: sparse.csr_array) -> tuple[sparse.sparray, sparse.sparray]:
    """`links` and its transpose, in the format that multiplies fastest."""
    quick = links.tocoo() if links.nnz < 3.8 * links.shape[0] else links  # Short rows stall CSR.
    return quick, quick.T


def _loose(leak: Floats, degree: Floats) -> Mask:
    """Nodes that move with their neighbours. The diagonal alone settles the rest."""
    return leak < 0.8 * degree


def _groups(
    links: sparse.csr_array, degree: Floats, loose: Mask, rng: np.random.Generator
) -> sparse.csr_array:
    """A row a node, with a 1 in the column of its group: that of its strongest tie."""
    n, counts = len(loose), np.diff(links.indptr)
    strength = links.data / _distances(links, degree, rng)
    tied = np.flatnonzero(counts)
    most = np.maximum.reduceat(strength, links.indptr[tied])
    edges = np.flatnonzero(strength == np.repeat(most, counts[tied]))
    nodes = np.arange(n, dtype=np.int32)
    parent = nodes.copy()
    parent[np.searchsorted(links.indptr, edges, "right") - 1] = links.indices[edges]
    # Some ties are passed over, or a long chain of them would make one group.
    parent = np.where(loose & loose[parent] & (rng.random(n) > 0.1), parent, nodes)
    forest = sparse.csr_array((np.ones(n), parent, np.arange(n + 1, dtype=np.int32)), (n, n))
    group: Ints = csgraph.connected_components(forest, directed=False)[1][loose]
    used = np.cumsum(np.bincount(group, minlength=1) > 0, dtype=np.int32)
    starts = np.concatenate([[0], np.cumsum(loose)], dtype=np.int32)
    return sparse.csr_array((np.ones(len(group)), used[group] - 1, starts), (n, used[-1]))


def _distances(links: sparse.csr_array, degree: Floats, rng: np.random.Generator) -> Floats:
    """How far apart the ends of each edge are, once random opinions have been averaged a while.

    An edge between two communities is then long, though it weighs the same as the others.
    """
    points, share = np.empty(len(degree), dtype=np.complex64), 0.8 / degree
    for axis in (points.real, points.imag):
        x = rng.standard_normal(len(degree))
        for _ in range(_SWEEPS):
            x = daxpy(x, (links @ x) * share, a=0.2)
        axis[:] = x
    apart = np.abs(np.repeat(points, np.diff(links.indptr)) - points.take(links.indices))
    return apart + (0.3 * apart.sum() / max(len(apart), 1) + 1e-30)


def _merged(links: sparse.csr_array, spread: sparse.csr_array) -> sparse.csr_array:
    """The links between groups."""
    merged = spread.T.tocsr() @ (links @ spread)
    rows = np.repeat(np.arange(merged.shape[0], dtype=np.int32), np.diff(merged.indptr))
    merged.data[merged.indices == rows] = 0.0
    merged.eliminate_zeros()
    return merged
