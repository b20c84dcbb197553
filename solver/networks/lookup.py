"""Finding nodes from what a user types or pastes."""

import csv
import re
from collections.abc import Callable
from weakref import WeakKeyDictionary

import numpy as np

from solver.errors import InputError
from solver.networks.network import Network, Node
from solver.networks.spelling import folded

_SEPARATORS = "\t;, "  # The coarsest first.

_folded_names: WeakKeyDictionary[Network, list[tuple[str, int]]] = WeakKeyDictionary()


def search(network: Network, text: str, limit: int = 10) -> list[Node]:
    """The nodes whose label or id holds `text`, however it is spelt: see `folded`.

    An exact match comes first, then whole matches, then beginnings, then the rest; the most
    followed first in each.

    >>> from solver.networks.examples import example
    >>> search(example("les-miserables").network, "thénard")
    ['Thenardier', 'MmeThenardier']
    """
    if not (wanted := folded(text)):
        return []
    if network not in _folded_names:
        order = np.argsort(-network.adjacency.sum(axis=0), kind="stable").tolist()
        _folded_names[network] = [
            (folded(name), i) for i in order for name in {network.names[i], str(network.nodes[i])}
        ]
    hits = [entry for entry in _folded_names[network] if wanted in entry[0]]
    hits.sort(key=lambda entry: (entry[0] != wanted, not entry[0].startswith(wanted)))
    exact = [i for name, i in hits if name == wanted and _is_called(network, i, text.strip())]
    found = exact + [i for _, i in hits[: 2 * limit]]  # A node is there by its label and its id.
    return list(dict.fromkeys(network.nodes[i] for i in found))[:limit]


def _is_called(network: Network, i: int, text: str) -> bool:
    return text in (network.names[i], str(network.nodes[i]))


def pasted_nodes(network: Network, text: str) -> list[Node]:
    """The nodes named in `text`, apart by line ends, tabs, semicolons, commas or spaces.

    A name that holds one of these is read whole, and names may be quoted. Raises `InputError`,
    naming what is unknown, unless every name is a node's.

    >>> from solver.networks.examples import example
    >>> pasted_nodes(example("southern-women").network, "Flora Price, E1 E2")
    ['Flora Price', 'E1', 'E2']
    """
    text = text.replace("\ufeff", "")
    names = [name for line in text.splitlines() for name in _names_in_line(network, line)]
    if not names:
        raise InputError("The list is empty. Give one node a line, or put commas between them.")
    unknown = list(dict.fromkeys(name for name in names if network.find(name) is None))
    if len(unknown) > 1:
        listed = ", ".join(repr(name[:40]) for name in unknown[:5])
        more = f" and {len(unknown) - 5:,} more" if len(unknown) > 5 else ""
        raise InputError(f"These are not in the network: {listed}{more}. Mend or remove them.")
    return [network.nodes[i] for i in network.indices(names)]


def _names_in_line(network: Network, line: str) -> list[str]:
    """Exact names come first: "ann lee" is two nodes if both are there, beside an Ann Lee."""

    def is_exact(text: str) -> bool:
        return text in network.by_text

    def is_name(text: str) -> bool:
        return is_exact(text) or ("\t" not in text and network.find(text) is not None)

    names = _names(is_exact, line, _SEPARATORS)
    return names if all(map(is_exact, names)) else _names(is_name, line, _SEPARATORS)


def _names(is_name: Callable[[str], bool], text: str, separators: str) -> list[str]:
    """`text` if it is a name, else its parts. Spaces part it only if that finds a node."""
    if is_name(text):
        return [text]
    text = text.strip()
    if is_name(text):
        return [text]
    bare = re.sub(r"""^[\[({'"\s]+|[\])}'"\s]+$""", "", text) if len(text) < 1000 else text
    if not separators or is_name(bare):
        return [bare] if bare else []
    separator, finer = separators[0], separators[1:]
    if separator not in text:
        return _names(is_name, text, finer)
    try:
        cells = next(csv.reader([text], delimiter=separator, skipinitialspace=separator != " "))
    except csv.Error:  # A cell longer than any name.
        cells = text.split(separator)
    names = [name for cell in cells for name in _names(is_name, cell, finer)]
    if separator == " " and not any(map(is_name, names)):
        return [bare]
    return names
