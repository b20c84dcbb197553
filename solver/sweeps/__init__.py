"""Many selections at once, on this machine's cores or on a Dask cluster."""

from __future__ import annotations

import numbers
import os
from collections.abc import Generator, Iterable, Mapping, Sequence
from contextlib import closing
from typing import TYPE_CHECKING, Any

from solver.contest import UsersMethod
from solver.errors import InputError
from solver.networks import checks
from solver.networks.network import Network, Node
from solver.support.progress import report
from solver.sweeps import grid
from solver.sweeps.arena import Arena, arena
from solver.sweeps.plan import Name, Outcomes, Plan, Setting
from solver.sweeps.rows import Journal, to_frame

if TYPE_CHECKING:
    import pandas as pd


def sweep(
    network: Network | Mapping[Any, Network],
    s0: Iterable[Node] | None = None,
    alpha: float | Iterable[float] = 0.5,
    k: int | Iterable[int] = 1,
    *,
    kappa: float | str | Iterable[float | str | None] | None = None,
    method: str | UsersMethod | Iterable[str | UsersMethod] = "bound-search",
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
    vary: Mapping[str, Any] | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """Choose party 1's leaders for every combination of the settings.

    The rows depend on the input and the seed, never on where they were computed.

    Parameters
    ----------
    network : Network or dict of Network
        Who follows whom; or several networks by name, which gives the rows a column `network`.
        `s0`, `candidates` and `pinned` may then be dicts too, with a list for each name.
    s0 : list of nodes, optional
        Party 0's leaders. Give this or `random_s0`.
    alpha, k, method, delta
        As in `Contest.select`, but each takes one value or several. A function among the methods
        is sent to the workers with its code.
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
        As in `Contest`, and the same for every row: a list has a value for each node.
    pinned, costs, budget, tolerance, work
        As in `Contest.select`, and the same for every row. With `costs`, rows have a `cost`.
    out : path, optional
        A CSV file that gets each row as it finishes. If this very sweep began the file, only its
        missing and failed rows are computed, and those of your functions, which may have changed.
    workers : int, optional
        How many processes to use on this machine. By default, one a core.
    scheduler : str or distributed.Client, optional
        A Dask scheduler's address, or a client, to run there instead.
    vary : dict of lists, optional
        Several values for other settings, as in `{"susceptibility": [0.5, 0.9]}`, each of which
        gets a column. A value is a number, a node attribute's name, or None.
    **settings
        Any other setting of a scenario that shapes the contest, the same for every row.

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
    >>> table = sweep({"path": path}, [0], alpha=1, vary={"susceptibility": [0.5, 1]})
    >>> table[["network", "susceptibility", "mu"]].round(3)
      network  susceptibility     mu
    0    path             0.5  0.583
    1    path             1.0  0.667
    """
    if (s0 is None) == (random_s0 is None):
        raise InputError("Give party 0's leaders (s0) or how many to draw (random_s0), not both.")
    if workers is not None and scheduler is not None:
        raise InputError("workers counts this machine's processes. Leave it out with a scheduler.")

    fixed = {
        "seed": checks.count("The seed", seed, 0),
        "candidates": candidates,
        "pinned": pinned,
        "conviction": conviction,
        "innate": innate,
        "susceptibility": susceptibility,
        "audience": audience,
        "costs": costs,
        "budget": budget,
        "tolerance": checks.number("The tolerance", tolerance, checks.NOT_NEGATIVE),
        "work": work,
        **(further := grid.further(settings)),
    }
    varied = grid.varied({} if vary is None else vary, fixed)
    first = {name: values[0] for name, values in varied.items()}
    methods, functions = grid.methods(method)
    arenas = _arenas(network, s0, random_s0, fixed | first)
    plan = Plan(arenas, tuple(varied), tuple(sorted(further)), functions)
    asked = grid.settings(plan, draws, kappa, varied, methods, delta, k, alpha)
    cores = None if workers is None else checks.count("workers", workers)
    if cores != 1:
        for function in functions.values():
            function.check()
    return _swept(plan, asked, out, cores, scheduler)


def _arenas(networks: Any, s0: Any, random_s0: Any, given: dict[str, Any]) -> dict[Name, Arena]:
    if not isinstance(networks, Mapping):
        return {None: arena(networks, s0, random_s0, given)}
    if not networks or not all(isinstance(name, str | numbers.Real) for name in networks):
        raise InputError("Give at least one network, each under a name that is text or a number.")

    def own(name: Name, role: str, nodes: Any) -> Any:
        """One network's part of `nodes`, which may have a list for each."""
        if isinstance(nodes, Mapping) and name not in nodes:
            raise InputError(f"{role} has no list for it. Give one for each network.")
        return nodes[name] if isinstance(nodes, Mapping) else nodes

    arenas = {}
    for name, network in networks.items():
        with grid.naming(name):
            roles = {role: own(name, role, given[role]) for role in ("candidates", "pinned")}
            arenas[name] = arena(network, own(name, "s0", s0), random_s0, given | roles)
    return arenas


def _swept(
    plan: Plan,
    settings: list[Setting],
    out: str | os.PathLike[str] | None,
    cores: int | None,
    scheduler: Any,
) -> pd.DataFrame:
    """The table, with only those rows computed that the file `out` lacks."""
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
