"""The dashboard's one state object. Views observe its traits and call its methods."""

from collections.abc import Callable
from typing import Any

import numpy as np
import traitlets

from solver.networks.network import Node
from solver.picture.drawing import Drawing, draw, placed
from solver.picture.layout import FEW
from solver.picture.scene import Scene, blank
from solver.scenarios.scenario import Result, Scenario
from widgets.state.advice import ADVISING
from widgets.state.ahead import Foresight
from widgets.state.history import History
from widgets.state.jobs import Cancelled, Job
from widgets.state.notices import Message, Overlay, Proposal
from widgets.state.worker import trait

__all__ = ["SOLVING", "Message", "Overlay", "Proposal", "State"]

SOLVING, LAYING_OUT = "Solving", "Laying out the network"
PATIENCE = 0.4  # Seconds for which a dragged slider lets the solve under way finish.


class State(Foresight):
    """What is asked for, what is shown, and the way back.

    Attributes:
        scenario: the newest request. Controls show it.
        scene: how `result` looks; it changes just before `result` does. It is the present.
        drawing: the newest layout. That of a large network may come before or after its scene.
        history: the steps that Undo and Redo would take.
        chosen: the node that the user last clicked or searched for, or None.
        reveals: how often the picture was asked to move to `chosen`.
        overlay: an `Overlay`, a `Proposal` or None. A new result or another tab removes it.
        on_click: while not None, it gets the id of each clicked node and the click tool rests.
            Another tab removes it.
        tab: the title of the open tab.
        activity: the name of the open part of that tab, or "".
        own_steps: while not None, an activity's own (undo, redo), either of which may be None.
            They go before the scenario's steps. Another tab removes them.
        importing: the file that the import step shows over the page, as an `Attempt`, or None.
            Setting an `Origin` asks for the step.
        autoplay: whether opinions over time are to be played as soon as they are ready.
        restoring: whether the page waits to hear of a link or a reload, and must show nothing yet.
        classroom: the way to the server's noticeboard, or None; see `parts/classroom.py`.
        classes: the `ClassRound` of each use that this page has a class for.
        invitations: how often Share was asked to show a class's code.
    """

    scenario: Scenario = trait()
    scene: Scene | None = trait()
    drawing: Drawing | None = trait()
    history: History = trait()
    chosen: Node | None = trait()
    reveals = traitlets.Int()
    overlay: Overlay | None = trait()
    on_click: Callable[[Node], object] | None = trait()
    tab = traitlets.Unicode("Charts")
    activity = traitlets.Unicode()
    own_steps: tuple[Callable[[], object] | None, Callable[[], object] | None] | None = trait()
    importing: Any = trait()
    autoplay = traitlets.Bool(False)
    restoring = traitlets.Bool(False)
    classroom: Any = trait()
    classes = traitlets.Dict()
    invitations = traitlets.Int()

    def __init__(self, scenario: Scenario) -> None:
        super().__init__()
        self._solved: History | None = None
        self._shown: tuple[Scene, Overlay, Scene] | None = None
        self._sliding: str | None = None
        self._being_drawn: Scenario | None = None
        self._accepted: Result | None = None  # A proposal's, until it is shown as the present.
        # The pins that a proposal made, and the pins and k that they replaced.
        self._replaced: tuple[tuple[Node, ...], dict[str, Any]] = (), {}
        with self.lock:
            self._go(History.starting(scenario))

    @property
    def settled(self) -> bool:
        """Whether `result` is that of the newest request."""
        return self.result is not None and self.result.scenario is self.scenario

    @property
    def stale(self) -> bool:
        """Whether what is shown has been out of date for long enough that it should look it."""
        return not self.settled and self.progress is not None

    @property
    def shown(self) -> Scene | None:
        """`scene` under the overlay: what the picture, its legend and its card show."""
        scene, overlay = self.scene, self.overlay
        if scene is None or overlay is None:
            return scene
        if self._shown is None or self._shown[:2] != (scene, overlay):
            self._shown = scene, overlay, overlay.over(scene)
        return self._shown[2]

    @property
    def proposal(self) -> Proposal | None:
        """What is drawn as an alternative to the present, if anything is."""
        return self.overlay if isinstance(self.overlay, Proposal) else None

    @property
    def concealed(self) -> bool:
        """Whether the solver's answer must stay out of sight."""
        return self.overlay is not None and self.overlay.conceal

    def change(self, **changes: Any) -> None:
        """Change these fields of the scenario, as one step that can be undone."""
        with self.guard():
            self.apply(self.scenario.changed(**changes))

    def apply(self, scenario: Scenario) -> None:
        """Go to a variation of the present scenario, as one step that can be undone."""
        with self.guard():
            if scenario != self.scenario:
                self._go(self.history.then(scenario))
            else:
                self._forget_error()

    def accept(self) -> None:
        """Make the proposal the present, as one step that can be undone."""
        with self.guard():
            proposal, old = self.proposal, self.scenario
            if proposal and proposal.changes and proposal.present.result.answers(old):
                new = old.changed(**proposal.changes)
                self._replaced = new.pinned, self._own_pins()
                self._accepted, self.overlay = proposal.scene.result, None
                self.apply(new)

    def unpin(self) -> None:
        """Let the solver choose again. After a proposal, the earlier pins and k come back."""
        own = self._own_pins()
        self.change(**own if own["pinned"] != self.scenario.pinned else own | {"pinned": ()})

    def open(self, scenario: Scenario, origin: Scenario | None = None) -> None:
        """Go to another network or a saved scenario, as one step that can be undone.

        Reset then returns to it, or to `origin`.
        """
        with self.guard():
            self._go(self.history.opening(origin or scenario).amended(scenario))
            self.chosen = None

    def slide(self, name: str, value: float) -> None:
        """Change one field, in the same step as the slides since the slider was taken hold of.

        A drag asks faster than a network can be solved, so cancelling each solve would paint
        nothing. The request therefore waits for the solve under way, if that is young.
        """
        with self.guard():
            scenario, age = self.scenario.changed(**{name: value}), self._jobs.age(SOLVING)
            if self._sliding != name:
                self._go(self.history.then(scenario))
            elif age is not None and age < PATIENCE:
                self.history, self.scenario = self.history.amended(scenario), scenario
            else:
                self._go(self.history.amended(scenario))
            self._sliding = name

    def grip(self) -> None:
        """A slider was taken hold of, so the next slide is a new step."""
        self._sliding = None

    def undo(self) -> None:
        """Take back the last step, if there is one."""
        with self.guard():
            if self.own_steps and (step := self.own_steps[0]):
                step()
            elif self.history.past:
                self._go(self.history.undone())

    def redo(self) -> None:
        """Take the step that was last undone, if there is one."""
        with self.guard():
            if self.own_steps and (step := self.own_steps[1]):
                step()
            elif self.history.future:
                self._go(self.history.redone())

    def reset(self) -> None:
        """Return to the scenario as it was opened. This too can be undone."""
        self.apply(self.history.now.origin)

    def reveal(self, node: Node) -> None:
        """Choose `node`, and bring it and its ties into view."""
        self._forget_error()
        self.chosen = node
        self.reveals += 1

    def invite(self) -> None:
        """Show the code of the open activity's class."""
        self.invitations += 1

    def wait_for_result(self) -> None:
        """Block until the newest request is solved or has failed."""
        self._jobs.wait(None, SOLVING)

    def close(self) -> None:
        """Stop all work and let go of every observer."""
        super().close()
        self.on_click = self.own_steps = None

    def _own_pins(self) -> dict[str, Any]:
        """The pins and k as the user set them, before any proposal's took their place."""
        scenario, (made, earlier) = self.scenario, self._replaced
        if not made or made != scenario.pinned:
            return {"pinned": scenario.pinned, "k": scenario.k}
        pinned = tuple(node for node in earlier["pinned"] if node in made)
        return {"pinned": pinned, "k": earlier["k"] if scenario.k == len(made) else scenario.k}

    def _forget_error(self) -> None:
        if self.message is not None and self.message.error:
            self.message = None

    def _go(self, history: History) -> None:
        scenario = history.now.scenario
        self._sliding = None
        self.message = None
        self.history, self.scenario = history, scenario
        self._solve()
        if len(scenario.active) > FEW:
            self._draw(scenario)

    def _solve(self) -> None:
        history, known = self.history, (self.closer, self._accepted)
        self._accepted = None

        def failed(error: BaseException) -> None:
            if self._solved is None:
                self.run(
                    SOLVING,
                    lambda: blank(placed(history.now.scenario)),
                    lambda scene: self._show(history, scene),
                )
            elif self.history is not history and not isinstance(error, Cancelled):
                self._go(self.history)  # A slide was waiting, and it may fare better.
            else:
                self._sliding = None
                self.history, self.scenario = self._solved, self._solved.now.scenario
                self._draw(self.scenario)
                if not isinstance(error, Cancelled):
                    self._seek_advice()

        self.drop(ADVISING)
        self._stop_solving_ahead()
        self.run(
            SOLVING,
            lambda: self._composer.compose(history.now.scenario, *known),
            lambda scene: self._show(history, scene),
            failed,
        )

    def _show(self, asked: History, scene: Scene) -> None:
        old, new, waiting = self.result, scene.result, self.history is not asked
        self._solved = asked.amended(new.scenario)
        if waiting:
            self.history = self.history.amended(
                self.scenario.changed(positions=new.scenario.positions)
            )
        else:
            self.history = self._solved
        with self.hold_trait_notifications():
            self.scene, self.result = scene, new
            self._draw(self.history.now.scenario)
            if old is None or not old.answers(new.scenario):
                hidden = Overlay(" ", np.full(len(new.network), np.nan), (), conceal=True)
                self.overlay = hidden if self.concealed else None
            self._forget_advice(old)
            if self.chosen not in new.network.by_id:
                self.chosen = None
        if self.scenario is not self.history.now.scenario:
            self.scenario = self.history.now.scenario
        if waiting:
            self._solve()
        else:
            self._seek_advice()
            self._solve_ahead()

    def _draw(self, scenario: Scenario) -> None:
        """See that `drawing` is, or soon will be, that of `scenario`."""
        last, asked = self.drawing, self._being_drawn
        if asked and asked.active is scenario.active and asked.positions is scenario.positions:
            return
        self._being_drawn = scenario
        self._chores.drop(LAYING_OUT)
        if last is not None and last.fits(scenario):
            return
        if len(scenario.active) <= FEW:  # Its scene brought the positions.
            self.drawing = draw(scenario, last)
            return

        def done(drawing: Drawing) -> None:
            self.drawing = drawing

        job = Job(LAYING_OUT, lambda: draw(scenario, last), done, self._report)
        self._chores.start(LAYING_OUT, job)
