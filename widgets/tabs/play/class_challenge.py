"""The challenge once it is handed out, on the teacher's page."""

from collections.abc import Callable
from functools import partial

import ipywidgets as w
import numpy as np

from solver.contest import Contest
from solver.exports.player_data import published
from solver.networks.network import Node, counted
from solver.picture.sizing import sized
from solver.scenarios.scenario import Scenario
from solver.teaching.marking import BEST_FEW, Mark, Results, marked, results_csv
from solver.teaching.ranking import ranking
from widgets.parts import wording
from widgets.parts.classroom import CHALLENGE, ClassRound, Message
from widgets.parts.panel import group, mark, row, show
from widgets.state.state import Overlay, State
from widgets.tabs.activity import question
from widgets.tabs.play import class_results
from widgets.tabs.play.challenge import Challenge
from widgets.tabs.play.hosting import Roll

_MOST_LISTED = 5  # Of those picked most, in the sentence.


class ClassChallenge(Challenge):
    """Follows the class's challenge. While there is none, it is played alone."""

    def __init__(self, state: State) -> None:
        self._phase: object = None  # Of the round, when the picture was last painted.
        self._on_question = False
        self.results: Results | None = None
        super().__init__(state)
        self.watch(self._heard, "classes")

    def class_parts(self) -> list[w.Widget]:
        self.roll = roll = Roll(self.state, CHALLENGE, self._table)
        reveal = partial(roll.after_closing, bool)
        # In this order, a double click on Reveal does not land on Next round.
        self._buttons = {
            "Reveal": self.button(
                "Reveal", "Take no more answers, and show the results", reveal, primary=True
            ),
            "Go back": self.button(
                "Go back", "Return to the question that the class has", self._go_back
            ),
            "Results (CSV)": roll.results,
            "Next round": self.button(
                "Next round", "Send a new target, or the question shown", self._next, primary=True
            ),
            "End": roll.end,
        }
        self._class_parts = group(roll.status, row(*self._buttons.values()), roll)
        return [self._class_parts.add_class("os-class")]

    @property
    def now(self) -> ClassRound | None:
        """The round that the class is in."""
        return self.state.classes.get(CHALLENGE)

    def leave(self, go: Callable[[], object]) -> None:
        if (now := self.now) is None:
            super().leave(go)
        elif now.open:
            text = "Leaving the challenge shows its answer on this screen."
            self.state.say(text, ("Stay", lambda: None), ("Leave", go))
        else:
            go()

    def clicked(self, node: Node) -> None:
        if self.now is None:
            super().clicked(node)
        else:
            self.state.chosen = node

    def reveal(self) -> None:
        if self.now is None:
            super().reveal()

    def _heard(self) -> None:
        if self._begun is None or not self.alike(self._begun, self.state.scenario):
            self._phase = None  # `begin` is yet to come.
        elif self._phase != _phase_of(self.now):
            self._show_picks()
        else:
            self._show_class()

    def _show_picks(self) -> None:
        now = self.now
        self._phase, self.results = _phase_of(now), None
        self._on_question = now is not None and now.asks(self.result.scenario)
        if now is None:
            super()._show_picks()
        else:
            self.hint.value = False  # It would give away each node's gain.
            self._clear()
            self._conceal(self.task.value, self._pinned)
            if self._on_question and not now.open:
                work = partial(self._marked, now, self.result.scenario, self.contest)
                self.compute("Marking the answers", work, lambda both: self._publish(now, *both))
        self._show_class()

    @staticmethod
    def _marked(now: ClassRound, scenario: Scenario, contest: Contest) -> tuple[Results, Message]:
        results = _results(now, now.number, scenario, contest)
        return results, published(contest, results, {name: n for n, name in now.names.items()})

    def _publish(self, now: ClassRound, results: Results, for_players: Message) -> None:
        if not now.published:
            self.roll.ask("publish", round=now.number, version=now.version, **for_players)
        self.results, self._seen = results, self.result.scenario
        self._look(results, None)
        self._show_class()

    def _show_class(self) -> None:
        """All that changes when an answer comes in."""
        now, asked = self.now, self._on_question
        for part in self.task, self._box, self.hint, self._alone:
            show(part, now is None)
        show(self._class_parts, now)
        mark(self, "os-with-class", now)
        if now is None:
            return
        show(self._buttons["Reveal"], asked and now.open)
        show(self._buttons["Next round"], self.results or not asked)
        show(self._buttons["Go back"], not asked)
        elsewhere = "" if asked else " The class has another question."
        count = counted(len(now.answers[-1]), "answer")
        self.roll.status.value = f"Round {now.number}: {count}.{elsewhere}"
        self.roll.draw(list(now.answers[-1]))

    def _look(self, results: Results, chosen: Mark | None) -> None:
        """Show one answer's leaders, or else those picked most. Sizes are the class's picks."""
        network = self.result.network

        def button(key: str, text: str, mark: Mark | None) -> str:
            act, pressed = partial(self._look, results, mark), str(mark == chosen).lower()
            return self.board.choice(key, text, "Show on the network", act, aria_pressed=pressed)

        few = results.marks[:BEST_FEW]
        rows = [(str(results.place(m)), button(f"by {m.name}", m.name, m), m) for m in few]
        rows += [("", button(m.name, m.name, m), m) for m in results.solvers]
        top = results.favourites(min(self.result.scenario.k, _MOST_LISTED))
        most = f"<p>{button('most', 'Whom the class picked most', None)}</p>" if few else ""
        self.board.html = class_results.spread(results) + class_results.table(results, rows) + most

        counts, times = np.zeros(len(network)), results.times_picked()
        counts[list(times)] = list(times.values())
        best = results.solvers[-1]
        if chosen is None and few:
            picks, ringed = [row for row, _ in top], best.picks
            listed = ", ".join(f"{self.subject(network.nodes[row])} ({n})" for row, n in top)
            said = f"Picked most: {listed}." if top else "The class has no clear favourite."
            caption = f"{said} Rings mark the {best.name.lower()}."
        else:
            chosen = chosen or best
            picks, ringed = list(chosen.picks), ()
            who = wording.named(network, [network.nodes[row] for row in picks], 3) or "nobody"
            caption = (
                f"{chosen.name} picked {who}: {chosen.mu:.3f}, for a target of {results.alpha:g}."
            )
        leaders, rings = ([network.nodes[row] for row in some] for some in (picks, ringed))
        overlay = partial(Overlay, caption, sizes=sized("Times picked", counts))
        self.compute(
            "Solving the pick",
            partial(self.contest.opinions, leaders),
            lambda opinions: self.paint(overlay(opinions, leaders, rings)),
        )

    def _next(self) -> None:
        state, now = self.state, self.roll.now

        def send(alpha: float) -> None:
            state.change(alpha=alpha)
            state.classroom.next_round(state.scenario)

        go = partial(state.classroom.next_round, self.result.scenario)
        if self._on_question:
            self.new_target(send)
        elif now.answers[-1] and not now.published:
            text = f"Round {now.number} is not revealed. Its answers would be only in the CSV."
            state.say(text, ("Back to it", self._go_back), ("Move on", go))
        else:
            go()

    def _go_back(self) -> None:
        now, history = self.roll.now, self.state.history
        own = (step.scenario for step in history.past if now.asks(step.scenario))
        self.state.apply(next(own, now.scenario))  # The host's own may have more attributes.

    def _table(self, now: ClassRound) -> Callable[[], bytes]:
        def results(number: int) -> Results:
            scenario = self.state.classroom.question(now.setups[:number])
            return _results(now, number, scenario, scenario.contest())

        return lambda: results_csv((n, results(n)) for n in range(1, now.number + 1))


def _results(now: ClassRound, number: int, scenario: Scenario, contest: Contest) -> Results:
    """Those of the round of this `number`, whose question is `scenario`."""
    ranked = ranking(
        contest,
        scenario.k,
        pinned=scenario.present(scenario.pinned),
        candidates=scenario.contest_arguments().get("candidates"),
        **scenario.cost_arguments(),
    )
    answers = {now.names[player]: picks for player, picks in now.answers[number - 1].items()}
    return marked(contest, answers, ranked, **question(scenario, "method"))


def _phase_of(now: ClassRound | None) -> object:
    return now and (now.path, now.number, now.open, None if now.open else now.version)
