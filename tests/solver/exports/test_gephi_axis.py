"""Gephi's y points up: its preview draws a node at −y. Ours points down."""

import io

import networkx as nx
import pytest

from solver.exports.gephi import gexf, graphml
from solver.picture.drawing import draw
from solver.scenarios.scenario import Scenario
from tests.solver.reading.support import read

GRAPHML = (
    '<graphml><key id="x" for="node" attr.name="x"/><key id="y" for="node" attr.name="y"/>'
    '<graph edgedefault="undirected"><node id="top">{}</node><node id="foot">{}</node>'
    '<edge source="top" target="foot"/></graph></graphml>'
)
PLAIN = '<data key="x">0</data><data key="y">{}</data>'
YED = '<data key="d6"><ShapeNode><Geometry x="0" y="{}"/></ShapeNode></data>'
GML = (
    'graph [ Creator "{}" node [ id 0 label "top" graphics [ x 0 y {} ] ] '
    'node [ id 1 label "foot" graphics [ x 0 y {} ] ] edge [ source 0 target 1 ] ]'
)
FILES = {
    "GEXF": '<gexf version="1.3"><graph><nodes><node id="top"><position x="0" y="90"/></node>'
    '<node id="foot"><position x="0" y="10"/></node></nodes>'
    '<edges><edge source="top" target="foot"/></edges></graph></gexf>',
    "Gephi's GraphML": GRAPHML.format(PLAIN.format(90), PLAIN.format(10)),
    "yEd's GraphML": GRAPHML.format(YED.format(10), YED.format(90)),
    "Gephi's GML": GML.format("Gephi", 90, 10),
    "yEd's GML": GML.format("yFiles", 10, 90),
}


@pytest.mark.parametrize("kind", FILES)
def test_a_file_is_drawn_the_same_way_up_as_in_the_program_that_wrote_it(kind):
    top, foot = draw(Scenario(read(FILES[kind]))).points
    assert top[1] < foot[1]


def test_the_node_at_the_top_of_our_picture_has_the_greatest_y_in_an_export():
    places = {"top": (0.0, 0.0), "foot": (0.0, 80.0)}
    result = Scenario(read("top foot"), positions=places).solve()
    nodes = nx.read_gexf(io.BytesIO(gexf(result))).nodes
    assert [nodes[name]["viz"]["position"]["y"] for name in places] == [0, -80]
    nodes = nx.read_graphml(io.BytesIO(graphml(result))).nodes
    assert [nodes[name]["y"] for name in places] == [0, -80]
    for export in (gexf, graphml):
        assert read(export(result)).positions.tolist() == [[0, 0], [0, 80]]
