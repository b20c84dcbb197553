"""A visitor without a browser: it sends what a page sends, over the same kind of line."""

import asyncio
import uuid
from collections.abc import Callable
from typing import Any

from tornado.httpclient import AsyncHTTPClient
from tornado.websocket import WebSocketClientConnection, websocket_connect

from tests import servers
from tests.kernel_socket import NEWER, frame, message, unframed

CONFIRM_EVERY = 20  # messages


class Remote:
    """`widgets` holds each widget's state. `strangers` counts answers to others' requests."""

    def __init__(self, server: servers.Server) -> None:
        self._server, self._session = server, uuid.uuid4().hex
        self.widgets: dict[str, dict[str, Any]] = {}
        self.kernel_id, self.strangers = "", 0
        self.on_update: Callable[[str, dict[str, Any]], object] = lambda *_: None
        self._sent: list[bytes] = []
        self._unanswered: set[str] = set()
        self._heard = 0
        self._news = asyncio.Event()
        self._socket: WebSocketClientConnection | None = None

    async def arrive(self) -> None:
        """Ask for the page, connect, and fetch the widgets."""
        client = AsyncHTTPClient(force_instance=True)
        page = await client.fetch(self._server.url, request_timeout=10 * servers.PATIENCE)
        client.close()
        self.kernel_id = servers.kernel_id(page.body.decode())
        await self.connect()
        control = {"comm_id": uuid.uuid4().hex}
        opening = control | {"target_name": "jupyter.widget.control", "data": {}}
        self._send("comm_open", opening, version="1.0.0")
        self._send("comm_msg", control | {"data": {"method": "request_states"}})
        await self.until(lambda: self.widgets)

    async def connect(self) -> None:
        server = self._server
        query = f"session_id={self._session}&token={server.token}&heard={self._heard}"
        url = f"ws://{server.host}:{server.port}/api/kernels/{self.kernel_id}/channels?{query}"
        socket = await websocket_connect(url, subprotocols=[NEWER], max_message_size=2**30)
        for unsent in self._sent[int(await socket.read_message() or "") :]:
            socket.write_message(unsent, binary=True)
        self._socket, self._reading = socket, asyncio.create_task(self._read(socket))

    def drop(self) -> None:
        """Lose the connection without a word, and with it whatever was on its way."""
        if self._socket is not None:
            self._reading.cancel()
            if (protocol := self._socket.protocol) is not None and protocol.stream is not None:
                protocol.stream.close()
            self._socket = None

    def find(self, key: str, part: str) -> str:
        """The id of the first widget whose `key` contains `part`."""
        return next(id for id, state in self.widgets.items() if part in (state.get(key) or ""))

    def set(self, widget: str, **state: Any) -> None:
        self.widgets[widget] |= state
        data = {"method": "update", "state": state, "buffer_paths": []}
        self._send("comm_msg", {"comm_id": widget, "data": data})

    def tell(self, widget: str, content: object) -> None:
        """Send a widget's own kind of message."""
        self._send(
            "comm_msg", {"comm_id": widget, "data": {"method": "custom", "content": content}}
        )

    async def until(self, condition: Callable[[], object]) -> None:
        async with asyncio.timeout(servers.PATIENCE):
            while not condition():
                self._news.clear()
                await self._news.wait()

    async def answered(self) -> None:
        await self.until(lambda: not self._unanswered)

    def _send(self, kind: str, content: dict[str, Any], **metadata: Any) -> None:
        request = message(kind, content, **metadata)
        request["header"]["session"] = self._session
        self._unanswered.add(request["header"]["msg_id"])
        self._sent.append(frame(request))
        if self._socket is not None:
            self._socket.write_message(self._sent[-1], binary=True)

    async def _read(self, socket: WebSocketClientConnection) -> None:
        while (data := await socket.read_message()) is not None:
            if isinstance(data, bytes):
                self._heard += 1
                if self._heard % CONFIRM_EVERY == 0:
                    socket.write_message(str(self._heard))
                self._take(unframed(data, newer=True))
                self._news.set()

    def _take(self, got: dict[str, Any]) -> None:
        content, parent = got["content"], got["parent_header"]
        if parent.get("msg_type") == "comm_msg" and parent["session"] != self._session:
            self.strangers += 1
        if content.get("execution_state") == "idle":
            self._unanswered.discard(parent.get("msg_id"))
        data = content.get("data", {})
        if got["header"]["msg_type"] == "comm_open":
            self.widgets[content["comm_id"]] = data["state"]
        elif data.get("method") == "update_states":
            self.widgets = {id: widget["state"] for id, widget in data["states"].items()}
        elif data.get("method") == "update" and content["comm_id"] in self.widgets:
            self.widgets[content["comm_id"]] |= data["state"]
            self.on_update(content["comm_id"], data["state"])
