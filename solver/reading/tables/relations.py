"""Choosing among the kinds of tie in one table, such as a survey's questions."""

import re
from collections.abc import Sequence
from typing import Any

from solver.networks.spelling import folded
from solver.reading.job import LONGEST_NAME, MOST_CHOICES, Choice, Job, listed, quoted
from solver.reading.tables.vocabulary import is_against

MOST_KINDS = 20  # A column with more different cells holds remarks, and not relations.


def relation_parts(given: Any, names: Sequence[str]) -> tuple[Any, dict[int, str]]:
    """The option `relation` in two parts: what names no column, and the values for each that does.

    >>> relation_parts("Asks; wave=1+2", ["Name", "Wave"]), relation_parts("x=y", ["Name"])
    (('Asks', {1: '1+2'}), ('x=y', {}))
    """
    if "=" not in str(given):
        return given, {}
    places = {name.lower(): j for j, name in enumerate(names)}
    any_name = "|".join(map(re.escape, sorted(places, key=len, reverse=True)))
    loose, *parts = re.split(f"(?:^|; )({any_name})=", given, flags=re.IGNORECASE)
    pairs = zip(parts[::2], parts[1::2], strict=True)
    return loose or None, {places[name.lower()]: values for name, values in pairs}


def distrust(heading: str, kinds: Sequence[str]) -> str | None:
    """The doubt about those of the `kinds` under `heading` that seem to be distrust, if any."""
    if not (against := list(filter(is_against, kinds))):
        return None
    return f"{listed(against)} under {quoted(heading)} seems to be distrust, and a tie is trust."


def chosen_relations(
    job: Job, names: Sequence[str], doubt: str | None, given: Any, form: str = "{}"
) -> list[int]:
    """The places among `names` of the relations to read. With a `doubt`, the user must say.

    `given` is one of them, several joined by +, or "all". An offered answer is put into `form`.
    """
    everything = list(range(len(names)))
    against = [i for i in everything if is_against(names[i])]
    if len(names) < 2 and given is None and not against:
        return everything
    job.preview.relations, job.preview.kept = names, ()
    if given is None and doubt:
        raise job.ask(doubt, _choices(names, against, form))
    if given is None or (given == "all" and given not in names):
        job.preview.kept = names
        if len(names) > 1:
            said = f"Put together the ties of {listed(names, 6)}"
            job.notes.append(f"{said} (--relation).")
            if given is None:
                job.offer("relation", None, remark=f"{said}.")
        return everything
    parts = [given] if str(given) in names else str(given).split("+")
    picked = {_word(names[job.pick("relation", part, names)]) for part in parts}
    chosen = [i for i in everything if _word(names[i]) in picked]
    job.preview.kept = [names[i] for i in chosen]
    job.notes.append(f"Read only the ties of {listed(job.preview.kept, 6)}.")
    return chosen


def _word(name: str) -> str:
    """A relation's name however it is typed. A code of a letter or two keeps its case."""
    return folded(name).rstrip(".") if len(name) > 2 else name


def _choices(names: Sequence[str], against: list[int], form: str) -> list[Choice]:
    def choice(title: str, places: list[int]) -> Choice:
        short = all(len(names[i]) <= LONGEST_NAME for i in places) and len(places) < 4
        words = (names[i] if short or str(i + 1) in names else str(i + 1) for i in places)
        return Choice(title, {"relation": "+".join(words).join(form.rsplit("{}", 1))})

    trusting = [i for i in range(len(names)) if i not in against]
    alone = [choice(f"Only {quoted(names[i])}", [i]) for i in trusting + against]
    if against:
        others = choice(f"All but {listed([names[i] for i in against], 2)}", trusting)
        return [others, *alone] if len(trusting) > 1 else alone
    return [
        *alone[: MOST_CHOICES - 1],
        Choice("All of them together", {"relation": "all".join(form.rsplit("{}", 1))}),
    ]
