"""UCINET's DL format, in which labels that differ only in letter case are the same."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver.reading import limits
from solver.reading.graphs.scanning import Cells, lines_of, locate
from solver.reading.job import Job, listed, quoted
from solver.reading.listing import Listing, numbered
from solver.reading.numerals import is_count, is_missing, number
from solver.reading.records import Records
from solver.support.progress import report

_WORD = re.compile(r'"([^"]*)"|\'([^\']*)\'(?![^\s,])|([^\s,]+)')
_TITLE = re.compile(r'\btitle\s*=\s*(?:"[^"\n]*"|\S+)', re.IGNORECASE)
_DATA = re.compile(r'"[^"\n]*"|(\bdata[ \t]*:|^[ \t]*data[ \t]*$)', re.IGNORECASE | re.MULTILINE)
_EMBEDDED = re.compile(
    r"\b(?:(row|col|column)[ \t]+)?labels\s*+[:=]?\s*+embedded\b:?", re.IGNORECASE
)
_LIST = re.compile(r"\b(?:(row|col|column|matrix|level)[ \t]+)?labels[ \t]*:", re.IGNORECASE)
_FORMATS = {
    "fullmatrix": ("fullmatrix", "fm", "full"),
    "upperhalf": ("upperhalf", "uh", "upper"),
    "lowerhalf": ("lowerhalf", "lh", "lower"),
    "edgelist": ("edgelist1", "el1", "edgelist", "el"),
    "nodelist": ("nodelist1", "nl1", "nodelist", "nl"),
    "nodelist1b": ("nodelist1b", "nl1b"),
}
_BETWEEN = (["!"], ["|"])  # Lines that part one matrix from the next.
_TWO_MODES = "the rows and columns are different nodes{}. Export a one-mode network."

Rows = Iterator[tuple[int, list[str]]]


@dataclass
class Header:
    """What stands above `data:`. `embedded` and `labels` tell "row" from "col"."""

    size: int
    layout: str
    embedded: set[str]
    diagonal: bool
    matrices: int
    labels: dict[str, list[str]]


def read_ucinet(job: Job, data: bytes) -> Listing:
    """One matrix of the file: the first, unless the option `relation` or `sheet` names another."""
    limits.check_records(job, data.count(b"\n"))
    text = data.decode()
    start = next((found for found in _DATA.finditer(text) if found[1]), None)
    if start is None:
        raise job.fault("the DL file has no `data:` line, so there are no edges. Add one.")
    header = _header(job, text[: start.start()])
    matrix = "list" not in header.layout
    line = text.count("\n", 0, start.end()) + 1
    lines = lines_of(job, text, start.end(), len(text), line, cut=matrix)
    rows = ((line, found) for line, content in lines if (found := _words(content)))
    records = Records(job)
    names = header.labels.get("mat") or header.labels.get("lev") or []
    records.titles = {str(i): name for i, name in enumerate(names, 1)}
    (_from_matrix if matrix else _from_lists)(job, header, rows, records)
    relation = job.options.sheet if header.matrices > 1 and job.options.sheet else 1
    listing = records.listing(False if header.layout.endswith("half") else None, relation=relation)
    if not matrix and not listing.smaller_id_first():
        listing.directed = True  # A list gives the cells of a matrix, each for one way.
    return listing


def _words(text: str) -> list[str]:
    if '"' not in text and "'" not in text:
        return text.replace(",", " ").split()
    return ["".join(parts) for parts in _WORD.findall(text)]


def _header(job: Job, text: str) -> Header:
    text = _TITLE.sub(" ", text)
    sides = {side.lower()[:3] for side in _EMBEDDED.findall(text)}
    settings, *lists = _LIST.split(_EMBEDDED.sub(" ", text))
    labels: dict[str, list[str]] = {}
    for kind, content in zip(lists[::2], lists[1::2], strict=True):
        later = r"(?i)\b(?=(?:format|diagonal|nm)\s*=|diagonal\s+(?:absent|present)\b)"
        content, *more = re.split(later, content, maxsplit=1)
        settings += " " + "".join(more)
        found = labels[(kind or "").lower()[:3]] = []
        for _, piece in lines_of(job, content, 0, len(content), 1, cut=True):
            found += _words(piece)
            limits.check_nodes(job, len(found))

    def setting(name: str) -> str:
        found = re.search(rf"\b{name}\b[\s=:,]*(\w+)", settings, re.IGNORECASE)
        return found[1].lower() if found else ""

    size = setting("n") or setting("nr")
    kind = setting("format") or "fullmatrix"
    if setting("nr") != setting("nc") or kind.endswith("2"):
        raise job.fault(_TWO_MODES.format(""))
    if not is_count(size) or not is_count(setting("nm") or "1"):
        raise job.fault("the DL file does not give its number of nodes. Start it with `dl n=…`.")
    n = int(size)
    limits.check_nodes(job, n)
    layout = next((name for name, spellings in _FORMATS.items() if kind in spellings), None)
    if layout is None:
        raise job.fault(f"the DL format {quoted(kind)} is not read. Use fullmatrix or edgelist1.")
    for side in ("row", "col"):
        labels[side] = labels.get(side) or labels.get("", [])
        if len(labels[side]) not in (0, n):
            raise job.fault(f"there are {len(labels[side]):,} labels, but n = {n:,}. Correct one.")
    embedded = {"row", "col"} if "" in sides else sides
    diagonal = setting("diagonal") not in ("absent", "no")
    if (matrices := max(int(setting("nm") or 1), 1)) > limits.MAX_MATRICES:
        raise job.fault(f"nm is more than the limit of {limits.MAX_MATRICES:,}. Export fewer.")
    return Header(n, layout, embedded, diagonal, matrices, labels)


def _declare(job: Job, ids: list[str], records: Records) -> None:
    seen: set[str] = set()
    for name in ids:
        if not name or name in seen:
            fault = f"two nodes have the label {quoted(name)}" if name else "a label is empty"
            raise job.fault(f"{fault}. Give each node its own.")
        seen.add(name)
    records.nodes(ids, 1)


def _places(job: Job, names: list[str], ids: list[str]) -> list[int]:
    """Where in `ids` each of `names` stands. The two must be the same nodes."""
    known = {name.casefold(): i for i, name in enumerate(ids)} | {x: i for i, x in enumerate(ids)}
    places = [known.get(name, known.get(name.casefold(), -1)) for name in names]
    if unknown := [name for name, place in zip(names, places, strict=True) if place < 0]:
        raise job.fault(_TWO_MODES.format(f" ({listed(unknown)} is on one side only)"))
    if len(set(places)) < len(places):
        raise job.fault("two rows or two columns have the same label. Give each its own.")
    return places


def _from_lists(job: Job, header: Header, rows: Rows, records: Records) -> None:
    labels = header.labels["row"] or header.labels["col"]
    ids = labels or ([] if header.embedded else numbered(job, header.size))
    _declare(job, ids, records)
    sides = {side: header.labels[side] or ids for side in ("row", "col")}
    if labels:
        sides["col"] = [ids[place] for place in _places(job, sides["col"], ids)]
    spelling = {name.casefold(): name for name in labels}

    def node(word: str, side: str, line: int) -> str:
        if not header.embedded and is_count(word) and 1 <= int(word) <= len(ids):
            return sides[side][int(word) - 1]
        if header.embedded or word.casefold() in spelling:
            return word if word in records else spelling.setdefault(word.casefold(), word)
        raise job.fault(
            f"{quoted(word)} is not a node from 1 to {len(ids):,}. Correct it, "
            "or write `labels embedded` above the data.",
            line,
        )

    matrix, row = 1, 0
    for line, cells in rows:
        if cells in _BETWEEN:
            matrix, row = matrix + 1, 0
            continue
        first, *targets = cells
        weight = None
        if header.layout == "nodelist1b":  # A line for each node in turn, with a count first.
            if first != str(len(targets)):
                raise job.fault("the line must start with how many nodes follow.", line)
            first = ids[row] if header.embedded and row < len(ids) else str(row + 1)
            row += 1
        elif header.layout == "edgelist":
            if len(targets) not in (1, 2):
                raise job.fault("an edge needs a source, a target and at most a weight.", line)
            weight = targets.pop() if len(targets) == 2 else None
        source = node(first, "row", line)
        ends = [node(target, "col", line) for target in targets]
        # A list gives the cells of a matrix, where zero means no edge.
        if not ends or (weight is not None and (is_missing(weight) or number(weight) == 0)):
            for name in (source, *ends):
                records.mention(name, line)
            continue
        for target in ends:
            records.edge(source, target, {"weight": weight}, line, relation=str(matrix))


def _from_matrix(job: Job, header: Header, rows: Rows, records: Records) -> None:
    n, gap = header.size, int(not header.diagonal)
    limits.check_cells(job, n * n * header.matrices)
    each = np.arange(n)
    # Row i holds the columns from `firsts[i]`, after its label if it has one.
    firsts = each + gap if header.layout == "upperhalf" else np.zeros_like(each)
    lengths = {"fullmatrix": n - firsts - gap, "upperhalf": n - firsts, "lowerhalf": each + 1 - gap}
    side, top = int("row" in header.embedded), n * ("col" in header.embedded)
    widths = lengths[header.layout] + side
    size = top + int(widths.sum())
    marked = (
        (line, [x for x in row if x not in ("!", "|")] if "!" in row or "|" in row else row)
        for line, row in rows
    )
    cells = Cells(job, marked)
    if len(cells) != size * header.matrices:
        raise job.fault(
            f"the data has {len(cells):,} entries where {size * header.matrices:,} are needed. "
            "Check n, the format, and that the file is complete."
        )
    ids: list[str] = []
    for matrix in range(header.matrices if size else 0):
        report("Reading the edges")
        body = matrix * size + top
        above = cells.words(body - top + each) if top else header.labels["col"]
        beside = cells.words(body + np.cumsum(widths) - widths) if side else header.labels["row"]
        if not ids:
            ids = (above or beside if top else beside or above) or numbered(job, n)
            _declare(job, ids, records)
        places = cells.filled(body, (matrix + 1) * size)
        i, j = locate(places - body, widths)
        if side:
            places, i, j = places[j > 0], i[j > 0], j[j > 0] - 1
        j += firsts[i]
        if gap and header.layout == "fullmatrix":
            j += j >= i
        sources = np.array(_places(job, beside or above or ids, ids), np.intc)[i]
        targets = np.array(_places(job, above or beside or ids, ids), np.intc)[j]
        del i, j
        weights, lines = cells.words(places), cells.lines(places)
        records.entries(sources, targets, weights, lines, relation=str(matrix + 1))
