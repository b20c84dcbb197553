"""What players are called: a nickname that they type, or a name from the teacher's register."""

import re
import unicodedata
from functools import lru_cache

from solver.errors import InputError

LONGEST_NICKNAME = 20  # What a row of the results has room for on a phone.
LONGEST_NAME = 40

# Persian, the Indian scripts and some emoji are misspelt without these.
_JOINERS = "\u200c\u200d"
# Unicode counts these as letters or signs, but they print nothing.
_BLANKS = re.compile("[\u034f\u115f\u1160\u17b4\u17b5\u2800\u3164\uffa0\U0001d159]")
# One of these is as wide as several letters: ligatures of whole phrases, long dashes, cuneiform.
_WIDE = re.compile("[\ufdfa-\ufdfd\u2e3a\u2e3b\ua9c1-\ua9c5\U00012000-\U0001254f]")
_WIDE_LETTERS = 10
_MOST_MARKS = 3  # On one letter. No script needs more, and a tower of them covers other rows.
_RESERVED = re.compile(r"optimum|boundsearch|bestfound|simulated\d*")


def tidied(text: str, longest: int = LONGEST_NICKNAME) -> str:
    """`text` on one line, no wider than `longest` letters, and without what cannot be seen.

    >>> tidied("  Ana \\u202e\\n B "), tidied("\\u3164\\u200d")
    ('Ana B', '')
    """
    seen = (c for c in text[: 10 * longest] if c.isprintable() or c.isspace() or c in _JOINERS)
    line = " ".join(_BLANKS.sub("", unicodedata.normalize("NFC", "".join(seen))).split())
    kept, width, marks = "", 0, 0
    for letter in line:
        marks = marks + 1 if unicodedata.category(letter).startswith("M") else 0
        if marks > _MOST_MARKS:
            continue
        width += _WIDE_LETTERS if _WIDE.match(letter) else 1
        if width > longest:
            break
        kept += letter
    visible = any(unicodedata.category(letter)[0] in "LNPS" for letter in kept)
    return kept.strip(f" {_JOINERS}") if visible else ""


@lru_cache(maxsize=4096)  # Each newcomer's name is held against all the others.
def likeness(name: str) -> str:
    """The same for names that differ only in case, spaces or the way that they are encoded.

    >>> likeness("Zoe\\u0308") == likeness("ZOË") != likeness("Zoe")
    True
    """
    plain = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(f"[\\s{_JOINERS}\ufe00-\ufe0f\U000e0100-\U000e01ef]", "", plain)


def is_reserved(name: str) -> bool:
    """Whether it would pass for one of the solver's rows, or for a simulated player."""
    return _RESERVED.fullmatch(likeness(name)) is not None


def register(lines: list[str]) -> list[str]:
    """The names on these lines. A spreadsheet's columns are joined, and blank lines skipped.

    >>> register(["Ana\\tLee", "", "Lee, Ben "])
    ['Ana Lee', 'Lee, Ben']
    """
    names: dict[str, str] = {}
    for name in filter(None, (tidied(line, LONGEST_NAME) for line in lines)):
        if likeness(name) in names:
            raise InputError(f"Two people are called {name}. Add an initial to tell them apart.")
        names[likeness(name)] = name
    return list(names.values())
