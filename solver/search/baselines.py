"""Methods to compare with: brute force, and rules that take no notice of the target."""

import math
from itertools import combinations

import numpy as np

from solver.errors import InputError
from solver.model.equations import FEW
from solver.model.steady import NOISE
from solver.networks.network import Network
from solver.search.problem import Answer, Problem
from solver.support.arrays import Floats
from solver.support.progress import report

_MOST_SETS = 5_000_000


def brute_force(problem: Problem) -> Answer:
    """Every set within the budget, the smaller ones first."""
    nodes = np.flatnonzero(problem.affordable(problem.pinned))
    room = problem.k - len(problem.pinned)
    total = 0
    for size in range(1, room + 1):
        if (total := total + math.comb(len(nodes), size)) > _MOST_SETS:
            raise InputError(
                f"Brute force would examine more than {_MOST_SETS:,} sets. Lower k, narrow the "
                "candidates, or use the method best, which proves its answers too."
            )
    start = problem.start
    if problem.oracle.estimated:
        raise InputError(
            f"On a network this large, brute force takes at most {FEW} candidates. "
            "Narrow the candidates, or use the method best."
        )
    leaders, least, done = problem.pinned, abs(start.mu - problem.alpha), 0
    error_bound = problem.oracle.error_bound(start, 0)
    for size in range(1, room + 1):
        # All but the last leader are fixed, and the gains then give every last one at once.
        for first in combinations(range(len(nodes) - 1), size - 1):
            last = nodes[first[-1] + 1 if first else 0 :]
            report("Trying every set", (done := done + len(last)) / total)
            beginning = (*problem.pinned, *nodes[list(first)].tolist())
            if problem.left(beginning) < 0:
                continue
            state = problem.model.state(beginning)
            error_bound = max(error_bound, problem.oracle.error_bound(state, 1))
            errors = np.abs(state.mu + problem.gains(state)[last] - problem.alpha)
            if errors.min() < least - NOISE:
                leaders, least = (*state.leaders, int(last[errors.argmin()])), float(errors.min())
    return Answer(leaders, lower_bound=max(least - error_bound, 0.0))


def by_degree(problem: Problem) -> Answer:
    """The k most followed nodes, by total weight."""
    return _top(problem, problem.model.network.adjacency.sum(axis=0))


def by_pagerank(problem: Problem) -> Answer:
    """The k nodes of highest PageRank."""
    return _top(problem, pagerank(problem.model.network))


def at_random(problem: Problem) -> Answer:
    """k nodes drawn uniformly."""
    return _top(problem, problem.rng.random(problem.model.n))


def pagerank(network: Network, damping: float = 0.85) -> Floats:
    """PageRank by power iteration on the arrays; networkx would first need a graph object."""
    n, d = len(network), network.degrees
    share = np.divide(damping, d, out=np.zeros(n), where=d > 0)
    rank, incoming = np.full(n, 1 / n), network.adjacency.T
    for _ in range(math.ceil(math.log(1e-12, damping))):
        report("Ranking")
        rank = incoming @ (rank * share)
        rank += (1 - rank.sum()) / n
    return rank


def _top(problem: Problem, score: Floats) -> Answer:
    """Down the ranking, passing over those whom the budget no longer allows."""
    leaders = problem.pinned
    nodes = np.flatnonzero(problem.affordable(leaders))
    ranked = nodes[np.argsort(-score[nodes], kind="stable")]
    while len(ranked) and len(leaders) < problem.k:
        leaders, ranked = (*leaders, int(ranked[0])), ranked[1:]
        if problem.prices is not None:
            ranked = ranked[problem.prices[ranked] <= problem.left(leaders)]
    return Answer(leaders)
