"""Networks that need no file, each with a question worth asking of it."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import networkx as nx

from solver.errors import InputError
from solver.networks import made_up, random_graphs
from solver.networks.network import Network, Node
from solver.networks.parties import top_nodes


@dataclass(frozen=True)
class Example:
    """A network, party 0's leaders, a target, a budget, what it shows, and any other settings."""

    network: Network
    s0: tuple[Node, ...]
    alpha: float
    k: int
    about: str
    settings: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Recipe:
    """An entry of `EXAMPLES`. `size` is the usual number of nodes, or None if it cannot vary."""

    title: str
    _build: Callable[..., Example] = field(repr=False)
    size: int | None = None
    smallest: int = 10
    largest: int = 20_000
    offered: bool = True  # In the page's menu.
    # Other drawings that releases made from the same size and seed, and that links may mean.
    _others: tuple[Callable[..., Example], ...] = field(default=(), repr=False)


def example(key: str = "karate", *, size: int | None = None, seed: int = 0) -> Example:
    """The example that `EXAMPLES` lists under `key`. Only random ones use `size` and `seed`.

    >>> example("karate").network
    <Network: 34 nodes, 78 edges, undirected>
    """
    return drawings(key, size, seed)[0]()


def drawings(key: str, size: int | None, seed: int) -> list[Callable[[], Example]]:
    """A maker of each network that these arguments have stood for. The first is `example`'s."""
    if key not in EXAMPLES:
        raise InputError(f"There is no example {key!r}. Choose from {', '.join(EXAMPLES)}.")
    recipe = EXAMPLES[key]
    if recipe.size is None:
        return [recipe._build]
    size = recipe.size if size is None else size
    if not (isinstance(size, numbers.Integral) and recipe.smallest <= size <= recipe.largest):
        raise InputError(
            f"The number of nodes must be a whole number from {recipe.smallest} to "
            f"{recipe.largest:,}, not {size!r}."
        )
    if not isinstance(seed, numbers.Integral) or seed < 0:
        raise InputError(f"The seed must be a whole number, 0 or more, not {seed!r}.")
    return [partial(build, int(size), int(seed)) for build in (recipe._build, *recipe._others)]


def hardness_gadget(cubic: nx.Graph) -> Network:
    """A 3-regular graph, with a first node "hub" tied to all the others with weight 3.

    With the hub leading party 0, k absolute leaders reach μ = (n − 1 + k) / 2n exactly when they
    touch every edge of `cubic`. Finding such a vertex cover is NP-hard.

    >>> hardness_gadget(nx.petersen_graph())
    <Network: 11 nodes, 25 edges, undirected>
    """
    if cubic.is_directed() or cubic.is_multigraph() or nx.number_of_selfloops(cubic):
        raise InputError("The gadget needs an undirected graph without loops or repeated edges.")
    for node, degree in cubic.degree:
        if degree != 3:
            raise InputError(f"Every node needs 3 neighbours, but {node!r} has {degree}.")
    if "hub" in cubic:
        raise InputError("The gadget adds a node 'hub', so rename the node that has that id.")
    graph = nx.Graph()
    graph.add_weighted_edges_from(("hub", node, 3) for node in cubic)
    graph.add_edges_from(cubic.edges)
    return Network.from_networkx(graph)


def _karate() -> Example:
    about = (
        "A karate club that split in two (Zachary, 1977). Node 0 is the instructor. A tie's weight "
        "counts where two members met; an unweighted copy gives other leaders."
    )
    return Example(Network.from_networkx(nx.karate_club_graph()), (0,), 0.5, 3, about)


def _florentine() -> Example:
    network = Network.from_networkx(nx.florentine_families_graph())
    about = "Marriages among the families of Renaissance Florence (Breiger and Pattison, 1986)."
    return Example(network, ("Medici",), 0.6, 3, about)


def _les_miserables() -> Example:
    network = Network.from_networkx(nx.les_miserables_graph())
    about = (
        "Characters of Victor Hugo's novel (Knuth, 1993). "
        "A tie's weight is the number of chapters that two of them share."
    )
    return Example(network, ("Valjean", "Cosette"), 0.6, 4, about)


def _southern_women() -> Example:
    graph = nx.davis_southern_women_graph()
    women = nx.bipartite.weighted_projected_graph(graph, graph.graph["top"])
    plain = nx.Graph()
    plain.add_nodes_from(graph.graph["top"])
    plain.add_weighted_edges_from(sorted(women.edges(data="weight")))
    about = (
        "18 women of Natchez (Davis, Gardner and Gardner, 1941). "
        "A tie's weight is the number of events, of 14, that both went to."
    )
    return Example(Network.from_networkx(plain), ("Evelyn Jefferson",), 0.7, 3, about)


def _southern_women_and_events() -> Example:
    graph = nx.davis_southern_women_graph()
    for _, data in graph.nodes(data=True):
        data["kind"] = "event" if data.pop("bipartite") else "woman"
    about = "18 women and the 14 events they went to (Davis, Gardner and Gardner, 1941)."
    return Example(Network.from_networkx(graph), ("Evelyn Jefferson",), 0.7, 3, about)


def _school() -> Example:
    about = (
        "A made-up school: nobody in it is real. 120 pupils in four classes named three friends "
        "each, and said in autumn and in spring how far they agree, from 0 to 10."
    )
    surveys = {"before": made_up.AUTUMN, "after": made_up.SPRING, "groups": "Class"}
    own = {"whole": True, "innate": made_up.AUTUMN, "innate_scale": ("0", "10")}
    return Example(made_up.school(), (), 0.7, 8, about, surveys | own)


def _kite() -> Example:
    about = "Krackhardt's kite (1990): node 3 has the most ties, but node 7 guards the tail."
    return Example(Network.from_networkx(nx.krackhardt_kite_graph()), (3,), 0.6, 2, about)


def _graph(size: int, edges: list[random_graphs.Edge]) -> nx.Graph:
    graph = nx.Graph()
    graph.add_nodes_from(range(size))
    graph.add_edges_from(edges)
    return graph


def _joined(graph: nx.Graph, seed: int) -> Network:
    """The network of `graph`, with one more edge for each piece that chance left apart."""
    graph.add_edges_from(random_graphs.joining(nx.connected_components(graph), seed))
    return Network.from_networkx(graph)


def _against_hubs(network: Network, about: str) -> Example:
    count = min(20, 1 + len(network) // 40)
    return Example(network, tuple(top_nodes(network, count)), 0.5, count + 2, about)


def _random(size: int, seed: int) -> Example:
    graph = _graph(size, random_graphs.erdos_renyi(size, 5 / (size - 1), seed))
    about = "Any two nodes are tied with the same chance; a piece left apart gets one more tie."
    return _against_hubs(_joined(graph, seed), about)


def _preferential(size: int, seed: int) -> Example:
    network = Network.from_networkx(_graph(size, random_graphs.barabasi_albert(size, seed)))
    return _against_hubs(network, "Each newcomer ties to two nodes, favouring popular ones.")


def _communities(size: int, seed: int, by_gaps: bool = False) -> Example:
    half = size // 2
    inside, across = min(0.9, 6 / half), 0.3 / half
    edges = random_graphs.two_blocks((half, size - half), inside, across, seed, by_gaps=by_gaps)
    graph = _graph(size, edges)
    nx.set_node_attributes(graph, {u: "A" if u < half else "B" for u in graph}, "community")
    network = _joined(graph, seed)
    count = min(20, 1 + size // 40)
    s0 = top_nodes(network, count, exclude=range(half, size))
    about = "Two close-knit groups with few ties between them. Party 0 starts in one."
    return Example(network, tuple(s0), 0.6, count + 2, about)


def _gadget(size: int, seed: int) -> Example:
    """A gadget on `size` nodes, or one more if that is even, whose target a cover meets."""
    even = size - size % 2
    cubic = _graph(even, random_graphs.cubic(even, seed))
    neighbours = [set(cubic[node]) for node in cubic]
    # Whoever is outside an independent set is in a cover. The best of 50 tries gives a small one.
    free = max(random_graphs.independent_count(neighbours, seed + i) for i in range(50))
    n, k = even + 1, even - free
    about = (
        f"{k} leaders meet the target only if they touch every tie that avoids the hub. "
        "The hub's ties have weight 3."
    )
    return Example(hardness_gadget(cubic), ("hub",), (n - 1 + k) / (2 * n), k, about)


EXAMPLES = {
    "karate": Recipe("Karate club", _karate),
    "florentine": Recipe("Florentine families", _florentine),
    "les-miserables": Recipe("Les Misérables", _les_miserables),
    "southern-women-shared": Recipe("Southern women, by shared events", _southern_women),
    # Events have no opinions, so this one is not offered. Links and programs still name it.
    "southern-women": Recipe("Southern women", _southern_women_and_events, offered=False),
    "kite": Recipe("Krackhardt's kite", _kite),
    "school": Recipe("A made-up school", _school),
    "random": Recipe("Random (Erdős–Rényi)", _random, 60),
    "preferential": Recipe("Preferential attachment", _preferential, 100),
    "communities": Recipe(
        "Two communities",
        _communities,
        80,
        largest=5_000,
        _others=(partial(_communities, by_gaps=True),),
    ),
    "gadget": Recipe("Hardness gadget", _gadget, 15, smallest=5, largest=101),
}
