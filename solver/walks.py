"""Random-walk and circuit quantities of a strongly connected network.

On a network in pieces, a quantity of two nodes is that in their strong component, with a warning.

A walker steps from u to v with probability A[u,v] / d[u]. Nothing here forms the paper's
pseudoinverse, which loses every digit where π is tiny; all comes from grounded systems.
"""

import warnings

import numpy as np

from solver.errors import AccuracyError, InputError, NetworkCutWarning
from solver.linear import Green, System, factorise
from solver.model.steady import whole_diagonal
from solver.networks.components import component_of
from solver.networks.network import Network, Node
from solver.support.arrays import Floats


class Walks:
    """One factorisation, grounded at a much-followed node r, that serves every pair of nodes.

    With `weight` = d/π, the matrix G·diag(weight) is a generalised inverse of the paper's ℒ.
    """

    def __init__(self, network: Network, backend: str = "auto") -> None:
        root = int(np.argmax(network.adjacency.sum(axis=0)))
        self.green = grounded_at(network, root, backend)
        self.pi = stationary_from(network, self.green, root)
        self.weight = network.degrees / self.pi
        self.diagonal = whole_diagonal(self.green)
        n = len(network)
        self.mean = self.green.solve_entrywise(np.ones(n), transposed=True) / n

    def domination(self, s: int) -> tuple[Floats, Floats, Floats]:
        """D(v over s) and D(s over v) for every v, and the size of the terms of the latter."""
        green, weight = self.green, self.weight
        mean, own = self.mean * weight, self.diagonal * weight
        column, row = green.column(s) * weight[s], green.row(s) * weight
        over = (mean - row) + (column[s] - mean[s])
        under = (mean[s] - column) + (own - mean)
        return over, under, mean[s] + column + own + mean


def shared_component(network: Network, u: Node, v: Node) -> tuple[Network, Node, Node]:
    """The strong component of `u` and `v`, with a warning unless it is everyone, and their ids."""
    if network.strongly_connected:
        return network, u, v
    i, j = network.index(u), network.index(v)
    members, component = component_of(network, i)
    if j not in members or len(members) < 2:
        raise InputError(
            f"This quantity needs a strongly connected network, or piece of one, and no walk leads "
            f"from {u!r} to {v!r} and back."
        )
    size = f"{len(members):,} of {len(network):,} people"
    said = f"This is within the strong component of {u!r}, {size}."
    warnings.warn(said, NetworkCutWarning, stacklevel=3)
    return component, network.nodes[i], network.nodes[j]


def grounded_at(network: Network, node: int, backend: str = "auto") -> Green:
    if not network.strongly_connected:
        raise InputError(
            "This quantity needs a strongly connected network, and this one is in pieces. "
            "Use its largest strong component."
        )
    return factorise(network, System.grounded(network, [node]), backend)


def stationary_from(network: Network, green: Green, root: int) -> Floats:
    """π, from the visits that a walk makes between two of its visits to `root`."""
    d = network.degrees
    if not network.directed:
        return d / d.sum()
    visits = green.solve_entrywise(network.adjacency[[root]].toarray()[0], transposed=True)
    visits[root] = 1.0
    pi = visits * d / (visits @ d)
    if not pi.min() > 1e-290:
        raise AccuracyError(
            "A walk visits some nodes too seldom for floating-point numbers (π is below 1e-290)."
        )
    return pi


def stationary_distribution(network: Network) -> Floats:
    """π, the long-run share of a random walk's time at each node.

    Parameters
    ----------
    network : Network
        A strongly connected network. A walker steps along an edge with a chance in proportion to
        its weight.

    Returns
    -------
    numpy.ndarray
        Shares that sum to 1, in the order of `network.nodes`. Tiny ones keep their digits.

    Raises
    ------
    InputError
        If the network is not strongly connected.
    AccuracyError
        If a share is too small for floating-point numbers.

    Examples
    --------
    >>> stationary_distribution(Network.from_scipy([[0, 1, 0], [0, 0, 1], [1, 1, 0]])).tolist()
    [0.2, 0.4, 0.4]
    """
    root = int(np.argmax(network.adjacency.sum(axis=0)))
    return stationary_from(network, grounded_at(network, root), root)


def hitting_time(network: Network, u: Node, v: Node) -> float:
    """How long a random walk from `u` takes to reach `v` for the first time.

    Parameters
    ----------
    network : Network
        If it is in pieces, the strong component of the two nodes is used, with a warning.
    u, v : node
        Where the walk starts, and where it ends.

    Returns
    -------
    float
        The expected number of steps.

    Raises
    ------
    InputError
        If a node is unknown, or the two do not reach each other.

    Examples
    --------
    >>> import networkx as nx
    >>> path = Network.from_networkx(nx.path_graph(3))
    >>> hitting_time(path, 1, 2)
    3.0
    """
    network, u, v = shared_component(network, u, v)
    start = network.index(u)
    return float(grounded_at(network, network.index(v)).solve(network.degrees)[start])


def commute_time(network: Network, u: Node, v: Node) -> float:
    """How long a random walk takes from `u` to `v` and back.

    Parameters
    ----------
    network : Network
        If it is in pieces, the strong component of the two nodes is used, with a warning.
    u, v : node
        Where the walk starts, and where it turns.

    Returns
    -------
    float
        The expected number of steps.

    Raises
    ------
    InputError
        If a node is unknown, or the two do not reach each other.

    Examples
    --------
    >>> import networkx as nx
    >>> path = Network.from_networkx(nx.path_graph(3))
    >>> commute_time(path, 0, 2)
    8.0
    """
    network, u, v = shared_component(network, u, v)
    return hitting_time(network, u, v) + hitting_time(network, v, u)


def effective_resistance(network: Network, u: Node, v: Node) -> float:
    """The resistance between two nodes, with each edge a resistor of 1/weight.

    Parameters
    ----------
    network : Network
        If it is in pieces, the strong component of the two nodes is used, with a warning.
    u, v : node
        The two ends.

    Returns
    -------
    float
        The resistance R(u, v). It is small where many short paths join them.

    Raises
    ------
    InputError
        If the network is directed, a node is unknown, or no path joins the two.

    Examples
    --------
    >>> import networkx as nx
    >>> path = Network.from_networkx(nx.path_graph(3))
    >>> round(effective_resistance(path, 0, 2), 6)
    2.0
    """
    _need_undirected(network, "Effective resistance")
    network, u, v = shared_component(network, u, v)
    i = network.index(u)
    return float(grounded_at(network, network.index(v)).column(i)[i])


def information_centrality(network: Network) -> Floats:
    """θ(u) = n / Σᵥ R(u, v) for every node, where R is the effective resistance.

    Parameters
    ----------
    network : Network
        A connected, undirected network.

    Returns
    -------
    numpy.ndarray
        θ in the order of `network.nodes`. networkx's function of this name gives θ/n.

    Raises
    ------
    InputError
        If the network is directed or in pieces.
    AccuracyError
        If it is too large to factorise.

    Examples
    --------
    >>> import networkx as nx
    >>> path = Network.from_networkx(nx.path_graph(3))
    >>> information_centrality(path).round(6).tolist()
    [1.0, 1.5, 1.0]
    """
    _need_undirected(network, "Information centrality")
    walks = Walks(network)
    if walks.green.estimated:
        raise AccuracyError(
            "Information centrality needs the exact diagonal of the inverse, "
            "and this network is too large to factorise."
        )
    return 1 / (walks.diagonal - 2 * walks.mean + walks.diagonal.mean())


def _need_undirected(network: Network, what: str) -> None:
    if network.directed:
        raise InputError(f"{what} is defined for undirected networks only, and this is directed.")
