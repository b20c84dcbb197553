"""A table with one node a row, which adds labels, positions and attributes to a network."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from solver.networks.network import Network, counted
from solver.reading import limits
from solver.reading.headings import plain
from solver.reading.job import Job, listed, quoted
from solver.reading.names import spelling, unfloated
from solver.reading.numerals import typed
from solver.reading.records import take_labels, take_positions
from solver.reading.tables.delimited import Text
from solver.reading.tables.frames import values
from solver.reading.tables.layout import column_names
from solver.reading.tables.table_top import TOP_ROWS, filled
from solver.reading.tables.vocabulary import is_name
from solver.support.spreadsheet import unguarded

_KEYS = ("id", "nodeid", "node", "vertex", "name", "label")


def add_text_table(job: Job, network: Network, text: Text) -> Network:
    """`network` with the attributes in a table whose first full row is its header."""
    rows = text.table.head(TOP_ROWS)
    full = [i for i, row in enumerate(rows) if filled(row) > 1]
    if not full:
        raise job.fault("a node table needs a column of ids and at least one other column.")
    start = next((i for i in full[:3] if set(map(plain, rows[i])) & set(_KEYS)), full[0])
    header, body = rows[start], text.table[start + 1 :]
    known = _positions(network)
    if header[0] in known and plain(header[0]) not in _KEYS:
        raise job.fault(
            "a node table needs a header. Add a first row such as `id,kappa`.",
            int(text.table.lines[start]),
        )
    limits.check_values(job, max(len(network), len(body)), len(header) - 1)
    for i in (body.widths > len(header)).nonzero()[0] if text.separator else ():
        if len(body.row(i)) > len(header):
            raise job.fault(
                "this row has more cells than the header. Put quotes around a value that holds "
                "the separator.",
                int(body.lines[i]),
            )
    names = column_names(list(map(unguarded, header)), len(header))
    columns = {name: body.column(j) for j, name in enumerate(names)}
    known = _with_spellings(known, columns.values())
    key = _key(job, columns, known)
    ids = [cell if cell in known else unguarded(cell) for cell in columns.pop(key)]
    parsed = {
        name: [unguarded(cell) or None for cell in cells]
        if plain(name) in ("label", "name")
        else typed(job, cells, text.separator)
        for name, cells in columns.items()
        if any(cells)
    }
    return _join(job, network, known, ids, parsed, body.lines.tolist())


def add_frame(job: Job, network: Network, frame: Any) -> Network:
    """`network` with the attributes in a DataFrame, whose ids are a column or its index."""
    job.unit = "row"
    limits.check_values(job, max(len(network), len(frame)), frame.shape[1] - 1)
    columns = {str(name): values(frame.iloc[:, j]) for j, name in enumerate(frame.columns)}
    index = object()
    keyed: dict[Any, list[Any]] = {**columns, index: frame.index.tolist()}
    texts = {name: ["" if x is None else str(x) for x in cells] for name, cells in keyed.items()}
    if frame.index.name is None and keyed[index] == list(range(len(frame))):
        named = [name for name in columns if plain(name) in _KEYS[:4]]
        texts = {name: texts[name] for name in named} or texts
    known = _with_spellings(_positions(network), texts.values())
    key = _key(job, texts, known)
    columns.pop(key, None)
    return _join(job, network, known, texts[key], columns, range(1, len(frame) + 1))


def _positions(network: Network) -> dict[str, int]:
    """Each node under its id, and under any label that is its alone."""
    return {name: places[0] for name, places in network.by_text.items() if len(places) == 1}


def _with_spellings(known: dict[str, int], columns: Iterable[list[str]]) -> dict[str, int]:
    """`known` with the cells that differ from a name only in spaces, or as 3.0 does from 3."""
    plain_names = {unfloated(spelling(name)): place for name, place in known.items()}
    cells = (cell for column in islice(columns, 10) for cell in set(column) - known.keys())
    found = ((cell, plain_names.get(unfloated(spelling(cell)))) for cell in cells)
    return {cell: place for cell, place in found if place is not None} | known


def _key(job: Job, columns: dict[Any, list[str]], known: dict[str, int]) -> Any:
    """The column of ids: one that is named so, or else the one that matches most nodes."""
    matches = {name: len(known.keys() & set(cells)) for name, cells in columns.items()}
    best = max(matches.values(), default=0)
    if not best:
        raise job.fault(
            "no column of the node table holds the network's ids, "
            f"such as {listed(list(known)[-3:])}. Check that the two files belong together."
        )
    for word in _KEYS:
        for name, count in matches.items():
            if plain(str(name)) == word and 2 * count > best:
                return name
    return max(matches, key=matches.__getitem__)


def _rows_of_nodes(
    job: Job,
    known: dict[str, int],
    ids: list[str],
    columns: dict[str, list[Any]],
    lines: Sequence[int],
) -> dict[int, int]:
    """Each node's row, if any. A row without an id, or a second that differs, is a fault."""
    rows: dict[int, int] = {}
    for row, name in enumerate(ids):
        if not name:
            if any(cells[row] is not None for cells in columns.values()):
                raise job.fault("the id cell is empty. Fill it in or delete the row.", lines[row])
        elif name in known:
            first = rows.setdefault(known[name], row)
            if first != row and any(cells[first] != cells[row] for cells in columns.values()):
                raise job.fault(f"{quoted(name)} has a second row. Delete one.", lines[row])
    return rows


def _join(
    job: Job,
    network: Network,
    known: dict[str, int],
    ids: list[str],
    columns: dict[str, list[Any]],
    lines: Sequence[int],
) -> Network:
    """`network` with these `columns`, whose rows have these `ids` and stand on these `lines`."""
    rows = _rows_of_nodes(job, known, ids, columns, lines)
    order = [rows.get(i) for i in range(len(network))]
    added = {
        name: tuple(None if row is None else cells[row] for row in order)
        for name, cells in columns.items()
    }
    notes = [f"The node table gives {listed(list(added), 6)} for {counted(len(rows), 'node')}."]
    if absent := [network.names[i] for i, row in enumerate(order) if row is None]:
        notes.append(f"The node table has no row for {listed(absent)}.")
    if strangers := [name for name in ids if name and name not in known]:
        notes.append(f"Skipped the node table's rows for {listed(strangers)}: not in the network.")
    labels, positions = take_labels(added, network.names), take_positions(added)
    if labels is None and network.labels is None and all(map(str.isdigit, network.names)):
        called = next((cells for name, cells in added.items() if is_name(name)), None)
        labels = take_labels({"label": called}, network.names) if called else None
    return replace(
        network,
        labels=labels or network.labels,
        positions=network.positions if positions is None else positions,
        attributes={**network.attributes, **added},
        notes=(*network.notes, *notes),
    )
