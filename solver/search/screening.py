"""Sifting sketched gains with loose solves, before the best is checked with a tight one."""

import numpy as np

from solver.model.iterative_state import IterativeState
from solver.model.steady import SteadyState
from solver.support.arrays import Floats

_MOST, _FEW = 32, 4
_HOPE = 1.18  # A gain may be this many times its estimate, which is about two standard errors.


def screened(
    state: SteadyState, gains: Floats, room: float, value: Floats | None, thorough: bool
) -> Floats:
    """The gains of a few nodes that promise most within `room`, nearly exact; 0 for the others.

    The top of a noisy ranking is mostly luck, which close neighbours share. So each node's
    true G′[u,u] also corrects the estimate at v, by the square of its pull on v.
    """
    if not isinstance(state, IterativeState) or (sketch := state.sketch()) is None:
        return gains
    weight, inverse_kappa = sketch.weight, state.base.inverse_kappa
    lowest = (diagonal := state.best_diagonal()) / 2
    hopeful, known = gains > 0, np.zeros_like(gains)
    value = np.ones_like(gains) if value is None else value
    most = 0.0
    for _ in range(_MOST if thorough else _FEW):
        score = gains * (gains <= room) * value
        if _HOPE * score[u := int(np.argmax(score))] <= most:
            break
        column, hopeful[u] = state.rough_column(u), False
        if not column[u] > 0:
            gains = gains * hopeful
            continue
        known[u] = (
            (1 - state.x[u]) * (column * state.base.weights).mean() / (column[u] + inverse_kappa[u])
        )
        if known[u] <= room:
            most = max(most, known[u] * value[u])
        if 0.9 * room <= known[u] <= room:  # Nobody else can fit much better.
            break
        diagonal += (column / column[u]) ** 2 * weight * ((column[u] - diagonal[u]) / weight[u])
        np.maximum(diagonal, lowest, out=diagonal)
        gains = state.gains_from(state.c, state.x, diagonal) * hopeful
    return np.maximum(known, 0.0) if most > 0 else gains
