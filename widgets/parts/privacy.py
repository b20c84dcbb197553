"""Before a user's own network goes to others: what they will see, and ways to show less.

During a challenge with numbers, the teacher's page shows the numbers too. `Discretion` remembers
whose they are, so that saving and reloading keep the names.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import anywidget
import traitlets

from solver.exports.privacy import (
    Choice,
    attributes_in_use,
    identifies,
    own_words,
    with_names,
    words_of,
)
from solver.networks.network import Network
from solver.scenarios.ready_made import recognised
from solver.scenarios.scenario import Scenario
from widgets.parts.panel import asset
from widgets.state.state import State
from widgets.state.worker import trait

_NUMBERED = "This page shows the numbers too. The Network menu and Save scenario have the names."
_MOST_READ = 600  # Characters of one attribute's words. Nobody would check more for names.


class Named(NamedTuple):
    """The scenario that a numbered one was made from, and how."""

    scenario: Scenario
    choice: Choice


class Discretion(traitlets.HasTraits):
    """The user's last `choice`, and who is `behind` each numbered network. See `discretion`."""

    choice: Choice = trait()

    def __init__(self) -> None:
        super().__init__(choice=Choice(unused=True))
        self.behind: WeakKeyDictionary[Network, Named] = WeakKeyDictionary()

    def named(self, scenario: Scenario) -> Scenario:
        """`scenario` with its names, if it is a numbered one that this page made."""
        found = self.behind.get(scenario.network)
        return scenario if found is None else with_names(scenario, *found)

    def follow(self, change: Any) -> None:
        """An edit of a numbered network has the same people behind it."""
        step = change.new.now
        if (found := self.behind.get(step.origin.network)) is not None:
            self.behind.setdefault(step.scenario.network, found)


_OF_PAGES: WeakKeyDictionary[State, Discretion] = WeakKeyDictionary()


def discretion(state: State) -> Discretion:
    """That of the page which `state` belongs to."""
    if state not in _OF_PAGES:
        _OF_PAGES[state] = Discretion()
        state.observe(_OF_PAGES[state].follow, "history")
    return _OF_PAGES[state]


def show_numbers(
    state: State, numbered: Scenario, named: Named, origin: Scenario | None = None
) -> None:
    """Open the `numbered` scenario, so that a projector gives nobody away."""
    discretion(state).behind[numbered.network] = named
    state.open(numbered, origin)
    state.history = replace(state.history, past=())  # One Undo too many would show the names.
    state.say(_NUMBERED)


class Privacy(anywidget.AnyWidget):
    """A dialog that takes no room until `ask` opens it. Put it in the page, and do not hide it."""

    _esm = asset(__file__, "privacy.js")
    _css = asset(__file__, "privacy.css")

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._go: Callable[[Choice], object] | None = None
        self._offered: list[list[str]] = []
        self.add_class("os-privacy")
        self.on_msg(self._answered)

    def ask(
        self, scenario: Scenario, go: Callable[[Choice], object], *, attributes: bool = True
    ) -> None:
        """Call `go(choice)` unless the user cancels; for an example, without asking.

        `withheld(scenario, choice)` is all that may be sent. Without `attributes`, the dialog says
        that only the numbers in use will be.
        """
        if all(map(recognised, filter(None, (scenario, scenario.baseline)))):
            go(Choice())
            return
        network, used, last = scenario.network, attributes_in_use(scenario), discretion(self._state)
        rows: list[dict[str, Any]] = [
            {"label": label, "words": words} for label, words in own_words(scenario).items()
        ]
        for name in network.attributes if attributes else ():
            if name in used or not identifies(network, name):
                words = words_of(scenario, name)
                readable = sum(map(len, words[1:])) <= _MOST_READ
                rows.append({"attribute": name, "words": words if readable else []})
        for row in rows:
            row["passed"] = bool(row["words"]) and last.choice.passed.issuperset(row["words"])
        self._go, self._offered = go, [row["words"] for row in rows]
        self.send(
            {
                "people": f"{len(network):,}",
                "names": list(network.names[:2]),
                "used": used,
                "unused": [name for name in network.attributes if attributes and name not in used],
                "rows": rows,
                "chosen": {"names": last.choice.names, "unused": last.choice.unused},
            }
        )

    def _answered(self, _: object, chosen: dict[str, Any], buffers: object) -> None:
        with self._state.guard():
            go, self._go = self._go, None
            if go is None:
                return
            remembered = discretion(self._state)
            ticked = {text for row in chosen.get("passed", ()) for text in self._offered[row]}
            earlier = remembered.choice.passed.difference(*self._offered)
            names, unused = bool(chosen["names"]), bool(chosen["unused"])
            remembered.choice = Choice(names, unused, earlier | ticked)
            go(Choice(names, unused, frozenset(ticked)))
