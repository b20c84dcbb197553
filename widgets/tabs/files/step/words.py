"""What a reading gives, as a sentence, and the call and the command that repeat it."""

from dataclasses import asdict
from typing import Any

import numpy as np

from solver.networks.network import Network
from solver.reading.job import Options, as_arguments, as_flags, for_shell
from solver.reading.tables.layout import brief
from widgets.parts.wording import short
from widgets.state.origin import Origin
from widgets.tabs.files.step.roles import roles_of

_MOST_NAMED = 5


def first_ties(network: Network, *, reverse: bool) -> str:
    """Who the first person with a tie follows, or with `reverse`, who follows them.

    >>> network = Network.from_arrays(["Al", "Bo", "Cy"], [0, 0], [1, 2], [1, 1], directed=True)
    >>> first_ties(network, reverse=False), first_ties(network, reverse=True)
    ('Al follows Bo and Cy.', 'Bo is followed by Al.')
    """
    ties = network.adjacency.T.tocsr() if reverse else network.adjacency
    first = int(np.argmax(np.diff(ties.indptr) > 0))
    others = ties.indices[ties.indptr[first] : ties.indptr[first + 1]].tolist()
    named = [short(network.names[i], 40) for i in others[:_MOST_NAMED]]
    if len(others) > _MOST_NAMED:
        named.append(f"{len(others) - _MOST_NAMED:,} more")
    listed = " and ".join(filter(None, [", ".join(named[:-1]), named[-1]]))
    verb = "is tied to" if not network.directed else "is followed by" if reverse else "follows"
    return f"{short(network.names[first], 40)} {verb} {listed}."


def call_and_command(origin: Origin) -> tuple[str, str]:
    """The Python and the shell's line that read the file in the same way."""
    usual, roles = asdict(Options()), roles_of(origin)
    given: dict[str, Any] = {
        name: tuple(value) if isinstance(value, list) else value
        for name, value in asdict(origin.options).items()
        if value is not usual[name] and (value not in ((), []) or name == "nobody")
    }
    for role in given.keys() & {"person", "follows", "marks", "within"}:
        given[role] = brief(origin.preview.names, roles[role]) if roles[role] else given[role]
    if "merge" in given:
        given["merge"] = dict(origin.options.merges)  # type: ignore[arg-type]
    if "nobody" in given:
        given["nobody"] = list(origin.options.codes)
    if tables := [table.name for table in origin.nodes]:
        given["nodes"] = tables if tables[1:] else tables[0]
    name = origin.file.name
    path = for_shell(f"./{name}" if name.startswith("-") else name)
    call = f"read_network({name!r}, {as_arguments(given | {'whole': True})})"
    return call, f"opinion-shift {path} {as_flags(given)}".rstrip()
