"""Kernels are warmed ahead, closed when idle, and gone when the server is."""

import json
import re
import shutil
import signal
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import psutil
import pytest

from solver.picture import layout
from solver.reading.job import Options
from tests import servers
from tests.kernel_socket import connect, text_box
from tests.servers import NO_FORK
from widgets.launcher.handover import handed_over, handing_over

# Each kernel that has run the notebook leaves a file named by its id.
MARK = """
import os, pathlib, ipywidgets
pathlib.Path(os.environ["VOILA_KERNEL_ID"] + ".ran").touch()
ipywidgets.Text("here")
"""
IMPATIENT = """
from widgets.launcher import kernels
kernels.CHECK_SECONDS = 1
kernels.VisitorKernels.{} = {}
"""
FEW_FILES = "import resource; resource.setrlimit(resource.RLIMIT_NOFILE, ({}, {}))"
SLOW_LAUNCH = """
import asyncio
from widgets.launcher.forking import Forking
async def linger(self, **options):
    await asyncio.sleep(2)
Forking.post_launch = linger
"""
LATE_THREAD = """
import time
from jupyter_client.channels import HBChannel
HBChannel.run = lambda self, usual=HBChannel.run: time.sleep(3) or usual(self)
"""
PORT_THIEF = """
import socket
from widgets.launcher.forking import Forking
async def launch(self, *arguments, usual=Forking.launch_kernel, **options):
    if self.connection_info["transport"] == "tcp":
        self.taken = socket.create_server(("127.0.0.1", self.connection_info["shell_port"]))
    return await usual(self, *arguments, **options)
Forking.launch_kernel = launch
"""


@pytest.fixture
def notebook(tmp_path):
    return servers.write_notebook(tmp_path / "page.ipynb", MARK)


def warmed(notebook, count):
    def marks():
        found = {path.stem for path in notebook.parent.glob("*.ran")}
        return found if len(found) >= count else None

    return servers.wait_until(marks, f"{count} warm kernels")


def arrive(server):
    return servers.kernel_id(server.request("/").text)


def outputs(html):
    return list(map(json.loads, re.findall(r'cell-output\+json">(.*?)</script>', html, re.DOTALL)))


def test_visitors_get_kernels_that_ran_before_they_came(notebook):
    with servers.launch(notebook, "--warm", 3) as server:
        ready = warmed(notebook, 3)
        assert {arrive(server) for _ in range(3)} == ready
        assert len(warmed(notebook, 5) - ready) == 2


def test_a_kernel_without_a_page_is_closed_but_not_one_in_use_or_in_waiting(notebook):
    with servers.launch(notebook, first=IMPATIENT.format("abandoned_seconds", 4)) as server:
        used = arrive(server)
        with connect(server, used) as connection:
            abandoned = arrive(server)
            [waiting] = warmed(notebook, 3) - {used, abandoned}
            servers.wait_until(lambda: abandoned not in server.kernels(), "the kernel to close")
            assert server.kernels().keys() == {used, waiting}
            assert text_box(connection)[1] == "here"


def test_a_shared_server_closes_a_page_that_is_left_unused(notebook):
    impatient = IMPATIENT.format("unused_seconds", 1)
    with servers.launch(notebook, "--host", servers.shared_host(), first=impatient) as server:
        kernel = arrive(server)
        with connect(server, kernel):
            servers.wait_until(lambda: kernel not in server.kernels(), "the kernel to close")


def test_a_private_server_never_closes_a_connected_page(notebook):
    impatient = IMPATIENT.format("unused_seconds = kernels.VisitorKernels.abandoned_seconds", 4)
    with (
        servers.launch(notebook, first=impatient) as server,
        connect(server, arrive(server)) as unused,
    ):
        for _ in range(2):  # These are the clock: each takes as long to close as the page would.
            abandoned = arrive(server)
            servers.wait_until(lambda id=abandoned: id not in server.kernels(), "it to close")
        assert text_box(unused)[1] == "here"


def test_a_warm_kernel_that_died_is_not_handed_out(notebook):
    with servers.launch(notebook) as server:
        [dead] = warmed(notebook, 1)
        server.kernels()[dead].kill()
        servers.wait_until(lambda: server.request(f"/api/kernels/{dead}").status == 404, "its end")
        with connect(server, arrive(server)) as connection:
            assert text_box(connection)[1] == "here"


def test_the_users_own_kernels_are_not_used(notebook, tmp_path):
    spec = tmp_path / "kernels" / "python3" / "kernel.json"
    spec.parent.mkdir(parents=True)
    broken = {"argv": [sys.executable, "-c", ""], "display_name": "Other", "language": "python"}
    spec.write_text(json.dumps(broken))
    with servers.launch(notebook, env={"JUPYTER_PATH": str(tmp_path)}) as server:
        assert arrive(server) in warmed(notebook, 1)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send these signals to a child")
@pytest.mark.parametrize(
    ("name", "visited", "first"),
    [
        ("SIGINT", False, ""),
        ("SIGTERM", True, ""),
        ("SIGINT", True, NO_FORK),
        ("SIGINT", False, LATE_THREAD),
    ],
    ids=["while warming", "while in use", "without forks", "before a thread has run"],
)
def test_stopping_leaves_nothing_behind(notebook, tmp_path_factory, name, visited, first):
    temporary = tmp_path_factory.mktemp("temporary")
    env = {"TMPDIR": str(temporary)}
    with servers.launch(notebook, "--warm", 2, first=first, env=env) as server:
        if visited:
            with connect(server, arrive(server)) as connection:
                assert text_box(connection)[1] == "here"
        servers.wait_until(server.kernels, "a kernel")
        kernels = psutil.Process(server.process.pid).children(recursive=True)
        server.process.send_signal(getattr(signal, name))
        assert server.process.wait(servers.PATIENCE) == 0
        assert not any(map(servers.is_running, kernels))
        assert server.output() == f"Opinion Shift is at {server.url}\nPress Ctrl-C to stop.\n"
        assert not list(temporary.iterdir())


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send this signal to a child")
def test_stopping_while_a_kernel_is_being_launched(notebook):
    with servers.launch(notebook, "--warm", 2, first=SLOW_LAUNCH) as server:
        kernels = servers.wait_until(server.kernels, "a kernel").values()
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(servers.PATIENCE) == 0
        assert not any(map(servers.is_running, kernels))


@pytest.mark.skipif(sys.platform != "linux", reason="kernels are forked on Linux only")
def test_kernels_share_their_memory_but_not_their_dice_and_outlast_no_server(tmp_path):
    dice = "import ipywidgets, numpy\nipywidgets.Text(str(numpy.random.random()))"
    notebook = servers.write_notebook(tmp_path / "page.ipynb", dice)
    with servers.launch(notebook, "--warm", 0, env={"TMPDIR": str(tmp_path)}) as server:
        one, other = arrive(server), arrive(server)
        with connect(server, one) as first, connect(server, other) as second:
            assert text_box(first)[1] != text_box(second)[1]
        parent = server.kernels()[one].parent()
        assert server.kernels()[other].parent() == parent != psutil.Process(server.process.pid)
        everyone = [parent, *server.kernels().values()]
        server.process.kill()
        servers.wait_until(lambda: not any(map(servers.is_running, everyone)), "all to end")


@pytest.mark.skipif(sys.platform != "linux", reason="kernels are forked on Linux only")
def test_the_class_outlives_the_kernels_parent_but_not_the_server(notebook, tmp_path):
    with servers.launch(notebook, "--warm", 0, env={"TMPDIR": str(tmp_path)}) as server:
        early = arrive(server)
        orphan = server.kernels()[early]
        orphan.parent().kill()
        late = arrive(server)
        with pytest.raises(psutil.TimeoutExpired):
            orphan.wait(3)  # A kernel that watched its parent would look every second.
        for kernel in (early, late):
            with connect(server, kernel) as connection:
                assert text_box(connection)[1] == "here"
        everyone = [orphan, server.kernels()[late]]
        server.process.kill()
        servers.wait_until(lambda: not any(map(servers.is_running, everyone)), "all to end")


@pytest.mark.parametrize("first", ["", NO_FORK], ids=["forks", "no forks"])
def test_a_file_opens_with_the_temporary_folder_emptied_and_no_data_folder(tmp_path, first):
    (file := tmp_path / "ring.csv").write_text("Source,Target\nAna,Ben\nBen,Cleo\nCleo,Ana\n")
    (temporary := tmp_path / "temporary").mkdir()
    env = {"TMPDIR": str(temporary), "JUPYTER_DATA_DIR": str(file / "not a folder")}
    with servers.launch(file, "--warm", 0, first=first, env=env) as server:
        arrive(server)
        for folder in temporary.iterdir():
            shutil.rmtree(folder)
        assert "<Dashboard: ring.csv>" in json.dumps(outputs(server.request("/").text))
        assert server.complaints() == []
    assert not list(temporary.iterdir())


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has abstract sockets")
def test_no_other_program_can_take_a_kernels_port_while_it_starts(notebook):
    with servers.launch(notebook, "--warm", 0, first=PORT_THIEF) as server:
        page = server.request("/").text
        assert server.complaints() == []
        with connect(server, servers.kernel_id(page)) as connection:
            assert text_box(connection)[1] == "here"


def test_a_visitor_who_tires_of_waiting_leaves_no_kernel(tmp_path):
    notebook = servers.write_notebook(tmp_path / "page.ipynb", MARK, "import time; time.sleep(600)")
    with servers.launch(notebook, "--warm", 0) as server:
        with socket.create_connection((server.host, server.port)) as browser:
            browser.sendall(b"GET / HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n")
            warmed(notebook, 1)
        servers.wait_until(lambda: not server.kernels(), "the kernel to close")
        assert server.complaints() == []


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such limit")
def test_a_low_limit_on_open_files_is_raised_and_beyond_it_visitors_are_turned_away(notebook):
    # Eight visitors take more than the 64 files that the server starts with.
    few = FEW_FILES.format(64, 256)
    with servers.launch(notebook, "--warm", 25, first=few) as server, ExitStack() as stack:
        with ThreadPoolExecutor(10) as crowd:
            pages = list(crowd.map(server.request, ["/"] * 10))
        assert sorted(page.status for page in pages) == [200] * 8 + [503] * 2
        kernels = [servers.kernel_id(page.text) for page in pages if page.status == 200]
        sockets = [stack.enter_context(connect(server, kernel)) for kernel in kernels]
        assert [text_box(connection)[1] for connection in sockets] == ["here"] * 8
        assert "is full: it has room for 8 visitors" in server.request("/").text
        assert "There is room for 8 visitors" in server.output()
        server.kernels()[kernels[0]].kill()
        servers.wait_until(lambda: server.request("/").status == 200, "the free seat")


def test_the_served_file_is_laid_out_once_for_all(tmp_path, monkeypatch):
    (tmp_path / "ring.txt").write_text("a b\nb c\nc a\nc outside\n")
    with handing_over(tmp_path / "ring.txt", None, Options(directed=True)):
        monkeypatch.setattr(layout, "_fresh", lambda _: pytest.fail("laid out again"))
        assert layout.layout(handed_over().active).shape == (4, 2)
