"""FILE is read and laid out once, by the launcher, and handed to every visitor's kernel.

So a bad file is refused in the terminal, no kernel spends time on either, and a whole class gets
the same network even if the file changes meanwhile.
"""

import os
import pickle
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

from solver.picture import layout
from solver.reading.job import Options
from solver.scenarios.scenario import Scenario
from widgets.launcher.scratch import Scratch
from widgets.state.origin import ORIGINS, Origin

_VARIABLE = "OPINION_SHIFT_HANDOVER"


class Parcel:
    """A scenario's file, for kernels to read. `size` counts its network's nodes and edges."""

    def __init__(self, scratch: Scratch, content: bytes, size: int) -> None:
        self._scratch, self._content, self.size = scratch, content, size

    def put_out(self) -> None:
        """Write the file, unless it is still there."""
        # Only this account can write in the folder, so its pickle is safe to load.
        file = self._scratch.folder() / "scenario"
        if not file.exists():
            file.write_bytes(self._content)
        os.environ[_VARIABLE] = str(file)


@contextmanager
def handing_over(file: Path, nodes: list[str] | None, options: Options) -> Iterator[Parcel]:
    """Kernels started during the block find the scenario of `file` through `handed_over`."""
    origin = Origin.from_paths(file, nodes, options)
    scenario = origin.read()
    points = layout.layout(scenario.active)
    network = scenario.network
    content = pickle.dumps((scenario, ORIGINS.get(network), points))
    with Scratch() as scratch:
        parcel = Parcel(scratch, content, len(network) + network.edge_count)
        parcel.put_out()
        try:
            yield parcel
        finally:
            del os.environ[_VARIABLE]


def handed_over() -> Scenario | None:
    """The scenario of the launcher's FILE, if it had one."""
    return _unpacked(os.environ[_VARIABLE]) if _VARIABLE in os.environ else None


@lru_cache(maxsize=1)  # A forked kernel finds here what its parent has read.
def _unpacked(parcel: str) -> Scenario:
    scenario, origin, points = pickle.loads(Path(parcel).read_bytes())
    if origin is not None:
        ORIGINS[scenario.network] = origin
    layout.known[scenario.active] = points
    return scenario
