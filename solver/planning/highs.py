"""Integer programmes, by SciPy's `milp`. Limits count nodes and never time, so answers repeat."""

import threading
from concurrent.futures import Future, wait
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from solver.support.arrays import Floats
from solver.support.progress import report

_INFEASIBLE = 2  # `milp`'s status
_POLL = 0.05  # Seconds between chances to cancel.
# HiGHS cannot be interrupted. A cancelled programme runs to its limit, and the next one waits.
_turn = threading.Lock()


class Rows(NamedTuple):
    """`low` ≤ `matrix` @ x ≤ `high`."""

    matrix: sparse.csr_array
    low: Floats
    high: Floats


class Solution(NamedTuple):
    """The best `x` found, if any, and a `bound` that no x exceeds."""

    x: Floats | None
    bound: float
    nodes: int
    infeasible: bool


def maximise(
    objective: Floats, rows: list[Rows], low: Floats, high: Floats, whole: int, **options: Any
) -> Solution:
    """The x from `low` to `high` with the most `objective` @ x. Its first `whole` are integers.

    Rows that are too short have zeros for the last unknowns.
    """
    from scipy.optimize import Bounds, LinearConstraint, milp  # It is slow to import.

    size = len(objective)
    widened = [
        sparse.csr_array((m.data, m.indices, m.indptr), shape=(m.shape[0], size))
        for m, _, _ in rows
    ]
    limits = (np.concatenate([row[side] for row in rows]) for side in (1, 2))
    result = milp(
        -objective,
        constraints=LinearConstraint(sparse.vstack(widened), *limits),
        integrality=np.arange(size) < whole,
        bounds=Bounds(low, high),
        options=options,
    )
    least = result.get("mip_dual_bound") if whole else result.fun if result.success else None
    bound = np.inf if least is None or not np.isfinite(least) else -float(least)
    return Solution(
        result.x, bound, int(result.get("mip_node_count") or 0), result.status == _INFEASIBLE
    )


def maximise_patiently(*arguments: Any, **options: Any) -> Solution:
    """`maximise` on a thread of its own, so that the caller can be cancelled while it waits."""
    future: Future[Solution] = Future()

    def run() -> None:
        with _turn:
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(maximise(*arguments, **options))
                except Exception as error:
                    future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    try:
        while not wait([future], _POLL).done:
            report("Solving")
    finally:
        future.cancel()
    return future.result()
