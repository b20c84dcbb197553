"""FILE is read and laid out once, by the launcher, and handed to every visitor's kernel.

So a bad file is refused in the terminal, no kernel spends time on either, and a whole class gets
the same network even if the file changes meanwhile.
"""

import os
import pickle
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

from solver.picture import layout
from solver.reading.archives import fetch
from solver.reading.job import Options
from solver.scenarios.scenario import Scenario
from widgets.tabs.files.origin import ORIGINS, File, Origin

_VARIABLE = "OPINION_SHIFT_HANDOVER"


@contextmanager
def handing_over(file: Path, nodes: str | None, options: Options) -> Iterator[None]:
    """Kernels started during the block find the scenario of `file` through `handed_over`."""
    origin = Origin(File(*fetch(file)), None if nodes is None else File(*fetch(nodes)), options)
    scenario = origin.read()
    points = layout.layout(scenario.active)
    # Only this account can write in the folder, so its pickle is safe to load.
    with tempfile.TemporaryDirectory(prefix="opinion-shift-") as folder:
        parcel = Path(folder) / "scenario"
        parcel.write_bytes(pickle.dumps((scenario, ORIGINS.get(scenario.network), points)))
        os.environ[_VARIABLE] = str(parcel)
        try:
            yield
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
