"""Charts of a fit, as SVG: its errors, its λ, and predicted against observed change."""

from html import escape

import numpy as np

from solver.evidence.findings import MODEL, Findings, Fit
from solver.picture.legend import INK
from solver.picture.palette import SEQUENTIAL

_WIDTH, _LEFT, _RIGHT = 340, 74, 296
_SOFT, _PALE, _STRONG = "#566170", "#b4bcc6", SEQUENTIAL[-1]
_MOST_DOTS = 3000  # More would only cover each other.


def error_bars(found: Findings) -> str:
    """The three held-out errors, on a scale from 0."""
    top, figures, parts = max(found.errors.values()), found.rounded_errors(), []
    for i, (name, error) in enumerate(found.errors.items()):
        y, length = 19 * i + 3, (_RIGHT - _LEFT) * error / top
        colour = _STRONG if name == MODEL else _PALE
        parts += [
            _text(_LEFT - 6, y + 11, name.capitalize(), "end"),
            f'<rect x="{_LEFT}" y="{y}" width="{length:.1f}" height="14" fill="{colour}"/>',
            _text(_LEFT + length + 5, y + 11, figures[name]),
        ]
    label = ", ".join(f"{name} {figure}" for name, figure in figures.items())
    return _svg(60, f"Errors: {label}", parts)


def interval_line(found: Findings) -> str:
    """λ and its interval, on a line from 0 to 1."""
    low, high, best = (
        _LEFT + (_RIGHT - _LEFT) * value for value in (*found.interval, found.susceptibility)
    )
    words = "{:.2f} ({:.2f} to {:.2f})".format(found.susceptibility, *found.interval)
    parts = [
        f'<path d="M{_LEFT} 24H{_RIGHT}" stroke="{_PALE}"/>',
        f'<path d="M{low:.1f} 24H{high:.1f}" stroke="{SEQUENTIAL[1]}" stroke-width="9"/>',
        f'<circle cx="{best:.1f}" cy="24" r="4.5" fill="{_STRONG}"/>',
        _text(min(best, _RIGHT - 20), 12, words, "middle"),
        _text(_LEFT - 6, 28, "Own mind 0", "end"),
        _text(_RIGHT + 6, 28, "1 Ties"),
    ]
    return _svg(34, f"The susceptibility is {words}", parts)


def change_scatter(found: Fit) -> str:
    """Each person's observed change against the predicted one. On the diagonal they agree."""
    changes = np.column_stack([found.predicted - found.before, found.after - found.before])
    changes = changes[np.isfinite(changes).all(axis=1)]
    shown = changes[:: -(-len(changes) // _MOST_DOTS)]
    # A few wild answers would squeeze the rest into a blot, so they stand at the edge.
    sizes = np.abs(shown).max(axis=1)
    most = float(np.quantile(sizes, 0.99, method="higher") or sizes.max() or 1)
    shown, half, (x, y) = np.clip(shown, -most, most), 80, (_WIDTH / 2, 86)
    dots = "".join(f"M{x + half * a / most:.1f} {y - half * b / most:.1f}h0" for a, b in shown)
    end = f"{float(f'{most:.2g}'):g}"
    parts = [
        f'<path d="M{x - half} {y}h{2 * half}M{x} {y - half}v{2 * half}" stroke="#dde2e8"/>',
        f'<path d="M{x - half} {y + half}L{x + half} {y - half}" stroke="{INK}" '
        'stroke-dasharray="4 4"/>',
        f'<path d="{dots}" stroke="{_STRONG}" stroke-width="{5 if len(shown) < 300 else 2.5}" '
        'stroke-linecap="round" opacity=".55"/>',
        _text(x - half - 8, y + 4, "Observed", "end"),
        _text(x - half - 8, y - half + 6, f"+{end}", "end"),
        _text(x - half - 8, y + half, f"−{end}", "end"),
        _text(x, y + half + 16, "Predicted", "middle"),
        _text(x - half, y + half + 16, f"−{end}", "middle"),
        _text(x + half, y + half + 16, f"+{end}", "middle"),
    ]
    if len(shown) < len(changes):
        parts.append(_text(_WIDTH, y + half, f"{len(shown):,} shown", "end"))
    return _svg(186, "Observed against predicted change, for each person", parts)


def _text(x: float, y: float, words: str, anchor: str = "start") -> str:
    return f'<text x="{x:.1f}" y="{y}" text-anchor="{anchor}" fill="{_SOFT}">{words}</text>'


def _svg(height: int, label: str, parts: list[str]) -> str:
    return (
        f'<svg viewBox="0 0 {_WIDTH} {height}" role="img" aria-label="{escape(label)}" '
        f'fill="none" font-size="11">{"".join(parts)}</svg>'
    )
