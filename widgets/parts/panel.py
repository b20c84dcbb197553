"""What every part of the dashboard is built from: a panel, and labelled controls."""

from collections.abc import Callable, Iterable, Sequence
from html import escape
from pathlib import Path
from typing import Any, TypeVar

import ipywidgets as w

from solver.scenarios.scenario import Scenario
from solver.support.modules import linked
from widgets.parts import wording
from widgets.state.state import State

W = TypeVar("W", bound=w.Widget)
_WORDED = ("description", "tooltip")
# ipywidgets always typesets a control's label, so these signs give way to their look-alikes.
_NO_MATHEMATICS = str.maketrans("$\\", "\N{SMALL DOLLAR SIGN}\N{SMALL REVERSE SOLIDUS}")


class Panel(w.VBox):
    """A part of the dashboard that follows the state. A subclass sets `children`.

    A panel in a tab is made when the tab is first opened. `close` closes every widget that the
    panel then holds, so a widget that it discards earlier must go to `close_all`.
    """

    def __init__(self, state: State) -> None:
        super().__init__()
        self.add_class("os-panel")
        self.state = state
        self.visible = True
        self._missed: dict[Callable[[], object], None] = {}
        self._drawing = False

    def watch(self, draw: Callable[[], object], *traits: str) -> None:
        """Call `draw` now and whenever one of the state's `traits` changes.

        While the panel is hidden the call is put off. Controls that `draw` sets do not fire.
        """

        def changed(_: object = None) -> None:
            if self.visible:
                self._draw(draw)
            else:
                self._missed[draw] = None

        self.state.observe(changed, list(traits))
        changed()

    def on(self, control: w.Widget, act: Callable[[Any], object]) -> None:
        """Call `act(value)` when the user changes `control`. An error appears in the page."""

        def changed(change: Any) -> None:
            with self.state.guard():
                if not self._drawing:
                    act(change.new)

        control.observe(changed, "value")

    def bind(
        self,
        control: w.Widget,
        read: Callable[[Scenario], Any],
        write: Callable[[Any], object],
        options: Callable[[Scenario], Sequence[tuple[str, Any]]] | None = None,
    ) -> None:
        """Keep `control` showing `read(scenario)`, and pass the user's changes to `write`.

        A change that is refused is taken back. `options` gives a dropdown's (label, value) pairs.
        """
        # Compared with this, not with the control, which a drag may already have moved further.
        shown: list[Any] = []

        def draw() -> None:
            value = read(self.state.scenario)
            if options is not None and control.options != (new := (*options(self.state.scenario),)):
                control.options = new
                shown.clear()
            if shown != [value]:
                control.value = value
                shown[:] = [value]

        def act(value: Any) -> None:
            shown[:] = [value]
            try:
                write(value)
            finally:
                self._draw(draw)

        self.watch(draw, "scenario")
        self.on(control, act)

    def button(
        self, text: str, help: str, act: Callable[[], object], *, primary: bool = False
    ) -> w.Button:
        """A button that calls `act`, with `help` as its tooltip. An error appears in the page."""

        def clicked(_: w.Button) -> None:
            with self.state.guard():
                act()

        button = w.Button(description=text, tooltip=help, button_style="primary" if primary else "")
        button.on_click(clicked)
        return self.sided(button)

    def sided(self, widget: W, *traits: str) -> W:
        """`widget`, whose label, help and text `traits` call Blue and Orange as the user does."""
        texts = {name: getattr(widget, name, "") or "" for name in (*_WORDED, *traits)}
        texts = {name: text for name, text in texts.items() if wording.SIDE.search(text)}

        def rename() -> None:
            for name, text in texts.items():
                said = self.state.scenario.sided(text)
                typeset = name == "description" and not isinstance(widget, w.Button)
                setattr(widget, name, said.translate(_NO_MATHEMATICS) if typeset else said)

        if texts:
            self.watch(rename, "scenario")
        return widget

    def shown(self) -> None:
        """The panel's tab was opened again."""
        self.visible = True
        missed, self._missed = self._missed, {}
        for draw in missed:
            self._draw(draw)

    def leave(self, go: Callable[[], object]) -> None:
        """The user asks for another tab or activity, which `go` opens. A subclass may ask first."""
        go()

    def hidden(self) -> None:
        """Another tab was opened. A subclass stops whatever it was playing."""
        self.visible = False

    def close(self) -> None:
        """Close the panel and every widget in it."""
        if self.comm is not None:
            self.visible = False
            close_with_contents(self, super().close)

    def _draw(self, draw: Callable[[], object]) -> None:
        with self.state.guard():
            was, self._drawing = self._drawing, True
            try:
                draw()
            finally:
                self._drawing = was


def labelled(label: str, help: str, control: w.DOMWidget) -> w.DOMWidget:
    """`control` under its label, with a line of help for the pointer and for screen readers."""
    control.description, control.tooltip = label, help
    # The second class leads page.js from the element to its help.
    return control.add_class("os-field").add_class(f"os-model-{control.model_id}")


def row(*children: w.Widget) -> w.HBox:
    """Controls side by side. While all of them are hidden, it takes no room either."""
    box = w.HBox(children).add_class("os-row")

    def follow(_: object = None) -> None:
        mark(box, "os-empty", all("os-hidden" in child._dom_classes for child in box.children))

    for child in children:
        child.observe(follow, "_dom_classes")
    follow()
    return box


def group(*children: w.Widget) -> w.VBox:
    """Controls one above another."""
    return w.VBox(children).add_class("os-group")


def folded(title: str, help: str, make: Callable[[], Panel]) -> w.VBox:
    """A button that shows and hides a panel, which is made when it is first shown."""
    button = w.ToggleButton(description=title, tooltip=help).add_class("os-fold")
    box = group(button)

    def toggled(change: Any) -> None:
        if len(box.children) == 1:
            box.children = [button, make()]
        show(box.children[1], change.new)

    button.observe(toggled, "value")
    return box


def heading(text: str) -> w.HTML:
    """The title of a group of controls."""
    return w.HTML(f"<h3>{escape(text)}</h3>")


def note(text: str = "") -> w.Label:
    """A paragraph of plain text. Its `value` may safely hold a user's words."""
    # Without the second class, text between two dollar signs would be typeset as mathematics.
    return w.Label(text).add_class("os-note").add_class("mathjax_ignore")


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """The HTML of a table in which every cell is plain text.

    >>> "<td>a&lt;b</td>" in table(["Name"], [["a<b"]])
    True
    """

    def line(tag: str, cells: Sequence[object]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(str(c))}</{tag}>" for c in cells) + "</tr>"

    body = "".join(line("td", cells) for cells in rows)
    return (
        f'<table class="os-table"><thead>{line("th", header)}</thead><tbody>{body}</tbody></table>'
    )


def show(widget: w.DOMWidget, visible: object) -> None:
    """Show or hide `widget`."""
    mark(widget, "os-hidden", not visible)


def mark(widget: w.DOMWidget, name: str, on: object) -> None:
    """Give `widget` the class `name`, or take it away."""
    if on:
        widget.add_class(name)
    else:
        widget.remove_class(name)


def asset(module: str, *names: str) -> str:
    """Beside the file `module`: one ES module with its imports, or style sheets joined.

    Given a path, anywidget would watch it.
    """
    folder = Path(module).parent
    if names[0].endswith(".js"):
        (entry,) = names
        return linked(folder / entry)
    return "\n".join((folder / name).read_text(encoding="utf-8") for name in names)


def close_all(widgets: Iterable[w.Widget]) -> None:
    """Close `widgets` with their children, layouts, styles, marks and scales."""
    for widget in widgets:
        if widget.comm is not None:
            close_with_contents(widget, widget.close)


def close_with_contents(widget: w.Widget, close: Callable[[], None]) -> None:
    """Call `close`, which closes `widget` alone, and then close all that `widget` held."""
    held = _held_by(widget)
    close()
    close_all(held)


def contents(root: w.Widget) -> list[w.Widget]:
    """`root` and every widget within it."""
    found = {root: None}
    for widget in _held_by(root):
        found.update(dict.fromkeys(contents(widget)))
    return list(found)


def _held_by(widget: w.Widget) -> list[w.Widget]:
    found = []
    for value in (getattr(widget, name) for name in widget.keys):
        many = value.values() if isinstance(value, dict) else value
        items = many if isinstance(value, dict | list | tuple) else [value]
        found += [item for item in items if isinstance(item, w.Widget)]
    return found
