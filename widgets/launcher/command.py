"""The command line of `opinion-shift`: its arguments, and what is checked before serving."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from solver.errors import InputError, OpinionShiftError
from widgets.launcher import address, notebooks


def main(argv: Sequence[str] | None = None) -> int:
    """Run `opinion-shift` and return its exit status."""
    arguments = _parser().parse_args(argv)
    try:
        _serve(arguments)
    except OpinionShiftError as error:
        print(f"opinion-shift: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="opinion-shift", description="Open the Opinion Shift dashboard in a browser."
    )
    add = parser.add_argument
    add("file", nargs="?", type=Path, metavar="FILE", help="a network, a scenario or a notebook")
    add("--port", type=int, metavar="N", help="default: the first free port from 8866")
    add("--no-browser", action="store_true", help="print the link without opening it")
    add("--host", default=address.LOOPBACK, metavar="ADDRESS")
    add("--warm", type=int, default=1, metavar="N")
    return parser


def _serve(arguments: argparse.Namespace) -> None:
    from widgets.launcher import server

    notebook = notebooks.DASHBOARD
    os.environ.pop(notebooks.FILE_VARIABLE, None)
    if arguments.file is not None:
        if not arguments.file.is_file():
            raise InputError(f"{arguments.file}: there is no such file.")
        if arguments.file.suffix == ".ipynb":
            notebook = arguments.file.resolve()
        else:
            os.environ[notebooks.FILE_VARIABLE] = str(arguments.file.resolve())
    with address.listening(arguments.host, arguments.port) as place:
        server.serve(notebook, place, warm=arguments.warm, browser=not arguments.no_browser)
