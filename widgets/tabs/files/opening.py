"""The Files tab's way to open a network or a scenario, and to add a node table."""

from dataclasses import replace
from functools import partial
from html import escape

import ipywidgets as w

from solver.errors import InputError
from solver.networks.network import Network
from solver.reading.job import FileError, Options
from solver.reading.listing import flipped
from solver.reading.read import add_nodes
from solver.scenarios.scenario import Scenario
from widgets.parts.panel import Panel, heading, row, show
from widgets.state.origin import EDITED, ORIGINS, File, origin_of, without_flags
from widgets.state.state import State
from widgets.tabs.files.opener import open_file, reopen
from widgets.tabs.files.step.attempt import size
from widgets.tabs.files.transfer import MAX_UPLOAD, Picker


class Opening(Panel):
    """Uploads, and what the present network is."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._summary = w.HTML().add_class("os-file-notes")
        self._flip = self.button("Flip the arrows", "Swap followers and followed", self._turn)
        self._reopen = self.button(
            "Change how it is read",
            "Say what the columns are, turn the arrows round, or merge names",
            partial(reopen, state),
        )
        hint = (
            "Choose or drop a survey, spreadsheet, edge list, GML, GraphML, GEXF, Pajek, DL, "
            f"Matrix Market or JSON file, up to {MAX_UPLOAD / 1e6:.0f} MB."
        )
        self.children = [
            Picker(state, "Open a network or a saved scenario", hint, partial(open_file, state)),
            self._summary,
            row(self._reopen, self._flip),
            heading("Node attributes"),
            Picker(state, "Add a node table", "One row a node: id, then κ or others.", self._join),
        ]
        self.watch(self._follow, "scenario")

    def _follow(self) -> None:
        scenario = self.state.scenario
        origin = origin_of(scenario.network)
        self._summary.value = _summary(scenario)
        show(self._reopen, origin)
        # With the file at hand, the import step says what an arrow means.
        show(self._flip, scenario.network.directed and origin is None)

    def _join(self, name: str, data: bytes) -> None:
        network, table = self.state.scenario.network, File(name, data)
        origin = origin_of(network)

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
                (ORIGINS if network in ORIGINS else EDITED)[joined] = replace(origin, nodes=table)
            moved = joined.positions is not network.positions
            self.state.change(network=joined, positions={} if moved else scenario.positions)

        self.state.run("Reading the node table", work, done)

    def _turn(self) -> None:
        self.state.change(network=flipped(self.state.scenario.network))


def _summary(scenario: Scenario) -> str:
    network = scenario.active
    items = "".join(f"<li>{escape(without_flags(note))}</li>" for note in network.notes)
    notes = items and f"<details><summary>Notes</summary><ul>{items}</ul></details>"
    return f"<p><b>{escape(scenario.title)}</b>: {size(network)}.</p>{notes}"
