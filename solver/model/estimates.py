"""Two estimates of diag(G′), for the back end that cannot give it."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from solver.linear import Green
from solver.linear.sketch import Sketch
from solver.support.arrays import Floats


def quick_diagonal(green: Green, steps: Floats, visits: Floats) -> Floats:
    """Short walks, plus the one slow mode in which walks mix. That is close if there are hubs.

    The mode is the rank-one matrix with the row sums `steps` = G′d and column sums `visits` = G′ᵀ1.
    """
    total = max(abs(float(green.system.diagonal @ visits)), 1e-300)
    return green.diagonal() + np.abs(steps * visits) / total


class LazySketch:
    """The back end's sketch with some leaders in place, drawn only when it is first asked for.

    Calling it gives None on a network where the quick estimate is good enough.
    """

    def __init__(self, make: Callable[[], Sketch | None]) -> None:
        self._make = make

    def __call__(self) -> Sketch | None:
        sketch = self._make()
        self._make = lambda: sketch  # This also lets go of the earlier ones.
        return sketch

    def plus(self, u: int, column: Floats, inverse_kappa: float) -> LazySketch:
        if inverse_kappa == np.inf:
            return self
        return LazySketch(lambda: (earlier := self()) and earlier.plus(u, column, inverse_kappa))
