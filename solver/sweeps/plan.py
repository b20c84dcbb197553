"""The settings of a sweep, and everything a worker needs to answer them."""

from __future__ import annotations

import hashlib
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from solver.contest import Contest
from solver.networks import checks
from solver.networks.network import Network, Node
from solver.networks.parties import random_nodes
from solver.support.explain import explain

# A batch is the work lost to an interruption, so its settings times the network's edges is capped.
BATCH_SETTINGS = 64
BATCH_EDGES = 2_000_000


class Setting(NamedTuple):
    """One question. Those with the same `draw` and `kappa` share a factorisation."""

    draw: int
    kappa: float | str  # Infinite for absolute leaders; text names a node attribute.
    method: str
    delta: float
    k: int
    alpha: float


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
    """What all settings have in common. `s0` is party 0's leaders, or how many to draw."""

    network: Network
    s0: tuple[Node, ...] | int
    seed: int
    candidates: tuple[Node, ...] | None
    pinned: tuple[Node, ...]
    conviction: Any
    innate: Any
    tolerance: float
    work: int | None
    susceptibility: Any = None
    audience: Any = None
    costs: Any = None
    budget: float | None = None

    def party0(self, draw: int) -> tuple[Node, ...]:
        """Party 0's leaders, which depend on the seed and `draw` alone."""
        if isinstance(self.s0, tuple):
            return self.s0
        rng = np.random.default_rng([self.seed, draw, 1])
        return tuple(random_nodes(self.network, self.s0, rng=rng, exclude=self.pinned))

    def contest(self, draw: int, kappa: float | str) -> Contest:
        return Contest(
            self.network,
            self.party0(draw),
            None if kappa == math.inf else kappa,
            candidates=self.candidates,
            conviction=self.conviction,
            innate=self.innate,
            susceptibility=self.susceptibility,
            audience=self.audience,
        )

    def fingerprint(self, settings: Sequence[Setting]) -> str:
        """A short digest of all that the rows depend on."""
        network, adjacency = self.network, self.network.adjacency.sorted_indices()
        digest = hashlib.sha256()
        arrays: list[Any] = [adjacency.indptr, adjacency.indices, adjacency.data]
        for kappa in dict.fromkeys(setting.kappa for setting in settings):
            contest = self.contest(0, kappa)
            arrays += [contest.kappa, contest.conviction, contest.innate]
        # Options that are not used leave no trace, so that an older release's file still resumes.
        if self.audience is not None:
            arrays += [None, contest.audience]
        if self.costs is not None:
            costs = checks.prices(network, self.costs)
            arrays += [costs, self.budget]
        for array in arrays:
            digest.update(b"-" if array is None else np.asarray(array, dtype="<f8").tobytes())
        plain = [self.s0, self.seed, self.candidates, self.pinned, self.tolerance, self.work]
        digest.update(ascii((network.nodes, plain, sorted(map(ascii, settings)))).encode())
        return "x" + digest.hexdigest()[:15]  # The letter stops a spreadsheet seeing a number.

    def batches(self, settings: Sequence[Setting], workers: int) -> Iterator[Batch]:
        """Cut `settings` into tasks, keeping together those that share a factorisation.

        They are parted only when a worker would otherwise idle, or the task would be too long.
        """
        groups = [list(group) for _, group in itertools.groupby(settings, lambda s: s[:2])]
        size = math.ceil(len(settings) / (16 * workers))
        if len(groups) >= workers:
            size = max(size, *map(len, groups))
        size = max(1, min(size, BATCH_SETTINGS, BATCH_EDGES // self.network.adjacency.nnz))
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
        self._latest: tuple[tuple[int, float | str], Contest] | None = None

    def run(self, batch: Iterable[Setting]) -> Outcomes:
        return {setting: self._answer(setting) for setting in batch}

    def _answer(self, setting: Setting) -> Outcome:
        plan, key = self._plan, (setting.draw, setting.kappa)
        try:
            latest = self._latest  # Read once: a Dask worker's threads share this object.
            if latest is None or latest[0] != key:
                latest = self._latest = key, plan.contest(*key)
            choice = latest[1].select(
                setting.alpha,
                setting.k,
                setting.method,
                setting.delta,
                pinned=plan.pinned,
                tolerance=plan.tolerance,
                work=plan.work,
                rng=np.random.default_rng([plan.seed, setting.draw]),
                costs=plan.costs,
                budget=plan.budget,
            )
        except Exception as error:  # One setting must not cost the thousands after it.
            return Outcome(failure=" ".join(explain(error).split()))
        cost = math.nan if choice.cost is None else choice.cost
        return Outcome(choice.mu, choice.error, choice.optimal, tuple(choice.leaders), cost=cost)
