"""Every promise of every back end, against exact fractions, where weights span 18 decades."""

from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from scipy import sparse

from solver import AccuracyError, Contest, InputError, Network
from solver.model import equations
from tests import reference
from tests.graphs import BACKENDS, random_adjacency

N, K, GRAPHS = 7, 2, 40
ROUNDING = 1e-10  # the direct back ends' share of it; see docs/model.md


def exact_case(seed):
    """A contest's arguments, and μ of every set of up to K + 1 leaders, from fractions."""
    rng = np.random.default_rng(seed)
    adjacency = random_adjacency(seed, N, seed % 3 > 0, 0.3, decades=[18, 18, 18, 8][seed % 4])
    kappa = float(10 ** rng.uniform(-3, 3)) if seed % 5 == 0 else None
    gamma = 10 ** rng.uniform(-9, 0, N) if seed % 7 == 0 else np.zeros(N)
    audience = np.append(rng.integers(0, 3, N - 1), 1) if seed % 6 == 1 else np.ones(N, int)

    def mean(s0, s1):
        pull = None if kappa is None else Fraction(kappa)
        exact = reference.rational(adjacency), s0, s1, pull, reference.rational(gamma)
        x = reference.solve_exactly(*reference.equations(*exact, Fraction(1, 2)))
        return float(x @ audience.astype(object) / int(audience.sum()))

    sets = [s for size in range(K + 1) for s in combinations(range(1, N), size)]
    replies = [mean([0, *s], [1]) for s in sets if 1 not in s and len(s) < 2]
    options = {"kappa": kappa, "conviction": gamma, "audience": audience}
    return Network.from_scipy(adjacency), options, mean, {s: mean([0], s) for s in sets}, replies


def check_claims(contest, mean, means, replies, alpha):
    """Assert all that the answers promise, and say whether `best` claimed to be optimal."""
    values = np.array(list(means.values()))
    least, claimed = abs(values - alpha).min(), False
    exhaustive = [] if equations.FEW == 0 else ["brute-force"]
    for method in ["best", "bound-search", *exhaustive]:
        choice = contest.select(alpha, K, method)
        true = means[tuple(sorted(choice.leaders))]
        steps = [means[tuple(sorted(choice.leaders[:i]))] for i in range(len(choice.path))]
        assert choice.path == pytest.approx(steps, abs=1e-9)
        assert choice.lower_bound <= least + ROUNDING
        assert not choice.optimal or abs(true - alpha) <= least + 1e-6 + ROUNDING
        assert choice.ceiling is None or values.max() <= choice.ceiling + ROUNDING
        assert not choice.out_of_reach or not values.min() - 9e-7 <= alpha <= values.max() + 9e-7
        if choice.guarantee:
            optimum = values[abs(values - alpha).argmin()]
            assert choice.guarantee * optimum <= true + 1e-9
            assert choice.guarantee * true <= optimum + 1e-9
        claimed |= method == "best" and choice.optimal

    reach = contest.reach(K)
    assert reach.low == pytest.approx(values.min(), abs=1e-9)
    assert abs(values - reach.high).min() <= 1e-9
    assert values.max() <= reach.ceiling + ROUNDING

    reply = contest.reply([1], 1)
    assert reply.floor <= min(replies) + ROUNDING
    assert not reply.optimal or mean([0, *reply.leaders], [1]) <= min(replies) + 1e-9 + ROUNDING

    try:
        fewest = contest.fewest(alpha, 1e-3)
    except InputError:
        assert mean([0], range(1, N)) < alpha - 1e-3
    else:
        if fewest.optimal:
            assert abs(mean([0], fewest.leaders) - alpha) <= 1e-3 + ROUNDING
            smaller = [mu for s, mu in means.items() if len(s) < len(fewest.leaders)]
            assert all(abs(mu - alpha) > 1e-3 - ROUNDING for mu in smaller)
    return claimed


@pytest.mark.slow
def test_no_claim_is_false(monkeypatch):
    modes = [(backend, equations.FEW) for backend in BACKENDS] + [("iterative", 0)]  # 0: estimated
    refused, claimed = dict.fromkeys(modes, 0), dict.fromkeys(modes, 0)
    for seed in range(GRAPHS):
        network, options, mean, means, replies = exact_case(seed)
        rng = np.random.default_rng(seed)
        alpha = [rng.choice(list(means.values())), rng.random(), 1.0][rng.integers(3)]
        for backend, few in modes:
            monkeypatch.setattr(equations, "FEW", few)
            try:
                contest = Contest(network, [0], backend=backend, **options)
                claimed[backend, few] += check_claims(contest, mean, means, replies, alpha)
            except AccuracyError:
                refused[backend, few] += 1
            except AssertionError as error:
                raise AssertionError(f"Seed {seed}, {backend}, FEW = {few}") from error
    assert max(refused.values()) <= GRAPHS / 10
    assert [claimed[mode] for mode in modes[:2]] == [GRAPHS, GRAPHS]
    assert claimed[modes[2]] >= 0.6 * GRAPHS  # Claiming nothing would be true too.


def test_gains_do_not_rest_on_a_transposed_solve():
    """Cliques of very different weights hang in a row from a crowd too large to factorise."""
    u, rng = np.repeat(np.arange(6000), 10), np.random.default_rng(51)
    crowd = sparse.csr_array((np.ones(len(u)), (u, rng.integers(6000, size=len(u)))), (6000, 6000))
    cliques = [weight * (1 - np.eye(10)) for weight in (1e-4, 1e4, 0.1, 1e4)]
    adjacency = sparse.lil_array(sparse.block_diag([crowd, *cliques]))
    ties = [(1e3, 10), (0.01, 10), (10, 1e3), (1e-3, 1e-4)]
    for a, b, tie in zip([0, 6000, 6010, 6020], range(6000, 6040, 10), ties, strict=True):
        adjacency[a, b], adjacency[b, a] = tie
    contest = Contest(Network.from_scipy(adjacency, whole=True), [6001], candidates=[1, 2])
    means = [contest.mean([1]), contest.mean([2])]
    assert contest.backend == "iterative"
    assert [contest.select(mu, 1, "best").leaders for mu in means] == [[1], [2]]
    assert contest.reach(1).high == pytest.approx(max(means), abs=1e-9)
