import json
from itertools import combinations
from pathlib import Path
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import Contest, InputError, Network
from solver.networks.examples import hardness_gadget
from solver.search.baselines import pagerank
from solver.support.progress import watching
from tests import reference
from tests.graphs import BACKENDS, random_adjacency, random_model, seeds, unweighted

DIGRAPH = json.loads(Path(__file__).with_name("digraph.json").read_text(encoding="utf-8"))
targets = st.floats(0.02, 1)


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("case", DIGRAPH["selections"])
def test_the_reference_cases(case, backend):
    graph = nx.DiGraph()
    graph.add_weighted_edges_from(DIGRAPH["edges"])
    contest = Contest(Network.from_networkx(graph), DIGRAPH["s0"], case["kappa"], backend=backend)
    found = contest.select(case["alpha"], case["k"], delta=DIGRAPH["delta"])
    assert found.mu == pytest.approx(case["bound_search"]["mu"], abs=1e-8)
    best = contest.select(case["alpha"], case["k"], "best")
    assert best.mu == pytest.approx(case["optimum"]["mu"], abs=1e-8)
    assert best.optimal


@settings(max_examples=40)
@given(seeds, targets, st.integers(1, 4), st.sampled_from([None, 0.7]))
def test_bound_search_is_the_printed_algorithm(seed, alpha, k, kappa):
    adjacency = random_adjacency(seed, density=0.6)
    contest = Contest(Network.from_scipy(adjacency), [0, 1], kappa)
    alpha = min(1.0, alpha + 1e-5 * np.pi)  # Away from ties, such as μ = 1 − |S₀|/n.
    choice = contest.select(alpha, k, delta=1e-3)
    mu, bounds = reference.bound_search(adjacency, [0, 1], alpha, k, 1e-3, kappa=kappa)
    assert choice.mu == pytest.approx(mu, abs=1e-10)
    assert [trial.bound for trial in choice.trace] == pytest.approx(bounds)
    greedy = reference.greedy(adjacency, [0, 1], alpha, k, kappa=kappa)
    assert contest.select(alpha, k, "greedy").mu == pytest.approx(greedy, abs=1e-10)
    optimum = contest.select(alpha, k, "brute-force").mu
    assert choice.guarantee * optimum <= choice.mu
    assert choice.guarantee * choice.mu <= optimum


@settings(max_examples=150)
@given(
    seeds, targets, st.integers(1, 12), st.sampled_from([None, 0.7]), st.sampled_from([1e-4, 0.3])
)
def test_stopping_trials_early_tries_every_printed_bound_and_keeps_the_answer(
    seed, alpha, k, kappa, delta
):
    contest = Contest(Network.from_scipy(random_adjacency(seed)), [0], kappa)
    whole = contest.select(alpha, k, delta=delta)
    with mock.patch("solver.search.bound_search._WHOLE_TRIALS", 0):
        quick = contest.select(alpha, k, delta=delta)
    assert quick.leaders == whole.leaders
    tried = {trial.bound: trial for trial in quick.trace}
    for full in whole.trace:
        short = tried[full.bound]
        assert short.leaders == full.leaders[: len(short.leaders) if short.stopped else None]


def test_a_large_network_stops_trials_early():
    contest = Contest(unweighted(nx.barabasi_albert_graph(1200, 2, seed=0)), [5, 50])
    first = contest.select(0.5, 100).trace[0]
    assert first.stopped
    assert contest.mean(first.leaders[:-1]) <= 0.5 < first.mu


def test_edges_of_the_range():
    contest = Contest(unweighted(nx.path_graph(6)), [0])
    assert (contest.select(0, 3).leaders, contest.select(0, 3).optimal) == ([], True)
    assert contest.select(1, 99).leaders == [1]  # Nobody else adds anything.
    assert contest.select(1e-300, 2).leaders == []
    assert contest.select(0.59, 2, delta=1e-300).mu == pytest.approx(3.5 / 6)
    assert len(contest.select(0.59, 2, delta=1e300).trace) == 1


@given(seeds, targets, st.integers(1, 4), st.booleans(), st.sampled_from([0, 6000, 30_000, None]))
def test_what_best_claims_is_true_at_any_work_limit(seed, alpha, k, directed, work):
    adjacency, (model, options) = random_adjacency(seed, 11, directed), random_model(seed, 11)
    contest = Contest(Network.from_scipy(adjacency), [0, 1], **options)
    means = np.array(list(reference.all_means(adjacency, [0, 1], k, **model).values()))
    least = abs(means - alpha).min()
    choice = contest.select(alpha, k, "best", work=work)
    assert choice.lower_bound - 1e-10 <= least <= choice.error + 1e-10
    assert choice.error <= contest.select(alpha, k).error + 1e-11
    assert choice.optimal or work is not None
    assert not choice.optimal or choice.error <= least + 1e-6
    assert choice.ceiling is None or means.max() <= choice.ceiling + 1e-10
    if choice.out_of_reach:
        assert not means.min() <= alpha <= means.max()
    elif work is None:
        assert means.min() - 2e-6 <= alpha <= means.max() + 2e-6
    assert contest.select(alpha, k, "brute-force").error == pytest.approx(least, abs=1e-10)
    reach = contest.reach(k)
    assert reach.low == pytest.approx(means.min())
    assert reach.high - 1e-10 <= means.max() <= reach.ceiling + 1e-10


@pytest.mark.parametrize("kappa", [None, 1.0])
@pytest.mark.parametrize("alpha", [0.3, 0.9])
def test_best_matches_brute_force_with_many_candidates(kappa, alpha):
    network = Network.from_scipy(random_adjacency(7, 90, density=0.03))
    contest = Contest(network, range(8), kappa)
    best = contest.select(alpha, 3, "best", tolerance=1e-11)
    assert best.optimal
    assert best.error == pytest.approx(contest.select(alpha, 3, "brute-force").error, abs=1e-11)


@given(seeds, targets, st.sampled_from([0.05, 0.005, 1e-4]))
def test_fewest_is_the_smallest_set_within_the_tolerance(seed, alpha, tolerance):
    adjacency, (model, options) = random_adjacency(seed, 9), random_model(seed, 9)
    contest = Contest(Network.from_scipy(adjacency), [0, 1], **options)
    means = reference.all_means(adjacency, [0, 1], 7, **model)
    alpha = min(alpha, max(means.values())) * 0.9999
    sizes = [len(s) for s, mu in means.items() if abs(mu - alpha) <= tolerance]
    choice = contest.fewest(alpha, tolerance)
    assert choice.optimal == bool(sizes) == (choice.error <= tolerance)
    assert len(choice.leaders) == min(sizes) if sizes else choice.notes


def test_best_prefers_fewer_leaders_within_the_tolerance():
    adjacency = random_adjacency(11, 12)
    contest = Contest(Network.from_scipy(adjacency), [0, 1, 2])
    means = reference.all_means(adjacency, [0, 1, 2], 6)
    for alpha in np.linspace(0.3, 0.7, 21):
        goal = min(0.01, contest.select(alpha, 6).error + 1e-12)
        sizes = [len(s) for s, mu in means.items() if abs(mu - alpha) <= goal]
        choice = contest.select(alpha, 6, "best", tolerance=0.01)
        assert len(choice.leaders) == min(sizes) if sizes else choice.error > 0.01


def test_the_gadget_reaches_its_mark_with_vertex_covers_alone():
    cubic = nx.petersen_graph()
    network = hardness_gadget(cubic)
    hub, *leaves = network.nodes
    contest, mark = Contest(network, [hub]), (10 + 6) / 22
    for chosen in combinations(range(10), 6):
        covers = all(u in chosen or v in chosen for u, v in cubic.edges)
        assert (contest.mean([leaves[i] for i in chosen]) > mark - 1e-12) == covers
    assert contest.select(1, 6, "best").mu == pytest.approx(mark)
    short = contest.select((10 + 5) / 22, 5, "best")
    assert short.out_of_reach
    assert short.ceiling == pytest.approx(short.mu)
    assert f"{short.mu:.6f}" in short.notes[0]


@pytest.mark.parametrize("backend", ["sparse", "iterative"])
def test_answers_do_not_depend_on_earlier_or_cancelled_work(backend):
    network = unweighted(nx.barabasi_albert_graph(600, 3, seed=1))
    used, fresh = (Contest(network, range(300, 320), backend=backend) for _ in range(2))
    calls = list(range(30))
    with pytest.raises(IndexError), watching(lambda stage, fraction: calls.pop()):
        used.select(0.8, 20, "best")
    used.select(0.3, 9, "best")
    choice = used.select(0.6, 20, "best")
    assert choice == fresh.select(0.6, 20, "best")
    assert choice.error <= 1e-6
    assert choice.estimated == (backend == "iterative")


@given(seeds, targets, st.sampled_from([None, 0.7]))
def test_the_single_leader_rules(seed, alpha, kappa):
    adjacency = random_adjacency(seed)
    network = Network.from_scipy(adjacency)
    pi, inverse = reference.walk_pseudoinverse(adjacency)
    soft = np.zeros(10) if kappa is None else adjacency.sum(axis=1) / (kappa * pi)
    over, under = inverse[0, 0] - inverse[0], inverse.diagonal() - inverse[:, 0]
    numerator = abs((1 - alpha) * (over + soft[0]) - alpha * (under + soft))
    contest = Contest(network, [0], kappa)
    (ds,), (er,) = (contest.select(alpha, 3, method).leaders for method in ("ds", "er"))
    assert numerator[ds] == pytest.approx(numerator[1:].min(), abs=1e-7)
    assert (over + under)[er] == pytest.approx((over + under).max())

    taken = [0, 1, 2]
    answers = Contest(network, taken, kappa).select(alpha, 3, "pds").leaders
    for s, answer in zip(range(3), answers, strict=True):
        means = {
            v: reference.mean(adjacency, [s], [v], kappa=kappa) for v in {*range(10)} - {*taken}
        }
        assert abs(means[answer] - alpha) <= min(abs(mu - alpha) for mu in means.values()) + 1e-9
        taken.append(answer)


def test_the_baselines():
    graph = nx.karate_club_graph()
    contest = Contest(unweighted(graph), [0])
    assert contest.select(0.5, 3, "degree").leaders == [33, 32, 2]
    assert contest.select(0.5, 2, "pagerank").leaders == [33, 32]
    draws = [contest.select(0.5, 5, "random", rng=seed).leaders for seed in (1, 1, 2)]
    assert draws[0] == draws[1] != draws[2]
    with pytest.raises(InputError, match="Brute force"):
        contest.select(0.5, 20, "brute-force")
    pieces = nx.gnp_random_graph(30, 0.06, seed=1, directed=True)
    expected = list(nx.pagerank(pieces, tol=1e-13, max_iter=999).values())
    assert pagerank(Network.from_networkx(pieces, whole=True)) == pytest.approx(expected)


def test_a_search_tells_of_each_leader_as_it_is_found():
    contest, stages, sets = Contest(unweighted(nx.karate_club_graph()), [0]), [], []
    with watching(lambda stage, fraction: stages.append((stage, fraction)), sets.append):
        choice = contest.select(1, 3, "greedy")
    assert sets == [tuple(choice.leaders[:size]) for size in (1, 2, 3)]
    assert (f"Leader 3 of up to 3, average {choice.path[2]:.2f}", 2 / 3) in stages
    with watching(lambda stage, fraction: None, sets.append):
        closest = contest.select(0.6, 3, "best", tolerance=0)
    assert sets[-1] == tuple(closest.leaders)
