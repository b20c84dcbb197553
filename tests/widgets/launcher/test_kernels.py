"""Kernels are warmed ahead, closed when idle, and gone when the server is."""

import json
import signal
import sys

import pytest

from tests import servers
from tests.kernel_socket import connect, text_box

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
SLOW_LAUNCH = """
import asyncio
from jupyter_client.provisioning import LocalProvisioner
async def linger(self, **options):
    await asyncio.sleep(2)
LocalProvisioner.post_launch = linger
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


def test_a_kernel_whose_page_is_left_unused_is_closed(notebook):
    with servers.launch(notebook, first=IMPATIENT.format("unused_seconds", 1)) as server:
        kernel = arrive(server)
        with connect(server, kernel):
            servers.wait_until(lambda: kernel not in server.kernels(), "the kernel to close")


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
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
@pytest.mark.parametrize("visited", [False, True], ids=["while warming", "while in use"])
def test_stopping_leaves_nothing_behind(notebook, tmp_path_factory, name, visited):
    temporary = tmp_path_factory.mktemp("temporary")
    with servers.launch(notebook, "--warm", 2, env={"TMPDIR": str(temporary)}) as server:
        if visited:
            arrive(server)
        kernels = servers.wait_until(server.kernels, "a kernel").values()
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
