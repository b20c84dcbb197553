"""The values that a sweep runs through, checked before any work is done."""

import itertools
import math
import numbers
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from solver.errors import InputError
from solver.methods import method_named
from solver.networks import checks
from solver.scenarios.kinds import Count, Number, PerNode
from solver.scenarios.scenario import SETTINGS
from solver.support.naming import name_of
from solver.sweeps.plan import Case, Name, Plan, Setting
from solver.sweeps.portable import Portable

MOST_SETTINGS = 1_000_000

_ANY = checks.Range("a number in its range", lambda _: True)  # The scenario checks the range.

#: `sweep` sees to these itself. A network is swept as it is given, cut or whole.
_OWN = ("s0", "alpha", "k", "kappa", "method", "delta", "seed", "whole")
_OPEN = [name for name, one in SETTINGS.items() if "sweep" in one.commands and name not in _OWN]


def further(settings: Mapping[str, Any]) -> dict[str, Any]:
    """The settings that `sweep` has no argument of its own for, less those that are None."""
    if unknown := [name for name in settings if name not in _OPEN]:
        raise TypeError(f"sweep() got an unexpected keyword argument {unknown[0]!r}")
    return {name: value for name, value in settings.items() if value is not None}


def varied(vary: Any, fixed: Mapping[str, Any]) -> dict[str, list[Any]]:
    """The distinct values of each setting in `vary`."""
    if not isinstance(vary, Mapping):
        raise InputError('vary must be a dict of lists, such as {"susceptibility": [0.5, 0.9]}.')
    numeric = [name for name in _OPEN if isinstance(SETTINGS[name].kind, PerNode | Number | Count)]
    for name in vary:
        if name not in numeric:
            raise InputError(
                f"vary takes {', '.join(numeric)}, and not {name!r}. For several values of alpha, "
                "k, kappa, method or delta, give that argument a list."
            )
        given = fixed.get(name)
        usual = isinstance(given, numbers.Real) and given == SETTINGS[name].default
        if given is not None and not usual:
            raise InputError(f"Give {name} as an argument or in vary, not both.")
    return {name: _plain(name, _several(name, values)) for name, values in vary.items()}


def methods(method: Any) -> tuple[list[str], dict[str, Portable]]:
    """The names of the methods, and the user's functions among them."""
    named: dict[str, Any] = {}
    for each in _several("method", method):
        name = name_of(each) if callable(each) else method_named(each).name
        if named.setdefault(name, each) != each:
            raise InputError(
                f"Two methods are called {name}, so their rows could not be told apart. "
                "Give each function a __name__ of its own."
            )
    return list(named), {name: Portable(each) for name, each in named.items() if callable(each)}


def settings(
    plan: Plan,
    draws: Any,
    kappa: Any,
    vary: Mapping[str, list[Any]],
    names: list[str],
    delta: Any,
    k: Any,
    alpha: Any,
) -> list[Setting]:
    """Every combination, with those that share a factorisation side by side.

    A value that no setting could use is refused here.
    """
    draws = checks.count("draws", draws, most=MOST_SETTINGS)
    kappas = _plain("kappa", [math.inf if x is None else x for x in _several("kappa", kappa)])
    questions: list[list[Any]] = [
        names,
        _distinct(checks.number("delta (δ)", x, checks.POSITIVE) for x in _several("delta", delta)),
        _distinct(checks.leader_count(x, "k") for x in _several("k", k)),
        _distinct(checks.number("alpha (α)", x, checks.UNIT) for x in _several("alpha", alpha)),
    ]
    total = draws * math.prod(map(len, [plan.arenas, kappas, *vary.values(), *questions]))
    if total > MOST_SETTINGS:
        raise InputError(f"That is {total:,} settings; a sweep takes at most {MOST_SETTINGS:,}.")
    others = list(itertools.product(*vary.values()))
    cases = [Case(*each) for each in itertools.product(plan.arenas, range(draws), kappas, others)]
    for case in cases:
        if case.draw == 0:
            _check(plan, case)
    return [Setting(*values) for values in itertools.product(cases, *questions)]


@contextmanager
def naming(network: Name) -> Iterator[None]:
    """Say which of several networks a refusal is about."""
    try:
        yield
    except InputError as error:
        if network is None:
            raise
        raise InputError(f"The network {network!r}: {error}") from None


def _check(plan: Plan, case: Case) -> None:
    with naming(case.network):
        contest = plan.contest(case, arguments := plan.arguments(case))
        contest.positions(arguments.select["pinned"])
        if "costs" in arguments.select:
            checks.prices(contest.network, arguments.select["costs"])


def _several(name: str, given: Any) -> list[Any]:
    single = isinstance(given, str | Mapping) or not isinstance(given, Iterable)
    values = [given] if single else checks.listed(f"values of {name}", given, MOST_SETTINGS)
    if not values:
        raise InputError(f"Give at least one value of {name}.")
    return values


def _plain(name: str, values: list[Any]) -> list[Any]:
    """The distinct values as a cell can hold them: floats, text, and None for the default."""
    if not all(isinstance(value, str | numbers.Real | None) for value in values):
        raise InputError(f"To sweep with a {name} for each node, name a node attribute.")

    def plain(value: Any) -> Any:
        if value is None:
            return SETTINGS[name].default
        return str(value) if isinstance(value, str) else checks.number(name, value, _ANY)

    return _distinct(map(plain, values))


def _distinct(values: Iterable[Any]) -> list[Any]:
    return list(dict.fromkeys(values))
