"""Two surveys' answers as numbers on one scale, with NaN for a blank; and the people's groups."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.networks import checks, scales
from solver.networks.network import Network
from solver.networks.parties import spelt
from solver.support.arrays import Floats, Ints

#: What may be amiss with two columns that are not refused, by the code that a scenario keeps.
DOUBTS = {
    "scales": "The two surveys may be on different scales: check that before you trust this.",
    "reversed": "The second answers run against the first: check that no scale is reversed.",
}

# Averaging never widens the spread of opinion. Noise may, but hardly fivefold, or even twofold.
_FAR_WIDER, _WIDER = 5, 2
# It does narrow the spread, but around the middle of the first answers.
_FAR_NARROWER, _NARROWER = 10, 4
_OPPOSED = -0.3  # A correlation below this is more than noise in a class.


def read_answers(
    network: Network, before: Any, after: Any, scale: Sequence[str | float] | None
) -> tuple[Floats, Floats]:
    """Numbers stay as they are. Words count 1, 2, 3 and so on, in the order of `scale`."""
    names = [
        given if isinstance(given, str) else name
        for name, given in (("before", before), ("after", after))
    ]
    columns = [_values(network, "before", before), _values(network, "after", after)]
    if scale is None:
        with suppress(TypeError, ValueError, OverflowError):  # Plain numbers need no reading.
            both = np.array(columns, dtype=float)
            if both.ndim == 2 and not np.isinf(both).any():
                return both[0], both[1]
    answers = [[_text(value) for value in column] for column in columns]
    if scale is None:
        steps = _found_scale(scales.different([*answers[0], *answers[1]]))
    else:
        steps = scales.checked_scale(scale, "scale")
    levels = scales.numbers_in(steps)
    if levels is None:
        levels = np.arange(1.0, len(steps) + 1)
    first, second = (
        scales.placed(network, texts, name, steps, levels)
        for texts, name in zip(answers, names, strict=True)
    )
    return first, second


def read_groups(network: Network, groups: Any) -> Ints:
    """Each node's group, numbered from 0. Those who have none are one group."""
    if groups is None:
        return np.zeros(len(network), dtype=np.intp)
    numbers: dict[str, int] = {}
    texts = map(_text, _values(network, "groups", groups))
    return np.array([numbers.setdefault(text, len(numbers)) for text in texts])


def doubt_about(first: Floats, second: Floats, *, scale_given: bool, led: bool) -> str:
    """A key of `DOUBTS` for these pairs of answers, or "". Useless ones raise `InputError`.

    If leaders `led` the group, it may rightly end far from where it began.
    """
    for which, answers in ("first", first), ("second", second):
        if not np.ptp(answers):
            raise InputError(
                f"The {which} answers do not vary: all are {answers[0]:g}. There is nothing to fit."
            )
    if np.array_equal(first, second):
        raise InputError(
            "Nobody's answer changed, so there is nothing to fit. Are these two different surveys?"
        )
    if not scale_given and _differ_in_scale(first, second, led):
        return "scales"
    return "reversed" if np.corrcoef(first, second)[0, 1] < _OPPOSED else ""


def _differ_in_scale(first: Floats, second: Floats, led: bool) -> bool:
    """Whether they may. Raises `InputError` where they plainly do."""
    widening = second.std() / first.std()
    elsewhere = not led and abs(second.mean() - first.mean()) > first.std()
    if widening > _FAR_WIDER or (elsewhere and widening < 1 / _FAR_NARROWER):
        raise InputError(
            f"The two surveys seem to be on different scales: the first answers run from "
            f"{first.min():g} to {first.max():g}, and the second from {second.min():g} to "
            f"{second.max():g}. Put them on one. If they are on one, give its ends as the scale."
        )
    if widening > _WIDER or (elsewhere and widening < 1 / _NARROWER):
        return True
    if np.any(first % 1) or np.any(second % 1):
        return False
    # Points of a form's scale. Answers that merely drew together would have left both its ends.
    ends = [scales.usual_ends(answers.min(), answers.max()) for answers in (first, second)]
    tops = [float(pair[1]) for pair in ends if pair]
    return (
        tops[0] != tops[1] and second.min() <= first.min() and abs(second.max() - first.max()) > 1
    )


def _found_scale(answers: list[str]) -> scales.Scale:
    if (steps := scales.usual_scale(answers)) is not None:
        return steps
    if len(answers) < 2:
        raise InputError("The answers do not vary, so there is nothing to fit.")
    words = [answer for answer in answers if scales.numbers_in([answer]) is None]
    listed = ", ".join(repr(word[:40]) for word in words[:5])
    raise InputError(
        f"Some answers are words, such as {listed}, and their order is not known. "
        "Give the scale, from one end to the other, or leave such answers blank."
    )


def _values(network: Network, name: str, given: Any) -> Sequence[Any]:
    """Per-node values of any kind, in the order of the nodes, with None for those left out."""
    if isinstance(given, str):
        if given not in network.attributes:
            known = ", ".join(map(repr, network.attributes)) or "none"
            raise InputError(f"{name}: no node attribute is called {given!r}. There are: {known}.")
        return network.attributes[given]
    if hasattr(given, "items"):
        by_id = checks.values_by_id(network.whole, name, given.items())
        return [by_id.get(node) for node in network.nodes]
    values = list(islice(given, len(network) + 1)) if np.iterable(given) else []
    if len(values) != len(network):
        raise InputError(
            f"{name} must be an attribute's name, a mapping from nodes, or a list with a value for "
            f"each of the {len(network):,} nodes."
        )
    return values


def _text(value: Any) -> str:
    text = spelt(value)
    return "" if text == "<NA>" else text  # That is how pandas spells a missing value.
