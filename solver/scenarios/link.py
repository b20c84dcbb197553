"""A scenario as a short text, for the part of an address after its #.

The text is "v", the scenario format and a dot, then JSON, compressed and in base 64. It holds no
network and no path: it names an example, or else means the network that the page opens on. A digest
tells whether that network is the one meant, and zlib's checksum tells a damaged link from a sound
one.
"""

import base64
import hashlib
import json
import re
import zlib
from collections.abc import Iterator
from typing import Any
from urllib.parse import unquote

from solver.errors import InputError
from solver.networks.network import Network
from solver.reading.detect import SCENARIO_MARK
from solver.scenarios.document import VERSION, from_document, settings_document
from solver.scenarios.ready_made import Made, every_drawing, fingerprint, recognised
from solver.scenarios.scenario import Scenario

MOST_CHARACTERS = 2000  # What mail programs and QR codes are sure to carry.
_MOST_UNPACKED = 100_000
_MOST_UNPACKED_DOCUMENT = 200 * 2**20
_LONG = 80  # A setting of more characters is not repeated, if the page opens with it anyway.

UNLINKED = "not-shared"
"""Stands in the address while the scenario fits no link, so that a copy misleads nobody."""

_DAMAGED = "This link is damaged or incomplete. Ask for it again."


def to_link(scenario: Scenario, opening: Scenario) -> str:
    """The link to `scenario`, for pages that open on `opening`.

    Raises `InputError`, with the reason, if the scenario does not fit in one.

    >>> from solver.scenarios.ready_made import example_scenario
    >>> karate, kite = example_scenario(), example_scenario("kite")
    >>> from_link(to_link(kite.changed(k=4), karate), karate).k
    4
    """
    network, made = scenario.network, recognised(scenario)
    served = _settings(opening) if _same(network, opening.network) else None
    if made is None and served is None:
        raise InputError("An uploaded or edited network does not fit in a link.")
    if scenario.baseline and not _same(network, scenario.baseline.network):
        raise InputError("A baseline on another network does not fit in a link.")
    usual = _settings(Scenario(network, scenario.title if made else opening.title))

    def unusual(one: Scenario) -> dict[str, Any]:
        return {name: value for name, value in _settings(one).items() if value != usual[name]}

    own = unusual(scenario)
    kept = {
        name: own.pop(name)
        for name in list(own)
        if served and own[name] == served[name] and len(_json(own[name])) > _LONG
    }
    content: dict[str, Any] = {"is": _check(scenario, kept), "set": own}
    if made is not None:
        content["example"] = made[: 1 if made.size is None else 3]
    if kept:
        content["keep"] = list(kept)
    if scenario.baseline is not None:
        content["baseline"] = unusual(scenario.baseline)
    text = _json(content)
    link = f"v{VERSION}.{base64.urlsafe_b64encode(zlib.compress(text, 9)).decode().rstrip('=')}"
    if len(link) > MOST_CHARACTERS or len(text) > _MOST_UNPACKED:
        raise InputError("This set-up names too many nodes to fit in a link.")
    return link


def from_link(link: str, opening: Scenario) -> Scenario:
    """The scenario of a link, which may come from anyone. Raises `InputError` if it has none."""
    if link == UNLINKED:
        raise InputError(
            "The set-up at this address does not fit in a link. Ask for the one that Share gives."
        )
    parts = re.fullmatch(r"v([1-9]\d{0,3})\.([\w-]+)", unquote(link), re.ASCII)
    if parts is None or len(link) > MOST_CHARACTERS:
        raise InputError(_DAMAGED)
    if int(parts[1]) > VERSION:
        raise InputError("This link was made by a newer Opinion Shift. Update it to open the link.")
    try:
        inflater = zlib.decompressobj()
        text = inflater.decompress(base64.urlsafe_b64decode(parts[2] + "=="), _MOST_UNPACKED)
        if not inflater.eof:
            raise InputError(_DAMAGED)
        content = json.loads(text)
        json.dumps(content, ensure_ascii=False).encode()  # No page can show half a character.
        return _read(content, int(parts[1]), opening)
    except InputError:
        raise
    except (AttributeError, LookupError, RecursionError, TypeError, ValueError, zlib.error):
        raise InputError(_DAMAGED) from None


def pack(document: dict[str, Any]) -> str:
    """A part of a scenario's file as compressed text, of any length."""
    return base64.b64encode(zlib.compress(_json(document))).decode()


def unpack(packed: str) -> dict[str, Any]:
    """The document that `pack` was given."""
    data = base64.b64decode(packed)
    return json.loads(zlib.decompressobj().decompress(data, _MOST_UNPACKED_DOCUMENT))


def _read(content: dict[str, Any], version: int, opening: Scenario) -> Scenario:
    served = _settings(opening)
    kept = {name: served[name] for name in content.get("keep", ())}
    base = next((s for s in _meant(content, opening) if _check(s, kept) == content["is"]), None)
    if base is None:
        raise InputError(
            "This link is for a network that this server does not have. Ask for the scenario file."
        )
    named, baseline = {"title": base.title}, content.get("baseline")
    document = {
        "format": SCENARIO_MARK,
        "version": version,
        "settings": named | kept | content["set"],
        "baseline": None if baseline is None else named | baseline,
    }
    return from_document(document, "The link", network=base.network)


def _meant(content: dict[str, Any], opening: Scenario) -> Iterator[Scenario]:
    """Each scenario whose network a link may mean. The one that is open already comes first."""
    made = Made(*content["example"]) if "example" in content else None
    if made is None or made == recognised(opening):
        yield opening
    if made is not None:
        yield from every_drawing(made)


def _same(a: Network, b: Network) -> bool:
    return a is b or (len(a) == len(b) and fingerprint(a) == fingerprint(b))


def _settings(scenario: Scenario) -> dict[str, Any]:
    return settings_document(scenario)["settings"]


def _check(scenario: Scenario, kept: dict[str, Any]) -> str:
    """A short digest of all that the link counts on finding at the other end."""
    return hashlib.sha256(fingerprint(scenario.network).encode() + _json(kept)).hexdigest()[:8]


def _json(value: Any) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode()
