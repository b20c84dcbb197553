"""Every name that the docs and notebooks of a release use. Users have copies of them.

The releases are 4a4fe92, 64cf950 and 494c7d9.
"""

import importlib
from functools import reduce

import pytest

from solver.methods import METHODS

RELEASED = {
    "solver": "AccuracyError Contest InputError Network OpinionShiftError Selection read_network "
    "sweep Network.from_networkx Network.from_scipy Network.index Network.names "
    "Network.edge_count Contest.opinions Contest.mean Contest.gains Contest.select Contest.fewest "
    "Contest.reach Contest.trajectory Contest.settling_time Contest.shares Contest.turnout "
    "Contest.equivalent_graph Contest.estimated Contest.backend Contest.outcome Contest.basis "
    "Contest.reply Contest.spread Contest.rewire Contest.simulate",
    "solver.consensus": "ClosedGroup closed_groups consensus social_power",
    "solver.cli": "main",
    "solver.domination": "balance_error centrality_balance_error domination_score "
    "domination_scores Domination",
    "solver.errors": "AccuracyError InputError OpinionShiftError",
    "solver.experiments": "contact_network hundred_leaders precision retweet_network "
    "single_leaders small_graphs",
    "solver.methods": "METHODS",
    "solver.model.basis": "Basis",
    "solver.model.outcome": "Outcome",
    "solver.model.simulation": "Simulation",
    "solver.model.spread": "Spread",
    "solver.model.turnout": "Turnout",
    "solver.search.reply": "Reply",
    "solver.search.rewire": "Rewiring",
    "solver.search.selection": "Reach Trial",
    "solver.walks": "commute_time effective_resistance hitting_time information_centrality "
    "stationary_distribution",
    "widgets": "Dashboard Dashboard.result Dashboard.close",
    "widgets.keeper": "Keeper",
    "widgets.launcher": "main",
    "widgets.launcher.handover": "handed_over",
    "widgets.lessons": "Choosing Duel OtherRules Settling Spreadsheet Walking club",
    "widgets.lessons.leaderless": "Averaging Holding jackson parsegov",
    "widgets.lessons.paper": "averages errors plot sources tally",
}


@pytest.mark.parametrize("module", RELEASED)
def test_released_names_are_still_there(module):
    imported = importlib.import_module(module)
    for name in RELEASED[module].split():
        assert reduce(getattr, name.split("."), imported) is not None


def test_the_methods_are_still_a_tuple_of_the_released_names():
    names = "bound-search best greedy brute-force pds ds er degree pagerank random"
    assert METHODS[:10] == tuple(names.split())
