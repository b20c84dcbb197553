"""Another picture of the same people, in which nobody can be known by where they stand.

A layout follows from the ties, so shuffling the people gives much the same one, at most mirrored.
Here they are dealt to its spots at random, and then change seats a few times to be nearer to those
whom they are tied to. Groups gather, but in no particular place or inner order.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from solver.networks.network import Network
from solver.picture.layout import FEW, layout
from solver.picture.ties import both_ways
from solver.support.arrays import Floats
from solver.support.threads import one_thread

_ROUNDS = 6  # More would lead every deal back to the usual layout.
_DEALS = 10
_MOST_SEATED = 3000  # People, counted in each round. A round's time grows as the cube of its size.
_ALIKE = 0.55  # Mere shuffling leaves a `likeness` of about 0.95, and chance gives 0.2 in a class.
_NEAR = 0.7  # Nobody stays within this of their old spot, in standard deviations of all spots.
_MIRRORS = ((1, 1), (1, -1), (-1, 1), (-1, -1))


@one_thread()
def reseated(network: Network, old: Floats, rng: np.random.Generator) -> Floats:
    """An (x, y) row for each node, unlike its row in `old`.

    In a crowd of more than `FEW`, nobody stands out by their place. It is only mirrored.
    """
    spots, old = layout(network), _standard(old)
    if len(network) > FEW:
        return min((spots * mirror for mirror in _MIRRORS), key=lambda p: np.sum(p * old))
    ties, seats = both_ways(network), _standard(spots)
    degrees = ties.sum(axis=1)[:, None]
    # Dearer than any distance between standard places, yet finite, as a few people have no choice.
    penalty = 1e6 * (cdist(old, seats) < _NEAR)

    def rounds() -> Iterator[Floats]:
        for _ in range(_DEALS):
            seat = rng.permutation(len(network))
            for _ in range(_ROUNDS):
                wanted = _standard((ties @ seats[seat] + seats[seat]) / (degrees + 1))
                seat = linear_sum_assignment(cdist(wanted, seats, "sqeuclidean") + penalty)[1]
                yield spots[seat]

    def flaws(points: Floats) -> tuple[float, float]:
        """First be unlike the old picture; then have short ties."""
        u, v = ties.nonzero()
        return max(likeness(points, old), _ALIKE), np.hypot(*(points[u] - points[v]).T).sum()

    return min(islice(rounds(), _MOST_SEATED // len(network)), key=flaws)


def likeness(a: Floats, b: Floats) -> float:
    """How well one picture can be turned or mirrored onto the other, from 0 to 1 (Procrustes).

    >>> square = np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]])
    >>> round(likeness(square, square[::-1]), 6), round(likeness(square, square[[0, 2, 1, 3]]), 6)
    (1.0, 0.5)
    """
    return float(np.linalg.norm(_standard(a).T @ _standard(b), "nuc") / (2 * len(a)))


def _standard(points: Floats) -> Floats:
    spread = points.std(axis=0)
    return (points - points.mean(axis=0)) / np.where(spread > 0, spread, 1)
