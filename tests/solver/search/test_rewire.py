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
from solver.search.pairs import Pairs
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


@pytest.mark.slow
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


@pytest.mark.parametrize("seed", range(4))
def test_the_best_cut_of_a_long_chain_is_found_though_most_move_many_people(seed):
    """Each follows the one before. A cut gives its innate opinion to all up to the next leader."""
    n, innate = 3000, np.random.default_rng(seed).random(3000)
    chain = Network.from_arrays(range(n), range(1, n), range(n - 1), np.ones(n - 1), directed=True)
    found = Contest(chain, [0], innate=innate).rewire([5], 1, "polarisation", cut=True)

    def polarisation(u):
        x = (np.arange(n) >= 5).astype(float)
        x[u : 5 if u < 5 else n] = innate[u]
        return n * x.var()

    assert found.polarisation == pytest.approx(min(map(polarisation, [2, 3, 4, *range(7, n)])))


LONG = {
    "path": nx.path_graph(40),
    "ring": nx.cycle_graph(40),
    "tree": nx.Graph((u, u // 2 if u % 3 else u - 1) for u in range(1, 40)),
    "cliques": nx.connected_caveman_graph(10, 4),
    "chain": nx.DiGraph((u, u - 1) for u in range(1, 40)),
}


@pytest.mark.parametrize("shape", LONG)
@pytest.mark.parametrize("gamma", [0, 0.01])
def test_screening_alone_finds_the_best_cut_where_ties_are_bridges_or_nearly(shape, gamma):
    adjacency, directed = nx.to_numpy_array(LONG[shape], range(40)), LONG[shape].is_directed()
    innate = np.random.default_rng(0).random(40)
    network = Network.from_scipy(adjacency, directed=directed, whole=True)
    contest = Contest(network, [0], innate=innate, conviction=gamma)
    edits = [[], *([tie] for tie in tie_pairs(adjacency, True, "followers", directed, (0, 21)))]
    ends = [
        reference.limit(with_ties(adjacency, ties, True, directed), [0], [21], None, gamma, innate)
        for ties in edits
    ]
    for goal in 1, 0.3, "polarisation":
        with mock.patch.multiple("solver.search.rewire", _SMALL=0, _SCREENED=4):
            found = contest.rewire([21], 1, goal, cut=True)
        before, best = loss(ends[0], goal), min(loss(x, goal) for x in ends)
        assert before - loss(found.opinions, goal) >= 0.97 * (before - best) - 1e-9


@settings(max_examples=30)
@given(seeds, st.booleans(), st.sampled_from(["dense", "sparse"]))
def test_the_entries_on_edges_follow_each_cut(seed, directed, backend):
    network = Network.from_scipy(random_adjacency(seed, 30, directed), directed=directed)
    state = Rewired(Contest(network, [0], conviction=0.1, backend=backend)._model, (1,), None)
    edges = network.adjacency.tocoo()
    for at in np.flatnonzero(edges.row < edges.col)[-3:]:
        state = state.plus(Tie(edges.row[at], edges.col[at], -edges.data[at]), True)
        diagonal, against = state.on_edges(edges.row, edges.col)
        green = state.columns(np.arange(30))
        assert diagonal == pytest.approx(green.diagonal(), abs=1e-9)
        assert against == pytest.approx(green[edges.col, edges.row], abs=1e-9)


@settings(max_examples=30)
@given(seeds, st.booleans(), st.sampled_from([3, 1000]))
def test_a_cut_among_friends_is_of_a_tie_that_two_steps_also_make(seed, directed, lot):
    adjacency = in_pieces(seed, 12, directed)
    network = Network.from_scipy(adjacency, directed=directed, whole=True)
    pairs = Pairs(Rewired(Contest(network, [0])._model, (1,), None), True, "friends")
    u, v = adjacency.nonzero()
    with mock.patch("solver.search.pairs._MOST_PATHS", lot):
        assert pairs.permitted(u, v).tolist() == (adjacency @ adjacency > 0)[u, v].tolist()


@pytest.mark.parametrize("cut", [False, True])
def test_the_result_holds_pythons_own_types(cut):
    contest = Contest(unweighted(nx.barabasi_albert_graph(150, 2, seed=0)), [0])
    found = contest.rewire([1], np.int64(2), np.float64(1), cut=np.bool_(cut))
    values = found.mu, found.polarisation, found.cut, found.weight, *found.ties[0]
    assert list(map(type, values)) == [float, float, bool, type(None) if cut else float, int, int]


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
