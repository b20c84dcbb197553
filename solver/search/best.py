"""Closer than BoundSearch, with proof; and the fewest leaders that reach a target."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from solver.errors import InputError, OpinionShiftError
from solver.model.equations import FEW, Leaders
from solver.model.steady import NOISE
from solver.search import baselines, bounds, overlap, single_leader, tactics
from solver.search.bound_search import Greedy, bound_search, greedy, highest, last_trial
from solver.search.branch import Proof, branch_and_bound
from solver.search.ceiling import ceiling, everyone, tight_ceiling
from solver.search.incumbent import Incumbent
from solver.search.problem import Answer, Problem
from solver.search.refine import complete, refine
from solver.search.subset_sum import complete_by_subset_sum, pool, recombine
from solver.support.arrays import Ints
from solver.support.progress import keeping_leaders

#: The default limit of the search, in sets examined.
WORK = 30_000_000

#: A set this far below α, with no room left, suggests that α is out of reach.
WELL_SHORT = 1e-3
_SPARE_PLACES = (0, 2, 6, 14)  # beyond Greedy's count, for `fewest` to meet its tolerance with
_LAST_LEADERS = 8  # the ones among which a smaller set is sought, where gains are estimates


def best(problem: Problem) -> Answer:
    """BoundSearch, swaps and pairs, branch and bound; then the same with fewer leaders."""
    if problem.alpha <= problem.start.mu:
        return Answer(problem.pinned)
    if problem.oracle.estimated and (answer := _from_cheap_estimates(replace(problem, cheap=True))):
        return answer
    first = bound_search(problem)
    incumbent = _seeded(problem, first, problem.tolerance, problem.work)
    goal = min(problem.tolerance, incumbent.error + NOISE)  # Never worse than BoundSearch.
    lower, top = _improve(incumbent)
    if (
        incumbent.met
        and (leaders := _shrink(incumbent, goal, thorough=False)[0]) != incumbent.best.leaders
    ):
        return replace(first, leaders=leaders, ceiling=top, guarantee=None)
    incumbent.confirm()
    if incumbent.error - lower > problem.tolerance + NOISE and _beaten(incumbent, first):
        refine(incumbent, incumbent.work, pairs=1)
        incumbent.confirm()
    if (
        incumbent.error - lower > problem.tolerance + NOISE
        and _short(incumbent)
        and not problem.oracle.estimated
    ):
        top = min(top, tight_ceiling(problem, incumbent.best.leaders))
        lower = max(lower, problem.alpha - top)
    leaders = incumbent.best.leaders
    return replace(first, leaders=leaders, lower_bound=lower, ceiling=top, guarantee=None)


def fewest(problem: Problem) -> tuple[Answer, int]:
    """The smallest set found within the tolerance of α, and a proven least size of such sets."""
    model, alpha, tolerance = problem.model, problem.alpha, problem.tolerance
    if problem.mean(problem.pinned)[0] >= alpha - tolerance:
        return Answer(problem.pinned), len(problem.pinned)
    everybody = (*problem.pinned, *np.flatnonzero(model.candidates & problem.start.open).tolist())
    if (
        most := model.mean(model.opinions(everybody))
    ) < alpha - tolerance - problem.oracle.accuracy:
        raise InputError(
            f"No number of leaders reaches {alpha:g}: with every candidate recruited the average "
            f"opinion is {most:.6f}. Lower the target or raise the tolerance."
        )
    k = len(greediest := highest(problem, enough=alpha - tolerance - NOISE).leaders)
    closest = None
    for extra in _SPARE_PLACES:
        within = replace(problem, k=min(k + extra, problem.k))
        incumbent = _seeded(
            within, bound_search(within), tolerance, problem.work * tactics.FIRST_TRY
        )
        _improve(incumbent)
        incumbent.confirm()
        if incumbent.met:
            leaders, proven = _shrink(incumbent, tolerance, thorough=True)
            count = len(leaders) if proven else _least_count(problem, greediest, len(leaders))
            if count == len(leaders):
                return Answer(leaders), count
            note = f"It is not proven that fewer cannot do, but at least {count:,} are needed."
            return Answer(leaders, notes=(note,)), count
        if closest is None or incumbent.error < closest.error - NOISE:
            closest = incumbent
        if within.k == problem.k:
            break
    assert closest is not None
    note = f"No set within {tolerance:g} of the target was found; this is the closest one."
    return Answer(closest.best.leaders, notes=(note,)), _least_count(problem, greediest, k)


def _least_count(problem: Problem, greediest: Leaders, most: int) -> int:
    """A count, up to `most`, below which the ceiling proves every set to fall short of α."""
    low, high = len(problem.pinned) + 1, most
    while low < high:
        k = (low + high) // 2
        if tight_ceiling(replace(problem, k=k), greediest[:k]) < problem.alpha - problem.tolerance:
            low = k + 1
        else:
            high = k
    return low


def _from_cheap_estimates(problem: Problem) -> Answer | None:
    """A set within the tolerance, if leaders to spare make up for rough estimates."""
    step = last_trial(problem, run := Greedy(problem))
    incumbent = Incumbent(problem, problem.k, problem.tolerance, problem.work * tactics.FIRST_TRY)
    incumbent.offer(*step.choice)
    incumbent.checked.update(run.checked)
    if len(leaders := step.choice.leaders) == len(problem.pinned):
        return None
    last = problem.model.state(leaders[:-1])
    if abs(last.gains[leaders[-1]] - last.gain(leaders[-1])) < 0.05 * last.gain(leaders[-1]):
        # With estimates this good, a short local search may meet the target at once.
        refine(incumbent, 12 * incumbent.step_cost, pairs=2)
    if not incumbent.over:
        complete_by_subset_sum(incumbent, problem.work * tactics.SUBSET_SUM)
    if incumbent.met:
        leaders, _ = _shrink(incumbent, problem.tolerance, thorough=False)
        if abs(problem.mean(leaders)[0] - problem.alpha) <= problem.tolerance:
            return Answer(leaders, ceiling=everyone(problem), trace=(step,))
    return None


def _seeded(problem: Problem, first: Answer, goal: float, work: float) -> Incumbent:
    """An incumbent that begins from all that BoundSearch saw."""
    incumbent = Incumbent(problem, problem.k, goal, work)
    for step in first.trace:
        incumbent.offer(*step.choice)
        incumbent.checked.update(dict.fromkeys(step.choice.leaders))
    return incumbent


def _improve(incumbent: Incumbent, cutoff: float = np.inf) -> tuple[float, float]:
    """Search; return a lower bound on any set's error (up to `cutoff`) and a ceiling on μ."""
    problem, start = incumbent.problem, incumbent.problem.start
    leaders, mu = incumbent.best
    reachable = incumbent.met or mu > problem.alpha - (
        WELL_SHORT if len(leaders) < incumbent.k else 0
    )
    # With estimates a ceiling costs solves, which are wasted if it cannot be below α.
    top = everyone(problem) if problem.oracle.estimated and reachable else ceiling(problem, leaders)
    lower = max(problem.alpha - top, 0.0)
    nodes = np.flatnonzero(problem.gains(start))
    if not (incumbent.met or incumbent.error - lower <= NOISE or lower >= cutoff):
        _search_near(incumbent, len(nodes))
        if not (incumbent.met or problem.oracle.estimated):
            proof = _prove(incumbent, nodes, cutoff)
            error_bound = bounds.pruning_error(
                max(proof.error_bound, problem.oracle.error_bound(start, 1)), incumbent.k
            )
            if start.estimated:
                error_bound += incumbent.k * NOISE
            proven = min(incumbent.error, cutoff, problem.alpha - proof.unexplored) - error_bound
            if problem.passed_over:
                proven = _allowing_for_folded(incumbent, proven)
            lower = max(lower, proven)
            if proven > 0 and not proof.overshot and incumbent.best.mu < problem.alpha:
                top = min(top, problem.alpha - proven)
    return lower, top


def _prove(incumbent: Incumbent, nodes: Ints, cutoff: float) -> Proof:
    """Search every set of `nodes`, with the bound that suits the problem."""
    problem, start = incumbent.problem, incumbent.problem.start
    at_the_top = incumbent.best.mu < problem.alpha and len(incumbent.best.leaders) == incumbent.k
    if (
        not (at_the_top and problem.prices is None and len(nodes) <= overlap.MOST_CANDIDATES)
        or problem.oracle.costly
        or incumbent.k - len(problem.pinned) <= 2  # Every pair is soon tried.
        or not _greedy_falls_short(problem)
    ):
        return branch_and_bound(incumbent, start, nodes, cutoff)
    with incumbent.limited_to(incumbent.work * tactics.PLAIN_PROOF):
        plain = branch_and_bound(incumbent, start, nodes, cutoff)
    if plain.unexplored <= incumbent.needed(cutoff) or incumbent.over:
        return plain
    proof = overlap.search_by_overlap(incumbent, nodes, cutoff)
    return Proof(min(plain.unexplored, proof.unexplored), plain.overshot or proof.overshot)


def _greedy_falls_short(problem: Problem) -> bool:
    with keeping_leaders():
        return highest(problem).mu < problem.alpha


def _allowing_for_folded(incumbent: Incumbent, proven: float) -> float:
    """A lower bound on the error of every set, from one on the sets with no folded person."""
    problem, k = incumbent.problem, incumbent.k
    if k == len(problem.pinned):
        return proven
    short_by = problem.alpha - ceiling(replace(problem, k=k - 1), incumbent.best.leaders)
    return bounds.error_with_folded(proven, k, problem.passed_over, short_by)


def _short(incumbent: Incumbent) -> bool:
    """Whether the best set is well below α, and has used up its places or its budget."""
    problem, (leaders, mu) = incumbent.problem, incumbent.best
    return mu < problem.alpha - WELL_SHORT and (
        len(leaders) == incumbent.k or problem.prices is not None
    )


def _search_near(incumbent: Incumbent, candidates: int) -> None:
    """Local search from the best set."""
    work, plan = incumbent.work, incumbent.problem.oracle.tactics
    if candidates <= FEW:
        refine(incumbent, work * tactics.SWAPS_AMONG_FEW, pairs=3)
    elif _short(incumbent):
        refine(incumbent, work * plan.swaps_when_short, pairs=1)
    else:
        recombine(incumbent, work * tactics.SUBSET_SUM)
        for pairs in tactics.PAIRS_BY_ROUND:
            refine(incumbent, work * plan.pairs, pairs)
            recombine(incumbent, work * tactics.SUBSETS_AFTER_PAIRS)
            if plan.subset_sum and pairs == tactics.PAIRS_BY_ROUND[0] and not incumbent.over:
                complete_by_subset_sum(incumbent, work * tactics.SUBSET_SUM)


def _beaten(incumbent: Incumbent, first: Answer) -> bool:
    """Offer the cheap methods' sets, and say whether one of them was closer."""
    before = incumbent.best
    complete(incumbent, incumbent.problem.start)  # No single leader of `ds` or `er` is closer.
    for leaders in dict.fromkeys(_rivals(incumbent.problem, first)):
        if leaders != before.leaders:
            incumbent.offer(leaders, incumbent.problem.oracle.mean(leaders))
    return incumbent.best != before


def _rivals(problem: Problem, first: Answer) -> Iterator[Leaders]:
    methods = [baselines.by_degree, baselines.by_pagerank, baselines.at_random]
    if any(step.choice.mu > problem.alpha for step in first.trace):
        methods.append(greedy)  # Otherwise its set is BoundSearch's.
    if not problem.oracle.costly:
        methods.append(single_leader.by_pairs)
    for method in methods:
        with suppress(OpinionShiftError):  # A method that refuses this contest is no rival.
            yield method(problem).leaders


def _shrink(found: Incumbent, goal: float, *, thorough: bool) -> tuple[Leaders, bool]:
    """A smaller set within `goal` of α, if one turns up, and whether none smaller can exist."""
    problem, leaders = found.problem, found.best.leaders
    work = problem.work * (1 if thorough or problem.model.n <= FEW else tactics.FEWER_LEADERS)
    while len(leaders) > len(problem.pinned):
        smaller = replace(problem, k=len(leaders) - 1)
        if problem.oracle.estimated and not thorough:
            incumbent = Incumbent(smaller, smaller.k, goal, work)
            kept = leaders[: max(len(problem.pinned), len(leaders) - _LAST_LEADERS)]
            branch_and_bound(incumbent, incumbent.state(kept), pool(found, kept), goal + NOISE)
            lower = 0.0
        else:
            incumbent = _seeded(smaller, bound_search(smaller), goal, work)
            lower, _ = _improve(incumbent, goal + problem.oracle.resolution)
        if incumbent.met:
            incumbent.confirm()
        if not incumbent.met:
            return leaders, lower > goal
        leaders, work = incumbent.best.leaders, work - incumbent.spent
    return leaders, True
