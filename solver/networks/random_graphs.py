"""The edges of the random examples, which are the same under any Python, NumPy or networkx.

A link names only an example, its size and its seed, so these drawings must never change. They are
also those that networkx 3.4 to 3.7 made under CPython, because links to those are in use. That is
why random numbers are spent in just this order, and why `_hashed` exists.

Of the libraries, only two streams are used, and NumPy promises to keep both: that of `RandomState`,
and the raw output of `PCG64`.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

Edge = tuple[int, int]

_WORD = 2**32
_FEWEST_SLOTS = 8  # in a set of CPython's


class Draws:
    """Random numbers from the Mersenne Twister, seeded with the 32-bit words of `seed`."""

    def __init__(self, seed: int) -> None:
        words = [(seed >> shift) % _WORD for shift in range(0, max(seed.bit_length(), 1), 32)]
        self._state = np.random.RandomState(words)
        self.uniform = self._state.random_sample

    def below(self, count: int) -> int:
        """A whole number from 0 to `count` − 1: a word's top bits, redrawn until they fit."""
        while True:
            word = int(self._state.randint(_WORD, dtype=np.uint32))
            if (value := word >> (32 - count.bit_length())) < count:
                return value

    def shuffle(self, items: list[int]) -> None:
        """Fisher and Yates's shuffle, in place."""
        for last in range(len(items) - 1, 0, -1):
            other = self.below(last + 1)
            items[last], items[other] = items[other], items[last]

    def successes(self, trials: int, chance: float, *, mirrored: bool = False) -> Iterator[int]:
        """Which trials succeed. Only the gaps are drawn (Batagelj and Brandes, 2005).

        A gap comes from a uniform u, or from 1 − u if `mirrored`.
        """
        trial = -1
        while True:
            u = 1 - self.uniform() if mirrored else self.uniform()
            trial += 1 + int(math.log(u) / math.log(1 - chance))
            if trial >= trials:
                return
            yield trial


def erdos_renyi(size: int, chance: float, seed: int) -> list[Edge]:
    """Each pair is tied with this chance."""
    edges = []
    for pair in Draws(seed).successes(math.comb(size, 2), chance, mirrored=True):
        # Pairs are numbered in the order (1, 0), (2, 0), (2, 1), (3, 0), …
        later = (1 + math.isqrt(1 + 8 * pair)) // 2
        edges.append((later, pair - math.comb(later, 2)))
    return edges


def barabasi_albert(size: int, seed: int) -> list[Edge]:
    """From a path of three, each newcomer ties to two nodes, chosen in proportion to degree."""
    draws = Draws(seed)
    edges, ends = [(0, 1), (0, 2)], [0, 0, 1, 2]
    for newcomer in range(3, size):
        first = second = ends[draws.below(len(ends))]
        while second == first:
            second = ends[draws.below(len(ends))]
        edges += [(newcomer, first), (newcomer, second)]
        ends += [*_hashed([first, second], _FEWEST_SLOTS), newcomer, newcomer]
    return edges


def two_blocks(
    sizes: tuple[int, int], inside: float, across: float, seed: int, *, by_gaps: bool
) -> list[Edge]:
    """A stochastic block model, with one chance of a tie inside a block and another across.

    Inside a block, networkx 3.7 drew `by_gaps`, and earlier versions tossed a coin for each pair.
    """
    draws = Draws(seed)
    blocks = range(sizes[0]), range(sizes[0], sum(sizes))
    a, b = (_hashed(block, _slots_after_adding(len(block))) for block in blocks)

    def within(block: list[int]) -> list[Edge]:
        pairs = math.comb(len(block), 2)
        if by_gaps:
            tied = np.array(list(draws.successes(pairs, inside)), dtype=int)
        else:
            tied = np.flatnonzero(draws.uniform(pairs) < inside)
            draws.uniform()  # Those versions went on to draw one gap, with no pair left.
        # Pairs are numbered in the order (0, 1), (0, 2), …, (1, 2), …
        starts = np.cumsum([0, *range(len(block) - 1, 0, -1)])
        rows = np.searchsorted(starts, tied, side="right") - 1
        columns = rows + 1 + tied - starts[rows]
        return [(block[i], block[j]) for i, j in zip(rows, columns, strict=True)]

    edges = within(a)
    for pair in draws.successes(len(a) * len(b), across):
        edges.append((a[pair // len(b)], b[pair % len(b)]))
    return edges + within(b)


def joining(pieces: Iterable[Iterable[int]], seed: int) -> list[Edge]:
    """An edge from the first node of each smaller piece to a random node of the largest."""
    largest, *others = sorted(map(sorted, pieces), key=lambda piece: (-len(piece), piece[0]))
    places = _lemire(seed, len(largest))
    return [(piece[0], largest[next(places)]) for piece in others]


def cubic(size: int, seed: int) -> list[Edge]:
    """A 3-regular graph on an even number of nodes, by pairing edges' ends (Steger and Wormald)."""
    draws = Draws(seed)
    edges: set[Edge] = set()
    ends = 3 * list(range(size))
    while ends:
        draws.shuffle(ends)
        refused: Counter[int] = Counter()
        for u, v in map(sorted, zip(ends[::2], ends[1::2], strict=True)):
            if u == v or (u, v) in edges:
                refused.update((u, v))
            else:
                edges.add((u, v))
        ends = list(refused.elements())
        if ends and not _finds_free_pair(list(refused), edges):
            edges, ends = set(), 3 * list(range(size))
    return sorted(edges)


def independent_count(neighbours: Sequence[set[int]], seed: int) -> int:
    """How many nodes of a cubic graph are picked, at random, until each is picked or beside one."""
    draws, size = Draws(seed), len(neighbours)
    first = draws.below(size)
    free = [node for node in range(size) if node != first and node not in neighbours[first]]
    # CPython made a large set of these by striking nodes from a copy, and a small one afresh.
    if size >= 20:
        slots, struck = _slots_above(2 * size), size - len(free)
    else:
        slots, struck = _slots_after_adding(len(free)), 0
    count = 1
    while free:
        picked = free[draws.below(len(free))]
        left = [node for node in free if node != picked and node not in neighbours[picked]]
        count, struck, free = count + 1, struck + len(free) - len(left), left
        if struck >= slots // 4:  # It then rebuilt the set.
            slots, struck = _slots_above(4 * len(free)), 0
            free = _hashed(free, slots)
    return count


def _finds_free_pair(nodes: list[int], edges: set[Edge]) -> bool:
    """Whether two of `nodes` are seen to have no edge. A miss costs only a fresh start."""
    for lowest in nodes:
        for other in nodes:
            if other == lowest:
                break
            lowest, higher = sorted((lowest, other))
            if (lowest, higher) not in edges:
                return True
    return False


def _lemire(seed: int, count: int) -> Iterator[int]:
    """Whole numbers below `count`, by Lemire's method, from the halves of PCG64's words."""
    source = np.random.PCG64(seed)
    while True:
        high, low = divmod(int(source.random_raw()), _WORD)
        for word in low, high:
            value, rest = divmod(word * count, _WORD)
            if rest >= _WORD % count:
                yield value


def _hashed(nodes: Iterable[int], slots: int) -> list[int]:
    """`nodes` in the order of a set of CPython's with so many slots, filled in the order given.

    >>> _hashed([9, 3, 8], 8)
    [8, 9, 3]
    """
    table: dict[int, int] = {}
    for node in nodes:
        table[next(slot for slot in _probes(node, slots) if slot not in table)] = node
    return [table[slot] for slot in sorted(table)]


def _probes(node: int, slots: int) -> Iterator[int]:
    """The slots that are tried: a run of ten if there is room for it, and then a jump."""
    slot, bits = node % slots, node
    while True:
        yield from range(slot, slot + 10) if slot + 10 <= slots else [slot]
        bits >>= 5
        slot = (5 * slot + 1 + bits) % slots


def _slots_above(count: int) -> int:
    return max(_FEWEST_SLOTS, 2 ** count.bit_length())


def _slots_after_adding(count: int) -> int:
    """A set grows fourfold whenever it becomes three fifths full."""
    slots = _FEWEST_SLOTS
    while 5 * count >= 3 * (slots - 1):
        slots *= 4
    return slots
