"""Checks on the ties that a table gave, whichever rule proposed its roles.

Each ends in a question, and is silent once the user has answered it, either way. `owners` has the
node of each row of the body, or -1, and a listing's `lines` are those rows.
"""

from solver.reading.tables.columns import Column
from solver.reading.tables.layout import Layout
from solver.reading.tables.roles import Roles

MOSTLY = 0.8  # A share that allows for a few absent pupils, slips or second answers in a class.


def spare(layout: Layout, roles: Roles) -> list[Column]:
    """The columns that hold anything and have no role."""
    used = roles.used
    return [c for c in layout.columns[:500] if c.j not in used and c.sample]
