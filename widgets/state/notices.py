"""What is shown for a while: a message above the network, or an overlay on it."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from solver.errors import OpinionShiftError
from solver.networks.network import Node
from solver.picture.palette import Scale
from solver.picture.scene import Scene
from solver.picture.shading import scale_for
from solver.picture.sizing import by_followers, sized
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
        colours: a scale and a value for each node, where colour stands for something else.
        ties, ties_cut: pairs of nodes to draw a bold line between, which is dashed for cuts.
        rule: how these opinions move, if not by averaging.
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
    colours: tuple[Scale, Floats] | None = None
    ties: Sequence[tuple[Node, Node]] = ()
    ties_cut: bool = False
    rule: str = ""

    def over(self, scene: Scene) -> Scene:
        """`scene` with these opinions, colours and sizes, and with nothing that is concealed."""
        network, opinions = scene.result.network, self.opinions
        if self.conceal:
            scene = replace(scene, sizes=by_followers(network))
            opinions = np.full(len(network), np.nan) if opinions is None else opinions
        if self.sizes is not None:
            scene = replace(scene, sizes=sized(self.size_title, self.sizes))
        if opinions is not None:
            scale = scene.opinion_scale  # A film keeps one scale, so that its frames compare.
            if self.leaders is not None or self.rivals or self.conceal:
                scale, scene = (
                    scale_for(scene.result.scenario, opinions),
                    replace(scene, basis=None),
                )
            scene = replace(scene, opinions=opinions, opinion_scale=scale)
            scene = replace(scene, scale=scale, values=opinions, note="")
        if self.colours is not None:
            scene = replace(scene, scale=self.colours[0], values=self.colours[1], note="")
        return scene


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
