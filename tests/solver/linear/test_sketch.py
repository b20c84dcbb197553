import numpy as np
import pytest
from numpy.testing import assert_allclose

from solver import Contest, Network
from solver.linear import System, factorise, iterative, sketch
from tests import families
from tests.graphs import random_adjacency


def inverse(system):
    matrix = np.diag(system.diagonal) - system.links.toarray()
    return np.linalg.inv(matrix) * system.free


@pytest.mark.parametrize("slack", [0.0, 2.0])
def test_many_probes_give_the_diagonal_of_a_directed_network_with_leaders_added(slack, monkeypatch):
    monkeypatch.setattr(sketch, "_PROBES", 8000)
    system = System.grounded(Network.from_scipy(random_adjacency(3, 12, decades=3)), [0])
    green = inverse(system)
    estimate = sketch.Sketch.general(system, green.sum(axis=0), lambda b, rtol: green @ b)
    for u in (4, 7, 9):
        assert_allclose(estimate.diagonal, green.diagonal(), rtol=0.06, atol=1e-5)
        down = green[:, u] / (green[u, u] + slack)
        estimate, green = estimate.plus(u, down, slack), green - np.outer(down, green[u])


@pytest.mark.parametrize(
    ("name", "unit"), [("small_world", 1.0), ("small_world_weighted", 1e40), ("chain", 1e-40)]
)
def test_the_sketch_stays_close_as_leaders_are_added(name, unit):
    network = Network.from_scipy(families.build(name, 1000) * unit)
    system = System.grounded(network, [0])
    estimate, green = factorise(network, system, "iterative").sketch(), inverse(system)
    others = np.ones(len(network), dtype=bool)
    for u in (0, 300, 700):
        if u:
            down = green[:, u] / green[u, u]
            estimate, green = estimate.plus(u, down, 0.0), green - np.outer(down, green[u])
        others[u] = False
        errors = np.abs(estimate.diagonal[others] / green.diagonal()[others] - 1)
        assert np.mean(errors < 0.3) > 0.85  # The standard error is at most 0.11.


def test_a_network_with_hubs_needs_no_sketch():
    network = Network.from_scipy(families.build("scale_free", 2000))
    assert factorise(network, System.grounded(network, [900]), "iterative").sketch() is None


def test_many_probes_of_the_core_give_the_diagonal_of_an_undirected_network(monkeypatch):
    monkeypatch.setattr(sketch, "_PROBES", 1500)
    monkeypatch.setattr(sketch, "_ERROR", 1e-3)
    monkeypatch.setattr(iterative, "_SKETCH_BEYOND", 0)
    network = Network.from_scipy(families.build("grid", 150))
    system = System.grounded(network, [0, 70])
    estimate = factorise(network, system, "iterative").sketch()
    assert_allclose(estimate.diagonal, inverse(system).diagonal(), rtol=0.1)
    assert estimate.known.sum() > 1.3 * (1 / system.diagonal).sum()


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 4, 5])
def test_estimated_gains_choose_well_on_a_small_world(seed):
    network = Network.from_scipy(families.build("small_world", 5000))
    s0, _ = families.leaders(len(network), seed=seed)
    rough, exact = (
        Contest(network, s0, backend=backend).select(1, 10, "greedy").mu
        for backend in ("iterative", "sparse")
    )
    assert rough >= 0.97 * exact
