"""What a click on the network does."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import traitlets

from solver.networks import edits
from solver.networks.network import Network, Node
from solver.picture.drawing import held_still
from solver.picture.proposals import edited
from widgets.parts.wording import name
from widgets.state.state import State


@dataclass(frozen=True)
class Tool:
    """An entry of the tool picker. `do` and `undo` label the button that stands for a click."""

    title: str
    help: str
    do: str
    undo: str = ""
    amount: str = ""


TOOLS = {
    "s0": Tool(
        "choose Blue's leaders",
        "Click someone to lead Blue, or to stop leading it. Shift-drag a box to add many.",
        "Lead Blue",
        "Stop leading Blue",
    ),
    "look": Tool("look at a node", "Click a node to keep its details on screen.", "Look at"),
    "pinned": Tool(
        "pin a leader for Orange",
        "Click a node to pin or unpin it. The solver fills the rest of the budget.",
        "Pin for Orange",
        "Unpin",
    ),
    "barred": Tool(
        "bar a node from Orange",
        "Click a node to bar it from being recruited, or to allow it again.",
        "Bar from Orange",
        "Allow again",
    ),
    "edge": Tool(
        "add or reweight an edge",
        "Click a node and then the one it follows, or click an edge, to give it this weight.",
        "Use as an end",
        amount="Weight",
    ),
    "cut": Tool("cut an edge", "Click an edge, or its two ends in turn.", "Use as an end"),
    "add": Tool(
        "add a node",
        "Click an empty spot, or a node. The new node is tied both ways to the nearest one.",
        "Add a neighbour",
    ),
    "remove": Tool("remove a node", "Click a node to remove it with its edges.", "Remove"),
    "kappa": Tool(
        "set a node's stubbornness",
        "Click a node to give it this stubbornness as a leader, and again to take that back.",
        "Set stubbornness",
        amount="Own κ",
    ),
}
USUAL = "s0"
_ROLE_TOOLS = ("s0", "pinned", "barred")


class Tools(traitlets.HasTraits):
    """The picked tool, and the first end of an edge that is half chosen."""

    tool = traitlets.Enum(list(TOOLS), USUAL)
    first = traitlets.Any()

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._amounts = dict.fromkeys(TOOLS, 1.0)
        self.observe(self._forget, "tool")
        state.observe(self._follow, "history")

    @property
    def amount(self) -> float:
        """The number that the picked tool sets. Each tool keeps its own."""
        return self._amounts[self.tool]

    @amount.setter
    def amount(self, value: float) -> None:
        self._amounts[self.tool] = value

    @property
    def unusual(self) -> bool:
        """Whether the next click goes to a tool other than the usual one."""
        return self._state.on_click is None and self.tool != USUAL

    def put_away(self) -> None:
        """Go back to the usual tool."""
        self.tool = USUAL

    def hint(self) -> str:
        """What the next click does."""
        scenario = self._state.scenario
        if self.first is not None:
            return f"From {name(scenario.network, self.first)}: click the other end."
        return scenario.sided(f"Click to {TOOLS[self.tool].title}.")

    def label(self, node: Node) -> str:
        """What clicking `node` would do."""
        tool = TOOLS[self.tool]
        if self._state.on_click is not None:
            return "Pick"
        held = self.tool in _ROLE_TOOLS and node in getattr(self._state.scenario, self.tool)
        return tool.undo if held else tool.do

    def node(self, node: Node) -> None:
        """`node` was clicked."""
        state, scenario = self._state, self._state.scenario
        if state.on_click is not None:
            state.on_click(node)
            return
        state.chosen = node
        if self.tool in _ROLE_TOOLS:
            held = node in getattr(scenario, self.tool)
            state.apply(scenario.with_role(None if held else self.tool, [node]))
        elif self.tool in ("edge", "cut"):
            first, self.first = self.first, node if self.first is None else None
            if first not in (None, node):
                self.edge(first, node)
        elif self.tool == "add":
            self._add(node, None)
        elif self.tool == "remove":
            self._edit(lambda network: edits.remove_node(network, node))
        elif self.tool == "kappa":
            self._set_kappa(node)

    def box(self, nodes: Sequence[Node]) -> None:
        """A box was dragged around `nodes`."""
        if self._state.on_click is None and self.tool in _ROLE_TOOLS:
            self._state.apply(self._state.scenario.with_role(self.tool, nodes))

    def edge(self, u: Node, v: Node) -> None:
        """The edge by which `u` follows `v` was clicked."""
        if self._state.on_click is None and self.tool == "edge":
            self._edit(lambda network: edits.set_edge(network, u, v, self.amount))
        elif self._state.on_click is None and self.tool == "cut":
            self._edit(lambda network: edits.cut_edge(network, u, v))

    def blank(self, x: float, y: float) -> None:
        """An empty spot was clicked."""
        state = self._state
        if state.on_click is not None:
            return
        if self.tool == "add" and state.drawing is not None:
            self._add(state.drawing.nearest(x, y), (x, y))
        else:
            self.first = state.chosen = None

    def _edit(self, edit: Callable[[Network], Network]) -> None:
        self._state.change(**edited(self._state.scenario, edit, self._state.drawing))

    def _add(self, neighbour: Node, place: tuple[float, float] | None) -> None:
        scenario = self._state.scenario
        network = held_still(
            edits.add_node(scenario.network, ties=[neighbour]), self._state.drawing
        )
        new = network.nodes[-1]
        positions = {**scenario.positions, **({} if place is None else {new: place})}
        self._state.change(network=network, positions=positions)

    def _set_kappa(self, node: Node) -> None:
        scenario = self._state.scenario
        own = dict(scenario.node_kappa)
        if own.pop(node, None) != self.amount:
            own[node] = self.amount
        had_none = scenario.kappa is None
        self._state.apply(scenario.changed(node_kappa=own, kappa=scenario.kappa or 1.0))
        if had_none:
            self._state.say("Leaders now have a stubbornness (κ), so that one can have their own.")

    def _follow(self, change: Any) -> None:
        old, new = change.old.now, change.new.now
        if old.origin is not new.origin:  # Another network was opened, and not this one edited.
            self.put_away()
        if old.scenario.network is not new.scenario.network:
            self.first = None

    def _forget(self, _: object) -> None:
        self.first = None
