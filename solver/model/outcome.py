"""What a steady state means for a vote, and how divided it leaves the network."""

from dataclasses import dataclass

import numpy as np

from solver.model.equations import ACCURACY
from solver.networks.network import Network
from solver.support.arrays import Floats
from solver.support.plain import PlainFields

#: A vote that so small a change of opinion would turn is hair-thin: one step of the α slider.
NARROW = 0.01


@dataclass(frozen=True)
class Outcome(PlainFields):
    """The vote, and how divided it is. An audience weighs `mean` alone.

    Attributes
    ----------
    mean : float
        μ, the average opinion.
    vote_share : float
        The share of nodes with an opinion above ½, by more than its accuracy of 1e-9.
    polarisation : float
        Σ (x − x̄)², where x̄ is the plain average.
    disagreement : float
        Σ w (xᵤ − xᵥ)² over the edges, an undirected one counted once.
    votes_for, votes_against, undecided : int
        How many nodes are above ½, below it, and at it.
    narrow : int
        How many of the votes for and against are within `NARROW` of ½.
    """

    mean: float
    vote_share: float
    polarisation: float
    disagreement: float
    votes_for: int = 0
    votes_against: int = 0
    undecided: int = 0
    narrow: int = 0

    @property
    def polarisation_share(self) -> float:
        """`polarisation` as a share of the most that it could be, with half at 0 and half at 1.

        >>> Outcome(0.5, 0.5, 0.25, 1.0, votes_for=2, votes_against=2).polarisation_share
        0.25
        """
        n = self.votes_for + self.votes_against + self.undecided
        return self.polarisation * n / max(n * n // 4, 1)


def votes(x: Floats) -> Floats:
    """1 for party 1, 0 for party 0, and ½ for an opinion within its accuracy of ½.

    >>> votes(np.array([0.2, 0.5 + 1e-12, 0.51])).tolist()
    [0.0, 0.5, 1.0]
    """
    return 0.5 + 0.5 * (x > 0.5 + ACCURACY) - 0.5 * (x < 0.5 - ACCURACY)


def outcome(network: Network, x: Floats, mu: float) -> Outcome:
    links, n, cast = network.adjacency, len(x), votes(x)
    gaps = np.repeat(x, np.diff(links.indptr)) - x[links.indices]
    disagreement = float(links.data @ gaps**2) / (1 if network.directed else 2)
    ayes, noes = int(np.count_nonzero(cast == 1)), int(np.count_nonzero(cast == 0))
    narrow = int(np.count_nonzero((np.abs(x - 0.5) < NARROW) & (cast != 0.5)))
    counts = ayes, noes, n - ayes - noes, narrow
    return Outcome(mu, ayes / n, float(x.var() * n), disagreement, *counts)
