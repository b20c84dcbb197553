"""Nodes in groups, by an attribute or by the leader who holds them, with a colour for each."""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from weakref import WeakKeyDictionary

import numpy as np

from solver.contest import Contest
from solver.networks import parties
from solver.networks.network import Network, Node
from solver.networks.scales import known_scale, on_scale
from solver.picture.palette import COOL, GROUPS, MISSING, OPINION, SEQUENTIAL, WARM, Groups, Scale
from solver.picture.stretching import tail_folded
from solver.scenarios.scenario import Result
from solver.support.arrays import Floats, Ints

_OTHERS = "#5f6670"
_MOST_KEYS = 3  # Of each party's leaders, so many are named in the legend.


@dataclass(frozen=True, eq=False)
class Column:
    """An attribute as `numbers`, if it holds nothing else, and as the `group` of each node.

    Groups are the commonest values, or ranges of a `graded` attribute. NaN stands for no value.
    They are `ordered` if they are points of a scale, such as 1 to 5 or Disagree to Agree.
    """

    numbers: Floats | None
    names: tuple[str, ...]
    group: Floats
    graded: bool
    ordered: bool = False


_columns: WeakKeyDictionary[Network, dict[str, Column]] = WeakKeyDictionary()


def column(network: Network, name: str) -> Column:
    """The attribute `name`, read once for each network."""
    known = _columns.setdefault(network, {})
    if name not in known:
        known[name] = _column(network, name)
    return known[name]


def _column(network: Network, name: str) -> Column:
    texts = parties.texts(network, name)
    numbers: Floats | None
    try:
        numbers = np.array([float(text or "nan") for text in texts])
        numbers[np.isinf(numbers)] = np.nan
        texts = [text if x == x else "" for text, x in zip(texts, numbers.tolist(), strict=True)]
    except ValueError:
        numbers = None
    counts = Counter(filter(None, texts))
    if numbers is not None and len(counts) > len(GROUPS):
        cuts = np.unique(np.nanquantile(numbers, np.linspace(0, 1, 6)))
        group = np.clip(np.searchsorted(cuts, numbers) - 1.0, 0, None)
        names = [f"{a:.4g} to {b:.4g}" for a, b in pairwise(cuts)]
        return Column(numbers, tuple(names), np.where(np.isnan(numbers), np.nan, group), True)
    names = [text for text, _ in counts.most_common(len(GROUPS))]
    names.sort(key=str.casefold if numbers is None else float)
    ordered = 2 < len(counts) == len(names) and (scale := known_scale(network, name)) is not None
    if ordered and scale:
        levels = on_scale(network, name, scale)
        names.sort(key=lambda text: levels[texts.index(text)])
    number = {text: i for i, text in enumerate(names)} | {"": np.nan}
    group = np.array([number.get(text, len(names)) for text in texts], dtype=float)
    if (rest := len(counts) - len(names)) > 0:
        names.append(f"{rest:,} more")
    return Column(numbers, tuple(names), group, False, ordered)


def averages(result: Result, attribute: str) -> list[tuple[str, int, float]]:
    """Each group's name, size and average opinion."""
    groups = column(result.network, attribute)
    known = np.isfinite(groups.group)
    member, count = groups.group[known].astype(int), len(groups.names)
    sizes = np.bincount(member, minlength=count)
    means = np.bincount(member, result.opinions[known], count) / np.maximum(sizes, 1)
    return list(zip(groups.names, sizes.tolist(), means.tolist(), strict=True))


def by_attribute(result: Result, attribute: str) -> tuple[Scale | Groups, Floats]:
    """Shades for an attribute of many numbers, and else a colour for each of its values.

    The points of a scale get shades in their order: the parties' own, if they are innate opinions.
    """
    groups, scenario = column(result.network, attribute), result.scenario
    innate = None
    if attribute == scenario.innate and scenario.innate_scale is not None:
        innate = on_scale(result.network, attribute, scenario.innate_scale)
        if groups.graded:
            return Scale(attribute, scenario.innate_scale[0], scenario.innate_scale[-1]), innate
    if groups.graded and groups.numbers is not None:
        low, high = float(np.nanmin(groups.numbers)), float(np.nanmax(groups.numbers))
        scale = Scale(attribute, f"{low:.4g}", f"{high:.4g}", low, high, SEQUENTIAL)
        if not scenario.full_scale:
            scale = tail_folded(scale, groups.numbers, "{:.4g}".format)
        return scale, groups.numbers
    order, colours = np.arange(len(groups.names)), [*GROUPS, _OTHERS][: len(groups.names)]
    if innate is not None:
        levels = innate[[np.argmax(groups.group == i) for i in order]]
        order, colours = np.argsort(levels, kind="stable"), OPINION.hex(levels)
    elif groups.ordered:
        colours = Scale("", "", "", 0, len(order) - 1, SEQUENTIAL).hex(order)
    words = [
        _brief(name) + ("" if np.isnan(mean) else f": {mean:.3f}")
        for name, _, mean in averages(result, attribute)
    ]
    title = _brief(attribute) + ", with average opinions" * (result.selection is not None)
    return Groups(title, tuple(colours), tuple((colours[i], words[i]) for i in order)), groups.group


_holders: WeakKeyDictionary[Contest, tuple[tuple[Node, ...], Ints]] = WeakKeyDictionary()


def holders_of(result: Result) -> Ints:
    """The position of the leader from whom most of each opinion comes; -1 for innate opinions."""
    contest = result.contest
    assert contest is not None
    if (known := _holders.get(contest)) is None or known[0] != result.s1:
        _holders[contest] = known = result.s1, contest.territory(result.s1).source
    return known[1]


def by_territory(result: Result) -> tuple[Groups, Floats]:
    """Cool colours for the territories of party 0's leaders, and warm ones for party 1's."""
    network, holders = result.network, holders_of(result)
    sizes = np.bincount(holders[holders >= 0], minlength=len(network))
    colours = (*COOL, *WARM, MISSING)
    # Position -1, for innate opinions, reads the last entry.
    colour_of = np.full(len(network) + 1, len(colours) - 1.0)
    keys = []
    for party, first, shades in (result.s0, 0, COOL), (result.s1, len(COOL), WARM):
        leaders = sorted(network.indices(party), key=lambda u: -sizes[u])
        colour_of[leaders] = first + np.arange(len(leaders)) % len(shades)
        for shade, u in zip(shades, leaders[:_MOST_KEYS], strict=False):
            keys.append((shade, f"{_brief(network.names[u])}: {sizes[u] / len(network):.0%}"))
    if (holders < 0).any():
        keys.append((MISSING, f"Innate opinions: {(holders < 0).mean():.0%}"))
    title = "Territory: cool for {}, warm for {}".format(*result.scenario.sides)
    return Groups(title, colours, tuple(keys)), colour_of[holders]


def _brief(text: str) -> str:
    return text if len(text) <= 18 else text[:17] + "…"
