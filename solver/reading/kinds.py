"""Edges that an attribute sorts into relations, as a table's column of kinds does its rows."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from solver.reading.headings import is_kind, is_sign, is_weight, plain
from solver.reading.job import Job
from solver.reading.tables.cells import unwidened
from solver.reading.tables.relations import MOST_KINDS, chosen_relations, distrust, relation_parts
from solver.support.arrays import Mask

_DIRECTIONS = {"directed", "undirected", "mutual"}

Given = tuple[Sequence[int], Sequence[Any]]  # The edges that have an attribute, and their values.


def of_kinds(job: Job, count: int, given: Mapping[str, Given], defaults: Mapping[str, Any]) -> Mask:
    """Which of `count` edges the option `relation` keeps. Distrust is never kept unasked."""
    names, told = list(given), job.options.relation
    loose, clauses = relation_parts(told, names)
    wishes = {names[j]: values for j, values in clauses.items()}
    sorting = [x for x in names if _sorts_edges(x) or (told is not None and not is_weight(x))]
    kinds = {x: found for x in sorting if (found := _kinds(defaults.get(x), given[x][1]))}
    usual = [name for name in kinds if _sorts_edges(name)]
    if loose not in (None, "all"):
        wanted = {str(loose).casefold(), *str(loose).casefold().split("+")}
        holding = [x for x in (*usual, *kinds) if wanted & set(map(str.casefold, kinds[x]))] + usual
        if not holding:
            job.pick("relation", loose, [])
        wishes[holding[0]] = str(loose)
    keep = np.ones(count, dtype=bool)
    for name in wishes or usual[:1]:
        offered, wish = kinds.get(name, []), wishes.get(name, loose)
        kept = {offered[i] for i in chosen_relations(job, offered, distrust(name, offered), wish)}
        if len(kept) < len(offered):
            edges, values = given[name]
            chosen = np.full(count, _text(defaults.get(name)) in kept)
            chosen[edges] = [_text(value) in kept for value in values]
            keep &= chosen
    return keep


def _sorts_edges(name: str) -> bool:
    """Whether an attribute says what kind of tie an edge is, as Network Canvas's does."""
    return is_kind(name) or is_sign(name) or plain(name) == "networkcanvastype"


def _kinds(default: Any, values: Sequence[Any]) -> list[str]:
    """The different values of an attribute, if they are few and are not directions."""
    kinds: dict[str, None] = {}
    for value in (default, *values):
        if value not in (None, ""):
            kinds[_text(value)] = None
        if len(kinds) > MOST_KINDS:
            return []
    return [] if {kind.casefold() for kind in kinds} <= _DIRECTIONS else list(kinds)


def _text(value: Any) -> str:
    return str(unwidened(value))
