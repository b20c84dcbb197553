"""Which ties, and other rules of opinion. Times are processor times.

Quality: the effect of two ties as a share of the best two's, by brute force, on 12 random networks
of 9 nodes, with each kind of `among`. Cost: ten ties for μ = 1 on Slashdot, with 100 random leaders
against the 10 of a selection; each starts with nothing cached. Growth: three ties for the least
polarisation, on a network and on one a tenth of its size; the memory is the peak that `tracemalloc`
sees in a second run. Voters: the time for one node to copy another on the political blogs. Ours
makes 100 runs of 200 rounds, in each of which half of the nodes copy; NDlib's `VoterModel` makes
5,000 iterations, in each of which one does.
"""

import time
import tracemalloc
from collections.abc import Callable, Iterator
from importlib.util import find_spec
from itertools import combinations, product
from typing import Any

import networkx as nx
import numpy as np

from benchmarks.measure import cold, random_party, real_network, table
from solver import Contest, Network
from solver.networks.parties import top_nodes
from solver.search.pairs import AMONG
from tests import reference
from tests.graphs import random_adjacency

GOALS: tuple[float | str, ...] = (1.0, "polarisation")


def _seconds(work: Callable[..., Any], *arguments: Any, **options: Any) -> float:
    start = time.process_time()
    work(*arguments, **options)
    return time.process_time() - start


def quality() -> Iterator[list[object]]:
    for goal, cut in product(GOALS, (False, True)):
        shares = []
        for seed in range(12):
            directed, among = seed % 2 == 0, AMONG[seed % 3]
            adjacency = random_adjacency(seed, 9, directed)
            allowed = reference.tie_pairs(adjacency, cut, among, directed)
            edits = (ties for size in range(3) for ties in combinations(allowed, size))
            networks = (reference.with_ties(adjacency, ties, cut, directed) for ties in edits)
            losses = [reference.loss(reference.limit(a, [0], [1]), goal) for a in networks]
            contest = Contest(Network.from_scipy(adjacency), [0])
            ours = reference.loss(contest.rewire([1], 2, goal, cut=cut, among=among).opinions, goal)
            if (best := losses[0] - min(losses)) > 1e-6:
                shares.append((losses[0] - ours) / best)
        yield [goal, "cut" if cut else "add", f"{np.mean(shares):.1%}", f"{min(shares):.1%}"]


def cost() -> Iterator[list[object]]:
    if (network := real_network("soc-Slashdot0902.txt.gz")) is None:
        return
    s0 = random_party(network)
    s1 = Contest(network, s0).select(1, 10).leaders
    selection = _seconds(Contest(cold(network), s0).select, 1, 10)
    for cut, among in (False, "followers"), (False, "friends"), (True, "followers"):
        ties = _seconds(Contest(cold(network), s0).rewire, s1, 10, 1, cut=cut, among=among)
        name = f"Ten ties {'cut' if cut else 'added'} among {among}, beside a selection"
        yield [name, f"{ties:.2f} s", f"{selection:.2f} s", f"{selection / ties:.2f}"]


def _on_tree(n: int, star: bool, directed: bool, **options: Any) -> tuple[float, int]:
    """The seconds and the bytes for three ties on a star or a chain."""
    followed = np.zeros(n - 1, dtype=int) if star else np.arange(n - 1)
    edges = np.arange(1, n), followed, np.ones(n - 1)
    network = Network.from_arrays(range(n), *edges, directed=directed)
    seconds = _seconds(Contest(network, [1]).rewire, [5], 3, "polarisation", **options)
    contest = Contest(cold(network), [1])
    tracemalloc.start()
    contest.rewire([5], 3, "polarisation", **options)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak


def growth() -> Iterator[list[object]]:
    cases: list[tuple[str, int, bool, bool, dict[str, Any]]] = [
        ("Star, cutting among friends", 100_000, True, False, {"cut": True, "among": "friends"}),
        ("Star, adding among friends", 100_000, True, False, {"among": "friends"}),
        ("One-way chain, adding", 300_000, False, True, {}),
        ("One-way chain, cutting", 300_000, False, True, {"cut": True}),
        ("Two-way chain, adding", 300_000, False, False, {}),
    ]
    for name, n, star, directed, options in cases:
        small, large = (_on_tree(size, star, directed, **options) for size in (n // 10, n))
        ratios = (f"{a / b:.1f}" for a, b in zip(large, small, strict=True))
        yield [name, f"{n:,}", f"{large[0]:.2f} s", f"{large[1] / 1e6:.0f} MB", *ratios]


def voters() -> Iterator[list[object]]:
    if not find_spec("ndlib"):
        print("Skipped: NDlib is not installed.")
    elif (network := real_network("polblogs.gml")) is not None:
        from ndlib.models.ModelConfig import Configuration
        from ndlib.models.opinions import VoterModel

        top = top_nodes(network, 20)
        copies = 100 * 200 * (len(network) - 20) / 2
        ours = _seconds(Contest(network, top[::2]).simulate, top[1::2], "voter") / copies
        model = VoterModel(nx.from_scipy_sparse_array(network.adjacency.T, create_using=nx.DiGraph))
        (settings := Configuration()).add_model_parameter("fraction_infected", 0.5)
        model.set_initial_status(settings)
        theirs = _seconds(model.iteration_bunch, 5000, node_status=False) / 5000
        times = f"{1e9 * ours:,.0f} ns", f"{1e9 * theirs:,.0f} ns"
        yield ["A voter's copy, beside NDlib's", *times, f"{theirs / ours:,.0f}"]


def main() -> None:
    table(["Work", "Ours", "The other", "Times as fast"], (*voters(), *cost()))
    table(["Ties", "Nodes", "Time", "Memory", "Time over a tenth's", "Memory over it"], growth())
    table(["Goal", "Ties", "Mean share of the best effect", "Least"], quality())


if __name__ == "__main__":
    main()
