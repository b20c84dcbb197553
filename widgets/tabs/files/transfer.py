"""Files to and from the browser, in pieces, without touching the server's disk."""

import io
import itertools
import math
import re
from collections.abc import Callable
from typing import Any

import anywidget
import traitlets

from solver.errors import InputError
from widgets.parts.panel import asset
from widgets.state.state import State

MAX_UPLOAD = 250_000_000
PIECE = 2_000_000  # Well below the 10 MiB that a Jupyter server allows a message by default.
PIECES_AHEAD = 4  # Of a download: enough to keep a connection busy while an answer comes back.


class Picker(anywidget.AnyWidget):
    """A button and drop zone that calls `receive(name, data)` with each file that the user picks.

    The browser sends one piece and waits to be asked for the next, so a refusal stops it at once.
    """

    _esm = asset(__file__, "picker.js")
    _css = asset(__file__, "files.css")
    label = traitlets.Unicode().tag(sync=True)
    hint = traitlets.Unicode().tag(sync=True)

    def __init__(
        self, state: State, label: str, hint: str, receive: Callable[[str, bytes], object]
    ) -> None:
        super().__init__(label=label, hint=hint)
        self._state, self._receive = state, receive
        self._upload: object = None
        self._received = io.BytesIO()
        self.on_msg(self._message)

    def _message(self, _: object, content: dict[str, Any], buffers: list[memoryview]) -> None:
        with self._state.guard():
            wanted = 0
            try:
                wanted = self._take(content, b"".join(buffers))
            finally:
                if not wanted:
                    self._received = io.BytesIO()
                self.send({"upload": content.get("upload"), "wanted": wanted})

    def _take(self, content: dict[str, Any], piece: bytes) -> int:
        """Keep `piece`, and return how many bytes to ask for next."""
        name, size = re.split(r"[/\\]", str(content["name"]))[-1][:200], int(content["size"])
        if content.get("unreadable"):
            raise InputError(f"The browser could not read {name}. Choose it again.")
        if size > MAX_UPLOAD:
            raise InputError(
                f"{name} is {size / 1e6:,.1f} MB, and an upload may be {MAX_UPLOAD / 1e6:,.0f} MB "
                "at most. Compress it as zip or gz, or open it with `opinion-shift FILE`."
            )
        if content["upload"] != self._upload:
            self._upload, self._received = content["upload"], io.BytesIO()
        if content["offset"] != self._received.tell() or content["offset"] + len(piece) > size:
            raise InputError(f"The upload of {name} was interrupted. Choose it again.")
        self._received.write(piece)
        if remaining := size - self._received.tell():
            return min(remaining, PIECE)
        self._receive(name, self._received.getvalue())
        return 0


class Downloader(anywidget.AnyWidget):
    """Hands bytes to the browser as a download. It draws nothing.

    The browser answers each piece, and only then gets another, as a server holds all that is on
    its way.
    """

    _esm = asset(__file__, "downloader.js")

    def __init__(self) -> None:
        super().__init__()
        self._numbers = itertools.count()
        self._unfinished: dict[int, tuple[str, bytes]] = {}
        self.on_msg(self._answered)

    def download(self, stem: str, suffix: str, data: bytes) -> None:
        """Save `data` under a name made from `stem`."""
        stem = re.sub(r"(\.\w{1,8})?(\.(gz|bz2|xz|zip))?$", "", stem)
        name = (re.sub(r"[^\w-]+", "-", stem).strip("-")[:80] or "network") + suffix
        number = next(self._numbers)
        self._unfinished[number] = name, data
        for index in range(PIECES_AHEAD):
            self._send_piece(number, index)

    def _answered(self, _: object, content: dict[str, int], buffers: object) -> None:
        if content["whole"]:
            self._unfinished.pop(content["number"], None)
        else:
            self._send_piece(content["number"], content["index"] + PIECES_AHEAD)

    def _send_piece(self, number: int, index: int) -> None:
        if (download := self._unfinished.get(number)) is None:
            return
        name, data = download
        if index < (count := max(1, math.ceil(len(data) / PIECE))):
            piece = data[index * PIECE : (index + 1) * PIECE]
            self.send({"name": name, "number": number, "index": index, "count": count}, [piece])
