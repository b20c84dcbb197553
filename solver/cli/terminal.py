"""What the command shows: results on standard output, notes and progress on standard error."""

import io
import json
import math
import os
import sys
import time
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any

from solver.support.explain import explain
from solver.support.progress import watching

PATIENCE = 1.0  # Seconds of work before progress is shown.
LOG_SECONDS = 10.0  # Between progress lines, where standard error is not a terminal.

_MEASURED = "{desc} {percentage:3.0f}% |{bar}| {remaining} left"
_SPELLINGS = {
    **{"α": "alpha", "μ": "mu", "κ": "kappa", "δ": "delta", "γ": "gamma", "λ": "lambda"},
    **{"₀": "0", "₁": "1", "≤": "<=", "≥": ">=", "→": "->", "−": "-", "…": "..."},
}


def prepare_streams() -> None:
    """Make every character printable, whatever the console's encoding.

    To a pipe or a file, Windows would write in a code page that lacks most people's names.
    """
    in_utf8 = sys.platform == "win32" and not os.environ.get("PYTHONIOENCODING")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8" if in_utf8 else None, errors="backslashreplace")


def printable(text: str) -> str:
    r"""`text` on one line, with nothing in it that a terminal would obey.

    >>> print(printable("Zoë\n\x1b[2J"))
    Zoë\n\x1b[2J
    """
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def tell(message: str) -> None:
    """Write one line to standard error, spelling out the symbols that it cannot show."""
    if sys.stderr is None:
        return
    encoding = sys.stderr.encoding or "utf-8"
    lacking = {ord(c): word for c, word in _SPELLINGS.items() if not c.encode(encoding, "ignore")}
    with suppress(OSError):  # Nobody reads the notes, but the work is still wanted.
        print(printable(message).translate(lacking), file=sys.stderr, flush=True)


def refuse(command: str, error: Exception) -> None:
    """Say why `command` stops. A question keeps its line for each reading."""
    first, *others = getattr(error, "lines", None) or [explain(error)]
    for line in (" ".join([f"{command}: {first}", *getattr(error, "__notes__", [])]), *others):
        tell(line)


@dataclass(frozen=True)
class Answer:
    """A command's result. `lines` is called only if a table is wanted."""

    data: dict[str, Any]
    lines: Callable[[], list[str]]
    notes: list[str] = field(default_factory=list)


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> list[str]:
    """Lines of aligned columns: text to the left, numbers to the right.

    >>> table(["node", "opinion"], [["Ana", 0.5], ["Benedict", math.nan]])
    ['node       opinion', 'Ana       0.500000', 'Benedict         -']
    """
    columns = []
    for title, *values in zip(header, *rows, strict=True):
        cells = [title, *map(shown, values)]
        widths = [_width(cell) for cell in cells]
        widest, left = max(widths), any(isinstance(value, str) for value in values)
        gaps = (" " * (widest - width) for width in widths)
        columns.append([c + g if left else g + c for c, g in zip(cells, gaps, strict=True)])
    return ["  ".join(cells).rstrip() for cells in zip(*columns, strict=True)]


def facts(pairs: dict[str, Any]) -> list[str]:
    """Lines of one name and one value each."""
    widest = max(map(len, pairs))
    return [f"{name:<{widest}}  {shown(value)}" for name, value in pairs.items()]


def shown(value: Any) -> str:
    """A value as a reader wants it.

    >>> [shown(value) for value in (True, 1200, 0.25, 3e-9, 0.0)]
    ['yes', '1,200', '0.250000', '3.000e-09', '0.000000']
    """
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    if isinstance(value, float):
        if math.isnan(value):
            return "-"
        return f"{value:.6f}" if value == 0 or 1e-4 <= abs(value) < 1e5 else f"{value:.3e}"
    return printable(str(value))


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    spacing = (c for c in text if not unicodedata.combining(c))
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in spacing)


def to_json(value: Any) -> str:
    """Strict JSON in ASCII, with null for what is not a finite number.

    >>> to_json({"scores": [1.5, math.nan]})
    '{"scores": [1.5, null]}'
    """
    return json.dumps(_finite(value), allow_nan=False)


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


@contextmanager
def progress() -> Iterator[None]:
    """Show the solver's progress once the work proves long: a bar, or in a log, a line at times."""
    meter = _Meter()
    try:
        with watching(meter.update):
            yield
    finally:
        meter.close()


class _Meter:
    def __init__(self) -> None:
        self._live = sys.stderr is not None and sys.stderr.isatty()
        self._start = time.monotonic()
        self._due = self._start + PATIENCE
        self._bar: Any = None
        self._stage = ""

    def update(self, stage: str, fraction: float | None) -> None:
        if (now := time.monotonic()) < self._due:
            return
        self._due = now + (0.1 if self._live else LOG_SECONDS)
        if not self._live:
            tell(f"{stage}..." if fraction is None else f"{stage}: {fraction:.0%}")
            return
        from tqdm import tqdm

        if stage != self._stage:  # A new bar, since the time left is judged from a bar's start.
            self.close()
            self._stage = stage
            self._bar = tqdm(
                total=1, initial=fraction or 0, bar_format="{desc}", leave=False, dynamic_ncols=True
            )
        self._bar.n = fraction or 0
        self._bar.bar_format = "{desc}" if fraction is None else _MEASURED
        self._bar.set_description_str(f"[{tqdm.format_interval(now - self._start)}] {stage}")

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
