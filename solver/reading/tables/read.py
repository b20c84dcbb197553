"""Reading a table: find its header, settle what its columns are, and read the ties by that."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from solver.networks.network import counted
from solver.reading import limits
from solver.reading.codes import could_be_ranks, weights_of_ranks
from solver.reading.events import sharing_events
from solver.reading.headings import not_a_weight
from solver.reading.job import Job, Preview, listed
from solver.reading.listing import Listing
from solver.reading.names import check_unspoilt
from solver.reading.numerals import numbers, typed
from solver.reading.tables.arrows import split_arrows
from solver.reading.tables.checks.ends import ask_about_ends
from solver.reading.tables.checks.weights import ask_about_weights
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
from solver.reading.tables.stacked import read_stacked, stacked_matrices
from solver.reading.tables.table_top import find_top, without_units
from solver.reading.tables.vocabulary import is_name
from solver.reading.tables.who import groups_of, nobodies, settle_people
from solver.support.arrays import Floats, Ints, Mask
from solver.support.progress import report

_SHOWN_ROWS = 4


def read_table(job: Job, text: Text) -> Listing:
    """The ties in a table of any shape."""
    if matrices := stacked_matrices(job, text):
        return read_stacked(job, matrices, _read_one)
    return _read_one(job, text)


def _read_one(job: Job, text: Text) -> Listing:
    options, top = job.options, split_arrows(job, text)
    could_be_matrix = options.shape in (None, "matrix") and not (options.follows or options.columns)
    if top is None and could_be_matrix and not options.within:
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
    slots = places = None
    if roles.marks:
        listing, owners = read_marks(layout, roles)
    elif roles.pairwise:
        listing, owners = read_pairs(layout, roles)
    else:
        listing, owners, slots, places = read_nominations(layout, roles)
    rows = listing.lines
    assert rows is not None
    wanted = listing.sources >= 0
    skip_nameless(layout, roles, rows[~wanted])
    check_unspoilt(job, listing.nodes)
    if roles.shape == "edges" and _are_apart(listing):
        job.notes.append("No node is both a source and a target. Check the two columns.")
        job.preview.plain = False
    counting = np.ones(len(body), dtype=bool)  # The rows of the kinds that are read.
    for j, values in roles.kinds.items():
        column = layout.columns[j]
        counting &= np.array([text in values for text in column.texts])[column.codes]
        wanted &= counting[rows]
    coded, gone = nobodies(layout, roles, listing, owners)
    if coded.any():
        wanted &= ~gone[listing.sources] & ~coded[listing.targets]
    ask_about_ends(layout, roles, listing, owners, slots)
    if roles.weights:
        listing.weights = _weights(layout, roles, rows, slots, wanted)
        if (roles.zero_is_no_tie or layout.nobody) and (
            none := wanted & _no_ties(layout, roles, listing, slots)
        ).any():
            job.notes.append(
                f"Took 0, a blank or a code for no tie, in {counted(none.sum(), 'row')}."
            )
            listing.directed = listing.directed or listing.any_both_ways() or None
            wanted &= ~none
    listing.keep(wanted)
    # Lines with signs were parted into a row for each tie.
    places = None if places is None or roles.shape == "arrows" else places[wanted]
    ordered = places is not None and places.max(initial=0) > 1
    if roles.shape != "events" and (job.options.ranks or ordered or could_be_ranks(listing)):
        job.offer("ranks", bool(job.options.ranks))
    if job.options.ranks:
        _rank(layout, roles, listing, places)
    else:
        ask_about_weights(layout, roles, listing, places)
    nodes = listing.nodes
    state_direction(layout, roles, listing)
    if listing.nodes is not nodes:  # The two sides of KONECT's file have got ids of their own.
        owners, gone = np.full(len(body), -1), np.zeros(len(listing.nodes), dtype=bool)
    owners = settle_people(layout, roles, listing, owners, counting, gone)
    _add_attributes(layout, roles, listing, owners)
    if listing.attributes or roles.shape in ("survey", "grid", "lists", "events"):
        job.preview.plain = False
    listing.lines = body.lines.take(np.asarray(listing.lines))
    return sharing_events(job, listing, owners) if roles.shape == "events" else listing


def _are_apart(listing: Listing) -> bool:
    u, v = listing.sources, listing.targets
    return len(u) > 3 and not np.isin(u[:5000], v[:5000]).any() and not np.isin(u, v).any()


def _no_ties(layout: Layout, roles: Roles, listing: Listing, slots: Ints | None) -> Mask:
    """Which weights say that there is no tie. `_numbers` has made 0 of the codes for that."""
    zero = np.asarray(listing.weights) == 0
    if roles.zero_is_no_tie:
        return zero
    coded = np.array([_coded(layout, j) for j in roles.weights])
    return np.asarray(coded[0 if slots is None or len(coded) == 1 else slots, listing.lines])


def _coded(layout: Layout, j: int) -> Mask:
    """The rows in which column `j` has a code for no tie."""
    column = layout.columns[j]
    return np.asarray(layout.nobody.named(column.texts)[column.codes])


def _rank(layout: Layout, roles: Roles, listing: Listing, places: Ints | None) -> None:
    """Make weights of the ranks: the numbers if there are any, and else the order of the names."""
    job, rows = layout.job, np.asarray(listing.lines)
    if listing.weights is None and roles.marks:
        raise job.fault("the marks are ticks, and have no numbers that could be ranks (--ranks).")
    if listing.weights is None:
        listing.weights = (_in_turn(layout, listing) if places is None else places).astype(float)
        if places is not None:  # Whoever is named twice in a row has the better rank.
            order = np.argsort(places, kind="stable")
            pairs = rows.astype(np.int64) * len(listing.nodes) + listing.targets
            best = order[np.unique(pairs[order], return_index=True)[1]]
            listing.keep(np.isin(np.arange(len(rows)), best))
    lines = layout.body.lines[np.asarray(listing.lines)]
    listing.weights = weights_of_ranks(job, listing.weights, lines)
    listing.directed = True  # Ranks need not be mutual.


def _in_turn(layout: Layout, listing: Listing) -> Ints:
    """The place of each tie among those of its source, from 1."""
    sources = groups_of(layout)[0][listing.lines] * len(listing.nodes) + listing.sources
    order = np.argsort(sources, kind="stable")
    places = np.empty(len(order), dtype=np.intp)
    places[order] = np.arange(len(order)) - np.searchsorted(sources[order], sources[order]) + 1
    return places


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
    if quick is not None and np.isfinite(quick).all() and not layout.nobody:
        return quick
    if roles.zero_is_no_tie:
        values = strengths(layout, column.texts)[column.codes]
    else:
        texts = ["0" if x in layout.nobody else x for x in column.texts]
        values = numbers(job, texts, layout.text.separator)[column.codes]
    if not layout.header and (short := body.widths <= j).any():
        values[short] = 1
        job.notes.append(f"Gave weight 1 to {counted(int(short.sum()), 'row')} without one.")
    return values


def _add_attributes(layout: Layout, roles: Roles, listing: Listing, owners: Ints) -> None:
    """Make labels and attributes of the other columns, where they describe a row's person."""
    job, kept, n = layout.job, _spare_columns(layout, roles), len(listing.nodes)
    if not (roles.person and n) or (roles.pairwise and (not kept or is_technical(layout))):
        return
    groups, listing.attributes = listing.attributes, {}
    rows = np.full(n, -1)  # A row of each node's own.
    rows[owners[owners >= 0]] = np.flatnonzero(owners >= 0)
    if 2 * np.count_nonzero(rows >= 0) <= np.count_nonzero(
        owners >= 0
    ):  # The rows are ties, and not people.
        kept = [c for c in kept if (c.codes == c.codes[rows[owners]])[owners >= 0].all()]
    limits.check_values(job, n, len(kept))
    if (names := _column_of_labels(layout, roles, kept, listing.nodes)) is not None:
        kept = [column for column in kept if column is not names]
        labels = zip(_at(rows, layout.body.column(names.j)), listing.nodes, strict=True)
        listing.labels = tuple(label or str(name) for label, name in labels)
    for column in kept:
        cells = typed(job, layout.body.column(column.j), layout.text.separator, strict=False)
        listing.attributes[layout.names[column.j]] = _at(_answering(rows, owners, cells), cells)
    if kept:
        job.notes.append(f"Kept {listed(list(listing.attributes), 6)} as attributes.")
    listing.attributes = groups | listing.attributes


def _spare_columns(layout: Layout, roles: Roles) -> list[Column]:
    """Those with a heading and no role, but for times, addresses and row numbers."""
    used = roles.used
    spare = [c for c in layout.columns if c.j not in used and c.heading and c.sample]
    return [c for c in spare if not (c.timed or c.addresses or c.index)]


def _answering(rows: Ints, owners: Ints, cells: Sequence[Any]) -> Ints:
    """Each node's last row that is not blank among `cells`. `rows` has each node's last."""
    if np.count_nonzero(owners >= 0) == np.count_nonzero(rows >= 0):
        return rows
    filled = np.flatnonzero((owners >= 0) & np.array([cell is not None for cell in cells]))
    rows = rows.copy()
    rows[owners[filled]] = filled
    return rows


def _column_of_labels(
    layout: Layout, roles: Roles, columns: list[Column], ids: Sequence[Any]
) -> Column | None:
    """A column of names, where the ids are codes such as 17 or S17."""
    names = next((c for c in columns if is_name(c.heading) and not c.numeric), None)
    if (
        names is None and roles.marks and roles.shape == "matrix"
    ):  # Above its names, a matrix has an empty corner.
        beside = [c for c in layout.columns[: min(roles.marks)] if c.j not in roles.person]
        names = next((c for c in beside if not (c.heading or c.numeric) and c.unique), None)
    return names if names and all(any(map(str.isdigit, str(code))) for code in ids) else None


def _at(rows: Ints, cells: Sequence[Any]) -> tuple[Any, ...]:
    return tuple(None if row < 0 else cells[row] for row in rows.tolist())
