"""Turnout: each node acts, on its own, with a probability equal to its opinion."""

import math
from dataclasses import dataclass

import numpy as np

from solver.model.steady import average
from solver.support.arrays import Floats, Mask
from solver.support.plain import PlainFields
from solver.support.progress import report

MOST_SAMPLES = 10_000_000  # Their shares take 80 MB.


@dataclass(frozen=True)
class Turnout(PlainFields):
    """The share that acted in each sample.

    Attributes
    ----------
    shares : numpy.ndarray
        One share a sample. With an audience, they are weighted like μ.
    mu, bound, risk : float
        A share lies within `bound` = √(ln n / n) of `mu`, except with probability `risk` = 2/n².
        With an audience, 1/n under the root is Σw²/(Σw)².
    acted : numpy.ndarray of bool
        Who acted in the last sample.
    """

    shares: Floats
    mu: float
    bound: float
    risk: float
    acted: Mask


def sample_turnout(
    opinions: Floats, audience: Floats | None, samples: int, rng: np.random.Generator
) -> Turnout:
    n = len(opinions)
    weights = np.ones(n) if audience is None else audience
    shares = np.empty(samples)
    batch = max(1, 1_000_000 // n)
    for done in range(0, samples, batch):
        report("Sampling turnout", done / samples)
        acted = rng.random((min(batch, samples - done), n)) < opinions
        shares[done : done + batch] = acted @ weights / n
    bound = math.sqrt(math.log(n) * (weights @ weights)) / n
    return Turnout(shares, average(opinions, audience), bound, 2 / n**2, acted[-1])
