"""Reading cells that name those whom a row's person follows: one edge a row, or any number."""

from collections import Counter

import numpy as np

from solver.networks.network import counted
from solver.reading import limits
from solver.reading.headings import endpoints, plain
from solver.reading.job import Choice, listed
from solver.reading.listing import Listing
from solver.reading.names import row_id, without_floats
from solver.reading.numerals import is_number
from solver.reading.tables.layout import Layout
from solver.reading.tables.people import People, Roll
from solver.reading.tables.roles import Roles
from solver.reading.tables.vocabulary import is_nobody, is_reply, stems
from solver.support.arrays import Ints, Mask

_EMPTY = "the {:.60} cell is empty. Fill it in or delete the row."


def is_technical(layout: Layout) -> bool:
    """Whether a table was made as a list of edges, so that an empty cell is more likely a slip."""
    ends = endpoints(layout.header)
    return plain(layout.header[ends[0]]) not in ("ego", "nominator") if ends else not layout.header


def read_pairs(layout: Layout, roles: Roles) -> tuple[Listing, Ints]:
    """One tie a row, between two whole cells, and the person of each row. No loop visits a row."""
    job, body, ends = layout.job, layout.body, (roles.person[0], roles.follows[0])
    _check_widths(layout, max(ends))
    codes, nodes = body.cells(ends)
    skip = _repeated_headers(layout, ends[0], codes[:, 0], nodes)
    lone = np.zeros_like(skip)
    if roles.shape != "edges" or job.options.follows or not is_technical(layout):
        lone = _named_nobody(codes, nodes)
    if "" in nodes:
        empty = codes == nodes.index("")
        if len(slips := np.flatnonzero(empty[:, 1] & ~empty[:, 0] & ~lone)):
            shape = "survey" if layout.header else "lists"
            choice = Choice("Nominations, in which some named nobody", {"shape": shape})
            cell = layout.names[ends[1]] if layout.header else "target"
            raise job.ask(_EMPTY.format(cell), [choice], int(body.lines[slips[0]]))
        skip_nameless(layout, roles, np.flatnonzero(empty[:, 0] & ~empty[:, 1] & ~lone))
        skip |= empty[:, 0]
    rows: Ints = np.arange(len(body), dtype=np.int32)
    owners = codes[:, 0]
    if (skip | lone).any():
        rows, everyone = np.flatnonzero(~(skip | lone)), nodes
        silent = [everyone[code] for code in np.setdiff1d(owners[lone & ~skip], owners[rows])]
        codes, nodes = body[rows].cells(ends)
        places = {name: i for i, name in enumerate(dict.fromkeys([*nodes, *silent]))}
        nodes, owners = list(places), np.array([places.get(x, -1) for x in everyone])[owners]
        if silent:
            job.notes.append(f"Named nobody: {listed(silent, 10)}.")
    if (merged := without_floats(codes, nodes)) is not None:
        into, nodes = merged
        codes, owners = into[codes], np.where(owners < 0, -1, into[owners])
    directed = True if lone.any() or roles.shape == "survey" else None
    return Listing(nodes, codes[:, 0], codes[:, 1], None, rows, directed), owners


def _repeated_headers(layout: Layout, j: int, codes: Ints, texts: list[str]) -> Mask:
    """The rows that are the header again, as where files were joined. `codes` are column `j`'s."""
    found = np.zeros(len(codes), dtype=bool)
    if layout.header and (heading := layout.names[j]) in texts:
        again = np.flatnonzero(codes == texts.index(heading)).tolist()
        found[[i for i in again if layout.body.row(i) == layout.header]] = True
        if found.any():
            layout.job.notes.append(f"Skipped {counted(int(found.sum()), 'repeat')} of the header.")
    return found


def _named_nobody(codes: Ints, nodes: list[str]) -> Mask:
    """The rows whose target is a blank, or a word such as "none" that is nobody's own name."""
    never = np.flatnonzero(np.bincount(codes[:, 0], minlength=len(nodes)) == 0).tolist()
    blank = [nodes.index("")] if "" in nodes else []
    return np.isin(codes[:, 1], [code for code in never if is_nobody(nodes[code])] + blank)


def skip_nameless(layout: Layout, roles: Roles, rows: Ints) -> None:
    """Rows with ties but no person are a question, unless the user named the person's column."""
    job, lines = layout.job, np.unique(layout.body.lines[rows]).tolist()
    if lines and not job.options.person:
        ties = {"marks": list(roles.marks)} if roles.marks else {"follows": list(roles.follows)}
        choice = layout.choice("Skip the rows without a name", person=list(roles.person), **ties)
        cell = layout.names[roles.person[0]] if layout.header else "source"
        raise job.ask(_EMPTY.format(cell), [] if job.options.columns else [choice], lines[0])
    if lines:
        skipped = counted(len(lines), "row")
        job.notes.append(f"Skipped {skipped} without a name, the first on {job.unit} {lines[0]}.")


def _check_widths(layout: Layout, last: int) -> None:
    """Refuse a row with cells to spare, which is how a separator inside a name or number shows."""
    body, separator, headed = layout.body, layout.text.separator, bool(layout.header)
    sizes = list(map(len, body.head(200))) if separator else []
    if not sizes:
        return
    usual = max(Counter(sizes).most_common(1)[0][0], len(layout.header), last + 1)
    most = max(usual, *sizes) if separator == "\t" and not headed else usual
    spare = body[np.flatnonzero(body.widths > most)]
    filled = spare.ends[spare.firsts + spare.widths - 1] - spare.starts[spare.firsts + most]
    for i in np.flatnonzero(filled >= spare.widths - most):
        row = spare.row(i)
        weighted = not headed and len(row) == 3 == max(sizes) and is_number(row[2])
        if len(row) > most and not weighted:  # Only some rows may have a weight.
            raise layout.job.fault(
                f"this row has {len(row)} cells and others have {most}. Put quotes around a name "
                "or number that holds the separator, or name another separator (--separator).",
                int(spare.lines[i]),
            )


def read_nominations(layout: Layout, roles: Roles) -> tuple[Listing, Ints, Ints, Ints]:
    """Any number of ties a row, and the person of each row.

    Also, for each tie, which of `follows` gave it, and its place from 1 among the row's answers.
    """
    job, body, follows = layout.job, layout.body, roles.follows
    names, people = layout.row_names(roles.person), People(job)
    owners, roll = people.places(names), Roll(() if roles.shape == "events" else names)
    if isinstance(follows, range):  # Lists differ so much in length that a grid would be vast.
        codes, texts, rows = body.rest(follows.start)
        slots = np.zeros_like(rows)
    else:
        layout.check_size(follows)
        grid, texts = body.cells(follows)
        codes, (rows, slots) = grid.ravel(), np.indices(grid.shape).reshape(2, -1)
    if roles.key is not None:
        named = _pointed_at(layout, roles.key, texts, names)
    elif not roles.several:
        named = [[] if is_nobody(text) and text not in roll else [text] for text in texts]
    else:
        whole = zip(texts, roll.part(texts), strict=True)
        named = [[text] if text in layout.nobody else names for text, names in whole]
    sizes = np.array(list(map(len, named)), dtype=np.intp)
    limits.check_records(job, int(sizes[codes].sum()))
    cells = np.repeat(np.arange(len(codes)), sizes[codes])
    within = np.arange(len(cells)) - np.searchsorted(cells, cells)
    everyone = people.places([name for found in named for name in found])
    targets = everyone[(np.cumsum(sizes) - sizes)[codes[cells]] + within]
    listing = Listing(people.names, owners[rows[cells]], targets, None, rows[cells])
    if roles.lists or (roles.shape == "lists" and not roles.kinds):
        listing.state_lists()
    elif roles.shape == "survey":
        listing.directed = True
        replies = roll.are_posts(texts) or any(is_reply(layout.names[j]) for j in follows)
        # Each reply or message counts, but a friend only once.
        ends = endpoints(layout.header) or follows  # A wide survey may have an id1 and an id2.
        messages = is_technical(layout) and not {*roles.person, *follows}.isdisjoint(ends)
        listing.nominations = not (replies or messages)
        under = layout.listed(follows, 6)
        job.notes.append(f"Each row is a person, who follows those named under {under}.")
    starts = _cells_before(layout, roles, rows, slots, np.maximum(sizes[codes], 1))
    return listing, owners, slots[cells], starts[cells] + within + 1


def _cells_before(layout: Layout, roles: Roles, rows: Ints, slots: Ints, sizes: Ints) -> Ints:
    """For each cell, the answers before it to the same question. An empty cell counts as one."""
    first = np.diff(rows, prepend=-1) != 0
    if layout.header and layout.job.options.ranks:
        asked = stems([layout.names[j] for j in roles.follows])
        # A heading with a stem of its own is the next choice, such as "Anyone else?".
        anew = [i for i in range(1, len(asked) - 1) if asked[i - 1] != asked[i] == asked[i + 1]]
        first |= np.isin(slots, [i for i in anew if i > 1])
    before = np.cumsum(sizes) - sizes
    return np.asarray(before - np.maximum.accumulate(np.where(first, before, 0)))


def _pointed_at(layout: Layout, key: int, texts: list[str], names: list[str]) -> list[list[str]]:
    """The people of the rows whose ids are in each text, as a reply names the post above it."""
    ids = layout.body.column(key)
    authors = {row_id(cell): name for cell, name in zip(ids, names, strict=True) if cell and name}
    parted = Roll(ids).part(texts)
    if lost := [cell for cells in parted for cell in cells if row_id(cell) not in authors]:
        layout.job.notes.append(f"Skipped {listed(lost)}, which no row has for its id.")
    return [[authors[x] for x in map(row_id, cells) if x in authors] for cells in parted]
