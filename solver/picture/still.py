"""What the still pictures share: the SVG file, and the one on matplotlib axes."""

from typing import NamedTuple

import numpy as np

from solver.picture.drawing import Drawing
from solver.picture.palette import Scale
from solver.picture.ties import drawn_ties
from solver.support.arrays import Floats

#: Beyond so many nodes, ties would only fog the picture, and an SVG file merges the dots.
MOST_SHAPES = 10_000
RIM = "#6b7583"  # of a follower
BAR = 270  # The length of the colour bar, in pixels.
LETTER = 7.0  # The width of a wide font's average character, at 12 pixels.

_MOST_LINES, _ALL_ARROWS = 30_000, 600


class Lines(NamedTuple):
    """Straight lines of one kind. Each row of `ends` is x1, y1, x2, y2."""

    ends: Floats
    colour: str
    width: float


def tie_lines(drawing: Drawing, points: Floats, radius: Floats) -> Lines | None:
    """The ties between these `points`, with arrowheads if they are few. None in a huge network."""
    if len(points) > MOST_SHAPES:
        return None
    ties = drawn_ties(drawing.network, drawing.points, _MOST_LINES)
    starts, ends, count = points[ties.sources], points[ties.targets], len(ties.weights)
    strokes = [(starts, ends)]
    if drawing.network.directed and count <= _ALL_ARROWS:
        along = (ends - starts) / np.maximum(np.hypot(*(ends - starts).T), 1e-9)[:, None]
        tips, across = ends - 1.2 * radius[ties.targets, None] * along, along[:, ::-1] * (1, -1)
        strokes += [(tips - 7 * along + side * across, tips) for side in (-3, 3)]
    colour, width = ("#b4bcc6", 1) if count <= _ALL_ARROWS else ("#cfd5dc", 15 / np.sqrt(count))
    return Lines(np.vstack([np.hstack(pair) for pair in strokes]), colour, width)


def follower_rim(usual_radius: float) -> float:
    """The width of a follower's outline, which would swamp a small dot."""
    return 1 if usual_radius >= 5 else 0.4 if usual_radius >= 2.5 else 0


def bar_labels(scale: Scale) -> list[tuple[float, float, str]]:
    """The labels that fit under the colour bar: each one's share of the way, middle and words."""
    ends = [(0.0, scale.low_label), (1.0, scale.high_label)]
    bends = sorted(((b.share, b.label) for b in scale.bends), key=lambda bend: bend[0] == 0.5)
    taken: list[tuple[float, float]] = []
    labels = []
    for share, label in (*bends, *ends):
        width = LETTER * len(label)
        left = float(np.clip(share * BAR - width / 2, 0, BAR - width))
        if all(left > b + 4 or left + width < a - 4 for a, b in taken):
            taken.append((left, left + width))
            labels.append((share, left + width / 2, label))
    return labels
