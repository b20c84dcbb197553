"""The life of a visitor's kernel: which Python it runs, and when it is closed."""

import time
from datetime import UTC, datetime
from typing import Any

from jupyter_client.kernelspec import NATIVE_KERNEL_NAME, KernelSpec, KernelSpecManager
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from traitlets import Float, default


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

    abandoned_seconds = Float(180, config=True)
    unused_seconds = Float(2 * 3600, config=True)

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._alone_since: dict[str, float] = {}

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        # Voilà asks only about kernels that it has handed out. Time alone is counted from the
        # first asking: a warm kernel's last activity may be hours before its visitor came.
        if self._kernel_connections.get(kernel_id):
            self._alone_since.pop(kernel_id, None)
            unused = datetime.now(UTC) - self.get_kernel(kernel_id).last_activity
            expired = unused.total_seconds() > self.unused_seconds
        else:
            now = time.monotonic()
            expired = now - self._alone_since.setdefault(kernel_id, now) > self.abandoned_seconds
        if expired:
            await self.shutdown_kernel(kernel_id, now=True)

    def remove_kernel(self, kernel_id: str) -> Any:
        self._alone_since.pop(kernel_id, None)
        return super().remove_kernel(kernel_id)
