"""The line under the network."""

from solver.networks.network import counted
from solver.picture.drawing import Drawing
from solver.picture.scene import Scene


def footnote(scene: Scene, drawing: Drawing | None) -> str:
    """The network's size, what the result rests on or leaves out, and its notes."""
    network, scenario = scene.result.network, scene.result.scenario
    kind = "directed from follower to followed" if network.directed else "undirected"
    least, most = network.adjacency.data.min(initial=1e308), network.adjacency.data.max(initial=0)
    if least < most:
        kind += f", with weights from {least:.3g} to {most:.3g}"
    elif most not in (0, 1):
        kind += f", each of weight {most:.3g}"
    parts = [f"{counted(len(network), 'node')}, {counted(network.edge_count, 'edge')}, {kind}."]
    leaders = (*scenario.s0, *scenario.pinned)
    if absent := len(leaders) - len(scenario.present(leaders)):
        parts.append(f"Ignoring {counted(absent, 'leader')} outside the largest strong component.")
    if scene.basis is not None:
        parts.insert(0, scene.basis.sentence())
    parts.insert(0, scene.note)
    if drawing and drawing.network is network and len(drawing.ties.weights) < network.edge_count:
        parts.append("Long edges are drawn only for the node in hand.")
    return " ".join(filter(None, [*parts, *scenario.network.notes]))
