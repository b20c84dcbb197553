"""Seats are counted by the memory that is there, and a class outlasts a shortage."""

import subprocess
import sys
from contextlib import ExitStack

import psutil
import pytest

from tests import servers
from tests.kernel_socket import connect, send, text_box
from tests.widgets.launcher.test_kernels import MARK, arrive, warmed
from widgets.launcher import capacity, memory

MB = 10**6
# The file "fit" says how many kernels the memory holds.
HOLDS_FEW = """
import pathlib, psutil
from widgets.launcher import memory
memory.RESERVE_BYTES = 2**26
def free_bytes():
    fit, running = pathlib.Path("fit"), 0
    for child in psutil.Process().children(recursive=True):
        try:
            running += "kernel-" in " ".join(child.cmdline())
        except psutil.Error:
            pass
    return 0 if fit.exists() and running > len(fit.read_text()) else 2**40
memory.free_bytes = free_bytes
"""
HOARD = """
import ipywidgets
box, kept = ipywidgets.Text("here"), []
box.observe(lambda _: kept.append(b"x" * 2**27), "value")
box
"""


def shared(folder, cell, warm, first=HOLDS_FEW):
    notebook = servers.write_notebook(folder / "page.ipynb", cell)
    host = servers.shared_host()
    return servers.launch(notebook, "--host", host, "--warm", warm, first=first, cwd=folder)


def hold_only(folder, kernels):
    (folder / "draft").write_text("k" * kernels)
    (folder / "draft").replace(folder / "fit")


def version_2(limit, use, cache):
    return {"memory.max": limit, "memory.current": use, "memory.stat": f"inactive_file {cache}"}


@pytest.mark.parametrize(
    ("own", "groups", "free"),
    [
        ("0::/", {"": version_2(900, 500, 100)}, 500),
        ("0::/a/b", {"a/b": version_2("max", 1, 0), "a": version_2(900, 700, 0)}, 200),
        ("0::/a", {"a": version_2(5000, 0, 0)}, 1000),
        (
            "5:cpu,cpuacct:/x\n4:memory:/docker/unseen\n0::/",
            {"memory": {"memory.limit_in_bytes": 800, "memory.usage_in_bytes": 500}},
            300,
        ),
        (None, {}, 1000),
    ],
    ids=["a container", "a group above", "more than there is", "version 1", "not Linux"],
)
def test_free_memory_is_the_least_under_any_limit(tmp_path, monkeypatch, own, groups, free):
    whole = psutil.virtual_memory()._replace(available=1000)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: whole)
    monkeypatch.setattr(memory, "_OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(memory, "_GROUPS", tmp_path)
    if own is not None:
        (tmp_path / "own").write_text(own)
    for group, files in groups.items():
        (tmp_path / group).mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            (tmp_path / group / name).write_text(f"{content}\n")
    assert memory.free_bytes() == free


def test_fewer_fit_on_a_large_network_and_without_forks(monkeypatch):
    monkeypatch.setattr(memory, "free_bytes", lambda: 8000 * MB)
    small, large, unforked = (
        capacity.room_in_memory(size, forked=forked).seats
        for size, forked in [(100, True), (10**6, True), (10**6, False)]
    )
    assert small > 100 > large > unforked > 1
    assert capacity.room_in_memory(10**9, forked=True).seats == 1


def test_the_seats_are_said_at_the_start_and_bound_warming_and_visitors(tmp_path):
    first = f"""
from widgets.launcher import capacity, forking, memory
forking.CAN_FORK = False
memory.free_bytes = lambda: memory.RESERVE_BYTES + {2.5 * capacity.UNFORKED_BYTES[0]}
"""
    with shared(tmp_path, MARK, 50, first) as server:
        assert "There is room for 2 visitors; more are turned away." in server.output()
        ready = warmed(tmp_path / "page.ipynb", 2)
        assert {arrive(server), arrive(server)} == ready == server.kernels().keys()
        assert "it has room for 2 visitors" in server.request("/").text


def test_no_kernel_is_warmed_while_memory_is_short(tmp_path):
    notebook = servers.write_notebook(tmp_path / "page.ipynb", MARK)
    first = "from widgets.launcher import memory; memory.free_bytes = lambda: 0"
    with servers.launch(notebook, "--warm", 5, first=first) as server:
        assert {arrive(server)} == server.kernels().keys()


def test_when_memory_runs_out_the_visitor_who_holds_it_goes(tmp_path):
    with shared(tmp_path, HOARD, 0) as server:
        greedy, modest = arrive(server), arrive(server)
        with connect(server, modest) as first, connect(server, greedy) as second:
            update = {"method": "update", "state": {"value": "more"}}
            send(second, "comm_msg", {"comm_id": text_box(second)[0], "data": update})
            assert text_box(second)[1] == "more"
            hold_only(tmp_path, 1)
            servers.wait_until(lambda: greedy not in server.kernels(), "the kernel to close")
            assert text_box(first)[1] == "here"
        assert server.complaints() == [
            "A visitor was using up the memory, so their page was closed."
        ]


def test_a_kernel_behind_a_launcher_is_measured_and_not_only_the_launcher(monkeypatch):
    monkeypatch.setattr(memory, "RESERVE_BYTES", 50 * MB)
    launcher = "import subprocess, sys; subprocess.call([sys.executable, '-c', sys.argv[1]])"
    with ExitStack() as stack:  # On leaving, it closes each one's input, which ends it.
        pids = {}
        for name, size in {"first": 0, "greedy": 100 * MB, "last": 0}.items():
            kernel = f"import sys; held = b'x' * {size}; print(flush=True); sys.stdin.read()"
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
            process = subprocess.Popen([sys.executable, "-c", launcher, kernel], **pipes)
            stack.enter_context(process).stdout.readline()
            pids[name] = process.pid
        assert memory.greediest(pids) == "greedy"


def test_among_equals_spare_kernels_go_and_then_the_newest_visitor(tmp_path):
    with shared(tmp_path, MARK, 1) as server:
        visitors = [arrive(server) for _ in range(3)]
        warmed(tmp_path / "page.ipynb", 4)
        hold_only(tmp_path, 2)
        servers.wait_until(lambda: len(server.kernels()) <= 2, "two kernels to close")
        assert server.kernels().keys() == set(visitors[:2])
        assert server.complaints() == [
            "The memory ran out, so the newest visitor's page was closed."
        ]
