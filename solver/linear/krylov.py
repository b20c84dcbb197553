"""Preconditioned iteration on a grounded Laplacian: CG, or BiCGSTAB if it is directed."""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import islice

import numpy as np
from scipy import sparse
from scipy.linalg.blas import daxpy
from scipy.sparse import linalg

from solver.errors import AccuracyError
from solver.linear.multilevel import Jacobi, Multilevel, both_ways
from solver.support.arrays import Floats
from solver.support.progress import report

Operator = Callable[[Floats], Floats]

_JACOBI_PRODUCTS = 320

_BEYOND_CACHE = 400_000  # Nodes from which a vector no longer stays in the processor's cache.
NOT_CONVERGED = (
    "The iteration cannot reach the accuracy needed: the network is too large to factorise, and "
    "the leaders' pull on part of it is too faint. Choose more leaders or better-followed ones, "
    "raise κ, narrow the range of the weights, or use conviction."
)


class Krylov:
    """Solves M x = b, where M = diag(`degree`) − `links` and M 1 = `leak`.

    The rows of a directed M are weighed by `visits`, a rough left slow mode. That makes its
    columns sum to about as little as its rows, so that it can be treated like an undirected one.
    If it is to solve only `once`, it is slower to build the multilevel preconditioner, and quicker
    to give up. If it is `like` another, it takes that one's weights and merges the same nodes.
    """

    def __init__(
        self,
        links: sparse.csr_array,
        leak: Floats,
        degree: Floats,
        symmetric: bool,
        once: bool,
        like: "Krylov | None" = None,
    ) -> None:
        # Products with M: the most for the diagonal in its trial, and for any solve.
        self._trial, self._patience = (64, 500) if once else (24, 5000)
        self.links, self.leak, self.degree, self.symmetric = links, leak, degree, symmetric
        self._links, self._inverse = both_ways(links), 1 / degree
        self._faint = leak.sum() < 1e-7 * degree.sum()
        self.visits: Floats | None = None
        if not symmetric:
            self.visits = self._spread(np.ones(len(leak)), 8) if like is None else like.visits
        self._jacobi: Jacobi | None = None
        if like is None or like._jacobi is not None:
            self._jacobi = Jacobi(links, leak, degree, self.visits)
        else:
            groups = like._multilevel
            self._multilevel = Multilevel(links, leak, degree, groups.visits, groups)

    def first_solve(self, b: Floats, within: float) -> Floats:
        """`solve` for a b like `degree`, which also chooses the preconditioner for later ones."""
        if self._jacobi is None:
            return self.solve(b, False, within=within)
        x = np.zeros_like(b)
        with np.errstate(all="ignore"):
            residuals = map(self._largest, self._steps(self._quickest, x, b.copy(), False))
            # Walks that are far longer from some nodes than from most betray another slow mode.
            if not _on_course(residuals, within, self._trial) or x.max() > 100 * np.median(x):
                self._jacobi, x = None, np.zeros_like(b)
        return x + self.solve(b - self._times(x, False), False, within=within)

    def solve(self, b: Floats, transposed: bool, rtol: float = 0.0, within: float = 0.0) -> Floats:
        """x, with a residual of `rtol` times b in norm, or of at most `within` times `degree`.

        A solve is judged by its true residual, and never by the method's own.
        """
        transposed = transposed and not self.symmetric
        if (size := self._largest(b)) <= within:
            return np.zeros_like(b)
        b, within = b / size, within / size
        measure = self._largest if within else self._norm
        goal = within or rtol * measure(b)
        x, r = np.zeros_like(b), b.copy()
        with np.errstate(all="ignore"):
            if self._single is not None and self._jacobi is not None:
                x, r = self._head_start(self._single, self._jacobi, b, measure, goal)
                if measure(r) <= 2 * goal:
                    return x * size
            for attempt in range(3):
                if attempt < 2:
                    method = self._multilevel if attempt else self._quickest
                    most = _JACOBI_PRODUCTS if method is self._jacobi else self._patience
                    for left in islice(self._steps(method, x, r, transposed), most):
                        if not measure(left) > goal:
                            break
                else:
                    x += self._slow_but_sure(r, transposed, goal / measure(r))
                r = b - self._times(x, transposed)
                # Rounding x to floating point leaves a residual that no method can lower.
                if measure(r) <= 2 * goal + min(2e-14 * measure(x * self.degree), measure(b)):
                    return x * size
                if not measure(r) < measure(b):
                    x, r = np.zeros_like(b), b.copy()
        raise AccuracyError(NOT_CONVERGED)

    @cached_property
    def _single(self) -> sparse.csr_array | None:
        """`links` in single precision, where a product waits for memory and so gains by it."""
        links = self.links
        if not self.symmetric or self._faint or len(self.leak) < _BEYOND_CACHE:
            return None
        return sparse.csr_array(
            (links.data.astype(np.float32), links.indices, links.indptr), shape=links.shape
        )

    def _head_start(
        self,
        links: sparse.csr_array,
        jacobi: Jacobi,
        b: Floats,
        measure: Callable[[Floats], float],
        goal: float,
    ) -> tuple[Floats, Floats]:
        """An x and its true residual, from runs of rounded products, five digits a run."""

        def times(v: Floats) -> Floats:
            report("Solving")
            v = v - (level := float(v.mean()))
            product = self.degree * v
            product -= links @ v.astype(np.float32)
            return daxpy(self.leak, product, a=level)

        x, r = np.zeros_like(b), b.copy()
        while (before := measure(r)) > 2 * goal:
            tried = x.copy()
            steps = conjugate_gradients(times, lambda v: jacobi(v, False), tried, r.copy())
            for left in islice(steps, self._trial):
                if not measure(left) > max(goal, 1e-5 * before):
                    break
            if not measure(left := b - self._times(tried, False)) < before / 2:
                break
            x, r = tried, left
        return x, r

    @property
    def _quickest(self) -> Jacobi | Multilevel:
        return self._jacobi or self._multilevel

    @cached_property
    def _multilevel(self) -> Multilevel:
        visits = None if self.visits is None else self._spread(self.visits * self.degree, 16)
        return Multilevel(self.links, self.leak, self.degree, visits)

    def _steps(
        self, method: Jacobi | Multilevel, x: Floats, r: Floats, transposed: bool
    ) -> Iterator[Floats]:
        """Improve `x` and its residual `r` in place; yield the residual after each product."""

        def times(v: Floats) -> Floats:
            report("Solving")
            return self._times(v, transposed)

        def precondition(v: Floats) -> Floats:
            return method(v, transposed)

        if self.visits is None:
            return conjugate_gradients(times, precondition, x, r)
        metric = self._inverse / self.visits if transposed else self._inverse * self.visits
        return bicgstab(times, precondition, x, r, metric)

    def _slow_but_sure(self, r: Floats, transposed: bool, rtol: float) -> Floats:
        """GCROT, which minimises the residual and so cannot break down."""
        root = np.sqrt(self.degree)

        def product(v: Floats) -> Floats:
            report("Solving")
            return self._times(self._multilevel(v * root, transposed), transposed) / root

        operator = linalg.LinearOperator(self.links.shape, product, dtype=float)
        try:
            found, _ = linalg.gcrotmk(
                operator, r / root, rtol=rtol / 10, maxiter=self._patience // 50
            )
        except ValueError:  # It met an infinity.
            raise AccuracyError(NOT_CONVERGED) from None
        return self._multilevel(found * root, transposed)

    def _times(self, x: Floats, transposed: bool) -> Floats:
        # Under a faint leak x is a huge constant plus what matters, so the two go separately.
        if level := float(x.mean()) if self._faint and not transposed else 0.0:
            x = x - level
        product = self.degree * x
        product -= self._links[transposed] @ x
        return daxpy(self.leak, product, a=level) if level else product

    def _norm(self, r: Floats) -> float:
        return float(np.sqrt((r * self._inverse) @ r))

    def _largest(self, r: Floats) -> float:
        scaled = r * self._inverse
        return float(np.maximum(scaled.max(), -scaled.min()))

    def _spread(self, walkers: Floats, steps: int) -> Floats:
        """Where `walkers` are after some lazy steps, over `degree`. A few join at every node."""
        for _ in range(steps):
            walkers = 0.2 * walkers + 0.8 * (self._links[1] @ (walkers * self._inverse)) + 1e-3
        return walkers * self._inverse


def _on_course(residuals: Iterator[float], goal: float, trial: int) -> bool:
    """Whether they fall to `goal` in `trial` steps. It ends once their rate says otherwise."""
    first, least = goal, np.inf
    for count, residual in enumerate(residuals):
        if residual <= goal:
            return True
        if count < 4:
            first = least = max(first, residual)
        least = min(least, residual)
        if count >= 12 and not least <= first * (goal / first) ** (count / trial):
            break
    return False


def conjugate_gradients(
    times: Operator, precondition: Operator, x: Floats, r: Floats
) -> Iterator[Floats]:
    """SciPy's method allocates at every step, and can stop only on the plain norm."""
    direction, before = np.zeros_like(r), 1.0
    while True:
        z = precondition(r)
        energy = np.float64(r @ z)
        direction = daxpy(direction, z, a=energy / before)
        product = times(direction)
        if not np.isfinite(length := energy / (direction @ product)):
            return
        daxpy(direction, x, a=length)
        yield daxpy(product, r, a=-length)
        before = energy


def bicgstab(
    times: Operator, precondition: Operator, x: Floats, r: Floats, metric: Floats
) -> Iterator[Floats]:
    """Van der Vorst's method, with residuals measured in the norm that `metric` weighs."""
    # One plain step first. It settles the slow mode, and a sparse residual would break down.
    x += (z := precondition(r))
    r -= times(z)
    yield r
    shadow = r * metric
    direction, rho = r.copy(), shadow @ r
    while True:
        z = precondition(direction)
        product = times(z)
        if not np.isfinite(length := rho / (shadow @ product)):
            return
        daxpy(z, x, a=length)
        yield daxpy(product, r, a=-length)
        z = precondition(r)
        second = times(z)
        weighed = second * metric
        if not np.isfinite(omega := (weighed @ r) / (weighed @ second)):
            return
        daxpy(z, x, a=omega)
        yield daxpy(second, r, a=-omega)
        before, rho = rho, shadow @ r
        daxpy(product, direction, a=-omega)
        direction *= rho / before * length / omega
        direction += r
