"""The top bar: the question and the rule; the guide, the lessons, Share and Present."""

from functools import partial
from typing import Any

import anywidget
import traitlets

from solver.errors import InputError
from solver.scenarios.document import scenario_bytes
from solver.scenarios.scenario import Scenario
from widgets.lecture.guide import Guide
from widgets.parts import place, wording
from widgets.parts.panel import asset, close_all
from widgets.state.state import State
from widgets.tabs.files.transfer import Downloader

_LONGEST_ADDRESS = 900  # With the longest link, this still fits a QR code.


class Bar(anywidget.AnyWidget):
    """Answers the page's Share with a link and its QR code, or with why there is none."""

    _esm = asset(__file__, "bar.js")
    _css = asset(__file__, "bar.css")
    question = traitlets.Unicode().tag(sync=True)
    rule = traitlets.Unicode().tag(sync=True)

    def __init__(self, state: State, guide: Guide) -> None:
        super().__init__()
        self._state, self._guide, self._opening = state, guide, state.history.now.origin
        self._downloader: Downloader | None = None
        self.add_class("os-top")
        self.on_msg(self._received)
        state.observe(self._follow, ["scenario", "overlay"])
        self._follow()

    def _follow(self, _: object = None) -> None:
        scenario, overlay = self._state.scenario, self._state.overlay
        self.question = scenario.question
        self.rule = (overlay and overlay.rule) or wording.rule(scenario)

    def close(self) -> None:
        """Close the bar, and its way to send files."""
        close_all(filter(None, [getattr(self, "_downloader", None)]))
        super().close()

    def _received(self, _: object, message: dict[str, Any], buffers: object) -> None:
        state = self._state
        with state.guard():
            scenario, where = state.scenario, place.of(state)
            self._downloader = self._downloader or Downloader()
            if message["kind"] == "guide":
                self._guide.start()
            elif message["kind"] == "share":
                work = partial(self._shared, scenario, where, message["address"])
                state.run("Making the link", work, self.send)
            elif message["kind"] == "file":
                ending = "challenge" if where == place.CHALLENGE else "scenario"
                done = partial(self._downloader.download, scenario.title, f"-{ending}.json")
                write = partial(scenario_bytes, place.opening_on(scenario, where))
                state.run("Writing the JSON file", write, done)

    def _shared(self, scenario: Scenario, where: str, address: str | None) -> dict[str, Any]:
        import segno  # Few visitors need it.

        answer = {"challenge": where == place.CHALLENGE}
        if address is None or len(address) > _LONGEST_ADDRESS:
            return answer | {"why": "A dashboard in a notebook has no address of its own."}
        try:
            link = f"{address}#{place.link(scenario, where, self._opening)}"
        except InputError as error:
            return answer | {"why": str(error)}
        # The least error correction gives the largest squares, and a screen has no stains.
        code = segno.make(link, error="L", micro=False)
        return answer | {"link": link, "code": code.svg_data_uri(light="#fff", omitsize=True)}
