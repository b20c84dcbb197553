"""The number behind each node's colour, for each way of colouring a result."""

from dataclasses import dataclass, replace

import numpy as np

from solver.domination import domination_scores
from solver.networks.network import Network, Node
from solver.picture import grouping
from solver.picture.names import NAMED
from solver.picture.palette import OPINION, SEQUENTIAL, Groups, Scale
from solver.picture.stretching import NOISE, stretched, tail_folded
from solver.scenarios.scenario import Result, Scenario
from solver.support.arrays import Floats

Shading = tuple[Scale | Groups, Floats]

# Opinions that nearly agree get only the pale part of the palette. The deep colours would show two
# camps where there are none.
_TINT = 0.2


@dataclass(frozen=True, eq=False)
class Duels:
    """Every node's domination scores against one leader of party 0, both ways.

    Scores exist only within that leader's strong component, and are NaN elsewhere. `note` says so.
    """

    network: Network
    against: Node
    over: Floats
    under: Floats
    estimated: bool
    note: str = ""

    def fits(self, result: Result) -> bool:
        """Whether these are the scores that `result` needs."""
        return self.network is result.network and self.against == result.against


def duels(result: Result, known: Duels | None = None) -> Duels | None:
    """The scores against `result.against`; None if party 0 has no leader."""
    network, against = result.network, result.against
    if against is None:
        return None
    if known is not None and known.fits(result):
        return known
    scores = domination_scores(network, against)
    note = scores.note(network.names[network.index(against)])
    return Duels(network, against, scores.over, scores.under, scores.estimated, note)


def change(result: Result, baseline: Result) -> Floats:
    """Each node's opinion less its opinion in `baseline`; NaN if it was not there."""
    if result.network.nodes == baseline.network.nodes:
        return result.opinions - baseline.opinions
    before = dict(zip(baseline.network.nodes, baseline.opinions, strict=True))
    return result.opinions - [before.get(node, np.nan) for node in result.network.nodes]


def opinion_scale(opinions: Floats, *, full: bool = False) -> Scale:
    """The scale from 0 to 1, stretched where opinions crowd together unless it is to be `full`."""
    if full or len(opinions) <= NAMED:  # So few can be read one by one.
        return OPINION
    return stretched(OPINION, opinions, lambda value, digits: f"{value:.{digits}f}", _TINT)


def scale_for(scenario: Scenario, opinions: Floats) -> Scale:
    """`opinion_scale`, under the scenario's own names. A stretched one says what it means."""
    scale = opinion_scale(opinions, full=scenario.full_scale)
    title = (
        "Most nearly agree: colours magnified" if scale.bends else scenario.question or "Opinion"
    )
    zero, one = scenario.sides
    return replace(scale, title=title, low_label=f"0 ({zero})", high_label=f"1 ({one})")


def signed_scale(title: str, values: Floats) -> Scale:
    """A scale with 0 in its middle, that holds all of `values`."""
    top = max(float(np.nanmax(np.abs(values), initial=0.0)), 0.01)
    return Scale(title, f"−{top:.2f}", f"+{top:.2f}", -top, top)


def shade(result: Result, baseline: Result | None, scores: Duels | None) -> Shading | None:
    """The scale and the values of the scenario's colouring; None where opinions must serve."""
    scenario = result.scenario
    colouring, full = scenario.colouring, scenario.full_scale
    if colouring == "attribute" and scenario.colour_attribute is not None:
        return grouping.by_attribute(result, scenario.colour_attribute)
    if result.contest is None:
        return None
    if colouring == "territory":
        return grouping.by_territory(result)
    if colouring == "gain":
        gains = result.gains
        top = float(gains.max()) if gains.max() > NOISE**2 else 1.0
        title = "Gain in the average if recruited" + _mark(result.contest.estimated)
        scale = Scale(title, "0", f"+{top:.2g}", 0.0, top, SEQUENTIAL)
        return scale if full else tail_folded(scale, gains, "+{:.2g}".format), gains
    if colouring == "change" and baseline is not None:
        values = change(result, baseline)
        scale = signed_scale("Change from the baseline", values)
        return scale if full else stretched(scale, values, _signed), values
    if colouring == "domination" and scores is not None:
        scale, values = _shade_duels(scores)
        return scale if full else stretched(scale, values, _times), values
    return None


def _shade_duels(scores: Duels) -> tuple[Scale, Floats]:
    """log₁₀ of D(node over leader) / D(leader over node), as the scores span many magnitudes."""
    leader = scores.network.index(scores.against)
    with np.errstate(divide="ignore", invalid="ignore"):
        values = np.log10(scores.over / scores.under)
    sizes = np.abs(values[np.isfinite(values)])
    top = max(float(np.quantile(sizes, 0.95)) if sizes.size else 0.0, float(np.log10(2)))
    values[leader] = -top
    title = f"Domination against {scores.network.names[leader]}" + _mark(scores.estimated)
    return Scale(title, _times(-top, 1), _times(top, 1), -top, top), values


def _signed(value: float, digits: int) -> str:
    return f"{value:+.{digits}f}".replace("-", "−") if value else "0"


def _times(power: float, digits: int) -> str:
    """
    >>> _times(-2, 1), _times(0, 1), _times(5, 1)
    ('100× weaker', 'even', '1e+05× stronger')
    """
    size = abs(power)
    times = (
        f"{10**size:,.{digits if size < 1 else 0}f}".removesuffix(".0")
        if size < 4
        else f"{10**size:.0e}"
    )
    return f"{times}× {'stronger' if power > 0 else 'weaker'}" if power else "even"


def _mark(estimated: bool) -> str:
    return " (estimated)" if estimated else ""
