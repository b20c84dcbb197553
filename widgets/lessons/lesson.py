"""What every lesson's widget has: one sentence, a picture to click, and controls beside it."""

from collections.abc import Callable, Iterable

import ipywidgets as w

from solver.errors import OpinionShiftError
from solver.networks.network import Network, Node
from widgets.lessons.diagram import Diagram
from widgets.parts.panel import labelled, note


class Lesson(w.VBox):
    """A subclass makes its controls, calls `arrange`, and defines `click` and `draw`."""

    def __init__(self, network: Network) -> None:
        super().__init__()
        self.add_class("os-lesson")
        self.sentence = w.Label().add_class("os-says").add_class("mathjax_ignore")
        self.picture = Diagram(network, lambda node: self.act(lambda: self.click(node)))

    @property
    def network(self) -> Network:
        return self.picture.network

    def click(self, node: Node) -> None:
        """Take in a click on `node`."""
        raise NotImplementedError

    def draw(self) -> str:
        """Bring the picture and the charts up to date, and return the sentence."""
        raise NotImplementedError

    def arrange(self, hint: str, *beside: w.Widget) -> None:
        """Lay out the lesson and draw it. `hint` says what a click does."""
        left = w.VBox([self.picture, note(hint)]).add_class("os-left")
        self.children = [self.sentence, w.HBox([left, w.VBox(beside).add_class("os-right")])]
        self.act()

    def act(self, change: Callable[[], object] = lambda: None) -> None:
        """Make a change and redraw. A refusal takes the place of the sentence."""
        try:
            change()
            self.sentence.value = self.draw()
        except OpinionShiftError as error:
            self.sentence.value = str(error)

    def control(
        self, label: str, help: str, widget: w.DOMWidget, then: Callable[[], object] = lambda: None
    ) -> w.DOMWidget:
        """`widget`, labelled. A new value calls `then` and redraws."""
        widget.observe(lambda _: self.act(then), "value")
        return labelled(label, help, widget)

    def button(self, text: str, help: str, change: Callable[[], object]) -> w.Button:
        button = w.Button(description=text, tooltip=help)
        button.on_click(lambda _: self.act(change))
        return button

    def target(self, alpha: float) -> w.FloatSlider:
        slider = w.FloatSlider(alpha, min=0, max=1, step=0.01)
        return self.control("Target opinion (α)", "The average that Orange wants.", slider)

    def budget(self, k: int, most: int, then: Callable[[], object] = lambda: None) -> w.IntSlider:
        slider = w.IntSlider(k, min=1, max=most)
        return self.control("Leaders allowed (k)", "The most that Orange may have.", slider, then)

    def named(self, nodes: Iterable[Node]) -> str:
        """The names of `nodes`, for a sentence."""
        return ", ".join(self.network.names[i] for i in self.network.indices(nodes)) or "nobody"


def toggled(nodes: list[Node], node: Node) -> list[Node]:
    """`nodes` without `node` if it is there, else with it.

    >>> toggled([1, 2], 2), toggled([1], 2)
    ([1], [1, 2])
    """
    return [other for other in nodes if other != node] if node in nodes else [*nodes, node]
