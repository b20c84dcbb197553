"""The what-if settings of a result and their answers, in words for a report."""

from collections.abc import Iterator, Mapping

from solver.networks.network import counted
from solver.scenarios.scenario import Result


def facts(result: Result) -> Iterator[tuple[str, str]]:
    """(label, plain text) for each. A reply or a spread that was asked for is worked out."""
    scenario, network = result.scenario, result.network

    def setting(value: object) -> str:
        if isinstance(value, Mapping):
            return f"given for {counted(len(value), 'node')}"
        if value in network.attributes:
            return f"from the attribute {value}"
        return "the number of followers" if isinstance(value, str) else f"{value:.12g}"

    for label, value in (
        ("Susceptibility (λ)", scenario.susceptibility),
        ("Audience", scenario.audience),
        ("Costs", scenario.costs),
        ("Budget for costs", scenario.budget),
    ):
        if label == "Audience" and scenario.audience_value is not None:
            yield label, f"the nodes whose {value} is {scenario.audience_value}"
        elif value is not None:
            yield label, setting(value)
    if scenario.innate_value is not None:
        yield "Innate opinion", f"1 where {scenario.innate} is {scenario.innate_value}, else 0"
    elif scenario.innate_scale is not None:
        steps = ", ".join(scenario.innate_scale)
        yield "Innate opinion", f"{setting(scenario.innate)}, from 0 to 1 on the scale {steps}"
    elif scenario.uses_innate or result.consensus is not None:
        yield "Innate opinion", setting(scenario.innate)
    if result.consensus is not None:
        yield "Consensus", f"{result.consensus:.10f}"
    if result.selection is not None and scenario.costs is not None:
        yield "Cost of the leaders", f"{result.selection.cost:.12g}"
    if (outcome := result.outcome()) is not None:
        yield "Vote share", f"{outcome.vote_share:.2%}"
        counts = outcome.votes_for, outcome.votes_against, outcome.undecided
        yield (
            f"Votes for {scenario.sides[1]}",
            "{:,} for, {:,} against, {:,} undecided".format(*counts),
        )
        most = f"{outcome.polarisation_share:.1%} of the most that it could be"
        yield "Polarisation", f"{outcome.polarisation:.6g}, which is {most}"
        yield "Disagreement", f"{outcome.disagreement:.6g}"
    if (reply := result.reply()) is not None:
        added = ", ".join(network.names[i] for i in network.indices(reply.leaders))
        yield f"The reply of {scenario.sides[0]}, of at most {scenario.reply_k}", added or "nobody"
        yield "Average after it", f"{reply.mu:.10f}" + " (proven lowest)" * reply.optimal
    if scenario.missing is not None and (spread := result.spread()) is not None:
        yield (
            f"Average if {100 * scenario.missing:.3g}% of the ties are wrong",
            f"{spread.low:.6f} to {spread.high:.6f} (5th to 95th percentile of "
            f"{counted(scenario.samples, 'sample')}, seed {scenario.seed})",
        )
