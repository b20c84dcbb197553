"""Opinions over time, as the frames of an animation."""

from collections.abc import Sequence

import numpy as np

from solver.contest import Contest
from solver.networks.network import Node
from solver.support.arrays import Floats


def film(
    contest: Contest, s1: Sequence[Node], start: float | Floats, frames: int
) -> tuple[Floats, Floats]:
    """Times from 0 to the settling time, and the opinions at each; the last are the steady state.

    Most movement comes early, so the first frames keep a typical node's pace and later ones hasten.

    >>> from solver.networks.network import Network
    >>> times, opinions = film(Contest(Network.from_scipy([[0, 1], [1, 0]]), [0]), [], 1.0, 3)
    >>> times.round(2).tolist(), opinions[:, 1].round(2).tolist()
    ([0.0, 1.16, 5.0], [1.0, 0.31, 0.0])
    """
    end, degrees = contest.settling_time(s1), contest.network.degrees
    pace = min(end / 10, 0.5 / np.median(degrees[degrees > 0]))
    times = pace * np.expm1(np.linspace(0, np.log1p(end / pace), frames))
    if np.isnan(contest.unled(s1)).all():
        last = contest.opinions(s1)
    else:  # The end depends on the start. Each settling time shrinks what is left by e⁵.
        last = contest.trajectory(s1, [5 * end], start)[0]
    return times, np.vstack([contest.trajectory(s1, times[:-1], start), last])
