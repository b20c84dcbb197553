"""The voter model against an exact Markov chain, and the other rules by hand."""

import networkx as nx
import numpy as np
import pytest

from solver import Contest, InputError, Network
from solver.model.rules import RULES
from solver.support.progress import watching
from tests import reference
from tests.graphs import in_pieces, random_adjacency, unweighted

RUNS = 20_000  # A share is then within 0.015 of its chance, by four standard errors.


def listener(*weights):
    """Node 0 leads party 0, and node 1 follows it and the others, who follow nobody."""
    adjacency = np.zeros((len(weights) + 1,) * 2)
    adjacency[1, [0, *range(2, len(adjacency))]] = weights
    return Contest(Network.from_scipy(adjacency, whole=True), [0])


@pytest.mark.parametrize("rounds", [1, 6])
@pytest.mark.parametrize(
    "adjacency",
    [random_adjacency(1, 6), 1.0 * (random_adjacency(2, 6, False) > 0), in_pieces(3, 7)],
)
def test_the_voter_model_is_its_markov_chain(adjacency, rounds):
    n = len(adjacency)
    contest, start = Contest(Network.from_scipy(adjacency, whole=True), [0]), np.linspace(0, 1, n)
    found = contest.simulate([1], "voter", start=start, runs=RUNS, rounds=rounds)
    states, chances = reference.voter_chain(adjacency, [0], [1], start, rounds)
    assert found.opinions == pytest.approx(chances @ states, abs=0.015)
    counts = np.bincount(np.rint(found.means * n).astype(int), minlength=n + 1) / RUNS
    assert counts == pytest.approx(np.bincount(states.sum(axis=1), chances), abs=0.015)


def test_voters_end_at_the_steady_state_on_average():
    contest = Contest(Network.from_scipy(random_adjacency(5)), [0], audience=np.arange(10))
    found = contest.simulate([1], "voter", runs=4000, rounds=120)
    assert found.opinions == pytest.approx(contest.opinions([1]), abs=0.035)
    assert found.mu == pytest.approx(np.average(found.opinions, weights=np.arange(10)))
    assert (found.averages[-1], found.notes) == (pytest.approx(found.mu), ())


@pytest.mark.parametrize(
    ("weights", "start", "expected"),
    [((1, 2), 0, 0.5), ((2, 1), 1, 0.5), ((1, 1), 1, 1), ((1, 1), 0, 0)],
)
def test_majority(weights, start, expected):
    found = listener(*weights).simulate([2], "majority", start=start, runs=RUNS, rounds=1)
    assert found.opinions[1] == pytest.approx(expected, abs=0.015)


def test_threshold():
    contest = listener(0.7, 0.1, 0.2, 1e-30)
    for threshold, turned in (0, 1), (0.3, 1), (0.31, 0):
        found = contest.simulate([2, 3], "threshold", threshold=threshold, runs=3)
        assert found.opinions.tolist() == [0, turned, 1, 1, 0]
        assert found.means == pytest.approx([(2 + turned) / 5] * 3)


def test_deffuant():
    """From 0.7, a quarter of the draws are too far away, and the rest lead half way to 1."""
    found = listener(1, 3).simulate([2], "deffuant", confidence=0.3, start=0.7, runs=RUNS, rounds=1)
    assert np.unique((3 * found.means - 1).round(9)).tolist() == [0.7, 0.85]
    assert found.opinions[1] == pytest.approx(0.7 + 0.75 * 0.15, abs=0.003)


@pytest.mark.parametrize(
    ("confidence", "expected"), [(0.2, 0.7), (0.3, (2 * 0.7 + 3) / 5), (0.7, (2 * 0.7 + 3) / 6)]
)
def test_hegselmann_krause(confidence, expected):
    options = {"confidence": confidence, "start": 0.7, "rounds": 1}
    found = listener(1, 3).simulate([2], "hegselmann-krause", **options)
    assert found.frames == pytest.approx(np.array([[0, 0.7, 1], [0, expected, 1]]))


@pytest.mark.parametrize("rule", RULES)
def test_every_rule_repeats_says_what_it_leaves_out_and_can_be_cancelled(rule):
    contest = Contest(Network.from_scipy(in_pieces(0), whole=True), [0], 2.0, conviction=0.1)
    first, again = (contest.simulate([1], rule, threshold=0.4, confidence=0.3) for _ in range(2))
    assert np.array_equal(first.means, again.means)
    assert (first.frames[:, :2] == [0, 1]).all()
    assert first.frames.min() >= 0 and first.frames.max() <= 1
    assert sum("left out" in note for note in first.notes) == (3 if RULES[rule].setting else 4)
    with pytest.raises(ZeroDivisionError), watching(lambda stage, part: 1 / (part < 0.5)):
        contest.simulate([1], rule)


def test_a_run_that_is_too_short_says_so():
    found = Contest(unweighted(nx.path_graph(30)), [0]).simulate([29], "threshold", rounds=8)
    assert "still moving" in found.notes[0]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("rule", "vote"),
        ("threshold", 2),
        ("confidence", -1),
        ("start", 3),
        ("runs", 0),
        ("rounds", 1e12),
    ],
)
def test_bad_settings_are_named(name, value):
    with pytest.raises(InputError, match=name):
        listener(1, 1).simulate([2], **{"rule": "voter", name: value})
