"""What is known of every node, as columns and as CSV."""

import math
from contextlib import suppress
from typing import Any

from solver.domination import domination_scores
from solver.errors import AccuracyError, OpinionShiftError
from solver.networks.network import Node
from solver.scenarios.scenario import Result, Scenario
from solver.support.arrays import Floats
from solver.support.spreadsheet import csv_bytes

Columns = dict[str, list[Any]]
ROLES = ("party 0 leader", "party 1 leader", "follower")


def roles(result: Result) -> list[str]:
    """One of `ROLES` for each node."""
    leading = dict.fromkeys(result.s0, ROLES[0]) | dict.fromkeys(result.s1, ROLES[1])
    return [leading.get(node, ROLES[2]) for node in result.network.nodes]


def result_columns(result: Result) -> Columns:
    """Roles, opinions and scores in node order; None where there is no value.

    The opinions are those in the picture. The name of a column of estimates ends in `_estimated`.
    """
    sides, role = result.scenario.sides, roles(result)
    leads: Columns = {"leads": list(map(dict(zip(ROLES, sides, strict=False)).get, role))}
    if sides == Scenario.sides:  # Such files have always had the opinion right after the role.
        return {"role": role} | _figures(result) | leads
    return {"role": role} | leads | _figures(result)


def _figures(result: Result) -> Columns:
    columns: Columns = {}

    def add(name: str, values: Floats, estimated: bool = False) -> None:
        known = [value if math.isfinite(value) else None for value in values.tolist()]
        columns[name + ("_estimated" if estimated else "")] = known

    if not result.scenario.anchored or result.scenario.sizing == "power":
        with suppress(OpinionShiftError):
            add("power", result.power())
    if (costs := result.costs()) is not None:
        add("cost", costs)
    add("opinion", result.in_view())
    if result.contest is None:
        return columns
    add("gain", result.gains, result.contest.estimated)
    if not result.network.strongly_connected and (basis := result.basis()) is not None:
        columns["reached"] = (~basis.unreached).tolist()
    if result.contest.audience is not None:
        add("audience", result.contest.audience)
    if (reply := result.reply()) is not None:
        added = set(reply.leaders)
        columns["in_reply"] = [node in added for node in result.network.nodes]
        add("opinion_after_reply", reply.opinions)
    if result.s0:
        with suppress(AccuracyError):
            scores = domination_scores(result.network, result.against)
            add("domination_over", scores.over)
            add("domination_under", scores.under, scores.estimated)
            against: list[Node] = [str(result.against)]
            columns["domination_against"] = against * len(result.network)
    return columns


def with_attributes(result: Result, columns: Columns, reserved: tuple[str, ...] = ()) -> Columns:
    """`columns` and then the network's attributes, renamed where a name is taken."""
    joined = dict(columns)
    taken = {name.casefold() for name in (*columns, *reserved)}
    for name, values in result.network.attributes.items():
        while name.casefold() in taken:
            name = f"original_{name}"
        taken.add(name.casefold())
        joined[name] = list(values)
    return joined


def node_csv(result: Result) -> bytes:
    """One row for each node that was solved."""
    network = result.network
    names: Columns = {"id": [str(node) for node in network.nodes], "label": list(network.names)}
    columns = with_attributes(result, names | result_columns(result))
    return csv_bytes([list(columns), *zip(*columns.values(), strict=True)])
