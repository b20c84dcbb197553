"""What the three uses of a class share on the teacher's page."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import anywidget
import traitlets

from solver.errors import InputError
from solver.networks.network import counted
from widgets.parts.classroom import ClassRound, Message
from widgets.parts.panel import Panel, asset, close_all, note, show
from widgets.parts.player import Board
from widgets.state.state import State
from widgets.tabs.files.transfer import Downloader

_MOST_LISTED = 100  # Drawing more for every answer that comes would hold up the count.
_NO_SERVER = "Phones need the server: start it with opinion-shift --host 0.0.0.0."
_UNWRITTEN = (
    "Your data folder cannot be written, so a restart of the server would lose the answers."
)


class QuestionForm(anywidget.AnyWidget):
    """A question and its two ends, with a menu of `shapes` or else a register, for `start`."""

    _esm = asset(__file__, "question_form.js")
    shapes = traitlets.List(traitlets.Unicode()).tag(sync=True)

    def __init__(
        self, state: State, start: Callable[[Message], object], shapes: Sequence[str] = ()
    ) -> None:
        super().__init__(shapes=list(shapes))
        self._state, self._start = state, start
        self.on_msg(self._submitted)

    def _submitted(self, _: object, fields: Message, buffers: object) -> None:
        state = self._state
        with state.guard():
            if state.classroom is None:
                raise InputError(_NO_SERVER)
            state.message = None
            # A scenario checks them now, while they can still be mended.
            worded = state.scenario.changed(
                question=fields["question"].strip(), sides=(fields["low"], fields["high"])
            )
            self._start(fields | {"question": worded.question, "sides": worded.sides})


class Roll(Panel):
    """The players of one use, and the ways to its results and its end. Its owner calls `draw`.

    `table(now)` gives the work of writing the results.
    """

    def __init__(
        self, state: State, use: str, table: Callable[[ClassRound], Callable[[], bytes]]
    ) -> None:
        super().__init__(state)
        self._use, self._table, self._all = use, table, False
        self._downloader: Downloader | None = None
        self.status, self.names = note().add_class("os-class-status"), Board(state)
        self._warning = note(_UNWRITTEN)
        self.results = self.button("Results (CSV)", "Every answer so far", self._download)
        self.end = self.button("End", "Close the link, and delete the answers", self._ask_to_end)
        self.children = [self._warning, self.names]
        self.add_class("os-roll")

    @property
    def now(self) -> Any:
        """The `ClassRound`, or None."""
        return self.state.classes.get(self._use)

    def ask(self, kind: str, done: Callable[[Any], object] = bool, **about: Any) -> None:
        """Ask the server, about this class."""
        self.state.classroom.ask(kind, done, use=self._use, **about)

    def after_closing(self, act: Callable[[ClassRound], object]) -> None:
        """Close the round, and `act` on all its answers, with those still on their way."""
        number, self.state.message = self.now.number, None
        self.ask("close", lambda _: self.now.number == number and act(self.now), round=number)

    def draw(self, listed: Sequence[int]) -> None:
        """Show the last of these players, each as a button that removes them."""
        now, names = self.now, self.names
        show(self._warning, now.unwritten)
        shown = listed if self._all else listed[-_MOST_LISTED:]
        chips = [
            names.choice(
                now.names[n], f"{now.names[n]} ×", "Remove", partial(self._ask_to_remove, n)
            )
            for n in shown
        ]
        if earlier := len(listed) - len(shown):
            act = partial(self._list_all, listed)
            chips.insert(0, names.choice("", f"{earlier:,} more", "Show everyone", act))
        names.html = f'<div class="os-chips">{"".join(chips)}</div>' if chips else ""

    def close(self) -> None:
        close_all(filter(None, [self._downloader]))
        super().close()

    def _list_all(self, listed: Sequence[int]) -> None:
        self._all = True
        self.draw(listed)

    def _ask_to_remove(self, player: int) -> None:
        now = self.now
        if now is not None and player in now.names:
            count = counted(sum(player in answers for answers in now.answers), "answer")
            remove = "Remove", partial(self.ask, "remove", player=player)
            self.state.say(f"Remove {now.names[player]}, with {count}?", ("Keep", bool), remove)

    def _download(self, then: Callable[[], object] = bool) -> None:
        def written(table: bytes) -> None:
            self._downloader = self._downloader or Downloader()
            self._downloader.download(self._use, "-results.csv", table)
            then()

        if self.now is not None:
            self.state.run("Writing the results", self._table(self.now), written)

    def _ask_to_end(self) -> None:
        self.state.say(
            "Ending it closes the link, and deletes the answers.",
            ("Download them", partial(self._download, self._ask_to_end)),
            ("Keep it", bool),
            ("End it", partial(self.ask, "end")),
        )
