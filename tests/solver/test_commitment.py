"""Commitment: the share of a leader's opinion that comes from their party."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from solver import Contest, InputError, Network
from solver.model import folding
from solver.networks import checks
from tests import reference
from tests.graphs import BACKENDS, in_pieces, random_adjacency, seeds, unweighted

N = 8
ROW = Network.from_scipy([[0, 1, 0], [1, 0, 3], [0, 3, 0]])


def committed(network, s0, commitment, **others):
    return Contest(network, s0, commitment=commitment, **others)


def case(seed, pieces, directed=True, **others):
    """A network with mixed commitments and susceptibilities, its contest, and the true opinions."""
    rng = np.random.default_rng(seed)
    adjacency = (in_pieces if pieces else random_adjacency)(seed, N, directed)
    model = {"commitment": rng.choice([0.1, 0.6, 0.9, 1.0], N), "innate": rng.random(N)}
    if seed % 2:
        model["susceptibility"] = rng.choice([0.0, 0.5, 1.0], N)
    network = Network.from_scipy(adjacency, whole=True)

    def truth(s1, s0=(0, 1), adjacency=adjacency):
        return reference.committed(adjacency, s0, s1, **model)

    return adjacency, committed(network, [0, 1], **model, **others), truth


def test_three_in_a_row():
    # Cy = 0.6 + 0.4 Ben, and Ben = ¾ Cy.
    assert committed(ROW, [0], {2: 0.6}).opinions([2]) == approx([0, 9 / 14, 6 / 7])
    # Ana = ½ Ben, Cy = ½ + ½ Ben, and Ben = ¼ Ana + ¾ Cy.
    half = committed(ROW, [0], 0.5)
    assert half.opinions([2]) == approx([3 / 8, 3 / 4, 7 / 8])
    assert half.kappa.tolist() == [1, 4, 3]


def test_conviction_counts_in_what_a_leader_would_otherwise_settle_on():
    contest = committed(ROW, [0], 0.75, conviction=2, innate=0.2)
    assert contest.kappa == approx([9, 18, 15])
    x = contest.opinions([2])
    assert x[2] == approx(0.75 + 0.25 * (3 * x[1] + 2 * 0.2) / 5)


def test_those_who_do_not_listen():
    deaf = committed(ROW, [0], 0.6, susceptibility=0, innate=0.25)
    assert deaf.opinions([2]) == approx([0.1, 0.25, 0.7])
    alone = Network.from_scipy([[0, 0, 0], [1, 0, 1], [0, 0, 0]], whole=True)
    assert committed(alone, [0], 0.3).opinions([2]) == approx([0, 0.5, 1])


def test_full_commitment_is_an_absolute_leader():
    network = unweighted(nx.karate_club_graph())
    contest = committed(network, [0], 1)
    assert contest.kappa is None
    assert contest.select(0.6, 3) == Contest(network, [0]).select(0.6, 3)


@pytest.mark.parametrize("value", [0, -0.1, 1.01, np.nan, [0.5, 0, 0.5]])
def test_a_commitment_out_of_range_is_refused(value):
    with pytest.raises(InputError, match="above 0 and at most 1"):
        committed(ROW, [0], value)


def test_commitment_excludes_kappa():
    with pytest.raises(InputError, match="commitment or kappa"):
        checks.commitment(ROW, 0.5, kappa=1)


@settings(max_examples=60, deadline=None)
@given(seeds, st.booleans(), st.booleans(), st.sampled_from(BACKENDS), st.booleans())
def test_opinions_and_shares_match_the_reference(seed, pieces, directed, backend, incremental):
    _, contest, truth = case(seed, pieces, directed, backend=backend, incremental=incremental)
    x = truth(s1 := [2, 3])
    assert contest.opinions(s1) == approx(x, abs=1e-8)
    assert contest.trajectory(s1, [20 * contest.settling_time(s1)])[0] == approx(x, abs=1e-5)
    if not contest.estimated:
        gains = [truth([*s1, u]).mean() - x.mean() for u in range(4, N)]
        assert contest.gains(s1)[4:] == approx(gains, abs=1e-8)
    shares = [contest.shares(v, s1) for v in range(N)]
    assert contest.territory(s1).share == approx([max(s.values()) for s in shares], abs=2e-3)
    innate_share = np.mean([s.get(None, 0) for s in shares])
    assert contest.basis(s1).innate_share == approx(innate_share, abs=1e-7)
    for opinion, share in zip(x, shares, strict=True):
        assert -1e-8 <= opinion - share[2] - share[3] <= share.get(None, 0) + 1e-8


@settings(max_examples=40, deadline=None)
@given(seeds, st.booleans(), st.sampled_from(BACKENDS), st.floats(0.3, 1))
def test_searches_match_the_reference(seed, pieces, backend, alpha):
    _, contest, truth = case(seed, pieces, backend=backend)
    sets = [s for size in range(3) for s in combinations(range(2, N), size)]
    means = np.array([truth(s).mean() for s in sets])
    choice = contest.select(alpha, 2, "best")
    assert choice.mu == approx(truth(choice.leaders).mean(), abs=1e-8)
    assert choice.error == approx(np.abs(means - alpha).min(), abs=2e-6)
    assert contest.reach(2).ceiling >= means.max() - 1e-8
    replies = [truth([2], (0, 1, u)).mean() for u in range(3, N)]
    assert contest.reply([2], 1).mu == approx(min(replies), abs=1e-8)


@pytest.mark.parametrize("method", ["ds", "pds"])
def test_the_scores_take_full_commitment_as_the_limit_of_stubbornness(method):
    for seed in range(0, 20, 2):
        _, contest, _ = case(seed, pieces=False)
        nearly = Contest(contest.network, [0, 1], np.minimum(contest.kappa, 1e7))
        assert contest.select(0.4, 2, method).leaders == nearly.select(0.4, 2, method).leaders


@settings(max_examples=30, deadline=None)
@given(seeds, st.booleans(), st.booleans(), st.booleans())
def test_commitment_stays_a_share_when_ties_are_edited(seed, pieces, directed, cut):
    adjacency, contest, truth = case(seed, pieces, directed)
    found = contest.rewire([2], 2, 1.0, cut=cut, among="anyone")
    edited = reference.with_ties(adjacency, found.ties, cut, contest.network.directed)
    assert found.opinions == approx(truth([2], adjacency=edited), abs=1e-8)


def test_commitment_stays_a_share_when_ties_are_weakened():
    """With every tie weakened alike, no share changes, though a fixed κ would then dominate."""
    found = committed(ROW, [0], 0.5).spread([2], missing=1, samples=2)
    assert found.means == approx([2 / 3, 2 / 3])


@pytest.mark.parametrize("seed", range(4))
def test_a_folded_network_gives_the_same(seed, monkeypatch):
    monkeypatch.setattr(folding, "LEAST_NODES", 0)
    monkeypatch.setattr(folding, "LIGHT", 1.0)
    rng, n = np.random.default_rng(seed), 20
    adjacency = np.zeros((n, n))
    adjacency[:N, :N] = random_adjacency(seed, N)
    adjacency[N + 2 :, :N] = rng.random((n - N - 2, N)) < 0.3
    model = {
        "commitment": rng.choice([0.3, 1.0], n),
        "susceptibility": np.where(np.arange(n) == N, 1.0, rng.choice([0.0, 0.5], n)),
    }
    contest = committed(Network.from_scipy(adjacency, whole=True), [0], **model)
    assert contest._fold is not None
    x = reference.committed(adjacency, [0], [1], **model)
    gains = [(reference.committed(adjacency, [0], [1, u], **model) - x).mean() for u in range(2, n)]
    assert contest.opinions([1]) == approx(x)
    assert contest.gains([1])[2:] == approx(gains)


@settings(max_examples=40, deadline=None)
@given(seeds, st.booleans(), st.booleans(), st.booleans())
def test_one_tie_is_the_best_of_all(seed, pieces, directed, cut):
    adjacency, contest, truth = case(seed, pieces, directed)
    directed = contest.network.directed
    edits = [[], *([pair] for pair in reference.tie_pairs(adjacency, cut, "anyone", directed))]
    edited = (reference.with_ties(adjacency, ties, cut, directed) for ties in edits)
    highest = max(truth([2], adjacency=each).mean() for each in edited)
    assert contest.rewire([2], 1, 1.0, cut=cut, among="anyone").mu == approx(highest, abs=1e-8)
