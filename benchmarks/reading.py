"""How long `read_network` takes beside `pandas.read_csv`, and how it grows with the file.

Each file lists random edges among a tenth as many nodes. Time is CPU time, the best of nine runs
that alternate between the two readers, both with their default options; `read_network` also builds
the sparse matrix and finds the strong components. Memory is the peak that `tracemalloc` sees in a
separate run. Growth compares a million edges with a hundred thousand of the same kind.
"""

import tempfile
import time
import tracemalloc
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import table
from solver import read_network
from solver.errors import NetworkCutWarning

EDGES = 1_000_000
# For each kind of file: its separator, the form of an id, a weight's decimals, and if directed.
KINDS: dict[str, tuple[str, str, int | None, bool]] = {
    "numbers, spaces": (" ", "{}", None, True),
    "numbers, spaces, undirected": (" ", "{}", None, False),
    "numbers, CSV, whole weights": (",", "{}", 0, True),
    "numbers, CSV, weights to 6 places": (",", "{}", 6, True),
    "numbers, CSV, weights to 16 places": (",", "{}", 16, True),
    "names, CSV, whole weights": (",", "Member no. {}", 0, True),
}


def write(
    path: Path, edges: int, separator: str, form: str, decimals: int | None, directed: bool
) -> Path:
    rng = np.random.default_rng(0)
    ids = np.array([form.format(i) for i in range(edges // 10)], dtype=object)
    ends = rng.integers(len(ids), size=(edges, 2))
    frame = pd.DataFrame(ids[ends if directed else np.sort(ends)], columns=["source", "target"])
    if decimals is not None:
        frame["weight"] = rng.uniform(1, 10, edges)
    frame.to_csv(
        path, sep=separator, index=False, header=separator == ",", float_format=f"%.{decimals}f"
    )
    return path


def best_times(*tasks: Callable[[], object]) -> list[float]:
    def seconds(task: Callable[[], object]) -> float:
        start = time.process_time()
        task()
        return time.process_time() - start

    return list(np.min([[seconds(task) for task in tasks] for _ in range(9)], axis=0))


def peak(task: Callable[[], object]) -> int:
    tracemalloc.start()
    try:
        task()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def rows() -> Iterator[list[str]]:
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", NetworkCutWarning)
        for name, kind in KINDS.items():
            path = write(Path(folder, "large.txt"), EDGES, *kind)
            large = partial(read_network, path)
            small = partial(read_network, write(Path(folder, "small.txt"), EDGES // 10, *kind))
            theirs, ours, tenth = best_times(partial(pd.read_csv, path, sep=kind[0]), large, small)
            memory = peak(large)
            times = f"{theirs:.2f} s", f"{ours:.2f} s", f"{ours / theirs:.1f}×"
            growth = f"{ours / tenth:.1f}×", f"{memory / peak(small):.1f}×"
            yield [name, *times, f"{memory / 1e6:.0f} MB", *growth]


def main() -> None:
    header = "A million edges;`read_csv`;`read_network`;Ratio;Peak;Time, ×10;Memory, ×10"
    table(header.split(";"), rows())


if __name__ == "__main__":
    main()
