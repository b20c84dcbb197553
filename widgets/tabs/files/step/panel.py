"""The import step: what the columns are, what that gives, people to check, and opinions."""

from collections.abc import Callable, Sequence
from functools import partial
from html import escape
from typing import Any

import ipywidgets as w

from solver.errors import InputError
from solver.reading.job import Choice
from solver.scenarios.scenario import Scenario
from widgets.parts.panel import close_all, group, heading, note, row, show
from widgets.state.origin import Origin, without_flags
from widgets.state.worker import Worker
from widgets.tabs.files.step.attempt import (
    JOB,
    Attempt,
    Verdicts,
    answered,
    attempt,
    size,
    with_merges,
)
from widgets.tabs.files.step.menus import Menus
from widgets.tabs.files.step.opinions import Draft, has_answers, opinions_of, proposed_opinions
from widgets.tabs.files.step.people import People
from widgets.tabs.files.step.roles import roles_of, with_relations, with_role, with_verdict
from widgets.tabs.files.step.views import Columns, Ticks
from widgets.tabs.files.step.words import call_and_command, first_ties

_MOST_RELATIONS = 200


class ImportStep(w.VBox):
    """Shows an `Attempt`, and makes another after each correction. It opens nothing itself.

    `changed` is called whenever `scenario` may be another. `buttons` stand beside the result.
    """

    def __init__(
        self, worker: Worker, changed: Callable[[], object], buttons: Sequence[w.Widget] = ()
    ) -> None:
        super().__init__()
        self.add_class("os-import")
        self._worker, self._changed = worker, changed
        self._wanted: Origin  # With the newest corrections, which may not have been read yet.
        self._verdicts: Verdicts = {}  # And so with these.
        self._draft: Draft | None = None
        self._earlier: Scenario | None = None  # It has the choice of opinions, once that is made.
        self._kept: Sequence[str] = ()
        self.attempt: Attempt | None = None
        self.reading = False

        self.title = note().add_class("os-import-title")
        self.columns = Columns(self._set_role)
        self.menus = Menus(lambda chosen: self._correct(lambda o: o.with_options(chosen)))
        self.relations = Ticks("Count as ties", self._keep_relation)
        self._relations = group(note("Count as ties"), self.relations)
        self.problem = w.HTML().add_class("os-import-problem")
        self.readings = w.VBox().add_class("os-readings")
        self.count, self.sentence = note().add_class("os-import-count"), note()
        self.guessed = note().add_class("os-import-guessed")
        self.people = People(worker, self._decide, self.menus.of_people)
        self._people = group(heading("People to check"), self.people)
        self._opinions = group(heading("Their own opinions")).add_class("os-import-opinions")
        self.details = w.HTML().add_class("os-import-details")
        again = self._button("Guess again", "Forget your corrections", self._guess_again)
        self._more = w.ToggleButton(description="How the file is written").add_class("os-fold")
        self._rest = [*self.menus.more, again]
        self._more_menus = more = row(*self._rest).add_class("os-import-menus")
        self._main = [*self.menus.main, self._relations]
        self._main_menus = row(*self._main).add_class("os-import-menus")
        show(more, False)
        self._more.observe(lambda change: show(more, change.new), "value")
        said = group(self.count, self.sentence, self.guessed)
        result = row(said, *buttons).add_class("os-import-result")
        self.children = [
            self.title,
            self.columns,
            self._main_menus,
            *(self.problem, self.readings, result),
            w.Box([self._people, self._opinions]).add_class("os-import-pair"),
            *(self._more, more, self.details),
        ]

    @property
    def scenario(self) -> Scenario | None:
        """The network as it now reads, with the chosen opinions; None if it cannot be read."""
        if self.attempt is None or self.attempt.scenario is None or self._draft is None:
            return None
        return self._draft.scenario

    def start(self, first: Attempt, present: Scenario | None = None) -> None:
        """Show a file. If it is open already, `present` has the opinions that were chosen."""
        self._earlier = present
        self._display(first)

    def _correct(self, change: Callable[[Origin], Origin]) -> None:
        with self._worker.guard():
            self._worker.message = None
            self._wanted, self.reading = change(self._wanted), True
            self._changed()
            work = partial(attempt, self._wanted, self._verdicts)
            self._worker.run(JOB, work, self._display, self._stopped)

    def _stopped(self, _: BaseException) -> None:
        if self.attempt is not None:
            self._display(self.attempt)

    def _set_role(self, columns: Sequence[int], role: str) -> None:
        def change(origin: Origin) -> Origin:
            if role == "weight" and set(roles_of(origin)["marks"]) - set(columns):
                self.columns.display(origin)
                raise InputError("With a column for each name, the weights are in those columns.")
            return with_role(origin, columns, role)

        self._correct(change)

    def _keep_relation(self, place: int, ticked: bool) -> None:
        def change(origin: Origin) -> Origin:
            offered = origin.preview.relations
            kept = [x for x in offered if (ticked if x == offered[place] else x in self._kept)]
            if not kept:
                self.relations.display(self.relations.items)
                raise InputError("At least one must count. Tick another first.")
            self._kept = kept
            return with_relations(origin, kept)

        self._correct(change)

    def _decide(self, name: str, who: str | None) -> None:
        """`name` is itself, someone else, or nobody."""
        verdicts = {**self._verdicts, name: name if who is None else who}
        merges = dict(self.attempt.merges if self.attempt else ()) | verdicts
        if who is not None and merges.get(who) == name:  # Two cannot each be the other.
            verdicts[who] = who
        self._verdicts = verdicts
        self._correct(lambda origin: with_verdict(origin, name, nobody=who is None))

    def _answer(self, choice: Choice) -> None:
        self._verdicts = with_merges(self._verdicts, choice)
        self._correct(partial(answered, choice=choice))

    def _guess_again(self) -> None:
        self._verdicts = {}
        self._correct(lambda origin: Origin(origin.file, origin.nodes))

    def _button(self, text: str, help: str, act: Callable[[], object]) -> w.Button:
        button = w.Button(description=text, tooltip=help)
        button.on_click(lambda _: act())
        return button

    def _display(self, found: Attempt) -> None:
        origin, preview = found.origin, found.origin.preview
        self.attempt, self._wanted, self.reading = found, origin, False
        self._verdicts, self._kept = found.verdicts, preview.kept
        ask = "what is in each column?" if preview.names else "how should it be read?"
        self.title.value = f"{origin.file.name}: {ask}"
        self.columns.display(origin)
        self._display_menus(found)
        offered = preview.relations[:_MOST_RELATIONS]
        show(self._relations, offered[1:])
        self.relations.display([(name, name in preview.kept) for name in offered])
        self._display_problem(found)
        self._display_result(found)
        self._changed()

    def _display_menus(self, found: Attempt) -> None:
        origin, encoding = found.origin, self.menus.encoding
        weights = found.scenario.network.adjacency.data if found.scenario else None
        coded = weights is None or weights.min() < weights.max() or origin.preview.absent
        self.menus.display(origin, coded=bool(coded))
        in_doubt = "encoding" in origin.guesses and origin.guesses["encoding"].remark
        self._main_menus.children = [encoding, *self._main] if in_doubt else self._main
        self._more_menus.children = self._rest if in_doubt else [encoding, *self._rest]

    def _display_problem(self, found: Attempt) -> None:
        problem = found.problem.removeprefix(f"{found.origin.file.name}: ")
        problem = problem[:1].upper() + problem[1:] if problem != found.problem else problem
        self.problem.value = problem and f'<p role="alert">{escape(problem)}</p>'
        old, buttons = self.readings.children, []
        for choice, outcome in found.readings:
            title = f"{choice.title} ({outcome})" if outcome else choice.title
            answer = partial(self._answer, choice)
            buttons.append(self._button(title, "Read the file in this way", answer))
        self.readings.children = buttons
        close_all(old)
        show(self.problem, found.problem)
        self._more.value |= bool(found.problem and not buttons and not found.origin.corrected)
        show(self.readings, buttons)

    def _display_result(self, found: Attempt) -> None:
        scenario = found.scenario
        show(self._people, scenario)
        show(self._opinions, scenario and has_answers(scenario.network))
        self.guessed.value = " ".join(
            [*found.origin.remarks, *map(str, found.origin.preview.matches)] if scenario else []
        )
        show(self.guessed, self.guessed.value)
        if scenario is None:
            self.count.value, self.sentence.value, self.details.value = "No network yet", "", ""
            return
        network = scenario.network
        self.count.value = size(network)
        self.sentence.value = first_ties(network, reverse=found.origin.options.reverse)
        self.people.display(found)
        self.details.value = _details(found.origin, network.notes)
        if self._earlier is None:
            self._set_draft(scenario.changed(**proposed_opinions(network)))
        else:
            self._set_draft(scenario.changed(**opinions_of(self._earlier, network)))

    def _set_draft(self, scenario: Scenario) -> None:
        if self._draft is None:
            self._draft = Draft(self._worker, scenario)
            self._draft.observe(self._opinions_chosen, "scenario")
            self._opinions.children = [*self._opinions.children, self._draft.panel]
        self._draft.scenario = scenario

    def _opinions_chosen(self, change: Any) -> None:
        if change.old.network is change.new.network:  # The user chose, so propose no more.
            self._earlier = change.new
            self._changed()


def _details(origin: Origin, notes: Sequence[str]) -> str:
    others = [x for x in notes if x not in origin.preview.lookalikes]  # People to check has those.
    items = "".join(f"<li>{escape(without_flags(x))}</li>" for x in others)
    code = "".join(f"<pre>{escape(line)}</pre>" for line in call_and_command(origin))
    return (
        f"<details><summary>What was guessed and skipped</summary><ul>{items}</ul></details>"
        f"<details><summary>The same in Python, or as a command</summary>{code}</details>"
    )
