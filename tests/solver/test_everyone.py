"""Networks in pieces: the limit of the dynamics, every search, and every what-if question."""

import warnings
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import Contest, InputError, Network, read_network
from solver.consensus import closed_groups, overall_power, social_power
from solver.domination import balance_error, domination_score, domination_scores
from solver.errors import NetworkCutWarning
from solver.model import folding
from solver.networks.parties import top_nodes
from solver.scenarios.scenario import Scenario
from solver.support.progress import watching
from solver.teaching.film import film
from solver.teaching.walkers import release
from solver.walks import commute_time, hitting_time
from tests import reference
from tests.graphs import BACKENDS, in_pieces, random_adjacency, seeds
from tests.real_data import data_file


def case(seed, n=12, backend="auto"):
    """A contest with settings mixed by the seed, and the reference's opinions and μ for it."""
    rng = np.random.default_rng(seed)
    adjacency = in_pieces(seed, n, directed=seed % 5 > 0)
    s0 = rng.choice(n, rng.integers(1, 3), replace=False).tolist()
    kappa = [None, 1.0, rng.uniform(0.1, 5, n)][seed % 3]
    innate = rng.random(n) if seed % 4 else 0.5
    gamma = rng.uniform(0.1, 1, n) * (rng.random(n) < 0.2) * (rng.random() < 0.3)
    audience = rng.random(n) if rng.random() < 0.3 else None
    contest = Contest(
        Network.from_scipy(adjacency, whole=True),
        s0,
        kappa,
        innate=innate,
        conviction=gamma if gamma.any() else None,
        audience=audience,
        backend=backend,
    )

    def limit(s1, zeros=(), start=innate):
        return reference.limit(adjacency, [*s0, *zeros], s1, kappa, gamma, innate, start)

    def mean(s1, zeros=()):
        return np.average(limit(s1, zeros), weights=audience)

    return contest, limit, mean, rng.permutation([u for u in range(n) if u not in s0]).tolist()


def sets(pool, k):
    return [list(s) for size in range(k + 1) for s in combinations(pool, size)]


def network_of(*edges, alone=()):
    graph = nx.DiGraph()
    graph.add_weighted_edges_from((*edge, 1)[:3] for edge in edges)
    graph.add_nodes_from(alone)
    return Network.from_networkx(graph, whole=True)


# f follows party 0 and the pair a, b, in which a leans on b three times as hard; z has no ties.
SMALL = network_of(("f", "s"), ("f", "a"), ("a", "b", 3), ("b", "a", 1), alone="z")


@pytest.mark.parametrize("kappa", [None, 0.01])
def test_by_hand(kappa):
    contest = Contest(SMALL, ["s"], kappa, innate={"a": 1, "b": 0, "z": 0.8})
    # a + 3b stays as it is, so the pair ends at 1/4, and f halfway to party 0.
    assert contest.opinions() == pytest.approx([1 / 8, 0, 1 / 4, 1 / 4, 0.8])
    assert contest.opinions(["a"]) == pytest.approx([1 / 2, 0, 1, 1, 0.8])
    assert contest.gains()[2:] == pytest.approx([0.75 * 2.5 / 5, 0.75 * 2.5 / 5, 0.2 / 5])
    assert contest.gains(["b"])[2:] == pytest.approx([0, 0, 0.2 / 5])
    basis = contest.basis()
    assert basis.unreached.tolist() == [False, False, True, True, True]
    assert basis.innate_share == pytest.approx(3.5 / 5)
    assert contest.shares("f") == pytest.approx({"s": 0.5, None: 0.5})
    assert contest.select(1, 1).notes[1:] == (
        "No leader reaches 1 of the 5 people. Innate opinions supply 20% of the average.",
    )


def test_a_vote_has_three_counts():
    vote = Contest(SMALL, ["s"]).outcome(["a"])  # f and z are at ½.
    assert (vote.votes_for, vote.votes_against, vote.undecided, vote.vote_share) == (2, 1, 2, 0.4)


def test_a_contest_with_no_anchor_is_refused():
    with pytest.raises(InputError, match="nothing anchors opinion"):
        Contest(SMALL, [])


@pytest.mark.slow
@pytest.mark.parametrize("backend", BACKENDS)
@given(seeds, st.integers(0, 5))
def test_opinions_and_gains_are_those_of_the_limit(backend, seed, count):
    contest, limit, mean, free = case(seed, 20, backend)
    s1 = free[:count]
    assert contest.opinions(s1) == pytest.approx(limit(s1), abs=1e-9)
    if not contest.estimated:
        gains = [mean([*s1, u]) - mean(s1) for u in free[count:]]
        assert contest.gains(s1)[free[count:]] == pytest.approx(gains, abs=1e-9)


@given(seeds, st.integers(0, 3))
def test_people_who_never_move_anchor_their_own_group_alone(seed, count):
    adjacency, rng = in_pieces(seed, 14), np.random.default_rng(seed)
    held, innate = rng.random(14) < 0.2, rng.random(14)
    s1 = list(range(1, 1 + count))
    network = Network.from_scipy(adjacency, whole=True)
    contest = Contest(network, [0], susceptibility=1.0 - held, innate=innate)
    deaf = adjacency * ~held[:, None]
    assert contest.opinions(s1) == pytest.approx(reference.limit(deaf, [0], s1, innate=innate))
    ends = [reference.limit(deaf, [0], s1, innate=float(level)) for level in (0, 1)]
    assert contest.basis(s1).innate_share == pytest.approx((ends[1] - ends[0]).mean(), abs=1e-9)
    assert contest.basis(s1).unreached.tolist() == (ends[1] - ends[0] > 1 - 1e-12).tolist()


@pytest.mark.slow
@pytest.mark.parametrize("backend", BACKENDS)
@settings(max_examples=40)
@given(seeds, st.floats(0.2, 1), st.integers(1, 3), st.booleans(), st.booleans())
def test_each_search_agrees_with_brute_force(backend, seed, alpha, k, pin, pay):
    contest, _, mean, free = case(seed, 9, backend)
    pinned, costs = free[:pin], np.random.default_rng(seed).integers(1, 5, 9)
    asked = {"pinned": pinned} | ({"costs": costs, "budget": 5} if pay else {})
    allowed = (pinned + more for more in sets(free[pin:], k - pin))
    means = np.array([mean(s) for s in allowed if not pay or costs[s].sum() <= 5])
    least = np.abs(means - alpha).min()
    for method in ("best", "brute-force", "bound-search", "greedy", "degree", "random"):
        choice = contest.select(alpha, k, method, tolerance=1e-8, **asked)
        steps = [mean(choice.leaders[:i]) for i in range(len(choice.leaders) + 1)]
        assert choice.path == pytest.approx(steps, abs=1e-9)
        assert choice.lower_bound <= least + 1e-9 and (not pay or choice.cost <= 5)
        assert (choice.ceiling or 1) >= means.max() - 1e-9
        if method in ("best", "brute-force"):
            assert choice.optimal and choice.error <= least + 1e-8
    reach = contest.reach(k, **asked)
    assert reach.high - 1e-9 <= means.max() <= reach.ceiling + 1e-9


@settings(max_examples=30)
@given(seeds, st.floats(0.3, 1))
def test_greedy_takes_the_largest_gain_that_fits(seed, alpha):
    contest, _, mean, free = case(seed, 10)
    choice = contest.select(alpha, 3, "greedy")
    for i in range(len(choice.leaders)):
        before = choice.leaders[:i]
        options = [mean([*before, u]) for u in free if u not in before]
        assert choice.path[i + 1] == pytest.approx(max(m for m in options if m <= alpha + 1e-12))


def test_a_closed_group_is_won_through_its_cheapest_allowed_member():
    ring = network_of(("a", "b"), ("b", "c"), ("c", "a"), ("c", "b"), ("f", "s"))
    assert Contest(ring, ["s"]).select(1, 1).leaders == ["b"]
    assert Contest(ring, ["s"], candidates=["c", "f"]).select(1, 1).leaders == ["c"]
    contest, costs = Contest(ring, ["s"]), {"a": 1, "b": 9, "c": 2, "f": 1}
    assert contest.select(1, 1, "best", costs=costs, budget=3).leaders == ["a"]
    assert contest.select(1, 3, "degree").leaders == ["b", "a", "c"]
    assert contest.worth("b", ["b"], 0.6) == (pytest.approx(0.3), "a", pytest.approx(0.6))


@pytest.mark.slow
@pytest.mark.parametrize("backend", BACKENDS)
@settings(max_examples=25)
@given(seeds)
def test_the_what_if_questions(backend, seed):
    contest, limit, mean, free = case(seed, 9, backend)
    s1, rest = free[:2], free[2:]
    reply = contest.reply(s1, 2)
    assert reply.mu == pytest.approx(min(mean(s1, s) for s in sets(rest, 2)), abs=1e-8)
    assert reply.opinions == pytest.approx(limit(s1, reply.leaders), abs=1e-8)

    fewest = contest.fewest(target := mean(s1), 1e-7)
    enough = (len(s) for s in sets(free, 2) if abs(mean(s) - target) <= 1e-7)
    assert len(fewest.leaders) == min(enough)

    parts = [contest.shares(v, s1) for v in range(9)]
    own = [part.get(None, 0) for part in parts]
    assert contest.basis(s1).innate_share == pytest.approx(
        np.average(own, weights=contest.audience), abs=1e-8
    )
    assert contest.basis(s1).unreached.tolist() == [share > 1 - 1e-8 for share in own]
    assert contest.territory(s1).share == pytest.approx([max(p.values()) for p in parts], abs=1e-4)
    assert contest.worth(s1[0], s1, 1).loss == pytest.approx(mean(s1) - mean(s1[1:]), abs=1e-8)
    assert contest.spread(s1, 0.0, 2).means == pytest.approx([mean(s1)] * 2, abs=1e-8)


@settings(max_examples=20)
@given(seeds)
def test_opinions_over_time_end_where_their_start_takes_them(seed):
    contest, limit, _, free = case(seed, 10)
    s1, start = free[:1], np.random.default_rng(seed).random(10)
    assert film(contest, s1, start, 3)[1][-1] == pytest.approx(limit(s1, start=start), abs=1e-6)
    late = 10 * contest.settling_time(s1)
    assert contest.trajectory(s1, [late])[0] == pytest.approx(limit(s1), abs=1e-6)


def test_a_closed_group_moves_by_its_own_ties_alone():
    contest = Contest(SMALL, ["s"], innate={"a": 1, "b": 0})
    gap = np.exp(-4 * 0.3)  # a − b decays at the rate 3 + 1.
    assert contest.trajectory([], [0.3])[0, 2:4] == pytest.approx(
        [(1 + 3 * gap) / 4, (1 - gap) / 4]
    )


def test_walkers_stop_in_a_closed_group():
    walks = release(Contest(SMALL, ["s"], innate={"a": 1, "b": 0}), [], "f", 200, rng=0)
    assert set(walks.verdicts) == {0, 0.25} and set(walks.steps) == {1}


def test_power_and_consensus_in_each_closed_group():
    groups = closed_groups(SMALL, {"a": 1, "b": 0, "z": 0.8})
    assert [group.members for group in groups] == [["a", "b"], ["s"], ["z"]]
    assert [group.following for group in groups] == pytest.approx([0.5, 0.3, 0.2])
    assert [group.consensus for group in groups] == pytest.approx([0.5, 0.5, 0.8])
    with pytest.raises(InputError, match=r"3 groups .* closed_groups"):
        social_power(SMALL)


@given(seeds)
def test_power_is_that_of_rounds_of_averaging(seed):
    adjacency = in_pieces(seed, 14, directed=seed % 4 > 0) + np.eye(14)
    step = np.linalg.matrix_power(adjacency / adjacency.sum(axis=1, keepdims=True), 2**16)
    network, innate = Network.from_scipy(adjacency, whole=True), np.linspace(0, 1, 14)
    assert overall_power(network) == pytest.approx(step.mean(axis=0), abs=1e-8)
    for group in closed_groups(network, innate):
        assert group.power == pytest.approx(step[group.members[0], group.members], abs=1e-8)
        assert group.consensus == pytest.approx(step[group.members[0]] @ innate, abs=1e-8)


@pytest.fixture
def nested():
    """A component of six, which follows a larger one and is followed by node 14."""
    inner, adjacency = random_adjacency(1, 6), np.zeros((15, 15))
    adjacency[:6, :6], adjacency[6:14, 6:14] = inner, random_adjacency(2, 8)
    adjacency[0, 6] = adjacency[14, 0] = 1
    return Network.from_scipy(adjacency, whole=True), Network.from_scipy(inner)


def test_domination_is_scored_in_the_leaders_component(nested):
    whole, inner = nested
    scores = domination_scores(whole, 2)
    assert scores.over[:6] == pytest.approx(domination_scores(inner, 2).over)
    assert np.isnan(scores.over[6:]).all() and "6 of 15 people" in scores.note("2")
    assert "no domination scores against 14" in domination_scores(whole, 14).note("14")
    for quantity in (domination_score, commute_time, hitting_time):
        with pytest.warns(NetworkCutWarning, match="6 of 15 people"):
            assert quantity(whole, 1, 2) == quantity(inner, 1, 2)
        with pytest.raises(InputError, match="no walk leads from 1 to 7 and back"):
            quantity(whole, 1, 7)
    with pytest.warns(NetworkCutWarning):
        assert balance_error(whole, 1, 2, 0.5, 2.0) == balance_error(inner, 1, 2, 0.5, 2.0)


@pytest.mark.parametrize("method", ["ds", "er", "pds"])
@pytest.mark.parametrize("kappa", [None, 2.0])
def test_rules_by_domination_choose_in_the_leaders_component(nested, method, kappa):
    whole, inner = nested
    contest = Contest(whole, [14, 2], kappa)
    choice = contest.select(0.5, 1, method)
    assert choice.leaders == Contest(inner, [2], kappa).select(0.5, 1, method).leaders
    assert choice.mu == pytest.approx(contest.mean(choice.leaders))
    assert "6 of 15 people" in choice.notes[0]
    assert Contest(whole, [14]).select(0.5, 1, method).leaders == []


def test_an_answer_that_leaves_people_out_says_so(nested):
    with pytest.warns(NetworkCutWarning, match="8 of 15 people"):
        cut = Network.from_scipy(nested[0].adjacency)
    (note,) = Contest(cut, [6]).select(0.5, 1).notes
    assert "8 of 15 people" in note and "whole=True" in note


class TestFolding:
    @pytest.fixture(autouse=True)
    def _small_networks_fold(self, monkeypatch):
        monkeypatch.setattr(folding, "LEAST_NODES", 0)
        monkeypatch.setattr(folding, "LIGHT", 0.1)

    @staticmethod
    def contest(seed):
        """Seven people in pieces, and eleven who hang from them or from each other."""
        rng, adjacency = np.random.default_rng(seed), np.zeros((18, 18))
        adjacency[:7, :7] = in_pieces(seed, 7)
        for u in range(7, 17):
            adjacency[u, rng.choice(u if u % 4 == 0 else 7, rng.integers(1, 3))] = rng.uniform(1, 3)
        kappa, innate = [None, 1.5][seed % 2], rng.random(18)
        gamma = 0.5 * (rng.random(18) < 0.3) * (np.arange(18) < 17) * (seed % 3 == 0)
        network = Network.from_scipy(adjacency, whole=True)
        contest = Contest(network, [0], kappa, innate=innate, conviction=gamma)
        return contest, lambda s1: reference.limit(adjacency, [0], s1, kappa, gamma, innate)

    @pytest.mark.slow
    @pytest.mark.parametrize("seed", range(24))
    def test_every_answer_and_claim_holds_for_everyone(self, seed):
        contest, limit = self.contest(seed)
        assert contest._fold is not None and contest._fold.model.n <= 9
        means = {tuple(s): limit(s).mean() for s in sets(range(1, 18), 2)}
        assert contest.gains()[1:] == pytest.approx(
            [means[u,] - means[()] for u in range(1, 18)], abs=1e-9
        )
        for s1 in [], [2], [2, 16]:
            assert contest.opinions(s1) == pytest.approx(limit(s1), abs=1e-9)
            own = np.array([contest.shares(v, s1).get(None, 0) for v in range(18)])
            assert contest.basis(s1).innate_share == pytest.approx(own.mean(), abs=1e-9)
            assert contest.basis(s1).unreached.tolist() == (own > 1 - 1e-9).tolist()
        top = max(means.values())
        assert contest.reach(2).ceiling >= top - 1e-9
        for alpha in [*np.linspace(means[()] + 0.01, top, 6), 1]:
            least = min(abs(mu - alpha) for mu in means.values())
            for method in ("best", "bound-search", "greedy"):
                choice = contest.select(alpha, 2, method)
                assert choice.mu == pytest.approx(means[tuple(sorted(choice.leaders))], abs=1e-9)
                assert choice.lower_bound <= least + 1e-9 and (choice.ceiling or 1) >= top - 1e-9

    def test_a_folded_person_is_recruited_where_nobody_else_will_do(self):
        star = network_of(*((u, "s") for u in range(20)), alone="z")
        contest = Contest(star, ["s"], innate=0.0)
        assert contest._fold.model.n == 2
        assert contest.select(3 / 22, 5, "best").mu == pytest.approx(3 / 22)
        assert contest.select(1, 2, pinned=[7]).mu == pytest.approx(2 / 22)
        assert contest.reach(4).high == pytest.approx(4 / 22)

    def test_leaders_found_on_the_way_are_reported_by_their_own_positions(self):
        star = network_of(*((u, "hub") for u in range(20)), alone="s")
        seen = []
        with watching(lambda *_: None, seen.append):
            assert Contest(star, ["s"]).select(1, 1).leaders == ["hub"]
        assert set(seen) == {(star.index("hub"),)}


@pytest.mark.slow
def test_all_of_the_political_blogs():
    with warnings.catch_warnings(action="error"):
        network = read_network(data_file("polblogs.gml"), whole=True)
    assert (len(network), len(closed_groups(network))) == (1490, 427)
    contest = Contest(network, top_nodes(network, 5))
    choice = contest.select(0.6, 10, "best")
    zeros, ones = network.indices(contest.s0), network.indices(choice.leaders)
    expected = reference.limit(network.adjacency.toarray(), zeros, ones)
    assert choice.optimal and contest.opinions(choice.leaders) == pytest.approx(expected, abs=1e-9)


def test_domination_is_against_a_leader_who_has_rivals():
    graph = nx.DiGraph([(0, 1), (1, 2), (2, 1), (2, 3), (3, 2)])
    scenario = Scenario(Network.from_networkx(graph, whole=True), s0=(0, 3, 1), whole=True)
    assert scenario.solve().against == 3
    assert scenario.changed(against=0).solve().against == 0
