"""The choice of back end, and how far each one eliminates."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np
from scipy.sparse import csgraph

from solver.errors import AccuracyError, InputError
from solver.linear.direct import DirectGreen
from solver.linear.dissection import dissect
from solver.linear.green import Green
from solver.linear.iterative import IterativeGreen
from solver.linear.ordering import Plan, Planner
from solver.linear.system import System
from solver.networks.network import Network
from solver.support.arrays import Floats
from solver.support.threads import one_thread

BACKENDS = ("auto", "dense", "sparse", "iterative")

_DENSE_NODES = 400
# Up to so many entries a row, a network is nearly a tree, and elimination leaves little of it.
# Iteration is at its slowest there: on a chain of 100,000 it takes 15 times as long, or more.
_THIN = 2.5
_LARGEST_CORE = 4000  # 128 MB
_LARGEST_RESCUE = 8000  # 512 MB, spent only where iteration has failed
_MANY_EDGES = 4_000_000
_MOST_PATHS = 20_000_000  # 240 MB
_MOST_ENTRIES = 200_000_000  # 1.6 GB, for a mesh of about a million nodes

_plans: WeakKeyDictionary[Network, dict[str, tuple[str, Plan]]] = WeakKeyDictionary()


def backend_of(network: Network, backend: str = "auto") -> str:
    """The name of the back end that `backend` stands for on this network."""
    return _planned(network, backend)[0]


@one_thread()
def factorise(
    network: Network, system: System, backend: str = "auto", like: IterativeGreen | None = None
) -> Green:
    """The inverse of one of the network's systems; see `IterativeGreen` for `like`."""
    name, plan = _planned(network, backend)
    if name != "iterative":
        return DirectGreen(system, plan)
    rescue = partial(DirectGreen, system, plan) if len(plan.core) <= _LARGEST_RESCUE else None
    try:
        return IterativeGreen(system, plan, rescue, like)
    except AccuracyError:
        if rescue is None:
            raise
        return rescue()


@one_thread()
def steady_state(
    network: Network, system: System, b: Floats, backend: str = "auto", guess: Floats | None = None
) -> Floats:
    """One solve, as by `Green.steady_state`. It plans and factorises only if that is cheap, or if
    iteration fails.
    """
    n = len(network)
    cheap = n <= _DENSE_NODES or network.adjacency.nnz <= _THIN * n
    if backend == "iterative" or (backend == "auto" and not cheap):
        with suppress(AccuracyError):
            return IterativeGreen(system).steady_state(b, guess)
    return factorise(network, system, backend).steady_state(b, guess)


def _planned(network: Network, backend: str) -> tuple[str, Plan]:
    plans = _plans.setdefault(network, {})
    if backend not in plans:
        plans[backend] = _plan(network, backend)
    return plans[backend]


def _plan(network: Network, backend: str) -> tuple[str, Plan]:
    n = len(network)
    planner = Planner(network.adjacency)
    if backend == "dense" or (backend == "auto" and n <= _DENSE_NODES):
        _need_room(backend, n)
        return "dense", planner.plan()
    # Removing a node of five or six neighbours adds edges. Among millions, the work of that is
    # repaid only where the core may end up small.
    if network.adjacency.nnz > _MANY_EDGES and backend != "sparse" and not _is_like_a_mesh(network):
        _remove_fringe(planner, 16)
        if planner.size > n / 2:
            return "iterative", planner.plan()
    _remove_fringe(planner, 36)
    trimmed = planner.plan()
    largest = min(max(n // 2, 2400), _LARGEST_CORE)
    if backend == "iterative":
        return "iterative", _remove_clusters(planner, trimmed)
    if planner.size > largest and _is_like_a_mesh(network):
        edges = trimmed.core_rows, trimmed.core_columns
        if fronts := dissect(planner.size, *edges, largest, _MOST_ENTRIES):
            return "sparse", replace(trimmed, fronts=fronts)
    if backend == "auto" and planner.size > 2 * largest:
        trimmed = _remove_clusters(planner, trimmed)
    if backend == "sparse" or planner.size <= 2 * largest:
        _remove_while_cheap(planner, largest)
    if backend == "sparse":
        _need_room(backend, planner.size)
    if backend == "sparse" or planner.size <= largest:
        return "sparse", planner.plan()
    return "iterative", trimmed


def _need_room(backend: str, size: int) -> None:
    if size > 2 * _LARGEST_RESCUE:
        raise InputError(
            f"The {backend} back end would need a matrix of {8 * size**2 / 1e9:,.0f} GB for this "
            "network. Leave the choice of back end to auto."
        )


def _remove_fringe(planner: Planner, paths: int) -> None:
    """Eliminate nodes with few paths through them, which pays even before iterating."""
    while planner.size > 16:
        chosen = planner.independent(planner.costs(), paths)
        if not 0.05 * planner.size <= np.count_nonzero(chosen) < planner.size:
            return
        planner.remove(chosen)


def _remove_clusters(planner: Planner, plan: Plan) -> Plan:
    """Eliminate while that makes a step of iteration cheaper, and return the best plan met.

    It does where neighbours know each other, so that few edges are added. A node costs a step
    about as much as twenty edges do.
    """
    while planner.size > _LARGEST_CORE:
        costs = planner.costs()
        chosen = planner.independent(costs, 2 * np.median(costs[planner.alive]))
        if planner.paths + costs[chosen].sum() > _MOST_PATHS or planner.clustering(chosen) < 0.3:
            break
        planner.remove(chosen)
        if len(planner.slot) + 20 * planner.size > 0.97 * (
            len(plan.core_rows) + 20 * len(plan.core)
        ):
            break
        plan = planner.plan()
    return plan


def _remove_while_cheap(planner: Planner, largest: int) -> None:
    """Eliminate while that beats a larger dense core, or may bring the core down to `largest`.

    Costs are in paths: one path takes about as long as 3,000 dense floating-point operations, or
    carrying three edges through a round. A node less saves 6·size² dense operations.
    """
    most_edges = 4 * planner.first_diagonal + 100_000
    while planner.size > 16 and len(planner.slot) <= most_edges:
        costs = planner.costs()
        worth = planner.size**2 / 500
        chosen = planner.independent(costs, min(worth, 2 * np.median(costs[planner.alive])))
        count, paths = np.count_nonzero(chosen), int(costs[chosen].sum())
        if count == 0 or planner.paths + paths > _MOST_PATHS:
            return
        price = paths + len(planner.slot) / 3 + 10_000
        if planner.size <= largest:
            if price > count * worth:
                return
        elif price / count * (planner.size - largest) > _MOST_PATHS:
            return
        planner.remove(chosen)


def _is_like_a_mesh(network: Network) -> bool:
    """Whether distances are long. Then small cuts are likely, and iteration is slow."""
    order, parent = csgraph.breadth_first_order(network.adjacency, int(np.argmax(network.degrees)))
    node = order[len(order) // 2]
    distance = 0
    while distance < 10 and (node := parent[node]) >= 0:
        distance += 1
    return distance == 10
