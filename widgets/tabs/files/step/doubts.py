"""The people to check: names with no row, with several, or with a near twin."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from solver.networks.network import Network, counted
from solver.reading.job import Preview
from solver.reading.names import MOST_NODES, nearest


@dataclass(frozen=True)
class Doubt:
    """A `name`, `why` it is listed, and the `twins` that it may be.

    It `is_now` itself, someone else, or None for nobody. A `stranger` is only a node table's row.
    """

    name: str
    why: str
    twins: Sequence[str]
    is_now: str | None
    stranger: bool = False


def doubts(
    network: Network,
    unmerged: Preview,
    merged: Preview,
    pairs: Sequence[tuple[str, str]],
    merges: Mapping[str, str],
    verdicts: Mapping[str, str],
) -> list[Doubt]:
    """The people to check in `network`, in which the `merges` are not yet made.

    `pairs` are its names that look alike. Those that may be someone else come first.
    """
    places = {str(x): i for i, x in enumerate(network.nodes)} if len(network) <= MOST_NODES else {}
    rowless = set(map(str, unmerged.absent))
    absent = [name for name in places if name in rowless]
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
    named = dict(zip(places, np.diff(network.adjacency.tocsc().indptr).tolist(), strict=False))
    found = []
    for name in dict.fromkeys([*twins, *reasons, *verdicts]):
        if name in places or name in twins:
            why = reasons.get(name) or (["like another name"] if name in twins else [])
            said = ", ".join([*why, _named(named.get(name, 0))])
            found.append(Doubt(name, said, twins.get(name, ()), merges.get(name, name)))
    for match in unmerged.matches:
        meant = nearest(match.strangers, match.lacking)
        for name in dict.fromkeys(match.strangers):
            why_listed = f"a row of {match.table} that matches nobody"
            found.append(Doubt(name, why_listed, meant.get(name, ()), merges.get(name, name), True))
    found += [Doubt(name, _named(count), (), None) for name, count in unmerged.unnamed.items()]
    return found


def _named(count: int) -> str:
    return {0: "named by nobody", 1: "named once"}.get(count, f"named {counted(count, 'time')}")
