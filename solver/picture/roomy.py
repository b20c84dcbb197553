"""The layout of a small network: even gaps, a full frame, and room under each node for its name.

Springs pull each clique into a knot. Stress majorisation (Gansner, Koren and North, 2004) instead
asks every pair to be as far apart as their hops say. Boxes that hold a node and its name are then
pushed apart until none overlap.
"""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from solver.picture.names import FRAME, LINE, WIDEST_RADIUS, widths
from solver.support.arrays import Floats

_POWER = 0.7  # Hops to this power leave neighbours more room, and far nodes less.
_STEPS = 200
_STARTS = 4  # Stress has local minima, in which a tail lies folded over the rest.
_MOST_STRETCH = 2.2  # Beyond this, filling the frame would bend a chain out of recognition.
_FULL = 24  # Fewer nodes get a smaller frame, which the view then enlarges.
_GAP = 10.0  # Between a name and the next box, so that the name is plainly its own node's.


def roomy_layout(ties: sparse.csr_array, names: tuple[str, ...]) -> Floats:
    """An (x, y) row for each node, in pixels of a picture of the size `FRAME`. Always the same."""
    n, written = len(names), widths(names)
    boxes = np.column_stack([written, np.where(written > 0, LINE + 2.0, 0.0)])
    boxes[:, 0] = np.maximum(boxes[:, 0], 2 * WIDEST_RADIUS) + _GAP
    boxes[:, 1] += 2 * WIDEST_RADIUS + _GAP
    frame = (np.array(FRAME) - boxes.max(axis=0)) * np.clip(np.sqrt(n / _FULL), 0.6, 1.0)

    # People with no ties stand in columns at the side, where they bend nothing.
    alone = np.diff(ties.indptr) == 0
    alone &= not alone.all()
    count, cell = int(alone.sum()), boxes[alone].max(axis=0, initial=0.0)
    rows = int(frame[1] // boxes[:, 1].max()) + 1
    column, row = np.divmod(np.arange(count), rows)
    main = frame - (min(-(-count // rows) * cell[0], frame[0] / 2), 0)

    points = np.empty((n, 2))
    points[~alone] = _filling(_least_stress(ties[~alone][:, ~alone]), main)
    points[alone] = np.column_stack([main[0] + (column + 1) * cell[0], row * cell[1]])
    return _apart(points, boxes, np.maximum(frame, points.max(axis=0)))


def _least_stress(ties: sparse.csr_array) -> Floats:
    hops = csgraph.shortest_path(ties, directed=False, unweighted=True)
    n, joined = len(hops), np.isfinite(hops)
    wanted = np.where(joined, hops, max(hops[joined].max(), 2.0)) ** _POWER
    weight = np.divide(1.0, wanted**2, out=np.zeros((n, n)), where=wanted > 0)
    inverse = np.linalg.pinv(np.diag(weight.sum(axis=1)) - weight, hermitian=True)
    squares = wanted**2 - (wanted**2).mean(axis=0)
    sizes, axes = np.linalg.eigh(squares.mean(axis=1, keepdims=True) - squares)
    classical = axes[:, -2:] * np.sqrt(np.abs(sizes[-2:]) / 2)
    classical *= np.where((classical**3).sum(axis=0) < 0, -1, 1)  # An axis's sign is arbitrary.

    noise = np.random.default_rng(0).normal(size=(_STARTS, n, 2)) @ [1, 1j]
    points = classical @ [1j, 1] + noise * np.linspace(0.05, 1, _STARTS)[:, None]
    for _ in range(_STEPS):
        gaps = points[:, :, None] - points[:, None, :]
        lengths = np.maximum(np.abs(gaps), 1e-9)
        points = (weight * wanted * gaps / lengths).sum(axis=2) @ inverse
    best = points[np.argmin((weight * (lengths - wanted) ** 2).sum(axis=(1, 2)).round(6))]
    return np.column_stack([best.real, best.imag])


def _filling(points: Floats, frame: Floats) -> Floats:
    """`points`, turned and stretched to be as far apart as they can be in `frame`."""
    angles = np.radians(np.arange(0, 180, 5))
    turned = (points @ [1, 1j]) * np.exp(1j * angles)[:, None]
    options = np.stack([turned.real, turned.imag], axis=2)
    scales = frame / np.maximum(np.ptp(options, axis=1), 1e-9)
    scales = np.minimum(scales, _MOST_STRETCH * scales.min(axis=1, keepdims=True))
    best = int(np.argmax((scales.prod(axis=1) * scales.min(axis=1)).round(3)))
    points = options[best] * scales[best]
    return points + (frame - points.min(axis=0) - points.max(axis=0)) / 2


def _apart(points: Floats, boxes: Floats, frame: Floats) -> Floats:
    """`points`, moved within `frame` until no `boxes` overlap. The frame grows if it must."""
    needed = (boxes[:, None] + boxes) / 2
    others = ~np.eye(len(points), dtype=bool)
    points = points + np.random.default_rng(0).normal(0, 0.5, points.shape)  # Twins must part.
    while True:
        for _ in range(_STEPS):
            gaps = points[:, None] - points
            overlap = needed - np.abs(gaps)
            if not (hit := (overlap > 0).all(axis=2) & others).any():
                return points
            # Each pair parts along the axis on which it has the smaller share of the way to go.
            across = overlap[..., 0] / needed[..., 0] < overlap[..., 1] / needed[..., 1]
            along = np.stack([across, ~across], axis=2) & hit[..., None]
            push = (np.sign(gaps) * (overlap + 1) * along).sum(axis=1)
            points = np.clip(points + 0.4 * push, 0, frame)
        points = 1.03 * points + np.random.default_rng(0).normal(0, 2, points.shape)
        frame = 1.03 * frame
