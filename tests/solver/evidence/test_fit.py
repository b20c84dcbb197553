"""`fit` against a slow reference, real answers, and made-up groups whose rule is known."""

import re
from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import lsq_linear

from solver import InputError, Network, fit
from solver.evidence import settling
from solver.experiments import crowds_experiment
from solver.networks.made_up import AUTUMN, SPRING, group, school
from solver.support.progress import watching
from tests.real_data import data_file

WORDS = ["Nie", "Selten", "Manchmal", "Oft", "Immer"]


def answers(network):
    return (np.array(network.attributes[name], float) for name in ("first", "second"))


def slow_fit(network, before, after, groups, leaders, susceptibility):
    """The squared error, the drift, m and the predictions at one λ, from a dense solve."""
    n, weights = len(network), network.adjacency.toarray() + np.diag(network.self_weights)
    weights += np.diag(weights.sum(axis=1) == 0)
    usual = pd.Series(before).groupby(groups).transform("mean").to_numpy()
    start, listens = np.where(np.isnan(before), usual, before), np.full(n, susceptibility)
    start[leaders], listens[leaders] = after[leaders], 0
    heard = listens[:, None] * weights / weights.sum(axis=1, keepdims=True)
    x = np.linalg.solve(np.eye(n) - heard, (1 - listens) * start)
    scored = ~np.isnan(before + after) & ~np.isin(range(n), leaders)
    terms = np.column_stack([np.ones(n), usual - x])
    best = lsq_linear(terms[scored], (after - x)[scored], ([-np.inf, 0], [np.inf, 1]), "bvls")
    return 2 * best.cost, *best.x, x + terms @ best.x


@pytest.mark.slow
@settings(max_examples=15, deadline=None)
@given(st.integers(0, 999), st.floats(0, 0.95), st.floats(0, 0.6), st.booleans())
def test_the_fit_is_the_best_that_a_slow_search_finds(seed, truth, to_mean, led):
    rng, made = np.random.default_rng(seed), group(40, susceptibility=truth, to_mean=to_mean)
    ties = made.adjacency.toarray() * rng.uniform(0.2, 3, (40, 40))
    ties[7], ties[3, 3] = 0, 2  # One follows nobody, and one gives weight to themselves.
    network = Network.from_scipy(ties, whole=True)
    before, after = (10 * column - 3 for column in answers(made))
    before[rng.choice(40, 3)], after[rng.choice(range(2, 40), 3)] = np.nan, np.nan
    groups, leaders = np.arange(40) % 3, [0, 1] if led else []
    found = fit(network, before, after, groups=groups, leaders=leaders)

    question = network, before, after, groups, leaders
    errors = [slow_fit(*question, step / 100)[0] for step in range(100)]
    error, drift, m, predicted = slow_fit(*question, found.susceptibility)
    assert abs(100 * found.susceptibility - np.argmin(errors)) < 1.01 or error < min(errors) + 1e-6
    predicted[leaders] = after[leaders]
    assert (found.drift, found.to_mean) == pytest.approx((drift, m), abs=1e-6)
    assert found.predicted == pytest.approx(predicted, abs=1e-6)
    assert found.scored == np.isfinite(before + after)[len(leaders) :].sum()
    assert found.interval[0] <= found.susceptibility <= found.interval[1]


def test_pairs_by_hand():
    """Two who follow each other end λ / (1 + λ) of the way to each other: a third, at λ = ½."""
    pairs = Network.from_networkx(nx.Graph([(i, i + 1) for i in range(0, 24, 2)]), whole=True)
    before = np.ravel([[i % 5, i % 5 + 3 * (1 + i % 2)] for i in range(12)])
    partner = before.reshape(-1, 2)[:, ::-1].ravel()
    found = fit(pairs, before, before + (partner - before) / 3 + 2)
    assert (found.susceptibility, found.interval, found.ties_help) == (0.5, (0.5, 0.5), True)
    assert (found.drift, found.to_mean, found.errors["model"]) == pytest.approx((2, 0, 0), abs=1e-4)
    assert found.errors["no change"] == pytest.approx(np.sqrt((1 + 9 + 0 + 16) / 4))
    assert found.likeness == pytest.approx(np.corrcoef(before, partner)[0, 1])


def test_the_coarse_grid_of_a_large_network_finds_the_same(monkeypatch):
    network = group(400, susceptibility=0.83, to_mean=0.1, noise=0.02)
    fine = fit(network, "first", "second")
    monkeypatch.setattr(settling, "_SMALL", 0)
    coarse = fit(network, "first", "second")
    assert coarse.susceptibility == fine.susceptibility == pytest.approx(0.83, abs=0.02)
    assert coarse.errors == pytest.approx(fine.errors, rel=1e-3)


def check(found, scored, susceptibility, interval, errors, likeness, ties_help):
    assert (found.scored, found.susceptibility) == (scored, susceptibility)
    assert found.interval == pytest.approx(interval, abs=0.03)
    assert list(found.errors.values()) == pytest.approx(errors, abs=0.002)
    assert (round(found.likeness, 2), found.ties_help) == (likeness, ties_help)
    assert ("likeness alone" in found.verdict) == (likeness > 0) and not found.notes


@pytest.mark.parametrize(
    ("substance", "wave", "expected"),
    [
        ("alcohol", 1, (112, 0.20, (0, 0.46), [0.906, 0.809, 0.812], 0.44, False)),
        ("tobacco", 1, (138, 0.26, (0, 0.53), [0.620, 0.594, 0.596], 0.40, False)),
        ("tobacco", 2, (133, 0.43, (0.14, 0.64), [0.660, 0.642, 0.615], 0.47, True)),
    ],
)
def test_the_glasgow_school(substance, wave, expected):
    people = pd.read_csv(data_file("glasgow-people.csv"), index_col=0)
    friends = pd.read_csv(data_file(f"glasgow-wave{wave}.csv"), index_col=0).isin([1, 2])
    graph = nx.from_pandas_adjacency(friends.astype(int), nx.DiGraph)
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))  # One pupil named themselves.
    network = Network.from_networkx(graph, whole=True)
    check(fit(network, *(people[f"{substance}{w}"] for w in (wave, wave + 1))), *expected)


def test_the_crowds_experiment():
    data_file("crowds-experiment.csv")
    found = fit(crowds_experiment(), "first", "last", groups="trial")
    check(found, 2190, 0.66, (0.61, 0.71), [0.768, 0.469, 0.443], -0.02, True)


def fits(count, size, **rule):
    return [fit(group(size, seed=seed, **rule), "first", "second") for seed in range(count)]


@pytest.mark.slow
def test_intervals_hold_the_truth_and_false_alarms_are_rare():
    held = [
        found.interval[0] <= truth <= found.interval[1]
        for truth in (0.3, 0.65)
        for found in fits(25, 28, susceptibility=truth)
    ]
    assert np.mean(held) >= 0.9
    assert np.mean([found.ties_help for found in fits(30, 28, to_mean=0.4)]) <= 0.07


def test_likeness_fools_the_fit_and_the_verdict_says_that_it_can():
    for found in fits(3, 150, alike=True):
        assert found.ties_help and found.verdict.endswith("likeness alone can give this result.")


@pytest.mark.parametrize(
    ("size", "rule", "words"),
    [
        (
            150,
            {"susceptibility": 0.5, "noise": 0.06},
            r"whom helped to predict .* Among 150 people",
        ),
        (150, {"to_mean": 0.4}, r"whom did not help to predict .* Among 150 people"),
        (12, {"susceptibility": 0.5}, "12 people are too few to tell"),
        (40, {}, "“nobody changes” did at least as well"),
    ],
)
def test_the_verdict_is_plain_and_claims_no_cause(size, rule, words):
    network = group(size, **rule)
    for leaders in [], ["1", "2"]:
        verdict = fit(network, "first", "second", leaders=leaders).verdict
        assert leaders or re.search(words, verdict)
        assert 2 <= len(re.findall(r"\.( |$)", verdict)) <= 3
        assert "predict" in verdict and not re.search("caus|influen", verdict, re.IGNORECASE)


def test_leaders_are_held_and_their_move_is_told():
    network = group(60, susceptibility=0.5)
    before, after = answers(network)
    after[:2] = before[:2] + np.array([0.5, 0.3])
    found = fit(network, before, after, leaders=["1", "2"])
    assert (found.scored, found.leaders_moved) == (58, pytest.approx(0.4))
    assert "leaders' own answers moved by +0.4" in found.verdict
    after[1] = np.nan
    with pytest.raises(InputError, match="leader '2' has no second answer"):
        fit(network, before, after, leaders=["1", "2"])


def test_every_way_to_give_the_answers_gives_one_fit():
    network = group(60, susceptibility=0.5)
    points = [np.clip(np.rint(1 + 4 * column), 1, 5).astype(int) for column in answers(network)]
    plain = fit(network, *([None, *column[1:]] for column in points))
    english = ["strongly disagree", "Disagree", "Neutral", "agree ", "Strongly agree"]
    for blank, spell, scale in [
        ("", lambda x: WORDS[x - 1], WORDS),
        ("Don't know", lambda x: english[x - 1], None),
        ("IDK", lambda x: f"{x} - some words", None),
        (pd.NA, lambda x: x, [5, 1]),
        (np.nan, lambda x: f"{x},0", None),
    ]:
        before, after = ([blank, *map(spell, column[1:])] for column in points)
        by_node = dict(zip(network.nodes[:0:-1], after[:0:-1], strict=True))
        named = replace(network, attributes={"was": tuple(before)})
        assert fit(named, "was", by_node, scale=scale).findings() == plain.findings()
    scaled = fit(network, *([None, *(100 - 20 * column[1:])] for column in points))
    assert (scaled.susceptibility, scaled.interval) == (plain.susceptibility, plain.interval)
    assert scaled.errors["model"] == pytest.approx(20 * plain.errors["model"])
    assert scaled.drift == pytest.approx(-20 * plain.drift)


RISING = np.arange(30.0)
FIVE = RISING % 5 + 1


@pytest.mark.parametrize(
    ("before", "after", "options", "words"),
    [
        ([3] * 30, FIVE, {}, "first answers do not vary: all are 3"),
        (FIVE, ["Yes"] * 30, {}, "words, such as 'Yes'"),
        (["Yes"] * 30, ["yes"] * 30, {}, "do not vary"),
        (FIVE, FIVE, {}, "Nobody's answer changed"),
        (FIVE, [*FIVE[:8:-1][:9], *[None] * 21], {}, "Too few people gave both answers: 9"),
        ([None] * 30, [None] * 30, {}, "Too few people gave both answers: 0"),
        (FIVE, 20 * FIVE, {}, "different scales: the first answers run from 1 to 5"),
        (20 * FIVE, FIVE, {}, "different scales"),
        (FIVE, FIVE + 2, {"scale": [1, 5]}, "answered '6' under 'after'"),
        (FIVE, FIVE[::-1], {"scale": "12345"}, "scale must list two or more"),
        (FIVE, [np.inf, *FIVE[1:]], {}, "'inf'"),
        (FIVE, FIVE[1:], {}, "after must be .* each of the 30 nodes"),
        (3, FIVE, {}, "before must be"),
        (FIVE, "third", {}, "no node attribute is called 'third'"),
        (FIVE, {"nobody": 1}, {}, "no node 'nobody'"),
    ],
)
def test_answers_that_cannot_be_fitted_are_refused(before, after, options, words):
    with pytest.raises(InputError, match=words):
        fit(group(30), before, after, **options)


@pytest.mark.parametrize(
    ("before", "after", "words"),
    [
        (FIVE, np.rint(1.5 * FIVE - 0.5), "may be on different scales"),
        (np.rint(2.25 * FIVE - 1.25), FIVE, "may be on different scales"),
        (FIVE, 6 - FIVE, "no scale is reversed"),
    ],
)
def test_doubtful_answers_get_a_warning_in_the_verdict(before, after, words):
    found = fit(group(30), before, after)
    assert words in found.verdict and words in found.notes[0]


def test_answers_that_only_drew_together_get_no_warning():
    assert not fit(group(30), RISING % 11, np.rint(3 + 0.4 * (RISING % 11))).notes


def test_the_made_up_school_gives_back_its_own_susceptibility():
    found = fit(school(), AUTUMN, SPRING, groups="Class")
    assert found.ties_help and found.interval[0] < 0.5 < found.interval[1]
    cut = fit(school().largest_component(), AUTUMN, SPRING)
    assert "Only the strong component was fitted" in cut.notes[0]


def test_a_fit_reports_its_progress_and_can_be_cancelled():
    seen = []

    def watch(stage, fraction):
        seen.append(fraction)
        if fraction > 0.5:
            raise KeyboardInterrupt

    with watching(watch), pytest.raises(KeyboardInterrupt):
        fit(group(30), "first", "second")
    assert seen == sorted(seen) and len(set(seen)) > 10
