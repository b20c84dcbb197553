"""A new party 0 from the work of the last, as after a click."""

from unittest import mock

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

from solver import Contest, Network
from solver.linear.incremental import EstimatedIncrement, ExactIncrement
from solver.linear.iterative import LOOSE, IterativeGreen
from solver.model import reuse
from solver.picture.scene import Composer
from solver.scenarios.scenario import Scenario
from tests import families, reference
from tests.graphs import random_adjacency

MODELS = [{}, {"kappa": 0.7}, {"conviction": 0.05, "innate": 0.3}]


def green_of(contest):
    return contest._model.state().base.green


def counting_factorisations():
    return mock.patch.object(reuse, "factorise", side_effect=reuse.factorise)


def with_hubs(directed, n=3000):
    links = families.build("scale_free", n)
    if directed:
        links.data = np.random.default_rng(1).uniform(1, 2, links.nnz)
    return links


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("backend", ["dense", "sparse"])
@pytest.mark.parametrize("seed", range(4))
def test_exact_steps_give_the_references_opinions_gains_and_leaders(seed, backend, model):
    adjacency = random_adjacency(seed, 40, density=0.15)
    network, rng = Network.from_scipy(adjacency), np.random.default_rng(seed)
    truth = {"gamma" if name == "conviction" else name: value for name, value in model.items()}
    s0, contest, stepped = {0}, None, 0
    for click in rng.integers(1, 8, 8).tolist():
        s0 ^= {click}
        earlier, contest = contest, Contest(network, s0, backend=backend, incremental=True, **model)
        zeros = sorted(s0)
        start = reference.mean(adjacency, zeros, [20], **truth)
        gains = [reference.mean(adjacency, zeros, [20, u], **truth) - start for u in (21, 30)]
        assert_allclose(contest.gains([20])[[21, 30]], gains, atol=1e-12, rtol=0)
        expected = reference.opinions(adjacency, zeros, [20, 30], **truth)
        assert_allclose(contest.opinions([20, 30]), expected, atol=1e-12, rtol=0)
        afresh = Contest(Network.from_scipy(adjacency), s0, backend=backend, **model)
        for method in ("bound-search", "best", "ds")[: 2 if "conviction" in model else 3]:
            assert contest.select(0.5, 3, method).leaders == afresh.select(0.5, 3, method).leaders
        stepped += isinstance(green_of(contest), ExactIncrement)
        del earlier
    assert stepped >= 4


def test_a_step_that_would_lose_digits_factorises_instead():
    """Node 0 is followed by a thread, so G is 1e12 until node 1 leads too."""
    adjacency = np.ones((5, 5)) - np.eye(5)
    adjacency[1:, 0] = 1e-12
    network = Network.from_scipy(adjacency)
    first = Contest(network, [0], incremental=True)
    first.gains()
    second = Contest(network, [0, 1], incremental=True)
    assert_allclose(second.opinions([2]), [0, 0, 1, 0.5, 0.5], atol=2e-12, rtol=0)
    assert not isinstance(green_of(second), ExactIncrement)


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("directed", [False, True])
def test_estimated_steps_do_not_depend_on_the_order_of_clicks(directed, model):
    adjacency, answers = with_hubs(directed), []
    for clicks in ([900, 0, 7, 2500], [3, 2500, 7, 0, 3, 900], []):
        network, s0, contest = Network.from_scipy(adjacency), set(), None
        for party in [*((s0 := s0 ^ {u}) for u in clicks), {0, 7, 900, 2500}]:
            earlier = contest
            contest = Contest(network, party, backend="iterative", incremental=True, **model)
            choice = contest.select(0.55, 12)
            del earlier
        assert isinstance(green_of(contest), EstimatedIncrement)
        answers.append(choice)
    assert answers[0].leaders == answers[1].leaders == answers[2].leaders
    assert [answer.mu for answer in answers] == pytest.approx([choice.mu] * 3, abs=1e-9)
    exact = Contest(network, contest.s0, backend="sparse", **model)
    assert_allclose(contest.opinions(choice.leaders), exact.opinions(choice.leaders), atol=1e-9)
    steps = [exact.mean(choice.leaders[:i]) for i in range(len(choice.leaders) + 1)]
    assert choice.path == pytest.approx(steps, abs=1e-9)
    found, truth = contest.reach(12), exact.reach(12)
    assert 0.99 * truth.high <= found.high <= truth.ceiling
    assert found.ceiling >= truth.high


def test_the_other_methods_and_proofs_hold_after_an_estimated_step():
    network, options = Network.from_scipy(with_hubs(True)), {"candidates": range(10, 3000, 150)}
    stepped = Contest(network, [0, 900], backend="iterative", incremental=True, **options)
    exact = Contest(network, [0, 900], backend="sparse", **options)
    for method in ("best", "brute-force", "ds"):
        found, truth = stepped.select(0.2, 2, method), exact.select(0.2, 2, method)
        assert (set(found.leaders), found.optimal) == (set(truth.leaders), truth.optimal)
        assert found.mu == pytest.approx(truth.mu, abs=1e-9)
    assert stepped.reply([10], 2).mu == pytest.approx(exact.reply([10], 2).mu, abs=1e-3)
    assert isinstance(green_of(stepped), EstimatedIncrement)


def test_estimated_steps_in_a_network_in_pieces():
    """The last 30 follow nobody, so each is a closed group whose pull a click takes away."""
    adjacency = with_hubs(True).tolil()
    adjacency[-30:] = 0
    network, s0 = Network.from_scipy(adjacency.tocsr(), whole=True), [0, 5, 2999]
    contest = Contest(network, s0, backend="iterative", incremental=True, innate=0.2)
    choice = contest.select(0.5, 10)
    assert isinstance(green_of(contest), EstimatedIncrement)
    exact = Contest(network, s0, backend="sparse", innate=0.2)
    assert_allclose(contest.opinions(choice.leaders), exact.opinions(choice.leaders), atol=1e-9)
    assert choice.error < 1e-3


def test_a_click_solves_only_for_whoever_is_new():
    network = Network.from_scipy(with_hubs(True, 12_000))
    first = Contest(network, range(10), backend="iterative", incremental=True)
    first.select(1, 20, "greedy")
    solve = IterativeGreen.solve
    with (
        counting_factorisations() as factorise,
        mock.patch.object(IterativeGreen, "solve", autospec=True, side_effect=solve) as solves,
    ):
        second = Contest(network, [*range(10), 2000], backend="iterative", incremental=True)
        assert len(second.select(1, 20, "greedy").leaders) == 20
    assert factorise.call_count == 0
    assert solves.call_count < 12  # Afresh, it takes two for each leader.


@pytest.mark.parametrize("kappa", [None, 0.7])
@pytest.mark.parametrize("directed", [False, True])
def test_a_step_that_takes_leaders_away_has_exact_columns_and_near_rows(directed, kappa):
    network, options = Network.from_scipy(with_hubs(directed)), {"backend": "iterative"}
    first = green_of(Contest(network, [0, 1, 900], kappa, incremental=True, **options))
    with counting_factorisations() as factorise:
        stepped = green_of(Contest(network, [1, 40], kappa, incremental=True, **options))
    assert factorise.call_count == 0 and stepped._kept is first._kept
    exact = green_of(Contest(network, [1, 40], kappa, backend="sparse"))
    for u in (0, 900, 2000):
        assert_allclose(stepped.column(u, LOOSE), exact.column(u), rtol=1e-6)
        assert np.median(np.abs(stepped.row(u, LOOSE) - exact.row(u)) - 0.01 * exact.row(u)) < 0
    ones = np.ones(len(network))
    visits = stepped.solve(ones, transposed=True, rtol=LOOSE)
    assert_allclose(visits, exact.solve(ones, transposed=True), rtol=1e-6)
    assert_allclose(stepped.steps, 1.001 * exact.solve(exact.system.diagonal), rtol=1e-6)


def test_the_first_answer_takes_no_solve_for_a_leader_of_party_0():
    def solves(s0):
        network, solve = Network.from_scipy(with_hubs(True)), IterativeGreen.solve
        with mock.patch.object(IterativeGreen, "solve", autospec=True, side_effect=solve) as done:
            green = green_of(Contest(network, s0, backend="iterative", incremental=True))
        assert isinstance(green, EstimatedIncrement)
        return done.call_count

    assert solves(range(100, 130)) == solves([100])


def test_a_slider_for_kappa_soon_stops_factorising():
    network, contests, counts = Network.from_scipy(with_hubs(True)), [], []
    for kappa in (1, 2, 3, 4, 5):
        with counting_factorisations() as factorise:
            contests.append(
                Contest(network, range(9), kappa, backend="iterative", incremental=True)
            )
            green_of(contests[-1])
        counts.append(factorise.call_count)
    assert counts == [2, 1, 0, 0, 0]


def test_a_plain_contest_is_the_same_beside_an_incremental_one():
    def plain(network):
        return Contest(network, [3, 900], backend="iterative").select(0.6, 4)

    network = Network.from_scipy(with_hubs(True))
    beside = Contest(network, [3, 900], backend="iterative", incremental=True)
    beside.select(0.6, 4)
    assert plain(network) == plain(Network.from_scipy(with_hubs(True)))


@pytest.mark.slow
@pytest.mark.parametrize("method", ["bound-search", "best"])
def test_the_way_there_does_not_choose_between_twins(method):
    """Everyone has a twin with the same ties, and so with exactly the same gain."""
    links = sparse.kron(with_hubs(True, 1500), np.ones((2, 2)), format="csr")

    def after(*parties):
        network, contests = Network.from_scipy(links), []
        for s0 in parties:
            contests.append(Contest(network, s0, backend="iterative", incremental=True))
            assert isinstance(green_of(contests[-1]), EstimatedIncrement)
        return [contests[-1].select(alpha, 6, method).leaders for alpha in (0.3, 0.6)]

    assert after([40, 900]) == after([40, 7], [40, 900]) == after([900], [40, 900])


def test_a_network_without_hubs_is_solved_afresh():
    network = Network.from_scipy(families.build("road", 3000))
    stepped, plain = (
        Contest(network, [3, 900], backend="iterative", incremental=flag) for flag in (True, False)
    )
    assert stepped.select(0.6, 4) == plain.select(0.6, 4)
    assert isinstance(green_of(stepped), IterativeGreen)
    with counting_factorisations() as factorise:
        Contest(network, [3, 5, 900], backend="iterative", incremental=True).select(0.6, 4)
    assert factorise.call_count == 1  # The system without party 0 is not tried again.


def test_the_dashboard_does_not_factorise_for_a_click():
    scenario, composer = Scenario(Network.from_scipy(with_hubs(True, 500)), s0=[3]), Composer()
    scenario = composer.compose(scenario).result.scenario
    with counting_factorisations() as factorise:
        for s0 in ([3, 8], [3, 8, 400], [3, 400]):
            result = composer.compose(scenario.changed(s0=s0)).result
    assert factorise.call_count == 0
    expected = Contest(result.network, s0).select(scenario.alpha, scenario.k)
    assert result.selection.leaders == expected.leaders
    assert result.selection.mu == pytest.approx(expected.mu, abs=1e-12)
