"""The bounds of the iterative back end hold even where its solves are poor."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from solver import Contest
from solver.model.certificates import proven_gains
from solver.model.iterative_state import IterativeState
from tests.graphs import unweighted


@pytest.mark.parametrize("audience", [None, [1, 1, 2, 3, 4]])
def test_gains_are_bounded_from_a_solve_that_falls_short(audience, monkeypatch):
    """A leaf of party 0's star moves only itself, so its gain is its share of the audience.

    The bound is tight there, and visits that are a fifth short must be made up in full.
    """
    contest = Contest(unweighted(nx.star_graph(4)), [0], audience=audience, backend="iterative")
    state = contest._model.state()
    short = replace(state, visits=0.8 * state.visits, c=0.8 * state.c)
    monkeypatch.setattr(IterativeState, "solve", lambda self, b, **_: np.zeros(len(b)))
    weights = np.array(audience or [1] * 5)
    gains, bounds = weights[1:] / weights.sum(), proven_gains(short)[1][1:]
    assert np.all(bounds >= gains)
    assert bounds.max() == pytest.approx(gains.max())
