"""Rules for a table with a header and one tie a row."""

from collections.abc import Sequence
from itertools import combinations

from solver.reading.headings import endpoints, is_weight
from solver.reading.job import Choice, quoted
from solver.reading.tables.columns import Column, Overlap
from solver.reading.tables.layout import Layout
from solver.reading.tables.people import SEPARATORS
from solver.reading.tables.roles import Proposal, Roles
from solver.reading.tables.rules.answers import asked_with, siblings, with_events, with_follows
from solver.reading.tables.rules.ends import are_ends
from solver.reading.tables.vocabulary import (
    is_entry,
    is_event,
    is_further,
    is_name,
    is_nomination,
    is_person,
    is_question,
    stem,
)

_NO_TIES = "Open the file with the ties, and add this one to it as the node table (--nodes)."


def named_ends(layout: Layout) -> Proposal | None:
    """The headings are such as Source and Target, or a long table's first two share their ids."""
    ends, shape = endpoints(layout.header), layout.job.options.shape
    if ends is None or set(ends) & set(layout.within):
        return _plainly_shared(layout)
    source, target = (layout.columns[j] for j in ends)
    group = next(group for group in siblings(layout.columns) if target in group)
    numbered = source in group  # Person 1 and Person 2 may be whom an earlier column named.
    if shape != "edges" and (group[1 + numbered :] or (numbered and source.j)):
        return None
    roles = Roles("edges", [source.j], [target.j])
    # Under Target, a comma or a semicolon is more likely part of an id, so two lists must show.
    if not target.numeric and any(map(SEPARATORS.search, target.sample)):
        roles = with_follows(layout, roles.person, roles.follows, lists=2)
    return Proposal(roles)


def _plainly_shared(layout: Layout) -> Proposal | None:
    """This only saves time: other rules would look at each of a million names."""
    usable = _usable(layout) if len(layout.body) > 5000 else []
    if len(usable) < 2 or usable[0].unique or any(group[2:] for group in siblings(usable)):
        return None
    a, b = usable[:2]
    overlap = Overlap.of(a, b)
    if overlap.shared <= 100 or overlap.loops > len(layout.body) / 8:
        return None
    # Ends may have loops too. Among many columns, they must then hold nearly the same people.
    if overlap.share > (0.4 if len(usable) < 4 else 0.95) or are_ends(layout, a, b):
        return Proposal(Roles("edges", [a.j], [b.j]))
    return None


def _usable(layout: Layout) -> list[Column]:
    columns = [c for c in layout.columns[:50] if c.could_hold_people]
    return [c for c in columns if not (c.index and c in columns[:-2])]


def likeliest_pair(layout: Layout) -> Proposal | None:
    """The two columns that share most, or else the first two. Most such tables are no network."""
    if not layout.header:
        return None
    usable = _usable(layout)
    if len(usable) < 2:
        usable = [c for c in layout.columns if c.sample and (c.heading or not c.index)]
    ends = endpoints(layout.header)
    a, b = [layout.columns[j] for j in ends] if ends else _sharing_most(layout, usable)
    roles = Roles("edges", [a.j], [b.j])
    events = _events(layout, usable, a, b)
    if layout.job.options.shape == "events":
        return Proposal(events)
    both = f"{quoted(layout.names[a.j])} and {quoted(layout.names[b.j])}"
    named = {"person": [a.j], "follows": [b.j]}
    choices = [layout.choice(f"One tie a row, between {both}", **named)]
    if weights := [c.heading for c in (a, b) if is_weight(c.heading) and c.heading[1:]]:
        doubt = f"an edge needs a source and a target besides {quoted(weights[0])}. {_NO_TIES}"
        return Proposal(roles, doubt, of_people=True)
    if _is_anonymous(layout, a, b):
        doubt = f"{both} seem to be whom someone named, but no column says who answered."
        return Proposal(roles, f"{doubt} Add a column with their names.", choices)
    wider, likely = _wider_readings(layout, a, b)
    choices = wider + choices
    if likely:
        return Proposal(roles, f"more columns than {both} seem to hold people.", choices)
    # V1 and V2 are no ends among many such columns. Two rows are too few to tell.
    if are_ends(layout, a, b) or (len(usable) < 4 and (ends or len(layout.body) < 3)):
        return Proposal(roles)
    if a.unique:
        doubt = "this seems to be a list of people, one a row, with no ties"
    else:
        doubt = "this may be people and their events, or no network"
    listing = events.several or events.follows[1:] or is_event(b.heading)
    if not a.unique or (listing and not b.numeric):
        title = f"People tied by each {layout.listed(events.follows)} that they share"
        columns = {"person": list(events.person), "follows": list(events.follows)}
        choices.insert(0, layout.choice(title, **columns, shape="events"))
    doubt = f"{doubt}: {both} do not hold the same people. {_NO_TIES}"
    return Proposal(roles, doubt, choices, of_people=True)


def _events(layout: Layout, usable: list[Column], a: Column, b: Column) -> Roles:
    """People and events: `a` and `b`, unless both are of one question, as Club 1 and Club 2 are."""
    if b.unique and is_person(b.heading) and not (a.unique or is_person(a.heading)):
        a, b = b, a
    asked = asked_with(layout, b.j, [])
    if a.j in asked:
        a = next((c for c in usable if c.j < asked[0] and c.unique), a)
    return with_events(layout, [a.j], [j for j in asked if j != a.j] if a.unique else [b.j])


def _wider_readings(layout: Layout, a: Column, b: Column) -> tuple[list[Choice], bool]:
    """Readings that take people from more cells than these two, and whether one is likely."""
    choices, likely, asked = [], False, asked_with(layout, b.j, [a.j])
    if a.unique and asked[0] == b.j and asked[1:] and are_ends(layout, a, b):
        title = f"One row a person, who follows those under {layout.listed(asked)}"
        choices, likely = [layout.choice(title, person=[a.j], follows=asked)], True
    if found := groups(layout):
        members = list(found.roles.follows)
        title = f"On each row, a group: all under {layout.listed(members)} are tied"
        choices.append(layout.choice(title, follows=members, shape="groups"))
        likely |= {a.j, b.j} < set(members)
    return choices, likely


def groups(layout: Layout) -> Proposal | None:
    """Each row has several people, in one cell or in columns such as Member 1 to Member 3."""
    for group in siblings([c for c in layout.columns[:200] if is_person(c.heading)]):
        listing = any(map(SEPARATORS.search, group[0].sample)) and not is_name(group[0].heading)
        if group[2:] or listing:
            return Proposal(Roles("groups", (), [c.j for c in group]))
    named = [c for c in layout.columns[1:] if c.heading and not (c.aside or c.timed)]
    ticked = [c.j for c in named if all(map(is_entry, c.sample))]
    asked = layout.job.options.shape == "groups"
    return Proposal(Roles("groups", (), marks=ticked)) if asked and ticked[1:] else None


def _sharing_most(layout: Layout, usable: list[Column]) -> Sequence[Column]:
    """The two columns of words with most cells in common, or of ids, or else the first two."""
    worded = [c for c in usable[:12] if not c.numeric]
    overlaps = {pair: Overlap.of(*pair) for pair in combinations(worded, 2)}
    shared = {
        p: o.shared for p, o in overlaps.items() if o.shared and 2 * o.loops < len(layout.body)
    }
    if shared:
        return max(shared, key=shared.__getitem__)
    # Ids may follow the row's number or a course. After a name for each row, numbers are answers.
    ids = [c for c in usable if c.numeric and not (c.counting and c is usable[0])][:2]
    if ids[1:] and (usable[0].numeric or not usable[0].unique) and are_ends(layout, *ids):
        return ids
    return (usable + layout.columns)[:2]


def _is_anonymous(layout: Layout, a: Column, b: Column) -> bool:
    """Whether both columns answer one question of a form, as Friend 1 and Friend 2 do."""
    group = next((group for group in siblings(layout.columns) if a in group), [])
    asked = is_question(a.heading) or is_nomination(a.heading) or "friend" in stem(a.heading)
    form = len(group) > 2 or any(c.timed or is_further(c.heading) for c in layout.columns)
    return b in group and asked and form
