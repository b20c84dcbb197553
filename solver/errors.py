"""The one family of exceptions. Every message names the cause and is fit to show to a user."""


class OpinionShiftError(Exception):
    """Base of every refusal."""


class InputError(OpinionShiftError, ValueError):
    """An argument or a file that cannot be used."""


class AccuracyError(OpinionShiftError, ArithmeticError):
    """The answer exists, but could not be computed accurately enough to report."""


class NetworkCutWarning(UserWarning):
    """Nodes outside the largest strong component were left out."""
