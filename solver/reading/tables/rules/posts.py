"""The rule for a table of posts, whose authors follow those whom they answer or mention."""

from solver.reading.tables.columns import Column
from solver.reading.tables.layout import Layout
from solver.reading.tables.roles import Proposal, Roles
from solver.reading.tables.rules.answers import with_follows
from solver.reading.tables.vocabulary import (
    is_amount,
    is_author,
    is_name,
    is_reply,
    tick,
    words,
)


def replies(layout: Layout) -> Proposal | None:
    """Posts: one heading is the author's, and others say whom a post answers or mentions."""
    columns = [c for c in layout.columns[:200] if c.heading and c.sample and not c.timed]
    pointing = [c for c in columns if is_reply(c.heading) and not _are_flags(c)]
    authors = [c for c in columns if is_author(c.heading) and not is_reply(c.heading)]
    if not pointing or not authors:
        return None
    who = min(authors, key=lambda c: (c.numeric, "id" in words(c.heading)))
    found = [with_follows(layout, [who.j], [c.j]) for c in pointing if _of_people(c, who)]
    if follows := [roles.follows[0] for roles in found if roles.key is None]:
        questions = follows if follows[1:] else ()
        return Proposal(Roles("survey", [who.j], follows, several=True, questions=questions))
    found = [with_follows(layout, [who.j], [c.j]) for c in pointing]
    return next((Proposal(roles) for roles in found if roles.key is not None), None)


def _of_people(column: Column, who: Column) -> bool:
    """Whether a column about replies holds people, written as `who` writes them."""
    only_an_id = "id" in words(column.heading) and "id" not in words(who.heading)
    if column.numeric != who.numeric or only_an_id:
        return False
    headed = is_name(column.heading) or any(map(is_author, words(column.heading)))
    return headed or not (column.numeric or who.keys.isdisjoint(column.keys))


def _are_flags(column: Column) -> bool:
    """Whether a column counts replies or says yes and no, and so names nobody."""
    return is_amount(column.heading) or all(tick(x) is not None or x in "01" for x in column.sample)
