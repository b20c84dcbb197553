"""The one line under the network: who is in it, and what the answer rests on."""

from functools import partial

import ipywidgets as w

from solver.networks.network import counted
from solver.picture.scene import Scene
from solver.scenarios.evidence import whether_checked
from solver.scenarios.kinds import EVIDENCE
from solver.scenarios.scenario import Scenario
from widgets.parts import place, wording
from widgets.parts.panel import Panel, labelled, note, row, show
from widgets.state.origin import origin_of
from widgets.state.state import State


class Footnote(Panel):
    """The count of people, and beside it the switch to the paper's strong component.

    Below them stand whatever was guessed in reading a file, and whether the model was checked.
    """

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.count, self.remark = note().add_class("os-count"), note()
        self.switch = labelled(
            "Strong component only",
            "As in the paper: only the largest group in which everyone hears from everyone else.",
            w.Checkbox(indent=False),
        )
        self.guessed = note()
        change = self.button("Change", "Say how the file should be read", self._change)
        self._guesses = row(self.guessed, change).add_class("os-guesses")
        self.checked = note()
        help = "Check the model against two surveys of these people."
        self._check = self.button("Check it", help, partial(place.go, state, EVIDENCE))
        self._evidence = row(self.checked, self._check).add_class("os-guesses")
        self.children = [row(self.count, self.switch, self.remark), self._guesses, self._evidence]
        self.add_class("os-footnote")
        self.bind(self.switch, _is_cut, lambda cut: state.change(whole=not cut))
        self.watch(self._follow, "scenario", "scene", "overlay")

    def _follow(self) -> None:
        scenario, scene = self.state.scenario, self.state.shown
        ties = counted(scenario.active.edge_count, "tie")
        self.count.value = f"{wording.people(scenario)}, {ties}."
        show(self.switch, scenario.network.has_smaller_component)
        self.remark.value = "" if scene is None else _remark(scene)
        self.checked.value = whether_checked(scenario)
        self._check.description = "See the evidence" if scenario.evidence else "Check it"
        show(self._evidence, self.checked.value)
        # The import step has shown these already, unless the file opened at once.
        origin = origin_of(scenario.network)
        self.guessed.value = " ".join(origin.remarks) if origin and origin.preview.plain else ""
        show(self._guesses, self.guessed.value)

    def _change(self) -> None:
        self.state.importing = origin_of(self.state.scenario.network)


def _is_cut(scenario: Scenario) -> bool:
    return scenario.active is not scenario.network


def _remark(scene: Scene) -> str:
    """The one thing that the picture could mislead about, the most pressing first."""
    scenario = scene.result.scenario
    leaders = (*scenario.s0, *scenario.pinned)
    if absent := len(leaders) - len(scenario.present(leaders)):
        return f"That leaves out {counted(absent, 'leader')}."
    if rests := scene.note or (scene.basis and scene.basis.sentence()):
        return rests
    return "An arrow points to the one who is followed." if scenario.network.directed else ""
