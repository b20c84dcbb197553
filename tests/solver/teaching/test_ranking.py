from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from solver import Contest, Network
from solver.teaching import ranking as module
from solver.teaching.ranking import percent, ranking
from tests import reference
from tests.graphs import BACKENDS, in_pieces, random_adjacency, random_model


def test_a_rank_on_a_path():
    found = ranking(Contest(Network.from_networkx(nx.path_graph(5)), [0]), 1)
    # The five picks give 0, 0.8, 0.7, 0.6 and 0.5. A tie is not beaten.
    assert [found.beaten(mu, 0.65) for mu in (0.7, 0.6, 0.5, 0)] == [0.6, 0.6, 0.2, 0]
    assert found.words(0.7, 0.68) == "closer than 80% of all picks"
    assert [percent(x) for x in (0, 0.29, 0.9899, 0.995, 1)] == [
        "0%",
        "29%",
        "98%",
        "99.5%",
        "99.9%",
    ]


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("seed", range(8))
def test_every_pick_is_counted_once(seed, backend):
    adjacency = (in_pieces if seed % 2 else random_adjacency)(seed, 10)
    slow, model = random_model(seed, 10)
    costs, pinned, allowed = np.arange(10) % 4, [1] * (seed % 3 == 0), range(2, 9)
    budget = 4 if seed > 3 else None
    network = Network.from_scipy(adjacency, whole=True)
    contest = Contest(network, [0], candidates=allowed, backend=backend, **model)
    found = ranking(contest, 3, pinned=pinned, candidates=allowed, costs=costs, budget=budget)
    sets = [[*pinned, *s] for size in range(4 - len(pinned)) for s in combinations(allowed, size)]
    fitting = [s for s in sets if budget is None or costs[s].sum() <= budget]
    expected = [reference.limit(adjacency, [0], s, **slow).mean() for s in fitting]
    assert found.exact
    assert np.sort(found.means) == pytest.approx(np.sort(expected), abs=1e-7)


@pytest.mark.slow
@pytest.mark.parametrize("budget", [None, 9])
def test_a_sample_is_near_the_count_and_the_same_each_time(budget, monkeypatch):
    contest = Contest(Network.from_networkx(nx.karate_club_graph()), [0])
    rules = {"costs": "followers", "budget": budget}
    monkeypatch.setattr(module, "WORK", 10**9)
    monkeypatch.setattr(module, "MOST_SOLVES", 10_000)
    whole = ranking(contest, 4, **rules)
    monkeypatch.setattr(module, "MOST_SOLVES", 600)
    sample, again = (ranking(contest, 4, **rules) for _ in range(2))
    assert whole.exact and not sample.exact
    assert sample.means.tolist() == again.means.tolist()
    for mu in np.quantile(whole.means, [0.1, 0.5, 0.9]):
        assert sample.beaten(mu, 1) == pytest.approx(whole.beaten(mu, 1), abs=0.06)
