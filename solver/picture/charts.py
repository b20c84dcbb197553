"""Small charts of a result, as SVG, for the dashboard and the report alike."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape

import numpy as np

from solver.picture.legend import INK
from solver.picture.palette import PARTY_0, PARTY_1, Scale
from solver.search.selection import Selection
from solver.support.arrays import Floats

BINS = 21  # An odd number, so that ½ is in the middle of a bar and not between two.
_SOFT, _DASHED = "#566170", f'stroke="{INK}" stroke-dasharray="6 4"'
_QUARTERS = [(share / 4, f"{share / 4:g}") for share in range(5)]

Ticks = Iterable[tuple[float, str]]


@dataclass(frozen=True)
class _Axes:
    """A frame for x from `left` to `right`, and y from 0 to `top`."""

    width: int
    height: int
    left: float
    right: float
    top: float

    def x(self, value: float) -> float:
        return round(38 + (self.width - 52) * (value - self.left) / (self.right - self.left), 1)

    def y(self, value: float) -> float:
        return round(self.height - 22 - (self.height - 30) * value / self.top, 1)

    def line(self, xs: Iterable[float], ys: Iterable[float], style: str) -> str:
        points = " ".join(f"{self.x(x)},{self.y(y)}" for x, y in zip(xs, ys, strict=True))
        return f'<polyline points="{points}" {style}/>'

    def dots(self, xs: Iterable[float], ys: Iterable[float], colour: str) -> str:
        path = "".join(f"M{self.x(x)} {self.y(y)}h0" for x, y in zip(xs, ys, strict=True))
        return f'<path d="{path}" stroke="{colour}" stroke-width="6" stroke-linecap="round"/>'

    def svg(self, label: str, marks: str, across: Ticks, up: Ticks) -> str:
        rows = [(self.y(value), words) for value, words in up]
        grid = "".join(f"M38 {y}H{self.width - 14}" for y, _ in rows)
        texts = [f'<text x="32" y="{y + 4}" text-anchor="end">{words}</text>' for y, words in rows]
        texts += [f'<text x="{self.x(x)}" y="{self.height - 7}">{w}</text>' for x, w in across]
        return (
            f'<svg viewBox="0 0 {self.width} {self.height}" role="img" aria-label="{escape(label)}"'
            f' fill="none"><path d="{grid}" stroke="#e4e8ec"/>{marks}'
            f'<g fill="{_SOFT}" font-size="11" text-anchor="middle">{"".join(texts)}</g></svg>'
        )


def histogram(
    opinions: Floats,
    scale: Scale,
    mu: float,
    alpha: float | None,
    band: tuple[float, float] | None = None,
    size: tuple[int, int] = (340, 150),
    weights: Floats | None = None,
) -> str:
    """How many hold each opinion, with μ, α and a `band` marked.

    It always runs from 0 to 1, so near-agreement is one tall bar, however the colours are spread.
    With an audience's `weights` it counts that audience, so that μ is the average of the bars.
    """
    cuts = np.linspace(0, 1, BINS + 1)
    if weights is not None:  # A member of average weight counts as one person.
        weights = weights / weights[weights > 0].mean()
    bins = np.minimum(opinions * BINS, BINS - 1).astype(np.intp)
    counts = np.bincount(bins, weights, minlength=BINS)
    axes = _Axes(*size, 0, 1, top := 1.03 * counts.max())
    marks = [
        f'<rect class="os-bin" x="{axes.x(a) + 0.5}" y="{axes.y(count)}" fill="{colour}" '
        f'width="{axes.x(b) - axes.x(a) - 1:.1f}" height="{axes.y(0) - axes.y(count):.1f}" '
        f'stroke="#9aa0a8" stroke-width=".6"><title>{count:,.0f}</title></rect>'
        for a, b, count, colour in zip(
            cuts, cuts[1:], counts, scale.hex((cuts[1:] + cuts[:-1]) / 2), strict=False
        )
    ]
    if band is not None:
        a, b = band
        marks.append(axes.line([a, a, b, b], [0, top, top, 0], f'fill="{INK}" opacity=".15"'))
    for value, style in (alpha, _DASHED), (mu, f'stroke="{INK}" stroke-width="2"'):
        if value is not None:
            marks.append(axes.line([value, value], [0, top], style))
    label = "How many people hold each opinion"
    return axes.svg(label, "".join(marks), _QUARTERS[::2], _whole(top, 3))


def growth(choice: Selection, *, target: bool = True) -> str:
    """μ with no leader, and after each in turn."""
    last, steps = max(len(choice.leaders), min(choice.k, 10)), range(len(choice.path))
    axes = _Axes(340, 125, 0, last, 1)
    marks = axes.line([0, last], [choice.alpha] * 2, _DASHED) if target else ""
    marks += axes.line(steps, choice.path, f'stroke="{PARTY_1}" stroke-width="2"')
    marks += axes.dots(steps, choice.path, PARTY_1) if last <= 25 else ""
    return axes.svg("The average as leaders are added", marks, _whole(last, 6), _QUARTERS)


def closing_in(choice: Selection) -> str:
    """The bound of each of BoundSearch's trials, within the interval that was left after it."""
    trace = choice.trace
    steps, last = range(1, len(trace) + 1), 5 * int(np.ceil(len(trace) / 5))
    axes, bounds = _Axes(340, 125, 0, last, 1), [trial.bound for trial in trace]
    rim = [*(trial.low for trial in trace), *(trial.high for trial in reversed(trace))]
    marks = axes.line([*steps, *reversed(steps)], rim, 'fill="#d4e7f3" stroke="#4f93cf"')
    marks += axes.line(steps, bounds, f'stroke="{PARTY_0}" stroke-width="2"')
    marks += axes.dots(steps, bounds, PARTY_0)
    return axes.svg("BoundSearch's bound at each trial", marks, _whole(last, 6), _QUARTERS)


def _whole(top: float, most: int = 4) -> Sequence[tuple[float, str]]:
    """At most `most` + 1 round, whole ticks from 0 to `top`.

    >>> [words for _, words in _whole(45_000)]
    ['0', '20k', '40k']
    """
    steps = (unit * 10**power for power in range(12) for unit in (1, 2, 5))
    step = next(step for step in steps if top <= most * step)
    return [
        (value, f"{value // 1000}k" if value and step >= 1000 else str(value))
        for value in range(0, int(top) + 1, step)
    ]
