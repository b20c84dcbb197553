"""Changes to a network. Each returns a new, uncut `Network` and leaves the old one as it was."""

import numbers
from collections.abc import Iterable
from dataclasses import replace
from itertools import count

import numpy as np
from scipy import sparse

from solver.errors import InputError
from solver.networks.network import Network, Node


def set_edge(network: Network, u: Node, v: Node, weight: float = 1.0) -> Network:
    """`network` with `u` following `v` (and `v` following `u`, if undirected) at this weight.

    >>> set_edge(Network.from_scipy([[0, 1], [1, 0]]), 0, 1, 2.5).adjacency.toarray().tolist()
    [[0.0, 2.5], [2.5, 0.0]]
    """
    i, j = network.index(u), network.index(v)
    if i == j:
        raise InputError(f"An edge needs two different nodes, but both are {network.names[i]}.")
    if not (isinstance(weight, numbers.Real) and 0 < float(weight) < np.inf):
        raise InputError(f"A weight must be a finite number above zero, not {weight!r}.")
    return _with_weight(network, i, j, float(weight))


def cut_edge(network: Network, u: Node, v: Node) -> Network:
    """`network` without the edge by which `u` follows `v`."""
    i, j = network.index(u), network.index(v)
    if not network.adjacency[i, j]:
        a, b = network.names[i], network.names[j]
        if network.adjacency[j, i]:
            raise InputError(f"{a} does not follow {b}; the edge runs from {b} to {a}.")
        raise InputError(f"There is no edge between {a} and {b}.")
    return _with_weight(network, i, j, 0.0)


def add_node(network: Network, name: Node | None = None, ties: Iterable[Node] = ()) -> Network:
    """`network` with a new last node, which follows and is followed by `ties` at weight 1.

    Without a `name` the node is "New 1", or the first such name that is free. It has no attributes.
    """
    taken = network.whole.by_text.keys() | network.by_text.keys()
    if name is None:
        name = next(text for i in count(1) if (text := f"New {i}") not in taken)
    elif not str(name).strip():
        raise InputError("The new node needs a name.")
    elif str(name) in taken or name in network.by_id:
        raise InputError(f"There is already a node {name!r}. Choose another name.")
    n, others = len(network), np.array(network.indices(ties), dtype=np.int32)
    column = sparse.csr_array((np.ones(len(others)), (others, 0 * others)), shape=(n, 1))
    return Network(
        (*network.nodes, name),
        sparse.block_array([[network.adjacency, column], [column.T, None]], format="csr"),
        network.directed,
        None if network.labels is None else (*network.labels, str(name)),
        {key: (*values, None) for key, values in network.attributes.items()},
        None if network.positions is None else np.vstack([network.positions, [np.nan] * 2]),
        network.notes,
        self_weights=np.append(network.self_weights, 0.0),
    )


def remove_node(network: Network, node: Node) -> Network:
    """`network` without `node` and its edges."""
    return _checked(network.subnetwork(np.delete(np.arange(len(network)), network.index(node))))


def _with_weight(network: Network, i: int, j: int, weight: float) -> Network:
    ends = np.array([(i, j)] if network.directed else [(i, j), (j, i)], dtype=np.int32).T
    old = network.adjacency
    unit = sparse.csr_array((np.ones(ends.shape[1]), tuple(ends)), shape=old.shape)
    # Subtracting the old weight first keeps the new one exact.
    adjacency = (old - unit * old[i, j]) + unit * weight
    adjacency.eliminate_zeros()
    return _checked(replace(network, adjacency=adjacency, _cut_from=None))


def _checked(network: Network) -> Network:
    if not network.adjacency.nnz:
        raise InputError("That would leave the network with no edges.")
    with np.errstate(over="ignore"):
        if not np.isfinite(network.adjacency.data.sum()):
            raise InputError("That weight is too large to add to the others.")
    return network
