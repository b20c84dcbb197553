"""A result's settings and answers as (label, plain text), in the page's words, for a report."""

from collections.abc import Iterator

from solver.model.outcome import Outcome
from solver.networks.network import counted
from solver.picture.scene import Scene
from solver.planning.plan import claim
from solver.scenarios.evidence import whether_checked
from solver.scenarios.kinds import Nodes
from solver.scenarios.scenario import SETTINGS, Result, Scenario
from solver.scenarios.setting import Stage

Facts = Iterator[tuple[str, str]]


def settings(result: Result) -> Facts:
    """Every setting that has a say. Without a contest, only the first opinions have."""
    scenario = result.scenario
    last = Stage.START if result.contest is None else Stage.SPREAD
    if result.contest is not None:
        yield "Kind of leader", "absolute" if result.contest.kappa is None else "influenced"
    for name, one in SETTINGS.items():
        value = getattr(scenario, name)
        has_say = one.stage <= last and value is not None and one.used(scenario)
        if has_say and (words := one.kind.words(value, result.network)):
            yield scenario.sided(one.label), words


def answers(scene: Scene) -> Facts:
    """The figures of the opinions in view. A reply or a spread that was asked for is worked out."""
    result, outcome = scene.result, scene.outcome
    scenario, choice, (blue, orange) = result.scenario, result.selection, result.scenario.sides
    average = "Average opinion" if scene.weights is None else "The audience's average"
    if outcome is not None:
        yield f"{average} (μ)", f"{outcome.mean if choice is None else choice.mu:.3f}"
        if scene.weights is not None:
            yield "Everyone's average", f"{scene.opinions.mean():.3f}"
    if (before := scene.baseline) is not None and before.selection is not None:
        yield "Everyone's average in the baseline", f"{before.opinions.mean():.3f}"
    if result.consensus is not None:
        yield "Where everyone would end", f"{result.consensus:.3f}"
    if (plan := result.plan) is not None:
        yield (
            "The plan's effect",
            f"{plan.effect:+.3f}, of which {plan.on_others:+.3f} is on others",
        )
        yield "How good the plan is", claim(plan)
    elif choice is not None:
        yield (
            "Distance from the target",
            f"{choice.error:.3f}" if choice.error >= 0.001 else "less than 0.001",
        )
        yield "Proven closest under this model", "yes" if choice.optimal else "no"
    if choice is not None and choice.cost is not None:
        yield "Cost of the leaders", f"{choice.cost:.12g}"
    if outcome is not None:
        yield "Everyone's vote", _vote(outcome, scenario.sides)
        yield f"People who vote for {orange}", f"{outcome.vote_share:.0%}"
        most = f"{outcome.polarisation_share:.0%} of the most that it could be"
        yield "Polarisation", f"{_rough(outcome.polarisation)}, which is {most}"
        yield "Disagreement", _rough(outcome.disagreement)
    if (reply := result.reply()) is not None:
        added = Nodes().words(reply.leaders, result.network)
        yield f"If {blue} replied, it would add", added or "nobody"
        proof = " (proven lowest under this model)" if reply.optimal else ""
        yield f"{average} after that reply", f"{reply.mu:.3f}{proof}"
    if scenario.missing is not None and (spread := result.spread()) is not None:
        yield (
            f"{average} if {100 * scenario.missing:.3g}% of the ties are wrong",
            f"{spread.low:.3f} to {spread.high:.3f} (5th to 95th percentile of "
            f"{counted(scenario.samples, 'sample')})",
        )


def evidence(scenario: Scenario) -> list[str]:
    """Whether the model was checked against the people whose opinions the result rests on."""
    if (found := scenario.evidence) is None:
        return list(filter(None, [whether_checked(scenario)]))
    source = f" to {scenario.evidence_from}" if scenario.evidence_from else ""
    return [f"The susceptibility was fitted{source}.", found.verdict]


def _rough(value: float) -> str:
    """Three digits, with no exponent for a large number."""
    return f"{float(f'{value:.3g}'):,.10g}"


def _vote(outcome: Outcome, sides: tuple[str, str]) -> str:
    (fewer, _), (more, winner) = sorted(
        zip((outcome.votes_against, outcome.votes_for), sides, strict=True)
    )
    verdict = "A tie" if fewer == more else f"{winner} wins"
    undecided = f", with {outcome.undecided:,} undecided" if outcome.undecided else ""
    return f"{verdict}, {more:,} to {fewer:,}{undecided}"
