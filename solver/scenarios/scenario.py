"""Everything that a user chose, as one immutable value, and the result of solving it."""

from __future__ import annotations

import copy
import re
import threading
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from solver.consensus import overall_power, power_in_group
from solver.contest import Contest
from solver.errors import InputError, OpinionShiftError
from solver.model.basis import Basis
from solver.model.outcome import Outcome, outcome, votes
from solver.model.spread import Spread
from solver.model.steady import NOISE
from solver.networks import checks
from solver.networks.components import closed_group_of, strong_sizes
from solver.networks.network import Network, Node, counted
from solver.networks.parties import costs_of
from solver.planning.plan import Plan, bounded, proven, workings
from solver.planning.proof import CLOSE_ENOUGH
from solver.scenarios.kinds import Nodes, PerNode, Reading
from solver.scenarios.parts import ROLES, Appearance, Changes, Evidence, Leaders, Programme, Search
from solver.scenarios.planning import as_selection, plan_of
from solver.scenarios.setting import Stage, declared
from solver.search.reply import Reply
from solver.search.selection import Selection
from solver.support.arrays import Floats
from solver.support.progress import report

T = TypeVar("T")

_NO_WORDS = ("", "0", "0.0", "false", "no", "n", "none", "nan", "na")
_PLAN = ("places", "balance", "count", "ties_only")
_QUICK_NODES = 400  # Up to here, solving afresh for each party 0 keeps up with the clicks.


@dataclass(frozen=True)
class Scenario(Appearance, Programme, Search, Evidence, Leaders):
    """A network, its leaders and every setting. Change one with `changed`.

    `SETTINGS` has what the parts declare. Nodes may be given by id or label and are kept
    as ids. A bad value raises `InputError`.

    Attributes:
        baseline: an earlier scenario to compare with. It has no baseline of its own.

    >>> path = Network.from_scipy([[0, 1, 0], [1, 0, 1], [0, 1, 0]])
    >>> Scenario(path, s0=("0",)).with_role("pinned", [0, 2]).pinned
    (0, 2)
    """

    baseline: Scenario | None = field(default=None, repr=False, kw_only=True)

    def __post_init__(self) -> None:
        self._check(dict(vars(self)))

    def changed(self, **changes: Any) -> Scenario:
        """A copy with these fields changed. Its cost does not grow with the fields that stay.

        With a new `network`, whatever refers to a node that is no longer there is dropped, and
        so is a colour or size by an attribute that is gone. A setting also drops those that it
        makes void, as `conviction` does `susceptibility`.
        """
        if unknown := changes.keys() - self.__dataclass_fields__.keys():
            raise TypeError(f"A scenario has no setting {unknown.pop()!r}.")
        changes = self._side_effects(changes) | changes
        scenario = copy.copy(self)
        scenario._set(**changes)
        scenario._check(changes)
        return scenario

    def with_role(self, role: str | None, nodes: Iterable[Node]) -> Scenario:
        """A copy in which `nodes` have this one of `ROLES`, or none, and lose any other.

        `k` grows if it must, to hold the pinned leaders.
        """
        given = Nodes().checked(nodes, "The nodes", self.network)
        moved = set(given)
        roles = {
            name: (*getattr(self, name), *given)
            if name == role
            else tuple(v for v in getattr(self, name) if v not in moved)
            for name in ROLES
        }
        return self.changed(k=max(self.k, len(set(roles["pinned"]))), **roles)

    @property
    def active(self) -> Network:
        """What is solved: see `whole`. It is everyone, too, if no two people reach each other."""
        whole = self.has_conviction if self.whole is None else self.whole
        if whole or not self.network.has_smaller_component:
            return self.network
        return self.network.largest_component()

    @property
    def has_conviction(self) -> bool:
        """Whether nodes are pulled to innate opinions, by `conviction` or by `susceptibility`."""
        return self.conviction is not None or self.susceptibility is not None

    @property
    def anchored(self) -> bool:
        """Whether party 0 or a conviction holds opinion in place, so that there is a contest."""
        held = self.conviction not in (None, 0) or self.susceptibility not in (None, 1)
        return held or bool(self.present(self.s0))

    @property
    def uses_innate(self) -> bool:
        """Whether innate opinions can have a say in the contest."""
        return self.has_conviction or not self.active.strongly_connected

    def present(self, nodes: Iterable[Node]) -> tuple[Node, ...]:
        """Those of the ids `nodes` that are in the active network."""
        there = self.active.by_id
        return tuple(v for v in nodes if v in there)

    @property
    def usual_most_k(self) -> int:
        """Where a slider for k ends on a network of this size, so that small values stay apart."""
        n = len(self.active)
        return min(max(n - 1, 2), 10 if n <= 50 else 20 if n <= 300 else 100 if n <= 2000 else 200)

    @property
    def rival(self) -> Node | None:
        """`against`, or else party 0's first leader in the largest strong component that has one.

        Domination is scored within that component, which for a loner would be nobody.
        """
        s0, network = self.present(self.s0), self.active
        if self.against in s0 or not s0:
            return self.against if s0 else None
        parts = network.strong_components[network.indices(s0)]
        return s0[int(np.argmax(strong_sizes(network)[parts]))]

    def sided(self, text: str) -> str:
        """Our own `text`, with the sides' names in place of Blue and Orange."""
        return re.sub("Blue|Orange", lambda found: self.sides[found[0] == "Orange"], text)

    def attributes_named(self) -> dict[str, str]:
        """The node attribute that each setting names, for those that do."""
        found = {
            name: one.kind.attribute(getattr(self, name), self.network)
            for name, one in SETTINGS.items()
        }
        return {name: attribute for name, attribute in found.items() if attribute is not None}

    def attribute_uses(self) -> list[tuple[str, str]]:
        """`attributes_named` as pairs, and with `balance`, which names several."""
        return [*self.attributes_named().items(), *(("balance", name) for name in self.balance)]

    def contest_arguments(self, *, incremental: bool = True) -> dict[str, Any]:
        """The keyword arguments that make `Contest(self.active, ...)` this scenario's contest.

        Without `incremental`, no work is spent on making a later change of party 0 quick.
        """
        network, arguments = self.active, self._arguments(Stage.START, Stage.CONTEST)
        if not self.uses_innate:
            del arguments["innate"]
        if self.kappa is not None and self.node_kappa:
            arguments["kappa"] = self._kappa_by_node()
        if self.barred or self.candidates is not None:
            excluded, pinned = {*self.s0, *self.barred}, set(self.pinned)
            flags = self.per_node("candidates")
            arguments["candidates"] = [
                v
                for i, v in enumerate(network.nodes)
                if v not in excluded and (flags is None or v in pinned or flags[i])
            ]
        if incremental and len(network) > _QUICK_NODES:
            arguments["incremental"] = True
        return arguments

    def per_node(self, name: str) -> Any:
        """A setting as the solver takes it, for the nodes of `active`."""
        value, network, kind = getattr(self, name), self.active, SETTINGS[name].kind
        for reader in READERS[name]:
            reading = SETTINGS[reader].kind
            if isinstance(reading, Reading) and (how := getattr(self, reader)) is not None:
                return reading.read(how, network, value)
        if value is None:
            return None
        if name == "candidates":
            return marked(value, network)
        if isinstance(kind, Nodes):
            return list(self.present(value))
        if isinstance(kind, PerNode) and kind.followers:
            value = costs_of(network, value)
        return value if network is self.network else kind.within(value, network)

    def cost_arguments(self) -> dict[str, Any]:
        """The keyword arguments `costs` and `budget`, or none if recruits are free."""
        return (
            {} if self.costs is None else {"costs": self.per_node("costs"), "budget": self.budget}
        )

    def reach_arguments(self) -> dict[str, Any]:
        """The keyword arguments of `Contest.reach` for this scenario."""
        return self._arguments(Stage.REACH)

    def select_arguments(self) -> dict[str, Any]:
        """The keyword arguments of `Contest.select` for this scenario."""
        return self._arguments(Stage.ANSWER) | self.reach_arguments()

    def spread_arguments(self) -> dict[str, Any]:
        """The keyword arguments of `Contest.spread` for this scenario."""
        return self._arguments(Stage.SPREAD) | {"rng": self.seed}

    def contest(self) -> Contest | None:
        """A new contest for this scenario; None unless it is `anchored`."""
        return Contest(self.active, **self.contest_arguments()) if self.anchored else None

    def same_contest(self, other: Scenario) -> bool:
        """Whether one contest serves both scenarios."""
        pins_matter = self.candidates is not None and self.pinned != other.pinned
        same = self.network is other.network and self._same_until(Stage.CONTEST, other)
        return same and not pins_matter

    def same_reach(self, other: Scenario) -> bool:
        """Whether party 1 can bring about the same averages in both."""
        return self.network is other.network and self._same_until(Stage.REACH, other)

    def same_plan(self, other: Scenario) -> bool:
        """Whether neither has a plan, or both have the same."""
        if self.places is None and other.places is None:
            return True
        same = all(getattr(self, name) == getattr(other, name) for name in (*_PLAN, "listed"))
        return same and self.same_reach(other)

    def same_start(self, other: Scenario) -> bool:
        """Whether the same people start from the same opinions."""
        return self.active is other.active and self._same_until(Stage.START, other)

    def solve(self, contest: Contest | None = None) -> Result:
        """Choose party 1's leaders. Pass the `contest` of a like scenario to reuse its work."""
        contest = contest or self.contest()
        if contest is None:
            return Result(self, None, None, np.full(len(self.active), np.nan), self._consensus())
        if self.places is not None:
            return _planned(self, contest, plan_of(self, contest))
        selection = contest.select(**self.select_arguments())
        return Result(self, contest, selection, contest.opinions(selection.leaders))

    def unsolved(self) -> Result:
        """A result that holds no answer."""
        return Result(self, None, None, np.full(len(self.active), np.nan))

    def _same_until(self, stage: Stage, other: Scenario) -> bool:
        names = [name for name, one in SETTINGS.items() if one.stage <= stage]
        # Lists pass over the items that are one object, so a large mapping is not read.
        own, theirs = ([getattr(s, name) for name in names] for s in (self, other))
        return own == theirs

    def _arguments(self, *stages: Stage) -> dict[str, Any]:
        return {
            one.keyword: self.per_node(name)
            for name, one in SETTINGS.items()
            if one.stage in stages and one.keyword and getattr(self, name) is not None
        }

    def _side_effects(self, changes: Changes) -> Changes:
        effects = super()._side_effects(changes)
        for name, one in SETTINGS.items():
            if "network" in changes and (value := getattr(self, name)) is not None:
                there = one.kind.within(value, changes["network"].whole)
                effects.setdefault(name, there)  # Even if it is the same, it is checked again.
            if one.excludes is not None:
                if changes.get(name) is not None:
                    effects[one.excludes] = None
                if changes.get(one.excludes) is not None:
                    effects[name] = None
            if one.reads in changes or (one.needs in changes and changes[one.needs] is None):
                effects[name] = None
        if self.listed and self._asks_anew(changes):
            effects["listed"] = ()
        return effects

    def _asks_anew(self, changes: Changes) -> bool:
        """Whether `changes` call for a new plan. Barring someone leaves the rest of the list."""
        names = {name for name, one in SETTINGS.items() if one.stage <= Stage.REACH} - {
            "barred",
            "k",
        }
        asked = changes.keys() & {*names, *_PLAN, "network"}
        return any(changes[name] != getattr(self, name) for name in asked)

    def _check(self, new: Mapping[str, Any]) -> None:
        """Put the `new` settings in their usual form, and check what lies between settings."""
        self._set(network=self.network.whole)
        for name, one in SETTINGS.items():
            if name in new and not (new[name] is None and one.default is None):
                self._set(**{name: one.kind.checked(new[name], one.called, self.network)})
        super()._check(new)
        for name, one in SETTINGS.items():
            if getattr(self, name) is None:
                continue
            if one.excludes and getattr(self, one.excludes) is not None:
                raise InputError(f"Give {one.excludes} or {name}, not both: they say the same.")
            if one.needs and getattr(self, one.needs) is None:
                raise InputError(f"{one.called} needs {one.needs}. Give that too.")
            if one.reads and not isinstance(getattr(self, one.reads), str):
                raise InputError(f"{name} needs {one.reads} to name a node attribute.")
        if ("against" in new or "s0" in new) and self.against not in self.s0:
            self._set(against=None)
        if self.baseline is not None and self.baseline.baseline is not None:
            self._set(baseline=self.baseline.changed(baseline=None))
        if len(self.pinned) > self.k:
            raise InputError(
                f"k cannot be {self.k} with {counted(len(self.pinned), 'leader')} pinned. "
                "Raise k or unpin some."
            )

    def _consensus(self) -> float | None:
        network = self.active
        if (pinned := network.indices(self.present(self.pinned))) and network.strongly_connected:
            return 1.0
        try:
            power = power_in_group(network)
        except OpinionShiftError:  # The network can be shown, and clicked, without it.
            return None
        group = closed_group_of(network)
        ends = power * checks.innate(network, self.per_node("innate"))
        agreed = np.bincount(group + 1, ends)
        agreed[group[pinned] + 1] = 1.0
        agreed = np.append(agreed[1:], np.ones(len(pinned)))
        return float(np.clip(agreed[0], 0, 1)) if np.ptp(agreed) < 1e-12 else None

    def _kappa_by_node(self) -> dict[Node, Any]:
        network = self.active
        if isinstance(self.kappa, str):
            common = dict(zip(network.nodes, network.attributes[self.kappa], strict=True))
        else:
            common = dict.fromkeys(network.nodes, self.kappa)
        return common | {v: self.node_kappa[v] for v in self.present(self.node_kappa)}


#: Every setting by its name. Only the network and the baseline are none.
SETTINGS = declared(Scenario)
#: For each setting, those that say how to read its attribute.
READERS = {name: [r for r, one in SETTINGS.items() if one.reads == name] for name in SETTINGS}


def marked(marks: Any, network: Network) -> list[bool]:
    """Which of `marks`, or of the values of that attribute, are not blank, 0, no or false."""
    values = network.attributes[marks] if isinstance(marks, str) else marks
    return [str(value).strip().lower() not in _NO_WORDS for value in values]


@dataclass(frozen=True, eq=False)
class Result:
    """A solved scenario. Arrays are in the order of `network.nodes`.

    Unless the scenario is `anchored`, `contest` and `selection` are None and `opinions` is NaN.
    `consensus` is then where everyone ends, if they do agree: at 1 behind pinned leaders, and else
    at the average of the innate opinions, weighted by social power.
    """

    scenario: Scenario
    contest: Contest | None
    selection: Selection | None
    opinions: Floats
    consensus: float | None = None
    plan: Plan | None = None  # If the scenario has `places`. `selection` then has its leaders.
    # A field, so that a copy for a scenario that is only drawn differently keeps the answers.
    _found: dict[Hashable, Any] = field(default_factory=dict, repr=False)

    def __getstate__(self) -> dict[str, Any]:
        """Pickle the answer, without what was worked out from it."""
        return {name: getattr(self, name) for name in self.__dataclass_fields__} | {"_found": {}}

    @property
    def network(self) -> Network:
        """The network that was solved."""
        return self.scenario.active

    @property
    def target(self) -> float | None:
        """α, unless the answer is a plan."""
        return self.scenario.alpha if self.scenario.places is None else None

    @property
    def s0(self) -> tuple[Node, ...]:
        """Party 0's leaders."""
        return self.scenario.present(self.scenario.s0)

    @property
    def s1(self) -> tuple[Node, ...]:
        """Party 1's leaders, pinned ones first."""
        if self.selection is None:
            return self.scenario.present(self.scenario.pinned)
        return tuple(self.selection.leaders)

    @cached_property
    def against(self) -> Node | None:
        """The leader of party 0 that domination is scored against."""
        return self.scenario.rival

    @cached_property
    def gains(self) -> Floats:
        """What recruiting each node as well would add to μ."""
        if self.contest is None:
            return self.opinions
        return self.contest.gains(self.s1) * (self.opinions < 1 - NOISE)  # Not 1e-17, at 1.

    def in_view(self) -> Floats:
        """The opinions to show. With no contest: where pins take everyone, or where all start."""
        if self.contest is not None or self.scenario.anchored:
            return self.opinions
        if not self.s1:
            return checks.innate(self.network, self.scenario.per_node("innate"))
        return self.opinions if self.consensus is None else np.ones(len(self.network))

    def power(self) -> Floats:
        """Each node's share in the average opinion if nobody leads.

        Like `reply` and `spread`, it may take long the first time.
        """
        return overall_power(self.network)

    def outcome(self) -> Outcome | None:
        """The vote and how divided it is; None without a contest."""
        if (choice := self.selection) is None:
            return None
        return self._once(("outcome",), lambda _: outcome(self.network, self.opinions, choice.mu))

    def votes(self) -> Floats:
        """1 for each node that votes for party 1, 0 for party 0, and ½ for the undecided."""
        return votes(self.opinions)

    def basis(self) -> Basis | None:
        """Whom no leader reaches, and what is left to innate opinions; None without a contest."""
        return self._once(("basis",), lambda contest: contest.basis(self.s1))

    def costs(self) -> Floats | None:
        """What each node would cost to recruit, NaN where it has no price; None if all are free."""
        if (given := self.scenario.per_node("costs")) is None:
            return None
        return checks.per_node(self.network, "The cost", given, checks.NOT_NEGATIVE)

    def reply(self) -> Reply | None:
        """What party 0 would do next; None unless the scenario has a `reply_k` and a contest."""
        if (k := self.scenario.reply_k) is None:
            return None
        return self._once(("reply", k), lambda contest: contest.reply(self.s1, k))

    def spread(self) -> Spread | None:
        """The range of μ if some ties are wrong; None without `missing` or a contest."""
        if self.scenario.missing is None:
            return None
        asked = self.scenario.spread_arguments()
        return self._once(("spread", *asked.values()), lambda c: c.spread(self.s1, **asked))

    def answers(self, scenario: Scenario) -> bool:
        """Whether `scenario` asks the same question, however differently it is drawn."""
        own = self.scenario
        if own.places is not None or scenario.places is not None:
            return own.same_plan(scenario)
        return own.same_contest(scenario) and own.select_arguments() == scenario.select_arguments()

    def with_proof(self) -> Result:
        """After a search for the plan's proof. A notably better list has its own scenario."""
        plan = self.plan
        assert self.contest is not None and plan is not None
        if workings(plan).searched:
            return self
        best = self._once(("proof",), lambda _: proven(plan))
        assert best is not None
        if workings(best).value <= workings(plan).value * (1 + CLOSE_ENOUGH):
            return _planned(self.scenario, self.contest, bounded(plan, best.ceiling))
        return _planned(self.scenario.changed(listed=best.leaders), self.contest, best)

    def _once(self, question: tuple[Any, ...], ask: Callable[[Contest], T]) -> T | None:
        if self.contest is None:
            return None
        turn, found = self._found.setdefault((self.s1, *question), (threading.Lock(), []))
        while not turn.acquire(timeout=0.1):  # Another thread is at it. Waiting can be cancelled.
            report("Solving")
        try:
            if not found:
                found.append(ask(self.contest))
        finally:
            turn.release()
        return found[0]


def _planned(scenario: Scenario, contest: Contest, plan: Plan) -> Result:
    return Result(scenario, contest, as_selection(plan), contest.opinions(plan.leaders), plan=plan)
