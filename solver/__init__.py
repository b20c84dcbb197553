"""Opinion Shift's solver: networks, steady-state opinions and leader selection.

Names are imported on first use, so that the commands start at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from solver.errors import AccuracyError, InputError, OpinionShiftError

if TYPE_CHECKING:
    from solver.contest import Contest
    from solver.evidence import fit
    from solver.networks.network import Network
    from solver.reading import read_network
    from solver.search.selection import Selection
    from solver.sweeps import sweep

__version__ = "0.2.0"

__all__ = [
    "AccuracyError",
    "Contest",
    "InputError",
    "Network",
    "OpinionShiftError",
    "Selection",
    "fit",
    "read_network",
    "sweep",
]

_MODULES = {
    "Contest": "contest",
    "Network": "networks.network",
    "Selection": "search.selection",
    "fit": "evidence",
    "read_network": "reading",
    "sweep": "sweeps",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _MODULES:
            raise AttributeError(f"module 'solver' has no attribute {name!r}")
        return getattr(import_module(f"solver.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
