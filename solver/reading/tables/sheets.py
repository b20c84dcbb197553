"""Which sheet of a workbook has the ties, and which the people."""

from dataclasses import replace

from solver.networks.network import Network
from solver.reading.headings import endpoints, plain
from solver.reading.job import Choice, FileError, Job, Options, listed, quoted
from solver.reading.listing import assemble
from solver.reading.names import key
from solver.reading.tables.columns import Column
from solver.reading.tables.node_table import add_text_table
from solver.reading.tables.read import read_table
from solver.reading.tables.workbook import Workbook

_TIES = ("edges", "edgelist", "links", "ties", "connections", "matrix", "adjacency", "network")
_NODES = ("nodes", "nodelist", "vertices", "attributes")
_PEOPLE = (*_NODES, "elements", "people", "persons", "students", "pupils", "roster", "members")
_MOST_TRIED = 12
_NOTHING, _TABLE, _PAIRS, _QUESTION, _NETWORK = range(5)  # What a sheet can turn out to be.


def read_workbook(job: Job, data: bytes, *, with_nodes: bool) -> Network:
    """The network on one sheet, with what another says of its people."""
    book = Workbook(job, data)
    sheet, people = _choose(job, book)
    name, at = job.name, len(job.notes)
    if len(book.tops) > 1:
        job.name += f", sheet {quoted(sheet)}"
    job.unit = "row"
    network = assemble(job, read_table(job, book.text(job, sheet)))
    job.name, used = name, [sheet]
    for other in people if with_nodes else ():
        side = Job(f"Did not use the sheet {quoted(other)}", unit="row")
        try:
            if plain(other) in _PEOPLE or _lists_people(side, book, other, network):
                used.append(other)
                network = add_text_table(side, network, book.text(side, other))
                break
        except FileError as error:  # Nobody asked for this sheet, so it must not stop the reading.
            network = replace(network, notes=(*network.notes, str(error)))
    if len(book.tops) == 1:
        return network
    others = [other for other in book.tops if other not in used]
    note = f"Read the sheet {quoted(sheet)}{f', and not {listed(others)}' if others else ''}."
    return replace(network, notes=(*network.notes[: at + 1], note, *network.notes[at + 1 :]))


def node_sheet(job: Job, book: Workbook) -> str:
    """The sheet to read where a workbook is given as a node table."""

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


def _choose(job: Job, book: Workbook) -> tuple[str, list[str]]:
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


def _merit(job: Job, book: Workbook, name: str) -> int:
    """How far a sheet gets when it is read by itself."""
    trial = Job(job.name, Options(unweighted=True, decimal=job.options.decimal))
    try:
        listing = read_table(trial, book.text(trial, name))
    except FileError as error:
        if "(--nodes)" in str(error) or not _is_table(book.tops[name]):
            return _TABLE if _is_table(book.tops[name]) else _NOTHING
        shape = trial.guesses.get("shape")
        return _PAIRS if shape and shape.value == "edges" else _QUESTION
    both = set(listing.sources.tolist()) & set(listing.targets.tolist())
    if len(both) > 1:
        return _NETWORK
    return _PAIRS if _is_table(book.tops[name]) and plain(name) not in _PEOPLE else _NOTHING


def _lists_people(job: Job, book: Workbook, name: str, network: Network) -> bool:
    """Whether a sheet that is no network has a column with most of the network's ids, once each."""
    if not _is_table(book.tops[name]):
        return False
    table, ids = book.text(job, name).table, {key(str(node)) for node in network.nodes}
    columns = (Column(table, j) for j in range(min(table.width, 10)))
    listing = any(
        len(c.keys & ids) > len(ids) / 2 and len(c.keys) > 0.8 * len(table) for c in columns
    )
    return listing and _merit(job, book, name) < _QUESTION
