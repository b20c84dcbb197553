"""JSON networks: node-link (networkx, D3, Sigma, vis.js), adjacency, Cytoscape, Kumu, lists."""

import json
import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from solver.reading import limits
from solver.reading.headings import endpoints
from solver.reading.job import Job
from solver.reading.listing import Listing
from solver.reading.names import spelling
from solver.reading.records import Records

Item = dict[str, Any]

_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_LINKS = ("links", "edges", "connections")
_PARTS = {"nodes", "vertices", *_LINKS, "elements", "graph"}
_KUMU = {"directed": True, "undirected": False, "mutual": False}
_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")


def parse_json(job: Job, data: bytes) -> Any:
    """The value of a JSON document in UTF-8."""
    brackets = np.frombuffer(_STRING.sub(b"", data).translate(None, _NOT_BRACKETS), np.uint8)
    limits.check_records(job, len(brackets) // 2)
    steps = np.where((brackets == ord("[")) | (brackets == ord("{")), np.int8(1), np.int8(-1))
    if np.cumsum(steps, dtype=np.int32).max(initial=0) > limits.MAX_DEPTH:
        raise job.fault(f"the JSON is nested more than {limits.MAX_DEPTH} deep.")
    text = data.decode()
    try:
        value = json.loads(text, strict=False)
        if _SURROGATE.search(text):  # Half of a pair could be neither shown nor saved.
            value = json.loads(json.dumps(value, ensure_ascii=False).encode("utf-8", "replace"))
    except json.JSONDecodeError as error:
        raise job.fault(
            f"the JSON is damaged or truncated ({error.msg.removesuffix(' at')} at column "
            f"{error.colno}). Correct it, or export the file again.",
            error.lineno,
        ) from None
    except ValueError:
        raise job.fault("a number in the JSON has too many digits. Correct it.") from None
    return value


def read_node_link(job: Job, data: bytes) -> Listing:
    """The network of a JSON document."""
    document = parse_json(job, data)
    if lists := _lists(document):
        return _read_lists(job, lists)
    nodes, edges, directed = _parts(job, document)
    limits.check_nodes(job, len(nodes))
    records = Records(job)
    job.unit = "node"
    key = next((k for k in ("_id", "id", "key", "name", "label") if nodes and k in nodes[0]), None)
    ids = [_id(node.pop(key, None)) if key else str(i) for i, node in enumerate(nodes)]
    pairs = [_ends(edge) for edge in edges]
    # D3 links hold positions in the list of nodes, not ids.
    ends = [end for pair in pairs for end in pair]
    placed = all(type(end) is int and 0 <= end < len(nodes) for end in ends)
    if by_position := placed and (key not in ("id", "key") or not set(map(str, ends)) <= set(ids)):
        if len(set(ids)) < len(ids) or None in ids:
            for node, name in zip(nodes, ids, strict=True):
                node.setdefault("label", name)
            ids = [str(i) for i in range(len(nodes))]
        if key in ("id", "key") and ends:
            job.notes.append("Took the numbers in the links for positions in the list of nodes.")
    for place, (name, node) in enumerate(zip(ids, nodes, strict=True), 1):
        records.node(name, _flat(node), place)
    job.unit = "edge"
    for place, (pair, edge) in enumerate(zip(pairs, edges, strict=True), 1):
        source, target = (ids[end] if by_position else _id(end) for end in pair)
        own = _truth(edge.pop("directed", None))
        if edge.pop("undirected", None) is True:
            own = False
        if (way := _KUMU.get(str(edge.get("direction")).lower())) is not None:
            own, _ = way, edge.pop("direction")
        if edge.pop("reversed", None) is True:  # As Kumu turns a connection round.
            source, target = target, source
        for name in ("_id", "id", "key"):
            edge.pop(name, None)
        records.edge(source, target, _flat(edge, nested=True), place, own)
    return records.listing(directed)


def _lists(document: Any) -> dict[str, Any] | None:
    """An object from each name to those whom they follow, perhaps inside one other."""
    if isinstance(document, list) and document and all(isinstance(x, dict) for x in document):
        # Records such as {"name": "Ana", "friends": ["Ben"]}.
        first = document[0]
        fields = [name for name, value in first.items() if isinstance(value, list)]
        if len(fields) != 1 or len(first) < 2 or endpoints(list(first)):
            return None
        lists = [x.get(fields[0]) or [] for x in document]
        named = {_id(x) for found in lists if isinstance(found, list) for x in found}
        ids = ([_id(x.get(name)) for x in document] for name in first if name not in fields)
        owners = max(ids, key=lambda found: len(named.intersection(found)))
        whole = None not in owners and len(set(owners)) == len(owners)
        document = dict(zip(owners, lists, strict=True)) if whole and named & set(owners) else None
    if isinstance(document, dict) and len(document) == 1:
        inner = next(iter(document.values()))
        if found := isinstance(inner, dict | list) and _lists(inner):
            return found
    if not isinstance(document, dict) or _PARTS & {name.lower() for name in document}:
        return None
    return document if any(document.values()) and all(map(_is_list, document.values())) else None


def _is_list(value: Any) -> bool:
    """Whether `value` lists names, alone or with their weights or attributes."""
    if isinstance(value, dict):
        return all(isinstance(x, dict | int | float) for x in value.values())
    if not isinstance(value, list):
        return value is None
    return all(_neighbour(x)[0] is not None for x in value)


def _neighbour(entry: Any) -> tuple[str | None, Item]:
    if isinstance(entry, list):
        pair = len(entry) == 2 and isinstance(entry[1], int | float)
        return (_id(entry[0]), {"weight": entry[1]}) if pair else (None, {})
    if isinstance(entry, dict):
        return _id(entry), {k: value for k, value in entry.items() if k not in ("id", "name")}
    return _id(entry), {}


def _read_lists(job: Job, lists: dict[str, Any]) -> Listing:
    limits.check_nodes(job, len(lists))
    job.unit = "node"
    records, spelt = Records(job), {spelling(name.strip()): name for name in lists}
    for place, name in enumerate(lists, 1):
        records.node(name, {}, place)
    for place, (name, given) in enumerate(lists.items(), 1):
        entries: Iterable[tuple[str | None, Item]] = map(_neighbour, given or ())
        if isinstance(given, dict):
            entries = ((k, x if isinstance(x, dict) else {"weight": x}) for k, x in given.items())
        for other, data in entries:
            other = other if other in lists else spelt.get(spelling((other or "").strip()), other)
            records.edge(name, other, _flat(data, nested=True), place)
    listing = records.listing(None)
    if len(lists) > 1 and not (listing.targets < len(lists)).any():
        raise job.fault(
            "the JSON has no edges: no name in its lists has a list of its own. Give each person "
            'a list of those whom they follow, or give it "nodes" and "links" lists.'
        )
    listing.state_lists()
    return listing


def _lower(item: Item, names: tuple[str, ...]) -> Item:
    return {(k.lower() if k.lower() in names else k): value for k, value in item.items()}


def _truth(value: Any) -> bool | None:
    stated = {"true": True, "1": True, "directed": True}
    return (stated | {"false": False, "0": False, "undirected": False}).get(str(value).lower())


def _parts(job: Job, document: Any) -> tuple[list[Item], list[Item], bool | None]:
    """The nodes, the edges and the stated direction."""
    top: Any = {"elements": document} if isinstance(document, list) else document
    directed = None
    for _ in range(3):
        if not isinstance(top, dict):
            break
        top = {name.lower(): value for name, value in top.items()}
        if (stated := _truth(top.get("directed"))) is not None:
            directed = stated
        elif isinstance(top.get("options"), dict):
            directed = _truth(top["options"].get("type"))
        if isinstance(elements := top.get("elements"), list):
            items = [_item(element, edge=True) for element in elements]
            linked = [endpoints(list(item)) is not None for item in items]
            nodes = [item for item, edge in zip(items, linked, strict=True) if not edge]
            if edges := [item for item, edge in zip(items, linked, strict=True) if edge]:
                return nodes, edges, directed
        kumu = top.get("elements") if "connections" in top else None
        given = top.get("nodes", top.get("vertices", kumu or []))
        if isinstance(given, dict):
            given = [_item(value, edge=False) | {"id": name} for name, value in given.items()]
        links = next((top[name] for name in _LINKS if top.get(name)), None)
        if isinstance(given, list):
            nodes = [_item(node, edge=False) for node in given]
            if isinstance(links, list):
                return nodes, [_item(link, edge=True) for link in links], directed
            if isinstance(rows := top.get("adjacency"), list) and len(rows) == len(nodes):
                return nodes, _adjacent(nodes, rows), directed
        top = top.get("elements") or top.get("graph")
    raise job.fault(
        'the JSON has no edges. It needs "nodes" and "links" (or "edges") lists, or a list '
        "of names under each name."
    )


def _adjacent(nodes: list[Item], rows: list[Any]) -> list[Item]:
    return [
        other | {"source": node.get("id"), "target": other.get("id")}
        for node, row in zip(nodes, rows, strict=True)
        for other in (_item(entry, edge=False) for entry in (row if isinstance(row, list) else ()))
    ]


def _item(value: Any, *, edge: bool) -> Item:
    """A node or an edge as one flat object, however it was wrapped."""
    if not isinstance(value, dict):
        if edge and isinstance(value, list):
            data = value[2] if len(value) > 2 else {}
            ends = dict(zip(("source", "target"), value, strict=False))
            return (data if isinstance(data, dict) else {"weight": data}) | ends
        return {"id": value}
    item = dict(value)
    for wrapper in ("data", "attributes", "metadata", "position"):
        if isinstance(item.get(wrapper), dict):
            item |= item.pop(wrapper)
    return _lower(item, ("id", "source", "target", "from", "to", "name", "label"))


def _ends(edge: Item) -> tuple[Any, Any]:
    names = ["source", "target"]
    if "source" not in edge and (found := endpoints(list(edge))):
        names = [list(edge)[j] for j in found]
    return edge.pop(names[0], None), edge.pop(names[1], None)


def _id(value: Any) -> str | None:
    if isinstance(value, dict):  # D3 replaces a link's ends with the nodes themselves.
        value = value.get("id", value.get("name"))
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return None if value is None else str(value)


def _flat(item: Item, *, nested: bool = False) -> Item:
    """Plain values only; with `nested`, others are kept as text so that they can be refused."""
    return {
        name: json.dumps(value) if isinstance(value, list | dict) else value
        for name, value in item.items()
        if nested or not isinstance(value, dict)
    }
