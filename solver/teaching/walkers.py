"""Random walkers, whose average verdict is the opinion of the node they start from.

At node u a walker moves to v with odds A[u, v]. It stops and reports a party's opinion with odds κ
if u leads that party (at once, for an absolute leader), and u's innate opinion with odds γ.
It can never leave a closed group, so in one that nothing anchors it reports the group's consensus.
"""

from __future__ import annotations

import numbers
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from solver.contest import Contest
from solver.errors import InputError
from solver.networks.network import Node
from solver.support.arrays import Floats, Ints, Mask
from solver.support.progress import report

_MOST_WALKERS = 1_000_000


@dataclass(frozen=True)
class Tally:
    """How many walkers met each party, were stopped by conviction, or are still walking.

    `innate` is the sum of the opinions that the `convinced` walkers reported.
    """

    party_1: int
    party_0: int
    convinced: int
    innate: float
    walking: int


@dataclass(frozen=True, eq=False)
class Walks:
    """What became of each walker.

    Attributes:
        verdicts: 0 or 1 for the party met, or an innate opinion; NaN if it is still walking.
        convinced: whether it was conviction that stopped the walker.
        steps: the edges it crossed.
        paths: for a few of the newest walkers, the positions in `network.nodes` that they visited.
    """

    verdicts: Floats
    convinced: Mask
    steps: Ints
    paths: list[list[int]]

    def tally(self, step: float = np.inf) -> Tally:
        """Where the walkers stand after `step` steps; by default, at the end."""
        stopped = (self.steps <= step) & ~np.isnan(self.verdicts)
        met = self.verdicts[stopped & ~self.convinced]
        innate = self.verdicts[stopped & self.convinced]
        ones = int(met.sum())
        return Tally(ones, len(met) - ones, len(innate), float(innate.sum()), int((~stopped).sum()))

    def after(self, earlier: Walks) -> Walks:
        """These walkers, added to `earlier` ones that count as over before step 0."""
        return Walks(
            np.concatenate([earlier.verdicts, self.verdicts]),
            np.concatenate([earlier.convinced, self.convinced]),
            np.concatenate([np.full(len(earlier.steps), -1), self.steps]),
            self.paths,
        )

    def running_mean(self) -> tuple[Floats, Floats]:
        """The least and the most that the average verdict can be, after each walker in turn.

        They differ only by unfinished walkers. Leaving those out would favour the nearer party.
        """
        so_far = np.arange(1, len(self.verdicts) + 1)
        low = np.nancumsum(self.verdicts) / so_far
        return low, low + np.cumsum(np.isnan(self.verdicts)) / so_far


def release(
    contest: Contest,
    s1: Iterable[Node],
    node: Node,
    count: int = 1000,
    *,
    rng: int | np.random.Generator | None = None,
    traced: int = 0,
    max_steps: int = 20_000,
) -> Walks:
    """Send `count` walkers from `node`, keeping the paths of the first `traced`.

    >>> from solver.networks.network import Network
    >>> contest = Contest(Network.from_scipy([[0, 1, 0], [0, 0, 1], [1, 0, 0]]), [0])
    >>> walks = release(contest, [2], 1, 2, traced=1)
    >>> walks.verdicts, walks.paths
    (array([1., 1.]), [[1, 2]])
    """
    if not (isinstance(count, numbers.Integral) and 1 <= count <= _MOST_WALKERS):
        raise InputError(
            f"The number of walkers must be from 1 to {_MOST_WALKERS:,}, not {count!r}."
        )
    network, generator = contest.network, np.random.default_rng(rng)
    s1 = [network.nodes[u] for u in contest.positions(s1)]
    party, persuaded, stopped = _chances(contest, s1)
    agreed = contest.unled(s1)
    stopped[~np.isnan(agreed)] = 1
    innate = np.where(np.isnan(agreed), contest.innate, agreed)
    first, followed = network.adjacency.indptr, network.adjacency.indices
    # Each node's edges take up one unit of this ruler, so heavy nodes cost light ones no accuracy.
    shares = network.adjacency.data / np.repeat(network.degrees, np.diff(first))
    ruler = np.concatenate([[0], np.cumsum(shares)])

    verdicts, convinced = np.full(count, np.nan), np.zeros(count, dtype=bool)
    steps = np.full(count, max_steps)
    paths: list[list[int]] = [[] for _ in range(min(traced, count))]
    walking, at = np.arange(count), np.full(count, network.index(node))
    for step in range(max_steps + 1):
        if step % 100 == 0:
            report("Walking", 1 - len(walking) / count)
        watched = np.searchsorted(walking, traced)
        for walker, position in zip(walking[:watched], at[:watched].tolist(), strict=True):
            paths[walker].append(position)
        draw = generator.random(len(at))
        if (stops := draw < stopped[at]).any():
            who, where = walking[stops], at[stops]
            convinced[who], steps[who] = draw[stops] >= persuaded[where], step
            verdicts[who] = np.where(convinced[who], innate[where], party[where])
            walking, at = walking[~stops], at[~stops]
            if not len(walking):
                break
        edge = np.searchsorted(ruler, ruler[first[at]] + generator.random(len(at)), "right") - 1
        at = followed[np.minimum(edge, first[at + 1] - 1)]
    return Walks(verdicts, convinced, steps, paths)


def _chances(contest: Contest, s1: Iterable[Node]) -> tuple[Floats, Floats, Floats]:
    """Each node's party, and the chances that a walker stops there for the party and at all."""
    network = contest.network
    party = np.full(len(network), np.nan)
    party[network.indices(contest.s0)] = 0
    party[list(contest.positions(s1))] = 1
    leads = ~np.isnan(party)
    pull = np.where(leads, 0.0 if contest.kappa is None else contest.kappa, 0.0)
    hold = pull + (0.0 if contest.conviction is None else contest.conviction)
    held = np.isinf(hold)  # A susceptibility of 0.
    hold = np.where(held, 1.0, hold)
    total = np.where((odds := hold + network.degrees) > 0, odds, 1)
    persuaded, stopped = pull / total, hold / total
    persuaded[held], stopped[held] = (contest.fixed_share * leads)[held], 1
    if contest.kappa is None:
        persuaded[leads] = stopped[leads] = 1
    return party, persuaded, stopped
