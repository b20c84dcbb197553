"""The middle column: the result in words, the tools, and the network."""

from functools import partial

import ipywidgets as w

from widgets.parts import wording
from widgets.parts.panel import Panel, labelled, note, row, show
from widgets.stage.footnote import footnote
from widgets.stage.network_view import NetworkView
from widgets.stage.tools import TOOLS, Tools
from widgets.state.state import State

MOST_ACTIONS = 2


class Stage(Panel):
    """The sentence, a line on how good the result is, the toolbar, and the network."""

    def __init__(self, state: State, view: NetworkView, tools: Tools) -> None:
        super().__init__(state)
        self.sentence = note().add_class("os-sentence")
        self.verdict, self.footnote = note(), note().add_class("os-footnote")
        self.adopt = self.button(
            "Use it", "Switch to the method Best.", lambda: state.change(method="best")
        )
        self._bar = w.FloatProgress(min=0, max=1)
        self.cancel = self.button("Cancel", "Stop, and keep the last result.", state.cancel)
        self.children = [
            self.sentence,
            row(self._bar, self.verdict, self.adopt, self.cancel).add_class("os-verdict"),
            Toolbar(state, tools),
            w.VBox([MessageBar(state)]).add_class("os-anchor"),
            view,
            self.footnote,
        ]
        self.add_class("os-stage")
        self.watch(self._follow, "scene", "overlay", "closer", "reach", "progress")
        self.watch(self._describe, "scene", "drawing")

    def _describe(self) -> None:
        scene = self.state.scene
        self.footnote.value = "" if scene is None else footnote(scene, self.state.drawing)

    def _follow(self) -> None:
        state = self.state
        result, progress, overlay = state.result, state.progress, state.overlay
        caption = overlay is not None and (overlay.caption or overlay.conceal)
        self.sentence.value = overlay.caption if overlay and caption else wording.sentence(result)
        judged = None if progress or caption else result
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


class Toolbar(Panel):
    """The tool picker, with Undo, Redo and Reset."""

    def __init__(self, state: State, tools: Tools) -> None:
        super().__init__(state)
        self._tools = tools
        self.picker = w.Dropdown(options=[(tool.title, key) for key, tool in TOOLS.items()])
        self.amount = w.FloatText(tools.amount)
        self.undo = self.button("Undo", "Take back the last change (Ctrl+Z).", state.undo)
        self.redo = self.button("Redo", "Make the undone change again (Ctrl+Shift+Z).", state.redo)
        reset = self.button("Reset", "Go back to the scenario as it was opened.", state.reset)
        bar = row(self.picker, self.amount, self.undo.add_class("os-undo"), self.redo, reset)
        self.hint = note().add_class("os-hint")
        self.children = [bar.add_class("os-toolbar"), self.hint]
        self.on(self.picker, lambda key: setattr(tools, "tool", key))
        tools.observe(lambda _: self._draw(self._follow), ["tool", "first"])
        self.on(self.amount, lambda value: setattr(tools, "amount", value))
        self.watch(self._follow, "history", "on_click", "own_steps")

    def _follow(self) -> None:
        state, tool = self.state, TOOLS[self._tools.tool]
        borrowed = state.on_click is not None
        help = f"The {state.tab} tab is using the clicks." if borrowed else tool.help
        labelled("Click to", help, self.picker).disabled = borrowed
        labelled(tool.amount or "Amount", "The number that the next click sets.", self.amount)
        show(self.amount, tool.amount)
        self.hint.value = self._tools.hint()
        back, forth = state.own_steps or (None, None)
        self.undo.disabled = not (back or state.history.past)
        self.redo.disabled = not (forth or state.history.future)


class MessageBar(Panel):
    """The state's message, with its choices."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.text = note()
        self._choices = [self.button("", "", partial(self._take, i)) for i in range(MOST_ACTIONS)]
        self._close = self.button("Close", "Hide this message.", self._dismiss)
        self._bar = row(self.text, *self._choices, self._close).add_class("os-message")
        self.children = [self._bar]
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
        show(self._bar, message)
