"""What to call a function that a user passes in."""

from collections.abc import Callable
from functools import partial


def name_of(function: Callable[..., object]) -> str:
    """Its `__name__`; for a `partial` that of what it calls, and for an object that of its class.

    >>> name_of(sorted), name_of(partial(sorted, reverse=True))
    ('sorted', 'sorted')
    """
    if isinstance(function, partial) and not hasattr(function, "__name__"):
        return name_of(function.func)
    return str(getattr(function, "__name__", type(function).__name__))
