"""The best set so far, and the work left for finding a better one."""

from collections.abc import Iterator
from contextlib import contextmanager

from solver.model.equations import Leaders
from solver.model.steady import NOISE, SteadyState
from solver.search.problem import Choice, Problem
from solver.support.progress import during, found, report


class Incumbent:
    """The best set so far, and the work limit of the search for a better one.

    Work is counted in sets examined, not in time, so the same input gives the same answer.
    """

    def __init__(self, problem: Problem, k: int, goal: float, work: float) -> None:
        self.problem, self.k, self.goal = problem, k, goal
        self.work, self.spent = work, 0.0
        self.best = Choice(problem.pinned, problem.start.mu)
        #: Nodes whose gain was worked out exactly, oldest first; their columns of G are cached.
        self.checked: dict[int, None] = {}
        #: A state examines n sets. The limits allow for its fixed cost, and leave a very large
        #: network enough steps to reach its target.
        self.step_cost = min(max(3 * problem.model.n, 5000), 100_000)
        self._last: Leaders = ()
        self._margin = max(NOISE, problem.oracle.tie)

    @property
    def error(self) -> float:
        return abs(self.best.mu - self.problem.alpha)

    @property
    def met(self) -> bool:
        return self.error <= self.goal

    @property
    def over(self) -> bool:
        return self.met or self.spent >= self.work

    def needed(self, cutoff: float) -> float:
        """The μ that a set must pass to be closer than the best one, and than `cutoff`."""
        return self.problem.alpha - min(self.error, cutoff) + self._margin

    def spend(self, work: float) -> None:
        self.spent += work
        report(*self._progress())

    @contextmanager
    def limited_to(self, work: float) -> Iterator[None]:
        """Spend at most `work` more within the block."""
        limit, self.work = self.work, min(self.work, self.spent + work)
        yield
        self.work = limit

    def offer(self, leaders: Leaders, mu: float) -> bool:
        """Keep this set if it is closer, or as close and smaller. Says whether it was kept."""
        nearer = self.error - abs(mu - self.problem.alpha)
        better = nearer > (-self._margin if len(leaders) < len(self.best.leaders) else self._margin)
        if better := better and len(leaders) <= self.k and self.problem.left(leaders) >= 0:
            self.best = Choice(leaders, float(mu))
            found(leaders)
        return better

    def confirm(self) -> None:
        """Put the best set's proven μ in place of the one that the search worked out."""
        if self.problem.oracle.costly:
            self.best = Choice(self.best.leaders, self.problem.mean(self.best.leaders)[0])

    def state(self, leaders: Leaders) -> SteadyState:
        """The model's state, charged by the steps in which it differs from the last one."""
        shared = 0
        while shared < min(len(leaders), len(self._last)) and leaders[shared] == self._last[shared]:
            shared += 1
        self._last = leaders
        with during(*self._progress()):
            state = self.problem.model.state(leaders)
        steps = max(1, len(leaders) - shared)
        if len(state.updates) < len(leaders) - shared:  # It took a factorisation.
            steps += max(2, min(len(state.x) // 50, 60))
        self.spend(steps * self.step_cost * (1 + len(state.updates) / 64))
        return state

    def _progress(self) -> tuple[str, float]:
        stage = f"Looking for a closer set, average {self.best.mu:.4f}"
        return stage, min(1.0, self.spent / max(self.work, 1))
