"""The left column: the result in words, the network, and one line about it."""

from functools import partial

import ipywidgets as w

from widgets.parts import wording
from widgets.parts.panel import Panel, mark, note, row, show
from widgets.stage.footnote import Footnote
from widgets.stage.network_view import NetworkView
from widgets.stage.tools import Tools
from widgets.state.state import State

MOST_ACTIONS = 3


class Stage(Panel):
    """The sentence; a line for how good the result is, progress or a message; and the network."""

    def __init__(self, state: State, view: NetworkView, tools: Tools) -> None:
        super().__init__(state)
        self._tools = tools
        self.sentence, self.verdict = note().add_class("os-sentence"), note()
        self.adopt = self.button(
            "Use it", "Switch to the method Best.", lambda: state.change(method="best")
        )
        self.unpin = self.button("Unpin them", "Let the solver choose again.", state.unpin)
        self._bar = w.FloatProgress(min=0, max=1)
        self.cancel = self.button("Cancel", "Stop, and keep the last result.", state.cancel)
        self.tool = note()
        stop = self.button("Stop (Esc)", "Clicks choose Blue's leaders again.", tools.put_away)
        self._tool = row(self.tool, stop).add_class("os-tool")
        buttons = self.adopt, self.unpin, self.cancel
        self._line = row(
            self._tool, self._bar, self.verdict, *buttons, MessageBar(state), Steps(state)
        ).add_class("os-verdict")
        self.footnote = Footnote(state)
        self.children = [self.sentence, self._line, view, self.footnote]
        self.add_class("os-stage")
        traits = "scene", "overlay", "closer", "reach", "progress", "message", "on_click"
        self.watch(self._follow, *traits)
        tools.observe(lambda _: self._draw(self._follow), ["tool", "first"])

    def _follow(self) -> None:
        state, unusual = self.state, self._tools.unusual
        result, progress, overlay = state.result, state.progress, state.overlay
        caption = overlay is not None and (overlay.caption or overlay.conceal)
        if overlay is not None and caption:
            self.sentence.value = overlay.caption
        else:
            untouched = not (state.history.past or state.activity or unusual)
            self.sentence.value = wording.sentence(result, inviting=untouched)
        judged = None if progress or caption or state.message else result
        if progress is not None:
            self.verdict.value = "Working…" if state.concealed else f"{progress.stage}…"
            self._bar.value = 1 if progress.fraction is None else progress.fraction
            mark(self._bar, "os-unmeasured", progress.fraction is None)
        elif state.proposal is not None and not state.message:
            applicable = state.proposal.changes is not None
            self.verdict.value = (
                f"{'A proposal' if applicable else 'A trial'}: nothing has changed."
            )
        else:
            self.verdict.value = (
                wording.verdict(judged, state.closer, state.reach) if judged else ""
            )
        self.tool.value = self._tools.hint() if unusual else ""
        show(self._tool, unusual)
        show(self._bar, progress)
        show(self.cancel, progress)
        show(self.adopt, judged and wording.is_closer(judged, state.closer))
        show(self.unpin, judged and wording.all_pinned(judged))
        mark(self, "os-proposing", state.proposal)
        mark(self, "os-tooled", unusual)
        mark(self._line, "os-working", progress)
        mark(self._line, "os-noticing", state.message)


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
        mark(self._bar, "os-error", message and message.error)
        show(self._close, len(actions) < 2)  # A choice has its own way out.
        show(self, message)
