"""One reading of one file: what the user asked for, what was guessed, and how to refuse."""

from __future__ import annotations

import os
import re
import shlex
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

from solver.errors import InputError

SHAPES = ("edges", "matrix", "survey", "grid", "lists", "arrows", "events", "groups")
REPEATS = ("last", "first", "all")
MOST_CHOICES = 4  # More readings than these are harder to choose from than to name the columns.
LONGEST_NAME = 30  # A longer heading is called by its number in an offered argument.
_LONGEST_CHOICE = 300  # Letters of a reading's arguments and flags: four lines of a terminal.

Columns = str | int | Sequence[str | int]
_ALLOWED: dict[str, tuple[Any, ...]] = {
    "directed": (True, False),
    "header": (True, False),
    "comments": (True, False),
    "shape": SHAPES,
    "decimal": (".", ","),
    "ranks": (True, False),
    "repeats": REPEATS,
    "respondents_only": (True, False),
}


@dataclass(frozen=True)
class Options:
    """The options of `read_network`, which documents them. None means "guess"."""

    directed: bool | None = None
    unweighted: bool = False
    reverse: bool = False
    drop_nonpositive: bool = False
    person: Columns | None = None
    follows: Columns | None = None
    marks: Columns | None = None
    weight: str | int | None = None
    columns: Sequence[str | int] | None = None
    header: bool | None = None
    shape: str | None = None
    comments: bool | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | int | None = None
    member: str | None = None
    format: str | None = None
    relation: str | int | None = None
    merge: Mapping[Any, Any] | Sequence[Sequence[Any]] | None = None
    within: Columns | None = None
    nobody: str | float | Collection[str | float] | None = None
    ranks: bool | None = None
    repeats: str | None = None
    respondents_only: bool | None = None

    def __post_init__(self) -> None:
        for name, allowed in _ALLOWED.items():
            if (value := getattr(self, name)) is not None and value not in allowed:
                choices = " or ".join(map(repr, allowed))
                raise InputError(f"{name} must be {choices}, not {value!r}.")
        for name in ("person", "follows", "marks", "within"):
            if not _is_columns(value := getattr(self, name)):
                raise InputError(f"{name} must name columns by heading or number, not {value!r}.")
        if self.follows and self.marks:
            raise InputError("Give follows or marks, not both: a table is read by one of them.")
        if self.columns is not None and (self.person or self.follows or self.marks):
            raise InputError("Give columns, or person with follows or marks, but not both.")
        if self.columns is not None and not _is_pair(self.columns):
            raise InputError(f"columns must be a pair (source, target), not {self.columns!r}.")
        if not isinstance(self.merge, Mapping | list | tuple | None) or not all(
            map(_is_pair, self.merges)
        ):
            raise InputError(f"merge must map each name to the one to keep, not {self.merge!r}.")
        if not all(isinstance(x, str | Real) and not isinstance(x, bool) for x in self.codes):
            raise InputError(f"nobody must list words or numbers, not {self.nobody!r}.")
        if self.ranks and self.unweighted:
            raise InputError("Give ranks or unweighted, not both: ranks make weights.")

    @property
    def codes(self) -> tuple[Any, ...]:
        """`nobody` as a tuple, though it was one word or number."""
        if isinstance(self.nobody, Collection) and not isinstance(self.nobody, str):
            return tuple(self.nobody)
        return () if self.nobody is None else (self.nobody,)

    @property
    def merges(self) -> tuple[Sequence[Any], ...]:
        """`merge` as pairs: a name, and the one that replaces it."""
        return tuple(self.merge.items() if isinstance(self.merge, Mapping) else self.merge or ())


def _is_columns(value: object) -> bool:
    items = value if isinstance(value, list | tuple | range) else [] if value is None else [value]
    return all(isinstance(item, str | int) and not isinstance(item, bool) for item in items)


def _is_pair(value: object) -> bool:
    return isinstance(value, list | tuple) and len(value) == 2


@dataclass(frozen=True)
class Guess:
    """The value that an option took, guessed or given, and the values that it could take.

    Where nothing can check the value, a page shows its `remark`. `titles` are words for choices.
    """

    value: Any
    choices: tuple[Any, ...]
    remark: str = ""
    titles: Mapping[Any, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Match:
    """How the rows of a node table fitted the network."""

    table: str
    matched: int
    strangers: Sequence[str]  # The names of the rows that found no node.
    lacking: Sequence[str]  # The ids of the nodes that have no row.
    repeated: Mapping[str, int]  # Who has several rows, and how many.
    renamed: Sequence[str]  # A sentence on each attribute that was kept under another name.

    def __str__(self) -> str:
        return (
            f"{self.table}: {self.matched:,} of {self.matched + len(self.strangers):,} rows match."
        )


@dataclass
class Preview:
    """A table's first rows and how they were taken, as far as the reading got, for a page to show.

    Columns are positions in `names`. The rest of the fields are filled in as they are settled.
    """

    names: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    headed: bool = False
    roles: dict[str, Sequence[int]] = field(default_factory=dict)  # By option, or "kind".
    relations: Sequence[str] = ()  # The questions, answers or kinds to choose from.
    kept: Sequence[str] = ()  # Those of them that were read.
    absent: Collection[Any] = ()  # Those whom a survey names, but who have no row.
    repeated: Mapping[str, int] = field(default_factory=dict)  # Who has several rows, how many.
    second_answers: bool = False  # Whether they are few, as where some filled in a form again.
    unnamed: Mapping[str, int] = field(default_factory=dict)  # Names that `nobody` took, how often.
    lookalikes: Sequence[str] = ()  # The notes on names that look alike, and were not merged.
    matches: Sequence[Match] = ()  # One for each node table.
    of_people: bool = False  # Whether it seems to describe people, and to hold no ties.
    plain: bool = True  # Whether it is an edge list or a matrix, with nothing to check.


class FileError(InputError):
    """A file that cannot be read, with the `guesses` made so far and a table's `preview`."""

    def __init__(
        self, message: str, guesses: dict[str, Guess] | None = None, preview: Preview | None = None
    ) -> None:
        super().__init__(message)
        self.guesses, self.preview = guesses or {}, preview or Preview()


@dataclass(frozen=True)
class Choice:
    """One way to read a file: what it means in plain words, and the options that ask for it."""

    title: str
    options: dict[str, Any]

    def __str__(self) -> str:
        """The title, the arguments and the flags.

        >>> print(Choice("Both ways", {"directed": False, "columns": ("A", "B c")}))
        Both ways: directed=False, columns=('A', 'B c') or --undirected --columns A 'B c'
        """
        how = f"{as_arguments(self.options)} or {as_flags(self.options)}"
        return f"{self.title}: {how if len(how) <= _LONGEST_CHOICE else 'name those columns'}"


def as_arguments(options: Mapping[str, Any]) -> str:
    """`options` as they are written in a call of `read_network`."""
    return ", ".join(f"{name}={value!r}" for name, value in options.items())


def as_flags(options: Mapping[str, Any]) -> str:
    """`options` as they are written in a command."""
    flags: list[tuple[str, Any]] = []
    for name, value in options.items():
        if name == "merge":
            flags += ((name, pair) for pair in dict(value).items())
        elif name in ("nodes", "nobody") and isinstance(value, list | tuple) and value:
            flags += ((name, item) for item in value)  # An item may start with a dash.
        else:
            flags.append((name, value))
    return " ".join(map(_flag, flags))


def _flag(option: tuple[str, Any]) -> str:
    name, value = option[0].replace("_", "-"), option[1]
    if isinstance(value, bool):
        return f"--{'' if value else 'un' if name == 'directed' else 'no-'}{name}"
    words = [str(word) for word in (value if isinstance(value, list | tuple) else [value])]
    joint = "=" if len(words) == 1 and words[0].startswith("-") else " "
    return f"--{name}{joint}{' '.join(map(for_shell, words))}".rstrip()


def for_shell(word: str, *, windows: bool = os.name == "nt") -> str:
    """`word` as one argument, and only text, in this system's shell.

    On Windows, double quotes serve cmd and PowerShell alike, unless either would expand something
    within them. Only PowerShell, which is the default there, can quote such a word.

    >>> for text in ("Name", "Ana's pal", "$5 & 'more'"):
    ...     print(for_shell(text, windows=False), for_shell(text, windows=True))
    Name Name
    'Ana'"'"'s pal' "Ana's pal"
    '$5 & '"'"'more'"'"'' '$5 & ''more'''
    """
    if not windows:
        return shlex.quote(word)
    if re.fullmatch(r"[^\W\d_][\w.-]*|\d+(-\d+)?", word):
        return word
    if not re.search(r'["“”„$`%!\n]|\\$', word):
        return f'"{word}"'
    return "'" + re.sub("['‘’‚‛]", r"\g<0>\g<0>", word) + "'"


class UnsureError(FileError):
    """A question: the file does not settle how to read it. It offers a few `choices`."""

    def __init__(
        self,
        doubt: str,
        guesses: dict[str, Guess] | None = None,
        choices: Sequence[Choice] = (),
        preview: Preview | None = None,
    ) -> None:
        self.doubt, self.choices = doubt, tuple(choices[:MOST_CHOICES])
        lines = [f"{doubt} The readings are:" if choices else doubt]
        lines += (f"  ({i}) {choice}" for i, choice in enumerate(self.choices, 1))
        if preview and (names := preview.names):
            lines.append(
                "Or name the columns, by heading, number or pattern, as in person=1, "
                "follows='Friend*' or --person 1 --follows 'Friend*'. Use marks for columns that "
                f"are headed with names. There are {len(names):,}: {listed(names, 4)}."
            )
        #: For a terminal. With nothing to choose between, it is one line like any other fault.
        self.lines = lines if len(self.choices) > 1 else [" ".join(map(str.strip, lines))]
        super().__init__("\n".join(lines), guesses, preview)


@dataclass
class Job:
    """What every step of a reading shares. `unit` is what the file's places are called.

    `person` has the headings that say who a row is about, which a node table may have too.
    `in_node_tables` are the names to merge that the file lacks, and that a node table must have.
    A node table `overrules` a graph file's attributes, but never people's earlier answers.
    """

    name: str
    options: Options = field(default_factory=Options)
    unit: str = "line"
    notes: list[str] = field(default_factory=list)
    guesses: dict[str, Guess] = field(default_factory=dict)
    preview: Preview = field(default_factory=Preview)
    person: Sequence[str] = ()
    has_node_tables: bool = False
    overrules: bool = False
    in_node_tables: list[str] = field(default_factory=list)

    def settle(self, option: str, guessed: Any, choices: Iterable[Any] = ()) -> Any:
        """The user's value for `option`, or else the guessed one. Either is recorded."""
        given = getattr(self.options, option)
        value = guessed if given is None else given
        self.offer(option, value, choices)
        return value

    def offer(self, option: str, value: Any, choices: Iterable[Any] = (), remark: str = "") -> None:
        """Record the value that `option` took."""
        self.guesses[option] = Guess(value, tuple(choices) or _ALLOWED.get(option, ()), remark)

    def pick(self, option: str, given: str | int, names: Sequence[str]) -> int:
        """The position among `names` of a name in any letter case, or of a number from 1."""
        text = str(given).strip()
        if text in names:
            return names.index(text)
        folded = [name.casefold() for name in names]
        if text.casefold() in folded:
            return folded.index(text.casefold())
        if text in (numbers := [str(i + 1) for i in range(len(names))]):
            return numbers.index(text)
        there = f"Choose from {listed(names, 12)}" if names else "The file offers none"
        raise self.fault(f"{quoted(text)} is not there (--{option}). {there}.")

    def fault(self, message: str, line: int | None = None) -> FileError:
        """The error to raise, naming the file and the place."""
        place = "" if line is None else f", {self.unit} {line}"
        return FileError(f"{self.name}{place}: {message}", self.guesses, self.preview)

    def ask(self, doubt: str, choices: Iterable[Choice], line: int | None = None) -> UnsureError:
        """The error to raise where only the user can tell which of `choices` is right."""
        placed = str(self.fault(doubt, line))
        return UnsureError(placed, self.guesses, list(choices), self.preview)


def quoted(value: object) -> str:
    """Text from a file, cut short and with control characters spelt out.

    >>> quoted("Zoë")
    "'Zoë'"
    """
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "…")


def listed(values: Sequence[object], most: int = 3) -> str:
    """The first few of `values`.

    >>> listed("abcde")
    "'a', 'b', 'c' and 2 more"
    """
    shown = ", ".join(map(quoted, values[:most]))
    return shown if len(values) <= most else f"{shown} and {len(values) - most:,} more"
