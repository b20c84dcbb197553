"""The parts of a `Scenario`. Each holds the settings of one subject, and checks them.

A scenario inherits every part, so a setting is one keyword and one attribute, whichever part holds
it. To add a setting, give it a field with a default in its part, and check it in `_check`.
"""

from collections.abc import Container, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from solver.errors import InputError
from solver.methods import method_named
from solver.networks import checks
from solver.networks.network import Network, Node
from solver.networks.parties import FOLLOWERS
from solver.networks.scales import checked_scale

COLOURINGS = ("opinion", "domination", "gain", "change", "territory", "attribute")
SIZINGS = ("followers", "gain", "power", "attribute", "same")
ROLES = ("s0", "pinned", "barred")
CHALLENGE = "Play/Challenge"  # A scenario that `opens_on` this is a challenge.
_LONGEST_SIDE, _LONGEST_QUESTION = 24, 120  # What the legend and the top bar have room for.

Changes = dict[str, Any]


@dataclass(frozen=True)
class Part:
    """What every part is about.

    Attributes:
        network: the whole network, with any edits.
        title: what to call the network.
    """

    network: Network
    title: str = "Network"

    def _check(self, new: Container[str]) -> None:
        """Put the fields in their usual form, or raise `InputError`.

        Of the fields that may be as long as the network, only the `new` are read.
        """
        self._set(network=self.network.whole)
        if isinstance(self.title, str):  # A file's name may hold half a character; no page can.
            self._set(title=self.title.encode(errors="replace").decode())

    def _side_effects(self, changes: Changes) -> Changes:
        """The other settings that `changes` would make void, with their new values."""
        return {}

    def _set(self, **values: Any) -> None:
        vars(self).update(values)  # It is frozen only for those who get it once it is checked.

    def _ids(self, nodes: Iterable[Node]) -> tuple[Node, ...]:
        return tuple(self.network.nodes[i] for i in self.network.indices(nodes))

    def _still_in(self, network: Network | None, *names: str) -> Changes:
        """These lists and mappings of nodes, without the nodes that a new `network` lacks."""
        if network is None:
            return {}
        kept: Changes = {}
        for name in names:
            value, there = getattr(self, name), network.whole.by_id
            if isinstance(value, Mapping):
                kept[name] = {v: x for v, x in value.items() if v in there}
            elif isinstance(value, tuple):
                kept[name] = tuple(v for v in value if v in there)
        return kept

    def _check_attribute(self, name: str) -> None:
        """The setting must be None, or name a node attribute."""
        value = getattr(self, name)
        if value is not None and not (isinstance(value, str) and value in self.network.attributes):
            raise InputError(f"{name} names {value!r}, which is not a node attribute.")

    def _check_number_or_attribute(self, name: str, what: str, allowed: checks.Range) -> None:
        if isinstance(value := getattr(self, name), str):
            self._check_attribute(name)
        else:
            checks.number(what, value, allowed)

    def _check_mapping(self, name: str, what: str, allowed: checks.Range) -> None:
        """If the setting maps nodes to numbers, as a pandas Series may, make it a dict by id."""
        if hasattr(given := getattr(self, name), "items"):
            by_id = {
                self._ids([v])[0]: checks.number(f"{what} of node {v!r}", x, allowed)
                for v, x in given.items()
            }
            self._set(**{name: by_id})

    def _check_group(self, name: str) -> None:
        """With its `_value`, the setting marks the nodes whose attribute has that value."""
        if not isinstance(group := getattr(self, f"{name}_value"), str | None):
            raise InputError(f"{name}_value must be text, not {group!r}.")
        if group is not None and not isinstance(getattr(self, name), str):
            raise InputError(f"{name}_value needs {name} to name a node attribute.")


@dataclass(frozen=True)
class Leaders(Part):
    """Who leads, who may be recruited, how stubborn they are and what they cost.

    Attributes:
        s0: party 0's leaders.
        pinned: party 1's leaders chosen by hand. They count towards `k`.
        barred: nodes that party 1 may not recruit.
        candidates: a node attribute that is true of those it may recruit; None for all.
        candidates_value: if given, it may recruit the nodes whose attribute has this value.
        kappa: None for absolute leaders, else their stubbornness: a number or an attribute.
        node_kappa: single nodes' own stubbornness, used when `kappa` is not None.
        costs: None for none, else what a recruit costs: a number, an attribute, a mapping, or
            "followers" for the number of its followers.
        budget: the most that party 1's leaders may cost together, where there are `costs`.
    """

    s0: tuple[Node, ...] = ()
    pinned: tuple[Node, ...] = ()
    barred: tuple[Node, ...] = ()
    _: KW_ONLY
    candidates: str | None = None
    candidates_value: str | None = None
    kappa: float | str | None = None
    node_kappa: Mapping[Node, float] = field(default_factory=dict)
    costs: float | str | Mapping[Node, float] | None = None
    budget: float | None = None

    def _check(self, new: Container[str]) -> None:
        super()._check(new)
        if roles := {name: self._ids(getattr(self, name)) for name in ROLES if name in new}:
            self._set(**roles)
            if both := set(self.s0).intersection(self.pinned):
                raise InputError(f"The node {both.pop()!r} cannot lead both parties.")
            if both := set(self.barred).intersection(self.pinned):
                raise InputError(f"The node {both.pop()!r} cannot be both pinned and barred.")
        self._check_attribute("candidates")
        self._check_group("candidates")
        self._check_stubbornness(new)
        self._check_costs(new)

    def _check_stubbornness(self, new: Container[str]) -> None:
        what = "The stubbornness kappa (κ)"
        if self.kappa is not None:
            self._check_number_or_attribute("kappa", what, checks.POSITIVE)
        if "node_kappa" in new:
            self._check_mapping("node_kappa", what, checks.POSITIVE)
        if not isinstance(self.node_kappa, Mapping):
            raise InputError("node_kappa must be a mapping of nodes to their stubbornness.")

    def _check_costs(self, new: Container[str]) -> None:
        if "costs" in new:
            self._check_mapping("costs", "The cost", checks.NOT_NEGATIVE)
        by_followers = isinstance(self.costs, str) and self.costs == FOLLOWERS
        if not by_followers and not isinstance(self.costs, Mapping | None):
            self._check_number_or_attribute("costs", "The cost", checks.NOT_NEGATIVE)
        if self.budget is not None:
            checks.number("The budget", self.budget, checks.NOT_NEGATIVE)
            if self.costs is None:
                raise InputError("A budget needs costs. To limit the number of leaders, use k.")

    def _side_effects(self, changes: Changes) -> Changes:
        effects = self._still_in(changes.get("network"), *ROLES, "node_kappa", "costs")
        if "candidates" in changes:
            effects["candidates_value"] = None
        if "costs" in changes and changes["costs"] is None:
            effects["budget"] = None
        return super()._side_effects(changes) | effects


@dataclass(frozen=True, kw_only=True)
class Public(Part):
    """Who takes part, what they think at first, and whose opinion counts.

    Attributes:
        whole: True solves everyone, and False the largest strong component, as the paper does.
            None is False, unless there is a conviction or a susceptibility.
        conviction: None for none, else its strength: a number or an attribute.
        susceptibility: Friedkin and Johnsen's λ, in place of `conviction`, and given like it.
        innate: the opinion that a node starts from, and that conviction pulls it towards: a number
            or an attribute.
        innate_value: if given, the nodes whose attribute has this value start at 1, others at 0.
        innate_scale: if given, the attribute's answers in order, from party 0's end to party 1's.
        audience: None for everyone, else each node's weight in μ: an attribute or a mapping.
        audience_value: if given, the audience is the nodes whose attribute has this value.
    """

    whole: bool | None = None
    conviction: float | str | None = None
    susceptibility: float | str | None = None
    innate: float | str = 0.5
    innate_value: str | None = None
    innate_scale: tuple[str, ...] | None = None
    audience: str | Mapping[Node, float] | None = None
    audience_value: str | None = None

    def _check(self, new: Container[str]) -> None:
        super()._check(new)
        if not isinstance(self.whole, bool | None):
            raise InputError(f"whole must be True or False, not {self.whole!r}.")
        if self.conviction is not None:
            self._check_number_or_attribute("conviction", "The conviction (γ)", checks.NOT_NEGATIVE)
        if self.susceptibility is not None:
            self._check_number_or_attribute("susceptibility", "The susceptibility (λ)", checks.UNIT)
            if self.conviction is not None:
                raise InputError("Give conviction or susceptibility, not both: they say the same.")
        self._check_innate()
        self._check_audience(new)

    def _check_innate(self) -> None:
        self._check_number_or_attribute("innate", "The innate opinion", checks.UNIT)
        self._check_group("innate")
        if self.innate_scale is None:
            return
        self._set(innate_scale=checked_scale(self.innate_scale))
        if self.innate_value or not isinstance(self.innate, str):
            raise InputError("innate_scale needs innate to name an attribute, and no innate_value.")

    def _check_audience(self, new: Container[str]) -> None:
        if "audience" in new:
            self._check_mapping("audience", "The audience weight", checks.NOT_NEGATIVE)
        if not isinstance(self.audience, str | Mapping | None):
            raise InputError("audience must be a node attribute, or a mapping of nodes to weights.")
        if isinstance(self.audience, str):
            self._check_attribute("audience")
        elif not self.audience:
            self._set(audience=None)
        self._check_group("audience")

    def _side_effects(self, changes: Changes) -> Changes:
        effects = self._still_in(changes.get("network"), "audience")
        for one, other in ("conviction", "susceptibility"), ("innate_value", "innate_scale"):
            if changes.get(one) is not None:
                effects[other] = None
            if changes.get(other) is not None:
                effects[one] = None
        if "innate" in changes:
            effects["innate_value"] = effects["innate_scale"] = None
        if "audience" in changes:
            effects["audience_value"] = None
        return super()._side_effects(changes) | effects


@dataclass(frozen=True, kw_only=True)
class Search(Part):
    """What is asked of the solver, and how hard it tries.

    Attributes:
        alpha: the average opinion that party 1 aims at.
        k: the most leaders that party 1 may have.
        method: the name of the method that selects them.
        delta: the precision of BoundSearch.
        tolerance: how close `best` must come.
        work: the work limit of `best`; None for its default.
        seed: for the method `random`, and for the spread.
        reply_k: how many leaders party 0 may add in reply; None asks for no reply.
        missing: the chance that a tie is wrong; None asks for no spread.
        samples: how many networks the spread is drawn from.
    """

    alpha: float = 0.5
    k: int = 3
    method: str = "bound-search"
    delta: float = 1e-4
    tolerance: float = 1e-6
    work: int | None = None
    seed: int = 0
    reply_k: int | None = None
    missing: float | None = None
    samples: int = 100

    def _check(self, new: Container[str]) -> None:
        super()._check(new)
        checks.number("The target alpha (α)", self.alpha, checks.UNIT)
        checks.number("The precision delta (δ)", self.delta, checks.POSITIVE)
        checks.number("The tolerance", self.tolerance, checks.NOT_NEGATIVE)
        method_named(self.method)
        self._set(
            k=checks.count("The number of leaders k", self.k),
            seed=checks.count("The seed", self.seed, 0),
            samples=checks.count("The number of samples", self.samples),
        )
        if self.work is not None:
            self._set(work=checks.count("The work limit", self.work))
        if self.reply_k is not None:
            self._set(reply_k=checks.count("The size of the reply", self.reply_k))
        if self.missing is not None:
            checks.number("The share of missing ties", self.missing, checks.UNIT)


@dataclass(frozen=True, kw_only=True)
class Appearance(Part):
    """How the answer is shown. None of this changes the answer.

    Attributes:
        question: what the opinions are about, such as "Should phones be banned?".
        sides: what to call party 0 and party 1.
        colouring: one of `COLOURINGS`.
        colour_attribute: the node attribute of the colouring "attribute", and of the groups.
        full_scale: colour opinions from 0 to 1, even where they crowd together.
        sizing: what a node's size stands for, one of `SIZINGS`.
        size_attribute: the node attribute of the sizing "attribute".
        against: the member of `s0` that domination is scored against; None for `rival`.
        focus: nodes that are always marked and named in the picture.
        positions: where nodes are drawn, as (x, y) with y downwards.
        opens_on: the tab, or "tab/activity", that a dashboard opens on; None for its own choice.
    """

    question: str = ""
    sides: tuple[str, str] = ("Blue", "Orange")
    colouring: str = "opinion"
    colour_attribute: str | None = None
    full_scale: bool = False
    sizing: str = "followers"
    size_attribute: str | None = None
    against: Node | None = None
    focus: tuple[Node, ...] = ()
    positions: Mapping[Node, tuple[float, float]] = field(default_factory=dict, repr=False)
    opens_on: str | None = None

    def _check(self, new: Container[str]) -> None:
        super()._check(new)
        if "focus" in new:
            self._set(focus=self._ids(self.focus))
        if "sides" in new or "question" in new:
            self._check_words()
        self._check_style("colouring", COLOURINGS, "colour_attribute")
        self._check_style("sizing", SIZINGS, "size_attribute")
        if not isinstance(self.full_scale, bool):
            raise InputError(f"full_scale must be True or False, not {self.full_scale!r}.")
        if not isinstance(self.opens_on, str | None):
            raise InputError(f"opens_on must name a tab, not {self.opens_on!r}.")

    def _check_style(self, name: str, known: tuple[str, ...], attribute: str) -> None:
        self._check_attribute(attribute)
        style = checks.one_of(name, getattr(self, name), known)
        if style == "attribute" and getattr(self, attribute) is None:
            raise InputError(f"The {name} 'attribute' needs a {attribute}.")

    def _check_words(self) -> None:
        """Put the sides' names and the question each on one line. A blank name is its colour."""
        pair = isinstance(self.sides, list | tuple) and len(self.sides) == 2
        if not pair or not all(isinstance(text, str) for text in (*self.sides, self.question)):
            raise InputError("sides must be two names, and question must be text.")
        *names, question = (" ".join(text.split()) for text in (*self.sides, self.question))
        if max(map(len, names)) > _LONGEST_SIDE or len(question) > _LONGEST_QUESTION:
            raise InputError(
                f"A side's name can have {_LONGEST_SIDE} letters, and the question "
                f"{_LONGEST_QUESTION}. Shorten it."
            )
        sides = tuple(name or usual for name, usual in zip(names, Appearance.sides, strict=True))
        self._set(sides=sides, question=question)

    def _side_effects(self, changes: Changes) -> Changes:
        effects = super()._side_effects(changes)
        if (network := changes.get("network")) is None:
            return effects
        effects |= self._still_in(network, "focus", "positions")
        if self.against not in network.whole.by_id:
            effects["against"] = None
        for style, attribute in ("colouring", "colour_attribute"), ("sizing", "size_attribute"):
            if getattr(self, attribute) not in (None, *network.attributes):
                effects[attribute] = None
                if getattr(self, style) == "attribute":
                    effects[style] = getattr(Appearance, style)
        return effects
