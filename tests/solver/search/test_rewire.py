"""Ties against solving the edited network."""

from itertools import combinations
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import Contest, InputError, Network
from solver.model.ties import Rewired, Tie
from solver.support.progress import watching
from tests import reference
from tests.graphs import in_pieces, random_adjacency, random_model, seeds, unweighted
from tests.reference import loss, tie_pairs, with_ties

goals = st.sampled_from([0, 0.45, 1, "polarisation"])
amongs = st.sampled_from(["followers", "friends", "anyone"])


@settings(max_examples=60)
@given(seeds, goals, st.booleans(), amongs, st.booleans(), st.booleans(), st.sampled_from([0, 120]))
def test_the_result_is_that_of_the_edited_network(seed, goal, cut, among, directed, pieces, small):
    adjacency = (in_pieces if pieces else random_adjacency)(seed, 9, directed)
    model, options = random_model(seed, 9)
    contest = Contest(Network.from_scipy(adjacency, directed=directed, whole=True), [0], **options)
    with mock.patch("solver.search.rewire._SMALL", small):
        found = contest.rewire([1], 3, goal, cut=cut, among=among)
    after = with_ties(adjacency, found.ties, cut, directed)
    x = reference.limit(after, [0], [1], **model)
    assert found.network.adjacency.toarray() == pytest.approx(after)
    assert found.opinions == pytest.approx(x, abs=1e-8)
    assert (found.mu, found.polarisation) == pytest.approx((x.mean(), 9 * x.var()), abs=1e-8)
    assert {*found.ties} <= {*tie_pairs(adjacency, cut, among, True)}
    assert loss(x, goal) <= loss(contest.opinions([1]), goal) + 1e-9
    assert (len(found.ties) < 3) == bool(found.notes)


@settings(max_examples=80)
@given(seeds, st.booleans(), st.booleans(), st.booleans(), st.booleans())
def test_each_step_is_the_edited_network(seed, cut, directed, pieces, susceptible):
    adjacency, rng = (
        (in_pieces if pieces else random_adjacency)(seed, 9, directed),
        np.random.default_rng(seed),
    )
    options = random_model(seed, 9)[1] | {"innate": rng.random(9)}
    if susceptible:
        options |= {"conviction": None, "susceptibility": rng.choice([0, 0.3, 0.8, 1], 9)}

    def contest_on(matrix):
        return Contest(Network.from_scipy(matrix, directed=directed, whole=True), [0], **options)

    contest, done = contest_on(adjacency), []
    state = Rewired(contest._model, (1,), contest.susceptibility)
    for u, v in rng.permutation(tie_pairs(adjacency, cut, "anyone", directed))[1:5]:
        t = -adjacency[u, v] if cut else np.median(adjacency[adjacency > 0])
        green = state.columns(np.arange(9))
        moves = state.moves(*np.array([[u], [v]]), np.array([t]), lambda i, j, g=green: g[i, j])
        predicted = state.x + green[:, moves.u] @ moves.by_u + green[:, moves.v] @ moves.by_v
        state, done = state.plus(Tie(u, v, t), moves.regular[0]), [*done, (u, v)]
        x = contest_on(with_ties(adjacency, done, cut, directed)).opinions([1])
        assert state.x == pytest.approx(x, abs=1e-9)
        assert not moves.regular[0] or predicted == pytest.approx(x, abs=1e-9)
        assert state.transposed(x) == pytest.approx(x @ state.columns(np.arange(9)), abs=1e-9)


@pytest.mark.parametrize("pieces", [False, True])
@pytest.mark.parametrize("cut", [False, True])
@pytest.mark.parametrize("goal", [1, "polarisation"])
def test_two_ties_have_nearly_the_effect_of_the_best_two(goal, cut, pieces):
    ratios = []
    for seed in range(6):
        directed, among = seed % 2 == 0, ["followers", "friends", "anyone"][seed % 3]
        adjacency = (in_pieces if pieces else random_adjacency)(seed, 7, directed)
        allowed = tie_pairs(adjacency, cut, among, directed)
        losses = [
            loss(reference.limit(after, [0], [1]), goal)
            for size in range(3)
            for ties in combinations(allowed, size)
            if (after := with_ties(adjacency, ties, cut, directed)).any()
        ]
        contest = Contest(Network.from_scipy(adjacency, directed=directed, whole=True), [0])
        found = contest.rewire([1], 2, goal, cut=cut, among=among)
        if (best := losses[0] - min(losses)) > 1e-6:
            ratios.append((losses[0] - loss(found.opinions, goal)) / best)
    assert 0.97 <= np.mean(ratios) <= 1 + 1e-6


@pytest.mark.parametrize("backend", ["sparse", "iterative"])
@pytest.mark.parametrize("cut", [False, True])
@pytest.mark.parametrize("goal", [1, "polarisation"])
def test_screening_loses_little(goal, cut, backend):
    contest = Contest(unweighted(nx.barabasi_albert_graph(200, 3, seed=2)), [0, 9], backend=backend)
    screened = contest.rewire([1, 7], 13, goal, cut=cut)
    with mock.patch("solver.search.rewire._SMALL", 200):
        full = contest.rewire([1, 7], 13, goal, cut=cut)
    before, ours, best = (
        loss(x, goal) for x in (contest.opinions([1, 7]), screened.opinions, full.opinions)
    )
    assert before - ours >= 0.9 * (before - best) > 0


def test_it_reports_progress_and_can_be_cancelled():
    contest = Contest(unweighted(nx.karate_club_graph()), [0])
    with pytest.raises(ZeroDivisionError), watching(lambda stage, _: 1 / ("Tie 2" not in stage)):
        contest.rewire([33], 3, 1)


@pytest.mark.parametrize(
    ("bad", "cause"),
    [({"count": 0}, "ties"), ({"goal": "peace"}, "polarisation"), ({"among": "all"}, "friends")],
)
def test_bad_settings_are_named(bad, cause):
    with pytest.raises(InputError, match=cause):
        Contest(unweighted(nx.path_graph(5)), [0]).rewire([4], **{"count": 1, "goal": 1} | bad)
