"""What the scripts of a page of one file are given: arrays, with a node as its row."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from solver.contest import Contest
from solver.model.closed_groups import unled_groups
from solver.model.equations import conviction_of
from solver.model.steady import NOISE
from solver.networks import checks
from solver.picture.drawing import draw, placed
from solver.picture.legend import shape
from solver.picture.palette import DIVERGING, OPINION, SEQUENTIAL, UNREACHED
from solver.picture.scene import blank
from solver.scenarios.evidence import how_checked
from solver.scenarios.parts import CHALLENGE
from solver.scenarios.scenario import SETTINGS, Scenario
from solver.support.arrays import Floats, Mask
from solver.teaching.challenge import solver_titles, standings
from solver.teaching.ranking import percent, ranking


def page_data(scenario: Scenario) -> dict[str, Any]:
    """All that the page knows. Of the attributes, it has only what the equations take."""
    network, n = scenario.active, len(scenario.active)

    def rows(name: str) -> list[int]:
        return network.indices(scenario.present(getattr(scenario, name)))

    candidates = np.ones(n, dtype=bool)
    if scenario.candidates is not None:
        candidates[:] = scenario.per_node("candidates")
    candidates[rows("barred")], candidates[rows("pinned")] = False, True
    fixed = scenario.opens_on == CHALLENGE
    # People's own opinions are kept only where they have a say, or are what the page opens on.
    has_say = SETTINGS["innate"].used(scenario)
    start = scenario.per_node("innate") if has_say or not isinstance(scenario.innate, str) else 0.5
    innate = checks.innate(network, start)
    return {
        **_equations(scenario, innate, candidates),
        **_looks(scenario),
        "candidates": candidates.astype(int).tolist(),
        "barred": rows("barred"),
        "focus": rows("focus"),
        "delta": scenario.delta,
        "checked": how_checked(scenario),
        "scored": scenario.evidence and scenario.evidence.scored,
        "ownOpinions": scenario.has_conviction,
        "whole": len(scenario.network),
        "mostLeaders": scenario.usual_most_k,
        "settings": {
            "s0": rows("s0"),
            "pinned": rows("pinned"),
            "alpha": float(scenario.alpha),
            "k": scenario.k,
            "colouring": "opinion" if fixed else scenario.colouring,
            "against": network.by_id.get(scenario.against),
        },
        "challenge": _challenge(scenario) if fixed else None,
    }


def _equations(scenario: Scenario, innate: Floats, candidates: Mask) -> dict[str, Any]:
    """The ties, and the arguments of `Model` in steady.js."""
    network, kappa, conviction = scenario.active, kappa_of(scenario), _conviction(scenario)
    ties = sparse.csr_array(
        network.adjacency if network.directed else sparse.triu(network.adjacency)
    )
    groups = unled_groups(network, np.zeros_like(candidates), innate, candidates, None)
    assert groups is not None
    return {
        "directed": network.directed,
        "component": network.strong_components.tolist(),
        "follows": [row.tolist() for row in np.split(ties.indices, ties.indptr[1:-1])],
        "weights": ties.data.tolist() if (ties.data != 1).any() else None,
        "root": np.append(groups.roots, -1)[groups.group].tolist(),
        "roots": [
            (int(root), float(pull), float(consensus))
            for root, pull, consensus in zip(
                groups.roots, groups.pull, groups.consensus, strict=True
            )
        ],
        "kappa": None if kappa is None else kappa.tolist(),
        "conviction": np.where(np.isinf(conviction), 1, conviction).tolist(),
        "convinced": bool(conviction.any()),
        "held": np.isinf(conviction).astype(int).tolist(),
        "innate": innate.tolist(),
    }


def kappa_of(scenario: Scenario) -> Floats | None:
    """Each node's κ, however it was asked for; None for absolute leaders."""
    network, arguments = scenario.active, scenario.contest_arguments(incremental=False)
    if "kappa" in arguments:  # It may leave someone out, whom a contest would refuse as a leader.
        return checks.stubbornness(network, arguments["kappa"])
    # A contest needs a leader, and κ does not depend on who that is.
    arguments["s0"] = network.nodes[:1]
    return Contest(network, **arguments).kappa


def _conviction(scenario: Scenario) -> Floats:
    network = scenario.active
    if (given := scenario.susceptibility) is not None:
        return conviction_of(network, checks.susceptibility(network, given))
    return checks.conviction(network, scenario.conviction or 0)


def _looks(scenario: Scenario) -> dict[str, Any]:
    """Names, places, sizes, palettes, and the shape of each role in the legend."""
    return {
        "names": [name[:60].replace("\0", " ") for name in scenario.active.names],
        "places": draw(placed(scenario)).points.round(1).ravel().tolist(),
        "stretches": scenario.active.positions is None,
        "sizes": blank(scenario).sizes.codes.tolist(),
        "sides": scenario.sides,
        "question": scenario.question,
        "full": scenario.full_scale,
        "shapes": [shape(role, 9, 10, 6, "") for role in range(UNREACHED + 1)],
        "palettes": {
            name: {"stops": stops, "table": replace(OPINION, stops=stops).table().ravel().tolist()}
            for name, stops in (("diverging", DIVERGING), ("sequential", SEQUENTIAL))
        },
    }


def _challenge(scenario: Scenario) -> dict[str, Any]:
    """The solver's answers, and the score of any error below each of a list of errors."""
    contest, alpha, asked = scenario.contest(), scenario.alpha, scenario.select_arguments()
    assert contest is not None
    del asked["method"]
    _, search, best = standings(contest, asked["pinned"], **asked)
    candidates = scenario.contest_arguments().get("candidates")
    ranks = ranking(contest, scenario.k, pinned=asked["pinned"], candidates=candidates)
    errors = np.sort(np.abs(ranks.means - alpha))
    tenths = (*range(999, 990, -1), *range(990, 0, -10))  # Each share that a score can name.
    steps = dict.fromkeys(float(errors[-math.ceil(t * len(errors) / 1000)]) for t in tenths)
    return {
        "answers": [
            {"title": title, "leaders": scenario.active.indices(one.leaders), "mu": one.mu}
            for title, one in zip(solver_titles(best), (search, best), strict=True)
        ],
        "proven": bool(best.optimal),
        "exact": ranks.exact,
        "scores": [
            (e - NOISE, percent(ranks.beaten(alpha + e - 2 * NOISE, alpha))) for e in (*steps, 2)
        ],
    }
