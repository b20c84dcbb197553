"""Every inequality that a proof rests on, as a function of plain numbers.

Two facts give most of them. μ is monotone: a recruit never lowers it. μ is submodular: a recruit's
gain only shrinks as others join. Other modules decide where to apply these bounds, and `oracle.py`
says how far their inputs may be out.
"""

import math

import numpy as np

from solver.support.arrays import Floats, Ints, Mask

# How far ρ goes from the least ratio to the usual one. Any value is valid; these pruned most.
_OVERLAP_STEPS = (0.0, 0.5, 0.8)
# Updates may have cost G five of its digits, and `overlap_shares` divides by a difference.
_ROUNDING = 1e-9


def largest(values: Floats, count: int) -> Ints:
    """The positions of the `count` largest values, in no order."""
    if count >= len(values):
        return np.arange(len(values))
    return np.argpartition(-values, count)[:count]


def most_gained(gains: Floats, places: int, passed_over: float = 0.0) -> float:
    """The most that `places` more leaders add: the sum of the largest gains.

    Any place might go instead to someone who is not listed, and gains up to `passed_over`.

    >>> most_gained(np.array([0.25, 0.5, 0.0625]), 3, passed_over=0.125)
    0.875
    """
    beyond = np.maximum(gains[largest(gains, places)] - passed_over, 0.0)
    return places * passed_over + float(beyond.sum())


def charged(gains: Floats, prices: Floats, money: float, rate: float) -> tuple[Floats, float]:
    """The Lagrangian relaxation of a budget: gains less `rate` times their price, and a refund.

    For any `rate` ≥ 0, no set within the budget adds more than the refund plus its charged gains.
    """
    return np.maximum(gains - rate * prices, 0.0), rate * money


def branch_gains(ranked: Floats, places: int) -> Floats:
    """For each entry, the most that it and `places` − 1 later ones add. Rows are in falling order.

    >>> branch_gains(np.array([[4.0, 2.0, 1.0]]), 2).tolist()
    [[6.0, 3.0, 1.0]]
    """
    tails = np.cumsum(ranked[:, ::-1], axis=1)[:, ::-1]
    most = tails.copy()
    most[:, :-places] -= tails[:, places:]
    return most


def branch_gains_within(ranked: Floats, prices: Floats, money: Floats) -> Floats:
    """For each entry, its gain plus what its row's money then buys at the best later rate.

    >>> branch_gains_within(np.array([[4.0, 3.0]]), np.array([[1.0, 2.0]]), np.array([3.0]))
    array([[7., 3.]])
    """
    with np.errstate(all="ignore"):
        rates = np.where(ranked > 0, ranked / prices, 0.0)
        later = np.zeros_like(rates)
        later[:, :-1] = np.maximum.accumulate(rates[:, :0:-1], axis=1)[:, ::-1]
        return ranked + np.where(np.isinf(later), np.inf, later * (money[:, None] - prices))


def pruning_error(mean_error: float, k: int) -> float:
    """How far a pruning may be out, if each μ is out by `mean_error`.

    It compares two sets: one's μ, and the other's μ plus up to k gains, each a difference of two.
    """
    return (2 * k + 2) * mean_error


def error_with_folded(proven: float, k: int, passed_over: float, short_by: float) -> float:
    """A lower bound on the error of every set, from `proven` for those with no folded person.

    Each of k folded people adds at most `passed_over`. And a set that holds one has at most
    k − 1 others, who fall short of α by `short_by` or more.
    """
    return max(proven - k * passed_over, min(proven, short_by - passed_over))


def guarantee(gains: Floats, alpha: float, delta: float) -> float:
    """The paper's (1 − ζ) e^−δ, where ζ = max(1/e, 1/k_α) and k_α leaders are needed to reach α.

    Only k_α < 3 matters. The two largest gains bound it from below, which keeps the factor valid.
    """
    needed = 1 if gains.max() >= alpha else 2 if most_gained(gains, 2) >= alpha else 3
    return (1 - max(1 / math.e, 1 / needed)) * math.exp(-delta)


def overlap_shares(
    block: Floats, c: Floats, rest: Floats, places: int, total: float, shares: Floats
) -> Floats:
    """The most that each candidate holds of a gain of `total` or more by `places` leaders.

    Sums of single gains miss that leaders share their followers. A set P gains T = Σ c[v] z[v],
    where `block`[P,P] z = `rest`[P] and z ≥ 0. If `block`[u,v] ≥ ρ c[v] for every other v, then
    u's row of that system gives

        c[u] z[u] ≤ c[u] (rest[u] − ρT) / (block[u,u] − ρ c[u]),

    which falls as T rises. So if the largest shares sum to less than `total`, no set gains that.
    A larger ρ may be used if the largest shortfalls (ρ − block[u,v]/c[v]) c[v] z[v] are added back.

    Args:
        block: G among the candidates, with 1/κ added to its diagonal.
        c: Gᵀw/n, which must be above 0.
        rest: 1 − x.
        places: 2 or more, and no more than the candidates.
        shares: bounds already known, such as the single gains. The result is no larger.
    """
    ratios = block / c
    own = ratios.diagonal().copy()
    np.fill_diagonal(ratios, np.inf)
    least = ratios.min(axis=1)
    rivals = ratios[:, largest(shares, 3 * places)]
    middle = (rivals.shape[1] - 1) // 2
    usual = np.partition(rivals, middle, axis=1)[:, middle]
    for step in _OVERLAP_STEPS:
        rho = np.clip(least + step * (usual - least), 0.0, 0.9999 * own)
        shortfalls = np.maximum(rho[:, None] - ratios, 0.0) * shares
        shortfalls.partition(1 - places, axis=1)
        allowed = rest + shortfalls[:, 1 - places :].sum(axis=1) + _ROUNDING * (1 + rho)
        shares = np.clip((allowed - rho * total) / (own - rho), 0.0, shares)
    return shares


def can_take_part(shares: Floats, places: int, total: float) -> Mask:
    """Whose share, with the largest of the others, reaches `total` within `places` leaders.

    >>> can_take_part(np.array([5.0, 3.0, 2.0, 1.0]), 2, 7.0).tolist()
    [True, True, True, False]
    """
    top = shares[largest(shares, places)]
    return (shares > 0) & (top.sum() - np.maximum(top.min() - shares, 0.0) >= total)
