"""BoundSearch and Greedy: Algorithms 1 and 2 of Yi, Castiglia and Patterson.

`_algorithm_1` and `Greedy.__call__` follow the printed ones, whose lines stand in the margin.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from solver.model.equations import ACCURACY, Leaders
from solver.model.steady import NOISE, SteadyState
from solver.search import bounds
from solver.search.problem import Answer, Choice, Problem, Step
from solver.support.arrays import Floats
from solver.support.progress import during, found

_MOST_CHECKS = 8
_WHOLE_TRIALS = 1000  # Up to this many nodes, Greedy finishes every trial, for the trace to show.


def bound_search(problem: Problem) -> Answer:
    """Bisect for the bound under which Greedy comes closest to α."""
    if problem.alpha <= problem.start.mu:
        return Answer(problem.pinned)

    def closest(answer: Answer) -> float:
        return min(abs(step.choice.mu - problem.alpha) for step in answer.trace)

    answers = [_search(problem, run) for run in greedy_rules(problem)]
    if max(step.choice.mu for answer in answers for step in answer.trace) < _near(problem)[0]:
        for run in priced_rules(problem):
            answers.append(answer := _search(problem, run))
            if max(step.choice.mu for step in answer.trace) >= problem.alpha:
                break
    return min(answers, key=closest)


def greedy(problem: Problem) -> Answer:
    """Greedy with the target as its bound, so it never overshoots."""
    return Answer(highest(problem, problem.alpha).leaders)


def highest(problem: Problem, bound: float = 1.0, enough: float = math.inf) -> Choice:
    """Greedy's set; with a budget, the best of its rules."""
    choices = [run(bound, enough) for run in greedy_rules(problem)]
    if max(choice.mu for choice in choices) < min(enough, bound * math.exp(-problem.delta)):
        choices += [run(bound, enough) for run in priced_rules(problem)]
    return max(choices, key=lambda choice: choice.mu)


def greedy_rules(problem: Problem) -> "list[Greedy]":
    """Under a budget, one dear leader may beat many cheap ones or lose to them, so try both."""
    if (prices := problem.prices) is None or not prices.any():
        return [Greedy(problem)]
    return [Greedy(problem), Greedy(problem, 1 / (prices / prices.max() + 1e-9))]


def priced_rules(problem: Problem) -> "Iterator[Greedy]":
    """Greedy by gain / (cost + the price of a place), for where both k and the budget bind.

    The prices fall from the whole budget to a quarter of a place's even share. A larger k thus
    keeps every rule of a smaller one, and each rule's set only grows, so the best μ cannot fall.
    """
    if (prices := problem.prices) is None or not prices.any():
        return
    dearest = prices.max(where=problem.affordable(problem.pinned), initial=0.0)
    price, places = problem.left(problem.pinned), problem.k - len(problem.pinned)
    if places * dearest <= price:  # The budget cannot bind.
        return
    least = price / (4 * places)
    while price > least:
        yield Greedy(problem, 1 / (1 + prices / price))
        price /= problem.oracle.tactics.price_ratio


def _search(problem: Problem, run: "Greedy") -> Answer:
    """Where each trial costs solves, the others are run only if the last alone falls short."""
    if (
        problem.oracle.estimated
        and (step := last_trial(problem, run)).choice.mu >= _near(problem)[0]
    ):
        return Answer(step.choice.leaders, trace=(step,))
    early = _EarlyStop(problem)
    answer = _algorithm_1(problem, run, early)
    while early.must_finish(answer):
        answer = _algorithm_1(problem, run, early)
    return answer


def last_trial(problem: Problem, run: "Greedy") -> Step:
    """The trial of the bound that bisection closes in on, stopped within a factor e^δ of α."""
    low, high = _near(problem)
    choice = run(high, low)
    stopped = choice.mu > low and len(choice.leaders) < problem.k
    return Step(high, choice, problem.alpha, high, choice.leaders != problem.pinned, stopped)


def _near(problem: Problem) -> tuple[float, float]:
    factor = math.exp(min(problem.delta, 0.01))
    return problem.alpha / factor, min(problem.alpha * factor, 1.0)


def _algorithm_1(problem: Problem, run: "Greedy", early: "_EarlyStop") -> Answer:
    """As printed. P starts from the pinned leaders, and the loops end even if δ is below noise."""
    alpha, delta = problem.alpha, max(problem.delta, NOISE)
    trace = []
    # fmt: off
    best = problem.pinned                                   # P ← ∅
    low, high = alpha, 1.0                                  # b_min ← α; b_max ← 1
    bound = 1.0                                             # b̂ ← 1
    least = alpha - problem.start.mu                        # d_min ← α
    while True:                                             # do
        tried, enough = bound, early.enough(bound)
        leaders, mu = choice = run(bound, enough)           #   (S, μ) ← Greedy(b̂, k)
        stopped = mu > enough and len(leaders) < problem.k
        top = bound if stopped and not problem.oracle.estimated else min(mu, bound)
        error = abs(mu - alpha)                             #   d̂ ← |μ − α|
        if improved := error < least - NOISE:               #   if d̂ < d_min
            best, least = leaders, error                    #     P ← S; d_min ← d̂
        if mu > alpha:                                      #   if μ > α
            while top <= (low + high) / 2 < high:           #     while μ ≤ (b_min + b_max)/2
                high = (low + high) / 2                     #       b_max ← (b_min + b_max)/2
            bound = (low + high) / 2                        #     b̂ ← (b_min + b_max)/2
        else:                                               #   else
            low = bound                                     #     b_min ← b̂
            if alpha + error < high:                        #     if α + d̂ < b_max
                bound = high = alpha + error                #       b̂ ← b_max ← α + d̂
            else:                                           #     else
                bound = (low + high) / 2                    #       b̂ ← (b_min + b_max)/2
        trace.append(Step(tried, choice, min(low, high), high, improved, stopped))
        if math.log(high) - math.log(low) <= delta:         # while b_max/b_min > exp(δ)
            break
    # fmt: on
    return Answer(best, trace=tuple(trace), guarantee=_guarantee(problem))


class Greedy:
    """Algorithm 2, remembering its steps from one bound to the next.

    As printed, Greedy takes the best node out of Q and discards it if it would pass the bound. μ
    is monotone, so that node would pass it at every later step too; each step thus takes the
    largest gain that fits. Leaders that add nothing are left out. With `value`, gains are
    ranked after being multiplied by it.
    """

    def __init__(self, problem: Problem, value: Floats | None = None) -> None:
        self._problem, self._value = problem, value
        self._start = Choice(problem.pinned, problem.start.mu)
        self.checked: dict[int, None] = {}  # as in `Incumbent`
        self._taken: dict[Leaders, tuple[Choice | None, float]] = {}
        # Steps that no bound held back are the same for every α, so the model keeps them.
        self._shares_steps = (
            value is None and problem.prices is None and not problem.oracle.estimated
        )

    def __call__(self, bound: float, enough: float = math.inf) -> Choice:
        """Add leaders while μ ≤ `bound`; stop early once μ is above `enough`."""
        k = self._problem.k
        # fmt: off
        choice = self._start                                    # P ← ∅
        while len(choice.leaders) < k and choice.mu <= enough:  # while |Q| > 0 and |P| < k
            step = self._best_that_fits(choice, bound)          #   s ← argmax μ(P ∪ {u}) ≤ b̂
            if step is None:                                    #   (Q has run out)
                break
            choice = step                                       #   P ← P ∪ {s}
        return choice                                           # return (P, μ(P))
        # fmt: on

    def _best_that_fits(self, choice: Choice, bound: float) -> Choice | None:
        """What was best under a looser bound is best under this one, if it still fits."""
        step, under = self._taken.get(choice.leaders, (None, -1.0))
        if bound > under or (step is not None and step.mu > bound + NOISE):
            step, _ = self._taken[choice.leaders] = self._new_step(choice, bound)
            if step is not None:
                found(step.leaders)
        return step

    def _new_step(self, choice: Choice, bound: float) -> tuple[Choice | None, float]:
        model, count, k = self._problem.model, len(choice.leaders), self._problem.k
        known = model.best_next.peek(choice.leaders) if self._shares_steps else None
        with during(f"Leader {count + 1} of up to {k}, average {choice.mu:.2f}", count / k):
            if known is not None and known[1] < bound - NOISE:
                return Choice((*choice.leaders, known[0]), known[1]), math.inf
            step, under = self._step(model.state(choice.leaders), bound)
        if self._shares_steps and step is not None and under == math.inf:
            model.best_next.get(choice.leaders, lambda: (step.leaders[-1], step.mu))
        return step, under

    def _step(self, state: SteadyState, bound: float) -> tuple[Choice | None, float]:
        """The largest gain that fits, and the loosest bound under which it is known to be that.

        Estimated gains are checked exactly, the best first.
        """
        problem = self._problem
        room = aim = bound - state.mu + NOISE
        places, need = problem.k - len(state.leaders), problem.alpha - state.mu
        gains = problem.gains(state)
        unbounded = gains.max() <= room
        thorough = places * gains.max() < 3 * need  # With places to spare, a slip is soon made up.
        gains = problem.oracle.shortlist(state, gains, room, self._value, thorough)
        unbounded &= gains.max() <= room
        best, most = None, 0.0
        for _ in range(_MOST_CHECKS):
            fitting = gains * (gains <= aim)
            if self._value is not None:
                fitting *= self._value
            top = fitting.max()
            if top <= 1.1 * most or (problem.cheap and best is not None):
                break
            u = int(np.argmax(fitting >= max(top - NOISE, top / 2)))  # The first of a tie.
            gain, self.checked[u] = state.gain(u), None
            worth = gain if self._value is None else gain * self._value[u]
            if gain > room:
                aim, unbounded = aim * (gains[u] / gain) ** 2, False
            elif gain > NOISE and (best is None or worth * (1 - problem.oracle.tie / gain) > most):
                best, most = Choice((*state.leaders, u), state.mu + gain), worth
            gains[u] = 0.0
        if problem.cheap and best is not None and places * (best.mu - state.mu) < need / 1.1:
            best = None  # α will not be reached on cheap estimates.
        return best, math.inf if unbounded else bound


@dataclass
class _EarlyStop:
    """When Greedy may leave a trial unfinished, which the printed algorithm never does.

    On a large network Greedy stops at the first leader that passes α, which settles the way that
    the bisection goes. The printed algorithm would also use the final μ to skip bounds, but those
    only give the same set again. A trial is finished if it turns out the closest, so the answer is
    the printed algorithm's. Where each step costs an iterative solve, none is finished, as further
    leaders could only lead away from α.
    """

    problem: Problem
    finish: set[float] = field(default_factory=set)  # the bounds whose trials run to the end

    def enough(self, bound: float) -> float:
        """The μ above which the trial of `bound` stops."""
        whole = self.problem.model.n <= _WHOLE_TRIALS or bound in self.finish
        return math.inf if whole and not self.problem.oracle.estimated else self.problem.alpha

    def must_finish(self, answer: Answer) -> bool:
        """Whether the answer is from an unfinished trial, which the next pass will then finish."""
        cut = {s.bound for s in answer.trace if s.stopped and s.choice.leaders == answer.leaders}
        self.finish |= cut
        return bool(cut) and not self.problem.oracle.estimated


def _guarantee(problem: Problem) -> float | None:
    """The paper's factor, where its proof applies: exact gains, no budget, and μ from 0."""
    start = problem.start
    if start.mu > 0 or problem.prices is not None or problem.passed_over:
        return None
    if problem.oracle.error_bound(start, problem.k) > ACCURACY:
        return None
    return bounds.guarantee(problem.gains(start), problem.alpha, problem.delta)
