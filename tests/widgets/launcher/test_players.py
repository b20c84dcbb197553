"""A player's link on a real server: what it opens, and the messages that its socket takes."""

import gzip
import json
import socket
from contextlib import closing

import pytest
import websocket

from tests import servers
from widgets.launcher.players import BURST, ENDED, MOST_BYTES
from widgets.launcher.record import FOLDER_VARIABLE, Records

HELLO = json.dumps({"kind": "hello", "key": "a" * 32})


def with_a_class(folder, *arguments):
    """A server that finds an unfinished experiment under the code abc."""
    with socket.create_server((host := servers.shared_host(), 0)) as probe:
        port = probe.getsockname()[1]
    with closing(Records(folder, f"{host}:{port}").new("abc")) as record:
        record.write((1, {"secret": 1}), use="experiment", open=True, shown={}, notes={})
    arguments = "--host", host, "--port", port, "--warm", 0, *arguments
    return servers.launch(*arguments, env={FOLDER_VARIABLE: str(folder)})


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with with_a_class(tmp_path_factory.mktemp("classes")) as server:
        yield server
        assert server.complaints() == []


def exchange(server, *frames, code="abc", replies=1000):
    """What the server answers, and the code with which it closed, if it did."""
    url = f"ws://{server.host}:{server.port}/play/{code}/socket"
    with closing(websocket.create_connection(url, timeout=servers.PATIENCE)) as phone:
        for frame in frames:
            phone.send(frame, 1 if isinstance(frame, str) else 2)
        heard = []
        while len(heard) < replies:
            kind, data = phone.recv_data()
            if kind == websocket.ABNF.OPCODE_CLOSE:
                return heard, int.from_bytes(data[:2])
            heard.append(json.loads(data))
        return heard, None


def test_the_link_opens_one_small_page_and_nothing_else(server):
    page = server.request("/play/abc", headers={"Accept-Encoding": "gzip"})
    assert page.status == 200 and len(page.body) < 150_000 and not page.getheader("Set-Cookie")
    assert server.token.encode() not in gzip.decompress(page.body)
    assert server.request("/", headers={}).status == 403 and not server.kernels()
    assert server.request("/play/abd", headers={}).status == 404
    assert server.request("/play/abd/picture", headers={}).status == 404
    assert exchange(server, code="abd") == ([], ENDED)
    assert "left unfinished" in server.output()


def test_an_answer_gets_a_receipt(server):
    entry = {"kind": "hand_in", "receipt": 7, "round": 1, "name": "Ana\ud800"}
    frames = (json.dumps(entry | {"answer": answer}) for answer in (float("nan"), 40))
    (first, refusal, second, receipt), _ = exchange(server, HELLO, *frames, replies=4)
    assert (refusal["refused"], receipt) == ("notAllowed", {"receipt": 7, "refused": None})
    assert (second["view"]["name"], second["view"]["answer"]) == ("Ana", 40)
    assert "secret" not in str(first)


@pytest.mark.parametrize(
    "frames",
    [
        ['{"kind": "ping"}'],
        ['{"kind": "hello", "key": ""}'],
        [HELLO.encode()],
        [HELLO, HELLO],
        [HELLO, "[" * 4000],
        [HELLO, '{"kind": "end", "use": "experiment"}'],
        [HELLO, '{"kind": "hand_in", "receipt": 1, "round": "1", "name": "", "answer": 1}'],
    ],
    ids=lambda frames: str(frames[-1])[:30],
)
def test_a_message_of_no_known_kind_closes_the_socket(server, frames):
    assert exchange(server, *frames)[1] == 1008


def test_so_does_one_that_is_too_long_or_too_soon(server):
    assert exchange(server, " " * (MOST_BYTES + 1))[1] == 1009
    assert exchange(server, HELLO, *['{"kind": "ping"}'] * 3 * BURST)[1] == 1008


@pytest.mark.slow
def test_with_no_record_the_folder_is_not_used(tmp_path):
    with with_a_class(tmp_path, "--no-record") as server:
        assert server.request("/play/abc", headers={}).status == 404
