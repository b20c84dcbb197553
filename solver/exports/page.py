"""A page of one file: the network, the dashboard's picture, and BoundSearch in JavaScript."""

import base64
import hashlib
from html import escape
from pathlib import Path
from string import Template

import numpy as np

from solver.errors import InputError
from solver.exports.page_data import kappa_of, page_data
from solver.networks.network import counted
from solver.scenarios.parts import CHALLENGE
from solver.scenarios.scenario import Scenario
from solver.support.modules import linked, script_json

MOST_PEOPLE = 1000  # The page inverts a matrix of this size as it opens.
# The scripts live with the dashboard's, whose picture they share. They are read, not imported.
SCRIPTS = Path(__file__).parents[2] / "widgets" / "web_page"
_STYLES = ("../dashboard.css", "../stage/stage.css", "page.css")
_COLOURINGS = ("opinion", "domination", "gain")


def web_page(scenario: Scenario) -> bytes:
    """The page of `scenario`; a fixed challenge if that is what it opens on.

    Raises `InputError` as `carried` does.
    """
    data, network = page_data(carried(scenario)), scenario.active
    style = "\n".join((SCRIPTS / name).read_text("utf-8") for name in _STYLES)
    script = linked(SCRIPTS / "page.js")
    own = ", and of their own first opinion" * scenario.has_conviction
    of = f" of {len(scenario.network):,}" * (network is not scenario.network)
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
        # Only the script itself can make the blobs, which are its modules.
        policy=f"default-src 'none'; script-src {_hash(script)} blob:; style-src {_hash(style)}; "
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
    network, fixed = scenario.active, scenario.opens_on == CHALLENGE
    kappa = kappa_of(scenario)
    causes = {
        f"It takes {MOST_PEOPLE:,} people at most, and this network has {len(network):,}.": (
            len(network) > MOST_PEOPLE
        ),
        f"It runs BoundSearch only, so choose that method in place of {scenario.method}.": (
            scenario.method != "bound-search" and not fixed
        ),
        "It has no costs or budget, so take those away.": scenario.costs is not None,
        "It averages over everyone, so take the audience away.": scenario.audience is not None,
        "Anyone can be clicked in it, so give everyone a stubbornness (κ).": (
            kappa is not None and np.isnan(kappa).any()
        ),
        f"A challenge needs a leader for {scenario.sides[0]}.": fixed and not scenario.anchored,
    }
    if found := [cause for cause, holds in causes.items() if holds]:
        raise InputError(" ".join(["This cannot be saved as a web page.", *found]))
    colouring = scenario.colouring if scenario.colouring in _COLOURINGS else "opinion"
    return scenario.changed(colouring=colouring, sizing="followers", baseline=None)


def left_out(scenario: Scenario) -> str:
    """A sentence on the settings that the page drops, as they change no answer; or nothing."""
    leaders = (*scenario.s0, *scenario.pinned)
    absent = len(leaders) - len(scenario.present(leaders))
    parts = {
        f"{counted(absent, 'leader')} outside the strong component": absent,
        f"the colouring by {scenario.colouring}": scenario.colouring not in _COLOURINGS,
        f"the sizes by {scenario.sizing}": scenario.sizing != "followers",
        "the baseline": scenario.baseline is not None,
        f"{scenario.sides[0]}'s reply": scenario.reply_k is not None,
        "the range for wrong ties": scenario.missing is not None,
    }
    dropped = ", ".join(part for part, asked in parts.items() if asked)
    return dropped and f"The page leaves out {dropped}."


def _hash(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
