"""What one leader of a set is worth, and who would come next in its place."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.networks.network import Node
from solver.search.problem import Problem

_CHECKS = 4  # estimated gains that are worked out exactly
_MOST_COLUMNS = 20  # Beyond so many leaders, a new system is cheaper than a solve for each.


class Worth(NamedTuple):
    """Without the leader, μ falls by `loss`. With `runner_up` in its place, μ is `runner_up_mu`."""

    loss: float
    runner_up: Node | None  # None where no candidate is affordable and adds anything
    runner_up_mu: float | None


def worth(problem: Problem, leader: int) -> Worth:
    """The worth of one of `problem.pinned`, which are the whole set."""
    model, others = problem.model, tuple(u for u in problem.pinned if u != leader)
    mu = model.mean(model.opinions(problem.pinned))
    rest = replace(problem, pinned=others)
    if problem.oracle.costly and len(others) > _MOST_COLUMNS:
        left = problem.budget - problem.cost(others)
        standing = replace(model, standing=others)
        rest = replace(problem, model=standing, pinned=(), budget=left, cheap=True)
    loss = max(mu - rest.mean(rest.pinned)[0], 0.0)
    state = rest.start
    need, gains = problem.alpha - state.mu, rest.gains(state)
    if rest.model.groups is not None:
        gains = rest.model.groups.shared(gains) * rest.affordable(others)
    gains[leader] = 0.0
    nodes = np.flatnonzero(gains)
    nearest = nodes[np.argsort(np.abs(gains[nodes] - need), kind="stable")[:_CHECKS]].tolist()
    if not nearest:
        return Worth(loss, None, None)
    u = min(nearest, key=lambda u: abs(state.gain(rest.model.root_of(u)) - need))
    return Worth(loss, model.network.nodes[u], rest.mean((*rest.pinned, u))[0])
