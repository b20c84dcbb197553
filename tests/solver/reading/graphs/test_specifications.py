"""What each format's own specification says, where a lenient reader could go wrong in silence."""

import io
import itertools
import random
import re
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import InputError
from solver.reading.graphs import scanning
from solver.reading.job import UnsureError
from tests.solver.reading.support import notes, read, refusal, spelt

BANNER = "%%MatrixMarket matrix coordinate real general"
DOCTYPE = '<?xml version="1.0"?><!DOCTYPE graphml SYSTEM "graphml.dtd">'


def gexf(*edges, nodes='<node id="a"/><node id="b"/>', declared="", graph=""):
    body = f"{declared}<nodes>{nodes}</nodes><edges>{''.join(edges)}</edges>"
    return f'<gexf version="1.3"><graph {graph}>{body}</graph></gexf>'


def edge(ends, more="", inner=""):
    return f'<edge source="{ends[0]}" target="{ends[1]}" {more}>{inner}</edge>'


def attribute(domain, title, kind, inner=""):
    one = f'<attribute id="0" title="{title}" type="{kind}">{inner}</attribute>'
    return f'<attributes class="{domain}">{one}</attributes>'


def values(*given):
    return "<attvalues>" + "".join(f'<attvalue for="0" {x}/>' for x in given) + "</attvalues>"


def weighed(*given):
    declared = attribute("edge", "Weight", "float")
    return gexf(edge("ab", 'weight="1"', values(*given)), declared=declared, graph='mode="dynamic"')


READINGS = {
    "gexf: untyped edges are undirected": (
        gexf(edge("ab", 'type="directed"'), edge("bc"), edge("ac")),
        "a>b:1 a>c:1 b>c:1 c>a:1 c>b:1",
    ),
    "gexf: also where a pair is listed both ways": (
        gexf(edge("ab"), edge("ba"), edge("bc")),
        "a-b:2 b-c:1",
    ),
    "gexf: but not in a file older than that rule": (
        gexf(edge("ab"), edge("ba"), edge("bc")).replace(' version="1.3"', ""),
        "a>b:1 b>a:1 b>c:1",
    ),
    "gexf: a dynamic weight beats the static": (weighed('value="5" start="2" end="3"'), "a-b:5"),
    "gexf: the last weight is the latest": (
        weighed('value="7" start="10"', 'value="5" start="9" end="10"', 'value="3" end="9"'),
        "a-b:7",
    ),
    "gexf: times as dates": (
        weighed(
            'value="7" timestamp="2020-01-01T23:00:00-05:00"', 'value="5" timestamp="2020-01-02"'
        ),
        "a-b:7",
    ),
    "gexf: an edge's weight beats the default": (
        gexf(
            edge("ab", 'weight="2"'),
            edge("bc"),
            declared=attribute("edge", "Weight", "float", "<default>9</default>"),
        ),
        "a-b:2 b-c:9",
    ),
    "gexf: one kind is no question": (gexf(edge("ab", 'kind="likes"')), "a-b:1"),
    "graphml: a named character": (
        f'{DOCTYPE}<graphml><graph edgedefault="undirected"><node id="Ren&eacute;"/><node id="b">'
        '<data key="label">Zo&euml; <![CDATA[&euml;]]> &amp;c</data></node><!-- &what; -->'
        '<edge source="Ren&eacute;" target="b"/></graph></graphml>',
        "René-Zoë &euml; &c:1",
    ),
    "gml: an edge's own direction": (
        "graph [ edge [source 1 target 2 directed 1] edge [source 2 target 3] directed 0 ]",
        "1>2:1 2>3:1 3>2:1",
    ),
    "gml: an edge outside the graph's own list is none": (
        "graph [ edge [source 1 target 2] style [ edge [width 2] node [id 1] ] ]",
        "1-2:1",
    ),
    "pajek: a two-mode matrix": (
        "*Vertices 5 2\n*Matrix\n1 1 0\n0 1 3",
        "1-3:1 1-4:1 2-4:1 2-5:3",
    ),
    "pajek: a two-mode matrix written whole": ("*Vertices 2 1\n*Matrix\n0 2\n2 0", "1-2:2"),
    "pajek: a matrix is in the order of the numbers": (
        "*Vertices 2\n2 b\n1 a\n*Matrix\n0 2\n% between rows\n1 0",
        "a>b:2 b>a:1",
    ),
    "pajek: a matrix beside edges holds arcs": (
        "*Vertices 3\n*Matrix\n0 2 0 0 0 0 0 0 0\n*Edges\n2 3",
        "1>2:2 2>3:1 3>2:1",
    ),
    "pajek: one relation is no question": (
        '*Vertices 2\n*Arcs :1 "likes"\n*Arcs :2 "hates"\n1 2 x_fact 2',
        "1>2:1",
    ),
    "dl: row labels": (
        "dl n=3 row labels embedded\ndata:\na 0 1 1\nb 1 0 1\nc 1 1 0",
        "a-b:1 a-c:1 b-c:1",
    ),
    "dl: column labels": ("dl n=2 col labels embedded\ndata:\na b\n0 1\n2 0", "a>b:1 b>a:2"),
    "dl: columns in another order": (
        "dl n=2\nrow labels:\na b\ncolumn labels:\nB A\ndata:\n1 0\n0 2",
        "a>b:1 b>a:2",
    ),
    "dl: row labels in the data, columns' above": (
        "dl n=2\nrow labels embedded\ncol labels:\nb a\ndata:\na 1 0\nb 0 2",
        "a>b:1 b>a:2",
    ),
    "dl: labels that look like no edge": (
        "dl n=2 labels embedded\ndata:\n0 NA\n0 0 1\nNA 2 0",
        "0>NA:1 NA>0:2",
    ),
    "dl: letter case": (
        "dl n=3\nformat=edgelist1\nlabels embedded\ndata:\nAnn Bob\nbob Cy\nCy ann",
        "Ann>Bob:1 Bob>Cy:1 Cy>Ann:1",
    ),
    "dl: letter case in a node list": (
        "dl n=3 format=nl1\nlabels:\nAnn Bob Cy\ndata:\nANN bob cy",
        "Ann>Bob:1 Ann>Cy:1",
    ),
    "dl: zero in an edge list is no edge": ("dl n=3 format=el1\ndata:\n1 2 4\n2 3 0", "1>2:4"),
    "dl: a list with counts": (
        "dl n=3 format=nodelist1b\ndata:\n2 2 3\n0\n1 1",
        "1>2:1 1>3:1 3>1:1",
    ),
    "dl: a title is only text": ('dl n=2 title="data: nm=2"\ndata:\n0 1\n2 0', "1>2:1 2>1:2"),
    "dl: the diagonal is named after the labels": (
        "dl n=2\nlabels:\na b\ndiagonal absent\ndata:\n1\n2",
        "a>b:1 b>a:2",
    ),
}


@pytest.mark.parametrize("name", READINGS)
def test_readings(name):
    text, expected = READINGS[name]
    assert spelt(read(text)) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f'{DOCTYPE}\n<graphml><node id="a&b2;"/></graphml>', "line 2: the file uses XML entities"),
        (f'{DOCTYPE}<graphml><node id="a&b2;"/></graphml>', "such as '&b2;'"),
        ('<!DOCTYPE g [<!ENTITY eacute "x">]><graphml a="&eacute;"/>', "such as '&eacute;'"),
        ('<!DOCTYPE g [<!ATTLIST edge weight CDATA "2">]><graphml></graphml>', "a default"),
        ("<graphml><graph><locator/></graph></graphml>", "in another file"),
        ("*Vertices 5 2\n*Matrix\n1 1 0\n0 1", "5 entries, but 2 by 3 vertices need 6"),
        ("*Arcs\n2 1\n*Vertices 2", "line 3: *Vertices must stand above"),
        ("*Vertices 2\n*Matrix\n0 1\n\nx 0", "line 5: the weight 'x'"),
        ("dl n=2\ndata:\n0 1\nx 0", "line 4: the weight 'x'"),
        ("dl n=2 labels embedded\ndata:\nx y\na 0 1\nb 1 0", "one-mode"),
        ("dl n=2 labels embedded\ndata:\na b\na 0 1\nA 1 0", "the same label"),
        ("dl n=2\nlabels:\na a\ndata:\n0 1 1 0", "two nodes have the label 'a'"),
        ("dl n=3 format=nodelist1b\ndata:\n1 2 3", "line 3: the line must start with how many"),
        ("%%MatrixMarket vector coordinate real general\n2 1\n1 2", "a vector"),
    ],
)
def test_faults(text, message):
    assert message in refusal(text)


@pytest.mark.filterwarnings("error")
def test_words_out_of_place_give_a_network_or_a_refusal():
    rng = random.Random(0)
    texts = [re.findall(r"\w+|\W", text) for text, _ in READINGS.values()]
    for _ in range(1500):
        words = list(original := rng.choice(texts))
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(words))
            words[at : at + rng.randint(0, 2)] = rng.choices([*original, "0", "!", '""'], k=1)
        with suppress(InputError):
            network = read("".join(words))
            assert len(set(network.nodes)) == len(network) == network.adjacency.shape[0]


def answers(text):
    """The question about a file, and the network for each of its answers."""
    with pytest.raises(UnsureError) as caught:
        read(text)
    return str(caught.value), [spelt(read(text, **c.options)) for c in caught.value.choices]


@pytest.mark.parametrize(
    "text",
    [
        '*Vertices 3\n*Arcs :1 "likes"\n1 2\n2 3\n*Arcs :2 "hates"\n1 2 4',
        '*Vertices 3\n*Arcs :1 "likes"\n*Arcs :2 "hates"\n*Arcs\n1: 1 2\n2: 1 2 4\n1:2 3',
        '*Vertices 3\n*Arcslist :1 likes\n1 2\n*Arcs:2 "hates"\n1 2 4\n*Arcs :1\n2 3',
        gexf(
            *(edge(ends, 'kind="likes"') for ends in ("12", "23")),
            edge("12", 'kind="hates" weight="4"'),
            nodes="",
            graph='defaultedgetype="directed"',
        ),
    ],
)
def test_several_relations_are_a_question(text):
    question, networks = answers(text)
    assert "2 relations: 'likes', 'hates'" in question
    assert "relation='hates' or --relation hates" in question
    assert networks == ["1>2:1 2>3:1", "1>2:4", "1>2:5 2>3:1"]
    assert spelt(read(text, relation=2)) == "1>2:4"
    assert "Choose from 'likes', 'hates'" in refusal(text, relation="asks")


def test_a_relation_is_read_without_regard_to_the_others():
    text = '*Vertices 2\n*Edges :7 "likes: a lot"\n1 2\n*Arcs :1 "hates"\n1 2 -1\n2 1 x'
    for relation in ("likes: a lot", 7):
        assert spelt(read(text, relation=relation)) == "1-2:1"
    assert "No weights" in notes(read(text, relation=7))
    assert "relation 2 has no edges" in refusal(text, relation=2)
    assert "offers none" in refusal("*Vertices 2\n*Edges\n1 2", relation="likes")


@pytest.mark.parametrize(
    "rest", ["data:\n0 1 1 0\n0 5 2 0", "format=el1\ndata:\n1 2\n2 1\n!\n1 2 5\n2 1 2"]
)
def test_the_matrices_of_a_dl_file_are_relations(rest):
    text = f"dl n=2 nm=2\nmatrix labels:\nlikes asks\n{rest}"
    assert "'likes', and not 'asks'" in notes(read(text))
    assert spelt(read(text, relation="asks")) == "1>2:5 2>1:2"
    assert spelt(read(text, relation="all")) == "1>2:6 2>1:3"


@pytest.mark.parametrize(
    "text",
    [
        gexf(edge("ab", 'type="gerichtet"')),
        f'<graphml><graph edgedefault="gerichtet">{edge("ab")}</graph></graphml>',
        'graph [ directed "gerichtet" edge [source "a" target "b"] ]',
    ],
)
def test_an_unknown_direction_is_a_question(text):
    question, networks = answers(text)
    assert "'gerichtet' is not a direction" in question
    assert networks == ["a>b:1", "a-b:1"]


@pytest.mark.parametrize("size", ["2 3 4", "3 2 4", "2 5 1", "1 2 3", "2 1 9"])
def test_a_wrong_size_line_is_no_edge_unless_the_user_says_so(size):
    question, networks = answers(f"{BANNER}\n{size}\n1 2 1\n2 3 1\n2 1 1")
    assert f"line 2: the size line, '{size}'" in question
    assert networks[0] == "1>2:1 2>1:1 2>3:1" != networks[1]


def test_gexf_keeps_a_nodes_own_label_and_position_apart_from_its_attributes():
    for title in ("label", "Label", "x"):
        nodes = "".join(
            f'<node id="{i}" label="{name}"><position x="{i}" y="5"/>'
            + values(f"value='{name.lower()}'")
            + "</node>"
            for i, name in enumerate(("Ann", "Bob"))
        )
        declared = attribute("node", title, "string")
        network = read(gexf(edge("01"), nodes=nodes, declared=declared))
        assert network.labels == ("Ann", "Bob")
        assert network.positions.tolist() == [[0, -5], [1, -5]]
        assert network.attributes == {title: ("ann", "bob")}


def test_defaults_and_values_that_are_not_finite():
    data = ["", "<data key='k'/>", "<data key='k'>INF</data>", "<data key='k'>NaN</data>"]
    nodes = "".join(f"<node id='{i}'>{inner}</node>" for i, inner in enumerate(data))
    key = "<key id='k' for='node' attr.name='grit' attr.type='double'><default>2</default></key>"
    network = read(f"<graphml>{key}<graph>{nodes}{edge('01')}</graph></graphml>")
    assert network.attributes == {"grit": (2, None, np.inf, None)}
    gml = "graph [ node [id 0 grit +INF] node [id 1 grit NAN] edge [source 0 target 1] ]"
    assert read(gml).attributes == {"grit": (np.inf, None)}


@pytest.mark.parametrize(
    ("line", "label", "placed"),
    [
        ("a ellipse ic Red", "a", False),
        ("a box", "a", False),
        ("a Diamond bc Black", "a", False),
        ("a star x_fact 2 y_fact 3", "a", False),
        ("a [1-4]", "a", False),
        ("a 0.1 0.2 0.5 box ic Red", "a", True),
        ('"a box" 0.1 0.2 box', "a box", True),
        ("'a box' 0.1 0.2", "a box", True),
        ("Ann Cross", "Ann Cross", False),
        ("Pupil 7", "Pupil 7", False),
        ("Ann Lee 0.1 0.2", "Ann Lee", True),
    ],
)
def test_where_a_pajek_label_ends(line, label, placed):
    network = read(f"*Vertices 2\n1 {line}\n2 b\n*Edges\n1 2")
    assert network.labels == (label, "b")
    assert network.positions[0].tolist() == [0.1, 0.2] if placed else network.positions is None


def test_a_pajek_project_may_start_with_data_and_hold_some_of_another_network():
    network = read(
        "*Partition side\n*Vertices 2\n1\n999999998\n*Network n\n*Vertices 2\n*Edges\n1 2\n"
        "*Vector size\n*Vertices 3\n1\n2\n3",
        format="pajek",
    )
    assert network.attributes == {"side": (1, None)}
    assert "Skipped 'size'" in notes(network)


@pytest.mark.parametrize(
    "text",
    [
        gexf(edge("ab"), edge("bb", 'weight="3"')),
        f"<graphml><graph>{edge('ab')}{edge('bb', 'weight=' + repr('3'))}</graph></graphml>",
        "graph [ edge [source 1 target 2] edge [source 2 target 2 weight 3] ]",
        "*Vertices 2\n*Edges\n1 2\n2 2 3",
        "*Vertices 2\n*Matrix\n0 1\n1 3",
        "dl n=2 format=lowerhalf\ndata:\n0\n1 3",
        "dl n=2 format=el1\ndata:\n1 2\n2 2 3",
        f"{BANNER}\n2 2 2\n1 2 1\n2 2 3",
        "%%MatrixMarket matrix array real symmetric\n2 2\n0\n1\n3",
    ],
)
def test_a_self_loop_becomes_a_self_weight(text):
    assert read(text).self_weights.tolist() == [0, 3]


@pytest.mark.parametrize("layout", ["fullmatrix", "upperhalf", "lowerhalf"])
@settings(max_examples=40)
@given(st.integers(2, 6), st.integers(0, 999), st.tuples(*[st.booleans()] * 3), st.integers(1, 40))
def test_a_dl_matrix_in_any_layout_on_lines_of_any_length(layout, n, seed, flags, width):
    diagonal, beside, above = flags
    rng = np.random.default_rng(seed)
    matrix = rng.integers(0, 3, (n, n)) * (1 - np.eye(n, dtype=int) * (not diagonal))
    matrix[0, 1] = 7
    if layout != "fullmatrix":
        matrix = np.maximum(matrix, matrix.T)
    names = [f"p{i}" for i in range(n)]
    words = names * above
    for i, j in itertools.product(range(n), repeat=2):
        words += [names[i]] * (beside and j == 0)
        inside = {"fullmatrix": True, "upperhalf": j >= i, "lowerhalf": j <= i}[layout]
        words += [str(matrix[i, j])] * (inside and (diagonal or i != j))
    text = io.StringIO()
    print(f"dl n={n} format={layout} diagonal={'present' if diagonal else 'absent'}", file=text)
    print("row labels embedded\n" * beside + "column labels embedded\n" * above, "data:", file=text)
    for first in range(0, len(words), width):
        print(*words[first : first + width], file=text)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(scanning, "_BLOCK", 5)
        network = read(text.getvalue(), directed=layout == "fullmatrix")
    np.testing.assert_array_equal(
        network.adjacency.toarray() + np.diag(network.self_weights), matrix
    )
    assert network.nodes == tuple(names if beside or above else map(str, range(1, n + 1)))
