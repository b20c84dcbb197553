"""Exports, read back by other parsers, with names that must stay text."""

import csv
import io
import re
import runpy
from dataclasses import replace
from html.parser import HTMLParser
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import Network, sweep
from solver.exports import snippet
from solver.exports.gephi import gexf, graphml
from solver.exports.node_results import node_csv, result_columns
from solver.exports.report import html_report
from solver.exports.snippet import python_snippet
from solver.picture.drawing import draw, placed
from solver.picture.scene import scene_of
from solver.scenarios.scenario import Scenario
from solver.support.spreadsheet import csv_bytes, safe_cell, unguarded
from tests.solver.reading.support import HOSTILE, arcs, file, read
from tests.solver.scenarios.test_document import full_scenario


@pytest.fixture(scope="module")
def result():
    """A path of five, led from its ends, so that opinions are 0, ¼, ½, ¾ and 1."""
    graph = nx.path_graph(HOSTILE)
    nx.set_node_attributes(graph, "@x", "opinion")
    nx.set_node_attributes(graph, 2, HOSTILE[2])
    positions = {name: (40.0 * i, 40.0 * (i % 2)) for i, name in enumerate(HOSTILE)}
    network = Network.from_networkx(graph)
    scenario = Scenario(network, HOSTILE[0], HOSTILE[:1], HOSTILE[4:], k=1, positions=positions)
    return scenario.solve()


def test_the_node_table(result):
    data = node_csv(result)
    assert data.startswith(b"\xef\xbb\xbf")
    rows = list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"), newline="")))
    assert [row["id"] for row in rows] == [HOSTILE[0], "'=1+1", *HOSTILE[2:]]
    assert [float(row["opinion"]) for row in rows] == pytest.approx([0, 0.25, 0.5, 0.75, 1])
    assert [row["role"] for row in rows[::2]] == ["party 0 leader", "follower", "party 1 leader"]
    assert float(rows[1]["gain"]) == pytest.approx(0.8 - 0.5)
    assert float(rows[4]["domination_over"]) == pytest.approx(2 * 4 * 4 / 2)  # Half of 2m·R.
    assert rows[0]["original_opinion"] == "'@x"


def test_the_node_table_has_the_names_of_the_sides():
    network = Network.from_networkx(nx.path_graph(3))
    plain = Scenario(network, s0=[0], pinned=[2], k=1)
    assert result_columns(plain.solve())["leads"] == ["Blue", None, "Orange"]
    assert list(result_columns(plain.solve()))[:3] == ["role", "opinion", "gain"]
    named = plain.changed(sides=["No", "Yes"]).solve()
    assert result_columns(named)["leads"] == ["No", None, "Yes"]


def test_our_node_table_can_be_read_back(result):
    network = read(graphml(result), nodes=file(node_csv(result)))
    assert network.attributes["opinion"] == pytest.approx([0, 0.25, 0.5, 0.75, 1])
    assert list(network.names) == HOSTILE


def test_no_cell_starts_a_formula():
    for text in ("=1", "+1+1", "-1+1", "@a", " =1", "＝1"):
        assert safe_cell(text) == "'" + text
    assert csv_bytes([["a;=1", -1]]).decode("utf-8-sig") == "a;'=1,-1\r\n"


def formulas(data):
    """The cells that a spreadsheet would run, whichever separator it takes."""
    text = data.decode("utf-8-sig")
    return [
        cell
        for separator in ",;\t"
        for row in csv.reader(io.StringIO(text, newline=""), delimiter=separator)
        for cell in row
        if re.match(r"\s*[=+@-]", cell) and not re.fullmatch(r"-[\d.e-]+", cell)
    ]


@settings(max_examples=300)
@given(st.lists(st.text(""";,"' \t\r\n=-1x""", max_size=6), min_size=2, max_size=3))
def test_text_stays_text_with_any_separator_and_comes_back(row):
    data = csv_bytes([row, row])
    assert not formulas(data)
    first = next(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")))
    assert list(map(unguarded, first)) == row


def test_a_name_with_semicolons_stays_text_in_every_column(tmp_path):
    edges = 'Source,Target\nAna,"x;=1+1;"\n"x;=1+1;",Ben\nBen,Ana'
    network = replace(read(edges), attributes={"a;=2": (1, 2, 3)})
    assert formulas(edges.encode())
    table = node_csv(Scenario(network, s0=["x;=1+1;"], k=1).solve())
    assert not formulas(table)
    assert read(edges, nodes=file(table)).attributes["role"][1] == "party 0 leader"
    out = tmp_path / "sweep.csv"
    for s0, leaders in (("x;=1+1;", ["Ben"]), ("Ana", ["x;=1+1;"])):
        out.unlink(missing_ok=True)
        for _ in ("solved", "resumed"):
            rows = sweep(network, [s0], kappa="a;=2", candidates=leaders, out=out)
            assert rows["leaders"][0] == leaders
            assert not formulas(out.read_bytes())


def test_networkx_reads_the_graphml(result):
    graph = nx.read_graphml(io.BytesIO(graphml(result)))
    graph = nx.relabel_nodes(graph, dict(graph.nodes(data="node_id")))
    assert list(graph) == HOSTILE
    assert nx.utils.edges_equal(graph.edges, nx.path_graph(HOSTILE).edges)
    last = graph.nodes[HOSTILE[4]]
    assert [last[key] for key in ("opinion", "r", "g", "b", "x")] == [1, 0xB8, 0x4A, 0x06, 160]


def test_graphml_has_name_tokens_where_its_schema_asks_for_them():
    graph = nx.path_graph(["Ann Lee", "Ann_Lee", " Zoë", "7", (1, 2)])
    nx.set_node_attributes(graph, 2, "year group")
    data = graphml(Scenario(Network.from_networkx(graph)).solve())
    root = ElementTree.fromstring(data)
    ids = [node.get("id") for node in root.iterfind(".//{*}node")]
    assert ids == ["Ann_Lee.1", "Ann_Lee", "_Zoë", "7", "_1__2_"]
    for element in root.iter():
        for name in {"id", "source", "target", "key", "attr.name"} & set(element.attrib):
            assert re.fullmatch(r"[\w.:-]+", element.get(name))
    again = read(data)
    assert again.nodes == tuple(map(str, graph))
    assert again.attributes["year group"] == (2,) * 5
    assert "node_id" not in again.attributes


@pytest.mark.parametrize("export", [graphml, gexf])
def test_infinity_and_self_weights_are_written(export):
    graph = nx.Graph([("a", "b"), ("b", "b", {"weight": 2.5})])
    nx.set_node_attributes(graph, {"a": np.inf, "b": -np.inf}, "grit")
    data = export(Scenario(Network.from_networkx(graph)).solve())
    assert re.findall(rb"(?i)-?\binf\b", data) == [b"INF", b"-INF"]
    again = read(data)
    assert again.attributes["grit"] == (np.inf, -np.inf)
    assert again.self_weights.tolist() == [0, 2.5]


def test_every_node_has_a_position_from_its_file_or_as_drawn():
    scenario = Scenario(read("a b\nb c"), s0=["a"])
    np.testing.assert_array_equal(read(gexf(scenario.solve())).positions, draw(scenario).points)
    stored = np.array([[0.1, 0.2], [0.3, 0.9], [0.5, 0.2]])
    scenario = placed(Scenario(replace(scenario.network, positions=stored), s0=["a"]))
    np.testing.assert_array_equal(read(gexf(scenario.solve())).positions, stored)
    moved = scenario.changed(positions={**scenario.positions, "b": (500.0, 7.0)})
    np.testing.assert_array_equal(read(gexf(moved.solve())).positions, draw(moved).points)


def test_networkx_reads_the_gexf(result):
    graph = nx.read_gexf(io.BytesIO(gexf(result)))
    assert list(graph) == HOSTILE
    first = graph.nodes[HOSTILE[0]]
    assert (first["role"], first[HOSTILE[2]]) == ("party 0 leader", 2)
    assert [first["viz"]["color"][key] for key in "rgb"] == [0x1B, 0x52, 0x99]
    assert graph.nodes[HOSTILE[1]]["viz"]["position"] == {"x": 40, "y": -40, "z": 0}


TEXT = st.text(st.characters(categories=("L", "P", "S", "Zs")), min_size=1, max_size=6)
TEXT = TEXT.filter(lambda text: text == text.strip())


@pytest.mark.parametrize("export", [graphml, gexf])
@settings(max_examples=30)
@given(nodes=st.lists(TEXT, min_size=2, max_size=6, unique=True), data=st.data())
def test_writing_then_reading_keeps_a_network_whole(export, nodes, data):
    graph = nx.cycle_graph(nodes, data.draw(st.sampled_from([nx.Graph, nx.DiGraph])))
    for _, _, edge in graph.edges(data=True):
        edge["weight"] = data.draw(st.floats(1e-9, 1e9))
    kinds = {
        "a": st.integers(-9, 9),
        "b2": st.booleans(),
        "c": st.floats(-9, 9),
        "d": TEXT.map(repr),
    }
    for node in nodes:
        graph.add_node(node, **{name: data.draw(kind) for name, kind in kinds.items()})
    network = Network.from_networkx(graph)
    points = {node: (i / 3, -i) for i, node in enumerate(nodes)}
    again = read(export(Scenario(network, positions=points).solve()))
    assert (again.nodes, again.directed) == (network.nodes, network.directed)
    assert arcs(again) == arcs(network)
    assert {name: again.attributes[name] for name in kinds} == network.attributes
    np.testing.assert_array_equal(again.positions, list(points.values()))


class Page(HTMLParser):
    def __init__(self, data):
        super().__init__()
        self.tags, self.attributes, self.texts = [], set(), []
        self.feed(data.decode())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, text):
        self.texts.append(text)


def report(result, sentence):
    return html_report(scene_of(result), draw(result.scenario), sentence)


def test_the_report_is_inert_and_complete(result):
    page = Page(report(result, "<b>One</b> leader."))
    assert not {"img", "script", "link", "b"} & set(page.tags)
    assert not {"src", "href", "onerror"} & page.attributes
    assert {*HOSTILE, "<b>One</b> leader.", "0.500", "+0.500"} <= {
        text.rstrip("\n") for text in page.texts
    }
    assert page.tags.count("svg") == 2  # The network and the histogram.
    assert page.tags.count("circle") == 3 + 2  # Three followers, and the legend's two.
    assert "from the attribute candidate\n" in Page(report(full_scenario().solve(), "")).texts


def scenarios():
    grid = Network.from_networkx(nx.grid_2d_graph(3, 4))
    hostile = nx.path_graph(HOSTILE)
    nx.set_node_attributes(hostile, 2.5, HOSTILE[2])
    return [
        full_scenario(),
        Scenario(grid, s0=[(0, 0)], barred=[(1, 1)], method="random", seed=3),
        Scenario(Network.from_networkx(hostile), HOSTILE[3], HOSTILE[2:3], kappa=HOSTILE[2]),
        Scenario(read("a b\nb a\nb c\nc a\nc d"), s0=["a"], k=1),
    ]


@pytest.mark.parametrize("most", [0, 5000])
@pytest.mark.parametrize("scenario", scenarios())
def test_the_script_reproduces_the_result(scenario, most, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(snippet, "_MOST_LITERAL_EDGES", most)
    result = scenario.solve()
    (path := tmp_path / "result.py").write_bytes(python_snippet(result))
    made = runpy.run_path(str(path))
    assert "os" not in made
    assert made["choice"].leaders == result.selection.leaders
    assert tuple(made["opinions"]) == result.network.nodes
    np.testing.assert_allclose(list(made["opinions"].values()), result.opinions, atol=1e-12)
    assert f"average opinion: {made['choice'].mu}" in capsys.readouterr().out


def survey(**settings):
    """Ana - Ben - Zoë, under ids that are not their names, who answered 1, 2 and 5."""
    network = replace(read("7 8\n8 9"), labels=("Ana", "Ben", "Zoë"), attributes={"q": (1, 2, 5)})
    return Scenario(network, innate="q", innate_scale=[1, 5], sides=("No", "Yes"), **settings)


@pytest.mark.parametrize(
    ("settings", "opinions"),
    [
        ({}, [0, 0.25, 1]),
        ({"pinned": ["Zoë"]}, [1, 1, 1]),
        ({"s0": ["Ana"], "k": 1, "reply_k": 1}, [0, 0.5, 1]),
        ({"s0": ["Ana"], "pinned": ["Zoë"], "alpha": 0.1}, [0, 0.5, 1]),
    ],
)
def test_every_download_has_the_opinions_on_screen_in_the_pages_words(
    settings, opinions, tmp_path, capsys
):
    scene = scene_of(result := survey(**settings).solve())
    assert scene.opinions == pytest.approx(opinions)
    rows = csv.DictReader(io.StringIO(node_csv(result).decode("utf-8-sig")))
    assert [float(row["opinion"]) for row in rows] == pytest.approx(opinions)
    for export in gexf, graphml:
        assert read(export(result)).attributes["opinion"] == pytest.approx(opinions)
    colours = [node["r"] for node in nx.read_graphml(io.BytesIO(graphml(result))).nodes.values()]
    assert colours == scene.scale.rgb(scene.values)[:, 0].tolist()

    texts = [text.strip() for text in Page(report(result, "")).texts]
    assert [f"{x:.3f}" for x in opinions] == [t for t in texts if re.fullmatch(r"\d\.\d{3}", t)][
        -3:
    ]
    (path := tmp_path / "result.py").write_bytes(python_snippet(result))
    assert list(runpy.run_path(str(path))["opinions"].values()) == pytest.approx(opinions)
    printed = capsys.readouterr().out
    assert ("leaders: ['Zoë']" in printed) == bool(result.s1)
    assert not re.search("(?i)party|blue|orange", " ".join([printed, *texts]))


def test_gephis_files_have_the_colours_on_screen():
    scene = scene_of(survey(s0=["Ana"], colouring="gain", k=1).solve())
    nodes = nx.read_gexf(io.BytesIO(gexf(scene.result, scene))).nodes.values()
    colours = [[node["viz"]["color"][key] for key in "rgb"] for node in nodes]
    assert colours == scene.scale.rgb(scene.values).tolist()
    assert colours != scene.opinion_scale.rgb(scene.opinions).tolist()


def test_the_reports_histogram_is_of_the_audience_and_its_vote_says_who_won():
    result = survey(s0=["Ana"], pinned=["Ben"], k=1, audience={"Ana": 1}).solve()
    page = report(result, "").decode()
    bars = re.findall(r'class="os-bin".*?<title>(\d+)', page)
    assert bars == ["1"] + ["0"] * 20 and "How many of the audience" in page
    assert "Yes wins, 2 to 1" in page
