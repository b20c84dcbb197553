"""When two spellings are one name, and when they only might be."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from difflib import get_close_matches
from itertools import combinations, islice
from typing import Any

import numpy as np

from solver.networks.network import Network
from solver.networks.spelling import folded
from solver.reading.job import Job, quoted
from solver.support.arrays import Ints

MOST_NODES = 20_000  # Beyond these, names were not typed by hand.
MOST_FOR_SLIPS = 3_000
MOST_PAIRS = 200
_NEAR = 0.72  # The share of letters that two spellings have in common. Sofie and Sophie have 0.73.

_SPACES = re.compile("[ \xa0\u2000-\u200a\u202f\u3000]+")
_ODD_SPACE = re.compile("  |[\xa0\u2000-\u200a\u202f\u3000]")
_SCIENTIFIC = re.compile(r"^\d(?:[.,](\d+))?[eE]\+(\d{2,3})$", re.MULTILINE)
_FORMULA_ERROR = re.compile(r"^#(?:(?:REF|VALUE|DIV/0|NUM|NULL|SPILL)!|NAME\?)$", re.MULTILINE)
_EXACT = 10  # Up to this exponent, a spreadsheet writes every digit unless it is told otherwise.
_WHOLE = re.compile(r"(-?\d+)\.0+")


def spelling(name: str) -> str:
    """`name` without the differences that nobody can see: in spaces, and in how accents are stored.

    >>> spelling("Mira \\xa0Vale")
    'Mira Vale'
    """
    if name.isascii() and "  " not in name:
        return name
    return _SPACES.sub(" ", unicodedata.normalize("NFC", name))


def has_odd_space(name: str) -> bool:
    """Whether `name` holds a doubled or a non-breaking space."""
    return bool(_ODD_SPACE.search(name))


def unfloated(name: str) -> str:
    """A whole number in plain digits, where pandas, R or an Asian keyboard wrote it otherwise.

    >>> [unfloated(name) for name in ("3.0", "1e+05", "１２", "3.5", "1E5", "007")]
    ['3', '100000', '12', '3.5', '1E5', '007']
    """
    if not name[-1:].isdecimal():
        return name
    if name.isdecimal():
        return unicodedata.normalize("NFKC", name)
    if (found := _SCIENTIFIC.fullmatch(name)) and len(found[1] or "") <= int(found[2]) <= _EXACT:
        return f"{float(name.replace(',', '.')):.0f}"
    return found[1] if (found := _WHOLE.fullmatch(name)) else name


def key(name: str) -> str:
    """What spellings of one name are likely to share. It is for evidence, and never merges them."""
    return unfloated(spelling(name)).casefold()


def loose(name: str) -> str:
    """A `key` that also survives what R does to a heading.

    >>> loose("Mary.Ann") == loose("mary ann"), loose("X1") == loose("1")
    (True, True)
    """
    return re.sub(r"^[xv](?=\d)", "", re.sub(r"\W+", ".", key(name)))


def row_id(text: str) -> str:
    """A `key` for the id of a post. Reddit writes t1_ or t3_ before it where it is referred to."""
    return re.sub(r"^t\d_", "", key(text))


def without_floats(codes: Ints, nodes: list[str]) -> tuple[Ints, list[str]] | None:
    """Each id's new place and the new ids, if pandas turned a column of `codes` into floats."""
    if ".0" not in (joined := "".join(nodes)) and "+" not in joined and joined.isascii():
        return None
    ids = [unfloated(node) for node in nodes]
    floated = np.array([a != b for a, b in zip(nodes, ids, strict=True)])
    whole = all(name.removeprefix("-").isdecimal() for name in ids)
    if floated.all() or not (whole or floated[codes].all(axis=0).any()):
        return None
    places = {name: i for i, name in enumerate(dict.fromkeys(ids))}
    return np.array([places[name] for name in ids]), list(places)


def check_unspoilt(job: Job, nodes: Sequence[Any]) -> None:
    """Refuse ids that a spreadsheet rounded or lost, since different people may now be one."""
    joined = "\n".join(nodes)
    if "#" in joined and (error := _FORMULA_ERROR.search(joined)):
        raise job.fault(
            f"{quoted(error[0])} stands where a name should. Correct the spreadsheet's formula, or "
            "empty the cell."
        )
    found = _SCIENTIFIC.finditer(joined) if "+" in joined else ()
    rounded = [m[0] for m in found if len(m[1] or "") < int(m[2]) > _EXACT]
    # A spreadsheet keeps 15 digits, and writes zeros for the rest. By chance 1 id in 100 ends so.
    long = [name for name in nodes[:2000] if len(name) > 16 and name.isdigit()]
    padded = [name for name in long if not name[15:].strip("0")]
    if rounded or len(padded) > max(2, len(long) / 4):
        raise job.fault(
            f"long ids such as {quoted((rounded or padded)[0])} were rounded by a spreadsheet or "
            "by pandas, so different people may have become one. Export the file again and open "
            "it here directly, or import the ids as text, or use columns of names (--person)."
        )


def likely_pairs(network: Network) -> list[tuple[str, str]]:
    """Ids that may be one person's, each pair as (the rarer spelling, the usual one).

    >>> names = ["Ben", "Chloe", "ben", "Chole"]
    >>> likely_pairs(Network.from_arrays(names, [0, 1, 1, 0], [1, 0, 2, 3], [1] * 4, directed=True))
    [('ben', 'Ben'), ('Chole', 'Chloe')]
    """
    if len(network) > MOST_NODES or not all(isinstance(node, str) for node in network.nodes):
        return []
    ids, ties = list(map(str, network.nodes)), network.adjacency
    naming, named = np.diff(ties.indptr), np.bincount(ties.indices, minlength=len(ids))
    count = naming + named if network.directed else naming
    stray = (naming == 0) | (named == 0) | (count <= 2)
    words = [_words(name) for name in ids]

    def slip(i: int, j: int) -> bool:
        """Two who are tied, or who both take a full part, are two people."""
        return bool(stray[i] or stray[j]) and not (ties[i, j] or ties[j, i])

    def found() -> Iterator[tuple[int, int]]:
        yield from _sharing((key, i) for i, name in enumerate(words) for key in _keys(name))
        if len(ids) <= MOST_FOR_SLIPS:
            typed = {i: " ".join(w) for i, w in enumerate(words) if "".join(w).isalpha()}
            for i, j in islice(_sharing(_shortened(typed)), 200_000):
                kind = _difference(typed[i], typed[j])
                if kind == "swap" or (kind and slip(i, j)):
                    yield i, j
            yield from (pair for pair in _parts_of_names(words, typed) if slip(*pair))

    def usual(i: int) -> tuple[bool, int, bool, int]:
        return bool(naming[i]) and network.directed, int(count[i]), not ids[i].islower(), -i

    pairs = dict.fromkeys(
        tuple(sorted(pair, key=usual)) for pair in islice(found(), 5 * MOST_PAIRS)
    )
    return [(ids[i], ids[j]) for i, j in islice(pairs, MOST_PAIRS)]


def evident_merges(
    network: Network, pairs: Sequence[tuple[str, str]], absent: Collection[object]
) -> dict[str, str]:
    """Those of the `likely_pairs` that are hardly in doubt, as each name and the one to keep.

    They differ only in case, accents or spacing, or are one person's slip: a name that has no row,
    so is among the `absent`, that one person gave, and that is like just one name with a row.

    >>> names = ["Ben", "Chloe", "ben", "Chole"]
    >>> network = Network.from_arrays(names, [0, 1, 1, 0], [1, 0, 2, 3], [1] * 4, directed=True)
    >>> evident_merges(network, [("Chole", "Chloe")], absent={"Chole"})  # Ben names both.
    {}
    """
    places, ties = {str(node): i for i, node in enumerate(network.nodes)}, network.adjacency
    either = (ties + ties.T).tocsr() if pairs else ties

    def around(name: str) -> set[int]:
        return set(either[[places[name]]].indices.tolist())

    merges: dict[str, str] = {}
    for rare, usual in pairs:
        same = folded(rare).replace(" ", "") == folded(usual).replace(" ", "")
        if same and places[usual] not in around(rare):
            merges.setdefault(rare, usual)
    twins: dict[str, set[str]] = defaultdict(set)
    for rare, usual in pairs:
        while usual in merges:
            usual = merges[usual]
        twins[rare].add(usual)
        if rare in merges and merges[rare] in merges:
            merges[rare] = merges[merges[rare]]
    for rare, (usual, *others) in twins.items():
        slip = rare in absent and usual not in absent and not others and len(around(rare)) == 1
        if slip and rare not in merges.values():
            (giver,) = around(rare)
            if giver != places[usual] and not ties[giver, places[usual]]:
                merges.setdefault(rare, usual)
    return merges


def nearest(names: Iterable[str], others: Iterable[str]) -> dict[str, list[str]]:
    """For each of `names`, up to three of `others` that it may be meant for, the likeliest first.

    >>> nearest(["Sofie Turner", "Baker, Tim", "7A 1"], ["Sophie Turner", "Tom Baker", "7A 2"])
    {'Sofie Turner': ['Sophie Turner'], 'Baker, Tim': ['Tom Baker']}
    """

    def orders(name: str) -> list[str]:
        """The name as it is, and with its words sorted, as the surname may come first."""
        return [" ".join(_words(name)), " ".join(sorted(_words(name)))]

    typed = [x for x in names if len(x) < 100 and not any(map(str.isdigit, x))][:MOST_PAIRS]
    ways = {way: other for other in islice(others, MOST_FOR_SLIPS) for way in orders(other)}
    found = {}
    for name in typed:
        close = [x for way in orders(name) for x in get_close_matches(way, ways, 6, _NEAR)]
        if close:
            found[name] = list(dict.fromkeys(ways[way] for way in close))[:3]
    return found


def lookalike_notes(network: Network) -> list[str]:
    """A note that lists the `likely_pairs`, if there are any."""
    pairs = [f"{quoted(usual)} and {quoted(rare)}" for rare, usual in likely_pairs(network)]
    if not pairs:
        return []
    others = f" So do {'; '.join(pairs[1:])}." if pairs[1:] else ""
    return [f"{pairs[0]} look alike, but are different nodes (--merge).{others}"]


def _words(name: str) -> list[str]:
    text = re.sub(r"(\.0*)?(e\+00)?$", "", folded(name)) if len(name) < 200 else name
    if any(map(str.isdigit, text)):
        return [spelling(text)]  # In 1-23 and 12-3, the marks matter.
    return re.sub(r"[.,'’`_-]", " ", text).split() or [text]


def _keys(words: list[str]) -> set[str]:
    """What stays the same if words are joined, or the surname is put first."""
    return {"".join(words), "".join(words[1:] + words[:1])} if len(words) < 4 else {"".join(words)}


def _sharing(keyed: Iterable[tuple[str, int]]) -> Iterator[tuple[int, int]]:
    groups: dict[str, list[int]] = defaultdict(list)
    for key, i in keyed:
        groups[key].append(i)
    for group in groups.values():
        yield from combinations(group, 2)


def _shortened(names: dict[int, str]) -> Iterator[tuple[str, int]]:
    """Names one slip apart are equal once at most a letter is taken from each."""
    for i, name in names.items():
        if 3 <= len(name) <= 40:
            for key in dict.fromkeys([name, *(name[:k] + name[k + 1 :] for k in range(len(name)))]):
                yield key, i


def _difference(a: str, b: str) -> str | None:
    """The one slip of the hand that leads from `a` to `b`, if any: "swap" or "letter"."""
    a, b = sorted((a, b), key=len)
    if a == b or len(b) < 4:
        return None
    k = next((k for k in range(len(a)) if a[k] != b[k]), len(a))
    if len(b[:k].rpartition(" ")[2] + b[k:].partition(" ")[0]) < 3:
        return None  # Anna K and Anna M.
    if len(a) < len(b):
        return "letter" if a[k:] == b[k + 1 :] else None
    if a[k + 1 :] == b[k + 1 :]:
        return "letter"
    return "swap" if a[k : k + 2] == b[k : k + 2][::-1] and a[k + 2 :] == b[k + 2 :] else None


def _parts_of_names(words: list[list[str]], typed: Iterable[int]) -> Iterator[tuple[int, int]]:
    """Mira or Mira V beside Mira Vale, if hardly anyone else is called so."""
    longer: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for i in typed:
        if len(name := words[i]) > 1:
            longer[name[0],].append(i)
            if len(name[-1]) > 1:
                longer[name[0], name[-1][0]].append(i)
    for i in typed:
        if len(others := longer.get(tuple(words[i]), [])) <= 2:
            yield from ((i, j) for j in others)
