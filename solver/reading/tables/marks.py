"""Reading marks: a heading names a person, and a cell says whether the row follows them."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from solver.reading import limits
from solver.reading.job import MOST_CHOICES, Choice, listed, quoted
from solver.reading.listing import Listing, numbered
from solver.reading.names import loose
from solver.reading.numerals import is_missing, is_number, numbers
from solver.reading.tables.layout import Layout
from solver.reading.tables.people import People
from solver.reading.tables.roles import Roles
from solver.reading.tables.vocabulary import is_question, is_zero, tick
from solver.support.arrays import Floats, Ints
from solver.support.progress import report

_BRACKETS = re.compile(r"(.*?) ?(?:\[([^\[\]]+)\]|\(([^()]+)\))", re.DOTALL)
_FULL_WIDTH = str.maketrans("（）［］", "()[]")
_JOINT = re.compile(r"[\s_.:?/|>–—-]+|(?<=[a-z])(?=\d+$)")
_SCORE = re.compile(r"(\d+)\s*[-–=:.(]\s*(\D+?)\)?")  # Such as "3 - Often".
_BLOCK = 500_000  # Cells.

Mark = tuple[str, str]  # A question, which may be empty, and the person that it is asked about.


@lru_cache(4096)
def _parts(heading: str) -> list[Mark]:
    """The ways to part a heading into a question and a name."""
    heading = re.sub(r" [–—] ", " - ", heading[-500:])
    found = _BRACKETS.fullmatch(heading.translate(_FULL_WIDTH))
    parts = [(found[1].strip(), (found[2] or found[3]).strip())] if found else []
    parts += [(q, name.partition("=")[2]) for q, name in parts if "=" in name]  # REDCap: choice=Ana
    bare = heading.rstrip(".") if ".." in heading else heading  # R puts stops for brackets.
    joints = [(bare[: m.start()], bare[m.end() :]) for m in _JOINT.finditer(bare)]
    joints += [(b, a) for a, b in joints if is_question(b)]  # The name may come first.
    pieces = heading.split(" - ")  # Qualtrics writes Question - Name, and perhaps - Rank.
    for i in range(len(pieces) - 1, 0, -1):
        parts.append((" - ".join(pieces[:i] + pieces[i + 1 :]), pieces[i].strip()))
    return [("", heading), *parts, *(part for part in joints if all(part))]


def is_framed(heading: str) -> bool:
    """Whether a heading is a question with a name in it, as survey tools write them."""
    return heading.endswith("]") or " - " in heading


def marks_in(headings: Sequence[str], names: Sequence[str]) -> list[Mark]:
    """The question and the person in each heading. A person is spelt as among `names`, if there.

    >>> marks_in(["Ask - ana", "Ask - Ben", "Ask - Cy Lee", "Age"], ["Ana", "Ben"])
    [('Ask', 'Ana'), ('Ask', 'Ben'), ('Ask', 'Cy Lee'), ('', 'Age')]
    """
    exact = set(names) - {""}
    spelt = {loose(name): name for name in names if name}
    ways = [
        [(q, name if name in exact else spelt.get(loose(name), name)) for q, name in _parts(h)]
        for h in headings
    ]
    counts = Counter(next((q for q, name in parts if name in exact), None) for parts in ways)
    del counts[None]
    # Mary Ann beside Ann is no question Mary, so a question must be asked about many.
    asked = {q for q, count in counts.items() if 2 * count >= max(counts.values())}

    def likeliest(parts: list[Mark]) -> Mark:
        whole = parts[0][1]
        evident = parts[not asked and len(parts) > 1 and is_framed(whole)]
        fitting = [part for part in parts if part[0] in asked]
        # A question that is worded otherwise for one person is still about them.
        fitting = fitting or [p for p in parts if p[1] in exact and is_framed(whole)]
        return max(fitting, key=lambda part: (part[1] in exact, bool(part[0])), default=evident)

    return list(map(likeliest, ways))


def mismatch(rows: Sequence[str], columns: Sequence[str]) -> str:
    """Words for a matrix that has rows without a column and columns without a row, or nothing."""
    across, down = {"", *columns}, {"", *rows}
    only_rows = [name for name in dict.fromkeys(rows) if name not in across]
    only_columns = [name for name in columns if name not in down]
    if not (only_rows and only_columns):
        return ""
    return (
        f"the matrix has rows {listed(only_rows, 2)} and columns {listed(only_columns, 2)} "
        "that do not match."
    )


def in_order(rows: Sequence[str], columns: Sequence[str]) -> bool:
    """Whether the columns could be the rows in the same order, however they are spelt."""
    known = set(rows)
    pairs = zip(rows, columns, strict=False)
    return len(rows) == len(columns) and all(a == b or b not in known for a, b in pairs)


def read_marks(layout: Layout, roles: Roles) -> tuple[Listing, Ints]:
    """The marks that are neither zero nor blank, each a tie, and the person of each row."""
    job, body, matrix = layout.job, layout.body, roles.shape == "matrix"
    if job.options.marks and job.options.weight:
        raise job.fault("marks are their own weights, so name no other column for them (--weight).")
    layout.check_size(roles.marks)
    _check_edges(layout, roles.marks)
    headings = [layout.columns[j].heading for j in roles.marks]
    names = layout.row_names(roles.person) or (
        headings if layout.header else numbered(job, len(body))
    )
    marks = marks_in(headings, names)
    if len(names) != len(body) or (not layout.header and len(marks) != len(body)):
        raise job.fault(f"{len(body)} rows and {len(marks)} columns make no square matrix.")
    if matrix:
        columns = [name for _, name in marks]
        marks = [("", name) for name in (names if in_order(names, columns) else columns)]
        _check_matrix(layout, names, [name for _, name in marks])
    elif nameless := [j for j, (_, name) in zip(roles.marks, marks, strict=True) if not name]:
        raise job.fault(f"column {nameless[0] + 1} is not headed with a name (--marks).")
    people = People(job)
    owners = people.places(names)
    followed = people.places([name for _, name in marks])
    codes, texts = body.cells(roles.marks)
    if matrix:
        values = _entries(layout, codes, texts)
    else:
        values = _answers(layout, marks, *_without_boxes(layout, marks, names, codes, texts))
    rows, places = np.nonzero(values)
    weights = values[rows, places]
    listing = Listing(people.names, owners[rows], followed[places], weights, rows, matrix=matrix)
    if not matrix:
        listing.weights = weights if (weights != 1).any() else None
        listing.directed = listing.nominations = True
    if roles.shape != "events":
        kind = "an adjacency matrix" if matrix else "a grid"
        job.notes.append(f"Read {kind}; each row follows the columns that it marks.")
    return listing, owners


def _check_edges(layout: Layout, marks: Sequence[int]) -> None:
    """Count the ties of a large table a few rows at a time, before all its cells are laid out."""
    body, count, step = layout.body, 0, _BLOCK // len(marks) + 1
    for first in range(0, len(body), step) if len(body) * len(marks) > limits.MAX_RECORDS else ():
        report("Counting the ties", first / len(body))
        codes, texts = body[first : first + step].cells(marks)
        tied = np.array([not is_zero(text) and text not in layout.nobody for text in texts])
        limits.check_edges(layout.job, count := count + int(tied[codes].sum()))


def _check_matrix(layout: Layout, rows: list[str], columns: list[str]) -> None:
    job, body = layout.job, layout.body
    for kind, names in (("row", rows), ("column", columns)):
        first: dict[str, int] = {}
        for i, name in enumerate(names):
            if not name or first.setdefault(name, i) != i:
                fault = (
                    f"two {kind}s are called {quoted(name)}" if name else f"a {kind} has no name"
                )
                line = int(body.lines[i]) if kind == "row" else None
                which = ", or say which counts (--repeats)" if name and kind == "row" else ""
                raise job.fault(f"{fault} in the matrix. Give each its own name{which}.", line)
    if fault := mismatch(rows, columns):
        raise job.fault(f"{fault} Use the same names both ways.")
    width = max(len(layout.header), len(columns) + (set(body.column(0)) == set(rows)))
    for i in np.flatnonzero(body.widths > width).tolist():
        if set(body.row(i)[width:]) - {"", rows[i]}:
            raise job.fault(
                f"this row of the matrix has more than {len(columns)} entries. Delete the extra "
                "ones, or read the file as an edge table (--shape edges).",
                int(body.lines[i]),
            )
    # Between spaces, only a lower triangle shows which entries are left out.
    short = body.widths < body.width
    if layout.text.separator == " " and short.any() and (np.diff(body.widths) != 1).any():
        line = int(body.lines[short.argmax()])
        raise job.fault("this row of the matrix is short. Write 0 for no edge.", line)


def strengths(layout: Layout, texts: Sequence[str]) -> Floats:
    """What each cell says: a number, 1 for a tick, 0 for no or a blank, and NaN for any other."""
    texts = ["" if text in layout.nobody else text for text in texts] if layout.nobody else texts
    found = map(_SCORE.fullmatch, texts)
    scores = [
        x if not m else "0" if tick(m[2]) is False else m[1]
        for x, m in zip(texts, found, strict=True)
    ]
    values = numbers(layout.job, scores, layout.text.separator)
    for i in np.flatnonzero(np.isnan(values)).tolist():
        if (ticked := False if is_missing(texts[i]) else tick(texts[i])) is not None:
            values[i] = ticked
    return np.where(layout.nobody.among(values), 0, values)


def _entries(layout: Layout, codes: Ints, texts: list[str]) -> Floats:
    values = strengths(layout, texts)
    if len(bad := np.flatnonzero(~np.isfinite(values))):
        job, words = layout.job, [texts[i] for i in bad.tolist()]
        if layout.relation == "all":
            return np.where(np.isfinite(values), values, 1)[codes]
        choices = [
            Choice(f"Take {listed(words)} for a tick", {"relation": "all"}),
            Choice(f"Take {listed(words)} for no tie", {"nobody": [*job.options.codes, *words]}),
        ]
        raise job.ask(
            f"the matrix entry {quoted(words[0])} is not a finite number. "
            "Correct it, or leave it blank for no edge.",
            choices if len(words) <= MOST_CHOICES else [],
            int(layout.body.lines[(codes == bad[0]).any(axis=1).argmax()]),
        )
    return values[codes]


def _without_boxes(
    layout: Layout, marks: list[Mark], names: list[str], codes: Ints, texts: list[str]
) -> tuple[Ints, list[str]]:
    """The cells, without the free text under a heading such as Other that is to be left out."""
    options = layout.job.options
    staying = {*names, *(str(gone) for gone, _ in options.merges)}
    out = [x in layout.nobody or (options.respondents_only and x not in staying) for _, x in marks]
    boxes = np.array([bool(a) and not is_number(x) for a, (_, x) in zip(out, marks, strict=True)])
    if not boxes.any():
        return codes, texts
    elsewhere = np.isin(codes, codes[:, ~boxes])
    return np.where(elsewhere, codes, len(texts)), [*texts, ""]


def _ticks(cells: list[str]) -> dict[str, list[str]]:
    """The boxes that each cell ticks. A comma parts two only if one of them stands elsewhere too.

    >>> list(_ticks(["Fun", "Advice, Fun", "Yes", "Yes, often"]).values())
    [['Fun'], ['Advice', 'Fun'], ['Yes'], ['Yes, often']]
    """
    listed = {cell: re.split(r" ?[;|\n] ?", cell) for cell in cells}
    alone = {answer for answers in listed.values() for answer in answers}

    def parted(answer: str) -> list[str]:
        parts: list[str] = []
        for piece in answer.split(","):
            goes_on = parts and piece.strip()[:1].islower() and parts[-1][:1].isupper()
            parts += [f"{parts.pop()},{piece}"] if goes_on else [piece.strip()]
        return parts if alone.intersection(parts) and not is_number(answer) else [answer]

    return {cell: [x for a in answers for x in parted(a) if x] for cell, answers in listed.items()}


def _answers(layout: Layout, marks: list[Mark], codes: Ints, texts: list[str]) -> Floats:
    """The weights in a grid. The user says which of several questions, or words, make a tie."""
    people = {name for _, name in marks if not name.isdigit()}  # Some tools tick with the name.
    values = strengths(
        layout, ["x" if x in people and x not in layout.nobody else x for x in texts]
    )
    questions = np.array([question for question, _ in marks], dtype=object)
    kinds: dict[str, list[tuple[str, int]]] = defaultdict(list)
    for question in (asked := dict.fromkeys(questions)):
        given = [code for code in np.unique(codes[:, questions == question]) if values[code]]
        worded = len(given) > 1 and np.isnan(values[given]).any()  # One word alone is a tick.
        # Survey tools write 1 for yes and 2 for no, or the other way round.
        answered = values[codes[:, questions == question]]
        worded = worded or (set(values[given]) == {1, 2} and np.mean(answered > 0) > 0.7)
        ticks = _ticks([texts[code] for code in given])
        for code in given:
            if not worded:
                kinds[question].append((question, code))
            for word in ticks[texts[code]] if worded else ():
                kinds[f"{question}: {word}" if len(asked) > 1 else word].append((question, code))
    titles, weights = list(kinds), np.zeros(codes.shape)
    doubt = f"the grid does not say which of {listed(titles, 4)} make a tie."
    for i in layout.chosen(titles, doubt):
        for question, code in kinds[titles[i]]:
            weights[(codes == code) & (questions == question)] = np.nan_to_num(values[code], nan=1)
    return weights
