"""The loop that Windows gets, run here under Windows's limit. `tests/wine.py` runs it there."""

import selectors
import socket
from contextlib import ExitStack

import pytest

from tests import servers
from tests.kernel_socket import connect, text_box
from tests.widgets.launcher.test_kernels import MARK, arrive
from widgets.launcher import loop

# Windows's limit, made smaller so that the test needs few open files.
LIMIT = 32
AS_ON_WINDOWS = f"""
import select, selectors
from widgets.launcher import loop
def limited(_, *arguments):
    if max(map(len, arguments[:3])) > {LIMIT}:
        raise ValueError("too many file descriptors in select()")
    return select.select(*arguments)
selectors.SelectSelector._select = limited
selectors.DefaultSelector = selectors.SelectSelector
loop.SELECT_IS_LIMITED = True
"""


def test_the_server_holds_more_sockets_than_select_takes(tmp_path):
    notebook = servers.write_notebook(tmp_path / "page.ipynb", MARK)
    with servers.launch(notebook, first=AS_ON_WINDOWS) as server, ExitStack() as stack:
        kernel = arrive(server)
        for _ in range(2 * LIMIT):
            stack.enter_context(socket.create_connection((server.host, server.port)))
        lines = [stack.enter_context(connect(server, kernel)) for _ in range(LIMIT // 4)]
        assert text_box(lines[-1])[1] == "here"
        assert server.complaints() == []


def test_the_selector_follows_changes_and_refuses_a_socket_too_many(monkeypatch):
    monkeypatch.setattr(loop, "MOST_SOCKETS", 1)
    near, far = socket.socketpair()
    with near, far, loop.ZeroMQSelector() as selector:
        key = selector.register(near, selectors.EVENT_READ)
        assert selector.select(0) == []
        far.send(b"x")
        assert selector.select(None) == [(key, selectors.EVENT_READ)]
        key = selector.modify(near, selectors.EVENT_WRITE)
        assert selector.select(None) == [(key, selectors.EVENT_WRITE)]
        with pytest.raises(OSError, match="Too many sockets"):
            selector.register(far, selectors.EVENT_READ)
        selector.unregister(near)
        assert selector.select(0) == []
