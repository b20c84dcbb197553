"""The fit of  y = drift + slope · z(λ),  with its bootstrap and its cross-validation.

y is the second answer and z(λ) the settled first answer, each less the group's mean first answer.
The slope is 1 − m, from 0 to 1. For each λ this is linear least squares, which needs only six sums
over the people. So every refit weighs those sums afresh, and solves nothing.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import fdtri

from solver.evidence.settling import FINE
from solver.support.arrays import Floats, Ints
from solver.support.progress import report

SAMPLES, FOLDS = 200, 10
#: Friends are not independent, so whole groups are resampled where there are at least so many.
ENOUGH_GROUPS = 10

_PARAMETERS = 3  # λ, the drift and the slope
_ROUNDING = 1e-9  # Sums of squares that differ by less than this share are equal.


class Sums(NamedTuple):
    """Sums over some people. Those with z have an entry for each λ of `FINE`."""

    n: float
    y: float
    yy: float
    z: Floats
    zz: Floats
    zy: Floats

    def lines(self) -> tuple[Floats, Floats]:
        """The best drift and slope for each λ."""
        spread = self.zz - self.z**2 / self.n
        varies = spread > _ROUNDING * self.zz.max()
        slope = (self.zy - self.z * self.y / self.n) / np.where(varies, spread, np.inf)
        slope = np.clip(slope, 0, 1)
        return (self.y - slope * self.z) / self.n, slope

    def squared_errors(self, drift: Floats, slope: Floats) -> Floats:
        """Σ (y − drift − slope · z)² for each λ."""
        cross = drift * self.y + slope * self.zy - drift * slope * self.z
        return np.maximum(self.yy + drift**2 * self.n + slope**2 * self.zz - 2 * cross, 0)

    def best(self, step: int = 1) -> int:
        """The place of the best λ among every `step`th of `FINE`; the least, among equals."""
        errors = self.squared_errors(*self.lines())[::step]
        return step * int(np.argmax(errors <= errors.min() + _ROUNDING * self.yy))


class Regression:
    """`z` has a row for each λ of a coarse grid, which `refinement` takes to `FINE`."""

    def __init__(self, y: Floats, z: Floats, refinement: Floats, groups: Ints) -> None:
        _, unit = np.unique(groups, return_inverse=True)
        if unit.max() + 1 < ENOUGH_GROUPS:
            unit = np.arange(len(y))
        self.units = int(unit.max()) + 1
        terms = [np.ones(len(y)), y, y * y, *z, *(z * z), *(z * y)]
        self._by_unit = np.array([np.bincount(unit, term) for term in terms])
        self._refinement = refinement

    def sums(self, weights: Floats) -> Sums:
        """The sums, with each unit counted as often as `weights` says."""
        totals = self._by_unit @ weights
        return Sums(*totals[:3], *totals[3:].reshape(3, -1) @ self._refinement.T)

    def susceptibility(self) -> float:
        """The best λ, in hundredths."""
        return round(float(FINE[self.sums(np.ones(self.units)).best(step=10)]), 2)

    def interval(self, rng: np.random.Generator) -> tuple[float, float]:
        """The middle 95% of λ over bootstrap samples of the units, widened upwards if need be.

        A sample whose slope is cut to 1 makes up for it with a smaller λ, so the bootstrap's top is
        too low in a small group: among 28 people with λ = 0.65 it missed 18% of the time. The top
        is therefore at least the largest λ that an F test does not reject.
        """
        found = []
        for sample in range(SAMPLES):
            report("Resampling", sample / SAMPLES)
            drawn = np.bincount(rng.integers(self.units, size=self.units), minlength=self.units)
            found.append(FINE[self.sums(drawn.astype(float)).best()])
        low, high = np.quantile(found, [0.025, 0.975])
        everyone = self.sums(np.ones(self.units))
        errors, spare = everyone.squared_errors(*everyone.lines()), everyone.n - _PARAMETERS
        tolerated = errors.min() * (1 + fdtri(1, spare, 0.95) / spare)
        return float(low), float(max(high, FINE[errors <= tolerated][-1]))

    def held_out_errors(self, rng: np.random.Generator) -> tuple[float, float]:
        """The root mean square errors at λ = 0 and at the best λ, on units left out of the fit."""
        fold, squares, count = rng.permutation(self.units) % FOLDS, np.zeros(2), 0.0
        for left_out in range(FOLDS):
            training = self.sums(1.0 * (fold != left_out))
            test = self.sums(1.0 * (fold == left_out))
            squares += test.squared_errors(*training.lines())[[0, training.best()]]
            count += test.n
        no_ties, model = np.sqrt(squares / count)
        return float(no_ties), float(model)


def line(y: Floats, z: Floats) -> tuple[float, float]:
    """The drift and the slope at one λ."""
    only = (np.array([term.sum()]) for term in (z, z * z, z * y))
    drift, slope = Sums(len(y), y.sum(), float(y @ y), *only).lines()
    return float(drift[0]), float(slope[0])
