"""What a leader-selection method returns."""

from dataclasses import dataclass, field

from solver.networks.network import Node


@dataclass(frozen=True)
class Trial:
    """One bound that BoundSearch tried, what Greedy took under it, and the interval afterwards.

    `stopped` is true where Greedy was stopped early, because the target was already passed.
    """

    bound: float
    leaders: tuple[Node, ...]
    mu: float
    low: float
    high: float
    improved: bool
    stopped: bool = False


@dataclass(frozen=True)
class Reach:
    """The averages that a budget allows.

    `low` is μ with nobody recruited, `high` the highest μ found, and no set exceeds `ceiling`.
    """

    low: float
    high: float
    ceiling: float


@dataclass(frozen=True)
class Selection:
    """Party 1's leaders, and what is known of how good they are.

    Attributes:
        leaders: node ids, pinned ones first.
        mu: the average opinion with these leaders, from a converged solve.
        error: |mu − alpha|.
        optimal: whether it is proven that no set is closer by more than the tolerance. From
            `Contest.fewest`: that the target is met and no smaller set meets it.
        path: μ with no leader, then after each leader in turn.
        lower_bound: no set within the budget has a smaller error.
        ceiling: no set within the budget has a higher μ; None where the method does not tell.
        out_of_reach: whether it is proven that the target is above `ceiling`, or below μ with
            nobody recruited, by more than the tolerance.
        estimated: whether the search ranked nodes by estimated gains. `mu` is never estimated.
        trace: BoundSearch's trials, in order.
        guarantee: BoundSearch's factor g: g·μ* ≤ mu ≤ μ*/g, where μ* is an optimal set's average.
        notes: sentences for the user.
        cost: what the leaders cost together; None where no costs were given.
        least_count: from `Contest.fewest`: no set of fewer leaders meets the target.
    """

    leaders: list[Node]
    mu: float
    error: float
    optimal: bool
    alpha: float
    k: int
    method: str
    path: tuple[float, ...] = field(default=(), repr=False)
    lower_bound: float = 0.0
    ceiling: float | None = None
    out_of_reach: bool = False
    estimated: bool = False
    trace: tuple[Trial, ...] = field(default=(), repr=False)
    guarantee: float | None = None
    notes: tuple[str, ...] = ()
    cost: float | None = None
    least_count: int | None = None
