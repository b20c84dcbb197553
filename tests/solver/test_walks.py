import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from solver import AccuracyError, InputError, Network, walks
from solver.domination import (
    balance_error,
    centrality_balance_error,
    domination_score,
    domination_scores,
)
from tests import reference
from tests.graphs import drifting_path, random_adjacency, seeds, unweighted

kappas = st.sampled_from([None, 0.5, np.linspace(0.2, 3, 10)])


def test_hitting_runs_from_the_first_node_to_the_second():
    cycle = unweighted(nx.cycle_graph(5, nx.DiGraph))
    assert (walks.hitting_time(cycle, 0, 1), walks.hitting_time(cycle, 1, 0)) == (1, 4)
    assert walks.hitting_time(cycle, 2, 2) == 0
    with pytest.raises(InputError, match="undirected"):
        walks.effective_resistance(cycle, 0, 1)


@settings(max_examples=30)
@given(seeds, st.booleans())
def test_scores_are_those_of_the_papers_pseudoinverse(seed, directed):
    adjacency = random_adjacency(seed, directed=directed)
    network = Network.from_scipy(adjacency)
    pi, inverse = reference.walk_pseudoinverse(adjacency)
    scores = domination_scores(network, 3)
    assert_allclose(walks.stationary_distribution(network), pi)
    assert_allclose(scores.over, inverse[3, 3] - inverse[3], atol=1e-7)
    assert_allclose(scores.under, inverse.diagonal() - inverse[:, 3], atol=1e-7)
    assert domination_score(network, 3, 5) == pytest.approx(scores.under[5])
    assert walks.commute_time(network, 3, 5) == pytest.approx(scores.commute[5])
    assert scores.over[5] / scores.commute[5] == pytest.approx(reference.mean(adjacency, [3], [5]))


def test_circuit_quantities_agree_with_networkx():
    graph = nx.karate_club_graph()
    network = Network.from_networkx(graph)
    resistance = nx.resistance_distance(graph, 4, 30, weight="weight", invert_weight=False)
    assert walks.effective_resistance(network, 4, 30) == pytest.approx(resistance)
    assert walks.commute_time(network, 4, 30) == pytest.approx(network.degrees.sum() * resistance)
    centrality = nx.information_centrality(graph, weight="weight")
    assert_allclose(walks.information_centrality(network), [34 * centrality[u] for u in graph])


@settings(max_examples=30)
@given(seeds, st.floats(0, 1), kappas)
def test_both_balance_theorems(seed, alpha, kappa):
    adjacency = random_adjacency(seed)
    expected = abs(reference.mean(adjacency, [2], [6], kappa=kappa) - alpha)
    found = balance_error(Network.from_scipy(adjacency), 2, 6, alpha, kappa)
    assert found == pytest.approx(expected, abs=1e-10)


@settings(max_examples=30)
@given(seeds, kappas)
def test_both_corollaries(seed, kappa):
    adjacency = random_adjacency(seed, directed=False)
    expected = abs(reference.mean(adjacency, [2], [6], kappa=kappa) - 0.5)
    found = centrality_balance_error(Network.from_scipy(adjacency), 2, 6, kappa)
    assert found == pytest.approx(expected, abs=1e-10)


@pytest.mark.slow
@pytest.mark.parametrize("s", [0, 6, 23])
def test_tiny_quantities_keep_their_digits(s):
    adjacency = drifting_path(24, 10)
    network = Network.from_scipy(adjacency)
    pi = reference.exact_stationary(adjacency)
    assert pi.min() < 1e-20
    assert_allclose(walks.stationary_distribution(network), pi, rtol=1e-12)
    scores = domination_scores(network, s)
    for v in {*range(24)} - {s}:
        ours, theirs = (reference.exact_opinions(adjacency, [a], [b]) for a, b in ((s, v), (v, s)))
        commute = 1 / (pi[v] * (adjacency[v] @ theirs) / adjacency[v].sum())
        assert scores.over[v] == pytest.approx(commute * ours.mean(), rel=1e-6)
        assert scores.under[v] == pytest.approx(commute * theirs.mean(), rel=1e-6)


def test_what_floats_cannot_hold_is_refused():
    with pytest.raises(AccuracyError, match="1e-290"):
        walks.stationary_distribution(Network.from_scipy(drifting_path(60, 1e6)))
