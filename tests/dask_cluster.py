"""A real Dask scheduler and real worker processes, all on loopback."""

import json
import os
import subprocess
import sys
from contextlib import ExitStack, contextmanager

from distributed import Client

from tests.servers import skip_if_quick, wait_until


class Cluster:
    def __init__(self, folder, stack):
        self._folder, self._stack = folder, stack
        file = folder / "scheduler.json"
        (bare := folder / "bare").mkdir()
        (bare / "solver.py").write_text("raise ImportError('the scheduler needs only Dask')")
        self.scheduler = self._start("scheduler", "--port=0", f"--scheduler-file={file}", path=bare)
        wait_until(lambda: file.exists() and file.read_text().endswith("}"), "the scheduler")
        self.address = json.loads(file.read_text())["address"]
        self.client = stack.enter_context(Client(self.address, set_as_default=False))

    def add_workers(self, count, *flags, path=None):
        flags += ("--no-nanny", "--nthreads=1", f"--local-directory={self._folder}")
        return [self._start("worker", self.address, *flags, path=path) for _ in range(count)]

    def _start(self, role, *flags, path):
        """`path` is a folder whose packages the process imports in place of the installed ones."""
        env = path and os.environ | {"PYTHONPATH": str(path)}
        private = ("--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0")
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *flags, *private]
        process = self._stack.enter_context(subprocess.Popen(command, cwd=self._folder, env=env))
        self._stack.callback(process.kill)
        return process


@contextmanager
def running_cluster(folder):
    """A scheduler with no workers yet. Every process ends with the block."""
    skip_if_quick("a cluster")
    with ExitStack() as stack:
        yield Cluster(folder, stack)
