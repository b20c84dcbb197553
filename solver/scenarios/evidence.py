"""A scenario's two surveys: fitting the model to them, using the fit, and saying that it was."""

from solver.errors import InputError
from solver.evidence import fit
from solver.evidence.findings import Fit
from solver.networks.scales import Scale, known_scale, numbers_in, proposed_scale
from solver.scenarios.parts import Changes
from solver.scenarios.scenario import Scenario

_HELPED = "Checked on {:,} people: the ties helped to predict their answers"
_CHECKED = {
    "unchecked": "The model was not checked against these people's answers.",
    "checkedDoubt": "Checked on {:,} people, but the two surveys may not be on one scale.",
    "checkedFew": "Checked on {:,} people, who are too few to tell whether the model fits.",
    "checkedNoHelp": "Checked on {:,} people: the ties did not help to predict their answers.",
    "checkedAlike": f"{_HELPED}, though likeness alone can do that.",
    "checkedHelp": f"{_HELPED}.",
}


class UnorderedError(InputError):
    """The answers are words whose order the user has yet to give."""


def scale_of(scenario: Scenario) -> Scale | None:
    """The scale of both surveys: that of the innate opinions if it is theirs, else a usual one."""
    network, columns = scenario.network, _columns(scenario)
    own = scenario.innate_scale if scenario.innate in columns else None
    usual = known_scale(network, *columns)
    if own is None or usual is None:
        return own or usual
    # A scale that was only proposed for one survey may lack answers that the other has.
    proposed = known_scale(network, str(scenario.innate)) or ()
    return usual if own == proposed else usual[::-1] if own == proposed[::-1] else own


def fitted(scenario: Scenario) -> Fit:
    """The fit of everyone to the scenario's `before` and `after`."""
    network, columns, scale = scenario.network, _columns(scenario), scale_of(scenario)
    if scale is None and proposed_scale(network, *columns):
        raise UnorderedError("The answers are words, and their order is not known.")
    usual = known_scale(network, *columns)
    if scale is not None and numbers_in(scale) is not None and usual in (scale, scale[::-1]):
        scale = None  # Nobody has vouched that both surveys are on it.
    return fit(network, *columns, scale=scale, groups=scenario.groups)


def ordering(scenario: Scenario) -> Changes:
    """The first answers become the innate opinions, on a scale for the user to put in order."""
    return {
        "innate": scenario.before,
        "innate_scale": proposed_scale(scenario.network, *_columns(scenario)),
    }


def using(scenario: Scenario, found: Fit) -> Changes:
    """The fitted susceptibility, with the later answers as the innate opinions."""
    return {
        "susceptibility": found.susceptibility,
        "innate": scenario.after,
        "innate_scale": scale_of(scenario),
        "evidence": found.findings(),
        "evidence_from": "“{}” and “{}”".format(*_columns(scenario)),
    }


def rests_on_own_opinions(scenario: Scenario) -> bool:
    """Whether the result depends on what each person said, or on a fit to that."""
    own = isinstance(scenario.innate, str) and scenario.uses_innate
    return scenario.anchored and (own or scenario.evidence is not None)


def whether_checked(scenario: Scenario) -> str:
    """One short line, if the result `rests_on_own_opinions`."""
    if (key := how_checked(scenario)) is None:
        return ""
    return _CHECKED[key].format(scenario.evidence.scored if scenario.evidence else 0)


def how_checked(scenario: Scenario) -> str | None:
    """Which line that is, by its key in the catalogue of the page of one file."""
    if not rests_on_own_opinions(scenario):
        return None
    if (found := scenario.evidence) is None:
        return "unchecked"
    if found.doubt:
        return "checkedDoubt"
    if found.too_few:
        return "checkedFew"
    if not found.ties_help:
        return "checkedNoHelp"
    return "checkedAlike" if found.friends_alike else "checkedHelp"


def _columns(scenario: Scenario) -> tuple[str, str]:
    if scenario.before is None or scenario.after is None:
        raise InputError("Choose the first answers and the second.")
    return scenario.before, scenario.after
