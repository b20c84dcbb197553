"""The network with some of party 1's leaders in place, and the rank-one step to one more.

The step is the Sherman–Morrison formula; for an absolute leader, a Schur complement.
With G′ the inverse of the system that holds the leaders so far, and c′ = G′ᵀw for the
audience's weights w, whose mean is 1,

    gain of adding u = c′[u] (1 − x[u]) / (n (G′[u,u] + 1/κ[u])).
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from scipy.linalg.blas import daxpy

from solver.linear import Green
from solver.linear.iterative import EstimatedGreen
from solver.model.estimates import quick_diagonal
from solver.support.arrays import Floats, Ints, Mask

#: Differences in μ below this are rounding noise.
NOISE = 1e-12


@dataclass(frozen=True, eq=False)
class Base:
    """A factorised system with the steady state G b + `fixed`, shared by the states built on it."""

    green: Green
    b: Floats
    fixed: Floats
    inverse_kappa: Floats  # 1/κ, which is 0 for absolute leaders
    audience: Floats | None

    @property
    def weights(self) -> Floats:
        return np.ones(self.green.n) if self.audience is None else self.audience


@dataclass(frozen=True, eq=False)
class Update:
    """What making `node` a leader takes from G′: the outer product of `column` and `row`."""

    node: int
    column: Floats  # G′[:,u], over G′[u,u] + 1/κ[u]
    row: Floats  # G′[u,:]


@dataclass(frozen=True, eq=False)
class SteadyState:
    """G′ is the base's G less each of `updates`. Everything here is exact but for rounding."""

    base: Base
    leaders: tuple[int, ...]
    open: Mask  # nodes that lead neither party; of a closed group that is unled, the root alone
    x: Floats
    c: Floats
    diagonal: Floats
    floor: Floats  # once G′[u,u] + 1/κ[u] falls below this, updates have lost too many digits
    before: tuple[float, ...] = ()  # μ of each shorter beginning of `leaders`
    updates: tuple[Update, ...] = ()
    mu: float = field(init=False)
    gains: Floats = field(init=False)

    #: Whether `gains`, `c` and `diagonal` are estimates.
    estimated = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "mu", average(self.x, self.base.audience))
        object.__setattr__(self, "gains", self.gains_from(self.c, self.x, self.diagonal))

    @property
    def accurate(self) -> bool:
        """Whether the updates have kept enough digits to go on from here."""
        return not np.any((self.diagonal + self.base.inverse_kappa < self.floor) & self.open)

    def best_diagonal(self) -> Floats:
        """`diagonal`, or a better estimate that may cost many solves."""
        return self.diagonal

    def best_gains(self) -> Floats:
        """`gains`, from `best_diagonal`."""
        diagonal = self.best_diagonal()
        return (
            self.gains if diagonal is self.diagonal else self.gains_from(self.c, self.x, diagonal)
        )

    def gain(self, u: int) -> float:
        """What adding `u` adds to μ. That costs a solve where `gains` are estimates."""
        return float(self.gains[u])

    def gains_from(self, c: Floats, x: Floats, diagonal: Floats) -> Floats:
        with np.errstate(all="ignore"):  # Leaders give 0/0, which fmax turns into 0.
            gains = c * (1 - x) / (len(x) * (diagonal + self.base.inverse_kappa))
            return np.fmax(gains * self.open, 0.0)

    def column(self, u: int) -> Floats:
        column = self.base.green.column(u).copy()
        for update in self.updates:
            column = daxpy(update.column, column, a=-update.row[u])
        return column

    def row(self, u: int) -> Floats:
        row = self.base.green.row(u).copy()
        for update in self.updates:
            row = daxpy(update.row, row, a=-update.column[u])
        return row

    def among(self, nodes: Ints) -> tuple[Floats, Floats]:
        """G′[nodes, nodes] and c′[nodes], neither of them estimated."""
        block = np.column_stack([self.base.green.column(u)[nodes] for u in nodes.tolist()])
        for update in self.updates:
            block -= np.outer(update.column[nodes], update.row[nodes])
        return block, self.c[nodes]

    def error_bound(self, nodes: Ints, more: int) -> float:
        """How far μ may be out, for this set with up to `more` of `nodes` added."""
        return 0.0

    def update(self, u: int) -> Update:
        column = self.column(u)
        row = column if self.base.green.system.symmetric else self.row(u)
        return Update(u, column / (column[u] + self.base.inverse_kappa[u]), row)

    def plus(self, update: Update) -> Self:
        """The state with one more leader. Check `accurate` before using it."""
        diagonal = self.diagonal - update.column * update.row
        return self._after(update, diagonal=diagonal, c=self.transposed_step(update, self.c))

    def updated(self, y: Floats) -> Floats:
        """G′b from y = G b, in a new array."""
        y = y.copy()
        for update in self.updates:
            y = daxpy(update.column, y, a=-y[update.node])
        return y

    def transposed_step(self, update: Update, y: Floats) -> Floats:
        """G″ᵀb from y = G′ᵀb, where G″ has the update too."""
        u = update.node
        return y - y[u] / (update.row[u] + self.base.inverse_kappa[u]) * update.row

    def _after(self, update: Update, **changes: Any) -> Self:
        u, open_ = update.node, self.open.copy()
        open_[u] = False
        return replace(
            self,
            leaders=(*self.leaders, u),
            open=open_,
            x=self.x + (1 - self.x[u]) * update.column,
            before=(*self.before, self.mu),
            updates=(*self.updates, update),
            **changes,
        )


def first_state(
    base: Base, leaders: tuple[int, ...], open_: Mask, before: tuple[float, ...]
) -> SteadyState:
    """The state of a directly factorised system that already holds `leaders`."""
    green = base.green
    x, c = green.solve(base.b) + base.fixed, green.solve(base.weights, transposed=True)
    return SteadyState(base, leaders, open_, x, c, green.diagonal(), 1e-5 * green.scale(), before)


def average(x: Floats, audience: Floats | None) -> float:
    """μ of the opinions `x`."""
    return float(x.mean() if audience is None else min((x * audience).mean(), 1.0))


def whole_diagonal(green: Green) -> Floats:
    """diag(G), or the best estimate of it where the back end has no more."""
    if not isinstance(green, EstimatedGreen):
        return green.diagonal()
    if (sketch := green.sketch()) is not None:
        return sketch.diagonal
    return quick_diagonal(green, green.steps, green.solve(np.ones(green.n), transposed=True))
