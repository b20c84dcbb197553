"""Ask the class: a question on their phones, and then the class as a network."""

from collections.abc import Callable
from functools import partial

import ipywidgets as w

from solver.errors import InputError
from solver.exports.privacy import Choice, withheld
from solver.networks.network import counted
from solver.scenarios.scenario import Scenario
from solver.teaching.names import register
from solver.teaching.survey import ANSWER, TOP, Reply, survey_csv, surveyed
from widgets.parts import place
from widgets.parts.classroom import MOST_PLAYERS, SURVEY, ClassRound, Message
from widgets.parts.panel import group, labelled, mark, row, show
from widgets.parts.privacy import Named, discretion, show_numbers
from widgets.state.state import Overlay, State
from widgets.tabs.activity import Activity
from widgets.tabs.play.hosting import QuestionForm, Roll

TITLE = "Class survey"


class ClassSurvey(Activity):
    """The page shows only a count, until the teacher asks for the names or opens the network."""

    needs_contest = False

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.form, self.roll = QuestionForm(state, self._start), Roll(state, SURVEY, _table)
        self.who = w.Checkbox(indent=False)
        self.on(self.who, lambda _: self.begin())
        help = "Take no more answers, and open the class as a network"
        self._open = self.button("Close and open", help, self._ask_to_open, primary=True)
        self._form = group(self.form)  # An anywidget does not follow changes to its classes.
        self._running = group(
            self.roll.status,
            row(self._open, self.roll.results, self.roll.end),
            labelled("Show who has joined", "Their names, and never their answers", self.who),
            self.roll,
        )
        self.arrange(
            "Pupils answer on their phones, and tick up to three classmates. The class then opens "
            "as a network.",
            self._form,
            self._running,
        )
        self.watch(self.begin, "classes")

    def alike(self, a: Scenario, b: Scenario) -> bool:
        return True

    def begin(self) -> None:
        now = self.roll.now
        show(self._form, now is None)
        show(self._running, now)
        mark(self, "os-with-class", now)
        if now is None:
            self.who.value = False
            self.paint(None)
            return
        asked, count = now.setups[0], counted(len(now.answers[0]), "answer")
        of = f" from {len(asked['register']):,} people" if asked["register"] else ""
        self.roll.status.value = f"{count}{of}." if now.open else f"Closed, with {count}."
        self._open.description = "Close and open" if now.open else "Open"
        self.roll.draw(list(now.names) if self.who.value else [])
        self.paint(Overlay(asked["question"], leaders=(), conceal=True) if now.open else None)

    def _start(self, fields: Message) -> None:
        names = register(fields["register"].splitlines())
        if len(names) == 1 or len(names) > MOST_PLAYERS:
            raise InputError(
                f"The register has {counted(len(names), 'line')}. Put each of 2 to {MOST_PLAYERS} "
                "names on a line of its own, or leave it empty."
            )
        asked = {"question": fields["question"], "sides": fields["sides"], "register": names}
        self.roll.ask("set", lambda _: self.state.invite(), round=1, setup=asked, shown=asked)

    def _ask_to_open(self) -> None:
        surveyed(*_replies(self.roll.now))  # It must not be closed with nothing to open.
        go = self.roll.after_closing
        self.state.say(
            "This screen will show each answer, and who ticked whom.",
            ("Not yet", bool),
            ("With numbers", partial(go, partial(self._show, numbered=True))),
            ("With names", partial(go, partial(self._show, numbered=False))),
        )

    def _show(self, now: ClassRound, *, numbered: bool) -> None:
        asked = now.setups[0]
        scenario = Scenario(
            surveyed(*_replies(now)),
            TITLE,
            whole=True,
            innate=ANSWER,
            innate_scale=("0", str(TOP)),
            question=asked["question"],
            sides=tuple(asked["sides"]),
        )
        place.go(self.state, place.FIRST)
        self.state.open(scenario)  # Numbers replace it before it is drawn, but the menu keeps it.
        if numbered:
            # The class has seen these words already.
            choice = Choice(True, True, frozenset([ANSWER, asked["question"], *asked["sides"]]))
            discretion(self.state).choice = choice  # Share then proposes numbers too.
            show_numbers(self.state, withheld(scenario, choice), Named(scenario, choice))


def _replies(now: ClassRound) -> tuple[list[str], dict[str, Reply]]:
    """Everyone's name, and the replies. A tick for someone who was removed is dropped."""
    people = dict(enumerate(now.setups[0]["register"])) or now.names
    replies = {
        now.names[player]: Reply(opinion, [people[one] for one in ticked if one in people])
        for player, (opinion, *ticked) in now.answers[0].items()
    }
    return list(people.values()), replies


def _table(now: ClassRound) -> Callable[[], bytes]:
    return partial(survey_csv, *_replies(now))
