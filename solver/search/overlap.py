"""Branch and bound at the top of the reach, with the bound that knows leaders to share followers.

Each branch takes or refuses one candidate. Most are dropped long before that, as they cannot be
part of a set that beats the incumbent: see `bounds.overlap_shares`. It needs all of G among the
candidates, exactly, and takes no notice of a budget.
"""

from dataclasses import dataclass, replace

import numpy as np

from solver.model.equations import Leaders
from solver.model.steady import NOISE, SteadyState
from solver.search import bounds
from solver.search.branch import Proof
from solver.search.incumbent import Incumbent
from solver.support.arrays import Floats, Ints, Mask

#: Beyond this many candidates, the first bound alone would use much of the default work limit.
MOST_CANDIDATES = 1500
_ENTRY_COST = 0.35  # A pass over one entry of the block takes about this part of a set's time.
_PASS_COST = 3500  # and the pass itself, however small, that of so many sets
_SETTLED = 0.998  # Passes stop once they shrink the bound by less than this factor.
_BISECTIONS = 7  # These leave under 1% of the gap that a ceiling started with.


@dataclass(frozen=True)
class _Branch:
    """Some leaders taken, and the system among the `nodes` that may still join them."""

    leaders: Leaders
    mu: float
    nodes: Ints
    block: Floats  # G′ among `nodes`, plus 1/κ on the diagonal
    c: Floats  # over n
    rest: Floats  # 1 − x
    floor: Floats  # as in `SteadyState`
    shares: Floats  # bounds on each node's part in the gain of a set that is of interest

    @classmethod
    def of(cls, state: SteadyState, nodes: Ints) -> "_Branch":
        nodes = nodes[state.gains[nodes] > NOISE]
        block, c = state.among(nodes) if len(nodes) else (np.empty((0, 0)), np.empty(0))
        block[np.diag_indices(len(nodes))] += state.base.inverse_kappa[nodes]
        parts = c / len(state.x), 1 - state.x[nodes], state.floor[nodes], state.gains[nodes]
        return cls(state.leaders, state.mu, nodes, block, *parts)

    @property
    def gains(self) -> Floats:
        return self.c * self.rest / self.block.diagonal()

    def only(self, keep: Mask) -> "_Branch":
        if keep.all():
            return self
        parts = (part[keep] for part in (self.c, self.rest, self.floor, self.shares))
        return _Branch(self.leaders, self.mu, self.nodes[keep], self.block[keep][:, keep], *parts)

    def without(self, i: int) -> "_Branch":
        return self.only(np.arange(len(self.nodes)) != i)

    def taking(self, i: int) -> "_Branch":
        """`SteadyState.plus`, among these nodes alone. The `shares` are left to be set."""
        column, row = self.block[:, i] / self.block[i, i], self.block[i]
        return replace(
            self,
            leaders=(*self.leaders, int(self.nodes[i])),
            mu=self.mu + self.gains[i],
            block=self.block - np.outer(column, row),
            c=self.c - self.c[i] / row[i] * row,
            rest=self.rest - self.rest[i] * column,
        ).without(i)


def search_by_overlap(incumbent: Incumbent, nodes: Ints, cutoff: float = np.inf) -> Proof:
    """`branch_and_bound` from the pinned leaders, for a target at the top of the reach."""
    proof, alpha = Proof(), incumbent.problem.alpha
    incumbent.spend(len(nodes) ** 2)
    root = _Branch.of(incumbent.problem.start, nodes)
    first = _narrowed(incumbent, root, incumbent.needed(cutoff))
    waiting = [first]
    while waiting and not incumbent.over:
        branch = _narrowed(incumbent, waiting.pop(), incumbent.needed(cutoff))
        if not len(branch.nodes):
            continue
        gains, last = branch.gains, len(branch.leaders) + 1 == incumbent.k
        i = int(np.argmin(np.abs(branch.mu + gains - alpha)))
        incumbent.offer((*branch.leaders, int(branch.nodes[i])), branch.mu + gains[i])
        proof.overshot |= bool(branch.mu + gains.max() >= alpha)
        if not last:
            i = int(np.argmax(branch.shares))
            waiting.append(branch.without(i))
            if branch.mu + gains[i] < alpha:
                waiting.append(_child(incumbent, branch, i))
    if waiting := [branch for branch in waiting if len(branch.nodes)]:
        highest = max(_ceiling(incumbent, branch) for branch in waiting)
        proof.unexplored = _lowered(incumbent, first, incumbent.needed(cutoff), highest)
    return proof


def _child(incumbent: Incumbent, branch: _Branch, i: int) -> _Branch:
    """The branch that takes node i, from a fresh state if the update lost too many digits."""
    child = branch.taking(i)
    if not (child.block.diagonal() >= child.floor).all():
        return _Branch.of(incumbent.state(child.leaders), child.nodes)
    return replace(child, shares=child.gains).only((child.gains > NOISE) & (child.c > 0))


def _narrowed(incumbent: Incumbent, branch: _Branch, needed: float) -> _Branch:
    """The branch without the nodes that are in no set whose μ reaches `needed`."""
    places, total, before = incumbent.k - len(branch.leaders), needed - branch.mu, np.inf
    while len(branch.nodes):
        branch = branch.only(bounds.can_take_part(branch.shares, places, total))
        count, most = len(branch.nodes), bounds.most_gained(branch.shares, places)
        incumbent.spend(_PASS_COST + _ENTRY_COST * count**2)
        if min(places, count - 1) < 2 or total <= 0 or most > _SETTLED * before:
            break
        shares = bounds.overlap_shares(
            branch.block, branch.c, branch.rest, min(places, count), total, branch.shares
        )
        branch, before = replace(branch, shares=shares), most
    return branch


def _ceiling(incumbent: Incumbent, branch: _Branch) -> float:
    """No set of interest in the branch has a higher μ."""
    return branch.mu + bounds.most_gained(branch.shares, incumbent.k - len(branch.leaders))


def _lowered(incumbent: Incumbent, root: _Branch, low: float, high: float) -> float:
    """The ceiling `high`, lowered by bisection to a μ above `low` that no set can reach."""
    for _ in range(_BISECTIONS if high > low else 0):
        middle = (low + high) / 2
        if len((narrowed := _narrowed(incumbent, root, middle)).nodes):
            low, root = middle, narrowed
        else:
            high = middle
    return high
