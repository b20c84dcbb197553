"""The controls of what the nodes' colours and sizes stand for."""

from collections.abc import Callable
from functools import partial

import ipywidgets as w

from solver.networks.parties import is_numeric
from solver.scenarios.scenario import Scenario
from widgets.parts import wording
from widgets.parts.panel import Panel, labelled, row, show
from widgets.parts.player import Board
from widgets.state.state import State

MOST_RIVALS = 100
_QUICK = {
    "opinion": "Colour people by the opinion that they end with.",
    "domination": "Colour people by whether they would beat Blue's leader, one against one.",
    "gain": "Colour people by how much they would add to the average if Orange recruited them.",
}

# What is chosen in either list: a kind, and the attribute of the kind "attribute".
Choice = tuple[str, str | None]
Options = Callable[[Scenario], list[tuple[str, Choice]]]


class QuickColours(Panel):
    """One click between the three usual colourings, and the leader that domination is against."""

    def __init__(self, state: State, beside: w.Widget) -> None:
        super().__init__(state)
        self.board, against = Board(state).add_class("os-quick"), w.Dropdown()
        self._against = labelled("Against", "The leader whom everyone is scored against.", against)
        self.children = [row(self.board, beside), self._against]
        self.add_class("os-colour-row")
        self.bind(against, lambda s: s.rival, lambda node: state.change(against=node), _rivals)
        self.watch(self._follow, "scenario", "overlay")

    def _follow(self) -> None:
        scenario, overlay = self.state.scenario, self.state.overlay
        colouring: str | None = scenario.colouring
        held: dict[str, object] = {}
        if overlay is not None and overlay.paints:
            colouring = "opinion" if overlay.colours is None else None
            if self.state.proposal is None:
                held = {
                    "disabled": "",
                    "title": f"The {self.state.tab} tab is choosing the colours.",
                }
        show(self._against, colouring == "domination" and len(scenario.s0) > 1)
        self.board.html = "".join(
            self.board.choice(
                kind,
                kind.capitalize(),
                scenario.sided(help),
                partial(self._colour, kind),
                aria_pressed=str(kind == colouring).lower(),
                **held,
            )
            for kind, help in _QUICK.items()
        )

    def _colour(self, kind: str) -> None:
        """A run of another rule has only opinions, so it gives way to any other colouring."""
        proposal = self.state.proposal
        if proposal is not None and proposal.paints and kind != "opinion":
            self.state.overlay = None
        self.state.change(colouring=kind)


class Colouring(Panel):
    """Every colouring and sizing, and whether colours are stretched."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        colour, size, stretch = w.Dropdown(), w.Dropdown(), w.Checkbox(indent=False)
        help = "Opinion; who would win alone; a recruit's gain; whose opinion rules; an attribute."
        self.children = [
            row(
                labelled("Colour by", help, colour),
                labelled("Size by", "What a larger node has more of.", size),
            ).add_class("os-colouring"),
            labelled("Magnify small differences", "Spread colours over where most lie.", stretch),
        ]
        self._offer(colour, "colouring", "colour_attribute", _colourings)
        self._offer(size, "sizing", "size_attribute", _sizings)
        self.bind(stretch, lambda s: not s.full_scale, lambda on: state.change(full_scale=not on))

    def _offer(self, menu: w.Dropdown, kind: str, attribute: str, options: Options) -> None:
        def read(scenario: Scenario) -> Choice:
            own = getattr(scenario, kind)
            return own, getattr(scenario, attribute) if own == "attribute" else None

        def write(choice: Choice) -> None:
            # The attribute stays when another kind is chosen, and so do its groups' averages.
            self.state.change(**{kind: choice[0]}, **({attribute: choice[1]} if choice[1] else {}))

        self.bind(menu, read, write, options)


def _colourings(scenario: Scenario) -> list[tuple[str, Choice]]:
    kinds = {"opinion": "Opinion", "domination": "Domination score", "gain": "Marginal gain"}
    kinds["territory"] = "Territory"
    if scenario.baseline is not None or scenario.colouring == "change":
        kinds["change"] = "Change from the baseline"
    return _choices(kinds, list(scenario.network.attributes))


def _sizings(scenario: Scenario) -> list[tuple[str, Choice]]:
    kinds = {"followers": "Followers", "gain": "Marginal gain", "power": "Power", "same": "Nothing"}
    network, own = scenario.network, scenario.size_attribute
    return _choices(kinds, [n for n in network.attributes if n == own or is_numeric(network, n)])


def _choices(kinds: dict[str, str], attributes: list[str]) -> list[tuple[str, Choice]]:
    return [
        *((title, (kind, None)) for kind, title in kinds.items()),
        *((f"“{wording.short(name)}”", ("attribute", name)) for name in attributes),
    ]


def _rivals(scenario: Scenario) -> list[tuple[str, object]]:
    s0 = scenario.present(scenario.s0)[: MOST_RIVALS if scenario.colouring == "domination" else 0]
    nodes = dict.fromkeys(node for node in (*s0, scenario.rival) if node is not None)
    return [(wording.name(scenario.network, node), node) for node in nodes]
