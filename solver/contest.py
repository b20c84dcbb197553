"""Party 0 in place on a network, and every question that party 1 may ask."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from solver.errors import AccuracyError, InputError
from solver.evidence.findings import Findings
from solver.linear import BACKENDS, backend_of
from solver.methods import FEWEST, Method, method_named, selection
from solver.model import dynamics
from solver.model.basis import Basis, basis
from solver.model.equations import ACCURACY, Leaders, Model, conviction_of
from solver.model.folding import Fold, fold
from solver.model.outcome import Outcome, outcome
from solver.model.rules import UsersRule
from solver.model.shares import INNATE, Territory, shares, territory
from solver.model.simulation import Simulation, simulate
from solver.model.spread import Spread, sample_spread
from solver.model.turnout import MOST_SAMPLES, Turnout, sample_turnout
from solver.networks import checks
from solver.networks.checks import PerNode
from solver.networks.network import Network, Node, counted
from solver.networks.scales import checked_scale, on_scale
from solver.planning.plan import Background, Plan, make_plan
from solver.planning.quotas import Quotas
from solver.planning.rules import rules_for
from solver.planning.task import COUNTS, Effect, Task, effect_between
from solver.search import best, shortcut
from solver.search.bound_search import highest
from solver.search.ceiling import tight_ceiling
from solver.search.pairs import AMONG
from solver.search.problem import Answer, Problem
from solver.search.reply import Reply, reply
from solver.search.rewire import POLARISATION, Rewiring, rewire
from solver.search.selection import Reach, Selection
from solver.search.users_method import checked_answer
from solver.search.worth import Worth, worth
from solver.support.arrays import Floats, Mask
from solver.support.cache import Cache
from solver.support.naming import name_of
from solver.support.progress import keeping_leaders, renumbered
from solver.support.threads import one_thread

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd
    from matplotlib.axes import Axes

Seed = int | np.random.Generator | None
#: A user's own way to choose leaders: from a contest, α and k to nodes.
UsersMethod = Callable[["Contest", float, int], Iterable[Node]]

_CACHES = ("_bases", "_fold")


class Contest:
    """A network with party 0's leaders in place, ready for party 1's questions.

    Everyone moves towards the weighted average opinion of those they follow: ẋ = −Lx, where L is
    the Laplacian. Party 0's leaders pull to 0, and party 1's to 1. μ is the average opinion in the
    steady state.

    An argument of *per-node values* takes one number for all, a list in the order of
    `network.nodes`, a mapping from nodes, or the name of a node attribute.

    Keep a contest while only α or k changes: it holds the factorisation. Threads may share it.
    It can be pickled, which leaves the factorisation behind.

    Parameters
    ----------
    network : Network
        Who follows whom. Where no leader reaches, people end where their `innate` opinions take
        them.
    s0 : list of nodes
        Party 0's leaders. It may be empty where conviction or susceptibility anchors opinion.
    kappa : per-node values, optional
        The stubbornness κ of influenced leaders, above 0. By default leaders are absolute: they
        never move.
    candidates : list of nodes, optional
        Whom party 1 may recruit. By default, everyone outside `s0`.
    conviction : per-node values, optional
        The strength γ with which each node is also pulled to its `innate` opinion. Nodes left out
        have none.
    innate : per-node values, default 0.5
        The opinion that each node starts from, from 0 to 1. Nodes left out start from ½.
    innate_scale : list, optional
        If the attribute `innate` holds a survey's answers: those in order, from party 0's end to
        party 1's, such as `[1, 5]` or `["No", "Maybe", "Yes"]`. A blank answer is ½.
    susceptibility : per-node values or Fit, optional
        In place of `conviction`: λ of Friedkin and Johnsen's x = ΛWx + (I − Λ)s, from 0 to 1. At 0
        a node never moves, unless it is an absolute leader. The result of `solver.fit` gives its λ,
        and tells a `plan` how sure that is.
    commitment : per-node values, optional
        In place of `kappa`: the share of a leader's opinion that comes from their party, above 0
        and at most 1. The rest is what they would otherwise settle on. Nodes left out have 1.
    audience : per-node values, optional
        Weights w that make μ = w·x / Σw. Nodes left out do not count. By default all count alike.
    backend : {"auto", "dense", "sparse", "iterative"}
        How the equations are solved. "auto" chooses by the network's size and shape.
    incremental : bool, default False
        For changing party 0 a leader at a time, as the dashboard does: a contest then reuses the
        work of any earlier one that is still alive. Opinions are the same, and the leaders never
        depend on what came before. Where gains are `estimated`, the first contest takes a little
        longer, and may choose other leaders than it would without this.

    Raises
    ------
    InputError
        If a value is out of range, a node is unknown, or nothing anchors opinion.

    Examples
    --------
    >>> import networkx as nx
    >>> contest = Contest(Network.from_networkx(nx.path_graph(5)), s0=[0])
    >>> contest.opinions([4]).round(2).tolist()
    [0.0, 0.25, 0.5, 0.75, 1.0]
    >>> contest.select(alpha=0.7, k=2).leaders
    [2]
    """

    def __init__(
        self,
        network: Network,
        s0: Iterable[Node],
        kappa: PerNode | None = None,
        *,
        candidates: Iterable[Node] | None = None,
        conviction: PerNode | None = None,
        innate: PerNode = 0.5,
        innate_scale: Sequence[str | float] | None = None,
        susceptibility: PerNode | Findings | None = None,
        commitment: PerNode | None = None,
        audience: PerNode | None = None,
        backend: str = "auto",
        incremental: bool = False,
    ) -> None:
        checks.network(network)
        checks.one_of("The back end", backend, BACKENDS)
        zeros = network.indices(s0)
        self.network = network
        self.s0 = tuple(network.nodes[u] for u in zeros)
        self.kappa = None if kappa is None else checks.stubbornness(network, kappa)
        checks.need_stubbornness(network, self.kappa, zeros)
        self.commitment = checks.commitment(network, commitment, kappa)
        self.conviction: Floats | None = None
        self.susceptibility: Floats | None = None
        if conviction is not None and susceptibility is not None:
            raise InputError("Give conviction or susceptibility, not both: each sets the other.")
        if conviction is not None:
            self.conviction = checks.conviction(network, conviction)
        fitted = None
        if isinstance(susceptibility, Findings):
            fitted, susceptibility = susceptibility, susceptibility.susceptibility
        if susceptibility is not None:
            self.susceptibility = checks.susceptibility(network, susceptibility)
            self.conviction = conviction_of(network, self.susceptibility)
        gamma = np.zeros(len(network)) if self.conviction is None else self.conviction
        scale = None if innate_scale is None else checked_scale(innate_scale)
        answers = innate if isinstance(innate, str) else None
        self._background = Background(self.susceptibility, fitted, answers, scale)
        if scale is not None:
            innate = on_scale(network, innate, scale)
        self.innate = checks.innate(network, innate)
        _need_an_anchor(zeros, gamma)

        self.audience = weights = None if audience is None else checks.audience(network, audience)
        if weights is not None:
            weights = weights / weights.max()
            weights /= weights.mean()
        allowed = self._allowed(candidates, zeros)
        self._model = Model(
            network,
            zeros,
            self.kappa,
            gamma,
            self.innate,
            allowed,
            backend,
            weights,
            incremental=incremental,
            commitment=self.commitment,
        )
        self.kappa = self._model.kappa  # A commitment sets it.
        self._bases: Cache[Basis] = Cache(2)

    def __repr__(self) -> str:
        kind = "absolute" if self.kappa is None else "influenced"
        return f"<Contest: {counted(len(self.s0), f'{kind} leader')} of party 0 on {self.network}>"

    def __getstate__(self) -> dict[str, Any]:
        """Pickle the settings alone; what was worked out is worked out again on demand."""
        return {name: value for name, value in vars(self).items() if name not in _CACHES}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _bases=Cache(2))

    @property
    def candidates(self) -> list[Node]:
        """Whom party 1 may recruit, in the order of `network.nodes`."""
        return [self.network.nodes[u] for u in np.flatnonzero(self._model.candidates)]

    @property
    def backend(self) -> str:
        """The back end in use: "dense", "sparse" or "iterative"."""
        return backend_of(self._searched.network, self._model.backend)

    @property
    def estimated(self) -> bool:
        """Whether `gains` may be estimates. Opinions never are."""
        return self._searched.iterative

    @property
    def fixed_share(self) -> Floats:
        """For each who would stand still as a leader, the share of their opinion from the party."""
        return self._model.fixed_share

    @one_thread()
    def opinions(self, s1: Iterable[Node] = ()) -> Floats:
        """Each node's opinion in the steady state.

        Parameters
        ----------
        s1 : list of nodes, optional
            Party 1's leaders. By default it has none.

        Returns
        -------
        numpy.ndarray
            Opinions from 0 to 1, in the order of `network.nodes`.

        Raises
        ------
        InputError
            If a node is unknown, or already leads party 0.
        AccuracyError
            If the equations cannot be solved accurately.

        Examples
        --------
        >>> import networkx as nx
        >>> contest = Contest(Network.from_networkx(nx.path_graph(5)), s0=[0])
        >>> contest.opinions([2]).round(2).tolist()
        [0.0, 0.5, 1.0, 1.0, 1.0]
        """
        ones = self.positions(s1)
        if self._fold and (inside := self._fold.inside(ones)) is not None:
            return self._fold.opinions(inside)
        return self._model.opinions(ones)

    def mean(self, s1: Iterable[Node] = ()) -> float:
        """μ, the average opinion in the steady state.

        Parameters
        ----------
        s1 : list of nodes, optional
            Party 1's leaders. By default it has none.

        Returns
        -------
        float
            The average over the audience, or else over all nodes, leaders included.

        Raises
        ------
        InputError
            If a node is unknown, or already leads party 0.
        AccuracyError
            If the equations cannot be solved accurately.

        Examples
        --------
        >>> import networkx as nx
        >>> contest = Contest(Network.from_networkx(nx.path_graph(5)), s0=[0])
        >>> round(contest.mean([2]), 6)
        0.7
        """
        return self._model.mean(self.opinions(s1))

    @one_thread()
    def outcome(self, s1: Iterable[Node] = ()) -> Outcome:
        """Who wins the vote, and how divided the network is.

        Parameters
        ----------
        s1 : list of nodes, optional
            Party 1's leaders. By default it has none.

        Returns
        -------
        Outcome
            μ, the votes, the polarisation and the disagreement.

        Raises
        ------
        InputError
            If a node is unknown, or already leads party 0.
        AccuracyError
            If the equations cannot be solved accurately.

        Examples
        --------
        >>> import networkx as nx
        >>> contest = Contest(Network.from_networkx(nx.path_graph(5)), s0=[0])
        >>> vote = contest.outcome([2])
        >>> vote.votes_for, vote.votes_against, vote.undecided
        (3, 1, 1)
        """
        x = self.opinions(s1)
        return outcome(self.network, x, self._model.mean(x))

    @one_thread()
    def gains(self, s1: Iterable[Node] = ()) -> Floats:
        """How much μ would rise if each node joined party 1's leaders.

        Parameters
        ----------
        s1 : list of nodes, optional
            Party 1's leaders. By default it has none.

        Returns
        -------
        numpy.ndarray
            The marginal gains in the order of `network.nodes`, with 0 for leaders. On a very large
            network they may be estimates: see `estimated`.

        Raises
        ------
        InputError
            If a node is unknown, or already leads party 0.
        AccuracyError
            If the equations cannot be solved accurately.

        Examples
        --------
        >>> import networkx as nx
        >>> contest = Contest(Network.from_networkx(nx.path_graph(5)), s0=[0])
        >>> contest.gains([4]).round(2).tolist()
        [0.0, 0.3, 0.2, 0.1, 0.0]
        """
        ones = self.positions(s1)
        if self._fold and (inside := self._fold.inside(ones)) is not None:
            return self._fold.gains(inside)
        return self._model.gains(ones)

    @one_thread()
    def basis(self, s1: Iterable[Node] = ()) -> Basis:
        """Whom no leader reaches, and the share of μ that comes from innate opinions.

        Parameters
        ----------
        s1 : list of nodes, optional
            Party 1's leaders. By default it has none.

        Returns
        -------
        Basis
            The nodes that are `unreached`, and the `innate_share`.

        Raises
        ------
        InputError
            If a node is unknown, or already leads party 0.
        AccuracyError
            If the equations cannot be solved accurately.

        Examples
        --------
        >>> pairs = [[0, 1, 0, 0], [1, 0, 0, 0], [0, 0, 0, 1], [0, 0, 1, 0]]
        >>> found = Contest(Network.from_scipy(pairs, whole=True), s0=[0]).basis([1])
        >>> found.unreached.tolist(), round(found.innate_share, 6)
        ([False, False, True, True], 0.5)
        """
        ones = self.positions(s1)

        def work() -> Basis:
            if self._fold and (inside := self._fold.inside(ones)) is not None:
                return self._fold.basis(basis(self._fold.model, inside))
            return basis(self._model, ones)

        return self._bases.get(ones, work)

    @one_thread()
    def select(
        self,
        alpha: float,
        k: int,
        method: str | UsersMethod = "bound-search",
        delta: float = 1e-4,
        *,
        pinned: Iterable[Node] = (),
        tolerance: float = 1e-6,
        work: int | None = None,
        rng: Seed = 0,
        costs: PerNode | None = None,
        budget: float | None = None,
    ) -> Selection:
        """Choose at most `k` leaders for party 1 that bring μ close to `alpha`.

        Parameters
        ----------
        alpha : float
            The target α for the average opinion, from 0 to 1.
        k : int
            The most leaders that party 1 may have, pinned ones included.
        method : str or function, default "bound-search"
            "bound-search" is the paper's algorithm. "best" searches on, and proves its answer if it
            can. The others are for comparison: "greedy", "brute-force", "pds", "ds", "er",
            "degree", "pagerank" and "random".

            Your own is called as `method(contest, alpha, k)`, and returns a list of nodes. Its `k`
            is the number of places that `pinned` leaves. The nodes are checked against that, the
            `candidates` and the budget, and their μ is reported under the function's name.
        delta : float, default 1e-4
            BoundSearch stops once its bounds are within a factor e^δ.
        pinned : list of nodes, optional
            Leaders that party 1 already has.
        tolerance : float, default 1e-6
            The error at which "best" stops, and the margin of `Selection.optimal`.
        work : int, optional
            How many sets "best" may examine.
        rng : int or numpy.random.Generator, default 0
            The seed of the method "random".
        costs : per-node values, optional
            What each candidate and pinned leader costs. "followers" prices a node at its number of
            followers in the whole network, and at least 1, unless an attribute has that name.
        budget : float, optional
            The most that the leaders may cost together.

        Returns
        -------
        Selection
            The leaders, their μ, and what is proven of them. A target that is out of reach gives
            the closest set found, with a note.

        Raises
        ------
        InputError
            If an argument is out of range, a node is unknown or cannot lead, or the method does not
            apply to this contest or breaks its rules.
        AccuracyError
            If the equations cannot be solved accurately.

        Examples
        --------
        >>> import networkx as nx
        >>> contest = Contest(Network.from_networkx(nx.path_graph(5)), s0=[0])
        >>> choice = contest.select(alpha=0.6, k=2, method="best")
        >>> choice.leaders, round(choice.mu, 6), choice.optimal
        ([3], 0.6, True)
        >>> def last(contest, alpha, k):
        ...     return contest.candidates[-k:]
        >>> choice = contest.select(alpha=0.6, k=1, method=last)
        >>> choice.method, choice.leaders, round(choice.error, 6)
        ('last', [4], 0.1)
        """
        k = checks.leader_count(k)
        record = self._record_of(method, k) if callable(method) else method_named(method)
        problem = self._problem(alpha, k, pinned, costs, budget, delta, tolerance, work, rng)
        # Other methods rank, draw or enumerate everyone, so they cannot search a folded model.
        if record.ranks_by == "gains" and (smaller := self._folded(problem)):
            assert self._fold is not None
            with renumbered(self._fold.kept.item):
                choice = selection(smaller, record.solve(smaller), record, k)
            if shortcut.is_enough(smaller, choice, "tolerance" in record.reads):
                return self._explained(choice)
        return self._explained(selection(problem, record.solve(problem), record, k))

    @one_thread()
    def fewest(
        self,
        alpha: float,
        tolerance: float = 1e-6,
        *,
        pinned: Iterable[Node] = (),
        work: int | None = None,
        costs: PerNode | None = None,
        budget: float | None = None,
    ) -> Selection:
        """Find the fewest leaders that bring μ within `tolerance` of `alpha`.

        Parameters
        ----------
        alpha : float
            The target α for the average opinion, from 0 to 1.
        tolerance : float, default 1e-6
            How far from `alpha` is close enough.
        pinned : list of nodes, optional
            Leaders that party 1 already has.
        work : int, optional
            How many sets may be examined.
        costs : per-node values, optional
            What each leader costs, as in `select`.
        budget : float, optional
            The most that the leaders may cost together.

        Returns
        -------
        Selection
            `optimal` says whether the count is proven, and no set of fewer than `least_count` will
            do. If no set is close enough, it is the closest found, with a note.

        Raises
        ------
        InputError
            If an argument is out of range, a node is unknown or cannot lead, or all candidates
            together fall short.
        AccuracyError
            If the equations cannot be solved accurately.

        Examples
        --------
        >>> import networkx as nx
        >>> contest = Contest(Network.from_networkx(nx.path_graph(5)), s0=[0])
        >>> contest.fewest(alpha=0.7).leaders
        [2]
        """
        k = len(self.network)
        problem = self._problem(alpha, k, pinned, costs, budget, tolerance=tolerance, work=work)
        answer, count = best.fewest(problem)
        result = self._explained(selection(problem, answer, FEWEST, len(answer.leaders)))
        met = result.error <= problem.tolerance and result.optimal
        return replace(result, optimal=met and count == len(answer.leaders), least_count=count)

    @one_thread()
    def reach(
        self,
        k: int,
        *,
        pinned: Iterable[Node] = (),
        costs: PerNode | None = None,
        budget: float | None = None,
    ) -> Reach:
        """The range of averages that `k` leaders can bring about.

        Parameters
        ----------
        k : int
            The most leaders that party 1 may have, pinned ones included.
        pinned : list of nodes, optional
            Leaders that party 1 already has.
        costs : per-node values, optional
            What each leader costs, as in `select`.
        budget : float, optional
            The most that the leaders may cost together.

        Returns
        -------
        Reach
            μ with nobody recruited, the highest μ found, and a proven upper bound.

        Raises
        ------
        InputError
            If an argument is out of range, or a node is unknown or cannot lead.
        AccuracyError
            If the equations cannot be solved accurately.

        Examples
        --------
        >>> import networkx as nx
        >>> contest = Contest(Network.from_networkx(nx.path_graph(5)), s0=[0])
        >>> reach = contest.reach(k=1)
        >>> round(reach.low, 6), round(reach.high, 6)
        (0.0, 0.8)
        """
        k = checks.leader_count(k)
        whole = self._problem(1.0, k, pinned, costs, budget)
        for problem in filter(None, (self._folded(whole), whole)):
            with keeping_leaders():
                leaders = highest(problem).leaders
            if not problem.passed_over or shortcut.outdoes_folded(
                problem, problem.model.path(leaders)
            ):
                break
        low, high = problem.mean(problem.pinned)[0], problem.mean(leaders)[0]
        return Reach(low, high, max(high, tight_ceiling(problem, leaders)))

    @one_thread()
    def plan(
        self,
        k: int | None = None,
        *,
        share: float | None = None,
        balance: str | Iterable[str] = (),
        quotas: Quotas | None = None,
        count: str = "others",
        pinned: Iterable[Node] = (),
        costs: PerNode | None = None,
        budget: float | None = None,
        work: int | None = None,
    ) -> Plan:
        """Fill a programme's places with the leaders who have the most effect. There is no target.

        Parameters
        ----------
        k : int, optional
            The number of places, pinned leaders included, up to 2,500. All are filled, unless there
            is a budget. With a budget and no `balance`, it can be left out.
        share : float, optional
            In place of `k`: this share of everyone, to the nearest whole number.
        balance : str or list of str, optional
            Attributes. Each group of each gets its proportion of the places, rounded down or up.
            Those with no value are a group too.
        quotas : dict, optional
            The least and the most places of some groups, such as `{"class": {"7A": (2, 4)}}`.
            Either may be None. A quota takes the place of that group's balance.
        count : {"others", "everyone"}
            Whose change is to be large. "others" leaves out the leaders' own, which is assumed.
        pinned : list of nodes, optional
            Leaders that the programme already has.
        costs : per-node values, optional
            What each leader costs, as in `select`.
        budget : float, optional
            The most that the leaders may cost together.
        work : int, default 30
            How long to look for a better list and a lower ceiling; the default takes up to about
            ten seconds. With 0, or above 2,000 people, the plan and the ceiling are Greedy's.

        Returns
        -------
        Plan
            The leaders, their effect, a proven ceiling, and their reserves.

        Raises
        ------
        InputError
            If an argument is out of range, a node or attribute is unknown, or no list meets the
            quotas. It then names the groups.
        AccuracyError
            If the equations cannot be solved accurately.

        Examples
        --------
        >>> import networkx as nx
        >>> club = Network.from_networkx(nx.karate_club_graph())
        >>> plan = Contest(club, [], susceptibility=0.5).plan(2, balance="club")
        >>> plan.leaders, round(plan.on_others, 3), plan.optimal
        ([33, 0], 0.104, True)
        """
        count = checks.one_of("Whose change counts (count)", count, COUNTS)
        work = None if work is None else checks.count("The work limit", work, 0)
        fixed = self.positions(pinned)
        rules = rules_for(self._model, k, share, balance, quotas, fixed, costs, budget)
        return make_plan(Task(self._model, rules, count), self._background, work)

    def effect(self, leaders: Iterable[Node]) -> Effect:
        """What any list of leaders does to μ, such as a plan that was made on other ties.

        Parameters
        ----------
        leaders : list of nodes
            Party 1's leaders.

        Returns
        -------
        Effect
            The `effect`, which is the rise in μ, and its part `on_others`, outside the list.

        Raises
        ------
        InputError
            If a node is unknown, or already leads party 0.
        AccuracyError
            If the equations cannot be solved accurately.

        Examples
        --------
        >>> import networkx as nx
        >>> found = Contest(Network.from_networkx(nx.path_graph(5)), s0=[0]).effect([2])
        >>> round(found.effect, 6), round(found.on_others, 6)
        (0.7, 0.5)
        """
        ones = self.positions(leaders)
        after = self.opinions([self.network.nodes[u] for u in ones])
        return effect_between(self._model, ones, self.opinions(), after)

    @one_thread()
    def reply(
        self,
        s1: Iterable[Node],
        k: int,
        *,
        candidates: Iterable[Node] | None = None,
        work: int | None = None,
    ) -> Reply:
        """Choose at most `k` more leaders for party 0 that make μ least.

        Parameters
        ----------
        s1 : list of nodes
            Party 1's leaders.
        k : int
            The most leaders that party 0 may add.
        candidates : list of nodes, optional
            Whom party 0 may recruit. By default, everyone who leads neither party.
        work : int, optional
            How many sets may be examined. With over 1,000 candidates, the default is Greedy's set
            alone.

        Returns
        -------
        Reply
            The added leaders, the μ that results, and whether it is proven to be the least.

        Raises
        ------
        InputError
            If an argument is out of range, or a node is unknown or cannot lead.
        AccuracyError
            If the equations cannot be solved accurately.

        Examples
        --------
        >>> import networkx as nx
        >>> contest = Contest(Network.from_networkx(nx.path_graph(5)), s0=[0])
        >>> answer = contest.reply([4], k=1)
        >>> answer.leaders, round(answer.mu, 6)
        ([3], 0.2)
        """
        ones, k = self.positions(s1), checks.leader_count(k)
        allowed = self._allowed(candidates, [*self._model.s0, *ones])
        checks.need_stubbornness(self.network, self.kappa, np.flatnonzero(allowed))
        work = None if work is None else checks.count("The work limit", work, 0)
        return reply(self._model, ones, k, allowed, work)

    @one_thread()
    def spread(
        self, s1: Iterable[Node] = (), missing: float = 0.1, samples: int = 100, *, rng: Seed = 0
    ) -> Spread:
        """How far μ could be off if some ties are wrong.

        In each sample, every tie is weakened to a thousandth with probability `missing`. Only
        relative weights matter. So weakening all of someone's ties changes nothing for them, unless
        they have conviction, and above `missing` = ½ the range misleads; `notes` says so.

        Parameters
        ----------
        s1 : list of nodes, optional
            Party 1's leaders. By default it has none.
        missing : float, default 0.1
            The chance that a tie is wrong.
        samples : int, default 100
            How many networks to draw, up to a million.
        rng : int or numpy.random.Generator, optional
            The seed of the random draws.

        Returns
        -------
        Spread
            `low` and `high`, between which μ stays in nine samples of ten.

        Raises
        ------
        InputError
            If an argument is out of range, or a node is unknown or cannot lead.
        AccuracyError
            If the equations cannot be solved accurately.

        Examples
        --------
        >>> import networkx as nx
        >>> contest = Contest(Network.from_networkx(nx.path_graph(5)), s0=[0])
        >>> found = contest.spread([4], missing=0.2)
        >>> round(found.low, 1), round(found.mu, 1), round(found.high, 1)
        (0.2, 0.5, 0.8)
        """
        return sample_spread(
            self._model,
            self.positions(s1),
            self.susceptibility,
            checks.number("The share of missing ties", missing, checks.UNIT),
            checks.count("The number of samples", samples, most=checks.MOST_REPEATS),
            checks.generator(rng),
        )

    @one_thread()
    def rewire(
        self,
        s1: Iterable[Node],
        count: int,
        goal: float | str,
        *,
        cut: bool = False,
        among: str = "followers",
    ) -> Rewiring:
        """Find ties to add or cut, with the leaders as they are. No optimum is claimed.

        A new tie has the network's median weight, and is two-way if the network is undirected.

        Parameters
        ----------
        s1 : list of nodes
            Party 1's leaders.
        count : int
            The most ties. Fewer are given if no further one is found to help.
        goal : float or "polarisation"
            A target for μ, or the word, to lower the polarisation.
        cut : bool, default False
            Whether to cut ties, in place of adding them.
        among : {"followers", "friends", "anyone"}
            "followers" allows ties with no leader at either end, and "friends" ties between people
            two steps apart.

        Returns
        -------
        Rewiring
            The `ties`, the edited `network`, and its `mu`, `polarisation` and `opinions`.

        Raises
        ------
        InputError
            If an argument is out of range, or a node is unknown or cannot lead.
        AccuracyError
            If the equations cannot be solved accurately.

        Examples
        --------
        >>> import networkx as nx
        >>> contest = Contest(Network.from_networkx(nx.path_graph(5)), s0=[0])
        >>> found = contest.rewire([4], 1, "polarisation")
        >>> found.ties, round(found.polarisation, 3)
        ([(1, 3)], 0.531)
        """
        ones = self.positions(s1)
        count = checks.count("The number of ties", count, most=sys.maxsize)
        target = None
        if not (isinstance(goal, str) and goal == POLARISATION):
            wanted = checks.UNIT._replace(words=f"{checks.UNIT.words} or {POLARISATION!r}")
            target = checks.number("The goal", goal, wanted)
        among = checks.one_of("The choice of people (among)", among, AMONG)
        return rewire(self._model, ones, self.susceptibility, count, target, bool(cut), among)

    @one_thread()
    def simulate(
        self,
        s1: Iterable[Node],
        rule: str | UsersRule,
        *,
        threshold: float | None = None,
        confidence: float | None = None,
        start: PerNode | None = None,
        runs: int = 100,
        rounds: int = 200,
        rng: Seed = 0,
    ) -> Simulation:
        """Where opinions go if people follow another rule than averaging. Leaders never move.

        Parameters
        ----------
        s1 : list of nodes
            Party 1's leaders.
        rule : {"voter", "majority", "threshold", "deffuant", "hegselmann-krause"} or function
            How people change their minds.

            Your own is called as `rule(x, weights, rng)`, and returns `x` after one round. `x` has
            a row of opinions for each node, and a column for each of some of the runs. `weights`
            is the sparse adjacency matrix with each row scaled to sum to 1, and `rng` a NumPy
            generator. Leaders, and those who follow nobody, are put back after each round.
        threshold : float, default 0.5
            For that rule, the share of those followed that turns a node.
        confidence : float, default 0.5
            For "deffuant" and "hegselmann-krause", the furthest opinion that is heard.
        start : per-node values, optional
            The starting opinions; for "voter" and "majority", the chance of starting at 1. By
            default they are the innate ones. Where those are all ½, the two rules with a confidence
            draw them uniformly. Under "threshold", everyone starts at 0.
        runs : int, default 100
            How many times to run the rule, up to a million.
        rounds : int, default 200
            The length of each run, up to a million.
        rng : int or numpy.random.Generator, optional
            The seed of the random draws.

        Returns
        -------
        Simulation
            Each run's final average in `means`, each node's mean final opinion in `opinions`, and
            the `averages` by round. `notes` names the settings that the rule leaves out.

        Raises
        ------
        InputError
            If an argument is out of range or names no node or rule, or your rule returns anything
            but opinions from 0 to 1 in the shape of `x`.

        Examples
        --------
        >>> import networkx as nx
        >>> contest = Contest(Network.from_networkx(nx.path_graph(5)), s0=[0])
        >>> contest.simulate([4], "threshold", rounds=4).averages.round(1).tolist()
        [0.2, 0.4, 0.6, 0.8, 0.8]
        >>> def half_way(x, weights, rng):
        ...     return (x + weights @ x) / 2
        >>> contest.simulate([4], half_way, runs=1).opinions.round(2).tolist()
        [0.0, 0.25, 0.5, 0.75, 1.0]
        """
        return simulate(
            self._model,
            self.positions(s1),
            rule,
            {"threshold": threshold, "confidence": confidence},
            None if start is None else checks.innate(self.network, start, "The starting opinion"),
            checks.count("The number of runs", runs, most=checks.MOST_REPEATS),
            checks.count("The number of rounds", rounds, most=checks.MOST_REPEATS),
            checks.generator(rng),
        )

    @one_thread()
    def trajectory(
        self, s1: Iterable[Node], times: ArrayLike, start: PerNode | None = None
    ) -> Floats:
        """The opinions on their way to the steady state.

        Parameters
        ----------
        s1 : list of nodes
            Party 1's leaders.
        times : list of float
            The moments to give, each 0 or more: up to a million, and 250 million opinions in all.
        start : per-node values, optional
            The opinions at time 0, which absolute leaders ignore. By default they are ½, or the
            innate opinions if the end depends on the start, as it does in a closed group that
            nothing anchors.

        Returns
        -------
        numpy.ndarray
            A row for each time, and a column for each node.

        Raises
        ------
        InputError
            If an argument is out of range, or a node is unknown or cannot lead.
        AccuracyError
            If the equations cannot be solved accurately.

        Examples
        --------
        >>> import networkx as nx
        >>> contest = Contest(Network.from_networkx(nx.path_graph(5)), s0=[0])
        >>> contest.trajectory([4], times=[0, 100]).round(2).tolist()
        [[0.0, 0.5, 0.5, 0.5, 1.0], [0.0, 0.25, 0.5, 0.75, 1.0]]
        """
        most = min(checks.MOST_REPEATS, dynamics.MOST_OPINIONS // len(self.network))
        given = checks.listed("times", times if np.iterable(times) else [times], most)
        moments = np.array([checks.number("A time", t, checks.NOT_NEGATIVE) for t in given])
        if start is None:
            start = 0.5 if self._model.groups is None else self.innate
        first = checks.innate(self.network, start, "The starting opinion")
        return dynamics.trajectory(self._model, self.positions(s1), moments, first)

    @one_thread()
    def settling_time(self, s1: Iterable[Node] = ()) -> float:
        """A time by which opinions have all but settled, from any start.

        Parameters
        ----------
        s1 : list of nodes, optional
            Party 1's leaders. By default it has none.

        Returns
        -------
        float
            A time in the units of `trajectory`.

        Raises
        ------
        InputError
            If a node is unknown, or already leads party 0.
        AccuracyError
            If the equations cannot be solved accurately.

        Examples
        --------
        >>> import networkx as nx
        >>> contest = Contest(Network.from_networkx(nx.path_graph(5)), s0=[0])
        >>> late = contest.settling_time([4])
        >>> contest.trajectory([4], [late]).round(2).tolist()
        [[0.0, 0.25, 0.5, 0.75, 1.0]]
        """
        return dynamics.settling_time(self._model, self.positions(s1))

    @one_thread()
    def shares(self, node: Node, s1: Iterable[Node] = ()) -> dict[Node | None, float]:
        """The share of one node's opinion that comes from each leader.

        Parameters
        ----------
        node : node
            Whose opinion to explain.
        s1 : list of nodes, optional
            Party 1's leaders. By default it has none.

        Returns
        -------
        dict
            Each leader's share. Where innate opinions can have a say, the key None holds theirs.
            The shares sum to 1.

        Raises
        ------
        InputError
            If a node is unknown, or already leads party 0.
        AccuracyError
            If the equations cannot be solved accurately.

        Examples
        --------
        >>> import networkx as nx
        >>> contest = Contest(Network.from_networkx(nx.path_graph(5)), s0=[0])
        >>> {leader: round(share, 2) for leader, share in contest.shares(1, [4]).items()}
        {0: 0.75, 4: 0.25}
        """
        parts = shares(self._model, self.positions(s1), self.network.index(node))
        nodes = self.network.nodes
        return {None if u == INNATE else nodes[u]: part for u, part in parts.items()}

    @one_thread()
    def territory(self, s1: Iterable[Node] = ()) -> Territory:
        """For each node, the position of the leader with its largest share; −1 for innate ones."""
        return territory(self._model, self.positions(s1))

    @one_thread()
    def worth(
        self,
        leader: Node,
        s1: Iterable[Node],
        alpha: float,
        *,
        costs: PerNode | None = None,
        budget: float | None = None,
    ) -> Worth:
        """What μ would lose without one of `s1`, and who would come closest to `alpha` instead."""
        problem = self._problem(alpha, len(self.network), s1, costs, budget)
        if (u := self.network.index(leader)) not in problem.pinned:
            raise InputError(f"The node {leader!r} is not one of these leaders of party 1.")
        return worth(problem, u)

    @one_thread()
    def turnout(self, s1: Iterable[Node] = (), samples: int = 1000, *, rng: Seed = None) -> Turnout:
        """Sample the share that acts, if each node acts with its opinion as the probability.

        Nodes act independently. Where they copy each other, as in `simulate`, shares vary far more.

        Parameters
        ----------
        s1 : list of nodes, optional
            Party 1's leaders. By default it has none.
        samples : int, default 1000
            How many times everyone decides, up to ten million.
        rng : int or numpy.random.Generator, optional
            The seed of the random draws.

        Returns
        -------
        Turnout
            The sampled `shares`, with the paper's `bound` on their distance from μ.

        Raises
        ------
        InputError
            If an argument is out of range, or a node is unknown or cannot lead.
        AccuracyError
            If the equations cannot be solved accurately.

        Examples
        --------
        >>> import networkx as nx
        >>> contest = Contest(Network.from_networkx(nx.path_graph(5)), s0=[0])
        >>> drawn = contest.turnout([4], samples=1000, rng=0)
        >>> round(float(drawn.shares.mean()), 1)
        0.5
        """
        samples = checks.count("The number of samples", samples, most=MOST_SAMPLES)
        return sample_turnout(
            self.opinions(s1), self._model.audience, samples, checks.generator(rng)
        )

    def table(self, s1: Iterable[Node] = ()) -> pd.DataFrame:
        """Everyone's opinion, role, gain and attributes.

        Parameters
        ----------
        s1 : list of nodes, optional
            Party 1's leaders. By default it has none.

        Returns
        -------
        pandas.DataFrame
            A row for each node, by id: any `label`, then `opinion`, `role` and `gain`, which is as
            in `gains`. The attributes follow, with `original_` before a name that is taken.

        Raises
        ------
        InputError
            If a node is unknown, or already leads party 0.
        AccuracyError
            If the equations cannot be solved accurately.

        Examples
        --------
        >>> import networkx as nx
        >>> contest = Contest(Network.from_networkx(nx.path_graph(3)), s0=[0])
        >>> contest.table([2]).round(2)  # doctest: +NORMALIZE_WHITESPACE
            opinion            role  gain
        id
        0       0.0  party 0 leader  0.00
        1       0.5        follower  0.17
        2       1.0  party 1 leader  0.00
        """
        from solver.exports.frame import node_frame  # It is built on this module.

        return node_frame(self, s1)

    def plot(self, s1: Iterable[Node] = (), ax: Axes | None = None) -> Axes:
        """Draw the dashboard's picture of the steady state, with its legend.

        Parameters
        ----------
        s1 : list of nodes, optional
            Party 1's leaders. By default it has none.
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, in a new figure. Names and lines scale with the axes.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.

        Raises
        ------
        InputError
            If a node is unknown or already leads party 0, or `ax` is not one set of axes.
        AccuracyError
            If the equations cannot be solved accurately.

        Examples
        --------
        >>> import networkx as nx
        >>> from matplotlib.figure import Figure
        >>> contest = Contest(Network.from_networkx(nx.path_graph(5)), s0=[0])
        >>> ax = Figure().subplots()
        >>> contest.plot([4], ax) is ax
        True
        """
        from solver.exports import axes, frame  # They are built on this module.

        return axes.plot(frame.result_of(self, s1), ax)

    def equivalent_graph(self, s1: Iterable[Node]) -> nx.DiGraph:
        """The paper's leader-equivalent graph, in which each party is a single absolute leader.

        Parameters
        ----------
        s1 : list of nodes
            Party 1's leaders.

        Returns
        -------
        networkx.DiGraph
            A weighted graph. Its attribute `parties` names the two parties' nodes.

        Raises
        ------
        InputError
            If a node is unknown, or already leads party 0.

        Examples
        --------
        >>> import networkx as nx
        >>> contest = Contest(Network.from_networkx(nx.path_graph(5)), s0=[0])
        >>> graph = contest.equivalent_graph([3, 4])
        >>> len(graph), len(graph.graph["parties"])
        (4, 2)
        """
        from solver.model.equivalent import equivalent_graph  # networkx is slow to import.

        return equivalent_graph(self._model, self.positions(s1))

    def positions(self, s1: Iterable[Node]) -> Leaders:
        """Where these nodes are in the network; or `InputError`, if they cannot lead party 1."""
        leaders = self.network.indices(s1)
        if both := set(leaders).intersection(self._model.s0):
            raise InputError(
                f"The node {self.network.nodes[min(both)]!r} cannot lead both parties. "
                "Take it out of one."
            )
        checks.need_stubbornness(self.network, self.kappa, leaders)
        return tuple(leaders)

    def unled(self, s1: Iterable[Node]) -> Floats:
        """The consensus of each node's closed group if nothing anchors that group, and else NaN."""
        if (groups := self._model.groups) is None:
            return np.full(len(self.network), np.nan)
        agreed = np.where(groups.without(self.positions(s1)), groups.consensus, np.nan)
        return np.append(agreed, np.nan)[groups.group]

    @cached_property
    def _fold(self) -> Fold | None:
        return fold(self._model)

    @property
    def _searched(self) -> Model:
        return self._fold.model if self._fold else self._model

    def _record_of(self, function: UsersMethod, k: int) -> Method:
        name = name_of(function)

        def solve(problem: Problem) -> Answer:
            places = k - len(problem.pinned)
            nodes = function(self, problem.alpha, places) if places else []
            return checked_answer(problem, name, nodes, k)

        return Method(name, solve, name, name)

    def _folded(self, problem: Problem) -> Problem | None:
        return shortcut.folded_problem(problem, self._fold) if self._fold else None

    def _explained(self, choice: Selection) -> Selection:
        """`choice` with a note on who was left out, or on what it rests on."""
        network, note = self.network, ""
        if network is not network.whole:
            note = cut_note(network)
        elif not network.strongly_connected:
            with suppress(AccuracyError):  # The answer stands without it.
                note = self.basis(choice.leaders).sentence()
        notes = filter(None, [self._own_part(choice.leaders), note])
        return replace(choice, notes=(*choice.notes, *notes))

    def _own_part(self, leaders: list[Node]) -> str:
        """On people's own opinions, a search favours those who are assumed to change most."""
        has_say = self.conviction is not None or not self.network.strongly_connected
        if not (leaders and has_say and np.ptp(self.innate)):
            return ""
        with suppress(AccuracyError):  # The answer stands without it.
            if (found := self.effect(leaders)).effect > ACCURACY:
                return (
                    f"The leaders' own change, which is assumed, is {found.own_share:.0%} of the "
                    f"rise of {found.effect:.3f}. A plan counts the effect on others."
                )
        return ""

    def _problem(
        self,
        alpha: float,
        k: int,
        pinned: Iterable[Node],
        costs: PerNode | None,
        budget: float | None,
        delta: float = 1e-4,
        tolerance: float = 1e-6,
        work: int | None = None,
        rng: Seed = 0,
    ) -> Problem:
        fixed = self.positions(pinned)
        if len(fixed) > k:
            raise InputError(f"{len(fixed)} leaders are pinned, but k is {k}. Raise k, or unpin.")
        allowed = self._model.candidates.copy()
        allowed[list(fixed)] = False
        free = np.flatnonzero(allowed)
        checks.need_stubbornness(self.network, self.kappa, free)
        problem = Problem(
            self._model,
            checks.number("The target alpha (α)", alpha, checks.UNIT),
            min(k, len(fixed) + len(free)),
            fixed,
            checks.number("The precision delta (δ)", delta, checks.POSITIVE),
            checks.number("The tolerance", tolerance, checks.NOT_NEGATIVE),
            best.WORK if work is None else checks.count("The work limit", work, 0),
            checks.generator(rng),
            None if costs is None else checks.costs(self.network, costs, np.append(free, fixed)),
        )
        return problem if budget is None else _within(problem, budget)

    def _allowed(self, candidates: Iterable[Node] | None, taken: list[int]) -> Mask:
        allowed = np.full(len(self.network), candidates is None)
        allowed[self.network.indices(() if candidates is None else candidates)] = True
        allowed[taken] = False
        return allowed


def cut_note(network: Network) -> str:
    """The note that each selection has, on a network that was cut to its strong component."""
    return (
        f"This answer is for {len(network):,} of {len(network.whole):,} people, the "
        "largest strong component. Keep everyone with whole=True (--whole)."
    )


def _within(problem: Problem, budget: float) -> Problem:
    """The problem under a budget, with k cut to the most leaders that it can buy."""
    if problem.costs is None:
        raise InputError("A budget needs costs. Give costs too; costs=1 makes everyone cost 1.")
    if budget != math.inf:
        problem = replace(problem, budget=checks.number("The budget", budget, checks.NOT_NEGATIVE))
    if (left := problem.left(problem.pinned)) < 0:
        raise InputError(
            f"The pinned leaders cost {problem.cost(problem.pinned):g}, but the budget is "
            f"{budget:g}. Raise the budget, or unpin."
        )
    assert problem.costs is not None
    totals = np.sort(problem.costs[problem.affordable(problem.pinned)]).cumsum()
    k = min(problem.k, len(problem.pinned) + int((totals <= left).sum()))
    return replace(problem, k=k, model=problem.model.priced(problem.prices))


def _need_an_anchor(s0: list[int], conviction: Floats) -> None:
    if not s0 and not conviction.any():
        raise InputError(
            "Party 0 has no leader: S₀ (s0) is empty, and nobody holds to an innate opinion, so "
            "nothing anchors opinion. Give party 0 a node, or give a conviction above 0 or a "
            "susceptibility below 1. For the consensus without leaders, see solver.consensus."
        )
