"""A temporary folder for a server that may run for longer than the system keeps such folders."""

import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path


class Scratch(ExitStack):
    """A folder that only this account can use, until the end of the `with` block."""

    def __init__(self) -> None:
        super().__init__()
        self._make()

    def folder(self) -> Path:
        """The folder, or a new one if it was cleaned away."""
        with suppress(OSError):
            # Once it has gone, another account could put its own under the same name.
            if self._folder.lstat().st_uid == self._owner:
                return self._folder
        self._make()
        return self._folder

    def _make(self) -> None:
        made = tempfile.TemporaryDirectory(prefix="opinion-shift-", ignore_cleanup_errors=True)
        self._folder = Path(self.enter_context(made))
        self._owner = self._folder.lstat().st_uid
