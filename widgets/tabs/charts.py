"""The Charts tab: how opinions are spread, the figures that sum them up, and the recruits."""

from functools import partial
from html import escape

import ipywidgets as w

from solver.picture import charts
from solver.picture.grouping import averages
from solver.picture.scene import Scene
from solver.scenarios.scenario import Result
from widgets.parts import wording
from widgets.parts.headlines import headlines, summaries
from widgets.parts.panel import Panel, note, show, table
from widgets.parts.player import Board
from widgets.state.state import State

_AVERAGE = '<i class="os-line"></i>average'
_KEY = f'{_AVERAGE} <i class="os-line os-dashed"></i>target'
_REMARKS = {"Audience": "on average", "Everyone": "on average", "Polarisation": "of maximum"}


class Charts(Panel):
    """Charts of the opinions in view. They trail the colours, so as never to hold them up."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.figures, self.groups = (w.HTML().add_class("os-figures") for _ in range(2))
        self.recruits = Board(state).add_class("os-figures")
        self._idle = note("Charts appear here once there is a result.")
        self.children = [self._idle, self.figures, self.recruits, self.groups]
        self.add_class("os-charts")
        self.watch(self._follow, "scene", "overlay", "spread")

    def _follow(self) -> None:
        if self.figures.value and not self.state.concealed:
            self.state.later("Charts", self._fill)
        else:
            self._fill()

    def _fill(self) -> None:
        scene, spread = self.state.scene, self.state.spread
        outcome = None if scene is None or self.state.concealed else scene.outcome
        show(self._idle, outcome is None)
        if scene is None or outcome is None:
            self.figures.value = self.groups.value = ""
            self.recruits.clear()
            return
        band = None if spread is None else (spread.low, spread.high)
        marks = outcome.mean, scene.result.target, band
        key = _AVERAGE if scene.result.target is None else _KEY
        caution = wording.vote_caution(outcome)
        if scene.weights is not None:
            caution = f"The vote and polarisation are everyone's. {caution}"
        self.figures.value = "".join(
            [
                title(f"{'People' if scene.weights is None else 'The audience'} by opinion", key),
                charts.histogram(
                    scene.opinions, scene.opinion_scale, *marks, (340, 130), scene.weights
                ),
                _tiles(scene),
                f'<p class="os-note">{caution}</p>',
            ]
        )
        self.groups.value = _groups(scene.result)
        with self.recruits.hold_sync():
            self.recruits.clear()
            self.recruits.html = self._recruits(scene.result)

    def _recruits(self, result: Result) -> str:
        """Every recruit, with what they add to those before them. A click finds one."""
        if (choice := result.selection) is None or not choice.leaders:
            return ""
        network, items, longest = result.network, [], 0
        for node, before, after in zip(choice.leaders, choice.path, choice.path[1:], strict=False):
            row = network.index(node)
            name = wording.short(network.names[row], 60)
            key = self.recruits.key(str(row), partial(self.state.reveal, node))
            added = wording.gain(after - before)
            items.append(f'<li data-key="{key}"><span>{escape(name)}</span> <b>{added}</b></li>')
            longest = max(longest, len(name))
        whose = "" if result.scenario.audience is None else " to the audience"
        return (
            title("Recruits", f"each adds{whose}")
            + f'<ol class="os-recruits" style="--os-letters:{longest}">{"".join(items)}</ol>'
        )


def title(text: str, key: str = "") -> str:
    """The heading of a chart, with its key."""
    return f"<h3>{text} <small>{key}</small></h3>"


def _tiles(scene: Scene) -> str:
    """The headline figures, each with its value in the baseline."""
    rows = {name: headlines(scene, summary) for name, summary in summaries(scene).items()}
    tiles = []
    for name, figure in rows["Now"].items():
        lines = [figure.remark or _REMARKS.get(name, "")]
        if "Baseline" in rows:
            earlier = rows["Baseline"][name]
            lines += [f"was {earlier.text}", earlier.remark and f"({earlier.remark})"]
        remarks = "".join(f"<small>{escape(line)}</small>" for line in lines)
        tiles.append(f"<span>{name}<b>{figure.text}</b>{remarks}</span>")
    return f'<div class="os-outcome">{"".join(tiles)}</div>'


def _groups(result: Result) -> str:
    if (name := result.scenario.colour_attribute) is None or result.contest is None:
        return ""
    rows = [(wording.short(g), f"{n:,}", f"{mean:.4f}") for g, n, mean in averages(result, name)]
    header = [wording.short(name), "People", "Average opinion"]
    return f'<div class="os-averages">{title("Groups")}{table(header, rows)}</div>'
