"""The one family of exceptions. Every message names the cause and is fit to show to a user."""


class OpinionShiftError(Exception):
    """The base of every refusal. Its message names the cause, and is fit to show to a user.

    Examples
    --------
    >>> from solver import Network
    >>> try:
    ...     Network.from_scipy([[0, 1]])
    ... except OpinionShiftError as refusal:
    ...     print(refusal)
    The adjacency matrix must be square, not of shape (1, 2).
    """


class InputError(OpinionShiftError, ValueError):
    """An argument or a file that cannot be used. It is also a `ValueError`.

    Examples
    --------
    >>> from solver import Network
    >>> Network.from_scipy([[0, 1], [1, 0]]).index(7)
    Traceback (most recent call last):
    solver.errors.InputError: There is no node 7.
    """


class AccuracyError(OpinionShiftError, ArithmeticError):
    """The answer exists, but could not be computed accurately. It is also an `ArithmeticError`.

    Examples
    --------
    >>> from solver import Network
    >>> from solver.walks import stationary_distribution
    >>> lopsided = Network.from_scipy([[0, 1, 0], [1, 0, 1e-300], [0, 1, 0]])
    >>> stationary_distribution(lopsided)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    solver.errors.AccuracyError: A walk visits some nodes too seldom...
    """


class NetworkCutWarning(UserWarning):
    """Nodes outside the largest strong component were left out."""
