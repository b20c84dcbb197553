"""People's own opinions: where they come from, and the order of a survey's answers."""

from functools import partial
from weakref import WeakKeyDictionary

import ipywidgets as w

from solver.networks.network import Network
from solver.networks.parties import attribute_values
from solver.networks.scales import Scale, known_scale, numbers_in, proposed_scale
from solver.picture.scene import Scene
from solver.scenarios.scenario import Scenario
from widgets.parts import wording
from widgets.parts.panel import Panel, group, labelled, note, row, show
from widgets.parts.settings import Settings
from widgets.state.state import State

#: Nine parts in ten from listening: leaders still matter, and differences last.
USUAL_SUSCEPTIBILITY = 0.9
_FEW_GROUPS = 12

Start = tuple[str | None, str | None]  # The attribute of the innate opinions, and its value.

_starts: WeakKeyDictionary[Network, list[Start]] = WeakKeyDictionary()


class InnateOpinions(Settings):
    """The choice of a column, its scale with either end as party 1's, and what comes of it."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.column = w.Dropdown()
        self.bind(self.column, _start, self._start_from, _options)
        self.ends = w.FloatText(), w.FloatText()
        for i, box in enumerate(self.ends):
            self.bind(box, partial(_end, i), partial(self._set_end, i))
        self.order = w.Select()
        self._numbers = row(
            self.sided(labelled("Blue's end", "The answer that counts as 0.", self.ends[0])),
            self.sided(labelled("Orange's end", "The answer that counts as 1.", self.ends[1])),
        )
        self._words = group(
            self.sided(labelled("From Blue to Orange", "Choose an answer to move it.", self.order)),
            row(
                self.button("Move up", "Towards Blue's end.", partial(self._move, -1)),
                self.button("Move down", "Towards Orange's end.", partial(self._move, 1)),
            ),
        )
        swap = self.button("Swap the ends", "Make the other end Orange's.", self._swap)
        self._scale = group(
            self._numbers, self._words, row(swap, note("A blank answer counts as 0.5."))
        )
        help = "What people think before they listen: the same, a survey's answers, or by group."
        self.children = [
            labelled("Innate opinions", help, self.column),
            self.slider(
                "innate",
                "Innate opinion",
                "The opinion that every node would hold if it followed nobody.",
                w.FloatSlider(min=0, max=1, step=0.01),
            ),
            self._scale,
            OwnMindsOffer(state),
        ]
        self.watch(self._follow, "scenario")

    def _follow(self) -> None:
        scale = _scale(self.state.scenario)
        ends_only = len(scale) == 2 and numbers_in(scale) is not None
        show(self._scale, scale)
        show(self._numbers, ends_only)
        show(self._words, not ends_only)
        options = tuple(
            (f"{i / (len(scale) - 1):.2f}  {wording.short(answer, 40)}", answer)
            for i, answer in enumerate(() if ends_only else scale)
        )
        if options != self.order.options:
            held, self.order.options = self.order.value, options
            self.order.rows = len(options) + 1
            if options:
                self.order.value = held if held in scale else scale[0]

    def _start_from(self, start: Start) -> None:
        name, value = start
        if name is None:
            self.state.change(innate=0.5)
        else:
            scale = proposed_scale(self.state.scenario.network, name) if value is None else None
            self.state.change(innate=name, innate_value=value, innate_scale=scale)

    def _set_end(self, i: int, value: float) -> None:
        ends = list(_scale(self.state.scenario))
        ends[i] = f"{value:.15g}"
        self.state.change(innate_scale=ends)

    def _move(self, by: int) -> None:
        scale = list(_scale(self.state.scenario))
        at = scale.index(self.order.value)
        scale.insert(max(at + by, 0), scale.pop(at))
        self.state.change(innate_scale=scale)

    def _swap(self) -> None:
        self.state.change(innate_scale=_scale(self.state.scenario)[::-1])


class OwnMindsOffer(Panel):
    """Says so where people's own opinions change nothing, and offers the model in which they do."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.offer = self.button(
            "People keep their own minds",
            "Everyone gives a tenth of their weight to their own first opinion.",
            lambda: state.change(susceptibility=USUAL_SUSCEPTIBILITY),
        )
        said = note("Their own opinions change nothing: everyone ends by following leaders.")
        self.children = [row(said, self.offer).add_class("os-offer")]
        self.watch(lambda: show(self, state.scene and _in_vain(state.scene)), "scene")


def _in_vain(scene: Scene) -> bool:
    scenario = scene.result.scenario
    if not isinstance(scenario.innate, str) or scenario.has_conviction:
        return False
    if scene.result.network.strongly_connected:
        return True
    return scene.basis is not None and not scene.basis.innate_share


def _start(scenario: Scenario) -> Start:
    return (scenario.innate if isinstance(scenario.innate, str) else None), scenario.innate_value


def _scale(scenario: Scenario) -> Scale:
    """The scale in force. A column that has none holds opinions as they are."""
    if not isinstance(scenario.innate, str) or scenario.innate_value is not None:
        return ()
    return scenario.innate_scale or ("0", "1")


def _end(i: int, scenario: Scenario) -> float:
    ends = numbers_in(_scale(scenario))
    return float(i) if ends is None else float(ends[-i])


def _options(scenario: Scenario) -> list[tuple[str, Start]]:
    network = scenario.network
    if network not in _starts:
        # Columns that are plainly scales come first.
        names = sorted(network.attributes, key=lambda name: known_scale(network, name) is None)
        starts: list[Start] = [(name, None) for name in names if proposed_scale(network, name)]
        for name in names:
            values = attribute_values(network, name)
            if known_scale(network, name) is None and len(values) <= _FEW_GROUPS:
                starts += [(name, value) for value in values]
        _starts[network] = starts
    every = dict.fromkeys([(None, None), *_starts[network], _start(scenario)])
    return [(_in_words(*start), start) for start in every]


def _in_words(name: str | None, value: str | None) -> str:
    if name is None:
        return "The same for all"
    if value is None:
        return f"From the attribute “{wording.short(name, 60)}”"
    return f"1 where “{wording.short(name)}” is {wording.short(value)}, else 0"
