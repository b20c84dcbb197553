"""Leader-equivalent graphs, in which each party is one absolute leader."""

import networkx as nx

from solver.errors import InputError
from solver.model.equations import Leaders, Model


def equivalent_graph(model: Model, leaders: Leaders) -> nx.DiGraph:
    """Contract each party (absolute), or add two outside nodes (influenced)."""
    if model.conviction.any():
        raise InputError("The leader-equivalent graph is defined only without conviction.")
    network = model.network
    parties = ["party 0", "party 1"]
    while not set(parties).isdisjoint(network.nodes):
        parties = [f"{name}′" for name in parties]
    graph = nx.DiGraph(parties=tuple(parties))
    graph.add_nodes_from(parties)
    name = list(network.nodes)
    for party, members in zip(parties, (model.s0, leaders), strict=True):
        for u in members:
            if model.fixed_share[u]:
                name[u] = party
            else:
                graph.add_edge(name[u], party, weight=float(model.party_pull[u]))
                graph.add_edge(party, name[u], weight=float(model.party_pull[u]))
    edges = network.adjacency.tocoo()
    for u, v, weight in zip(edges.row, edges.col, edges.data.tolist(), strict=True):
        if name[u] != name[v]:
            before = graph.get_edge_data(name[u], name[v], {"weight": 0.0})["weight"]
            graph.add_edge(name[u], name[v], weight=before + weight)
    graph.add_nodes_from(name)  # Those with no ties too.
    return graph
