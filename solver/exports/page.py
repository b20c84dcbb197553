"""A page of one file: the network, the dashboard's picture, and BoundSearch in JavaScript.

The players' page is built from the same modules, and takes its words from the same catalogue.
"""

import base64
import hashlib
import json
from collections.abc import Iterable, Iterator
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
    data = page_data(carried(scenario))
    return _filled(
        SCRIPTS,
        _STYLES,
        "file",
        title=escape(scenario.title),
        question=escape(scenario.question),
        kind="os-challenge" if data["challenge"] else "",
        fewest=max(len(data["settings"]["pinned"]), 1),
        data=script_json(data),
    )


def player_page() -> bytes:
    """The page that a class's phones get. It holds nothing about any class."""
    styles = "../../stage/stage.css", "page.css"
    return _filled(SCRIPTS / "player", styles, "player", "connect-src 'self'; img-src data:; ")


def catalogue(page: str) -> dict[str, dict[str, object]]:
    """By language, the sentences of the page of one "file", or of a "player"."""
    files = sorted((SCRIPTS / "words").glob("*.json"))
    languages = {file.stem.lower(): json.loads(file.read_text("utf-8")) for file in files}
    return {tag: words["common"] | words[page] for tag, words in languages.items()}


def _filled(
    folder: Path, styles: Iterable[str], page: str, allowed: str = "", **markup: object
) -> bytes:
    """The page in `folder`, which may load nothing but what is `allowed`."""
    style = "\n".join((folder / name).read_text("utf-8") for name in styles)
    script = linked(folder / "page.js")
    filled = Template((folder / "page.html").read_text("utf-8")).substitute(
        markup,
        policy=f"default-src 'none'; script-src {_hash(script)}; style-src {_hash(style)}; "
        f"{allowed}base-uri 'none'; form-action 'none'",
        style=style,
        words=script_json(catalogue(page)),
        script=script,
    )
    return filled.encode(errors="replace")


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
