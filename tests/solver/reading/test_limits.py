"""Every format is held to the limits while it is read, and not only afterwards."""

import pandas as pd
import pytest

from solver import InputError, read_network
from solver.reading import limits
from solver.reading.graphs import scanning
from solver.reading.records import Records
from solver.reading.tables import delimited
from tests.solver.reading.support import read, refusal

XML_EDGE = '<edge source="0" target="1"/>'


def each(pattern, count):
    return "".join(pattern.format(i=i, next=i + 1) for i in range(count))


def graphml(body, keys=""):
    return f"<graphml>{keys}<graph>{body}{XML_EDGE}</graph></graphml>"


def gexf(body, declared=""):
    return f"<gexf><graph>{declared}<nodes>{body}</nodes>{XML_EDGE}</graph></gexf>"


def with_nodes(n):
    return {
        "graphml": graphml(each('<node id="{i}"/>', n)),
        "graphml edges": graphml(each('<edge source="{i}" target="{next}"/>', n - 1)),
        "gexf": gexf(each('<node id="{i}"/>', n)),
        "gml": f"graph [ {each('node [id {i}] ', n)} edge [source 0 target 1] ]",
        "pajek": f"*Vertices {n}\n*Edges\n1 2",
        "pajek lines": "*Vertices 2\n" + each("{next} a\n", n) + "*Edges\n1 2",
        "pajek edges": "*Edges\n" + each("{i} {next}\n", n - 1),
        "dl": f"dl n={n} format=el1\ndata:\n1 2",
        "dl embedded": "dl n=2 format=el1 labels embedded\ndata:\n" + each("{i} {next}\n", n - 1),
    }


def with_values(n):
    """Five attributes of `n` nodes, in far fewer values."""
    nodes = each('<node id="{i}"/>', n)
    declared = each('<attribute id="{i}" title="k{i}"><default>1</default></attribute>', 5)
    rest = "".join(f"node [id {i}] " for i in range(1, n))
    return {
        "graphml": graphml(nodes, each('<key id="k{i}"><default>1</default></key>', 5)),
        "gexf": gexf(nodes, f"<attributes>{declared}</attributes>"),
        "gml": f"graph [ node [id 0 {each('k{i} 1 ', 5)}] {rest} edge [source 0 target 1] ]",
        "pajek": f"*Vertices {n}\n*Edges\n1 2\n" + each("*Vector k{i}\n*Vertices\n" + "1\n" * n, 5),
    }


def with_cells(n):
    return {
        "dl": f"dl n={n}\ndata:\n" + "1 " * n * n,
        "pajek": f"*Vertices {n}\n*Matrix\n" + "1 " * n * n,
    }


def with_edges(n):
    return {
        "graphml": graphml(XML_EDGE * (n - 3)),
        "gml": f"graph [ {'edge [source 0 target 1] ' * (n - 1)}]",
        "pajek": "*Vertices 2\n*Arcslist\n1" + " 2" * n,
        "dl": "dl n=2 format=nl1\ndata:\n1" + " 2" * n,
    }


CASES = [
    (limit, most, files, kind, fits)
    for limit, most, files, fits in [
        ("MAX_NODES", 30, with_nodes, 30),
        ("MAX_VALUES", 100, with_values, 20),
        ("MAX_CELLS", 100, with_cells, 10),
        ("MAX_RECORDS", 40, with_edges, 40),
    ]
    for kind in files(3)
]


@pytest.mark.parametrize(("limit", "most", "files", "kind", "fits"), CASES)
def test_a_file_at_a_limit_is_read_and_one_past_it_refused(
    monkeypatch, limit, most, files, kind, fits
):
    monkeypatch.setattr(limits, limit, most)
    assert read(files(fits)[kind]).edge_count
    message = refusal(files(fits + 1)[kind])
    assert "limit" in message
    assert f" {most}" in message


def fail(*_):
    pytest.fail("it was read before it was refused")


@pytest.mark.parametrize(
    "text",
    [
        "dl n=10100\ndata:\n0 1",
        "dl n=5000 nm=5\ndata:\n0 1",
        "*Vertices 10100\n*Matrix\n0 1",
        "%%MatrixMarket matrix array real general\n10100 10100\n0",
    ],
)
def test_a_matrix_is_refused_by_the_size_that_it_states(text, monkeypatch):
    monkeypatch.setattr(scanning.Cells, "__init__", fail)
    assert "more than 100,000,000 cells" in refusal(text)


@pytest.mark.parametrize("kind", ["graphml", "gexf", "gml"])
def test_too_many_nodes_are_counted_and_not_parsed(kind, monkeypatch):
    monkeypatch.setattr(limits, "MAX_NODES", 30)
    monkeypatch.setattr(Records, "node", fail)
    assert "limit of 30" in refusal(with_nodes(31)[kind])


def test_one_long_line_is_refused_before_it_is_split(monkeypatch):
    monkeypatch.setattr(limits, "MAX_RECORDS", 40)
    monkeypatch.setattr(scanning, "_BLOCK", 10)
    monkeypatch.setattr(Records, "edge", fail)
    for kind in ("pajek", "dl"):
        assert "more than 40 entries" in refusal(with_edges(41)[kind])
    assert "limit of 10,000" in refusal("dl n=1 nm=10001\ndata:\n0")


def test_defaults_are_refused_before_the_end_of_the_file():
    keys = each('<key id="k{i}" for="node"><default>1</default></key>', 999)
    cut_short = graphml(each('<node id="{i}"/>', 25_000), keys)[:-9]
    assert "more than the limit of 20,000,000 values" in refusal(cut_short)


def test_elements_that_are_neither_nodes_nor_edges_do_not_pile_up(monkeypatch):
    monkeypatch.setattr(limits, "MAX_PARTS", 50)
    assert "more than 50 others" in refusal(graphml("<a><b/><b/></a>" * 17))
    assert len(read(graphml(each('<node id="{i}"><b/><b/></node>', 99)))) == 99


def test_too_many_rows_are_refused_before_they_are_split(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 40)
    assert read("a b\n" * 40).edge_count == 1
    monkeypatch.setattr(delimited, "split", fail)
    assert "41 lines, which is more than the limit of 40" in refusal("a b\n" * 41)


def test_events_that_would_tie_too_many_pairs_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_RECORDS", 44)
    assert "45 pairs of people" in refusal(each("p{i} party\n", 10), shape="events")


@pytest.mark.parametrize("roles", [{}, {"person": 1, "follows": "Friend*"}])
def test_short_rows_under_a_vast_header_are_refused_before_they_are_filled_out(roles):
    def survey(n):
        return "Name" + each(",Friend {i}", n) + "\n" + each("p{i},p{next}\n", n)

    assert "more than 100,000,000 cells" in refusal(survey(11_000), **roles)
    assert "shorter than the header" in refusal(survey(3200), **roles)


def test_a_matrix_is_held_to_the_limit_on_edges(monkeypatch):
    monkeypatch.setattr(limits, "MAX_RECORDS", 40)
    assert read(("1 " * 6 + "\n") * 6).edge_count == 15
    assert "49 edges or more" in refusal(("1 " * 7 + "\n") * 7)
    with pytest.raises(InputError, match="49 edges or more"):
        read_network(pd.DataFrame(1, index=[*"abcdefg"], columns=[*"abcdefg"]))
