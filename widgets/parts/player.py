"""Two small widgets that ipywidgets lacks: a labelled player, and markup with buttons in it."""

from collections.abc import Callable, Iterable, Sequence
from html import escape
from typing import Any

import anywidget
import traitlets

from widgets.parts.panel import asset
from widgets.state.state import State


class Player(anywidget.AnyWidget):
    """Play, pause, step and scrub through frames 0 to `last`.

    The browser keeps the time and asks for a frame only once it has the one before, so a slow page
    plays slowly instead of falling behind, and a closed page stops asking.
    """

    _esm = asset(__file__, "player.js")
    value = traitlets.Int(0).tag(sync=True)
    last = traitlets.Int(0).tag(sync=True)
    playing = traitlets.Bool(False).tag(sync=True)
    interval = traitlets.Int(100).tag(sync=True)
    label = traitlets.Unicode().tag(sync=True)
    help = traitlets.Unicode().tag(sync=True)

    def __init__(self, **traits: Any) -> None:
        super().__init__(**traits)
        self.on_msg(self._tick)

    def load(self, last: int, *, play: bool = False) -> None:
        """Go to the first of frames 0 to `last`."""
        with self.hold_sync():
            self.last, self.value, self.playing = last, 0, play and last > 0

    def go(self, frame: int) -> None:
        """Pause at `frame`."""
        with self.hold_sync():
            self.value, self.playing = frame, False

    def _tick(self, _: object, message: Any, buffers: object) -> None:
        if self.playing and message == {"after": self.value}:
            with self.hold_sync():
                self.playing = self.value + 1 < self.last
                self.value = min(self.value + 1, self.last)


class Board(anywidget.AnyWidget):
    """Markup in which a click on an element made by `choice` calls that choice's action."""

    _esm = asset(__file__, "board.js")
    html = traitlets.Unicode().tag(sync=True)

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._actions: dict[str, Callable[[], object]] = {}
        self.on_msg(lambda _, key, buffers: self.press(key))

    def key(self, key: str, act: Callable[[], object]) -> str:
        """`key`, for the `data-key` of any element whose click is to call `act`."""
        self._actions[key] = act
        return key

    def choice(
        self, key: str, text: str, help: str, act: Callable[[], object], **attributes: object
    ) -> str:
        """The markup of a button. A later choice of the same `key` takes its place."""
        given = {"data-key": self.key(key, act), "title": help} | attributes
        spelt = " ".join(f'{k.replace("_", "-")}="{escape(str(v))}"' for k, v in given.items())
        return f"<button {spelt}>{escape(text)}</button>"

    def clear(self) -> None:
        """Remove the markup and its actions."""
        self._actions.clear()
        self.html = ""

    def press(self, key: object) -> None:
        """Act as the button of `key` does."""
        with self._state.guard():
            if (act := self._actions.get(str(key))) is not None:
                act()


def grid(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A table whose cells are markup already. The caller escapes any text of the user's."""
    head = "".join(f"<th>{cell}</th>" for cell in header)
    body = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in rows)
    return f'<table class="os-table"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'


def small(error: float) -> str:
    """An error, short enough for a cell.

    >>> small(0.01234), small(3.2e-6), small(1e-16)
    ('0.012', '3.2e-06', '≈ 0')
    """
    return f"{error:.2g}" if error >= 1e-12 else "≈ 0"


def bar(*parts: tuple[float, str]) -> str:
    """A bar of (share of its length, colour) parts."""
    spans = (f'<i style="width:{share:.2%};background:{colour}"></i>' for share, colour in parts)
    return f'<div class="os-bar">{"".join(spans)}</div>'
