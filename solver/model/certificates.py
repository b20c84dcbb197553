"""Proven bounds for a state of the iterative back end, from its residuals.

Nothing here trusts a solve or an update. G′ ≥ 0 and G′ ≤ G, so a residual r leaves an error of at
most max(|r|/d)·G d in x; and any v with M′ᵀv ≥ 1 is at least G′ᵀ1.
"""

import numpy as np

from solver.linear.iterative import LOOSE, EstimatedGreen
from solver.model.iterative_state import IterativeState, least_diagonal
from solver.support.arrays import Floats, Mask

_ROUNDS = 4


def proven_opinions(state: IterativeState, within: float) -> tuple[Floats, Floats] | None:
    """The opinions and a bound, at most `within`, on the error of each; None if that fails."""
    green, x = state.base.green, state.x
    assert isinstance(green, EstimatedGreen)
    pull, moves = _added(state)
    for _ in range(_ROUNDS):
        x = np.where(moves, x, green.system.free)
        product, rounding = green.system.times(x)
        residual = (state.base.b + pull * (1 - x) - product) * moves
        rounding = (rounding + 4e-16 * (state.base.b + pull * np.abs(1 - x))) * moves
        error = np.max((np.abs(residual) + rounding) / green.system.diagonal) * green.steps * moves
        if (worst := float(error.max())) <= within:
            return x + state.base.fixed, error
        if not np.isfinite(worst):
            break
        x = x + state.solve(residual, rtol=float(np.clip(0.03 * within / worst, 1e-10, 1e-2)))
    return None


def proven_gains(state: IterativeState) -> tuple[float, Floats] | None:
    """Upper bounds on μ and on every gain; None where they cannot be proven."""
    base = state.base
    if (opinions := proven_opinions(state, 1e-6)) is None:
        return None
    visits, excess = _refined(state, state.visits, np.ones(base.green.n))
    if not excess < 0.5:
        return None
    c = visits = visits / (1 - excess)
    if base.audience is not None:
        c, excess = _refined(state, state.c, base.audience)
        c = c + excess * visits
    if not np.isfinite(c).all():
        return None
    # The bound c/(max(1/d, c/n) + 1/κ) rises with c, so an upper bound on c may stand in it twice.
    x, error = opinions
    gains = state.gains_from(c, x - error, least_diagonal(base, c)) * (1 + 1e-12)
    return float(((x + error) * base.weights).mean()), gains


def _refined(state: IterativeState, c: Floats, b: Floats) -> tuple[Floats, float]:
    """About G′ᵀb, and the most by which M′ᵀ times it falls short of `b`."""
    pull, moves = _added(state)
    for round_ in range(_ROUNDS):
        c = c * moves
        product, rounding = state.base.green.system.times(c, transposed=True)
        residual = (b - pull * c - product) * moves
        excess = float(np.max((residual + rounding + 4e-16 * pull * np.abs(c)) * moves, initial=0))
        if not 1e-3 < excess < np.inf or round_ == _ROUNDS - 1:
            break
        c = c + state.solve(residual, transposed=True, rtol=LOOSE)
    return c, excess


def _added(state: IterativeState) -> tuple[Floats, Mask]:
    """The κ of the leaders that were added to the base, and which nodes still move."""
    pull, moves = np.zeros(len(state.x)), state.base.green.system.free.copy()
    for update in state.updates:
        if inverse_kappa := state.base.inverse_kappa[update.node]:
            pull[update.node] = 1 / inverse_kappa
        else:
            moves[update.node] = False
    return pull, moves
