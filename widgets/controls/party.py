"""Party 0's controls: who leads it, the search box, and ways to choose many leaders at once."""

from functools import partial
from typing import Any

import ipywidgets as w

from solver.errors import InputError
from solver.networks import lookup, parties
from solver.networks.network import Node
from widgets.parts import wording
from widgets.parts.panel import Panel, folded, group, labelled, note, row, show
from widgets.stage.tools import Tools
from widgets.state.state import State

MATCHES = 5
MOST_VALUES = 200


class Finder(Panel):
    """Finds any node by name. Its button is the keyboard's way to click the chosen node."""

    def __init__(self, state: State, tools: Tools) -> None:
        super().__init__(state)
        self._tools = tools
        self._found: list[Node] = []
        self._settled = ""  # The text whose matches need no listing, as one of them was taken.
        self.box = w.Text(placeholder="Type a name, then Enter").add_class("os-finder")
        self._matches = [
            self.button("", "Show this node and its neighbours.", partial(self._take, i))
            for i in range(MATCHES)
        ]
        self._list = group(*self._matches).add_class("os-matches")
        self._name = note()
        help = "Do to this node what a click on it would do."
        self.act = self.button("Pick", help, lambda: tools.node(state.chosen))
        self._chosen = row(self._name, self.act)
        help = "Press Enter to move to the node and light its ties, then Tab to reach its button."
        self.children = [labelled("Find someone", help, self.box), self._list, self._chosen]
        self.on(self.box, self._search)
        self.box.on_msg(self._entered)
        self._search("")
        self.watch(self._follow, "chosen", "scenario", "on_click")
        tools.observe(lambda _: self._draw(self._follow), "tool")

    def _search(self, text: str) -> None:
        network = self.state.scenario.active
        self._found = [] if text == self._settled else lookup.search(network, text, MATCHES)
        for button, node in zip(self._matches, self._found, strict=False):
            label, key = wording.name(network, node), wording.short(str(node))
            button.description = label if label == key else f"{label} ({key})"
        for i, button in enumerate(self._matches):
            show(button, i < len(self._found))
        show(self._list, self._found)

    def _entered(self, _: object, message: Any, buffers: object) -> None:
        """Enter comes with its own copy of the text, as the box's value can lag behind typing."""
        with self.state.guard():
            if (text := message.get("entered", "")).strip():
                network = self.state.scenario.active
                found = lookup.search(network, text, 1)
                self._reveal(found[0] if found else text.strip(), text)

    def _take(self, i: int) -> None:
        if i < len(self._found):
            self._reveal(self._found[i], self.box.value)

    def _reveal(self, node: Node, text: str) -> None:
        network = self.state.scenario.active
        self.state.reveal(network.nodes[network.index(node)])
        self._settled = text
        self._search(text)

    def _follow(self) -> None:
        scenario, node = self.state.scenario, self.state.chosen
        there = scenario.present([node])
        show(self._chosen, there)
        if there:
            self._name.value = wording.name(scenario.active, node)
            self.act.description = scenario.sided(self._tools.label(node))


class Filler(Panel):
    """Replaces party 0's leaders by many nodes at once."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._draws = 0
        ways = ["At random", "Most followed", "By attribute", "From a list"]
        self.way = labelled("Choose", "How to pick the leaders.", w.Dropdown(options=ways))
        self.count = labelled("How many", "The number of leaders to pick.", w.IntText(5))
        self.attribute = labelled("Attribute", "A column of the node table.", w.Dropdown())
        self.wanted = labelled("Equal to", "Every node with this value leads.", w.Dropdown())
        help = "Names or ids, one a line or with commas between."
        self.listed = labelled("Names", help, w.Textarea(rows=3))
        self._by_attribute = row(self.attribute, self.wanted)
        fill = self.button("Make them lead Blue", "Replace Blue's leaders by these.", self._fill)
        self.children = [row(self.way, self.count), self._by_attribute, self.listed, fill]
        self.on(self.way, lambda _: self._draw(self._follow))
        self.on(self.attribute, lambda _: self._draw(self._follow))
        self._offered: object = None
        self.watch(self._follow, "scenario")

    def _follow(self) -> None:
        network, way = self.state.scenario.active, self.way.index
        show(self.count, way < 2)
        show(self._by_attribute, way == 2)
        show(self.listed, way == 3)
        if way != 2 or self._offered == (network, self.attribute.value):
            return
        if self.attribute.options != (names := tuple(network.attributes)):
            self.attribute.options, self.attribute.index = names, 0 if names else None
        counts = parties.attribute_values(network, self.attribute.value) if names else {}
        common = list(counts)[:MOST_VALUES]
        self.wanted.options = [(f"{wording.short(v)} ({counts[v]:,})", v) for v in common]
        self.wanted.index = 0 if common else None
        self._offered = network, self.attribute.value

    def _fill(self) -> None:
        scenario, way = self.state.scenario, self.way.index
        network, pinned = scenario.active, scenario.present(scenario.pinned)
        if way == 0:
            nodes = parties.random_nodes(network, self.count.value, rng=self._draws, exclude=pinned)
            self._draws += 1
        elif way == 1:
            nodes = parties.top_nodes(network, self.count.value, exclude=pinned)
        elif way == 3:
            nodes = lookup.pasted_nodes(network, self.listed.value)
        elif self.wanted.value is None:
            raise InputError("The nodes have no attributes. Add a node table in the Files tab.")
        else:
            nodes = parties.nodes_with(
                network, self.attribute.value, self.wanted.value, exclude=pinned
            )
        self.state.apply(scenario.changed(s0=(), against=None).with_role("s0", nodes))


class Party0(Panel):
    """Every way to change Blue's leaders but a click."""

    def __init__(self, state: State, tools: Tools) -> None:
        super().__init__(state)
        clear = self.button("Clear", "Take away all of Blue's leaders.", self._empty)
        many = folded("Choose many", "Pick leaders by rule or list.", lambda: Filler(state))
        self.children = [Finder(state, tools), row(many, clear).add_class("os-many")]
        self.watch(lambda: setattr(clear, "disabled", not state.scenario.s0), "scenario")

    def _empty(self) -> None:
        self.state.change(s0=())
