import itertools
import math
import subprocess
import sys
from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import psutil
import pytest
from pandas.testing import assert_frame_equal
from pytest import approx

from solver import Contest, InputError, Network, OpinionShiftError, sweep
from solver.support.progress import watching
from solver.sweeps.arena import arena
from solver.sweeps.plan import Case, Plan, Setting
from solver.sweeps.plot import plot_sweep

RELEASED = """\
draw,alpha,k,method,kappa,delta,mu,error,optimal,leader_count,leaders,s0,failure,input
0,0.5,1,bound-search,inf,0.0001,0.5,0.0,True,1,[2],[0],,x3e8e97948f2efa4
"""


@pytest.fixture
def selections(monkeypatch):
    """The contest of each selection made in this process."""
    made, select = [], Contest.select

    def counting(self, *arguments, **options):
        made.append(self)
        return select(self, *arguments, **options)

    monkeypatch.setattr(Contest, "select", counting)
    return made


def interrupt_at(share):
    def watcher(stage, fraction):
        if stage == "Sweeping" and fraction >= share:
            raise KeyboardInterrupt

    return watching(watcher)


def test_each_row_is_the_answer_to_its_setting(network, grid):
    table = sweep(network, **grid)
    assert len(table.drop_duplicates(["draw", "alpha", "k", "kappa", "method"])) == len(table) == 72
    for row in table.itertuples():
        contest = Contest(network, row.s0, None if row.kappa == math.inf else row.kappa)
        assert row.mu == approx(contest.mean(row.leaders))
        assert row.error == approx(abs(row.mu - row.alpha))
        assert row.leader_count == len(row.leaders) <= row.k
        if row.method != "random":
            assert row.leaders == contest.select(row.alpha, row.k, row.method).leaders
    assert table.groupby("draw")["s0"].agg(lambda s0: len(set(map(tuple, s0)))).eq(1).all()
    assert table["s0"].map(tuple).nunique() == 3


def test_the_what_if_settings_reach_every_row_and_resume(network, tmp_path, selections):
    model = {"susceptibility": 0.9, "audience": dict.fromkeys(range(40, 60), 1)}
    price = {"costs": [1 + node % 3 for node in network.nodes], "budget": 4}
    options = {"k": [1, 5], "out": tmp_path / "r.csv", "workers": 1, **model, **price}
    table, again = (sweep(network, [], 0.9, **options) for _ in range(2))
    assert len(selections) == 2
    assert_frame_equal(table, again, check_exact=True)
    for row in table.itertuples():
        choice = Contest(network, [], **model).select(0.9, row.k, **price)
        assert (row.leaders, row.mu) == (choice.leaders, approx(choice.mu))
        assert row.cost == sum(1 + node % 3 for node in row.leaders) <= 4
    for change in ({"budget": 5}, {"costs": 1}, {"audience": 1}):
        with pytest.raises(InputError, match="other input"):
            sweep(network, [], 0.9, **options | change)


def test_a_file_that_the_first_release_began_resumes(tmp_path, selections):
    (out := tmp_path / "r.csv").write_text(RELEASED)
    table = sweep(Network.from_networkx(nx.path_graph(3)), [0], [0.5, 0.7], out=out, workers=1)
    assert (list(table["leaders"]), len(selections)) == ([[2], [1]], 1)


def test_the_random_method_matches_select_with_the_same_seed(network):
    (leaders,) = sweep(network, [0], 0.5, 4, method="random", seed=5)["leaders"]
    assert leaders == Contest(network, [0]).select(0.5, 4, "random", rng=5).leaders


def test_a_draw_depends_on_the_seed_and_not_on_the_other_settings(network):
    few, more = (sweep(network, random_s0=2, draws=draws, seed=1)["s0"] for draws in (2, 4))
    assert list(few) == list(more[:2]) != list(sweep(network, random_s0=2, draws=2, seed=2)["s0"])


def test_a_drawn_party_spares_the_pinned_and_leaves_the_candidates():
    network = Network.from_networkx(nx.cycle_graph(5))
    table = sweep(network, None, 1, 2, random_s0=2, draws=20, pinned=[0], candidates=[0, 1, 2])
    for row in table.itertuples():
        assert row.failure == ""
        assert row.leaders[0] == 0
        assert set(row.leaders) <= {0, 1, 2} - set(row.s0)


def test_arrays_ranges_and_repeats(network):
    table = sweep(network, [0], np.array([0.5, 0.5, 0.25]), range(1, 3))
    assert list(zip(table["k"], table["alpha"], strict=True)) == [
        *itertools.product([1, 2], [0.5, 0.25])
    ]


def test_rows_are_identical_on_any_number_of_workers(network, grid, tmp_path):
    one, two = (sweep(network, **grid, workers=n, out=tmp_path / f"{n}.csv") for n in (1, 2))
    assert_frame_equal(one, two, check_exact=True)
    assert (tmp_path / "1.csv").read_bytes() == (tmp_path / "2.csv").read_bytes()


def test_by_default_a_long_sweep_moves_to_other_processes(network, grid, selections, monkeypatch):
    monkeypatch.setattr("loky.cpu_count", lambda: 2)
    monkeypatch.setattr("solver.sweeps.local.HEAD_START", 0.001)
    table = sweep(network, **grid)
    assert len(selections) < 72
    assert_frame_equal(table, sweep(network, **grid, workers=1), check_exact=True)


@pytest.mark.slow
def test_an_unguarded_script_without_dask(tmp_path):
    script = tmp_path / "study.py"
    script.write_text(
        "import sys\n"
        "sys.modules['dask'] = sys.modules['distributed'] = None\n"
        "from solver import InputError, Network, sweep\n"
        "path = Network.from_scipy([[0, 1, 0], [1, 0, 1], [0, 1, 0]])\n"
        "print(list(sweep(path, [0], [0.5, 0.7], 1, workers=2)['leaders']))\n"
        "try:\n"
        "    sweep(path, [0], scheduler=object())\n"
        "except InputError as error:\n"
        "    print('cluster' in str(error))\n"
    )
    run = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120)
    assert (run.stdout, run.stderr) == ("[[2], [1]]\nTrue\n", "")


@pytest.mark.slow
def test_a_killed_local_worker_is_explained(network):
    def kill_a_worker(stage, fraction):
        for child in psutil.Process().children():
            if fraction and not killed and "LokyProcess" in " ".join(child.cmdline()):
                killed.append(child.kill())

    killed = []
    with watching(kill_a_worker), pytest.raises(OpinionShiftError, match="fewer workers"):
        sweep(network, None, 0.5, 5, random_s0=3, draws=20_000, workers=2)


def test_settings_that_share_a_factorisation_share_a_contest(network, grid, selections):
    sweep(network, **grid, workers=1)
    assert (len(selections), len(set(map(id, selections)))) == (72, 3 * 2)


@pytest.mark.parametrize(("draws", "each"), [(1, 1), (1, 40), (6, 12), (500, 1), (3, 200)])
def test_batches_cover_the_settings_and_part_a_group_only_for_cause(network, draws, each):
    plan = Plan({None: arena(network, None, 1, {})})
    cases = [Case(None, draw, 1) for draw in range(draws)]
    settings = [Setting(case, "greedy", 1, k, 1) for case in cases for k in range(each)]
    batches = list(plan.batches(settings, workers=2))
    assert list(itertools.chain(*batches)) == settings
    assert len(batches) >= min(2, len(settings))
    assert all(1 <= len(batch) <= 64 for batch in batches)
    if draws >= 2 and each <= 64:
        assert sum(len({setting.case for setting in batch}) for batch in batches) == draws


def test_a_setting_that_fails_is_a_row_and_is_tried_again(network, tmp_path, selections):
    options = {"method": ["pds", "greedy"], "conviction": 1, "out": tmp_path / "r.csv"}
    failed, solved = sweep(network, [0], **options, workers=1).itertuples()
    assert "conviction" in failed.failure
    assert math.isnan(failed.mu)
    assert solved.failure == ""
    assert pd.read_csv(options["out"])["failure"][0] == failed.failure
    sweep(network, [0], **options, workers=1)
    assert len(selections) == 2 + 1


def test_an_interrupted_sweep_resumes(network, grid, tmp_path, selections):
    out, whole = tmp_path / "r.csv", tmp_path / "whole.csv"
    with interrupt_at(0.5), pytest.raises(KeyboardInterrupt) as interrupt:
        sweep(network, **grid, out=out, workers=1)
    assert "keeps 36 of 72 rows" in interrupt.value.__notes__[0]
    assert len(pd.read_csv(out)) == 36
    resumed = sweep(network, **grid, out=out, workers=1)
    assert len(selections) == 72
    assert_frame_equal(resumed, sweep(network, **grid, out=whole, workers=1), check_exact=True)
    assert out.read_bytes() == whole.read_bytes()


@pytest.mark.parametrize("cut", [1, 9, 40])
def test_a_row_cut_short_is_computed_again(network, tmp_path, cut):
    out = tmp_path / "r.csv"
    table = sweep(network, [0], [0.2, 0.4], out=out)
    content = out.read_bytes()
    out.write_bytes(content[:-cut])
    assert_frame_equal(sweep(network, [0], [0.2, 0.4], out=out), table, check_exact=True)
    assert out.read_bytes() == content


def test_odd_ids_survive_a_resume_and_stay_text(tmp_path, selections):
    ids = ["=1+1", 'a,"b"\nc', "Zoë\u2028", (1, 2), 7, "007"]
    network = Network.from_networkx(nx.star_graph(["@hub", *ids]))
    tables = [sweep(network, ["@hub"], 1, 6, out=tmp_path / "r.csv") for _ in range(2)]
    assert len(selections) == 1
    assert set(tables[1]["leaders"][0]) == set(ids)
    assert (tmp_path / "r.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert pd.read_csv(tmp_path / "r.csv")["s0"][0] == '["@hub"]'


@pytest.mark.parametrize(
    "change",
    [
        {"s0": [1]},
        {"alpha": [0.4, 0.5]},
        {"seed": 1},
        {"kappa": 2},
        {"conviction": 1},
        {"pinned": [5]},
        {"candidates": [5, 6]},
        {"tolerance": 0.1},
        {"work": 5},
        {"susceptibility": 0.5},
        {"audience": {3: 1}},
        {"costs": 1},
        "weights",
        "attribute",
    ],
    ids=str,
)
def test_a_file_from_other_input_is_refused_and_left_alone(network, tmp_path, change):
    network = replace(network, attributes={"grit": (1,) * len(network)})
    options = {"network": network, "s0": [0], "kappa": "grit", "out": tmp_path / "r.csv"}
    sweep(**options)
    before = options["out"].read_bytes()
    if change == "weights":
        change = {"network": replace(network, adjacency=network.adjacency * 2)}
    elif change == "attribute":
        change = {"network": replace(network, attributes={"grit": (2,) * len(network)})}
    with pytest.raises(InputError, match="other input"):
        sweep(**options | change)
    assert options["out"].read_bytes() == before


def test_a_damaged_row_is_refused_by_its_line(network, tmp_path):
    out = tmp_path / "r.csv"
    sweep(network, [0], [0.2, 0.4], out=out)
    out.write_text(out.read_text().replace("0,0.4,", "0,0.45,"))
    with pytest.raises(InputError, match="line 3"):
        sweep(network, [0], [0.2, 0.4], out=out)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"network": "friends.csv"}, "Network"),
        ({"s0": None}, "random_s0"),
        ({"random_s0": 2}, "not both"),
        ({"s0": None, "random_s0": 121}, "121"),
        ({"s0": []}, "0"),
        ({"s0": ["nobody"]}, "nobody"),
        ({"alpha": []}, "at least one"),
        ({"alpha": [0.5, math.nan]}, "alpha"),
        ({"k": [1, 0]}, "k"),
        ({"k": 1.5}, "k"),
        ({"kappa": [1, -1]}, "kappa"),
        ({"kappa": {0: 1}}, "attribute"),
        ({"method": ["greedy", "magic"]}, "magic"),
        ({"delta": 0}, "delta"),
        ({"draws": 0}, "draws"),
        ({"draws": 10**9}, "at most"),
        ({"seed": -1}, "seed"),
        ({"pinned": [0]}, "both"),
        ({"susceptibility": 2}, "susceptibility"),
        ({"audience": {3: -1}}, "3"),
        ({"costs": {3: -1}}, "3"),
        ({"budget": 2}, "needs costs"),
        ({"costs": 1, "budget": -1}, "budget"),
        ({"workers": 2, "scheduler": object()}, "workers"),
        ({"scheduler": 8786}, "address"),
    ],
)
def test_bad_input_is_refused_before_any_work(network, options, cause, selections):
    with pytest.raises(InputError, match=cause):
        sweep(**{"network": network, "s0": [0]} | options)
    assert not selections


def test_the_plot_has_the_median_of_the_draws(network):
    methods = ["greedy", "degree"]
    table = sweep(network, None, 0.5, [1, 2, 3], random_s0=2, draws=3, method=methods)
    left, right = plot_sweep(table).axes
    assert [line.get_label() for line in left.lines] == methods
    for axes, column in ((left, "mu"), (right, "error")):
        expected = table[table["method"] == "degree"].groupby("k")[column].median()
        assert list(axes.lines[1].get_xdata()) == [1, 2, 3]
        assert list(axes.lines[1].get_ydata()) == approx(list(expected))


@pytest.mark.parametrize(
    "options",
    [{}, {"kappa": [None, 1]}, {"delta": [0.1, 0.01]}, {"draws": 2}, {"k": range(1, 15)}],
    ids=str,
)
def test_any_sweep_can_be_plotted(network, options):
    alpha = np.linspace(0, 1, 15) if "k" in options else 0.5
    table = sweep(network, [0], alpha, **options, workers=1)
    (line,) = plot_sweep(table).axes[0].lines
    expected = table.groupby("alpha")["mu"].median() if "k" in options else table["mu"]
    assert sorted(line.get_ydata()) == approx(sorted(expected))
