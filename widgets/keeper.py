"""Keeps a dashboard's set-up in the page's address, and in the browser tab for a reload.

The address holds a link, if one fits. The tab holds any scenario: it outlives both its kernel and
the server, and no other visitor can read it. A teacher whose page shows numbers keeps the
named scenario beside it.
"""

import hashlib
import secrets
import threading
import time
import zlib
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import anywidget
import traitlets

from solver.errors import InputError
from solver.exports.privacy import Choice
from solver.networks.network import Network, Node
from solver.scenarios.document import from_document, networks_document, settings_document
from solver.scenarios.link import UNLINKED, from_link, pack, to_link, unpack
from solver.scenarios.ready_made import fingerprint
from solver.scenarios.scenario import Scenario
from solver.scenarios.values import decode, encode_all
from widgets.parts import classroom, place
from widgets.parts.classroom import OPENING, PLAY, SHARED, Classroom
from widgets.parts.panel import asset
from widgets.parts.privacy import Named, discretion, show_numbers
from widgets.state.origin import origin_document, restore_origin
from widgets.state.state import State

# Browsers give a tab about five million characters.
MOST_CHARACTERS = 4_500_000
REST = 0.3  # Seconds without a change before it is kept, so that a drag costs nothing.

_NOT_KEPT = "The browser cannot keep this scenario, so a reload would lose it. Save it under Files."


class _Kept(NamedTuple):
    """What the tab held. `origin` is the scenario as it was opened, to which Reset returns."""

    scenario: Scenario
    origin: Scenario
    where: str
    picks: list[Node]
    choice: Choice
    named: Named | None


class Keeper(anywidget.AnyWidget):
    """An invisible widget, to be shown beside the dashboard that `state` belongs to.

    The dashboard stays out of sight until this has heard from the page, since its opening scenario
    may be the answer to the challenge that is about to be restored.
    """

    _esm = asset(__file__, "keeper.js")
    identity = traitlets.Unicode(read_only=True).tag(sync=True)

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state, self._opening, self._first = state, state.history.now.origin, place.of(state)
        self.set_trait("identity", _identity(self._opening))
        self._sent: tuple[Network, Network] | None = None
        self._warned: tuple[Network, Network] | None = None
        self._loaded = self._saving = False
        self._due: float | None = None
        self._picks: Sequence[Node] = ()
        self._flags = threading.Condition()
        self.add_class("os-keeper")
        self.on_msg(self._receive)
        state.restoring = True
        state.observe(self._changed, ["scenario", "tab", "activity"])
        state.observe(self._picked, "overlay")
        discretion(state).observe(self._changed, "choice")

    def _receive(self, _: object, message: dict[str, Any], buffers: object) -> None:
        kind, link = message.get("kind"), str(message.get("link") or "")
        if kind == "full":
            self._warn()
        elif kind == "link":
            self._open_link(link)
        elif not self._loaded:
            self._loaded = True
            self._connect(message)
            left_at = str(message.get("left_at"))
            kept = message.get("settings") if link in ("", left_at) else None
            if kept is not None and not left_at.startswith(PLAY):
                work = partial(self._unpacked, kept, message["networks"])
                self._run("Restoring your scenario", work, self._restore)
            elif link:
                self._open_link(link)
            else:
                self._state.restoring = False

    def _connect(self, page: dict[str, Any]) -> None:
        if (connect := classroom.connection()) is not None:
            keys = [ascii(page.get(key) or secrets.token_hex())[:40] for key in ("tab", "browser")]
            with self._state.lock:
                self._state.classroom = Classroom(self._state, self._opening.network, keys, connect)
                self._state.classroom.resume()

    def _run(self, label: str, work: Callable[[], Any], done: Callable[[Any], object]) -> None:
        self._state.run(label, work, partial(self._finish, done), self._failed)

    def _finish(self, done: Callable[[Any], object], found: Any) -> None:
        done(found)
        self._state.restoring = False
        self._save_after(0)

    def _failed(self, _: BaseException) -> None:
        state = self._state
        if not state.restoring:
            why = state.message
            self._start_again()
            state.message = why
        state.restoring = False

    def _open(self, scenario: Scenario) -> None:
        self._state.open(scenario)
        self._state.message = None  # Choices about the network were the sender's to make.
        place.go(self._state, scenario.opens_on or place.FIRST)

    def _open_link(self, link: str) -> None:
        if link.startswith((SHARED, PLAY)):
            self._open_code(link)
        elif link:
            self._run("Opening the link", partial(from_link, link, self._opening), self._open)
        else:
            self._start_again()

    def _open_code(self, link: str) -> None:
        state, code = self._state, ascii(link.partition(".")[2])[1:-1][:40]
        room: Classroom | None = state.classroom

        def fetched(packed: list[str]) -> None:
            self._run("Opening the link", partial(state.classroom.unpacked, packed), self._open)

        with state.guard():
            if room is None:
                self._failed(error := InputError("This link opens only where it was made."))
                raise error
            room.ask("open", fetched, self._failed, code=code)

    def _unpacked(self, settings: str, networks: str) -> _Kept:
        try:
            document = unpack(settings)
            where, picks = (
                str(document.pop("place", self._first)),
                decode(document.pop("picks", [])),
            )
            named = None
            if networks != OPENING:
                kept = unpack(networks)
                scenario = self._with_file(document | kept)
                if (own := kept.get("named")) is not None:
                    named = Named(self._with_file(own), _choice(*own["choice"]))
            else:  # The same object keeps what is known of it: its file, and the work done on it.
                scenario = from_document(document, network=self._opening.network)
            origin = self._opened(document.get("opened"), scenario)
            choice = _choice(*document.get("choice", (False, True, [])))
            return _Kept(scenario, origin, where, picks, choice, named)
        except (AttributeError, LookupError, ValueError, TypeError, zlib.error) as error:
            raise InputError("The scenario from before the reload could not be read.") from error

    def _with_file(self, document: dict[str, Any]) -> Scenario:
        scenario = from_document(document)
        if (file := document.get("origin")) is not None:
            restore_origin(scenario.network, self._opening.network, file)
        return scenario

    def _opened(self, kept: str | dict[str, Any] | None, scenario: Scenario) -> Scenario:
        if kept is None:
            return self._opening
        if isinstance(kept, str):
            return from_link(kept, self._opening)
        return from_document(kept, network=scenario.network)

    def _opened_to_keep(self, origin: Scenario, network: Network) -> str | dict[str, Any] | None:
        """Nothing, a link, or its settings for `network`: the tab has no room for a second one."""
        if origin is self._opening:
            return None
        try:
            return to_link(origin, self._opening)
        except InputError:
            return settings_document(origin.changed(network=network, baseline=None))

    def _restore(self, found: _Kept) -> None:
        state, (scenario, origin, where, picks, choice, named) = self._state, found
        discretion(state).choice = choice
        if named is not None:
            state.open(named.scenario)  # For the Network menu. It is replaced before it is drawn.
            show_numbers(state, scenario, named, origin)
        elif origin is self._opening:
            state.apply(scenario)
        else:
            state.open(scenario, origin)
        place.go(state, where)
        changed = scenario.changed(positions={}) != self._opening.changed(positions={})
        if changed and named is None:
            state.say(
                "Your scenario from before the reload is back.", ("Start again", self._start_again)
            )
        self._pick_again(scenario, picks)

    def _pick_again(self, scenario: Scenario, picks: Sequence[Node]) -> None:
        state = self._state

        def pick_again(_: object = None) -> None:
            if state.own_steps is not None:  # The challenge has begun.
                state.unobserve(pick_again, "own_steps")
                for node in picks if state.result and state.result.answers(scenario) else ():
                    if node not in scenario.pinned and state.on_click is not None:
                        state.on_click(node)

        if picks:
            state.observe(pick_again, "own_steps")
            pick_again()

    def _start_again(self) -> None:
        with self._state.guard():
            self._state.open(self._opening)
            place.go(self._state, self._first)

    def _picked(self, change: Any) -> None:
        """A challenge marks the player's picks while it hides the answer."""
        if (overlay := self._state.overlay) is None or overlay.conceal:
            picks = () if overlay is None else tuple(overlay.leaders or ())
            if picks != self._picks:
                self._picks = picks
                self._changed(change)

    def _changed(self, change: Any) -> None:
        if not self._state.restoring:
            self._save_after(REST if change.name == "scenario" else 0)

    def _save_after(self, seconds: float) -> None:
        with self._flags:
            self._due = time.monotonic() + seconds
            if not self._saving:
                self._saving = True
                threading.Thread(target=self._save_when_due, daemon=True).start()
            elif not seconds:
                self._flags.notify()

    def _save_when_due(self) -> None:
        while True:
            with self._flags:
                while self._due is not None and (left := self._due - time.monotonic()) > 0:
                    self._flags.wait(left)
                if self._due is None:
                    self._saving = False
                    return
                self._due = None
            with self._state.lock:
                scenario, where, picks = self._state.scenario, place.of(self._state), self._picks
                origin = self._state.history.now.origin
                private = discretion(self._state)
                choice, named = private.choice, private.behind.get(scenario.network)
            try:
                self._save(_Kept(scenario, origin, where, list(picks), choice, named))
            except (InputError, MemoryError):  # Some ids have no place in a file.
                self.send({"link": UNLINKED, "networks": None})
                self._warn()

    def _save(self, kept: _Kept) -> None:
        scenario, origin, where, picks, choice, named = kept
        try:
            link = place.link(scenario, where, self._opening)
        except InputError:
            link = UNLINKED
        more: dict[str, Any] = {"place": where, "picks": encode_all(picks)}
        more["choice"] = _choice_document(choice)
        more["opened"] = self._opened_to_keep(origin, scenario.network)
        settings = pack(settings_document(scenario) | more)
        message: dict[str, str | None] = {"link": link, "settings": settings}
        if _networks(scenario) != self._sent:
            self._sent = _networks(scenario)
            message["networks"] = self._packed_networks(scenario, named)
            if message["networks"] is None:
                self._warn()
        self.send(message)

    def _packed_networks(self, scenario: Scenario, named: Named | None) -> str | None:
        if {*_networks(scenario), *_networks(self._opening)} == {self._opening.network}:
            return OPENING
        if scenario.network.edge_count > MOST_CHARACTERS / 2:  # Packing it would be in vain.
            return None
        networks = own = networks_document(scenario)
        if named is not None:
            scenario = named.scenario
            networks["named"] = own = settings_document(scenario) | networks_document(scenario)
            own["choice"] = _choice_document(named.choice)
        own["origin"] = origin_document(scenario.network, self._opening.network)
        packed = pack(networks)
        if len(packed) > MOST_CHARACTERS and own.pop("origin"):
            packed = pack(networks)  # The network matters more than its file.
        return packed if len(packed) <= MOST_CHARACTERS else None

    def _warn(self) -> None:
        with self._state.guard():
            if self._warned != self._sent:
                self._warned = self._sent
                self._state.say(_NOT_KEPT)


def _choice_document(choice: Choice) -> list[Any]:
    return [choice.names, choice.unused, sorted(choice.passed)]


def _choice(names: bool, unused: bool, passed: list[str]) -> Choice:
    return Choice(names, unused, frozenset(passed))


def _identity(opening: Scenario) -> str:
    """A name for what a page opens on. A scenario is restored only under the same one."""
    settings = settings_document(opening.changed(positions={}))
    return hashlib.sha256(ascii((settings, fingerprint(opening.network))).encode()).hexdigest()


def _networks(scenario: Scenario) -> tuple[Network, Network]:
    return scenario.network, (scenario.baseline or scenario).network
