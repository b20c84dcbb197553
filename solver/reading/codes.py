"""Cells that are not what they seem: codes for no tie, and ranks."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.special import gammaln

from solver.networks.spelling import folded
from solver.reading.job import Choice, Job, Options, listed
from solver.reading.numerals import number
from solver.reading.tables.cells import unwidened
from solver.support.arrays import Floats, Ints, Mask

if TYPE_CHECKING:
    from solver.reading.listing import Listing

_VAST = 1e30  # No one measures this much. UCINET writes 1E+38 for a missing value.
_LEAST_CODE = 9  # Studies choose codes that no answer reaches: 9, 10, 99.
_MOST_RANKED = 200_000  # Ties. No survey has more, and sorting more would slow a large file.
_UNLIKELY = math.log(1000)  # A pattern counts if chance gives it once in a thousand times, or less.
_AS_WEIGHTS = Choice("They are weights: the higher, the stronger", {"ranks": False})


class Nobody:
    """The cells that mean no tie. A word matches as a name does, and a number however written.

    >>> nobody = Nobody(Options(nobody=[-99, "idk"]))
    >>> [cell in nobody for cell in ("-99.0", "IDK", "99")]
    [True, True, False]
    """

    WORD = -math.inf  # What stands among numbers for one of the words.

    def __init__(self, options: Options) -> None:
        self._given = [str(unwidened(code)).strip() for code in options.codes]
        self._words = set(map(folded, self._given))
        self._numbers = {x for x in map(_number, self._given) if not math.isnan(x)}

    def __bool__(self) -> bool:
        return bool(self._given)

    def __contains__(self, cell: object) -> bool:
        if not self._given:
            return False
        return folded(str(cell)) in self._words or _number(str(cell)) in self._numbers

    @property
    def note(self) -> str:
        """What a reading says of the codes."""
        return f"Took {listed(self._given, 6)} for no tie, as asked."

    def among(self, values: Floats) -> Mask:
        """Which of `values` are codes."""
        return np.isin(values, [*self._numbers, self.WORD] if self else [])

    def named(self, names: Sequence[Any], *, numbers: bool = True) -> Mask:
        """Which of `names` are codes, or without `numbers`, which are codes in words."""
        if not self:
            return np.zeros(len(names), dtype=bool)
        found = (x in self and (numbers or math.isnan(_number(str(x)))) for x in names)
        return np.fromiter(found, bool, len(names))


def _number(text: str) -> float:
    """The value of a cell, with either decimal mark. An id such as 007 has none."""
    if text[:1] == "0" and text.isdigit() and text.strip("0"):
        return math.nan
    return number(text, ",") if math.isnan(value := number(text)) else value


def for_nobody(job: Job, title: str, codes: Sequence[Any]) -> Choice:
    """The reading in which `codes` mean no tie, beside those that the user gave."""
    return Choice(title, {"nobody": [*job.options.codes, *codes]})


def weights_of_ranks(job: Job, ranks: Floats, lines: Ints | None) -> Floats:
    """1 / rank, so that a first choice counts most. The ties stand on these `lines`."""
    if len(low := np.flatnonzero(ranks < 1)):
        raise job.fault(
            f"{ranks[low[0]]:g} is no rank, since ranks start at 1. Correct it, or say that it "
            "means no tie (--nobody).",
            None if lines is None else int(lines[low[0]]),
        )
    job.notes.append("Each weight is 1 / rank, as asked.")
    return 1 / ranks


def could_be_ranks(listing: Listing) -> bool:
    """Whether the weights are whole numbers from 1, and not all alike."""
    weights = listing.weights
    if weights is None or not 0 < len(weights) <= _MOST_RANKED:
        return False
    return bool(1 <= weights.min() < weights.max() and not (weights % 1).any())


def ask_about_ranks(job: Job, listing: Listing, rows: Ints, *, boxes: bool) -> None:
    """Ask about weights that may be ranks within their `rows`, or the numbers of ticked `boxes`."""
    if job.options.ranks is not None or job.options.unweighted or not could_be_ranks(listing):
        return
    weights = np.asarray(listing.weights)
    if boxes and _are_boxes(listing.targets, weights):
        raise job.ask(
            "each column holds one number of its own, as where a tick is its box's number.",
            [Choice("They are ticks", {"unweighted": True}), _AS_WEIGHTS],
        )
    if are_ranks(rows, weights):
        raise job.ask(
            "each person gives the numbers 1, 2 and so on once each, so they may be ranks.",
            [Choice("They are ranks: 1 is the strongest", {"ranks": True}), _AS_WEIGHTS],
        )


def _are_boxes(targets: Ints, weights: Floats) -> bool:
    """Whether each column has one number, and no two have the same."""
    own = np.zeros(targets.max() + 1)
    own[targets] = weights
    columns, numbers = int(np.count_nonzero(own)), len(np.unique(weights))
    again = len(targets) - columns  # The marks that repeat their column's number.
    return bool(numbers == columns > 2 and again > 2 and (own[targets] == weights).all())


def are_ranks(rows: Ints, weights: Floats) -> bool:
    """Whether nearly all of the `rows` with several ties give 1 to n once each."""
    order = np.lexsort((weights, rows))
    rows = rows[order]
    wrong = weights[order] != np.arange(len(rows)) - np.searchsorted(rows, rows) + 1
    sizes, faults = np.bincount(rows), np.bincount(rows, wrong)
    ranked = sizes[(sizes > 1) & (faults == 0)]
    # By chance, k numbers from 1 to k all differ k! times in k ** k.
    surprise = (ranked * np.log(ranked) - gammaln(ranked + 1)).sum()
    return bool(len(ranked) >= 0.8 * np.count_nonzero(sizes > 1) and surprise > _UNLIKELY)


def ask_about_codes(job: Job, listing: Listing) -> None:
    """Ask about a weight that is probably a code, unless the user has said what the codes are."""
    weights = listing.weights
    if weights is None or not len(weights) or job.options.nobody is not None:
        return
    highest = float(weights.max())
    if highest >= _VAST and len(np.unique(weights[weights >= _VAST])) == 1:
        doubt = f"the weight {highest:g} is probably a code for a missing value."
    elif highest >= _LEAST_CODE and (away := _filled_with(listing, highest)):
        doubt = (
            f"{highest:g} fills the row of {listed(away)}, so it may be a code for "
            "someone who was away."
        )
    else:
        return
    if weights.min() < highest:
        choices = [for_nobody(job, f"{highest:g} means no tie", [unwidened(highest)])]
        raise job.ask(doubt, [*choices, Choice("It is a weight like the others", {"nobody": []})])


def _filled_with(listing: Listing, weight: float) -> list[Any]:
    """The nodes whose ties to all others have this `weight`, if no others' ties have it."""
    n, weights = len(listing.nodes), np.asarray(listing.weights)
    if n < 5 or len(weights) < n or n > 20_000:
        return []
    coded = (weights == weight) & (listing.sources != listing.targets)
    u, v = listing.sources[coded], listing.targets[coded]
    # Those who gave no answers may have a blank row, even under the code's columns.
    rows, columns = (np.bincount(ends, minlength=n) >= 0.8 * (n - 1) for ends in (u, v))
    # A row alone may be that of someone who trusts everyone fully, if others come near it.
    apart = weights[weights < weight].max(initial=0) < weight / 2
    full = rows if apart else rows & columns
    if not (full[u] | (full & columns)[v]).all() or 2 * full.sum() > n:
        return []
    return [listing.nodes[i] for i in np.flatnonzero(full).tolist()]
