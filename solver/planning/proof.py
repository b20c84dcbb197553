"""The best list and a proven ceiling, by an integer programme with a cut for each person.

Each person's opinion is submodular in the list. So with z marking the leaders, any set P gives

    rise[v] ≤ rise_P[v] + Σ over u outside P of (what u would add to v at P) · z[u].

For the effect on others, the unknown is v's rise if v does not lead, and else 0. The first term
then takes the factor 1 − z[v], and P can leave out v. Either cut is exact where the list is P. So
each solution's cuts are added, until the programme's bound meets the best list that was found
(Nemhauser and Wolsey's constraint generation). The first rounds let z be fractions, which is far
quicker and finds most of the cuts that matter.
"""

import numpy as np
from scipy import sparse

from solver.model.equations import Leaders
from solver.model.steady import NOISE
from solver.planning.exchange import Block, Listed, exchanged
from solver.planning.highs import Rows, Solution, maximise_patiently
from solver.planning.task import OTHERS, weights_of
from solver.support.arrays import Floats, Ints
from solver.support.progress import during, found

#: A plan is optimal if the ceiling is within this share of it.
CLOSE_ENOUGH = 1e-3
#: An effect of less than this is within the accuracy of a solve.
NO_EFFECT = 2e-9
#: The default limit on work, which takes up to about ten seconds. A round with whole numbers costs
#: one for every thousand coefficients, and as much again for every `_NODES` nodes of its search.
WORK = 30

_NODES = 50
_FRACTIONS_COST = 1 / 30  # of a round with whole numbers, as measured
_FRACTIONS_GAIN = 0.1  # They go on while each closes this share of the gap.
_THRESHOLDS = (0.1, 0.25, 0.4, 0.6, 0.9)  # Those whose fraction is above one of these make a set P.
_IDLE = 0.01  # A cut with more slack than this, in units, is left out of the rounds that follow.
_FEW = 40  # With so few candidates, the search goes on to the very best list.
_TINY, _TINY_COST = 20, 1 / 4  # With so few, a round is this much quicker for its size.
_MARGIN = 1e-6  # It covers HiGHS's tolerances, and rounding in G′.
_SMALL = 1e-4  # Smaller coefficients are dropped, as a share of the largest.
_ENTRIES = 30_000  # The most that one set of cuts keeps.
_LONGEST_WALK = 1e7  # Beyond so many returns to a node, G′ has too few digits for a proof.
_OBJECTIVE = 1000.0  # The scale of the objective, well above HiGHS's absolute gap of 1e-6.


def prove(block: Block, leaders: Leaders, ceiling: float, work: int) -> tuple[Leaders, float]:
    """A list no worse than `leaders`, and a ceiling no higher. The block holds everyone."""
    rules, best = block.task.rules, Listed(block, leaders).value
    returns = block.green.diagonal() * block.task.model.state(()).base.green.system.diagonal
    if returns.max() > _LONGEST_WALK or ceiling - best <= NO_EFFECT:
        return leaders, ceiling
    programme, left, whole = _Programme(block, leaders, ceiling), float(work), False
    enough = 2 * _MARGIN if programme.few else CLOSE_ENOUGH
    while left >= programme.cost(whole) and ceiling > best * (1 + enough) + NO_EFFECT:
        with during("Looking for a better list, and for a proof", 1 - left / work):
            # While the gap is wide, the last digits of a round's bound are not worth their time.
            precision = max(enough / 4, (1 - best / ceiling) / 8)
            solution, spent = programme.solve(whole, left, precision)
            closed = (ceiling - solution.bound) / (ceiling - best)
            ceiling, left = min(ceiling, solution.bound), left - spent
            if solution.x is None:
                break
            z = np.zeros(len(block.nodes))
            z[programme.nodes] = solution.x[: len(programme.nodes)]
            tried = rules.listed(block.nodes, z) if whole else rules.down_the_ranking(z)
            sets = {tuple(np.flatnonzero(z > least).tolist()): None for least in _THRESHOLDS}
            cuts = programme.cut_off(solution.x, list(sets))
            if rules.met_by(tried):
                better = exchanged(block, tried)
                if (value := Listed(block, better).value) > best + NOISE:
                    leaders, best = better, value
                    found(leaders)
            if whole and not cuts and precision <= enough / 4:
                break
            if not whole and (not cuts or closed < _FRACTIONS_GAIN):
                whole = True
                programme.drop_idle(solution.x)
    return leaders, ceiling


class _Programme:
    """The unknowns are z for each of `nodes`, and then the rise of each of `people`, in `unit`s."""

    def __init__(self, block: Block, leaders: Leaders, ceiling: float) -> None:
        task, weights = block.task, weights_of(block.task.model)
        self.block, self.rules = block, task.rules
        self.nodes = np.flatnonzero(task.rules.eligible)
        self.people = np.flatnonzero((weights > 0) & (block.rest > 0))
        self.few = len(self.nodes) <= _FEW
        # An absolute leader's own rise is known, so the tighter cuts serve either count.
        self.apart = task.count == OTHERS or not block.inverse_kappa[self.nodes].any()
        self.cuts: list[Rows] = []

        constant, added = self._bounds(self.rules.pinned)
        self.unit = max(added.max(initial=0.0), constant.max(initial=0.0), NOISE)
        self.scale = _OBJECTIVE / ceiling
        own = (weights - block.uncounted) * block.rest if self.apart else np.zeros(len(weights))
        self.objective = self.scale * np.append(own[self.nodes], self.unit * weights[self.people])
        everyone = np.arange(len(self.people))
        self._add(everyone, constant, added)
        self._add(everyone, *self._bounds(leaders))
        # Whoever leads has no rise to count. These rows are short, and are never dropped.
        if self.apart:
            self._add(everyone, block.rest[self.people], np.zeros(added.shape))
        self.limits = [*self.rules.rows(self.nodes), *([self.cuts.pop()] if self.apart else [])]

    def cut_off(self, x: Floats, sets: list[Leaders]) -> int:
        """For each person, add the cut of these sets that `x` breaks most. Returns how many."""
        z, least = x[: len(self.nodes)], (x[len(self.nodes) :] - 1e-7) * self.unit
        stays = np.ones(len(self.block.nodes))
        stays[self.nodes] -= z if self.apart else 0.0
        constants, rows = np.full(len(least), np.nan), np.zeros((len(least), len(z)))
        for leaders in sets:
            constant, added = self._bounds(leaders)
            lower = (allows := constant * stays[self.people] + added @ z) < least
            least[lower], constants[lower], rows[lower] = (
                allows[lower],
                constant[lower],
                added[lower],
            )
        if len(broken := np.flatnonzero(~np.isnan(constants))):
            self._add(broken, constants[broken], rows[broken])
        return len(broken)

    def drop_idle(self, x: Floats) -> None:
        """Forget the cuts that are far from binding at `x`. Any that matters will be made again."""
        for i, (matrix, low, high) in enumerate(self.cuts):
            kept = np.flatnonzero(high - matrix @ x < _IDLE)
            self.cuts[i] = Rows(matrix[kept], low[kept], high[kept])

    def cost(self, whole: bool) -> float:
        """The work of the next round, without its search."""
        size = max(sum(cut.matrix.nnz for cut in self.cuts) / 1000, 0.25)
        if len(self.nodes) <= _TINY:
            size *= _TINY_COST
        return size if whole else size * _FRACTIONS_COST

    def solve(self, whole: bool, left: float, precision: float) -> tuple[Solution, float]:
        """The best z under the cuts so far, with its bound on the effect; and the work spent."""
        count = len(self.nodes)
        low = np.append(np.isin(self.nodes, self.rules.pinned), np.zeros(len(self.people)))
        high = np.append(np.ones(count), self.block.rest[self.people] / self.unit)
        cost, rows = self.cost(whole), [*self.limits, *self.cuts]
        nodes = int(min(max(_NODES * (left / cost - 1), 1), 1e9))
        solution = maximise_patiently(
            *(self.objective, rows, low, high, count if whole else 0),
            node_limit=nodes,
            mip_rel_gap=precision,
        )
        spent = cost * (1 + solution.nodes / _NODES)
        return solution._replace(bound=solution.bound / self.scale * (1 + _MARGIN)), spent

    def _bounds(self, leaders: Leaders) -> tuple[Floats, Floats]:
        """Each person's rise under this list, and what each candidate would add to it."""
        listed = Listed(self.block, leaders)
        rise = listed.rise.copy()
        added = listed.green(self.block.nodes) * self.block.steps(rise, listed.diagonal)
        if self.apart:
            without = listed.without
            rise[listed.at] = without.rise[np.arange(len(leaders)), listed.at]
            added[listed.at] = without.own_row * without.steps
            np.fill_diagonal(added, 0.0)
        added[:, listed.at] = 0.0
        return np.maximum(rise[self.people], 0), np.maximum(added[self.people][:, self.nodes], 0)

    def _add(self, rows: Ints, constant: Floats, added: Floats) -> None:
        """rise[rows] ≤ `constant` + `added` @ z. What is dropped goes into the constant."""
        constant, added = constant / self.unit, added / self.unit
        small = 1e-8 if len(self.nodes) <= _FEW else _SMALL
        if np.count_nonzero(added > small) > _ENTRIES:
            small = np.partition(added, -_ENTRIES, axis=None)[-_ENTRIES]
        dropped = np.where(added <= small, added, 0.0)
        added -= dropped
        places = min(self.rules.k, len(self.nodes))
        constant = constant + np.partition(dropped, -places, axis=1)[:, -places:].sum(axis=1)
        if self.apart:
            may_lead = np.flatnonzero(self.rules.eligible[self.people[rows]])
            own = np.searchsorted(self.nodes, self.people[rows[may_lead]])
            added[may_lead, own] = -constant[may_lead]
        rises = sparse.eye_array(len(self.people), format="csr")[rows]
        matrix = sparse.csr_array(sparse.hstack([sparse.csr_array(-added), rises]))
        self.cuts.append(Rows(matrix, np.full(len(rows), -np.inf), constant))
