"""What a player's link opens: one page, its picture and a socket. It needs no token.

Every message is JSON. A phone sends these kinds:

    hello     first, with its browser's secret `key`
    hand_in   with a `receipt` number, the `round`, a `name`, and an `answer` or null
    ping      to learn that the connection lives

It is sent a `view` (see `Room.view`) whenever that changes, a `receipt` for each hand_in, with the
reason if it was `refused`, and a `pong`. A receipt is sent only once the record has the answer.
"""

import asyncio
import gzip
import json
import re
import time
from contextlib import suppress
from functools import cache
from typing import Any, ClassVar

from tornado import web
from tornado.websocket import WebSocketClosedError, WebSocketHandler

from solver.exports.page import player_page
from widgets.launcher.noticeboard import Noticeboard
from widgets.launcher.record import UnwrittenError
from widgets.launcher.room import RefusedError
from widgets.parts.classroom import MOST_PLAYERS

MOST_BYTES = 4096  # The longest answer has 200 picks of 8 characters.
# Messages a second, and at once. A person sends far fewer.
RATE, BURST = 5, 30
MOST_SOCKETS = 3 * MOST_PLAYERS  # Scanning again leaves the earlier tab open.
HELLO_SECONDS = 20

ENDED, _BROKE_RULES, _BUSY = 4000, 1008, 1013
_FIELDS: dict[str, dict[str, type]] = {
    "hello": {"key": str},
    "hand_in": {"receipt": int, "round": int, "name": str, "answer": object},
    "ping": {},
}


class _Zipped(web.RequestHandler):
    def initialize(self, board: Noticeboard) -> None:
        self._board = board

    def _send(self, zipped: bytes, kind: str) -> None:
        self.set_header("Content-Type", f"{kind}; charset=utf-8")
        self.set_header("Cache-Control", "no-store")
        self.set_header("Referrer-Policy", "no-referrer")
        if "gzip" in self.request.headers.get("Accept-Encoding", ""):
            self.set_header("Content-Encoding", "gzip")
            self.finish(zipped)
        else:
            self.finish(gzip.decompress(zipped))


@cache
def _page() -> bytes:
    return gzip.compress(player_page())


class _Page(_Zipped):
    def get(self, code: str) -> None:
        """The page is the same for every class, and says in the player's language if it is over."""
        self.set_status(200 if code in self._board.rooms else 404)
        self._send(_page(), "text/html")


class _Picture(_Zipped):
    def get(self, code: str) -> None:
        if code not in self._board.rooms:
            raise web.HTTPError(404)
        self._send(self._board.rooms[code].picture, "application/json")


class PlayerSocket(WebSocketHandler):
    """Closes on any message that is too long, comes too fast, or is of no known kind."""

    _everyone: ClassVar[set["PlayerSocket"]] = set()
    key = ""

    def initialize(self, board: Noticeboard) -> None:
        self._board, self._code, self._shown = board, "", 0
        self._allowance, self._counted = float(BURST), time.monotonic()

    @property
    def max_message_size(self) -> int:
        return MOST_BYTES

    @property
    def ping_interval(self) -> float:
        return 30  # Seconds. It finds a phone that has gone without a word.

    def check_origin(self, origin: str) -> bool:
        return True  # A proxy may change the Host, and no cookie gives another site any rights.

    def open(self, code: str) -> None:
        if code not in self._board.rooms:
            self.close(ENDED)
        elif len(self._everyone) >= MOST_SOCKETS:
            self.close(_BUSY)
        else:
            self._code = code
            self._everyone.add(self)
            self.set_nodelay(True)
            asyncio.get_running_loop().call_later(HELLO_SECONDS, self._close_if_silent)

    def on_message(self, frame: str | bytes) -> None:
        if self.ws_connection is None or self.ws_connection.is_closing():
            return
        message = _checked(frame) if self._in_time() else None
        if self._code not in self._board.rooms:
            self.close(ENDED)
        elif message is None or (message["kind"] == "hello") == bool(self.key):
            self.close(_BROKE_RULES)
        elif message["kind"] == "hello":
            self.key = message["key"]
            self._board.phones[self._code].add(self)
            self.show(self._board.rooms[self._code].view(self.key))
        elif message["kind"] == "hand_in":
            self._write(json.dumps({"receipt": message["receipt"], "refused": self._take(message)}))
        else:
            self._write('{"pong":true}')

    def on_close(self) -> None:
        self._everyone.discard(self)
        self._board.phones.get(self._code, set()).discard(self)

    def show(self, view: dict[str, Any] | None) -> None:
        if view is None:
            self.close(ENDED)
        elif hash(text := json.dumps({"view": view})) != self._shown:
            self._shown = hash(text)
            self._write(text)

    def _take(self, message: dict[str, Any]) -> str | None:
        entry = message["round"], message["name"], message["answer"]
        try:
            self._board.hand_in(self._code, self.key, *entry)
        except RefusedError as refusal:
            return str(refusal)
        except UnwrittenError:
            return "unwritten"
        return None

    def _in_time(self) -> bool:
        now = time.monotonic()
        self._allowance = min(BURST, self._allowance + RATE * (now - self._counted)) - 1
        self._counted = now
        return self._allowance >= 0

    def _close_if_silent(self) -> None:
        if not self.key:
            self.close(_BROKE_RULES)

    def _write(self, text: str) -> None:
        with suppress(WebSocketClosedError):
            # A phone that leaves in mid-message is no error for the teacher's terminal.
            sent = self.write_message(text)
            sent.add_done_callback(lambda done: done.cancelled() or done.exception())


def _checked(frame: str | bytes) -> dict[str, Any] | None:
    """The message, if it has just the fields of its kind."""
    with suppress(ValueError, TypeError, LookupError, RecursionError):
        message = json.loads(frame)
        fields = _FIELDS[message["kind"]]
        typed = all(isinstance(message[name], kind) for name, kind in fields.items())
        keyed = re.fullmatch(r"[0-9a-f]{32}", message["key"]) if "key" in fields else True
        if isinstance(frame, str) and typed and keyed and len(message) == len(fields) + 1:
            return message
    return None


def player_routes(board: Noticeboard) -> list[Any]:
    handlers = {"": _Page, "/picture": _Picture, "/socket": PlayerSocket}
    return [(rf"/play/(\w+){end}", handler, {"board": board}) for end, handler in handlers.items()]
