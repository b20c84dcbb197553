"""Leaders picked by a player, scored against the solver's."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from solver.contest import Contest
from solver.networks import checks
from solver.networks.network import Node
from solver.support.arrays import Floats


@dataclass(frozen=True, eq=False)
class Contestant:
    """A set of leaders and how it does. `optimal` is true only if the solver proved it so."""

    leaders: tuple[Node, ...]
    opinions: Floats
    mu: float
    error: float
    optimal: bool


def standings(
    contest: Contest, picks: Sequence[Node], alpha: float, **question: Any
) -> list[Contestant]:
    """The player's `picks`, then the answers of BoundSearch and `best` to the same question."""

    def scored(leaders: Sequence[Node], optimal: bool = False) -> Contestant:
        opinions = contest.opinions(leaders)
        mu = float(np.average(opinions, weights=contest.audience))
        return Contestant(tuple(leaders), opinions, mu, abs(mu - alpha), optimal)

    answers = [contest.select(alpha, method=name, **question) for name in ("bound-search", "best")]
    return [scored(picks), *(scored(answer.leaders, answer.optimal) for answer in answers)]


def solver_titles(best: Contestant) -> tuple[str, str]:
    """What to call the last two `standings`. Only a proven set is called the optimum."""
    return "BoundSearch", "Optimum" if best.optimal else "Best found"


def prices(contest: Contest, picks: Sequence[Node], costs: checks.PerNode) -> Floats:
    """What each of `picks` costs."""
    positions = contest.network.indices(picks)
    return checks.costs(contest.network, costs, positions)[positions]


def puzzle_target(
    contest: Contest,
    k: int,
    pinned: Sequence[Node],
    unlike: float,
    rng: np.random.Generator,
    **costs: Any,
) -> float:
    """A target in hundredths, other than `unlike`, well within what `k` leaders can reach.

    Where that range holds no such target, it is one of the two nearest. `costs` are the
    arguments `costs` and `budget` of `Contest.reach`.
    """
    reach = contest.reach(k, pinned=pinned, **costs)
    targets = np.array([i / 100 for i in range(1, 100) if abs(i / 100 - unlike) > 1e-9])
    low = reach.low + 0.35 * (reach.high - reach.low)
    outside = np.maximum(low - targets, targets - reach.high)
    return float(rng.choice(targets[outside <= max(0, np.sort(outside)[1])]))
