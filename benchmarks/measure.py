"""What the benchmarks share: the real networks, a stopwatch and Markdown tables."""

import io
import subprocess
import tarfile
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from solver import Network, read_network
from solver.networks.network import Node
from tests.real_data import DATA, ROOT

T = TypeVar("T")
RELEASE = "494c7d9"


def real_network(name: str, **options: Any) -> Network | None:
    """The largest strong component of a real network; None, saying why, where it is absent."""
    if not (DATA / name).exists():
        print(f"Skipped: {name} is absent. Set OPINION_SHIFT_DATA to its folder.\n")
        return None
    return read_network(DATA / name, whole=True, **options).largest_component()


@contextmanager
def released() -> Iterator[Path]:
    """A folder with the code of the last release, taken from git."""
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive)) as release:
            release.extractall(folder, filter="data")
        yield Path(folder)


def cold(network: Network) -> Network:
    """The same network with nothing cached."""
    return replace(network)


def random_party(network: Network, size: int = 100, seed: int = 0) -> list[Node]:
    chosen = np.random.default_rng(seed).choice(len(network), size, replace=False)
    return [network.nodes[i] for i in chosen]


def timed(work: Callable[..., T], *arguments: Any, **options: Any) -> tuple[T, float]:
    """The result, and the seconds it took on the wall clock."""
    start = time.perf_counter()
    result = work(*arguments, **options)
    return result, time.perf_counter() - start


def quickest(runs: Iterable[tuple[T, float]]) -> tuple[T, float]:
    """Of several results of `timed`, the one that took least."""
    return min(runs, key=lambda run: run[1])


def table(header: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    """Print a Markdown table, each row as soon as it is ready."""
    names = list(header)
    print(f"| {' | '.join(names)} |\n|{'---|' * len(names)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
    print()
