"""The Charts tab: how opinions are spread, and the three figures that sum them up."""

from html import escape

import ipywidgets as w

from solver.model.outcome import Outcome
from solver.picture import charts
from solver.picture.grouping import averages
from solver.picture.scene import Scene
from solver.scenarios.scenario import Result
from widgets.parts import wording
from widgets.parts.panel import Panel, note, show, table
from widgets.state.state import State


class Charts(Panel):
    """Charts of the opinions in view. They trail the colours, so as never to hold them up."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.figures = w.HTML().add_class("os-figures")
        self._idle = note("Charts appear here once there is a result.")
        self.children = [self._idle, self.figures]
        self.add_class("os-charts")
        self.watch(self._follow, "scene", "overlay", "spread")

    def _follow(self) -> None:
        if self.figures.value and not self.state.concealed:
            self.state.later("Charts", self._fill)
        else:
            self._fill()

    def _fill(self) -> None:
        scene, spread = self.state.shown, self.state.spread
        outcome = None if scene is None or self.state.concealed else scene.outcome
        show(self._idle, outcome is None)
        if scene is None or outcome is None:
            self.figures.value = ""
            return
        alpha = scene.result.scenario.alpha
        band = None if spread is None else (spread.low, spread.high)
        self.figures.value = "".join(
            [
                title("People by opinion", "━&#8239;average ┅&#8239;target"),
                charts.histogram(scene.opinions, scene.opinion_scale, outcome.mean, alpha, band),
                _tiles(scene, outcome),
                _groups(scene.result),
            ]
        )


def title(text: str, key: str = "") -> str:
    """The heading of a chart, with its key."""
    return f"<h3>{text} <small>{key}</small></h3>"


def _tiles(scene: Scene, outcome: Outcome) -> str:
    """μ, the vote and the division, each with its value in the baseline."""
    before = scene.baseline and scene.baseline.outcome()
    earlier = wording.headlines(before) if before else {}
    side = wording.short(scene.result.scenario.sides[1], 12)
    remarks = {
        "Vote": f"for {side}",
        "Polarisation": "of maximum",
    }
    tiles = (
        f"<span>{name}<b>{figure}</b><small>{escape(remarks.get(name, ''))}</small>"
        + (f"<small>was {earlier[name]}</small></span>" if earlier else "</span>")
        for name, figure in wording.headlines(outcome).items()
    )
    caution = wording.vote_caution(outcome)
    return f'<div class="os-outcome">{"".join(tiles)}</div><p class="os-note">{caution}</p>'


def _groups(result: Result) -> str:
    if (name := result.scenario.colour_attribute) is None or result.contest is None:
        return ""
    rows = [(wording.short(g), f"{n:,}", f"{mean:.4f}") for g, n, mean in averages(result, name)]
    header = [wording.short(name), "People", "Average opinion"]
    return f'<div class="os-averages">{title("Groups")}{table(header, rows)}</div>'
