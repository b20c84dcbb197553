"""Whether the columns that a rule chose are those of the ties."""

import re
from collections import defaultdict
from collections.abc import Callable

import numpy as np

from solver.networks.spelling import folded
from solver.reading.codes import for_nobody
from solver.reading.headings import endpoints
from solver.reading.job import Choice, listed, quoted
from solver.reading.listing import Listing
from solver.reading.names import MOST_NODES
from solver.reading.numerals import is_number
from solver.reading.tables.checks import MOSTLY, spare
from solver.reading.tables.columns import Column
from solver.reading.tables.follows import is_technical
from solver.reading.tables.layout import Layout
from solver.reading.tables.roles import Proposal, Roles
from solver.reading.tables.rules.answers import asked_with
from solver.support.arrays import Ints


def ask_about_ends(
    layout: Layout, roles: Roles, listing: Listing, owners: Ints, slots: Ints | None
) -> None:
    """Whether the columns that a rule chose hold the ties. `slots` has each tie's among them."""
    options = layout.job.options
    if options.follows or options.marks or options.columns or options.shape or roles.marks:
        return
    if len(listing.nodes) <= MOST_NODES and roles.shape != "arrows":
        _a_roster(layout, roles, listing)
        _names_unused(layout, roles, listing)
        _names_among_codes(layout, roles, listing)
        _a_remark(layout, roles, listing, owners, slots)


def _a_roster(layout: Layout, roles: Roles, listing: Listing) -> None:
    """The two ends share nobody, and hardly anyone comes twice: each row may be one name."""
    separator, rows = layout.text.separator, len(layout.body)
    parted_names = separator == " " or (separator == "," and not layout.header)
    if not parted_names or rows < 4 or roles.weights or endpoints(layout.header):
        return
    if any(len(x) < 2 or re.search(r"\d", x) for x in map(str, listing.nodes)):
        return
    u, v = set(listing.sources.tolist()), set(listing.targets.tolist())
    apart = len(u & v) <= len(u) / 10  # Now and then a first name is someone's surname.
    capitals = sum(not str(listing.nodes[i]).islower() for i in u) > MOSTLY * len(u)
    if apart and capitals and min(len(u), len(v)) > rows / 2:
        layout.job.preview.of_people = True
        name = (" " if separator == " " else ", ").join(layout.body.row(0))
        raise layout.job.ask(
            f"this seems to be a list of names such as {quoted(name)}, with no ties. Open the "
            "file with the ties.",
            [Choice("Each part of a row is another person", {"shape": roles.shape})],
        )


def _names_unused(layout: Layout, roles: Roles, listing: Listing) -> None:
    """Other columns name the same people more often than the columns that were read."""
    if not layout.header or is_technical(layout) or layout.job.options.relation is not None:
        return
    body, people = layout.body[:2000], set(listing.nodes)
    read = [body.column(j) for j in (*roles.person, *roles.follows)]
    own = [set(cells) for cells in zip(*read, strict=True)]
    others = {
        c.j: sum(x in people and x not in row for x, row in zip(body.column(c.j), own, strict=True))
        for c in spare(layout, roles)
        if not c.numeric
    }
    ties = int(np.count_nonzero(np.asarray(listing.lines) < len(body)))
    if sum(others.values()) <= max(5, ties):
        return
    unused = [j for j, count in others.items() if count]
    naming = sorted({*roles.person, *roles.follows, *unused})
    choices = [
        *_by_respondent(layout, naming, _could_answer),
        layout.choice("Everyone on a row is tied", follows=naming, shape="groups"),
    ]
    choices.append(_as_proposed(layout, roles))
    doubt = f"most of the people whom the rows name would go unused, under {layout.listed(unused)}."
    raise layout.job.ask(doubt, choices)


def checked_for_answers(layout: Layout, proposal: Proposal) -> Proposal:
    """`proposal`, doubted if its ends answer one question and an address says who answered."""
    roles, options = proposal.roles, layout.job.options
    named = options.person or options.follows or options.columns
    if named or not (layout.header and roles.person and roles.follows) or is_technical(layout):
        return proposal
    asked = asked_with(layout, roles.person[0], [])
    if roles.follows[0] not in asked or len(layout.body) > MOST_NODES:
        return proposal
    if not (readings := _by_respondent(layout, asked, lambda c: c.addresses and _could_answer(c))):
        return proposal
    doubt = f"{layout.listed(asked)} seem to answer one question, and only an address says who did."
    return Proposal(roles, doubt, [*readings, _as_proposed(layout, roles)])


def _by_respondent(
    layout: Layout, naming: list[int], fits: Callable[[Column], bool]
) -> list[Choice]:
    """The reading in which another column that `fits` follows those under `naming`, if one does."""
    who = next((c for c in layout.columns[:200] if c.j not in naming and fits(c)), None)
    if who is None:
        return []
    title = f"{layout.listed([who.j])} follows those under {layout.listed(naming)}"
    names = [x for j in naming for x in layout.columns[j].texts if x]
    merge = _owners_of_addresses(who.texts, names)
    more = {"merge": merge} if merge else {}
    return [layout.choice(title, person=[who.j], follows=naming, **more)]


def _as_proposed(layout: Layout, roles: Roles) -> Choice:
    title = f"Only from {layout.listed(roles.person)} to {layout.listed(roles.follows)}"
    return layout.choice(title, person=list(roles.person), follows=list(roles.follows))


def _names_among_codes(layout: Layout, roles: Roles, listing: Listing) -> None:
    """A column went unused since it is mostly one number, but the rest of it names people."""
    if roles.shape not in ("survey", "edges") or layout.job.options.nobody is not None:
        return
    people = set(map(str, listing.nodes))
    for column in spare(layout, roles) if not is_technical(layout) else ():
        codes = [x for x in column.texts if is_number(x)] if column.numeric else []
        if 0 < len(codes) < 3 and (named := people.intersection(column.texts) - set(codes)):
            unused = Choice("The column holds no ties", {"nobody": []})
            raise layout.job.ask(
                f"{layout.listed([column.j])} names {listed(sorted(named))}, among numbers that "
                "may be codes for no answer.",
                [for_nobody(layout.job, f"{listed(codes)} is nobody", codes), unused],
            )


def _could_answer(column: Column) -> bool:
    return column.could_hold_people and len(column.keys) > MOSTLY * len(column.body)


def _owners_of_addresses(addresses: list[str], names: list[str]) -> dict[str, str]:
    """Each address whose words before the @ stand in just one name, with that name."""
    having = defaultdict(set)
    for name in names:
        for word in re.findall(r"[^\W_]+", folded(name)):
            having[word].add(name)
    found = {}
    for address in addresses:
        words = re.findall(r"[^\W_]+", folded(address).rpartition("@")[0])
        owners = set.intersection(*(having[word] for word in words)) if words else set()
        if len(owners) == 1 and address not in owners:
            found[address] = owners.pop()
    return found


def _a_remark(
    layout: Layout, roles: Roles, listing: Listing, owners: Ints, slots: Ints | None
) -> None:
    """A column under no heading names only people who are not known otherwise."""
    if slots is None or not layout.header or isinstance(roles.follows, range):
        return
    bare = [slot for slot, j in enumerate(roles.follows) if not layout.columns[j].heading]
    known = np.union1d(owners, listing.targets[~np.isin(slots, bare)])
    stray = [
        s for s in bare if s in slots and not np.isin(listing.targets[slots == s], known).any()
    ]
    if stray:
        ties, person = np.flatnonzero(np.isin(slots, stray)), list(roles.person)
        words = listed(list(dict.fromkeys(listing.nodes[i] for i in listing.targets[ties])))
        rest = [j for s, j in enumerate(roles.follows) if s not in stray and s in slots]
        raise layout.job.ask(
            f"{words} stands under no heading, and could be a remark or a person.",
            [
                layout.choice("A remark", person=person, follows=rest),
                layout.choice("A person", person=person, follows=list(roles.follows)),
            ],
            int(layout.body.lines[np.asarray(listing.lines)[ties[0]]]),
        )
