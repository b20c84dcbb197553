"""The flags that say how to read a file, which both commands take."""

import argparse
from typing import Any

from solver.reading.detect import FORMATS
from solver.reading.job import REPEATS, SHAPES


def add_reading(command: argparse.ArgumentParser) -> None:
    """Add a flag for every option of `read_network`. One that is not given is None."""
    group = command.add_argument_group("reading")
    add = group.add_mutually_exclusive_group().add_argument
    add("--directed", action="store_const", const=True, help="a row A B means that A follows B")
    add("--undirected", action="store_const", const=False, dest="directed", help="ties are mutual")
    add = group.add_argument
    on: dict[str, Any] = {"action": "store_const", "const": True}
    add("--reverse", **on, help="a row A B means that A influences B")
    add("--unweighted", **on, help="give every edge weight 1")
    add("--drop-nonpositive", **on, help="leave out edges of weight 0 or less")
    add("--nodes", action="append", metavar="TABLE", help="a table of node attributes; repeatable")
    add("--merge", nargs=2, action="append", metavar=("NAME", "INTO"), help="two names of one node")

    group = command.add_argument_group(
        "what the columns are (by heading, number from 1, range such as 5-12 or pattern such as F*)"
    )
    add = group.add_argument
    several: dict[str, Any] = {"nargs": "+", "action": "extend", "metavar": "COLUMN"}
    add("--person", **several, help="who a row is about; several are joined by a space")
    add("--follows", **several, help="their cells name those whom the person follows")
    add("--marks", **several, help="their headings name people, and their cells are ticks")
    add("--within", **several, help="ids count within its groups, such as classes or villages")

    group = command.add_argument_group("what the cells and rows mean")
    add = group.add_argument
    either: Any = argparse.BooleanOptionalAction
    add("--nobody", nargs="*", action="extend", metavar="CELL", help="cells that mean no tie")
    add("--ranks", action=either, help="the numbers, or the order of the names, are ranks")
    add("--repeats", choices=REPEATS, help="which of a person's rows counts")
    add("--respondents-only", action=either, help="leave out those who are named but have no row")

    group = command.add_argument_group("correcting a guess (columns by name, or by number from 1)")
    add = group.add_mutually_exclusive_group().add_argument
    add("--weight", metavar="COLUMN", help="the column or edge attribute with the weights")
    add("--no-weight", action="store_const", const=False, dest="weight", help="there is none")
    add = group.add_argument
    add("--columns", nargs=2, metavar=("SOURCE", "TARGET"), help="the two ends of an edge")
    add("--header", action=either, help="whether the first row is a header")
    add("--comments", action=either, help="whether lines starting with # or %% are comments")
    add("--shape", choices=SHAPES, metavar="SHAPE", help="of a table: " + ", ".join(SHAPES))
    add("--relation", metavar="NAME", help="one of a file's kinds of tie, COLUMN=VALUE, or all")
    add("--separator", metavar="CHARACTER", help="between cells; also the word tab or space")
    add("--decimal", choices=(".", ","), metavar="MARK", help="a point or a comma")
    add("--encoding", metavar="NAME", help="such as utf-8 or cp1252")
    add("--sheet", metavar="NAME", help="the sheet of a workbook, or the table of an R file")
    add("--member", metavar="NAME", help="the file in an archive")
    add("--format", choices=FORMATS, metavar="FORMAT", help=", ".join(FORMATS))
