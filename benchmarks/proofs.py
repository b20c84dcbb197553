"""Proofs at the top of the reach, and leaders under a budget.

Proofs: `best` at α = 1 and k = 10, on four connected Erdős–Rényi graphs of each size with a mean
degree of 6, against ten random leaders. "Gap" is the largest distance from μ to the ceiling.
Budgets: `best` at α = 1 against the five most followed. Costs are followers times lognormal noise
(σ = 1), and the budget is 50 median costs. Times are processor times.
"""

import time
from collections.abc import Iterator
from itertools import product

import networkx as nx
import numpy as np

from benchmarks.measure import random_party, real_network, table
from solver import Contest, Network
from solver.networks.parties import costs_of, top_nodes

COUNTS = (5, 10, 11, 20, 30, 50)
FILES = ("polblogs.gml", "email-Eu-core.txt.gz", "facebook_combined.txt.gz")


def proofs() -> Iterator[list[object]]:
    for n, kappa in product((100, 200, 1000), (None, 1.0)):
        proven, gaps, seconds = 0, [], []
        for seed in range(4):
            graph = nx.fast_gnp_random_graph(n, 6 / n, seed=seed)
            network = Network.from_networkx(graph, whole=True).largest_component()
            start = time.process_time()
            choice = Contest(network, random_party(network, 10, seed), kappa).select(1, 10, "best")
            seconds.append(time.process_time() - start)
            proven += choice.optimal
            gaps.append((choice.ceiling or 1) - choice.mu)
        kind = "absolute" if kappa is None else "κ = 1"
        yield [n, kind, f"{proven} of 4", f"{max(gaps):.4f}", f"{max(seconds):.2f} s"]


def budgets() -> Iterator[list[object]]:
    for name in FILES:
        if (network := real_network(name)) is None:
            continue
        noise = np.random.default_rng(0).lognormal(0, 1, len(network))
        costs = costs_of(network, "followers") * noise
        contest, budget = Contest(network, top_nodes(network, 5)), 50 * float(np.median(costs))
        means = (contest.select(1, k, "best", costs=costs, budget=budget).mu for k in COUNTS)
        yield [name, *(f"{mu:.4f}" for mu in means)]


def main() -> None:
    table(["Nodes", "Leaders", "Proven", "Gap", "Longest"], proofs())
    table(["Network", *(f"μ, k = {k}" for k in COUNTS)], budgets())


if __name__ == "__main__":
    main()
