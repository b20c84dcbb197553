"""An estimate of diag(G) from random vectors whose covariance is G.

Take p > 0 with Mᵀp ≥ 0: p = 1 if M is symmetric, and else p = Gᵀ1. The symmetric part of
diag(p) M is then a grounded Laplacian, and so is B Bᵀ for a B with a column an edge and a column a
node. For random signs r, the probe z = G (B r / p) has p[u] E z[u]² = G[u,u], because
G S Gᵀ = (G + Gᵀ)/2 for any matrix with inverse G and symmetric part S. The relative error is the
same at every node, on any network.

A symmetric M allows less to be sampled. Elimination is exact, and in the core
G = D⁻¹ + D⁻¹AD⁻¹ + P G Pᵀ with P = D⁻¹A, so only the last term needs probes.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.linalg.blas import daxpy

from solver.linear.elimination import Elimination
from solver.linear.krylov import Krylov
from solver.linear.system import System
from solver.support.arrays import Floats
from solver.support.cache import vectors_within
from solver.support.progress import report

_PROBES = 160
_ERROR = 0.08  # of a probe, at the median node

Solve = Callable[[Floats, float], Floats]


@dataclass(frozen=True, eq=False)
class Sketch:
    """The probes, less the outer product of each pair in `updates`."""

    probes: NDArray[np.float32]  # a row a node
    weight: Floats
    known: Floats  # the part of the diagonal that is not sampled
    squares: Floats
    updates: tuple[tuple[Floats, Floats], ...] = ()

    @classmethod
    def general(cls, system: System, visits: Floats, solve: Solve) -> Sketch:
        """`visits` is roughly Gᵀ1, and `solve(b, rtol)` is G b."""
        p, edges = np.maximum(visits, 1 / system.diagonal), system.links.tocoo()
        edges.data = edges.data * p[edges.row] / 2
        probes = _probes(edges, (p * system.leak + 1) / 2, p, solve)
        return cls._of(probes, p, np.zeros(len(p)), np.max(p * system.diagonal))

    @classmethod
    def symmetric(cls, system: System, elimination: Elimination, core: Krylov) -> Sketch:
        links, d = core.links, core.degree
        edges = links.tocoo()
        known = elimination.diagonal(1 / d, edges.data / d[edges.row] / d[edges.col])
        inner = _probes(
            sparse.triu(edges), core.leak, 1.0, lambda b, rtol: core.solve(b, False, rtol)
        )
        probes = (elimination.extended(links @ z / d) for z in inner)
        return cls._of(probes, np.ones(len(known)), known, system.diagonal.max())

    @classmethod
    def _of(cls, probes: Iterator[Floats], p: Floats, known: Floats, unit: float) -> Sketch:
        """`unit` is on the scale of 1/z², and keeps the probes within single precision's range."""
        count = vectors_within(128, len(p), 32, _PROBES)
        table = np.empty((count, len(p)), dtype=np.float32)
        for i in range(count):
            report("Estimating gains", i / count)
            table[i] = next(probes) * np.sqrt(unit)
        squares = np.einsum("ij,ij->j", table, table, dtype=float)
        return cls(table.T, p / (count * unit), known, squares)

    @property
    def diagonal(self) -> Floats:
        return self.known + self.weight * self.squares

    def plus(self, u: int, column: Floats, inverse_kappa: float) -> Sketch:
        """The sketch with a leader at `u`, where `column` is G[:,u] / (G[u,u] + `inverse_kappa`).

        Each probe becomes z − `column` z[u], where z[u] gains new noise for what was not sampled.
        """
        count = self.probes.shape[1]
        own = np.random.default_rng(u).choice([-1.0, 1.0], count)
        own *= np.sqrt((self.known[u] + inverse_kappa) / (self.weight[u] * count))
        own += self.probes[u] - sum(earlier[u] * taken for earlier, taken in self.updates)
        own = own.astype(np.float32)
        shared = (self.probes @ own).astype(float)
        own = own.astype(float)
        for earlier, taken in self.updates:
            shared = daxpy(earlier, shared, a=-(taken @ own))
        squares = np.maximum(self.squares + column * (column * (own @ own) - 2 * shared), 0.0)
        return replace(self, squares=squares, updates=(*self.updates, (column, own)))


def _probes(
    edges: sparse.coo_array, own: Floats, p: Floats | float, solve: Solve
) -> Iterator[Floats]:
    """G (B r / p) without end, where B Bᵀ is the Laplacian of `edges` plus diag(`own`)."""
    roots, m, n = np.sqrt(edges.data), edges.nnz, len(own)
    values = np.concatenate([np.column_stack([roots, -roots]).ravel(), np.sqrt(own)])
    rows = np.concatenate([np.column_stack([edges.row, edges.col]).ravel(), np.arange(n)])
    columns = np.concatenate([np.repeat(np.arange(m), 2), np.arange(m, m + n)])
    factor = sparse.coo_array((values, (rows.astype(np.int32), columns.astype(np.int32))))
    rng = np.random.default_rng(0)

    def noise() -> Floats:
        bits = np.unpackbits(rng.integers(256, size=(m + n) // 8 + 1, dtype=np.uint8))
        return factor @ (bits[: m + n] - 0.5) * (2 / p)

    # A small residual says little about the slow modes, so the tolerance is found by trial.
    rtol = 0.1
    for _ in range(4):
        exact = solve(b := noise(), 1e-5)
        while rtol > 1e-5 and np.median(np.abs(solve(b, rtol) - exact) - _ERROR * abs(exact)) > 0:
            rtol *= 0.6
        yield exact
    while True:
        yield solve(noise(), rtol)
