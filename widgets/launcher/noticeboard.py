"""The one thing that visitors share: scenarios under short codes, and the answers to challenges.

It is in the server's memory alone. Only kernels speak to it, over the sockets that they have anyway
(see `sockets.py`; `parts/classroom.py` is the other end). Scenarios and results are opaque here.
"""

import json
import secrets
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from solver.errors import InputError
from solver.teaching.marking import nickname

# A scenario of the largest size takes a visitor a few seconds to open.
MOST_BYTES, MOST_BYTES_EACH = 100_000_000, 8_000_000
MOST_POSTINGS = 1000
MOST_PLAYERS = 500  # More than there are seats.
MOST_PICKS = 200  # The end of the longest slider for k.
MOST_ROUNDS = 30  # Whose results are kept; a lecture has time for fewer.

_FULL = "The server has no room to share more. End a challenge, or start the server again."


class Answer(NamedTuple):
    """A player's nickname, and the rows of their picks; None until they hand in this round."""

    name: str
    tab: str
    browser: str
    picks: list[int] | None


@dataclass
class Posting:
    """A packed scenario. It is a challenge if it has a `host`, the key of the tab that set it."""

    scenario: list[str]
    host: str | None = None
    round: int = 1
    revealed: bool = False
    answers: dict[str, Answer] = field(default_factory=dict)  # By the nickname in lower case.
    removed: set[str] = field(default_factory=set)
    results: dict[int, dict[str, Any]] = field(default_factory=dict)  # By round.
    result_bytes: int = 0

    @property
    def size(self) -> int:
        """About how many bytes it takes. Room is set aside for a whole class's answers."""
        answers = 0 if self.host is None else 1000 * MOST_PLAYERS
        return sum(map(len, self.scenario)) + answers + self.result_bytes


@dataclass
class Seat:
    """A kernel: its page's secret keys, its challenge, and the round that it was last sent."""

    kernel: str
    tab: str
    browser: str
    code: str = ""
    round: int = 0


class Noticeboard:
    """Answers kernels' requests, and tells each what is new to it, by `tell(kernel, message)`."""

    def __init__(self, tell: Callable[[str, dict[str, Any]], object]) -> None:
        self._tell = tell
        self._postings: dict[str, Posting] = {}
        self._seats: dict[str, Seat] = {}

    def take(self, kernel: str, request: dict[str, Any]) -> None:
        """Do what `request` asks, send any news, and then reply with a value or an error."""
        seat = self._seats.setdefault(kernel, Seat(kernel, *request["keys"]))
        reply = {"reply": request["number"]}
        try:
            reply["value"] = getattr(self, f"_on_{request['kind']}")(seat, **request["about"])
        except InputError as error:
            reply["error"] = str(error)
        self._tell(kernel, reply)

    def forget(self, kernel: str) -> None:
        """A kernel has ended. What its page put up or handed in stays."""
        self._seats.pop(kernel, None)

    def _on_resume(self, seat: Seat) -> None:
        for code, posting in self._postings.items():
            if posting.host == seat.tab:
                self._on_join(seat, code)

    def _on_share(self, _: Seat, scenario: list[str]) -> str:
        same = (c for c, p in self._postings.items() if p.host is None and p.scenario == scenario)
        return next(same, None) or self._post(Posting(scenario))

    def _on_open(self, _: Seat, code: str) -> list[str]:
        return self._find(code, challenge=False).scenario

    def _on_join(self, seat: Seat, code: str) -> None:
        self._find(code, challenge=True)
        seat.code, seat.round = code, 0
        self._inform(seat)

    def _on_set(self, seat: Seat, scenario: list[str]) -> str:
        """Start a challenge, or its next round."""
        if seat.code:
            posting = self._hosted(seat)
            self._make_room(Posting(scenario).size - Posting(posting.scenario).size, scenario)
            posting.scenario, posting.round, posting.revealed = scenario, posting.round + 1, False
            posting.answers = {k: one._replace(picks=None) for k, one in posting.answers.items()}
        else:
            seat.code, seat.round = self._post(Posting(scenario, seat.tab)), 0
        self._inform_all(seat.code)
        return seat.code

    def _on_hand_in(self, seat: Seat, round: int, name: str, picks: list[int]) -> None:
        posting, name = self._find(seat.code, challenge=True), nickname(name)
        if posting.revealed or round != posting.round:
            raise InputError("Too late: that round is over.")
        if len(picks) > MOST_PICKS:
            raise InputError(f"An answer can have {MOST_PICKS} leaders at most.")
        own = _own(posting, seat)
        name = own.name if own else name  # One tab is one player.
        # Scanning the code again opens another tab in the same browser.
        held = posting.answers.get(key := name.casefold())
        if key in posting.removed or (held and held is not own and held.browser != seat.browser):
            raise InputError("That nickname is taken. Choose another.")
        if not held and len(posting.answers) + len(posting.removed) >= MOST_PLAYERS:
            raise InputError(f"This challenge is full: it takes {MOST_PLAYERS} nicknames.")
        posting.answers[key] = Answer(name, seat.tab, seat.browser, picks)
        self._inform_all(seat.code, {posting.host, seat.tab, held and held.tab})

    def _on_reveal(self, seat: Seat, round: int) -> None:
        """Take no more answers. The host's kernel then marks those that are in."""
        if (posting := self._hosted(seat)).round == round:
            posting.revealed = True
            self._inform_all(seat.code, {posting.host})

    def _on_publish(self, seat: Seat, round: int, results: dict[str, Any]) -> None:
        if (posting := self._hosted(seat)).round == round and posting.revealed:
            self._make_room(len(json.dumps(results)))
            self._keep(seat.code, posting.results | {round: results})

    def _on_remove(self, seat: Seat, name: str) -> None:
        posting = self._hosted(seat)
        if posting.answers.pop(name.casefold(), None):
            posting.removed.add(name.casefold())
            self._keep(seat.code, posting.results)

    def _on_close(self, seat: Seat) -> None:
        self._hosted(seat)
        del self._postings[code := seat.code]
        for other in self._seats.values():
            if other.code == code:
                other.code = ""
                self._tell(other.kernel, {"news": None})

    def _keep(self, code: str, results: dict[int, dict[str, Any]]) -> None:
        """Keep the last rounds' results, without the nicknames that were removed."""
        posting = self._postings[code]
        posting.results = {
            round: one | {"marks": [m for m in one["marks"] if m[0].casefold() in posting.answers]}
            for round, one in list(results.items())[-MOST_ROUNDS:]
        }
        posting.result_bytes = len(json.dumps(posting.results))
        self._inform_all(code)

    def _post(self, posting: Posting) -> str:
        if len(self._postings) >= MOST_POSTINGS:
            raise InputError(_FULL)
        self._make_room(posting.size, posting.scenario)
        self._postings[code := secrets.token_hex(5)] = posting  # 40 bits: nobody guesses it.
        return code

    def _make_room(self, more: int, scenario: list[str] | None = None) -> None:
        if sum(map(len, scenario or ())) > MOST_BYTES_EACH:
            raise InputError("This network is too large to share by a link.")
        if more + sum(posting.size for posting in self._postings.values()) > MOST_BYTES:
            raise InputError(_FULL)

    def _find(self, code: str, *, challenge: bool) -> Posting:
        posting = self._postings.get(code)
        if posting is None or (posting.host is not None) != challenge:
            raise InputError(
                "This link was closed, or the server was restarted. Ask for a new one."
            )
        return posting

    def _hosted(self, seat: Seat) -> Posting:
        if (posting := self._find(seat.code, challenge=True)).host != seat.tab:
            raise InputError("Only the page that set the challenge can do that.")
        return posting

    def _inform_all(self, code: str, tabs: set[Any] | None = None) -> None:
        for seat in self._seats.values():
            if seat.code == code and (tabs is None or seat.tab in tabs):
                self._inform(seat)

    def _inform(self, seat: Seat) -> None:
        """Send the fields of `ClassRound`. Until the results, a player gets no other's answer."""
        posting = self._postings[seat.code]
        hosting, own = posting.host == seat.tab, _own(posting, seat)
        seen = posting.answers.values() if hosting else filter(None, [own])
        results = posting.results.get(posting.round)
        news = {
            "code": seat.code,
            "hosting": hosting,
            "number": posting.round,
            "revealed": posting.revealed,
            "name": own.name if own else "",
            "answers": {one.name: one.picks for one in seen if one.picks is not None},
            "results": results,
            "past": list(posting.results.items()) if hosting and results else [],
        }
        if seat.round != posting.round:
            seat.round, news["packed"] = posting.round, posting.scenario
        self._tell(seat.kernel, {"news": news})


def _own(posting: Posting, seat: Seat) -> Answer | None:
    return next((one for one in posting.answers.values() if one.tab == seat.tab), None)
