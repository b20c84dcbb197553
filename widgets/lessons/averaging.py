"""Lesson 8: fitting the model to three made-up groups, and to real people."""

from html import escape
from typing import Any

import ipywidgets as w
import numpy as np
from IPython.display import HTML

from solver.evidence import fit
from solver.evidence.findings import Fit
from solver.experiments import CROWDS, crowds_experiment
from solver.networks.made_up import group
from solver.networks.network import Node
from solver.picture import fit_charts
from widgets.lessons.lesson import Lesson
from widgets.parts.panel import note

# Enough people for a clear verdict with so little noise, and few enough to draw.
SIZE, NOISE = 60, 0.06
# Each group's rule, and the truth about it.
GROUPS: dict[str, tuple[dict[str, Any], str]] = {
    "A": ({"susceptibility": 0.5}, "They do listen to their friends, with λ = 0.5."),
    "B": ({"to_mean": 0.4}, "Nobody listens. Extreme answers just drift back to the middle."),
    "C": ({"alike": True}, "Nobody listens or changes. They chose friends who think alike."),
}


class Averaging(Lesson):
    """The student reads each group's verdict, and only then asks for the truth."""

    def __init__(self) -> None:
        super().__init__(group(SIZE))
        self._seed = 0
        self._chosen: Node | None = None
        self.group = self.control(
            "Made-up group", "Each has its own hidden rule.", w.Dropdown(options=GROUPS), self._new
        )
        answers = {"First answers": "before", "Second answers": "after", "Predicted": "predicted"}
        self.shown = self.control(
            "Colour by", "Which answers to draw.", w.Dropdown(options=answers)
        )
        self.tell = self.control("Tell me the truth", "The rule behind this group.", w.Checkbox())
        self.truth, self.person, self.charts = note(), note(), w.HTML()
        again = self.button("Other people", "Draw another group by the same rule.", self._again)
        self._new()
        controls = self.group, self.shown, self.tell, self.truth, again
        self.arrange("Click someone to see their answers.", *controls, self.charts, self.person)

    def click(self, node: Node) -> None:
        self._chosen = node

    def draw(self) -> str:
        found, chosen = self.found, [] if self._chosen is None else [self._chosen]
        self.picture.colour(np.clip(getattr(found, self.shown.value), 0, 1), route=chosen)
        self.truth.value = self.group.value[1] if self.tell.value else ""
        self.charts.value = _charts(found)
        self.person.value = "".join(
            f"Person {self.network.names[row]} answered {found.before[row]:.2f}, and then "
            f"{found.after[row]:.2f}. The model predicted {found.predicted[row]:.2f}."
            for row in self.network.indices(chosen)
        )
        return found.verdict

    def _again(self) -> None:
        self._seed += 1
        self._new()

    def _new(self) -> None:
        self.picture.draw(group(SIZE, **self.group.value[0], noise=NOISE, seed=self._seed))
        self.found, self._chosen = fit(self.network, "first", "second"), None


def real_people() -> HTML:
    """The fit to a controlled experiment, or what to do to see it."""
    if (network := crowds_experiment()) is None:
        return HTML(
            f"<p>The file <code>{CROWDS}</code> was not found. Put it beside this notebook, or set "
            "<code>OPINION_SHIFT_DATA</code> to its folder, to fit the model to it.</p>"
        )
    found = fit(network, "first", "last", groups="trial")
    charts = _charts(found) + fit_charts.change_scatter(found)
    return HTML(f'<p><b>{escape(found.verdict)}</b></p><div style="max-width:440px">{charts}</div>')


def _charts(found: Fit) -> str:
    return (
        f"<b>Error of each guess</b>{fit_charts.error_bars(found)}"
        f"<b>Susceptibility (λ)</b>{fit_charts.interval_line(found)}"
    )
