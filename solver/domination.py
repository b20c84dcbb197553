"""Domination scores, and the paper's balance theorems for one leader a party."""

from dataclasses import dataclass

import numpy as np

from solver.errors import InputError
from solver.networks import checks
from solver.networks.components import component_of
from solver.networks.network import Network, Node
from solver.support.arrays import Floats
from solver.walks import (
    Walks,
    effective_resistance,
    grounded_at,
    information_centrality,
    shared_component,
    stationary_distribution,
    stationary_from,
    whole_diagonal,
)

_TRUSTED = 1e-8  # A difference below this share of its terms has fewer than six sure digits.
_MOST_REPAIRS = 20


@dataclass(frozen=True)
class Domination:
    """The domination scores of every node v against one node s, in the order of `Network.nodes`.

    An entry is NaN outside the strong component of s, or if it cannot be had to six digits.

    Attributes
    ----------
    over, under : numpy.ndarray
        D(v over s), and D(s over v).
    commute : numpy.ndarray
        Their sum, the commute time. With s and v as the only leaders, both absolute, μ is `over /
        commute`.
    estimated : bool
        If true, the network is too large to factorise, and only `over` is exact.
    within : int
        How many nodes the strong component of s has.
    """

    over: Floats
    under: Floats
    commute: Floats
    estimated: bool
    within: int = 0

    def note(self, leader: str) -> str:
        """A sentence on whom the scores cover, with the name of s; empty if it is everyone."""
        if self.within == len(self.over):
            return ""
        if self.within == 1:
            return f"There are no domination scores against {leader}: no chain of ties leads back."
        return (
            f"Domination scores are for the {self.within:,} of {len(self.over):,} people in the "
            f"strong component of {leader}."
        )


def domination_scores(network: Network, s: Node) -> Domination:
    """The domination scores of every node against `s`, both ways.

    With G the inverse of the Laplacian without `s`, and c = Gᵀ1: D(v over s) = (cᵥ/n) dᵥ/πᵥ, and
    the commute time is Gᵥᵥ dᵥ/πᵥ.

    Parameters
    ----------
    network : Network
        Who follows whom.
    s : node
        The rival, such as party 0's only leader.

    Returns
    -------
    Domination
        The arrays `over`, `under` and `commute`.

    Raises
    ------
    InputError
        If the node is unknown.

    Examples
    --------
    >>> import networkx as nx
    >>> path = Network.from_networkx(nx.path_graph(3))
    >>> scores = domination_scores(path, 0)
    >>> scores.over.round(3).tolist(), scores.commute.tolist()
    ([0.0, 2.667, 4.0], [0.0, 4.0, 8.0])
    """
    i, n = network.index(s), len(network)
    if not network.strongly_connected:
        members, component = component_of(network, i)
        scores, estimated = np.full((3, n), np.nan), False
        scores[:, i] = 0.0
        if len(members) > 1:
            inner = domination_scores(component, network.nodes[i])
            scores[:, members], estimated = (
                (inner.over, inner.under, inner.commute),
                inner.estimated,
            )
        return Domination(scores[0], scores[1], scores[2], estimated, len(members))
    green = grounded_at(network, i)
    weight = network.degrees / stationary_from(network, green, i)
    over = green.solve_entrywise(np.ones(n), transposed=True) / n * weight
    commute = np.maximum(whole_diagonal(green) * weight, over)
    under = commute - over
    lost = under < _TRUSTED * commute
    if lost.any() and not green.estimated:  # s is all but ignored: look from elsewhere.
        _, again, terms = Walks(network).domination(i)
        under[lost] = np.where(again > _TRUSTED * terms, again, np.nan)[lost]
        for v in np.flatnonzero(np.isnan(under))[:_MOST_REPAIRS]:
            under[v] = domination_score(network, s, network.nodes[v])
    return Domination(over, under, commute, green.estimated, n)


def domination_score(network: Network, u: Node, v: Node) -> float:
    """D(`u` over `v`): how much of the network `u` would win in a duel with `v`.

    Divided by their commute time, it is μ with `u` leading party 1 and `v` party 0.

    Parameters
    ----------
    network : Network
        If it is in pieces, the strong component of the two nodes is used, with a warning.
    u, v : node
        The node that is scored, and its rival.

    Returns
    -------
    float
        The score, which is exact on a network of any size.

    Raises
    ------
    InputError
        If a node is unknown, or the two do not reach each other.

    Examples
    --------
    >>> import networkx as nx
    >>> path = Network.from_networkx(nx.path_graph(3))
    >>> round(domination_score(path, 1, 0), 3)
    2.667
    """
    network, u, v = shared_component(network, u, v)
    i, j, n = network.index(u), network.index(v), len(network)
    green = grounded_at(network, j)
    reach = green.solve_entrywise(np.ones(n), transposed=True)[i] / n
    return float(reach * network.degrees[i] / stationary_from(network, green, j)[i])


def balance_error(
    network: Network, s0: Node, s1: Node, alpha: float, kappa: checks.PerNode | None = None
) -> float:
    """The distance from μ to α with one leader a party, by the paper's balance theorems.

    It is `|(1 − α) a − α b| / (a + b)`, where a = D(s1 over s0) and b = D(s0 over s1). Influenced
    leaders add d/(κπ) of `s0` to a, and that of `s1` to b.

    Parameters
    ----------
    network : Network
        If it is in pieces, the strong component of the two nodes is used, with a warning.
    s0, s1 : node
        Party 0's only leader, and party 1's.
    alpha : float
        The target α for the average opinion, from 0 to 1.
    kappa : per-node values, optional
        The leaders' stubbornness, as in `Contest`. By default they are absolute.

    Returns
    -------
    float
        The same error as solving for the opinions gives.

    Raises
    ------
    InputError
        If a value is out of range, or the leaders are unknown, the same, or do not reach each
        other.

    Examples
    --------
    >>> import networkx as nx
    >>> path = Network.from_networkx(nx.path_graph(3))
    >>> round(balance_error(path, 0, 2, alpha=0.7), 6)
    0.2
    """
    alpha = checks.number("The target alpha (α)", alpha, checks.UNIT)
    inverse_kappa = _inverse_kappa(network, s0, s1, kappa)
    network, s0, s1 = shared_component(network, s0, s1)
    pair = network.indices([s0, s1])
    softness = inverse_kappa * (network.degrees / stationary_distribution(network))[pair]
    a = domination_score(network, s1, s0) + softness[0]
    b = domination_score(network, s0, s1) + softness[1]
    return float(abs((1 - alpha) * a - alpha * b) / (a + b))


def centrality_balance_error(
    network: Network, s0: Node, s1: Node, kappa: checks.PerNode | None = None
) -> float:
    """The distance from μ to ½ with one leader a party, from their information centralities θ.

    By the paper's corollaries it is `|1/θ₀ + 1/κ₀ − 1/θ₁ − 1/κ₁| / 2(R + 1/κ₀ + 1/κ₁)`, where R is
    their effective resistance, and 1/κ = 0 for absolute leaders.

    Parameters
    ----------
    network : Network
        If it is in pieces, the strong component of the two nodes is used, with a warning.
    s0, s1 : node
        Party 0's only leader, and party 1's.
    kappa : per-node values, optional
        The leaders' stubbornness, as in `Contest`. By default they are absolute.

    Returns
    -------
    float
        The same error as solving for the opinions gives.

    Raises
    ------
    InputError
        If the network is directed, or the leaders are unknown, the same, or not connected.
    AccuracyError
        If the network is too large to factorise.

    Examples
    --------
    >>> import networkx as nx
    >>> path = Network.from_networkx(nx.path_graph(3))
    >>> round(centrality_balance_error(path, 0, 1), 4)
    0.1667
    """
    inverse_kappa = _inverse_kappa(network, s0, s1, kappa)
    network, s0, s1 = shared_component(network, s0, s1)
    a, b = 1 / information_centrality(network)[network.indices([s0, s1])] + inverse_kappa
    return float(abs(a - b) / (2 * (effective_resistance(network, s0, s1) + inverse_kappa.sum())))


def _inverse_kappa(network: Network, s0: Node, s1: Node, kappa: checks.PerNode | None) -> Floats:
    """The two leaders' 1/κ."""
    pair = [network.index(s0), network.index(s1)]
    if pair[0] == pair[1]:
        raise InputError(f"The node {s0!r} cannot lead both parties.")
    if kappa is None:
        return np.zeros(2)
    values = checks.stubbornness(network, kappa)
    checks.need_stubbornness(network, values, pair)
    return 1 / values[pair]
