"""The controls of the first screen: the network, the two sides, α and k, and the colouring."""

from functools import partial
from html import escape

import anywidget
import ipywidgets as w

from solver.picture.targets import STEPS
from solver.scenarios.kinds import PLAN
from widgets.controls.colouring import QuickColours
from widgets.controls.innate import OwnMindsOffer
from widgets.controls.more import MoreSettings
from widgets.controls.network_choice import NetworkChoice
from widgets.parts import place, wording
from widgets.parts.panel import asset, folded, group, note, row, show
from widgets.parts.settings import Settings
from widgets.stage.tools import Tools
from widgets.state.state import State


class Room(anywidget.AnyWidget):
    """The switches that widen the panel, and fold the settings above its tabs."""

    _esm = asset(__file__, "room.js")


class Controls(Settings):
    """Everything else that can be set is one step away, under More settings."""

    def __init__(self, state: State, tools: Tools) -> None:
        super().__init__(state)
        self._k, self._sized_for = w.IntSlider(min=1), 0
        self.watch(self._size_budget, "scenario")
        self._reach = w.HTML().add_class("os-reach").add_class("os-figures")
        self._sides = w.HTML().add_class("os-party-0"), w.HTML().add_class("os-party-1")
        self._led = note().add_class("os-s0")
        help = "A programme's plan is on, in place of a target. Go to its settings."
        self._plan = self.button("Change the plan", help, partial(place.go, state, PLAN))
        self._sliders = sliders = group(
            self.slider(
                "alpha",
                "Target opinion (α)",
                "The average opinion that Orange wants. The band shows what it can reach.",
                w.FloatSlider(min=0, max=1, step=1 / STEPS).add_class("os-aim"),
            ),
            self._reach,
            self.slider("k", "Most leaders (k)", "How many leaders Orange may recruit.", self._k),
        )
        help = "Play the way there: everyone drifts towards those whom they follow."
        self.spread = self.button("Watch it spread", help, self._play).add_class("os-spread-it")
        more = "Find someone, other methods and tools, the names of the sides, and the rest."
        self.children = [
            NetworkChoice(state),
            row(self._sides[0], self._led).add_class("os-side"),
            self._sides[1].add_class("os-side"),
            sliders.add_class("os-sliders"),
            row(self._plan),
            QuickColours(state, self.spread),
            OwnMindsOffer(state),
            Room().add_class("os-room"),
            folded("More settings", more, lambda: MoreSettings(state, tools)).add_class("os-more"),
        ]
        self.add_class("os-controls")
        self.watch(self._follow, "scenario", "overlay")
        self.watch(self._draw_reach, "reach", "overlay", "scenario")

    def _follow(self) -> None:
        scenario = self.state.scenario
        for heading, name, symbol in zip(self._sides, scenario.sides, ("S₀", "S₁"), strict=True):
            heading.value = f"<h2>{escape(name)} <small>{symbol}</small></h2>"
        leaders = wording.named(scenario.network, scenario.s0, 2)
        self._led.value = f"Led by {leaders}" if scenario.s0 else "No leader yet"
        show(self._sliders, scenario.places is None)
        show(self._plan, scenario.places is not None)
        self.spread.disabled = self.state.concealed or not scenario.anchored

    def _play(self) -> None:
        place.go(self.state, place.TIME)
        self.state.autoplay = True

    def _size_budget(self) -> None:
        """Suit the slider's length to the network. It never shrinks under a drag."""
        scenario = self.state.scenario
        n = len(scenario.active)
        length = self._k.max if n == self._sized_for else scenario.usual_most_k
        self._k.max = max(scenario.k, length)
        self._sized_for = n

    def _draw_reach(self) -> None:
        reach = self.state.reach
        if reach is None or self.state.concealed:
            self._reach.value = ""
            return
        bands = "".join(
            f'<i style="left:{reach.low:.1%};width:{max(top - reach.low, 0.005):.1%}"></i>'
            for top in (min(reach.ceiling, 1), reach.high)
        )
        low, high = f"{reach.low:.2f}", f"{reach.high:.2f}"
        span = f"only {low}" if low == high else f"{low}–{high}"
        words = f"{escape(self.state.scenario.sides[1])} can reach {span}"
        self._reach.value = f'<div class="os-band">{bands}</div>{words}'
