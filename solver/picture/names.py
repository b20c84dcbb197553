"""How a picture is framed, how large its nodes are, and where their names go.

The page has the same rules in widgets/stage/names.js and crowd.js, and a test holds it to these.
"""

from collections.abc import Collection, Iterable, Sequence

import numpy as np

from solver.picture.palette import LEADS_0, LEADS_1, PINNED, Bytes
from solver.support.arrays import Floats, Ints

#: The picture's size on a laptop and in an export, in pixels.
FRAME = (960, 540)
#: Up to so many nodes, the layout leaves room for names, and every name that fits is written.
NAMED = 80
#: The height of a name, and the room that a large node needs about its centre, at zoom 1.
LINE, WIDEST_RADIUS = 12.0, 21.0

_MOST_LETTERS, _MOST_NAMES, _MOST_ZOOM = 20, 50, 1.7
# Where a name may go, as steps from its node, the best first.
_SIDES = ((0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1))

Box = tuple[float, float, float, float]


def label(name: str) -> str:
    """`name`, cut to fit the picture."""
    return name if len(name) <= _MOST_LETTERS else name[: _MOST_LETTERS - 1] + "…"


def fit_inside(names: Iterable[str]) -> bool:
    """Whether all are short enough to be written on their nodes."""
    return all(len(name) <= 3 for name in names)


def widths(names: Sequence[str]) -> Floats:
    """The room that each name needs beside its node at zoom 1; 0 if they all `fit_inside`.

    It is worked out, not measured, so that every browser and export agree on it.
    """
    if fit_inside(names):
        return np.zeros(len(names))
    return np.array([LINE * sum(map(_ems, label(name))) for name in names])


def _ems(letter: str) -> float:
    """A letter's width in a wide font, as a share of its size. From U+1100 on, it is square."""
    if letter >= "ᄀ" or letter in "mwMW":
        return 1.0
    return 0.36 if letter in "fijlrt I.,'-" else 0.74 if letter.isupper() else 0.64


def framed(points: Floats, names: Sequence[str], size: tuple[float, float]) -> tuple[Floats, float]:
    """`points` in a picture of this size, with room for names at its edges; and the zoom."""
    written = widths(names) if len(names) <= NAMED else np.zeros(1)
    half = np.maximum(written / 2, 24)
    low = np.array([(points[:, 0] - half).min(), points[:, 1].min() - 24])
    high = np.array([(points[:, 0] + half).max(), points[:, 1].max() + 24 + LINE * written.any()])
    zoom = min(float(((np.array(size) - 8) / (high - low)).min()), _MOST_ZOOM)
    return (points - (low + high) / 2) * zoom + np.array(size) / 2, zoom


def type_size(count: int, zoom: float) -> float:
    """The size of names, against that at zoom 1. In a small network they grow with the picture."""
    return float(np.clip(zoom, 0.85, 1.5)) if count <= NAMED else 1.0


def radii(sizes: Bytes, roles: Bytes, zoom: float) -> tuple[Floats, float]:
    """Each node's radius in pixels, and the usual one.

    Nodes shrink more slowly than the gaps between them, and from afar the largest still stand out.
    Leaders keep a size at which their shapes show; a smaller one where there are many.
    """
    share, middle = np.arange(256) / 255, int(np.sort(sizes)[len(sizes) // 2])
    plain = (9 + 8 * share) * max(zoom, min(0.85, 1.5 * zoom), min(0.25, 2.2 * zoom))
    above = np.maximum(share - share[middle], 0) / max(1 - share[middle], 0.5)
    by_size = np.maximum(plain, 0.7 + 6 * above)
    radius, usual = by_size[sizes], float(by_size[middle])
    for party in roles == LEADS_0, (roles == LEADS_1) | (roles == PINNED):
        count = party.sum()
        least = 6.5 if count <= 8 else 5 if count <= 30 else 3.5 if count <= 300 else 2.5
        radius[party] = np.maximum(1.05 * radius[party], max(min(1.4 * usual, 8), least))
    return radius, usual


def name_boxes(
    names: Sequence[str], points: Floats, sizes: Bytes, roles: Bytes, zoom: float, frame: Box
) -> dict[int, Box]:
    """Where each name is written: the leaders' first, and then the largest nodes'."""
    radius, usual = radii(sizes, roles, zoom)
    leads, near = (roles >= LEADS_0) & (roles <= PINNED), usual >= 5
    leaders, order = np.flatnonzero(leads), np.argsort(sizes, kind="stable")[::-1]
    largest = (
        order[:250] if near else order[:12][sizes[order[:12]] > sizes[order[(len(order) - 1) // 2]]]
    )
    wanted = [*(leaders.tolist() if near or len(leaders) <= 24 else []), *largest.tolist()]
    # From afar every name lies on dots, and only keeps clear of the leaders.
    bodies = np.union1d(leaders[:400], largest if near else largest[:0])
    reach, scale = radius * np.where(leads, 1.35, 1), type_size(len(names), zoom)
    boxes: dict[int, Box] = {}
    for row in dict.fromkeys(wanted):
        size = scale * LINE * np.array([sum(map(_ems, label(names[row]))), 1])
        box = _free_side(row, size, points, reach, bodies[bodies != row], boxes.values(), frame)
        if box is not None and (len(boxes) < _MOST_NAMES or len(names) <= NAMED):
            boxes[row] = box
    return boxes


def _free_side(
    row: int,
    size: Floats,
    points: Floats,
    reach: Floats,
    others: Ints,
    taken: Collection[Box],
    frame: Box,
) -> Box | None:
    """The first box that is in the frame, on no other name, and nearest to its own node."""
    nodes = np.append(row, others)
    for side in map(np.array, _SIDES):
        centre = points[row] + side * ((reach[row] + 2) / np.hypot(*side) + size / 2)
        x1, y1, x2, y2 = np.concatenate([centre - size / 2, centre + size / 2]).tolist()
        if x1 < frame[0] or y1 < frame[1] or x2 > frame[2] or y2 > frame[3]:
            continue
        if any(x1 < u2 and u1 < x2 and y1 < v2 and v1 < y2 for u1, v1, u2, v2 in taken):
            continue
        offsets = np.abs(points[nodes] - centre)
        from_edge = np.hypot(*np.maximum(offsets - size / 2, 0).T) - reach[nodes]
        if all(np.all(far[1:] > far[0]) for far in (from_edge, np.hypot(*offsets.T))):
            return x1, y1, x2, y2
    return None
