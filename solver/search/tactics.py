"""How a search shares out its work, which depends on what a gain costs.

Shares are of the work limit. They were tuned on the benchmarks' networks, and decide only how
good an answer is and how soon it comes. No claim rests on them.
"""

from dataclasses import dataclass

#: With few candidates branch and bound soon finishes, so swaps need only give it a fair start.
SWAPS_AMONG_FEW = 1 / 20
#: Searching the subsets of checked nodes takes no solve, and pays off early or not at all.
SUBSET_SUM = 1 / 100
#: The same after a round of pairs, which has checked many more nodes.
SUBSETS_AFTER_PAIRS = 1 / 20
#: A first try, which leaves as much again for the next.
FIRST_TRY = 1 / 2
#: `best` has its answer by the time it looks for a smaller set, so that is a side issue.
FEWER_LEADERS = 1 / 50
#: Easy problems are proven within this share, sooner by plain sums of gains than by overlap.
PLAIN_PROOF = 1 / 10
#: How many matched pairs each round of local search tries from a set.
PAIRS_BY_ROUND = (2, 8, 32)


@dataclass(frozen=True)
class Tactics:
    """What differs between a search on exact gains and one on estimates."""

    swaps_when_short: float  # the share for swaps where the target seems out of reach
    pairs: float  # the share for swaps and matched pairs where it does not
    subset_sum: bool  # whether to check nodes just so that their subsets can be searched
    price_ratio: float  # between one price of a place and the next, in Greedy under a budget


#: Half of the work is kept for the proof. Prices twice apart missed the best μ by 3% on Higgs.
EXACT = Tactics(swaps_when_short=1 / 2, pairs=1 / 2, subset_sum=False, price_ratio=2**0.25)
#: No proof follows. A swap costs solves, and gains little where the target is out of reach.
ESTIMATED = Tactics(swaps_when_short=1 / 30, pairs=0.9, subset_sum=True, price_ratio=4)
