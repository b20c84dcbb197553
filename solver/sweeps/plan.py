"""The settings of a sweep, and everything a worker needs to answer them."""

from __future__ import annotations

import hashlib
import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from solver.contest import Contest
from solver.networks import checks
from solver.networks.network import Node
from solver.scenarios.scenario import Scenario
from solver.support.cache import Cache
from solver.support.explain import explain
from solver.sweeps.arena import Arena
from solver.sweeps.portable import Portable

# A batch is the work lost to an interruption, so its settings times the network's edges is capped.
BATCH_SETTINGS = 64
BATCH_EDGES = 2_000_000

#: What a network is called; None if it is the only one, and was given no name.
Name = str | float | None


class Case(NamedTuple):
    """What sets one contest of a sweep apart. Its settings share a factorisation."""

    network: Name
    draw: int
    kappa: float | str  # Infinite for absolute leaders; text names a node attribute.
    varied: tuple[Any, ...] = ()  # A value for each of `Plan.varied`.


class Setting(NamedTuple):
    """One question."""

    case: Case
    method: str
    delta: float
    k: int
    alpha: float

    def text(self) -> str:
        """For the digest of a results file. It must stay as it is, or old files will not resume."""
        (network, draw, kappa, varied), method, delta, k, alpha = self
        usual = f"Setting({draw=!a}, {kappa=!a}, {method=!a}, {delta=!a}, {k=!a}, {alpha=!a})"
        return usual if network is None and not varied else usual + ascii((network, varied))


class Arguments(NamedTuple):
    """What a scenario gives to `Contest`, and to its `select`."""

    contest: dict[str, Any]
    select: dict[str, Any]


class Outcome(NamedTuple):
    """The answer to one setting, or in `failure` the reason that there is none."""

    mu: float = math.nan
    error: float = math.nan
    optimal: bool = False
    leaders: tuple[Node, ...] = ()
    failure: str = ""
    cost: float = math.nan


Batch = list[Setting]
Outcomes = dict[Setting, Outcome]


@dataclass(frozen=True)
class Plan:
    """What all settings have in common.

    Attributes:
        arenas: each network, by its name.
        varied: the names of the settings that take several values, beside the usual ones.
        further: the names of those that `sweep` has no argument of its own for.
        functions: the user's own methods, by their names.
    """

    arenas: Mapping[Name, Arena]
    varied: tuple[str, ...] = ()
    further: tuple[str, ...] = ()
    functions: Mapping[str, Portable] = field(default_factory=dict)

    @property
    def most_edges(self) -> int:
        """The entries in the largest adjacency matrix."""
        return max(arena.network.adjacency.nnz for arena in self.arenas.values())

    def scenario(self, case: Case) -> Scenario:
        """The same for every draw, so it lacks a party 0 that is drawn.

        It is made anew, since `changed` would clear a setting that another excludes, unasked.
        """
        return replace(
            self.arenas[case.network].scenario,
            kappa=None if case.kappa == math.inf else case.kappa,
            **dict(zip(self.varied, case.varied, strict=True)),
        )

    def arguments(self, case: Case) -> Arguments:
        scenario = self.scenario(case)
        # Innate opinions go in even where they have no say, for a user's method to read.
        innate = {"innate": scenario.per_node("innate")}
        contest = scenario.contest_arguments(incremental=False) | innate
        return Arguments(contest, scenario.select_arguments())

    def contest(self, case: Case, arguments: Arguments) -> Contest:
        arena = self.arenas[case.network]
        drawn: dict[str, Any] = {"s0": arena.party0(case.draw)}
        return Contest(arena.network, **arguments.contest | drawn)

    def fingerprint(self, settings: Sequence[Setting]) -> str:
        """A short digest of all that the rows depend on, but for a user's functions."""
        digest, texts = hashlib.sha256(), sorted(setting.text() for setting in settings)
        cases = dict.fromkeys(s.case for s in settings if s.case.draw == 0)
        for name, arena in self.arenas.items():
            for part in self._inputs(arena, [case for case in cases if case.network == name]):
                digest.update(part)
            scenario = arena.scenario
            plain: list[Any] = [arena.s0, scenario.seed, arena.candidates, scenario.pinned]
            plain += [scenario.tolerance, scenario.work]
            digest.update(ascii((arena.network.nodes, plain, texts)).encode())
            texts = []  # Once is enough.
        return "x" + digest.hexdigest()[:15]  # The letter stops a spreadsheet seeing a number.

    def _inputs(self, arena: Arena, cases: list[Case]) -> Iterator[bytes]:
        """Options that are not used leave no trace, so that an older release's file resumes."""
        network, adjacency = arena.network, arena.network.adjacency.sorted_indices()
        arrays: list[Any] = [adjacency.indptr, adjacency.indices, adjacency.data]
        for case in cases:
            scenario, contest = self.scenario(case), self.contest(case, self.arguments(case))
            arrays += [contest.kappa, contest.conviction, contest.innate]
            attributes = scenario.attributes_named()
            for name in (*self.varied, *self.further):
                values = network.attributes[attributes[name]] if name in attributes else None
                yield ascii((name, getattr(scenario, name), values)).encode()
        if scenario.audience is not None:
            arrays += [None, contest.audience]
        if scenario.costs is not None:
            arrays += [checks.prices(network, scenario.per_node("costs")), arena.budget]
        for array in arrays:
            yield b"-" if array is None else np.asarray(array, dtype="<f8").tobytes()

    def batches(self, settings: Sequence[Setting], workers: int) -> Iterator[Batch]:
        """Cut `settings` into tasks, keeping together those that share a factorisation.

        They are parted only when a worker would otherwise idle, or the task would be too long.
        """
        groups = [list(group) for _, group in itertools.groupby(settings, lambda s: s.case)]
        size = math.ceil(len(settings) / (16 * workers))
        if len(groups) >= workers:
            size = max(size, *map(len, groups))
        size = max(1, min(size, BATCH_SETTINGS, BATCH_EDGES // self.most_edges))
        batch: Batch = []
        for group in groups:
            for start in range(0, len(group), size):
                part = group[start : start + size]
                if len(batch) + len(part) > size:
                    yield batch
                    batch = []
                batch += part
        yield batch


class Runner:
    """Answers settings, keeping the latest contest for the settings that follow."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._latest: tuple[Case, Contest, Arguments] | None = None
        self._arguments: Cache[Arguments] = Cache(16)  # Each draw goes through the same few.

    def run(self, batch: Iterable[Setting]) -> Outcomes:
        return {setting: self._answer(setting) for setting in batch}

    def _answer(self, setting: Setting) -> Outcome:
        plan, case = self._plan, setting.case
        try:
            latest = self._latest  # Read once: a Dask worker's threads share this object.
            if latest is None or latest[0] != case:
                common = self._arguments.get(case._replace(draw=0), lambda: plan.arguments(case))
                latest = self._latest = case, plan.contest(case, common), common
            _, contest, common = latest
            own: dict[str, Any] = {
                "alpha": setting.alpha,
                "k": setting.k,
                "method": plan.functions.get(setting.method, setting.method),
                "delta": setting.delta,
                "rng": np.random.default_rng([common.select["rng"], case.draw]),
            }
            choice = contest.select(**common.select | own)
        except Exception as error:  # One setting must not cost the thousands after it.
            return Outcome(failure=" ".join(explain(error).split()))
        cost = math.nan if choice.cost is None else choice.cost
        return Outcome(choice.mu, choice.error, choice.optimal, tuple(choice.leaders), cost=cost)
