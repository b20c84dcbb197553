"""A scenario that has `places`: its plan, which takes the place of a selection for a target."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from solver.contest import Contest
from solver.planning.plan import Background, Plan, keeping, restated, workings
from solver.search.selection import Selection

if TYPE_CHECKING:
    from solver.scenarios.scenario import Scenario


def plan_arguments(scenario: Scenario) -> dict[str, Any]:
    """The keyword arguments of `Contest.plan`."""
    asked = {"k": scenario.places, "balance": list(scenario.balance), "count": scenario.count}
    return scenario.reach_arguments() | asked


def blind_arguments(scenario: Scenario) -> dict[str, Any]:
    """The arguments of the scenario's contest, without anyone's own opinion."""
    return scenario.contest_arguments(incremental=False) | {"innate": 0.5}


def plan_of(scenario: Scenario, contest: Contest, **asked: Any) -> Plan:
    """The plan under the scenario's `contest`. Unless `asked` gives `work`, it seeks no proof."""
    chooser = (
        Contest(scenario.active, **blind_arguments(scenario)) if scenario.ties_only else contest
    )
    arguments: dict[str, Any] = {**plan_arguments(scenario), "work": 0, **asked}
    plan = chooser.plan(**arguments)
    if scenario.listed:
        kept = contest.network.indices(scenario.present(scenario.listed))
        plan = keeping(plan, kept)
    answers = scenario.innate if isinstance(scenario.innate, str) else None
    background = Background(
        contest.susceptibility, scenario.evidence, answers, scenario.innate_scale
    )
    return restated(plan, background=background, judge=contest._model)


def with_evidence(plan: Plan, scenario: Scenario) -> Plan:
    """`plan`, with a fit that may have come or gone since, as that changes no answer."""
    return restated(plan, background=replace(workings(plan).background, fit=scenario.evidence))


def as_selection(plan: Plan) -> Selection:
    """The plan for the views of any selection. Its target is wherever it ends."""
    made = workings(plan)
    path = tuple(map(float, made.judge.path(made.leaders)))
    return Selection(
        *(plan.leaders, plan.mu, 0.0, plan.optimal, plan.mu, made.task.rules.k, "greedy", path),
        cost=plan.cost,
    )
