"""Proven upper bounds on the μ that k leaders within a budget can reach.

For any set P, no such set has a μ above μ(P) plus the most that it can collect of the gains at P.
The same holds for a mixture of several P, with μ and the gains averaged first.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from solver.model.equations import FEW, Leaders
from solver.model.steady import NOISE, SteadyState
from solver.search import bounds
from solver.search.problem import Problem
from solver.support.arrays import Floats, Ints
from solver.support.progress import during

_ROUNDS = 32
_MOST_UPDATES = 240  # Each round adds about k leaders, so a large k gets fewer rounds.
_GAP_A_ROUND = 0.007  # The further the ceiling is from the μ found, the more rounds it is worth.


class _Cut(NamedTuple):
    """Upper bounds on μ(P), and on the gains at P of the nodes that may be recruited."""

    mu: float
    gains: Floats


def everyone(problem: Problem) -> float:
    """The μ if all but party 0's absolute leaders went over to 1."""
    x = np.ones(problem.model.n)
    x[problem.model.s0] -= problem.model.fixed_share[problem.model.s0]
    return min(problem.model.mean(x) + problem.k * problem.passed_over, 1.0)


def ceiling(problem: Problem, leaders: Leaders) -> float:
    """The least bound from a few beginnings of `leaders`; best where they were chosen greedily."""
    cuts = _Cuts(problem)
    cuts.add_beginnings(leaders, problem.oracle.ceiling_sets)
    return cuts.least


def tight_ceiling(problem: Problem, leaders: Leaders) -> float:
    """`ceiling`, or the bound of a mixture if that is lower. It costs a few Greedy runs."""
    if problem.oracle.estimated or len(problem.pinned) == problem.k:
        return ceiling(problem, leaders)  # Bounds on estimated gains are too loose to repay more.
    cuts = _Cuts(problem)
    with during("Bounding what can be reached"):
        cuts.add_beginnings(leaders, 8)
        if len(cuts.nodes) > FEW:
            cuts.tighten(problem.model.state(leaders).mu)
    return cuts.least


class _Cuts:
    """The cuts made so far, and the `least` ceiling that they give."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.more = problem, problem.k - len(problem.pinned)
        self.nodes = np.flatnonzero(problem.affordable(problem.pinned))
        self.money = problem.left(problem.pinned)
        self.prices = None if problem.prices is None else problem.prices[self.nodes]
        self.cuts: list[_Cut] = []
        self.rows: Ints = np.empty(0, dtype=int)  # the nodes that mattered to the last mixture
        self.least = everyone(problem)

    def add_beginnings(self, leaders: Leaders, count: int) -> None:
        lengths = np.linspace(len(self.problem.pinned), len(leaders), count).astype(int)
        for length in np.unique(lengths).tolist():
            self.add(leaders[:length])

    def add(self, leaders: Leaders) -> None:
        if upper := self.problem.oracle.upper_bounds(self.problem.model.state(leaders)):
            self.cuts.append(cut := _Cut(upper[0], upper[1][self.nodes]))
            self._collect(cut)

    def tighten(self, found: float) -> None:
        """Cut generation: find the nodes that set the best mixture's bound, and cut their gains."""
        start = self.problem.start
        if self.least - found < 2 * _GAP_A_ROUND:
            return
        for done in range(_ROUNDS + 1):
            rows, parts = self._mix()
            worthwhile = min(_MOST_UPDATES / self.more, (self.least - found) / _GAP_A_ROUND)
            if done + 1 > min(_ROUNDS, worthwhile) or not len(rows):
                return
            order = _generate_cut(start, self.nodes[rows], parts)
            for length in {len(order) * 3 // 4, len(order)}:
                self.add(start.leaders + order[:length])

    def _collect(self, cut: _Cut, rate: float | None = None) -> Ints:
        """Lower `least` to the bound of a cut, and return the nodes with the largest gains.

        Under a budget, money is charged for at `rate`.
        """
        gains, refund = cut.gains, 0.0
        if self.prices is not None and rate:
            gains, refund = bounds.charged(gains, self.prices, self.money, rate)
        most = bounds.most_gained(gains, self.more, self.problem.passed_over)
        self.least = min(self.least, cut.mu + refund + most)
        return bounds.largest(gains, 4 * self.more + 20)

    def _mix(self) -> tuple[Ints, Floats]:
        """The best mixture, by a linear programme over the nodes that have mattered so far.

        The programme only proposes. Its bound is worked out again, over every node. Returns
        the nodes whose gains make up that bound, and how much of each is taken.
        """
        from scipy.optimize import linprog  # It is slow to import.

        mus, gains = np.array([c.mu for c in self.cuts]), np.array([c.gains for c in self.cuts])
        prices = np.zeros(len(self.nodes)) if self.prices is None else self.prices
        unit = prices.max() or 1.0
        money = 0.0 if self.prices is None else self.money / unit
        rows = np.union1d(self.rows, self._collect(_Cut(float(mus.mean()), gains.mean(axis=0))))
        taken, parts = rows[:0], np.empty(0)
        for _ in range(12):
            # The unknowns: the mixture, the rate, a threshold, and each node's excess over it.
            ones = np.ones(len(rows))
            known = np.column_stack([gains[:, rows].T, -prices[rows] / unit, -ones])
            objective = np.concatenate([mus, [money, self.more], ones])
            total = (np.arange(len(objective)) < len(mus)).astype(float)[None]
            limits = sparse.hstack([sparse.csr_array(known), -sparse.eye_array(len(rows))])
            result = linprog(objective, limits, 0 * ones, total, [1.0])
            if result.x is None:
                break
            used = (duals := -result.ineqlin.marginals) > 1e-6
            taken, parts, self.rows = rows[used], duals[used], rows[result.slack < 1e-3]
            shares = np.maximum(result.x[: len(mus)], 0.0)
            shares /= shares.sum()
            mixed = _Cut(float(shares @ mus), shares @ gains)
            rows = np.union1d(rows, self._collect(mixed, max(result.x[len(mus)], 0.0) / unit))
            if self.least <= result.fun + 1e-3:
                break
        return taken, parts


def _generate_cut(start: SteadyState, nodes: Ints, parts: Floats) -> Leaders:
    """A set P of these nodes with a low μ(P) + Σ `parts` · gains at P, found greedily."""
    block, c = start.among(nodes)
    block, rest = block + np.diag(start.base.inverse_kappa[nodes]), 1 - start.x[nodes]
    chosen: list[int] = []
    left = np.ones(len(nodes), dtype=bool)
    with np.errstate(all="ignore"):
        while left.any():
            pivots = block.diagonal()
            gains, columns = c * rest / pivots * left, block / pivots
            # Column v has every node's gain once v is added.
            after = (c[:, None] - block.T * (c / pivots)) * (rest[:, None] - columns * rest)
            after /= pivots[:, None] - columns * block.T
            np.fill_diagonal(after, 0.0)
            saved = parts[left] @ (gains[:, None] - after)[left]
            ratio = np.where(left & (gains > NOISE), np.nan_to_num(saved / gains), 0.0)
            if not ratio[v := int(np.argmax(ratio))] > 1:
                break
            c, rest = c - c[v] / pivots[v] * block[v], rest - rest[v] * columns[:, v]
            block, left[v] = block - np.outer(columns[:, v], block[v]), False
            chosen.append(int(nodes[v]))
    return tuple(chosen)
