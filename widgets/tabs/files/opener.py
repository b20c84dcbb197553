"""Opening a file: at once if it is plain, and else through the import step, over the whole page."""

from functools import partial
from typing import TYPE_CHECKING

import traitlets

from solver.errors import InputError
from solver.reading.decoding import page_for
from solver.scenarios.parts import ROLES
from solver.scenarios.scenario import SETTINGS, Scenario
from solver.scenarios.setting import Stage
from widgets.parts.panel import Panel, close_all, note, show
from widgets.state.origin import EDITED, ORIGINS, File, Origin, origin_of
from widgets.state.state import State
from widgets.tabs.files.step.attempt import JOB, Attempt, attempt
from widgets.tabs.files.step.opinions import has_opinions, opinions_of
from widgets.tabs.files.transfer import Picker

if TYPE_CHECKING:
    from widgets.tabs.files.step.panel import ImportStep


class NetworkPicker(Picker):
    """Opens the file that is picked. The browser sets its `language` before it sends one."""

    language = traitlets.Unicode().tag(sync=True)

    def __init__(self, state: State, label: str = "", hint: str = "") -> None:
        super().__init__(state, label, hint, self._open)

    def _open(self, name: str, data: bytes) -> None:
        open_file(self._state, name, data, self.language)


def open_file(state: State, name: str, data: bytes, language: str = "") -> None:
    """Open an upload, or show the import step for it. The `language` helps to tell a code page."""

    def work() -> Attempt:
        read = partial(attempt, mends=lambda origin: not origin.preview.plain)
        found = read(origin := Origin(File(name, data)))
        guess = found.origin.guesses.get("encoding")
        page = guess and guess.remark and page_for(language, guess)
        if guess and page and page != guess.value:
            return read(origin.with_options({"encoding": page}))
        return found

    def done(found: Attempt) -> None:
        if found.scenario is None or not found.origin.preview.plain:
            state.importing = found
            return
        state.importing = None
        state.open(found.scenario)
        _offer_to_merge(state)

    state.run(JOB, work, done)


def _offer_to_merge(state: State) -> None:
    """Point to the import step, if a file was opened without it and has names that look alike."""
    origin = ORIGINS.get(state.scenario.network)
    if origin and origin.unchecked and origin.preview.lookalikes:
        check = "Check the names", partial(reopen, state)
        state.say("Some names look alike, but are counted as different people.", check)


def reopen(state: State) -> None:
    """Show the import step for the file of the present network."""
    if (origin := origin_of(state.scenario.network)) is not None:
        unseen = origin.unchecked
        work = partial(attempt, origin, mends=lambda _: unseen)
        state.run(JOB, work, partial(setattr, state, "importing"))


class Opener(Panel):
    """Takes a file that is dropped anywhere, and shows the import step while there is one."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.add_class("os-opener")
        self._last = state.scenario
        self.step: ImportStep | None = None
        self._status = note().add_class("os-import-status")
        self._always = [NetworkPicker(state), self._status]
        self.children = self._always
        self.watch(self._report, "message", "progress", "importing")
        self.watch(self._inherit, "scenario")
        self.watch(self._follow, "importing")
        if (origin := ORIGINS.get(state.scenario.network)) and not origin.preview.plain:
            _offer_to_merge(state)

    def _inherit(self) -> None:
        """An edited network keeps the file of the one that it was made from."""
        last, self._last = self._last, self.state.scenario
        if self._last.network not in ORIGINS:
            same = last.title == self._last.title
            EDITED.setdefault(self._last.network, origin_of(last.network) if same else None)

    def _follow(self) -> None:
        found: Attempt | Origin | None = self.state.importing
        if isinstance(found, Origin):  # Some part of the page asks for the step.
            self.state.importing = None
            reopen(self.state)
            return
        old, self.step = self.step, None
        self.children = self._always
        close_all([old] if old else [])
        if found is None:
            self.remove_class("os-covering")
            return
        from widgets.tabs.files.step.panel import ImportStep  # This keeps start-up short.

        self.state.message = None
        self._open = self.button("Open", "Show this network", self._finish, primary=True)
        cancel = self.button("Cancel", "Stay with the network that was open", self._cancel)
        self.step = step = ImportStep(self.state, self._changed, [cancel, self._open])
        settled = self._is_open(found) and _opinions_are_settled(self.state.scenario)
        step.start(found, self.state.scenario if settled else None)
        self.children = [*self._always, step]
        self.add_class("os-covering")

    def _report(self) -> None:
        """The step covers the place where the page shows its errors and its progress."""
        message, busy = self.state.message, self.state.progress is not None
        failed = message is not None and message.error and self.state.importing
        reading = busy and self.step is not None and self.step.reading
        progress = f"{JOB}…" if reading else ""
        self._status.value = message.text if message and failed else progress
        show(self._status, self._status.value)

    def _changed(self) -> None:
        self._open.disabled = self.step is None or self.step.reading or self.step.scenario is None

    def _is_open(self, found: Attempt) -> bool:
        present = origin_of(self.state.scenario.network)
        return present is not None and present.file is found.origin.file

    def _cancel(self) -> None:
        self.state.drop(JOB)
        self.state.importing = self.state.message = None

    def _finish(self) -> None:
        state, step = self.state, self.step
        if not (state.importing and step and step.attempt and step.scenario) or step.reading:
            return
        scenario, again = step.scenario, self._is_open(step.attempt)
        edited = again and state.scenario.network not in ORIGINS
        ORIGINS[scenario.network] = step.attempt.origin.with_options(
            {"merge": (*step.attempt.merges,)}
        )
        if again:
            scenario = _carried_over(state.scenario, step.attempt, scenario)
        state.importing = None
        state.open(scenario)
        if edited:
            state.say("The file was read again, without your edits. Undo brings them back.")


def _opinions_are_settled(present: Scenario) -> bool:
    """False for a survey that the page opened on: nobody has been offered its opinions yet."""
    origin = origin_of(present.network)
    unseen = origin is not None and origin.unchecked and not origin.preview.plain
    return not unseen or has_opinions(present)


def _carried_over(present: Scenario, found: Attempt, opened: Scenario) -> Scenario:
    """The present leaders and settings, on the network as it now reads."""
    network = opened.network
    for gone, kept in found.merges:  # A name that is merged away hands on its role.
        roles = {v: role for role in ROLES for v in getattr(present, role)}
        if gone in roles and kept not in roles and kept in present.network.by_id:
            renamed = tuple(kept if v == gone else v for v in getattr(present, roles[gone]))
            present = present.changed(**{roles[gone]: renamed})
    changes = opinions_of(opened, network)
    for name, attribute in present.attributes_named().items():
        if attribute not in network.attributes and SETTINGS[name].stage is not Stage.PICTURE:
            changes.setdefault(name, SETTINGS[name].default)  # A colour or a size goes by itself.
    try:
        return present.changed(network=network, **changes)
    except InputError:
        return opened.changed(s0=[v for v in present.s0 if v in network.by_id])
