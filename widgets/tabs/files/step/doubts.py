"""The people to check: names with no row, with several, or with a near twin."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from solver.networks.network import Network
from solver.reading.job import Preview
from solver.reading.names import MOST_NODES, nearest
from widgets.state.origin import Origin


@dataclass(frozen=True)
class Doubt:
    """A `name`, `why` it is listed, and the `twins` that it may be.

    It `is_now` itself, someone else, or None for nobody. A `stranger` is only a node table's row.
    One who is `left_out` has no row, where the user keeps only those who have.
    """

    name: str
    why: str
    twins: Sequence[str]
    is_now: str | None
    stranger: bool = False
    left_out: bool = False


def doubts(
    network: Network,
    unmerged: Preview,
    read: Origin,
    pairs: Sequence[tuple[str, str]],
    merges: Mapping[str, str],
    verdicts: Mapping[str, str],
) -> list[Doubt]:
    """The people to check in `network`, which is `read` before its `merges` were made.

    `pairs` are its names that look alike. Those that may be someone else come first.
    """
    places = {str(x): i for i, x in enumerate(network.nodes)} if len(network) <= MOST_NODES else {}
    ties = network.adjacency.T if read.options.reverse else network.adjacency
    merged, rowless = read.preview, set(map(str, unmerged.absent))
    times = np.diff(ties.tocsc().indptr).tolist() if places else []
    named = dict(zip(places, times, strict=True))
    absent = sorted((x for x in places if x in rowless), key=lambda name: -named[name])
    twins: dict[str, list[str]] = defaultdict(list)
    for rare, usual in pairs:
        twins[rare].append(usual)
    for name, close in nearest(absent, (x for x in places if x not in rowless)).items():
        twins[name] += close
    reasons: dict[str, list[str]] = {name: ["no row"] for name in absent}
    for name, count in {**unmerged.repeated, **merged.repeated}.items():
        reasons.setdefault(name, []).append(f"{count} rows")
    for match in merged.matches:
        for name, count in match.repeated.items():
            reasons.setdefault(name, []).append(f"{count} rows in {match.table}")
    found = []
    for name in dict.fromkeys([*twins, *reasons, *verdicts]):
        if name in places or name in twins:
            why = reasons.get(name) or (["like another name"] if name in twins else [])
            said = ", ".join([*why, _named(named.get(name, 0))])
            out = name in rowless and bool(read.options.respondents_only)
            who = merges.get(name, name)
            found.append(Doubt(name, said, twins.get(name, ()), who, left_out=out))
    # A row that fitted two spellings of one name has found its person since they were merged.
    unfound = set(merges).union(*(match.strangers for match in merged.matches))
    for match in unmerged.matches:
        strangers = [name for name in dict.fromkeys(match.strangers) if name in unfound]
        meant = nearest(strangers, match.lacking)
        for name in strangers:
            why_listed = f"a row of {match.table} that matches nobody"
            found.append(Doubt(name, why_listed, meant.get(name, ()), merges.get(name, name), True))
    found += [Doubt(name, _named(count), (), None) for name, count in unmerged.unnamed.items()]
    return found


def _named(count: int) -> str:
    return "named " + {0: "by nobody", 1: "once", 2: "twice"}.get(count, f"{count:,} times")
