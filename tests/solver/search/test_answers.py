"""Answers that are true but could be weak: under a budget, the least count, and the like."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

from solver import AccuracyError, Contest, Network
from tests import reference
from tests.graphs import random_adjacency, random_model, seeds, unweighted
from tests.solver.search.test_bounds import islands


def test_middling_leaders_win_where_both_k_and_the_budget_bind():
    """By gain, one leader wins 12. By gain per cost, three win 6. The middling three win 21."""
    model, n = islands([12, 7, 7, 7, 2, 2, 2])
    contest = Contest(model.network, [0], candidates=range(1, 8))
    money = {"costs": dict(enumerate([9, 3, 3, 3, 0.1, 0.1, 0.1], 1)), "budget": 9}
    for method in ("greedy", "bound-search"):
        assert contest.select(1, 3, method, **money).mu == pytest.approx(21 / n)


@pytest.mark.parametrize("seed", range(3))
def test_more_places_never_lower_the_average_under_a_budget(seed):
    graph = nx.barabasi_albert_graph(120, 2, seed=seed)
    costs = np.array([d for _, d in graph.degree]) * np.random.default_rng(seed).lognormal(size=120)
    contest = Contest(unweighted(graph), [0, 1, 2])
    means = [contest.select(1, k, costs=costs, budget=20).mu for k in range(1, 16)]
    assert np.diff(means).min() >= -1e-12


@settings(max_examples=30)
@given(seeds)
def test_the_least_count_is_true_without_any_search(seed):
    adjacency, (model, options) = random_adjacency(seed, 9), random_model(seed, 9)
    means = reference.all_means(adjacency, [0, 1], 7, **model)
    alpha = 0.93 * max(means.values())
    choice = Contest(Network.from_scipy(adjacency), [0, 1], **options).fewest(alpha, 0.01, work=0)
    assert all(len(s) >= choice.least_count for s, mu in means.items() if abs(mu - alpha) <= 0.01)


def test_the_least_count_is_attained_on_islands():
    model, n = islands([5, 5, 5, 5, 5])
    choice = Contest(model.network, [0], candidates=range(1, 6)).fewest(17 / n)
    assert (choice.least_count, choice.optimal) == (4, False)


def test_followers_outside_the_strong_component_raise_the_price():
    whole = Network.from_networkx(nx.DiGraph(["ab", "ba", "xb", "yb"]), whole=True)
    choice = Contest(whole.largest_component(), ["a"]).select(1, 1, costs="followers")
    assert (choice.leaders, choice.cost) == (["b"], 3)


def test_a_spread_with_most_ties_missing_warns():
    contest = Contest(unweighted(nx.path_graph(5)), [0])
    assert not contest.spread([4], 0.5, 3).notes
    assert "understates" in contest.spread([4], 1, 3).notes[0]


def test_a_spread_by_iteration_is_that_by_elimination():
    network = unweighted(nx.barabasi_albert_graph(1100, 6, seed=0))
    means = [Contest(network, [0], backend=b).spread([1], 0.3, 2).means for b in ("auto", "dense")]
    assert means[0] == pytest.approx(means[1], abs=1e-9)


def test_iterative_territory_is_right_with_extreme_weights():
    answered = 0
    for seed in range(25):
        network = Network.from_scipy(random_adjacency(seed, 40, density=0.2, decades=18))
        exact = Contest(network, [0, 1]).territory([2, 3])
        try:
            found = Contest(network, [0, 1], backend="iterative").territory([2, 3])
        except AccuracyError:
            continue
        answered += 1
        assert found.share == pytest.approx(exact.share, abs=1e-3)
    assert answered >= 20
