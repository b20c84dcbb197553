"""Closed groups that no leader and no conviction holds in place, and where they end.

Under ẋ = −Lx such a group keeps y·x constant, where yᵀL = 0. So it ends at the average of its
innate opinions weighted by y, and at 1 once any member is recruited, whatever the kind of leader.

The system would be singular there. So one member, the group's root, is pulled to that average.
Every walk in the group ends at the root, so the strength of the pull changes no opinion, and
recruiting any member is recruiting the root as an absolute leader. That is the same as contracting
the group to one node, but keeps every position, and the network's plan of elimination.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.errors import AccuracyError
from solver.linear import System, factorise
from solver.networks.components import closed_group_of, first_of_each
from solver.networks.network import Network
from solver.support.arrays import Floats, Ints, Mask


@dataclass(frozen=True, eq=False)
class UnledGroups:
    """The unanchored closed groups of a contest. `roots`, `pull` and `consensus` go by group."""

    group: Ints  # each node's, or −1
    roots: Ints
    pull: Floats
    consensus: Floats

    def root_of(self, u: int) -> int:
        """The node that stands for `u`: its group's root, or else itself."""
        return u if self.group[u] < 0 else int(self.roots[self.group[u]])

    def without(self, leaders: Sequence[int]) -> Mask:
        """Which groups hold none of `leaders`."""
        held = self.group[list(leaders)]
        unled = np.ones(len(self.roots), dtype=bool)
        unled[held[held >= 0]] = False
        return unled

    def shared(self, values: Floats) -> Floats:
        """`values` in a new array, in which each member of a group has its root's."""
        values, members = values.copy(), self.group >= 0
        values[members] = values[self.roots[self.group[members]]]
        return values


def unled_groups(
    network: Network, anchors: Mask, innate: Floats, candidates: Mask, prices: Floats | None
) -> UnledGroups | None:
    """The closed groups that hold none of `anchors`; None if there are none.

    A search recruits only roots, so a root is the cheapest candidate of its group. Among equals it
    is the most followed, whom walks reach soonest.
    """
    closed = closed_group_of(network)
    unled = np.ones(closed.max() + 2, dtype=bool)
    unled[closed[anchors]] = unled[-1] = False
    if not unled.any():
        return None
    group = np.where(unled, np.cumsum(unled) - 1, -1)[closed]
    members = np.flatnonzero(group >= 0)
    cost = np.zeros(len(members)) if prices is None else prices[members]
    followed = network.adjacency.sum(axis=0)[members]
    roots = members[first_of_each(group[members], ~candidates[members], cost, -followed)]

    consensus = innate[roots]
    if (divided := group[members[innate[members] != consensus[group[members]]]]).size:
        mixed = members[np.isin(group[members], divided)]
        y = stationary_weights(network, mixed)
        sums = [np.bincount(group[mixed], w, len(roots))[divided] for w in (y * innate[mixed], y)]
        consensus[divided] = np.clip(sums[0] / sums[1], 0.0, 1.0)
    # Any pull serves. One on the scale of the ties keeps iteration and its estimates well scaled.
    usual = network.adjacency.data.mean() if network.adjacency.nnz else 1.0
    degrees = network.degrees[roots]
    return UnledGroups(group, roots, np.where(degrees > 0, degrees, usual), consensus)


def stationary_weights(network: Network, members: Ints) -> Floats:
    """The y with yᵀL = 0 on `members`, which are whole closed groups. Each group's largest is 1."""
    part = network if len(members) == len(network) else network.subnetwork(members)
    if not (part.directed and part.adjacency.nnz):
        return np.ones(len(part))
    group = closed_group_of(part)
    try:
        return _weights_from(part, first_of_each(group, -part.adjacency.sum(axis=0)))
    except AccuracyError:
        # A much-followed node can still be so powerless that, against it, others overflow. Walks
        # that stop after about a million steps find a node that is not.
        leaky = System.grounded(part, [], np.where(part.degrees > 0, 1e-6 * part.degrees, 1.0))
        visits = factorise(part, leaky).solve(np.ones(len(part)), transposed=True)
        return _weights_from(part, first_of_each(group, -visits * part.degrees))


def _weights_from(network: Network, roots: Ints) -> Floats:
    with np.errstate(all="ignore"):
        green = factorise(network, System.grounded(network, roots.tolist()))
        y = green.solve_entrywise(network.adjacency[roots].sum(axis=0), transposed=True)
    if not np.isfinite(y).all():
        raise AccuracyError(
            "Social power differs too widely in this network for floating-point numbers. "
            "Narrow the range of the weights."
        )
    y[roots] = 1.0
    group = closed_group_of(network)
    return y / y[first_of_each(group, -y)][group]
