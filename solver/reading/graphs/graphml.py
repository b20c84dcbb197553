"""GraphML, including yEd's labels and positions."""

import math
from typing import Any

from solver.reading.graphs.markup import Element, convert, walk
from solver.reading.job import Job
from solver.reading.listing import Listing
from solver.reading.records import ID, Records, X, Y, direction

# GraphML allows no space in an id or in an attribute's name. Where an export has had to change
# them, it keeps the real ones under a key whose id starts like this.
RENAMED = "opinion-shift."
_DIRECTED = {
    "directed": True,
    "true": True,
    "1": True,
    "undirected": False,
    "false": False,
    "0": False,
}


def read_graphml(job: Job, data: bytes) -> Listing:
    """Every node and edge in the file, those of nested graphs included."""
    records = Records(job)
    keys: dict[str, tuple[str, str | None]] = {}
    graphs = 0
    from_yed = False  # Its y points down. Plain attributes x and y are drawn as Gephi draws them.

    def key(element: Element) -> None:
        given = element.attributes
        reference, kind = given.get("id", ""), given.get("attr.type")
        name, parts = given.get("attr.name", reference), {c.tag: c for c in element.children}
        if reference == RENAMED + "id":
            name = ID
        elif reference.startswith(RENAMED) and "desc" in parts:
            name = "".join(parts["desc"].pieces)
        keys[reference] = name, kind
        if "default" in parts and parts["default"].text:
            for domain, values in records.defaults.items():
                if given.get("for", "all") in (domain, "all"):
                    values[name] = convert(parts["default"].text, kind)

    def fields(element: Element) -> dict[str, Any]:
        nonlocal from_yed
        values: dict[str, Any] = {}
        for child in element.children:
            if child.tag == "data" and not child.children:
                reference = child.attributes.get("key", "")
                name, kind = keys.get(reference, (reference, None))
                if name == ID:
                    values[ID] = "".join(child.pieces)
                elif text := child.text:
                    values[name] = convert(text, kind)
                elif element.tag == "node" and name in records.defaults["node"]:
                    values[name] = math.nan  # Stated to be missing, so the default is not taken.
            for part in child.descendants():
                if part.tag == "geometry" and element.tag == "node":
                    values[X], values[Y] = part.attributes.get("x"), part.attributes.get("y")
                    from_yed = True
                elif part.tag == "nodelabel" and part.text and not values.get("label"):
                    values["label"] = part.text
        return values

    def node(element: Element) -> None:
        records.node(element.attributes.get("id"), fields(element), element.line)

    def edge(element: Element) -> None:
        given = element.attributes
        values = fields(element)
        if "weight" in given:
            values.setdefault("weight", given["weight"])
        stated = given.get("directed") or element.inherited("edgedefault")
        directed = direction(job, stated, _DIRECTED, element.line)
        records.edge(given.get("source"), given.get("target"), values, element.line, directed)

    def hyperedge(element: Element) -> None:
        raise job.fault("a hyperedge cannot be read. Replace it with edges.", element.line)

    def locator(element: Element) -> None:
        raise job.fault(
            "a part of the network is in another file. Save all of it in one.", element.line
        )

    def graph(element: Element) -> None:
        nonlocal graphs
        graphs += element.parent is not None and element.parent.tag == "graphml"

    walk(job, data, {f.__name__: f for f in (key, node, edge, hyperedge, locator, graph)})
    if graphs > 1:
        job.notes.append(f"Joined the file's {graphs} graphs into one network.")
    listing = records.listing(None)
    if not from_yed:
        listing.turn_y_down()
    return listing
