"""Tables lined up with spaces, as R and pandas print them, where a space may be part of a name."""

import re

from solver.reading.tables.vocabulary import is_entry

_MOST_BYTES = 2_000_000  # Of a matrix that was lined up to be looked at.
_WORD = re.compile(r"\S+")
_GAP = re.compile(rb"(?<=\S)  ++(?=\S)")
_SPACED_NAME = re.compile(rb"[^\s\d] \w")


def unaligned(data: bytes) -> bytes:
    """`data` with tabs between its cells, if splitting it at every space would go wrong."""
    head = data[:20_000]
    if head.lstrip().startswith(b"[,1]"):  # R's numbers for a matrix without names.
        return re.sub(rb"\[,?(\d+),?\]", rb"\1", data)
    if re.search(rb'[\t;|"#%:>]', head) or b" " not in head:
        return data
    if len(data) < _MOST_BYTES and (rows := _matrix(data.decode().split("\n"))):
        return "\n".join("\t".join(row) for row in rows).encode()
    lines = [line for line in head.split(b"\n")[:-1] if line.strip()]
    gaps = {len(_GAP.findall(line)) for line in lines[1:]}
    if b"," in head or len(gaps) != 1 or gaps == {0}:
        return data
    # With one gap before a number, the spaces part the two ends.
    if gaps == {1} and all(is_entry(line.split()[-1].decode()) for line in lines[1:]):
        return data
    return _GAP.sub(b"\t", data) if any(map(_SPACED_NAME.search, lines[1:])) else data


def _matrix(lines: list[str]) -> list[list[str]] | None:
    """The rows of a matrix with the same names both ways, if they have spaces or it has blanks."""
    filled = [line for line in lines if line.strip()]
    n = len(filled) - 1
    if n < 3 or len(filled[0].split()) < n:
        return None
    top, body = filled[0], filled[1:]
    names = [_row_name(line, n) for line in body]
    if not " ".join(top.split()).endswith(" ".join(names)):
        return None
    if not any(" " in name for name in names) and all(len(line.split()) > n for line in body):
        return None
    spans: list[tuple[int, int]] = []
    for name in reversed(names):
        if (start := top.rfind(name, 0, spans[0][0] if spans else None)) < 0:
            return None
        spans.insert(0, (start, start + len(name)))
    rows = {top: ["", *names]}
    for name, line in zip(names, body, strict=True):
        cells = list(_WORD.finditer(line))[len(name.split()) :]
        if len(cells) == n:
            rows[line] = [name, *(cell[0] for cell in cells)]
        elif (row := _by_position(cells, spans)) and (top.startswith(" ") or not cells):
            rows[line] = [name, *row]
        else:
            return None
    return [rows.get(line, []) for line in lines]


def _row_name(line: str, n: int) -> str:
    """The words before a row's entries, of which there are `n` at most."""
    words = line.split()
    size = next((k for k in range(len(words), 0, -1) if not is_entry(words[k - 1])), 1)
    return " ".join(words[: max(size, len(words) - n)])


def _by_position(cells: list[re.Match[str]], spans: list[tuple[int, int]]) -> list[str] | None:
    """A row with blanks, if each of its cells stands under just one of the headings' `spans`."""
    row = [""] * len(spans)
    for cell in cells:
        under = [k for k, (a, b) in enumerate(spans) if cell.start() < b and cell.end() > a]
        if len(under) != 1:
            return None
        row[under[0]] = cell[0]
    return row
