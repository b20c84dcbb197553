"""Which lists are allowed: the places, candidates, pins, quotas and budget."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from solver.errors import InputError
from solver.model.equations import Leaders, Model
from solver.networks import checks
from solver.networks.checks import spendable
from solver.networks.network import counted
from solver.planning.highs import Rows, Solution, maximise
from solver.planning.quotas import MOST_PLACES, Groups, groups_of, places_for, refuse_impossible
from solver.support.arrays import Floats, Ints, Mask

_NODES = 2000  # These programmes have few rows, and nearly all end at their first node.


@dataclass(frozen=True, eq=False)
class Rules:
    """A list has `k` of the `eligible`, with all who are `pinned`; under a budget, at most `k`."""

    k: int
    eligible: Mask
    pinned: Leaders
    groups: tuple[Groups, ...]
    costs: Floats | None = None
    budget: float = math.inf

    def __post_init__(self) -> None:
        """Refuse rules that plainly allow no list. `best_for` finds out the others."""
        if len(self.pinned) > self.k:
            raise InputError(
                f"{len(self.pinned):,} leaders are pinned, but the plan has "
                f"{counted(self.k, 'place')}. Add places, or unpin."
            )
        if self.exact and (there := int(self.eligible.sum())) < self.k:
            raise InputError(
                f"{counted(self.k, 'place')} cannot be filled from {counted(there, 'candidate')}."
            )
        if self.left(self.pinned) < 0:
            raise InputError(
                f"The pinned leaders cost {self.cost(self.pinned):g}, but the budget is "
                f"{self.budget:g}. Raise the budget, or unpin."
            )
        for groups in self.groups:
            refuse_impossible(groups, self.k, self.exact, self.eligible, self.pinned)

    @property
    def prices(self) -> Floats | None:
        """`costs`, where there is a budget for them to count against."""
        return None if self.budget == math.inf else self.costs

    @property
    def exact(self) -> bool:
        """Whether every place must be filled."""
        return self.prices is None

    def left(self, leaders: Leaders) -> float:
        """What these leaders leave of the budget."""
        return math.inf if self.prices is None else spendable(self.budget) - self.cost(leaders)

    def cost(self, leaders: Leaders) -> float:
        return 0.0 if self.costs is None else math.fsum(self.costs[list(leaders)])

    def met_by(self, leaders: Leaders) -> bool:
        """Whether these eligible leaders are a finished list."""
        sized = len(leaders) == self.k if self.exact else len(leaders) <= self.k
        counts = ((groups, groups.counts(leaders)) for groups in self.groups)
        within = all(np.all((g.least <= count) & (count <= g.most)) for g, count in counts)
        return sized and within and self.left(leaders) >= 0

    def next(self, leaders: Leaders) -> Mask:
        """Who may join, so that each attribute's quotas, taken alone, can still be met."""
        allowed = self.eligible & (len(leaders) < self.k)
        allowed[list(leaders)] = False
        for groups in self.groups:
            count = groups.counts(leaders)
            owed = np.maximum(groups.least - count, 0)
            spare = self.k - len(leaders) > owed.sum()
            allowed &= (count < groups.most if spare else owed > 0)[groups.of]
        if self.prices is not None:
            allowed &= self.prices <= self.left(leaders)
        return allowed

    def replacements(self, leaders: Leaders, nodes: Ints) -> Mask:
        """[i, j] is whether `nodes[j]` may take the place of `leaders[i]` on a finished list."""
        listed = list(leaders)
        allowed = np.tile(self.eligible[nodes] & ~np.isin(nodes, listed), (len(listed), 1))
        for groups in self.groups:
            count, out, into = groups.counts(leaders), groups.of[listed], groups.of[nodes]
            across = (count > groups.least)[out, None] & (count < groups.most)[into]
            allowed &= across | (out[:, None] == into)
        if self.prices is not None:
            allowed &= self.prices[nodes] <= self.left(leaders) + self.prices[listed, None]
        return allowed

    def down_the_ranking(self, score: Floats) -> Leaders:
        """The list of those with the highest `score`, as far as the rules allow."""
        leaders = self.pinned
        while (allowed := self.next(leaders)).any():
            leaders = (*leaders, int(np.argmax(np.where(allowed, score, -np.inf))))
        return leaders if self.met_by(leaders) else self.best_for(score)

    def best_for(self, score: Floats) -> Leaders:
        """The list with the largest sum of `score`; or `InputError`, if there is no list."""
        nodes = self._shortlist(score)
        scaled = score[nodes] / (np.abs(score[nodes]).max() or 1.0)
        found = self._solve(nodes, scaled, self.rows(nodes))
        if found.x is None or not self.met_by(leaders := self.listed(nodes, found.x)):
            raise InputError(self._why_none(nodes))
        return leaders

    def most(self, values: Floats) -> float:
        """A number that no list's sum of `values` exceeds."""
        fixed, free = float(values[list(self.pinned)].sum()), self.eligible.copy()
        free[list(self.pinned)] = False
        if self.prices is not None:
            free &= self.prices <= self.left(self.pinned)
        worth = values if self.exact else np.maximum(values, 0.0)
        nodes = np.flatnonzero(free)
        nodes = nodes[np.argsort(-worth[nodes], kind="stable")]
        places = self.k - len(self.pinned)
        bounds = [worth[nodes[:places]].sum()]
        for groups in self.groups:
            group = groups.of[nodes]
            place = _places_in_group(group) + groups.counts(self.pinned)[group]
            due = place < groups.least[group]
            extra = nodes[~due & (place < groups.most[group])][: places - due.sum()]
            bounds.append(worth[nodes[due]].sum() + worth[extra].sum())
        if self.prices is not None:
            bounds.append(_knapsack(worth[nodes], self.prices[nodes], self.left(self.pinned)))
        return fixed + float(min(bounds))

    def rows(self, nodes: Ints) -> list[Rows]:
        """The rules as rows, for unknowns that are 1 where one of `nodes` leads.

        The first is for the places, then comes each attribute's, and the budget's is last.
        """
        ones, columns = np.ones(len(nodes)), np.arange(len(nodes))
        fewest = self.k if self.exact else 0
        rows = [Rows(sparse.csr_array(ones[None]), np.array([fewest]), np.array([self.k]))]
        for groups in self.groups:
            shape = len(groups.labels), len(nodes)
            members = sparse.csr_array((ones, (groups.of[nodes], columns)), shape=shape)
            rows.append(Rows(members, groups.least.astype(float), groups.most.astype(float)))
        if self.prices is not None:
            # In thousandths of the budget, so that HiGHS's tolerance lets next to nothing through.
            unit = (self.budget or 1.0) / 1000
            prices = sparse.csr_array(np.minimum(self.prices[nodes] / unit, 2000)[None])
            rows.append(Rows(prices, np.zeros(1), np.array([spendable(self.budget) / unit])))
        return rows

    def listed(self, nodes: Ints, x: Floats) -> Leaders:
        """The list that a programme's solution stands for, with the pinned first."""
        return tuple(dict.fromkeys([*self.pinned, *nodes[x[: len(nodes)] > 0.5].tolist()]))

    @cached_property
    def _cells(self) -> Ints:
        """A number for each node, which those who share every group have in common."""
        every = [np.zeros(len(self.eligible), dtype=int), *(groups.of for groups in self.groups)]
        return np.unique(every, axis=1, return_inverse=True)[1].ravel()

    def _shortlist(self, score: Floats) -> Ints:
        """The best k and the cheapest k of each cell. If there is any list, they hold one."""
        nodes, kept = np.flatnonzero(self.eligible), [np.array(self.pinned, dtype=int)]
        for key in (-score, *(() if self.prices is None else (self.prices,))):
            ranked = nodes[np.argsort(key[nodes], kind="stable")]
            kept.append(ranked[_places_in_group(self._cells[ranked]) < self.k])
        return np.unique(np.concatenate(kept))

    def _solve(self, nodes: Ints, objective: Floats, rows: list[Rows]) -> Solution:
        """Unknowns beyond those of `nodes` are any number from 0."""
        more = (0, len(objective) - len(nodes))
        low = np.pad(1.0 * np.isin(nodes, self.pinned), more)
        high = np.pad(np.ones(len(nodes)), more, constant_values=np.inf)
        return maximise(objective, rows, low, high, len(nodes), node_limit=_NODES)

    def _why_none(self, nodes: Ints) -> str:
        places, *quotas = self.rows(nodes)[: 1 + len(self.groups)]
        if self.prices is not None:
            prices = self.prices[nodes]
            cheapest = self._solve(nodes, -prices / (prices.max() or 1.0), [places, *quotas])
            if cheapest.x is not None:
                due = "; ".join(g.named(g.least > 0, g.least) for g in self.groups if g.least.any())
                return (
                    f"The quotas cannot be met within the budget of {self.budget:g}: the cheapest "
                    f"list with the places due to {due} costs {prices @ cheapest.x.round():g}. "
                    "Raise the budget, or ask for fewer places."
                )
        # Let each group fall short or run over, and see which must.
        matrix = sparse.vstack([row.matrix for row in quotas])
        slack = sparse.eye_array(count := matrix.shape[0])
        low, high = (np.concatenate([row[side] for row in quotas]) for side in (1, 2))
        loose = Rows(sparse.csr_array(sparse.hstack([matrix, slack, -slack])), low, high)
        objective = np.append(np.zeros(len(nodes)), -np.ones(2 * count))
        nearest = self._solve(nodes, objective, [places, loose]).x
        leaders = self.pinned if nearest is None else self.listed(nodes, nearest)
        missed = []
        for groups in self.groups:
            has = groups.counts(leaders)
            owed = np.clip(has, groups.least, groups.most)
            if (wrong := has != owed).any():
                missed.append(f"{groups.named(wrong, has)} in place of {groups.named(wrong, owed)}")
        names = " and ".join(groups.attribute for groups in self.groups)
        return (
            f"The quotas of {names} cannot be met together by these candidates. "
            f"The nearest list has {'; '.join(missed)}."
        )


def rules_for(
    model: Model,
    k: Any,
    share: Any,
    balance: Any,
    quotas: Any,
    pinned: Leaders,
    costs: Any,
    budget: Any,
) -> Rules:
    """The rules that the arguments of `Contest.plan` ask for."""
    network, eligible = model.network, model.candidates.copy()
    eligible[list(pinned)] = True
    nodes = np.flatnonzero(eligible)
    checks.need_stubbornness(network, model.kappa, nodes)
    if budget is not None and costs is None:
        raise InputError("A budget needs costs. Give costs too; costs=1 makes everyone cost 1.")
    if budget is None or budget == math.inf:
        budget = math.inf
    else:
        budget = checks.number("The budget", budget, checks.NOT_NEGATIVE)
    if (places := places_for(model.n, k, share)) is None:
        if budget == math.inf or balance not in (None, (), []):
            raise InputError("Give the number of places k, or their share of everyone.")
        places = min(max(len(nodes), 1), MOST_PLACES)
    groups = groups_of(network, places, balance, quotas)
    prices = None if costs is None else checks.costs(network, costs, nodes)
    return Rules(places, eligible, pinned, groups, prices, budget)


def _places_in_group(group: Ints) -> Ints:
    """For each entry, how many earlier ones are of its group.

    >>> _places_in_group(np.array([1, 0, 1, 1, 0])).tolist()
    [0, 0, 1, 2, 1]
    """
    order = np.argsort(group, kind="stable")
    places = np.empty(len(group), dtype=int)
    places[order] = np.arange(len(group)) - np.searchsorted(group[order], group[order])
    return places


def _knapsack(worth: Floats, prices: Floats, money: float) -> float:
    """The most that the money buys, if part of an item can be bought."""
    free = prices == 0
    order = np.argsort(-worth[~free] / prices[~free], kind="stable")
    spent, gained = (np.append(0.0, np.cumsum(part[~free][order])) for part in (prices, worth))
    return float(worth[free].sum() + np.interp(money, spent, gained))
