"""Searching a folded model in place of the whole one, where that loses nothing that matters."""

import math
from dataclasses import replace

import numpy as np

from solver.model.folding import Fold
from solver.search.problem import Problem
from solver.search.selection import Selection


def folded_problem(problem: Problem, fold: Fold) -> Problem | None:
    """`problem` among the people whom `fold` keeps; None if a pinned leader is not one of them."""
    if (pinned := fold.inside(problem.pinned)) is None:
        return None
    costs = None if problem.costs is None else np.append(problem.costs[fold.kept], 0.0)
    model = fold.model if problem.prices is None else fold.model.priced(costs)
    return replace(problem, model=model, pinned=pinned, costs=costs, passed_over=fold.largest_gain)


def is_enough(problem: Problem, choice: Selection, to_tolerance: bool) -> bool:
    """Whether this answer to a folded problem stands, or everyone must be searched after all.

    A method searches either `to_tolerance`, or to BoundSearch's precision δ.
    """
    precision = -choice.alpha * math.expm1(-problem.delta)
    if choice.error <= (problem.tolerance if to_tolerance else precision):
        return True
    return choice.alpha <= choice.path[len(problem.pinned)] or outdoes_folded(problem, choice.path)


def outdoes_folded(problem: Problem, path: tuple[float, ...]) -> bool:
    """Whether each of the k places went to someone who added more than any folded person could."""
    steps = np.diff(path[len(problem.pinned) :])
    full = len(path) > problem.k
    return not problem.passed_over or (full and bool(np.all(steps >= problem.passed_over)))
