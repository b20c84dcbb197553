"""Opening a network or a scenario, adding a node table, and correcting what was guessed."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from html import escape
from weakref import WeakKeyDictionary

import ipywidgets as w

from solver.errors import InputError
from solver.networks.network import Network, counted
from solver.reading.job import FileError, Options, UnsureError
from solver.reading.listing import flipped
from solver.reading.read import add_nodes
from solver.scenarios.scenario import Scenario
from widgets.parts.panel import Panel, heading, row, show
from widgets.state.state import Message, State
from widgets.tabs.files.asking import Asking, Question, first_rows
from widgets.tabs.files.guesses import Guesses
from widgets.tabs.files.merging import Merging, offer, with_merged_roles
from widgets.tabs.files.origin import ORIGINS, File, Origin, without_flags
from widgets.tabs.files.transfer import MAX_UPLOAD, Picker

_JOB = "Reading the file"


class Opening(Panel):
    """Uploads, and the summary of how the present network was read."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._network: Network | None = None
        self._title = ""
        self._opened: Origin | None = None  # Where the network on screen came from.
        self._refused: tuple[Origin, str] | None = None  # A later attempt, and its fault.
        self._question: Question | None = None  # Or a later attempt that needs an answer.
        self._edited: WeakKeyDictionary[Network, Origin | None] = WeakKeyDictionary()
        self._summary = w.HTML().add_class("os-file-notes")
        self._asking, self._merging = Asking(state, self._read), Merging(state, self._read)
        self._guesses = Guesses(state, self._read)
        self._flip = self.button("Flip the arrows", "Swap followers and followed", self._turn)
        self._dismiss = self.button("Leave this file", "Stay with the network shown", self._leave)
        hint = (
            "Choose or drop a survey, spreadsheet, edge list, GML, GraphML, GEXF, Pajek, DL, "
            f"Matrix Market or JSON file, up to {MAX_UPLOAD / 1e6:.0f} MB."
        )
        self.children = [
            Picker(state, "Open a network or a saved scenario", hint, self._open),
            self._summary,
            self._asking,
            self._merging,
            self._guesses,
            row(self._flip, self._dismiss),
            heading("Node attributes"),
            Picker(state, "Add a node table", "One row a node: id, then κ or others.", self._join),
        ]
        self.watch(self._follow, "scenario")

    def _follow(self) -> None:
        scenario = self.state.scenario
        if scenario.network is not self._network:
            inherited = self._opened if scenario.title == self._title else None
            self._opened = ORIGINS.get(scenario.network) or self._edited.setdefault(
                scenario.network, inherited
            )
            self._network, self._title = scenario.network, scenario.title
            self._refused = self._question = None
        self._display()

    def _display(self) -> None:
        scenario = self.state.scenario
        waiting = self._refused or self._question
        self._asking.display(self._question)
        self._merging.display(None if waiting else self._opened)
        if self._question is not None:
            self._summary.value = ""
            self._guesses.display(self._question.origin)
        elif self._refused is not None:
            origin, fault = self._refused
            self._summary.value = f'<p class="os-fault" role="alert">{escape(fault)}</p>'
            self._guesses.display(origin)
        else:
            self._summary.value = _summary(scenario, self._opened)
            self._guesses.display(self._opened)
        show(self._dismiss, waiting)
        # With the file at hand, a menu says what an arrow means.
        show(self._flip, scenario.network.directed and self._opened is None and not waiting)

    def _leave(self) -> None:
        self._refused = self._question = self.state.message = None
        self._display()

    def _open(self, name: str, data: bytes) -> None:
        self._read(Origin(File(name, data)))

    def _read(self, origin: Origin) -> None:
        faults: list[FileError] = []

        def work() -> Scenario | Question:
            try:
                scenario = origin.read()
            except FileError as error:
                if isinstance(error, UnsureError) and error.choices:
                    return Question.of(origin, error)
                faults.append(error)
                raise InputError(without_flags(str(error))) from None
            _ = scenario.network.has_smaller_component  # It is best found off the page's thread.
            return scenario

        def failed(error: BaseException) -> None:
            if faults:
                self._refused = replace(origin, guesses=faults[0].guesses), str(error)
                self._question = None
            self._display()

        def done(found: Scenario | Question) -> None:
            if isinstance(found, Scenario):
                self._show(origin, found)
            else:
                self._question, self._refused = found, None
                self._display()
                self.state.say(f"{origin.file.name} is not open yet. The Files tab has a question.")

        self.state.run(_JOB, work, done, failed)

    def _show(self, origin: Origin, opened: Scenario) -> None:
        present = self.state.scenario
        again = self._opened is not None and self._opened.file is origin.file
        edited = again and present.network not in ORIGINS
        scenario = _carried_over(with_merged_roles(present, origin), opened) if again else opened
        self._opened = None
        self.state.open(scenario)
        if edited:
            self.state.say("The file was read again, without your edits. Undo brings them back.")
        elif (read := ORIGINS.get(scenario.network)) and read.pairs:
            self._offer_to_merge(read.pairs)

    def _offer_to_merge(self, pairs: Sequence[tuple[str, str]]) -> None:
        """Add to the message, which may name as left out someone who is only misspelt."""
        said = self.state.message or Message("")
        more = f" The Files tab lists {len(pairs) - 1:,} more." if pairs[1:] else ""
        self.state.say(
            f"{said.text} Two names may be one person.{more}".strip(),
            (offer(pairs[0]), partial(self._merging.merge, pairs[:1])),
            *said.actions,
        )

    def _join(self, name: str, data: bytes) -> None:
        network, origin, table = self.state.scenario.network, self._opened, File(name, data)

        def work() -> Network:
            try:
                return add_nodes(network, table.open(), origin.options if origin else Options())
            except FileError as error:
                raise InputError(without_flags(str(error))) from None

        def done(joined: Network) -> None:
            scenario = self.state.scenario
            if scenario.network is not network:
                raise InputError(f"The network changed while {name} was read. Add it again.")
            if origin is not None:
                self._opened = replace(origin, nodes=table)
                if network in ORIGINS:
                    ORIGINS[joined] = self._opened
            moved = joined.positions is not network.positions
            self.state.change(network=joined, positions={} if moved else scenario.positions)

        self.state.run("Reading the node table", work, done)

    def _turn(self) -> None:
        self.state.change(network=flipped(self.state.scenario.network))


def _carried_over(present: Scenario, opened: Scenario) -> Scenario:
    """The present leaders and settings on the network as it now reads, if they still fit."""
    try:
        return present.changed(network=opened.network)
    except InputError:
        return opened


def _summary(scenario: Scenario, origin: Origin | None) -> str:
    network = scenario.active
    size = f"{counted(len(network), 'node')}, {counted(network.edge_count, 'edge')}"
    listed_below = origin is not None and origin.pairs
    notes = [note for note in network.notes if not (listed_below and "(--merge)" in note)]
    items = "".join(f"<li>{escape(without_flags(note))}</li>" for note in notes)
    rows = "" if origin is None else first_rows(origin.rows)
    return (
        f"<p><b>{escape(scenario.title)}</b>: {size}.</p>"
        + (items and f"<ul>{items}</ul>")
        + (rows and f"<details><summary>The file's first rows</summary>{rows}</details>")
    )
