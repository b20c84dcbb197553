"""The places, and how many of them each group may have, from a user's arguments."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.networks import checks
from solver.networks.network import Network, counted
from solver.networks.parties import spelt, texts
from solver.support.arrays import Ints, Mask

#: Reserves need a few square matrices of about this size, which then take 100 MB each.
MOST_PLACES = 2500
MOST_ATTRIBUTES = 20
BLANK = "(blank)"
_MOST_NAMED = 8

#: For each attribute, some of its values with their least and most places, or their one number.
Quotas = Mapping[str, Mapping[Any, int | tuple[int | None, int | None]]]


@dataclass(frozen=True, eq=False)
class Groups:
    """The groups of one attribute. Those who have no value of it are a group too."""

    attribute: str
    labels: tuple[str, ...]
    of: Ints  # each node's group
    least: Ints
    most: Ints

    def counts(self, nodes: Iterable[int] | Ints) -> Ints:
        """How many of these nodes each group has."""
        return np.bincount(self.of[list(nodes)], minlength=len(self.labels))

    def named(self, which: Mask, numbers: Ints) -> str:
        """Some of the groups for a message, each with its number."""
        chosen = np.flatnonzero(which)
        said = ", ".join(f"{self.labels[g]} ({numbers[g]})" for g in chosen[:_MOST_NAMED])
        more = f" and {len(chosen) - _MOST_NAMED:,} more" if len(chosen) > _MOST_NAMED else ""
        return f"{self.attribute} {said}{more}"


def places_for(people: int, k: Any, share: Any) -> int | None:
    """`k`, or `share` of the people to the nearest whole number; None if neither is given.

    >>> places_for(30, None, 0.15)
    5
    """
    if k is not None and share is not None:
        raise InputError("Give the number of places k or their share, not both.")
    if share is not None:
        share = checks.number("The share", share, checks.SOME)
        if not (k := math.floor(round(share * people, 9) + 0.5)):
            raise InputError(f"A share of {share:g} of {people:,} people is nobody. Raise it.")
    return None if k is None else checks.count("The number of places", k, most=MOST_PLACES)


def groups_of(network: Network, k: int, balance: Any, quotas: Any) -> tuple[Groups, ...]:
    """The groups of each attribute in `balance` or `quotas`. A quota goes before the balance."""
    balance = () if balance is None else balance
    if isinstance(balance, str) or not isinstance(balance, Iterable):
        balance = [balance]
    balanced = checks.listed("attributes to balance", balance, MOST_ATTRIBUTES)
    quotas = {} if quotas is None else quotas
    if not isinstance(quotas, Mapping) or not all(isinstance(q, Mapping) for q in quotas.values()):
        raise InputError(
            "quotas must give the least and the most places by attribute and group, such as "
            f"{{'class': {{'7A': (2, 4)}}}}; not {quotas!r}."
        )
    if odd := [name for name in (*balanced, *quotas) if not isinstance(name, str)]:
        raise InputError(f"Balance and quotas need names of attributes, not {odd[0]!r}.")
    return tuple(
        _groups(network, name, k, name in balanced, quotas.get(name, {}))
        for name in dict.fromkeys([*balanced, *quotas])
    )


def _groups(network: Network, name: str, k: int, balanced: bool, quotas: Any) -> Groups:
    values = [text or BLANK for text in texts(network, name)]
    labels = tuple(sorted(set(values), key=_natural))
    number = {label: g for g, label in enumerate(labels)}
    of = np.array([number[value] for value in values])
    least, most = np.zeros(len(labels), dtype=int), np.full(len(labels), k)
    if balanced:
        least, remainder = np.divmod(k * np.bincount(of), len(network))
        most = least + (remainder > 0)
    for value, quota in quotas.items():
        if (label := spelt(value) or BLANK) not in number:
            known = ", ".join(labels[:_MOST_NAMED]) + (" …" if len(labels) > _MOST_NAMED else "")
            raise InputError(
                f"There is a quota for {name} {label}, but nobody is. There are: {known}."
            )
        least[number[label]], most[number[label]] = _quota(f"{name} {label}", quota, k)
    return Groups(name, labels, of, least, most)


def _natural(label: str) -> tuple[bool, int, str, str]:
    """Whole numbers in their order, then words, then the blank."""
    digits = len(label) if label.isdecimal() else 10**9
    return label == BLANK, digits, label.casefold(), label


def _quota(group: str, quota: Any, k: int) -> tuple[int, int]:
    ends = quota if isinstance(quota, tuple | list) else (quota, quota)
    if len(ends) != 2:
        raise InputError(f"The quota of {group} must be (least, most), not {quota!r}.")
    low, high = ends
    least = 0 if low is None else checks.count(f"The least for {group}", low, 0, MOST_PLACES)
    if high is None:
        return least, max(least, k)
    return least, min(checks.count(f"The most for {group}", high, least), max(least, k))


def refuse_impossible(
    groups: Groups, k: int, exact: bool, eligible: Mask, pinned: Iterable[int]
) -> None:
    """Raise `InputError` if this attribute's quotas cannot be met, even by themselves."""
    there, fixed = groups.counts(np.flatnonzero(eligible)), groups.counts(pinned)
    needed, room = np.maximum(groups.least, fixed), np.minimum(groups.most, there)
    if (short := there < groups.least).any():
        why = (
            f"the places due to {groups.named(short, groups.least)} are more than the candidates "
            f"in {groups.named(short, there)}"
        )
    elif (over := fixed > groups.most).any():
        why = (
            f"those pinned in {groups.named(over, fixed)} are more than the places for "
            f"{groups.named(over, groups.most)}"
        )
    elif needed.sum() > k:
        why = (
            f"{groups.named(needed > 0, needed)} need {needed.sum():,} places, and there are {k:,}"
        )
    elif exact and room.sum() < k:
        why = (
            f"{groups.named(room >= 0, room)} can fill only {room.sum():,} of {counted(k, 'place')}"
        )
    else:
        return
    raise InputError(f"The quotas cannot be met: {why}.")
