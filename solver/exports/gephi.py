"""GraphML and GEXF with results, colours, sizes and positions, as Gephi reads them."""

import math
import numbers
import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any
from xml.parsers import expat

import numpy as np

from solver.errors import InputError
from solver.exports.node_results import Columns, result_columns, with_attributes
from solver.networks.network import Network
from solver.picture.drawing import moved_only
from solver.picture.layout import layout
from solver.picture.scene import Scene
from solver.picture.shading import scale_for
from solver.reading.graphs.graphml import RENAMED
from solver.scenarios.document import edge_arrays
from solver.scenarios.scenario import Result

_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ESCAPES = {ord(character): f"&#{ord(character)};" for character in '&<>"\t\n\r'}
_DRAWING = ("label", "x", "y", "size", "r", "g", "b")


def graphml(result: Result, scene: Scene | None = None) -> bytes:
    """The solved network as GraphML, in the colours of its `scene`, or else by opinion.

    Its schema allows only name tokens as ids and as attributes' names. The real id of a node that
    had to change is in the attribute `node_id`, and an attribute's real name in its `desc`.
    """
    network = result.network
    real = [str(node) for node in network.nodes]
    _check_distinct([_text(node) for node in real])
    ids = _tokens(real)
    columns = _drawing(result, scene) | result_columns(result)
    if ids != real:
        columns["node_id"] = list(real)
    columns = with_attributes(result, columns, ("id",))
    kinds = {name: _kind(values) for name, values in columns.items()} | dict.fromkeys("rgb", "int")
    titles = dict(zip(columns, _tokens(list(columns)), strict=True))
    keys = {
        name: name if name in _DRAWING else f"{'d' if titles[name] == name else RENAMED}{j}"
        for j, name in enumerate(columns)
    }
    if ids != real:
        keys["node_id"] = RENAMED + "id"

    def lines() -> Iterator[str]:
        yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
        for name, key in keys.items():
            title, kind = titles[name], kinds[name]
            end = "/>" if title == name else f"><desc>{_text(name)}</desc></key>"
            yield f'<key id="{key}" for="node" attr.name="{title}" attr.type="{kind}"{end}'
        yield '<key id="weight" for="edge" attr.name="weight" attr.type="double"/>'
        yield f'<graph edgedefault="{_direction(network)}">'
        for i, node in enumerate(ids):
            data = "".join(
                f'<data key="{keys[name]}">{_text(values[i])}</data>'
                for name, values in columns.items()
                if _given(values[i])
            )
            yield f'<node id="{node}">{data}</node>'
        for ends, weight in _edges(network, ids):
            yield f'<edge {ends}><data key="weight">{weight!r}</data></edge>'
        yield "</graph>\n</graphml>"

    return _document(lines())


def gexf(result: Result, scene: Scene | None = None) -> bytes:
    """The solved network as GEXF 1.2, in the colours of its `scene`, or else by opinion."""
    network = result.network
    ids = [_text(str(node)) for node in network.nodes]
    _check_distinct(ids)
    drawing = _drawing(result, scene)
    columns = with_attributes(result, result_columns(result), ("id", "label", "x", "y"))

    def lines() -> Iterator[str]:
        space = "http://www.gexf.net/1.2draft"
        yield f'<gexf xmlns="{space}" xmlns:viz="{space}/viz" version="1.2">'
        yield "<meta><creator>Opinion Shift</creator></meta>"
        yield f'<graph mode="static" defaultedgetype="{_direction(network)}">'
        yield '<attributes class="node">'
        for j, (name, values) in enumerate(columns.items()):
            yield f'<attribute id="{j}" title="{_text(name)}" type="{_kind(values)}"/>'
        yield "</attributes>\n<nodes>"
        for i, node in enumerate(ids):
            label, x, y, size, r, g, b = (drawing[name][i] for name in _DRAWING)
            data = "".join(
                f'<attvalue for="{j}" value="{_text(values[i])}"/>'
                for j, values in enumerate(columns.values())
                if _given(values[i])
            )
            place = f'<viz:position x="{x!r}" y="{y!r}" z="0.0"/>'
            yield (
                f'<node id="{node}" label="{_text(label)}"><attvalues>{data}</attvalues>'
                f'<viz:color r="{r}" g="{g}" b="{b}"/>{place}<viz:size value="{size}"/></node>'
            )
        yield "</nodes>\n<edges>"
        for i, (ends, weight) in enumerate(_edges(network, ids)):
            yield f'<edge id="{i}" {ends} weight="{weight!r}"/>'
        yield "</edges>\n</graph>\n</gexf>"

    return _document(lines())


def _document(lines: Iterator[str]) -> bytes:
    return "\n".join((_DECLARATION, *lines, "")).encode()


def _direction(network: Network) -> str:
    return "directed" if network.directed else "undirected"


def _given(value: Any) -> bool:
    return value is not None and not (isinstance(value, float | np.floating) and math.isnan(value))


def _text(value: Any) -> str:
    """`value` as XML text. A character that XML cannot hold becomes U+FFFD."""
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, float | np.floating) and math.isinf(value):
        return "INF" if value > 0 else "-INF"
    return _FORBIDDEN.sub("\ufffd", str(value)).translate(_ESCAPES)


def _kind(values: list[Any]) -> str:
    """The type of a column, by a name that both formats know."""
    given = [value for value in values if _given(value)]
    truths = [isinstance(value, bool | np.bool_) for value in given]
    if any(truths):
        return "boolean" if all(truths) else "string"
    if given and all(isinstance(x, int | np.integer) and abs(int(x)) < 2**63 for x in given):
        return "long"
    return "double" if all(isinstance(x, numbers.Real) for x in given) else "string"


def _check_distinct(ids: list[str]) -> None:
    if len(set(ids)) < len(ids):
        raise InputError("Two node ids are the same when written as text. Rename one.")


@cache
def _in_token(character: str) -> str:
    """`character` if an XML name may hold it, or else an underscore."""
    try:
        expat.ParserCreate().Parse(f"<a{character}b/>", True)
    except (expat.ExpatError, ValueError):
        return "_"
    return character


def _tokens(names: Sequence[str]) -> list[str]:
    """A different XML name token for each of `names`. One that is a token stays as it is.

    >>> _tokens(["Zoë Li", "Zoë_Li", "7"])
    ['Zoë_Li.1', 'Zoë_Li', '7']
    """
    tokens, taken = [], set(names)
    for place, name in enumerate(names, 1):
        if (token := "".join(map(_in_token, name)) or "_") != name:
            while token in taken:
                token += f".{place}"
            taken.add(token)
        tokens.append(token)
    return tokens


def _edges(network: Network, ids: list[str]) -> Iterator[tuple[str, float]]:
    """The ends and the weight of each edge, and of a self-loop for each self-weight."""
    edges = edge_arrays(network)
    for u, v, w in zip(edges.row.tolist(), edges.col.tolist(), edges.data.tolist(), strict=True):
        yield f'source="{ids[u]}" target="{ids[v]}"', w
    for node, w in zip(ids, network.self_weights.tolist(), strict=True):
        if w:
            yield f'source="{node}" target="{node}"', w


def _drawing(result: Result, scene: Scene | None) -> Columns:
    """The columns of `_DRAWING`, as drawn. A file's own positions stand until a node is moved.

    Our y points down the screen. Gephi's points up, so it is negated here and again on reading.
    """
    network, scenario = result.network, result.scenario
    points = network.positions
    if points is None or not np.isfinite(points).all() or moved_only(scenario):
        points = layout(network, fixed=scenario.positions)
    x, y = points[:, 0], 0.0 - points[:, 1]  # A plain minus would write 0 as -0.0.
    leading = {*result.s0, *result.s1}
    sizes = [20.0 if node in leading else 10.0 for node in network.nodes]
    values = result.in_view() if scene is None else scene.values
    scale = scale_for(scenario, values) if scene is None else scene.scale
    colours = scale.rgb(values).T.tolist()
    columns = [list(network.names), x.tolist(), y.tolist(), sizes, *colours]
    return dict(zip(_DRAWING, columns, strict=True))
