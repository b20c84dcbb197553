"""Rules for a table with a header and one tie a row."""

from collections.abc import Sequence
from itertools import combinations

from solver.reading.headings import endpoints, is_weight, plain
from solver.reading.job import quoted
from solver.reading.tables.columns import Column, Overlap, every_pair
from solver.reading.tables.layout import Layout
from solver.reading.tables.people import SEPARATORS
from solver.reading.tables.roles import Proposal, Roles
from solver.reading.tables.rules.survey import siblings, with_follows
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
    if ends is None:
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
    overlap = Overlap.of(*usable[:2])
    if overlap.shared > 100 and overlap.share > 0.7 and overlap.loops < len(layout.body) / 8:
        return Proposal(Roles("edges", [usable[0].j], [usable[1].j]))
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
    both = f"{quoted(layout.names[a.j])} and {quoted(layout.names[b.j])}"
    named = {"person": [a.j], "follows": [b.j]}
    choices = [layout.choice(f"One tie a row, between {both}", **named)]
    if weights := [c.heading for c in (a, b) if is_weight(c.heading) and c.heading[1:]]:
        doubt = f"an edge needs a source and a target besides {quoted(weights[0])}. {_NO_TIES}"
        return Proposal(roles, doubt)
    if _is_anonymous(layout, a, b):
        doubt = f"{both} seem to be whom someone named, but no column says who answered."
        return Proposal(roles, f"{doubt} Add a column with their names.", choices)
    if members := groups(layout):
        title = f"On each row, a group: all under {layout.listed(members.roles.follows)} are tied"
        choices.insert(0, layout.choice(title, follows=[*members.roles.follows], shape="groups"))
    if members and {a.j, b.j} < set(members.roles.follows):
        return Proposal(roles, f"more columns than {both} seem to hold people.", choices)
    if ends or len(layout.body) < 3 or _hold_the_same_people(a, b, alone=len(usable) == 2):
        return Proposal(roles)
    if a.unique:
        doubt = "this seems to be a list of people, one a row, with no ties"
    else:
        doubt = "this may be people and their events, or no network"
        title = f"People tied by each {quoted(layout.names[b.j])} that they share"
        choices.insert(0, layout.choice(title, **named, shape="events"))
    return Proposal(roles, f"{doubt}: {both} do not hold the same people. {_NO_TIES}", choices)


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
    """The two columns of words with most cells in common, or else the first two."""
    worded = [c for c in usable[:12] if not c.numeric]
    overlaps = {pair: Overlap.of(*pair) for pair in combinations(worded, 2)}
    shared = {
        p: o.shared for p, o in overlaps.items() if o.shared and 2 * o.loops < len(layout.body)
    }
    return max(shared, key=shared.__getitem__) if shared else (usable + layout.columns)[:2]


def _is_anonymous(layout: Layout, a: Column, b: Column) -> bool:
    """Whether both columns answer one question of a form, as Friend 1 and Friend 2 do."""
    group = next((group for group in siblings(layout.columns) if a in group), [])
    asked = is_question(a.heading) or is_nomination(a.heading) or "friend" in stem(a.heading)
    form = len(group) > 2 or any(c.timed or is_further(c.heading) for c in layout.columns)
    return b in group and asked and form


def _hold_the_same_people(a: Column, b: Column, *, alone: bool) -> bool:
    overlap, rows = Overlap.of(a, b), len(a.body)
    if a.fractional or b.fractional or 2 * overlap.loops > rows or a.numeric != b.numeric:
        return False
    if a.numeric and is_event(a.heading) != is_event(b.heading):  # Each kind counts from 1.
        return False
    # Zeros and ones are marks, and a few numbers beside the row's own are a scale.
    if a.numeric and (not (a.varied or b.varied) or (a.counting and 3 * overlap.right < rows)):
        return is_person(b.heading)
    if every_pair(a, b) or (not a.numeric and overlap.share >= 0.7 and not overlap.loopy):
        return True
    if is_person(a.heading) and is_person(b.heading):
        # First name and Last name are both of people, but of the same one.
        return bool(overlap.shared) or not (a.unique or is_name(b.heading))
    if a.aside or b.aside or plain(a.heading) == "id" or overlap.loops > rows / 8:
        return False
    # Measurements share values too, but then equal ones meet as often as by chance.
    if a.numeric and not alone and (overlap.loopy or overlap.share < 0.5):
        return False
    return overlap.shared > 100 or overlap.shared >= max(2, min(overlap.left, overlap.right) / 5)
