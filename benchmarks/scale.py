"""`best` on large networks, beside one plain Jacobi-BiCGSTAB solve (rtol 1e-10).

|S₀| = 100 at random, k = 100, absolute leaders. Each row runs in a new process, from a `Network`
with nothing cached; memory is that process's peak, making or reading the network included. The
plain solve is SciPy's, of the steady state that was chosen, and is the quickest of three.
Generated networks are undirected, with five edges a node and a heavy-tailed degree distribution.
"""

import resource
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import bicgstab

from benchmarks.measure import cold, quickest, random_party, real_network, table, timed
from solver import Contest, Network, Selection

CASES: list[tuple[str | int, float]] = [
    *(("soc-Slashdot0902.txt.gz", alpha) for alpha in (0.25, 0.5, 0.75)),
    *(("Gowalla.zip", alpha) for alpha in (0.25, 0.5, 0.75, 1.0)),
    (100_000, 0.5),
    (1_000_000, 0.5),
]


def generated(n: int) -> Network:
    """Node i links to five nodes i·U², which gives the tail of preferential attachment."""
    source = np.repeat(np.arange(1, n), 5)
    target = (source * np.random.default_rng(0).random(len(source)) ** 2).astype(int)
    half = sparse.csr_array((np.ones(len(source)), (source, target)), shape=(n, n))
    return Network.from_scipy(half + half.T)


def plain_solve_seconds(network: Network, choice: Selection) -> float:
    ones = network.indices(choice.leaders)
    free = np.setdiff1d(np.arange(len(network)), network.indices(random_party(network)) + ones)
    rows, d = network.adjacency[free], network.degrees[free]
    matrix, b = (sparse.diags_array(d) - rows[:, free]).tocsr(), rows[:, ones].sum(axis=1)
    jacobi = sparse.diags_array(1 / d)
    runs = (timed(bicgstab, matrix, b, rtol=1e-10, M=jacobi) for _ in range(3))
    (x, failure), seconds = quickest(runs)
    if failure or abs((x.sum() + len(ones)) / len(network) - choice.mu) > 1e-7:
        raise RuntimeError(f"The plain solve does not confirm μ (its flag is {failure}).")
    return seconds


def measure(source: str | int, alpha: float) -> list[object] | None:
    network = generated(source) if isinstance(source, int) else real_network(source)
    if network is None:
        return None
    fresh = cold(network)
    choice, seconds = timed(lambda: Contest(fresh, random_party(fresh)).select(alpha, 100, "best"))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )
    plain = plain_solve_seconds(network, choice)
    name = "Generated" if isinstance(source, int) else source.split(".")[0]
    error = f"out of reach: μ = {choice.mu:.4f}" if choice.out_of_reach else f"{choice.error:.1e}"
    return [
        f"{name} ({len(network):,} nodes)",
        alpha,
        len(choice.leaders),
        error,
        f"{seconds:.1f} s",
        f"{plain:.2f} s",
        f"{seconds / plain:.0f}",
        f"{peak / 1e9:.2f} GB",
    ]


def rows() -> Iterator[list[object]]:
    for case in CASES:
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            if row := pool.submit(measure, *case).result():
                yield row


def main() -> None:
    header = "Network,α,Leaders,Error,Time,One plain solve,In plain solves,Peak memory"
    table(header.split(","), rows())


if __name__ == "__main__":
    main()
