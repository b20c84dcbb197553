"""The selection methods by name, and their answers put in the user's terms."""

import difflib
from collections.abc import Callable

from solver.errors import InputError
from solver.model.equations import Leaders
from solver.networks.network import Node
from solver.search import baselines, single_leader
from solver.search.best import best
from solver.search.bound_search import bound_search, greedy
from solver.search.problem import Answer, Problem
from solver.search.selection import Selection, Trial

_METHODS: dict[str, Callable[[Problem], Answer]] = {
    "bound-search": bound_search,
    "best": best,
    "greedy": greedy,
    "brute-force": baselines.brute_force,
    "pds": single_leader.by_pairs,
    "ds": single_leader.by_domination,
    "er": single_leader.by_resistance,
    "degree": baselines.by_degree,
    "pagerank": baselines.by_pagerank,
    "random": baselines.at_random,
}
METHODS = tuple(_METHODS)
_USE_SCORES = ("pds", "ds", "er")
_USE_NO_GAINS = ("brute-force", "degree", "pagerank", "random")


def method_named(name: str) -> Callable[[Problem], Answer]:
    if name not in METHODS:
        near = difflib.get_close_matches(str(name).lower(), METHODS, 1)
        hint = f" Did you mean {near[0]!r}?" if near else ""
        raise InputError(f"There is no method {name!r}.{hint} Choose from: {', '.join(METHODS)}.")
    return _METHODS[name]


def selection(problem: Problem, answer: Answer, method: str, k: int) -> Selection:
    """`answer` under the user's ids, with μ from a converged solve."""
    model, alpha, tolerance = problem.model, problem.alpha, problem.tolerance

    def ids(leaders: Leaders) -> tuple[Node, ...]:
        return tuple(model.network.nodes[u] for u in leaders)

    path = model.path(answer.leaders)
    mu, least = path[-1], path[len(problem.pinned)]
    error, error_bound = abs(mu - alpha), 0.0
    if model.iterative:
        error_bound = problem.mean(answer.leaders)[1]
        if alpha < least:
            least -= problem.mean(problem.pinned)[1] + abs(least - problem.mean(problem.pinned)[0])
    lower = max(min(max(answer.lower_bound, least - alpha), error - error_bound), 0.0)
    top = None if answer.ceiling is None else max(answer.ceiling, min(mu + error_bound, 1.0))
    estimated = problem.start.estimated if method in _USE_SCORES else problem.oracle.estimated
    estimated &= method not in _USE_NO_GAINS

    notes = list(answer.notes)
    too_low, too_high = alpha < least - tolerance, top is not None and alpha > top + tolerance
    if too_low:
        notes.append(
            f"The target is out of reach: the average is already {least:.6f} before anyone is "
            "recruited, and leaders of party 1 can only raise it."
        )
    if too_high:
        notes.append(
            f"The target is out of reach: the highest average found is {mu:.6f}, and no set "
            f"within the budget can exceed {top:.6f}."
        )
    if method == "bound-search" and problem.prices is not None:
        notes.append("BoundSearch's guarantee does not hold under a budget. Use best for a proof.")
    if estimated:
        notes.append(
            "The network is large, so nodes were ranked by estimated gains. "
            "The average opinion comes from a converged solve."
        )
    return Selection(
        leaders=list(ids(answer.leaders)),
        mu=mu,
        error=error,
        optimal=error + error_bound - lower <= tolerance,
        alpha=alpha,
        k=k,
        method=method,
        path=path,
        lower_bound=lower,
        ceiling=top,
        out_of_reach=too_low or too_high,
        estimated=estimated,
        trace=tuple(
            Trial(s.bound, ids(s.choice.leaders), s.choice.mu, s.low, s.high, s.improved, s.stopped)
            for s in answer.trace
        ),
        guarantee=answer.guarantee,
        notes=tuple(notes),
        cost=None if problem.costs is None else problem.cost(answer.leaders),
    )
