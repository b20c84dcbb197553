"""A grounded Laplacian, held in a form that needs no subtraction."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from solver.networks.network import Network
from solver.support.arrays import Floats, Mask

_ROUNDING = np.finfo(float).eps / 2


@dataclass(frozen=True, eq=False)
class System:
    """M = diag(row sums of `links` + `leak`) − `links`.

    `leak` is each node's pull towards fixed values. Keeping it apart from the diagonal lets
    elimination work by additions alone, so that a leak of 1e-15 is not rounded away. Nodes that
    are not `free` keep their place in the pattern, with zero links: every system of one network
    then shares one elimination plan. Their rows and columns of the inverse count as zero.
    `pull` is what `grounded` was given, and infinite at the fixed nodes.
    """

    links: sparse.csr_array
    leak: Floats
    free: Mask
    symmetric: bool
    pull: Floats

    @classmethod
    def grounded(cls, network: Network, fixed: list[int], pull: Floats | float = 0.0) -> "System":
        """L + diag(`pull`), without the rows and columns of the `fixed` nodes."""
        adjacency = network.adjacency
        free = np.ones(len(network), dtype=bool)
        free[fixed] = False
        kept = np.repeat(free, np.diff(adjacency.indptr)) & free.take(adjacency.indices)
        links = sparse.csr_array(
            (adjacency.data * kept, adjacency.indices, adjacency.indptr), shape=adjacency.shape
        )
        # Any leak serves a fixed node. One on the network's own scale cannot swamp an iteration.
        idle = adjacency.data.min() if adjacency.nnz else 1.0
        leak = np.where(free, pull + adjacency @ ~free, idle)
        return cls(links, leak, free, not network.directed, np.where(free, pull, np.inf))

    @cached_property
    def diagonal(self) -> Floats:
        return self.links.sum(axis=1) + self.leak

    def times(self, x: Floats, transposed: bool = False) -> tuple[Floats, Floats]:
        """M x or Mᵀx, and a bound on its rounding error.

        M x is summed over differences, so both are small where x is nearly constant.
        """
        links, counts = self.links, np.diff(self.links.indptr)
        # NumPy adds a long run of numbers in pairs, so the error stops growing with its length.
        additions = np.minimum(counts, 40) + 4
        if transposed and not self.symmetric:
            additions = additions + np.bincount(links.indices, minlength=len(x))
            size = self.diagonal * np.abs(x) + links.T @ np.abs(x)
            return self.diagonal * x - links.T @ x, _ROUNDING * additions * size
        flows = np.repeat(x, counts)
        flows -= x.take(links.indices)
        flows *= links.data
        product, tied = self.leak * x, np.flatnonzero(counts)
        size = np.abs(product)
        product[tied] += np.add.reduceat(flows, links.indptr[tied])
        size[tied] += np.add.reduceat(np.abs(flows, out=flows), links.indptr[tied])
        return product, _ROUNDING * additions * size

    def quick_times(self, x: Floats) -> tuple[Floats, Floats]:
        """`times` at less cost, with as good a bound only where x is near its mean."""
        links, d = self.links, self.diagonal
        y, drained = x - (level := x.mean()), level * self.leak
        size = 2 * d * np.abs(y) + links @ np.abs(y) + np.abs(drained)
        return d * y - links @ y + drained, _ROUNDING * (np.diff(links.indptr) + 5) * size
