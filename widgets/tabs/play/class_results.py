"""A class's results as words and markup."""

import numpy as np

from solver.picture.legend import shape
from solver.picture.palette import FOLLOWER, LEADS_0, LEADS_1, OPINION, SEQUENTIAL
from solver.support.arrays import Floats
from solver.teaching.experiment import Experiment
from solver.teaching.marking import Mark, Results
from solver.teaching.ranking import percent
from solver.teaching.survey import TOP
from widgets.parts.player import grid

_BINS = 25  # Over the range of the answers: a bar is then wide enough to see from the back row.


def score(results: Results, mark: Mark) -> str:
    """The share of all picks that `mark` beats."""
    return percent(mark.beaten) if results.exact else f"about {percent(mark.beaten)}"


def spread(results: Results) -> str:
    """A histogram of the answers' averages, with a line at the target."""
    means = [mark.mu for mark in results.marks]
    low = max(0, min([results.alpha, *means]) - 0.02)
    high = min(1, max([results.alpha, *means]) + 0.02)
    counts, _ = np.histogram(means, _BINS, (low, high))
    width, target = 300 / _BINS, 300 * (results.alpha - low) / (high - low)
    bars = "".join(
        f'<rect x="{i * width:.1f}" y="{62 - height:.1f}" width="{width - 1:.1f}" '
        f'height="{height:.1f}" fill="{SEQUENTIAL[2]}"><title>{counts[i]}</title></rect>'
        for i, height in enumerate(46 * counts / max(counts.max(), 1))
        if height
    )
    return (
        '<svg class="os-answers" viewBox="0 0 300 78" role="img" '
        f'aria-label="How the averages of the answers are spread">{bars}'
        f'<path d="M0 62H300M{target:.1f} 14V66" stroke="currentColor" stroke-width="1.5"/>'
        f'<text x="{np.clip(target, 32, 268):.1f}" y="10" text-anchor="middle">'
        f"Target {results.alpha:g}</text>"
        f'<text y="76">{low:.2f}</text><text x="300" y="76" text-anchor="end">{high:.2f}</text>'
        '<text x="150" y="76" text-anchor="middle">The average of each answer</text></svg>'
    )


def table(results: Results, rows: list[tuple[str, str, Mark]]) -> str:
    """The table of these (place, button, mark) rows. The buttons are markup already."""
    cells = (
        [place, button, f"{mark.mu:.3f}", score(results, mark)] for place, button, mark in rows
    )
    return grid(["", "", "Average", "Closer than"], cells)


def forecast(
    experiment: Experiment, points: Floats, real: Floats, foreseen: Floats, frame: int
) -> str:
    """The network in the forecast's colours for one round, and a chart of both averages."""
    spans = np.maximum(np.ptp(points, axis=0), 1)
    at = (8, 22) + (points - points.min(axis=0)) * min((150, 100) / spans)
    lines = "".join(
        "M{:.0f} {:.0f}L{:.0f} {:.0f}".format(*at[u], *at[v]) for u, v, _ in experiment.ties
    )
    roles = {place: LEADS_1 if held else LEADS_0 for place, held in experiment.held.items()}
    colours = OPINION.hex(experiment.led(foreseen[frame]) / TOP)
    radius = min(5, 30 / len(points) ** 0.5)
    nodes = "".join(
        shape(roles.get(place, FOLLOWER), x, y, radius, f'fill="{colours[place]}"')
        for place, (x, y) in enumerate(at)
    )
    means = np.array([real.mean(axis=1), foreseen.mean(axis=1)])
    low, high = max(0, np.floor(means.min()) - 5), min(TOP, np.ceil(means.max()) + 5)
    xs, ys = np.linspace(200, 294, len(real)), 112 - 88 * (means - low) / (high - low)
    solid, dashed = (
        " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(xs, one, strict=True)) for one in ys
    )
    return (
        '<svg class="os-forecast" viewBox="0 0 300 130" role="img" '
        f'aria-label="The forecast for round {frame + 1}, and the average in each round">'
        f'<text y="10">The forecast for round {frame + 1}</text>'
        f'<path d="{lines}" stroke="#dde2e8"/>{nodes}'
        '<text x="300" y="10" text-anchor="end">— average ┅ forecast</text>'
        f'<text x="195" y="28" text-anchor="end">{high:g}</text>'
        f'<text x="195" y="114" text-anchor="end">{low:g}</text>'
        f'<text x="247" y="127" text-anchor="middle">Rounds 1 to {len(real)}</text>'
        '<g fill="none" stroke="currentColor"><path d="M200 22V112H296" stroke="#b4bcc6"/>'
        f'<polyline points="{solid}" stroke-width="2"/>'
        f'<polyline points="{dashed}" stroke-dasharray="4 3"/></g>'
        f'<circle cx="{xs[frame]:.1f}" cy="{ys[0, frame]:.1f}" r="3.5"/></svg>'
    )
