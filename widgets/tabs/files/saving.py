"""Saving the scenario, and every download."""

from collections.abc import Callable
from functools import partial

import anywidget
import ipywidgets as w

from solver.errors import InputError
from solver.exports.gephi import gexf, graphml
from solver.exports.node_results import node_csv
from solver.exports.page import carried, left_out, web_page
from solver.exports.privacy import Choice, withheld
from solver.exports.report import html_report
from solver.exports.snippet import python_snippet
from solver.exports.svg import picture
from solver.picture.drawing import Drawing
from solver.picture.scene import Scene
from solver.scenarios.document import scenario_bytes
from solver.scenarios.scenario import Result
from widgets.parts.panel import Panel, asset, heading, labelled, row, show
from widgets.parts.place import CHALLENGE
from widgets.parts.privacy import Privacy, discretion
from widgets.parts.wording import invitation, sentence
from widgets.state.state import State
from widgets.tabs.files.transfer import Downloader

Export = Callable[[Scene, Drawing], bytes]


def _caption(result: Result) -> str:
    return sentence(result).removesuffix(invitation(result.scenario)).strip()


def _report(scene: Scene, drawing: Drawing) -> bytes:
    return html_report(scene, drawing, _caption(scene.result))


def _svg(scene: Scene, drawing: Drawing) -> bytes:
    return picture(scene, drawing, _caption(scene.result)).encode()


def _coloured(make: Callable[[Result, Scene], bytes]) -> Export:
    return lambda scene, _: make(scene.result, scene)


def _of_result(make: Callable[[Result], bytes]) -> Export:
    return lambda scene, _: make(scene.result)


_EXPORTS: tuple[tuple[str, str, str, Export], ...] = (
    ("Picture (SVG)", "The same picture, to scale or edit without loss", ".svg", _svg),
    (
        "Node table (CSV)",
        "Each node's opinion, role and scores",
        "-nodes.csv",
        _of_result(node_csv),
    ),
    ("Report (HTML)", "The picture, result and settings on one page", "-report.html", _report),
    ("GEXF", "The network with results and colours, for Gephi", "-result.gexf", _coloured(gexf)),
    ("GraphML", "The network with results and colours", "-result.graphml", _coloured(graphml)),
    ("Python script", "Code that reproduces this result", "-result.py", _of_result(python_snippet)),
)


class Camera(anywidget.AnyWidget):
    """Has the browser turn an SVG picture into a PNG. It draws nothing."""

    _esm = asset(__file__, "camera.js")


class Saving(Panel):
    """Buttons that send files to the browser."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._downloader = Downloader()
        self._camera = Camera()
        self._camera.on_msg(self._photographed)
        show(self._downloader, False)
        show(self._camera, False)
        keeps = "The network, leaders, settings and positions, to open again later"
        buttons = [
            self.button("Save scenario", keeps, self._save, primary=True),
            self.button("Picture (PNG)", "The network as drawn, with its legend", self._picture),
            *(
                self.button(text, help, partial(self._export, suffix, make))
                for text, help, suffix, make in _EXPORTS
            ),
        ]
        grid = w.GridBox(buttons).add_class("os-downloads")
        self._privacy = Privacy(state)
        help = "One file to mail or put on a site. It needs no server and no network"
        page = self.button("Save as a web page", help, self._web_page)
        help = "The page hides the answer, and its reader picks the leaders"
        self.challenge = labelled("As a challenge", help, w.Checkbox(indent=False))
        unseen = self._downloader, self._camera, self._privacy
        self.children = [heading("Save and download"), grid, row(page, self.challenge), *unseen]

    def _offer(self, title: str, suffix: str, make: Callable[[], bytes]) -> None:
        done = partial(self._downloader.download, title, suffix)
        self.state.run(f"Writing the {suffix.rpartition('.')[2].upper()} file", make, done)

    def _save(self) -> None:
        scenario = discretion(self.state).named(self.state.scenario)
        self._offer(scenario.title, "-scenario.json", partial(scenario_bytes, scenario))

    def _web_page(self) -> None:
        asked = discretion(self.state).named(self.state.scenario)
        scenario = carried(asked.changed(opens_on=CHALLENGE if self.challenge.value else None))
        suffix = "-challenge.html" if self.challenge.value else ".html"

        def write(choice: Choice) -> tuple[str, bytes]:
            shared = withheld(scenario, choice)
            return shared.title, web_page(shared)

        def done(written: tuple[str, bytes]) -> None:
            title, page = written
            self._downloader.download(title, suffix, page)
            if dropped := left_out(asked):
                self.state.say(dropped)

        def save(choice: Choice) -> None:
            self.state.run("Writing the web page", partial(write, choice), done)

        self._privacy.ask(scenario, save, attributes=False)

    def _picture(self) -> None:
        title = self.state.scenario.title
        make = partial(_svg, *self._on_screen())
        self.state.run("Drawing the picture", make, lambda svg: self._camera.send(title, [svg]))

    def _photographed(self, _: object, title: object, buffers: list[memoryview]) -> None:
        with self.state.guard():
            if not buffers:
                raise InputError("This browser could not make a PNG. Download the SVG instead.")
            self._downloader.download(str(title), ".png", bytes(buffers[0]))

    def _export(self, suffix: str, make: Export) -> None:
        self._offer(self.state.scenario.title, suffix, partial(make, *self._on_screen()))

    def _on_screen(self) -> tuple[Scene, Drawing]:
        state = self.state
        if state.scene is None or not state.settled:
            raise InputError("The result is not ready. Download it when the solver has finished.")
        if state.drawing is None or not state.drawing.fits(state.scenario):
            raise InputError("The network is still being laid out. Download it once it is drawn.")
        return state.scene, state.drawing
