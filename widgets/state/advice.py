"""What is worked out after a result without being asked for, once the user rests."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from solver.errors import OpinionShiftError
from solver.methods import method_named
from solver.model.spread import Spread
from solver.picture.scene import Composer
from solver.picture.shading import Duels
from solver.scenarios.scenario import Result
from solver.search.selection import Reach
from solver.support.progress import report
from widgets.state.worker import Worker, trait

ADVISING = "Advising"
DELAY = 0.2  # Seconds of rest before it starts.


class Adviser(Worker):
    """A result, and the advice that follows it. Each piece of advice is None until it is found.

    Attributes:
        result: the newest solved scenario, or None at first. Views show it.
        reach: the averages that k allows.
        duels: the domination scores.
        closer: the result of `best`, beside BoundSearch's; or a plan with its proof.
        spread: the range of μ if some ties are wrong.
    """

    result: Result | None = trait()
    reach: Reach | None = trait()
    duels: Duels | None = trait()
    closer: Result | None = trait()
    spread: Spread | None = trait()

    def __init__(self) -> None:
        super().__init__()
        self._composer = Composer()

    def _forget_advice(self, old: Result | None) -> None:
        """Drop the advice on `old` that does not hold for `result`."""
        if (new := self.result) is None:
            return
        if old is None or not old.answers(new.scenario):
            self.closer = self.spread = None
        elif old.scenario.spread_arguments() != new.scenario.spread_arguments():
            self.spread = None
        if old is None or not old.scenario.same_reach(new.scenario):
            self.reach = None
        if self.duels is not None and not self.duels.fits(new):
            self.duels = None
        self._widen_reach()

    def _widen_reach(self) -> None:
        """A set that is on the screen has been reached, even if Greedy did not find it."""
        found = [r.selection.mu for r in (self.result, self.closer) if r and r.selection]
        if self.reach is not None and max(found, default=0) > self.reach.high:
            self.reach = replace(self.reach, high=max(found))

    def _seek_advice(self) -> None:
        """Find whatever advice is missing, one piece after another."""
        result = self.result
        if result is None or result.contest is None or result.selection is None:
            return
        contest, scenario = result.contest, result.scenario
        steps: dict[str, Callable[[], object]] = {
            "reach": lambda: contest.reach(**scenario.reach_arguments()),
            "duels": lambda: self._composer.duels(result),
        }
        if scenario.missing is not None:
            steps["spread"] = result.spread
        if result.plan is not None:
            del steps["reach"]
            steps["closer"] = result.with_proof
        elif (better := method_named(scenario.method).improved_by) and not result.selection.optimal:
            steps["closer"] = lambda: scenario.changed(method=better).solve(contest)
        missing = [name for name in steps if getattr(self, name) is None]

        def advise() -> None:
            time.sleep(DELAY)
            for name in missing:
                report(ADVISING)
                # Advice that cannot be had accurately is left out; the result stands without it.
                with suppress(OpinionShiftError):
                    found = steps[name]()
                    with self.guard():
                        report(ADVISING)  # It raises if there is a newer request.
                        setattr(self, name, found)
                        self._widen_reach()

        if missing:
            self.run(ADVISING, advise, lambda _: None, quiet=True)
