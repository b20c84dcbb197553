"""The question that every method answers, and the form of its answer."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.model.equations import Leaders, Model
from solver.model.steady import NOISE, SteadyState
from solver.networks.checks import spendable
from solver.search.oracle import Oracle, oracle_for
from solver.support.arrays import Floats, Mask


@dataclass(frozen=True)
class Problem:
    """Find at most `k` leaders, beginning with `pinned`, whose μ is closest to `alpha`.

    A set fits if its `costs` sum to at most `budget`.
    """

    model: Model
    alpha: float
    k: int
    pinned: Leaders = ()
    delta: float = 1e-4
    tolerance: float = 1e-6
    work: int = 0
    rng: np.random.Generator = field(default_factory=lambda: np.random.default_rng(0))
    costs: Floats | None = None
    budget: float = math.inf
    cheap: bool = False  # where gains are estimates, whether the cheapest ones must do
    passed_over: float = 0.0  # the largest gain of any candidate who was folded out of `model`

    @cached_property
    def start(self) -> SteadyState:
        return self.model.state(self.pinned)

    @cached_property
    def oracle(self) -> Oracle:
        return oracle_for(self.model, self.pinned, self.cheap)

    def mean(self, leaders: Leaders) -> tuple[float, float]:
        """μ of a set, and a proven bound on its error."""
        x, error = self.model.settled(leaders)
        return self.model.mean(x), error

    @property
    def prices(self) -> Floats | None:
        """`costs`, where there is a budget for them to count against."""
        return None if self.budget == math.inf else self.costs

    def cost(self, leaders: Leaders) -> float:
        return 0.0 if self.costs is None else math.fsum(self.costs[list(leaders)])

    def left(self, leaders: Leaders) -> float:
        """What these leaders leave of the budget."""
        return spendable(self.budget) - self.cost(leaders)

    def affordable(self, leaders: Leaders) -> Mask:
        """The candidates that may join these leaders, in a new array."""
        allowed = self.model.candidates.copy()
        allowed[list(leaders)] = False
        if self.prices is not None:
            allowed &= self.prices <= self.left(leaders)
        return allowed

    def gains(self, state: SteadyState) -> Floats:
        """The state's gains; 0 for nodes that may not be recruited, or that add nothing."""
        allowed = self.affordable(state.leaders)
        gains = self.oracle.gains(state, allowed)
        return gains * (allowed & (gains > NOISE))


class Choice(NamedTuple):
    """A set of leaders, in the order of their adding, with its μ."""

    leaders: Leaders
    mu: float


class Step(NamedTuple):
    """One pass through BoundSearch's loop; see `Trial`."""

    bound: float
    choice: Choice
    low: float
    high: float
    improved: bool
    stopped: bool


@dataclass(frozen=True)
class Answer:
    """A method's result; see `Selection`."""

    leaders: Leaders
    lower_bound: float = 0.0
    ceiling: float | None = None
    trace: tuple[Step, ...] = ()
    guarantee: float | None = None
    notes: tuple[str, ...] = ()
