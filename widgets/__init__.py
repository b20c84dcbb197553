"""The Opinion Shift dashboard."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from widgets.dashboard import Dashboard

__all__ = ["Dashboard"]


def __getattr__(name: str) -> Any:
    # The launcher lives in this package too, and must not wait for the widget libraries.
    if name == "Dashboard":
        from widgets.dashboard import Dashboard

        return Dashboard
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
