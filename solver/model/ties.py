"""The steady state as ties are added or cut, with both parties' leaders in place.

A tie of weight t by which u follows v, with t < 0 for a cut, changes only u's equation. So by the
Sherman–Morrison formula the opinions move by s G[:,u], where in the simplest case

    s = t (x[v] − x[u]) / (1 + t (G[u,u] − G[v,u])).

A two-way tie is two such steps. An edit that changes which groups are closed is not one of these,
unless the group is one person. Its effect is only estimated, and the network is solved afresh.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from solver.linear import Green
from solver.model.equations import Leaders, Model, conviction_of
from solver.support.arrays import Floats, Ints, Mask

_SINGULAR = 1e-4  # Below this determinant, a step would lose half of a column's digits.
_CLOSING = 1e-7  # Below this one, it is taken for 0: the cut parts a group from every leader.
_TIGHT, _LOOSE = 1e-8, 1e-3  # for the columns, which check ties; for the solve that ranks them


class Tie(NamedTuple):
    """`u` comes to follow `v` with this much more weight, which is negative for a cut."""

    u: int
    v: int
    weight: float


class Moves(NamedTuple):
    """For each of many ties, the opinions move by `by_u` G[:,u] + `by_v` G[:,v]."""

    u: Ints
    v: Ints
    by_u: Floats
    by_v: Floats
    regular: Mask  # False where that is only an estimate


class _Step(NamedTuple):
    """Row u of the system gained `own` at u, and −`weight` at v."""

    u: int
    v: int
    own: float
    weight: float
    column: Floats  # G[:,u] before the step, over the Sherman–Morrison denominator


class _Selected(NamedTuple):
    """diag(G), and G[v,u] for each edge u → v of the network last solved, after so many steps."""

    steps: int
    diagonal: Floats
    against: Floats


def with_ties(model: Model, susceptibility: Floats | None, ties: Sequence[Tie]) -> Model:
    """The model of the edited network."""
    if not ties:
        return model
    network, links = model.network, model.network.adjacency
    u, v, weights = map(np.array, zip(*ties, strict=True))
    change = sparse.csr_array((weights, (u.astype(np.int32), v.astype(np.int32))), links.shape)
    links = links + (change if network.directed else change + change.T)
    links.eliminate_zeros()
    network = replace(network, adjacency=links, _cut_from=None)
    gamma = model.conviction if susceptibility is None else conviction_of(network, susceptibility)
    return replace(model, network=network, conviction=gamma)


class _Solved:
    """A network that was solved afresh, and what the steps from it need."""

    def __init__(self, model: Model, ones: Leaders, susceptibility: Floats | None) -> None:
        self.model, network = model, model.network
        self.system, _ = model.equations(ones)
        self.counts = np.diff(network.adjacency.indptr)
        self.leads = np.isin(np.arange(model.n), [*model.s0, *ones])
        # With a susceptibility, γ is `odds` times the degree, and so changes with it.
        self.odds, lasting = np.zeros(model.n), np.where(model.held, 0.0, model.conviction)
        if susceptibility is not None:
            np.divide(1 - susceptibility, susceptibility, out=self.odds, where=~model.held)
            lasting = self.odds * (network.self_weights + network.degrees)
        #: With a commitment, a leader's κ is this many times d + γ, and so changes with them.
        self.committed, self.party = np.zeros(model.n), np.isin(np.arange(model.n), ones)
        if (c := model.commitment) is not None:
            np.divide(c, 1 - c, out=self.committed, where=self.leads & self.system.free)
        #: The pull that holds those who follow nobody, and that goes with their first tie.
        self.stand_in = model.innate_pull(ones) - lasting
        #: Those in an unled closed group of several people, and who stands for each.
        self.grouped, self.root = np.zeros(model.n, dtype=bool), np.arange(model.n)
        if (groups := model.groups) is not None:
            self.grouped = np.append(groups.without(ones), False)[groups.group] & (self.counts > 0)
            self.root[self.grouped] = groups.roots[groups.group[self.grouped]]

    @cached_property
    def green(self) -> Green:
        return self.model.factorise(self.system)

    def places(self, u: Ints, v: Ints) -> Ints:
        """Where each edge u → v is among the network's entries."""
        return np.searchsorted(self._keys, u.astype(np.int64) * self.model.n + v)

    @cached_property
    def _keys(self) -> Ints:
        n = self.model.n
        return np.repeat(np.arange(n, dtype=np.int64) * n, self.counts) + self.system.links.indices


class Rewired:
    """The opinions `x` with `ties` edited. `plus` gives a new one, and leaves this as it is."""

    def __init__(
        self, model: Model, ones: Leaders, susceptibility: Floats | None, ties: tuple[Tie, ...] = ()
    ) -> None:
        self.model, self.ones, self.susceptibility, self.ties = model, ones, susceptibility, ties
        self.solved = _Solved(
            edited := with_ties(model, susceptibility, ties), ones, susceptibility
        )
        self.x = edited.alone(ones)
        self._steps: tuple[_Step, ...] = ()
        self._counts = self.solved.counts
        self._selected: _Selected | None = None

    def plus(self, tie: Tie, regular: bool) -> Rewired:
        """The state with one more tie edited; `regular` is as `moves` has it."""
        if not regular:
            return Rewired(self.model, self.ones, self.susceptibility, (*self.ties, tie))
        after = copy(self)
        after.ties, after._counts = (*self.ties, tie), self._counts.copy()
        after._step(tie.u, tie.v, tie.weight)
        if not self.model.network.directed:
            after._step(tie.v, tie.u, tie.weight)
        return after

    def columns(self, nodes: Ints) -> Floats:
        """G[:, nodes], with the ties so far."""
        block = np.array([self.solved.green.column(u, _TIGHT) for u in nodes.tolist()]).T
        for u, v, own, weight, column in self._steps:
            block -= np.outer(column, own * block[u] - weight * block[v])
        return block

    def transposed(self, b: Floats) -> Floats:
        """Gᵀb, with the ties so far, well enough to rank by."""
        return self._transposed(b, self._steps)

    def rough_diagonal(self) -> Floats:
        """A stand-in for G[u,u] − G[v,u], where v is far from u."""
        system = self.solved.system
        inverse = system.diagonal.copy()
        np.divide(1, self.solved.green.diagonal(), out=inverse, where=system.free)
        for step in self._steps:
            inverse[step.u] = max(inverse[step.u] + step.own, _SINGULAR * inverse[step.u])
        return system.free / inverse

    def on_edges(self, u: Ints, v: Ints) -> tuple[Floats, Floats]:
        """diag(G), and G[v,u] for each of these edges u → v, with the ties so far.

        They tell how much else joins the two ends, which decides what a cut does: nearly nothing
        inside a close group, and a great deal at a bridge.
        """
        green, links = self.solved.green, self.solved.system.links
        done, diagonal, against = self._selected or (0, green.diagonal(), green.against_edges())
        for at, step in enumerate(self._steps[done:], done):
            change = np.zeros(self.model.n)
            change[[step.u, step.v]] = step.own, -step.weight
            row = self._transposed(change, self._steps[:at])
            diagonal = diagonal - step.column * row
            against = against - step.column[links.indices] * np.repeat(row, self.solved.counts)
        self._selected = _Selected(len(self._steps), diagonal, against)
        return diagonal, against[self.solved.places(u, v)]

    def moves(self, u: Ints, v: Ints, t: Floats, entry: Callable[[Ints, Ints], Floats]) -> Moves:
        """What each of these ties would do alone, where `entry(i, j)` is G[i,j].

        Only the columns of `solved.root[u]` are asked for; for two-way ties, those of v's too.
        """
        solved, x, innate = self.solved, self.x, self.model.innate
        two_way = not self.model.network.directed
        regular = self._is_regular(u, t) & (self._is_regular(v, t) | (not two_way))
        u, v = solved.root[u], solved.root[v]
        own_u, push_u = self._row(u, t)
        push_u = push_u - own_u * x[u] + t * x[v]
        uu = entry(u, u)
        determinant = a = 1 + own_u * uu - t * entry(v, u)
        by_u, by_v = push_u, np.zeros(len(u))
        if two_way:  # Two equations, by Cramer's rule.
            own_v, push_v = self._row(v, t)
            push_v = push_v - own_v * x[v] + t * x[u]
            vv, uv = entry(v, v), entry(u, v)
            b, c, d = own_u * uv - t * vv, own_v * entry(v, u) - t * uu, 1 + own_v * vv - t * uv
            determinant, by_u, by_v = (
                a * d - b * c,
                d * push_u - b * push_v,
                a * push_v - c * push_u,
            )
        singular = ~(determinant > np.where(t < 0, _CLOSING, _SINGULAR))
        scale = (u != v) / np.where(singular, np.inf, determinant)
        by_u, by_v = by_u * scale, by_v * scale
        # A cut that closes a group sends it to its members' mean innate opinion. In a directed
        # network, that of the member cut off stands in for the mean.
        if (closing := singular & (t < 0) & (u != v)).any():
            if two_way:
                i, j = u[closing], v[closing]
                mean = self._mean_innate_beyond(i, j)
                by_u[closing] = t[closing] * np.where((uu > vv)[closing], x[i] - mean, mean - x[j])
                by_v[closing] = -by_u[closing]
            else:
                by_u[closing] = (innate[u] - x[u])[closing] / uu[closing]
        return Moves(u, v, by_u, by_v, regular & (determinant > _SINGULAR))

    def _mean_innate_beyond(self, u: Ints, v: Ints) -> Floats:
        """The mean innate opinion of those whom each two-way bridge joins to the leaders.

        G[:,u] − G[:,v] is the same for all of them, and 0 for everyone else.
        """
        innate = self.model.innate
        if innate.min() == innate.max():
            return innate[u]
        total, count = self.transposed(innate), self.transposed(np.ones(len(innate)))
        beyond = count[u] - count[v]
        mean = np.divide(total[u] - total[v], beyond, out=innate[u], where=beyond != 0)
        return np.clip(mean, 0.0, 1.0)

    def _transposed(self, b: Floats, steps: Sequence[_Step]) -> Floats:
        b = b.copy()
        for u, v, own, weight, column in reversed(steps):
            projection = column @ b
            b[u] -= own * projection
            b[v] += weight * projection
        return self.solved.green.solve(b, transposed=True, rtol=_LOOSE)

    def _is_regular(self, u: Ints, t: Floats) -> Mask:
        """Whether `_row` is right. It is not for a leader whose γ or κ jumps at degree 0."""
        solved = self.solved
        by_degree = (solved.odds[u] > 0) | (solved.committed[u] > 0)
        jumps = solved.leads[u] & by_degree & (self._counts[u] == (t < 0))
        return ~(solved.grouped[u] | (jumps & solved.system.free[u]))

    def _row(self, u: Ints, t: Floats) -> tuple[Floats, Floats]:
        """What a tie of weight t adds to u's diagonal entry, and to its right-hand side."""
        solved = self.solved
        first_or_last = ((self._counts[u] == (t < 0)) & ~solved.leads[u]) | solved.grouped[u]
        pull = t * solved.odds[u] - first_or_last * np.where(t > 0, solved.stand_in[u], t)
        towards = np.where(solved.grouped[u], self.x[u], self.model.innate[u])
        kappa = solved.committed[u] * (t + pull)
        return t + pull + kappa, pull * towards + kappa * solved.party[u]

    def _step(self, u: int, v: int, weight: float) -> None:
        (own,), (push,) = self._row(np.array([u]), np.array([weight]))
        column = self.columns(np.array([u]))[:, 0]
        column /= 1 + own * column[u] - weight * column[v]
        self.x = self.x + (push - own * self.x[u] + weight * self.x[v]) * column
        self._steps = (*self._steps, _Step(u, v, own, weight, column))
        self._counts[u] += 1 if weight > 0 else -1
