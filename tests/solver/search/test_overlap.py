"""The bound that knows leaders to share followers, and its search, against brute force."""

import math
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import Contest, Network
from solver.search import bounds
from solver.search.incumbent import Incumbent
from solver.search.overlap import search_by_overlap
from solver.search.problem import Problem
from tests import reference
from tests.graphs import in_pieces, random_adjacency, random_model, seeds, unweighted


def test_the_shares_are_exact_where_all_overlap_alike():
    """With G = I + 1, three leaders have z = 1/4 each, though each alone would have 1/2."""
    block, ones = np.eye(6) + 1, np.ones(6)
    shares = bounds.overlap_shares(block, ones, ones, 3, 3 / 4, ones / 2)
    assert (shares >= 1 / 4).all()
    assert shares == pytest.approx(ones / 4)


def test_the_shares_allow_for_partners_who_overlap_less_than_usual():
    """Node 0 overlaps two others, but with the two loners it holds all of its own gain."""
    block, ones = np.eye(5) + 1, np.ones(5)
    block[3:], block[:, 3:] = 0, 0
    block[3, 3] = block[4, 4] = 2
    assert bounds.overlap_shares(block, ones, ones, 3, 3 / 2, ones / 2)[0] == pytest.approx(1 / 2)


@given(seeds, st.integers(2, 4), st.booleans(), st.sampled_from([0, 0.5]))
def test_no_set_holds_more_than_its_shares(seed, places, directed, inverse_kappa):
    laplacian = reference.laplacian(random_adjacency(seed, 9, directed))
    green = np.linalg.inv(laplacian[1:, 1:])
    block, c, rest = green + inverse_kappa * np.eye(8), green.sum(axis=0) / 9, np.ones(8)
    for chosen in map(list, combinations(range(8), places)):
        held = c[chosen] * np.linalg.solve(block[np.ix_(chosen, chosen)], rest[chosen])
        shares = bounds.overlap_shares(block, c, rest, places, held.sum(), c / block.diagonal())
        assert (held <= shares[chosen] + 1e-12).all()


def searched(contest, alpha, k, work=math.inf):
    """The search on its own, with no good set to start from."""
    problem = Problem(contest._model, alpha, k)
    incumbent = Incumbent(problem, k, 0.0, work)
    return incumbent, search_by_overlap(incumbent, np.flatnonzero(problem.gains(problem.start)))


@pytest.mark.slow
@settings(max_examples=60)
@given(seeds, st.sampled_from([1.0, 1.0, 0.7]), st.integers(2, 4), st.booleans())
def test_the_search_matches_brute_force(seed, alpha, k, directed):
    adjacency, (model, options) = random_adjacency(seed, 11, directed), random_model(seed, 11)
    contest = Contest(Network.from_scipy(adjacency), [0, 1], **options)
    means = np.array(list(reference.all_means(adjacency, [0, 1], k, **model).values()))
    incumbent, proof = searched(contest, alpha, k)
    assert incumbent.error == pytest.approx(abs(means - alpha).min(), abs=1e-10)
    assert proof.unexplored == -np.inf
    assert proof.overshot or incumbent.best.mu >= min(means.max(), alpha) - 1e-10
    for work in (1, 20_000, 60_000):
        incumbent, proof = searched(contest, 1.0, k, work)
        assert max(incumbent.best.mu, proof.unexplored) >= means.max() - 1e-10


@pytest.mark.parametrize("kappa", [None, 0.7])
@pytest.mark.parametrize("seed", range(12))
def test_pieces_and_extreme_weights(seed, kappa):
    adjacency = in_pieces(seed, 13) if seed % 2 else random_adjacency(seed, 13, decades=18)
    contest = Contest(Network.from_scipy(adjacency, whole=True), [0], kappa)
    highest = contest.select(1, 4, "brute-force").mu
    assert contest.mean(searched(contest, 1.0, 4)[0].best.leaders) == pytest.approx(
        highest, abs=1e-10
    )


@pytest.mark.parametrize("kappa", [None, 1.0])
def test_ten_leaders_among_two_hundred_are_proven(kappa):
    contest = Contest(unweighted(nx.gnp_random_graph(200, 0.05, seed=1)), range(10), kappa)
    choice = contest.select(1, 10, "best")
    assert choice.optimal
    assert choice.ceiling == pytest.approx(choice.mu)
