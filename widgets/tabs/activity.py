"""What the activities share: following the solved scenario, and a picker to switch among them."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, TypeVar

import ipywidgets as w

from solver.contest import Contest
from solver.errors import InputError
from solver.networks.lookup import search
from solver.networks.network import Node
from solver.scenarios.scenario import Result, Scenario
from widgets.parts import wording
from widgets.parts.panel import Panel, labelled, mark, note, show
from widgets.state.state import Overlay, State
from widgets.tabs.job import OneJob

T = TypeVar("T")


def question(scenario: Scenario, *without: str) -> dict[str, Any]:
    """The scenario's arguments for `Contest.select`, less those named."""
    return {key: value for key, value in scenario.select_arguments().items() if key not in without}


class Activity(Panel):
    """A panel about the solved scenario. Its body is hidden while it would be out of date.

    A subclass makes its widgets, passes them to `arrange`, and fills them in `begin`.
    """

    ignores: tuple[str, ...] = ()
    """Arguments of `Contest.select` whose change does not start the activity afresh."""

    needs_contest = True
    """Whether it waits for a leader. If not, it has no `contest`."""

    needs_target = False
    """Whether it is about α, and so rests while a plan is on."""

    result: Result
    contest: Contest

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._begun: Scenario | None = None
        self._overlay: Overlay | None = None
        self._job = OneJob(state, self._draw, self._failed)
        self._status = note()
        self._again = self.button("Try again", "Start the stopped work again", self.restart)
        self._body = w.VBox().add_class("os-activity-body")

    def arrange(self, intro: str, *body: w.Widget) -> None:
        """Show `intro` above `body`, and start following the state."""
        self._body.children = body
        said = self.sided(note(intro), "value").add_class("os-intro")
        self.children = [said, self._status, self._again, self._body]
        self.add_class("os-activity")
        self.watch(self._follow, "scenario", "result")

    def begin(self) -> None:
        """Start afresh on `self.result`, clearing whatever was shown of an earlier one."""
        raise NotImplementedError

    def resume(self) -> None:
        """`self.result` is new, but differs in nothing that the activity's work depends on."""

    def pause(self) -> None:
        """Stop whatever is playing."""

    def outdated(self) -> None:
        """Another question was asked, and its result is not there yet."""

    def clicked(self, node: Node) -> None:
        """A node was clicked, while `state.on_click` is this method."""
        self.state.chosen = node

    def restart(self) -> None:
        """Begin again on the same result."""
        self._begun = None
        self._draw(self._follow)

    def compute(self, label: str, work: Callable[[], T], done: Callable[[T], object]) -> None:
        """Do `work` in the background, in place of any other work of this activity."""
        show(self._status, False)
        show(self._again, False)
        self._job.start(label, work, done)

    def paint(self, overlay: Overlay | None) -> None:
        """Show `overlay` on the network, now and after each result that changes nothing for us."""
        self._overlay = self.state.overlay = overlay

    def name_of(self, node: Node) -> str:
        """What the page calls `node`."""
        return wording.name(self.result.network, node)

    def subject(self, node: Node) -> str:
        """`node` at the start of a sentence, where a bare number would be confusing."""
        name = self.name_of(node)
        return f"Person {name}" if name.isdigit() else name

    def node_box(self, label: str, help: str) -> w.Text:
        """A box for typing a node's name, as the keyboard's way to click it."""

        def entered(text: str) -> None:
            if text.strip():
                network = self.result.network
                found = search(network, text, 1) if network.find(text) is None else []
                node = found[0] if found else network.nodes[network.index(text)]
                self._draw(lambda: setattr(box, "value", ""))
                self.clicked(node)
                self.state.reveal(node)

        box = w.Text(placeholder="Click a node, or type its name", continuous_update=False)
        self.on(box, entered)
        return labelled(label, help, box)

    def shown(self) -> None:
        super().shown()
        self._draw(self._follow)

    def hidden(self) -> None:
        super().hidden()
        self._suspend()
        if self.state.on_click == self.clicked:
            self.state.on_click = None
        self.state.overlay = self.state.own_steps = None

    def _lacking(self, result: Result) -> str:
        """Why the activity cannot begin on this result, if it cannot."""
        if self.needs_target and result.target is None:
            return wording.NO_TARGET
        return wording.sentence(result) if self.needs_contest and result.selection is None else ""

    def _follow(self) -> None:
        result = self.state.result
        current = result is not None and self.alike(result.scenario, self.state.scenario)
        mark(self._body, "os-stale", not current)
        if result is None or not current:
            self._suspend()
            self.outdated()
        elif lacking := self._lacking(result):
            self._suspend()
            self._begun = None
            self.paint(None)
            self.state.on_click = self.state.own_steps = None
            self._status.value = lacking
            show(self._status, True)
            show(self._again, False)
            show(self._body, False)
        else:
            self.result = result
            if result.contest is not None:
                self.contest = result.contest
            if self._begun is not None and self.alike(self._begun, result.scenario):
                self.paint(self._overlay)
                self.resume()
            else:
                self._suspend()
                self._begun, self._overlay = result.scenario, None
                show(self._status, False)
                show(self._again, False)
                show(self._body, True)
                self.begin()
                self.paint(self._overlay)

    def alike(self, a: Scenario, b: Scenario) -> bool:
        """Whether the activity's work is the same for both scenarios."""
        same = a.same_contest(b) and a.same_plan(b)
        return same and question(a, *self.ignores) == question(b, *self.ignores)

    def _suspend(self) -> None:
        self.pause()
        if self._job.pending:  # What is shown is incomplete, so it must not be resumed.
            self._begun = None
        self._job.stop()

    def _failed(self) -> None:
        self._status.value = "The work stopped before it was finished."
        show(self._status, True)
        show(self._again, True)


class NodeActivity(Activity):
    """An activity about one node: the chosen one, or else the most undecided one."""

    node: Node

    def arrange(self, intro: str, *body: w.Widget) -> None:
        self._pass_over_a_leader()
        super().arrange(intro, *body)
        self.watch(self._follow, "chosen")

    def shown(self) -> None:
        self._pass_over_a_leader()
        super().shown()

    def _pass_over_a_leader(self) -> None:
        """Whoever was last clicked into party 0 is still chosen, and has nothing to explain."""
        if self.state.chosen in self.state.scenario.s0:
            self.state.chosen = None

    def _follow(self) -> None:
        if (result := self.state.result) is not None and result.contest is not None:
            chosen = result.scenario.present([self.state.chosen])
            doubt, scene = abs(result.opinions - 0.5), self.state.scene
            if scene is not None and scene.basis is not None:
                doubt += scene.basis.unreached  # No walk from them meets a leader.
            undecided = result.network.nodes[int(doubt.argmin())]
            node = chosen[0] if chosen else undecided
            if self._begun is not None and node != self.node:
                self._begun = None
            self.node, self.state.on_click = node, self.clicked
        super()._follow()


class Activities(Panel):
    """A row of buttons, and below it one activity, which is made when it is first picked."""

    def __init__(self, state: State, kinds: Mapping[str, tuple[type[Activity], str]]) -> None:
        super().__init__(state)
        self._kinds = kinds
        self.picked = next(iter(kinds))
        self._open: Activity | None = None
        self.activities: dict[str, Activity] = {}
        self._buttons = {
            name: self.button(name, help, partial(self._pressed, name))
            for name, (_, help) in kinds.items()
        }
        self.children = [w.HBox(list(self._buttons.values())).add_class("os-choices")]
        self.shown()

    def pick(self, name: str) -> Activity:
        """Open the activity called `name`."""
        if name not in self._kinds:
            raise InputError(
                f"There is no activity {name!r}. Choose from: {', '.join(self._kinds)}."
            )
        if self._open is not None:
            self._open.hidden()
        if name in self.activities:
            self.activities[name].shown()
        else:
            self.activities[name] = self._kinds[name][0](self.state)
            self.children = [*self.children, self.activities[name]]
        self.picked, self._open = name, self.activities[name]
        for other, activity in self.activities.items():
            show(activity, other == name)
            self._buttons[other].button_style = "primary" if other == name else ""
        self.state.activity = name
        return self._open

    def shown(self) -> None:
        super().shown()
        # Straight to the one that is wanted: another would show what a challenge must hide.
        self.pick(self.state.activity if self.state.activity in self._kinds else self.picked)

    def leave(self, go: Callable[[], object]) -> None:
        if self._open is None:
            go()
        else:
            self._open.leave(go)

    def hidden(self) -> None:
        super().hidden()
        if self._open is not None:
            self._open.hidden()
            self._open = None

    def _pressed(self, name: str) -> None:
        if name != self.picked:
            self.leave(partial(self.pick, name))
