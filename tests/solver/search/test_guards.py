"""Proofs must survive rounding: the places where a search allows for digits that were lost."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize

from solver import Contest, Network
from solver.search import bounds, branch, overlap
from solver.search.ceiling import ceiling, tight_ceiling
from solver.search.incumbent import Incumbent
from solver.search.problem import Problem
from tests import reference
from tests.graphs import random_adjacency
from tests.solver.search.test_bounds import islands


def twins(weight):
    """Node 0 leads party 0, and everyone else comes in pairs that are tied by `weight`.

    Once one of a pair leads, the other's pivot is about 1/weight, the difference of two numbers
    near 1.
    """
    adjacency = random_adjacency(3, 9)
    for u in range(1, 9, 2):
        adjacency[u, u + 1] = adjacency[u + 1, u] = weight
    return adjacency, Contest(Network.from_scipy(adjacency), [0], backend="dense")._model


def by_branching(incumbent, nodes):
    return branch.branch_and_bound(incumbent, incumbent.problem.start, nodes)


SEARCHES = pytest.mark.parametrize("search", [by_branching, overlap.search_by_overlap])


@SEARCHES
@pytest.mark.parametrize(("weight", "lost"), [(1.0, False), (1e7, True)])
def test_a_search_starts_afresh_only_where_digits_were_lost(search, weight, lost, monkeypatch):
    adjacency, model = twins(weight)
    incumbent, fresh = Incumbent(Problem(model, 1.0, 3), 3, 0.0, math.inf), []
    state = incumbent.state
    monkeypatch.setattr(incumbent, "state", lambda leaders: fresh.append(leaders) or state(leaders))
    search(incumbent, np.arange(1, 9))
    assert bool(fresh) == lost
    highest = max(reference.all_means(adjacency, [0], 3).values())
    assert incumbent.best.mu == pytest.approx(highest, abs=1e-8)


@SEARCHES
def test_a_search_that_runs_out_among_lost_digits_says_what_it_left(search):
    adjacency, model = twins(1e7)
    highest = max(reference.all_means(adjacency, [0], 3).values())
    for work in range(1, 120_000, 4000):
        incumbent = Incumbent(Problem(model, 1.0, 3), 3, 0.0, work)
        proof = search(incumbent, np.arange(1, 9))
        assert max(incumbent.best.mu, proof.unexplored) >= highest - 1e-8


@pytest.mark.parametrize(("work", "left"), [(math.inf, -math.inf), (6000, 7)])
def test_a_branch_with_lost_digits_is_searched_once_or_reported(work, left, monkeypatch):
    """Every branch is taken to have lost digits. The smaller work limit allows one fresh start."""
    model, n = islands([5, 4, 3, 2])
    incumbent, offered = Incumbent(Problem(model, 1.0, 2), 2, 0.0, work), []
    monkeypatch.setattr(incumbent, "offer", lambda leaders, mu: offered.append(leaders))
    root = replace(incumbent.problem.start, floor=np.full(n, math.inf))
    proof = branch.branch_and_bound(incumbent, root, np.arange(1, 5))
    assert offered.count((1, 2)) == 1
    assert proof.unexplored == pytest.approx(left / n)


def test_a_search_that_is_too_deep_says_what_it_left(monkeypatch):
    monkeypatch.setattr(branch, "_DEEPEST", 1)
    model, n = islands([5, 4, 3, 2])
    incumbent = Incumbent(Problem(model, 1.0, 3), 3, 0.0, math.inf)
    proof = by_branching(incumbent, np.arange(1, 5))
    assert (incumbent.best.mu, proof.unexplored) == pytest.approx((9 / n, 12 / n))


def test_a_proof_carries_the_error_of_its_solves(monkeypatch):
    problem = Problem(islands([5, 4, 3, 2])[0], 1.0, 3, pinned=(4,))
    monkeypatch.setattr(problem.oracle, "error_bound", lambda state, more: more * 1e-7)
    proof = by_branching(Incumbent(problem, 3, 0.0, math.inf), np.arange(1, 4))
    assert proof.error_bound == 2e-7


def test_shares_that_are_exact_survive_rounding():
    """With G = I + 1, three leaders have z = 1/4 each. Updates may put `rest` out by 1e-11."""
    block, ones = np.eye(6) + 1, np.ones(6)
    shares = bounds.overlap_shares(block, ones, ones - 1e-11, 3, 3 / 4, ones / 2)
    assert bounds.can_take_part(shares, 3, 3 / 4).all()


def test_candidates_who_overlap_entirely_keep_their_shares():
    """Every ratio equals a candidate's own, so the bound would be 0/0."""
    block, ones = np.ones((4, 4)), np.ones(4)
    with np.errstate(all="raise"):
        assert bounds.overlap_shares(block, ones, ones, 2, 1.0, ones).tolist() == [1, 1, 1, 1]


def test_a_ceiling_rests_on_proven_gains_or_on_none(monkeypatch):
    model, n = islands([5, 4, 3, 2])
    problem = Problem(model, 1.0, 2)
    monkeypatch.setattr(problem.oracle, "upper_bounds", lambda s: (s.mu + 0.01, s.gains + 0.02))
    assert ceiling(problem, ()) == pytest.approx(9 / n + 0.01 + 2 * 0.02)
    monkeypatch.setattr(problem.oracle, "upper_bounds", lambda state: None)
    assert ceiling(problem, ()) == pytest.approx(14 / n)


@pytest.mark.parametrize("answer", ["none", "too small", "negative"])
def test_a_ceiling_does_not_trust_the_linear_programme(answer, monkeypatch):
    solve, asked = optimize.linprog, []

    def spoilt(*arguments):
        asked.append(result := solve(*arguments))
        first = np.arange(len(result.x)) == 0
        wrong = {"too small": result.x / 2, "negative": np.where(first, -2.5, 1.0)}
        result.x, result.fun = wrong.get(answer), 0.0
        return result

    model = Contest(Network.from_scipy(random_adjacency(1, 90, density=0.05)), range(8))._model
    problem = Problem(model, 1.0, 3)
    best = Incumbent(problem, 3, 0.0, math.inf)
    by_branching(best, np.arange(8, 90))
    monkeypatch.setattr(optimize, "linprog", spoilt)
    assert tight_ceiling(problem, best.best.leaders) >= best.best.mu - 1e-12
    assert asked
