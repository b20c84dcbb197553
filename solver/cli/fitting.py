"""`opinion-solve fit`."""

import argparse
import textwrap

from solver.cli.setting_flags import NODES
from solver.cli.terminal import Answer, facts
from solver.evidence import fit
from solver.scenarios.scenario import Scenario

_FIGURES = (
    *("susceptibility", "interval", "drift", "to_mean", "errors", "ties_help", "likeness"),
    *("scored", "leaders_moved", "verdict"),
)


def add_fit(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("the surveys").add_argument
    help = "the answers in order, or the two ends of the numbers"
    add("--scale", nargs="+", metavar="ANSWER", help=help)
    add("--leaders", help="a trial's leaders, who are held at their second answers", **NODES)
    add("--whole", action="store_true", help="not needed: everyone is fitted")


def fit_answer(scenario: Scenario, options: argparse.Namespace) -> Answer:
    network = scenario.network
    asked = {"scale": options.scale, "groups": scenario.groups, "leaders": options.leaders or ()}
    found = fit(network, scenario.before, scenario.after, **asked, rng=scenario.seed)

    def lines() -> list[str]:
        low, high = found.interval
        summary = {
            "people scored": found.scored,
            "susceptibility": f"{found.susceptibility:.2f} ({low:.2f} to {high:.2f})",
            "drift": f"{found.drift:+.2g}",
            "to the mean": f"{found.to_mean:.2f}",
            **{f"error, {name}": error for name, error in found.rounded_errors().items()},
            "ties help": found.ties_help,
            "likeness": f"{found.likeness:.2f}",
        }
        return [*facts(summary), "", *textwrap.wrap(found.verdict, 80)]

    data = {name: getattr(found, name) for name in _FIGURES}
    data["predicted"] = dict(zip(map(str, network.nodes), found.predicted.tolist(), strict=True))
    return Answer(data, lines, list(found.notes))
