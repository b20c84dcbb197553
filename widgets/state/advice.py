"""What is worked out after a result without being asked for, once the user rests.

`reach` is the averages that k allows, `duels` the domination scores, `closer` the result of `best`
beside BoundSearch's, and `spread` the range of μ if some ties are wrong.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from solver.errors import OpinionShiftError
from solver.picture.scene import Composer
from solver.scenarios.scenario import Result, Scenario
from solver.support.progress import report

if TYPE_CHECKING:
    from widgets.state.state import State

LABEL = "Advising"
DELAY = 0.2  # Seconds of rest before it starts.


def forget(state: State, old: Result | None) -> None:
    """Drop the advice on `old` that does not hold for the state's result."""
    if (new := state.result) is None:
        return
    if old is None or not old.answers(new.scenario):
        state.closer = state.spread = None
    elif old.scenario.spread_arguments() != new.scenario.spread_arguments():
        state.spread = None
    if old is None or not _same_reach(old.scenario, new.scenario):
        state.reach = None
    if state.duels is not None and not state.duels.fits(new):
        state.duels = None
    _widen_reach(state)


def _widen_reach(state: State) -> None:
    """A set that is on the screen has been reached, even if Greedy did not find it."""
    found = [r.selection.mu for r in (state.result, state.closer) if r and r.selection]
    if state.reach is not None and max(found, default=0) > state.reach.high:
        state.reach = replace(state.reach, high=max(found))


def seek(state: State, composer: Composer) -> None:
    """Find whatever advice is missing, one piece after another."""
    result = state.result
    if result is None or result.contest is None or result.selection is None:
        return
    contest, scenario = result.contest, result.scenario
    pinned = scenario.present(scenario.pinned)
    steps: dict[str, Callable[[], object]] = {
        "reach": lambda: contest.reach(scenario.k, pinned=pinned, **scenario.cost_arguments()),
        "duels": lambda: composer.duels(result),
    }
    if scenario.missing is not None:
        steps["spread"] = result.spread
    if scenario.method == "bound-search" and not result.selection.optimal:
        steps["closer"] = lambda: scenario.changed(method="best").solve(contest)
    missing = [name for name in steps if getattr(state, name) is None]

    def advise() -> None:
        time.sleep(DELAY)
        for name in missing:
            report(LABEL)
            # Advice that cannot be had accurately is left out; the result stands without it.
            with suppress(OpinionShiftError):
                found = steps[name]()
                with state.guard():
                    report(LABEL)  # It raises if there is a newer request.
                    setattr(state, name, found)
                    _widen_reach(state)

    if missing:
        state.run(LABEL, advise, lambda _: None, quiet=True)


def _same_reach(a: Scenario, b: Scenario) -> bool:
    return a.same_contest(b) and all(
        getattr(a, name) == getattr(b, name) for name in ("k", "pinned", "costs", "budget")
    )
