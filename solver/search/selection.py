"""What a leader-selection method returns."""

from dataclasses import dataclass, field
from itertools import islice, pairwise

from solver.networks.network import Node, counted
from solver.support.display import MOST_ROWS, html_table
from solver.support.plain import PlainFields


@dataclass(frozen=True)
class Trial(PlainFields):
    """One step of BoundSearch's bisection.

    Attributes
    ----------
    bound : float
        The limit on μ under which Greedy was run.
    leaders, mu
        What Greedy took, and the average opinion that results.
    low, high : float
        The interval of bounds that is left afterwards.
    improved : bool
        Whether this set is the closest so far.
    stopped : bool
        Whether Greedy was stopped early, because the target was already passed.
    """

    bound: float
    leaders: tuple[Node, ...]
    mu: float
    low: float
    high: float
    improved: bool
    stopped: bool = False


@dataclass(frozen=True)
class Reach(PlainFields):
    """The averages that a budget allows.

    Attributes
    ----------
    low : float
        μ with nobody recruited.
    high : float
        The highest μ found.
    ceiling : float
        It is proven that no set has a higher μ.
    """

    low: float
    high: float
    ceiling: float


@dataclass(frozen=True)
class Selection(PlainFields):
    """Party 1's leaders, and what is known of how good they are.

    Attributes
    ----------
    leaders : list of nodes
        Their ids, pinned ones first. There may be fewer than `k`.
    mu : float
        The average opinion with these leaders, from a converged solve.
    error : float
        The distance from `mu` to `alpha`.
    optimal : bool
        Whether it is proven that no set is closer by more than the tolerance. From
        `Contest.fewest`: that the target is met and no smaller set meets it.
    alpha, k, method
        What was asked.
    path : tuple of float
        μ with no leader, then after each leader in turn.
    lower_bound : float
        No set within the budget has a smaller error.
    ceiling : float or None
        No set within the budget has a higher μ. It is None where the method does not tell.
    out_of_reach : bool
        Whether it is proven that the target is above `ceiling`, or below μ with nobody recruited,
        by more than the tolerance.
    estimated : bool
        Whether the search ranked nodes by estimated gains. `mu` is never estimated.
    trace : tuple of Trial
        BoundSearch's steps, in order.
    guarantee : float or None
        BoundSearch's factor g: g·m ≤ mu ≤ m/g, where m is an optimal set's average.
    notes : tuple of str
        Sentences for the user.
    cost : float or None
        What the leaders cost together, if costs were given.
    least_count : int or None
        From `Contest.fewest`: no set of fewer leaders meets the target.

    Examples
    --------
    >>> from solver import Contest, Network
    >>> import networkx as nx
    >>> contest = Contest(Network.from_networkx(nx.path_graph(5)), s0=[0])
    >>> choice = contest.select(alpha=0.9, k=2, method="best")
    >>> choice.leaders, choice.out_of_reach, round(choice.ceiling, 2)
    ([1], True, 0.8)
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

    def _repr_html_(self) -> str:
        """What a notebook shows: the first leaders, with what each adds."""
        caption = (
            f"{self.method}: {counted(len(self.leaders), 'leader')}, average {self.mu:.6f} for "
            f"the target {self.alpha:g}, error {self.error:.2g}"
        )
        if self.cost is not None:
            caption += f", cost {self.cost:g}"
        steps = islice(zip(self.leaders, pairwise(self.path), strict=False), MOST_ROWS)
        rows = [(node, f"{after - before:.6f}", f"{after:.6f}") for node, (before, after) in steps]
        hidden = len(self.leaders) - len(rows)
        notes = [f"And {hidden:,} more."] if hidden else []
        claim = "closest" if self.least_count is None else "fewest"
        notes.append(f"{'Proven' if self.optimal else 'Not proven'} {claim} under this model.")
        headings = "leader", "adds", "average so far"
        return html_table(caption, headings, rows, [*notes, *self.notes])
