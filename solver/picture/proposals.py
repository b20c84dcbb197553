"""The changes to a scenario that an edit makes, or that a question proposes.

A proposal is solved as a scenario of its own, so applying it gives what it showed.
"""

from collections.abc import Callable, Sequence

from solver.networks import edits
from solver.networks.network import Network, Node
from solver.picture.drawing import Drawing, held_still
from solver.scenarios.parts import Changes
from solver.scenarios.scenario import Result, Scenario
from solver.search.reply import Reply
from solver.search.rewire import Rewiring


def edited(
    scenario: Scenario, edit: Callable[[Network], Network], drawing: Drawing | None
) -> Changes:
    """An edit that moves nobody in the `drawing`.

    If it cuts people off, everyone is solved from then on, so that nobody vanishes.
    """
    active = edit(scenario.active)
    whole = active if scenario.active is scenario.network else edit(scenario.network)
    breaks = scenario.active.strongly_connected and not active.strongly_connected
    return {"network": held_still(whole, drawing), "whole": breaks or scenario.whole}


def pinning(leaders: Sequence[Node]) -> Changes:
    """Party 1 has these leaders and no place for another. With none, k cannot say so."""
    return {"pinned": tuple(leaders), "k": len(leaders)} if leaders else {}


def after_reply(result: Result, reply: Reply) -> Changes:
    """Party 0 has replied, and party 1 has not yet chosen again."""
    roles = result.scenario.with_role("s0", reply.leaders)
    return {"s0": roles.s0, "barred": roles.barred, "reply_k": None} | pinning(result.s1)


def with_ties(result: Result, found: Rewiring, drawing: Drawing | None) -> Changes:
    """The ties are added or cut, among the same people and under the same leaders."""
    scenario = result.scenario

    def edit(network: Network) -> Network:
        for u, v in found.ties:
            if found.weight is None:
                network = edits.cut_edge(network, u, v)
            else:
                network = edits.set_edge(network, u, v, found.weight)
        return network

    changes = edited(scenario, edit, drawing)
    if changes["whole"] and scenario.active is not scenario.network:
        # The cuts split the strong component. Solving everyone would bring in those outside it.
        changes["network"] = held_still(edit(scenario.active), drawing)
    changes |= pinning(result.s1)
    if scenario.budget is not None:  # A leader who gains a follower may cost more.
        after = scenario.changed(**changes).unsolved()
        costs = after.costs()
        assert costs is not None
        changes["budget"] = max(
            scenario.budget, float(costs[after.network.indices(after.s1)].sum())
        )
    return changes
