"""A control for each guess that the reader made."""

from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets as w

from solver.reading.job import Guess
from widgets.parts.panel import Panel, labelled, row, show
from widgets.state.state import State
from widgets.tabs.files.origin import Origin

# For each control: its label, its help, and the words for values that are not their own words.
_CONTROLS: dict[str, tuple[str, str, dict[Any, str]]] = {
    "member": ("File in the archive", "Which of the archive's files is the network", {}),
    "sheet": ("Sheet", "Which sheet or matrix holds the edges", {}),
    "relation": ("Relation", "Which kind of tie to use", {"all": "All together"}),
    "directed": (
        "Direction",
        "Whether an edge acts one way or both",
        {True: "Directed", False: "Undirected"},
    ),
    "reverse": (
        "An edge from A to B means",
        "Opinion flows from the one who is followed to the follower",
        {False: "A follows B", True: "A influences B"},
    ),
    "weight": ("Weights", "Which column or attribute says how strong an edge is", {False: "None"}),
    "drop_nonpositive": (
        "Weights of zero or less",
        "The model needs weights above zero",
        {False: "Refuse them", True: "Drop those edges"},
    ),
    "decimal": (
        "Decimal mark",
        "How the file writes one and a half",
        {".": "Point (1.5)", ",": "Comma (1,5)"},
    ),
    "unweighted": (
        "Edge strength",
        "Whether weights and repeated edges count",
        {False: "As in the file", True: "Every edge is 1"},
    ),
    "source": ("From column", "The column in which edges start", {}),
    "target": ("To column", "The column in which edges end", {}),
    "header": (
        "First row",
        "Whether the first row is data",
        {True: "Header or counts", False: "Data"},
    ),
    "shape": (
        "Table layout",
        "How the table holds the edges",
        {
            "edges": "One edge a row",
            "matrix": "Adjacency matrix",
            "survey": "One row a person",
            "grid": "A form's grid",
            "lists": "Lists, no header",
            "arrows": "A -> B, or A: B, C",
            "events": "People by events",
        },
    ),
    "separator": (
        "Separator",
        "What stands between two cells",
        {",": "Comma", ";": "Semicolon", "|": "Bar", "tab": "Tab", "space": "Spaces"},
    ),
    "comments": (
        "Lines with # or %",
        "Whether a line that starts with # or % is skipped",
        {True: "Comments", False: "Data"},
    ),
    "encoding": ("Encoding", "Change this if letters in names look wrong", {}),
    "format": (
        "Format",
        "The kind of file",
        {"table": "Table", "mtx": "Matrix Market", "gml": "GML", "graphml": "GraphML"}
        | {"gexf": "GEXF", "pajek": "Pajek", "dl": "UCINET DL", "json": "JSON"},
    ),
}
_MOST_CHOICES = 200


class Guesses(Panel):
    """Shows how an origin was read, and calls `reread` with the user's correction."""

    def __init__(self, state: State, reread: Callable[[Origin], object]) -> None:
        super().__init__(state)
        self._reread = reread
        self._origin: Origin | None = None
        self._offered: dict[str, Guess] = {}
        self._menus = {
            name: labelled(label, help, w.Dropdown())
            for name, (label, help, _) in _CONTROLS.items()
        }
        for name, menu in self._menus.items():
            self.on(menu, partial(self._choose, name))
        self._again = self.button("Guess again", "Forget your corrections", self._guess_again)
        grid = w.GridBox(list(self._menus.values())).add_class("os-guesses")
        self.children = [grid, row(self._again)]

    def display(self, origin: Origin | None) -> None:
        """Set the controls to `origin`, or hide them."""
        self._origin = origin
        self._offered = {} if origin is None else _offered(origin)
        self._draw(self._fill)

    def _fill(self) -> None:
        origin = self._origin
        show(self, origin is not None and (self._offered or origin.corrected))
        show(self._again, origin is not None and origin.corrected)
        for name, menu in self._menus.items():
            show(menu, name in self._offered)
            if guess := self._offered.get(name):
                words = _CONTROLS[name][2]
                column = "Column {}" if name in ("weight", "source", "target") else "{}"
                menu.options = [
                    (words.get(x) or (column.format(x) if str(x).isdigit() else x), x)
                    for x in dict.fromkeys((*guess.choices[:_MOST_CHOICES], guess.value))
                    if x is not None
                ]
                menu.value = guess.value

    def _choose(self, name: str, value: Any) -> None:
        if self._origin is None or value is None:
            return
        if name in ("source", "target"):
            source, target = (self._offered[end].value for end in ("source", "target"))
            if name == "source":
                value = (value, source if value == target else target)
            else:
                value = (target if value == source else source, value)
            name = "columns"
        self._reread(self._origin.with_options({name: value}))

    def _guess_again(self) -> None:
        if self._origin is not None:
            self._reread(Origin(self._origin.file, self._origin.nodes))


def _offered(origin: Origin) -> dict[str, Guess]:
    """The guesses that leave a choice, and the options that are never guessed."""
    guesses, options = dict(origin.guesses), origin.options
    for end, role in (("source", "person"), ("target", "follows")):
        if role in guesses and guesses[role].value and guesses["follows"].value:
            guesses[end] = Guess(guesses[role].value[0], guesses[role].choices)
    if "directed" in guesses and guesses["directed"].value:
        guesses["reverse"] = Guess(options.reverse, (False, True))
    if "directed" in guesses or "weight" in guesses:
        guesses["unweighted"] = Guess(options.unweighted, (False, True))
    return {
        name: guess for name, guess in guesses.items() if name in _CONTROLS and guess.choices[1:]
    }
