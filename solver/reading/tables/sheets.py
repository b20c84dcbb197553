"""Which sheet of a workbook has the ties, and which the people."""

from dataclasses import replace

from solver.networks.network import Network
from solver.reading.headings import endpoints, plain
from solver.reading.job import Choice, FileError, Job, Options, UnsureError, listed, quoted
from solver.reading.listing import Listing, assemble
from solver.reading.names import key
from solver.reading.tables.columns import Column
from solver.reading.tables.frames import as_text, read_frame
from solver.reading.tables.node_table import add_text_table, for_node_tables
from solver.reading.tables.read import read_table
from solver.reading.tables.stats_files import StatsFile, stats_kind
from solver.reading.tables.workbook import Workbook, is_workbook

_TIES = ("edges", "edgelist", "links", "ties", "connections", "matrix", "adjacency", "network")
_NODES = ("nodes", "nodelist", "vertices", "attributes")
_PEOPLE = (*_NODES, "elements", "people", "persons", "students", "pupils", "roster", "members")
_MOST_TRIED = 12
_LENIENT = Options(unweighted=True, respondents_only=False)  # For a trial, these need no answer.
_NOTHING, _TABLE, _PAIRS, _QUESTION, _NETWORK = range(5)  # What a sheet can turn out to be.

Book = Workbook | StatsFile


def is_book(data: bytes) -> bool:
    """Whether unpacked `data` is a workbook, or a file of Stata, R or SPSS."""
    return is_workbook(data) or stats_kind(data) is not None


def open_book(job: Job, data: bytes) -> Book:
    """The sheets or tables in such `data`."""
    return Workbook(job, data) if is_workbook(data) else StatsFile(job, data)


def read_book(job: Job, book: Book) -> Network:
    """The network on one sheet, with what another says of its people if no node table is given."""
    sheet, people = _choose(job, book)
    name, people = job.name, [] if job.has_node_tables else people
    if len(book.tops) > 1:
        job.name += f", sheet {quoted(sheet)}"
    job.unit, job.has_node_tables = "row", job.has_node_tables or bool(people)
    network = assemble(job, _ties(job, book, sheet))
    job.name, used = name, [sheet]
    for other in people:
        side = Job(f"sheet {quoted(other)}", for_node_tables(job.options), unit="row")
        side.person, side.in_node_tables = job.person, job.in_node_tables
        try:
            if plain(other) in _PEOPLE or _lists_people(side, book, other, network):
                used.append(other)
                network = add_text_table(side, network, book.text(side, other))
                job.preview.matches = side.preview.matches
                break
        except FileError as error:  # Nobody asked for this sheet, so it must not stop the reading.
            why = error.doubt if isinstance(error, UnsureError) else error
            network = replace(network, notes=(*network.notes, f"Did not use the {why}"))
    if len(book.tops) == 1:
        return network
    others = [other for other in book.tops if other not in used]
    note = f"Read the sheet {quoted(sheet)}{f', and not {listed(others)}' if others else ''}."
    return replace(network, notes=(note, *network.notes))


def _ties(job: Job, book: Book, name: str) -> Listing:
    if isinstance(book, StatsFile):
        return read_frame(job, book.frames[name])
    return read_table(job, book.text(job, name))


def add_book(job: Job, network: Network, book: Book) -> Network:
    """`network` with the attributes in a book that is given as a node table."""
    if isinstance(book, StatsFile) and (frame := book.side_by_side()) is not None:
        return add_text_table(job, network, as_text(frame))
    return add_text_table(job, network, book.text(job, _node_sheet(job, book)))


def _node_sheet(job: Job, book: Book) -> str:
    """The likeliest sheet to list people."""

    def promise(name: str) -> tuple[bool, ...]:
        rows = book.tops[name]
        named = plain(name) in _PEOPLE
        return named, name not in book.hidden, not any(map(endpoints, rows)), _is_table(rows)

    name = max(book.tops, key=promise)
    if len(book.tops) > 1:
        job.notes.append(f"Read the sheet {quoted(name)}.")
        job.name += f", sheet {quoted(name)}"
    job.unit = "row"
    return name


def _is_table(rows: list[list[str]]) -> bool:
    return sum(len(row) > 1 for row in rows) > len(rows) / 2


def _choose(job: Job, book: Book) -> tuple[str, list[str]]:
    """The sheet with the ties, and those that may list the people, the likeliest first."""
    names = list(book.tops)
    if len(names) == 1 and job.options.sheet is None:
        return names[0], []

    def promise(name: str) -> tuple[bool, ...]:
        ends = any(map(endpoints, book.tops[name]))
        return plain(name) not in _NODES, name not in book.hidden, ends, plain(name) in _TIES

    job.offer("sheet", None, names)
    best = [name for name in names if promise(name) == max(map(promise, names))][:_MOST_TRIED]
    if job.options.sheet is not None:
        best = [names[job.pick("sheet", job.options.sheet, names)]]
    elif len(best) > 1:
        merits = {name: _merit(job, book, name) for name in best}
        best = [name for name in best if merits[name] == max(merits.values())]
        if len(best) > 1 and merits[best[0]] == _NETWORK:
            choices = [Choice(f"The sheet {quoted(name)}", {"sheet": name}) for name in best]
            raise job.ask(f"the sheets {listed(best, 6)} each hold a network.", choices)
    job.offer("sheet", best[0], names)
    others = [name for name in names if name != best[0] and not promise(name)[2]]
    return best[0], sorted(others, key=lambda name: plain(name) not in _PEOPLE)[:_MOST_TRIED]


def _merit(job: Job, book: Book, name: str) -> int:
    """How far a sheet gets when it is read by itself."""
    trial = Job(job.name, replace(_LENIENT, decimal=job.options.decimal, nobody=job.options.nobody))
    try:
        listing = _ties(trial, book, name)
    except FileError as error:
        if error.preview.of_people or not _is_table(book.tops[name]):
            return _TABLE if _is_table(book.tops[name]) else _NOTHING
        shape = trial.guesses.get("shape")
        return _PAIRS if shape and shape.value == "edges" else _QUESTION
    both = set(listing.sources.tolist()) & set(listing.targets.tolist())
    if len(both) > 1:
        return _NETWORK
    return _PAIRS if _is_table(book.tops[name]) and plain(name) not in _PEOPLE else _NOTHING


def _lists_people(job: Job, book: Book, name: str, network: Network) -> bool:
    """Whether a sheet that is no network has a column with most of the network's ids, once each."""
    if not _is_table(book.tops[name]):
        return False
    table, ids = book.text(job, name).table, {key(str(node)) for node in network.nodes}
    columns = (Column(table, j) for j in range(min(table.width, 10)))
    listing = any(
        len(c.keys & ids) > len(ids) / 2 and len(c.keys) > 0.8 * len(table) for c in columns
    )
    return listing and _merit(job, book, name) < _QUESTION
