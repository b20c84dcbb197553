"""Five steps that teach by doing. guide.js has their words, and remembers a dismissal."""

from collections.abc import Mapping
from typing import Any

import anywidget
import traitlets

from widgets.parts import place
from widgets.parts.panel import asset
from widgets.stage.tools import Tools
from widgets.state.state import State

AWAY, CLICK, TARGET, BUDGET, BEAT, OWN_FILE = range(6)
_CHANGES = {CLICK: "s0", TARGET: "alpha", BUDGET: "k"}


class Guide(anywidget.AnyWidget):
    """A strip above the network, whose `step` moves on when the user has done it.

    `panels` are the tabs that have been opened, by title.
    """

    _esm = asset(__file__, "guide.js")
    _css = asset(__file__, "guide.css")
    step = traitlets.Int(AWAY).tag(sync=True)
    playing = traitlets.Bool(False).tag(sync=True)
    orange = traitlets.Unicode().tag(sync=True)  # What party 1 is called.

    def __init__(self, state: State, panels: Mapping[str, Any], tools: Tools) -> None:
        super().__init__(orange=state.scenario.sides[1])
        self._state, self._panels, self._tools = state, panels, tools
        self.add_class("os-guide")
        self.on_msg(self._pressed)
        state.observe(self._changed, "scenario")
        state.observe(self._revealed, "overlay")
        state.observe(self._moved, "activity")
        self._moved()

    def start(self) -> None:
        """Begin again, or in a challenge go to its step."""
        self._tools.put_away()  # Its first step asks for a click.
        self.step = BEAT if self.playing else CLICK

    def _changed(self, change: Any) -> None:
        old, new = change.old, change.new
        self.orange = new.sides[1]
        if self._state.restoring or self.step == AWAY:
            return
        if old.network is not new.network:
            if self.step == OWN_FILE and self._state.tab == "Files":
                self.step = AWAY
        elif (name := _CHANGES.get(self.step)) and getattr(old, name) != getattr(new, name):
            self.step += 1

    def _revealed(self, _: object) -> None:
        state = self._state
        if self.step == BEAT and state.own_steps and state.overlay and not state.concealed:
            self.step = OWN_FILE

    def _moved(self, _: object = None) -> None:
        self.playing = place.of(self._state) == place.CHALLENGE

    def _pressed(self, _: object, message: object, buffers: object) -> None:
        state = self._state
        with state.guard():
            if message == "file":
                place.go(state, "Files")
            elif message == "challenge":
                if not state.scenario.anchored:
                    state.reset()
                place.go(state, place.CHALLENGE)
                if state.settled and state.concealed:  # This target's answer has been seen.
                    self._panels["Play"].activities["Challenge"].new_target()
