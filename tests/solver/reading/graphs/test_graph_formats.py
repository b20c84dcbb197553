"""GML, GraphML, GEXF, Pajek, DL, Matrix Market and JSON, with the flaws that real files have."""

import io
import json

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from scipy.io import mmwrite

from tests.solver.reading.support import arcs, notes, read, refusal, spelt

BANNER = "%%MatrixMarket matrix coordinate"
NODES = '<node id="a"/><node id="b"/><node id="c"/>'

READINGS = {
    "gml without labels": (
        "graph [ node [id 1] node [id 2] edge [source 1 target 2] edge [source 2 target 1] ]",
        "1>2:1 2>1:1",
    ),
    "gml with repeats and values": (
        'Creator "x"\ngraph\n[ directed 0 # why\n node [id 1 label "Zoë [1]"] node [id 2 label '
        '"Ren&#233; &amp; co"] edge [source 1 target 2 value 2] edge [source 1 target 2 value .5]]',
        "René & co-Zoë [1]:2.5",
    ),
    "gml with edges first": (
        'graph [ directed 1 edge [source "b" target "a" weight 2 value 9] node [id "a"] ]',
        "b>a:2",
    ),
    "graphml with an undeclared key": (
        f'<graphml><graph edgedefault="directed">{NODES}<edge source="a" target="b">'
        '<data key="weight">3</data></edge><edge source="b" target="c" directed="false"/>'
        "</graph></graphml>",
        "a>b:3 b>c:1 c>b:1",
    ),
    "graphml with a default": (
        '\n<?xml version="1.0"?><graphml><key id="w" for="edge" attr.name="Weight">'
        f'<default>4</default></key><graph edgedefault="undirected">{NODES}'
        '<edge source="a" target="b"/><edge source="b" target="a"/></graph></graphml>',
        "a-b:4",
    ),
    "graphml from yEd": (
        '<graphml xmlns:y="y"><graph><node id="a"><data key="d6"><y:ShapeNode><y:Geometry x="1" '
        'y="2"/><y:NodeLabel>Ann</y:NodeLabel></y:ShapeNode></data></node><node id="b"/>'
        '<edge source="a" target="b"/></graph></graphml>',
        "Ann-b:1",
    ),
    "gexf of an old version": (
        '<gexf xmlns="http://www.gephi.org/gexf"><graph><attributes class="edge"><attribute id="0" '
        f'title="weight" type="float"/></attributes><nodes>{NODES}</nodes><edges><edge source="a" '
        'target="b" cardinal="2"/><edge source="b" target="c"><attvalues><attvalue id="0" '
        'value="3"/></attvalues></edge></edges></graph></gexf>',
        "a-b:2 b-c:3",
    ),
    "gexf with a mutual edge": (
        f'<gexf><graph defaultedgetype="directed"><nodes>{NODES}</nodes><edges><edge source="a" '
        'target="b" weight="2"/><edge source="b" target="c" type="mutual"/></edges></graph></gexf>',
        "a>b:2 b>c:1 c>b:1",
    ),
    "pajek without vertex lines": ("*Vertices 3\n*Arcs\n*Edges\n1 2 2\n2 1 2", "1-2:2"),
    "pajek with several sections": (
        '% note\n*Network x\n*vertices 3\n1 "Ann Lee" 0.1 0.2 0.5 ic Red\n2 Bo\n'
        "*Arcs\n1 2 2 c Blue\n*Arcs\n1 2 c Red\n*Edges\n2 3",
        "3>Bo:1 Ann Lee>Bo:3 Bo>3:1",
    ),
    "pajek lists": ("*Vertices 3\n*Arcslist\n1 2 3\n2 1", "1>2:1 1>3:1 2>1:1"),
    "pajek matrix": ("*Vertices 2\n*Matrix\n0 2\n2 0", "1-2:2"),
    "dl edge list": ("dl n=3 format=edgelist1\nlabels:\na,b,c\ndata:\n1 2 2\n2 3", "a>b:2 b>c:1"),
    "dl embedded": (
        'DL N = 3, FORMAT = EL1\nLABELS EMBEDDED:\nDATA:\n"a z" b\nb "a z" 3',
        "a z>b:1 b>a z:3",
    ),
    "dl node list": ("dl n=3 format=nodelist1\ndata:\n1 2 3\n2 1", "1>2:1 1>3:1 2>1:1"),
    "dl half": ("dl n=3 format=lowerhalf diagonal absent\ndata:\n2\n0 3", "1-2:2 2-3:3"),
    "dl named matrix": ("dl n=2\nlabels embedded\ndata:\na b\nb 1 0\na 0 2", "a>b:2 b>a:1"),
    "mtx": (f"{BANNER} real symmetric\n3 3 2\n2 1 2\n3 2 .5", "1-2:2 2-3:0.5"),
    "mtx with a damaged banner": (
        "%MatrixMarket matrix coordinate pattern symmetric \n3 3 2\n2 1\n3 2",
        "1-2:1 2-3:1",
    ),
    "mtx with its size in a comment": (f"{BANNER} pattern general\n% 2 2 2\n2 1\n1 2", "1-2:1"),
    "mtx with no size": (f"{BANNER} integer general\n1 2 5\n2 1 3", "1>2:5 2>1:3"),
    "mtx with a short size": (f"{BANNER} pattern symmetric\n3 2\n2 1\n3 1", "1-2:1 1-3:1"),
    "mtx with a wrong size": (f"{BANNER} pattern symmetric\n2 2 9\n2 1\n3 1", "1-2:1 1-3:1"),
    "json by position": (
        '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0, '
        '"value": 2}], "directed": true}',
        "b>a:2",
    ),
    "json with numbers for ids": (
        '{"nodes": [{"id": 1}, {"id": 0}], "edges": [{"source": 1, "target": 0}], "directed": 1}',
        "1>0:1",
    ),
    "json elements": (
        '[{"data": {"id": "a"}}, {"data": {"id": "e", "source": "a", "target": "b", "weight": 2}}]',
        "a-b:2",
    ),
    "json from vis": ('{"nodes": [], "edges": [{"from": "a", "to": "b"}]}', "a-b:1"),
}


@pytest.mark.parametrize("name", READINGS)
def test_readings(name):
    text, expected = READINGS[name]
    assert spelt(read(text)) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("graph [\nnode [id 1]\nedge [source 1]\n]", "line 3: the edge has no target"),
        ("graph [\nnode [id 1]\nnode [id 1]\n]", "line 3: two nodes have the id '1'"),
        ("graph [\nedge [source 1 target 2]\nedge [source 1", "line 3: this [ is never closed"),
        ("graph [\nedge [source 1 target 2]]\nedge [source 1 target 3]]", "closes too early"),
        ('graph [\nedge [source 1 target 2 weight "x"]]', "line 2: the weight 'x'"),
        ("<graphml><graph>\n<node id='a'>\n</graph>", "line 3: the XML is damaged or truncated"),
        ("<gexf>\n<edge source='a' target='b' weight='-1'/></gexf>", "line 2: the edge from 'a'"),
        ("*Vertices 2\n*Edges\n1 2\n1 3", "line 4: there is no vertex '3'"),
        ("*Vertices 2\n*Edges\n1 2 heavy", "line 3: the weight 'heavy'"),
        ("*Vertices 2\n*Matrix\n0 1\n1", "3 entries, but 2 vertices need 4"),
        ("dl n=2\ndata:\n0 1\n1", "3 entries where 4 are needed"),
        ("dl nr=1 nc=2\ndata:\n0 1", "one-mode"),
        (f"{BANNER} pattern general\n2 3 1\n1 3", "line 2: the matrix has 2 rows and 3 columns"),
        (f"{BANNER} pattern general\n2 2 2\n1 2\n2 x", "line 4: expected a row and a column"),
        (f"{BANNER} real general\n2 2 2\n1 2 1\n2 1", "line 4: the weight is empty"),
        ('{"nodes": [\n{"id": 1},', "line 2: the JSON is damaged or truncated"),
        ('{"links": [{"source": 1, "target": 2}, {"source": 1}]}', "edge 2: the edge has no"),
        ('{"rows": 3}', "the JSON has no edges"),
    ],
)
def test_faults(text, message):
    assert message in refusal(text)


def test_xml_entities_are_not_expanded(tmp_path):
    (other := tmp_path / "other.txt").write_text("other")
    for definition in ('"text"', f'SYSTEM "{other.as_uri()}"'):
        text = f'<!DOCTYPE g [<!ENTITY e {definition}>]><graphml><node id="&e;"/></graphml>'
        assert "XML entities, which are not expanded" in refusal(text)


def test_labels_that_are_numbers_become_the_ids():
    graph = nx.path_graph([5, 0, 1])
    for write in (nx.write_gml, nx.write_pajek):
        write(graph, stream := io.BytesIO())
        network = read(stream.getvalue())
        assert network.nodes == ("5", "0", "1")
        assert spelt(network) == "0-1:1 0-5:1"


def test_a_pajek_project_gives_attributes():
    text = "*Vertices 2\n*Edges\n1 2\n*Partition side\n*Vertices 2\n1\n2\n*Network b\n*Vertices 9"
    assert read(text).attributes == {"side": (1, 2)}
    assert "only the first network" in notes(read(text))


def test_one_of_several_dl_matrices():
    text = "DL\nN=2 NM=2\nLEVEL LABELS:\nlikes\nasks\nDATA:\n0 1\n1 0\n0 5\n2 0"
    assert spelt(read(text)) == "1-2:1"
    assert spelt(read(text, sheet="asks")) == "1>2:5 2>1:2"


def test_matrix_market_as_scipy_writes_it():
    matrix = np.random.default_rng(0).integers(0, 3, (6, 6)) * (1 - np.eye(6)) / 4
    for values in (matrix, matrix + matrix.T):
        for form in (np.array, sparse.coo_array):
            mmwrite(stream := io.BytesIO(), form(values))
            np.testing.assert_array_equal(read(stream.getvalue()).adjacency.toarray(), values)
    assert "may be truncated" in notes(read(f"{BANNER} pattern general\n3 3 9\n1 2"))
    assert spelt(read("3 3 2\n1 2\n2 3", "bare.mtx")) == "1-2:1 2-3:1"


@pytest.mark.parametrize("export", [nx.node_link_data, nx.cytoscape_data, nx.adjacency_data])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_json_as_networkx_writes_it(export, kind):
    graph = kind(nx.karate_club_graph())
    network = read(json.dumps(export(graph)))
    assert network.directed == graph.is_directed()
    edges = graph.to_directed().edges(data="weight")
    assert arcs(network) == {(str(u), str(v)): w for u, v, w in edges}
    assert network.attributes["club"][33] == "Officer"
