"""What the phones of a challenge are sent: the picture and the rules, and later the results.

Until the results it holds no opinion, no attribute and nothing that the solver chose.
"""

from collections.abc import Mapping
from typing import Any

from scipy import sparse

from solver.contest import Contest
from solver.networks import checks
from solver.picture.drawing import draw, placed
from solver.picture.palette import OPINION
from solver.picture.sizing import by_followers
from solver.scenarios.scenario import Scenario
from solver.teaching.marking import BEST_FEW, Mark, Results
from solver.teaching.ranking import percent

_MOST_TIES = 50_000  # More are a grey haze on a phone, and megabytes for each.
_MOST_COLOURED = 2000  # Everyone's opinions go with each answer, in a network up to this size.


def picture(scenario: Scenario) -> dict[str, Any]:
    """The network, with a node as its row, and who may be picked at what price."""
    network = scenario.active
    ties = sparse.coo_array(
        network.adjacency if network.directed else sparse.triu(network.adjacency)
    )
    drawn = zip(ties.row.tolist(), ties.col.tolist(), ties.data.tolist(), strict=True)
    candidates = network.indices(scenario.contest_arguments().get("candidates", network.nodes))
    costs = None
    if scenario.costs is not None:
        priced = [row for row in candidates if network.nodes[row] not in scenario.s0]
        costs = checks.costs(network, scenario.cost_arguments()["costs"], priced)
    return {
        "names": [name[:60].replace("\0", " ") for name in network.names],
        "places": draw(placed(scenario)).points.round(1).ravel().tolist(),
        "stretches": network.positions is None,
        "sizes": by_followers(network).codes.tolist(),
        "table": OPINION.table().ravel().tolist(),
        "directed": network.directed,
        "ties": list(drawn) if ties.nnz <= _MOST_TIES else [],
        "barred": sorted(set(range(len(network))).difference(candidates)),
        "costs": None if costs is None else costs.tolist(),
    }


def rules(scenario: Scenario) -> dict[str, Any]:
    """The question of one round."""
    network, budget = scenario.active, scenario.budget
    return {
        "alpha": float(scenario.alpha),
        "k": scenario.k,
        "sides": scenario.sides,
        "s0": network.indices(scenario.present(scenario.s0)),
        "pinned": network.indices(scenario.present(scenario.pinned)),
        "budget": budget,
        "spendable": None if budget is None else checks.spendable(budget),
        "audience": scenario.audience is not None,
    }


def published(contest: Contest, results: Results, players: Mapping[str, int]) -> dict[str, Any]:
    """The `results` that everyone sees, and in `notes` each one's own row, by their number."""
    network = contest.network

    def row(mark: Mark, place: int | None) -> dict[str, Any]:
        colours = None
        if len(network) <= _MOST_COLOURED:
            opinions = contest.opinions([network.nodes[row] for row in mark.picks])
            colours = OPINION.codes(opinions).tobytes().hex()
        shown = {"name": mark.name, "picks": mark.picks, "mu": mark.mu, "place": place}
        return shown | {"score": percent(mark.beaten), "colours": colours}

    rows = [row(mark, results.place(mark)) for mark in results.marks]
    best = [*rows[:BEST_FEW], *(row(mark, None) for mark in results.solvers)]
    return {
        "results": {"count": len(rows), "exact": results.exact, "rows": best},
        "notes": {players[one["name"]]: one for one in rows},
    }
