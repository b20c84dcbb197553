"""People to check, each with a menu that says who they are, and merging any two by hand."""

from collections.abc import Callable, Sequence
from typing import Any

import anywidget
import ipywidgets as w
import traitlets

from solver.errors import InputError
from widgets.parts.panel import asset, labelled, note, row, show
from widgets.state.worker import Worker
from widgets.tabs.files.step.attempt import Attempt
from widgets.tabs.files.step.doubts import Doubt

_MOST_LISTED = 1000
_MOST_SUGGESTED = 3000  # Names that the boxes complete. Any other can be typed in full.
_MOST_OPTIONS = 20_000  # In all the menus together, if each is to offer everyone.

Decide = Callable[[str, str | None], object]


class Checklist(anywidget.AnyWidget):
    """A line for each doubt. It calls `decide(name, who)`, with None for nobody."""

    _esm = asset(__file__, "people.js")
    people: Any = traitlets.List().tag(sync=True)
    everyone: Any = traitlets.List().tag(sync=True)

    def __init__(self, decide: Decide) -> None:
        super().__init__()
        self.on_msg(lambda _, message, __: decide(str(message["name"]), message["who"]))

    def display(self, doubts: Sequence[Doubt], names: dict[str, str]) -> None:
        """List `doubts`. `names` has what each id is called."""
        few = len(doubts) * len(names) <= _MOST_OPTIONS
        with self.hold_sync():
            self.everyone = sorted(names.items(), key=lambda x: x[1].casefold()) if few else []
            self.people = [_line(doubt, names) for doubt in doubts]
        self.send("again")  # A menu that was changed in vain goes back.


def _line(doubt: Doubt, names: dict[str, str]) -> dict[str, Any]:
    others = dict.fromkeys([*doubt.twins, doubt.is_now])
    return {
        "name": doubt.name,
        "called": names.get(doubt.name, doubt.name),
        "why": doubt.why,
        "twins": [(x, names.get(x, x)) for x in others if x not in (None, doubt.name)],
        "who": doubt.is_now,
        "stranger": doubt.stranger,
        "unread": doubt.stranger or doubt.left_out,
    }


class People(w.VBox):
    """Calls `decide(name, who)` when the user says who a name is. `menus` stand under the list."""

    def __init__(self, worker: Worker, decide: Decide, menus: Sequence[w.Widget]) -> None:
        self._worker, self._decide = worker, decide
        self.said = note()
        self.list = Checklist(decide)
        self.gone = labelled("Merge", "A name that should go", w.Combobox())
        self.kept = labelled("into", "The name that stays", w.Combobox())
        self.button = w.Button(description="Merge", tooltip="Make one person of these two")
        self.button.on_click(self._by_hand)
        by_hand = row(self.gone, self.kept, self.button)
        super().__init__([self.said, self.list, row(*menus), by_hand])

    def display(self, attempt: Attempt) -> None:
        """List the doubts of `attempt`."""
        if (network := attempt.unmerged) is None:
            return
        self._network, doubts = network, attempt.doubts
        self._strangers = {doubt.name for doubt in doubts if doubt.stranger}
        if len(doubts) > _MOST_LISTED:
            self.said.value = f"These are the first {_MOST_LISTED:,} of {len(doubts):,}."
        else:
            self.said.value = "" if doubts else "No name is in doubt."
        show(self.said, self.said.value)
        show(self.list, doubts)
        names = dict(zip(map(str, network.nodes), network.names, strict=True)) if doubts else {}
        self.list.display(doubts[:_MOST_LISTED], names)
        few = len(network) <= _MOST_SUGGESTED
        self.gone.options = self.kept.options = (
            sorted(network.names, key=str.casefold) if few else []
        )

    def _by_hand(self, _: object) -> None:
        with self._worker.guard():
            typed = self.gone.value.strip()
            gone = typed if typed in self._strangers else self._id(typed)
            if gone == (kept := self._id(self.kept.value.strip())):
                raise InputError("Choose two different people to merge.")
            self.gone.value = self.kept.value = ""
            self._decide(gone, kept)

    def _id(self, name: str) -> str:
        if (place := self._network.find(name)) is None:
            raise InputError(
                f"Nobody is called “{name}”. Choose a name from the list, or type an id."
            )
        return str(self._network.nodes[place])
