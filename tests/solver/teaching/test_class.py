"""Names, favourites and the experiment's arithmetic."""

import json
import re

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import Contest
from solver.exports.page import SCRIPTS, catalogue
from solver.scenarios.evidence import _CHECKED
from solver.teaching.experiment import CAMPS, FOUR, STAR, Experiment, dealt
from solver.teaching.marking import Mark, Results
from solver.teaching.names import LONGEST_NICKNAME, tidied


@pytest.mark.parametrize(
    ("typed", "kept"),
    [
        ("علی\u200cرضا", "علی\u200cرضا"),
        ("👩\u200d🚀", "👩\u200d🚀"),
        ("﷽" * 20, "﷽" * 2),
        ("Zoe\u0308", "Zoë"),
        ("x" + "\u0316" * 15, "x" + "\u0316" * 3),
        ("\u2800\u3164\ufe0f\u200b\ud800", ""),
    ],
)
def test_a_nickname_keeps_its_spelling_and_its_room(typed, kept):
    assert tidied(typed) == kept


@given(st.text())
def test_any_nickname_is_one_short_line(typed):
    name = tidied(typed)
    assert len(name) <= LONGEST_NICKNAME and name == " ".join(name.split())


@pytest.mark.parametrize(
    ("picks", "favourites"),
    [
        ([[0], [1], [2], [3], [4], [5]], []),
        ([[0, 1], [0, 2], [3, 4]], [(0, 2)]),
        ([[0, 1, 2]], [(0, 1), (1, 1), (2, 1)]),
    ],
)
def test_nobody_is_picked_most_by_the_luck_of_a_tie(picks, favourites):
    marks = [Mark("", rows, "", 0, 0, 0) for rows in picks]
    assert Results(0.5, True, [], marks).favourites(3) == favourites


@pytest.mark.parametrize("n", [3, 4, 5, 6, 11, 28])
def test_every_deal_is_connected_and_has_its_shape(n):
    first = np.random.default_rng(n).permutation(n).tolist()
    graphs = {
        shape: nx.DiGraph([tie[:2] for tie in dealt(shape, first, np.random.default_rng(n))])
        for shape in (FOUR, STAR, CAMPS)
    }
    assert all(len(one) == n and nx.is_strongly_connected(one) for one in graphs.values())
    assert {degree for _, degree in graphs[FOUR].out_degree} == {min(4, n - 1)}
    assert sorted(degree for _, degree in graphs[STAR].out_degree) == [1] * (n - 1) + [n - 1]
    assert sum(first[u] < n // 2 <= first[v] for u, v in graphs[CAMPS].edges) == 1


@pytest.mark.parametrize("seed", range(5))
def test_the_forecast_ends_at_the_solvers_steady_state(seed):
    rng = np.random.default_rng(seed)
    ties = [(u, v, rng.uniform(1, 3)) for u, v in nx.gnm_random_graph(15, 30, seed, True).edges]
    experiment = Experiment(ties, rng.integers(0, 101, 15).tolist(), 0.65, ([0], [1, 2]))
    innate = np.array(experiment.first) / 100
    contest = Contest(experiment.network, [1], susceptibility=0.65, innate=innate)
    assert experiment.forecast(60)[-1] / 100 == pytest.approx(contest.opinions([2, 3]), abs=1e-9)


@pytest.mark.parametrize("shape", [FOUR, CAMPS])
@pytest.mark.parametrize("rounds", [1, 2, 3])
def test_a_class_that_follows_the_model_gets_its_susceptibility_after_any_round(shape, rounds):
    rng = np.random.default_rng(rounds)
    first = rng.integers(0, 101, 14).tolist()
    experiment = Experiment(dealt(shape, first, rng), first, leaders=([0], [1]))
    later = []
    for number in range(rounds):
        seen = experiment.seen(experiment.answers(later)[-1])
        present = [place for place in range(2, 14) if place != 4 + number]
        later.append({place: 0.6 * seen[place] + 0.4 * first[place] for place in present})
    found = experiment.fitted(later)
    assert (found.susceptibility, found.ties_help) == (0.6, True)
    assert found.errors["model"] == pytest.approx(0, abs=1e-3)


def test_the_page_says_what_python_says_of_the_evidence():
    english = catalogue("file")["en"]
    for key, line in _CHECKED.items():
        assert english[key].format(count=40) == line.format(40)


@pytest.mark.parametrize("page", ["file", "player"])
def test_every_language_has_every_sentence_with_its_values(page):
    def values(words):
        return {key: set(re.findall(r"\{(\w+)\}", json.dumps(one))) for key, one in words.items()}

    languages = catalogue(page)
    assert set(languages) >= {"en", "es", "fr", "de", "pt", "zh", "ar"}
    for tag, words in languages.items():
        assert values(words) == values(languages["en"]), tag
        assert bool(words["translated"]) == (tag != "en")
    folder = SCRIPTS if page == "file" else SCRIPTS / "player"
    source = "".join(file.read_text("utf-8") for file in folder.glob("*.*"))
    used = re.findall(r'(?:\bt\(|data-(?:t|title|label|placeholder)=)"(\w+)"', source)
    assert len(used) > 30 and set(used) <= set(languages["en"])
