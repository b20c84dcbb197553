"""A table with one node a row, which adds labels, positions and attributes to a network."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from solver.networks.network import Network, counted
from solver.reading import limits
from solver.reading.headings import plain
from solver.reading.job import Choice, Job, Match, Options, listed, quoted
from solver.reading.numerals import typed
from solver.reading.records import take_labels, take_positions
from solver.reading.tables.cells import unwidened
from solver.reading.tables.delimited import Text
from solver.reading.tables.frames import values
from solver.reading.tables.layout import column_names
from solver.reading.tables.matching import KEYS, Finder
from solver.reading.tables.table_top import TOP_ROWS, filled
from solver.reading.tables.vocabulary import is_name
from solver.support.spreadsheet import unguarded


def for_node_tables(options: Options) -> Options:
    """Those of a network's `options` that apply to its node tables too."""
    names = ("decimal", "within", "repeats", "merge")
    return Options(**{name: getattr(options, name) for name in names})


def add_text_table(job: Job, network: Network, text: Text) -> Network:
    """`network` with the attributes in a table whose first full row is its header."""
    rows = text.table.head(TOP_ROWS)
    full = [i for i, row in enumerate(rows) if filled(row) > 1 or len(row) == 2]
    if not full:
        raise job.fault("a node table needs a column of ids and at least one other column.")
    start = next((i for i in full[:3] if set(map(plain, rows[i])) & set(KEYS)), full[0])
    header, body = rows[start], text.table[start + 1 :]
    finder = Finder(job, network)
    if header[0] in finder.exact and plain(header[0]) not in KEYS:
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
    used, ids, places = finder.ids(columns)
    parsed = {
        name: [unguarded(cell) or None for cell in cells]
        if plain(name) in ("label", "name")
        else typed(job, cells, text.separator)
        for name, cells in columns.items()
        if any(cells) and name not in used
    }
    return _join(job, network, places, ids, parsed, body.lines.tolist())


def add_frame(job: Job, network: Network, frame: Any) -> Network:
    """`network` with the attributes in a DataFrame, whose ids are a column or its index."""
    job.unit = "row"
    limits.check_values(job, max(len(network), len(frame)), frame.shape[1] - 1)
    columns = {str(name): values(frame.iloc[:, j]) for j, name in enumerate(frame.columns)}
    index = object()
    keyed: dict[Any, list[Any]] = {**columns, index: frame.index.tolist()}
    texts = {name: ["" if x is None else str(x) for x in cells] for name, cells in keyed.items()}
    finder = Finder(job, network)
    if frame.index.name is None and keyed[index] == list(range(len(frame))):
        if named := [name for name in columns if plain(name) in KEYS[:4]]:
            texts = {name: texts[name] for name in (*named, *finder.groups(columns))}
        elif finder.groups(columns):
            del texts[index]
    used, ids, places = finder.ids(texts)
    columns = {name: cells for name, cells in columns.items() if name not in used}
    return _join(job, network, places, ids, columns, range(1, len(frame) + 1))


def _rows_of_nodes(
    job: Job,
    places: dict[str, int],
    ids: list[str],
    columns: dict[str, list[Any]],
    lines: Sequence[int],
) -> dict[int, list[int]]:
    """Each node's rows that count, the weightiest first. One without an id is a fault."""
    rows: dict[int, list[int]] = {}
    for row, name in enumerate(ids):
        if name in places:
            rows.setdefault(places[name], []).append(row)
        elif not name and any(cells[row] is not None for cells in columns.values()):
            raise job.fault("the id cell is empty. Fill it in or delete the row.", lines[row])
    repeats = job.options.repeats
    seconds = [
        row
        for first, *later in rows.values()
        for row in later
        if any(cells[first] != cells[row] for cells in columns.values())
    ]
    names = list(dict.fromkeys(ids[row] for row in sorted(seconds)))
    if names and repeats is None:
        others = (
            f" So {'have' if names[2:] else 'has'} {listed(names[1:], 5)}." if names[1:] else ""
        )
        choices = [Choice(f"The {x} row counts", {"repeats": x}) for x in ("last", "first")]
        raise job.ask(f"{quoted(names[0])} has a second row.{others}", choices, lines[min(seconds)])
    if names:
        job.offer("repeats", repeats)
        job.preview.repeated = {name: len(rows[places[name]]) for name in names}
        took = "each column's last answer" if repeats == "all" else f"the {repeats}"
        job.notes.append(f"Of the rows for {listed(names, 10)}, took {took}.")
    counting = {"first": slice(1), "last": slice(-1, None)}.get(str(repeats), slice(None, None, -1))
    return {place: own[counting] for place, own in rows.items()}


def _join(
    job: Job,
    network: Network,
    places: dict[str, int],
    ids: list[str],
    columns: dict[str, list[Any]],
    lines: Sequence[int],
) -> Network:
    """`network` with these `columns`, whose rows have these `ids` and stand on these `lines`."""
    rows = _rows_of_nodes(job, places, ids, columns, lines)
    order = [rows[i][0] if i in rows else None for i in range(len(network))]
    added = {}
    for name, cells in columns.items():
        column = [None if row is None else cells[row] for row in order]
        for i, own in rows.items() if job.options.repeats == "all" else ():
            column[i] = next((cells[row] for row in own if cells[row] is not None), None)
        added[name] = tuple(column)
    notes = [f"The node table gives {listed(list(added), 6)} for {counted(len(rows), 'node')}."]
    if absent := [i for i, row in enumerate(order) if row is None]:
        notes.append(f"The node table has no row for {listed([network.names[i] for i in absent])}.")
    if strangers := [name for name in ids if name and name not in places]:
        notes.append(f"Skipped the node table's rows for {listed(strangers)}: not in the network.")
    matched, lacking = sum(name in places for name in ids), [str(network.nodes[i]) for i in absent]
    labels, positions = take_labels(added, network.names), take_positions(added)
    numbered = all(name.rpartition(" ")[2].isdigit() for name in network.names)
    if labels is None and network.labels is None and numbered:
        called = next((cells for name, cells in added.items() if is_name(name)), None)
        if called and (job.options.within or all(map(str.isdigit, network.names))):
            labels = take_labels({"label": called}, network.names)
    attributes, renamed = _together(network.attributes, added, overrules=job.overrules)
    whose = "the network's own" if job.overrules else "the node table's"
    said = [f"Kept {whose} {quoted(a)} as {quoted(b)}." for a, b in renamed.items()]
    job.preview.matches = [Match(job.name, matched, strangers, lacking, job.preview.repeated, said)]
    limits.check_values(job, len(network), len(attributes))
    return replace(
        network,
        labels=labels or network.labels,
        positions=network.positions if positions is None else positions,
        attributes=attributes,
        notes=(*network.notes, *notes, *said),
    )


def _together(
    old: Mapping[str, tuple[Any, ...]], new: dict[str, tuple[Any, ...]], *, overrules: bool
) -> tuple[dict[str, tuple[Any, ...]], dict[str, str]]:
    """Both sets of attributes, and another name for each that disagrees with one of its name.

    It is the new one that is called so, unless the new set `overrules` the old.
    """
    attributes, renamed = {**old, **new}, {}
    for name in [name for name in new if name in old]:
        pairs = list(zip(old[name], new[name], strict=True))
        if all(None in (a, b) or str(unwidened(a)) == str(unwidened(b)) for a, b in pairs):
            attributes[name] = tuple(a if b is None else b for a, b in pairs)
            continue
        other = renamed[name] = next(
            x for i in count(2) if (x := f"{name} ({i})") not in attributes
        )
        first, second = (new, old) if overrules else (old, new)
        attributes[name], attributes[other] = first[name], second[name]
    return attributes, renamed
