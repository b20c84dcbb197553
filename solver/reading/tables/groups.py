"""Reading a row for each group, such as a club or a paper, whose members are all tied."""

import numpy as np

from solver.reading.events import sharing_events
from solver.reading.job import quoted
from solver.reading.listing import Listing
from solver.reading.names import check_unspoilt
from solver.reading.tables.layout import Layout
from solver.reading.tables.marks import strengths
from solver.reading.tables.people import People, Roll
from solver.reading.tables.roles import Roles
from solver.reading.tables.who import settle_members


def read_groups(layout: Layout, roles: Roles) -> Listing:
    """Members are named under `follows`, or marked under `marks`. No other column is read."""
    job, body = layout.job, layout.body
    if job.options.relation is not None or job.options.weight:
        raise job.fault("groups are tied by counting, so they take no weight and no relation.")
    layout.check_size(roles.marks or roles.follows)
    codes, texts = body.cells(roles.marks or roles.follows)
    people = People(job)
    if roles.marks:
        if np.isnan(values := strengths(layout, texts)).any():
            word = quoted(texts[int(np.isnan(values).argmax())])
            raise job.fault(f"{word} is neither a tick nor a number (--marks).")
        rows, slots = np.nonzero(values[codes] > 0)
        members = people.places([layout.names[j] for j in roles.marks])[slots]
    else:
        # Where semicolons part the names, they show whether a comma belongs to one.
        named = Roll(x for text in texts if ";" in text for x in text.split(";")).part(texts)
        pairs = [(i, x) for i, row in enumerate(codes.tolist()) for c in row for x in named[c]]
        rows = np.array([row for row, _ in pairs], dtype=np.intp)
        members = people.places([name for _, name in pairs])
    check_unspoilt(job, people.names)
    job.preview.plain = False
    # Each membership is a loop for now, so that its two ends are both a person.
    listing = Listing(people.names, members, members, lines=rows, settled=True)
    settle_members(layout, listing)
    count, rows = len(listing.nodes), np.asarray(listing.lines)
    nodes = [*listing.nodes, *body.lines.tolist()]
    attributes = {name: (*v, *[None] * len(body)) for name, v in listing.attributes.items()}
    attended = Listing(nodes, listing.sources, count + rows, attributes=attributes, settled=True)
    return sharing_events(job, attended, np.arange(count))
