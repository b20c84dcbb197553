"""Everything that a user chose, as one immutable value, and the result of solving it."""

from __future__ import annotations

import copy
import threading
from collections.abc import Callable, Container, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from solver.consensus import overall_power, power_in_group
from solver.contest import Contest
from solver.errors import InputError, OpinionShiftError
from solver.methods import method_named
from solver.model.basis import Basis
from solver.model.outcome import Outcome, outcome, votes
from solver.model.spread import Spread
from solver.networks import checks
from solver.networks.components import closed_group_of
from solver.networks.network import Network, Node, counted
from solver.networks.parties import FOLLOWERS, costs_of, members
from solver.networks.scales import checked_scale, on_scale
from solver.search.reply import Reply
from solver.search.selection import Selection
from solver.support.arrays import Floats
from solver.support.progress import report

T = TypeVar("T")

COLOURINGS = ("opinion", "domination", "gain", "change", "territory", "attribute")
SIZINGS = ("followers", "gain", "power", "attribute", "same")
ROLES = ("s0", "pinned", "barred")
_CONTEST_FIELDS = (
    *("network", "whole", "s0", "barred", "candidates", "candidates_value"),
    *("kappa", "node_kappa", "conviction", "susceptibility", "innate"),
    *("innate_value", "innate_scale", "audience", "audience_value"),
)
_GROUPED = ("innate", "audience", "candidates")  # With its `_value`, each of these marks a group.
_NODE_MAPPINGS = {
    "node_kappa": ("The stubbornness kappa (κ)", checks.POSITIVE),
    "audience": ("The audience weight", checks.NOT_NEGATIVE),
    "costs": ("The cost", checks.NOT_NEGATIVE),
}
_LONGEST_SIDE, _LONGEST_QUESTION = 24, 120  # What the legend and the top bar have room for.
_NO_WORDS = ("", "0", "0.0", "false", "no", "n", "none", "nan", "na")


@dataclass(frozen=True)
class Scenario:
    """A network, its leaders and every setting. Change one with `changed`.

    Nodes may be given by id or label and are kept as ids. A bad value raises `InputError`.

    Attributes:
        network: the whole network, with any edits. `active` is the part that is solved.
        title: what to call the network.
        whole: True solves everyone, and False the largest strong component, as the paper does.
            None is False, unless there is a conviction or a susceptibility.
        question: what the opinions are about, such as "Should phones be banned?".
        sides: what to call party 0 and party 1.
        s0: party 0's leaders.
        pinned: party 1's leaders chosen by hand. They count towards `k`.
        barred: nodes that party 1 may not recruit.
        candidates: a node attribute that is true of those it may recruit; None for all.
        candidates_value: if given, it may recruit the nodes whose attribute has this value.
        kappa: None for absolute leaders, else their stubbornness: a number or an attribute.
        node_kappa: single nodes' own stubbornness, used when `kappa` is not None.
        conviction: None for none, else its strength: a number or an attribute.
        susceptibility: Friedkin and Johnsen's λ, in place of `conviction`, and given like it.
        innate: the opinion that a node starts from, and that conviction pulls it towards: a number
            or an attribute.
        innate_value: if given, the nodes whose attribute has this value start at 1, others at 0.
        innate_scale: if given, the attribute's answers in order, from party 0's end to party 1's.
        audience: None for everyone, else each node's weight in μ: an attribute or a mapping.
        audience_value: if given, the audience is the nodes whose attribute has this value.
        costs: None for none, else what a recruit costs: a number, an attribute, a mapping, or
            "followers" for the number of its followers.
        budget: the most that party 1's leaders may cost together, where there are `costs`.
        reply_k: how many leaders party 0 may add in reply; None asks for no reply.
        missing: the chance that a tie is wrong; None asks for no spread.
        samples: how many networks the spread is drawn from.
        tolerance: how close `best` must come.
        work: the work limit of `best`; None for its default.
        seed: for the method `random`, and for the spread.
        colouring: one of `COLOURINGS`.
        colour_attribute: the node attribute of the colouring "attribute", and of the groups.
        full_scale: colour opinions from 0 to 1, even where they crowd together.
        sizing: what a node's size stands for, one of `SIZINGS`.
        size_attribute: the node attribute of the sizing "attribute".
        against: the member of `s0` that domination is scored against; None for the first.
        focus: nodes that are always marked and named in the picture.
        positions: where nodes are drawn, as (x, y) with y downwards.
        opens_on: the tab, or "tab/activity", that a dashboard opens on; None for its own choice.
        baseline: an earlier scenario to compare with. It has no baseline of its own.

    >>> path = Network.from_scipy([[0, 1, 0], [1, 0, 1], [0, 1, 0]])
    >>> Scenario(path, s0=("0",)).with_role("pinned", [0, 2]).pinned
    (0, 2)
    """

    network: Network
    title: str = "Network"
    s0: tuple[Node, ...] = ()
    pinned: tuple[Node, ...] = ()
    barred: tuple[Node, ...] = ()
    candidates: str | None = None
    alpha: float = 0.5
    k: int = 3
    kappa: float | str | None = None
    node_kappa: Mapping[Node, float] = field(default_factory=dict)
    conviction: float | str | None = None
    susceptibility: float | str | None = None
    innate: float | str = 0.5
    innate_value: str | None = None
    audience: str | Mapping[Node, float] | None = None
    audience_value: str | None = None
    costs: float | str | Mapping[Node, float] | None = None
    budget: float | None = None
    reply_k: int | None = None
    missing: float | None = None
    samples: int = 100
    method: str = "bound-search"
    delta: float = 1e-4
    tolerance: float = 1e-6
    work: int | None = None
    seed: int = 0
    colouring: str = "opinion"
    colour_attribute: str | None = None
    full_scale: bool = False
    sizing: str = "followers"
    size_attribute: str | None = None
    against: Node | None = None
    focus: tuple[Node, ...] = ()
    positions: Mapping[Node, tuple[float, float]] = field(default_factory=dict, repr=False)
    opens_on: str | None = None
    baseline: Scenario | None = field(default=None, repr=False)
    whole: bool | None = None
    innate_scale: tuple[str, ...] | None = None
    candidates_value: str | None = None
    sides: tuple[str, str] = ("Blue", "Orange")
    question: str = ""

    def __post_init__(self) -> None:
        self._settle(self.__dataclass_fields__)

    def changed(self, **changes: Any) -> Scenario:
        """A copy with these fields changed. Its cost does not grow with the fields that stay.

        With a new `network`, whatever refers to a node that is no longer there is dropped, and
        so is a colour or size by an attribute that is gone. A setting also drops those that it
        makes void, as `conviction` does `susceptibility`.
        """
        if unknown := changes.keys() - self.__dataclass_fields__.keys():
            raise TypeError(f"A scenario has no setting {unknown.pop()!r}.")
        kept: dict[str, Any] = {}
        if (network := changes.get("network")) is not None:
            there = network.whole.by_id
            kept["against"] = self.against if self.against in there else None
            for name in (*ROLES, "focus"):
                kept[name] = tuple(v for v in getattr(self, name) if v in there)
            for name in (*_NODE_MAPPINGS, "positions"):
                if isinstance(by_node := getattr(self, name), Mapping):
                    kept[name] = {v: x for v, x in by_node.items() if v in there}
            for kind, name in ("colouring", "colour_attribute"), ("sizing", "size_attribute"):
                if getattr(self, name) not in (None, *network.attributes):
                    kept[name] = None
                    if getattr(self, kind) == "attribute":
                        kept[kind] = getattr(Scenario, kind)
        for one, other in (("conviction", "susceptibility"), ("susceptibility", "conviction")):
            if changes.get(one) is not None:
                kept[other] = None
        kept |= {f"{name}_value": None for name in _GROUPED if name in changes}
        if "innate" in changes or changes.get("innate_value") is not None:
            kept["innate_scale"] = None
        if changes.get("innate_scale") is not None:
            kept["innate_value"] = None
        if changes.get("costs", True) is None:
            kept["budget"] = None
        changes = kept | changes
        scenario = copy.copy(self)
        vars(scenario).update(changes)
        scenario._settle(changes)
        return scenario

    def with_role(self, role: str | None, nodes: Iterable[Node]) -> Scenario:
        """A copy in which `nodes` have this one of `ROLES`, or none, and lose any other.

        `k` grows if it must, to hold the pinned leaders.
        """
        given = self._ids(nodes)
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

    def contest_arguments(self) -> dict[str, Any]:
        """The keyword arguments that make `Contest(self.active, ...)` this scenario's contest."""
        network, s0 = self.active, self.present(self.s0)
        arguments: dict[str, Any] = {"s0": list(s0)}
        if self.kappa is not None:
            arguments["kappa"] = self._kappa_by_node() if self.node_kappa else self.kappa
        if self.barred or self.candidates is not None:
            excluded, pinned = {*s0, *self.barred}, set(self.pinned)
            flags = (
                None if self.candidates is None else marked(self.per_node("candidates"), network)
            )
            arguments["candidates"] = [
                v
                for i, v in enumerate(network.nodes)
                if v not in excluded and (flags is None or v in pinned or flags[i])
            ]
        if self.conviction is not None:
            arguments["conviction"] = self.conviction
        if self.susceptibility is not None:
            arguments["susceptibility"] = self.susceptibility
        if self.uses_innate:
            arguments["innate"] = self.per_node("innate")
        if self.audience is not None:
            arguments["audience"] = self.per_node("audience")
        return arguments

    def per_node(self, name: str) -> Any:
        """The setting `innate`, `audience`, `candidates` or `costs`, for the nodes of `active`."""
        value, network = getattr(self, name), self.active
        if name in _GROUPED and (group := getattr(self, f"{name}_value")) is not None:
            return members(network, value, group)
        if name == "innate" and self.innate_scale is not None:
            return on_scale(network, value, self.innate_scale).tolist()
        if isinstance(value, Mapping) and network is not self.network:
            return {v: value[v] for v in self.present(value)}
        return costs_of(network, value) if name == "costs" else value

    def cost_arguments(self) -> dict[str, Any]:
        """The keyword arguments `costs` and `budget`, or none if recruits are free."""
        return (
            {} if self.costs is None else {"costs": self.per_node("costs"), "budget": self.budget}
        )

    def select_arguments(self) -> dict[str, Any]:
        """The keyword arguments of `Contest.select` for this scenario."""
        return {
            "alpha": self.alpha,
            "k": self.k,
            "method": self.method,
            "delta": self.delta,
            "pinned": list(self.present(self.pinned)),
            "tolerance": self.tolerance,
            "work": self.work,
            "rng": self.seed,
            **self.cost_arguments(),
        }

    def spread_arguments(self) -> dict[str, Any]:
        """The keyword arguments of `Contest.spread` for this scenario."""
        return {"missing": self.missing, "samples": self.samples, "rng": self.seed}

    def contest(self) -> Contest | None:
        """A new contest for this scenario; None unless it is `anchored`."""
        return Contest(self.active, **self.contest_arguments()) if self.anchored else None

    def same_contest(self, other: Scenario) -> bool:
        """Whether one contest serves both scenarios."""
        pins_matter = self.candidates is not None and self.pinned != other.pinned
        # Lists pass over the items that are one object, so a large mapping is not read.
        own, theirs = ([getattr(s, name) for name in _CONTEST_FIELDS] for s in (self, other))
        return not pins_matter and own == theirs

    def same_start(self, other: Scenario) -> bool:
        """Whether the same people start from the same opinions."""
        names = ("innate", "innate_value", "innate_scale")
        same = all(getattr(self, name) == getattr(other, name) for name in names)
        return same and self.active is other.active

    def solve(self, contest: Contest | None = None) -> Result:
        """Choose party 1's leaders. Pass the `contest` of a like scenario to reuse its work."""
        contest = contest or self.contest()
        if contest is None:
            return Result(self, None, None, np.full(len(self.active), np.nan), self._consensus())
        selection = contest.select(**self.select_arguments())
        return Result(self, contest, selection, contest.opinions(selection.leaders))

    def unsolved(self) -> Result:
        """A result that holds no answer."""
        return Result(self, None, None, np.full(len(self.active), np.nan))

    def _settle(self, new: Container[str]) -> None:
        """Normalise and check the fields. Of the lists of nodes, only the `new` are read."""
        values = vars(self)
        values["network"] = self.network.whole
        if isinstance(self.title, str):  # A file's name may hold half a character; no page can.
            values["title"] = self.title.encode(errors="replace").decode()
        for name in (*ROLES, "focus"):
            if name in new:
                values[name] = self._ids(values[name])
        if self.against is not None and ("against" in new or "s0" in new):
            values["against"] = next((v for v in self._ids([self.against]) if v in self.s0), None)
        for name, (what, allowed) in _NODE_MAPPINGS.items():
            if name in new and hasattr(values[name], "items"):
                values[name] = {
                    self._ids([v])[0]: checks.number(f"{what} of node {v!r}", x, allowed)
                    for v, x in values[name].items()
                }
        if self.audience == {}:
            values["audience"] = None
        if "sides" in new or "question" in new:
            values["sides"], values["question"] = _checked_words(self.sides, self.question)
        if self.innate_scale is not None:
            values["innate_scale"] = checked_scale(self.innate_scale)
        if not isinstance(self.node_kappa, Mapping):
            raise InputError("node_kappa must be a mapping of nodes to their stubbornness.")
        if self.baseline is not None and self.baseline.baseline is not None:
            values["baseline"] = self.baseline.changed(baseline=None)
        values["k"] = checks.count("The number of leaders k", self.k)
        values["seed"] = checks.count("The seed", self.seed, 0)
        values["samples"] = checks.count("The number of samples", self.samples)
        for name, what in (("work", "The work limit"), ("reply_k", "The size of the reply")):
            if values[name] is not None:
                values[name] = checks.count(what, values[name])
        if any(name in new for name in ROLES):
            self._check_roles()
        self._check()

    def _ids(self, nodes: Iterable[Node]) -> tuple[Node, ...]:
        return tuple(self.network.nodes[i] for i in self.network.indices(nodes))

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

    def _check(self) -> None:
        only_names = ("candidates", "colour_attribute", "size_attribute")
        either = ("kappa", "conviction", "susceptibility", "innate", "audience", "costs")
        for name in (*only_names, *either):
            value = getattr(self, name)
            if name == "costs" and isinstance(value, str) and value == FOLLOWERS:
                continue
            named = isinstance(value, str) or (name in only_names and value is not None)
            if named and not (isinstance(value, str) and value in self.network.attributes):
                raise InputError(f"{name} names {value!r}, which is not a node attribute.")
        checks.number("The target alpha (α)", self.alpha, checks.UNIT)
        checks.number("The precision delta (δ)", self.delta, checks.POSITIVE)
        checks.number("The tolerance", self.tolerance, checks.NOT_NEGATIVE)
        if not isinstance(self.kappa, str | None):
            checks.number("The stubbornness kappa (κ)", self.kappa, checks.POSITIVE)
        if not isinstance(self.conviction, str | None):
            checks.number("The conviction (γ)", self.conviction, checks.NOT_NEGATIVE)
        if not isinstance(self.innate, str):
            checks.number("The innate opinion", self.innate, checks.UNIT)
        self._check_questions()
        method_named(self.method)
        for name, known, attribute in (
            ("colouring", COLOURINGS, "colour_attribute"),
            ("sizing", SIZINGS, "size_attribute"),
        ):
            if (value := getattr(self, name)) not in known:
                raise InputError(f"{name} must be one of {', '.join(known)}, not {value!r}.")
            if value == "attribute" and getattr(self, attribute) is None:
                raise InputError(f"The {name} 'attribute' needs a {attribute}.")
        if not isinstance(self.full_scale, bool):
            raise InputError(f"full_scale must be True or False, not {self.full_scale!r}.")
        if not isinstance(self.whole, bool | None):
            raise InputError(f"whole must be True or False, not {self.whole!r}.")
        if not isinstance(self.opens_on, str | None):
            raise InputError(f"opens_on must name a tab, not {self.opens_on!r}.")
        if len(self.pinned) > self.k:
            raise InputError(
                f"k cannot be {self.k} with {counted(len(self.pinned), 'leader')} pinned. "
                "Raise k or unpin some."
            )

    def _check_questions(self) -> None:
        if not isinstance(self.susceptibility, str | None):
            checks.number("The susceptibility (λ)", self.susceptibility, checks.UNIT)
        if self.conviction is not None and self.susceptibility is not None:
            raise InputError("Give conviction or susceptibility, not both: they say the same.")
        if not isinstance(self.audience, str | Mapping | None):
            raise InputError("audience must be a node attribute, or a mapping of nodes to weights.")
        for name in _GROUPED:
            if not isinstance(group := getattr(self, f"{name}_value"), str | None):
                raise InputError(f"{name}_value must be text, not {group!r}.")
            if group is not None and not isinstance(getattr(self, name), str):
                raise InputError(f"{name}_value needs {name} to name a node attribute.")
        if self.innate_scale is not None and (
            self.innate_value or not isinstance(self.innate, str)
        ):
            raise InputError("innate_scale needs innate to name an attribute, and no innate_value.")
        if not isinstance(self.costs, str | Mapping | None):
            checks.number("The cost", self.costs, checks.NOT_NEGATIVE)
        if self.budget is not None:
            checks.number("The budget", self.budget, checks.NOT_NEGATIVE)
            if self.costs is None:
                raise InputError("A budget needs costs. To limit the number of leaders, use k.")
        if self.missing is not None:
            checks.number("The share of missing ties", self.missing, checks.UNIT)

    def _check_roles(self) -> None:
        if both := set(self.s0).intersection(self.pinned):
            raise InputError(f"The node {both.pop()!r} cannot lead both parties.")
        if both := set(self.barred).intersection(self.pinned):
            raise InputError(f"The node {both.pop()!r} cannot be both pinned and barred.")


def marked(marks: Any, network: Network) -> list[bool]:
    """Which of `marks`, or of the values of that attribute, are not blank, 0, no or false."""
    values = network.attributes[marks] if isinstance(marks, str) else marks
    return [str(value).strip().lower() not in _NO_WORDS for value in values]


def _checked_words(sides: Any, question: Any) -> tuple[tuple[str, ...], str]:
    """The names of the sides and the question, each on one line. A blank name is its colour."""
    pair = isinstance(sides, list | tuple) and len(sides) == 2
    if not pair or not all(isinstance(text, str) for text in (*sides, question)):
        raise InputError("sides must be two names, and question must be text.")
    *names, asked = (" ".join(text.split()) for text in (*sides, question))
    if max(map(len, names)) > _LONGEST_SIDE or len(asked) > _LONGEST_QUESTION:
        raise InputError(
            f"A side's name can have {_LONGEST_SIDE} letters, and the question "
            f"{_LONGEST_QUESTION}. Shorten it."
        )
    return tuple(name or usual for name, usual in zip(names, Scenario.sides, strict=True)), asked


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
    # A field, so that a copy for a scenario that is only drawn differently keeps the answers.
    _found: dict[Hashable, Any] = field(default_factory=dict, repr=False)

    @property
    def network(self) -> Network:
        """The network that was solved."""
        return self.scenario.active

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

    @property
    def against(self) -> Node | None:
        """The leader of party 0 that domination is scored against."""
        chosen = self.scenario.against
        return chosen if chosen in self.s0 else next(iter(self.s0), None)

    @cached_property
    def gains(self) -> Floats:
        """What recruiting each node as well would add to μ."""
        return self.opinions if self.contest is None else self.contest.gains(self.s1)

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
        return own.same_contest(scenario) and own.select_arguments() == scenario.select_arguments()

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
