"""Where to draw each node: neighbours close, communities apart, and no two overlapping.

A multidimensional scaling of hop distances gives the outline. Springs along the edges and
repulsion between all nodes then refine it, and a last pass moves overlapping nodes apart.
Above `FEW` nodes, the last two steps are those of `crowd.py`.
Up to `NAMED` nodes, `roomy.py` does all.
"""

from collections.abc import Mapping, Sequence
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph
from scipy.spatial import KDTree

from solver.networks.network import Network, Node
from solver.picture import crowd
from solver.picture.names import NAMED
from solver.picture.roomy import roomy_layout
from solver.picture.ties import both_ways, tie_ranks
from solver.support.arrays import Floats, Ints, Mask
from solver.support.progress import report
from solver.support.threads import one_thread

SPACING = 30.0
"""The least distance between two nodes of a small network."""
FEW = 1500

_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))
_ASPECT = 1.6  # The picture's width over its height.
_DUST = 0.02  # A piece with less than this share of the largest one's nodes is only set aside.
_MOST_MOVED = 300  # Looking for a free spot costs a pass over all nodes.

known: WeakKeyDictionary[Network, Floats] = WeakKeyDictionary()
"""The layout of each living network, with no node fixed. Another process may hand one in."""


@one_thread()
def layout(network: Network, *, fixed: Mapping[Node, Sequence[float]] | None = None) -> Floats:
    """An (x, y) row for each node, in a new array. Always the same.

    Nodes in `fixed` stay exactly there, and the others go beside their neighbours. If few are
    fixed, the network's stored positions are used, scaled to suit `SPACING`.

    >>> from solver.networks.examples import example
    >>> layout(example("kite").network, fixed={3: (5, 7)})[3]
    array([5., 7.])
    """
    n, fixed = len(network), fixed or {}
    points = np.full((n, 2), np.nan)
    if here := [node for node in fixed if node in network.by_id]:
        points[[network.by_id[node] for node in here]] = [fixed[node] for node in here]
    placed = np.isfinite(points).all(axis=1)
    if placed.all():
        return points
    # A scenario of format 1 holds the places of `FEW` nodes, which may be enough to build on.
    if placed.sum() >= (n / 4 if n <= FEW else min(n / 2, max(FEW, n / 10))):
        fresh = _beside_neighbours(both_ways(network), points)
    else:
        if network not in known:
            known[network] = _fresh(network)
        fresh = known[network].copy()
        fresh[placed] = points[placed]
        if not placed.any() or n > FEW:
            return fresh
    # A fixed node outside this network may be drawn again later, so its place stays free.
    absent = np.reshape([xy for node, xy in fixed.items() if node not in network.by_id], (-1, 2))
    absent = absent[np.isfinite(absent).all(axis=1)]
    staying = np.append(placed, np.ones(len(absent), dtype=bool))
    return _separated(np.vstack([fresh, absent]), staying)[:n]


def _fresh(network: Network) -> Floats:
    ties, n = both_ways(network), len(network)
    report(crowd.STAGE, 0.0)
    if network.positions is not None and (stored := _stored(ties, network.positions)) is not None:
        return stored
    if n <= NAMED:
        return roomy_layout(ties, network.names)
    _, piece = csgraph.connected_components(ties, directed=False)
    sizes = np.bincount(piece)
    dust = sizes[piece] < min(max(_DUST * sizes.max(), 3), sizes.max())
    main, points = ties[~dust][:, ~dust] if dust.any() else ties, np.empty((n, 2))
    if (count := main.shape[0]) <= FEW:
        points[~dust] = _separated(_arranged(main), np.zeros(count, dtype=bool))
    else:
        points[~dust] = crowd.seated(_framed(crowd.gathered(main, _outline(main))), 1.2 * SPACING)
    points[dust] = _aside(points[~dust], piece[dust])
    return points


def _aside(main: Floats, piece: Ints) -> Floats:
    """Places for the nodes of tiny pieces, in tight columns beside `main`, which keeps its room.

    The columns run down and up in turn, so that the nodes of a piece stay together.
    """
    pitch, (right, top) = 1.1 * SPACING, (main[:, 0].max(), main[:, 1].min())
    rows = int(max(np.ptp(main[:, 1]) / pitch, np.sqrt(len(piece) / _ASPECT))) + 1
    seat = np.empty(len(piece), dtype=int)
    seat[np.lexsort((piece, -np.bincount(piece)[piece]))] = np.arange(len(piece))
    column, row = np.divmod(seat, rows)
    row = np.where(column % 2, rows - 1 - row, row)
    return np.column_stack([right + pitch * (column + 2), top + pitch * row])


def _stored(ties: sparse.csr_array, stored: Floats) -> Floats | None:
    """Stored positions at our scale, or None if too few of them say anything."""
    given = np.isfinite(stored).all(axis=1)
    distinct, first = np.unique(stored[given] @ [1, 1j], return_index=True)
    if len(distinct) < max(2, len(stored) / 2):
        return None
    points = stored[given][first]
    if len(stored) <= FEW or not SPACING / 2 <= _usual_gap(points) <= 3 * SPACING:
        centre = np.median(points, axis=0)
        unit = np.abs(points - centre).max()
        stored = (stored - centre) / unit * _roomy_scale((points - centre) / unit)
    staying = np.zeros(len(stored), dtype=bool)
    staying[np.flatnonzero(given)[first]] = len(stored) > FEW
    return _separated(_beside_neighbours(ties, stored), staying)


def _usual_gap(points: Floats) -> float:
    """A quarter of the points have another this close."""
    sample = points[:: len(points) // 20_000 + 1]
    return float(np.quantile(KDTree(points).query(sample, 2)[0][:, 1], 0.25))


def _roomy_scale(points: Floats) -> float:
    """The factor that gives most nodes room, short of making the picture so big they are specks."""
    roomy = 1.5 * SPACING / max(_usual_gap(points), 1e-12)
    extent = np.ptp(np.quantile(points, [0.01, 0.99], axis=0), axis=0).max()
    side = SPACING * np.sqrt(len(points))
    return float(np.clip(roomy, 2.0 * side / extent, max(2.3 * side, 20 * SPACING) / extent))


def _arranged(ties: sparse.csr_array) -> Floats:
    """Each piece laid out alone, then set in rows from the largest down."""
    _, piece = csgraph.connected_components(ties, directed=False)
    pieces = np.split(np.argsort(piece, kind="stable"), np.cumsum(np.bincount(piece))[:-1])
    pieces.sort(key=len, reverse=True)
    shapes = [_piece(ties[p][:, p]) if len(p) > 2 else _spiral(len(p)) * 2 for p in pieces]
    boxes = np.array([np.ptp(shape, axis=0) for shape in shapes]) + 1.5 * SPACING
    if boxes[0].prod() > boxes[1:].prod(axis=1).sum():
        width = boxes[:, 0].max()
    else:
        width = max(boxes[:, 0].max(), 1.2 * np.sqrt(_ASPECT * boxes.prod(axis=1).sum()))
    points = np.zeros((len(piece), 2))
    x = top = bottom = 0.0
    for members, shape, (across, down) in zip(pieces, shapes, boxes, strict=True):
        if x + across > width:
            x, top = 0.0, bottom
        points[members] = shape - shape.min(axis=0) + (x, top)
        x, bottom = x + across, max(bottom, top + down)
    return points


def _piece(ties: sparse.csr_array) -> Floats:
    """The layout of a small connected graph."""
    points = _framed(_relaxed(ties, _outline(ties)))
    return _separated(points * _roomy_scale(points), np.zeros(len(points), dtype=bool))


def _framed(points: Floats) -> Floats:
    """`points` with their long side across, and in about the shape of the frame."""
    points = points - points.mean(axis=0)
    points = points @ np.linalg.eigh(points.T @ points)[1][:, ::-1]
    points *= np.where((points**3).sum(axis=0) < 0, -1, 1)  # An eigenvector's sign is arbitrary.
    if len(points) > 100:  # A few long tails would shrink everything else on the screen.
        core = np.clip(points, *np.quantile(points, [0.03, 0.97], axis=0))
        room = 0.15 * np.ptp(core, axis=0).max()
        points = core + room * np.arcsinh(2 * (points - core) / room) / 2
    width, height = np.ptp(points, axis=0)
    points[:, 1] *= np.clip(width / max(height, 1e-9) / _ASPECT, 0.65, 1.5)
    return points


def _outline(ties: sparse.csr_array) -> Floats:
    """Pivot MDS (Brandes and Pich, 2006): the two main axes of the hops to a few nodes."""
    n = ties.shape[0]
    rng = np.random.default_rng(0)
    pivots = rng.permutation(n)[: 50 if n <= FEW else 16]
    squares = np.column_stack([_hops(ties, pivot) for pivot in pivots]) ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    axes, lengths, _ = np.linalg.svd(squares, full_matrices=False)
    points = axes[:, :2] * np.sqrt(lengths[:2])
    points *= np.where(points[np.abs(points).argmax(axis=0), [0, 1]] < 0, -1, 1)
    return (points / (points.std() or 1) + rng.normal(0, 0.05, (n, 2))) * np.sqrt(n) / 2


def _hops(ties: sparse.csr_array, source: int) -> Floats:
    """The hops from `source`; for nodes out of its reach, the usual number."""
    report(crowd.STAGE, 0.05)
    order, parents = csgraph.breadth_first_order(ties, source)
    hops = (parents >= 0).astype(float)
    parents[parents < 0] = source
    while (further := hops[parents]).any():  # Each round doubles the way that is known.
        hops, parents = hops + further, parents[parents]
    reached = np.zeros(len(hops), dtype=bool)
    reached[order] = True
    return np.where(reached, hops, np.median(hops[order]))


def _relaxed(ties: sparse.csr_array, start: Floats) -> Floats:
    """Balance a pull along each edge against a push of 1/distance between all pairs.

    Close ties pull hardest, which draws communities together. Each step moves a node to where
    its own forces would cancel, with momentum, so few steps are needed.
    """
    n = len(start)
    edges = sparse.coo_array(ties)
    pull = 1 / (1 + tie_ranks(ties, edges.row, edges.col) / 4)
    springs = sparse.csr_array((pull, (edges.row, edges.col)), shape=(n, n))
    stiffness = springs.sum(axis=1)[:, None]
    mass = np.sqrt(stiffness / stiffness.mean()).astype(np.float32)
    gravity = 0.03 * stiffness.mean() * mass
    charge = float(np.median(stiffness)) / 8
    points, velocity = start, np.zeros((n, 2))
    steps = 300 if n <= 300 else 90
    for step in range(steps):
        report(crowd.STAGE, step / steps)
        force = springs @ points - (stiffness + gravity) * points
        force += charge * mass * _repulsion(points.astype(np.float32), mass)
        velocity = 0.7 * velocity + 0.8 * force / (stiffness + gravity)
        limit = points.std() * (0.3 * (1 - step / steps) ** 2 + 0.002)
        velocity *= limit / np.maximum(np.hypot(*velocity.T), limit)[:, None]
        points = points + velocity
    return points


def _repulsion(points: np.ndarray, mass: np.ndarray) -> Floats:
    """Σ mass[j] (p[i] − p[j]) / |p[i] − p[j]|², in blocks that stay in the processor's cache."""
    ones = np.ones_like(mass)
    squares = (points**2).sum(axis=1, keepdims=True)
    softening = 1e-4 * squares.mean() + 1e-6 * squares.max()
    left = np.hstack([points, squares + softening, ones])
    right = np.hstack([-2 * points, ones, squares]).T.copy()
    weighted = np.hstack([points * mass, mass])
    sums = np.empty((len(points), 3))
    for i in range(0, len(points), 48):
        block = left[i : i + 48] @ right
        sums[i : i + 48] = np.reciprocal(block, out=block) @ weighted
    return points * sums[:, 2:] - sums[:, :2]


def _beside_neighbours(ties: sparse.csr_array, points: Floats) -> Floats:
    """`points` with each missing row near its placed neighbours, or else at the picture's rim."""
    points = points.copy()
    placed = np.isfinite(points.sum(axis=1))
    points[~placed] = 0
    while (fresh := np.flatnonzero(~placed & ((weight := ties @ placed.astype(float)) > 0))).size:
        turn = _GOLDEN_ANGLE * fresh
        nudge = 1.5 * SPACING * np.column_stack([np.cos(turn), np.sin(turn)])
        points[fresh] = (ties @ points)[fresh] / weight[fresh, None] + nudge
        placed[fresh] = True
    if (apart := np.flatnonzero(~placed)).size:
        centre = np.median(points[placed], axis=0)
        rim = np.quantile(np.hypot(*(points[placed] - centre).T), 0.98) + 2 * SPACING
        _, piece = csgraph.connected_components(ties[apart][:, apart], directed=False)
        turn = _GOLDEN_ANGLE * apart[np.unique(piece, return_index=True)[1]][piece]
        points[apart] = centre + rim * np.column_stack([np.cos(turn), np.sin(turn)])
    return points


def _spiral(count: int) -> Floats:
    """`count` points of a sunflower, about `SPACING` apart, from its centre outwards."""
    i = np.arange(count)
    turn = _GOLDEN_ANGLE * i
    return 0.6 * SPACING * np.sqrt(i)[:, None] * np.column_stack([np.cos(turn), np.sin(turn)])


def _separated(points: Floats, fixed: Mask) -> Floats:
    """`points` with the nodes that are not fixed at least `SPACING` from every other."""
    points = crowd.eased(points, 1.05 * SPACING, 1.2 * SPACING, 0 if fixed.any() else 60)
    n = len(points)

    # Whoever still overlaps takes the nearest free spot.
    i, j = KDTree(points).query_pairs(SPACING, output_type="ndarray").T
    waiting = np.zeros(n, dtype=bool)
    waiting[np.where(fixed[j], i, j)] = True
    waiting &= ~fixed
    if n > FEW and (count := int(waiting.sum())) > _MOST_MOVED:
        points[waiting] += np.random.default_rng(0).normal(0, SPACING, (count, 2))
        return points
    for node in np.flatnonzero(waiting):
        offsets, count = points[~waiting] - points[node], 64
        while waiting[node]:
            spots = _spiral(count) / 2
            near = offsets[np.hypot(*offsets.T) < np.hypot(*spots[-1]) + 2 * SPACING]
            if (free := KDTree(near).query(spots)[0] > SPACING).any():
                points[node] += spots[free.argmax()]
                waiting[node] = False
            count *= 4
    return points
