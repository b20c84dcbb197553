"""The Files tab's way to open a network or a scenario, and to add a node table."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from html import escape
from typing import Any

import ipywidgets as w

from solver.errors import InputError
from solver.networks.network import Network
from solver.reading.job import FileError, Job, Match, UnsureError, listed
from solver.reading.listing import flipped
from solver.reading.read import add_nodes
from solver.scenarios.scenario import Scenario
from widgets.parts.panel import Panel, heading, row, show
from widgets.state.origin import EDITED, ORIGINS, File, Origin, origin_of, without_flags
from widgets.state.state import State
from widgets.tabs.files.opener import NetworkPicker, reopen
from widgets.tabs.files.step.attempt import size
from widgets.tabs.files.step.roles import roles_of
from widgets.tabs.files.transfer import MAX_UPLOAD, Picker


class Opening(Panel):
    """Uploads, and what the present network is."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._summary = w.HTML().add_class("os-file-notes")
        self._flip = self.button("Flip the arrows", "Swap followers and followed", self._turn)
        self._reopen = self.button(
            "Change how it is read",
            "Say what the columns are, turn the arrows round, or check the names",
            partial(reopen, state),
        )
        hint = (
            "Choose or drop a survey, spreadsheet, edge list, GML, GraphML, GEXF, Pajek, DL, "
            f"Matrix Market, JSON, Stata, R or SPSS file, up to {MAX_UPLOAD / 1e6:.0f} MB."
        )
        self.children = [
            NetworkPicker(state, "Open a network or a saved scenario", hint),
            self._summary,
            row(self._reopen, self._flip),
            heading("Node attributes"),
            Picker(
                state,
                "Add a node table",
                "One row a node: id, then κ or others.",
                partial(add_node_table, state),
            ),
        ]
        self.watch(self._follow, "scenario")

    def _follow(self) -> None:
        scenario = self.state.scenario
        origin = origin_of(scenario.network)
        self._summary.value = _summary(scenario)
        show(self._reopen, origin)
        # With the file at hand, the import step says what an arrow means.
        show(self._flip, scenario.network.directed and origin is None)

    def _turn(self) -> None:
        self.state.change(network=flipped(self.state.scenario.network))


def add_node_table(
    state: State,
    name: str,
    data: bytes,
    then: Callable[[Network, Network], Mapping[str, Any] | None] | None = None,
) -> None:
    """Join an uploaded table to the present network, and say how its rows matched.

    `then(before, joined)` may give more changes to the scenario, to be made in the same step.
    """
    network, table = state.scenario.network, File(name, data)
    origin = origin_of(network)
    job = _joining(name, origin)

    def work() -> Network:
        try:
            with suppress(UnsureError):
                return add_nodes(job, network, table.open())
            # Someone has two rows, and the second replaces the first. But where all of a person's
            # rows count in the ties, they must go on doing so.
            several = origin is not None and origin.preview.repeated
            job.options = replace(job.options, repeats="all" if several else "last")
            return add_nodes(job, network, table.open())
        except FileError as error:
            raise InputError(without_flags(str(error))) from None

    def done(joined: Network) -> None:
        scenario = state.scenario
        if scenario.network is not network:
            raise InputError(f"The network changed while {name} was read. Add it again.")
        if origin is not None:
            options = replace(origin.options, repeats=job.options.repeats)
            known = ORIGINS if network in ORIGINS else EDITED
            known[joined] = replace(origin, nodes=(*origin.nodes, table), options=options)
        moved = joined.positions is not network.positions
        changes: dict[str, Any] = {
            "network": joined,
            "positions": {} if moved else scenario.positions,
        }
        more = then(network, joined) if then else None
        state.change(**{**changes, **(more or {})})
        _say_match(state, job.preview.matches[0], can_check=origin is not None)

    state.run("Reading the node table", work, done)


def _joining(name: str, origin: Origin | None) -> Job:
    """What the reading of `origin` tells a node table, which knows columns by their headings."""
    if origin is None:
        return Job(name)
    names, roles = origin.preview.names, roles_of(origin)
    within = [names[j] for j in roles["within"]] or origin.options.within
    job = Job(name, replace(origin.options, within=within))
    job.person = [names[j] for j in roles["person"]]
    job.overrules = "format" in origin.guesses and not (names or origin.nodes)
    return job


def _say_match(state: State, match: Match, *, can_check: bool) -> None:
    said = [str(match), *match.renamed[:2]]
    if match.strangers:
        said.append(f"Nobody is called {listed(match.strangers)}.")
    if match.repeated:
        said.append(f"There are several rows for {listed(list(match.repeated))}.")
    if can_check and (match.strangers or match.repeated):
        state.say(" ".join(said), ("Check the names", partial(reopen, state)))
    else:
        state.say(" ".join(said))


def _summary(scenario: Scenario) -> str:
    network = scenario.active
    items = "".join(f"<li>{escape(without_flags(note))}</li>" for note in network.notes)
    notes = items and f"<details><summary>Notes</summary><ul>{items}</ul></details>"
    return f"<p><b>{escape(scenario.title)}</b>: {size(network)}.</p>{notes}"
