"""Where opinions come from: each leader's share of them, and that of innate opinions."""

from typing import NamedTuple

import numpy as np

from solver.errors import AccuracyError
from solver.linear.krylov import NOT_CONVERGED
from solver.model.equations import Leaders, Model
from solver.support.arrays import Floats, Ints
from solver.support.progress import during

#: In `Territory.source` and the keys of `shares`: innate opinions.
INNATE = -1
_PICTURE = 1e-3  # An error this small is a quarter of one shade of colour.


class Territory(NamedTuple):
    """For each node, the position of the leader with the largest share, and that share."""

    source: Ints
    share: Floats


def shares(model: Model, ones: Leaders, v: int) -> dict[int, float]:
    """The share of one node's opinion that comes from each source, from one row of G."""
    system, _ = model.equations(ones)
    visits = np.maximum(model.factorise(system).row(v), 0.0)
    met = visits @ model.network.adjacency * ~system.free
    met[v] += not system.free[v]
    leaders = [*model.s0, *ones]
    parts = met[leaders] * model.fixed_share[leaders] + visits[leaders] * model.party_pull[leaders]
    met[leaders] *= 1 - model.fixed_share[leaders]
    result = dict(zip(leaders, parts.tolist(), strict=True))
    if model.conviction.any() or model.groups is not None:
        result[INNATE] = float(visits @ model.innate_pull(ones) + met.sum())
    if not abs(sum(result.values()) - 1) <= 1e-8:
        raise AccuracyError(NOT_CONVERGED)
    return result


def territory(model: Model, ones: Leaders) -> Territory:
    """The largest source of every opinion, at one solve a leader. Ties go to the earlier leader.

    On the iterative back end the shares are proven to three places, which will do for a picture.
    """
    system, _ = model.equations(ones)
    green, leaders = model.factorise(system), [*model.s0, *ones]
    source, most, rest = np.full(model.n, INNATE), np.zeros(model.n), np.ones(model.n)
    followers = model.network.adjacency[:, leaders].tocsc()
    for i, u in enumerate(leaders):
        b = np.zeros(model.n)
        span = slice(*followers.indptr[i : i + 2])
        b[followers.indices[span]] = followers.data[span] * model.fixed_share[u]
        b[u] = model.party_pull[u]
        with during("Finding each leader's territory", i / len(leaders)):
            share = green.solve(b, rtol=1e-6)
            if not green.error(b, share).max() <= _PICTURE:  # A small residual is not enough.
                share = green.steady_state(b)
        share[u] += model.fixed_share[u]
        rest -= share
        source[share > most + 1e-12] = u
        np.maximum(most, share, out=most)
    if model.conviction.any() or model.groups is not None:
        source[rest > most + 1e-12] = INNATE
        np.maximum(most, rest, out=most)
    return Territory(source, np.minimum(most, 1.0))
