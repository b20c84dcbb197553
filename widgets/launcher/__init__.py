"""The `opinion-shift` command."""

from widgets.launcher.command import main

__all__ = ["main"]
