"""From a file to a network: unpack, decode, tell the format, parse, assemble."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import IO, TYPE_CHECKING, Any, TypeAlias

from solver.networks.network import Network
from solver.reading.archives import fetch, unpack
from solver.reading.decoding import to_utf8
from solver.reading.detect import detect, is_scenario
from solver.reading.graphs.gexf import read_gexf
from solver.reading.graphs.gml import read_gml
from solver.reading.graphs.graphml import read_graphml
from solver.reading.graphs.market import read_market
from solver.reading.graphs.node_link import read_node_link
from solver.reading.graphs.pajek import read_pajek
from solver.reading.graphs.ucinet import read_ucinet
from solver.reading.job import Columns, FileError, Guess, Job, Options, Preview, listed
from solver.reading.listing import Listing, assemble
from solver.reading.tables.delimited import read_delimited
from solver.reading.tables.frames import is_frame, read_frame
from solver.reading.tables.node_table import add_frame, add_text_table, for_node_tables
from solver.reading.tables.read import read_table
from solver.reading.tables.sheets import add_book, is_book, open_book, read_book

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "str | os.PathLike[str] | IO[Any] | pd.DataFrame"
NodeTables: TypeAlias = "Source | Sequence[Source] | None"


@dataclass(frozen=True)
class Reading:
    """A whole network, the value that each option took in reading it, and a table's preview."""

    network: Network
    guesses: dict[str, Guess]
    preview: Preview


def read_network(
    source: Source,
    *,
    directed: bool | None = None,
    unweighted: bool = False,
    reverse: bool = False,
    drop_nonpositive: bool = False,
    whole: bool = False,
    nodes: "NodeTables" = None,
    person: Columns | None = None,
    follows: Columns | None = None,
    marks: Columns | None = None,
    weight: str | int | None = None,
    columns: Sequence[str | int] | None = None,
    header: bool | None = None,
    shape: str | None = None,
    comments: bool | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    member: str | None = None,
    format: str | None = None,
    relation: str | int | None = None,
    merge: Mapping[Any, Any] | None = None,
    within: Columns | None = None,
    nobody: str | float | Sequence[str | float] | None = None,
    ranks: bool | None = None,
    repeats: str | None = None,
    respondents_only: bool | None = None,
) -> Network:
    """Read a network from a file or a table. An edge u → v means that u follows v.

    Whatever is left as None is guessed, and `notes` on the result says what was guessed and
    dropped. Columns and sheets are given by name, or by number from 1. `person`, `follows` and
    `marks` take one column or a list, and also a range such as "5-12" or a pattern such as
    `"Friend*"`. With them, any table of ties can be read.

    Parameters
    ----------
    source : path, open file or pandas.DataFrame
        An edge list, a survey, a matrix or a graph file. It may be compressed, a workbook, or a
        file of Stata, R or SPSS.
    directed : bool, optional
        Whether edges have a direction.
    unweighted : bool, default False
        Give every edge weight 1, however often it is listed.
    reverse : bool, default False
        Turn the arrows round, for a file in which u → v means that u influences v.
    drop_nonpositive : bool, default False
        Leave out edges with a weight of zero or less, instead of refusing them.
    whole : bool, default False
        Keep every node. Otherwise only the largest strong component is kept, with a warning.
    nodes : path, open file, pandas.DataFrame or a list of them, optional
        Tables with one node a row, whose other columns become attributes. `within`, `repeats` and
        `merge` apply to their rows too.
    person : columns, optional
        The column that says who a row is about. Several are joined by a space.
    follows : columns, optional
        The columns whose cells name those whom that person follows.
    marks : columns, optional
        The columns whose headings name people, and whose cells say who is followed.
    weight : column or False, optional
        The column or edge attribute that holds the weights; False for none. In a column that is
        named here, 0 or a blank is no tie.
    columns : pair of columns, optional
        The source and the target column; in a survey, any column of the question.
    header : bool, optional
        Whether the first row is a header (or a line of counts), and not an edge.
    shape : str, optional
        The kind of table: "edges", "matrix", "survey", "grid", "lists" or "arrows". To tie people
        by the number of events that they share: "events" if a row is about a person, and "groups"
        if a row is an event, with its people under `follows` or `marks`.
    comments : bool, optional
        Whether lines that start with # or % are comments.
    separator : str, optional
        One character, "tab", or "space" for any run of blanks.
    decimal : str, optional
        The decimal mark, "." or ",".
    encoding : str, optional
        Any text encoding that Python knows.
    sheet : str or int, optional
        The sheet of a workbook, the table or matrix of an R file, or the matrix of a DL file.
    member : str, optional
        The file in an archive.
    format : str, optional
        "table", "mtx", "gml", "graphml", "gexf", "pajek", "dl" or "json".
    relation : str or int, optional
        One kind of tie in a file that has several, or "all" to add them up. In a table it may name
        its column too, as in "wave=2".
    merge : dict, optional
        Names to replace, such as `{"ben": "Ben"}`, where two nodes are one person.
    within : columns, optional
        The column within whose groups the ids count, for people and those whom they name. A node's
        id is then the group, a space and the id, and the column becomes an attribute.
    nobody : list of words and numbers, optional
        The cells that mean no tie, among names, marks and weights, such as `[0, -99, "idk"]`.
        Attributes are left alone.
    ranks : bool, optional
        Whether the numbers are ranks, or without numbers, the order of the names is one. The
        weight is then 1 / rank.
    repeats : str, optional
        Which of a person's rows counts, for ties and attributes alike, after names are merged:
        "last", "first" or "all".
    respondents_only : bool, optional
        Whether to leave out those who are named but have no row.

    Returns
    -------
    Network
        A table's other columns are its attributes, where they describe people.

    Raises
    ------
    InputError
        If the file cannot be read. It names the file, the line and the remedy. If the file can be
        read in several ways, it names the argument for each.

    Examples
    --------
    >>> import io
    >>> network = read_network(io.StringIO("From;To;Weight\\n007;Zoë;0,5\\nZoë;007;2"))
    >>> network.nodes, network.adjacency.toarray().tolist()
    (('007', 'Zoë'), [[0.0, 0.5], [2.0, 0.0]])
    """
    options = Options(
        directed=directed,
        unweighted=unweighted,
        reverse=reverse,
        drop_nonpositive=drop_nonpositive,
        person=person,
        follows=follows,
        marks=marks,
        weight=weight,
        columns=columns,
        header=header,
        shape=shape,
        comments=comments,
        separator=separator,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
        member=member,
        format=format,
        relation=relation,
        merge=merge,
        within=within,
        nobody=nobody,
        ranks=ranks,
        repeats=repeats,
        respondents_only=respondents_only,
    )
    return read(source, options, nodes).network._kept(whole)


def read(source: Source, options: Options, nodes: NodeTables = None) -> Reading:
    """The whole network with its guesses. A `FileError` carries the guesses made so far."""
    if is_frame(source):
        job = Job("The table", options, has_node_tables=bool(_each(nodes)))
        return _finished(job, assemble(job, read_frame(job, source)), nodes)
    return read_content(*load(source, options), nodes)


def load(source: Source, options: Options) -> tuple[Job, bytes]:
    """A file's content: one of several tables as it is, and anything else as clean UTF-8."""
    name, data = fetch(source)
    job = Job(name, options)
    data = unpack(job, data)
    return job, data if is_book(data) else to_utf8(job, data)


def read_content(job: Job, data: bytes, nodes: NodeTables = None) -> Reading:
    """The network in what `load` returned."""
    job.has_node_tables = bool(_each(nodes))
    if is_book(data):
        return _finished(job, read_book(job, open_book(job, data)), nodes)
    if is_scenario(data):
        raise job.fault("this is a saved scenario, not a network. Open it with opinion-shift.")
    return _finished(job, assemble(job, _PARSERS[detect(job, data)](job, data)), nodes)


def _each(nodes: NodeTables) -> Sequence[Source]:
    return nodes if isinstance(nodes, list | tuple) else [] if nodes is None else [nodes]


def add_nodes(main: Job, network: Network, source: Source) -> Network:
    """`network`, which `main` read, with the attributes in a node table.

    How its rows matched is added to the preview of `main`.
    """
    options = for_node_tables(main.options)
    job, data = (Job("The node table", options), b"") if is_frame(source) else load(source, options)
    if job.notes and "encoding" in job.guesses and main.options.encoding:  # It was only a guess.
        job, data = _reload(job, data, main.options.encoding)
    job.person, job.in_node_tables = main.person, main.in_node_tables
    job.overrules = main.overrules
    if is_frame(source):
        network = add_frame(job, network, source)
    elif is_book(data):
        network = add_book(job, network, open_book(job, data))
    else:
        network = add_text_table(job, network, read_delimited(job, data))
    if "repeats" in job.guesses:
        main.guesses["repeats"] = job.guesses["repeats"]
    main.preview.matches = [*main.preview.matches, *job.preview.matches]
    return replace(network, notes=(*network.notes, *(f"{job.name}: {n}" for n in job.notes)))


def _reload(job: Job, data: bytes, encoding: str) -> tuple[Job, bytes]:
    """Decode again, in the encoding that was named for the network's own file."""
    original = data.decode().encode(job.guesses["encoding"].value, "replace")
    job = Job(job.name, replace(job.options, encoding=encoding))
    return job, to_utf8(job, original)


def _finished(job: Job, network: Network, nodes: NodeTables) -> Reading:
    try:
        for table in _each(nodes):
            job.overrules = not (job.preview.names or job.preview.matches)
            network = add_nodes(job, network, table)
        if job.in_node_tables:
            raise job.fault(f"there is no node {listed(job.in_node_tables)} to merge (--merge).")
        return Reading(network, job.guesses, job.preview)
    except FileError as error:
        error.guesses = job.guesses | {k: g for k, g in error.guesses.items() if k == "decimal"}
        error.preview = job.preview
        raise


_PARSERS: dict[str, Callable[[Job, bytes], Listing]] = {
    "table": lambda job, data: read_table(job, read_delimited(job, data)),
    "mtx": read_market,
    "gml": read_gml,
    "graphml": read_graphml,
    "gexf": read_gexf,
    "pajek": read_pajek,
    "dl": read_ucinet,
    "json": read_node_link,
}
