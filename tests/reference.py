"""A slow reference, written from the definitions. It shares no code with the solver."""

from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import combinations, permutations, product
from math import exp

import numpy as np


def laplacian(adjacency):
    return np.diag(adjacency.sum(axis=1)) - adjacency


def equations(adjacency, s0, s1, kappa=None, gamma=0, innate=0.5):
    """M and b of the steady state M x = b. An absolute leader's row says x = its party."""
    n = len(adjacency)
    matrix = laplacian(adjacency) + np.diag(np.broadcast_to(gamma, n))
    b = np.broadcast_to(gamma * innate, n).astype(matrix.dtype)
    return _with_leaders(matrix, b, s0, s1, kappa)


def textbook(adjacency, s0, s1, susceptibility, kappa=None, innate=0.5):
    """x = ΛWx + (I − Λ)s, where W keeps the diagonal. A κ is scaled like the rest of its row."""
    total = adjacency.sum(axis=1)
    matrix = np.eye(len(total)) - (susceptibility / total)[:, None] * adjacency
    kappa = None if kappa is None else kappa * susceptibility / total
    return _with_leaders(matrix, (1 - susceptibility) * innate, s0, s1, kappa)


def _with_leaders(matrix, b, s0, s1, kappa):
    for party, leaders in enumerate((s0, s1)):
        for u in leaders:
            if kappa is None:
                matrix[u], b[u] = 0, party
                matrix[u, u] = 1
            else:
                matrix[u, u] += np.broadcast_to(kappa, len(b))[u]
                b[u] += party * np.broadcast_to(kappa, len(b))[u]
    return matrix, b


def opinions(adjacency, s0, s1, **model):
    build = textbook if "susceptibility" in model else equations
    return np.linalg.solve(*build(adjacency, s0, s1, **model))


def mean(adjacency, s0, s1, audience=None, **model):
    return np.average(opinions(adjacency, s0, s1, **model), weights=audience)


def limit(adjacency, s0, s1, kappa=None, gamma=0, innate=0.5, start=None):
    """Where ẋ = b − M x ends on any network, by 2⁴⁰ short steps from `start` or `innate`."""
    matrix, b = equations(adjacency, s0, s1, kappa, gamma, innate)
    n = len(b)
    # Two more states, fixed at 1 and at 0, make each step a stochastic matrix.
    rates = np.zeros((n + 2, n + 2))
    rates[:n] = np.column_stack([-matrix, b, np.maximum(matrix.sum(axis=1) - b, 0)])
    rates[:n, -1] *= rates[:n, -1] > 1e-11  # The rest is rounding, which would act as a pull.
    step = np.eye(n + 2) + rates / (2 * matrix.diagonal().max())
    for _ in range(40):
        step = step @ step
        step /= step.sum(axis=1, keepdims=True)
    return step[:n] @ [*np.broadcast_to(innate if start is None else start, n), 1, 0]


def rational(array):
    return np.frompyfunc(Fraction, 1, 1)(array)


def solve_exactly(matrix, b):
    """Gauss–Jordan elimination in fractions; an M-matrix needs no pivoting."""
    table = rational(np.column_stack([matrix, b]))
    for i in range(len(b)):
        table[i] = table[i] / table[i, i]
        for j in np.flatnonzero(table[:, i]):
            if j != i:
                table[j] = table[j] - table[j, i] * table[i]
    return table[:, -1]


def exact_opinions(adjacency, s0, s1, kappa=None):
    kappa = None if kappa is None else Fraction(kappa)
    system = equations(rational(adjacency), s0, s1, kappa, innate=0)
    return solve_exactly(*system).astype(float)


def precise_flow(adjacency, s0, s1, time, start):
    """Opinions at `time` with absolute leaders: 2¹⁶⁰ Euler steps in 120-digit decimals."""
    exact = np.frompyfunc(Decimal, 1, 1)
    with localcontext(prec=120):
        step = -laplacian(exact(adjacency)) * Decimal(time) / 2**160
        step[s0 + s1] = 0
        step += np.eye(len(step), dtype=int)
        for _ in range(160):
            step = step @ step
        x = exact(start)
        x[s0], x[s1] = 0, 1
        return (step @ x).astype(float)


def exact_stationary(adjacency):
    exact = rational(adjacency)
    flow = np.append(Fraction(1), solve_exactly(laplacian(exact).T[1:, 1:], exact[0, 1:]))
    flow = flow * exact.sum(axis=1)
    return (flow / flow.sum()).astype(float)


def walk_pseudoinverse(adjacency):
    """π, and the pseudoinverse of the paper's ℒ = Π(I − Wᵀ)."""
    step = adjacency / adjacency.sum(axis=1, keepdims=True)
    values, vectors = np.linalg.eig(step.T)
    pi = vectors[:, np.argmin(abs(values - 1))].real
    pi /= pi.sum()
    return pi, np.linalg.pinv(np.diag(pi) @ (np.eye(len(pi)) - step), rcond=1e-12)


def all_means(adjacency, s0, k, candidates=None, **model):
    pool = [u for u in range(len(adjacency)) if u not in s0] if candidates is None else candidates
    sets = (s for size in range(k + 1) for s in combinations(pool, size))
    return {s: mean(adjacency, s0, s, **model) for s in sets}


def greedy(adjacency, s0, bound, k, **model):
    """Algorithm 2, line by line."""
    chosen, pool = [], [u for u in range(len(adjacency)) if u not in s0]
    while pool and len(chosen) < k:
        mu, s = max((mean(adjacency, s0, [*chosen, u], **model), u) for u in pool)
        if mu <= bound:
            chosen.append(s)
        pool.remove(s)
    return mean(adjacency, s0, chosen, **model)


def bound_search(adjacency, s0, alpha, k, delta, **model):
    """Algorithm 1, line by line: the μ that it ends with, and the bounds that it tries."""
    result, low, high, bound, least, tried = 0.0, alpha, 1.0, 1.0, alpha, []
    while not tried or high / low > exp(delta):
        tried.append(bound)
        mu = greedy(adjacency, s0, bound, k, **model)
        if abs(mu - alpha) < least:
            result, least = mu, abs(mu - alpha)
        if mu > alpha:
            while mu <= (low + high) / 2:
                high = (low + high) / 2
        else:
            low = bound
            if alpha + abs(mu - alpha) < high:
                bound = high = alpha + abs(mu - alpha)
                continue
        bound = (low + high) / 2
    return result, tried


def voter_chain(adjacency, s0, s1, start, rounds):
    """Every state of the lazy voter model, and its chance after `rounds`."""
    states = np.array(list(product((0, 1), repeat=len(adjacency))))

    def chances(of_one):
        of_one = np.array(of_one, dtype=float)
        of_one[s0], of_one[s1] = 0, 1
        return np.where(states, of_one, 1 - of_one).prod(axis=1)

    total = adjacency.sum(axis=1)
    heard = [
        [row @ x / d if d else own for row, d, own in zip(adjacency, total, x, strict=True)]
        for x in states
    ]
    step = np.array([chances((x + y) / 2) for x, y in zip(states, heard, strict=True)])
    return states, chances(start) @ np.linalg.matrix_power(step, rounds)


def with_ties(adjacency, ties, cut, directed):
    result = adjacency.copy()
    for u, v in ties:
        assert u != v and (result[u, v] > 0) == cut
        result[u, v] = 0 if cut else np.median(adjacency[adjacency > 0])
        if not directed:
            result[v, u] = result[u, v]
    return result


def tie_pairs(adjacency, cut, among, directed, leaders=(0, 1)):
    two_steps = adjacency @ adjacency > 0
    return [
        (u, v)
        for u, v in (permutations if directed else combinations)(range(len(adjacency)), 2)
        if (adjacency[u, v] > 0) == cut
        and (among != "followers" or not {u, v} & {*leaders})
        and (among != "friends" or two_steps[u, v])
    ]


def loss(x, goal):
    return x.var() * len(x) if goal == "polarisation" else abs(x.mean() - goal)


def committed(adjacency, s0, s1, commitment, susceptibility=1.0, innate=0.5):
    """Repeat x = c·party + (1 − c)(λWx + (1 − λ)s) until it ends, by squaring the step.

    Each round is lazy, so it ends on any network. Someone who follows nobody would settle on s if
    λ is below 1, and else stays wherever they are.
    """
    n = len(adjacency)
    listens, innate = np.broadcast_to(susceptibility, n), np.broadcast_to(innate, n)
    alone = adjacency.sum(axis=1) == 0
    weights, listens = adjacency + np.diag(alone), np.where(alone & (listens < 1), 0.0, listens)
    # Two more states are fixed at 1 and at 0.
    step = np.eye(n + 2)
    step[:n, :n] = listens[:, None] * weights / weights.sum(axis=1, keepdims=True)
    step[:n, n], step[:n, n + 1] = (1 - listens) * innate, (1 - listens) * (1 - innate)
    for leaders, party in ((s1, n), (s0, n + 1)):
        for u in leaders:
            share = np.broadcast_to(commitment, n)[u]
            step[u] *= 1 - share
            step[u, party] += share
    # Steps in proportion to the degrees keep the consensus of a closed group that has no leader.
    pace = np.append(weights.sum(axis=1), [1, 1])
    step = np.eye(n + 2) + (pace / (2 * pace.max()))[:, None] * (step - np.eye(n + 2))
    for _ in range(40):
        step = step @ step
        step /= step.sum(axis=1, keepdims=True)
    return step[:n] @ [*innate, 1, 0]
