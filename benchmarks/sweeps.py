"""Sweeps: one worker against two, on local processes and on a Dask cluster.

The sweep has 48 draws of 20 leaders for party 0, 9 targets, 3 budgets and both kinds of leader, on
a preferential-attachment network of 2,000 nodes. Every worker has one BLAS thread. Local times
include starting the workers; one local worker is the calling process. Dask runs a real scheduler
and worker processes on loopback, started before the clock. The four ways take turns for three
rounds; each time is the best of its rounds, and every table is compared bit for bit with the first.
"""

import logging
import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
from distributed import Client, LocalCluster

from benchmarks.measure import table
from solver import Network, sweep

ROUNDS = 3


def main() -> None:
    network = Network.from_networkx(nx.barabasi_albert_graph(2000, 3, seed=0))
    alphas = np.linspace(0.1, 0.9, 9)
    run = partial(
        sweep, network, None, alphas, [5, 10, 20], kappa=[None, 1], random_s0=20, draws=48
    )
    with ExitStack() as stack:
        ways: dict[tuple[str, int], Callable[[], pd.DataFrame]] = {}
        for count in (1, 2):
            ways["This machine", count] = partial(run, workers=count)
        for count in (1, 2):
            ways["Dask", count] = partial(run, scheduler=_client(count, stack))
        seconds, tables = dict.fromkeys(ways, np.inf), []
        for _ in range(ROUNDS):
            for way, call in ways.items():
                start = time.perf_counter()
                tables.append(call())
                seconds[way] = min(seconds[way], time.perf_counter() - start)
    for other in tables:
        pd.testing.assert_frame_equal(other, tables[0], check_exact=True)
    rows = []
    for place in ("This machine", "Dask"):
        one, two = seconds[place, 1], seconds[place, 2]
        rows.append(
            [place, f"{len(tables[0]):,}", f"{one:.1f} s", f"{two:.1f} s", f"{one / two:.2f}×"]
        )
    table(["Where", "Settings", "One worker", "Two workers", "Speed-up"], rows)


def _client(workers: int, stack: ExitStack) -> Client:
    cluster = LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address="127.0.0.1:0",
        silence_logs=logging.ERROR,
    )
    return stack.enter_context(Client(stack.enter_context(cluster), set_as_default=False))


if __name__ == "__main__":
    main()
