"""The sentences that the dashboard says about a result."""

import math
from collections.abc import Sequence

from solver.networks.network import Network, Node, counted
from solver.scenarios.scenario import Result, Scenario
from solver.search.selection import Reach

NEAR = 0.005  # Closer than this, μ rounds to the target on the slider.
VISIBLE = 0.001  # The sentence gives μ to this, so a smaller difference matters to nobody.
INVITE = "Click a node to make it a leader of party 0."


def target(alpha: float) -> str:
    """
    >>> target(0.5), target(0.125)
    ('0.50', '0.125')
    """
    return f"{alpha:.2f}" if round(alpha, 2) == alpha else f"{alpha:.6g}"


def miss(error: float) -> str:
    """
    >>> miss(0.01234), miss(3.2e-6)
    ('0.012', 'less than 0.001')
    """
    return f"{error:.3f}" if error >= VISIBLE else f"less than {VISIBLE}"


def short(text: str, most: int = 28) -> str:
    """`text`, cut to fit a label."""
    return text if len(text) <= most else text[: most - 1] + "…"


def name(network: Network, node: Node) -> str:
    return short(network.names[network.index(node)])


def names(network: Network, nodes: Sequence[Node], most: int = 4) -> str:
    """The first few of `nodes`, and how many more there are."""
    few = [name(network, node) for node in nodes[:most]]
    while len(few) > 1 and len(", ".join(few)) > 10 * most:
        few.pop()
    listed, most = ", ".join(few), len(few)
    return f"{listed} and {len(nodes) - most:,} more" if len(nodes) > most else listed


def named(network: Network, nodes: Sequence[Node], most: int) -> str:
    """`names` within a sentence, where a number needs "node" in front of it."""
    listed = names(network, nodes, most)
    return f"node{'s' * (len(nodes) > 1)} {listed}" if listed[:1].isdigit() else listed


def people(scenario: Scenario) -> str:
    """How many people are solved, of how many."""
    return f"{len(scenario.active):,} of {len(scenario.network):,} people"


def average(scenario: Scenario) -> str:
    """What μ is called."""
    return "the average opinion" if scenario.audience is None else "the audience's opinion"


def price(cost: float) -> str:
    """
    >>> price(1234567.0), price(0.1 + 0.2)
    ('1,234,567', '0.3')
    """
    return f"{cost:,.0f}" if cost >= 1e5 else f"{cost:,.6g}"


def sentence(result: Result | None) -> str:
    """The result in one plain sentence."""
    if result is None:
        return "Working out the opinions…"
    if not result.scenario.anchored:
        if result.consensus is None:
            return INVITE
        if result.s1:
            return f"Unopposed, party 1 brings everyone to 1. {INVITE}"
        return f"With no leaders, everyone ends at {result.consensus:.3f}. {INVITE}"
    if (choice := result.selection) is None:
        return "This scenario is not solved. Change a setting to try again."
    count, mu, alpha = len(choice.leaders), f"{choice.mu:.3f}", target(choice.alpha)
    what = average(result.scenario)
    cost = "" if choice.cost is None else f", costing {price(choice.cost)},"
    fact = f"{counted(count, 'leader')}{cost} move{'s' * (count == 1)} {what} to {mu}"
    if not count:
        fact = f"With no {'leader for party 1' if result.s0 else 'leaders'}, {what} is {mu}"
    if choice.error < NEAR and not choice.out_of_reach:
        return f"{fact} (target {alpha})."
    missed = "passed" if choice.mu > choice.alpha else "not reached"
    return f"{fact}. The target, {alpha}, was {missed}."


def _margin(result: Result) -> float:
    return max(result.scenario.tolerance, VISIBLE)


def is_closer(result: Result, best: Result | None) -> bool:
    """Whether `best` beats `result` by enough to matter to a person."""
    if best is None or best.selection is None or result.selection is None:
        return False
    return best.selection.error < result.selection.error - _margin(result)


def verdict(result: Result, best: Result | None, reach: Reach | None) -> str:
    """How good the result is, as far as is known."""
    if (choice := result.selection) is None:
        more = "Or drag with Shift held to take many, or find a node by name."
        return "" if result.scenario.anchored else more
    other = choice if best is None or best.selection is None else best.selection
    margin = result.scenario.tolerance
    ceilings = [c for c in (choice.ceiling, other.ceiling, reach and reach.ceiling) if c]
    least = choice.path[len(result.scenario.present(result.scenario.pinned))]
    if is_closer(result, best):
        text = f"A closer set exists: {other.mu:.3f}, with {counted(len(other.leaders), 'leader')}."
    elif choice.alpha < least - margin:
        text = f"Out of reach: the average is already {least:.3f}, and recruits only raise it."
    elif ceilings and choice.alpha > min(ceilings) + margin:
        within = "" if result.scenario.budget is None else " within the budget"
        most = counted(choice.k, "leader") + within
        text = f"Out of reach: no set of {most} can exceed {min(ceilings):.4f}."
    elif choice.error < VISIBLE:
        text = f"On target, to within {VISIBLE}."
    elif choice.optimal or other.optimal:
        text = f"Off by {miss(choice.error)}. No set is closer by more than {_margin(result):g}."
    else:
        text = f"Off by {miss(choice.error)}."
        if (bound := max(choice.lower_bound, other.lower_bound)) >= VISIBLE:
            text += f" No set is off by less than {math.floor(1000 * bound) / 1000:.3f}."
    text += " Gains were estimated; the average is exact." * choice.estimated
    return text if result.s0 else f"{text} {INVITE}"
