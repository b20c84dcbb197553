"""GML, including the files that strict parsers refuse."""

import html
import re
from collections.abc import Iterator
from typing import Any

from solver.reading import limits
from solver.reading.graphs.scanning import NOT_FINITE, check_marks
from solver.reading.job import Job, quoted
from solver.reading.listing import Listing
from solver.reading.numerals import scalar
from solver.reading.records import Records, direction
from solver.support.progress import report

# One token is a key with its value or its opening bracket, a closing bracket, or a fault.
_TOKEN = re.compile(
    r"""(?:\s++|[#%].*+)*+(?:
        (?P<key>[^\s\[\]"]++)(?:\s++|\#.*+)*+
        (?:(?P<open>\[) | "(?P<text>(?:\\"(?=[^"\n]*+")(?!\s*+(?:\]|\w++\s++"))|[^"])*+)"
           | (?P<bare>[^\s\[\]"]++))
        | (?P<close>\]) | (?P<stray>\S++) | \Z)""",
    re.VERBOSE,
)
_ENTITY = re.compile(r"&(#\d{1,7}|#[xX][\da-fA-F]{1,6}|\w{2,10});")
_BY_GEPHI = re.compile(rb'Creator\s+"?Gephi')  # Among the file's first words.
_AS_TYPED = ("id", "source", "target", "label")
_DIRECTED = {"1": True, "1.0": True, "true": True, "0": False, "0.0": False, "false": False}


def read_gml(job: Job, data: bytes) -> Listing:
    """The first graph in the file."""
    limits.check_records(job, data.count(b"["))
    check_marks(job, rb"node\s*+\[", data)
    records = Records(job)
    directed = None
    for kind, fields, line in _items(job, data.decode()):
        if kind == "node":
            name = fields.pop("id", fields.get("label", fields.get("name")))
            graphics = fields.get("graphics")
            if isinstance(graphics, dict):
                fields |= {key: graphics[key] for key in ("x", "y", "label") if key in graphics}
            records.node(_single(name), _flat(fields), line)
        elif kind == "edge":
            ends = _single(fields.pop("source", None)), _single(fields.pop("target", None))
            fields.pop("id", None)
            own = direction(job, fields.pop("directed", None), _DIRECTED, line)
            records.edge(*ends, _flat(fields), line, own)
        else:
            directed = direction(job, fields.get("directed"), _DIRECTED, line)
    listing = records.listing(directed, numbered=True)
    if _BY_GEPHI.search(data, 0, 200):
        listing.turn_y_down()
    return listing


def _single(value: Any) -> Any:
    return None if isinstance(value, dict) else value


def _flat(fields: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if not isinstance(value, dict)}


def _items(job: Job, text: str) -> Iterator[tuple[str, dict[str, Any], int]]:
    """Each node and edge as its list closes, and lastly the graph's own fields."""
    stack: list[tuple[str, dict[str, Any], int]] = [("", {}, 1)]
    line, counted_to = 1, 0
    for count, token in enumerate(_TOKEN.finditer(text)):
        if not count % 50_000:
            report("Reading the network", token.start() / max(len(text), 1))
            limits.check_values(job, 0, max(len(fields) for _, fields, _ in stack), line)
        key, opens, string, bare, closes, stray = token.groups()
        lower = (key or "").lower()
        key = lower if lower in (*_AS_TYPED, "directed") else key or ""
        if opens or stray or (closes and len(stack) == 1):
            at = token.start("key") if opens else token.end()
            line, counted_to = line + text.count("\n", counted_to, at), at
            if not opens:
                raise job.fault(
                    f"{quoted(stray or closes)} is out of place. Check the brackets and quotes, "
                    "and that every key has a value.",
                    line,
                )
            stack.append((lower, {}, line))
            if len(stack) > limits.MAX_DEPTH:
                raise job.fault(f"lists are nested more than {limits.MAX_DEPTH} deep.", line)
        elif closes:
            item = stack.pop()
            if item[0] == "graph" and len(stack) == 1:
                yield item
                if re.compile(r"\bgraph\s*\[").search(text, token.end()):
                    job.notes.append("Read only the first graph in the file.")
                elif re.compile(r"\b(edge|node)\s*\[").search(text, token.end()):
                    line += text.count("\n", counted_to, token.end())
                    raise job.fault("the graph closes too early. Delete the extra ].", line)
                return
            if item[0] in ("node", "edge") and stack[-1][0] in ("graph", ""):
                yield item
            else:
                stack[-1][1][item[0]] = item[1]
        elif string is not None:
            stack[-1][1][key] = _ENTITY.sub(_character, string.replace('\\"', '"'))
        elif bare is not None:
            stack[-1][1][key] = bare if key in _AS_TYPED else _value(bare)
    if len(stack) > 1:
        raise job.fault("this [ is never closed. The file may be truncated.", stack[-1][2])


def _value(bare: str) -> Any:
    return float(bare) if bare.lower() in NOT_FINITE else scalar(bare)


def _character(entity: re.Match[str]) -> str:
    return html.unescape(entity[0])
