"""The command line of `opinion-solve`."""

import argparse
from collections.abc import Iterator, Sequence
from typing import Any, NoReturn

from solver import __version__
from solver.cli.fitting import add_fit
from solver.cli.planning import add_plan, plan_misuses
from solver.cli.reading_flags import add_reading
from solver.cli.setting_flags import (
    NODES,
    add_settings,
    misuses,
    number,
    number_or_name,
    whole_number,
)
from solver.cli.terminal import tell
from solver.model.rules import RULES
from solver.scenarios.setting import CONTESTS, WITH_S1
from solver.search.pairs import AMONG

MISUSED = 2

COMMANDS = {
    "info": ("", "count the nodes and edges, and say how the file was read"),
    "power": ("", "who has the power, and what all agree on, when nobody leads"),
    "opinions": ("--s0 NODE... --s1 NODE... ", "where every opinion settles, for given leaders"),
    "outcome": ("--s0 NODE... --s1 NODE... ", "who wins the vote, and how divided they are"),
    "domination": ("--s0 NODE ", "score every node against one leader of party 0"),
    "select": (
        "--s0 NODE... --alpha ALPHA --k K ",
        "choose at most k leaders that bring the average opinion to a target",
    ),
    "fewest": ("--s0 NODE... --alpha ALPHA ", "find the fewest leaders that reach a target"),
    "reply": ("--s0 NODE... --s1 NODE... --k K ", "what party 0 does next, with k more leaders"),
    "spread": ("--s0 NODE... --s1 NODE... ", "how far the average moves if some ties are wrong"),
    "rewire": (
        "--s0 NODE... --s1 NODE... --count N --goal GOAL ",
        "which ties to add or cut, to move the average or to lower polarisation",
    ),
    "simulate": (
        "--s0 NODE... --s1 NODE... --rule RULE ",
        "where opinions go if people do not average",
    ),
    "fit": (
        "--before ATTRIBUTE --after ATTRIBUTE ",
        "fit the susceptibility to two surveys, and say whether the ties help to predict",
    ),
    "plan": (
        "--susceptibility X --k K ",
        "fill a programme's places with the leaders who have the most effect on others",
    ),
    "sweep": (
        "--s0 NODE... --alpha ALPHA... --k K... --out CSV ",
        "select for every combination of settings, and write a CSV file",
    ),
    "page": (
        "--s0 NODE... --alpha ALPHA --k K --out HTML ",
        "write a web page of one file; a saved scenario supplies the settings that are not given",
    ),
}
_REQUIRED = {
    "domination": ("s0",),
    "select": ("alpha", "k"),
    "fewest": ("alpha",),
    "reply": ("reply_k",),
    "fit": ("before", "after"),
    "sweep": ("alpha", "k"),
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        tell(f"opinion-solve: {message}. See `{self.prog} --help`.")
        self.exit(MISUSED)


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    """The options. Exits after `--help`, or with one line about a misuse."""
    parser = _Parser(
        prog="opinion-solve",
        description="Compute where opinions settle in a network, and choose leaders to shift them.",
        epilog="Example: opinion-solve select friends.csv --s0 Ana --alpha 0.5 --k 3",
    )
    parser.add_argument("--version", action="version", version=f"opinion-solve {__version__}")
    choices = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    commands = {}
    for name, (needs, summary) in COMMANDS.items():
        usage = f"%(prog)s FILE {needs}[flags]"
        commands[name] = choices.add_parser(name, help=summary, description=summary, usage=usage)
        _add_flags(commands[name], name)
    options, unknown = parser.parse_known_args(argv)
    for misuse in _misuses(options, unknown):
        commands[options.command].error(misuse)
    return options


def _misuses(options: argparse.Namespace, unknown: list[str]) -> Iterator[str]:
    if options.file is None:  # A flag of several values will have taken it for one.
        yield "the following arguments are required: FILE (put it before the flags)"
    if unknown:
        yield f"{options.command} does not take {' '.join(unknown)}"
    yield from misuses(options)
    given = {name for name, value in vars(options).items() if value is not None}
    minds = given & {"conviction", "susceptibility"}
    if options.command == "plan":
        yield from plan_misuses(options)
        minds |= given & {"before"}  # The fit gives a susceptibility.
    if options.command in CONTESTS and not minds and not given & {"s0", "random_s0"}:
        flag = "--s0 or --random-s0" if options.command == "sweep" else "--s0"
        yield f"{flag} is required, unless there is --conviction or --susceptibility"
    if "innate" in given and not (
        minds or options.whole or options.command in ("power", "simulate", "page")
    ):
        yield "--innate has no effect without --conviction, --susceptibility or --whole"
    if options.command == "domination" and len(options.s0) > 1:
        yield f"domination is scored against one node, but --s0 has {len(options.s0)}"


def _add_flags(command: argparse.ArgumentParser, name: str) -> None:
    """The flags of the declared settings, and those that only a command has."""
    file = command.add_argument("file", metavar="FILE", help="a network, in any supported format")
    file.required = False  # `_misuses` says so, with advice.
    command.add_argument("--json", action="store_true", help="print one JSON object")
    either = add_settings(command, name, _REQUIRED.get(name, ()))
    if name in WITH_S1:
        help = "party 1's leaders (default: none)"
        command.add_argument("--s1", nargs="*", action="extend", metavar="NODE", help=help)
    if "candidates" in either:
        help = "the only nodes that party 1 may recruit"
        command.add_argument("--candidates", dest="only", help=help, **NODES)
    if "audience" in either:
        either["audience"].add_argument("--audience-nodes", help="Only these count.", **NODES)
    if name == "sweep":
        help = "Draw N leaders of party 0 at random."
        either["s0"].add_argument("--random-s0", type=whole_number, metavar="N", help=help)
    if name in _OWN_FLAGS:
        _OWN_FLAGS[name](command)
    add_reading(command)


def _add_spread(command: argparse.ArgumentParser) -> None:
    command.set_defaults(missing=0.1)
    command.description = f"{command.description}; by default, --missing is 0.1"


def _add_rewire(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("ties").add_argument
    add("--count", type=whole_number, required=True, metavar="N", help="most ties to add or cut")
    help = "a target average opinion, or the word polarisation to lower that"
    add("--goal", type=number_or_name, required=True, help=help)
    add("--cut", action="store_true", help="cut ties, in place of adding them")
    help = "followers (the default), friends (two steps apart) or anyone"
    add("--among", choices=AMONG, metavar="WHO", help=help)


def _add_simulate(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("the rule").add_argument
    add("--rule", choices=RULES, required=True, metavar="RULE", help=", ".join(RULES))
    help = "the share of those followed that turns a node (default: 0.5)"
    add("--threshold", type=number, metavar="T", help=help)
    help = "the furthest opinion that is heard (default: 0.5)"
    add("--confidence", type=number, metavar="C", help=help)
    help = "starting opinion: a number or an attribute"
    add("--start", type=number_or_name, metavar="S", help=help)
    add("--runs", type=whole_number, metavar="N", help="times to run the rule (default: 100)")
    add("--rounds", type=whole_number, metavar="N", help="the length of each run (default: 200)")


def _add_sweep(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group("sweep")
    add = group.add_argument
    add("--out", required=True, metavar="CSV", help="the results; an unfinished file is resumed")
    add("--plot", metavar="PICTURE", help="also draw them, in a .png, .svg or .pdf file")
    add("--draws", type=whole_number, metavar="N", help="repeat with N sets of random choices")
    add = group.add_mutually_exclusive_group().add_argument
    add("--workers", type=whole_number, metavar="N", help="processes to use (default: every core)")
    add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster at tcp://HOST:PORT")


def _add_page(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("page").add_argument
    add("--out", required=True, metavar="HTML", help="the file to write")
    help = "hide the answer, and let the reader pick party 1's leaders"
    add("--challenge", action=argparse.BooleanOptionalAction, help=help)
    help = "number the people in a shuffled order and another layout, and drop saved words"
    add("--replace-names", action="store_true", help=help)


_OWN_FLAGS = {
    "spread": _add_spread,
    "rewire": _add_rewire,
    "simulate": _add_simulate,
    "fit": add_fit,
    "plan": add_plan,
    "sweep": _add_sweep,
    "page": _add_page,
}
