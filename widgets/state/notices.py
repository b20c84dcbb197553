"""What is shown for a while: a message above the network, or an overlay on it."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from solver.errors import OpinionShiftError
from solver.networks.network import Node
from solver.picture.palette import Scale
from solver.support.arrays import Floats
from widgets.state.jobs import Cancelled


@dataclass(frozen=True)
class Message:
    """A line for the user above the network, with a button for each (label, action)."""

    text: str
    error: bool = False
    actions: Sequence[tuple[str, Callable[[], object]]] = ()


@dataclass(frozen=True, eq=False)
class Overlay:
    """What a panel shows on the network for a while, in place of the result.

    Attributes:
        caption: replaces the sentence above the network.
        opinions: in the order of `result.network.nodes`; None keeps the colours.
        leaders: party 1's leaders to mark; None keeps the result's.
        highlighted: nodes to ring.
        tokens: the node that each walker stands on, or None once it is gone.
        rivals: more leaders of party 0 to mark, beside its own.
        sizes: one number a node, which its size stands for; None keeps the sizes.
        size_title: what `sizes` are, for the legend.
        scale: the colours and legend of `opinions`, where they stand for something else.
        conceal: hide the charts and whatever else would give the solver's answer away.
    """

    caption: str = ""
    opinions: Floats | None = None
    leaders: Sequence[Node] | None = None
    highlighted: Sequence[Node] = ()
    tokens: Sequence[Node | None] = ()
    conceal: bool = False
    rivals: Sequence[Node] = ()
    sizes: Floats | None = None
    size_title: str = "Power"
    scale: Scale | None = None


def message_for(error: BaseException) -> Message:
    """What to tell the user in place of a traceback."""
    if isinstance(error, Cancelled):
        return Message("Cancelled.")
    if isinstance(error, OpinionShiftError):
        return Message(str(error), error=True)
    if isinstance(error, MemoryError):
        return Message("There is not enough memory for that. Try a smaller network.", error=True)
    logging.getLogger(__name__).error("Unexpected failure", exc_info=error)
    return Message(f"That did not work ({type(error).__name__}: {error}).", error=True)
