"""A table parted into its header and its body, and how the user names its columns."""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np

from solver.reading import limits
from solver.reading.codes import Nobody
from solver.reading.job import LONGEST_NAME, Choice, Job, listed
from solver.reading.tables.columns import Column
from solver.reading.tables.delimited import Text, Top
from solver.reading.tables.relations import chosen_relations, relation_parts

_MOST_COLUMNS = 20_000  # More than any matrix within the limits has. Only a list can be wider.
_WIDE = 100  # Columns. Up to so many, looking at each in turn costs little, however empty.


class Layout:
    """`header` is empty if there is none, and `names` are what options call the `columns`.

    `relation` and `kinds` are the two `relation_parts` of that option. The columns `within` hold
    groups, and so they look empty to the rules.
    """

    def __init__(self, job: Job, text: Text, top: Top) -> None:
        self.job, self.text, self.top = job, text, top
        self.header, self.body = top.header, top.body
        marked = top.roles.marks[-1:] if top.roles else ()  # The last column may be all blank.
        width = min(
            max(len(self.header), self.body.width, 2, *(j + 1 for j in marked)), _MOST_COLUMNS
        )
        headings = self.header + [""] * width
        if len(self.header) > _WIDE:
            self.check_size(range(len(self.header)))
        self.nobody = Nobody(job.options)
        self.columns = [Column(self.body, j, headings[j], self.nobody) for j in range(width)]
        self.names = column_names(self.header, width)
        self.within = self.pick("within", job.options.within)
        for j in self.within:
            self.columns[j].heading, self.columns[j].sample = "", []
        self.relation, self.kinds = relation_parts(job.options.relation, self.names)

    def check_size(self, columns: Sequence[int]) -> None:
        """Refuse to lay out all the cells of `columns` if they are too many."""
        cells = len(self.body) * len(columns)
        limits.check_cells(self.job, cells)
        if cells > limits.MAX_LEFT_OUT:
            present = np.searchsorted(np.sort(columns), self.body.widths).sum()
            limits.check_left_out(self.job, cells - int(present))

    def row_names(self, person: Sequence[int]) -> list[str]:
        """Who each row is about, by these columns. Several are joined by a space."""
        columns = [self.body.column(j) for j in person]
        if len(columns) == 1:
            return columns[0]
        return [" ".join(filter(None, parts)) for parts in zip(*columns, strict=True)]

    def pick(self, option: str, given: Any) -> list[int]:
        """The columns that `given` names: by heading, number, range or pattern, or several such."""
        items = [given] if isinstance(given, str | int) else given or ()
        return list(dict.fromkeys(j for item in items for j in self._matching(option, item)))

    def _matching(self, option: str, item: str | int) -> Sequence[int]:
        width, text = len(self.names), str(item).strip()
        if not isinstance(item, str) and 0 < item <= width:
            return [item - 1]
        if text in self.names:
            return [self.names.index(text)]
        span = re.fullmatch(r"(\d{1,9})-(\d{1,9})", text)
        if span and 0 < int(span[1]) <= int(span[2]) <= width:
            return range(int(span[1]) - 1, int(span[2]))
        for headings in (self.names, self.top.codes):
            if found := [j for j, heading in enumerate(headings) if fits(text, heading)]:
                return found if "*" in text else found[:1]
        return [self.job.pick(option, item, self.names)]

    def chosen(self, titles: Sequence[str], doubt: str) -> list[int]:
        """Which of several questions or answers the option `relation` keeps."""
        form = f"{{}}; {self.job.options.relation}" if self.kinds else "{}"
        return chosen_relations(self.job, titles, doubt, self.relation, form)

    def listed(self, columns: Sequence[int], most: int = 3) -> str:
        """The first few of `columns`, for a message."""
        return ("" if self.header else "column ") + listed([self.names[j] for j in columns], most)

    def choice(self, title: str, **options: Any) -> Choice:
        """A reading to offer. Lists among the `options` are columns, which it names briefly."""
        for option, value in options.items():
            if isinstance(value, list):
                options[option] = brief(self.names, value)
        return Choice(title, options)


def brief(names: Sequence[str], columns: Sequence[int]) -> Any:
    """A short value for an option, which names just these `columns`.

    >>> names = ["Name", "A", "B", "C", "D", "E"]
    >>> brief(names, [0]), brief(names, [2, 1]), brief(names, [0, 2, 3, 4, 5])
    ('Name', ('B', 'A'), ('Name', '3-6'))
    """

    def named(j: int) -> str | int:
        return names[j] if len(names[j]) <= LONGEST_NAME or str(j + 1) in names else j + 1

    found: list[str | int] = []
    for _, pairs in groupby(enumerate(columns), lambda pair: pair[1] - pair[0]):
        run = [j for _, j in pairs]
        found += [f"{run[0] + 1}-{run[-1] + 1}"] if len(run) > 2 else map(named, run)
    return found[0] if len(found) == 1 else tuple(found)


def fits(pattern: str, heading: str) -> bool:
    """Whether `heading` is `pattern`, in any case. Only * is special, as headings hold ? and []."""
    first, *parts = map(re.escape, pattern.casefold().split("*"))
    # Each middle part takes its first match, so that many stars cannot take long.
    rest = "".join(f"(?>.*?{part})" for part in parts[:-1]) + "".join(f".*{p}" for p in parts[-1:])
    return bool(re.fullmatch(first + rest, heading.casefold(), re.DOTALL))


def column_names(header: list[str], width: int) -> list[str]:
    """A different name for each column: its heading, or else its number."""
    names: dict[str, None] = {}
    for j in range(width):
        name = header[j] if j < len(header) else ""
        name = name or (f"column {j + 1}" if str(j + 1) in header else str(j + 1))
        while name in names:
            name = f"{name} ({j + 1})"
        names[name] = None
    return list(names)
