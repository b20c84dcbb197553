"""Rules of opinion other than averaging, each as one round of many runs at once.

A state has a row for each node and a column for each run. All nodes move together, on what they
saw in the round before. `simulation.py` holds the leaders in place.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from solver.errors import InputError
from solver.networks.network import Network
from solver.support.arrays import Floats, Ints

_DRAW = 1e-12  # Shares and distances this close are equal, as 0.1 + 0.2 and 0.3 are meant to be.
_ROUNDING = 1e-9  # A weighted mean of opinions at 1 may pass 1 by less than this.

#: A user's own round: from the opinions, `Crowd.shares` and a source of chance to new opinions.
UsersRule = Callable[[Floats, sparse.csr_array, np.random.Generator], ArrayLike]


class Crowd:
    """A network prepared for the rules, with their source of chance."""

    def __init__(self, network: Network, rng: np.random.Generator) -> None:
        links, self.rng = network.adjacency, rng
        self.counts = np.diff(links.indptr)
        #: For each tie, the node that follows by it.
        self.follower = np.repeat(np.arange(len(network)), self.counts)
        shares = links.data / network.degrees[self.follower]
        #: The weights, with each row scaled to sum to 1.
        self.shares = sparse.csr_array((shares, links.indices, links.indptr), links.shape)

    def voter(self, x: Floats, _: float) -> Floats:
        """With chance ½, copy someone followed. Without the pause, two could swap for ever."""
        return self._heard(x, chance=0.5)

    def majority(self, x: Floats, _: float) -> Floats:
        """With chance ½, take the weighted majority of those followed. A draw changes nothing."""
        lead = self.shares @ (2 * x - 1)
        moves = (np.abs(lead) > _DRAW) & (self.rng.random(x.shape) < 0.5)
        return np.where(moves, lead > 0, x)

    def threshold(self, x: Floats, threshold: float) -> Floats:
        """Turn to 1 for good once that share of those followed, or more, is at 1."""
        turns = (self.shares @ x >= threshold - _DRAW) & (self.counts > 0)[:, None]
        return np.maximum(x, turns)

    def deffuant(self, x: Floats, confidence: float) -> Floats:
        """Move half way to one of those followed, if they are within the confidence."""
        gap = self._heard(x, chance=1.0) - x
        return x + gap * (np.abs(gap) <= confidence + _DRAW) / 2

    def hegselmann_krause(self, x: Floats, confidence: float) -> Floats:
        """Take the weighted mean of those within the confidence, and oneself like a mean tie."""
        gaps = x[self.shares.indices] - x[self.follower]
        near = np.abs(gaps) <= confidence + _DRAW
        own = 1 / np.maximum(self.counts, 1)[:, None]
        return x + self._by_follower @ (gaps * near) / (own + self._by_follower @ near)

    def by_user(self, x: Floats, rule: UsersRule, name: str) -> Floats:
        """A user's round, checked. As under our rules, someone who follows nobody stays."""
        returned = rule(x.copy(), self._lent_shares, self.rng)
        try:
            after = np.asarray(returned, dtype=float)
        except (TypeError, ValueError):
            after = np.empty(())
        if after.shape != x.shape:
            found = f"one of shape {after.shape}" if after.ndim else type(returned).__name__
            raise InputError(
                f"The rule {name} must return an array of shape {x.shape}, with a row for each "
                f"node and a column for each run, not {found}."
            )
        after = np.where(self.counts[:, None] > 0, after, x)
        if (wrong := ~(np.abs(after - 0.5) <= 0.5 + _ROUNDING)).any():
            raise InputError(
                f"The rule {name} must return opinions from 0 to 1, not {after[wrong][0]:g}."
            )
        return after.clip(0.0, 1.0)

    @cached_property
    def _lent_shares(self) -> sparse.csr_array:
        """A copy, since `shares` has the network's own pattern, which a user's rule might edit."""
        return self.shares.copy()

    def _heard(self, x: Floats, chance: float) -> Floats:
        """With `chance`, the opinion of someone followed, drawn by weight; else one's own."""
        n, runs = x.shape
        place = self.rng.random(x.shape)
        place /= chance
        starts, counts = self.shares.indptr[:-1, None], self.counts[:, None]
        if self._cumulative is None:
            tie = (place * counts).astype(np.intp)
        else:
            tie = np.searchsorted(self._cumulative, place + np.arange(n)[:, None], "right") - starts
            tie = np.where(place < 1, tie.clip(0, np.maximum(counts - 1, 0)), counts)
        np.minimum(tie, counts, out=tie)
        tie += starts + np.arange(n)[:, None]
        return x.take(self._choices.take(tie) * runs + np.arange(runs))

    @cached_property
    def _choices(self) -> Ints:
        """Node by node, those whom it follows and then itself."""
        own = np.arange(len(self.counts))
        return np.insert(self.shares.indices.astype(np.intp), self.shares.indptr[1:], own)

    @cached_property
    def _cumulative(self) -> Floats | None:
        """Running shares, from u to u + 1 along u's ties; None if each node's ties are equal."""
        shares, first = self.shares.data, self.shares.indptr[self.follower]
        if np.array_equal(shares, shares[first]):
            return None
        running = np.cumsum(shares)
        return self.follower + np.minimum(running - (running - shares)[first], 1.0)

    @cached_property
    def _by_follower(self) -> sparse.csr_array:
        """The matrix that takes a value for each tie to each node's weighted sum."""
        shares = self.shares
        parts = shares.data, np.arange(shares.nnz), shares.indptr
        return sparse.csr_array(parts, (len(self.counts), shares.nnz))


class Rule(NamedTuple):
    """One round, and what a simulation must know about it."""

    step: Callable[[Crowd, Floats, float], Floats]
    binary: bool  # whether every opinion is 0 or 1
    random: bool  # whether a round depends on chance
    setting: str | None = None
    starts_at_zero: bool = False  # whatever the starting opinions
    draws_start: bool = False  # whether opinions start at random where all innate ones are ½


RULES = {
    "voter": Rule(Crowd.voter, binary=True, random=True),
    "majority": Rule(Crowd.majority, binary=True, random=True),
    "threshold": Rule(
        Crowd.threshold, binary=True, random=False, setting="threshold", starts_at_zero=True
    ),
    "deffuant": Rule(
        Crowd.deffuant, binary=False, random=True, setting="confidence", draws_start=True
    ),
    "hegselmann-krause": Rule(
        Crowd.hegselmann_krause, binary=False, random=False, setting="confidence", draws_start=True
    ),
}


def users_rule(function: UsersRule, name: str) -> Rule:
    """Nothing is known of it, so every run is made, to its last round."""
    return Rule(lambda crowd, x, _: crowd.by_user(x, function, name), binary=False, random=True)
