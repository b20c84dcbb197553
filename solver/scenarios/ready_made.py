"""The examples as scenarios, and how to tell that a scenario's network is one of them."""

import hashlib
import json
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

from solver.errors import InputError
from solver.networks.examples import EXAMPLES, drawings
from solver.networks.network import Network
from solver.scenarios.scenario import Scenario
from solver.scenarios.values import encode_all


class Made(NamedTuple):
    """The arguments of `example_scenario`."""

    key: str
    size: int | None = None
    seed: int = 0


_OF_NETWORKS: WeakKeyDictionary[Network, str] = WeakKeyDictionary()
_OF_EXAMPLES: dict[tuple[Made, int], str] = {}  # By the example, and its place in `drawings`.


def example_scenario(key: str = "karate", size: int | None = None, seed: int = 0) -> Scenario:
    """An example, ready to solve. Its title records which one it is."""
    return _drawn(key, size, seed, 0)


def every_drawing(made: Made) -> Iterator[Scenario]:
    """The example as it is drawn today, and then in each other way that a release drew it."""
    return (_drawn(*made, place) for place in range(len(drawings(*made))))


def _drawn(key: str, size: int | None, seed: int, place: int) -> Scenario:
    made = drawings(key, size, seed)[place]()
    recipe = EXAMPLES[key]
    title, arguments = recipe.title, Made(key)
    if recipe.size is not None:
        arguments = Made(key, recipe.size if size is None else size, seed)
        title += f", size {arguments.size}, seed {seed}"
    network = replace(made.network, notes=(made.about, *made.network.notes))
    _OF_EXAMPLES[arguments, place] = fingerprint(network)
    return Scenario(network, title, made.s0, alpha=made.alpha, k=made.k, **made.settings)


def titled(scenario: Scenario) -> Made | None:
    """The example that the scenario's title names, though its network may since have changed."""
    varied = re.fullmatch(r"(.*), size (\d{1,9}), seed (\d{1,15})", scenario.title)
    title = varied[1] if varied else scenario.title
    for key, recipe in EXAMPLES.items():
        if recipe.title == title and bool(varied) == (recipe.size is not None):
            return Made(key, int(varied[2]), int(varied[3])) if varied else Made(key)
    return None


def recognised(scenario: Scenario) -> Made | None:
    """The example whose very network the scenario has.

    >>> recognised(example_scenario("random", 20, seed=3).changed(k=1))
    Made(key='random', size=20, seed=3)
    """
    if (made := titled(scenario)) is None:
        return None
    try:
        count = len(drawings(*made))
    except InputError:
        return None
    for place in range(count):
        if (made, place) not in _OF_EXAMPLES:
            _drawn(*made, place)
        if _OF_EXAMPLES[made, place] == fingerprint(scenario.network):
            return made
    return None


def fingerprint(network: Network) -> str:
    """A digest of the nodes, edges and attributes, which is the same in any process.

    Links hold it, so a change to what it covers would turn away every link made before.
    """
    if network not in _OF_NETWORKS:
        columns = [network.nodes, network.labels or (), *network.attributes.values()]
        told = [bool(network.directed), list(network.attributes), *map(encode_all, columns)]
        digest = hashlib.sha256(json.dumps(told).encode())
        ties = network.adjacency
        for array, kind in (ties.indptr, "<i8"), (ties.indices, "<i8"), (ties.data, "<f8"):
            digest.update(array.astype(kind).tobytes())
        digest.update(network.self_weights.astype("<f8").tobytes())
        _OF_NETWORKS[network] = digest.hexdigest()
    return _OF_NETWORKS[network]
