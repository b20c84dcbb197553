"""The two parts of the import step that ipywidgets has no control for."""

from collections.abc import Callable, Sequence
from typing import Any

import anywidget
import traitlets

from widgets.parts.panel import asset
from widgets.state.origin import Origin
from widgets.tabs.files.step.roles import roles_of

_MOST_LETTERS = 200


class Columns(anywidget.AnyWidget):
    """A table's first rows, with a menu above each column. It calls `choose(columns, role)`."""

    _esm = asset(__file__, "columns.js")
    _css = asset(__file__, "step.css")
    table: Any = traitlets.Dict().tag(sync=True)
    roles: Any = traitlets.List().tag(sync=True)

    def __init__(self, choose: Callable[[Sequence[int], str], object]) -> None:
        super().__init__()
        self._choose, self._width = choose, 0
        self.on_msg(self._received)

    def display(self, origin: Origin) -> None:
        """Show the preview of `origin`."""
        preview = origin.preview
        self._width = len(preview.names)
        rows = [[x[:_MOST_LETTERS] for x in row] for row in preview.rows]
        names = [x if preview.headed else f"Column {x}" for x in preview.names]
        held = {j: role for role, columns in roles_of(origin).items() for j in columns}
        with self.hold_sync():
            self.table = {"names": names, "rows": rows}
            self.roles = [held.get(j, "") for j in range(len(names))]
        self.send("again")  # A menu that was changed in vain goes back.

    def _received(self, _: object, message: dict[str, Any], buffers: object) -> None:
        columns = [j for j in map(int, message["columns"]) if 0 <= j < self._width]
        self._choose(columns, str(message["role"]))


class Ticks(anywidget.AnyWidget):
    """A list of boxes to tick. It calls `choose(place, ticked)`."""

    _esm = asset(__file__, "ticks.js")
    label = traitlets.Unicode().tag(sync=True)
    items: Any = traitlets.List().tag(sync=True)

    def __init__(self, label: str, choose: Callable[[int, bool], object]) -> None:
        super().__init__(label=label)
        self.on_msg(lambda _, message, __: choose(int(message["place"]), bool(message["ticked"])))

    def display(self, items: Sequence[tuple[str, bool]]) -> None:
        """Show each (text, ticked)."""
        self.items = list(map(list, items))
        self.send("again")  # A box that was ticked in vain goes back.
