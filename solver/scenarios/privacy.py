"""A scenario for others to see: without people's names, or without the attributes not in use."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

import numpy as np

from solver.networks.network import Network, Node
from solver.networks.parties import texts
from solver.scenarios.parts import ROLES
from solver.scenarios.ready_made import fingerprint
from solver.scenarios.scenario import Scenario

_NAMING_ATTRIBUTES = (
    *("candidates", "kappa", "conviction", "susceptibility", "innate", "audience", "costs"),
    *("colour_attribute", "size_attribute"),
)


def withheld(scenario: Scenario, *, names: bool = False, unused: bool = False) -> Scenario:
    """`scenario` with less in it about its people, and the same opinions for the same leaders.

    Either choice also drops the reader's notes and a baseline on another network.

    Args:
        scenario: what is to be shared.
        names: number the people from 1 in a shuffled order, and drop their labels, their places
            and the title. A name in an attribute is replaced too, and an attribute that is not in
            use is dropped if it tells most people apart, as an email address does. Among equally
            good leaders, a method may then choose others.
        unused: drop the attributes that are not in use.

    >>> from solver.scenarios.ready_made import example_scenario
    >>> shared = withheld(example_scenario("karate"), names=True, unused=True)
    >>> shared.title, shared.network.nodes[:3], dict(shared.network.attributes)
    ('Network', (1, 2, 3), {})
    """
    if not (names or unused):
        return scenario
    network, used = scenario.network, attributes_in_use(scenario)
    kept = {
        name: values
        for name, values in network.attributes.items()
        if name in used or not (unused or _identifies(network, name))
    }
    network = replace(network, attributes=kept, notes=())
    ids: dict[Node, Node] = dict(zip(network.nodes, network.nodes, strict=True))
    aliases: dict[str, str] = {}
    if names:
        network = network.subnetwork(_shuffled(scenario))
        ids = {node: i for i, node in enumerate(network.nodes, 1)}
        aliases = _aliases(network)
        renamed = {name: _aliased(values, aliases) for name, values in network.attributes.items()}
        network = replace(
            network, nodes=tuple(ids.values()), labels=None, positions=None, attributes=renamed
        )

    def moved(old: Scenario, baseline: Scenario | None) -> Scenario:
        values = {field.name: getattr(old, field.name) for field in fields(old)}
        values |= _without_attributes(old, kept) | {"network": network, "baseline": baseline}
        if names:
            values["against"] = old.rival
            values = _renumbered(values, ids, aliases) | {"title": Scenario.title, "positions": {}}
        return Scenario(**values)

    baseline = _own_baseline(scenario)
    return moved(scenario, baseline and moved(baseline, None))


def attributes_in_use(scenario: Scenario) -> list[str]:
    """The node attributes that the answer or the picture depends on, in the network's order."""
    named = []
    for one in filter(None, (scenario, _own_baseline(scenario))):
        idle = {
            "innate": one.anchored and not one.uses_innate,
            "colour_attribute": one.colouring != "attribute",
            "size_attribute": one.sizing != "attribute",
        }
        named += [getattr(one, name) for name in _NAMING_ATTRIBUTES if not idle.get(name)]
    return [name for name in scenario.network.attributes if name in named]


def _own_baseline(scenario: Scenario) -> Scenario | None:
    baseline = scenario.baseline
    return baseline if baseline and baseline.network is scenario.network else None


def _identifies(network: Network, name: str) -> bool:
    counts = Counter(filter(None, texts(network, name)))
    return sum(count == 1 for count in counts.values()) > counts.total() / 2


def _shuffled(scenario: Scenario) -> np.ndarray:
    """An order that is the same each time, and that only who has the network can work out."""
    network, solved = scenario.network, scenario.active.by_id
    order = np.random.default_rng(int(fingerprint(network), 16)).permutation(len(network))
    # Of two largest strong components the earlier is solved, so that one must stay the earlier.
    return np.array(sorted(order, key=lambda i: network.nodes[i] not in solved))


def _aliases(network: Network) -> dict[str, str]:
    """What to write for each id and label. A number or a grade in an attribute is not a name."""
    return {
        name.strip().casefold(): f"Person {i}"
        for i, pair in enumerate(zip(map(str, network.nodes), network.names, strict=True), 1)
        for name in pair
        if sum(map(str.isalpha, name)) > 2
    }


def _aliased(values: tuple[Any, ...], aliases: Mapping[str, str]) -> tuple[Any, ...]:
    return tuple(aliases.get(v.strip().casefold(), v) if isinstance(v, str) else v for v in values)


def _without_attributes(scenario: Scenario, kept: Mapping[str, Any]) -> dict[str, Any]:
    """The defaults of the idle settings that name an attribute which is not `kept`."""
    drawn_by = ("colour_attribute", "size_attribute")
    reset = [name for name in drawn_by if getattr(scenario, name) not in kept]
    if isinstance(scenario.innate, str) and scenario.innate not in kept:
        reset += ["innate", "innate_value", "innate_scale"]
    return {name: getattr(Scenario, name) for name in reset}


def _renumbered(
    settings: dict[str, Any], ids: Mapping[Node, Any], aliases: Mapping[str, str]
) -> dict[str, Any]:
    """The settings under the new ids. Lists are sorted, or they would keep the old order."""
    new = dict(settings)
    for name in (*ROLES, "focus"):
        new[name] = sorted(ids[node] for node in settings[name])
    for name in ("node_kappa", "audience", "costs"):
        if isinstance(settings[name], Mapping):
            new[name] = dict(sorted((ids[node], x) for node, x in settings[name].items()))
    for name in ("innate_value", "audience_value", "candidates_value"):
        [new[name]] = _aliased((settings[name],), aliases)
    new["innate_scale"] = settings["innate_scale"] and _aliased(settings["innate_scale"], aliases)
    new["against"] = ids.get(settings["against"])
    return new
