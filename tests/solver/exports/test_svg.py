import re
from xml.etree import ElementTree

import networkx as nx
import numpy as np

from solver import Network
from solver.exports import svg
from solver.networks.examples import example
from solver.picture.drawing import draw
from solver.picture.scene import scene_of
from solver.scenarios.scenario import Scenario

SVG = "{http://www.w3.org/2000/svg}"


def pictured(scenario):
    scene = scene_of(scenario.solve())
    return scene, ElementTree.fromstring(svg.picture(scene, draw(scenario)))


def test_every_node_has_its_name_colour_and_shape():
    names = ["<a&b>", "nul\0", "Zoë"]
    network = Network.from_networkx(nx.path_graph(names))
    _, root = pictured(Scenario(network, s0=names[:1], pinned=names[2:], k=1))
    shapes = {
        title.text: (shape.tag.removeprefix(SVG), shape.get("fill"))
        for shape in root.iter()
        for title in shape.findall(SVG + "title")
    }
    assert shapes == {
        "<a&b>: 0.000": ("path", "#1b5299"),
        "nul: 0.500": ("circle", "#dcd8cf"),
        "Zoë: 1.000": ("path", "#b84a06"),
    }


def test_a_crowd_is_merged_into_dots_of_the_stretched_colours(monkeypatch):
    monkeypatch.setattr(svg, "MOST_SHAPES", 500)
    scene, root = pictured(Scenario(example("preferential", size=1600).network, s0=(1500,)))
    dots = [path for path in root.iter(SVG + "path") if path.get("stroke-linecap")]
    counts = [len(re.findall("M", path.get("d"))) for path in dots]
    assert sum(counts) + len([*root.iter(SVG + "title")]) == 1600
    assert {path.get("stroke") for path in dots} <= set(scene.scale.hex(scene.values))
    assert np.count_nonzero(counts) > 50
    assert "Most nearly agree: colours magnified" in root.itertext()
