"""Who is who in a table: codes for nobody, ids within groups, merged names and repeated rows.

`owners` has the node of each row of the body, or -1, and a listing's `lines` are those rows.
"""

from dataclasses import replace

import numpy as np

from solver.networks.network import counted
from solver.reading import limits
from solver.reading.job import listed
from solver.reading.listing import Listing, merge_nodes
from solver.reading.names import MOST_NODES, unfloated
from solver.reading.numerals import typed
from solver.reading.tables.checks.people import ask_about_rows, ask_about_strangers, rows_are_people
from solver.reading.tables.follows import is_technical
from solver.reading.tables.layout import Layout
from solver.reading.tables.roles import Roles
from solver.support.arrays import Ints, Mask


def nobodies(layout: Layout, roles: Roles, listing: Listing, owners: Ints) -> tuple[Mask, Mask]:
    """The nodes whose names mean nobody where they are named, and those of them that are gone.

    Someone who answered stays, though their number is a code too.
    """
    nobody, nodes = layout.nobody, listing.nodes
    coded = nobody.named(nodes)
    if not nobody:
        return coded, coded
    layout.job.notes.append(nobody.note)
    numbers = coded & ~nobody.named(nodes, numbers=False)
    answered = numbers & _having_rows(listing, owners)
    if roles.marks:  # A number is then a cell's code, and has nothing to do with the ids.
        coded &= ~numbers
    elif any(x in nobody for j in roles.weights for x in layout.columns[j].texts):
        coded &= ~answered  # And so it is where the weights have a code.
    _record_unnamed(layout, listing, coded)
    return coded, coded if roles.pairwise else coded & ~answered


def _record_unnamed(layout: Layout, listing: Listing, coded: Mask) -> None:
    named, preview = np.bincount(listing.targets, minlength=len(coded)), layout.job.preview
    found = {str(listing.nodes[i]): int(named[i]) for i in np.flatnonzero(coded).tolist()}
    preview.unnamed = {**preview.unnamed, **found}


def groups_of(layout: Layout) -> tuple[Ints, list[str]]:
    """The group of each row, and the name of each group. Without `within` there is one."""
    if not layout.within:
        return np.zeros(len(layout.body), dtype=np.int64), [""]
    cells = [list(map(unfloated, layout.body.column(j))) for j in layout.within]
    names = [" ".join(parts) if all(parts) else "" for parts in zip(*cells, strict=True)]
    places = {name: i for i, name in enumerate(dict.fromkeys(names))}
    return np.array([places[name] for name in names], dtype=np.int64), list(places)


def settle_people(
    layout: Layout, roles: Roles, listing: Listing, owners: Ints, counting: Mask, gone: Mask
) -> Ints:
    """Obey the options that say who is who, and return the new `owners`.

    `counting` marks the rows of the kinds that are read, and `gone` the `nobodies`.
    """
    job, options = layout.job, layout.job.options
    listing.settled = True
    if gone.any():
        owners = listing.keep_nodes(~gone)[owners]
    if layout.within:
        owners = _within(layout, listing, owners)
    if options.merge:
        into = merge_nodes(job, listing)
        owners = np.append(into, -1)[owners]
        owners = listing.keep_nodes(into == np.arange(len(into)))[owners]
    ask_about_rows(layout, roles, listing, np.where(counting, owners, -1))
    if options.repeats in ("last", "first"):
        owners = _one_row_each(layout, roles, listing, owners, counting)
    ask_about_strangers(layout, roles, listing, owners)
    return _without_strangers(layout, roles, listing, owners)


def _without_strangers(layout: Layout, roles: Roles, listing: Listing, owners: Ints) -> Ints:
    """Say who has no row, or leave them out if the user asks."""
    job, told = layout.job, layout.job.options.respondents_only
    surveyed = roles.shape in ("survey", "grid", "matrix", "lists")
    if roles.shape == "edges" and len(listing.nodes) <= MOST_NODES and not is_technical(layout):
        surveyed = bool(listing.directed) or rows_are_people(layout, roles, owners)
    if not (surveyed or told) or roles.shape == "events":
        return owners
    answered = _having_rows(listing, owners)
    if not (absent := [listing.nodes[i] for i in np.flatnonzero(~answered).tolist()]):
        return owners
    job.offer("respondents_only", bool(told))
    if told:
        job.notes.append(f"Left out those without a row, as asked: {listed(absent, 10)}.")
        return np.asarray(listing.keep_nodes(answered)[owners])
    job.preview.absent = set(absent)
    job.notes.append(f"Named by others, but without a row: {listed(absent, 10)}.")
    return owners


def settle_members(layout: Layout, listing: Listing) -> None:
    """The same for a table of groups, in which nobody has a row."""
    job, rowless = layout.job, np.full(len(layout.body), -1)
    if job.options.repeats or job.options.respondents_only:
        raise job.fault("each row is a group, so nobody has a row of their own (--shape).")
    roles = Roles("groups", (), marks=job.preview.roles["marks"])
    _, gone = nobodies(layout, roles, listing, rowless)
    settle_people(layout, roles, listing, rowless, rowless < 0, gone)


def _having_rows(listing: Listing, owners: Ints) -> Mask:
    return np.bincount(owners[owners >= 0], minlength=len(listing.nodes)) > 0


def _within(layout: Layout, listing: Listing, owners: Ints) -> Ints:
    """Make a node of each id in each group, with the group as an attribute."""
    job, (groups, names) = layout.job, groups_of(layout)
    n, rows, own = len(listing.nodes), np.asarray(listing.lines), np.flatnonzero(owners >= 0)
    used = np.concatenate([own, rows, rows])  # The row of each mention of a node.
    if "" in names and (blank := used[groups[used] == names.index("")]).size:
        raise job.fault(
            f"the {layout.listed(layout.within)} cell is empty, so these ids have no group. Fill "
            "it in or delete the row.",
            int(layout.body.lines[blank.min()]),
        )
    mentions = groups[used] * n + np.concatenate([owners[own], listing.sources, listing.targets])
    _, firsts, found = np.unique(mentions, return_index=True, return_inverse=True)
    limits.check_nodes(job, len(firsts))
    places = np.argsort(np.argsort(firsts))[found]  # In the order in which they appear.
    firsts.sort()
    ids = [f"{names[code // n]} {listing.nodes[code % n]}" for code in mentions[firsts].tolist()]
    if len(set(ids)) < len(ids):
        raise job.fault("two groups give someone the same id. Take the spaces out of their names.")
    owners = np.full(len(owners), -1)
    owners[own], listing.sources, listing.targets = np.split(
        places, [len(own), len(own) + len(rows)]
    )
    listing.nodes, listing.matrix = ids, False
    for j in layout.within:
        cells = typed(job, list(map(unfloated, layout.body.column(j))), strict=False)
        listing.attributes[layout.names[j]] = tuple(cells[row] for row in used[firsts].tolist())
    job.notes.append(f"Ids count within {layout.listed(layout.within)}, as asked.")
    job.options = replace(job.options, within=[layout.names[j] for j in layout.within])
    gone = layout.nobody.named(ids)
    _record_unnamed(layout, listing, gone)
    return np.asarray(listing.keep_nodes(~gone)[owners])


def _one_row_each(
    layout: Layout, roles: Roles, listing: Listing, owners: Ints, counting: Mask
) -> Ints:
    """Keep the ties of each person's last or first row, and return `owners` without the others."""
    job, which = layout.job, layout.job.options.repeats
    messages = not (listing.nominations or rows_are_people(layout, roles, owners))
    if roles.shape == "arrows" or (messages and not roles.marks):
        if not job.has_node_tables:
            job.notes.append("The rows are ties, so all of a person's rows count (--repeats).")
        return owners
    # A row of a kind that is not read describes its person only if they have no other.
    rows = np.flatnonzero(owners >= 0)[:: -1 if which == "last" else 1]
    rows = rows[np.argsort(~counting[rows], kind="stable")]
    chosen = np.zeros(len(owners), dtype=bool)
    chosen[rows[np.unique(owners[rows], return_index=True)[1]]] = True
    if not (left := np.flatnonzero((owners >= 0) & counting & ~chosen)).size:
        return np.where(chosen, owners, -1)
    names = [listing.nodes[i] for i in dict.fromkeys(owners[left].tolist())]
    job.notes.append(
        f"Only the {which} row of {listed(names, 10)} counts, which leaves out "
        f"{counted(len(left), 'row')}."
    )
    n = len(listing.nodes)
    named = np.bincount(listing.targets, minlength=n) > 0
    listing.keep(chosen[listing.lines])
    only_there = named & (np.bincount(listing.targets, minlength=n) == 0)
    stay = _having_rows(listing, owners) | ~only_there | bool(roles.marks)
    return np.asarray(listing.keep_nodes(stay)[np.where(chosen, owners, -1)])
