"""A visitor's websocket. One loop serves the whole class, so no frame may hold it for long.

Jupyter has two protocols, and a browser whose first connection fails falls back to the older one.
The readers of both trust the counts in a frame, so a frame is checked here before they see it.
"""

import asyncio
import json
import struct
import time
from itertools import pairwise
from typing import Any

from jupyter_client.session import DELIM
from jupyter_server.services.kernels.connection.channels import ZMQChannelsWebsocketConnection
from jupyter_server.services.kernels.websocket import KernelWebsocketHandler
from tornado.websocket import WebSocketClosedError

from widgets.parts.classroom import MESSAGE

MOST_PARTS = 10_000
MOST_HEADER_BYTES = 4096
# The older protocol has the server parse all of a message but its buffers.
MOST_TEXT_BYTES = 8 * 2**20
# After a message, its socket rests this many times as long as the message took to pass on.
REST = 4

_CHANNELS = ("shell", "control", "stdin", "iopub")
_INVALID_FRAME = 1007


def check_frame(frame: str | bytes, *, newer: bool) -> None:
    """Raise ValueError unless `frame` is a message of the protocol, and is cheap to pass on."""
    channel, header = _newer(frame) if newer else _older(frame)
    if channel not in _CHANNELS:
        raise ValueError("no such channel")
    if not isinstance(header, dict) or not isinstance(header.get("msg_type"), str):
        raise ValueError("no type of message")


def _newer(frame: str | bytes) -> tuple[Any, Any]:
    if isinstance(frame, str):
        raise ValueError("text in the binary protocol")
    channel, header, *_ = _bounds(frame, "<", "Q", least=6)
    return _text(frame[channel], MOST_HEADER_BYTES), _parsed(frame[header], MOST_HEADER_BYTES)


def _older(frame: str | bytes) -> tuple[Any, Any]:
    text = frame if isinstance(frame, str) else frame[_bounds(frame, "!", "I", least=1)[0]]
    message = _parsed(text, MOST_TEXT_BYTES)
    if not isinstance(message, dict):
        raise ValueError("not a message")
    # Every string in these is tried as a date.
    if len(json.dumps([message.get("header"), message.get("parent_header")])) > MOST_HEADER_BYTES:
        raise ValueError("too long a header")
    # Buffers belong after the text. A list within it would escape the limit on parts.
    if message.get("buffers"):
        raise ValueError("buffers in the text")
    return message.get("channel") or "shell", message.get("header")


def _bounds(frame: bytes, order: str, word: str, *, least: int) -> list[slice]:
    """Where the parts of a binary frame lie. It starts with a count, then that many offsets."""
    size = struct.calcsize(order + word)
    try:
        [count] = struct.unpack_from(order + word, frame)
        if not least <= count <= MOST_PARTS:
            raise ValueError("a wrong number of parts")
        offsets = [*struct.unpack_from(f"{order}{count}{word}", frame, size), len(frame)]
    except struct.error as error:
        raise ValueError("cut short") from error
    # Parts that overlapped would each be copied.
    if offsets != sorted(offsets):
        raise ValueError("parts out of order")
    return [slice(*pair) for pair in pairwise(offsets)]


def _text(part: str | bytes, most: int) -> str:
    if len(part) > most:
        raise ValueError("too long a part")
    return part if isinstance(part, str) else part.decode()


def _parsed(part: str | bytes, most: int) -> Any:
    try:
        return json.loads(_text(part, most))
    except RecursionError as error:
        raise ValueError("nested too deeply") from error


class VisitorSocket(KernelWebsocketHandler):
    """Takes turns with the other sockets, and closes on a bad frame."""

    # Tornado forgets it on closing, and Jupyter would then write in the older protocol.
    selected_subprotocol: str | None = None

    def select_subprotocol(self, subprotocols: list[str]) -> str | None:
        self.selected_subprotocol = super().select_subprotocol(subprotocols)
        return self.selected_subprotocol

    def get_compression_options(self) -> dict[str, Any] | None:
        # The widgets' state is 300 kB of text. The quickest level takes off four fifths of it.
        # On the user's own computer that would only delay a large network's colours.
        private = not self.settings.get("allow_remote_access")
        return None if private else {"compression_level": 1}

    async def on_message(self, frame: str | bytes) -> None:
        if self.ws_connection is None or self.ws_connection.is_closing():
            return
        started = time.thread_time()
        try:
            self.take(frame)
        except Exception:
            self.refuse()
        if (rest := REST * (time.thread_time() - started)) > 0.005:
            await asyncio.sleep(rest)

    def take(self, frame: str | bytes) -> None:
        check_frame(frame, newer=self.selected_subprotocol is not None)
        super().on_message(frame)

    def refuse(self) -> None:
        self.close(_INVALID_FRAME, "This is not a message for a kernel.")

    def write_message(self, message: Any, binary: bool = False) -> Any:
        try:
            sent = super().write_message(message, binary)
        except WebSocketClosedError:
            return None
        # A visitor who leaves in mid-message is no error for the teacher's terminal.
        sent.add_done_callback(lambda done: done.cancelled() or done.exception())
        return sent


class WithoutSource(ZMQChannelsWebsocketConnection):
    """Passes on all that a kernel says but its code's echo, and what is for the noticeboard."""

    def handle_outgoing_message(self, stream: str, outgoing_msg: list[Any]) -> None:
        # The signature comes between.
        header, _, _, content, *_ = outgoing_msg[outgoing_msg.index(DELIM) + 2 :]
        kind, kernels = json.loads(header)["msg_type"], self.multi_kernel_manager
        if kind == MESSAGE:
            # Any other connection to the kernel hears it too.
            if (line := kernels.lines.get(self.kernel_id)) and line.connection is self:
                kernels.noticeboard.take(self.kernel_id, json.loads(content))
        elif kind != "execute_input":
            super().handle_outgoing_message(stream, outgoing_msg)
