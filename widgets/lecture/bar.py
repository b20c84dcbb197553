"""The top bar: the question and the rule; the guide, the lessons, Share and Present."""

from typing import Any

import anywidget
import traitlets

from widgets.lecture.guide import Guide
from widgets.lecture.share import Share
from widgets.parts import wording
from widgets.parts.panel import asset
from widgets.parts.privacy import Privacy
from widgets.state.state import State


class Bar(anywidget.AnyWidget):
    """Passes the page's requests to the guide and to Share."""

    _esm = asset(__file__, "bar.js")
    _css = asset(__file__, "bar.css")
    question = traitlets.Unicode().tag(sync=True)
    rule = traitlets.Unicode().tag(sync=True)

    def __init__(self, state: State, guide: Guide, privacy: Privacy) -> None:
        super().__init__()
        self._state, self._guide = state, guide
        self._share = Share(state, privacy, lambda answer: self.send(answer))
        self.add_class("os-top")
        self.on_msg(self._received)
        state.observe(self._follow, ["scenario", "overlay"])
        state.observe(lambda _: self.send({"invite": True}), "invitations")
        self._follow()

    def _follow(self, _: object = None) -> None:
        scenario, overlay = self._state.scenario, self._state.overlay
        self.question = scenario.question
        self.rule = (overlay and overlay.rule) or wording.rule(scenario)

    def close(self) -> None:
        """Close the bar, and its way to send files."""
        if self.comm is not None:
            self._share.close()
        super().close()

    def _received(self, _: object, message: dict[str, Any], buffers: object) -> None:
        with self._state.guard():
            if message["kind"] == "guide":
                self._guide.start()
            elif message["kind"] == "share":
                self._share.start(message["address"])
            elif message["kind"] == "address":
                self._share.show(message["address"])
            elif message["kind"] == "file":
                self._share.save()
