"""One network of a sweep, with the scenario that all its rows start from."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solver.networks import checks
from solver.networks.network import Network, Node
from solver.networks.parties import costs_of, random_nodes
from solver.scenarios.kinds import PerNode
from solver.scenarios.scenario import SETTINGS, Scenario


@dataclass(frozen=True)
class Arena:
    """`s0` is party 0's leaders, or how many to draw.

    `candidates` and `budget` are as they were given, which is how a results file records them.
    """

    scenario: Scenario
    s0: tuple[Node, ...] | int
    candidates: tuple[Node, ...] | None
    budget: float | None

    @property
    def network(self) -> Network:
        return self.scenario.active

    def party0(self, draw: int) -> tuple[Node, ...]:
        """Party 0's leaders, which depend on the seed and `draw` alone."""
        if isinstance(self.s0, tuple):
            return self.s0
        rng = np.random.default_rng([self.scenario.seed, draw, 1])
        return tuple(random_nodes(self.network, self.s0, rng=rng, exclude=self.scenario.pinned))


def arena(
    network: Network, s0: Iterable[Node] | None, random_s0: int | None, given: Mapping[str, Any]
) -> Arena:
    """The arena for the settings `given` as the library takes them, by their names in a scenario.

    A scenario has no list of candidates, so it bars the others.
    """
    checks.network(network)

    def ids(nodes: Iterable[Node]) -> tuple[Node, ...]:
        return tuple(network.nodes[i] for i in network.indices(nodes))

    settings = {name: value for name, value in given.items() if value is not None}
    pinned = settings["pinned"] = ids(settings.get("pinned", ()))
    candidates = None
    if "candidates" in settings:
        candidates = ids(settings.pop("candidates"))
        allowed = {*candidates, *pinned} - set(ids(settings.get("barred", ())))
        settings["barred"] = [node for node in network.nodes if node not in allowed]
    if (budget := settings.get("budget")) == math.inf and "costs" in settings:
        del settings["budget"]
    party0 = checks.count("random_s0", random_s0) if s0 is None else ids(s0)
    if isinstance(party0, tuple):
        settings["s0"] = party0
    solved, settings = _with_attributes(network, settings)
    scenario = Scenario(solved, whole=solved is solved.whole, k=max(1, len(pinned)), **settings)
    return Arena(scenario, party0, candidates, budget)


def _with_attributes(network: Network, settings: dict[str, Any]) -> tuple[Network, dict[str, Any]]:
    """The same, with each list or mapping of per-node values as an attribute, for a scenario."""
    kinds = {name: kind for name in settings if isinstance(kind := SETTINGS[name].kind, PerNode)}

    def is_held(name: str, value: Any) -> bool:
        return isinstance(value, str) or (kinds[name].one and isinstance(value, numbers.Real))

    # A scenario cuts the whole network for itself, which must give this one.
    is_found = network is network.whole or network is network.whole.largest_component()
    if is_found and all(is_held(name, settings[name]) for name in kinds):
        return network, settings
    attributes, settings = dict(network.attributes), dict(settings)
    for name, kind in kinds.items():
        value = costs_of(network, settings[name]) if kind.followers else settings[name]
        if not is_held(name, value):
            values = checks.per_node(network, SETTINGS[name].called, value, kind.allowed)
            attribute = f"_{name}"
            while attribute in attributes:
                attribute = f"_{attribute}"
            attributes[attribute] = tuple(None if math.isnan(x) else x for x in values.tolist())
            settings[name] = attribute
    return replace(network, attributes=attributes, _cut_from=None), settings
