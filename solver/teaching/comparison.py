"""Chosen leaders beside the most followed and random ones, under every rule of opinion."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from solver.contest import Contest
from solver.model.rules import RULES
from solver.model.simulation import Simulation
from solver.networks.network import Node
from solver.support.progress import during, keeping_leaders

_FLOATS_A_ROUND = 100_000  # This sets the number of runs, so that a rule takes about a second.
_FEWEST_RUNS, _MOST_RUNS = 5, 200


class Comparison(NamedTuple):
    """`means` has μ for the chosen, most followed and random leaders, by rule and for "averaging".

    `simulations` are those of the chosen leaders. `luck` is the largest of twice the standard
    errors of the means.
    """

    means: dict[str, list[float]]
    simulations: dict[str, Simulation]
    luck: float
    notes: list[str]


def rivals(contest: Contest, count: int, **prices: Any) -> list[list[Node]]:
    """The `count` most followed candidates, and as many drawn at random, within any budget."""
    with keeping_leaders():
        return [
            contest.select(1, count, method, **prices).leaders if count else []
            for method in ("degree", "random")
        ]


def compare_rules(
    contest: Contest, s1: Sequence[Node], threshold: float, confidence: float, **prices: Any
) -> Comparison:
    """Run every rule for `s1` and its `rivals`. `prices` are the `costs` and `budget`, if any."""
    teams, network = [s1, *rivals(contest, len(s1), **prices)], contest.network
    means, simulations = {"averaging": [contest.mean(team) for team in teams]}, {}
    luck, notes = 0.0, []
    for done, (name, rule) in enumerate(RULES.items()):
        given = {"threshold": threshold, "confidence": confidence}
        setting: dict[str, Any] = {rule.setting: given[rule.setting]} if rule.setting else {}
        size = len(network) + (0 if name in ("voter", "deffuant") else network.adjacency.nnz)
        runs = int(np.clip(_FLOATS_A_ROUND // size, _FEWEST_RUNS, _MOST_RUNS))
        with during(f"Rule {done + 1} of {len(RULES)}", done / len(RULES)):
            found = [contest.simulate(team, name, runs=runs, **setting) for team in teams]
        means[name], simulations[name] = [each.mu for each in found], found[0]
        luck = max(luck, *(2 * float(each.means.std(ddof=1)) / runs**0.5 for each in found))
        notes += [note for each in found for note in each.notes]
    return Comparison(means, simulations, luck, list(dict.fromkeys(notes)))
