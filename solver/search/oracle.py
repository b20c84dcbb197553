"""The interface between the model and the methods: gains, and proven bounds on them.

A method asks its problem's `Oracle`, and need not know which back end is behind it.
"""

import math

import numpy as np

from solver.model.certificates import proven_gains
from solver.model.equations import ACCURACY, Leaders, Model
from solver.model.iterative_state import IterativeState
from solver.model.steady import NOISE, SteadyState
from solver.search import tactics
from solver.search.screening import screened
from solver.support.arrays import Floats, Mask


class Oracle:
    """Gains that are exact but for rounding, from a direct back end."""

    #: Whether `gains` only rank the nodes, so that no search of all sets can rest on them.
    estimated = False
    #: Whether a row or column of G takes an iterative solve.
    costly = False
    #: The most by which a μ from a converged solve is out.
    accuracy = NOISE
    #: Errors that differ by less than this cannot be told apart by a proof.
    resolution = 4 * NOISE
    #: Averages closer than this are a tie, since the last digits of a solve would decide.
    tie = 0.0
    #: How many beginnings of a set a quick ceiling uses.
    ceiling_sets = 8
    tactics = tactics.EXACT

    def __init__(self, model: Model) -> None:
        self.model = model

    def gains(self, state: SteadyState, wanted: Mask) -> Floats:
        """What each node would add to μ. Only the `wanted` entries need be right."""
        return state.best_gains()

    def shortlist(
        self, state: SteadyState, gains: Floats, room: float, value: Floats | None, thorough: bool
    ) -> Floats:
        """`gains`, sharpened for Greedy where that is possible; see `screened`."""
        return gains

    def uncertainty(self, state: SteadyState) -> Floats | float:
        """A guess at how far each gain is out. It guides a search, and proves nothing."""
        return 0.0

    def mean(self, leaders: Leaders) -> float:
        """μ of a set that shares no beginning with those searched, by the quickest way."""
        return self.model.mean(self.model.settled(leaders)[0])

    def error_bound(self, state: SteadyState, more: int) -> float:
        """A proven bound on the error of μ, for the state with up to `more` leaders added."""
        return 0.0

    def upper_bounds(self, state: SteadyState) -> tuple[float, Floats] | None:
        """Proven bounds on the state's μ and on each candidate's gain; None if there are none."""
        return state.mu, state.gains


class _Iterative(Oracle):
    """The iterative back end. Its states are exact where iteration failed and G was inverted."""

    costly = True
    accuracy = resolution = ACCURACY
    ceiling_sets = 2

    def mean(self, leaders: Leaders) -> float:
        return self.model.mean(self.model.alone(leaders))

    def error_bound(self, state: SteadyState, more: int) -> float:
        return math.inf if state.estimated else 0.0

    def upper_bounds(self, state: SteadyState) -> tuple[float, Floats] | None:
        if not isinstance(state, IterativeState):
            return super().upper_bounds(state)
        # Beyond the default tolerance, bounds from residuals serve better than those from columns.
        if (error := self.error_bound(state, 1)) < 1e-6:
            return state.mu + error, self.gains(state, self.model.candidates) + 2 * error
        return proven_gains(state)


class _FromColumns(_Iterative):
    """So few candidates that each has its column of G, with a proven error."""

    def gains(self, state: SteadyState, wanted: Mask) -> Floats:
        if not isinstance(state, IterativeState):
            return state.gains
        gains = np.zeros(self.model.n)
        if len(nodes := np.flatnonzero(wanted & state.open)):
            gains[nodes] = state.exact_gains(nodes)
        return gains

    def error_bound(self, state: SteadyState, more: int) -> float:
        return state.error_bound(np.flatnonzero(self.model.candidates & state.open), more)


class _Estimates(_Iterative):
    """Too many candidates for a column each: G[u,u] is estimated, by a sketch if need be."""

    estimated = True
    tie = ACCURACY
    tactics = tactics.ESTIMATED

    def shortlist(
        self, state: SteadyState, gains: Floats, room: float, value: Floats | None, thorough: bool
    ) -> Floats:
        return screened(state, gains, room, value, thorough)

    def uncertainty(self, state: SteadyState) -> Floats:
        """A tenth of the gain, times the share of G[u,u] that had to be guessed."""
        inverse_kappa = state.base.inverse_kappa
        known = 1 / state.base.green.system.diagonal + inverse_kappa
        with np.errstate(invalid="ignore", divide="ignore"):
            guessed = 1 - np.nan_to_num(known / (state.diagonal + inverse_kappa), nan=1, posinf=1)
        return 0.1 * state.gains * np.abs(guessed)


class _CheapEstimates(_Estimates):
    """The estimates that a state already has, with no sketch and no screening."""

    def gains(self, state: SteadyState, wanted: Mask) -> Floats:
        return state.gains

    def shortlist(
        self, state: SteadyState, gains: Floats, room: float, value: Floats | None, thorough: bool
    ) -> Floats:
        return gains


def oracle_for(model: Model, pinned: Leaders, cheap: bool) -> Oracle:
    """The oracle for a search that starts from `pinned`. `cheap` asks for cheap estimates."""
    if not model.iterative:
        return Oracle(model)
    if model.few:
        return _FromColumns(model)
    if not model.state(pinned).estimated:
        return _Iterative(model)
    return _CheapEstimates(model) if cheap else _Estimates(model)
