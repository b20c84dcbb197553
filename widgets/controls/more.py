"""More settings: all that the first screen leaves out."""

from functools import partial

import ipywidgets as w

from solver.methods import BY_NAME
from solver.networks.parties import is_numeric
from solver.scenarios.scenario import SETTINGS, Scenario
from solver.search.best import WORK
from widgets.controls.colouring import Colouring
from widgets.controls.party import Party0
from widgets.parts import wording
from widgets.parts.panel import Panel, folded, labelled, row, show
from widgets.parts.settings import Settings
from widgets.stage.tools import TOOLS, Tools
from widgets.state.state import State

_ABSOLUTE = "", ""


class MoreSettings(Settings):
    """It is made when it is first opened."""

    def __init__(self, state: State, tools: Tools) -> None:
        super().__init__(state)
        methods = w.Dropdown(options=[(method.title, method.name) for method in BY_NAME.values()])
        self.children = [
            Party0(state, tools),
            ToolPicker(state, tools),
            row(
                self.field(
                    "method",
                    "Method",
                    "How Orange's leaders are chosen. The Analyse tab compares all the methods.",
                    methods,
                ),
                self._kind_of_leader(),
            ),
            self._commitment(),
            self.slider(
                "kappa",
                "Stubbornness (κ)",
                "How hard a leader is pulled to its side. At 1, as hard as by a tie of weight 1.",
                w.FloatLogSlider(min=-2, max=3, step=0.1, readout_format=".2r"),
            ),
            Colouring(state),
            self.field(
                "question",
                "The question",
                "What the opinions are about. It heads the page, the legend and the downloads.",
                w.Text(placeholder="Should phones be banned?", continuous_update=False),
            ),
            row(self._side(0, "Blue's name", "No"), self._side(1, "Orange's name", "Yes")),
            folded("Advanced", "Exact values, and the methods' limits.", lambda: Advanced(state)),
        ]

    def _kind_of_leader(self) -> w.DOMWidget:
        """A list whose value is the setting that makes leaders influenced, and any attribute."""
        last = {"kappa": 1.0, "commitment": 0.6}

        def read(scenario: Scenario) -> tuple[str, str]:
            name = "commitment" if scenario.kappa is None else "kappa"
            if isinstance(value := getattr(scenario, name), str):
                return name, value
            if name == "commitment" and value in (None, 1):
                return _ABSOLUTE
            last[name] = value
            return name, ""

        def options(scenario: Scenario) -> list[tuple[str, tuple[str, str]]]:
            network = scenario.network
            kinds = [
                ("Absolute: never move", _ABSOLUTE),
                ("Partly committed", ("commitment", "")),
                ("Influenced: listen too", ("kappa", "")),
            ]
            if isinstance(own := scenario.commitment, str):
                kinds.append((f"Committed by “{wording.short(own)}”", ("commitment", own)))
            return kinds + [
                (f"From the attribute “{wording.short(name)}”", ("kappa", name))
                for name in network.attributes
                if name == scenario.kappa or is_numeric(network, name)
            ]

        def write(kind: tuple[str, str]) -> None:
            name, attribute = kind
            chosen = {} if kind == _ABSOLUTE else {name: attribute or last[name]}
            self.state.change(**dict.fromkeys(last) | chosen)

        self.bind(choice := w.Dropdown(), read, write, options)
        help = "Absolute leaders never move. The others listen too, by a share or a stubbornness."
        return labelled("Kind of leader", help, choice)

    def _commitment(self) -> w.DOMWidget:
        slider, declared = w.FloatSlider(1, min=0.01, max=1, step=0.01), SETTINGS["commitment"]

        def follow() -> None:  # No one figure stands for a κ, or for an attribute.
            scenario = self.state.scenario
            slider.readout = scenario.kappa is None and not isinstance(scenario.commitment, str)

        self.watch(follow, "scenario")
        return self.slider("commitment", declared.label, declared.help, slider, unset=1)

    def _side(self, party: int, label: str, example: str) -> w.DOMWidget:
        box = w.Text(continuous_update=False)
        self.bind(box, lambda scenario: scenario.sides[party], partial(self._rename, party))
        return labelled(label, f"What to call this side, such as “{example}”.", box)

    def _rename(self, party: int, name: str) -> None:
        sides = list(self.state.scenario.sides)
        sides[party] = name
        self.state.change(sides=sides)


class ToolPicker(Panel):
    """What a click on the network does."""

    def __init__(self, state: State, tools: Tools) -> None:
        super().__init__(state)
        self._tools = tools
        self.picker = w.Dropdown()
        self.amount = w.FloatText(tools.amount)
        self.children = [row(self.picker, self.amount)]
        self.on(self.picker, partial(setattr, tools, "tool"))
        tools.observe(lambda _: self._draw(self._follow), "tool")
        self.on(self.amount, lambda value: setattr(tools, "amount", value))
        self.watch(self._follow, "on_click", "scenario")

    def _follow(self) -> None:
        state, tool = self.state, TOOLS[self._tools.tool]
        if self.picker.options != (titles := _tool_titles(state.scenario)):
            self.picker.options = titles
        self.picker.value, self.amount.value = self._tools.tool, self._tools.amount
        borrowed = state.on_click is not None
        help = f"The {state.tab} tab is using the clicks." if borrowed else tool.help
        labelled("Click to", state.scenario.sided(help), self.picker).disabled = borrowed
        labelled(tool.amount or "Amount", "The number that the next click sets.", self.amount)
        show(self.amount, tool.amount)


def _tool_titles(scenario: Scenario) -> tuple[tuple[str, str], ...]:
    return tuple((scenario.sided(tool.title), key) for key, tool in TOOLS.items())


class Advanced(Settings):
    """Exact values for the sliders, and the methods' own settings."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        work = w.IntText()
        self.bind(
            work, lambda s: WORK if s.work is None else s.work, lambda n: state.change(work=n)
        )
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
