"""All of Higgs activity, 304,691 people, beside the last release and beside its strong component.

Party 0 is 100 nodes of the strong component at random, and k = 100. The first answer, for α = 0.6,
starts from a `Network` with nothing cached; a new α is the median of 0.5, 0.55, 0.65 and 0.7. Both
include everyone's opinion. Each is in a process of its own, and has the median of three draws.
They take turns for four rounds, and each figure is the best of its rounds.
"""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np

from benchmarks.measure import RELEASE, random_party, real_network, released, table
from tests.real_data import DATA, ROOT

FILE = "higgs-activity_time.txt.gz"
ROUNDS = 4  # One process alone is often out by a third.

_RUN = """
import dataclasses, json, sys, time
from solver import Contest, read_network

path, whole, parties = json.load(sys.stdin)
network = read_network(path, whole=True)
network = network if whole else network.largest_component()

def answer(contest, alpha):
    choice = contest.select(alpha, 100)
    contest.opinions(choice.leaders)
    return choice.error

for s0 in parties:
    fresh, times = dataclasses.replace(network), [time.perf_counter()]
    contest, errors = Contest(fresh, s0), []
    for alpha in 0.6, 0.5, 0.55, 0.65, 0.7:
        errors.append(answer(contest, alpha))
        times.append(time.perf_counter())
    print(json.dumps([times, max(errors)]))
"""


def _measure(folder: Path, *task: object) -> tuple[float, float, float]:
    """Seconds for the first answer and for a new α, and the largest error, with this code."""
    given = json.dumps([str(DATA / FILE), *task])
    said = subprocess.check_output([sys.executable, "-c", _RUN], input=given, cwd=folder, text=True)
    runs = [json.loads(line) for line in said.splitlines()]
    seconds = np.diff([times for times, _ in runs])
    return (
        float(np.median(seconds[:, 0])),
        float(np.median(seconds[:, 1:])),
        max(e for _, e in runs),
    )


def main() -> None:
    if (core := real_network(FILE)) is None:
        return
    parties = [random_party(core, seed=seed) for seed in range(3)]
    with released() as folder:
        tasks = {
            f"Everyone, release {RELEASE}": (folder, True, parties),
            "Everyone": (ROOT, True, parties),
            f"The strong component, release {RELEASE}": (folder, False, parties),
            "The strong component": (ROOT, False, parties),
        }
        rounds = [[_measure(*task) for task in tasks.values()] for _ in range(ROUNDS)]
    runs = dict(zip(tasks, np.min(rounds, axis=0), strict=True))
    rows = (
        [name, f"{1000 * first:,.0f} ms", f"{1000 * again:,.1f} ms", f"{error:.1e}"]
        for name, (first, again, error) in runs.items()
    )
    table(["Who", "First answer", "A new α", "Largest error"], rows)


if __name__ == "__main__":
    main()
