"""What the paper's notebook says under "Ours", checked on the real networks with its own draws."""

import math
import re

import pandas as pd
import pytest

from solver import experiments
from solver.experiments import head_to_head
from tests.real_data import ROOT, data_file

NOTEBOOK = (ROOT / "notebooks" / "6-the-paper.ipynb").read_text(encoding="utf-8")


def run(name, *network):
    draws = int(re.search(rf"experiments\.{name}\(.*?draws=(\d+)", NOTEBOOK)[1])
    table = getattr(experiments, name)(*network, draws)
    assert (table["failure"] == "").all()
    return table


@pytest.fixture(scope="module")
def retweets():
    data_file(experiments.RETWEETS)
    _, network, real = experiments.retweet_network()
    assert (real, len(network)) == (True, 5548)
    return network


def test_head_to_head_counts_cases_at_the_smallest_delta():
    rows = [
        *[("a", 0, 0.1, 0.1), ("a", 1, 0.1, 0.2), ("a", 2, 0.1, 0.75), ("a", 2, 0.5, 9.0)],
        *[("b", 0, 0.1, 0.3), ("b", 1, 0.1, 0.2 + 1e-9), ("b", 2, 0.1, 0.5)],
    ]
    table = pd.DataFrame(rows, columns=["method", "draw", "delta", "error"])
    assert head_to_head(table.assign(kappa=1, k=1, alpha=1), "a", "b") == (1, 1, 1, 0.25)


@pytest.mark.slow
def test_one_leader_each(retweets):
    table = run("single_leaders", retweets)
    for method in ("ds", "best"):
        assert head_to_head(table, method, "brute-force")[:3] == (0, 160, 0)
    assert table.query("method == 'er'")["mu"].max() < 0.001
    assert head_to_head(table, "er", "random")[2] > 80


@pytest.mark.slow
def test_small_graphs():
    table = run("small_graphs")
    closer, level, further, worst = head_to_head(table, "bound-search", "brute-force")
    assert closer == 0
    assert 0.28 < further / (level + further) < 0.38
    assert 0.035 < worst < 0.04
    _, level, further, _ = head_to_head(table.query("k == 4"), "bound-search", "brute-force")
    assert further > level
    assert head_to_head(table, "best", "brute-force")[:3] == (0, 192, 0)


@pytest.mark.slow
def test_a_hundred_leaders_each(retweets):
    table = run("hundred_leaders", retweets)
    for rival in ("pds", "random"):
        assert head_to_head(table, "bound-search", rival)[2] == 0
    worst = table.query("alpha < 1").groupby(["method", "kappa"])["error"].max()
    assert worst["bound-search"].max() < 1e-4
    assert worst["pds", 1] > 0.01
    assert worst["best"].max() <= 1e-6
    assert table.query("alpha == 1")["error"].min() > 0.01


@pytest.mark.slow
def test_precision():
    data_file(experiments.CONTACTS)
    _, network, real = experiments.contact_network()
    assert (real, len(network), network.edge_count) == (True, 274, 2124)
    table = run("precision", network)
    medians = table.groupby(["method", "kappa", "delta"])["error"].median()
    assert medians["best"].max() < 1e-6
    for kappa in (1, math.inf):
        errors = medians["bound-search"][kappa]
        assert errors.is_monotonic_increasing
        assert errors[0.25] > 20 * errors[0.001]
        assert 1e-4 < errors[0.0001] == errors[0.0003] < 1e-3
    assert table.query("draw == 0 and alpha == 0.5 and kappa > 1")["mu"].max() < 0.44
