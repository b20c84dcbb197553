"""The network on screen: an empty ipycytoscape widget, and a companion that fills and paints it.

ipycytoscape makes a widget of every node and edge, which is too slow to be live. The companion
sends arrays instead, and its script drives the Cytoscape instance and the canvases around it
(see network.js).
"""

from typing import Any

import anywidget
import ipycytoscape
import numpy as np
import traitlets

from solver.networks.network import Network, Node
from solver.picture.drawing import Drawing
from solver.picture.legend import legend, proposed_key
from solver.picture.palette import UNSOLVED, Bytes
from solver.picture.scene import Scene, blank
from solver.picture.ties import ties_of
from widgets.parts.panel import Panel, asset, close_all
from widgets.stage.card import card
from widgets.stage.tools import Tools
from widgets.state.notices import Overlay
from widgets.state.state import SOLVING, State


class _Cytoscape(ipycytoscape.CytoscapeWidget):
    @traitlets.observe("graph")
    def _close_replaced_graph(self, change: Any) -> None:
        if isinstance(change.old, ipycytoscape.Graph):  # Its constructor makes two.
            close_all([change.old])


class Companion(anywidget.AnyWidget):
    """What the script draws. A node is its row in the network, and an array is bytes.

    Only the traits that change are sent, so a slider costs two bytes a node.
    """

    _esm = asset(__file__, "network.js")
    _css = asset(__file__, "stage.css")
    cytoscape = traitlets.Unicode().tag(sync=True)
    structure = traitlets.Dict().tag(sync=True)
    places = traitlets.Bytes().tag(sync=True)
    sizes = traitlets.Bytes().tag(sync=True)
    audience = traitlets.Bytes().tag(sync=True)
    roles = traitlets.Bytes().tag(sync=True)
    codes = traitlets.Bytes().tag(sync=True)
    table = traitlets.Bytes().tag(sync=True)
    legend = traitlets.Dict().tag(sync=True)
    card = traitlets.Dict().tag(sync=True)
    lit = traitlets.Dict().tag(sync=True)
    marks = traitlets.Dict().tag(sync=True)
    status: Any = traitlets.Dict({"busy": True}).tag(sync=True)


class NetworkView(Panel):
    """Draws the state's scene, and passes clicks to the tools."""

    def __init__(self, state: State, tools: Tools) -> None:
        super().__init__(state)
        self._tools = tools
        self._placed: Drawing | None = None
        self._scene: Scene | None = None  # As it is painted, with any overlay.
        self._painted: tuple[object, ...] = ()
        self._pointed: Node | None = None
        self._epoch = self._picture = 0  # They count networks, and layouts that differ altogether.
        self._clickable: dict[int, Network] = {}
        cytoscape = _Cytoscape(
            cytoscape_layout={"name": "preset", "fit": False},
            cytoscape_style=[],
            box_selection_enabled=True,
            max_zoom=6,
        )
        self.companion = Companion(cytoscape=cytoscape.model_id)
        self.companion.on_msg(self._received)
        self.children = [cytoscape, self.companion.add_class("os-companion")]
        self.add_class("os-network")
        traits = "scene", "drawing", "scenario", "overlay", "duels", "progress", "laying_out"
        self.watch(self._paint, *traits, "chosen", "reveals", "on_click")
        tools.observe(lambda _: self._draw(self._paint), ["tool", "first"])

    def _paint(self) -> None:
        state, drawing, scene = self.state, self.state.drawing, self.state.scene
        laid_out = drawing is not None and drawing.network is state.scenario.active
        if drawing is None or scene is None or scene.result.network is not drawing.network:
            # One has outrun the other. The old picture stays, unless the wait is long.
            scene = None
        with self.companion.hold_sync():
            if drawing is not None and (scene is not None or (laid_out and state.stale)):
                self._place(drawing)
                self._colour(scene)
            self._mark()
            waiting = state.laying_out
            self.companion.status = {
                "busy": not (state.settled and laid_out),
                "stale": state.stale,
                "waiting": waiting and f"{waiting.stage}… {waiting.fraction or 0:.0%}",
            }

    def _place(self, drawing: Drawing) -> None:
        old, self._placed, network = self._placed, drawing, drawing.network
        if old is drawing:
            return
        if old is None or not drawing.resembles(old):
            self._picture, self._clickable = self._picture + 1, {}
        if not self._clickable or old is None or old.network is not network:
            # A click may still be on its way from the picture before an edit.
            self._epoch += 1
            self._clickable = dict([*self._clickable.items()][-1:]) | {self._epoch: network}
            self.companion.structure = {
                "epoch": self._epoch,
                "picture": self._picture,
                "directed": network.directed,
                "stretches": network.positions is None,
                "names": "\0".join(n[:60].replace("\0", " ") for n in network.names).encode(
                    errors="replace"
                ),
                "sources": _packed(drawing.ties.sources, "<i4"),
                "targets": _packed(drawing.ties.targets, "<i4"),
                "weights": _packed(drawing.ties.weights, "<f8"),
            }
        self.companion.places = _packed(drawing.points, "<f4")

    def _colour(self, solved: Scene | None) -> None:
        state, companion = self.state, self.companion
        overlay, found = state.overlay or Overlay(), self._found()
        painted = (solved or state.scenario, state.overlay, found)
        if painted == self._painted:
            return
        self._painted = painted
        self._scene = scene = (solved and state.shown) or overlay.over(blank(state.scenario))
        roles = blank(state.scenario).roles(found) if found else overlay.roles(scene)
        table: Bytes = scene.scale.table().copy()
        if np.isnan(scene.values).all():
            table[-1] = list(bytes.fromhex(UNSOLVED[1:]))
        companion.codes, companion.table = (
            scene.scale.codes(scene.values).tobytes(),
            table.tobytes(),
        )
        companion.roles, companion.sizes = roles.tobytes(), scene.sizes.codes.tobytes()
        companion.audience = b"" if (audience := scene.audience) is None else audience.tobytes()
        colours, keys = legend(scene, roles)
        for role in sorted({*state.proposal.newcomers.values()} if state.proposal else ()):
            keys.insert(2, proposed_key(role, state.scenario.sides))
        companion.legend = {
            "colours": "".join(piece.svg() for piece in colours),
            "keys": "".join(piece.svg() for piece in keys),
        }

    def _found(self) -> tuple[Node, ...]:
        """The leaders that a long search has found so far."""
        state, drawing = self.state, self._placed
        if state.progress is None or drawing is None or state.settled or state.concealed:
            return ()
        if state.progress.label != SOLVING or drawing.network is not state.scenario.active:
            return ()
        return tuple(drawing.network.nodes[u] for u in state.progress.leaders)

    def _mark(self) -> None:
        state, companion, scene = self.state, self.companion, self._scene
        if scene is None:
            return
        network, overlay = scene.result.network, state.overlay or Overlay()
        row_of = network.by_id.get
        ringed = (*overlay.highlighted, *state.scenario.focus, self._tools.first)
        proposal = state.proposal
        ties, newcomers = (proposal.ties, proposal.newcomers) if proposal else ((), {})
        companion.marks = {
            "chosen": row_of(state.chosen),
            "reveals": state.reveals,
            "ringed": [row for row in map(row_of, ringed) if row is not None],
            "ties": [rows for tie in ties if None not in (rows := [*map(row_of, tie)])],
            "cut": proposal is not None and proposal.ties_cut,
            "newcomers": [[row_of(v), role] for v, role in newcomers.items() if v in network.by_id],
            "tokens": list(map(row_of, overlay.tokens)),
            "tool": "borrowed" if state.on_click else self._tools.tool,
        }
        if (row := row_of(self._pointed, row_of(state.chosen))) is None:
            companion.card = companion.lit = {}
            return
        duels = None if state.concealed else state.duels
        companion.card = card(scene, row, companion.roles[row], duels, overlay)
        if (companion.lit.get("row"), companion.lit.get("epoch")) != (row, self._epoch):
            followed, followers = (_packed(ends, "<i4") for ends in ties_of(network, row))
            companion.lit = {"row": row, "epoch": self._epoch, "to": followed, "from": followers}

    def _received(self, _: object, message: dict[str, Any], buffers: list[memoryview]) -> None:
        state, tools = self.state, self._tools
        with state.guard():
            event = message["event"]
            network, scene = self._clickable.get(message["epoch"]), self._scene
            if not network or not scene or scene.result.scenario.title != state.scenario.title:
                return  # The click was on a network that is on its way out.
            nodes = [network.nodes[row] for row in message["rows"]]
            if event == "point":
                self._pointed = nodes[0] if nodes else None
                self._paint()
            elif event == "node":
                tools.node(*nodes)
            elif event == "edge":
                tools.edge(*nodes)
            elif event == "box":
                tools.box(nodes)
            elif event == "blank":
                tools.blank(*map(float, message["at"]))
            elif event == "moved":
                x, y = (round(float(value), 1) for value in message["at"])
                state.change(positions={**state.scenario.positions, nodes[0]: (x, y)})


def _packed(values: Any, dtype: str) -> bytes:
    return np.asarray(values, dtype=dtype).tobytes()
