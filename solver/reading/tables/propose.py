"""Settling the roles of a table's columns: as the user named them, or as a rule proposes."""

from dataclasses import replace

from solver.reading.tables.checks.ends import checked_for_answers
from solver.reading.tables.layout import Layout
from solver.reading.tables.roles import Proposal, Roles
from solver.reading.tables.rules import bare, edges, grid, posts, survey
from solver.reading.tables.rules.answers import asked_with, with_follows
from solver.reading.tables.rules.extras import with_extras
from solver.reading.tables.rules.questions import one_question

# The first rule that knows the table is followed. Each has the shapes that it may be asked for.
_RULES = (
    (grid.headed_with_names, ("matrix", "grid")),
    (bare.lists, ("lists",)),
    (bare.pairs, ("edges", "events")),
    (edges.named_ends, ("edges", "survey", "events")),
    (posts.replies, ("survey",)),
    (survey.nominations, ("survey", "edges")),
    (grid.headed_otherwise, ("matrix", "grid", "events")),
    (edges.likeliest_pair, ("edges", "survey", "events")),
    (edges.groups, ("groups",)),
)
_NEEDS = {
    "arrows": "the lines are not like `Ana -> Ben` or `Ana: Ben, Cleo`. Write them so",
    "matrix": "this is not a square matrix. Give it as many rows as columns",
    "grid": "this is no grid. Give it a column of names, and a column headed with each name",
    "groups": "no column seems to hold each row's members. Give the table a header",
    "survey": "this is no survey. Give it a header, a column of names, and whom each one named",
}


def settle_roles(layout: Layout) -> Roles:
    """The roles to read by. They are recorded first, so that a page can show them with a doubt."""
    job, shape = layout.job, layout.job.options.shape
    _record(layout, Roles(shape or "edges", ()))
    proposal = _named(layout) or checked_for_answers(layout, _proposed(layout))
    roles = proposal.roles
    if shape == "edges" and not job.options.follows:
        roles = replace(roles, follows=roles.follows[:1], several=False, questions=())
    roles = replace(roles, shape=shape or roles.shape)
    _record(layout, roles)
    if both := [j for j in layout.within if j in (*roles.person, *roles.follows, *roles.marks)]:
        raise job.fault(f"{layout.listed(both)} cannot hold both groups and people (--within).")
    if proposal.doubt and not shape:
        job.preview.of_people = proposal.of_people
        raise job.ask(proposal.doubt, proposal.choices)
    roles = one_question(layout, roles)
    _record(layout, roles)
    roles = with_extras(layout, roles)
    job.preview.roles["weight"] = roles.weights
    job.person = [layout.columns[j].heading for j in roles.person]
    return roles


def _proposed(layout: Layout) -> Proposal:
    shape = layout.job.options.shape
    if layout.top.roles is not None:
        return Proposal(layout.top.roles)
    for rule, shapes in _RULES:
        if (shape is None or shape in shapes) and (proposal := rule(layout)):
            return proposal
    role = "follows" if shape == "groups" else "person"
    raise layout.job.fault(f"{_NEEDS[shape or 'survey']}, or name its columns (--{role}).")


def _named(layout: Layout) -> Proposal | None:
    """The roles that the user gave. The person, or whom they follow, may be left to a rule."""
    job, options = layout.job, layout.job.options
    person, follows, marks = (
        layout.pick(role, getattr(options, role)) for role in ("person", "follows", "marks")
    )
    if options.columns is not None:
        return Proposal(_by_two_columns(layout, *options.columns))
    if not (person or follows or marks):
        return None
    if options.shape == "groups":
        return Proposal(Roles("groups", (), () if marks else follows or person, marks))
    if not (person and (follows or marks)):
        guess = _proposed(layout)
        person = person or [j for j in guess.roles.person if j not in (*follows, *marks)]
        if not (follows or marks):
            return guess if list(guess.roles.person) == person else _lacking(layout, person)
        if follows and not person:
            return _lacking(layout, person, follows)
    # A pattern such as "*name*" may take in the person too.
    taken = {*person, *layout.within}
    follows, marks = ([j for j in columns if j not in taken] for columns in (follows, marks))
    if not (follows or marks):
        raise job.fault("the person and whom they follow must be different columns (--follows).")
    if marks:
        return grid.with_marks(layout, person, marks)
    return Proposal(with_follows(layout, person, follows))


def _by_two_columns(layout: Layout, *given: str | int) -> Roles:
    """The option `columns`: a source and a target, or a survey's person and any one answer."""
    source, target = (layout.job.pick("columns", column, layout.names) for column in given)
    if source == target:
        raise layout.job.fault("the source and the target must be different columns (--columns).")
    if layout.job.options.shape == "events":
        return with_follows(layout, [source], [target])
    if layout.job.options.shape != "survey":
        return Roles("edges", [source], [target])
    return with_follows(layout, [source], asked_with(layout, target, [source]))


def _lacking(layout: Layout, person: list[int], follows: list[int] | None = None) -> Proposal:
    _record(layout, Roles("survey", person, follows or ()))
    lack = "whom they follow (--follows)" if person else "who each row is about (--person)"
    raise layout.job.ask(f"say also which column holds {lack}.", [])


def _record(layout: Layout, roles: Roles) -> None:
    layout.job.offer("shape", roles.shape)
    layout.job.preview.roles = {
        "person": roles.person,
        "follows": roles.follows,
        "marks": roles.marks,
        "within": layout.within,
    }
