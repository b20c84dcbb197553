"""Try it on the class: the teacher's side of the experiment, from its question to Reveal."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from solver.errors import InputError
from solver.networks.network import Node, counted
from solver.scenarios.scenario import Scenario
from solver.teaching.experiment import CAMPS, FOUR, STAR, USUAL_SUSCEPTIBILITY, ties_of
from solver.teaching.names import register
from solver.teaching.survey import TOP
from widgets.parts.classroom import EXPERIMENT, MOST_PLAYERS, ClassRound, Message, same_ties
from widgets.parts.panel import group, mark, note, row, show
from widgets.parts.privacy import discretion
from widgets.state.state import Overlay, State
from widgets.tabs.activity import Activity
from widgets.tabs.play.hosting import QuestionForm, Roll
from widgets.tabs.play.replay import Replay
from widgets.tabs.play.run import LAST, OWN_TIES, TITLE, Run, simulated_name

REHEARSED = 28  # Simulated players: a class.
_HIDDEN = Overlay(" ", leaders=(), conceal=True)
_WARNING = "Phones get the names. The average of one person gives that person's answer away."


class ClassExperiment(Activity):
    """Until Reveal, the page shows no answer and no forecast. Places have numbers, not names."""

    needs_contest = False

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._rng = np.random.default_rng()
        self.form = QuestionForm(state, self._start, (FOUR, STAR, CAMPS, OWN_TIES))
        self.roll = roll = Roll(state, EXPERIMENT, lambda now: Run(now).table)
        self.replay, self.advice = Replay(state, self.paint, self.compute), note()
        self._buttons = {
            name: self.button(name, help, act, primary=name != "Reveal")
            for name, help, act in (
                ("Deal places", "Close the first round, and make the network", self._deal),
                ("Go back", "Return to the experiment's network", self._go_back),
                ("Next round", "Show each phone its average, and ask again", self._next),
                ("Reveal", "Take no more answers, and play them", self._reveal),
            )
        }
        self._form = group(self.form)  # An anywidget does not follow changes to its classes.
        self._running = group(
            roll.status,
            self.advice,
            row(*self._buttons.values()),
            self.replay,
            row(self.replay.keep, roll.results, roll.end),
            roll,
        )
        self.arrange(
            "Everyone answers alone, sees the average of those whom they follow, and answers "
            "again. Does the model foresee where the class ends?",
            self._form,
            self._running,
        )
        self.watch(self._heard, "classes")

    def begin(self) -> None:
        now = self.roll.now
        show(self._form, now is None)
        show(self._running, now)
        mark(self, "os-with-class", now)
        self.state.on_click = None
        if now is None:
            self.replay.load(None)
            self.paint(_HIDDEN if self._must_hide() else None)
            return
        run = Run(now)
        here = bool(run.seats) and self._shows(run)
        wanted = {
            "Deal places": not run.seats,
            "Go back": run.seats and not here,
            "Next round": here and not now.published,
            "Reveal": here and not now.published and now.number > 1,
        }
        for name, button in self._buttons.items():
            show(button, wanted[name])
        self.roll.status.value, self.advice.value = _status(run), self._advice(run, here)
        show(self.advice, self.advice.value)
        self.roll.draw([] if run.seats else [p for p in now.names if p not in now.simulated])
        if not (here and now.number == 1):
            self.state.on_click = self.clicked  # Only then does a click choose a leader.
        self.replay.load(run if here and now.published else None)
        if not now.published:
            self._conceal(run, here)
        elif not here:
            self.paint(None)

    def resume(self) -> None:
        self.begin()

    def pause(self) -> None:
        self.replay.load(None)

    def outdated(self) -> None:
        if self._must_hide() and not self.state.concealed:
            self.state.overlay = _HIDDEN

    def hidden(self) -> None:
        super().hidden()
        self._begun = None

    def leave(self, go: Callable[[], object]) -> None:
        now = self.roll.now
        if now is not None and Run(now).seats and not now.published:
            text = "Leaving the experiment shows the first answers and the forecast on this screen."
            self.state.say(text, ("Stay", bool), ("Leave", go))
        else:
            go()

    def _must_hide(self) -> bool:
        """After a reload, the experiment's network may be back before the news of its class."""
        now, scenario = self.roll.now, self.state.scenario
        if now is not None:
            return not now.published
        return scenario.title == TITLE and LAST not in scenario.network.attributes

    def _heard(self) -> None:
        if self._begun is not None and self.alike(self._begun, self.state.scenario):
            self.begin()

    def _shows(self, run: Run) -> bool:
        """Whether the network on screen is the experiment's, with any leaders that are fixed."""
        result, experiment = self.result, run.experiment
        blue = {place + 1 for place in experiment.leaders[0]}
        fixed = run.now.number == 1 or set(result.s0) == blue
        return fixed and same_ties(result.network, experiment.network)

    def _leaders(self, run: Run) -> tuple[Sequence[Node], Sequence[Node]]:
        """Blue's and Orange's. Until one is clicked for Blue, nobody leads."""
        if run.now.number > 1:
            zero, one = ([place + 1 for place in side] for side in run.experiment.leaders)
            return zero, one
        return list(self.result.s0), list(self.result.s1) if self.result.s0 else []

    def _conceal(self, run: Run, here: bool) -> None:
        network = self.result.network
        zero, one = self._leaders(run) if here else ((), ())
        opinions = np.full(len(network), np.nan)
        opinions[network.indices(zero)], opinions[network.indices(one)] = 0, 1
        self.paint(Overlay(run.setup["question"], opinions, one, conceal=True))

    def _advice(self, run: Run, here: bool) -> str:
        if not run.seats:
            return "Everyone answers alone. Whoever has not when you deal will watch."
        if not here:
            return "The experiment has another network, or other leaders."
        if run.now.number > 1:
            return ""
        said = "For leaders, click who leads Blue, and the solver recruits for Orange."
        if self.result.s0 and not self.result.s1:
            said = "At this target, the solver recruits nobody for Orange."
        forecast = f"Next round fixes the forecast, with λ = {run.setup['susceptibility']:g}."
        return self.state.scenario.sided(f"{said} {forecast}")

    def _start(self, fields: Message) -> None:
        state, own = self.state, fields["shape"] == OWN_TIES
        scenario = discretion(state).named(state.scenario)
        asked = {"question": fields["question"] or "A rehearsal", "sides": fields["sides"]}
        fitted = scenario.evidence is not None and (own or scenario.title == TITLE)
        setup: Message = asked | {
            "shape": fields["shape"],
            "rehearsal": fields["rehearse"],
            "susceptibility": scenario.susceptibility if fitted else USUAL_SUSCEPTIBILITY,
            "register": _register(scenario) if own else [],
            "own_ties": ties_of(scenario.network) if own else [],
        }
        if fields["rehearse"]:
            names = list(map(simulated_name, range(len(setup["register"]) or REHEARSED)))
            first = dict(
                zip(names, self._rng.integers(0, TOP + 1, len(names)).tolist(), strict=True)
            )
            shown, setup["register"] = asked, names
            done: Callable[[None], object] = partial(self._simulate, 1, first)
        else:
            shown, done = asked | {"register": setup["register"]}, lambda _: state.invite()
        go = partial(self.roll.ask, "set", done, round=1, setup=setup, shown=shown)
        if own and not fields["rehearse"]:
            state.say(_WARNING, ("Cancel", bool), ("Use them", go))
        else:
            go()

    def _simulate(self, number: int, answers: dict[str, int], _: None) -> None:
        if answers:
            self.roll.ask("simulate", round=number, answers=answers)

    def _deal(self) -> None:
        def deal(now: ClassRound) -> None:
            if not Run(now).seats:
                setup, show_it = Run(now).dealing(self._rng), lambda _: self._go_back()
                self.roll.ask("publish", show_it, round=1, version=now.version, setup=setup)

        Run(self.roll.now).dealing(self._rng)  # It must not be closed with too few to deal.
        self.roll.after_closing(deal)

    def _go_back(self) -> None:
        if (run := Run(self.roll.now)).seats:
            self.state.open(run.scenario())

    def _next(self) -> None:
        if not self.state.settled:
            raise InputError("The solver is still choosing. Press again in a moment.")
        leaders = [self.result.network.indices(side) for side in self._leaders(Run(self.roll.now))]
        setup = {"leaders": leaders, "alpha": self.result.scenario.alpha}

        def ask_again(now: ClassRound) -> None:
            run, number = Run(now), now.number + 1
            experiment = replace(run.experiment, leaders=leaders)
            made_up = experiment.simulated(experiment.answers(run.later)[-1], self._rng)
            answers = {
                now.names[player]: answer
                for player, answer in zip(run.seats, made_up, strict=True)
                if player in now.simulated
            }
            done = partial(self._simulate, number, answers)
            self.roll.ask("set", done, round=number, setup=setup, notes=run.notes(experiment))

        go = partial(self.roll.after_closing, ask_again)
        if self.roll.now.answers[-1]:
            go()
        else:  # As after a double click.
            self.state.say("Nobody has answered in this round.", ("Wait", bool), ("Move on", go))

    def _reveal(self) -> None:
        def publish(now: ClassRound) -> None:
            self.roll.ask("publish", round=now.number, version=now.version, **Run(now).outcome())

        self.roll.after_closing(publish)


def _register(scenario: Scenario) -> list[str]:
    network = scenario.network
    if len(network) > MOST_PLAYERS:
        raise InputError(f"This network has {len(network):,} people, and {MOST_PLAYERS} can play.")
    names = register(list(network.names))
    if len(names) < len(network):
        raise InputError("Someone in this network has no name for a player to choose.")
    return names


def _status(run: Run) -> str:
    now = run.now
    answers = len(now.answers[-1])
    if now.published:
        said = f"{len(run.seats):,} players, {now.number} rounds."
    elif not run.seats:
        said = f"Round 1: {counted(answers, 'answer')}."
    elif now.number == 1:
        said = f"{len(run.seats):,} players have places."
    else:
        said = f"Round {now.number}: {answers:,} of {len(run.seats):,} have answered."
    return f"{said} {len(now.simulated):,} are simulated." if now.simulated else said
