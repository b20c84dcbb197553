"""The list of questions, of which one is open at a time."""

from functools import partial
from itertools import chain

import anywidget

from solver.errors import InputError
from widgets.parts.panel import Panel, asset, close_all, group, heading, mark
from widgets.state.state import State
from widgets.tabs.what_if.audience import Audience
from widgets.tabs.what_if.leaderless import Minds, NoParty0, Power
from widgets.tabs.what_if.plan import Programme
from widgets.tabs.what_if.question import Question
from widgets.tabs.what_if.recruiting import Candidates, Costs, Fewest
from widgets.tabs.what_if.rules import Rules
from widgets.tabs.what_if.threats import Reply, Spread
from widgets.tabs.what_if.ties import Ties
from widgets.tabs.what_if.vote import Baseline, Vote

# The questions under their headings. Their names appear in links and in saved scenarios.
SECTIONS: dict[str, dict[str, type[Question]]] = {
    "The people": {"Conviction": Minds, "Audience": Audience, "Rules": Rules},
    "The result": {"Vote": Vote, "Reply": Reply, "Spread": Spread, "Ties": Ties},
    "Recruiting": {"Plan": Programme, "Fewest": Fewest, "Costs": Costs, "Candidates": Candidates},
    "With no leaders": {"Power": Power, "No party 0": NoParty0},
}
QUESTIONS = {name: kind for section in SECTIONS.values() for name, kind in section.items()}


class WhatIf(Panel):
    """The headline figures, and the questions. `picked` names the open one, or is empty."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.picked = ""
        self._made: dict[str, Question] = {}
        self._titles = {
            name: self.button(kind.title, kind.help, partial(self._toggle, name))
            for name, kind in QUESTIONS.items()
        }
        self._places = {
            name: group(title).add_class("os-question") for name, title in self._titles.items()
        }
        self._baseline = Baseline(state)
        parts = [
            [heading(title), *map(self._places.get, names)] for title, names in SECTIONS.items()
        ]
        questions = group(*chain(*parts)).add_class("os-questions")
        self.children = [self._baseline, questions, _Script().add_class("os-hidden")]
        self.add_class("os-what-if")
        self.watch(self._mark, "scenario")

    def pick(self, name: str) -> Question:
        """Open the question called `name`."""
        if name not in QUESTIONS:
            raise InputError(f"There is no question {name!r}. Choose from: {', '.join(QUESTIONS)}.")
        if name != self.picked:
            self._shut()
            if name in self._made:
                self._made[name].shown()
            else:
                self._made[name] = QUESTIONS[name](self.state)
            self._places[name].add_class("os-open").children = self._titles[name], self._made[name]
            self.picked = self.state.activity = name
        return self._made[name]

    def shown(self) -> None:
        super().shown()
        self._baseline.shown()
        if self.state.activity in QUESTIONS and self.state.activity != self.picked:
            self.pick(self.state.activity)
        elif self.picked:
            self._made[self.picked].shown()
            self.state.activity = self.picked

    def hidden(self) -> None:
        super().hidden()
        self._baseline.hidden()
        if self.picked:
            self._made[self.picked].hidden()

    def close(self) -> None:
        super().close()
        close_all(self._made.values())

    def _toggle(self, name: str) -> None:
        if name == self.picked:
            self._shut()
            self.state.activity = ""
        else:
            self.pick(name)

    def _shut(self) -> None:
        if name := self.picked:
            self._made[name].hidden()
            self._places[name].remove_class("os-open").children = [self._titles[name]]
            self.picked = ""

    def _mark(self) -> None:
        for name, place in self._places.items():
            mark(place, "os-in-force", QUESTIONS[name].in_force(self.state.scenario))


class _Script(anywidget.AnyWidget):
    _esm = asset(__file__, "in_view.js")
    _css = asset(__file__, "what_if.css")
