"""Every setting of a `Scenario`, declared once, in parts by subject.

A scenario inherits every part, so a setting is one keyword and one attribute, whichever part holds
it. `setting.py` explains a declaration. A part's methods hold only the rules that none can state.
"""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from functools import partial
from typing import Any

from solver.errors import InputError
from solver.evidence.findings import Findings
from solver.methods import METHODS, method_named
from solver.networks.checks import NOT_NEGATIVE, POSITIVE, SOME, UNIT
from solver.networks.network import Network, Node
from solver.planning.quotas import MOST_PLACES
from solver.planning.task import COUNTS, OTHERS
from solver.scenarios import kinds
from solver.scenarios.kinds import CHALLENGE, EVIDENCE, Count, Number, PerNode
from solver.scenarios.setting import (
    AIMING,
    CARRIED,
    CHOOSING,
    CONTESTS,
    LeftOut,
    Refused,
    Stage,
    setting,
)

__all__ = [
    "CHALLENGE",
    "ROLES",
    "Appearance",
    "Evidence",
    "Leaders",
    "Programme",
    "Public",
    "Search",
]

COLOURINGS = ("opinion", "domination", "gain", "change", "territory", "attribute")
SIZINGS = ("followers", "gain", "power", "attribute", "same")
ROLES = ("s0", "pinned", "barred")

Changes = dict[str, Any]

_NO_COSTS = Refused("It has no costs or budget, so take those away.")
_NO_AUDIENCE = Refused("It averages over everyone, so take the audience away.")
_ON_PAGE = ("opinion", "domination", "gain")

# Settings that have much in common start from one of these.
_recruiting = partial(setting, commands=(*CHOOSING, "page"), page=CARRIED)
_aiming = partial(setting, stage=Stage.ANSWER, commands=(*AIMING, "page"), page=CARRIED)
_planning = partial(
    setting,
    stage=Stage.ANSWER,
    keyword=None,
    used=lambda scenario: scenario.places is not None,
    commands=("plan",),
    page=LeftOut(),
)
_minds = partial(setting, commands=(*CONTESTS, "info", "page"), page=CARRIED)
_innate = partial(
    setting,
    stage=Stage.START,
    used=lambda scenario: scenario.uses_innate or not scenario.anchored,
    commands=(*CONTESTS, "info", "power", "page"),
    page=CARRIED,
)
_searching = partial(
    setting, stage=Stage.ANSWER, commands=("select", "sweep", "page"), page=CARRIED
)
_shown = partial(setting, stage=Stage.PICTURE, commands=("page",), page=CARRIED)
_survey = partial(
    setting,
    None,
    kinds.Attribute(),
    stage=Stage.PICTURE,
    used=lambda scenario: scenario.opens_on == EVIDENCE,  # Else nobody need be sent the answers.
    commands=("fit", "plan"),
    page=LeftOut(),
)


def _has_target(scenario: Any) -> bool:
    return scenario.places is None


def _method_reads(name: str, scenario: Any) -> bool:
    return _has_target(scenario) and name in method_named(scenario.method).reads


def _commitment_is_a_stubbornness(scenario: Any) -> bool:
    """No finite κ stands for a commitment of 1 beside lesser ones, or of one who never listens."""
    listens = 1 if scenario.susceptibility is None else scenario.susceptibility
    varied = isinstance(scenario.commitment, str) or isinstance(listens, str)
    return not varied and listens > 1e-15  # Below that, the model takes it for 0.


@dataclass(frozen=True)
class Part:
    """What every part is about: the whole `network`, with any edits."""

    network: Network
    title: str = _shown(
        "Network",
        kinds.Text(),
        "Title",
        "What to call the network.",
        offered=False,
        commands=("page", "plan"),
    )

    def _check(self, new: Mapping[str, Any]) -> None:
        """Raise `InputError` if the settings, each of which is sound, do not go together."""

    def _side_effects(self, changes: Changes) -> Changes:
        """The other settings that `changes` would make void, with their new values."""
        return {}

    def _set(self, **values: Any) -> None:
        vars(self).update(values)  # It is frozen only for those who get it once it is checked.


@dataclass(frozen=True)
class Leaders(Part):
    """Who leads, who may be recruited, how stubborn they are and what they cost."""

    s0: tuple[Node, ...] = setting(
        (),
        kinds.Nodes(),
        "Leaders for Blue (S₀)",
        "Blue's leaders.",
        commands=(*CONTESTS, "domination", "page"),
        page=CARRIED,
    )
    pinned: tuple[Node, ...] = _recruiting(
        (), kinds.Nodes(), "Pinned", "Leaders that Orange must have. They count.", stage=Stage.REACH
    )
    barred: tuple[Node, ...] = _recruiting(
        (), kinds.Nodes(), "Barred", "Nodes that Orange may not recruit.", keyword=None
    )
    _: KW_ONLY
    candidates: str | None = _recruiting(
        None,
        kinds.Attribute(),
        "Candidates",
        "Orange may recruit only those for whom this attribute is not blank, 0, no or false.",
        keyword=None,
        flag="--candidates-from",
    )
    candidates_value: str | None = _recruiting(
        None,
        kinds.Group(),
        "Candidates have the value",
        "Orange may recruit only those who have this value of the candidates' attribute.",
        reads="candidates",
    )
    kappa: float | str | None = setting(
        None,
        PerNode(POSITIVE),
        "Stubbornness (κ)",
        "How hard an influenced leader is pulled to its side. Without it, leaders are absolute.",
        called="The stubbornness kappa (κ)",
        commands=(*CONTESTS, "domination", "page"),
        page=CARRIED,
    )
    node_kappa: Mapping[Node, float] = setting(
        {},
        PerNode(POSITIVE, one=False, named=False, mapping=True),
        "Own κ",
        "One node's own stubbornness, in place of the common one.",
        called="The stubbornness kappa (κ)",
        keyword=None,
        used=lambda scenario: scenario.kappa is not None,
        commands=(*(command for command in CONTESTS if command != "sweep"), "page"),
        page=CARRIED,
    )
    commitment: float | str | None = setting(
        None,
        PerNode(SOME),
        "How far leaders commit",
        "The share of a leader's opinion that comes from their side. At 1 they never move.",
        excludes="kappa",
        commands=(*CONTESTS, "domination", "page"),
        page=Refused(
            "It needs one commitment for all, and one susceptibility above 0 or none.",
            unless=_commitment_is_a_stubbornness,
        ),
    )
    costs: float | str | Mapping[Node, float] | None = setting(
        None,
        PerNode(NOT_NEGATIVE, mapping=True, followers=True),
        "Cost of a recruit",
        "Each recruit's price. The word followers stands for their number.",
        called="The cost",
        stage=Stage.REACH,
        commands=CHOOSING,
        page=_NO_COSTS,
    )
    budget: float | None = setting(
        None,
        Number(NOT_NEGATIVE),
        "Budget",
        "The most that Orange's leaders may cost together.",
        stage=Stage.REACH,
        needs="costs",
        commands=CHOOSING,
        page=_NO_COSTS,
    )

    def _check(self, new: Mapping[str, Any]) -> None:
        super()._check(new)
        if any(role in new for role in ROLES):
            if both := set(self.s0).intersection(self.pinned):
                raise InputError(f"The node {both.pop()!r} cannot lead both parties.")
            if both := set(self.barred).intersection(self.pinned):
                raise InputError(f"The node {both.pop()!r} cannot be both pinned and barred.")


@dataclass(frozen=True, kw_only=True)
class Public(Part):
    """Who takes part, what they think at first, and whose opinion counts."""

    # None is False, unless there is a conviction or a susceptibility.
    whole: bool | None = setting(
        None,
        kinds.Switch(),
        "Everyone takes part",
        "Keep everyone, and not only the largest strong component.",
        called="whole",
        keyword=None,
        commands=(*CONTESTS, "info", "power", "domination", "page"),
        page=CARRIED,
    )
    conviction: float | str | None = _minds(
        None,
        PerNode(NOT_NEGATIVE),
        "Conviction (γ)",
        "The pull to the innate opinion, weighed like a tie. Everyone is then kept.",
        called="The conviction (γ)",
    )
    susceptibility: float | str | None = _minds(
        None,
        PerNode(UNIT),
        "Susceptibility (λ)",
        "In place of conviction: the share of an opinion that comes from listening.",
        called="The susceptibility (λ)",
        excludes="conviction",
    )
    innate: float | str = _innate(
        0.5,
        PerNode(UNIT),
        "Innate opinion",
        "The opinion that a node starts from, and that conviction pulls it towards.",
        called="The innate opinion",
    )
    innate_value: str | None = _innate(
        None,
        kinds.Group(),
        "Innate opinion is 1 for the value",
        "Nodes with this value of the innate attribute start at 1, and the others at 0.",
        reads="innate",
    )
    innate_scale: tuple[str, ...] | None = _innate(
        None,
        kinds.Scale(),
        "Answers from Blue to Orange",
        "The innate attribute's answers in order, from Blue's end to Orange's, such as 1 5.",
        reads="innate",
        excludes="innate_value",
    )
    audience: str | Mapping[Node, float] | None = setting(
        None,
        PerNode(NOT_NEGATIVE, one=False, mapping=True),
        "Audience",
        "Each node's weight in the average. Without it, everyone counts alike.",
        called="The audience weight",
        page=_NO_AUDIENCE,
    )
    audience_value: str | None = setting(
        None,
        kinds.Group(),
        "The audience has the value",
        "Only the nodes with this value of the audience's attribute count.",
        reads="audience",
        page=_NO_AUDIENCE,
    )

    def _check(self, new: Mapping[str, Any]) -> None:
        super()._check(new)
        if self.audience == {}:
            self._set(audience=None)


@dataclass(frozen=True, kw_only=True)
class Evidence(Public):
    """Two surveys to check the model against, and what was found, while its λ is in use."""

    before: str | None = _survey("First answers", "The answers to the first survey.")
    after: str | None = _survey("Second answers", "The later answers to the same question.")
    groups: str | None = _survey("Groups", "Each person's class, village or trial, if any.")
    evidence: Findings | None = _shown(  # noqa: RUF009 (It makes a field.)
        None, kinds.Figures(), "Evidence", "What the fit that gave λ found.", commands=()
    )
    evidence_from: str | None = _shown(
        None,
        kinds.Text(),
        "λ was fitted to",
        "The two surveys that gave λ.",
        commands=(),
        page=LeftOut(),
    )

    def _check(self, new: Mapping[str, Any]) -> None:
        super()._check(new)
        if self.evidence is None or self.evidence.susceptibility != self.susceptibility:
            self._set(evidence=None, evidence_from=None)

    def _side_effects(self, changes: Changes) -> Changes:
        """A survey that another network lacks is no longer chosen."""
        there = None, *changes.get("network", self.network).attributes
        gone = (name for name in ("before", "after", "groups") if getattr(self, name) not in there)
        return super()._side_effects(changes) | dict.fromkeys(gone)


@dataclass(frozen=True, kw_only=True)
class Search(Part):
    """What is asked of the solver, and how hard it tries."""

    alpha: float = _aiming(
        0.5,
        Number(UNIT),
        "Target opinion (α)",
        "The average opinion that Orange aims at, from 0 to 1.",
        called="The target alpha (α)",
        used=_has_target,
    )
    k: int = _searching(
        3,
        Count(),
        "Most leaders (k)",
        "How many leaders Orange may have.",
        called="The number of leaders k",
        stage=Stage.REACH,
        used=_has_target,
    )
    method: str = _searching(
        "bound-search",
        kinds.Method(METHODS),
        "Method",
        "How Orange's leaders are chosen.",
        used=_has_target,
        page=Refused(
            "It runs BoundSearch only, so choose that method in place of {value}.",
            unless=lambda s: method_named(s.method).in_one_file or s.opens_on == CHALLENGE,
        ),
    )
    delta: float = _searching(
        1e-4,
        Number(POSITIVE),
        "Precision (δ)",
        "The precision of BoundSearch.",
        called="The precision delta (δ)",
        used=partial(_method_reads, "delta"),
    )
    tolerance: float = _aiming(
        1e-6,
        Number(NOT_NEGATIVE),
        "Tolerance",
        "An error this small meets the target.",
        used=partial(_method_reads, "tolerance"),
    )
    work: int | None = _aiming(
        None,
        Count(least=0),
        "Work limit",
        "The most sets to examine in search of a proof.",
        called="The work limit",
        used=partial(_method_reads, "work"),
    )
    seed: int = _searching(
        0,
        Count(least=0),
        "Seed",
        "The seed of everything random.",
        keyword="rng",
        used=lambda scenario: _method_reads("seed", scenario) or scenario.missing is not None,
        commands=("select", "sweep", "spread", "simulate", "fit"),
        page=LeftOut(),
    )
    reply_k: int | None = setting(
        None,
        Count(),
        "Leaders in the reply",
        "How many leaders Blue may add in reply.",
        called="The number of leaders k",
        stage=Stage.REPLY,
        flag="--k",
        commands=("reply",),
        page=LeftOut("Blue's reply"),
    )
    missing: float | None = setting(
        None,
        Number(UNIT),
        "Share of ties that are wrong",
        "The chance that each tie is not really there.",
        called="The share of missing ties",
        stage=Stage.SPREAD,
        commands=("spread",),
        page=LeftOut("the range for wrong ties"),
    )
    # It has no upper limit here, so that any old link opens. The solver refuses too many.
    samples: int = setting(
        100,
        Count(),
        "Samples",
        "How many copies of the network to solve.",
        called="The number of samples",
        stage=Stage.SPREAD,
        used=lambda scenario: scenario.missing is not None,
        commands=("spread",),
        page=LeftOut(),
    )


@dataclass(frozen=True, kw_only=True)
class Programme(Part):
    """With `places`, the answer is a plan, and the target, k and the method have no say."""

    places: int | None = _planning(
        None,
        Count(most=MOST_PLACES),
        "Places",
        "How many leaders the programme takes.",
        called="The number of places",
        flag="--k",
        page=Refused("It has no plans, so turn the plan off."),
    )
    balance: tuple[str, ...] = _planning(
        (),
        kinds.Groupings(),
        "Balance by",
        "Each group of these attributes gets its share of the places.",
    )
    count: str = _planning(
        OTHERS,
        kinds.OneOf(COUNTS),
        "Whose change counts",
        "The leaders' own change is assumed, so usually only the others' counts.",
    )
    ties_only: bool = _planning(
        False,
        kinds.Switch(),
        "Plan from the ties alone",
        "Choose without people's own answers, which the list then cannot give away.",
        called="ties_only",
    )
    # Unlike pins, these are no part of the question, so they go when it changes.
    listed: tuple[Node, ...] = _planning(
        (),
        kinds.Nodes(),
        "Kept on the list",
        "Leaders who stay on the list, as when another has declined.",
    )


@dataclass(frozen=True, kw_only=True)
class Appearance(Part):
    """How the answer is shown. None of this changes the answer."""

    question: str = _shown(
        "",
        kinds.Text(longest=120),  # What the top bar has room for.
        "The question",
        "What the opinions are about.",
        commands=("page", "plan"),
    )
    sides: tuple[str, str] = _shown(
        kinds.SIDES, kinds.Sides(), "The sides", "What to call Blue and Orange."
    )
    colouring: str = _shown(
        "opinion",
        kinds.OneOf(COLOURINGS),
        "Colour by",
        "What a node's colour stands for.",
        page=LeftOut("the colouring by {value}", unless=lambda s: s.colouring in _ON_PAGE),
    )
    colour_attribute: str | None = _shown(
        None,
        kinds.Attribute(),
        "Attribute of the colours",
        "The attribute of the colouring by attribute, and of the groups.",
        used=lambda scenario: scenario.colouring == "attribute",
        commands=(),
        page=LeftOut(),
    )
    full_scale: bool = _shown(
        False,
        kinds.Switch(),
        "Full scale",
        "Colour opinions from 0 to 1, even where they crowd together.",
        called="full_scale",
    )
    sizing: str = _shown(
        "followers",
        kinds.OneOf(SIZINGS),
        "Size by",
        "What a larger node has more of.",
        commands=(),
        page=LeftOut("the sizes by {value}"),
    )
    size_attribute: str | None = _shown(
        None,
        kinds.Attribute(),
        "Attribute of the sizes",
        "The attribute of the sizing by attribute.",
        used=lambda scenario: scenario.sizing == "attribute",
        commands=(),
        page=LeftOut(),
    )
    against: Node | None = _shown(  # noqa: RUF009 (It makes a field.)
        None, kinds.OneNode(), "Against", "The leader of Blue that domination is scored against."
    )
    focus: tuple[Node, ...] = _shown(
        (), kinds.Nodes(), "In focus", "Nodes that are always ringed and named."
    )
    positions: Mapping[Node, tuple[float, float]] = _shown(
        {}, kinds.Places(), "Positions", "Where nodes are drawn, with y downwards.", commands=()
    )
    opens_on: str | None = _shown(
        None,
        kinds.Tab(),
        "Opens on",
        "The tab, or tab/activity, that a dashboard opens on.",
        called="opens_on",
        offered=False,
        commands=(),
    )

    def _check(self, new: Mapping[str, Any]) -> None:
        super()._check(new)
        for style, attribute in _STYLES:
            if getattr(self, style) == "attribute" and getattr(self, attribute) is None:
                raise InputError(f"The {style} 'attribute' needs a {attribute}.")

    def _side_effects(self, changes: Changes) -> Changes:
        """A colour or a size by an attribute goes with that attribute."""
        effects = super()._side_effects(changes)
        attributes = changes.get("network", self.network).attributes
        for style, attribute in _STYLES:
            if getattr(self, attribute) not in (None, *attributes):
                effects[attribute] = None
                if getattr(self, style) == "attribute":
                    effects[style] = getattr(Appearance, style)
        return effects


_STYLES = (("colouring", "colour_attribute"), ("sizing", "size_attribute"))
