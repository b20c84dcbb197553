"""Local search: swap one leader for another, or up to two for a matched pair."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from solver.model.equations import Leaders
from solver.model.steady import SteadyState
from solver.search.incumbent import Incumbent
from solver.support.arrays import Ints

_TAIL = 4  # the latest leaders, which add least, are the ones given up for a pair
_TRIES = 3


def refine(incumbent: Incumbent, work: float, pairs: int) -> None:
    """Improve `incumbent.best` until no move helps, or `incumbent.spent` reaches `work`.

    `pairs` is how many matched pairs to try from each set of leaders.
    """
    while True:
        for improved in _moves(incumbent, pairs):
            if incumbent.over or incumbent.spent >= work:
                return
            if improved:
                break
        else:
            return


def _moves(incumbent: Incumbent, pairs: int) -> Iterator[bool]:
    """Make each move in turn, cheap ones first, and say whether it improved the best set."""
    yield False
    leaders = incumbent.best.leaders
    movable = leaders[len(incumbent.problem.pinned) :][::-1]
    tail = movable[:_TAIL]

    def without(*dropped: int) -> Leaders:
        return tuple(u for u in leaders if u not in dropped)

    near = [leaders, *map(without, tail)]
    for kept in near:
        yield complete(incumbent, incumbent.state(kept))
    for kept in (*near, *(without(*two) for two in combinations(tail, 2))):
        if len(kept) + 2 <= incumbent.k:
            state = incumbent.state(kept)
            for u in _matched(incumbent, state)[:pairs]:
                incumbent.checked[u] = None
                yield complete(incumbent, incumbent.state((*kept, u)))
    for u in movable[_TAIL:]:
        yield complete(incumbent, incumbent.state(without(u)))


def complete(incumbent: Incumbent, state: SteadyState) -> bool:
    """Offer the state itself, and the state plus the one node that comes closest."""
    improved = incumbent.offer(state.leaders, state.mu)
    if len(state.leaders) >= incumbent.k:
        return improved
    need = incumbent.problem.alpha - state.mu
    gains = incumbent.problem.gains(state)
    uncertainty, tried = incumbent.problem.oracle.uncertainty(state), np.inf
    for _ in range(_TRIES):
        miss = np.where(gains > 0, np.abs(gains - need), np.inf)
        if not miss[u := int(np.argmin(miss + uncertainty))] < incumbent.error:
            break
        incumbent.checked[u], gain = None, state.gain(u)
        improved |= incumbent.offer((*state.leaders, u), state.mu + gain)
        if abs(gain - gains[u]) < 0.03 * gain or abs(gain - need) >= tried or incumbent.over:
            break
        # Similar nodes often share an estimate's error, so correct them all and try again.
        incumbent.spend(incumbent.step_cost)
        gains, tried = gains * (gain / gains[u]), abs(gain - need) - incumbent.problem.oracle.tie
        gains[u] = 0.0
    return improved


def _matched(incumbent: Incumbent, state: SteadyState) -> list[int]:
    """The larger halves of the pairs whose gains add up most nearly to what is needed."""
    need = incumbent.problem.alpha - state.mu
    gains = incumbent.problem.gains(state)
    nodes: Ints = np.flatnonzero((gains > 0) & (gains < need))
    if len(nodes) < 2:
        return []
    nodes = nodes[np.argsort(gains[nodes], kind="stable")]
    ranked = gains[nodes]
    above = np.searchsorted(ranked, need - ranked).clip(1, len(nodes) - 1)
    miss = np.minimum(*(np.abs(ranked + ranked[i] - need) for i in (above - 1, above)))
    miss[ranked < min(need, ranked[-1]) / 2] = np.inf
    order = np.argsort(miss, kind="stable")
    order = order[np.isfinite(miss[order])][:500]
    _, distinct = np.unique(ranked[order].round(12), return_index=True)  # Twins are one try.
    return nodes[order[np.sort(distinct)]].tolist()
