"""A survey's answers as opinions."""

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import Contest, InputError, Network
from solver.networks.scales import on_scale, proposed_scale

FIVE = ["Strongly disagree", "Disagree", "Neither agree nor disagree", "Agree", "Strongly agree"]


def asked(*answers):
    graph = nx.path_graph(len(answers))
    nx.set_node_attributes(graph, dict(enumerate(answers)), "view")
    return Network.from_networkx(graph)


@pytest.mark.parametrize(
    ("answers", "opinions"),
    [
        (["2", "4", "", None], [0.25, 0.75, 0.5, 0.5]),
        ([2.0, 5, float("nan")], [0.25, 1, 0.5]),
        (["1", "7", "2,5"], [0, 1, 0.25]),
        ([0, 8, 10], [0, 0.8, 1]),
        ([0.2, 0.9], [0.2, 0.9]),
        (["−2", "+1"], [0, 0.75]),
        (["1 - Not at all", "3", "5 (very much)", "N/A"], [0, 0.5, 1, 0.5]),
        (["agree ", "Strongly Agree", "Agree", "Don’t know"], [0.75, 1, 0.75, 0.5]),
        (["Somewhat oppose", "Strongly support"], [0.25, 1]),
        (["Yes", "No", "Maybe", "Prefer not to say"], [1, 0, 0.5, 0.5]),
        (["Unlikely", "Very likely"], [0.25, 1]),
    ],
)
def test_the_proposed_scale(answers, opinions):
    network = asked(*answers)
    assert on_scale(network, "view", proposed_scale(network, "view")) == pytest.approx(opinions)


@given(st.permutations(FIVE))
def test_the_usual_words_are_put_in_order(answers):
    assert list(proposed_scale(asked(*answers), "view")) == FIVE


def test_free_text_and_dates_are_no_scale():
    assert proposed_scale(asked(*(f"Because {i}" for i in range(12))), "view") is None
    assert proposed_scale(asked(*(f"2026-12-{i + 1:02} 9:10" for i in range(12))), "view") is None


def test_a_contest_takes_a_scale():
    contest = Contest(asked(1, 2, 5), [], susceptibility=0, innate="view", innate_scale=[5, 1])
    assert contest.opinions().tolist() == [1, 0.75, 0]


@pytest.mark.parametrize(
    ("innate", "scale", "message"),
    [
        ("view", [1, 4], "2 answered '5' under 'view', which is not on the scale 1, 4"),
        ("view", ["No", "Yes"], "0 answered '1'"),
        ("view", [1, 1.0], "two or more different"),
        ("view", "15", "two or more different"),
        (0.5, [1, 5], "name a node attribute"),
    ],
)
def test_refusals(innate, scale, message):
    with pytest.raises(InputError, match=message):
        Contest(asked(1, 2, 5), [0], innate=innate, innate_scale=scale)
