"""Solving for other targets while the user's hand is on the α slider, and nothing else is asked."""

import os
import time
from contextlib import suppress
from contextvars import copy_context

from solver.errors import OpinionShiftError
from solver.methods import method_named
from solver.picture.targets import Targets
from solver.support.progress import report, watching
from widgets.state.advice import ADVISING, Adviser
from widgets.state.jobs import Job

#: In the environment of a shared server's kernels, where spare time and memory are other people's.
SHARED = "OPINION_SHIFT_SHARED"

AHEAD = "Solving ahead"
#: A smaller network is solved within a frame anyway.
LEAST_NODES = 2000
PAUSE = 0.1  # Seconds between looks for other work. The browser paints a result within the first.


class _Needed(BaseException):
    """Other work has begun. Waiting for it in mid-solve could hold a lock that it needs."""


class Foresight(Adviser):
    """An adviser that also answers the targets which the slider may come to.

    Attributes:
        solves_ahead: whether it may. It never does on a shared server.
    """

    def __init__(self) -> None:
        super().__init__()
        self.solves_ahead = SHARED not in os.environ
        self._aiming = False
        self._came_from = 0.0

    def aim(self, aiming: bool) -> None:
        """The α slider has gained the pointer or the focus, or has lost both."""
        with self.guard():
            self._aiming = aiming
            self._solve_ahead()

    def _stop_solving_ahead(self) -> None:
        self._chores.drop(AHEAD)

    def _solve_ahead(self) -> None:
        self._stop_solving_ahead()
        result = self.result
        if not (self.solves_ahead and self._aiming) or result is None or result.contest is None:
            return
        scenario = result.scenario
        slow = result.plan is not None or method_named(scenario.method).slow
        if slow or len(result.network) < LEAST_NODES:
            return
        targets = self._composer.targets(result)
        near, far = targets.around(scenario.alpha, self._came_from)
        self._came_from = scenario.alpha

        def work() -> None:
            time.sleep(PAUSE)
            for alpha in near:  # The next key matters more than advice, which nobody asked for.
                self._when_idle(targets, alpha, but_for={ADVISING})
            for alpha in far:
                self._when_idle(targets, alpha, but_for=set())

        self._chores.start(AHEAD, Job(AHEAD, work, lambda _: None, lambda _: None, quiet=True))

    def _when_idle(self, targets: Targets, alpha: float, but_for: set[str]) -> None:
        """Solve for `alpha`, beginning again whenever other work has come between."""
        own_job = copy_context()

        def give_way(*_: object) -> None:
            own_job.run(report, AHEAD)  # It raises once this job is dropped.
            if self._jobs.lanes - but_for or self.laying_out is not None:
                raise _Needed

        while True:
            try:
                # If the slider comes to a target that fails, it meets the error then.
                with suppress(OpinionShiftError), watching(give_way):
                    give_way()
                    targets.solve(alpha)
                return
            except _Needed:
                time.sleep(PAUSE)
