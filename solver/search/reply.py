"""Party 0's reply: the same search, with the parties swapped and each opinion x read as 1 − x."""

from dataclasses import dataclass, field, replace

from solver.model.equations import Leaders, Model
from solver.networks.network import Node
from solver.search.best import WORK, best
from solver.search.bound_search import highest
from solver.search.ceiling import ceiling
from solver.search.problem import Problem
from solver.support.arrays import Floats, Mask
from solver.support.plain import PlainFields
from solver.support.progress import keeping_leaders

_PROVABLE = 1000  # With more candidates a proof is seldom within reach, and is not tried unasked.


@dataclass(frozen=True)
class Reply(PlainFields):
    """The leaders that party 0 adds to make μ least.

    Attributes
    ----------
    leaders : list of nodes
        The added nodes, without those that add nothing.
    mu, opinions
        The average and the steady state afterwards, from a converged solve.
    optimal : bool
        Whether it is proven that no reply makes μ lower by more than 1e-9.
    floor : float
        No reply makes μ lower than this.
    """

    leaders: list[Node]
    mu: float
    optimal: bool
    floor: float
    opinions: Floats = field(repr=False, compare=False)


def reply(model: Model, s1: Leaders, k: int, candidates: Mask, work: int | None) -> Reply:
    swapped = replace(
        model, s0=list(s1), standing=tuple(model.s0), innate=1 - model.innate, candidates=candidates
    )
    count = int(candidates.sum())
    if work is None:
        work = WORK if count <= _PROVABLE else 0
    problem = Problem(swapped, 1.0, min(k, count), tolerance=1e-10, work=work)
    with keeping_leaders():
        if work:
            answer = best(problem)
            leaders, floor = answer.leaders, answer.lower_bound
        else:
            leaders = highest(problem).leaders
            floor = 1 - ceiling(problem, leaders)
    x, error_bound = swapped.settled(leaders)
    mu = model.mean(x := 1 - x)
    floor = max(min(floor, mu - error_bound), 0.0)
    nodes = [model.network.nodes[u] for u in leaders]
    return Reply(nodes, mu, mu + error_bound - floor <= 1e-9, floor, x)
