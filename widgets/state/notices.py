"""What is shown for a while: a message above the network, or an overlay or a proposal on it."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from solver.errors import OpinionShiftError
from solver.networks.network import Node
from solver.picture.palette import LEADS_0, LEADS_1, UNREACHED, Bytes, Scale
from solver.picture.scene import Scene
from solver.picture.shading import scale_for
from solver.picture.sizing import Sizes, by_followers
from solver.scenarios.parts import Changes
from solver.support.arrays import Floats, Mask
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
        spotlight: what some people are, for the legend, and who they are. The others fade.
        sizes: None keeps the sizes.
        colours: a scale and a value for each node, where colour stands for something else.
        figure: what the card calls a node's value of the `colours`, if it is to give that.
        rule: how these opinions move, if not by averaging.
        conceal: hide the charts and whatever else would give the solver's answer away.
    """

    caption: str = ""
    opinions: Floats | None = None
    leaders: Sequence[Node] | None = None
    highlighted: Sequence[Node] = ()
    tokens: Sequence[Node | None] = ()
    conceal: bool = False
    spotlight: tuple[str, Mask] | None = None
    sizes: Sizes | None = None
    colours: tuple[Scale, Floats] | None = None
    figure: str = ""
    rule: str = ""

    @property
    def paints(self) -> bool:
        """Whether it has colours of its own, so that the scenario's colouring has no effect."""
        return self.conceal or self.opinions is not None or self.colours is not None

    def roles(self, scene: Scene) -> Bytes:
        """Each node's role in `scene`, which `over` has made."""
        return scene.roles(self.leaders)

    def over(self, scene: Scene) -> Scene:
        """`scene` with these opinions, colours and sizes, and with nothing that is concealed."""
        network, opinions = scene.result.network, self.opinions
        if self.conceal:
            scene = replace(scene, sizes=by_followers(network))
            opinions = np.full(len(network), np.nan) if opinions is None else opinions
        if self.spotlight is not None:
            scene = replace(scene, spotlight=self.spotlight)
        if self.sizes is not None:
            scene = replace(scene, sizes=self.sizes)
        if opinions is not None:
            scale = scene.opinion_scale  # A film keeps one scale, so that its frames compare.
            if self.leaders is not None or self.conceal:
                scale, scene = (
                    scale_for(scene.result.scenario, opinions),
                    replace(scene, basis=None),
                )
            scene = replace(scene, opinions=opinions, opinion_scale=scale)
            scene = replace(scene, scale=scale, values=opinions, note="")
        if self.colours is not None:
            scene = replace(scene, scale=self.colours[0], values=self.colours[1], note="")
        return scene


@dataclass(frozen=True, eq=False, kw_only=True)
class Proposal(Overlay):
    """What would be. It is drawn in place of the `present`, whose figures stay beside its own.

    Attributes:
        present: the scene that it is an alternative to.
        scene: how it looks. It has the same nodes, in the same order.
        title: what its figures are called, beside "Now".
        changes: those to the scenario that give `scene`; None if it cannot be applied.
        ties, ties_cut: pairs of nodes to draw a bold line between, which is dashed for cuts.
    """

    present: Scene
    scene: Scene
    title: str = "Proposal"
    changes: Changes | None = None
    ties: Sequence[tuple[Node, Node]] = ()
    ties_cut: bool = False

    @classmethod
    def imagining(cls, present: Scene, title: str, overlay: Overlay) -> "Proposal":
        """The opinions of `overlay`, which no change to the scenario would give."""
        return cls(**vars(overlay), present=present, scene=overlay.over(present), title=title)

    @property
    def newcomers(self) -> dict[Node, int]:
        """Those who would lead and do not now, each with that role."""
        now, then = self.present.result, self.scene.result
        parties = (LEADS_1, set(now.s1), then.s1), (LEADS_0, set(now.s0), then.s0)
        return {v: role for role, old, new in parties for v in new if v not in old}

    def roles(self, scene: Scene) -> Bytes:
        """Only those who lead now, and would go on leading, have a leader's shape."""
        if self.changes is None or scene is not self.scene:
            return super().roles(scene)
        roles = self.present.roles(set(self.present.result.s1).intersection(scene.result.s1))
        roles[scene.roles() == UNREACHED] = UNREACHED
        return roles

    def over(self, scene: Scene) -> Scene:
        return self.scene if scene.result.network is self.present.result.network else scene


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
