import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose

from solver import AccuracyError, Contest, Network
from solver.linear import System, backends, factorise, krylov
from solver.model.certificates import proven_gains
from solver.support.progress import watching
from tests import reference
from tests.graphs import BACKENDS, dense, drifting_path, random_adjacency, unweighted


def tail_on_a_crowd():
    """Node 0 has π of about 1e-18, at the end of a path that hangs from a well-mixed crowd."""
    adjacency = np.zeros((30, 30))
    adjacency[:7, :7] = drifting_path(7, 1000)
    adjacency[6:, 6:] = np.ceil(random_adjacency(1, 24, density=0.4))
    return adjacency


HARD = {
    "path": (dense(nx.path_graph(120)), None),
    "directed cycle": (dense(nx.cycle_graph(90, nx.DiGraph)), None),
    "barbell": (dense(nx.barbell_graph(14, 12)), 1.0),
    "wide weights": (random_adjacency(1, 22, density=0.3, decades=12), None),
    "wide undirected weights": (random_adjacency(2, 22, False, decades=12), 1.0),
    "faint kappa": (np.ceil(random_adjacency(3, 26)), 1e-6),
    "huge kappa": (np.ceil(random_adjacency(4, 26)), 1e9),
    "tiny pi": (tail_on_a_crowd(), None),
    "tiny pi, influenced": (drifting_path(20, 10), 1.0),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", HARD)
def test_back_ends_agree_with_exact_arithmetic_on_hard_cases(name):
    adjacency, kappa = HARD[name]
    network, s1 = Network.from_scipy(adjacency), [len(adjacency) - 1, 2]
    exact = reference.exact_opinions(adjacency, [0], s1, kappa)
    gain = reference.exact_opinions(adjacency, [0], [*s1, 1], kappa).mean() - exact.mean()
    errors = []
    for backend in BACKENDS:
        contest = Contest(network, [0], kappa, backend=backend)
        assert_allclose(contest.opinions(s1), exact, atol=1e-9, rtol=0)
        if not contest.estimated:
            assert contest.gains(s1)[1] == pytest.approx(gain, abs=1e-9)
        choice = contest.select(0.7, 2, "best")
        errors.append(choice.error)
    assert max(errors) - min(errors) < 1e-8
    found = reference.exact_opinions(adjacency, [0], choice.leaders, kappa).mean()
    assert choice.mu == pytest.approx(found, abs=1e-9)
    optimum = Contest(network, [0], kappa).select(0.7, 2, "brute-force")
    assert choice.error == pytest.approx(optimum.error, abs=1e-6)


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("unit", [1e-30, 1e30])
def test_the_unit_of_the_weights_does_not_matter(unit, backend):
    adjacency = random_adjacency(32, 8, False)
    contest = Contest(Network.from_scipy(adjacency * unit), [0], backend=backend)
    assert_allclose(contest.opinions([1]), reference.opinions(adjacency, [0], [1]), atol=1e-9)
    start = np.linspace(0, 1, 8)
    expected = reference.precise_flow(adjacency, [0], [1], 0.7, start)
    assert_allclose(contest.trajectory([1], 0.7 / unit, start)[0], expected, atol=1e-7)


@pytest.mark.parametrize("seed", range(24))
def test_opinions_over_time_where_weights_span_24_decades(seed):
    adjacency, start = random_adjacency(seed, 6, decades=24), np.linspace(0, 1, 6)
    contest = Contest(Network.from_scipy(adjacency), [0])
    times = contest.settling_time([1]) * np.array([1e-9, 1e-6, 1e-3, 0.1, 1, 1e4])
    expected = [reference.precise_flow(adjacency, [0], [1], t, start) for t in times]
    assert_allclose(contest.trajectory([1], times, start), expected, atol=1e-6, rtol=0)


@pytest.mark.filterwarnings("error")
def test_iteration_gives_the_right_shares_or_refuses():
    refused = 0
    for seed in range(40):
        adjacency = random_adjacency(seed, 6, decades=24)
        contest = Contest(Network.from_scipy(adjacency), [0], backend="iterative")
        x = reference.exact_opinions(adjacency, [0], [1])[2]
        try:
            assert contest.shares(2, [1]) == pytest.approx({0: 1 - x, 1: x}, abs=1e-6)
        except AccuracyError:
            refused += 1
    assert refused < 10


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_very_long_path(backend):
    n = 1500 if backend == "dense" else 20_000
    contest = Contest(unweighted(nx.path_graph(n)), [0], backend=backend)
    assert_allclose(contest.opinions([n - 1]), np.linspace(0, 1, n), atol=1e-9, rtol=0)


@pytest.mark.parametrize("directed", [False, True])
def test_selected_inversion_gives_the_diagonal(directed):
    adjacency = random_adjacency(1, 700, directed, density=0.003)
    network = Network.from_scipy(adjacency)
    green = factorise(network, System.grounded(network, [0, 1, 2]), "sparse")
    inverse = np.linalg.inv(reference.laplacian(adjacency)[3:, 3:])
    assert len(backends._planned(network, "sparse")[1].rounds) > 1
    assert_allclose(green.diagonal(), [0, 0, 0, *inverse.diagonal()])
    assert_allclose([green.column(9)[3:], green.row(9)[3:]], [inverse[:, 6], inverse[6]])


@pytest.mark.parametrize("directed", [False, True])
def test_a_dissected_mesh_agrees_with_the_dense_inverse(directed, monkeypatch):
    rng = np.random.default_rng(0)
    adjacency = dense(nx.random_geometric_graph(1200, 0.055, seed=1))
    if directed:
        adjacency *= rng.uniform(0.5, 2, adjacency.shape) * (rng.random(adjacency.shape) < 0.9)
    network = Network.from_scipy(adjacency, whole=True)  # It has a few stray pieces.
    monkeypatch.setattr(backends, "_LARGEST_CORE", 400)
    green = factorise(network, System.grounded(network, [0], 1e-3))
    inverse = np.linalg.inv(reference.laplacian(adjacency)[1:, 1:] + 1e-3 * np.eye(1199))
    assert len(backends._planned(network, "auto")[1].fronts) > 6
    assert_allclose(green.diagonal()[1:], inverse.diagonal())
    assert_allclose([green.column(9)[1:], green.row(9)[1:]], [inverse[:, 8], inverse[8]])


@pytest.mark.parametrize("kappa", [None, 1.0])
def test_estimates_are_close_and_their_bounds_hold(kappa):
    network = Network.from_scipy(random_adjacency(2, 500, density=0.015))
    exact, rough = (Contest(network, range(10), kappa, backend=b) for b in ("dense", "iterative"))
    gains = exact.gains([20, 21])
    assert_allclose(rough.gains([20, 21]), gains, rtol=0.25)
    assert np.all(proven_gains(rough._model.state((20, 21)))[1] >= gains)
    assert rough.select(1, 3, "best").ceiling >= exact.select(1, 3, "best").mu


def test_an_unconverged_solve_is_never_shown(monkeypatch):
    adjacency = random_adjacency(1, 80)
    network, expected = Network.from_scipy(adjacency), reference.mean(adjacency, [0], [1])

    def claims_success(operator, b, *args, **options):
        return np.ones_like(b), 0

    def mean():
        return Contest(network, [0], backend="iterative").mean([1])

    def claims_no_residual(times, precondition, x, r, metric):
        x += 1
        yield np.zeros_like(r)

    monkeypatch.setattr(krylov, "bicgstab", claims_no_residual)
    with monkeypatch.context() as patch:
        patch.setattr(backends, "_LARGEST_RESCUE", 0)
        assert mean() == pytest.approx(expected)  # By the second method.
        monkeypatch.setattr(krylov.linalg, "gcrotmk", claims_success)
        with pytest.raises(AccuracyError, match="cannot reach the accuracy"):
            mean()
    assert mean() == pytest.approx(expected)  # By factorising after all.


def test_overflow_is_refused_but_what_can_be_answered_is():
    contest = Contest(Network.from_scipy(drifting_path(60, 1e6)), [0])
    assert contest.mean([59]) == pytest.approx((59 - 1e-6) / 60, abs=1e-12)
    with pytest.raises(AccuracyError, match="too faint"):
        contest.select(0.5, 2)


@pytest.mark.parametrize(
    ("graph", "backend"),
    [
        (lambda: nx.karate_club_graph(), "dense"),
        (lambda: nx.barabasi_albert_graph(5000, 3, seed=1), "sparse"),
        (lambda: nx.grid_2d_graph(70, 72), "sparse"),
        (lambda: nx.random_regular_graph(20, 5000, seed=1), "iterative"),
    ],
)
def test_the_choice_of_back_end_forms_no_square_matrix(graph, backend):
    network = unweighted(graph())
    tracemalloc.start()
    contest = Contest(network, network.nodes[:20])
    contest.select(0.3, 10)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert contest.backend == backend
    assert peak < 5000 * 5000 * 8 / 2


def test_work_is_reused():
    network = unweighted(nx.barabasi_albert_graph(900, 2, seed=1))
    contest, stages = Contest(network, range(100, 130)), set()
    contest.select(0.5, 10)
    with watching(lambda stage, fraction: stages.add(stage)):
        contest.select(0.3, 20)
        assert not stages & {"Ordering", "Factorising"}
        Contest(network, [7]).select(0.3, 20)
    assert stages & {"Ordering", "Factorising"} == {"Factorising"}


def test_hundreds_of_leaders():
    adjacency = random_adjacency(1, 320, density=0.02)
    choice = Contest(Network.from_scipy(adjacency), [0], 1.0).select(1, 999)
    assert len(choice.leaders) == 319
    for size in (100, 200, 319):
        expected = reference.mean(adjacency, [0], choice.leaders[:size], kappa=1.0)
        assert choice.path[size] == pytest.approx(expected, abs=1e-10)


def test_threads_may_share_a_contest():
    network = unweighted(nx.barabasi_albert_graph(500, 2, seed=2))
    shared, targets = Contest(network, range(50, 60)), np.linspace(0.1, 0.9, 12)
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda alpha: shared.select(alpha, 8).leaders, targets))
    assert found == [Contest(network, range(50, 60)).select(a, 8).leaders for a in targets]
