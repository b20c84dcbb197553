"""Where opinion settles when nobody leads, and whose starting opinion counts: DeGroot's model."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from solver.errors import InputError
from solver.linear import System, factorise
from solver.model.closed_groups import stationary_weights
from solver.networks import checks
from solver.networks.checks import PerNode
from solver.networks.components import closed_group_of, first_of_each
from solver.networks.network import Network, Node
from solver.support.arrays import Floats

__all__ = ["closed_groups", "consensus", "social_power"]

_power: WeakKeyDictionary[Network, Floats] = WeakKeyDictionary()
_following: WeakKeyDictionary[Network, Floats] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class ClosedGroup:
    """People who all hear from each other and follow nobody else, or one who follows nobody.

    Attributes
    ----------
    members : list of nodes
        Their ids.
    power : numpy.ndarray
        Each member's share in the group's consensus. The shares sum to 1.
    consensus : float
        The opinion that the members come to share.
    following : float
        The share of the whole network's average opinion that comes from this group.
    """

    members: list[Node]
    power: Floats
    consensus: float
    following: float


def social_power(network: Network) -> Floats:
    """Each node's share in the consensus that forms if nobody leads.

    It is the left eigenvector of W, the adjacency matrix with its self-weights and with each row
    scaled to sum to 1. Tiny shares keep their digits.

    Parameters
    ----------
    network : Network
        If it is not strongly connected, all power lies with the group that follows nobody outside
        itself.

    Returns
    -------
    numpy.ndarray
        Shares that sum to 1, in the order of `network.nodes`.

    Raises
    ------
    InputError
        If there are several such groups, which never agree. Use `closed_groups` then.

    Examples
    --------
    >>> rows = [[1 / 3, 1 / 3, 1 / 3], [1 / 2, 1 / 2, 0], [0, 1 / 4, 3 / 4]]
    >>> (11 * social_power(Network.from_scipy(rows))).round(9).tolist()
    [3.0, 4.0, 4.0]
    """
    group = closed_group_of(checks.network(network))
    if group.max() > 0:
        first, second = (network.nodes[np.argmax(group == g)] for g in (0, 1))
        raise InputError(
            f"No consensus forms, so social power is not defined: {group.max() + 1:,} groups "
            f"follow nobody outside themselves, such as those of {first!r} and {second!r}. "
            "Use closed_groups, which gives the power and the consensus within each."
        )
    return power_in_group(network).copy()


def consensus(network: Network, innate: PerNode) -> float:
    """The opinion that all come to share if nobody leads.

    Parameters
    ----------
    network : Network
        Who follows whom.
    innate : per-node values
        The opinions that people start from, given as in `Contest`. Nodes left out start from ½.

    Returns
    -------
    float
        The average of the innate opinions, weighted by social power.

    Raises
    ------
    InputError
        If an opinion is not from 0 to 1, or the network has several closed groups.

    Examples
    --------
    >>> round(consensus(Network.from_scipy([[2, 1], [1, 0]]), [1, 0]), 9)
    0.75
    """
    return float(np.clip(social_power(network) @ checks.innate(network, innate), 0, 1))


def closed_groups(network: Network, innate: PerNode = 0.5) -> list[ClosedGroup]:
    """The power and the consensus within each group that follows nobody outside itself.

    Parameters
    ----------
    network : Network
        Any network. A strongly connected one is a single closed group.
    innate : per-node values
        The opinions that people start from, given as in `Contest`. Nodes left out start from ½.

    Returns
    -------
    list of ClosedGroup
        The group with the largest following comes first.

    Raises
    ------
    InputError
        If an opinion is not from 0 to 1.

    Examples
    --------
    >>> rows = [[0, 1, 0, 0], [1, 0, 0, 0], [0, 1, 0, 1], [0, 0, 0, 0]]
    >>> for group in closed_groups(Network.from_scipy(rows, whole=True), [0, 1, 0, 1]):
    ...     print(group.members, group.power, group.consensus, group.following)
    [0, 1] [0.5 0.5] 0.5 0.625
    [3] [1.] 1.0 0.375
    """
    group = closed_group_of(checks.network(network))
    power, following = power_in_group(network), _following_of(network)
    members = np.flatnonzero(group >= 0)
    agreed = np.bincount(group[members], (power * checks.innate(network, innate))[members])
    members = members[np.argsort(group[members], kind="stable")]
    groups = np.split(members, np.flatnonzero(np.diff(group[members])) + 1)
    return [
        ClosedGroup(
            [network.nodes[u] for u in groups[g].tolist()],
            power[groups[g]],
            min(float(agreed[g]), 1.0),
            float(following[g]),
        )
        for g in np.argsort(-following, kind="stable").tolist()
    ]


def overall_power(network: Network) -> Floats:
    """Each node's share in the average opinion at the end. With one closed group, social power."""
    return power_in_group(network) * _following_of(network)[closed_group_of(network)]


def power_in_group(network: Network) -> Floats:
    """Each node's share in its closed group's consensus; 0 outside any. Do not change the array."""
    if network not in _power:
        closed = closed_group_of(network)
        members = np.flatnonzero(closed >= 0)
        group, total = closed[members], (network.degrees + network.self_weights)[members]
        total[total == 0] = 1.0  # Someone who follows nobody keeps their own opinion.
        weight = total / total[first_of_each(group, -total)][group]
        weight *= stationary_weights(network, members)
        power = np.zeros(len(network))
        power[members] = weight / np.bincount(group, weight)[group]
        _power[network] = power
    return _power[network]


def _following_of(network: Network) -> Floats:
    """The chance that a walk from a random node ends in each closed group."""
    if network not in _following:
        group, ends = closed_group_of(network), np.ones(len(network))
        members = np.flatnonzero(group >= 0)
        if group.max() > 0 and len(members) < len(network):
            green = factorise(network, System.grounded(network, members.tolist()))
            ends += np.maximum(green.solve(ends, transposed=True), 0.0) @ network.adjacency
        sums = np.bincount(group[members], ends[members])
        _following[network] = sums / sums.sum()
    return _following[network]
