"""How a picture is framed, how large its nodes are, and where their names go.

The page has the same rules in widgets/stage/names.js and crowd.js, and a test holds it to these.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain

import numpy as np

from solver.picture.palette import LEADS_0, LEADS_1, PARTY_0, PARTY_1, PINNED, Bytes
from solver.support.arrays import Floats

#: The picture's size on a laptop and in an export, in pixels.
FRAME = (960, 540)
#: Up to so many nodes, the layout leaves room for names, and every name that fits is written.
NAMED = 80
#: The height of a name, and the room that a large node needs about its centre, at zoom 1.
LINE, WIDEST_RADIUS = 12.0, 21.0

_MOST_LETTERS, _MOST_NAMES, _MOST_ZOOM = 20, 50, 1.7
# Where a name may go, as steps from its node, the best first.
_SIDES = ((0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1))
# From afar, more names of one party's leaders would hide the network.
_MOST_LEADERS = 24
# In pixels: a name stands so near its node, and a follower's so much further from any leader.
_GAP, _CLEAR_OF_LEADERS = 2, 5
# A leader's name that has no such place stands further off, at the end of a line.
_POINTER_GAPS = (12, 24, 40, 60, 85)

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
    """Where each name is written: the recruits' first, then party 0's, then the largest nodes'.

    In a crowd, nobody else is named while a recruit is not.
    """
    radius, usual = radii(sizes, roles, zoom)
    leads, near, crowd = (roles >= LEADS_0) & (roles <= PINNED), usual >= 5, len(names) > NAMED
    order = np.argsort(sizes, kind="stable")[::-1]
    leaders = order[leads[order]]
    recruits, zeros = leaders[roles[leaders] != LEADS_0], leaders[roles[leaders] == LEADS_0]
    largest = (
        order[:250] if near else order[:12][sizes[order[:12]] > sizes[order[(len(order) - 1) // 2]]]
    )
    # From afar every name lies on dots, and only keeps clear of the leaders.
    bodies = np.union1d(leaders[:400], largest if near else largest[:0])
    reach, scale = _reach(radius, roles), type_size(len(names), zoom)
    boxes: dict[int, Box] = {}

    def place(row: int) -> Box | None:
        size = scale * LINE * np.array([sum(map(_ems, label(names[row]))), 1])
        others = bodies[bodies != row]

        def free(gap: float) -> Iterator[tuple[Box, Floats, Floats]]:
            for box in _sides(points[row], reach[row] + gap, size, boxes.values(), frame):
                nodes = np.append(row, others)
                offsets = np.abs(points[nodes] - np.add(box[:2], size / 2))
                to_edge = np.hypot(*np.maximum(offsets - size / 2, 0).T) - reach[nodes]
                yield box, to_edge, np.hypot(*offsets.T)

        clear = _CLEAR_OF_LEADERS * leads[others]
        margin = 0 if leads[row] else clear
        for box, to_edge, to_centre in free(_GAP):
            if np.all(to_edge[1:] > to_edge[0] + margin) and np.all(to_centre[1:] > to_centre[0]):
                return box
        if not leads[row]:
            return None
        # At a pinch its line crosses followers, then it covers them, then it crosses leaders.
        everyone, leading = np.ones(len(others), bool), leads[others]
        rivals = others[leading]
        passes = (everyone, others), (everyone, rivals), (leading, rivals), (leading, rivals[:0])
        for avoided, uncrossed in passes:
            for box, to_edge, _ in chain.from_iterable(map(free, _POINTER_GAPS)):
                crosses = _crosses(points[row], box, points[uncrossed], radius[uncrossed])
                if np.all((to_edge[1:] > clear)[avoided]) and not crosses:
                    return box
        return None

    def name(rows: Iterable[int]) -> None:
        for row in rows:
            if row not in boxes and (len(boxes) < _MOST_NAMES or not crowd) and (box := place(row)):
                boxes[row] = box

    name(recruits[: None if near else _MOST_LEADERS].tolist())
    if len(boxes) == len(recruits) or not crowd:
        name(zeros.tolist() if near or len(zeros) <= _MOST_LEADERS else [])
        name(largest.tolist())
    return boxes


def pointers(
    boxes: dict[int, Box], points: Floats, sizes: Bytes, roles: Bytes, zoom: float
) -> dict[int, Box]:
    """The line (x1, y1, x2, y2) from each node to its name, where the two stand apart."""
    reach, lines = _reach(radii(sizes, roles, zoom)[0], roles), {}
    for row, box in boxes.items():
        end = np.clip(points[row], box[:2], box[2:])
        if (length := np.hypot(*(end - points[row]))) > reach[row] + 2 * _GAP:
            x1, y1 = points[row] + (end - points[row]) * 0.7 * reach[row] / length
            lines[row] = x1, y1, end[0], end[1]
    return lines


def ink(role: int) -> str | None:
    """A leader's name has the party's colour, so that it is taken for nobody else's."""
    return {LEADS_0: PARTY_0, LEADS_1: PARTY_1, PINNED: PARTY_1}.get(role)


def _reach(radius: Floats, roles: Bytes) -> Floats:
    """How far each node extends. A square's or a diamond's corners go beyond its radius."""
    return radius * np.where((roles >= LEADS_0) & (roles <= PINNED), 1.35, 1)


def _crosses(start: Floats, box: Box, centres: Floats, radius: Floats) -> bool:
    """Whether the line from `start` to `box` goes through one of these discs."""
    line = np.clip(start, box[:2], box[2:]) - start
    along = np.clip((centres - start) @ line / (line @ line), 0, 1)
    return bool(np.any(np.hypot(*(centres - start - np.outer(along, line)).T) < radius))


def _sides(
    point: Floats, distance: float, size: Floats, taken: Collection[Box], frame: Box
) -> Iterator[Box]:
    """The boxes at this distance from a point that are in the frame, and on no other name."""
    for side in map(np.array, _SIDES):
        centre = point + side * (distance / np.hypot(*side) + size / 2)
        x1, y1, x2, y2 = np.concatenate([centre - size / 2, centre + size / 2]).tolist()
        inside = x1 >= frame[0] and y1 >= frame[1] and x2 <= frame[2] and y2 <= frame[3]
        if inside and not any(
            x1 < u2 and u1 < x2 and y1 < v2 and v1 < y2 for u1, v1, u2, v2 in taken
        ):
            yield x1, y1, x2, y2
