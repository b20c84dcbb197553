"""A pick's score: its rank among all the picks that the rules allow."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from solver.contest import Contest
from solver.model.steady import NOISE
from solver.networks import checks
from solver.networks.network import Node
from solver.support.arrays import Floats
from solver.support.progress import during

# A solve costs about its nodes times its leaders. These keep a ranking to about a second up to a
# few thousand nodes. The standard error of a share is at most 1.1% with 2,000 samples, 8% with 40.
WORK, MOST_SOLVES, FEWEST_SOLVES = 2_000_000, 2000, 40
# Steps of the random walk between two samples, for each leader. Half of them propose a swap, so
# about one leader in e⁴ = 55 stays from one sample to the next.
_STEPS = 8
_BURN_IN = 10  # Samples that are dropped, as the walk starts with no leader.

Pick = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Ranking:
    """The average opinion μ of every possible pick if `exact`, and else of a uniform sample."""

    means: Floats
    exact: bool

    def beaten(self, mu: float, alpha: float) -> float:
        """The share of picks that are further from `alpha` than `mu` is."""
        return float(np.mean(np.abs(self.means - alpha) > abs(mu - alpha) + NOISE))

    def words(self, mu: float, alpha: float) -> str:
        """The score for a sentence. It is rounded down, so nobody is told 100%.

        >>> Ranking(np.arange(1000) / 1000, exact=True).words(0.057, alpha=0)
        'closer than 94% of all picks'
        >>> Ranking(np.arange(1000) / 1000, exact=False).words(0, alpha=0)
        'closer than about 99.9% of all picks'
        """
        about = "" if self.exact else "about "
        return f"closer than {about}{percent(self.beaten(mu, alpha))} of all picks"


def percent(share: float) -> str:
    """A share, rounded down: to a tenth of a percent from 99%, where good picks crowd."""
    tenths = min(math.floor(1000 * share + 1e-9), 999)
    return f"{tenths / 10:g}%" if tenths >= 990 else f"{tenths // 10}%"


def ranking(
    contest: Contest,
    k: int,
    *,
    pinned: Sequence[Node] = (),
    candidates: Iterable[Node] | None = None,
    costs: checks.PerNode | None = None,
    budget: float | None = None,
) -> Ranking:
    """All sets of at most `k` leaders that hold `pinned` and fit the budget, for any target.

    One solve gives the gain of every further leader, so the count is exact if there are few sets
    of fewer than `k`. Otherwise sets are sampled, with a fixed seed.

    Args:
        contest: party 0 in place.
        k, pinned, costs, budget: as in `Contest.select`.
        candidates: those of the contest, if it has any.

    >>> import networkx as nx
    >>> from solver import Network
    >>> path = Contest(Network.from_networkx(nx.path_graph(5)), s0=[0])
    >>> ranking(path, 1).means.round(2).tolist()
    [0.0, 0.8, 0.7, 0.6, 0.5]
    """
    network, fixed = contest.network, contest.network.indices(pinned)
    allowed = range(len(network)) if candidates is None else network.indices(candidates)
    pool = np.setdiff1d(allowed, [*fixed, *network.indices(contest.s0)]).astype(int)
    prices, left = np.zeros(len(pool)), math.inf
    if costs is not None and budget is not None:
        every = checks.costs(network, costs, [*pool, *fixed])
        prices, left = every[pool], checks.spendable(budget) - every[fixed].sum()
    pool, prices = pool[prices <= left], prices[prices <= left]
    most = min(k - len(fixed), int((np.sort(prices).cumsum() <= left).sum()))
    solves = int(np.clip(WORK // (len(network) * max(most, 1)), FEWEST_SOLVES, MOST_SOLVES))

    by_gains = most > 0 and not contest.estimated
    picks = list(itertools.islice(_every(prices, left, most - by_gains), solves + 1))
    if not (exact := len(picks) <= solves):
        picks = list(itertools.islice(_sampled(prices, left, most), _BURN_IN, _BURN_IN + solves))
    means: list[Sequence[float] | Floats] = []
    for done, pick in enumerate(picks):
        with during("Ranking all picks", done / len(picks)):
            leaders = [*pinned, *(network.nodes[pool[i]] for i in pick)]
            means.append([mu := contest.mean(leaders)])
            if exact and by_gains and len(pick) == most - 1:
                means.append(mu + contest.gains(leaders)[pool[_next(pick, prices, left)]])
    return Ranking(np.concatenate(means), exact)


def _next(pick: Pick, prices: Floats, left: float) -> np.ndarray:
    """Who fits beside `pick` and comes after its members, so that each set is met once."""
    first = pick[-1] + 1 if pick else 0
    return first + np.flatnonzero(prices[first:] <= left - prices[list(pick)].sum())


def _every(prices: Floats, left: float, most: int) -> Iterator[Pick]:
    """Every set of at most `most` that fits, the smallest first."""
    picks: list[Pick] = [()]
    yield ()
    for pick in picks:  # The list grows as it is read.
        for i in _next(pick, prices, left).tolist() if len(pick) < most else ():
            picks.append((*pick, i))
            yield picks[-1]


def _sampled(prices: Floats, left: float, most: int) -> Iterator[Pick]:
    """Sets that fit, by a Metropolis walk: under a tight budget, few sets drawn blindly would.

    A step adds, drops or swaps one member, and is as likely as its reverse. So in the long run
    every set is as likely as any other.
    """
    rng, cost = np.random.default_rng(0), prices.tolist()
    pick: list[int] = []
    while True:
        for kind, who, whom in rng.random((_STEPS * most, 3)).tolist():
            new, other = int(who * len(cost)), list(pick)
            if kind < 0.5:
                (other.remove if new in pick else other.append)(new)
            elif pick and new not in pick:
                other[int(whom * len(pick))] = new
            if len(other) <= most and sum(cost[i] for i in other) <= left:
                pick = other
        yield tuple(pick)
