"""Each bound where it is tight, so that a slip in either direction shows.

On islands, where nobody follows two candidates, gains add up exactly.
"""

import math
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import Contest, Network
from solver.search import bounds
from solver.search.branch import branch_and_bound
from solver.search.ceiling import ceiling, everyone, tight_ceiling
from solver.search.incumbent import Incumbent
from solver.search.problem import Problem
from tests import reference
from tests.graphs import random_adjacency, random_model, seeds


def subsets(count, most):
    return [list(s) for size in range(most + 1) for s in combinations(range(count), size)]


def islands(sizes):
    """Node 0 leads party 0. Candidate i follows it, and recruiting i wins `sizes[i − 1]` nodes."""
    heads = np.repeat(np.arange(1, len(sizes) + 1), np.subtract(sizes, 1))
    follows = np.concatenate([np.zeros(len(sizes), int), heads])
    n = len(follows) + 1
    network = Network.from_arrays(range(n), np.arange(1, n), follows, np.ones(n - 1), directed=True)
    return Contest(network, [0], candidates=range(1, len(sizes) + 1))._model, n


def priced(model, k, prices, budget, alpha=1.0):
    costs = np.pad(np.array(prices, float), (1, model.n - len(prices) - 1))
    return Problem(model, alpha, k, costs=costs, budget=budget)


@given(seeds, st.integers(0, 7), st.sampled_from([0.0, 0.4]))
def test_most_gained_is_the_best_sum(seed, places, passed_over):
    gains = np.random.default_rng(seed).random(5)
    sums = (gains[s].sum() + (places - len(s)) * passed_over for s in subsets(5, places))
    assert bounds.most_gained(gains, places, passed_over) == pytest.approx(max(sums))


def test_a_charge_for_money_is_tight_at_the_rate_of_the_last_purchase():
    gains, prices = np.array([9.0, 4.0, 3.0]), np.array([3.0, 2.0, 3.0])
    left, refund = bounds.charged(gains, prices, money=5.0, rate=2.0)
    assert (left.tolist(), refund) == ([3.0, 0.0, 0.0], 10.0)  # 13 in all, which 9 + 4 attain


@given(seeds, st.integers(1, 6))
def test_a_branch_gains_its_own_and_the_next_largest(seed, places):
    ranked = -np.sort(-np.random.default_rng(seed).random((2, 5)))
    expected = [[row[i : i + places].sum() for i in range(5)] for row in ranked]
    assert bounds.branch_gains(ranked, places) == pytest.approx(np.array(expected))


def test_a_branch_spends_what_is_left_at_the_best_later_rate():
    ranked = np.array([[0.8, 0.6, 0.4, 0.0], [0.8, 0.6, 0.4, 0.2]])
    prices = np.array([[1.0, 6.0, 2.0, 0.0], [1.0, 0.0, 2.0, 4.0]])
    most = bounds.branch_gains_within(ranked, prices, np.array([7.0, 5.0]))
    expected = [[0.8 + 6 * 0.2, 0.6 + 0.2, 0.4, 0], [np.inf, 0.6 + 5 * 0.2, 0.4 + 3 * 0.05, 0.2]]
    assert most == pytest.approx(np.array(expected))


def test_a_pruning_allows_for_every_mean_that_it_uses():
    assert bounds.pruning_error(0.5, 3) == 0.5 * (1 + 1 + 3 * 2)


@pytest.mark.parametrize(("short_by", "expected"), [(0.0, 0.3), (0.45, 0.35), (0.9, 0.5)])
def test_folded_people_lower_a_proven_error(short_by, expected):
    assert bounds.error_with_folded(0.5, 2, 0.1, short_by) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("alpha", "zeta"), [(0.2, 1), (0.25, 1), (0.3, 1 / 2), (0.4375, 1 / 2), (0.45, 1 / math.e)]
)
def test_the_guarantee_counts_the_leaders_needed(alpha, zeta):
    model, n = islands([8, 6, 6, 6, 5])
    choice = Contest(model.network, [0]).select(alpha, 4, delta=0.01)
    assert n == 32
    assert choice.guarantee == pytest.approx((1 - zeta) * math.exp(-0.01))


def test_the_ceiling_is_attained_on_islands():
    model, n = islands([5, 4, 3, 2])
    assert ceiling(Problem(model, 1.0, 2), ()) == pytest.approx(9 / n)
    assert ceiling(Problem(model, 1.0, 2, pinned=(4,)), (4, 3)) == pytest.approx(7 / n)
    folded = Problem(model, 1.0, 2, passed_over=4.5 / n)
    assert ceiling(folded, ()) == pytest.approx(9.5 / n)
    assert everyone(Problem(model, 1.0, 2, passed_over=0.25 / n)) == pytest.approx(14.5 / n)


def test_the_ceiling_under_a_budget_is_attained_on_islands():
    """Ten cheap islands of 3 use up the budget, and beat any use of the seventy dear ones of 4."""
    model, n = islands([3] * 10 + [4] * 70)
    problem = priced(model, 20, [1] * 10 + [2] * 70, 10)
    assert tight_ceiling(problem, ()) == pytest.approx(30 / n)


def searched(problem, nodes):
    """Branch and bound on its own, with no good set to start from."""
    incumbent = Incumbent(problem, problem.k, 0.0, math.inf)
    branch_and_bound(incumbent, problem.start, np.array(nodes))
    return incumbent


def test_branch_and_bound_finds_the_set_that_spends_the_whole_budget():
    model, n = islands([10, 4, 4, 4])
    incumbent = searched(priced(model, 3, [3, 1, 1, 1], 3), [1, 2, 3, 4])
    assert incumbent.best.mu == pytest.approx(12 / n)


@given(seeds, st.floats(0.3, 1), st.integers(2, 4), st.floats(1, 6))
def test_branch_and_bound_alone_matches_brute_force(seed, alpha, k, budget):
    adjacency, (model, options) = random_adjacency(seed, 9), random_model(seed, 9)
    prices = np.random.default_rng(seed).uniform(0.5, 2, 8)
    contest = Contest(Network.from_scipy(adjacency), [0], **options)
    means = reference.all_means(adjacency, [0], k, **model)
    errors = [abs(mu - alpha) for s, mu in means.items() if sum(prices[u - 1] for u in s) <= budget]
    incumbent = searched(priced(contest._model, k, prices, budget, alpha), range(1, 9))
    assert incumbent.error == pytest.approx(min(errors), abs=1e-10)


def test_a_search_that_is_cut_short_says_what_it_left():
    model, n = islands([5, 4, 3, 2])
    problem = Problem(model, 1.0, 3)
    proof = branch_and_bound(Incumbent(problem, 3, 0.0, 1), problem.start, np.arange(1, 5))
    assert (proof.unexplored, proof.overshot) == (pytest.approx(12 / n), False)
