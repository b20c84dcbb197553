"""A page of one file: the network, the dashboard's picture, and BoundSearch in JavaScript."""

import base64
import hashlib
from collections.abc import Iterator
from html import escape
from pathlib import Path
from string import Template

import numpy as np

from solver.errors import InputError
from solver.exports.page_data import kappa_of, page_data
from solver.networks.network import counted
from solver.scenarios.parts import CHALLENGE
from solver.scenarios.scenario import SETTINGS, Scenario
from solver.scenarios.setting import LeftOut, OnPage, Refused, Setting
from solver.support.modules import linked, script_json

MOST_PEOPLE = 1000  # The page inverts a matrix of this size as it opens.
# The scripts live with the dashboard's, whose picture they share. They are read, not imported.
SCRIPTS = Path(__file__).parents[2] / "widgets" / "web_page"
_STYLES = ("../dashboard.css", "../stage/stage.css", "page.css")


def web_page(scenario: Scenario) -> bytes:
    """The page of `scenario`; a fixed challenge if that is what it opens on.

    Raises `InputError` as `carried` does.
    """
    data, network = page_data(carried(scenario)), scenario.active
    style = "\n".join((SCRIPTS / name).read_text("utf-8") for name in _STYLES)
    script = linked(SCRIPTS / "page.js")
    own = ", and of their own first opinion" if scenario.has_conviction else ""
    of = "" if network is scenario.network else f" of {len(scenario.network):,}"
    texts = {
        "title": scenario.title,
        "question": scenario.question,
        "rule": f"Everyone takes the average of those whom they follow{own}.",
        "people": f"{len(network):,}{of} people, {counted(network.edge_count, 'tie')}.",
        "zero": scenario.sides[0],
        "one": scenario.sides[1],
        "task": f"Pick up to {counted(scenario.k, 'leader')} for {scenario.sides[1]}, and bring "
        f"the average opinion as close as you can to {scenario.alpha:g}.",
    }
    page = Template((SCRIPTS / "page.html").read_text("utf-8")).substitute(
        {name: escape(text) for name, text in texts.items()},
        policy=f"default-src 'none'; script-src {_hash(script)}; style-src {_hash(style)}; "
        "base-uri 'none'; form-action 'none'",
        kind="os-challenge" if data["challenge"] else "",
        fewest=max(len(data["settings"]["pinned"]), 1),
        style=style,
        data=script_json(data),
        script=script,
    )
    return page.encode(errors="replace")


def carried(scenario: Scenario) -> Scenario:
    """As much of `scenario` as a page holds: all but what `left_out` names.

    Raises `InputError`, naming every cause, if the page would give another answer.
    """
    network, causes = scenario.active, []
    if len(network) > MOST_PEOPLE:
        most = f"It takes {MOST_PEOPLE:,} people at most"
        causes.append(f"{most}, and this network has {len(network):,}.")
    for one, words in _meeting(Refused, scenario):
        causes.append(words or scenario.sided(f"It has no “{one.label}”, so take that away."))
    if (kappa := kappa_of(scenario)) is not None and np.isnan(kappa).any():
        causes.append("Anyone can be clicked in it, so give everyone a stubbornness (κ).")
    if scenario.opens_on == CHALLENGE and not scenario.anchored:
        causes.append(f"A challenge needs a leader for {scenario.sides[0]}.")
    if causes:
        raise InputError(" ".join(["This cannot be saved as a web page.", *dict.fromkeys(causes)]))
    dropped = {one.name: one.default for one, _ in _meeting(LeftOut, scenario)}
    return scenario.changed(**dropped, baseline=None)


def left_out(scenario: Scenario) -> str:
    """A sentence on the settings that the page drops, as they change no answer; or nothing."""
    leaders = (*scenario.s0, *scenario.pinned)
    parts = [words for _, words in _meeting(LeftOut, scenario) if words]
    if absent := len(leaders) - len(scenario.present(leaders)):
        parts.insert(0, f"{counted(absent, 'leader')} outside the strong component")
    if scenario.baseline is not None:
        parts.append("the baseline")
    return f"The page leaves out {', '.join(parts)}." if parts else ""


def _meeting(fate: type[OnPage], scenario: Scenario) -> Iterator[tuple[Setting, str]]:
    """The settings of `scenario` that meet this fate, each with the words declared for it."""
    for name, one in SETTINGS.items():
        if isinstance(one.page, fate) and one.is_set(scenario) and not one.page.unless(scenario):
            yield one, scenario.sided(one.page.words.format(value=getattr(scenario, name)))


def _hash(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
