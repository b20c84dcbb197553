"""The life of a visitor's kernel: which Python it runs, and when it is closed."""

import asyncio
import secrets
import sys
import time
from datetime import UTC, datetime
from typing import Any

import zmq
from jupyter_client.asynchronous import AsyncKernelClient
from jupyter_client.kernelspec import NATIVE_KERNEL_NAME, KernelSpec, KernelSpecManager
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from jupyter_server.utils import ApiPath
from traitlets import default

from widgets.launcher.capacity import MOST_VISITORS, files_for
from widgets.launcher.forking import Forking, Parent
from widgets.launcher.handover import Parcel
from widgets.launcher.noticeboard import Noticeboard
from widgets.launcher.scratch import Scratch
from widgets.parts.classroom import MESSAGE

# An upload is one websocket message, and Tornado drops the connection at 10 MiB by default.
MESSAGE_BYTES = 512 * 2**20

# How often idle kernels are looked for.
CHECK_SECONDS = 15


class OwnPython(KernelSpecManager):
    """Offers only the Python that runs the server, whatever other kernels the user has."""

    @default("kernel_dirs")
    def _kernel_dirs_default(self) -> list[str]:
        return []

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        spec = super().get_kernel_spec(NATIVE_KERNEL_NAME)
        # Kernels that start together would queue for the lock on IPython's history file.
        spec.argv = [*spec.argv, "--HistoryManager.enabled=False", "--log-level=ERROR"]
        return spec


class WithoutHeartbeat(AsyncKernelClient):
    """The client that runs a page's notebook. Its kernel's manager knows whether that lives.

    If the heartbeat's thread is stopped before it has run, it opens sockets until none are left.
    """

    def start_channels(self, *_: bool, **__: bool) -> None:
        super().start_channels(hb=False)


class VisitorKernels(AsyncMappingKernelManager):
    """Closes a kernel soon after its page has gone, and a shared server's if long unused.

    Attributes:
        shared: whether the server is for others too.
        scratch: holds the files that tell kernels their ports.
        parcel: the launcher's FILE, if it has one.
        source: the process that kernels are forked from, if there is one.
        unclaimed: the kernels whose page has not yet been sent to a visitor. They are kept.
        lines: each kernel's `Line` to its page, which is closed with it.
        noticeboard: all that the pages share.
    """

    shared = False
    scratch: Scratch
    noticeboard: Noticeboard
    parcel: Parcel | None = None
    source: Parent | None = None

    abandoned_seconds = 180.0
    unused_seconds = 2 * 3600.0

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.unclaimed: set[str] = set()
        self.lines: dict[str, Any] = {}
        self._closings: dict[str, asyncio.Task] = {}
        self._alone_since: dict[str, float] = {}
        self._launches: dict[str, asyncio.Task] = {}
        # Any positive timeout starts Jupyter's rounds; the limits are those above.
        self.cull_idle_timeout, self.cull_interval = 1, CHECK_SECONDS
        # ZeroMQ has a limit of its own, which about 150 visitors would reach.
        self.context.set(zmq.MAX_SOCKETS, files_for(MOST_VISITORS))

    def tell(self, kernel_id: str, content: dict[str, Any]) -> None:
        """Send a kernel one of the noticeboard's messages."""
        if (line := self.lines.get(kernel_id)) and (shell := line.connection.channels.get("shell")):
            line.connection.session.send(shell, MESSAGE, content)

    async def open(self, kernel_id: str) -> Any:
        """Start a kernel and return its manager."""
        self.connection_dir = str(self.scratch.folder())
        if self.parcel is not None:
            self.parcel.put_out()
        launch = asyncio.create_task(self.start_kernel(kernel_id=kernel_id, path=ApiPath("")))
        self._launches[kernel_id] = launch
        launch.add_done_callback(lambda _: self._launches.pop(kernel_id))
        # A launch that was cancelled halfway would leave a process that nobody knows of.
        await asyncio.shield(launch)
        return self.get_kernel(kernel_id)

    def close_soon(self, kernel_id: str) -> asyncio.Task:
        """End a kernel, whether it is launching, running, ending or gone."""
        if kernel_id not in self._closings:
            closing = self._closings[kernel_id] = asyncio.create_task(self._close(kernel_id))
            closing.add_done_callback(lambda _: self._closings.pop(kernel_id))
        return self._closings[kernel_id]

    async def _close(self, kernel_id: str) -> None:
        if launch := self._launches.get(kernel_id):
            await asyncio.wait([launch])
        if kernel_id in self:
            await self.shutdown_kernel(kernel_id, now=True)

    def pre_start_kernel(self, kernel_name: str | None, kwargs: Any) -> Any:
        kernel, name, kernel_id = super().pre_start_kernel(kernel_name, kwargs)
        provisioner = Forking(parent=kernel, kernel_id=kernel_id, kernel_spec=kernel.kernel_spec)
        provisioner.source, kernel.provisioner = self.source, provisioner
        kernel.client_factory = WithoutHeartbeat
        if sys.platform == "linux":
            # TCP ports are chosen before the kernel starts, and another program may get one first.
            # The @ makes an abstract socket, which needs no file.
            kernel.transport, kernel.ip = "ipc", f"@opinion-shift-{secrets.token_hex(8)}"
            kernel.cache_ports = False
        return kernel, name, kernel_id

    def notify_connect(self, kernel_id: str) -> None:
        super().notify_connect(kernel_id)
        self._alone_since.pop(kernel_id, None)
        # A warm kernel's last activity may be hours before its visitor came.
        if kernel_id in self:
            kernel: Any = self.get_kernel(kernel_id)
            kernel.last_activity = datetime.now(UTC)

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        if kernel_id in self.unclaimed or kernel_id not in self:
            return
        kernel: Any = self.get_kernel(kernel_id)
        if self.kernel_model(kernel_id)["connections"]:
            unused = datetime.now(UTC) - kernel.last_activity
            expired = self.shared and unused.total_seconds() > self.unused_seconds
        else:
            now = time.monotonic()
            expired = now - self._alone_since.setdefault(kernel_id, now) > self.abandoned_seconds
        if expired:
            self.close_soon(kernel_id)

    def process_id(self, kernel_id: str) -> int | None:
        """None unless the kernel has been launched, and is not yet closed."""
        launcher: Any = self.get_kernel(kernel_id).provisioner if kernel_id in self else None
        return None if launcher is None else launcher.pid

    def remove_kernel(self, kernel_id: str) -> Any:
        self._alone_since.pop(kernel_id, None)
        self.unclaimed.discard(kernel_id)
        self.noticeboard.forget(kernel_id)
        kernel = super().remove_kernel(kernel_id)
        if line := self.lines.pop(kernel_id, None):
            line.close()
        return kernel
