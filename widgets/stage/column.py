"""The left column: the result in words, the network, and one line about it."""

from functools import partial

import ipywidgets as w

from widgets.parts import wording
from widgets.parts.panel import Panel, note, row, show
from widgets.stage.footnote import Footnote
from widgets.stage.network_view import NetworkView
from widgets.state.state import State

MOST_ACTIONS = 2


class Stage(Panel):
    """The sentence; a line for how good the result is, progress or a message; and the network."""

    def __init__(self, state: State, view: NetworkView) -> None:
        super().__init__(state)
        self.sentence, self.verdict = note().add_class("os-sentence"), note()
        self.adopt = self.button(
            "Use it", "Switch to the method Best.", lambda: state.change(method="best")
        )
        self._bar = w.FloatProgress(min=0, max=1)
        self.cancel = self.button("Cancel", "Stop, and keep the last result.", state.cancel)
        line = self._bar, self.verdict, self.adopt, self.cancel, MessageBar(state), Steps(state)
        self.footnote = Footnote(state)
        self.children = [self.sentence, row(*line).add_class("os-verdict"), view, self.footnote]
        self.add_class("os-stage")
        self.watch(self._follow, "scene", "overlay", "closer", "reach", "progress", "message")

    def _follow(self) -> None:
        state = self.state
        result, progress, overlay = state.result, state.progress, state.overlay
        caption = overlay is not None and (overlay.caption or overlay.conceal)
        if overlay is not None and caption:
            self.sentence.value = overlay.caption
        else:
            untouched = not (state.history.past or state.activity)
            self.sentence.value = wording.sentence(result, inviting=untouched)
        judged = None if progress or caption or state.message else result
        if progress is not None:
            self.verdict.value = "Working…" if state.concealed else f"{progress.stage}…"
            self._bar.value = 1 if progress.fraction is None else progress.fraction
            mark = self._bar.add_class if progress.fraction is None else self._bar.remove_class
            mark("os-unmeasured")
        else:
            self.verdict.value = (
                wording.verdict(judged, state.closer, state.reach) if judged else ""
            )
        show(self._bar, progress)
        show(self.cancel, progress)
        show(self.adopt, judged and wording.is_closer(judged, state.closer))


class Steps(Panel):
    """Undo, Redo and Reset, which appear once there is a step to take back."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.undo = self.button("Undo", "Take back the last change (Ctrl+Z).", state.undo)
        self.redo = self.button("Redo", "Make the undone change again (Ctrl+Shift+Z).", state.redo)
        reset = self.button("Reset", "Go back to the scenario as it was opened.", state.reset)
        self.children = [row(self.undo, self.redo, reset)]
        self.add_class("os-steps")
        self.watch(self._follow, "history", "own_steps")

    def _follow(self) -> None:
        history, (back, forth) = self.state.history, self.state.own_steps or (None, None)
        self.undo.disabled = not (back or history.past)
        self.redo.disabled = not (forth or history.future)
        show(self, not (self.undo.disabled and self.redo.disabled))


class MessageBar(Panel):
    """The state's message, with its choices."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.text = note()
        self._choices = [self.button("", "", partial(self._take, i)) for i in range(MOST_ACTIONS)]
        self._close = self.button("Close", "Hide this message.", self._dismiss)
        self._bar = row(self.text, *self._choices, self._close).add_class("os-message")
        self.children = [self._bar]
        self.add_class("os-notice")
        self.watch(self._follow, "message")

    def _dismiss(self) -> None:
        self.state.message = None

    def _take(self, i: int) -> None:
        if (message := self.state.message) is not None and i < len(message.actions):
            self._dismiss()
            message.actions[i][1]()

    def _follow(self) -> None:
        message = self.state.message
        self.text.value = "" if message is None else message.text
        actions = () if message is None else message.actions
        for i, button in enumerate(self._choices):
            button.description = button.tooltip = actions[i][0] if i < len(actions) else ""
            show(button, i < len(actions))
        (self._bar.add_class if message and message.error else self._bar.remove_class)("os-error")
        show(self._close, len(actions) < MOST_ACTIONS)
        show(self, message)
