"""Opinion Shift's solver: networks, steady-state opinions and leader selection."""

from solver.errors import AccuracyError, InputError, OpinionShiftError
from solver.network import Network
from solver.selection import Selection

__all__ = ["AccuracyError", "InputError", "Network", "OpinionShiftError", "Selection"]
