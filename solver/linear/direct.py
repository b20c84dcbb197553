"""The exact back ends: elimination (of nothing, for `dense`) and then a core in dense blocks."""

import numpy as np

from solver.errors import AccuracyError
from solver.linear.dissection import single_front
from solver.linear.elimination import Elimination
from solver.linear.frontal import Frontal
from solver.linear.green import Green
from solver.linear.ordering import Plan
from solver.linear.system import System
from solver.support.arrays import Floats
from solver.support.threads import one_thread


class DirectGreen(Green):
    """G with a small relative error in every entry."""

    estimated = False

    def __init__(self, system: System, plan: Plan) -> None:
        super().__init__(system)
        fronts = plan.fronts or single_front(len(plan.core), plan.core_rows, plan.core_columns)
        with np.errstate(all="ignore"):
            self._elimination = elimination = Elimination(system, plan)
            self._core = Frontal(fronts, elimination.core_links, elimination.core_leak)
            self._diagonal = elimination.diagonal(*self._core.selected())
        # No entry of G exceeds its column's diagonal one. NaN fails the comparison too.
        if not self._diagonal.max() < 1e290:
            raise AccuracyError(
                "The leaders' pull on part of the network is too faint for floating-point numbers "
                "(below 1e-290). Choose leaders that more people follow, or use conviction."
            )

    @one_thread()
    def solve(self, b: Floats, *, transposed: bool = False, rtol: float | None = None) -> Floats:
        return self._elimination.solve(b, self._core.solve, transposed or self.system.symmetric)

    def diagonal(self) -> Floats:
        return self._diagonal

    @one_thread()
    def against_edges(self) -> Floats:
        return self._elimination.selected(*self._core.selected())[1]
