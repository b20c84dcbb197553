"""No party 0, susceptibility, audiences, costs, replies and wrong ties, alone and together."""

from itertools import combinations
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from solver import Contest, InputError, Network
from solver.methods import METHODS
from solver.support.progress import watching
from tests import reference
from tests.graphs import BACKENDS, random_adjacency, seeds, unweighted

PATH = unweighted(nx.path_graph(["ann", "bob", "cy"]))
backends, targets = st.sampled_from(BACKENDS), st.floats(0.02, 1)


class Case:
    """A small contest with a random mix of settings, and the reference's view of it."""

    def __init__(self, seed, backend, n=9):
        rng = np.random.default_rng(seed)
        self.adjacency = random_adjacency(seed, n, rng.random() < 0.5)
        self.adjacency += np.diag(rng.random(n) * (rng.random(n) < 0.5))
        self.model = {"kappa": [None, None, 1.0, rng.uniform(0.1, 5, n)][rng.integers(4)]}
        self.s0 = [0, 1]
        if (kind := rng.integers(3)) > 0:
            self.s0, self.model["innate"] = self.s0[: rng.integers(3)], rng.random(n)
        if kind == 1:
            self.model["gamma"] = rng.uniform(0, 0.5, n)
        if kind == 2:
            self.model["susceptibility"] = np.append(rng.uniform(-0.4, 1.4, n - 1), 0.5).clip(0, 1)
        self.audience = None
        if rng.random() < 0.6:
            self.audience = np.append(rng.random(n - 1) * (rng.random(n - 1) < 0.5), 1)
        options = {"conviction" if key == "gamma" else key: v for key, v in self.model.items()}
        network = Network.from_scipy(self.adjacency)
        self.contest = Contest(network, self.s0, audience=self.audience, backend=backend, **options)
        self.costs, self.budget = rng.integers(0, 6, n) / 10, rng.integers(0, 9) / 10

    def opinions(self, s1, **changes):
        return reference.opinions(self.adjacency, self.s0, s1, **self.model | changes)

    def mean(self, s1, more=()):
        return reference.mean(self.adjacency, [*self.s0, *more], s1, self.audience, **self.model)

    def sets(self, k, without=()):
        pool = [u for u in range(len(self.adjacency)) if u not in (*self.s0, *without)]
        return [s for size in range(k + 1) for s in combinations(pool, size)]

    def fits(self, leaders):
        return self.costs[list(leaders)].sum() <= self.budget + 1e-9


@pytest.mark.parametrize("backend", BACKENDS)
def test_the_example_of_parsegov_proskurnikov_tempo_and_friedkin(backend):
    rows = [
        [0.22, 0.12, 0.36, 0.3],
        [0.147, 0.215, 0.344, 0.294],
        [0, 0, 1, 0],
        [0.09, 0.178, 0.446, 0.286],
    ]
    contest = Contest(
        Network.from_scipy(rows, whole=True),
        [],
        susceptibility=1 - np.diag(rows),
        innate=[0.25, 0.25, 0.75, 0.85],
        backend=backend,
    )
    assert_allclose(contest.opinions(), [0.60, 0.60, 0.75, 0.75], atol=1e-3)
    assert contest.opinions()[2] == 0.75


def test_by_hand():
    outcome = Contest(PATH, ["ann"], audience={"bob": 3, "cy": 1}).outcome(["cy"])
    assert (outcome.mean, outcome.vote_share) == pytest.approx((2.5 / 4, 1 / 3))
    assert (outcome.polarisation, outcome.disagreement) == pytest.approx((0.5, 0.5))
    reply = Contest(PATH, ["ann"]).reply(["cy"], 5)
    assert (reply.leaders, reply.mu, reply.optimal) == (["bob"], pytest.approx(1 / 3), True)
    assert Contest(PATH, ["ann"]).reply([], 1).leaders == []
    choice = Contest(PATH, ["ann"]).select(1, 2, costs={"bob": 5, "cy": 2}, budget=4)
    assert (choice.leaders, choice.cost, choice.guarantee) == (["cy"], 2, None)
    assert "budget" in choice.notes[0]


@settings(max_examples=60)
@given(seeds, backends)
def test_every_quantity_agrees_with_the_reference(seed, backend):
    case, s1 = Case(seed, backend), [2, 5]
    contest, x = case.contest, case.opinions(s1)
    assert_allclose(contest.opinions(), case.opinions([]), atol=1e-9, rtol=0)
    assert_allclose(contest.opinions(s1), x, atol=1e-9, rtol=0)
    outcome, halves = contest.outcome(s1), 1 if contest.network.directed else 2
    disagreement = (case.adjacency * np.subtract.outer(x, x) ** 2).sum() / halves
    expected = case.mean(s1), np.mean(x > 0.5 + 1e-9), ((x - x.mean()) ** 2).sum(), disagreement
    above, below = np.sum(x > 0.5 + 1e-9), np.sum(x < 0.5 - 1e-9)
    expected += above, below, len(x) - above - below
    expected += (np.sum((abs(x - 0.5) > 1e-9) & (abs(x - 0.5) < 0.01)),)
    assert_allclose(list(vars(outcome).values()), expected, atol=1e-9, rtol=0)
    if not contest.estimated:
        gains = [case.mean([*s1, u]) - case.mean(s1) for u in (3, 4, 6, 7, 8)]
        assert_allclose(contest.gains(s1)[[3, 4, 6, 7, 8]], gains, atol=1e-10)
    end = contest.trajectory(s1, 10 * contest.settling_time(s1))
    assert_allclose(end[0], x, atol=1e-6)


@given(seeds, backends)
def test_shares_and_territory(seed, backend):
    case, s1 = Case(seed, backend), [2, 5]
    leaders, model = [*case.s0, *s1], case.model | {"innate": np.zeros(9)}
    parts = {u: reference.opinions(case.adjacency, {*leaders} - {u}, [u], **model) for u in leaders}
    parts[-1] = 1 - sum(parts.values())
    source, share = case.contest.territory(s1)
    assert_allclose(share, np.max(list(parts.values()), axis=0), atol=1e-3)
    assert_allclose([parts[u][v] for v, u in enumerate(source)], share, atol=1e-3)
    for v in (0, 2, 4, 8):
        for u, part in case.contest.shares(v, s1).items():
            assert part == pytest.approx(parts[-1 if u is None else u][v], abs=1e-9)


@settings(max_examples=80)
@given(seeds, backends, targets, st.integers(1, 4), st.booleans())
def test_searches_agree_with_brute_force(seed, backend, alpha, k, limited):
    case = Case(seed, backend)
    money = {"costs": case.costs, "budget": case.budget if limited else None}
    means = np.array([case.mean(s) for s in case.sets(k) if not limited or case.fits(s)])
    for method in ("best", "brute-force"):
        choice = case.contest.select(alpha, k, method, **money)
        assert choice.optimal
        assert choice.error == pytest.approx(abs(means - alpha).min(), abs=1e-6)
        assert choice.mu == pytest.approx(case.mean(choice.leaders), abs=1e-9)
        assert choice.cost == pytest.approx(case.costs[choice.leaders].sum())
        assert choice.ceiling is None or choice.ceiling >= means.max() - 1e-10
    hasty = case.contest.select(alpha, k, "best", work=0, **money)
    assert hasty.lower_bound <= abs(means - alpha).min() + 1e-10
    reach = case.contest.reach(k, **money)
    assert reach.high - 1e-10 <= means.max() <= reach.ceiling + 1e-10


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("budget", [0.2, 0.3, 0.9])
def test_every_method_keeps_to_the_budget(method, budget):
    costs = np.array([0, 0, 2, 1, 5, 9, 3, 4, 7, 2]) / 10
    contest = Contest(Network.from_scipy(random_adjacency(3)), [0, 1], audience=range(10))
    choice = contest.select(0.99, 5, method, pinned=[2], costs=costs, budget=budget)
    assert choice.cost == pytest.approx(costs[choice.leaders].sum())
    assert choice.cost <= budget + 1e-12
    assert (len(choice.leaders) > 1) == (budget > 0.2)


def test_greedy_buys_many_cheap_leaders_where_they_beat_a_dear_one():
    contest = Contest(unweighted(nx.karate_club_graph()), [0])
    costs = dict.fromkeys(range(34), 1) | {33: 6}
    assert contest.select(1, 1).leaders == [33]
    assert len(contest.select(1, 9, "greedy", costs=costs, budget=6).leaders) == 6


@given(seeds, targets, st.sampled_from([None, 0.7]))
def test_one_opponent_for_an_audience(seed, alpha, kappa):
    adjacency, audience = random_adjacency(seed), np.arange(10) % 3
    means = np.array(
        [reference.mean(adjacency, [0], [v], audience, kappa=kappa) for v in range(1, 10)]
    )
    choice = Contest(Network.from_scipy(adjacency), [0], kappa, audience=audience).select(
        alpha, 1, "pds"
    )
    assert choice.error == pytest.approx(abs(means - alpha).min(), abs=1e-9)


def test_an_audience_needs_no_new_factorisation():
    network, stages = unweighted(nx.barabasi_albert_graph(900, 2, seed=1)), set()
    everyone = Contest(network, [7])
    everyone.select(0.5, 3)
    with watching(lambda stage, fraction: stages.add(stage)):
        Contest(network, [7], audience={5: 1}).gains()
    assert "Factorising" not in stages


def test_turnout_of_an_audience():
    contest = Contest(unweighted(nx.path_graph(101)), [0], audience=np.arange(101) > 75)
    turnout = contest.turnout([100], 2000, rng=1)
    assert (turnout.mu, turnout.bound) == pytest.approx((0.88, (np.log(101) / 25) ** 0.5))
    assert turnout.shares.mean() == pytest.approx(0.88, abs=0.005)


@settings(max_examples=60)
@given(seeds, backends, st.integers(1, 3), st.sampled_from([(), (2,), (2, 5)]))
def test_the_reply_is_the_least_of_all(seed, backend, k, s1):
    case, told = Case(seed, backend), []
    least = min(case.mean(s1, more) for more in case.sets(k, s1))
    with watching(lambda stage, fraction: None, told.append):
        reply = case.contest.reply(s1, k)
    assert (reply.optimal, told) == (True, [])
    assert (reply.mu, case.mean(s1, reply.leaders)) == pytest.approx((least, least), abs=1e-9)
    assert np.average(reply.opinions, weights=case.audience) == pytest.approx(reply.mu)
    assert case.contest.reply(s1, k, work=0).floor <= least + 1e-10


@given(seeds, backends, targets, st.integers(1, 5))
def test_the_worth_of_a_leader(seed, backend, alpha, size):
    case, (leader, *others) = Case(seed, backend, 11), range(2, 2 + size)
    case.budget += case.costs[[leader, *others]].sum()
    money = {"costs": case.costs, "budget": case.budget}
    with mock.patch("solver.search.worth._MOST_COLUMNS", 2):
        worth = case.contest.worth(leader, [leader, *others], alpha, **money)
    without = case.mean(others)
    assert worth.loss == pytest.approx(case.mean([leader, *others]) - without, abs=1e-9)
    sets = [[*others, *u] for u in case.sets(1, [leader, *others])]
    means = [mu for s in sets if case.fits(s) and (mu := case.mean(s)) > without + 1e-10]
    if means:
        assert worth.runner_up_mu == pytest.approx(case.mean([*others, worth.runner_up]), abs=1e-9)
        assert abs(worth.runner_up_mu - alpha) <= min(abs(mu - alpha) for mu in means) + 1e-9


@settings(max_examples=30)
@given(seeds, backends)
def test_spread_agrees_with_weakening_the_matrix(seed, backend):
    case, rng, means = Case(seed, backend), np.random.default_rng(5), []
    given, directed = case.adjacency, case.contest.network.directed
    u, v = np.nonzero(given - np.diag(given.diagonal()) if directed else np.triu(given, 1))
    for _ in range(6):
        weak, case.adjacency = rng.random(len(u)) < 0.3, given.copy()
        case.adjacency[u[weak], v[weak]] /= 1000
        case.adjacency[v[weak], u[weak]] /= 1 if directed else 1000
        means.append(case.mean([2, 5]))
    spread = case.contest.spread([2, 5], 0.3, 6, rng=5)
    assert_allclose(spread.means, means, atol=1e-9, rtol=0)
    assert_allclose([spread.low, spread.high], np.percentile(means, [5, 95]), atol=1e-9)


def test_spread_shows_progress_and_can_be_cancelled():
    contest, seen = Contest(PATH, ["ann"]), []

    def watch(stage, fraction):
        seen.append(fraction)
        if fraction == 0.5:
            raise TimeoutError

    with watching(watch), pytest.raises(TimeoutError):
        contest.spread(["cy"], samples=4)
    assert 0.25 in seen
    certain = contest.spread(["cy"], missing=0, samples=3)
    assert (certain.low, certain.high, certain.mu) == pytest.approx((0.5, 0.5, 0.5))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda c: Contest(PATH, [], susceptibility=1), "nothing anchors"),
        (lambda c: Contest(PATH, [], conviction=0), "nothing anchors"),
        (lambda c: Contest(PATH, [], conviction=1, susceptibility=0.5), "not both"),
        (lambda c: Contest(PATH, [], susceptibility=[0, 2, 1]), "susceptibility.*node 'bob'"),
        (lambda c: Contest(PATH, ["ann"], audience={"cy": -1}), "audience.*node 'cy'"),
        (lambda c: Contest(PATH, ["ann"], audience=0), "audience is empty"),
        (lambda c: Contest(PATH, ["ann"], susceptibility=0).select(1, 1, "ds"), "susceptibility"),
        (lambda c: Contest(PATH, ["ann"], susceptibility=0).equivalent_graph([]), "conviction"),
        (lambda c: c.select(0.5, 1, costs={"bob": 1}), "'cy' has no cost"),
        (lambda c: c.select(0.5, 1, costs=[1, "dear", 1]), "cost of node 'bob'"),
        (lambda c: c.select(0.5, 1, budget=3), "needs costs"),
        (lambda c: c.select(0.5, 1, costs=1, budget=-1), "budget must"),
        (lambda c: c.select(0.5, 2, costs=2, budget=1, pinned=["cy"]), "pinned leaders cost 2"),
        (lambda c: c.reply(["ann"], 1), "both parties"),
        (lambda c: c.reply(["cy"], 0), "1 or more"),
        (lambda c: c.spread(["cy"], missing=2), "missing"),
        (lambda c: c.worth("bob", ["cy"], 0.5), "not one of"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call(Contest(PATH, ["ann"]))
