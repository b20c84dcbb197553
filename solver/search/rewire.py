"""Which ties to add or cut: Greedy, and on a small network several starts and swaps.

A tie's effect can grow as others are edited, so there is no guarantee and no proof. On a large
network, pairs are screened with a few entries of G, and the best are checked with its columns.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from solver.model.equations import ACCURACY, Leaders, Model
from solver.model.steady import NOISE
from solver.model.ties import Moves, Rewired, Tie, with_ties
from solver.networks.network import Network, Node, counted
from solver.search.bounds import largest
from solver.search.pairs import Pairs
from solver.support.arrays import Floats, Ints
from solver.support.progress import during, report

POLARISATION = "polarisation"

_SMALL = 120  # Up to so many nodes, every pair is checked in about a millisecond.
_MOST_SWAPPED = 12  # ties, as a round of swaps takes the square of their number in steps
_STARTS = 4  # first ties, from each of which a small network is searched
_SCREENED = 2000  # pairs that are kept from a screening
_CHECKS = 2  # of them at a time where a column takes iteration; eight times as many elsewhere
_PROBES = 32  # as many solves as a lot of checks takes, for sums of squares good to about a quarter
_TRIES = 4  # lots of checks, before concluding that no tie helps
_AFRESH = 8  # edits of closed groups that a small network solves for each tie; a large one, 1


@dataclass(frozen=True)
class Rewiring:
    """Ties to add or cut, and what comes of them. They are not proven to be the best.

    Attributes
    ----------
    ties : list of pairs
        In a pair (u, v), u follows v. In an undirected network, each follows the other.
    mu, polarisation, opinions
        Their values afterwards, from a converged solve of `network`.
    cut : bool
        Whether the ties are cut, and not added.
    weight : float or None
        The weight of each new tie; None for cuts.
    network : Network
        The edited network.
    notes : tuple of str
        Sentences for the user.
    """

    ties: list[tuple[Node, Node]]
    mu: float
    polarisation: float
    cut: bool
    weight: float | None
    opinions: Floats = field(repr=False, compare=False)
    network: Network = field(repr=False, compare=False)
    notes: tuple[str, ...] = ()


class _Option(NamedTuple):
    loss: float
    tie: Tie
    regular: bool


def rewire(
    model: Model,
    ones: Leaders,
    susceptibility: Floats | None,
    count: int,
    target: float | None,
    cut: bool,
    among: str,
) -> Rewiring:
    """See `Contest.rewire`. With no `target` for μ, the goal is the least polarisation."""
    start = Rewired(model, ones, susceptibility)
    search = _Search(start, Pairs(start, cut, among), count, target)
    ties = search.run().ties
    edited = with_ties(model, susceptibility, ties)
    with during("Solving the edited network"):
        x = edited.alone(ones)
    if not search.loss(x) < search.loss(start.x):  # Extreme weights can mislead the updates.
        ties, edited, x = (), model, start.x
    note = (
        f"Stopped at {counted(len(ties), 'tie')}: no further one was found that brings the goal "
        "closer."
    )
    nodes = model.network.nodes
    return Rewiring(
        [(nodes[tie.u], nodes[tie.v]) for tie in ties],
        model.mean(x),
        float(x.var() * model.n),
        cut,
        None if cut else search.pairs.weight,
        x,
        edited.network,
        (note,) if len(ties) < count else (),
    )


class _Search:
    def __init__(self, start: Rewired, pairs: Pairs, count: int, target: float | None) -> None:
        self.start, self.pairs, self.count, self.target = start, pairs, count, target
        self.model, self.small = start.model, start.model.n <= _SMALL

    def loss(self, x: Floats) -> float:
        """What is to be made least: the distance to the target, or the variance of opinion."""
        return float(x.var()) if self.target is None else abs(self.model.mean(x) - self.target)

    def run(self) -> Rewired:
        if not (self.small and 1 < self.count <= _MOST_SWAPPED):
            return self._greedy(self.start)
        best = self.start
        for _, tie, regular in self._options(self.start, _STARTS):
            state = self._swapped(self._greedy(self.start.plus(tie, regular)))
            best = state if self._is_better(self.loss(state.x), best) else best
        return best

    def _is_better(self, loss: float, state: Rewired) -> bool:
        return loss < self.loss(state.x) - ACCURACY / (self.model.n if self.target is None else 1)

    def _greedy(self, state: Rewired) -> Rewired:
        while (done := len(state.ties)) < self.count:
            with during(f"Tie {done + 1} of up to {self.count}", done / self.count):
                options = self._options(state, 1)
                if not (options and self._is_better(options[0].loss, state)):
                    break
                state = state.plus(options[0].tie, options[0].regular)
        return state

    def _swapped(self, state: Rewired) -> Rewired:
        """Give up each tie in turn for the best other, until that no longer helps."""
        untried = list(state.ties[:-1])
        while untried:
            dropped = untried.pop(0)
            kept = tuple(tie for tie in state.ties if tie != dropped)
            other = self._greedy(Rewired(self.model, state.ones, state.susceptibility, kept))
            if self._is_better(self.loss(other.x), state):
                state, untried = other, list(other.ties[:-1])
        return state

    def _options(self, state: Rewired, wanted: int) -> list[_Option]:
        """The best ties to edit next, the best first."""
        if self.small:
            u, v, t = self.pairs.every(state)
            keep = self.pairs.permitted(u, v)
            return self._checked(state, u[keep], v[keep], t[keep], wanted)
        u, v, t = self._screened(state)
        root, two_way = state.solved.root, self.pairs.two_way
        checks = _CHECKS * (1 if state.solved.green.estimated else 8)
        for _ in range(_TRIES):
            # One column serves every tie from the same person.
            firsts = np.sort(np.unique(root[u], return_index=True)[1])[:checks]
            known = root[np.append(u[firsts], v[firsts]) if two_way else u[firsts]]
            now = np.isin(root[u], known) & (np.isin(root[v], known) | (not two_way))
            options = self._checked(state, u[now], v[now], t[now], wanted)
            if options and self._is_better(options[0].loss, state):
                break
            u, v, t = u[~now], v[~now], t[~now]
        return options

    def _screened(self, state: Rewired) -> tuple[Ints, Ints, Floats]:
        """The pairs that look best by a few entries of G, the best first."""
        slope = state.transposed(self._gradient(state.x))
        if self.pairs.cut:
            u, v, t = self.pairs.every(state)
            diagonal, across = state.on_edges(u, v)
        else:
            diagonal = state.rough_diagonal()
            rising = self.target is not None and self.model.mean(state.x) < self.target
            u, v, t = self.pairs.promising(state, slope if rising else -slope, diagonal)
            across = np.zeros(len(u))
        moves = state.moves(u, v, t, lambda i, j: np.where(i == j, diagonal[i], across))
        squares = self._rough_squares(state, moves, slope, diagonal, across)
        losses = self._losses(state.x, moves, slope[moves.u], slope[moves.v], squares)
        count = _SCREENED
        while True:
            report("Screening ties")
            best = largest(-losses, count)
            best = best[np.argsort(losses[best], kind="stable")]
            best = best[np.isfinite(losses[best])]
            if len(kept := best[self.pairs.permitted(u[best], v[best])][:_SCREENED]) or not len(
                best
            ):
                return u[kept], v[kept], t[kept]
            losses[best] = np.inf
            count *= 4  # So that there are few rounds even if no pair is permitted.

    def _rough_squares(
        self, state: Rewired, moves: Moves, slope: Floats, diagonal: Floats, across: Floats
    ) -> Floats:
        """About the sum of squares of each move, which only the polarisation needs.

        Where solves are cheap, its part along the gradient is known from `slope`, and the rest is
        the mean square of its product with random signs (Hutchinson's estimator). Elsewhere only
        the tie's two ends are counted.
        """
        u, v, by_u, by_v, _ = moves
        squares = np.zeros(len(u))
        if self.target is not None:
            return squares
        if state.solved.green.estimated:
            at_v = by_v * diagonal[v] + by_u * across
            return (by_u * diagonal[u] + by_v * across) ** 2 + at_v**2
        rng, gradient = np.random.default_rng(0), self._gradient(state.x)
        length = float(np.linalg.norm(gradient)) or 1.0
        along = gradient / length
        for _ in range(_PROBES):
            report("Screening ties")
            signs = rng.choice([-1.0, 1.0], self.model.n)
            product = state.transposed(signs - signs.mean() - (signs @ along) * along)
            squares += (by_u * product[u] + by_v * product[v]) ** 2
        return squares / _PROBES + ((by_u * slope[u] + by_v * slope[v]) / length) ** 2

    def _checked(self, state: Rewired, u: Ints, v: Ints, t: Floats, wanted: int) -> list[_Option]:
        """The best of these pairs, by their true effect."""
        if not len(u):
            return []
        nodes = np.unique(state.solved.root[np.append(u, v) if self.pairs.two_way else u])
        columns, place = state.columns(nodes), np.zeros(self.model.n, dtype=int)
        place[nodes] = np.arange(len(nodes))
        moves = state.moves(u, v, t, lambda i, j: columns[i, place[j]])
        i, j, slope = place[moves.u], place[moves.v], self._gradient(state.x) @ columns
        centred = columns - columns.mean(axis=0)
        gram, a, b = centred.T @ centred, moves.by_u, moves.by_v
        squares = a * a * gram[i, i] + 2 * a * b * gram[i, j] + b * b * gram[j, j]
        losses = self._losses(state.x, moves, slope[i], slope[j], squares)

        order = np.argsort(losses, kind="stable")
        regular = moves.regular[order]
        afresh = order[~regular][:_AFRESH] if self.small else order[:1][~regular[:1]]
        # Ties of equal effect, such as the many with none, are one option.
        distinct = np.diff(losses[order[regular]], prepend=-np.inf) > NOISE
        options = []
        for at in (*order[regular][distinct][:wanted], *afresh):
            tie, loss = Tie(int(u[at]), int(v[at]), float(t[at])), float(losses[at])
            if not moves.regular[at]:
                loss = self.loss(state.plus(tie, regular=False).x)
            options.append(_Option(loss, tie, bool(moves.regular[at])))
        return sorted(options)[:wanted]

    def _gradient(self, x: Floats) -> Floats:
        """That of μ, or of the variance."""
        if self.target is None:
            return 2 * (x - x.mean()) / len(x)
        return (np.ones(len(x)) if self.model.audience is None else self.model.audience) / len(x)

    def _losses(
        self, x: Floats, moves: Moves, slope_u: Floats, slope_v: Floats, squares: Floats
    ) -> Floats:
        """`loss` after each move. `squares` has the sum of squares of each, about its mean."""
        change = moves.by_u * slope_u + moves.by_v * slope_v
        if self.target is None:
            return x.var() + change + squares / len(x)
        return np.abs(self.model.mean(x) + change - self.target)
