"""A contest with given leaders as the page would hold it, and as a pandas table."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from solver.contest import Contest
from solver.exports.node_results import Columns, roles, with_attributes
from solver.networks.network import Node
from solver.scenarios.scenario import Result, Scenario
from solver.search.selection import Selection

if TYPE_CHECKING:
    import pandas as pd


def result_of(contest: Contest, s1: Iterable[Node]) -> Result:
    """What the page would show if it had chosen `s1`. Its scenario says only who leads."""
    network = contest.network
    leaders = [network.nodes[u] for u in contest.positions(s1)]
    scenario = Scenario(network.whole, s0=contest.s0, whole=network is network.whole)
    mu = contest.mean(leaders)
    given = Selection(leaders, mu, 0.0, False, alpha=mu, k=len(leaders), method=scenario.method)
    return Result(scenario, contest, given, contest.opinions(leaders))


def node_frame(contest: Contest, s1: Iterable[Node]) -> pd.DataFrame:
    """See `Contest.table`."""
    import pandas as pd

    result, network = result_of(contest, s1), contest.network
    columns: Columns = {} if network.labels is None else {"label": list(network.labels)}
    columns |= {
        "opinion": result.opinions.tolist(),
        "role": roles(result),
        "gain": result.gains.tolist(),
    }
    index = pd.Index(network.nodes, name="id", tupleize_cols=False)
    return pd.DataFrame(with_attributes(result, columns, reserved=("id",)), index=index)
