"""Selection on the Higgs activity network, beside one dense inverse of the same system.

|S₀| = 100 at random, k = 100, δ = 1e-4, absolute leaders. Each time is the median over five draws
of S₀, starting from a `Network` with nothing cached. The baseline is `numpy.linalg.inv`.
"""

from collections import defaultdict

import numpy as np

from benchmarks.measure import cold, random_party, real_network, table, timed
from solver import Contest, Network, Selection


def answer(network: Network, seed: int) -> tuple[Contest, Selection]:
    contest = Contest(network, random_party(network, seed=seed))
    return contest, contest.select(0.5, 100)


def dense_inverse_seconds(network: Network) -> float:
    free = np.setdiff1d(np.arange(len(network)), network.indices(random_party(network)))
    matrix = np.diag(network.degrees[free]) - network.adjacency[free][:, free].toarray()
    return timed(np.linalg.inv, matrix)[1]


def main() -> None:
    network = real_network("higgs-activity_time.txt.gz")
    if network is None:
        return
    results: dict[str, list[tuple[Selection, float]]] = defaultdict(list)
    for seed in range(5):
        fresh = cold(network)
        (contest, choice), seconds = timed(answer, fresh, seed)
        results["From `Network` to BoundSearch's answer, α = 0.5"].append((choice, seconds))
        results["Then a new α (0.25, 0.75)"] += [
            timed(contest.select, a, 100) for a in (0.25, 0.75)
        ]
        (_, choice), seconds = timed(answer, fresh, seed + 5)
        results["Then a new S₀"].append((choice, seconds))
        for tolerance in (1e-6, 1e-9):
            results[f"Then `best`, α = 0.25, 0.5, 0.75, tolerance {tolerance:g}"] += [
                timed(contest.select, a, 100, "best", tolerance=tolerance)
                for a in (0.25, 0.5, 0.75)
            ]
    inverse = dense_inverse_seconds(network)
    rows = [["One dense inverse", f"{1000 * inverse:,.0f} ms", "1×", "–"]]
    for name, runs in results.items():
        median, worst = np.median([t for _, t in runs]), max(choice.error for choice, _ in runs)
        rows.append([name, f"{1000 * median:,.1f} ms", f"{inverse / median:,.0f}×", f"{worst:.1e}"])
    table(["Work", "Time", "Faster than the inverse", "Largest error"], rows)


if __name__ == "__main__":
    main()
