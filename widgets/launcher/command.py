"""The command line of `opinion-shift`: its arguments, and what is checked before serving."""

import argparse
import os
import sys
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import fields
from pathlib import Path

from solver.cli import terminal
from solver.cli.reading_flags import add_reading
from solver.errors import InputError
from solver.reading.job import Options
from widgets.launcher import address, notebooks
from widgets.launcher.handover import Parcel, handing_over
from widgets.launcher.record import usual_folder
from widgets.state.ahead import SHARED

MOST_WARM = 200


def main(argv: Sequence[str] | None = None) -> int:
    """Run `opinion-shift` and return its exit status."""
    terminal.prepare_streams()
    arguments = _parser().parse_args(argv)
    # Half of the server's start would go on a grammar that jsonschema can do without.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    try:
        if arguments.lessons is None:
            _serve(arguments)
        else:
            _open_lessons(arguments)
    except Exception as error:
        terminal.refuse("opinion-shift", error)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="opinion-shift",
        usage="%(prog)s [FILE] [--port N] [--no-browser] [options]",
        description="Open the Opinion Shift dashboard in a browser.",
        allow_abbrev=False,
    )
    parser.add_argument(
        "file",
        nargs="?",
        type=Path,
        metavar="FILE",
        help="a network or a saved scenario to open, or a notebook (.ipynb) to show instead",
    )
    parser.add_argument(
        "--port",
        type=int,
        metavar="N",
        help=f"the port to listen on (default: the first free one from {address.DEFAULT_PORTS[0]})",
    )
    parser.add_argument("--no-browser", action="store_true", help="only print the link")
    parser.add_argument(
        "--host",
        metavar="ADDRESS",
        help="serve others, who need the printed link: an address of this computer, or 0.0.0.0",
    )
    parser.add_argument(
        "--base-url",
        metavar="PATH",
        help="serve others through a proxy, which passes on the requests under this path",
    )
    parser.add_argument(
        "--warm",
        type=int,
        metavar="N",
        help="how many visitors' sessions to prepare at the start (default: 1, or 4 for others)",
    )
    parser.add_argument(
        "--no-record",
        action="store_true",
        help="keep a class's answers in memory alone, where a restart loses them",
    )
    parser.add_argument(
        "--lessons",
        nargs="?",
        type=Path,
        const=Path("opinion-shift-lessons"),
        metavar="FOLDER",
        help="copy the lessons into FOLDER (default: %(const)s) and open them in JupyterLab",
    )
    add_reading(parser)
    return parser


def _serve(arguments: argparse.Namespace) -> None:
    if arguments.warm is not None and not 0 <= arguments.warm <= MOST_WARM:
        raise InputError(f"--warm is {arguments.warm}; it must be from 0 to {MOST_WARM}.")
    host = address.LOOPBACK if arguments.host is None else arguments.host
    with ExitStack() as stack:
        place = stack.enter_context(address.listening(host, arguments.port, arguments.base_url))
        notebook, parcel = _page(arguments, stack)
        if place.token:
            # With a kernel for each visitor, threads within one would only compete.
            os.environ.setdefault("OMP_NUM_THREADS", "1")
            os.environ[SHARED] = "1"
        default_warm = 4 if place.token else 1
        # Imported late, so that --help and refusals do not wait for them.
        from widgets.launcher.forking import parent_of_kernels

        parent = stack.enter_context(parent_of_kernels())
        from widgets.launcher.server import serve

        serve(
            notebook,
            place,
            parent,
            parcel,
            warm=default_warm if arguments.warm is None else arguments.warm,
            browser=not arguments.no_browser,
            folder=None if arguments.no_record else usual_folder(),
        )


def _page(arguments: argparse.Namespace, stack: ExitStack) -> tuple[Path, Parcel | None]:
    """The notebook to serve. A network or a scenario is handed over until `stack` closes."""
    given = {option.name: getattr(arguments, option.name) for option in fields(Options)}
    options = Options(**{name: value for name, value in given.items() if value is not None})
    file = arguments.file
    if file is not None and file.suffix != ".ipynb":
        with terminal.progress():
            parcel = stack.enter_context(handing_over(file, arguments.nodes, options))
        return notebooks.DASHBOARD, parcel
    if options != Options() or arguments.nodes is not None:
        raise InputError("The options for reading need a network as FILE.")
    return notebooks.DASHBOARD if file is None else notebooks.checked(file), None


def _open_lessons(arguments: argparse.Namespace) -> None:
    if {arguments.file, arguments.host, arguments.base_url, arguments.warm} != {None}:
        raise InputError(
            "--lessons opens JupyterLab for you alone, and takes no FILE, --host, --base-url or "
            "--warm. To share a lesson, give its notebook as FILE."
        )
    from widgets.launcher.lab import open_lab

    with address.listening(address.LOOPBACK, arguments.port) as place:
        port = place.port
    lessons, new = notebooks.copy_lessons(arguments.lessons)
    print(f"The lessons are in {lessons[0].parent}: {new} copied, {len(lessons) - new} kept.")
    open_lab(lessons, port, browser=not arguments.no_browser)
