"""Many selections at once, on this machine's cores or on a Dask cluster."""

from __future__ import annotations

import itertools
import math
import numbers
import os
from collections.abc import Generator, Iterable, Mapping, Sequence
from contextlib import closing
from typing import TYPE_CHECKING, Any

from solver.errors import InputError
from solver.methods import method_named
from solver.networks import checks
from solver.networks.network import Network, Node
from solver.support.progress import report
from solver.sweeps.plan import Outcomes, Plan, Setting
from solver.sweeps.rows import Journal, to_frame

if TYPE_CHECKING:
    import pandas as pd

MOST_SETTINGS = 1_000_000


def sweep(
    network: Network,
    s0: Iterable[Node] | None = None,
    alpha: float | Iterable[float] = 0.5,
    k: int | Iterable[int] = 1,
    *,
    kappa: float | str | Iterable[float | str | None] | None = None,
    method: str | Iterable[str] = "bound-search",
    delta: float | Iterable[float] = 1e-4,
    random_s0: int | None = None,
    draws: int = 1,
    seed: int = 0,
    candidates: Iterable[Node] | None = None,
    pinned: Iterable[Node] = (),
    conviction: Any = None,
    innate: Any = 0.5,
    susceptibility: Any = None,
    audience: Any = None,
    costs: Any = None,
    budget: float | None = None,
    tolerance: float = 1e-6,
    work: int | None = None,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: Any = None,
) -> pd.DataFrame:
    """Choose party 1's leaders for every combination of the settings.

    The rows depend on the input and the seed, never on where they were computed.

    Parameters
    ----------
    network : Network
        Who follows whom.
    s0 : list of nodes, optional
        Party 0's leaders. Give this or `random_s0`.
    alpha, k, method, delta
        As in `Contest.select`, but each takes one value or several.
    kappa : optional
        One or several of a number, a node attribute's name, and None for absolute leaders, which
        the table shows as infinity.
    random_s0 : int, optional
        How many leaders party 0 draws at random, afresh for each of `draws`.
    draws : int, default 1
        How often to repeat every setting, with new random choices.
    seed : int, default 0
        The seed of all random choices.
    candidates, conviction, innate, susceptibility, audience
        As in `Contest`, and the same for every row.
    pinned, costs, budget, tolerance, work
        As in `Contest.select`, and the same for every row. With `costs`, rows have a `cost`.
    out : path, optional
        A CSV file that gets each row as it finishes. If this very sweep began the file, only its
        missing and failed rows are computed.
    workers : int, optional
        How many processes to use on this machine. By default, one a core.
    scheduler : str or distributed.Client, optional
        A Dask scheduler's address, or a client, to run there instead.

    Returns
    -------
    pandas.DataFrame
        A row for each combination. One that fails has the reason in `failure`.

    Raises
    ------
    InputError
        If no row could use a value, or `out` is another's file, which is left alone.

    Examples
    --------
    >>> path = Network.from_scipy([[0, 1, 0], [1, 0, 1], [0, 1, 0]])
    >>> sweep(path, [0], alpha=[0.5, 0.7], k=1)[["alpha", "mu", "leaders"]].round(3)
       alpha     mu leaders
    0    0.5  0.500     [2]
    1    0.7  0.667     [1]
    """
    checks.network(network)
    if (s0 is None) == (random_s0 is None):
        raise InputError("Give party 0's leaders (s0) or how many to draw (random_s0), not both.")
    if workers is not None and scheduler is not None:
        raise InputError("workers counts this machine's processes. Leave it out with a scheduler.")

    if costs is not None:
        checks.costs(network, costs, [])
    elif budget is not None:
        raise InputError("A budget needs costs. Give costs too; costs=1 makes everyone cost 1.")
    if budget not in (None, math.inf):
        budget = checks.number("The budget", budget, checks.NOT_NEGATIVE)

    def ids(nodes: Iterable[Node]) -> tuple[Node, ...]:
        return tuple(network.nodes[i] for i in network.indices(nodes))

    plan = Plan(
        network,
        checks.count("random_s0", random_s0) if s0 is None else ids(s0),
        checks.count("The seed", seed, 0),
        None if candidates is None else ids(candidates),
        ids(pinned),
        conviction,
        innate,
        checks.number("The tolerance", tolerance, checks.NOT_NEGATIVE),
        None if work is None else checks.count("The work limit", work, 0),
        susceptibility,
        audience,
        costs,
        budget,
    )
    settings = _settings(
        plan, checks.count("draws", draws, most=MOST_SETTINGS), kappa, method, delta, k, alpha
    )
    cores = None if workers is None else checks.count("workers", workers)
    journal = None if out is None else Journal(out, plan, settings)
    outcomes = {} if journal is None else journal.resume()
    try:
        waiting = [setting for setting in settings if setting not in outcomes]
        with closing(_finishing(plan, waiting, cores, scheduler)) as batches:
            for finished in batches:
                if journal is not None and finished:
                    journal.append(finished)
                outcomes.update(finished)
                report("Sweeping", len(outcomes) / len(settings))
    except BaseException as error:
        if journal is not None and outcomes:
            error.add_note(
                f"{out} keeps {len(outcomes):,} of {len(settings):,} rows; "
                "run the same sweep again to finish it."
            )
        raise
    if journal is not None:
        journal.rewrite(outcomes)
    return to_frame(plan, settings, outcomes)


def _finishing(
    plan: Plan, settings: Sequence[Setting], cores: int | None, scheduler: Any
) -> Generator[Outcomes, None, None]:
    """Outcomes as they finish, and none at every heartbeat in between."""
    if settings and scheduler is None:
        from solver.sweeps.local import on_cores

        yield from on_cores(plan, settings, cores)
    elif settings:
        from solver.sweeps.cluster import on_cluster

        yield from on_cluster(plan, settings, scheduler)


def _settings(
    plan: Plan, draws: int, kappa: Any, method: Any, delta: Any, k: Any, alpha: Any
) -> list[Setting]:
    """Every combination, with those that share a factorisation side by side.

    A value that no setting could use is refused here, before any work is done.
    """
    kappas = [math.inf if value is None else value for value in _several("kappa", kappa)]
    if not all(isinstance(value, str | numbers.Real) for value in kappas):
        raise InputError("To sweep with a kappa for each node, name a node attribute.")
    for value in kappas:
        plan.contest(0, value).positions(plan.pinned)
    methods = _several("method", method)
    for name in methods:
        method_named(name)
    axes: list[Iterable[Any]] = [
        (str(x) if isinstance(x, str) else float(x) for x in kappas),
        map(str, methods),
        (checks.number("delta (δ)", x, checks.POSITIVE) for x in _several("delta", delta)),
        (checks.leader_count(x, "k") for x in _several("k", k)),
        (checks.number("alpha (α)", x, checks.UNIT) for x in _several("alpha", alpha)),
    ]
    distinct = [list(dict.fromkeys(axis)) for axis in axes]
    if (total := draws * math.prod(map(len, distinct))) > MOST_SETTINGS:
        raise InputError(f"That is {total:,} settings; a sweep takes at most {MOST_SETTINGS:,}.")
    return [Setting(*values) for values in itertools.product(range(draws), *distinct)]


def _several(name: str, given: Any) -> list[Any]:
    single = isinstance(given, str | Mapping) or not isinstance(given, Iterable)
    values = [given] if single else checks.listed(f"values of {name}", given, MOST_SETTINGS)
    if not values:
        raise InputError(f"Give at least one value of {name}.")
    return values
