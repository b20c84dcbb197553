"""A contest's equations, on arrays: the system for any set of leaders, and its cached states."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from weakref import WeakValueDictionary

import numpy as np
from scipy import sparse

from solver.errors import AccuracyError
from solver.linear import Green, System, backend_of, factorise, steady_state
from solver.model.certificates import proven_opinions
from solver.model.closed_groups import UnledGroups, unled_groups
from solver.model.iterative_state import IterativeState, first_iterative_state
from solver.model.reuse import Factorisations
from solver.model.steady import Base, SteadyState, Update, average, first_state
from solver.networks.network import Network
from solver.support.arrays import Floats, Mask
from solver.support.cache import Cache, vectors_within
from solver.support.progress import report

Leaders = tuple[int, ...]

#: With so few candidates, every back end can afford a column of G for each.
FEW = 64
#: The most by which an opinion from the iterative back end is out.
ACCURACY = 1e-9

_QUICK_NODES = 10_000  # Up to here a factorisation costs no more than a lone steady state.
_MOST_LONE = 4  # After so many lone steady states, a direct factorisation pays.


def conviction_of(network: Network, susceptibility: Floats) -> Floats:
    """The γ that makes x = ΛWx + (I − Λ)s the steady state; infinite for those who never move.

    Someone who follows nobody gives all weight to their own opinion.
    """
    total = network.degrees + network.self_weights
    with np.errstate(divide="ignore", over="ignore"):
        odds = (1 - susceptibility) / susceptibility
        return np.where(odds > 1e16, np.inf, _or_one(total) * odds)


def stubbornness_of(network: Network, conviction: Floats, commitment: Floats) -> Floats:
    """κ = c/(1 − c)·(d + γ), by which a share c of a leader's opinion comes from their party.

    It is infinite where c = 1. Where d + γ is 0, any κ gives the same. Where γ is infinite, the
    stand-in of `Model._decoupled` takes the place of d + γ.
    """
    total = network.degrees + np.where(np.isinf(conviction), 0.0, conviction)
    with np.errstate(divide="ignore", over="ignore"):
        return commitment / (1 - commitment) * _or_one(total)


def _or_one(weights: Floats) -> Floats:
    return np.where(weights > 0, weights, 1.0)


@dataclass(eq=False, repr=False)
class Model:
    """Nodes are positions here. A search depends on the fields alone, never on what is cached.

    `dataclasses.replace` gives a variant with caches of its own.
    """

    network: Network
    s0: list[int]
    kappa: Floats | None  # None if all would lead absolutely; infinite for each who would
    conviction: Floats  # infinite where a node is held at its innate opinion
    innate: Floats
    candidates: Mask
    backend: str
    audience: Floats | None = None  # the weights of μ, whose mean is 1
    standing: Leaders = ()  # leaders of party 1 that every set is added to
    incremental: bool = False  # whether to reuse the factorisation of another party 0
    prices: Floats | None = None  # under a budget, they decide who is recruited in a closed group
    commitment: Floats | None = None  # It sets `kappa`, also in a variant with other ties.

    def __post_init__(self) -> None:
        if self.commitment is not None:
            kappa = stubbornness_of(self.network, self.conviction, self.commitment)
            self.kappa = None if np.isinf(kappa).all() else kappa
        self.n = n = len(self.network)
        self.held = np.isinf(self.conviction)
        self._most_updates = vectors_within(256, n, 32, 256) // 2
        self._root: SteadyState | None = None
        self._states: Cache[SteadyState] = Cache(vectors_within(96, n, 48, 3000) // 6, bulky=True)
        self._refactorised: Cache[SteadyState] = Cache(16 if n <= 1000 else 2)
        # Any state that is cached keeps the updates from which its beginnings can be rebuilt.
        self._updates: WeakValueDictionary[Leaders, Update] = WeakValueDictionary()
        self._settled: Cache[tuple[Floats, float]] = Cache(4)
        self._alone: Cache[Floats] = Cache(4)
        self._priced: Cache[Model] = Cache(1)
        self._lone_solves = 0
        #: After a set of leaders, the candidate with the largest exact gain, and the μ with it.
        self.best_next: Cache[tuple[int, float]] = Cache(4096)

    def __reduce__(self) -> tuple[type["Model"], tuple[object, ...]]:
        """Pickle the fields alone."""
        return Model, tuple(getattr(self, field.name) for field in fields(self))

    @cached_property
    def groups(self) -> UnledGroups | None:
        """The closed groups that nothing anchors before party 1 recruits, if there are any."""
        if self.network.strongly_connected:
            return None
        anchors = self.conviction > 0
        anchors[[*self.s0, *self.standing]] = True
        return unled_groups(self.network, anchors, self.innate, self.candidates, self.prices)

    @cached_property
    def fixed_share(self) -> Floats:
        """For those who would stand still as leaders, the share of their opinion from their party.

        It is 1 for an absolute leader, and the commitment of one who is otherwise held at their
        innate opinion. It is 0 for all others, on whom the party acts through `party_pull`.
        """
        if self.kappa is None:
            return np.ones(self.n)
        if_held = 0.0 if self.commitment is None else self.commitment * self.held
        return np.where(np.isinf(self.kappa), 1.0, if_held)

    @cached_property
    def party_pull(self) -> Floats:
        """κ of those who would move as leaders, and 0 for the others."""
        if self.kappa is None:
            return np.zeros(self.n)
        return np.where(self.held | np.isinf(self.kappa), 0.0, self.kappa)

    @cached_property
    def inverse_kappa(self) -> Floats:
        """1/κ: 0 for whoever would lead absolutely, and infinite for those who cannot pull."""
        if self.kappa is None:
            return np.zeros(self.n)
        powerless = (self.held & (self.fixed_share == 0)) | np.isnan(self.kappa)
        inverse_kappa = np.where(powerless, np.inf, 1 / self.kappa)
        if self.groups is not None:
            inverse_kappa[self.groups.roots] = 0.0
        return inverse_kappa

    def root_of(self, u: int) -> int:
        """The node whose recruiting stands for that of `u`: see `closed_groups.py`."""
        return u if self.groups is None else self.groups.root_of(u)

    def priced(self, prices: Floats | None) -> "Model":
        """The model in which the cheapest member stands for each closed group."""
        if self.groups is None or prices is None:
            return self
        variant = replace(self, prices=prices)
        assert variant.groups is not None
        if np.array_equal(roots := variant.groups.roots, self.groups.roots):
            return self
        return self._priced.get(roots.tobytes(), lambda: variant)

    @property
    def iterative(self) -> bool:
        return backend_of(self.network, self.backend) == "iterative"

    @cached_property
    def few(self) -> bool:
        return int(self.candidates.sum()) <= FEW

    def mean(self, x: Floats) -> float:
        """μ of these opinions."""
        return average(x, self.audience)

    def equations(self, leaders: Leaders) -> tuple[System, Floats]:
        """M and b of ẋ = b − M x, with both parties' leaders in place; see `fixed` for the rest."""
        ones = [*self.standing, *leaders]
        pull = self.innate_pull(leaders)
        b = pull * self.innate
        if (groups := self.groups) is not None:
            b[groups.roots] = pull[groups.roots] * groups.consensus
        pull[self.s0 + ones] += self.party_pull[self.s0 + ones]
        b[ones] += self.party_pull[ones]
        unmoving = np.flatnonzero(self._unmoving(leaders)).tolist()
        system = System.grounded(self.network, unmoving, pull)
        if (values := self.fixed(leaders)).any():
            b += self.network.adjacency @ values
        return system, b * system.free

    def innate_pull(self, leaders: Leaders) -> Floats:
        """Each node's conviction, and the pull on the root of each closed group that is unled."""
        pull = np.where(self.held, 0.0, self.conviction)
        if (groups := self.groups) is not None:
            pull[groups.roots] = groups.pull * groups.without(leaders)
        return pull

    def fixed(self, leaders: Leaders) -> Floats:
        """The opinions of the nodes that never move, and 0 for the others."""
        values, ones = self.innate * self.held, [*self.standing, *leaders]
        if self.kappa is None:
            values[self.s0], values[ones] = 0.0, 1.0
        else:
            values[self.s0] *= 1 - self.fixed_share[self.s0]
            share = self.fixed_share[ones]
            values[ones] = share + (1 - share) * values[ones]
        return values

    def _unmoving(self, leaders: Leaders) -> Mask:
        """The nodes that never move, with these leaders in place."""
        unmoving, leading = self.held.copy(), [*self.s0, *self.standing, *leaders]
        unmoving[leading] |= self.fixed_share[leading] > 0
        return unmoving

    def factorise(self, system: System) -> Green:
        return factorise(self.network, system, self.backend)

    def solve(self, system: System, b: Floats) -> Floats:
        """The certified steady state of a system on this network's pattern, and nothing more."""
        if not b.any():
            return b
        if self.n > _QUICK_NODES:
            return steady_state(self.network, system, b, self.backend)
        return self.factorise(system).steady_state(b)

    def state(self, leaders: Leaders = ()) -> SteadyState:
        """The state after adding `leaders` in turn, from the longest beginning that is cached."""
        for known in range(len(leaders), 0, -1):
            key = leaders[:known]
            if (state := self._states.peek(key) or self._refactorised.peek(key)) is not None:
                break
        else:
            if self._root is None:
                self._root = self._fresh((), ())
            state = self._root
        for u in leaders[len(state.leaders) :]:
            state = self.add(state, u)
        return state

    def add(self, state: SteadyState, u: int) -> SteadyState:
        """One rank-one update; or a new factorisation, where updates lose digits or pile up."""
        report("Solving")
        key = (*state.leaders, u)
        if (known := self._states.peek(key)) is not None:
            return known
        if not state.open[root := self.root_of(u)]:  # Its closed group is won already.
            return replace(state, leaders=key, before=(*state.before, state.mu))
        if len(state.updates) < self._most_updates:
            update = self._updates.get(key) or state.update(root)
            if (updated := state.plus(update)).accurate:
                self._updates[key] = update
                added = updated if root == u else replace(updated, leaders=key)
                return self._states.get(key, lambda: added)
        return self._refactorised.get(key, lambda: self._fresh(key, (*state.before, state.mu)))

    def opinions(self, leaders: Leaders) -> Floats:
        """The steady state, in a new array, by the quickest way that is open."""
        if (known := self._settled.peek(leaders)) is not None:
            return known[0].copy()
        worthwhile = self.n <= _QUICK_NODES or self._root or self._lone_solves >= _MOST_LONE
        if worthwhile and not self.iterative:
            return self.settled(leaders)[0]
        return self.alone(leaders)

    def gains(self, leaders: Leaders) -> Floats:
        """What each node would add to μ, in a new array."""
        gains = self.state(leaders).best_gains()
        return gains.copy() if self.groups is None else self.groups.shared(gains)

    def innate_share(self, leaders: Leaders) -> float:
        """The slope of μ in the innate opinions: what it gains as they all go from 0 to 1."""
        convinced, state = self._convinced, None
        if len(leaders) <= self._most_updates:
            state = self._last_state(leaders)
        if state is not None and state.base is self.state().base:
            # Without party 1, these opinions are the shares. Each leader then takes its part.
            share = self.mean(state.updated(convinced.state().x))
        else:
            opposed = replace(self, innate=np.zeros(self.n))
            share = self.mean(convinced.alone(leaders)) - self.mean(opposed.alone(leaders))
        return min(share, 1.0) if share > ACCURACY else 0.0

    @cached_property
    def _convinced(self) -> "Model":
        return replace(self, innate=np.ones(self.n))

    def alone(self, leaders: Leaders) -> Floats:
        """The steady state from a solve of its own."""

        def solve() -> Floats:
            self._lone_solves += 1
            return self.solve(*self.equations(leaders))

        return self._tidied(self._alone.get(frozenset(leaders), solve), leaders)

    def settled(self, leaders: Leaders) -> tuple[Floats, float]:
        """The steady state as a search has it, and a proven bound on the error of its μ.

        The bound leaves out rounding in the direct back ends. Do not change the array.
        """
        if self.iterative:
            return self._settled.get(leaders, lambda: self._proven(leaders))
        if len(leaders) <= self._most_updates:
            try:
                return self._tidied(self.state(leaders).x, leaders), 0.0
            except AccuracyError:  # Party 0's pull alone may be too faint, and yet not both.
                if not leaders:
                    raise
        return self.alone(leaders), ACCURACY if self.n > _QUICK_NODES else 0.0

    def path(self, leaders: Leaders) -> tuple[float, ...]:
        """μ with no leader, and after each of `leaders` in turn."""
        state, mu = self._last_state(leaders), self.mean(self.settled(leaders)[0])
        if state.estimated and not self._sound(state, mu):
            return tuple(self.mean(self.settled(leaders[:i])[0]) for i in range(len(leaders) + 1))
        return (*state.before, mu)

    def _last_state(self, leaders: Leaders) -> SteadyState:
        """`state`, for its opinions alone."""
        state = self.state(leaders[:-1])
        if leaders and isinstance(state, IterativeState) and state.open[leaders[-1]]:
            return state.ending_with(leaders[-1])
        return self.state(leaders)

    def _sound(self, state: SteadyState, mu: float) -> bool:
        """Whether the updates on the way to a state, whose proven μ is `mu`, kept their digits."""
        first = len(state.leaders) - len(state.updates)
        if first % (self._most_updates + 1):  # It was refactorised before updates had piled up.
            return False
        return self.n > _QUICK_NODES and abs(state.mu - mu) <= ACCURACY

    def _proven(self, leaders: Leaders) -> tuple[Floats, float]:
        state = self._last_state(leaders)
        if not isinstance(state, IterativeState):  # Iteration failed, and the core was inverted.
            return self._tidied(state.x, leaders), 0.0
        if (proven := proven_opinions(state, ACCURACY)) is None:
            return self.alone(leaders), ACCURACY
        return self._tidied(proven[0], leaders), self.mean(proven[1])

    def _tidied(self, x: Floats, leaders: Leaders) -> Floats:
        return np.where(self._unmoving(leaders), self.fixed(leaders), np.clip(x, 0.0, 1.0))

    def _fresh(self, leaders: Leaders, before: tuple[float, ...]) -> SteadyState:
        open_ = np.ones(self.n, dtype=bool)
        if (groups := self.groups) is not None:
            open_[groups.group >= 0] = False
            open_[groups.roots[groups.without(leaders)]] = True
        open_[[*self.s0, *self.standing, *leaders]] = False
        known = Factorisations(self.network, self.backend, self.held)
        if (recruitable := self.held & open_ & (self.fixed_share > 0)).any():
            system, b = self._decoupled(leaders, recruitable)
            green = known.of(system)
        else:
            system, b = self.equations(leaders)
            stepped = self.incremental and not leaders
            green = known.incremental(system, self._leaderless) if stepped else known.of(system)
        fixed = self.fixed(leaders) * ~system.free
        base = Base(green, b, fixed, self.inverse_kappa, self.audience)
        if base.green.estimated:
            return first_iterative_state(base, leaders, open_, before, self.few)
        return first_state(base, leaders, open_, before)

    def _decoupled(self, leaders: Leaders, held: Mask) -> tuple[System, Floats]:
        """`equations`, but these held nodes are free ones that follow nobody.

        Each then has a column of G, and can be recruited like any other.
        """
        pull = _or_one(self.network.degrees)
        loosened = replace(self, conviction=np.where(held, pull, self.conviction))
        system, b = loosened.equations(leaders)
        links = system.links
        kept = links.data * np.repeat(~held, np.diff(links.indptr))
        cut = sparse.csr_array((kept, links.indices, links.indptr), shape=links.shape)
        leak, b = np.where(held, pull, system.leak), np.where(held, pull * self.innate, b)
        unknown = np.full(self.n, np.nan)  # No change of pull leads here from another system.
        return System(cut, leak, system.free, symmetric=False, pull=unknown), b

    def _leaderless(self) -> System:
        """The system without any leader.

        Nothing may then anchor opinion, so the most followed node gets a stand-in pull. In a
        network in pieces, the root of each closed group has one already.
        """
        network, pull = self.network, replace(self, s0=[], standing=()).innate_pull(())
        if network.strongly_connected:
            hub = int(np.argmax(network.adjacency.sum(axis=0)))
            pull[hub] += network.degrees[hub]
        return System.grounded(network, np.flatnonzero(self.held).tolist(), pull)
