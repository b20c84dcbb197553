"""Bringing a scenario file of an earlier version up to date, one version at a time."""

from collections.abc import Callable
from typing import Any

Document = dict[str, Any]

# Spelt out, so that an old file keeps its meaning if a default changes.
_NEW_IN_2 = {
    **dict.fromkeys(("susceptibility", "innate_value", "audience", "audience_value")),
    **dict.fromkeys(("costs", "budget", "reply_k", "missing")),
    **dict.fromkeys(("colour_attribute", "size_attribute", "opens_on")),
    **{"samples": 100, "full_scale": False, "sizing": "followers"},
}
_NEW_IN_3 = {
    **dict.fromkeys(("whole", "innate_scale", "candidates_value")),
    **{"sides": ["Blue", "Orange"], "question": ""},
}


def migrated(document: Document, version: int) -> Document:
    """`document` as the later `version` would have written it. The original is left as it was."""
    for old in range(document["version"], version):
        document = _STEPS[old](document) | {"version": old + 1}
    return document


def _from_1(document: Document) -> Document:
    """Version 1 lacks the what-if questions, the sizes and self-weights.

    All that it has carries over. Its `positions` may place only part of a large network, and the
    rest is laid out around them. Its `focus`, the nodes to keep in the picture, marks them.
    """
    document = _with(document, ("network", "baseline_network"), {"self_weights": None})
    return _with(document, ("settings", "baseline"), _NEW_IN_2)


def _from_2(document: Document) -> Document:
    """Version 2 solved the largest strong component, or everyone if there was a conviction."""
    return _with(document, ("settings", "baseline"), _NEW_IN_3)


def _with(document: Document, parts: tuple[str, ...], news: Document) -> Document:
    """`document` with `news` added to those of the `parts` that it has."""
    return document | {p: news | document[p] for p in parts if document.get(p) is not None}


_STEPS: dict[int, Callable[[Document], Document]] = {1: _from_1, 2: _from_2}
