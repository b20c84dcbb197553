"""What runs in a visitor's kernel process, and in the parent that such processes are forked from.

The first argument is the server's process id. With a kernel's arguments after it, this is a kernel.
With none it is the parent: it loads all that kernels have in common, then forks one for each
request on its standard input, which is a socket.
"""

import gc
import importlib
import json
import os
import pkgutil
import signal
import socket
import sys
import threading
import time
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from widgets.launcher.handover import handed_over
from widgets.launcher.thrift import free_at_rest, solve_ahead, use_one_heap
from widgets.parts.classroom import LAUNCHED
from widgets.state.ahead import SHARED


def run_kernel(arguments: list[str], server: psutil.Process) -> None:
    from ipykernel.kernelapp import IPKernelApp

    os.environ[LAUNCHED] = "1"
    if SHARED in os.environ:
        threading.Thread(target=free_at_rest, daemon=True).start()
    if sys.platform != "win32":  # There the server is the parent, and ipykernel watches it well.
        threading.Thread(target=end_with, args=(server,), daemon=True).start()
        # ipykernel would end with its parent, and a class with one process. It never watches 1.
        arguments = [*arguments, "--IPKernelApp.parent_handle=1"]
    # Imported before there is a kernel, ipywidgets does not connect itself to it.
    IPKernelApp.launch_instance([*arguments, "--ext=ipywidgets"])


def end_with(server: psutil.Process) -> None:
    """End this process when the server has gone, even if it was killed."""
    with suppress(psutil.NoSuchProcess):
        while server.is_running() and server.status() != psutil.STATUS_ZOMBIE:
            time.sleep(1)
    os._exit(1)


def load_shared() -> None:
    """Import and read now what each kernel would otherwise hold a copy of."""
    names = ["ipykernel.kernelapp", "ipykernel.debugger", "ipykernel.comm", "setproctitle"]
    package = str(Path(__file__).parent.parent)
    names += [module.name for module in pkgutil.walk_packages([package], "widgets.")]
    for name in names:
        # Matplotlib, which the paper's lesson draws with, must find the kernel when imported.
        if not name.startswith(("widgets.launcher", "widgets.lessons.paper")):
            importlib.import_module(name)
    if (scenario := handed_over()) is not None:
        solve_ahead(scenario)
    # The collector writes to every object that it visits, and a written page is no longer shared.
    gc.collect()
    gc.freeze()


def fork_on_request() -> dict[str, Any] | None:
    """Answer each request with a process id. Returns the request in a child; None at the end."""
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # So the system reaps the children.
    # The only other threads are those of BLAS, which stops them for a fork.
    warnings.filterwarnings("ignore", ".*use of fork", DeprecationWarning)
    with (
        suppress(ConnectionError),
        socket.socket(fileno=os.dup(0)) as server,
        server.makefile("rb") as requests,
    ):
        for line in requests:
            if (child := os.fork()) == 0:
                return json.loads(line)
            os.setpgid(child, child)
            server.sendall(b"%d\n" % child)
    return None


def become_kernel(request: dict[str, Any], server: psutil.Process) -> None:
    from setproctitle import setproctitle

    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    with Path(os.devnull).open() as nothing:
        os.dup2(nothing.fileno(), 0)
    os.chdir(request["folder"])
    setproctitle(" ".join(["opinion-shift ipykernel", *request["arguments"]]))
    if random := sys.modules.get("numpy.random"):
        random.seed()  # Or every visitor would draw the same numbers.
    run_kernel(request["arguments"], server)


def main(server_id: str, *arguments: str) -> None:
    try:
        server = psutil.Process(int(server_id))
    except psutil.NoSuchProcess:
        return
    # No visitor can reach the debugger, and ipykernel does without it.
    sys.modules["debugpy"] = None  # type: ignore[assignment]
    if SHARED in os.environ:
        use_one_heap()
    if arguments:
        run_kernel(list(arguments), server)
        return
    load_shared()
    if request := fork_on_request():
        become_kernel(request, server)


if __name__ == "__main__":
    main(*sys.argv[1:])
