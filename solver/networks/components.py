"""How a network falls into pieces: strong components, closed groups, and who hears from whom."""

from collections.abc import Sequence
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from solver.networks.network import Network
from solver.support.arrays import Ints, Mask

_closed: WeakKeyDictionary[Network, Ints] = WeakKeyDictionary()
_sizes: WeakKeyDictionary[Network, Ints] = WeakKeyDictionary()
_followers: WeakKeyDictionary[Network, sparse.csr_array] = WeakKeyDictionary()


def strong_sizes(network: Network) -> Ints:
    """How many nodes each of `network.strong_components` has."""
    if network not in _sizes:
        _sizes[network] = np.bincount(network.strong_components)
    return _sizes[network]


def closed_group_of(network: Network) -> Ints:
    """Each node's closed group, numbered from 0, or −1. Do not change the array.

    A closed group is a strong component that follows nobody outside itself.

    >>> rows = [[0, 1, 0, 0], [1, 0, 0, 0], [0, 1, 0, 1], [0, 0, 0, 0]]
    >>> closed_group_of(Network.from_scipy(rows, whole=True)).tolist()
    [0, 0, -1, 1]
    """
    if network not in _closed:
        part, links = network.strong_components, network.adjacency
        follower = np.repeat(part, np.diff(links.indptr))
        closed = np.ones(part.max() + 1, dtype=bool)
        closed[follower[follower != part[links.indices]]] = False
        _closed[network] = np.where(closed, np.cumsum(closed) - 1, -1)[part]
    return _closed[network]


def component_of(network: Network, node: int) -> tuple[Ints, Network]:
    """The strong component that holds the node at this position: its positions, and its network."""
    if network.strongly_connected:
        return np.arange(len(network)), network
    part = network.strong_components
    members = np.flatnonzero(part == part[node])
    if len(members) > max(1, len(network) / 2):  # The largest is kept, with its elimination plan.
        return members, network.largest_component()
    return members, network.subnetwork(members)


def reached_from(network: Network, sources: Sequence[int], deaf: Mask) -> Mask:
    """Who is one of `sources`, or follows one, even through others. The `deaf` follow nobody."""
    if network not in _followers:
        _followers[network] = sparse.csr_array(network.adjacency.T)
    n, followers = len(network), _followers[network]
    # One more node, whom every source follows, lets a single search start from all of them.
    ends = np.where(deaf[followers.indices], n, followers.indices)
    ends = np.concatenate([ends, sources], dtype=np.int32, casting="unsafe")
    starts = np.append(followers.indptr, len(ends)).astype(np.int32)
    graph = sparse.csr_array((np.ones(len(ends)), ends, starts), shape=(n + 1, n + 1))
    reached = np.zeros(n + 1, dtype=bool)
    reached[csgraph.breadth_first_order(graph, n, return_predecessors=False)] = True
    return reached[:n]


def first_of_each(group: Ints, *keys: np.ndarray) -> Ints:
    """For each group in turn, the position that sorts first by `keys`; the earliest, in a tie.

    >>> first_of_each(np.array([1, 0, 1, 0]), np.array([5, 2, 3, 2])).tolist()
    [1, 2]
    """
    order = np.lexsort((*keys[::-1], group))
    return order[np.diff(group[order], prepend=-1) != 0]
