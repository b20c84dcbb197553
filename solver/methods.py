"""The selection methods, one record each, and their answers put in the user's terms."""

import difflib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from solver.errors import InputError
from solver.model.equations import Leaders
from solver.networks.network import Node
from solver.search import baselines, single_leader
from solver.search.best import best, fewest
from solver.search.bound_search import bound_search, greedy
from solver.search.problem import Answer, Problem
from solver.search.selection import Selection, Trial


@dataclass(frozen=True)
class Method:
    """All that the solver, the command and the page know of one way to choose leaders."""

    name: str
    solve: Callable[[Problem], Answer]
    title: str  # in a menu
    short_title: str  # in a narrow table
    influenced_title: str | None = None  # the paper's short title under influenced leaders
    #: What it ranks nodes by. Gains and scores may be estimates on a large network.
    ranks_by: Literal["gains", "scores"] | None = None
    #: The settings that it reads and some methods do not, by their names in a scenario.
    reads: tuple[str, ...] = ()
    slow: bool = False  # It may take far longer than the others.
    #: It only ever adds the largest gain that fits, so ending short suggests a target out of reach.
    greedy: bool = False
    guaranteed: bool = False  # It has the paper's guarantee, which a budget voids.
    improved_by: str | None = None  # the method that searches on from its answer
    in_one_file: bool = False  # The page of one file has it too.

    @property
    def confined(self) -> bool:
        """Whether it looks only in party 0's strong components, as the scores of walks do."""
        return self.ranks_by == "scores"


_RECORDS = (
    Method(
        "bound-search",
        bound_search,
        "BoundSearch",
        "BoundSearch",
        ranks_by="gains",
        reads=("delta",),
        greedy=True,
        guaranteed=True,
        improved_by="best",
        in_one_file=True,
    ),
    Method(
        "best",
        best,
        "Best (closest, with proof)",
        "Best",
        ranks_by="gains",
        reads=("tolerance", "work"),
        slow=True,
    ),
    Method("greedy", greedy, "Greedy", "Greedy", ranks_by="gains", greedy=True),
    Method("brute-force", baselines.brute_force, "Brute force", "Brute force", slow=True),
    Method("pds", single_leader.by_pairs, "Pairs by domination (PDS)", "PDS", "PDS&K", "scores"),
    Method("ds", single_leader.by_domination, "Domination score (DS)", "DS", "DS&K", "scores"),
    Method("er", single_leader.by_resistance, "Effective resistance (ER)", "ER", ranks_by="scores"),
    Method("degree", baselines.by_degree, "Highest degree", "Degree"),
    Method("pagerank", baselines.by_pagerank, "Highest PageRank", "PageRank"),
    Method("random", baselines.at_random, "Random", "Random", reads=("seed",)),
)
BY_NAME = {method.name: method for method in _RECORDS}
METHODS = tuple(BY_NAME)

#: What `Contest.fewest` reports. It answers another question, so it is not among `METHODS`.
FEWEST = Method("fewest", lambda problem: fewest(problem)[0], "Fewest", "Fewest", ranks_by="gains")


def method_named(name: str) -> Method:
    if name not in METHODS:
        near = difflib.get_close_matches(str(name).lower(), METHODS, 1)
        hint = f" Did you mean {near[0]!r}?" if near else ""
        raise InputError(f"There is no method {name!r}.{hint} Choose from: {', '.join(METHODS)}.")
    return BY_NAME[name]


def method_of(choice: Selection) -> Method:
    """The record of whichever of our methods gave `choice`."""
    return FEWEST if choice.method == FEWEST.name else method_named(choice.method)


def selection(problem: Problem, answer: Answer, method: Method, k: int) -> Selection:
    """`answer` under the user's ids, with μ from a converged solve."""
    model, alpha, tolerance = problem.model, problem.alpha, problem.tolerance

    def ids(leaders: Leaders) -> tuple[Node, ...]:
        return tuple(model.network.nodes[u] for u in leaders)

    path = tuple(map(float, model.path(answer.leaders)))
    mu, least = path[-1], path[len(problem.pinned)]
    error, error_bound = abs(mu - alpha), 0.0
    if model.iterative:
        error_bound = problem.mean(answer.leaders)[1]
        if alpha < least:
            least -= problem.mean(problem.pinned)[1] + abs(least - problem.mean(problem.pinned)[0])
    lower = max(min(max(answer.lower_bound, least - alpha), error - error_bound), 0.0)
    top = None if answer.ceiling is None else max(answer.ceiling, min(mu + error_bound, 1.0))
    if method.ranks_by == "scores":
        estimated = problem.start.estimated
    else:
        estimated = method.ranks_by == "gains" and problem.oracle.estimated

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
    if method.guaranteed and problem.prices is not None:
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
        method=method.name,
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
