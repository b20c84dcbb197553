"""GEXF of any version."""

import math
from datetime import UTC, datetime
from typing import Any

from solver.reading.graphs.markup import Element, convert, walk
from solver.reading.job import Job
from solver.reading.listing import Listing
from solver.reading.numerals import as_float
from solver.reading.records import LABEL, Records, X, Y, direction

_DIRECTED = dict.fromkeys(("directed", "dir"), True) | dict.fromkeys(
    ("undirected", "mutual", "simple", "sim", "double", "dou"), False
)
_TIMELESS = -math.inf, math.inf


def read_gexf(job: Job, data: bytes) -> Listing:
    """Every node and edge in the file, whenever it exists. Kinds of edge are relations."""
    records = Records(job)
    declared: dict[tuple[str, str], tuple[str, str | None]] = {}
    settled = False  # Whether an edge without a type is known to be undirected.

    def attribute(element: Element) -> None:
        given = element.attributes
        domain = (element.inherited("class") or "node").lower()
        reference, kind = given.get("id", ""), given.get("type")
        name = given.get("title") or reference
        if domain == "edge" and name.lower() == "weight":  # A title that the format reserves.
            name = "weight"
        declared[domain, reference] = name, kind
        for child in element.children:
            if child.tag == "default" and child.text and domain in records.defaults:
                records.defaults[domain][name] = convert(child.text, kind)

    def fields(element: Element) -> dict[str, Any]:
        """Each attribute's value. Of several, the latest counts, wherever it is written."""
        values: dict[str, Any] = {}
        times: dict[str, tuple[float, float]] = {}
        for part in element.descendants():
            given = part.attributes
            if part.tag == "attvalue":
                reference = given.get("for", given.get("id", ""))
                name, kind = declared.get((element.tag, reference), (reference, None))
                time = _period(given) if len(given) > 2 else _TIMELESS
                if time >= times.setdefault(name, time):
                    values[name], times[name] = convert(given.get("value", ""), kind), time
            elif part.tag == "position" and element.tag == "node":
                values[X], values[Y] = given.get("x"), given.get("y")
        return values

    def node(element: Element) -> None:
        given = element.attributes
        records.node(given.get("id"), fields(element) | {LABEL: given.get("label")}, element.line)

    def edge(element: Element) -> None:
        nonlocal settled
        given, line = element.attributes, element.line
        values = fields(element)
        if values.get("weight") is None:
            values["weight"] = given.get("weight", given.get("cardinal"))  # Its name before 1.1.
        stated = given.get("type") or element.inherited("defaultedgetype")
        directed = direction(job, stated, _DIRECTED, line)
        settled |= directed is not None
        kind = given.get("kind", "").strip()
        records.edge(given.get("source"), given.get("target"), values, line, directed, kind)

    def graph(element: Element) -> None:
        nonlocal settled
        # Before the format had versions, Gephi wrote directed networks without saying so.
        settled |= element.inherited("version") not in (None, "1.0")
        if element.attributes.get("mode") == "dynamic":
            job.notes.append("Ignored times: every edge counts, with the last weight given to it.")

    walk(job, data, {"attribute": attribute, "node": node, "edge": edge, "graph": graph})
    listing = records.listing(False if settled else None)
    listing.turn_y_down()
    return listing


def _period(given: dict[str, str]) -> tuple[float, float]:
    """When a value starts and ends."""
    start = given.get("start") or given.get("startopen") or given.get("timestamp")
    end = given.get("end") or given.get("endopen") or given.get("timestamp")
    return _time(start, -math.inf), _time(end, math.inf)


def _time(text: str | None, absent: float) -> float:
    if not math.isnan(value := as_float(text)):
        return value
    try:
        moment = datetime.fromisoformat((text or "").strip())
    except ValueError:
        return absent
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
