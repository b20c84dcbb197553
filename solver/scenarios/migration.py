"""Bringing a scenario file of an earlier version up to date, one version at a time.

A setting that a file lacks has its default, so a new setting needs no step here. That is all that
versions 1 and 2 lack. A step is for a value that a later version would refuse or read differently.
"""

from collections.abc import Callable
from typing import Any

from solver.scenarios.kinds import LONGEST_SIDE, SIDES, alike, side_names

Document = dict[str, Any]


def migrated(document: Document, version: int) -> Document:
    """`document` as the later `version` can read it. The original is left as it was."""
    for old in range(document["version"], version):
        if (step := _STEPS.get(old)) is not None:
            parts = [part for part in ("settings", "baseline") if document.get(part) is not None]
            document = document | {part: step(document[part]) for part in parts}
    return document | {"version": version}


def _from_3(settings: Document) -> Document:
    """Version 3 let both sides have one name. They are told apart by their colours."""
    names = side_names(settings.get("sides", SIDES))
    if not alike(*names):
        return settings
    room = LONGEST_SIDE - len(" (orange)")
    told = [f"{name[:room]} ({colour.lower()})" for name, colour in zip(names, SIDES, strict=True)]
    return settings | {"sides": told}


# By the version that each step leaves. It is given the settings, and then the baseline's.
_STEPS: dict[int, Callable[[Document], Document]] = {3: _from_3}
