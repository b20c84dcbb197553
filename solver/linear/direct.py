"""The exact back ends: elimination (of nothing, for `dense`) and then a dense core."""

import numpy as np

from solver.arrays import Floats
from solver.errors import AccuracyError
from solver.linear.dense import invert_in_place
from solver.linear.elimination import Elimination
from solver.linear.green import Green
from solver.linear.plan import Plan
from solver.linear.system import System


class DirectGreen(Green):
    """G with a small relative error in every entry."""

    estimated = False

    def __init__(self, system: System, plan: Plan) -> None:
        super().__init__(system)
        with np.errstate(all="ignore"):
            self._elimination = elimination = Elimination(system, plan)
            self._core = core = np.zeros((len(plan.core), len(plan.core)))
            core[plan.core_rows, plan.core_columns] = elimination.core_links
            invert_in_place(core, elimination.core_leak)
            self._diagonal = elimination.diagonal(
                core.diagonal(), core[plan.core_columns, plan.core_rows]
            )
        # No entry of G exceeds its column's diagonal one. NaN fails the comparison too.
        if not self._diagonal.max() < 1e290:
            raise AccuracyError(
                "The leaders' pull on part of the network is too faint for floating-point numbers "
                "(below 1e-290). Choose leaders that more people follow, or use conviction."
            )

    def solve(self, b: Floats, *, transposed: bool = False) -> Floats:
        return self._elimination.solve(b, self._solve_core, transposed)

    def diagonal(self) -> Floats:
        return self._diagonal

    def _solve_core(self, b: Floats, transposed: bool) -> Floats:
        matrix = self._core if transposed or self.system.symmetric else self._core.T
        used = np.flatnonzero(b)
        return b[used] @ matrix[used] if 8 * len(used) < len(b) else b @ matrix
