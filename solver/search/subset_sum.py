"""Subset-sum completion: meeting the tolerance where gains are estimates, at few solves.

Any set of nodes whose columns of G are known has an exact μ for nothing. So once a dozen nodes of
about the right size are checked, one of their many subsets is likely to land on α.
"""

import numpy as np

from solver.model.equations import FEW, Leaders
from solver.model.steady import SteadyState
from solver.search.branch import branch_and_bound
from solver.search.incumbent import Incumbent
from solver.support.arrays import Ints

_PLACES = 4  # the leaders that close the last gap together
_MOST_NODES = 40


def complete_by_subset_sum(incumbent: Incumbent, work: float) -> None:
    """Check nodes that each close a part of the gap, until some of them together close it."""
    if (chosen := _shareable_gap(incumbent)) is None:
        return
    state, places = chosen
    gains, need = incumbent.problem.gains(state), incumbent.problem.alpha - state.mu
    gains[list(incumbent.checked)] = 0.0
    picked: list[int] = []
    part, ratios = need / places, [1.0]
    while not incumbent.over and len(picked) < _MOST_NODES and gains.any():
        aim = part
        if len(picked) >= places:  # Stand in for the oldest of the last few, and mend their miss.
            aim = state.gain(picked[-places]) + need - _joint_gain(state, picked[-places:])
        aim = np.clip(aim, part / 2, 2 * part) / np.median(ratios[-7:])
        picked.append(u := int(np.argmin(np.where(gains > 0, np.abs(gains - aim), np.inf))))
        incumbent.spend(incumbent.step_cost)
        ratios.append(max(state.gain(u) / gains[u], 1e-3))
        incumbent.checked[u], gains[u] = None, 0.0
        if len(picked) >= places - 1:
            recombine(incumbent, work, state.leaders)


def recombine(incumbent: Incumbent, work: float, kept: Leaders | None = None) -> None:
    """Branch and bound among the nodes already checked, which needs no new column of G."""
    if incumbent.over:
        return
    leaders = incumbent.best.leaders
    if kept is None:
        kept = leaders[: max(len(incumbent.problem.pinned), len(leaders) - 6)]
    with incumbent.limited_to(work):
        branch_and_bound(incumbent, incumbent.state(kept), pool(incumbent, kept))


def pool(incumbent: Incumbent, kept: Leaders) -> Ints:
    """The best set's leaders, then the nodes checked last, but for those that are `kept`."""
    recent = dict.fromkeys([*incumbent.best.leaders, *reversed(incumbent.checked)])
    return np.array([u for u in recent if u not in kept][:FEW], dtype=int)


def _joint_gain(state: SteadyState, picked: list[int]) -> float:
    block, c = state.among(nodes := np.array(picked))
    weights = np.linalg.lstsq(block + np.diag(state.base.inverse_kappa[nodes]), 1 - state.x[nodes])[
        0
    ]
    return float(c @ weights) / len(state.x)


def _shareable_gap(incumbent: Incumbent) -> tuple[SteadyState, int] | None:
    """The longest beginning of the best set whose gap several nodes can share, and how many."""
    problem, leaders = incumbent.problem, incumbent.best.leaders
    first = len(problem.pinned)
    for length in range(max(first, min(len(leaders), incumbent.k - _PLACES)), first - 1, -1):
        state, places = incumbent.state(leaders[:length]), min(_PLACES, incumbent.k - length)
        gains, part = problem.gains(state), (problem.alpha - state.mu) / max(places, 1)
        if places < 2 or part > gains.max():
            break
        if np.count_nonzero((gains > part / 2) & (gains < part)) >= _MOST_NODES:
            return state, places
    return None
