"""A menu for each guess that is not about a column."""

import csv
from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets as w

from solver.reading.job import Guess
from widgets.parts.panel import labelled, show
from widgets.state.origin import Origin

MEANINGS: dict[str, dict[str, Any]] = {
    "A follows B": {"directed": True, "reverse": False},
    "A influences B": {"directed": True, "reverse": True},
    "A and B are tied both ways": {"directed": False, "reverse": False},
}
# For each control: its label, its help, and the words for values that are not their own words.
_CONTROLS: dict[str, tuple[str, str, dict[Any, str]]] = {
    "member": ("File in the archive", "Which of the archive's files is the network", {}),
    "sheet": ("Sheet", "Which sheet or matrix holds the edges", {}),
    "relation": ("Relation", "Which kind of tie to use", {"all": "All together"}),
    "weight": ("Weights", "Which attribute says how strong an edge is", {False: "None"}),
    "drop_nonpositive": (
        "Weights of zero or less",
        "The model needs weights above zero",
        {False: "Refuse them", True: "Drop those edges"},
    ),
    "ranks": (
        "Ranks",
        "Whether the numbers, or the order of the names, say who comes first",
        {False: "None", True: "1st counts 1, 2nd ½, 3rd ⅓, …"},
    ),
    "repeats": (
        "Of someone's several rows",
        "Which counts, for their ties and their answers alike",
        {"last": "The last counts", "first": "The first counts", "all": "All count"},
    ),
    "respondents_only": (
        "Those with no row",
        "People who were named, but did not answer",
        {False: "Keep them", True: "Leave them all out"},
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
            "groups": "One row an event",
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
_IN_SIGHT = ("member", "sheet", "relation", "weight", "drop_nonpositive", "ranks")
_OF_PEOPLE = ("repeats", "respondents_only")
# Choosing the one undoes the other.
_RIVALS: dict[str, dict[str, Any]] = {"ranks": {"unweighted": False}, "unweighted": {"ranks": None}}
_MOST_CHOICES = 200


class Menus:
    """`main`, `of_people` and `more` hold the menus. `choose` gets the options that are picked."""

    def __init__(self, choose: Callable[[dict[str, Any]], object]) -> None:
        self._choose, self._filling = choose, False
        help = "Opinion flows from the one who is followed to the follower"
        self.meaning = labelled("That A names B means", help, w.Dropdown(options=list(MEANINGS)))
        self.meaning.observe(partial(self._chosen, None), "value")
        self._menus = {
            name: labelled(label, help, w.Dropdown())
            for name, (label, help, _) in _CONTROLS.items()
        }
        for name, menu in self._menus.items():
            menu.observe(partial(self._chosen, name), "value")
        help = "Codes such as 0, -99 or idk, among names, ticks and weights. Part them by commas"
        self.codes = labelled("Cells that mean no tie", help, w.Text(continuous_update=False))
        self.codes.observe(self._codes_typed, "value")
        # It stands beside the count if the code page is in doubt, and else among the rest.
        self.encoding = self._menus["encoding"]
        self.main = [self.meaning, *(self._menus[name] for name in _IN_SIGHT), self.codes]
        self.of_people = [self._menus[name] for name in _OF_PEOPLE]
        placed = (*_IN_SIGHT, *_OF_PEOPLE, "encoding")
        self.more = [menu for name, menu in self._menus.items() if name not in placed]

    def display(self, origin: Origin, *, coded: bool) -> None:
        """Set the menus to `origin`, and hide those that leave no choice. It may be `coded`."""
        offered, options = _offered(origin), origin.options
        directed = origin.guesses.get("directed", Guess(options.directed, ())).value
        self._filling = True
        try:
            self.meaning.index = (
                None if directed is None else int(options.reverse) if directed else 2
            )
            self.codes.value = ", ".join(
                f'"{x}"' if "," in str(x) else str(x) for x in options.codes
            )
            show(self.codes, coded or options.codes)
            for name, menu in self._menus.items():
                show(menu, name in offered)
                if guess := offered.get(name):
                    values = dict.fromkeys((*guess.choices[:_MOST_CHOICES], guess.value))
                    words = {**_CONTROLS[name][2], **guess.titles}
                    menu.options = [(words.get(x, str(x)), x) for x in values if x is not None]
                    menu.value = guess.value
        finally:
            self._filling = False

    def _chosen(self, name: str | None, change: Any) -> None:
        if not self._filling and change.new is not None:
            if name is None:
                self._choose(MEANINGS[change.new])
            else:
                self._choose({name: change.new, **(_RIVALS.get(name, {}) if change.new else {})})

    def _codes_typed(self, change: Any) -> None:
        if not self._filling:
            cells = next(csv.reader([change.new[:10_000]], skipinitialspace=True), [])
            self._choose({"nobody": tuple(filter(None, map(str.strip, cells)))})


def _offered(origin: Origin) -> dict[str, Guess]:
    """The guesses that leave a choice, and the option that is never guessed."""
    guesses = {**origin.guesses, "unweighted": Guess(origin.options.unweighted, (False, True))}
    for name in ("ranks", "repeats", "respondents_only"):  # What was said can always be unsaid.
        if value := getattr(origin.options, name):
            guesses.setdefault(name, Guess(value, tuple(_CONTROLS[name][2])))
    if origin.preview.names:  # In a table, the weight is a column's role.
        guesses.pop("weight", None)
    return {name: guess for name, guess in guesses.items() if len(guess.choices) > 1}
