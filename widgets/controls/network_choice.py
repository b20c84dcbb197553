"""The choice among the examples, and the user's own networks that were open before."""

import ipywidgets as w

from solver.networks.examples import EXAMPLES
from solver.scenarios.ready_made import Made, example_scenario, recognised, titled
from solver.scenarios.scenario import Scenario
from widgets.parts import wording
from widgets.parts.panel import Panel, labelled, row, show
from widgets.state.history import MOST_ENTRIES
from widgets.state.state import State

MOST_OWN = 8
_FILE = "file"


class NetworkChoice(Panel):
    """A list of networks, with a size and a seed for the random ones."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        # Each as it was last left, by its value in the list. A file of the same name replaces one.
        self._own: dict[str, Scenario] = {}
        self._first = _value(state.scenario)
        self.watch(self._remember, "scenario")
        choice, size, seed = w.Dropdown(), w.IntText(), w.IntText()
        self._random = row(
            labelled("Nodes", "How many nodes the random network has.", size),
            labelled("Seed", "The same seed gives the same random network.", seed),
        )
        help = "Start from an example, or open a network or a saved scenario of your own."
        self.children = [labelled("Network", help, choice), self._random]
        self.add_class("os-network-choice")
        self.bind(choice, _value, self._pick, self._options)
        self.bind(size, lambda s: _made(s).size or 0, lambda _: self._open(size.value, seed.value))
        self.bind(seed, lambda s: _made(s).seed, lambda _: self._open(size.value, seed.value))
        self.watch(lambda: show(self._random, _made(state.scenario).size), "scenario")

    def _remember(self) -> None:
        scenario = self.state.scenario
        if (value := _value(scenario)) in EXAMPLES:
            return
        self._own[value] = scenario
        # The one that the page opened on has no other way back, as a visitor lacks its file.
        for oldest in [other for other in self._own if other not in (value, self._first)]:
            held = sum(len(s.network) + s.network.adjacency.nnz for s in self._own.values())
            if len(self._own) > MOST_OWN or held > MOST_ENTRIES:
                del self._own[oldest]

    def _options(self, shown: Scenario) -> list[tuple[str, str]]:
        own = [
            (_called(scenario) + " (edited)" * bool(titled(scenario)), value)
            for value, scenario in self._own.items()
        ]
        examples = [(r.title, k) for k, r in EXAMPLES.items() if r.offered or k == _value(shown)]
        return [*own, *examples, ("Open a file…", _FILE)]

    def _pick(self, value: str) -> None:
        if value == _FILE:
            self.state.tab = "Files"
        else:
            self.state.open(self._own[value] if value in self._own else example_scenario(value))

    def _open(self, size: int, seed: int) -> None:
        self.state.open(example_scenario(_made(self.state.scenario).key, size, seed))


def _called(scenario: Scenario) -> str:
    unnamed = scenario.title == Scenario.title
    return (
        f"Your network of {len(scenario.network):,}"
        if unnamed
        else wording.short(scenario.title, 40)
    )


def _value(scenario: Scenario) -> str:
    made = recognised(scenario)
    return f"own {scenario.title}" if made is None else made.key


def _made(scenario: Scenario) -> Made:
    return titled(scenario) or Made("")
