"""Names that look alike, each pair with a box to tick, and merging any two people by hand."""

from collections.abc import Callable

import ipywidgets as w

from solver.errors import InputError
from widgets.parts.panel import labelled, note, row, show
from widgets.state.worker import Worker
from widgets.tabs.files.step.attempt import Attempt, Pair
from widgets.tabs.files.step.views import Ticks

_MOST_SUGGESTED = 3000  # Names that the boxes complete. Any other can be typed in full.


class Names(w.VBox):
    """Calls `merge(pair, merged)` when the user says whether two names are one person's."""

    def __init__(self, worker: Worker, merge: Callable[[Pair, bool], object]) -> None:
        self._worker, self._merge = worker, merge
        self._pairs: list[Pair] = []
        self.said = note()
        self.ticks = Ticks("Names that may be one person's", self._tick)
        self.gone = labelled("Merge", "A name that should go", w.Combobox())
        self.kept = labelled("into", "The name that stays", w.Combobox())
        self.button = w.Button(description="Merge", tooltip="Make one person of these two")
        self.button.on_click(self._by_hand)
        super().__init__([self.said, self.ticks, row(self.gone, self.kept, self.button)])

    def display(self, attempt: Attempt) -> None:
        """List the pairs of `attempt`, and after them those that were merged by hand."""
        if (network := attempt.unmerged) is None:
            return
        self._network, merges = network, attempt.merges
        self._pairs = list(dict.fromkeys([*attempt.pairs, *merges]))
        self.said.value = (
            "Tick those that are one person." if self._pairs else "No names look alike."
        )
        show(self.ticks, self._pairs)
        self.ticks.display([(f"{a} is {b}", (a, b) in merges) for a, b in self._pairs])
        few = len(network) <= _MOST_SUGGESTED
        self.gone.options = self.kept.options = (
            sorted(network.names, key=str.casefold) if few else []
        )

    def _tick(self, place: int, ticked: bool) -> None:
        with self._worker.guard():
            self._merge(self._pairs[place], ticked)

    def _by_hand(self, _: object) -> None:
        with self._worker.guard():
            gone, kept = (self._id(box.value.strip()) for box in (self.gone, self.kept))
            if gone == kept:
                raise InputError("Choose two different people to merge.")
            self.gone.value = self.kept.value = ""
            self._merge((gone, kept), True)

    def _id(self, name: str) -> str:
        places = self._network.by_text.get(name, [])
        if len(places) != 1:
            raise InputError(
                f"{'Several people are' if places else 'Nobody is'} called “{name}”. "
                "Choose a name from the list, or type an id."
            )
        return str(self._network.nodes[places[0]])
