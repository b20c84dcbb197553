"""A class's results as words and markup."""

from collections import Counter

import numpy as np

from solver.picture.palette import SEQUENTIAL
from solver.teaching.marking import Mark, Results
from solver.teaching.ranking import percent
from widgets.parts.player import grid

BEST_FEW = 5
_BINS = 25  # Over the range of the answers: a bar is then wide enough to see from the back row.


def favourites(results: Results) -> list[tuple[int, int]]:
    """The rows that were picked, each with how often, the commonest first."""
    return Counter(row for mark in results.marks for row in mark.picks).most_common()


def score(results: Results, mark: Mark) -> str:
    """The share of all picks that `mark` beats."""
    return "about " * (not results.exact) + percent(mark.beaten)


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
