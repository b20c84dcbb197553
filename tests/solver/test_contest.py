import subprocess
import sys
from math import inf, nan

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.linalg import expm

from solver import Contest, InputError, Network
from solver.methods import METHODS
from tests import reference
from tests.graphs import BACKENDS, random_adjacency, random_model, seeds, unweighted

PATH = unweighted(nx.path_graph(["ann", "bob", "cy"]))


def test_by_hand():
    assert_allclose(Contest(PATH, ["ann"]).opinions(["cy"]), [0, 1 / 2, 1])
    # Four unit resistors in series, counting the two of 1/κ.
    assert_allclose(Contest(PATH, ["ann"], 1).opinions(["cy"]), [1 / 4, 2 / 4, 3 / 4])
    # 3 b = c + 1 and 2 c = b + 1.
    assert_allclose(Contest(PATH, ["ann"], conviction=1, innate=1).opinions(), [0, 3 / 5, 4 / 5])
    karate = Contest(unweighted(nx.karate_club_graph()), [0])
    assert karate.mean([33]) == pytest.approx(0.5102940385, abs=1e-10)


@given(seeds, st.booleans(), st.sampled_from(BACKENDS))
def test_opinions_agree_with_a_direct_solve(seed, directed, backend):
    adjacency, (model, options) = random_adjacency(seed, 40, directed, 0.08), random_model(seed, 40)
    contest = Contest(Network.from_scipy(adjacency), [0, 1], backend=backend, **options)
    for s1 in ([], [5], [9, 5, 30]):
        expected = reference.opinions(adjacency, [0, 1], s1, **model)
        assert_allclose(contest.opinions(s1), expected, atol=1e-9, rtol=0)


@given(seeds, st.booleans(), st.sampled_from(["dense", "sparse"]))
def test_gains_are_the_differences_of_mu(seed, directed, backend):
    adjacency, (model, options) = random_adjacency(seed, 24, directed, 0.08), random_model(seed, 24)
    contest = Contest(Network.from_scipy(adjacency), [0], backend=backend, **options)
    mu = reference.mean(adjacency, [0], [1, 2], **model)
    after = [reference.mean(adjacency, [0], [1, 2, u], **model) for u in range(3, 24)]
    assert_allclose(contest.gains([1, 2]), [0, 0, 0, *(np.array(after) - mu)], atol=1e-11)


@given(seeds, st.booleans())
def test_mu_is_monotone_and_submodular(seed, directed):
    network = Network.from_scipy(random_adjacency(seed, 10, directed))
    mean = Contest(network, [0], **random_model(seed, 10)[1]).mean
    for u in range(4, 10):
        early, late = mean([1, u]) - mean([1]), mean([1, 2, 3, u]) - mean([1, 2, 3])
        assert early + 1e-12 >= late >= -1e-12


def test_stubborn_leaders_tend_to_absolute_ones():
    network = Network.from_scipy(random_adjacency(1, 20))
    absolute = Contest(network, [0]).opinions([3, 4])
    for kappa in (1e3, 1e6, 1e12):
        assert 0 < abs(Contest(network, [0], kappa).opinions([3, 4]) - absolute).max() < 100 / kappa


def test_every_way_to_give_a_value_a_node():
    graph = nx.path_graph(["ann", "bob", "cy"])
    values = {"cy": 4, "ann": 1, "bob": 2}
    nx.set_node_attributes(graph, values, "grit")
    network = Network.from_networkx(graph)
    for kappa in ([1, 2, 4], np.array([1.0, 2, 4]), values, pd.Series(values), "grit"):
        assert Contest(network, ["ann"], kappa).mean(["cy"]) == pytest.approx(2 / 3.25)
    partial = Contest(network, ["ann"], {"ann": 1, "cy": 4}, candidates=["cy"])
    assert partial.select(0.6, 2, "best").leaders == ["cy"]


@pytest.mark.parametrize("backend", BACKENDS)
def test_conviction_solves_a_network_in_pieces(backend):
    adjacency = np.triu(random_adjacency(2, 90, density=0.1))
    network = Network.from_scipy(adjacency, whole=True)
    contest = Contest(network, [80], conviction=0.2, innate=0.3, backend=backend)
    choice = contest.select(0.5, 6, "best")
    expected = reference.mean(adjacency, [80], choice.leaders, gamma=0.2, innate=0.3)
    assert choice.mu == pytest.approx(expected, abs=1e-9)
    assert choice.error < 1e-3


@pytest.mark.parametrize("method", ["bound-search", "best", "greedy"])
def test_a_target_below_the_empty_set(method):
    choice = Contest(PATH, ["ann"], conviction=1, innate=1).select(0.1, 2, method)
    assert (choice.leaders, choice.optimal, choice.out_of_reach) == ([], True, True)
    assert choice.mu == pytest.approx(7 / 15)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_keeps_to_candidates_pins_and_budget(method):
    adjacency = random_adjacency(3, 14)
    contest = Contest(Network.from_scipy(adjacency), [0, 1], 2.0, candidates=[1, 4, 5, 6, 7])
    for k in (1, 3, 99):
        choice = contest.select(0.6, k, method, pinned=[9])
        assert choice.leaders[0] == 9
        assert set(choice.leaders[1:]) <= {4, 5, 6, 7}
        assert len(set(choice.leaders)) == len(choice.leaders) <= k
        steps = [choice.leaders[:i] for i in range(len(choice.leaders) + 1)]
        assert_allclose(choice.path, [reference.mean(adjacency, [0, 1], s, kappa=2) for s in steps])
        assert (choice.mu, choice.error) == (choice.path[-1], abs(choice.mu - 0.6))
    assert Contest(PATH, PATH.nodes).select(0.5, 2, method).leaders == []


@given(seeds, st.sampled_from(BACKENDS))
def test_shares_are_each_leaders_part_of_an_opinion(seed, backend):
    adjacency, (model, options) = random_adjacency(seed), random_model(seed, 10)
    contest = Contest(Network.from_scipy(adjacency), [0, 1], backend=backend, **options)
    for node in (0, 3, 7):
        shares = contest.shares(node, [2, 3])
        assert sum(shares.values()) == pytest.approx(1)
        for leader in range(4):
            others = [u for u in range(4) if u != leader]
            alone = reference.opinions(adjacency, others, [leader], **{**model, "innate": 0})
            assert shares[leader] == pytest.approx(alone[node], abs=1e-9)


@pytest.mark.parametrize("kappa", [None, 0.5])
def test_the_equivalent_graph_has_the_same_opinions(kappa):
    contest = Contest(Network.from_scipy(random_adjacency(4)), [0, 1], kappa)
    graph = contest.equivalent_graph([2, 3])
    assert len(graph) == (8 if kappa is None else 12)
    assert tuple(graph)[:2] == graph.graph["parties"]
    x = dict(zip(graph, reference.opinions(nx.to_numpy_array(graph), [0], [1]), strict=True))
    assert_allclose([x[u] for u in range(4, 10)], contest.opinions([2, 3])[4:], atol=1e-12)


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("kappa", [None, 1.0, 1e-4, 1e7])
def test_opinions_over_time(kappa, backend):
    adjacency = random_adjacency(5, 40, density=0.05)
    contest = Contest(Network.from_scipy(adjacency), [0], kappa, backend=backend)
    start = np.random.default_rng(0).random(40)
    times = [3.0, 0.0, 0.01, 0.5, 40.0, 3.0, contest.settling_time([7]), 1e12]
    seen = contest.trajectory([7], times, start)
    matrix, b = reference.equations(adjacency, [0], [7], kappa)
    final = np.linalg.solve(matrix, b)
    if kappa is None:
        start[[0, 7]] = 0, 1
    expected = [final + expm(-matrix * t) @ (start - final) for t in times[:-1]]
    assert_allclose(seen, [*expected, final], atol=1e-6)
    assert abs(seen[-2] - final).max() < 0.02


def test_turnout_keeps_to_its_bound():
    contest = Contest(unweighted(nx.path_graph(101)), [0])
    turnout = contest.turnout([100], 4000, rng=1)
    assert (turnout.mu, turnout.risk) == pytest.approx((0.5, 2 / 101**2))
    assert turnout.bound == pytest.approx((np.log(101) / 101) ** 0.5)
    x = np.linspace(0, 1, 101)
    assert turnout.shares.std() == pytest.approx((x @ (1 - x)) ** 0.5 / 101, rel=0.05)
    assert abs(turnout.shares - 0.5).max() < turnout.bound


def test_changing_a_result_changes_nothing_else():
    contest = Contest(PATH, ["ann"])
    contest.opinions(["cy"])[:] = contest.gains()[:] = 9
    assert_allclose([contest.mean(["cy"]), *contest.gains()], [1 / 2, 0, 2 / 3, 1 / 2])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda c: Contest(PATH, []), "empty"),
        (lambda c: Contest(PATH, ["anne"]), "Did you mean 'ann'"),
        (lambda c: Contest(nx.path_graph(3), [0]), "from_networkx"),
        (lambda c: Contest(PATH, ["ann"], 0), "κ.*above 0, not 0"),
        (lambda c: Contest(PATH, ["ann"], nan), "not nan"),
        (lambda c: Contest(PATH, ["ann"], inf), "finite"),
        (lambda c: Contest(PATH, ["ann"], [1, nan, 1]), "node 'bob'"),
        (lambda c: Contest(PATH, ["ann"], [1, 1]), "2 values"),
        (lambda c: Contest(PATH, ["ann"], "grit"), "no node attribute"),
        (lambda c: Contest(PATH, ["ann"], {"ann": 1}).select(0.5, 1), "'bob' has no"),
        (lambda c: Contest(PATH, ["ann"], conviction=-1), "conviction"),
        (lambda c: Contest(PATH, ["ann"], innate=2), "innate"),
        (lambda c: Contest(PATH, ["ann"], backend="gpu"), "back end"),
        (lambda c: Contest(PATH, ["ann"], conviction=1).select(0.9, 1, "pds"), "conviction"),
        (lambda c: c.mean(["ann"]), "both parties"),
        (lambda c: c.select(1.1, 1), "from 0 to 1, not 1.1"),
        (lambda c: c.select(nan, 1), "not nan"),
        (lambda c: c.select("half", 1), "not 'half'"),
        (lambda c: c.select(0.5, 0), "1 or more, not 0"),
        (lambda c: c.select(0.5, 1.5), "whole number"),
        (lambda c: c.select(0.5, nan), "not nan"),
        (lambda c: c.select(0.5, 1, delta=0), "δ"),
        (lambda c: c.select(0.5, 1, tolerance=-1), "tolerance"),
        (lambda c: c.select(0.5, 1, rng=-1), "seed"),
        (lambda c: c.select(0.5, 1, "boundsearch"), "Did you mean 'bound-search'"),
        (lambda c: c.select(0.5, 1, pinned=["bob", "cy"]), "pinned"),
        (lambda c: c.fewest(0.9), "0.666667"),
        (lambda c: c.trajectory([], [-1]), "time"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call(Contest(PATH, ["ann"]))


@pytest.mark.slow
def test_the_solver_imports_no_widget_library():
    script = """
import importlib, pkgutil, sys, solver
for module in pkgutil.walk_packages(solver.__path__, "solver."):
    if not module.name.endswith("__main__"):
        importlib.import_module(module.name)
print(sorted({"widgets", "ipywidgets", "ipycytoscape", "bqplot", "anywidget"} & set(sys.modules)))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
