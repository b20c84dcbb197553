"""Large networks, in plain solves: SciPy's CG (BiCGSTAB if directed), Jacobi-scaled, to 1e-10.

The plain solve is of the steady state that was chosen, which it confirms, and is the quickest of
three. Times are the processor's. Each case runs in a new process, from a `Network` with nothing
cached; memory is that process's peak, making or reading the network included. Leaders are absolute.
Generated networks are undirected, with five edges a node and a heavy-tailed degree distribution.

A new α is the mean over six targets after a first at 0.5, with the largest error. Each time
includes `Contest.opinions`. The benchmark `families` has one steady state on every family.

The second table sets the page's contest (`incremental=True`) beside a plain one, at α = 0.5. Each
click adds one of the five most followed to party 0. A figure is the best of five turns.
"""

import resource
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import NamedTuple, TypeVar

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from benchmarks.measure import cold, quickest, random_party, real_network, table
from solver import Contest, Network, Selection
from solver.networks.network import Node
from solver.support.threads import one_thread
from tests import families

T = TypeVar("T")
SLASHDOT, GOWALLA = "soc-Slashdot0902.txt.gz", "Gowalla.zip"
HIGGS = "higgs-activity_time.txt.gz"
NEW_TARGETS = (0.2, 0.3, 0.4, 0.6, 0.7, 0.8)


class Case(NamedTuple):
    """Party 0 is `party` random nodes, or if that is negative, the most followed."""

    source: str | int
    party: int
    k: int
    method: str
    alpha: float | None  # None for new targets on a contest that has met one
    limit: int | None = None  # in plain solves


CASES = [
    Case("small_world", 10, 10, "best", 0.5, 25),
    Case(SLASHDOT, -5, 100, "bound-search", 0.8, 10),
    Case(SLASHDOT, -5, 100, "best", 0.8, 60),
    Case(SLASHDOT, 20, 20, "bound-search", None, 2),
    Case(SLASHDOT, 100, 100, "best", None, 2),
    Case(SLASHDOT, 100, 100, "best", 0.5),
    Case(GOWALLA, 100, 100, "best", 0.5),
    Case(GOWALLA, 100, 100, "best", 1.0),
    Case(1_000_000, 100, 100, "best", 0.5, 15),
]


def generated(n: int) -> Network:
    """Node i links to five nodes i·U², which gives the tail of preferential attachment."""
    source = np.repeat(np.arange(1, n), 5)
    target = (source * np.random.default_rng(0).random(len(source)) ** 2).astype(int)
    half = sparse.csr_array((np.ones(len(source)), (source, target)), shape=(n, n))
    return Network.from_scipy(half + half.T)


def clocked(work: Callable[[], T]) -> tuple[T, float]:
    start = time.process_time()
    return work(), time.process_time() - start


@one_thread()
def plain_solve_seconds(network: Network, s0: list[Node], choice: Selection) -> float:
    ones = network.indices(choice.leaders)
    free = np.setdiff1d(np.arange(len(network)), network.indices(s0) + ones)
    rows, d = network.adjacency[free], network.degrees[free]
    matrix, b = (sparse.diags_array(d) - rows[:, free]).tocsr(), rows[:, ones].sum(axis=1)
    method, jacobi = linalg.bicgstab if network.directed else linalg.cg, sparse.diags_array(1 / d)
    runs = (clocked(lambda: method(matrix, b, rtol=1e-10, M=jacobi)) for _ in range(3))
    (x, failure), seconds = quickest(runs)
    if failure or abs((x.sum() + len(ones)) / len(network) - choice.mu) > 1e-7:
        raise RuntimeError(f"The plain solve does not confirm μ (its flag is {failure}).")
    return seconds


def network_and_party(case: Case) -> tuple[Network, list[Node]] | None:
    network: Network | None
    if isinstance(case.source, int):
        network = generated(case.source)
    elif case.source in families.FAMILIES:
        network = Network.from_scipy(families.build(case.source))
        return network, list(families.leaders(len(network), case.party)[0])
    elif (network := real_network(case.source)) is None:
        return None
    if case.party > 0:
        return network, random_party(network, case.party)
    return network, most_followed(network, -case.party)


def most_followed(network: Network, count: int) -> list[Node]:
    followed = np.argsort(-network.adjacency.sum(axis=0), kind="stable")[:count]
    return [network.nodes[u] for u in followed]


def measure(case: Case) -> list[object] | None:
    if (made := network_and_party(case)) is None:
        return None
    network, s0 = made
    contest, seconds = clocked(lambda: Contest(cold(network), s0))

    def answer(alpha: float) -> Selection:
        choice = contest.select(alpha, case.k, case.method)
        contest.opinions(choice.leaders)
        return choice

    choice, first = clocked(lambda: answer(case.alpha or 0.5))
    seconds += first
    if case.alpha is None:
        choices, seconds = clocked(lambda: [answer(alpha) for alpha in NEW_TARGETS])
        choice, seconds = max(choices, key=lambda c: c.error), seconds / len(choices)
    unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit
    plain = plain_solve_seconds(network, s0, choice)
    name = "Generated" if isinstance(case.source, int) else case.source.split(".")[0]
    party = f"{case.party} at random" if case.party > 0 else f"the {-case.party} most followed"
    error = f"out of reach: μ = {choice.mu:.4f}" if choice.out_of_reach else f"{choice.error:.1e}"
    return [
        f"{name} ({len(network):,} nodes)",
        party,
        f"`{case.method}`, k = {case.k}, {f'α = {case.alpha}' if case.alpha else 'a new α'}",
        len(choice.leaders),
        error,
        f"{seconds:.2f} s",
        f"{seconds / plain:.1f}",
        case.limit or "–",
        f"{peak / 1e9:.2f} GB",
    ]


def rows(names: list[str]) -> Iterator[list[object]]:
    for case in CASES:
        if names and not any(name in str(case.source) for name in names):
            continue
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            if row := pool.submit(measure, case).result():
                yield row


def first_and_click(network: Network, s0: list[Node], incremental: bool) -> tuple[float, float]:
    """Seconds for the first answer, and the median for a click."""
    k, fresh, contests, seconds = len(s0), cold(network), [], []

    def answer() -> None:
        contests.append(contest := Contest(fresh, s0, incremental=incremental))
        contest.opinions(contest.select(0.5, k).leaders)

    for clicked in [[], *([hub] for hub in most_followed(network, 5))]:
        s0 = s0 + clicked
        seconds.append(clocked(answer)[1])
        if incremental:
            contests[-1].reach(k)  # The page does so between clicks.
        del contests[:-1]
    return seconds[0], float(np.median(seconds[1:]))


def page_rows(names: list[str]) -> Iterator[list[object]]:
    for source, k, title in [(SLASHDOT, 20, "Slashdot"), (HIGGS, 100, "All of Higgs activity")]:
        if names and not any(name in source for name in names):
            continue
        if (core := real_network(source)) is None:
            continue
        network, s0 = core.whole if source == HIGGS else core, random_party(core, k)
        turns = [[first_and_click(network, s0, flag) for flag in (False, True)] for _ in range(5)]
        plain, page = np.min(turns, axis=0)
        pairs = zip(plain, page, strict=True)
        yield [title, k, *(f"{a:.2f} s, {b:.2f} s, {b / a:.2f}" for a, b in pairs)]


def main() -> None:
    header = "Network,Party 0,Work,Leaders,Error,Time,In plain solves,Aim,Peak memory"
    table(header.split(","), rows(sys.argv[1:]))
    header = "Network;k;First answer: plain, the page's, ratio;A click: the same"
    table(header.split(";"), page_rows(sys.argv[1:]))


if __name__ == "__main__":
    main()
