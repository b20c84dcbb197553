"""The left column: the network, the two parties, and the colouring."""

import ipywidgets as w

from solver.networks.network import counted
from solver.search.best import WORK
from widgets.controls.colouring import Colouring
from widgets.controls.innate import OwnMindsOffer
from widgets.controls.network_choice import NetworkChoice
from widgets.controls.party import Party0
from widgets.controls.people import People
from widgets.parts.panel import folded, group, heading, labelled, row
from widgets.parts.settings import Settings
from widgets.stage.tools import Tools
from widgets.state.state import State

METHOD_TITLES = {
    "bound-search": "BoundSearch",
    "best": "Best (closest, with proof)",
    "greedy": "Greedy",
    "brute-force": "Brute force",
    "pds": "Pairs by domination (PDS)",
    "ds": "Domination score (DS)",
    "er": "Effective resistance (ER)",
    "degree": "Highest degree",
    "pagerank": "Highest PageRank",
    "random": "Random",
}


class Controls(Settings):
    """Everything that the first screen lets a user change."""

    def __init__(self, state: State, tools: Tools) -> None:
        super().__init__(state)
        self._k, self._sized_for = w.IntSlider(min=1), 0
        self.watch(self._size_budget, "scenario")
        self._reach = w.HTML().add_class("os-reach").add_class("os-figures")
        sliders = group(
            self.slider(
                "alpha",
                "Target opinion (α)",
                "The average opinion that party 1 wants. The band shows what it can reach.",
                w.FloatSlider(min=0, max=1, step=0.01),
            ),
            self._reach,
            self.slider("k", "Most leaders (k)", "How many leaders party 1 may recruit.", self._k),
        )
        self.children = [
            NetworkChoice(state),
            People(state),
            OwnMindsOffer(state),
            Party0(state, tools=tools),
            heading("Party 1 (S₁) pulls to 1").add_class("os-party-1"),
            sliders.add_class("os-sliders"),
            self.field(
                "method",
                "Method",
                "How party 1's leaders are chosen. The Analyse tab compares all the methods.",
                w.Dropdown(options=[(title, key) for key, title in METHOD_TITLES.items()]),
            ),
            self.source(
                "kappa",
                "Kind of leader",
                "Absolute leaders never move. Influenced ones also listen to those they follow.",
                none="Absolute: never move",
                one="Influenced: listen too",
                usual=1.0,
            ).add_class("os-rule"),
            self.slider(
                "kappa",
                "Stubbornness (κ)",
                "How hard a leader is pulled to its party, on the scale of the edges' weights.",
                w.FloatLogSlider(min=-2, max=3, step=0.1, readout_format=".2r"),
            ),
            Colouring(state),
            folded("Advanced", "Exact values, and the methods' limits.", lambda: Advanced(state)),
        ]
        self.add_class("os-controls")
        self.watch(self._draw_reach, "reach", "overlay")

    def _size_budget(self) -> None:
        """Suit the slider's length to the network. It never shrinks under a drag."""
        scenario = self.state.scenario
        n = len(scenario.active)
        usual = min(max(n - 1, 2), 10 if n <= 50 else 20 if n <= 300 else 100 if n <= 2000 else 200)
        self._k.max = max(scenario.k, self._k.max if n == self._sized_for else usual)
        self._sized_for = n

    def _draw_reach(self) -> None:
        reach, result = self.state.reach, self.state.result
        if reach is None or result is None or self.state.concealed:
            self._reach.value = ""
            return
        bands = "".join(
            f'<i style="left:{reach.low:.1%};width:{max(top - reach.low, 0.005):.1%}"></i>'
            for top in (min(reach.ceiling, 1), reach.high)
        )
        most = counted(result.scenario.k, "leader")
        words = f"{most} can reach {reach.low:.2f} to {reach.high:.2f}"
        self._reach.value = f'<div class="os-band">{bands}</div>{words}'


class Advanced(Settings):
    """Exact values for the sliders, and the methods' own settings."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        work = w.IntText()
        self.bind(work, lambda s: s.work or WORK, lambda value: state.change(work=value))
        delta = "BoundSearch stops once its two bounds are within a factor of e to this power."
        tolerance = "The method Best stops once the average is this close to the target."
        self.children = [
            row(
                self.field("alpha", "Exact target", "α, to any precision.", w.FloatText()),
                self.field("k", "Exact budget", "k, even past the slider's end.", w.IntText()),
            ),
            row(
                self.field("delta", "Precision (δ)", delta, w.FloatText()),
                self.field("tolerance", "Tolerance", tolerance, w.FloatText()),
            ),
            row(
                labelled("Work limit", "How many sets the method Best may examine.", work),
                self.field("seed", "Random draw", "The seed of the method Random.", w.IntText()),
            ),
        ]
