"""x(λ): where the first answers would settle, for any susceptibility λ."""

import numpy as np
from scipy.interpolate import BarycentricInterpolator

from solver.linear import steady_state
from solver.model.equations import Model, conviction_of
from solver.networks.network import Network
from solver.support.arrays import Floats, Mask

#: At λ = 1 the first answers of all but a few are forgotten, and nothing anchors opinion.
MOST = 0.99
#: The λ among which the best is sought. Steps finer than the two digits that are reported keep the
#: interval honest in a large group.
FINE = np.linspace(0, MOST, 991)

_SMALL = 3000  # nodes, up to which a solve takes milliseconds


def coarse_grid(size: int) -> Floats:
    """The λ at which to solve, from 0 to `MOST`. What lies between is interpolated.

    x is a sum of terms (1 − λ) / (1 − λe), one for each eigenvalue e of the ties. These are smooth
    in t = −log(1 − λ), where a polynomial gains a digit for about every three Chebyshev points.
    """
    points = np.polynomial.chebyshev.chebpts2(33 if size <= _SMALL else 20)
    return np.clip(-np.expm1(-(points + 1) / 2 * _stretched(MOST)), 0, MOST)


def refinement(grid: Floats) -> Floats:
    """The matrix that takes a smooth function's values on `grid` to those on `FINE`."""
    # The weights are those of Chebyshev points. SciPy would work them out in a random order.
    weights = (-1.0) ** np.arange(len(grid))
    weights[[0, -1]] /= 2
    return BarycentricInterpolator(_stretched(grid), np.eye(len(grid)), wi=weights)(
        _stretched(FINE)
    )


def settled(
    network: Network, start: Floats, held: Mask, susceptibility: float, guess: Floats | None = None
) -> Floats:
    """x = λWx + (1 − λ)·`start`, for opinions from 0 to 1. Those `held` stay where they start."""
    if susceptibility == 0:
        return start
    conviction = conviction_of(network, np.where(held, 0.0, susceptibility))
    model = Model(network, [], None, conviction, start, np.zeros_like(held), "auto")
    system, b = model.equations(())
    return np.where(held, start, steady_state(network, system, b, guess=guess))


def _stretched(susceptibility: Floats | float) -> Floats:
    return -np.log1p(-np.asarray(susceptibility))
