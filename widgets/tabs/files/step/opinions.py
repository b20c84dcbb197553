"""Choosing the column with people's own opinions, before the network is open."""

import re
from typing import Any, cast

import traitlets

from solver.networks.network import Network
from solver.networks.scales import known_scale, numbers_in, proposed_scale
from solver.scenarios.scenario import Scenario
from widgets.controls.innate import InnateOpinions
from widgets.state.state import State
from widgets.state.worker import Worker, trait

_FIELDS = ("innate", "innate_value", "innate_scale")
_OPINION = re.compile(r"agree|opinion|should|support|favou?r|oppose", re.IGNORECASE)
_MOST_NODES = 20_000  # Beyond these, it was no survey, and going through its columns takes long.


class Draft(traitlets.HasTraits):
    """Stands in for the page's state, so that its control can set a scenario that nobody solves."""

    scenario: Scenario = trait()
    scene: None = trait()

    def __init__(self, worker: Worker, scenario: Scenario) -> None:
        super().__init__(scenario=scenario)
        self.guard = worker.guard
        self.panel = InnateOpinions(cast(State, self))

    def change(self, **changes: Any) -> None:
        """Change these fields."""
        self.scenario = self.scenario.changed(**changes)

    def slide(self, name: str, value: float) -> None:
        """Change one field."""
        self.change(**{name: value})


def has_answers(network: Network) -> bool:
    """Whether any attribute could be a scale of opinions."""
    small = len(network) <= _MOST_NODES
    return small and any(proposed_scale(network, name) for name in network.attributes)


def opinions_of(scenario: Scenario, network: Network) -> dict[str, Any]:
    """The fields of `scenario` that say where opinions come from, if `network` has that column."""
    if isinstance(scenario.innate, str) and scenario.innate not in network.attributes:
        return {"innate": Scenario.innate, "innate_value": None, "innate_scale": None}
    return {name: getattr(scenario, name) for name in _FIELDS}


def proposed_opinions(network: Network) -> dict[str, Any]:
    """Those fields for the one column that is plainly an opinion, if there is just one."""
    names = network.attributes if len(network) <= _MOST_NODES else ()
    scales = {name: scale for name in names if (scale := known_scale(network, name))}
    found = [
        name
        for name, scale in scales.items()
        if _OPINION.search(name) or (numbers_in(scale) is None and _OPINION.search(scale[-1]))
    ]
    return {"innate": found[0], "innate_scale": scales[found[0]]} if len(found) == 1 else {}
