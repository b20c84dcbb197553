"""Searches on networks large enough for estimates, sketches and mixtures to be in play."""

from unittest import mock

import numpy as np
import pytest

from solver import Contest, Network
from solver.linear.iterative import IterativeGreen
from solver.search.ceiling import ceiling
from solver.search.problem import Problem
from solver.support.progress import watching
from tests import families, reference
from tests.graphs import random_adjacency


def contests(name, n, **options):
    network = Network.from_scipy(families.build(name, n))
    s0, _ = families.leaders(len(network))
    return (Contest(network, s0, backend=b, **options) for b in ("sparse", "iterative"))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "kappa"), [("small_world", None), ("road", None), ("chain", None), ("road", 2.0)]
)
def test_estimated_gains_choose_nearly_as_well_without_hubs(name, kappa):
    exact, rough = contests(name, 3000, kappa=kappa)
    found, truth = rough.reach(10), exact.reach(10)
    assert found.high >= 0.97 * truth.high
    assert found.ceiling >= truth.high


def test_a_target_within_easy_reach_is_met_with_few_solves_and_no_sketch():
    exact, rough = contests("small_world", 5000, audience=np.arange(5000) % 3)
    solve = IterativeGreen.solve
    with mock.patch.object(IterativeGreen, "solve", autospec=True, side_effect=solve) as spy:
        choice = rough.select(0.45, 10, "best")
    assert choice.optimal
    assert 0 < spy.call_count < 70
    steps = [exact.mean(choice.leaders[:i]) for i in range(len(choice.leaders) + 1)]
    assert choice.path == pytest.approx(steps, abs=1e-9)
    assert steps[-1] == pytest.approx(0.45, abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("budget", [None, 4.0])
@pytest.mark.parametrize("seed", range(3))
def test_a_mixture_lowers_the_ceiling_but_not_below_the_optimum(seed, budget):
    network = Network.from_scipy(families.build("road", 120, seed))
    costs = np.random.default_rng(seed).uniform(0.5, 3, 120)
    contest, money = Contest(network, range(4)), {"costs": costs, "budget": budget}
    highest, reach = contest.select(1, 3, "brute-force", **money).mu, contest.reach(3, **money)
    leaders = tuple(contest.select(1, 3, "greedy", **money).leaders)
    single = ceiling(Problem(contest._model, 1.0, 3, costs=costs, budget=budget or np.inf), leaders)
    assert highest <= reach.ceiling < single - 0.01


@pytest.mark.parametrize("backend", ["dense", "iterative"])
def test_best_is_no_worse_than_a_baseline_that_is_lucky(backend):
    adjacency = random_adjacency(4, 90, density=0.05)
    contest = Contest(Network.from_scipy(adjacency), range(6), backend=backend)
    for method in ("degree", "pagerank", "random"):
        alpha = reference.mean(adjacency, range(6), contest.select(0.5, 8, method).leaders)
        assert contest.select(alpha, 8).error > 1e-6
        assert contest.select(alpha, 8, "best", work=0).error <= 1e-6


def test_a_lone_steady_state_of_a_large_network_is_not_factorised():
    network, stages = Network.from_scipy(families.build("grid", 12_000)), set()
    s0, s1 = families.leaders(len(network))
    contest = Contest(network, s0)
    with watching(lambda stage, fraction: stages.add(stage)):
        mu = contest.mean(s1)
    assert "Ordering" not in stages
    assert contest.select(mu, 10, pinned=s1).mu == pytest.approx(mu, abs=1e-9)
