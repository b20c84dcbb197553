"""Reading a table: find its header, settle what its columns are, and read the ties by that."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from solver.networks.network import counted
from solver.reading import limits
from solver.reading.events import sharing_events
from solver.reading.headings import not_a_weight
from solver.reading.job import Job, Preview, listed
from solver.reading.listing import Listing
from solver.reading.names import check_unspoilt
from solver.reading.numerals import numbers, typed
from solver.reading.tables.arrows import split_arrows
from solver.reading.tables.columns import Column
from solver.reading.tables.delimited import Text
from solver.reading.tables.directions import state_direction
from solver.reading.tables.follows import is_technical, read_nominations, read_pairs, skip_nameless
from solver.reading.tables.groups import read_groups
from solver.reading.tables.layout import Layout
from solver.reading.tables.marks import read_marks, strengths
from solver.reading.tables.matrix_top import matrix_top
from solver.reading.tables.propose import settle_roles
from solver.reading.tables.roles import Roles
from solver.reading.tables.table_top import find_top, without_units
from solver.reading.tables.vocabulary import is_name
from solver.support.arrays import Floats, Ints
from solver.support.progress import report

_SHOWN_ROWS = 4


def read_table(job: Job, text: Text) -> Listing:
    """The ties in a table of any shape."""
    options, top = job.options, split_arrows(job, text)
    could_be_matrix = options.shape in (None, "matrix") and not (options.follows or options.columns)
    if top is None and could_be_matrix:
        top = matrix_top(job, text)
    layout = Layout(job, text, without_units(job, top or text.top or find_top(job, text)))
    job.preview = Preview(layout.names, layout.body.head(_SHOWN_ROWS), bool(layout.header))
    if not len(layout.body):
        raise job.fault("there are no edges. List one a row, as a source and a target.")
    return read_by_roles(layout, settle_roles(layout))


def read_by_roles(layout: Layout, roles: Roles) -> Listing:
    """The ties that `roles` describe. Until the end, a listing's `lines` are rows of the body."""
    job, body = layout.job, layout.body
    report("Reading the ties")
    if roles.shape == "groups":
        return read_groups(layout, roles)
    slots = None
    if roles.marks:
        listing, owners = read_marks(layout, roles)
    elif roles.pairwise:
        listing, owners = read_pairs(layout, roles)
    else:
        listing, owners, slots = read_nominations(layout, roles)
    rows = listing.lines
    assert rows is not None
    wanted = listing.sources >= 0
    skip_nameless(layout, roles, rows[~wanted])
    check_unspoilt(job, listing.nodes)
    if roles.shape == "edges" and _are_apart(listing):
        job.notes.append("No node is both a source and a target. Check the two columns.")
        job.preview.plain = False
    for j, values in roles.kinds.items():
        column = layout.columns[j]
        wanted &= np.array([text in values for text in column.texts])[column.codes[rows]]
    if roles.weights:
        listing.weights = _weights(layout, roles, rows, slots, wanted)
        if roles.zero_is_no_tie and (zero := wanted & (listing.weights == 0)).any():
            job.notes.append(f"Took 0 or a blank for no tie, in {counted(zero.sum(), 'row')}.")
            listing.directed = listing.directed or listing.any_both_ways() or None
            wanted &= ~zero
    _add_attributes(layout, roles, listing, owners)
    if listing.attributes or roles.shape in ("survey", "grid", "lists", "events"):
        job.preview.plain = False
    listing.keep(wanted)
    state_direction(layout, roles, listing)
    listing.lines = body.lines.take(rows if wanted.all() else rows[wanted])
    return sharing_events(job, listing, owners) if roles.shape == "events" else listing


def _are_apart(listing: Listing) -> bool:
    u, v = listing.sources, listing.targets
    return len(u) > 3 and not np.isin(u[:5000], v[:5000]).any() and not np.isin(u, v).any()


def _weights(layout: Layout, roles: Roles, rows: Ints, slots: Ints | None, wanted: Any) -> Floats:
    """The weight of each tie: from its row, and from the column that goes with its own."""
    job, body = layout.job, layout.body
    columns = [_numbers(layout, roles, j) for j in roles.weights]
    slots = slots if len(columns) > 1 else None
    weights = columns[0].take(rows) if slots is None else np.array(columns)[slots, rows]
    if len(bad := np.flatnonzero(~np.isfinite(weights) & wanted)):
        if job.options.unweighted and not job.options.drop_nonpositive:
            return np.where(np.isfinite(weights), weights, 1)
        row, j = rows[bad[:1]], roles.weights[0 if slots is None else slots[bad[0]]]
        raise job.fault(not_a_weight(body[row].column(j)[0]), int(body.lines[row[0]]))
    return weights


def _numbers(layout: Layout, roles: Roles, j: int) -> Floats:
    """One column as numbers. Without a header, a row that ends early has weight 1."""
    job, body, column = layout.job, layout.body, layout.columns[j]
    quick = body.numbers(j)
    if quick is None and layout.text.separator != ";" and job.options.decimal is None:
        varied = len(body[:2000].cells([j])[1]) > 1000  # Else each different text is parsed once.
        quick = body.floats(j) if varied else None
    if quick is not None and np.isfinite(quick).all():
        return quick
    if roles.zero_is_no_tie:
        values = strengths(layout, column.texts)[column.codes]
    else:
        values = numbers(job, column.texts, layout.text.separator)[column.codes]
    if not layout.header and (short := body.widths <= j).any():
        values[short] = 1
        job.notes.append(f"Gave weight 1 to {counted(int(short.sum()), 'row')} without one.")
    return values


def _add_attributes(layout: Layout, roles: Roles, listing: Listing, owners: Ints) -> None:
    """Make labels and attributes of the other columns, where they describe a row's person."""
    job, kept, n = layout.job, _spare_columns(layout, roles), len(listing.nodes)
    if not (roles.person and n) or (roles.pairwise and (not kept or is_technical(layout))):
        return
    rows = np.full(n, -1)  # A row of each node's own.
    rows[owners[owners >= 0]] = np.flatnonzero(owners >= 0)
    if 2 * np.count_nonzero(rows >= 0) <= len(owners):  # The rows are ties, and not people.
        kept = [c for c in kept if (c.codes == c.codes[rows[owners]])[owners >= 0].all()]
    limits.check_values(job, n, len(kept))
    if (names := _column_of_labels(kept, listing.nodes)) is not None:
        kept.remove(names)
        labels = zip(_at(rows, layout.body.column(names.j)), listing.nodes, strict=True)
        listing.labels = tuple(label or str(name) for label, name in labels)
    for column in kept:
        cells = typed(job, layout.body.column(column.j), layout.text.separator, strict=False)
        listing.attributes[layout.names[column.j]] = _at(rows, cells)
    if kept:
        job.notes.append(f"Kept {listed(list(listing.attributes), 6)} as attributes.")
    absent = [listing.nodes[i] for i in np.flatnonzero(rows < 0).tolist()]
    if absent and roles.shape in ("survey", "grid", "matrix"):
        job.preview.absent = set(absent)
        job.notes.append(f"Named by others, but without a row: {listed(absent, 10)}.")


def _spare_columns(layout: Layout, roles: Roles) -> list[Column]:
    """Those with a heading and no role, but for times, addresses and row numbers."""
    used = roles.used
    spare = [c for c in layout.columns if c.j not in used and c.heading and c.sample]
    return [c for c in spare if not (c.timed or c.addresses or c.index)]


def _column_of_labels(columns: list[Column], ids: Sequence[Any]) -> Column | None:
    """A column of names, where the ids are codes such as 17 or S17."""
    names = next((c for c in columns if is_name(c.heading) and not c.numeric), None)
    return names if names and all(any(map(str.isdigit, str(code))) for code in ids) else None


def _at(rows: Ints, cells: Sequence[Any]) -> tuple[Any, ...]:
    return tuple(None if row < 0 else cells[row] for row in rows.tolist())
