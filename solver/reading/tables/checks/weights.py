"""Whether the numbers are weights, and whether something that went unused is."""

import numpy as np

from solver.reading.codes import are_ranks, ask_about_ranks
from solver.reading.headings import is_weight
from solver.reading.job import Choice
from solver.reading.listing import Listing
from solver.reading.tables.checks import MOSTLY, spare
from solver.reading.tables.columns import Column, every_pair
from solver.reading.tables.layout import Layout
from solver.reading.tables.roles import Roles
from solver.reading.tables.vocabulary import is_amount
from solver.support.arrays import Floats, Ints


def ask_about_weights(layout: Layout, roles: Roles, listing: Listing, places: Ints | None) -> None:
    """Whether the numbers are weights. `places` has each tie's among its row's answers."""
    job, options, weights = layout.job, layout.job.options, listing.weights
    if options.ranks is not None or options.unweighted or roles.shape == "events":
        return
    if weights is None or not len(weights):
        if options.weight is None:
            _everyone_tied(layout, roles, listing, places)
        return
    headings = [layout.columns[j].heading for j in roles.weights]
    if options.weight or any(is_weight(name) or is_amount(name) for name in headings):
        return
    by_person = roles.pairwise and not layout.within
    rows = listing.sources if by_person else np.asarray(listing.lines)
    ask_about_ranks(job, listing, rows, boxes=bool(roles.marks))


def _everyone_tied(layout: Layout, roles: Roles, listing: Listing, places: Ints | None) -> None:
    """Every pair is tied alike, and a column or the order of the names went unused."""
    n, u, v = len(listing.nodes), listing.sources, listing.targets
    if n < 4 or roles.marks or len(u) < MOSTLY * n * (n - 1):
        return
    # Some may not have answered, but those who did named everyone.
    pairs = len(np.unique((u.astype(np.int64) * n + v)[u != v]))
    if pairs < max(MOSTLY * n, 0.99 * len(np.unique(u))) * (n - 1):
        return
    choices = []
    if roles.pairwise:
        ends = [layout.columns[j] for j in (*roles.person, *roles.follows)]
        numbers = [c for c in spare(layout, roles) if c.numeric and len(c.texts) > 1]
        numbers = [
            c for c in numbers if not (c.timed or c.unique or any(map(c.follows_from, ends)))
        ]
        for column in numbers if every_pair(*ends) else ():
            name = layout.listed([column.j])
            if are_ranks(u, _numbers(column)[listing.lines]):
                choices.append(layout.choice(f"{name} has ranks", weight=[column.j], ranks=True))
            choices.append(layout.choice(f"{name} has the weights", weight=[column.j]))
    elif places is not None and _orders_differ(v, places):
        choices.append(Choice("The order ranks them: the first is the strongest", {"ranks": True}))
    if choices:
        alike = Choice("Every tie is as strong as any other", {"ranks": False})
        raise layout.job.ask(
            "everyone would be tied to everyone else alike.", [*choices[:3], alike]
        )


def _numbers(column: Column) -> Floats:
    return np.array([float(x) if x.isdecimal() else 0 for x in column.texts])[column.codes]


def _orders_differ(targets: Ints, places: Ints) -> bool:
    """Whether someone's place varies by more than the gap that a row's own person leaves."""
    first, last = np.full(targets.max() + 1, places.max()), np.zeros(targets.max() + 1, np.intp)
    np.minimum.at(first, targets, places)
    np.maximum.at(last, targets, places)
    return bool((last - first > 1).any())
