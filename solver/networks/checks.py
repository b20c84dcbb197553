"""Checks on arguments, with messages that give the bad value and the allowed range."""

import math
import numbers
import sys
from collections.abc import Callable, Iterable, Mapping, Sized
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solver.errors import InputError
from solver.networks.network import Network, Node
from solver.networks.parties import costs_of
from solver.support.arrays import Floats

#: One number, one a node in the order of `Network.nodes`, a mapping, or an attribute's name.
PerNode = ArrayLike | Mapping[Any, float] | str

#: The most samples, runs, rounds or draws. A mean of so many is good to three places.
MOST_REPEATS = 1_000_000


class Range(NamedTuple):
    words: str
    holds: Callable[[Any], Any]


UNIT = Range("a number from 0 to 1", lambda x: (x >= 0) & (x <= 1))
SOME = Range("a number above 0 and at most 1", lambda x: (x > 0) & (x <= 1))
POSITIVE = Range("a finite number above 0", lambda x: (x > 0) & (x < math.inf))
NOT_NEGATIVE = Range("a finite number, 0 or more", lambda x: (x >= 0) & (x < math.inf))


def number(name: str, value: Any, allowed: Range) -> float:
    """`value` as a float, if it is in range.

    >>> number("The target alpha (α)", 1.5, UNIT)
    Traceback (most recent call last):
    solver.errors.InputError: The target alpha (α) must be a number from 0 to 1, not 1.5.
    """
    try:
        if isinstance(value, numbers.Real) and allowed.holds(value):
            return float(value)
    except OverflowError:
        pass  # An integer can be too large for a float.
    raise InputError(f"{name} must be {allowed.words}, not {_shown(value)}.")


def count(name: str, value: Any, least: int = 1, most: float = math.inf) -> int:
    """`value` as an int, if it is a whole number from `least` to `most`.

    Give `most` wherever memory grows with the count.

    >>> count("The number of runs", 1e10, most=1000)
    Traceback (most recent call last):
    solver.errors.InputError: The number of runs must be at most 1,000, not 10,000,000,000.
    """
    given: Any = value
    if not isinstance(value, numbers.Real) or not least <= given < math.inf or given % 1:
        raise InputError(f"{name} must be a whole number, {least} or more, not {_shown(value)}.")
    if (whole := int(given)) > (most := min(most, sys.float_info.max)):
        shown = f"{whole:,}" if whole < 10**30 else "a number of over 30 digits"
        raise InputError(f"{name} must be at most {most:,}, not {shown}.")
    return int(float(whole))  # A seed beyond 2⁵³ has always been rounded, and its draws must stay.


def leader_count(value: Any, name: str = "The number of leaders k") -> int:
    """k. A search cuts it to the number of candidates, so it need only fit a machine's integer."""
    return count(name, value, most=sys.maxsize)


def listed(plural: str, values: Any, most: int) -> list[Any]:
    """`values` as a list, unless there are more than `most`, as a range may hide."""
    if len(found := list(islice(values, most + 1))) > most:
        raise InputError(f"There are too many {plural}. Ask for at most {most:,} at once.")
    return found


def one_of(name: str, value: Any, allowed: Iterable[str]) -> str:
    """`value`, if it is one of these words."""
    words = list(allowed)
    if not isinstance(value, str) or value not in words:
        raise InputError(f"{name} must be one of {', '.join(words)}, not {_shown(value)}.")
    return value


def generator(rng: Any) -> np.random.Generator:
    """A random generator from a seed, another generator, or None."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise InputError(f"The seed must be a whole number, 0 or more, not {rng!r}.") from None


def per_node(network: Network, name: str, value: PerNode, allowed: Range) -> Floats:
    """One checked float a node. NaN marks those that a mapping or an attribute leaves out."""
    n = len(network)
    if isinstance(value, str):
        if value not in network.attributes:
            known = ", ".join(map(repr, network.attributes)) or "none"
            raise InputError(f"{name}: no node attribute is called {value!r}. There are: {known}.")
        given = {i: v for i, v in enumerate(network.attributes[value]) if v not in (None, "")}
    elif hasattr(value, "items"):  # A mapping or a pandas Series, which may name nodes cut away.
        by_id = values_by_id(network.whole, name, value.items())
        given = {i: by_id[node] for i, node in enumerate(network.nodes) if node in by_id}
    elif not np.iterable(value):
        scalar = value.item() if isinstance(value, np.ndarray) else value
        return np.full(n, number(name, scalar, allowed))
    else:
        given = dict(enumerate(islice(value, n + 1)))
        if len(given) != n:
            size = f"{len(value):,}" if isinstance(value, Sized) else "another number of"
            raise InputError(f"{name} has {size} values, but the network has {n:,} nodes.")
    values = np.full(n, np.nan)
    with suppress(TypeError, ValueError, OverflowError):  # The loop below names a bad value's node.
        if (together := np.array(list(given.values()), float)).ndim == 1:
            values[np.fromiter(given, int, len(given))] = together
            if allowed.holds(together).all():
                return values
    for i, item in given.items():
        try:
            values[i] = parsed = float(item)
        except (TypeError, ValueError, OverflowError):
            parsed = math.nan
        if not allowed.holds(parsed):
            raise InputError(
                f"{name} of node {network.nodes[i]!r} must be {allowed.words}, not {_shown(item)}."
            )
    return values


def values_by_id(network: Network, name: str, items: Iterable[tuple[Any, Any]]) -> dict[Node, Any]:
    """The values under their nodes' ids. Two spellings of one name must not disagree."""
    values: dict[Node, Any] = {}
    keys: dict[Node, Any] = {}
    for key, value in items:
        node = network.nodes[network.index(key)]
        if keys.setdefault(node, key) != key and values[node] != value:
            raise InputError(
                f"{name} is given twice for one node, as {keys[node]!r} and as {key!r}. Keep one."
            )
        values[node] = value
    return values


def network(value: Any) -> Network:
    if not isinstance(value, Network):
        raise InputError(
            f"Expected a Network, not {type(value).__name__}. "
            "Make one with read_network, Network.from_networkx or Network.from_scipy."
        )
    return value


def innate(network: Network, value: PerNode, name: str = "The innate opinion") -> Floats:
    """An opinion for each node. Nodes left out are undecided, at ½."""
    return np.nan_to_num(per_node(network, name, value, UNIT), nan=0.5)


def conviction(network: Network, value: PerNode) -> Floats:
    """γ for each node. Nodes left out have none."""
    return np.nan_to_num(per_node(network, "The conviction (γ)", value, NOT_NEGATIVE))


def susceptibility(network: Network, value: PerNode) -> Floats:
    """λ for each node. Nodes left out only listen."""
    return np.nan_to_num(per_node(network, "The susceptibility (λ)", value, UNIT), nan=1.0)


def stubbornness(network: Network, kappa: PerNode) -> Floats:
    return per_node(network, "The stubbornness kappa (κ)", kappa, POSITIVE)


def commitment(network: Network, value: PerNode | None, kappa: object = None) -> Floats | None:
    """c for each node, if it is given. Nodes left out commit fully, as leaders do by default."""
    if value is None:
        return None
    if kappa is not None:
        raise InputError("Give commitment or kappa (κ), not both: each sets the other.")
    return np.nan_to_num(per_node(network, "The commitment", value, SOME), nan=1.0)


def need_stubbornness(network: Network, kappa: Floats | None, nodes: ArrayLike) -> None:
    """Refuse if one of these nodes, which lead or may lead, was given no κ."""
    positions = np.asarray(nodes, dtype=int)
    if kappa is not None and (missing := positions[np.isnan(kappa[positions])]).size:
        raise InputError(
            f"The node {network.nodes[missing[0]]!r} has no stubbornness kappa (κ). "
            "Every leader and every candidate needs one."
        )


def audience(network: Network, value: PerNode) -> Floats:
    """The weights of μ. Nodes left out do not count."""
    weights = np.nan_to_num(per_node(network, "The audience weight", value, NOT_NEGATIVE))
    if not weights.any():
        raise InputError("The audience is empty. Give at least one node a weight above 0.")
    return weights


def prices(network: Network, value: PerNode) -> Floats:
    """`per_node` for costs, which may also be the word "followers"."""
    return per_node(network, "The cost", costs_of(network, value), NOT_NEGATIVE)


def costs(network: Network, value: PerNode, nodes: ArrayLike) -> Floats:
    """The cost of each of these nodes, which lead or may lead, and 0 for the others."""
    given, positions = prices(network, value), np.asarray(nodes, int)
    if (missing := positions[np.isnan(given[positions])]).size:
        raise InputError(
            f"The node {network.nodes[missing[0]]!r} has no cost. "
            "Every pinned leader and every candidate needs one."
        )
    result = np.zeros(len(network))
    result[positions] = given[positions]
    with np.errstate(over="ignore"):
        if not np.isfinite(result.sum()):
            raise InputError("The costs are too large to add up. Scale them down.")
    return result


def spendable(budget: float) -> float:
    """A budget with room for rounding, so that 0.1 + 0.2 fits in 0.3."""
    return budget * (1 + 1e-12)


def _shown(value: Any) -> str:
    return str(value) if isinstance(value, numbers.Number) else repr(value)
