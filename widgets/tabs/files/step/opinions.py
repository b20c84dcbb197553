"""Choosing the column with people's own opinions, before the network is open."""

import re
from typing import Any, cast

import numpy as np
import traitlets

from solver.errors import InputError
from solver.networks.network import Network
from solver.networks.scales import (
    MOST_WORDS,
    Scale,
    known_scale,
    numbers_in,
    on_scale,
    proposed_scale,
)
from solver.reading.tables.vocabulary import is_trait
from solver.scenarios.scenario import SETTINGS, Scenario
from widgets.controls.innate import InnateOpinions
from widgets.state.state import State
from widgets.state.worker import Worker, trait

_FIELDS = ("innate", "innate_value", "innate_scale")
_OPINION = re.compile(r"agree|opinion|should|support|favou?r|oppose", re.IGNORECASE)
_MOST_ALIKE = 0.85  # The share of people who may give one answer.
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


def has_opinions(scenario: Scenario) -> bool:
    """Whether anything has been said of people's own opinions."""
    return any(SETTINGS[name].is_set(scenario) for name in _FIELDS)


def opinions_of(scenario: Scenario, network: Network) -> dict[str, Any]:
    """The fields of `scenario` that say where opinions come from, if `network` has that column."""
    if isinstance(scenario.innate, str) and scenario.innate not in network.attributes:
        return {"innate": Scenario.innate, "innate_value": None, "innate_scale": None}
    return {name: getattr(scenario, name) for name in _FIELDS}


def proposed_opinions(network: Network) -> dict[str, Any]:
    """Those fields for the one column whose answers are a scale on which people differ, if any."""
    names = network.attributes if len(network) <= _MOST_NODES else ()
    scales = {name: scale for name in names if (scale := known_scale(network, name))}
    merits = {name: _merit(network, name, scale) for name, scale in scales.items()}
    found = [name for name, merit in merits.items() if merit and merit == max(merits.values())]
    return {"innate": found[0], "innate_scale": scales[found[0]]} if len(found) == 1 else {}


def _merit(network: Network, name: str, scale: Scale) -> tuple[bool, ...]:
    """How much a column is like an opinion, or nothing. Its heading only breaks a tie."""
    given = [x not in (None, "") for x in network.attributes[name]]
    try:
        levels, counts = np.unique(on_scale(network, name, scale)[given], return_counts=True)
    except InputError:
        return ()
    if counts.max() > _MOST_ALIKE * counts.sum():
        return ()  # Nearly all agree, as they do to take part.
    asked, ends = bool(_OPINION.search(name)), numbers_in(scale)
    if ends is None:
        return len(levels) > 2, asked, True
    # Numbers may as well be ages, years, codes for two sexes or counts.
    steps = levels * (ends[-1] - ends[0])
    points = ends[-1] - ends[0] < MOST_WORDS and np.allclose(steps, steps.round())
    spread = len(levels) > 2 and np.ptp(levels) >= 0.4
    if asked or (points and spread and not is_trait(name)):
        return len(levels) > 2, asked, False
    return ()
