"""Controls that each stand for one field of the scenario."""

from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets as w

from solver.networks.parties import is_numeric
from solver.scenarios.scenario import Scenario
from widgets.parts import wording
from widgets.parts.panel import Panel, labelled, show


class Settings(Panel):
    """A panel with shorthands for such controls."""

    def slider(
        self, field: str, label: str, help: str, slider: w.DOMWidget, unset: float | None = None
    ) -> w.DOMWidget:
        """A live slider. While the field is not a number it stands at `unset`, or else is hidden.

        A value between its steps or past its ends stays in the scenario until the slider is moved.
        """

        sent = [slider.value]

        def read(scenario: Scenario) -> float:
            value = getattr(scenario, field)
            number = not isinstance(value, str | None)
            show(slider, number or unset is not None)
            if not number:
                value = slider.value if unset is None else unset
            nearest = _nearest(slider, value)
            # Sending the browser its own value back, rounded, would undo the rest of a drag.
            return sent[0] if _nearest(slider, sent[0]) == nearest else nearest

        def write(value: float) -> None:
            sent[0] = value
            # The browser answers a value that we set with the same value, give or take rounding.
            if read(self.state.scenario) != value:
                self.state.slide(field, _nearest(slider, value))

        self.bind(slider, read, write)
        return self.sided(labelled(label, help, slider))

    def field(
        self,
        field: str,
        label: str,
        help: str,
        control: w.DOMWidget,
        options: Callable[[Scenario], Sequence[tuple[str, Any]]] | None = None,
    ) -> w.DOMWidget:
        """A box or a list whose value is the field's."""
        self.bind(
            control,
            lambda scenario: getattr(scenario, field),
            lambda value: self.state.change(**{field: value}),
            options,
        )
        return self.sided(labelled(label, help, control))

    def source(
        self, field: str, label: str, help: str, *, none: str = "", one: str, usual: float
    ) -> w.DOMWidget:
        """A list that makes the field None, one number for all nodes, or a node attribute."""
        last = [usual]

        def read(scenario: Scenario) -> object:
            if not isinstance(value := getattr(scenario, field), str | None):
                last[0], value = value, True
            return False if value is None else value

        def options(scenario: Scenario) -> list[tuple[str, Any]]:
            own = getattr(scenario, field)
            names = [
                n
                for n in scenario.network.attributes
                if n == own or is_numeric(scenario.network, n)
            ]
            named = [(f"From the attribute “{wording.short(n)}”", n) for n in names]
            return [*([(none, False)] if none else []), (one, True), *named]

        def write(value: object) -> None:
            self.state.change(**{field: last[0] if value is True else value or None})

        self.bind(choice := w.Dropdown(), read, write, options)
        return self.sided(labelled(label, help, choice))


def _nearest(slider: Any, value: float) -> float:
    """The value nearest to `value` that `slider` can show."""
    if isinstance(slider, w.FloatLogSlider):
        low, high = slider.base**slider.min, slider.base**slider.max
        return float(f"{min(max(value, low), high):.2g}")
    return round(value, 2)
