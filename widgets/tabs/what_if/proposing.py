"""The questions whose answer is another scenario, which is a proposal until it is applied."""

from collections.abc import Callable
from typing import Any, Generic, NamedTuple, TypeVar

import ipywidgets as w

from solver.networks.network import counted
from solver.picture.scene import Scene, scene_if
from solver.scenarios.parts import Changes
from solver.scenarios.scenario import Result
from widgets.parts import wording
from widgets.parts.panel import show
from widgets.state.state import Proposal, State
from widgets.tabs.what_if.question import Question

T = TypeVar("T")


class _Known(NamedTuple):
    """What was found last, which another colouring does not call for again."""

    result: Result
    asked: object
    found: Any
    changes: Changes
    proposed: Result | None


class Proposing(Question, Generic[T]):
    """A subclass calls `propose` or `withdraw` from `answer`, and defines `describe`.

    `apply` is the button that makes the proposal the present.
    """

    def __init__(self, state: State, apply: str, help: str) -> None:
        super().__init__(state)
        self._known: _Known | None = None
        self.apply = self.step_button(apply, help, self._accept, primary=True)

    def step_button(
        self, text: str, help: str, act: Callable[[], object], **style: bool
    ) -> w.Button:
        """A button that ignores a double click's second half, which was meant for another."""
        return self.button(text, help, act, **style).add_class("os-once")

    def describe(self, found: T, present: Scene, scene: Scene | None) -> dict[str, Any]:
        """Fill in the answer. If there is a `scene`, return its `Proposal`'s caption and marks."""
        raise NotImplementedError

    def applied(self, changes: Changes) -> None:
        """These changes are about to be made. The next proposal must wait until it is asked for."""

    def propose(self, label: str, asked: object, find: Callable[[], tuple[T, Changes]]) -> None:
        """Show what would come of the changes that `find` gives. `asked` are its settings."""
        present, known = self.state.scene, self._known
        assert present is not None
        if known is None or known.asked != asked or not known.result.answers(self.state.scenario):
            self._known = known = self.state.overlay = None

        def work() -> tuple[_Known, Scene | None]:
            found, changes = (known.found, known.changes) if known else find()
            scene = scene_if(present, changes, known and known.proposed) if changes else None
            proposed = None if scene is None else scene.result
            return _Known(present.result, asked, found, changes, proposed), scene

        def done(outcome: tuple[_Known, Scene | None]) -> None:
            self._known, scene = outcome
            marks = self.describe(self._known.found, present, scene)
            show(self.apply, scene)
            if scene is None:
                self.state.overlay = None
            else:
                changes = self._known.changes
                self.state.overlay = Proposal(
                    **marks, present=present, scene=scene, changes=changes
                )

        self.compute(label, work, done)

    def withdraw(self, says: str = "") -> None:
        """Propose nothing."""
        self.says.value, self._known, self.state.overlay = says, None, None
        show(self.apply, False)

    def _accept(self) -> None:
        if (proposal := self.state.proposal) is not None and proposal.changes:
            self.applied(proposal.changes)
            self.state.accept()


def would_go(present: Scene, scene: Scene) -> str:
    """What would become of μ."""
    assert present.outcome is not None and scene.outcome is not None
    what = wording.average(present.result.scenario)
    now, then = f"{present.outcome.mean:.3f}", f"{scene.outcome.mean:.3f}"
    return f"{what} would stay at {now}" if now == then else f"{what} would go from {now} to {then}"


def side_effects(present: Scene, scene: Scene) -> str:
    """What else applying a proposal that keeps party 1's leaders would do."""
    now, then = present.result, scene.result
    orange, said = now.scenario.sides[1], []
    if now.s1 and not wording.all_pinned(now):
        said.append(f"Applying it pins {orange}'s leaders.")
    if then.s1 and not now.s1:
        said.append(f"{orange} would then recruit {wording.named(then.network, then.s1, 3)}.")
    if (budget := then.scenario.budget) is not None and budget != now.scenario.budget:
        said.append(f"They would cost more, so the budget would rise to {wording.price(budget)}.")
    if gone := len(now.scenario.network) - len(then.scenario.network):
        said.append(
            f"It splits the strong component, and drops {counted(gone, 'node')} outside that."
        )
    return " ".join(said)
