"""A survey's answers as opinions: a scale of numbers, or words that have been put in order."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.networks.network import Network
from solver.networks.parties import attribute_values, spelt, texts
from solver.support.arrays import Floats

Scale = tuple[str, ...]

#: More different words than this are free text, not points of a scale.
MOST_WORDS = 11

# These count as blank, unless the scale has a place for them.
_NO_ANSWER = re.compile(
    r"|[-–?]+|n/?a|nan|none|no (answer|opinion|response)|not applicable|not sure|unsure|idk"
    r"|(i )?(don't|do not|dont) know|(i )?(prefer|would rather|rather) not( to)? (say|answer)"
)
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?(?=$|\s*[-–=:(]\s*[^\d\s]|[.)]?\s+\D)")

# The ends of the scales that forms offer, the shorter first.
_USUAL_ENDS = ((0, 1), (1, 5), (1, 7), (0, 5), (1, 10), (0, 10), (0, 100))
# Each side's words, party 0's first. An answer is one of them, perhaps with a word of degree.
_SIDES = (
    ("disagree", "agree"),
    ("oppose", "support"),
    ("oppose", "favor"),
    ("oppose", "favour"),
    ("against", "for"),
    ("against", "in favor"),
    ("against", "in favour"),
    ("disapprove", "approve"),
    ("unlikely", "likely"),
    ("dissatisfied", "satisfied"),
    ("negative", "positive"),
    ("false", "true"),
    ("no", "yes"),
)
_DEGREES = {
    **dict.fromkeys(("slightly", "somewhat", "tend to", "mildly", "partly", "probably"), 1),
    **dict.fromkeys(("", "mostly", "moderately"), 2),
    **dict.fromkeys(("strongly", "very", "definitely", "completely", "totally", "extremely"), 3),
}
_MIDDLE = re.compile(r"neither .* nor .*|neutral|undecided|maybe|indifferent")


def on_scale(network: Network, name: Any, scale: Sequence[str | float]) -> Floats:
    """Each node's answer as an opinion: 0 at the start of `scale`, 1 at its end, and ½ if blank.

    The steps of the scale are equal. A scale of numbers also takes those between its steps.

    >>> asked = Network.from_scipy([[0, 1, 1], [1, 0, 1], [1, 1, 0]])
    >>> asked.attributes["view"] = ("4", None, "1")
    >>> on_scale(asked, "view", [5, 1]).tolist()
    [0.25, 0.5, 1.0]
    """
    if not isinstance(name, str):
        raise InputError("innate_scale needs innate to name a node attribute.")
    steps = checked_scale(scale)
    levels = np.linspace(0, 1, len(steps))
    return np.nan_to_num(placed(network, texts(network, name), name, steps, levels), nan=0.5)


def placed(network: Network, answers: list[str], name: str, steps: Scale, levels: Floats) -> Floats:
    """The level of each node's answer, given that of each step; NaN if it says nothing."""
    known = dict(zip(map(_plain, steps), levels.tolist(), strict=True))
    marks = numbers_in(steps)
    if marks is not None and marks[0] > marks[-1]:
        marks, levels = marks[::-1], levels[::-1]
    if marks is not None and not np.all(np.diff(marks) > 0):
        marks = None

    def opinion(answer: str) -> float:
        if (plain := _plain(answer)) in known:
            return known[plain]
        if _NO_ANSWER.fullmatch(plain):
            return np.nan
        if marks is not None and marks[0] <= _number(plain) <= marks[-1]:
            return float(np.interp(_number(plain), marks, levels))
        raise InputError(
            f"{network.names[answers.index(answer)]} answered {answer!r} under {name!r}, which is "
            f"not on the scale {', '.join(steps)}. Add it to the scale, or leave the answer blank."
        )

    opinions = {answer: opinion(answer) for answer in dict.fromkeys(answers)}
    return np.array([opinions[answer] for answer in answers])


def checked_scale(scale: Any, called: str = "innate_scale") -> Scale:
    """`scale` as text, if it is two or more different answers."""
    given = [] if isinstance(scale, str) or not isinstance(scale, Iterable) else list(scale)
    steps = tuple(step if isinstance(step, str) else spelt(step) for step in given)
    if len(steps) < 2 or len(set(map(_plain, steps)) - {""}) < len(steps):
        raise InputError(
            f"{called} must list two or more different answers, from party 0's end to party "
            f"1's, such as [1, 5]; not {scale!r}."
        )
    return steps


def numbers_in(answers: Iterable[str]) -> Floats | None:
    """The answers as numbers, if each is one or begins with one, as "5 - Agree" does."""
    numbers = np.array([_number(_plain(answer)) for answer in answers])
    return numbers if len(numbers) and np.isfinite(numbers).all() else None


def proposed_scale(network: Network, *names: str) -> Scale | None:
    """A scale for every answer in these attributes, for the user to correct; None for free text.

    Where `known_scale` has none, the words are in alphabetical order.
    """
    answers = _answers(network, names)
    if (scale := usual_scale(answers)) or not 2 <= len(answers) <= MOST_WORDS:
        return scale
    return tuple(sorted(answers, key=str.casefold))


def known_scale(network: Network, *names: str) -> Scale | None:
    """`usual_scale` of the answers in these attributes."""
    return usual_scale(_answers(network, names))


def usual_scale(answers: list[str]) -> Scale | None:
    """The scale of `different` answers that are numbers, or the usual English words; else None."""
    if (numbers := numbers_in(answers)) is not None:
        return usual_ends(float(numbers.min()), float(numbers.max()))
    if 0 < len(answers) <= MOST_WORDS:
        return next(filter(None, (_in_order(answers, *sides) for sides in _SIDES)), None)
    return None


def usual_ends(low: float, high: float) -> Scale | None:
    """The first usual scale that holds both numbers, since nobody may have chosen its ends."""
    if low < 0 < high:
        low, high = -max(-low, high), max(-low, high)
    low, high = next(((a, b) for a, b in _USUAL_ENDS if a <= low and high <= b), (low, high))
    return (f"{low:.15g}", f"{high:.15g}") if low < high else None


def _in_order(answers: list[str], against: str, favour: str) -> Scale | None:
    """The answers in order, with the mirror image of each, since nobody may have chosen that."""
    ranked: dict[int, str] = {}
    for answer in answers:
        if (rank := _rank(_plain(answer), against, favour)) is None or rank in ranked:
            return None
        ranked[rank] = answer
    for rank, answer in list(ranked.items()):
        own, other = (against, favour) if rank < 0 else (favour, against)
        ranked.setdefault(-rank, re.sub(rf"\b{own}\b", other, _plain(answer)).capitalize())
    # Two degrees a side are nearly always a five-point scale, even if nobody chose the middle.
    if len(ranked) == 4:
        ranked[0] = "Neutral"
    return tuple(ranked[rank] for rank in sorted(ranked)) if len(ranked) > 1 else None


def _rank(answer: str, against: str, favour: str) -> int | None:
    if _MIDDLE.fullmatch(answer):
        return 0
    for sign, word in (-1, against), (1, favour):
        degree, found = re.subn(rf"\b{word}\b", "", answer)
        if found and degree.strip() in _DEGREES:
            return sign * _DEGREES[degree.strip()]
    return None


def _answers(network: Network, names: Iterable[str]) -> list[str]:
    return different(answer for name in names for answer in attribute_values(network, name))


def different(answers: Iterable[str]) -> list[str]:
    """The different answers, each in its first spelling, without those that say nothing."""
    spellings: dict[str, str] = {}
    for answer in dict.fromkeys(answers):
        spellings.setdefault(_plain(answer), answer)
    return [answer for plain, answer in spellings.items() if not _NO_ANSWER.fullmatch(plain)]


def _plain(answer: str) -> str:
    return " ".join(answer.casefold().replace("’", "'").replace("−", "-").split())


def _number(plain: str) -> float:
    found = _NUMBER.match(plain)
    return float(found[0].replace(",", ".")) if found else np.nan
