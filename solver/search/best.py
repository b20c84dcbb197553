"""Closer than BoundSearch, with proof; and the fewest leaders that reach a target."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from solver.errors import InputError, OpinionShiftError
from solver.model.equations import ACCURACY, FEW, Leaders
from solver.model.steady import NOISE
from solver.search import baselines, duels
from solver.search.bound_search import Greedy, bound_search, greedy, highest, last_trial
from solver.search.branch import branch_and_bound
from solver.search.ceiling import ceiling, everyone, tight_ceiling
from solver.search.effort import Effort
from solver.search.landing import land, pool, recombine
from solver.search.problem import Answer, Problem
from solver.search.refine import complete, refine

#: The default limit of the search, in sets examined.
WORK = 30_000_000


def best(problem: Problem) -> Answer:
    """BoundSearch, swaps and pairs, branch and bound; then the same with fewer leaders."""
    if problem.alpha <= problem.start.mu:
        return Answer(problem.pinned)
    if problem.estimated and (answer := _in_haste(replace(problem, hasty=True))):
        return answer
    first = bound_search(problem)
    effort = _seeded(problem, first, problem.tolerance, problem.work)
    goal = min(problem.tolerance, effort.error + NOISE)  # Never worse than BoundSearch.
    lower, top = _improve(effort)
    if effort.met and (leaders := _shrink(effort, goal, thorough=False)[0]) != effort.best.leaders:
        return replace(first, leaders=leaders, ceiling=top, guarantee=None)
    effort.confirm()
    if effort.error - lower > problem.tolerance + NOISE and _beaten(effort, first):
        refine(effort, effort.work, pairs=1)
        effort.confirm()
    if (
        effort.error - lower > problem.tolerance + NOISE
        and _short(effort)
        and not problem.estimated
    ):
        top = min(top, tight_ceiling(problem, effort.best.leaders))
        lower = max(lower, problem.alpha - top)
    leaders = effort.best.leaders
    return replace(first, leaders=leaders, lower_bound=lower, ceiling=top, guarantee=None)


def fewest(problem: Problem) -> tuple[Answer, bool]:
    """The smallest set found within the tolerance of α, and whether no smaller one is."""
    model, alpha, tolerance = problem.model, problem.alpha, problem.tolerance
    if (least := problem.mean(problem.pinned)[0]) >= alpha - tolerance:
        return Answer(problem.pinned), least - alpha <= tolerance
    everybody = (*problem.pinned, *np.flatnonzero(model.candidates & problem.start.open).tolist())
    doubt = ACCURACY if model.iterative else NOISE
    if (most := model.mean(model.opinions(everybody))) < alpha - tolerance - doubt:
        raise InputError(
            f"No number of leaders reaches {alpha:g}: with every candidate recruited the average "
            f"opinion is {most:.6f}. Lower the target or raise the tolerance."
        )
    k = len(highest(problem, enough=alpha - tolerance - NOISE).leaders)
    closest = None
    for extra in (0, 2, 6, 14):
        within = replace(problem, k=min(k + extra, problem.k))
        effort = _seeded(within, bound_search(within), tolerance, problem.work / 2)
        _improve(effort)
        effort.confirm()
        if effort.met:
            leaders, proven = _shrink(effort, tolerance, thorough=True)
            return Answer(leaders), proven
        if closest is None or effort.error < closest.error - NOISE:
            closest = effort
        if within.k == problem.k:
            break
    assert closest is not None
    note = f"No set within {tolerance:g} of the target was found; this is the closest one."
    return Answer(closest.best.leaders, notes=(note,)), False


def _in_haste(problem: Problem) -> Answer | None:
    """A set within the tolerance, if leaders to spare make up for rough estimates."""
    step = last_trial(problem, run := Greedy(problem))
    effort = Effort(problem, problem.k, problem.tolerance, problem.work / 2)
    effort.offer(*step.choice)
    effort.checked.update(run.checked)
    if len(leaders := step.choice.leaders) == len(problem.pinned):
        return None
    last = problem.model.state(leaders[:-1])
    if abs(last.gains[leaders[-1]] - last.gain(leaders[-1])) < 0.05 * last.gain(leaders[-1]):
        refine(effort, 12 * effort.step_cost, pairs=2)  # Estimates this good may land at once.
    if not effort.over:
        land(effort, problem.work / 100)
    if effort.met:
        leaders, _ = _shrink(effort, problem.tolerance, thorough=False)
        if abs(problem.mean(leaders)[0] - problem.alpha) <= problem.tolerance:
            return Answer(leaders, ceiling=everyone(problem), trace=(step,))
    return None


def _seeded(problem: Problem, first: Answer, goal: float, work: float) -> Effort:
    """An effort that begins from all that BoundSearch saw."""
    effort = Effort(problem, problem.k, goal, work)
    for step in first.trace:
        effort.offer(*step.choice)
        effort.checked.update(dict.fromkeys(step.choice.leaders))
    return effort


def _improve(effort: Effort, cutoff: float = np.inf) -> tuple[float, float]:
    """Search; return a lower bound on any set's error (up to `cutoff`) and a ceiling on μ."""
    problem, start = effort.problem, effort.problem.start
    leaders, mu = effort.best
    reachable = effort.met or mu > problem.alpha - (1e-3 if len(leaders) < effort.k else 0)
    # With estimates a ceiling costs solves, which are wasted if it cannot be below α.
    top = everyone(problem) if problem.estimated and reachable else ceiling(problem, leaders)
    lower = max(problem.alpha - top, 0.0)
    nodes = np.flatnonzero(problem.gains(start))
    if not (effort.met or effort.error - lower <= NOISE or lower >= cutoff):
        _search_near(effort, len(nodes))
        if not (effort.met or problem.estimated):
            proof = branch_and_bound(effort, start, nodes, cutoff)
            # A pruning compares a μ, or a μ plus up to k gains, each the difference of two.
            doubt = (2 * effort.k + 2) * max(proof.doubt, problem.doubt(start, 1))
            if start.estimated:
                doubt += effort.k * NOISE
            proven = min(effort.error, cutoff, problem.alpha - proof.unexplored) - doubt
            if problem.passed_over:
                proven = _allowing_for_folded(effort, proven)
            lower = max(lower, proven)
            if proven > 0 and not proof.overshot and effort.best.mu < problem.alpha:
                top = min(top, problem.alpha - proven)
    return lower, top


def _allowing_for_folded(effort: Effort, proven: float) -> float:
    """A lower bound on the error of every set, from one on the sets with no folded person."""
    problem, gain = effort.problem, effort.problem.passed_over
    if effort.k == len(problem.pinned):
        return proven
    # Such a set is one folded person and at most k − 1 others.
    top = ceiling(replace(problem, k=effort.k - 1), effort.best.leaders) + gain
    return max(proven - effort.k * gain, min(proven, problem.alpha - top))


def _short(effort: Effort) -> bool:
    """Whether the best set is well below α, and has used up its places or its budget."""
    problem, (leaders, mu) = effort.problem, effort.best
    return mu < problem.alpha - 1e-3 and (len(leaders) == effort.k or problem.prices is not None)


def _search_near(effort: Effort, candidates: int) -> None:
    estimated = effort.problem.estimated
    if candidates <= FEW:
        refine(effort, effort.work / 20, pairs=3)
    elif _short(effort):  # Swaps gain little here, and cost solves if estimated.
        refine(effort, effort.work / (30 if estimated else 2), pairs=1)
    else:
        recombine(effort, effort.work / 100)
        for pairs in (2, 8, 32):
            refine(effort, effort.work * (0.9 if estimated else 0.5), pairs)
            recombine(effort, effort.work / 20)
            if estimated and pairs == 2 and not effort.over:
                land(effort, effort.work / 100)


def _beaten(effort: Effort, first: Answer) -> bool:
    """Offer the cheap methods' sets, and say whether one of them was closer."""
    model, before = effort.problem.model, effort.best
    complete(effort, effort.problem.start)  # No single leader of `ds` or `er` is closer.
    for leaders in dict.fromkeys(_rivals(effort.problem, first)):
        if leaders != before.leaders:
            x = model.alone(leaders) if model.iterative else model.settled(leaders)[0]
            effort.offer(leaders, model.mean(x))
    return effort.best != before


def _rivals(problem: Problem, first: Answer) -> Iterator[Leaders]:
    methods = [baselines.by_degree, baselines.by_pagerank, baselines.at_random]
    if any(step.choice.mu > problem.alpha for step in first.trace):
        methods.append(greedy)  # Otherwise its set is BoundSearch's.
    if not problem.model.iterative:
        methods.append(duels.by_pairs)
    for method in methods:
        with suppress(OpinionShiftError):  # A method that refuses this contest is no rival.
            yield method(problem).leaders


def _shrink(found: Effort, goal: float, *, thorough: bool) -> tuple[Leaders, bool]:
    """A smaller set within `goal` of α, if one turns up, and whether none smaller can exist."""
    problem, leaders = found.problem, found.best.leaders
    work = problem.work / (1 if thorough or problem.model.n <= FEW else 50)
    while len(leaders) > len(problem.pinned):
        smaller = replace(problem, k=len(leaders) - 1)
        if problem.estimated and not thorough:
            effort = Effort(smaller, smaller.k, goal, work)
            kept = leaders[: max(len(problem.pinned), len(leaders) - 8)]
            branch_and_bound(effort, effort.state(kept), pool(found, kept), goal + NOISE)
            lower = 0.0
        else:
            effort = _seeded(smaller, bound_search(smaller), goal, work)
            lower, _ = _improve(effort, goal + (ACCURACY if problem.model.iterative else 4 * NOISE))
        if effort.met:
            effort.confirm()
        if not effort.met:
            return leaders, lower > goal
        leaders, work = effort.best.leaders, work - effort.spent
    return leaders, True
