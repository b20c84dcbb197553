"""A user's own way to choose leaders, held to the rules that ours keep."""

from collections.abc import Iterable, Mapping, Set
from itertools import islice
from typing import Any

from solver.errors import InputError
from solver.networks.network import counted
from solver.search.problem import Answer, Problem


def checked_answer(problem: Problem, name: str, nodes: Any, k: int) -> Answer:
    """The pinned leaders and then `nodes`, which the method `name` chose; or `InputError`."""
    model, network = problem.model, problem.model.network
    if isinstance(nodes, str | bytes | Mapping) or not isinstance(nodes, Iterable):
        raise InputError(
            f"The method {name} must return a list of nodes, not {type(nodes).__name__}."
        )
    given = list(islice(nodes, 2 * model.n))  # It may be endless.
    try:
        chosen = network.indices(given)
    except InputError as error:
        raise InputError(f"The method {name} must return nodes. {error}") from None
    if isinstance(nodes, Set):  # Its order differs from one process to the next.
        chosen.sort()
    pinned = set(problem.pinned)
    added = [u for u in chosen if u not in pinned]
    if barred := [u for u in added if not model.candidates[u]]:
        why = "leads party 0" if barred[0] in model.s0 else "is not a candidate"
        raise InputError(f"The method {name} chose {network.nodes[barred[0]]!r}, who {why}.")
    if len(leaders := (*problem.pinned, *added)) > k:
        beside = f" beside {len(pinned):,} pinned" if pinned else ""
        raise InputError(
            f"The method {name} chose {counted(len(added), 'leader')}{beside}, but k is {k:,}."
        )
    if problem.left(leaders) < 0:
        raise InputError(
            f"The leaders of the method {name} cost {problem.cost(leaders):g}, but the budget is "
            f"{problem.budget:g}."
        )
    return Answer(leaders)
