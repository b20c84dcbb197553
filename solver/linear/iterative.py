"""The back end for networks whose core is too large to invert."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property
from hashlib import blake2b

import numpy as np
from scipy import sparse

from solver.errors import AccuracyError
from solver.linear.elimination import Elimination
from solver.linear.green import Green
from solver.linear.krylov import NOT_CONVERGED, Krylov
from solver.linear.ordering import Plan
from solver.linear.short_walks import short_walks
from solver.linear.sketch import Sketch
from solver.linear.system import System
from solver.support.arrays import Floats
from solver.support.cache import Cache
from solver.support.progress import report
from solver.support.threads import one_thread

#: The tolerances of a search's columns, which give opinions, and of its rows, which only rank.
TIGHT, LOOSE = 1e-9, 1e-3

_RTOL = 1e-11
_ACCURACY = 1e-9
_LONG_WALK = 1e8  # steps, beyond which rounding spoils a single solve
_SKETCH_BEYOND = 0.025  # the relative error of the estimate from short walks


class EstimatedGreen(Green):
    """A G that is known only through iteration, and proves the errors of its results.

    `steps` is about G d, the expected length of a walk before a leader absorbs it, and is checked
    to have M `steps` ≥ d. As G ≥ 0, a residual r then leaves an error of at most
    max(|r| / d) · `steps`.
    """

    estimated = True
    steps: Floats

    def error(self, b: Floats, x: Floats) -> Floats:
        product, rounding = self.system.times(x)
        worst = self._worst(np.abs(b - product) + rounding)
        return worst * self.steps if np.isfinite(worst) else np.full(self.n, np.inf)

    @one_thread()
    def solve_entrywise(self, b: Floats, *, transposed: bool = False) -> Floats:
        """Jacobi sweeps rebuild each tiny entry from its larger neighbours."""
        system = self.system
        links = system.links.T if transposed else system.links
        x = np.maximum(self.solve(b, transposed=transposed), 0.0)
        for _ in range(2000):
            report("Solving")
            swept = (b * system.free + links @ x) / system.diagonal
            if np.all(np.abs(swept - x) <= 1e-9 * swept):
                return swept
            x = 0.1 * x + 0.9 * swept  # Damped, or a bipartite part would oscillate.
        raise AccuracyError(NOT_CONVERGED)

    def _worst(self, residual: Floats) -> float:
        """The largest entry of `residual` / d, or 0."""
        return float(np.max(residual / self.system.diagonal, where=self.system.free, initial=0.0))

    def _proven(self, steps: Floats) -> Floats:
        """`steps`, scaled up until M `steps` ≥ d is certain."""
        system, d = self.system, self.system.diagonal
        # The plain product is several times quicker, and will do unless walks are very long.
        crude = 4e-16 * (self.n + 2) * np.abs(steps).max()
        if crude < 1e-4:
            short = self._worst(d - d * steps + system.links @ steps) + crude
        else:
            product, rounding = system.times(steps)
            short = self._worst(d - product + rounding)
        if not short < 0.9:
            raise AccuracyError(NOT_CONVERGED)
        return steps / (1 - short - 1e-12)


class IterativeGreen(EstimatedGreen):
    """G by cheap elimination and Krylov iteration in the core.

    Without a plan nothing is eliminated and failure comes early, which suits a single solve.
    `rescue` makes an exact inverse, for the solves on which iteration fails. One that is `like`
    this, for the same plan and nearly the same system, saves most of the preconditioner's making.
    """

    def __init__(
        self,
        system: System,
        plan: Plan | None = None,
        rescue: Callable[[], Green] | None = None,
        like: "IterativeGreen | None" = None,
    ) -> None:
        super().__init__(system)
        self._rescue = rescue and cache(rescue)
        self._diagonal: Cache[Floats] = Cache(1)
        self._sketch: Cache[list[Sketch]] = Cache(1)
        self._solved: Cache[Floats] = Cache(8)
        self._elimination = None
        links, leak, degree = system.links, system.leak, system.diagonal
        with np.errstate(all="ignore"):
            if plan is not None:
                self._elimination = Elimination(system, plan)
                leak, size = self._elimination.core_leak, len(plan.core)
                starts = np.searchsorted(plan.core_rows, np.arange(size + 1, dtype=np.int32))
                parts = self._elimination.core_links, plan.core_columns, starts.astype(np.int32)
                links = sparse.csr_array(parts, (size, size))
                degree = links.sum(axis=1) + leak
            like_core = None if like is None else like._core
            core = Krylov(links, leak, degree, system.symmetric, plan is None, like_core)
            self._core: Krylov = core
            within = 0.3 if plan is None else 1e-3
            steps = self._through(system.diagonal, lambda b, _: core.first_solve(b, within), False)
            self.steps = self._proven(steps)

    @one_thread()
    def solve(self, b: Floats, *, transposed: bool = False, rtol: float | None = None) -> Floats:
        rtol = rtol or _RTOL
        try:
            x = self._iterate(b, transposed, rtol)
            if rtol < 1e-8 and self.steps.max() > _LONG_WALK:
                x += self._iterate(b - self.system.times(x, transposed)[0], transposed, 1e-6)
        except AccuracyError:
            if self._rescue is None:
                raise
            return self._rescue().solve(b, transposed=transposed)
        return x

    def remembered(self, b: Floats, transposed: bool) -> Floats:
        """A tight `solve`, for a b that may well come again. Do not change the result."""
        key = blake2b(b.tobytes()).digest(), transposed and not self.system.symmetric
        return self._solved.get(key, lambda: self.solve(b, transposed=transposed, rtol=TIGHT))

    def reach_of(self, u: int, transposed: bool, adjacency: sparse.csr_array) -> Floats:
        """A vector that M, or Mᵀ, takes to 0 everywhere but at `u`, even if `u` is fixed.

        That is G's column or row, or else the opinions when `u` alone stands at 1.
        """

        def line() -> Floats:
            if self.system.free[u]:
                return self._line(u, transposed, TIGHT)
            ties = adjacency[[u]] if transposed else adjacency[:, [u]]
            found = self.solve(ties.toarray().ravel(), transposed=transposed, rtol=TIGHT)
            found[u] = 1.0
            return found

        return self._cached(("reach", u, transposed), line)

    def knows_reach_of(self, u: int) -> bool:
        """Whether `reach_of` has no solve to do."""
        return ("reach", u, False) in self._in_use

    @one_thread()
    def diagonal(self) -> Floats:
        def estimate() -> Floats:
            assert self._elimination is not None
            return self._elimination.diagonal(*short_walks(self._core))

        return self._diagonal.get(None, estimate)

    @one_thread()
    def against_edges(self) -> Floats:
        assert self._elimination is not None
        return self._elimination.selected(*short_walks(self._core))[1]

    @one_thread()
    def sketch(self) -> Sketch | None:
        return next(iter(self._sketch.get(None, self._sketch_if_needed)), None)

    @one_thread()
    def steady_state(self, b: Floats, guess: Floats | None = None) -> Floats:
        try:
            return self._refined(b, guess)
        except AccuracyError:
            if self._rescue is None:
                raise
            return self._rescue().steady_state(b)

    def _refined(self, b: Floats, guess: Floats | None) -> Floats:
        """Iterative refinement, until the error is proven small.

        The residual is that of the exact sum of the corrections, so it can fall far below the
        residual of any vector of floats.
        """
        system, allowed = self.system, _ACCURACY / max(self.steps.max(), 1.0)
        x, residual, rounding = np.zeros(self.n), b * system.free, np.zeros(self.n)
        for attempt in range(5):
            if attempt == 0 and guess is not None:
                correction = guess * system.free
            else:
                within = max(0.4 * allowed, 1e-14 * self._worst(np.abs(residual)))
                correction = self._iterate(residual, False, within=within)
            product, noise = system.quick_times(correction)
            if not self._worst(noise) <= 0.1 * allowed:
                product, noise = system.times(correction)
            x, residual, rounding = x + correction, residual - product, rounding + noise
            residual_bound = np.abs(residual) + rounding
            if self._worst(residual_bound) <= allowed:
                return x
            if self._worst(np.abs(residual)) <= allowed:
                break
        # Rounding is often large only where walks seldom go; weigh it by G itself.
        bound = self._iterate(residual_bound, False, within=0.1 * allowed)
        product, noise = system.times(bound)
        if bound.max() / _ACCURACY + self._worst(residual_bound - product + noise) / allowed <= 1:
            return x
        raise AccuracyError(NOT_CONVERGED)

    @cached_property
    def needs_sketch(self) -> bool:
        """Whether the estimate from short walks is poor on the nodes that it makes look best."""
        system, local, visits = self.system, self.diagonal(), self.visits
        slow = np.abs(self.steps * visits) / max(abs(system.diagonal @ visits), 1e-300)
        promise = np.divide(visits, local + slow, out=np.zeros(self.n), where=system.free)
        best = np.argsort(-promise, kind="stable")[: min(31, system.free.sum()) : 10].tolist()
        errors = [abs((local[u] + slow[u]) / self.column(u, 1e-2)[u] - 1) for u in best]
        return not max(errors, default=0) <= _SKETCH_BEYOND

    @cached_property
    def visits(self) -> Floats:
        """Roughly Gᵀ1."""
        return self.solve(np.ones(self.n), transposed=True, rtol=1e-4)

    def _sketch_if_needed(self) -> list[Sketch]:
        if not self.needs_sketch:
            return []
        system, visits = self.system, self.visits
        if system.symmetric:
            assert self._elimination is not None
            with suppress(AccuracyError):  # The other way has the rescue to fall back on.
                return [Sketch.symmetric(system, self._elimination, self._core)]
        return [Sketch.general(system, visits, lambda b, rtol: self.solve(b, rtol=rtol))]

    def _iterate(
        self, b: Floats, transposed: bool, rtol: float = 0.0, within: float = 0.0
    ) -> Floats:
        return self._through(b, lambda b, t: self._core.solve(b, t, rtol, within), transposed)

    def _through(
        self, b: Floats, solve_core: Callable[[Floats, bool], Floats], transposed: bool
    ) -> Floats:
        free = self.system.free
        if self._elimination is None:
            return solve_core(b * free, transposed) * free
        return self._elimination.solve(b, solve_core, transposed) * free
