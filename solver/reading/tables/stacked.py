"""Several square matrices in one table, one under another. Each is a relation."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.reading.job import Job, Preview, listed
from solver.reading.listing import Listing, merge_nodes
from solver.reading.names import loose
from solver.reading.tables.cells import Table
from solver.reading.tables.delimited import Text
from solver.reading.tables.relations import chosen_relations
from solver.reading.tables.table_top import filled
from solver.reading.tables.vocabulary import are_entries, is_entry, is_zero

_MOST_MATRICES = 200
_SMALLEST = 3


def stacked_matrices(job: Job, text: Text) -> dict[str, Text]:
    """Each matrix under its title or its number, if the table is two or more and nothing else."""
    options, table = job.options, text.table
    told = options.follows or options.columns or options.within or options.repeats or options.marks
    if text.top or options.shape not in (None, "matrix") or (told and options.relation is None):
        return {}
    if not 2 * _SMALLEST <= len(table) <= _MOST_MATRICES * table.width or table.width < _SMALLEST:
        return {}
    found: dict[str, Text] = {}
    start, title, header = 0, "", None
    while start < len(table):
        row = table.row(start)
        if size := _under_header(table, start, start + 1):
            header, rows = start, np.arange(start, start + size + 1)
            title = title or (row[0] if len(row) > size else "")
        elif header is not None and (size := _under_header(table, header, start)):
            rows = np.array([header, *range(start, start + size)])
        elif size := _without_header(table, start):
            rows = np.arange(start, start + size)
        elif filled(row) < 2 or (not any(map(is_entry, row)) and len(row) < table.width - 1):
            start, title = start + 1, " ".join(filter(None, row)) or title
            continue
        else:
            return {}
        found[f"{len(found) + 1} {title}"] = replace(text, table=table[rows])
        start, title = int(rows[-1]) + 1, ""
    numbers, titles = (
        zip(*(name.split(" ", 1) for name in found), strict=True) if found else ((), ())
    )
    names = titles if all(titles) and len(set(titles)) == len(titles) else numbers
    return dict(zip(names, found.values(), strict=True)) if len(found) > 1 else {}


def _under_header(table: Table, header: int, start: int) -> int:
    """The size of the matrix from row `start`, if its rows have the names in row `header`."""
    row = table.row(header)
    for names in (row[1:], row):  # R writes no corner cell.
        body = table[start : start + len(names)]
        if len(body) == len(names) >= _SMALLEST and all(names):
            same = sorted(map(loose, body.column(0))) == sorted(map(loose, names))
            if same and len(set(names)) == len(names) and _is_square(body, 1):
                return len(names)
    return 0


def _without_header(table: Table, start: int) -> int:
    """The size of the matrix from row `start`, if it has an empty diagonal, as no edge list has."""
    row = table.row(start)
    side = int(bool(row) and not is_entry(row[0]))
    body = table[start : start + len(row) - side]
    if len(body) < len(row) - side or len(body) <= _SMALLEST or not _is_square(body, side):
        return 0
    rows = body.head(30)
    hollow = all(len(r) == len(row) and is_zero(r[i + side]) for i, r in enumerate(rows))
    return len(body) if hollow else 0


def _is_square(body: Table, side: int) -> bool:
    rows = [row[side:] for row in body.head(30)]
    return max(map(len, rows)) <= len(body) and are_entries(rows)


def read_stacked(
    job: Job, matrices: dict[str, Text], read: Callable[[Job, Text], Listing]
) -> Listing:
    """The matrices that the option `relation` chooses, each as `read` gives it, put together."""
    titles, options = list(matrices), job.options
    doubt = f"there are {len(titles)} matrices, one under another: {listed(titles, 6)}."
    given = options.sheet if options.relation is None and job.unit == "line" else options.relation
    chosen = chosen_relations(job, titles, doubt, given)
    kept, listings = job.preview.kept, []
    # Names are merged, and people left out, once all of them are known.
    job.options = replace(options, relation=None, shape="matrix", merge=None)
    try:
        for i in chosen:
            listings.append(read(job, matrices[titles[i]]))
    finally:
        job.options, job.notes[:] = options, dict.fromkeys(job.notes)
        # Its columns have no roles to change, since they may differ from one matrix to the next.
        job.preview = Preview(relations=titles, kept=kept, plain=False)
    return _together(job, listings)


def _together(job: Job, listings: list[Listing]) -> Listing:
    nodes = {name: None for listing in listings for name in listing.nodes}
    places = {name: i for i, name in enumerate(nodes)}
    moved = [np.array([places[name] for name in x.nodes]) for x in listings]
    together = replace(
        listings[0],
        nodes=list(nodes),
        sources=np.concatenate([to[x.sources] for to, x in zip(moved, listings, strict=True)]),
        targets=np.concatenate([to[x.targets] for to, x in zip(moved, listings, strict=True)]),
        weights=np.concatenate([np.asarray(x.weights) for x in listings]),
        lines=np.concatenate([np.asarray(x.lines) for x in listings]),
        labels=None,
        attributes={},
    )
    into = merge_nodes(job, together)
    together.keep_nodes(into == np.arange(len(into)))
    return together
