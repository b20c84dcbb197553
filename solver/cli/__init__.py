"""The `opinion-solve` command."""

import os
import sys
import warnings
from collections.abc import Sequence

from solver.cli import terminal
from solver.cli.interrupts import interruptible
from solver.errors import OpinionShiftError

REFUSED, INTERRUPTED, PIPE_CLOSED = 1, 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run `opinion-solve` and return its exit status."""
    terminal.prepare_streams()
    try:
        with interruptible(), warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: terminal.tell(f"Warning: {message}")
            _run(argv)
    except KeyboardInterrupt as interrupt:
        terminal.tell(" ".join(["Interrupted.", *getattr(interrupt, "__notes__", [])]))
        return INTERRUPTED
    except BrokenPipeError:
        _abandon_output()
        return PIPE_CLOSED
    except Exception as error:
        terminal.refuse("opinion-solve", error)
        return REFUSED
    return 0


def _run(argv: Sequence[str] | None) -> None:
    # Imported here, so that Ctrl-C is clean while NumPy and SciPy load.
    from solver.cli.arguments import parse

    options = parse(argv)
    from solver.cli.commands import answer

    with terminal.progress():
        result = answer(options)
    for note in result.notes:
        terminal.tell(note)
    if options.json:
        text = terminal.to_json({**result.data, "notes": result.notes})
    else:
        text = "\n".join(result.lines())
    try:
        print(text, flush=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        _abandon_output()
        raise OpinionShiftError(f"Cannot write the output: {error.strerror}.") from None


def _abandon_output() -> None:
    """Stop Python from failing again when it flushes standard output at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
