"""Plans, against brute force on the slow reference and against hand arithmetic."""

import json
import pickle
from collections import Counter
from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from solver import Contest, InputError, Network, fit
from solver.networks.made_up import school
from solver.planning import doubts
from solver.support.progress import watching
from tests import reference

N = 10


class Case:
    """A random small contest, with every allowed list and its effects from the reference."""

    def __init__(self, seed, backend="auto"):
        rng = np.random.default_rng(seed)
        links = rng.uniform(0.2, 2, (N, N)) * (rng.random((N, N)) < rng.choice([0.15, 0.35]))
        links[0, 1] = 1
        np.fill_diagonal(links, 0)
        self.groups = {"a": rng.integers(3, size=N), "b": rng.integers(2, size=N)}
        attributes = {name: tuple(values.tolist()) for name, values in self.groups.items()}
        network = replace(Network.from_scipy(links, whole=True), attributes=attributes)
        gamma = rng.uniform(0.1, 2, N) if seed % 3 else np.zeros(N)  # With none, groups are unled.
        s0 = [0] if seed % 3 != 1 else []
        kappa = rng.uniform(0.3, 4, N) if seed % 2 else None
        innate, weights = (
            rng.random(N),
            rng.random(N) * (rng.random(N) < 0.85) + (np.arange(N) == 2),
        )
        self.contest = Contest(
            network, s0, kappa, conviction=gamma, innate=innate, audience=weights, backend=backend
        )
        self.asked = {
            "k": int(rng.integers(2, 5)),
            "balance": ["a", "b"][: rng.choice([0, 1, 2, 2])],
            "count": ["others", "everyone"][seed // 2 % 2],
            "pinned": [3] if rng.random() < 0.25 else [],
        }
        if rng.random() < 0.4:
            self.asked |= {"costs": rng.uniform(0.5, 3, N), "budget": rng.uniform(3, 7)}
        before = reference.limit(links, s0, [], kappa, gamma, innate)

        def effects(leaders):
            after = reference.limit(links, s0, list(leaders), kappa, gamma, innate)
            rise = weights / weights.sum() * (after - before)
            return {"everyone": rise.sum(), "others": np.delete(rise, list(leaders)).sum()}

        k, pool = self.asked["k"], [u for u in range(N) if u not in s0]
        sizes = range(k + 1) if "budget" in self.asked else [k]
        lists = (s for size in sizes for s in combinations(pool, size) if self.allows(s))
        self.effects = {frozenset(s): effects(s) for s in lists}
        self.values = {s: both[self.asked["count"]] for s, both in self.effects.items()}

    def allows(self, leaders):
        asked, listed = self.asked, list(leaders)
        for of in (self.groups[name] for name in asked["balance"]):
            for group in set(of):
                if abs((of[listed] == group).sum() - asked["k"] * (of == group).sum() / N) >= 1:
                    return False
        affordable = "budget" not in asked or asked["costs"][listed].sum() <= asked["budget"]
        return affordable and set(asked["pinned"]) <= set(leaders)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(72))
def test_small_plans_match_brute_force(seed):
    case = Case(seed)
    if not case.values:
        with pytest.raises(InputError, match="cannot be met"):
            case.contest.plan(**case.asked)
        return
    best = max(case.values.values())
    quick, plan = (case.contest.plan(**case.asked, work=work) for work in (0, None))
    for one in quick, plan:
        expected = case.effects[frozenset(one.leaders)]
        assert one.effect == pytest.approx(expected["everyone"], abs=1e-8)
        assert one.on_others == pytest.approx(expected["others"], abs=1e-8)
        assert one.ceiling >= best - 1e-9
    assert plan.optimal
    chosen = frozenset(plan.leaders)
    assert case.values[chosen] == pytest.approx(best, rel=1e-5)
    for leader, reserve in plan.reserves.items():
        if leader in case.asked["pinned"]:
            continue
        others = {
            s: v for s, v in case.values.items() if len(s) == len(chosen) and chosen - s == {leader}
        }
        assert (reserve is None) == (not others)
        if others:
            assert others[chosen - {leader} | {reserve.node}] == pytest.approx(max(others.values()))
            assert reserve.loss == pytest.approx(
                case.values[chosen] - max(others.values()), abs=1e-8
            )
    assert plan.beside["most followed"].effect in [
        pytest.approx(both["everyone"], abs=1e-8) for both in case.effects.values()
    ]


@pytest.mark.parametrize("seed", range(12))
def test_the_way_of_large_networks_keeps_the_rules_and_a_true_ceiling(seed, monkeypatch):
    monkeypatch.setattr("solver.planning.plan.WHOLE", 0)
    monkeypatch.setattr("solver.planning.plan._QUICK", 0)
    monkeypatch.setattr(doubts, "WHOLE", 0)
    if not (case := Case(seed, "iterative")).values:
        return
    plan = case.contest.plan(**case.asked)
    value, best = case.values[chosen := frozenset(plan.leaders)], max(case.values.values())
    assert 0.7 * best <= value and best - 1e-9 <= plan.ceiling
    for leader, reserve in plan.reserves.items():
        if reserve and leader not in case.asked["pinned"]:
            after = case.values[chosen - {leader} | {reserve.node}]
            assert reserve.loss == pytest.approx(value - after, abs=1e-7)


@pytest.mark.parametrize("backend", ["dense", "iterative"])
@pytest.mark.parametrize("model", [{}, {"kappa": 2.0}, {"commitment": 0.6}])
def test_greedy_takes_the_largest_gain_on_others_at_each_step(model, backend, monkeypatch):
    monkeypatch.setattr("solver.planning.plan._QUICK", 0)
    rng = np.random.default_rng(1)
    network = Network.from_scipy(rng.random((N, N)) * (1 - np.eye(N)))
    listens = np.append(rng.uniform(0.3, 0.9, N - 1), 0)
    contest = Contest(
        network, [], susceptibility=listens, innate=rng.random(N), backend=backend, **model
    )
    chosen = []
    for _ in range(6):
        free = set(range(N)) - set(chosen)
        chosen.append(max(free, key=lambda u: contest.effect([*chosen, u]).on_others))
    assert contest.plan(6, work=0).leaders == chosen


@pytest.mark.parametrize("count", ["others", "everyone"])
def test_committed_leaders_and_people_who_never_listen(count):
    rng = np.random.default_rng(2)
    network = Network.from_scipy(rng.random((8, 8)) * (rng.random((8, 8)) < 0.5), whole=True)
    contest = Contest(
        network,
        [],
        susceptibility=[0, 0, 0.5, 0.9, 0.7, 0.6, 1, 0.8],
        commitment=[0.5, 1, 0.3, 1, 0.8, 0.6, 0.2, 0.9],
        innate=rng.random(8),
    )
    figure = "on_others" if count == "others" else "effect"
    best = max(getattr(contest.effect(s), figure) for s in combinations(range(8), 3))
    plan = contest.plan(3, count=count)
    assert getattr(plan, figure) == pytest.approx(best) and plan.optimal


def star(**model):
    """Four who follow a hub that agrees already, and a fifth who disagrees and follows nobody."""
    links = np.zeros((6, 6))
    links[1:5, 0] = 1
    network = Network.from_scipy(links, whole=True)
    return Contest(network, [], susceptibility=0.5, innate=[0.8, 1, 1, 1, 1, 0], **model)


def test_the_leaders_own_conversion_is_no_success():
    on_others, on_everyone = star().plan(1), star().plan(1, count="everyone")
    assert (on_others.leaders, on_everyone.leaders) == ([0], [5])
    assert (on_others.effect, on_others.on_others) == pytest.approx((0.6 / 6, 0.4 / 6))
    assert (on_everyone.effect, on_everyone.on_others) == pytest.approx((1 / 6, 0))
    assert on_others.mu - on_others.before == pytest.approx(on_others.effect)
    assert "is 100% of the rise of 0.167" in star().select(1, 1).notes[0]
    assert star(candidates=[1, 5]).plan(2).leaders == [1, 5]


@pytest.fixture(scope="module")
def pupils():
    return Contest(school(), [], susceptibility=0.5, innate="Spring", innate_scale=[0, 10])


def spread(contest, plan, attribute):
    values = contest.network.attributes[attribute]
    return Counter(values[u] for u in contest.network.indices(plan.leaders))


def test_places_are_shared_out(pupils):
    plan = pupils.plan(share=0.15, balance=["Class", "Sex"], work=0)
    assert len(plan.leaders) == 18 and set(spread(pupils, plan, "Class").values()) == {4, 5}
    assert plan.on_others > plan.beside["most followed"].on_others > plan.beside["random"].on_others
    given = pupils.plan(6, quotas={"Class": {"7A": (4, None), "7B": 0, "7C": (0, 1)}}, work=0)
    has = spread(pupils, given, "Class")
    assert has["7A"] >= 4 and has["7B"] == 0 and has["7C"] <= 1
    assert list(plan.table()) == ["Class", "Sex", "reserve", "loss"]
    assert list(plan.table().index) == plan.leaders


def test_a_budget_alone_sets_the_number(pupils):
    plan = pupils.plan(costs=2, budget=7, work=0)
    assert (len(plan.leaders), plan.cost) == (3, 6)
    nobody = pupils.plan(3, costs=2, budget=1)
    assert (nobody.leaders, nobody.effect, nobody.optimal, nobody.reserves) == ([], 0, True, {})


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({}, "Give the number of places"),
        ({"k": 3, "share": 0.1}, "not both"),
        ({"share": 0.001}, "is nobody"),
        ({"k": 121}, "from 120 candidates"),
        ({"k": 10**9}, "at most 2,500"),
        ({"k": 2, "count": "all"}, "others, everyone"),
        ({"k": 2, "balance": "Klass"}, "no node attribute 'Klass'"),
        ({"k": 2, "balance": 3}, "names of attributes"),
        ({"k": 2, "budget": 3}, "needs costs"),
        ({"k": 1, "pinned": ["Pupil 1", "Pupil 2"]}, "2 leaders are pinned"),
        ({"k": 2, "quotas": {"Class": 3}}, "quotas must give"),
        ({"k": 2, "quotas": {"Class": {"9Z": 1}}}, "Class 9Z, but nobody"),
        ({"k": 2, "quotas": {"Class": {"7A": (2, 1)}}}, "most for Class 7A"),
        ({"k": 4, "quotas": {"Class": {"7A": 3, "7B": 2}}}, r"7A \(3\), 7B \(2\) need 5 places"),
        ({"k": 40, "quotas": {"Class": {"7D": 30}}}, r"candidates in Class 7D \(27\)"),
        ({"k": 4, "quotas": {"Sex": {"boy": 1, "girl": 1}}}, r"girl \(1\) can fill only 2"),
        ({"k": 4, "balance": "Class", "pinned": ["Pupil 1", "Pupil 2", "Pupil 3"]}, r"7A \(3\)"),
        ({"k": 8, "balance": "Class", "costs": 1, "budget": 5}, r"budget of 5.*7A \(2\).*costs 7"),
    ],
)
def test_what_cannot_be_done_is_refused(pupils, asked, message):
    with pytest.raises(InputError, match=message):
        pupils.plan(**asked, work=0)


def test_quotas_that_fail_only_together_are_named():
    attributes = {"room": ("x", "x", "y", "y"), "sex": ("f", "f", "m", "m")}
    network = replace(Network.from_networkx(nx.path_graph(4)), attributes=attributes)
    with pytest.raises(InputError, match=r"room and sex cannot be met together.*(room x|sex m) \("):
        Contest(network, [], susceptibility=0.5).plan(2, quotas={"room": {"x": 2}, "sex": {"m": 1}})


def test_stability_draws_from_the_fit(pupils, monkeypatch):
    plan = pupils.plan(8, balance="Class", work=0)
    assert {v for v, often in plan.stability(0, 3).items() if often == 1} == set(plan.leaders)
    often = plan.stability(samples=10)
    assert sum(often.values()) == pytest.approx(8) and often == plan.stability(samples=10)
    assert 0.4 < np.mean([often[v] for v in plan.leaders]) < 1
    assert sum(plan.stability(1, 2).values()) == pytest.approx(8)

    found, drawn, real = fit(pupils.network, "Autumn", "Spring"), [], doubts.conviction_of
    monkeypatch.setattr(doubts, "conviction_of", lambda *a: drawn.append(a[1][0]) or real(*a))
    Contest(pupils.network, [], susceptibility=found).plan(2, work=0).stability(samples=10)
    assert (
        len(set(drawn)) == 10 and found.interval[0] <= min(drawn) < max(drawn) <= found.interval[1]
    )


def test_a_plan_is_plain_repeatable_and_pickles(pupils):
    plan = pupils.plan(6, balance="Class", work=2)
    assert plan == pupils.plan(6, balance="Class", work=2)
    assert plan.ceiling < pupils.plan(6, balance="Class", work=0).ceiling
    figures = [plan.effect, plan.on_others, plan.ceiling, plan.mu, plan.beside["random"].effect]
    assert {type(x) for x in figures} == {float} and type(plan.optimal) is bool
    copy = pickle.loads(pickle.dumps(plan))
    assert copy == plan and json.dumps(copy.reserves) == json.dumps(plan.reserves)


def test_the_proof_can_be_cancelled(pupils):
    def watcher(stage, _):
        if "proof" in stage:
            raise KeyboardInterrupt

    with watching(watcher), pytest.raises(KeyboardInterrupt):
        pupils.plan(18)
