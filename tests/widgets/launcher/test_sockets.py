"""No frame from one visitor, in either protocol, holds up another."""

import json
import struct
import threading
from contextlib import suppress

import pytest
import websocket
from hypothesis import given
from hypothesis import strategies as st
from jupyter_server.services.kernels.connection import base

from tests import servers
from tests.kernel_socket import NEWER, connect, frame, message, receive, send, text_box
from widgets.launcher.sockets import MOST_TEXT_BYTES, check_frame

NOTEBOOK = """
import ipywidgets
box = ipywidgets.Text("here")
box.on_msg(lambda _, content, buffers: box.send(content, buffers))
box
"""
GOOD = message("kernel_info_request", {})


def older(**changes):
    return json.dumps(GOOD | changes)


BAD = {
    "newer": {
        "empty": b"",
        "an endless count": b"\xff" * 8,
        "a count of billions": struct.pack("<Q", 2**32) + bytes(64),
        "the older protocol": base.serialize_binary_message(GOOD | {"buffers": [b"x"]}),
        "text": older(),
        "cut short": frame(GOOD)[:70],
        "overlapping parts": struct.pack("<1001Q", 1000, *[8008, 10**5] * 500) + bytes(10**5),
        "too many parts": frame(GOOD, [b""] * 20_000),
        "no such channel": frame(GOOD | {"channel": "hb"}),
        "a list for a header": frame(GOOD | {"header": []}),
        "a long header": frame(GOOD | {"header": GOOD["header"] | {"x": [[]] * 10**4}}),
    },
    "older": {
        "empty": b"",
        "a count of billions": b"\x7f\xff\xff\xff" + bytes(64),
        "the newer protocol": frame(GOOD),
        "not JSON": "{",
        "not a message": "[]",
        "deep": "[" * 10**5,
        "no header": older(header=None),
        "a header full of dates": older(parent_header={"x": ["2020-01-01T00:00:00Z"] * 10**4}),
        "buffers in the text": older(buffers=[""] * 10),
        "too long": older(content={"x": "x" * MOST_TEXT_BYTES}),
    },
}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    notebook = servers.write_notebook(tmp_path_factory.mktemp("page") / "page.ipynb", NOTEBOOK)
    with servers.launch(notebook, "--warm", 0) as server:
        yield server
        assert server.complaints() == []


@pytest.fixture(scope="module")
def kernel(server):
    return servers.kernel_id(server.request("/").text)


@pytest.fixture(scope="module")
def neighbour(server):
    with connect(server, servers.kernel_id(server.request("/").text)) as connection:
        yield connection


def protocol(name):
    return {"subprotocols": [NEWER]} if name == "newer" else {}


@pytest.mark.parametrize("name", BAD)
def test_buffers_pass_both_ways(server, kernel, neighbour, name):
    with connect(server, kernel, **protocol(name)) as connection:
        box, _ = text_box(connection)
        custom = {"comm_id": box, "data": {"method": "custom", "content": "echo"}}
        send(connection, "comm_msg", custom, buffers=[b"\x00\xff", b"", b"three"])
        content, _ = receive(connection, "comm_msg")
    assert content["buffers"] == [b"\x00\xff", b"", b"three"]
    assert text_box(neighbour)[1] == "here"


@pytest.mark.parametrize(("name", "fault"), [(name, fault) for name in BAD for fault in BAD[name]])
def test_a_bad_frame_closes_its_own_socket_only(server, kernel, neighbour, name, fault):
    bad = BAD[name][fault]
    with connect(server, kernel, **protocol(name)) as connection:
        (connection.send if isinstance(bad, str) else connection.send_binary)(bad)
        while (answer := connection.recv_data())[0] != websocket.ABNF.OPCODE_CLOSE:
            pass
    assert struct.unpack_from("!H", answer[1]) == (1007,)
    assert text_box(neighbour)[1] == "here"


@pytest.mark.parametrize(
    ("opcode", "data"),
    [
        (websocket.ABNF.OPCODE_PONG, b""),
        (websocket.ABNF.OPCODE_TEXT, older(header={"msg_type": ""})),
    ],
    ids=["pongs", "messages"],
)
def test_others_are_answered_during_a_stream_of_frames(server, kernel, neighbour, opcode, data):
    burst = websocket.ABNF.create_frame(data, opcode).format() * 1000
    started, answered = threading.Event(), threading.Event()

    def stream():
        with suppress(OSError):
            while not answered.is_set():
                connection.sock.sendall(burst)
                started.set()

    with connect(server, kernel) as connection:
        threading.Thread(target=stream, daemon=True).start()
        try:
            started.wait(servers.PATIENCE)
            assert [text_box(neighbour)[1] for _ in range(3)] == ["here"] * 3
        finally:
            answered.set()
            connection.abort()


def test_a_line_goes_on_from_the_pages_count_and_refuses_any_other(server):
    kernel = servers.kernel_id(server.request("/").text)

    def line(heard, session="one"):
        return connect(server, kernel, session=f"{session}&heard={heard}", subprotocols=[NEWER])

    def unconnected():
        return json.loads(server.request(f"/api/kernels/{kernel}").text)["connections"] == 0

    with line(0) as first:
        assert first.recv() == "0"
        send(first, "comm_info_request", {})
        said = [first.recv() for _ in range(3)]
    with line(1) as second:
        assert [second.recv() for _ in range(3)] == ["1", *said[1:]]
    servers.wait_until(unconnected, "the line to be down")
    with connect(server, kernel) as other:  # What the kernel says to one socket, it says to all.
        text_box(other)
    with line(3) as third:
        assert third.recv() == "1"
        assert "states" in receive(third, "comm_msg")[0]["data"]
    for wrong in [(0,), (10**6,), ("x",), (3, "other")]:
        with line(*wrong) as refused:
            assert refused.recv_data()[0] == websocket.ABNF.OPCODE_CLOSE
    servers.wait_until(unconnected, "every socket to be counted out")


@given(st.data(), st.booleans())
def test_a_damaged_frame_is_refused_or_is_read_without_growing(data, newer):
    whole = frame(GOOD, [b"ab"]) if newer else BAD["newer"]["the older protocol"]
    check_frame(whole, newer=newer)
    at = data.draw(st.integers(0, 70))
    damaged = (
        whole[:at] + data.draw(st.binary(max_size=8)) + whole[at + data.draw(st.integers(0, 8)) :]
    )
    try:
        check_frame(damaged, newer=newer)
    except ValueError:
        return
    if newer:
        parts = base.deserialize_msg_from_ws_v1(damaged)[1]
    else:
        parts = base.deserialize_binary_message(damaged)["buffers"]
    assert sum(map(len, parts)) < len(damaged)
