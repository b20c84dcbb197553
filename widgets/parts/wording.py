"""The sentences that the dashboard says about a result."""

import math
import re
from collections.abc import Sequence

from solver.methods import method_of
from solver.model.outcome import NARROW, Outcome
from solver.networks.network import Network, Node, counted
from solver.planning.plan import claim, workings
from solver.scenarios.scenario import Result, Scenario
from solver.search.selection import Reach

NEAR = 0.005  # Closer than this, μ rounds to the target on the slider.
VISIBLE = 0.001  # The sentence gives μ to this, so a smaller difference matters to nobody.
NO_TARGET = "This is about reaching a target, and a plan has none. Turn the plan off in What if."
SIDE = re.compile("Blue|Orange")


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
    few = _few(network, nodes, most, 10 * most)
    listed, rest = ", ".join(few), len(nodes) - len(few)
    return f"{listed} and {rest:,} more" if rest else listed


def named(network: Network, nodes: Sequence[Node], most: int) -> str:
    """The first few of `nodes` within a sentence, where a number needs a noun in front of it."""
    few = _few(network, nodes, most, 16 * most)
    noun = "people " if len(nodes) > 1 else "person "
    if not all(text.isdigit() for text in few):
        noun = ""
    if len(nodes) > len(few):
        few.append(f"{len(nodes) - len(few):,} more")
    return noun + " and ".join(filter(None, [", ".join(few[:-1]), *few[-1:]]))


def _few(network: Network, nodes: Sequence[Node], most: int, letters: int) -> list[str]:
    """The names that fit. One left over is named too, as "and 1 more" would save nothing."""
    few = [name(network, node) for node in nodes[:most]]
    while len(few) > 1 and len(", ".join(few)) > letters:
        few.pop()
    if len(few) == len(nodes) - 1:
        few.append(name(network, nodes[-1]))
    return few


def no_contest(scenario: Scenario) -> str:
    """What to do before there is any result."""
    return f"First click someone to lead {scenario.sides[0]}."


def invitation(scenario: Scenario) -> str:
    """What a click does, and for which side."""
    return f"Click someone to lead {scenario.sides[0]}{' too' if scenario.s0 else ''}."


def rule(scenario: Scenario) -> str:
    """How opinions move, in one line."""
    own = ", and of their own first opinion" if scenario.has_conviction else ""
    return f"Everyone takes the average of those whom they follow{own}."


def people(scenario: Scenario) -> str:
    """How many people are solved, of how many."""
    if scenario.network.strongly_connected:
        return f"{len(scenario.network):,} people"
    return f"{len(scenario.active):,} of {len(scenario.network):,} people"


def average(scenario: Scenario) -> str:
    """What μ is called."""
    return "the average opinion" if scenario.audience is None else "the audience's opinion"


def average_heading(scenario: Scenario) -> str:
    """What μ is called above a column."""
    return "Average" if scenario.audience is None else "Audience"


def gain(added: float) -> str:
    """
    >>> gain(0.01234), gain(3.2e-6), gain(0)
    ('+0.0123', '+3e-06', '+0.0000')
    """
    return f"{added:+.0e}" if 1e-12 < added < 5e-5 else f"{abs(added):+.4f}"


def price(cost: float) -> str:
    """
    >>> price(1234567.0), price(0.1 + 0.2)
    ('1,234,567', '0.3')
    """
    return f"{cost:,.0f}" if cost >= 1e5 else f"{cost:,.6g}"


def sentence(result: Result | None, *, inviting: bool = False) -> str:
    """The result in one plain sentence; if `inviting`, followed by what a click does."""
    if result is None:
        return "Working out the opinions…"
    scenario = result.scenario
    said = _answer(result) if scenario.anchored else _with_no_contest(result)
    if result.plan is not None:  # A programme needs no opponent.
        return said
    return f"{said}\n{invitation(scenario)}".strip() if inviting or not result.s0 else said


def _answer(result: Result) -> str:
    if (choice := result.selection) is None:
        return "This scenario is not solved. Change a setting to try again."
    who, moves = named(result.network, choice.leaders, 3), "moves to"
    if not choice.leaders:
        who, moves = "nobody", "stays at"
    elif choice.error >= NEAR or (choice.out_of_reach and not all_pinned(result)):
        moves = "overshoots to" if choice.mu > choice.alpha else "moves only to"
    cost = f", costing {price(choice.cost)}" if choice.cost else ""
    what = average(result.scenario)
    if (plan := result.plan) is not None:
        return (
            f"Recruit {who}{cost}: {what} {moves} {plan.mu:.3f}. Of the rise of {plan.effect:.3f}, "
            f"{plan.on_others:.3f} is in other people."
        )
    return f"Recruit {who}{cost}: {what} {moves} {choice.mu:.3f} (target {target(choice.alpha)})."


def all_pinned(result: Result) -> bool:
    """Whether pinned leaders fill every place, so that the solver had nothing to choose."""
    scenario = result.scenario
    places = scenario.places or scenario.k
    return result.selection is not None and len(scenario.present(scenario.pinned)) == places


def _with_no_contest(result: Result) -> str:
    if result.s1:
        unopposed = f"Unopposed, {result.scenario.sides[1]} brings everyone to 1.000."
        return "" if result.consensus is None else unopposed
    if isinstance(result.scenario.innate, str):
        return "These are people's own opinions, before anyone listens."
    return f"With no leaders, everyone stays at {result.scenario.innate:.3f}."


def polarisation(outcome: Outcome) -> str:
    """As a share of the most that it could be."""
    share = outcome.polarisation_share
    return "under 1%" if 1e-12 < share < 0.005 else f"{share:.0%}"


def vote(outcome: Outcome, sides: tuple[str, str]) -> tuple[str, str]:
    """The two counts, the winner's first, and who won.

    >>> vote(Outcome(0.4, 0.4, 0, 0, votes_for=12, votes_against=21), ("Blue", "Orange"))
    ('21 to 12', 'Blue wins')
    """
    ayes, noes = outcome.votes_for, outcome.votes_against
    winner = "A tie" if ayes == noes else f"{sides[ayes > noes]} wins"
    return f"{max(ayes, noes):,} to {min(ayes, noes):,}", winner


def vote_caution(outcome: Outcome) -> str:
    """What the two counts of a vote leave out; empty if nothing.

    >>> vote_caution(Outcome(0.5, 0.6, 0, 0, votes_for=6, votes_against=2, undecided=2, narrow=7))
    '2 undecided. Hair-thin: 88% of votes are within 0.01 of turning.'
    """
    said = f"{outcome.undecided:,} undecided." if outcome.undecided else ""
    cast = outcome.votes_for + outcome.votes_against
    if outcome.narrow > cast / 4:  # A few waverers are usual. So many mean that all nearly agree.
        said += f" Hair-thin: {outcome.narrow / cast:.0%} of votes are within {NARROW} of turning."
    return said.strip()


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
        return ""
    if result.plan is not None:
        return _plan_verdict(result, best)
    other = choice if best is None or best.selection is None else best.selection
    margin = result.scenario.tolerance
    ceilings = [c for c in (choice.ceiling, other.ceiling, reach and reach.ceiling) if c]
    least = choice.path[len(result.scenario.present(result.scenario.pinned))]
    if is_closer(result, best):
        text = f"A closer set exists: {other.mu:.3f}."
    elif all_pinned(result):
        off = "On target" if choice.error < VISIBLE else f"Off by {miss(choice.error)}"
        return f"{off}. Every leader is pinned, so the solver has no choice."
    elif choice.alpha < least - margin:
        what = "the average" if result.scenario.audience is None else average(result.scenario)
        text = f"Out of reach: {what} is already {least:.3f}, and recruits only raise it."
    elif ceilings and choice.alpha > min(ceilings) + margin:
        within = "" if result.scenario.budget is None else " within the budget"
        most = counted(choice.k, "leader") + within
        text = f"Out of reach under this model: no set of {most} can exceed {min(ceilings):.4f}."
    elif choice.error < VISIBLE:
        text = f"On target, to within {VISIBLE}."
    elif choice.optimal or other.optimal:
        proof = f"Under this model, no set is closer by more than {_margin(result):g}."
        text = f"Off by {miss(choice.error)}. {proof}"
    else:
        text = f"Off by {miss(choice.error)}."
        if (bound := max(choice.lower_bound, other.lower_bound)) >= VISIBLE:
            least_miss = math.floor(1000 * bound) / 1000
            text += f" Under this model, no set is off by less than {least_miss:.3f}."
    if method_of(choice).confined and not result.network.strongly_connected:
        text += f" This method looks only in the strong component of {result.scenario.sides[0]}."
    return f"{text} Gains were estimated; the average is exact." if choice.estimated else text


def _plan_verdict(result: Result, best: Result | None) -> str:
    plan = result.plan
    assert plan is not None
    if all_pinned(result):
        return "Every leader is pinned, so the solver has no choice."
    if best is None or best.plan is None:
        return claim(plan) if plan.optimal else "This list is not yet proven best."
    if best.s1 == result.s1:
        return claim(best.plan)
    own, other = workings(plan).value, workings(best.plan).value
    more = f"{other / own - 1:.1%} " if own > 0 else ""
    return f"Under this model, another list does {more}better. What if offers it."
