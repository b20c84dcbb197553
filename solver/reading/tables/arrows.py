"""Splitting lines typed by hand into cells: `Ana -> Ben`, `Ana - Ben` or `Ana: Ben, Cleo`."""

import re
from dataclasses import dataclass

from solver.reading import limits
from solver.reading.headings import endpoints, is_heading
from solver.reading.job import Job, quoted
from solver.reading.numerals import is_number
from solver.reading.tables.cells import Table
from solver.reading.tables.delimited import Text, Top
from solver.reading.tables.people import Roll
from solver.reading.tables.roles import Roles
from solver.reading.tables.table_top import skip_titles

_ARROW = re.compile(r"(<[-=–—]{0,3}>|[-=–—]{1,3}>|<[-=–—]{1,3}|[→⇒➔➜⟶←⇐⟵↔⇔⟷⇄]|(?<= )[<>](?= ))")
_COLON = re.compile(r"^([^:：=]*)([:：=])(?!//)([^:：]*)$")
_DASH = re.compile(r"((?<=\s)[-–—]{1,3}(?=\s|$)|--|[–—])")
_HYPHEN = re.compile(r"^([^-,;|\t]*[^-,;|\s])(-)([^-,;|\s][^-,;|\t]*)$")
_WORDED = re.compile(r" --?\[?:?\w{1,30}\]?--?> ")
_TIME = re.compile(r"\d:\d\d\b")
_BULLET = re.compile(r"^(?:[-*•]|\d+[.)])\s+(?=\w)")
_WEIGHT = re.compile(
    r"(.*?\S)(?:\s*[(\[](?:weight\s*=\s*)?([-\d.,]+)[)\]]|(?:\s*[:=,;]\s*|\s+)(-?[\d.]+(?:,\d+)?))"
)
_JUDGED = 2000

_Row = tuple[int, list[str]]  # A line's number, and cells.


@dataclass(frozen=True)
class _Step:
    """One sign on a line, and what stands on either side of it."""

    line: int
    left: str
    sign: str
    right: str


def split_arrows(job: Job, text: Text) -> Top | None:
    """A row for each tie, if most lines have an arrow, or another sign with people around it."""
    options, asked = job.options, job.options.shape == "arrows"
    told = options.shape or options.separator or options.columns or options.follows or options.marks
    if not text.separator or (told and not asked):
        return None
    start = text.table.data[:20_000].decode(errors="ignore").split("\n")
    head = [line for line in map(_bare, start[:60]) if line]
    for signs in (_ARROW, _COLON, _DASH, _HYPHEN):  # Those least likely to be in a name first.
        found = [line for line in head if _steps(signs, 0, line)]
        if not any(map(signs.search, found)) or len(found) < 0.6 * len(head):
            continue
        if signs is _COLON and all(map(_TIME.search, found)):
            continue
        lines = _lines(job, text)
        if signs is _ARROW or asked or _same_people(lines, signs):
            return _as_table(job, lines, signs)
    return None


def _bare(line: str) -> str:
    line = _WORDED.sub(" -> ", line) if "->" in line else line
    return _BULLET.sub("", line.strip("\0 \t\xa0")).rstrip(";, \t")


def _lines(job: Job, text: Text) -> list[tuple[int, str]]:
    limits.check_records(job, len(text.table))
    lines = enumerate(map(_bare, text.table.data.decode().split("\n")), 1)
    return [(number, line) for number, line in lines if line]


def _steps(signs: re.Pattern[str], number: int, line: str) -> list[_Step]:
    """A line's steps, such as the two of `A -> B -> C`. A row of a table has none."""
    parts = [part.strip() for part in signs.split(line)]
    if signs.groups == 3:
        parts = parts[1:-1]
    elif signs is _ARROW and len(parts) == 1:
        return _steps(_DASH, number, line)
    if len(parts) < 3 or not all(parts[:-1]) or parts[-1][:1] in (",", ";", "|"):
        return []
    if any(re.search(r"[;|\t]|,(?! )", re.sub(r'"[^"]*"', "", part)) for part in parts[:-1:2]):
        return []
    names = [part[1:-1] if re.fullmatch(r'"[^"]*"', part) else part for part in parts]
    return [_Step(number, *names[i : i + 3]) for i in range(0, len(names) - 2, 2)]


def _same_people(lines: list[tuple[int, str]], signs: re.Pattern[str]) -> bool:
    """Whether names on the right come again on the left, as the parts of an id do not."""
    steps = [step for number, line in lines for step in _steps(signs, number, line)]
    roll, steps = Roll(step.left for step in steps), steps[:_JUDGED]
    if signs is _DASH and not any(re.search(r"[\s,;|]", s.left + s.right) for s in steps):
        return True  # No table has a dash for its second column.
    rights = [name for names in roll.part([step.right for step in steps]) for name in names]
    weighed = (name if signs is _HYPHEN else _weighed(name)[0] for name in rights)
    known = sum(a in roll or b in roll for a, b in zip(rights, weighed, strict=True))
    return known > 0.2 * len(rights)


def _weighed(text: str) -> tuple[str, str]:
    found = _WEIGHT.fullmatch(text) if len(text) < 300 else None
    weight = found and (found[2] or found[3])
    return (found[1].strip('"'), weight) if found and weight and is_number(weight) else (text, "")


def _as_table(job: Job, lines: list[tuple[int, str]], signs: re.Pattern[str]) -> Top:
    parsed = [_steps(signs, number, line) for number, line in lines]
    steps = _without_header([step for found in parsed for step in found])
    named = _named(steps, lists=signs is _COLON)
    rows = [
        (step.line, [step.left, step.sign, name, weight or "1"])
        for step, names in zip(steps, named, strict=True)
        for name, weight in names or [("", "")]
    ]
    others = [line for line, found in zip(lines, parsed, strict=True) if not found]
    rows += _without_ties(job, others, rows)
    weighted = any(weight for names in named for _, weight in names)
    lists = signs is not _ARROW and (signs is _COLON or any(names[1:] for names in named))
    roles = Roles(
        "arrows",
        [0],
        [2],
        lists=lists,
        weights=[3] * weighted,
        direction=1 if signs is _ARROW else None,
    )
    job.notes.append(f"Read lines with {quoted(steps[0].sign)} between the names.")
    body = Table.from_rows((line, row[: 3 + weighted]) for line, row in rows)
    return Top(["Name", "Sign", "Other", "Weight"][: 3 + weighted], body, roles)


def _without_header(steps: list[_Step]) -> list[_Step]:
    """`steps` without a first such as `From -> To`, or a title such as `Class 7B:`."""
    first = [steps[0].left, steps[0].right]
    telling = all(map(is_heading, first)) or endpoints(first) or not first[1]
    later = (name for step in steps[1:] for name in (step.left, step.right))
    if len(steps) > 1 and telling and not any(first[0] in name for name in later):
        return steps[1:]
    return steps


def _without_ties(job: Job, lines: list[tuple[int, str]], rows: list[_Row]) -> list[_Row]:
    """A line without a sign is a title if it is above the rest, and else someone without ties."""
    names = {name for _, row in rows for name in (row[0], row[2])}
    everyone, longest = Roll(names), max(len(name.split()) for name in names)
    new = [(number, line) for number, line in lines if line not in everyone]
    skip_titles(job, [[line] for number, line in new if number < rows[0][0]])
    new = [(number, line) for number, line in new if number > rows[0][0]]
    for number, line in new:
        if len(line.split()) > longest or re.search(r"[,;:<>]|\w-\w+$", line):
            raise job.fault(f"{quoted(line)} is not like the other lines. Correct it.", number)
    return [(number, [line]) for number, line in new]


def _named(steps: list[_Step], *, lists: bool) -> list[list[tuple[str, str]]]:
    """For each step, the names on its right, with their weights as text."""
    roll = Roll(step.left for step in steps)
    numbered = all(map(is_number, roll.keys))
    counted = any(re.search(r" \d+$", name) for name in roll.keys)  # Such as Pupil 7.

    def weighed(text: str) -> tuple[str, str]:
        name, weight = _weighed(text)
        if text in roll or (counted and name not in roll and not name[-1:].isdigit()):
            return text, ""
        bare = text[-1:] not in ")]"
        if numbered and bare and (lists or "," in text or not is_number(name)):
            return text, ""
        return (text, "") if "," in name and name not in roll else (name, weight)

    whole = {text: weighed(text) for text in dict.fromkeys(step.right for step in steps)}
    parted = roll.part([name for name, _ in whole.values()])
    found = {
        text: [(name, weight) if weight else weighed(name) for name in names]
        for (text, (_, weight)), names in zip(whole.items(), parted, strict=True)
    }
    return [found[step.right] for step in steps]
