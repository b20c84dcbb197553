"""What the names of columns and attributes mean, and which of them holds the weight."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from solver.reading.job import Job, listed, quoted
from solver.reading.numerals import as_float, is_missing, is_number

_ROLE = "(?:node|vertex|user|actor|person)?(?:id|name|label|col)?"
# Each pair is (source, target), clearest first.
_ENDS = [
    tuple(re.compile(f"(?:node|id)?(?:{words}){_ROLE}") for words in pair)
    for pair in (
        ("source|src", "target|tgt|trg|dst|dest|destination"),
        ("from", "to"),
        ("follower", "followed|followee|following|follows|leader"),
        ("send(?:er)?", "rec(?:ei|ie)ver?|recipient"),
        ("ego", "alter"),
        ("origin|orig", "destination|dest"),
        ("quelle|von", "ziel|nach"),
        ("origen|origem|origine", "destino|destinazione"),
        ("source", "cible"),
        ("nominator|chooser", "nominee|nominated|chosen"),
        ("bron|zdroj|źródło|kaynak|источник|源", "doel|cíl|cel|hedef|цель|目标"),
    )
]
_ONE_WAY = re.compile(
    r"sender|recipient|receive(r|col)|follower|follow(ed|ee|s|ing)|nominator|asker|caller|citing|"
    r"repl(y|ied|ier)|retweet|mention|reportsto"
)
_NUMBERED = re.compile(r"(node|vertex|actor|person|user|id|name|v|n|character)([12ab])")
_GENERIC = re.compile(
    r"(student|pupil|friend|person|people|name|user|member|respondent|nominee|nominator|author|"
    r"node|vertex|actor|who|whom|start|end|head|tail|parent|child|id|from|to|source|target)s?"
    r"(id|name)?[12ab]?|[uvij]"
)
_WEIGHTS = (
    *("weight", "weights", "edgeweight", "value", "strength", "w", "wt"),
    *("gewicht", "poids", "peso", "count", "frequency", "freq", "rating"),
)
_TIME = re.compile(
    r"^(time(?!s[^t]|s$)|date|created)|(time|stamp|(?<!candi)date)$|"
    r"^(t|ts|year|month|week|day|epoch|when|start|end)$"
)
_NOT_A_WEIGHT = re.compile(
    r"(edge|row|link|tie|su)?(id|key|index|no|nr|number)|unnamed\d*|.*(type|kind|code)|"
    r"label|name|group|class|category|layer|wave|colou?r|notes?|comments?|"
)
_KIND = re.compile(
    r"(edge|tie|link)?(relation(ship)?|interaction|layer|network|wave|round|type|kind)(type)?"
)
_SIGN = re.compile(r".*(sign|sentiment|valence|polarity)")


def plain(name: str) -> str:
    """A heading without case, spacing, punctuation or a unit in brackets.

    >>> plain(" Edge_Weight (kg)")
    'edgeweight'
    """
    return re.sub(r"\([^(]*\)|\[[^\[]*\]|[\W_]", "", name[:200].casefold())


def endpoints(names: Sequence[str]) -> tuple[int, int] | None:
    """The source and target columns, if their names tell."""
    keys = [plain(name) for name in names[:200]]
    for patterns in _ENDS:
        # Of "source" and "source_name", the shorter is the id.
        found = [
            sorted((len(key), j) for j, key in enumerate(keys) if pattern.fullmatch(key))
            for pattern in patterns
        ]
        if all(found):
            return found[0][0][1], found[1][0][1]
    for j, key in enumerate(keys):
        if (first := _NUMBERED.fullmatch(key)) and first[2] in "1a":
            partner = first[1] + ("2" if first[2] == "1" else "b")
            if partner in keys and (len(first[1]) > 1 or key == "v1"):
                return j, keys.index(partner)
    return None


def is_one_way(names: Sequence[str]) -> bool:
    """Whether the headings of two ends give each a part of its own, as Sender and Recipient do."""
    return bool(_ONE_WAY.search(" ".join(map(plain, names))))


def is_sending(names: Sequence[str]) -> bool:
    """Whether the ends are a sender and a receiver, as some tools call those of any tie."""
    return plain(names[0]).startswith("send")


def is_heading(name: str) -> bool:
    """Whether `name` is a usual heading for a column of nodes."""
    return bool(_GENERIC.fullmatch(plain(name)))


def is_weight(name: str) -> bool:
    """Whether `name` is a usual heading for weights."""
    return plain(name) in _WEIGHTS


def is_kind(name: str) -> bool:
    """Whether `name` is a usual heading for relations or waves."""
    return bool(_KIND.fullmatch(plain(name)))


def is_sign(name: str) -> bool:
    """Whether `name` is a usual heading for what tells trust from distrust."""
    return bool(_SIGN.fullmatch(plain(name)))


def is_time(name: str) -> bool:
    """Whether `name` is a usual heading for dates or times."""
    return bool(_TIME.search(plain(name)))


def is_bookkeeping(name: str) -> bool:
    """Whether `name` heads row numbers, kinds or times: neither nodes nor weights."""
    return bool(_NOT_A_WEIGHT.fullmatch(plain(name))) or is_time(name)


def choose_weight(
    job: Job,
    names: Sequence[str],
    free: Sequence[int],
    sample: Callable[[int], Sequence[Any]],
    *,
    kind: str = "column",
    named: bool = True,
    unlikely: Callable[[int], bool] = lambda _: False,
    ranks: int | None = None,
) -> tuple[int | None, str]:
    """Which of the `free` columns holds the weights, if any, and a note that says so.

    `sample(j)` gives some values. Unless the user names another, it is the column of `ranks`.
    Columns that are not `named` have their numbers for names, and only the first is considered.
    An `unlikely` column holds the weights only if its name or the user says so.
    """

    def values(j: int) -> list[Any]:
        return [x for x in sample(j) if x is not None and not (isinstance(x, str) and not x)]

    def title(columns: Sequence[int]) -> str:
        shown = [names[j] for j in columns]
        return f"{kind} {listed(shown) if named else ', '.join(shown[:5])}"

    given, chosen, time = job.options.weight, None, None
    choices = (False, *(names[j] for j in free))
    job.offer("weight", False, choices)
    if given is not None and given is not False:
        if (chosen := job.pick("weight", given, names)) not in free:
            raise job.fault(f"{title([chosen])} cannot be the weight. Choose another (--weight).")
    elif given is None and ranks is not None:
        chosen = ranks
    elif given is None:
        keys = {j: plain(names[j]) for j in free}
        known = [j for word in _WEIGHTS for j in free if keys[j] == word]
        known += [j for j in free if "weight" in keys[j]]
        chosen = next((j for j in known if values(j)), None)
        if chosen is None and kind == "column":
            unknown = [j for j in free[:50] if not (named and is_bookkeeping(names[j]))]
            unknown = [j for j in unknown if not unlikely(j)][: None if named else 1]
            numeric = [j for j in unknown if _numeric(values(j), mostly=named)]
            if len(numeric) == 1 and are_times(values(numeric[0])):
                time = numeric[0]
            elif len(numeric) == 1:
                chosen = numeric[0]
    note = "No weights."
    if chosen is not None:
        job.offer("weight", names[chosen], choices)
        note = f"Weights come from {title([chosen])}."
    elif time is not None:
        note = f"No weights: {title([time])} looks like a time."
    if others := [j for j in free if j not in (chosen, time)]:
        note += f" Not used: {title(others)}."
    return chosen, note


def not_a_weight(value: Any) -> str:
    """The complaint about a weight that is missing or is no finite number."""
    found = "is empty" if value in (None, "") else f"{quoted(value)} is not a finite number"
    return (
        f"the weight {found}. Correct it, take the weights from elsewhere (--weight), "
        "or ignore them (--unweighted)."
    )


def _numeric(values: list[Any], *, mostly: bool) -> bool:
    given = [x for x in values if not (isinstance(x, str) and is_missing(x))]
    found = sum(is_number(str(x)) for x in given)
    return found > (len(given) / 2 if mostly else 0)


def are_times(values: list[Any]) -> bool:
    """Whether all are years, dates such as 20240131, or Unix times in any usual unit."""
    numbers = [as_float(x) for x in values if not (isinstance(x, str) and is_missing(x))]
    if all(x.is_integer() for x in numbers) and (
        all(1800 <= x <= 2100 for x in numbers)
        or all(1800_00_00 < x < 2100_00_00 and 1 <= x // 100 % 100 <= 12 for x in numbers)
    ):
        return True
    return any(all(1e8 <= x / unit < 4e9 for x in numbers) for unit in (1, 1e3, 1e4, 1e6, 1e9))
