"""How large and how deeply nested a file may be. Readers check as they go, before they allocate."""

from solver.reading.job import Job

MAX_BYTES = 500_000_000  # Of a file, packed or unpacked.
MAX_CELLS = 100_000_000  # Of a table or a matrix, empty ones included.
MAX_LEFT_OUT = 10_000_000  # Cells that short rows lack. They take memory, but none of the file.
MAX_ROWS = 20_000_000  # Lines of a table. Each takes about 75 bytes while it is read.
MAX_NODES = 5_000_000
MAX_RECORDS = 20_000_000  # Lines, elements, lists, edges or edges' values, in any but a table.
MAX_ATTRIBUTES = 1_000  # Different attribute names, of nodes or of edges.
MAX_VALUES = 20_000_000  # Attributes times nodes, missing values included.
MAX_MATRICES = 10_000  # In one DL file.
MAX_PARTS = 1_000_000  # Elements within one XML node or edge.
MAX_DEPTH = 100  # Of XML elements, GML lists and JSON values.
MAX_ARCHIVES = 3  # One inside another.


def check_nodes(job: Job, count: int, line: int | None = None) -> None:
    """Refuse a network of `count` nodes if that is too many."""
    if count > MAX_NODES:
        raise job.fault(
            f"there are {count:,} nodes or more, which is more than the limit of {MAX_NODES:,}. "
            "Check the count, or use a part of the network.",
            line,
        )


def check_cells(job: Job, count: int, line: int | None = None) -> None:
    """Refuse a table or a matrix of `count` cells if that is too many."""
    if count > MAX_CELLS:
        raise job.fault(
            f"there are more than {MAX_CELLS:,} cells, which is the limit. "
            "List the edges one a row, without other columns.",
            line,
        )


def check_left_out(job: Job, count: int) -> None:
    """Refuse a table whose rows end `count` cells short of its columns if that is too many."""
    if count > MAX_LEFT_OUT:
        raise job.fault(
            f"the rows are {count:,} cells shorter than the header, which is more than the limit "
            f"of {MAX_LEFT_OUT:,}. Delete the empty columns, or list the edges one a row."
        )


def check_edges(job: Job, count: int) -> None:
    """Refuse a network of `count` edges if that is too many."""
    if count > MAX_RECORDS:
        raise job.fault(
            f"there are {count:,} edges or more, which is more than the limit of "
            f"{MAX_RECORDS:,}. Use a part of the network."
        )


def check_rows(job: Job, count: int) -> None:
    """Refuse a table of `count` lines if that is too many."""
    if count > MAX_ROWS:
        raise job.fault(
            f"there are {count:,} lines, which is more than the limit of {MAX_ROWS:,}. "
            "List each edge once, with a weight, or use a part of the network."
        )


def check_pairs(job: Job, count: int) -> None:
    """Refuse events that bring `count` pairs of people together if that is too many."""
    if count > MAX_RECORDS:
        raise job.fault(
            f"the events bring {count:,} pairs of people together, which is more than the limit "
            f"of {MAX_RECORDS:,}. Leave out the largest events."
        )


def check_records(job: Job, count: int, line: int | None = None) -> None:
    """Refuse `count` records if that is too many. Unlike a table's rows, each is an object."""
    if count > MAX_RECORDS:
        raise job.fault(
            f"there are more than {MAX_RECORDS:,} entries, which is the limit for this format. "
            "Save the edges as CSV, one a row.",
            line,
        )


def check_values(job: Job, nodes: int, attributes: int, line: int | None = None) -> None:
    """Refuse `attributes` for each of `nodes` nodes if that is too many."""
    if attributes > MAX_ATTRIBUTES:
        raise job.fault(
            f"there are more than {MAX_ATTRIBUTES:,} different attributes, which is the limit. "
            "Save the network with fewer.",
            line,
        )
    if nodes * attributes > MAX_VALUES:
        raise job.fault(
            f"{attributes:,} attributes of {nodes:,} nodes or more are more than the limit of "
            f"{MAX_VALUES:,} values. Save the network with fewer attributes.",
            line,
        )
