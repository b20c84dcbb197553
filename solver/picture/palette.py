"""The colour scales that the dashboard and every export share."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

# Blue against orange stays distinct under the common kinds of colour blindness.
# The steps are largest near the middle, where most opinions lie.
DIVERGING = (
    *("#1b5299", "#2f74ba", "#549bd6", "#93c6ec"),
    "#dcd8cf",
    *("#fdc276", "#f49c3f", "#dc7119", "#b84a06"),
)
SEQUENTIAL = ("#dcd8cf", "#c9bde0", "#9173c0", "#4b1d8a")
# Groups avoid blue and orange, which stand for the parties.
GROUPS = (
    *("#1b9e77", "#8e5ac8", "#e0b30b", "#e0509a", "#7cb82f"),
    *("#39c0d4", "#8c6239", "#b02e3c", "#3b3f8f", "#f2a3b3"),
)
COOL = ("#1b5299", "#39b3d4", "#7a6fd6", "#1f9d8a", "#8fbdf0", "#2c2f7c", "#86d6c3", "#4a8bdc")
WARM = ("#d9590f", "#f7b32b", "#c2255c", "#8f3b0a", "#ff9d76", "#e03131", "#c99700", "#f783ac")
PARTY_0, PARTY_1 = DIVERGING[0], DIVERGING[-1]
MISSING = "#9aa0a8"
UNSOLVED = "#d7dbe0"  # Before there is a result, the darker grey would say "something is missing".

# A node's role decides its shape.
FOLLOWER, LEADS_0, LEADS_1, PINNED, BARRED, UNREACHED = range(6)

NO_VALUE = 255  # A node's colour is sent as one byte, its row in a table of colours.

Bytes = NDArray[np.uint8]


def role_names(sides: tuple[str, str]) -> tuple[str, ...]:
    """What each role is called, with these names for the two sides."""
    blue, orange = sides
    return (
        "Follower",
        f"Leads {blue}",
        f"Leads {orange}",
        f"Pinned for {orange}",
        "Barred",
        "Unreached",
    )


class Palette:
    """Colours for values, by way of a table of 256."""

    def codes(self, values: ArrayLike) -> Bytes:
        """Each value's row in `table`."""
        raise NotImplementedError

    def table(self) -> Bytes:
        """256 rows of red, green and blue."""
        raise NotImplementedError

    def rgb(self, values: ArrayLike) -> Bytes:
        """One row of red, green and blue a value. NaN is grey."""
        return self.table()[self.codes(values)]

    def hex(self, values: ArrayLike) -> list[str]:
        """The colours of `rgb`, spelt as in CSS."""
        return [f"#{row.tobytes().hex()}" for row in self.rgb(values)]


class Bend(NamedTuple):
    """A value that gets the colour `share` of the way along a scale."""

    value: float
    share: float
    label: str


@dataclass(frozen=True)
class Scale(Palette):
    """Colours for values from `low` to `high`, with the words of its legend.

    The ends take what lies beyond. Between `bends`, if there are any, the scale is stretched.

    >>> OPINION.hex([0, 0.5, 1, float("nan")])
    ['#1b5299', '#dcd8cf', '#b84a06', '#9aa0a8']
    """

    title: str
    low_label: str
    high_label: str
    low: float = 0.0
    high: float = 1.0
    stops: tuple[str, ...] = DIVERGING
    bends: tuple[Bend, ...] = ()

    def codes(self, values: ArrayLike) -> Bytes:
        marks = [self.low, *(bend.value for bend in self.bends), self.high]
        rows = (NO_VALUE - 1) * np.array([0, *(bend.share for bend in self.bends), 1])
        found = np.interp(np.atleast_1d(np.asarray(values, dtype=float)), marks, rows)
        np.rint(found, out=found)
        return np.fmin(found, NO_VALUE, out=found).astype(np.uint8)  # NaN gives way.

    def table(self) -> Bytes:
        return _blended(self.stops)


@dataclass(frozen=True)
class Groups(Palette):
    """A colour for each group's number. The legend lists `keys`, each a colour and its words."""

    title: str
    colours: tuple[str, ...]
    keys: tuple[tuple[str, str], ...]

    def codes(self, values: ArrayLike) -> Bytes:
        given = np.atleast_1d(np.asarray(values, dtype=float))
        return np.nan_to_num(given, nan=NO_VALUE).astype(np.uint8)

    def table(self) -> Bytes:
        return _channels((*self.colours, *[MISSING] * (256 - len(self.colours))))


def _channels(colours: tuple[str, ...]) -> Bytes:
    return np.frombuffer(bytes.fromhex("".join(c[1:] for c in colours)), np.uint8).reshape(-1, 3)


@cache
def _blended(stops: tuple[str, ...]) -> Bytes:
    marks = np.linspace(0, NO_VALUE - 1, len(stops))
    steps = [np.interp(np.arange(NO_VALUE), marks, channel) for channel in _channels(stops).T]
    return np.vstack([np.column_stack(steps).round().astype(np.uint8), _channels((MISSING,))])


OPINION = Scale("Opinion", "0 (Blue)", "1 (Orange)")
