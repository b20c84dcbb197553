"""What a node's size stands for."""

from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np

from solver.errors import InputError, OpinionShiftError
from solver.networks.network import Network
from solver.picture.grouping import column
from solver.picture.palette import Bytes
from solver.picture.stretching import NOISE
from solver.scenarios.scenario import Result
from solver.support.arrays import Floats

_EVEN = 96


@dataclass(frozen=True, eq=False)
class Sizes:
    """The `values` that sizes stand for, and each node's size from 0 to 255."""

    title: str
    values: Floats | None
    codes: Bytes
    is_power: bool = False


def sized(title: str, values: Floats) -> Sizes:
    """Sizes whose areas grow with `values`; all alike if these differ only by rounding.

    >>> sized("Followers", np.array([0, 1, 4, np.nan])).codes.tolist()
    [0, 128, 255, 0]
    """
    known = np.nan_to_num(values, nan=0.0, posinf=0.0, neginf=0.0)
    known = known - min(known.min(), 0)
    if np.ptp(known) <= NOISE * known.max():
        return Sizes(title, values, np.full(len(values), _EVEN, dtype=np.uint8))
    return Sizes(title, values, np.rint(255 * np.sqrt(known / known.max())).astype(np.uint8))


_followers: WeakKeyDictionary[Network, Sizes] = WeakKeyDictionary()


def by_followers(network: Network) -> Sizes:
    """By how many follow each node."""
    if network not in _followers:
        counts = np.bincount(network.adjacency.indices, minlength=len(network))
        _followers[network] = sized("Followers", counts.astype(float))
    return _followers[network]


def by_power(power: Floats) -> Sizes:
    """By each node's share in the average opinion if nobody leads."""
    return replace(sized("Power", power), is_power=True)


def sizes_of(result: Result) -> Sizes:
    """The sizes that the scenario asks for. With no party 0, the usual ones give way to power."""
    scenario, network = result.scenario, result.network
    if scenario.sizing == "same":
        return Sizes("", None, np.full(len(network), _EVEN, dtype=np.uint8))
    if scenario.sizing == "gain" and result.contest is not None:
        return sized("Gain (estimated)" if result.contest.estimated else "Gain", result.gains)
    if scenario.sizing == "attribute" and (name := scenario.size_attribute) is not None:
        if (numbers := column(network, name).numbers) is None:
            raise InputError(f"The attribute {name!r} holds words, so it cannot give sizes.")
        return sized(name, numbers)
    if scenario.sizing == "power":
        return by_power(result.power())
    if not result.s0 and network.strongly_connected:
        try:
            return by_power(result.power())
        except OpinionShiftError:  # Where power is not defined, nobody asked for it.
            pass
    return by_followers(network)
