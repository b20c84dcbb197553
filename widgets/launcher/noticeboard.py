"""All that pages share: scenarios under short codes, and the classes that teachers have open.

Kernels speak to it over the sockets that they have anyway (see `sockets.py`; `parts/classroom.py`
is the other end). Phones speak to it through `players.py`. A scenario is opaque here.
"""

import json
import secrets
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Protocol

from solver.errors import InputError
from widgets.launcher.record import KEPT_SECONDS, Records
from widgets.launcher.room import Room

# A scenario of the largest size takes a visitor a few seconds to open.
MOST_BYTES, MOST_BYTES_EACH = 100_000_000, 8_000_000
MOST_POSTINGS, MOST_ROOMS = 1000, 20
# Answers that come within this time reach the teacher's page together, so that it keeps up.
GATHERING_SECONDS = 0.05
# Likewise for newcomers, where every phone lists them all.
LISTING_SECONDS = 0.5
SYNC_SECONDS = 1  # The most that a power cut can take.

_FULL = "The server has no room to share more. End a class, or start the server again."
CLOSED = "This link was closed, or the server was restarted. Ask for a new one."


class Phone(Protocol):
    """A player's socket. It is shown None once the class has ended."""

    key: str

    def show(self, view: dict[str, Any] | None) -> None: ...


@dataclass
class Seat:
    """A kernel: its page's secret keys, and the version that it has of each room, by code."""

    kernel: str
    tab: str
    browser: str
    versions: dict[str, int] = field(default_factory=dict)


class Noticeboard:
    """Answers kernels' requests, and tells each what is new to it, by `tell(kernel, message)`.

    `later(seconds, act)` is the server's timer. Players' links start with `path`.
    """

    def __init__(
        self,
        tell: Callable[[str, dict[str, Any]], object],
        later: Callable[[float, Callable[[], None]], object],
        records: Records,
        path: str = "/",
    ) -> None:
        self._tell, self._later, self._records, self._path = tell, later, records, path
        self._postings: dict[str, list[str]] = {}
        self._seats: dict[str, Seat] = {}
        self._due: set[tuple[Callable[[str], None], str]] = set()
        self._first_browser: str | None = None
        self.rooms = {code: Room(record) for code, record in records.unfinished().items()}
        self.phones: defaultdict[str, set[Phone]] = defaultdict(set)
        self._unclaimed = set(self.rooms)

    def take(self, kernel: str, request: dict[str, Any]) -> None:
        """Do what `request` asks, send any news, and then reply with a value or an error."""
        seat = self._seats.setdefault(kernel, Seat(kernel, *request["keys"]))
        reply = {"reply": request["number"]}
        try:
            reply["value"] = getattr(self, f"_on_{request['kind']}")(seat, **request["about"])
        except InputError as error:
            reply["error"] = str(error)
        self._tell(kernel, reply)

    def hand_in(self, code: str, key: str, round: int, name: str, answer: Any) -> None:
        """As `Room.hand_in`. Every tab of that browser is shown the outcome."""
        room = self.rooms[code]
        room.hand_in(key, round, name, answer)
        for phone in [phone for phone in self.phones[code] if phone.key == key]:
            phone.show(room.view(key))
        self._soon(GATHERING_SECONDS, self._inform_teacher, code)
        self._soon(SYNC_SECONDS, self._sync, code)
        if room.lists_players:
            self._soon(LISTING_SECONDS, self._inform_phones, code)

    def forget(self, kernel: str) -> None:
        """A kernel has ended. What its page put up stays."""
        self._seats.pop(kernel, None)

    def sweep(self) -> None:
        """End the classes that have been abandoned."""
        for code, room in list(self.rooms.items()):
            if time.time() - room.record.touched > KEPT_SECONDS:
                self._end(code)
        self._records.sweep()

    def close(self) -> None:
        for room in self.rooms.values():
            room.record.close()

    def _on_share(self, _: Seat, scenario: list[str]) -> str:
        for code, posted in self._postings.items():
            if posted == scenario:
                return code
        if len(self._postings) >= MOST_POSTINGS:
            raise InputError(_FULL)
        self._make_room(scenario)
        self._postings[code := secrets.token_hex(5)] = scenario  # 40 bits: nobody guesses it.
        return code

    def _on_open(self, _: Seat, code: str) -> list[str]:
        if code not in self._postings:
            raise InputError(CLOSED)
        return self._postings[code]

    def _on_resume(self, seat: Seat) -> dict[str, list[str]]:
        """Send a tab its own classes. Say which outlived a server, and which it may take over."""
        self._first_browser = self._first_browser or seat.browser
        own = [code for code, room in self.rooms.items() if room["tab"] == seat.tab]
        back = [self.rooms[code]["use"] for code in own if code in self._unclaimed]
        self._unclaimed.difference_update(own)
        for code in own:
            self._inform_teacher(code)
        return {"back": back, "left": list(self._left_for(seat))}

    def _on_adopt(self, seat: Seat) -> list[str]:
        """Take over the classes that `resume` offered."""
        left = self._left_for(seat)
        for code in left.values():
            self.rooms[code].change(tab=seat.tab, browser=seat.browser)
            self._unclaimed.discard(code)
            self._inform_teacher(code)
        return list(left)

    def _left_for(self, seat: Seat) -> dict[str, str]:
        """By use, the newest class that has lost its page and is this visitor's.

        After a restart the token is new, so the first browser to come is the teacher's.
        """
        present = {other.tab for other in self._seats.values()}
        is_first = seat.browser == self._first_browser
        return {
            room["use"]: code
            for code, room in self.rooms.items()
            if room["tab"] not in present
            and (room["browser"] == seat.browser or (is_first and code in self._unclaimed))
            and self._code_of(seat, room["use"]) is None
        }

    def _on_set(self, seat: Seat, use: str, round: int, setup: Any, **facts: Any) -> None:
        """Start a class, or its next round. A second press asks for the same round, in vain."""
        code = self._code_of(seat, use)
        if round != (0 if code is None else self.rooms[code].round) + 1:
            return
        self._make_room([setup, facts])
        facts = {"open": True, "notes": {}, "results": None} | facts
        if code is None:
            if len(self.rooms) >= MOST_ROOMS:
                raise InputError(_FULL)
            code = secrets.token_hex(6)  # 48 bits, as it is all that a player's link holds.
            room = Room(self._records.new(code))
            room.change((1, setup), use=use, tab=seat.tab, browser=seat.browser, **facts)
            self.rooms[code] = room
        else:
            self.rooms[code].change((round, setup), **facts)
        self._inform(code)

    def _on_close(self, seat: Seat, use: str, round: int) -> None:
        """Take no more answers. The reply follows news that holds them all."""
        code, room = self._hosted(seat, use)
        if room.round == round:
            room.change(open=False)
            self._inform(code)

    def _on_publish(
        self, seat: Seat, use: str, round: int, version: int, setup: Any = None, **facts: Any
    ) -> None:
        """Add to a closed round, unless the class has changed since this was worked out."""
        code, room = self._hosted(seat, use)
        if (room.round, room.version) == (round, version) and not room["open"]:
            self._make_room([setup, facts])
            room.change(None if setup is None else (round, setup), **facts)
            self._inform(code)

    def _on_simulate(self, seat: Seat, use: str, round: int, answers: dict[str, int]) -> None:
        code, room = self._hosted(seat, use)
        if room.round == round and room["open"]:
            room.simulate(answers)
            self._inform_teacher(code)

    def _on_remove(self, seat: Seat, use: str, player: int) -> None:
        code, room = self._hosted(seat, use)
        room.remove(player)
        self._inform(code)

    def _on_end(self, seat: Seat, use: str) -> None:
        self._end(self._hosted(seat, use)[0])

    def _end(self, code: str) -> None:
        room = self.rooms.pop(code)
        for phone in self.phones.pop(code, ()):
            phone.show(None)
        for seat in self._seats.values():
            if seat.versions.pop(code, None) is not None:
                self._tell(seat.kernel, {"ended": room["use"]})
        try:
            room.record.delete()
        except OSError as error:
            raise InputError(f"The class has ended, but its record remains: {error}") from error

    def _make_room(self, more: object) -> None:
        if (size := len(json.dumps(more))) > MOST_BYTES_EACH:
            raise InputError("This network is too large to share by a link.")
        posted = sum(len(part) for scenario in self._postings.values() for part in scenario)
        if size + posted + sum(room.size for room in self.rooms.values()) > MOST_BYTES:
            raise InputError(_FULL)

    def _code_of(self, seat: Seat, use: str) -> str | None:
        own = (c for c, room in self.rooms.items() if (room["tab"], room["use"]) == (seat.tab, use))
        return next(own, None)

    def _hosted(self, seat: Seat, use: str) -> tuple[str, Room]:
        if (code := self._code_of(seat, use)) is None:
            raise InputError(f"Only the page that set the {use} can do that.")
        return code, self.rooms[code]

    def _soon(self, seconds: float, work: Callable[[str], None], code: str) -> None:
        """Do `work` on a room once, for all that ask for it within this time."""

        def act() -> None:
            self._due.discard((work, code))
            if code in self.rooms:
                work(code)

        if (work, code) not in self._due:
            self._due.add((work, code))
            self._later(seconds, act)

    def _sync(self, code: str) -> None:
        self.rooms[code].record.sync()

    def _inform(self, code: str) -> None:
        self._soon(SYNC_SECONDS, self._sync, code)
        self._inform_teacher(code)
        self._inform_phones(code)

    def _inform_phones(self, code: str) -> None:
        for phone in list(self.phones[code]):
            phone.show(self.rooms[code].view(phone.key))

    def _inform_teacher(self, code: str) -> None:
        """Send what `ClassRound` holds. Earlier rounds go only to a page that lacks them."""
        room = self.rooms[code]
        record = room.record
        for seat in [seat for seat in self._seats.values() if seat.tab == room["tab"]]:
            news = {
                "use": room["use"],
                "path": f"{self._path}play/{code}",
                "version": room.version,
                "open": room["open"],
                "published": room["results"] is not None,
                "unwritten": record.file is None and self._records.folder is not None,
                "players": [(n, one.name, one.key is None) for n, one in record.players.items()],
                "answers": [list(record.answers[-1].items())],
            }
            if seat.versions.get(code) != room.version:
                seat.versions[code], news["setups"] = room.version, record.setups
                news["answers"] = [list(answers.items()) for answers in record.answers]
            self._tell(seat.kernel, {"news": news})
