"""The experiments of Yi, Castiglia and Patterson, each as a sweep with `best` added.

Every experiment runs with absolute leaders and with influenced leaders of stubbornness 1.
"""

from __future__ import annotations

import csv
import itertools
import os
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import networkx as nx
import numpy as np

from solver.networks.network import Network
from solver.reading import read_network
from solver.sweeps import sweep

if TYPE_CHECKING:
    import pandas as pd

MODELS = (None, 1)
TARGETS = (0.25, 0.5, 0.75, 1)
DELTAS = (0.0001, 0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 0.25)
LEVEL = 1e-6  # Errors this close count as equal: it is the tolerance of `best`.
RETWEETS, CONTACTS = "higgs-activity_time.txt.gz", "out.contact"
CROWDS = "crowds-experiment.csv"

# The sweeps are short, and a class may have many copies of the notebook open on one machine.
_sweep = partial(sweep, workers=1)


class Source(NamedTuple):
    """A network, and whether it is the real one rather than a generated stand-in."""

    name: str
    network: Network
    real: bool


def retweet_network() -> Source:
    """The Higgs activity network, or a generated stand-in."""
    name = "Higgs activity"
    if (file := _find(RETWEETS)) is not None:
        return Source(name, read_network(file, whole=True).largest_component(), True)
    rng, graph = np.random.default_rng(0), nx.DiGraph()
    for older, newer in map(sorted, nx.barabasi_albert_graph(1500, 4, seed=0).edges):
        graph.add_edge(newer, older, weight=rng.geometric(0.6))
        if rng.random() < 0.25:
            graph.add_edge(older, newer, weight=rng.geometric(0.6))
    return Source(name, Network.from_networkx(graph, whole=True).largest_component(), False)


def contact_network() -> Source:
    """The Haggle network, or a generated stand-in."""
    name = "Haggle"
    if (file := _find(CONTACTS)) is not None:
        return Source(
            name, read_network(file, unweighted=True, whole=True).largest_component(), True
        )
    return Source(name, Network.from_networkx(nx.barabasi_albert_graph(274, 8, seed=0)), False)


def single_leaders(network: Network, draws: int) -> pd.DataFrame:
    """One leader for each party: the optimum against the rules DS (DS&K), ER and Random."""
    methods = ("brute-force", "ds", "er", "random", "best")
    return _sweep(network, None, TARGETS, 1, kappa=MODELS, method=methods, random_s0=1, draws=draws)


def small_graphs(draws: int) -> pd.DataFrame:
    """BoundSearch against brute force, on a new connected G(30, 0.1) graph for each draw."""
    import pandas as pd

    graphs = (nx.gnp_random_graph(30, 0.1, seed=seed) for seed in itertools.count())
    tables = [
        _sweep(
            Network.from_networkx(graph),
            alpha=TARGETS[:3],
            k=range(1, 5),
            kappa=MODELS,
            method=("brute-force", "bound-search", "best"),
            random_s0=3,
            seed=draw,
        ).assign(draw=draw)
        for draw, graph in zip(range(draws), filter(nx.is_connected, graphs), strict=False)
    ]
    return pd.concat(tables, ignore_index=True)


def hundred_leaders(network: Network, draws: int) -> pd.DataFrame:
    """100 leaders for each party: BoundSearch against PDS (PDS&K) and Random."""
    methods = ("bound-search", "pds", "random", "best")
    return _sweep(
        network, None, TARGETS, 100, kappa=MODELS, method=methods, random_s0=100, draws=draws
    )


def precision(network: Network, draws: int) -> pd.DataFrame:
    """BoundSearch as δ shrinks, with k = 15 against 80 absolute or 15 influenced leaders.

    `best` runs once, from the smallest δ.
    """
    import pandas as pd

    tables = [
        _sweep(
            network,
            alpha=(0.2, 0.35, 0.5),
            k=15,
            kappa=kappa,
            method=method,
            delta=deltas,
            random_s0=size,
            draws=draws,
        )
        for kappa, size in zip(MODELS, (80, 15), strict=True)
        for method, deltas in (("bound-search", DELTAS), ("best", DELTAS[:1]))
    ]
    return pd.concat(tables, ignore_index=True)


def head_to_head(table: pd.DataFrame, first: str, second: str) -> tuple[int, int, int, float]:
    """In how many cases method `first` is closer than `second`, level, and further; and the most
    by which it is further. Each method runs with its smallest δ.
    """
    finest = table[table["delta"] == table["delta"].min()]
    errors = finest.pivot(index=["draw", "kappa", "k", "alpha"], columns="method", values="error")
    gaps = (errors[first] - errors[second]).dropna()
    closer, further = int((gaps < -LEVEL).sum()), int((gaps > LEVEL).sum())
    return closer, len(gaps) - closer - further, further, max(float(gaps.max()), 0.0)


def crowds_experiment() -> Network | None:
    """The trials of Becker, Brackbill and Centola (PNAS 114(26), 2017), if their file is found.

    Everyone has the attributes "trial", "first" and "last", and follows those whom they saw.
    """
    if (file := _find(CROWDS)) is None:
        return None
    graph = nx.DiGraph()
    with file.open(encoding="utf-8", newline="") as lines:
        for row in csv.DictReader(lines):
            person, trial = f"{row['trial']} {row['subject']}", row["trial"]
            graph.add_node(person, trial=trial, first=row["first"], last=row["last"])
            seen = (row[name] for name in row if name.startswith("sees") and row[name])
            graph.add_edges_from((person, f"{trial} {other}") for other in seen)
    return Network.from_networkx(graph, whole=True)


def _find(name: str) -> Path | None:
    """The file in the folder OPINION_SHIFT_DATA if that is set; else here, or beside a checkout."""
    folder = os.environ.get("OPINION_SHIFT_DATA")
    beside = Path(__file__).resolve().parents[2] / "shared" / "data"
    folders = [Path(folder).expanduser()] if folder else [Path(), beside]
    return next((each / name for each in folders if (each / name).is_file()), None)
