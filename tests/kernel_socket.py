"""Talking to a kernel through the server's websocket, as a page does."""

import json
import socket
import uuid
from contextlib import closing

import websocket

from tests import servers


def connect(server, kernel, *, token=True, **options):
    query = f"session_id={uuid.uuid4()}" + (f"&token={server.token}" if token else "")
    return closing(
        websocket.create_connection(
            f"ws://{server.host}:{server.port}/api/kernels/{kernel}/channels?{query}",
            socket=socket.create_connection((server.host, server.port), servers.PATIENCE),
            **options,
        )
    )


def send(connection, kind, content, channel="shell", **metadata):
    header = {"msg_id": uuid.uuid4().hex, "msg_type": kind, "session": "s", "version": "5.3"}
    message = {"header": header, "parent_header": {}, "metadata": metadata, "content": content}
    connection.send(json.dumps(message | {"channel": channel}))


def receive(connection, kind):
    """The next message of this kind, and the kinds of request that were answered before it."""
    answered = set()
    while (message := json.loads(connection.recv()))["msg_type"] != kind:
        answered.add(message["parent_header"].get("msg_type"))
    return message["content"], answered


def text_box(connection):
    """The id and the value of the page's one text box, asked for as a page asks."""
    comm = {"comm_id": uuid.uuid4().hex}
    opening = comm | {"target_name": "jupyter.widget.control", "data": {}}
    send(connection, "comm_open", opening, version="1.0.0")
    send(connection, "comm_msg", comm | {"data": {"method": "request_states"}})
    while "states" not in (data := receive(connection, "comm_msg")[0]["data"]):
        pass
    [box] = [(k, w["state"]["value"]) for k, w in data["states"].items() if "value" in w["state"]]
    return box


def widget_count(server, kernel):
    with connect(server, kernel) as connection:
        send(connection, "comm_info_request", {"target_name": "jupyter.widget"})
        return len(receive(connection, "comm_info_reply")[0]["comms"])
