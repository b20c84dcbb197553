"""Results that hold Python's own numbers, which `json` can write and `is True` can test."""

import numpy as np


class PlainFields:
    """For a frozen dataclass: a field that is given a NumPy scalar holds Python's equivalent.

    >>> from dataclasses import dataclass
    >>> @dataclass(frozen=True)
    ... class Verdict(PlainFields):
    ...     close: bool
    >>> Verdict(np.float64(0.1) < 0.2).close
    True
    """

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if isinstance(value, np.generic):
                object.__setattr__(self, name, value.item())
