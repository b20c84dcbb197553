"""Sweeps over several networks, over further settings, and with a user's own methods."""

import importlib
import threading
from functools import partial

import networkx as nx
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from pytest import approx

from solver import Contest, InputError, Network, sweep
from tests.dask_cluster import running_cluster
from tests.graphs import unweighted

NETWORKS = {"path": unweighted(nx.path_graph(5)), "=ring": unweighted(nx.cycle_graph("abcdef"))}
S0 = {"path": [0], "=ring": ["a"]}


def last(contest, alpha, k):
    return contest.candidates[-k:]


def test_each_row_is_the_answer_for_its_network_and_values():
    vary = {"susceptibility": [None, 0.5], "budget": [1, 2]}
    table = sweep(NETWORKS, S0, 0.8, 2, method=["best", "degree"], costs=1, vary=vary, workers=1)
    assert table["network"].tolist() == ["path"] * 8 + ["=ring"] * 8
    assert not table.duplicated(["network", "method", *vary]).any()
    for row in table.itertuples():
        listens = None if pd.isna(row.susceptibility) else row.susceptibility
        contest = Contest(NETWORKS[row.network], S0[row.network], susceptibility=listens)
        choice = contest.select(0.8, 2, row.method, costs=1, budget=row.budget)
        assert (row.s0, row.leaders, row.mu) == (S0[row.network], choice.leaders, choice.mu)


def test_a_list_of_susceptibilities_is_still_one_for_each_node():
    listens = [1, 0.2, 0.4, 0.6, 0.8]
    (mu,) = sweep(NETWORKS["path"], [0], 1, susceptibility=listens)["mu"]
    assert mu == Contest(NETWORKS["path"], [0], susceptibility=listens).select(1, 1).mu


@pytest.mark.filterwarnings("ignore::solver.errors.NetworkCutWarning")
@pytest.mark.parametrize("model", [{}, {"audience": {"b": 1, "c": 2, "out": 9}}])
def test_a_cut_network_is_swept_as_it_is_and_priced_by_all_followers(model):
    network = Network.from_networkx(nx.DiGraph([*map(tuple, ["ab", "bc", "ca"]), ("out", "c")]))
    (row,) = sweep(network, ["a"], 1, costs="followers", **model).itertuples()
    choice = Contest(network, ["a"], **model).select(1, 1, costs="followers")
    assert (row.leaders, row.mu, row.cost) == (["c"], choice.mu, 2)


def test_any_other_setting_of_a_contest_can_be_given(tmp_path):
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, dict(enumerate(["No", "Yes", "Yes"])), "view")
    ask = partial(sweep, Network.from_networkx(graph), [0], 0, susceptibility=0, innate="view")
    out = tmp_path / "rows.csv"
    assert ask(innate_scale=["No", "Yes"], out=out)["mu"].tolist() == approx([2 / 3])
    with pytest.raises(InputError, match="other input"):
        ask(innate_scale=["No", "Yes"], barred=[1], out=out)
    with pytest.raises(TypeError, match="colouring"):
        ask(colouring="gain")


def test_a_file_resumes_but_for_the_rows_of_a_function(tmp_path, monkeypatch):
    def mine(contest, alpha, k):
        return contest.candidates[place : place + 1]

    options = {"method": ["greedy", mine], "vary": {"conviction": [None, 1]}, "workers": 1}
    ask = partial(sweep, NETWORKS, S0, out=tmp_path / "rows.csv", **options)
    place, asked, select = 0, [], Contest.select
    before = ask()
    monkeypatch.setattr(Contest, "select", lambda c, **q: asked.append(q) or select(c, **q))
    place = 1
    after = ask()
    assert len(asked) == 4
    ours = after["method"] == "greedy"
    assert_frame_equal(after[ours], before[ours], check_exact=True)
    assert after["leaders"][~ours].tolist() == [[2], [2], ["c"], ["c"]]
    assert set(pd.read_csv(tmp_path / "rows.csv")["network"]) == {"path", "'=ring"}
    with pytest.raises(InputError, match="other input"):
        ask(vary={"conviction": [None, 2]})


def test_a_function_that_fails_costs_only_its_rows():
    table = sweep(NETWORKS, S0, method=[lambda contest, alpha, k: [4], "greedy"], workers=1)
    assert table["failure"].astype(bool).tolist() == [False, False, True, False]
    assert "must return nodes" in table["failure"][2]


def test_functions_run_on_workers_and_on_a_cluster_without_their_file(tmp_path, monkeypatch):
    (folder := tmp_path / "study").mkdir()
    (file := folder / "my_methods.py").write_text(
        "def pool(contest): return contest.candidates\n"
        "def first(contest, alpha, k): return pool(contest)[:k]\n"
    )
    monkeypatch.syspath_prepend(folder)
    methods = [importlib.import_module("my_methods").first, last, lambda *_: [], "best"]
    file.unlink()
    ask = partial(sweep, NETWORKS, None, 0.7, [1, 2], random_s0=1, draws=2, method=methods)
    here = ask(workers=1)
    assert set(here["method"]) == {"first", "last", "<lambda>", "best"}
    assert set(here["failure"]) == {""}
    assert_frame_equal(ask(workers=2), here, check_exact=True)
    with running_cluster(tmp_path) as cluster:
        cluster.add_workers(1)
        assert_frame_equal(ask(scheduler=cluster.client), here, check_exact=True)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"network": {}}, "at least one network"),
        ({"network": {"a": "a.csv"}, "s0": [0]}, "'a': Expected a Network"),
        ({"s0": [0]}, "'=ring': There is no node 0"),
        ({"s0": {"path": [0]}}, "'=ring': s0 has no list"),
        ({"method": [lambda *_: [], lambda *_: []]}, "Two methods are called <lambda>"),
        ({"method": partial(last, k=threading.Lock())}, "workers=1"),
        ({"vary": ["susceptibility"]}, "dict of lists"),
        ({"vary": {"alpha": [0.1]}}, "not 'alpha'"),
        ({"vary": {"susceptibility": []}}, "at least one"),
        ({"vary": {"susceptibility": [0.5, 2]}}, "susceptibility"),
        ({"vary": {"susceptibility": [[0.5] * 5]}}, "name a node attribute"),
        ({"vary": {"susceptibility": [0.5]}, "susceptibility": 0.2}, "not both"),
        ({"vary": {"susceptibility": [None, 0.5]}, "conviction": 1}, "not both"),
        ({"k": range(1, 2000), "workers": 10**10}, "workers must be at most"),
    ],
)
def test_bad_input_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        sweep(**{"network": NETWORKS, "s0": S0} | options)


def test_commitment_is_swept_like_any_declared_setting():
    path = NETWORKS["path"]
    expected = [Contest(path, [0], commitment=c).select(1, 1).mu for c in (0.3, 1)]
    assert sweep(path, [0], 1, vary={"commitment": [0.3, 1]})["mu"].tolist() == expected
    assert sweep(path, [0], 1, commitment=[0.3] * 5)["mu"].tolist() == expected[:1]
    with pytest.raises(InputError, match="not both"):
        sweep(path, [0], commitment=0.3, kappa=[None, 1])
