"""Branch and bound over sets of leaders, many sets at a time.

Two facts prune. μ is monotone, so a set at or above α need not be extended. μ is submodular, so
a set's μ plus its r largest gains bounds every way of adding r more leaders.
"""

from dataclasses import dataclass

import numpy as np

from solver.model.equations import FEW
from solver.model.steady import NOISE, SteadyState
from solver.search import bounds
from solver.search.incumbent import Incumbent
from solver.support.arrays import Floats, Ints, Mask
from solver.support.cache import Cache, vectors_within

_DEEPEST = 64
_BATCH_FLOATS = 150_000


@dataclass(frozen=True)
class _Batch:
    """States of equal depth, one a row, on the candidates alone; see `SteadyState`."""

    chosen: Ints
    allowed: Mask
    mu: Floats
    money: Floats  # what is left of the budget
    rest: Floats  # 1 − x
    c: Floats
    pivot: Floats  # G′[u,u] + 1/κ[u]
    columns: Floats  # of each update so far; see `Update`
    rows: Floats


@dataclass
class Proof:
    """What a search has established about the sets that it did not offer."""

    unexplored: float = -np.inf  # the highest μ that a set left unexamined might have
    overshot: bool = False  # whether any set reached α
    error_bound: float = 0.0  # how far any μ that it worked with may be out


def branch_and_bound(
    incumbent: Incumbent, root: SteadyState, nodes: Ints, cutoff: float = np.inf
) -> Proof:
    """Offer `incumbent` the best way of adding any of `nodes` to `root`, within its budget k.

    Sets whose error cannot be below `cutoff` are passed over.
    """
    proof, nodes = Proof(), nodes[root.open[nodes]]
    if len(nodes) and len(root.leaders) < incumbent.k:
        _Tree(incumbent, root, nodes, cutoff, proof).search()
    return proof


class _Tree:
    def __init__(
        self, incumbent: Incumbent, root: SteadyState, nodes: Ints, cutoff: float, proof: Proof
    ) -> None:
        self.incumbent, self.root, self.nodes = incumbent, root, nodes
        self.cutoff, self.proof = cutoff, proof
        self.alpha, self.n = incumbent.problem.alpha, len(root.x)
        self.prices = None if incumbent.problem.prices is None else incumbent.problem.prices[nodes]
        self.block, self.c = None, root.c[nodes]
        if root.estimated or len(nodes) <= FEW:
            self.block, self.c = root.among(nodes)
        proof.error_bound = max(
            proof.error_bound,
            incumbent.problem.oracle.error_bound(root, incumbent.k - len(root.leaders)),
        )
        self.floor = root.floor[nodes]
        # Of two nodes that tie, the earlier goes first. No proof rests on estimated gains.
        self.tie = incumbent.problem.oracle.tie
        self.precedence = self.tie * np.arange(len(nodes))
        self.lines: Cache[tuple[Floats, Floats]] = Cache(vectors_within(32, len(nodes), 8, 2000))

    def search(self) -> None:
        root, nodes = self.root, self.nodes
        diagonal = root.diagonal[nodes] if self.block is None else self.block.diagonal()
        none = np.empty((1, 0, len(nodes)))
        batch = _Batch(
            np.empty((1, 0), dtype=int),
            np.ones((1, len(nodes)), dtype=bool),
            np.array([root.mu]),
            np.array([self.incumbent.problem.left(root.leaders)]),
            1 - root.x[None, nodes],
            self.c[None] / self.n,
            (diagonal + root.base.inverse_kappa[nodes])[None],
            none,
            none,
        )
        self._visit(batch, self.incumbent.k - len(root.leaders))

    def _visit(self, batch: _Batch, left: int) -> None:
        """Try every next leader for each state, then go on from those that might still win."""
        incumbent, q, depth = self.incumbent, len(self.nodes), batch.chosen.shape[1]
        incumbent.spend(batch.c.size * (1 + depth / 16) + 5000)
        gains = np.divide(
            batch.c * batch.rest, batch.pivot, out=np.zeros_like(batch.c), where=batch.allowed
        )
        useful = gains > NOISE
        if self.prices is not None:
            useful &= self.prices <= batch.money[:, None]
        short = (self.alpha - batch.mu)[:, None] - gains
        miss = np.where(useful, np.abs(short), np.inf)
        first = np.argmax(miss <= miss.min() + self.tie) if self.tie else np.argmin(miss)
        row, u = np.unravel_index(first, short.shape)
        if useful[row, u]:
            incumbent.offer(self._leaders([*batch.chosen[row], u]), self.alpha - short[row, u])
        self.proof.overshot |= bool(np.any(useful & (short <= 0)))
        if left == 1:
            return

        # Child i takes the i-th largest gain and may go on only with later ones.
        gains *= useful & (short > 0)
        keys = np.where(gains > 0, self.precedence - gains, np.inf) if self.tie else -gains
        order = np.argsort(keys, axis=1)
        ranked = np.take_along_axis(gains, order, axis=1)
        most = bounds.branch_gains(ranked, left)
        if self.prices is not None:
            bought = bounds.branch_gains_within(ranked, self.prices[order], batch.money)
            np.minimum(most, bought, out=most)
        ceilings = batch.mu[:, None] + most
        rows, ranks = np.nonzero(
            (ranked[:, 1:] > 0) & (ceilings[:, :-1] > incumbent.needed(self.cutoff))
        )
        size = max(1, _BATCH_FLOATS // (q * (depth + 2)))
        if self.block is None:
            size = min(size, 16)  # Each child may cost two solves.
        while len(rows):
            if incumbent.over or depth >= _DEEPEST:
                self.proof.unexplored = max(self.proof.unexplored, ceilings[rows, ranks].max())
                return
            now, rank, rows, ranks = rows[:size], ranks[:size], rows[size:], ranks[size:]
            promising = ceilings[now, rank] > incumbent.needed(self.cutoff)
            now, rank = now[promising], rank[promising]
            if len(now):
                allowed = np.empty((len(now), q), dtype=bool)
                later = (np.arange(q) > rank[:, None]) & (ranked[now] > 0)
                np.put_along_axis(allowed, order[now], later, axis=1)
                children = self._children(batch, now, order[now, rank], allowed, left > 2)
                self._refactorise_inaccurate(children, ceilings[now, rank])
                self._visit(children, left - 1)

    def _children(self, batch: _Batch, rows: Ints, u: Ints, allowed: Mask, keep: bool) -> _Batch:
        """`SteadyState.plus` for many states at once. `keep` if the children will have children."""
        columns, update_rows = batch.columns[rows], batch.rows[rows]
        column, row = self._lines(u)
        column -= np.einsum("bd,bdq->bq", batch.rows[rows, :, u], columns)
        row -= np.einsum("bd,bdq->bq", batch.columns[rows, :, u], update_rows)
        pivot, rest, c = (part[rows, u, None] for part in (batch.pivot, batch.rest, batch.c))
        column /= pivot
        if keep:
            columns = np.concatenate([columns, column[:, None]], axis=1)
            update_rows = np.concatenate([update_rows, row[:, None]], axis=1)
        return _Batch(
            np.column_stack([batch.chosen[rows], u]),
            allowed,
            batch.mu[rows] + (c * rest / pivot)[:, 0],
            batch.money[rows] - (0.0 if self.prices is None else self.prices[u]),
            batch.rest[rows] - rest * column,
            batch.c[rows] - c / pivot * row,
            batch.pivot[rows] - column * row,
            columns,
            update_rows,
        )

    def _refactorise_inaccurate(self, batch: _Batch, ceilings: Floats) -> None:
        """Search below states that lost too many digits from a fresh start, and close them here."""
        lost = ~(batch.pivot >= self.floor) & batch.allowed
        for i in np.flatnonzero(lost.any(axis=1)):
            if self.incumbent.over:
                self.proof.unexplored = max(self.proof.unexplored, ceilings[i])
            else:
                root = self.incumbent.state(self._leaders(list(batch.chosen[i])))
                nodes = self.nodes[batch.allowed[i]]
                _Tree(self.incumbent, root, nodes, self.cutoff, self.proof).search()
            batch.allowed[i] = False

    def _lines(self, picks: Ints) -> tuple[Floats, Floats]:
        """The root's columns and rows for these candidates, in new arrays."""
        if self.block is not None:
            return self.block.T[picks], self.block[picks]
        columns, rows = zip(*(self._line(i) for i in picks.tolist()), strict=True)
        return np.array(columns), np.array(rows)

    def _line(self, i: int) -> tuple[Floats, Floats]:
        def fetch() -> tuple[Floats, Floats]:
            self.incumbent.spend(self.incumbent.step_cost)
            u = int(self.nodes[i])
            return self.root.column(u)[self.nodes], self.root.row(u)[self.nodes]

        return self.lines.get(i, fetch)

    def _leaders(self, picks: list[np.integer]) -> tuple[int, ...]:
        return (*self.root.leaders, *self.nodes[picks].tolist())
