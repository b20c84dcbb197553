"""The command line of `opinion-solve`."""

import argparse
import math
from collections.abc import Sequence
from typing import Any, NoReturn

from solver import __version__
from solver.cli.reading_flags import add_reading
from solver.cli.terminal import tell
from solver.methods import METHODS
from solver.model.rules import RULES
from solver.search.pairs import AMONG

MISUSED = 2
WITH_S1 = ("opinions", "outcome", "reply", "spread", "rewire", "simulate")
CONTESTS = (*WITH_S1, "select", "fewest", "sweep")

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
    "sweep": (
        "--s0 NODE... --alpha ALPHA... --k K... --out CSV ",
        "select for every combination of settings, and write a CSV file",
    ),
    "page": (
        "--s0 NODE... --alpha ALPHA --k K --out HTML ",
        "write a web page of one file; a saved scenario supplies the settings that are not given",
    ),
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        if "required: FILE" in message:
            message += " (put it before the flags)"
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
        command = choices.add_parser(name, help=summary, description=summary, usage=usage)
        commands[name] = command
        command.add_argument("file", metavar="FILE", help="a network, in any supported format")
        command.add_argument("--json", action="store_true", help="print one JSON object")
        help = "keep everyone, and not only the largest strong component"
        command.add_argument("--whole", action="store_true", help=help)
        if name not in ("info", "power"):
            _add_leaders(command, name)
        if name in ("select", "fewest", "sweep", "page"):
            _add_search(command, name)
        if name == "page":
            _add_page(command)
        if name == "sweep":
            _add_sweep(command)
        _add_question(command, name)
        _add_model(command, name)
        add_reading(command)
    options, unknown = parser.parse_known_args(argv)
    command = commands[options.command]
    if unknown:
        command.error(f"{options.command} does not take {' '.join(unknown)}")
    given = {name for name, value in vars(options).items() if value is not None}
    minds = given & {"conviction", "susceptibility"}
    if len(minds) == 2:
        command.error("--susceptibility takes the place of --conviction, so give only one")
    if options.command in CONTESTS and not minds and not given & {"s0", "random_s0"}:
        flag = "--s0 or --random-s0" if options.command == "sweep" else "--s0"
        command.error(f"{flag} is required, unless there is --conviction or --susceptibility")
    if "innate" in given and not (
        minds or options.whole or options.command in ("power", "simulate", "page")
    ):
        command.error("--innate has no effect without --conviction, --susceptibility or --whole")
    if {"innate_value", "innate_scale"} <= given:
        command.error("--innate-scale takes the place of --innate-value, so give only one")
    for flag, needed in (
        ("budget", "costs"),
        ("audience_value", "audience"),
        ("innate_value", "innate"),
        ("innate_scale", "innate"),
    ):
        if flag in given and needed not in given:
            command.error(f"--{flag.replace('_', '-')} has no effect without --{needed}")
    if options.command == "domination" and len(options.s0) > 1:
        command.error(f"domination is scored against one node, but --s0 has {len(options.s0)}")
    return options


def _add_nodes(group: Any, flag: str, help: str, **options: Any) -> None:
    group.add_argument(flag, nargs="+", action="extend", metavar="NODE", help=help, **options)


def _add_leaders(command: argparse.ArgumentParser, name: str) -> None:
    group = command.add_argument_group("leaders, by id or label")
    if name == "sweep":
        either = group.add_mutually_exclusive_group()
        _add_nodes(either, "--s0", "party 0's leaders")
        either.add_argument(
            "--random-s0", type=_whole, metavar="N", help="draw N leaders of party 0 at random"
        )
    else:
        _add_nodes(group, "--s0", "party 0's leaders", required=name == "domination")
    if name in WITH_S1:
        help = "party 1's leaders (default: none)"
        group.add_argument("--s1", nargs="*", action="extend", metavar="NODE", help=help)
    elif name != "domination":
        _add_nodes(group, "--pinned", "leaders that party 1 must have; they count", default=[])
        _add_nodes(group, "--barred", "nodes that party 1 may not recruit", default=[])
        _add_nodes(group, "--candidates", "the only nodes that party 1 may recruit")
        group.add_argument(
            "--candidates-from", metavar="ATTRIBUTE", help="a yes/no attribute that says the same"
        )


def _add_search(command: argparse.ArgumentParser, name: str) -> None:
    sweep, required = name == "sweep", name != "page"
    add = command.add_argument_group("search").add_argument
    many: dict[str, Any] = {"nargs": "+", "action": "extend"} if sweep else {}
    add("--alpha", type=_number, required=required, help="target average opinion, 0 to 1", **many)
    if name != "fewest":
        add("--k", type=_whole, required=required, help="most leaders to recruit", **many)
        methods = f"{', '.join(METHODS)} (default: bound-search)"
        add("--method", choices=METHODS, metavar="METHOD", help=methods, **many)
        add("--delta", type=_number, help="precision of bound-search (default: 1e-4)", **many)
    if name in ("select", "sweep"):
        add("--seed", type=_whole, default=0, help="for everything random (default: 0)")
    add("--tolerance", type=_number, help="an error this small meets the target (default: 1e-6)")
    add("--work", type=_whole, metavar="N", help="most sets to examine in search of a proof")


def _add_question(command: argparse.ArgumentParser, name: str) -> None:
    add = command.add_argument_group("what if").add_argument
    if name in ("select", "fewest", "sweep"):
        help = "each recruit's price: a number, an attribute, or the word followers"
        add("--costs", type=_number_or_name, metavar="C", help=help)
        add("--budget", type=_number, metavar="B", help="the most that the leaders may cost in all")
    elif name == "reply":
        add("--k", type=_whole, required=True, help="most leaders that party 0 adds")
    elif name == "spread":
        help = "the chance that a tie is wrong (default: 0.1)"
        add("--missing", type=_number, default=0.1, metavar="P", help=help)
        add("--samples", type=_whole, default=100, metavar="N", help="networks (default: 100)")
        add("--seed", type=_whole, default=0, help="for the samples (default: 0)")
    elif name == "rewire":
        add("--count", type=_whole, required=True, metavar="N", help="most ties to add or cut")
        help = "a target average opinion, or the word polarisation to lower that"
        add("--goal", type=_number_or_name, required=True, help=help)
        add("--cut", action="store_true", help="cut ties, in place of adding them")
        help = "followers (the default), friends (two steps apart) or anyone"
        add("--among", choices=AMONG, metavar="WHO", help=help)
    elif name == "simulate":
        add("--rule", choices=RULES, required=True, metavar="RULE", help=", ".join(RULES))
        help = "the share of those followed that turns a node (default: 0.5)"
        add("--threshold", type=_number, metavar="T", help=help)
        help = "the furthest opinion that is heard (default: 0.5)"
        add("--confidence", type=_number, metavar="C", help=help)
        help = "starting opinion: a number or an attribute"
        add("--start", type=_number_or_name, metavar="S", help=help)
        add("--runs", type=_whole, metavar="N", help="times to run the rule (default: 100)")
        add("--rounds", type=_whole, metavar="N", help="the length of each run (default: 200)")
        add("--seed", type=_whole, default=0, help="for the runs (default: 0)")
    if name in CONTESTS:
        group = command.add_argument_group("audience: whose opinions the average is of")
        either = group.add_mutually_exclusive_group()
        _add_nodes(either, "--audience-nodes", "only these count")
        either.add_argument("--audience", metavar="ATTRIBUTE", help="each node's weight")
        help = "only the nodes whose ATTRIBUTE has this value count"
        group.add_argument("--audience-value", metavar="VALUE", help=help)


def _add_sweep(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group("sweep")
    add = group.add_argument
    add("--out", required=True, metavar="CSV", help="the results; an unfinished file is resumed")
    add("--plot", metavar="PICTURE", help="also draw them, in a .png, .svg or .pdf file")
    add("--draws", type=_whole, metavar="N", help="repeat with N sets of random choices")
    add = group.add_mutually_exclusive_group().add_argument
    add("--workers", type=_whole, metavar="N", help="processes to use (default: every core)")
    add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster at tcp://HOST:PORT")


def _add_page(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("page").add_argument
    add("--out", required=True, metavar="HTML", help="the file to write")
    help = "hide the answer, and let the reader pick party 1's leaders"
    add("--challenge", action=argparse.BooleanOptionalAction, help=help)
    help = "number the people in a shuffled order; unused attributes are always left out"
    add("--replace-names", action="store_true", help=help)
    add("--title", help="what to call the network (default: the file's name)")
    add("--question", help="what the opinions are about")
    add("--sides", nargs=2, metavar="NAME", help="what to call party 0 and party 1")


def _add_model(command: argparse.ArgumentParser, name: str) -> None:
    add = command.add_argument_group(
        "model: a number, or the name of a node attribute"
    ).add_argument
    if name == "sweep":
        help = "stubbornness of influenced leaders, or the word absolute (the default)"
        add("--kappa", type=_kappa, nargs="+", action="extend", metavar="X", help=help)
    elif name not in ("info", "power"):
        help = "stubbornness of influenced leaders (default: absolute leaders)"
        add("--kappa", type=_kappa, metavar="X", help=help)
    if name not in ("domination", "power"):
        help = "pull towards an innate opinion; the whole network is then kept"
        add("--conviction", type=_number_or_name, metavar="G", help=help)
        help = "in place of --conviction: the share of an opinion that comes from listening"
        add("--susceptibility", type=_number_or_name, metavar="L", help=help)
    if name != "domination":
        add("--innate", type=_number_or_name, metavar="S", help="innate opinion (default: 0.5)")
        help = "nodes whose attribute S has this value start at 1, and the others at 0"
        add("--innate-value", metavar="VALUE", help=help)
        help = "the answers under S, in order from party 0's end to party 1's, such as 1 5"
        add("--innate-scale", nargs="+", metavar="ANSWER", help=help)


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number such as 0.5") from None


def _whole(text: str) -> int:
    try:
        return int(text)
    except ValueError:
        value = _number_or_name(text)  # Such as 1e6.
    if isinstance(value, str) or not value.is_integer():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number")
    return int(value)


def _number_or_name(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def _kappa(text: str) -> float | str | None:
    value = _number_or_name(text)
    return None if value in ("absolute", math.inf) else value
