"""Bringing a scenario file of an earlier version up to date, one version at a time.

A setting that a file lacks has its default, so a new setting needs no step here. That is all that
versions 1 and 2 lack. A step is for a value that a later version would refuse or read differently.
"""

from collections.abc import Callable
from typing import Any

Document = dict[str, Any]


def migrated(document: Document, version: int) -> Document:
    """`document` as the later `version` can read it. The original is left as it was."""
    for old in range(document["version"], version):
        if (step := _STEPS.get(old)) is not None:
            parts = [part for part in ("settings", "baseline") if document.get(part) is not None]
            document = document | {part: step(document[part]) for part in parts}
    return document | {"version": version}


_STEPS: dict[int, Callable[[Document], Document]] = {}
