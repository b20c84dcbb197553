"""Starts kernels as forks of one parent, whose libraries and network they share until they write.

Only on Linux: Windows has no fork, and macOS's own libraries do not survive one. There, and if the
parent is lost, each kernel is a new Python.
"""

import asyncio
import json
import os
import socket
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any

import psutil
from jupyter_client.provisioning import LocalProvisioner

CAN_FORK = sys.platform == "linux"

# -P keeps a stray random.py in the teacher's folder from standing in for the library's.
_COMMAND = [sys.executable, "-P", "-m", "widgets.launcher.kernel_process", str(os.getpid())]


class Parent:
    """The server's end of the line to the process that forks."""

    def __init__(self, line: socket.socket, asker: ThreadPoolExecutor) -> None:
        self._line, self._asker = line, asker

    async def fork(self, arguments: list[str], folder: str) -> "_Fork":
        request = json.dumps({"arguments": arguments, "folder": folder}).encode() + b"\n"
        return await asyncio.wrap_future(self._asker.submit(self._ask, request))

    def _ask(self, request: bytes) -> "_Fork":
        self._line.sendall(request)
        with self._line.makefile("rb") as answers:
            if answer := answers.readline():
                return _Fork(int(answer))
        raise ConnectionError("The kernels' parent has ended.")


@contextmanager
def parent_of_kernels() -> Iterator[Parent | None]:
    """The parent, which loads while the caller goes on; None where there can be none."""
    if not CAN_FORK:
        yield None
        return
    ours, theirs = socket.socketpair()
    with theirs:
        # In a session of its own, it hears of Ctrl-C from the server alone.
        process = subprocess.Popen(_COMMAND, stdin=theirs.fileno(), start_new_session=True)
    with ours, ThreadPoolExecutor(1) as asker, process:
        try:
            yield Parent(ours, asker)
        finally:
            process.kill()


class _Fork(psutil.Process):
    """What Jupyter uses of a `Popen`, for a process that is not the server's own child."""

    stdin = stdout = stderr = None

    def poll(self) -> int | None:
        with suppress(psutil.NoSuchProcess):
            if self.is_running() and self.status() != psutil.STATUS_ZOMBIE:
                return None
        return 0

    def wait(self, timeout: float | None = None) -> int:
        return 0  # Jupyter asks only once `poll` has said that the process is gone.

    def send_signal(self, number: int) -> None:
        with suppress(psutil.NoSuchProcess):
            super().send_signal(number)


class Forking(LocalProvisioner):
    """Launches a kernel from `source` if it can."""

    source: Parent | None = None

    async def launch_kernel(self, cmd: list[str], **options: Any) -> Any:
        arguments = cmd[cmd.index("-f") :]
        if self.source is not None:
            with suppress(OSError, psutil.NoSuchProcess):
                fork: Any = await self.source.fork(arguments, options["cwd"])
                self.process, self.pid, self.pgid = fork, fork.pid, fork.pid
                return self.connection_info
        return await super().launch_kernel([*_COMMAND, *arguments], **options)
