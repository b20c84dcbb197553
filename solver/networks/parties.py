"""Ways to choose many nodes at once, such as party 0's leaders, and to put a price on them."""

import numbers
from collections import Counter
from collections.abc import Iterable
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from solver.errors import InputError
from solver.networks.network import Network, Node, counted
from solver.support.arrays import Ints

FOLLOWERS = "followers"

_fame: WeakKeyDictionary[Network, tuple[int, ...]] = WeakKeyDictionary()


def random_nodes(
    network: Network,
    count: int,
    *,
    rng: int | np.random.Generator | None = 0,
    exclude: Iterable[Node] = (),
) -> list[Node]:
    """`count` different nodes drawn with equal chances, in the network's order."""
    pool = _pool(network, count, exclude)
    drawn = np.random.default_rng(rng).choice(pool, count, replace=False)
    return [network.nodes[i] for i in np.sort(drawn)]


def top_nodes(network: Network, count: int, *, exclude: Iterable[Node] = ()) -> list[Node]:
    """The `count` nodes that others follow with the most weight, the most followed first.

    >>> top_nodes(Network.from_scipy([[0, 1, 0], [1, 0, 2], [0, 2, 0]]), 2)
    [1, 2]
    """
    pool = _pool(network, count, exclude)
    followed = network.adjacency.sum(axis=0)[pool]
    return [network.nodes[i] for i in pool[np.argsort(-followed, kind="stable")[:count]]]


def attribute_values(network: Network, name: str) -> dict[str, int]:
    """How many nodes have each value of an attribute, spelt as text, the commonest first."""
    return dict(Counter(text for text in texts(network, name) if text).most_common())


def is_numeric(network: Network, name: str) -> bool:
    """Whether the attribute's first value is a number."""
    first: Any = next((v for v in network.attributes[name] if v not in (None, "")), None)
    try:
        float(first)
    except (TypeError, ValueError):
        return False
    return True


def nodes_with(
    network: Network, name: str, value: Any, *, exclude: Iterable[Node] = ()
) -> list[Node]:
    """The nodes whose attribute `name` is `value`; 1, 1.0 and "1" are the same value."""
    wanted = spelt(value)
    found = [i for i, text in enumerate(texts(network, name)) if text and text == wanted]
    if not found:
        common = ", ".join(map(repr, list(attribute_values(network, name))[:5])) or "none"
        raise InputError(f"No node has {name} = {value!r}. The commonest values: {common}.")
    barred = set(network.indices(exclude))
    return [network.nodes[i] for i in found if i not in barred]


def members(network: Network, name: str, value: Any) -> list[int]:
    """1 for each of `nodes_with`, and 0 for the others."""
    group = set(nodes_with(network, name, value))
    return [int(node in group) for node in network.nodes]


def costs_of(network: Network, costs: Any) -> Any:
    """`costs`, but for `FOLLOWERS` each node's number of followers, and at least 1.

    Followers outside the strong component count too. An attribute of that name comes first.

    >>> costs_of(Network.from_scipy([[0, 1, 0], [1, 0, 2], [0, 2, 0]]), "followers")
    (1, 2, 1)
    """
    if not isinstance(costs, str) or costs != FOLLOWERS or costs in network.attributes:
        return costs
    if network not in _fame:
        whole = network.whole
        counts = np.bincount(whole.adjacency.indices, minlength=len(whole))
        if whole is not network:
            counts = counts[[whole.by_id[node] for node in network.nodes]]
        _fame[network] = tuple(np.maximum(counts, 1).tolist())
    return _fame[network]


def _pool(network: Network, count: int, exclude: Iterable[Node]) -> Ints:
    pool = np.delete(np.arange(len(network)), network.indices(exclude))
    if not isinstance(count, numbers.Integral) or count < 1:
        raise InputError(f"The number of nodes must be a whole number, 1 or more, not {count!r}.")
    if count > len(pool):
        raise InputError(f"Cannot choose {counted(count, 'node')} from {len(pool):,}.")
    return pool


def texts(network: Network, name: str) -> list[str]:
    """Each node's value of an attribute, `spelt`."""
    if name not in network.attributes:
        known = ", ".join(map(repr, network.attributes)) or "none"
        raise InputError(f"There is no node attribute {name!r}. The network has: {known}.")
    return [spelt(value) for value in network.attributes[name]]


def spelt(value: Any) -> str:
    """An attribute's value as it is shown, and as a user would type it; empty if it is missing.

    >>> spelt(4.0), spelt(" Red "), spelt(float("nan"))
    ('4', 'Red', '')
    """
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else str(value).removesuffix(".0")
    missing = value is None or (value != value) is True  # pandas' NaT is unequal to itself.
    return "" if missing else str(value).strip()
