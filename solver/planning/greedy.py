"""Greedy under quotas, and the ceiling that its steps give. Both work on a network of any size.

Recruiting u raises opinions by step[u] · G′[:,u], where step[u] = (1 − x[u]) / (G′[u,u] + 1/κ[u]).
The effect on others leaves out u's own rise, and what u adds to earlier leaders who still listen.
"""

import numpy as np

from solver.linear.iterative import LOOSE
from solver.model.equations import Leaders
from solver.model.steady import NOISE, SteadyState
from solver.planning.task import Task, weights_of
from solver.search.oracle import oracle_for
from solver.support.arrays import Floats, Mask
from solver.support.progress import during, found

_MOST_CHECKS = 8  # As in the paper's Greedy on estimates: a check costs a solve.
_CLOSE = 1.1  # An estimate that leads by less than this factor is not worth a check.


def greedy(task: Task) -> Leaders:
    """Greedy's list. Under a budget, the better of those by gain and by gain for the money."""
    lists, prices = [_run(task, np.ones(task.model.n))], task.rules.prices
    if prices is None or not prices.any():
        return lists[0]
    lists.append(_run(task, 1 / (prices / prices.max() + 1e-9)))
    return max(lists, key=task.value)


def gains_after(task: Task, leaders: Leaders) -> Floats:
    """What each node would add to the counted effect of these leaders. It may be an estimate."""
    state = task.model.state(leaders)
    return _gains(task, state, _spill(task, state))


def ceiling(task: Task, leaders: Leaders) -> float:
    """A proven bound on the counted effect, from a few beginnings P of Greedy's list.

    Gains only shrink, so no list has more effect than P's plus its members' gains at P. And each
    leader's own rise is at least what it would be if they led alone.
    """
    model, rules = task.model, task.rules
    oracle, first = oracle_for(model, rules.pinned, cheap=True), model.state(())
    diagonal = 1 / first.base.green.system.diagonal if first.estimated else first.diagonal
    with np.errstate(all="ignore"):
        share = np.nan_to_num(1 / (1 + model.inverse_kappa / diagonal))[task.roots]
    own = task.uncounted * share * (1 - task.before)
    start = model.mean(task.before)
    least = float(weights_of(model) @ (1 - task.before)) + rules.most(-own)
    lengths = np.linspace(len(rules.pinned), len(leaders), min(oracle.ceiling_sets, 4))
    for length in np.unique(lengths.astype(int)).tolist():
        if upper := oracle.upper_bounds(model.state(leaders[:length])):
            least = min(least, upper[0] - start + rules.most(upper[1][task.roots] - own))
    return least + oracle.accuracy


def _run(task: Task, worth: Floats) -> Leaders:
    """Take the largest gain times `worth` that the rules allow. Mend a list that gets stuck."""
    model, rules = task.model, task.rules
    state, added = model.state(rules.pinned), {}
    spill = _spill(task, state)
    while (allowed := rules.next(state.leaders)).any():
        count = len(state.leaders)
        with during(f"Leader {count + 1} of {rules.k}", count / rules.k):
            u, gain = _best(task, state, _gains(task, state, spill), allowed, worth)
            if gain <= NOISE and rules.met_by(state.leaders):  # A budget need not be spent.
                break
            earlier, state, added[u] = state, model.add(state, u), gain
            spill = _next_spill(task, earlier, state, spill)
        found(state.leaders)
    if rules.met_by(state.leaders):
        return state.leaders
    score = _gains(task, state, spill)
    score[list(added)] = list(added.values())
    return rules.best_for(score)


def _gains(task: Task, state: SteadyState, spill: Floats) -> Floats:
    diagonal = state.best_diagonal()
    with np.errstate(all="ignore"):
        step = np.where(state.open, (1 - state.x) / (diagonal + state.base.inverse_kappa), 0.0)
        step = np.nan_to_num(step, posinf=0.0)
    spread = (step * (state.c / task.model.n - spill))[task.roots]
    return spread - task.uncounted * (state.x + (step * diagonal)[task.roots] - task.before)


def _best(
    task: Task, state: SteadyState, gains: Floats, allowed: Mask, worth: Floats
) -> tuple[int, float]:
    """The best recruit, and their gain. Estimates are checked, the most promising first."""
    score = np.where(allowed, gains * worth, -np.inf)
    if not state.estimated:
        u = int(np.argmax(score >= score.max() - NOISE))  # The first of a tie.
        return u, float(gains[u])
    checked: dict[int, float] = {}
    most = -np.inf
    while (top := score.max()) > -np.inf:
        if not task.model.few and (len(checked) == _MOST_CHECKS or top <= max(most, _CLOSE * most)):
            break
        u = int(np.argmax(score))
        checked[u], score[u] = _exact_gain(task, state, u), -np.inf
        most = max(most, checked[u] * worth[u])
    return max(checked.items(), key=lambda item: item[1] * worth[item[0]])


def _exact_gain(task: Task, state: SteadyState, u: int) -> float:
    root, rise = int(task.roots[u]), np.zeros(task.model.n)
    if state.open[root] and np.isfinite(inverse_kappa := state.base.inverse_kappa[root]):
        column = state.column(root)
        rise = column * (1 - state.x[root]) / (column[root] + inverse_kappa)
    listed = [*state.leaders, u]
    own = task.uncounted[listed] @ rise[listed] + task.uncounted[u] * (state.x[u] - task.before[u])
    return float(weights_of(task.model) @ rise - own)


def _listening(task: Task, leaders: Leaders) -> Floats:
    """The uncounted weights of those leaders whom a later recruit can still move."""
    listed, weights = list(leaders), np.zeros(task.model.n)
    weights[listed] = task.uncounted[listed] * (task.model.inverse_kappa[task.roots[listed]] > 0)
    return weights


def _spill(task: Task, state: SteadyState) -> Floats:
    """G′ᵀ `_listening`: how much of each column falls on the leaders."""
    if not (spill := _listening(task, state.leaders)).any():
        return spill
    spill = state.base.green.solve(spill, transposed=True, rtol=LOOSE)
    for update in state.updates:
        spill = state.transposed_step(update, spill)
    return spill


def _next_spill(task: Task, earlier: SteadyState, state: SteadyState, spill: Floats) -> Floats:
    """`_spill` of a state from that of the one before it, without a solve where that can be."""
    if state.base is not earlier.base or len(state.updates) != len(earlier.updates) + 1:
        return _spill(task, state)
    update, u = state.updates[-1], state.leaders[-1]
    return state.transposed_step(update, spill + _listening(task, (u,))[u] * update.row)
