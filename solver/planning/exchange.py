"""Every exchange of one leader for another at once, from a dense block of G.

With G the inverse before anyone is recruited, r = 1 − x⁰ and K = (G[S,S] + 1/κ)⁻¹, a list S raises
opinions by G[:,S] K r[S], and leaves G′ = G − G[:,S] K G[S,:]. Taking leader l off the list gives
back the outer product of G[:,S] K[:,l] / K[l,l] and K[l,:] G[S,:].
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.model.equations import Leaders
from solver.model.steady import NOISE
from solver.planning.task import Task, weights_of
from solver.support.arrays import Floats, Ints
from solver.support.progress import during, report

#: Up to so many people, G is held whole. It then takes 32 MB.
WHOLE = 2000
# A pivot that has fallen to this share of G[u,u] is rounding: the node is in a group already won.
_SPENT = 1e-13


class Block:
    """G among some `nodes`, in rising order. A member of an unled group has its root's column."""

    def __init__(self, task: Task, nodes: Ints) -> None:
        first, weights = task.model.state(()), weights_of(task.model)
        self.task, self.nodes, self.roots = task, nodes, task.roots[nodes]
        self.inverse_kappa = task.model.inverse_kappa[self.roots]
        self.rest, self.uncounted = 1 - task.before[nodes], task.uncounted[nodes]
        self.green, self.totals = np.zeros((len(nodes), len(nodes))), np.zeros(len(nodes))
        for j in np.flatnonzero(task.rules.eligible[nodes] & first.open[self.roots]).tolist():
            report("Weighing the candidates", j / len(nodes))
            column = first.column(int(self.roots[j]))
            self.green[:, j], self.totals[j] = column[nodes], weights @ column

    def steps(self, rise: Floats, diagonal: Floats) -> Floats:
        """How much of their column of G′ each recruit would add."""
        pivots = diagonal + self.inverse_kappa
        live = pivots > _SPENT * self.green.diagonal()
        room = np.maximum(self.rest - rise, 0.0)
        return np.divide(room, pivots, out=np.zeros(pivots.shape), where=live)


class Without(NamedTuple):
    """Row i is for the list without its leader i, and column j for the block's node j."""

    value: Floats  # the counted effect, in one column
    rise: Floats
    steps: Floats
    own_row: Floats  # G′[leader i, :]
    gains: Floats  # what node j would add to `value`


class Listed:
    """One list, all of whom are in the block."""

    def __init__(self, block: Block, leaders: Leaders) -> None:
        self.block, green = block, block.green
        self.at = at = np.searchsorted(block.nodes, np.array(leaders, dtype=int))
        # A second member of a closed group adds nothing, and nor does someone who cannot pull.
        _, first, sharing = np.unique(block.roots[at], return_index=True, return_counts=True)
        pulls = np.isfinite(block.inverse_kappa[at[first]])
        self._pulling, self._alone = first[pulls], sharing[pulls] == 1
        self._active = active = at[self._pulling]
        self._inverse = np.linalg.inv(
            green[np.ix_(active, active)] + np.diag(block.inverse_kappa[active])
        )
        self._columns = green[:, active] @ self._inverse
        self._amounts = self._inverse @ block.rest[active]
        self._totals = block.totals - block.uncounted[at] @ green[at]
        self.rise = green[:, active] @ self._amounts
        self.diagonal = green.diagonal() - (self._columns * green[active].T).sum(axis=1)
        self.value = float(self._totals[active] @ self._amounts)

    def green(self, rows: Ints) -> Floats:
        """These rows of G′."""
        return self.block.green[rows] - self._columns[rows] @ self.block.green[self._active]

    @cached_property
    def without(self) -> Without:
        """The list less each of its leaders."""
        block, active, alone = self.block, self._active, self._alone
        count, size, missed = len(self.at), len(block.nodes), self._pulling[alone]
        pivots, rows = self._inverse.diagonal(), self._inverse @ block.green[active]
        column, row = np.zeros((count, size)), np.zeros((count, size))
        amount, total = np.zeros((count, 1)), np.zeros((count, 1))
        column[missed], row[missed] = (self._columns / pivots).T[alone], rows[alone]
        amount[missed, 0] = self._amounts[alone]
        total[missed, 0] = (self._totals[active] @ self._inverse / pivots)[alone]

        own, weight = (np.arange(count)[:, None], self.at[:, None]), block.uncounted[self.at, None]
        rise, diagonal = self.rise - column * amount, self.diagonal + column * row
        own_row = self.green(self.at) + column[own] * row
        totals = self._totals - self._totals[active] @ rows + total * row + weight * own_row
        steps = block.steps(rise, diagonal)
        gains = steps * (totals - block.uncounted * diagonal) - block.uncounted * rise
        value = self.value - total * amount + weight * rise[own]
        return Without(value, rise, steps, own_row, gains)

    def exchanges(self, leaders: Leaders) -> Floats:
        """[i, j] is the counted effect with node j in place of leader i; −∞ if that is barred."""
        allowed = self.block.task.rules.replacements(leaders, self.block.nodes)
        return np.where(allowed, self.without.value + self.without.gains, -np.inf)


def exchanged(block: Block, leaders: Leaders) -> Leaders:
    """The list after the best exchange, again and again, until none helps."""
    pinned = len(block.task.rules.pinned)
    for _ in range(2 * (len(leaders) - pinned)):  # Far fewer are usual.
        with during("Trying exchanges"):
            listed = Listed(block, leaders)
            values = listed.exchanges(leaders)
        values[:pinned] = -np.inf
        if not (best := values.max()) > listed.value + NOISE + 1e-9 * abs(listed.value):
            break
        i, j = np.argwhere(values >= best - NOISE / 2)[0]  # The first of a tie.
        leaders = (*leaders[:i], int(block.nodes[j]), *leaders[i + 1 :])
    return leaders
