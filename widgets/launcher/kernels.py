"""The life of a visitor's kernel: which Python it runs, and when it is closed."""

import asyncio
import time
from datetime import UTC, datetime
from typing import Any

from jupyter_client.kernelspec import NATIVE_KERNEL_NAME, KernelSpec, KernelSpecManager
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from traitlets import default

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


class VisitorKernels(AsyncMappingKernelManager):
    """Closes a kernel soon after its page has gone, and much later if its page is only unused."""

    _pools: dict[str, list[asyncio.Task]]  # Voilà's warm kernels: it makes a subclass of this one.

    abandoned_seconds = 180.0
    unused_seconds = 2 * 3600.0

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._alone_since: dict[str, float] = {}
        # Any positive timeout starts Jupyter's rounds; the limits are those above.
        self.cull_idle_timeout, self.cull_interval = 1, CHECK_SECONDS

    def notify_connect(self, kernel_id: str) -> None:
        super().notify_connect(kernel_id)
        # A warm kernel's last activity may be hours before its visitor came.
        if kernel_id in self:
            kernel: Any = self.get_kernel(kernel_id)
            kernel.last_activity = datetime.now(UTC)

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        # Voilà asks only about kernels that it has handed out.
        kernel: Any = self.get_kernel(kernel_id)
        if self._kernel_connections.get(kernel_id):
            self._alone_since.pop(kernel_id, None)
            unused = datetime.now(UTC) - kernel.last_activity
            expired = unused.total_seconds() > self.unused_seconds
        elif kernel.execution_state == "busy":
            # A page connects only once its notebook has run.
            expired = False
        else:
            now = time.monotonic()
            expired = now - self._alone_since.setdefault(kernel_id, now) > self.abandoned_seconds
        if expired:
            await self.shutdown_kernel(kernel_id, now=True)

    async def shutdown_all(self, now: bool = False) -> None:  # type: ignore[override]
        # Jupyter takes a kernel that is still launching for a missing one, and gives up on all.
        while launching := [task for task in self._pending_kernels.values() if not task.done()]:
            await asyncio.wait(launching)
        await super().shutdown_all(now)

    def remove_kernel(self, kernel_id: str) -> Any:
        self._alone_since.pop(kernel_id, None)
        # Voilà would still hand out a warm kernel that has died.
        for pool in self._pools.values():
            pool[:] = [task for task in pool if _warmed_by(task) != kernel_id]
        return super().remove_kernel(kernel_id)


def _warmed_by(task: asyncio.Task) -> str | None:
    started = task.done() and not task.cancelled() and task.exception() is None
    return task.result()["kernel_id"] if started else None
