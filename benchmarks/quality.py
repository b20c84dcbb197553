"""How often each method finds the optimum, on problems of the paper's kind.

Connected Erdős–Rényi graphs of 30 nodes (p = 0.1), three random leaders of party 0, absolute and
influenced (κ = 1), α = 0.25, 0.5 and 0.75. Up to k = 4 the optimum comes from brute force; at
k = 8 from `best`'s own proof. "Optimal" means within 1e-6 of the least error.
"""

from collections.abc import Iterator
from itertools import count, islice, product

import networkx as nx
import numpy as np

from benchmarks.measure import random_party, table, timed
from solver import Contest, Network

GRAPHS = 40


def row(k: int) -> list[object]:
    graphs = (nx.gnp_random_graph(30, 0.1, seed=seed) for seed in count())
    networks = map(Network.from_networkx, islice(filter(nx.is_connected, graphs), GRAPHS))
    outcomes, seconds = [], []
    for (seed, network), kappa in product(enumerate(networks), (None, 1.0)):
        for alpha in (0.25, 0.5, 0.75):
            contest = Contest(network, random_party(network, 3, seed), kappa)
            best, taken = timed(contest.select, alpha, k, "best")
            least = (contest.select(alpha, k, "brute-force") if k <= 4 else best).error + 1e-6
            outcomes.append(
                [contest.select(alpha, k).error <= least, best.error <= least, best.optimal]
            )
            seconds.append(taken)
    paper, ours, proven = (f"{share:.1%}" for share in np.mean(outcomes, axis=0))
    times = (f"{1000 * t:,.0f} ms" for t in (np.median(seconds), max(seconds)))
    return [k, len(seconds), paper, ours if k <= 4 else "–", proven, *times]


def rows() -> Iterator[list[object]]:
    return map(row, (1, 2, 3, 4, 8))


def main() -> None:
    header = "k,Problems,BoundSearch optimal,`best` optimal,`best` proven,Median time,Longest"
    table(header.split(","), rows())


if __name__ == "__main__":
    main()
