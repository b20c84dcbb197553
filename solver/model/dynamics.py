"""Opinions over time: x(t) = x∞ + exp(−M t)(x(0) − x∞)."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import expm_multiply

from solver.errors import AccuracyError
from solver.linear import System
from solver.model.equations import Leaders, Model
from solver.support.arrays import Floats
from solver.support.progress import report

MOST_OPINIONS = 250_000_000  # in one trajectory: 2 GB

_CHEAP_PRODUCTS = 2000  # The Taylor method needs about t·‖M‖ products with M.
_MOST_VECTORS = 240
_SPAN = 100  # One Krylov space serves times up to this factor apart.
_STEPS = 2**20
_POLE = complex(-2, np.sqrt(2))  # A root of x² + 4x + 6.


def trajectory(model: Model, leaders: Leaders, times: Floats, start: Floats) -> Floats:
    """The opinions at each of `times`, one row a time."""
    system, _ = model.equations(leaders)
    if (groups := model.groups) is None:
        final = model.opinions(leaders)
    else:  # An unled group ends where its start takes it, and nothing pulls its root on the way.
        innate = np.where(groups.group >= 0, start, model.innate)
        same = np.array_equal(innate, model.innate)
        final = (model if same else replace(model, innate=innate)).opinions(leaders)
        leak = system.leak.copy()
        leak[groups.roots[groups.without(leaders)]] = 0.0
        system = replace(system, leak=leak)
    gap = (start - final) * system.free
    distinct, which = np.unique(times, return_inverse=True)
    gaps = np.empty((len(distinct), model.n))

    matrix = sparse.diags_array(system.diagonal) - system.links
    rate = system.diagonal.max() or 1.0
    early = int(np.searchsorted(distinct, _CHEAP_PRODUCTS / rate / (1 + matrix.nnz / 1e4), "right"))
    now, current = 0.0, gap
    for i in range(early):
        report("Following opinions over time", i / len(distinct))
        gaps[i] = current = expm_multiply(matrix * (now - distinct[i]), current)
        now = distinct[i]
    while early < len(distinct):
        stop = int(np.searchsorted(distinct, now + _SPAN * (distinct[early] - now), "right"))
        gaps[early:stop] = _decayed(model, system, current, distinct[early:stop] - now)
        early, now, current = stop, distinct[stop - 1], gaps[stop - 1]
    return np.clip(final + gaps[which], 0.0, 1.0)


def settling_time(model: Model, leaders: Leaders) -> float:
    """Five times the longest expected time for a walk in continuous time to be absorbed."""
    system, _ = model.equations(leaders)
    return 5 * float(model.factorise(system).solve(np.ones(model.n)).max()) or 1.0


def _decayed(model: Model, system: System, gap: Floats, times: Floats) -> Floats:
    """exp(−M t) gap by shift-and-invert Arnoldi, whose cost does not grow with t or ‖M‖."""
    size = float(np.linalg.norm(gap))
    if size < 1e-12:
        return np.zeros((len(times), model.n))
    shift = 10 / np.sqrt(times[0]) / np.sqrt(times[-1])
    green = model.factorise(replace(system, leak=system.leak + shift))
    basis = [gap / size]
    hessenberg = np.zeros((_MOST_VECTORS + 1, _MOST_VECTORS))
    before = np.zeros((len(times), _MOST_VECTORS))
    for m in range(1, _MOST_VECTORS + 1):
        report("Following opinions over time")
        vector = shift * green.solve(basis[-1])
        length = np.linalg.norm(vector)
        for _ in range(2):
            for i, earlier in enumerate(basis):
                hessenberg[i, m - 1] += (part := earlier @ vector)
                vector -= part * earlier
        hessenberg[m, m - 1] = rest = np.linalg.norm(vector)
        complete = rest <= 1e-13 * length
        if complete or m % 10 == 0:
            with np.errstate(all="ignore"):
                weights = size * np.array([_flow(hessenberg[:m, :m], t * shift) for t in times])
                change = np.abs(weights - before[:, :m]).max()
            if np.isfinite(change) and (complete or (m > 10 and change < 1e-8 * max(size, 1))):
                return weights @ np.array(basis)
            if complete:
                break
            before[:, :m] = weights
        basis.append(vector / rest)
    raise AccuracyError(
        "Opinions at these times cannot be computed accurately. Ask for times closer together."
    )


def _flow(h: Floats, time: float) -> Floats:
    """The first column of exp(−time·(h⁻¹ − I)), without inverting `h`.

    Modes that have long died make `h` singular. So each of many short steps uses the Padé form
    exp(−x) ≈ (6 − 2x)/(x² + 4x + 6), which is 0 at infinity, and whose partial fractions need
    only `h`.
    """
    shifted = time / _STEPS * (np.eye(len(h)) - h) - _POLE * h
    step = ((6 - 2 * _POLE) / _POLE.imag * np.linalg.solve(shifted, h)).imag
    return np.linalg.matrix_power(step, _STEPS)[:, 0]
