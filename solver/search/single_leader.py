"""The paper's rules for one leader against one: DS, DS&K, ER, PDS and PDS&K.

They rest on walks that come back, so each works within a strong component that holds party 0.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from solver.errors import InputError
from solver.linear import System
from solver.model.equations import Model
from solver.model.steady import whole_diagonal
from solver.networks.components import component_of
from solver.search.problem import Answer, Problem
from solver.support.arrays import Floats, Ints
from solver.support.progress import report
from solver.walks import Walks


def by_domination(problem: Problem) -> Answer:
    """DS, or DS&K if influenced: the smallest numerator of the balance formula.

    The numerator is |μ − α| times the denominator, (G[v,v] + 1/κ) d[v]/π[v]. Several leaders of
    party 0 count as the one node that they are in the leader-equivalent graph.
    """

    def numerators(model: Model) -> Floats:
        root = model.state()
        start = np.zeros(model.n)
        if absolute := [u for u in model.s0 if model.fixed_share[u]]:
            start = model.network.adjacency[absolute].sum(axis=0)
        start[model.s0] += model.party_pull[model.s0]
        visits = root.base.green.solve_entrywise(start, transposed=True)
        numerator = np.abs(root.best_gains() - problem.alpha) / visits
        return numerator * (root.best_diagonal() + root.base.inverse_kappa)

    return _single(problem, "ds", numerators)


def by_resistance(problem: Problem) -> Answer:
    """ER: the largest commute time to party 0, which is the largest resistance if undirected."""

    def negative_commute_times(model: Model) -> Floats:
        green = model.factorise(System.grounded(model.network, model.s0))
        start = model.network.adjacency[model.s0].sum(axis=0)
        return -whole_diagonal(green) / green.solve_entrywise(start, transposed=True)

    return _single(problem, "er", negative_commute_times)


def by_pairs(problem: Problem) -> Answer:
    """PDS, or PDS&K if influenced: answer each leader of party 0 with its best single opponent.

    An opponent is taken once. With fewer than |S₀| places, the first leaders are answered.
    """
    whole = _without_conviction(problem, "pds")
    part = whole.network.strong_components

    @cache
    def walks_in(component: int) -> tuple[Ints, Walks, Floats]:
        members, model = _component(whole, int(np.argmax(part == component)))
        walks = Walks(model.network, model.backend)
        if model.audience is not None:  # The scores are linear in the weights of the average.
            walks.mean = walks.green.solve_entrywise(model.audience / model.n, transposed=True)
        softness = np.zeros(model.n) if model.kappa is None else walks.weight / model.kappa
        return members, walks, softness

    leaders, answered = problem.pinned, []
    for leader in whole.s0:
        if len(leaders) >= problem.k:
            break
        report("Answering each leader", len(leaders) / problem.k)
        if not (allowed := problem.affordable(leaders) & (part == part[leader])).any():
            continue
        members, walks, softness = walks_in(int(part[leader]))
        nodes, s = np.flatnonzero(allowed[members]), int(np.searchsorted(members, leader))
        over, under, _ = walks.domination(s)
        with np.errstate(all="ignore"):
            ours, theirs = over[nodes] + softness[s], under[nodes] + softness[nodes]
            error = np.abs(ours / (ours + theirs) - problem.alpha)
        pick = int(np.argmin(np.nan_to_num(error, nan=np.inf)))
        leaders = (*leaders, int(members[nodes[pick]]))
        answered.append(leader)
    return Answer(leaders, notes=_confined(whole, "pds", answered or whole.s0))


def _single(problem: Problem, method: str, cost_in: Callable[[Model], Floats]) -> Answer:
    """The candidate of least cost, in the largest strong component that holds party 0."""
    whole = _without_conviction(problem, method)
    part = whole.network.strong_components
    leader = whole.s0[int(np.argmax(np.bincount(part)[part[whole.s0]]))]
    members, model = _component(whole, leader)
    leaders, nodes = problem.pinned, np.flatnonzero(problem.affordable(problem.pinned)[members])
    if len(leaders) < problem.k and len(nodes):
        with np.errstate(all="ignore"):
            cost = np.nan_to_num(cost_in(model)[nodes], nan=np.inf)
        leaders = (*leaders, int(members[nodes[np.argmin(cost)]]))
    return Answer(leaders, notes=_confined(whole, method, [leader]))


def _component(model: Model, leader: int) -> tuple[Ints, Model]:
    """The positions in a leader's strong component, and the contest among them alone."""
    members, network = component_of(model.network, leader)
    if network is model.network:
        return members, model
    audience = None
    if model.audience is not None and model.audience[members].any():
        audience = model.audience[members] / model.audience[members].mean()
    return members, Model(
        network,
        np.flatnonzero(np.isin(members, model.s0)).tolist(),
        None if model.kappa is None else model.kappa[members],
        *(model.conviction[members], model.innate[members], model.candidates[members]),
        model.backend,
        audience,
    )


def _confined(model: Model, method: str, leaders: list[int]) -> tuple[str, ...]:
    if model.network.strongly_connected:
        return ()
    part = model.network.strong_components
    count = int(np.isin(part, part[leaders]).sum())
    return (
        f"The method {method} needs a strong component, so it chose among the {count:,} of "
        f"{model.n:,} people who share one with party 0. The average is everyone's.",
    )


def _without_conviction(problem: Problem, method: str) -> Model:
    if problem.model.conviction.any():
        raise InputError(
            f"The method {method} rests on domination scores, which do not hold with conviction "
            "or susceptibility. Choose another method, or turn that off."
        )
    return problem.model
