"""Results hold Python's own types, and no count can exhaust memory."""

import dataclasses
import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import Contest, InputError, Network, consensus, domination, sweep, walks
from solver.methods import METHODS
from tests.graphs import BACKENDS, in_pieces, random_adjacency, random_model, seeds, unweighted

PATH = unweighted(nx.path_graph(5))


def foreign(value, where="result"):
    """Where `value` holds a NumPy scalar. Arrays are meant."""
    if isinstance(value, np.generic):
        yield where
    elif dataclasses.is_dataclass(value):
        for field in dataclasses.fields(value):
            yield from foreign(getattr(value, field.name), f"{type(value).__name__}.{field.name}")
    elif isinstance(value, dict):
        yield from foreign([*value, *value.values()], where)
    elif isinstance(value, list | tuple):
        for item in value:
            yield from foreign(item, where)


@settings(max_examples=30, deadline=None)
@given(seeds, st.sampled_from(BACKENDS), st.sampled_from([0, 0.3, 1]), st.booleans(), st.booleans())
def test_a_contest_answers_in_pythons_own_types(seed, backend, alpha, pieces, priced):
    adjacency = in_pieces(seed, 8) if pieces else random_adjacency(seed, 8)
    model = random_model(seed, 8)[1]
    contest = Contest(Network.from_scipy(adjacency, whole=True), [0], backend=backend, **model)
    alpha, k, s1 = np.float64(alpha), np.int64(2), np.array([3])
    prices = {"costs": "followers", "budget": np.float64(3)} if priced else {}
    usable = [m for m in METHODS if "conviction" not in model or m not in ("ds", "er", "pds")]
    results = [
        *(contest.select(alpha, k, method, **prices) for method in usable),
        contest.fewest(0.1, 0.1, **prices),
        contest.reach(k, **prices),
        contest.reply(s1, k),
        contest.spread(s1, samples=2),
        contest.rewire(s1, 1, alpha, among="anyone"),
        contest.simulate(s1, "voter", runs=2, rounds=2),
        contest.turnout(s1, 2),
        contest.worth(3, s1, alpha),
        contest.shares(1, s1),
        *(ask(s1) for ask in (contest.mean, contest.outcome, contest.basis, contest.settling_time)),
        contest.estimated,
    ]
    assert list(foreign(results)) == []


def test_the_functions_of_a_network_answer_in_pythons_own_types():
    pairs = walks.hitting_time, walks.commute_time, walks.effective_resistance
    results = [
        *(ask(PATH, 0, 3) for ask in (*pairs, domination.domination_score)),
        domination.balance_error(PATH, 0, 3, 0.5),
        domination.centrality_balance_error(PATH, 0, 3),
        domination.domination_scores(PATH, 0),
        consensus.consensus(PATH, 0.3),
        consensus.closed_groups(PATH),
        (PATH.edge_count, PATH.index(np.int64(2)), PATH.strongly_connected),
    ]
    assert list(foreign(results)) == []


ASKS = {
    "spread": lambda c, n: c.spread([4], samples=n),
    "turnout": lambda c, n: c.turnout([4], samples=n),
    "runs": lambda c, n: c.simulate([4], "voter", runs=n),
    "rounds": lambda c, n: c.simulate([4], "voter", rounds=n),
    "times": lambda c, n: c.trajectory([4], range(n)),
    "draws": lambda c, n: sweep(PATH, [0], draws=n),
    "several k": lambda c, n: sweep(PATH, [0], k=range(1, n)),
}


@pytest.mark.parametrize("count", [10**10, 10**400], ids=["huge", "beyond floats"])
@pytest.mark.parametrize("name", ASKS)
def test_a_count_that_takes_memory_has_a_limit(name, count):
    with pytest.raises(InputError, match="at most"):
        ASKS[name](Contest(PATH, [0]), count)


@pytest.mark.parametrize(
    "ask",
    [
        lambda c, k: c.select(1, k).leaders,
        lambda c, k: c.select(1, 2, "best", work=k).leaders,
        lambda c, k: c.reach(k),
        lambda c, k: c.reply([4], k).leaders,
        lambda c, k: c.rewire([4], k, "polarisation").ties,
    ],
)
def test_a_count_that_the_network_bounds_may_be_huge(ask):
    contest = Contest(PATH, [0])
    assert ask(contest, 10**10) == ask(contest, 1000)
    with pytest.raises(InputError, match="at most"):
        ask(contest, 10**400)


@pytest.mark.parametrize("values", [range(10**10), itertools.repeat(0.5)], ids=["range", "endless"])
def test_too_many_values_for_the_nodes_are_not_all_read(values):
    with pytest.raises(InputError, match="but the network has 5 nodes"):
        Contest(PATH, [0], innate=values)
