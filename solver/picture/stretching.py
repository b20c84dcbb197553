"""Fitting a colour scale to where most values lie."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.picture.palette import Bend, Scale
from solver.support.arrays import Floats

NOISE = 1e-6  # Opinions are right to 1e-9. A spread below this is never made into a pattern.
_TAIL = 0.1  # The share of the values that is left outside the crowd, on each side.


def stretched(
    scale: Scale, values: Floats, spell: Callable[[float, int], str], reach: float = 0.36
) -> Scale:
    """A diverging `scale` that spreads the crowd of `values` out, if they need it.

    The middle keeps its value, so the hue still says which side a node is on. A crowd on one side
    gets that side's shades, and deeper ones the further it is from the middle. `spell` writes a
    value to so many decimal places. The crowd takes up to `reach` of the palette on each side.

    >>> from solver.picture.palette import OPINION
    >>> crowd = np.linspace(0.69, 0.71, 101)
    >>> [bend.label for bend in stretched(OPINION, crowd, "{:.{}f}".format).bends]
    ['0.500', '0.692', '0.708']
    """
    span, middle = scale.high - scale.low, (scale.low + scale.high) / 2
    if (known := _sample(values)).size < 2:
        return scale
    low, high = np.clip((np.quantile(known, [_TAIL, 1 - _TAIL]) - middle) / span, -0.499, 0.499)
    # A few large nodes are easy to tell apart, and opinions near an end have little room to differ.
    plain = (0.35 if known.size >= 50 else 0.05) * np.sqrt(0.25 - ((low + high) / 2) ** 2)
    if not NOISE / span < high - low < plain:
        return scale
    if low <= 0 <= high:
        least = max(-low, high) / 3  # A side that holds next to nobody is not blown up.
        places = [(min(low, -least), -reach), (max(high, least), reach)]
    else:
        side, (near, far) = np.sign(low), sorted([abs(low), abs(high)])
        places = [(side * near, side * near / 2), (side * far, side * (reach + far / 4))]
    digits = max(2, int(np.ceil(-np.log10((high - low) * span))) + 1)
    return replace(
        scale,
        bends=tuple(
            Bend(value := float(middle + span * offset), float(0.5 + share), spell(value, digits))
            for offset, share in sorted([*places, (0.0, 0.0)])
        ),
    )


def tail_folded(scale: Scale, values: Floats, spell: Callable[[float], str]) -> Scale:
    """A sequential `scale` on which a few huge `values` do not leave all the others pale."""
    if (known := _sample(values)).size < 50:
        return scale
    usual, large = np.quantile(known, [0.5, 0.95]).tolist()
    span = scale.high - scale.low
    if not NOISE * span < large - scale.low < span / 3:
        return scale
    bends = [Bend(large, 0.7, spell(large))]
    if NOISE * span < usual - scale.low < (large - scale.low) * 0.4:
        bends.insert(0, Bend(usual, 0.3, spell(usual)))
    return replace(scale, bends=tuple(bends))


def _sample(values: Floats) -> Floats:
    if len(values) > 50_000:
        values = values[np.random.default_rng(0).integers(len(values), size=50_000)]
    return values[np.isfinite(values)]
