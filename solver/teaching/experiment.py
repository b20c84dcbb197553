"""An experiment on a class: answer alone, see the average of those whom you follow, answer again.

The design is that of Becker, Brackbill and Centola (PNAS, 2017). Answers run from 0 to `TOP`. A
player is known by their place, which is a row of the network.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import networkx as nx
import numpy as np

from solver.errors import InputError
from solver.evidence import fit_to
from solver.evidence.findings import Fit
from solver.evidence.regression import FOLDS
from solver.networks.network import Network
from solver.support.arrays import Floats
from solver.support.spreadsheet import csv_bytes
from solver.teaching.survey import TOP

# In their data, one susceptibility of 0.62 to 0.66 fits both random ties and stars, and about a
# fifth of people do not move in a round.
USUAL_SUSCEPTIBILITY, _STILL = 0.65, 0.2
_NOISE = 4  # Of a simulated answer, in points: enough that a rehearsal's fit is not perfect.
FEWEST_PLAYERS = 3
_SEEN = 4

FOUR, STAR, CAMPS = "Each sees four others", "A star", "Two camps"

Tie = tuple[int, int, float]  # Who follows whom, and with what weight.


def dealt(shape: str, first: Sequence[float], rng: np.random.Generator) -> list[Tie]:
    """Mutual ties among those who gave the `first` answers.

    The camps are the lower and the upper half of the answers, and one tie joins them.

    >>> dealt(STAR, [10, 20, 30], np.random.default_rng(0))
    [(2, 0, 1.0), (0, 2, 1.0), (2, 1, 1.0), (1, 2, 1.0)]
    """
    places = rng.permutation(len(first)).tolist()
    if shape == STAR:
        pairs = [(places[0], other) for other in places[1:]]
    elif shape == CAMPS:
        places.sort(key=lambda place: first[place])
        low, high = places[: len(places) // 2], places[len(places) // 2 :]
        pairs = [*_regular(low, rng), *_regular(high, rng), (low[-1], high[0])]
    else:
        pairs = _regular(places, rng)
    return [tie for u, v in pairs for tie in ((u, v, 1.0), (v, u, 1.0))]


def _regular(places: list[int], rng: np.random.Generator) -> list[tuple[int, int]]:
    """A connected random graph in which each has four ties, or as many as there are others."""
    while True:
        graph = nx.random_regular_graph(
            min(_SEEN, len(places) - 1), len(places), seed=int(rng.integers(2**32))
        )
        if nx.is_connected(graph):
            return [(places[u], places[v]) for u, v in graph.edges]


def ties_of(network: Network) -> list[Tie]:
    """Every tie of `network`, with a mutual one in both directions."""
    edges = network.adjacency.tocoo()
    return list(zip(edges.row.tolist(), edges.col.tolist(), edges.data.tolist(), strict=True))


def ties_among(ties: Sequence[Tie], rows: Sequence[int]) -> list[Tie]:
    """The ties between these `rows`, each of which is renumbered by its position."""
    place = {row: i for i, row in enumerate(rows)}
    kept = [(place[u], place[v], weight) for u, v, weight in ties if u in place and v in place]
    if not kept:
        raise InputError("None of those who have answered follows another. Wait for more answers.")
    return kept


@dataclass(frozen=True, eq=False)
class Experiment:
    """All that is fixed before anyone sees an average, and so the forecast too.

    Attributes:
        ties: among the places.
        first: the answer that each gave alone.
        susceptibility: the forecast's λ.
        leaders: the places of those who hold 0, and of those who hold `TOP`.
    """

    ties: Sequence[Tie]
    first: Sequence[float]
    susceptibility: float = USUAL_SUSCEPTIBILITY
    leaders: Sequence[Sequence[int]] = ((), ())

    @cached_property
    def network(self) -> Network:
        """The places, numbered from 1."""
        nodes = range(1, len(self.first) + 1)
        network = Network.from_arrays(nodes, *zip(*self.ties, strict=True), directed=True)
        return replace(network, directed=bool((network.adjacency != network.adjacency.T).nnz))

    @cached_property
    def held(self) -> dict[int, int]:
        """The answer that each leader holds."""
        return dict.fromkeys(self.leaders[0], 0) | dict.fromkeys(self.leaders[1], TOP)

    def seen(self, answers: Floats) -> Floats:
        """The average that each is shown after these `answers`; NaN for one who follows nobody."""
        network = self.network
        degrees = np.where(network.degrees > 0, network.degrees, np.nan)
        return network.adjacency @ self.led(answers) / degrees

    def answers(self, later: Sequence[Mapping[int, float]]) -> Floats:
        """A row a round, from the `later` answers by place. Who misses one keeps their last."""
        rows = [np.array(self.first, dtype=float)]
        for given in later:
            rows.append(self.led(rows[-1]))
            rows[-1][list(given)] = list(given.values())
        return np.array(rows)

    def forecast(self, rounds: int) -> Floats:
        """Friedkin and Johnsen's answers: λ of the average that is seen, and 1 − λ of one's first.

        >>> Experiment([(0, 1, 1), (1, 0, 1)], [0, 100], 0.5).forecast(3).tolist()
        [[0.0, 100.0], [50.0, 50.0], [25.0, 75.0]]
        """
        rows = [np.array(self.first, dtype=float)]
        for _ in range(rounds - 1):
            rows.append(self._replies(self.seen(rows[-1]), self.susceptibility))
        return np.array(rows)

    def simulated(self, last: Floats, rng: np.random.Generator) -> list[int]:
        """Made-up answers after the `last`: the usual model, with noise and some who stay put."""
        noise = rng.normal(0, _NOISE, len(last))
        moved = self._replies(self.seen(last), USUAL_SUSCEPTIBILITY) + noise
        answers = np.where(rng.random(len(last)) < _STILL, last, moved)
        return self.led(answers).clip(0, TOP).round().astype(int).tolist()

    def fitted(self, later: Sequence[Mapping[int, float]]) -> Fit:
        """The fit to the first and last answers. Raises `InputError` if there can be none.

        A few rounds do not reach the steady state. So each last answer is modelled as one step from
        the average that its giver was shown.

        Someone who never answered again is not scored: they would pass for one who does not listen.
        """
        again = self._scored(later)
        if len(again) < FOLDS:
            raise InputError(
                f"The class's own λ needs {FOLDS} people who answered again and did not lead, "
                f"and there were {len(again)}."
            )
        seen = np.full(len(self.first), np.nan)
        for before, given in zip(self.answers(later)[:-1], later, strict=True):
            seen[list(given)] = self.seen(before)[list(given)]
        found = fit_to(
            partial(self._replies, seen),
            self.network,
            self.first,
            self.last(later),
            scale=(0, TOP),
            leaders=[place + 1 for place in self.held],
        )
        # They moved because they were told to, and how far would give their first answers away.
        return replace(found, leaders_moved=None)

    def last(self, later: Sequence[Mapping[int, float]]) -> list[float | None]:
        """Each one's last answer, or None if they gave none after the first."""
        newest = {place: value for given in [*later, self.held] for place, value in given.items()}
        return [newest.get(place) for place in range(len(self.first))]

    def misses(self, later: Sequence[Mapping[int, float]]) -> tuple[float, float] | None:
        """The mean distance of the last answers from the forecast, and from the first answers.

        It is over those whom `fitted` scores, and None if there are none.
        """
        if not (scored := self._scored(later)):
            return None
        real, forecast = self.answers(later), self.forecast(len(later) + 1)
        model, no_change = np.abs(real[-1] - [forecast[-1], real[0]])[:, scored].mean(axis=1)
        return float(model), float(no_change)

    def csv(
        self, later: Sequence[Mapping[int, float]], names: Sequence[str], simulated: Sequence[bool]
    ) -> bytes:
        """A row for each place in each round."""
        real, forecast = self.answers(later), self.forecast(len(later) + 1)
        follows = np.split(self.network.adjacency.indices + 1, self.network.adjacency.indptr[1:-1])
        header = "round place name simulated holds follows saw answer answered forecast"
        rows: list[Sequence[object]] = [header.split()]
        for i, answers in enumerate(real):
            saw = self.seen(real[i - 1]) if i else np.full(len(answers), np.nan)
            rows += [
                (
                    *(i + 1, place + 1, names[place], int(simulated[place])),
                    *(self.held.get(place), " ".join(map(str, follows[place]))),
                    *(float(saw[place].round()), int(answer), int(not i or place in later[i - 1])),
                    float(forecast[i, place].round(2)),
                )
                for place, answer in enumerate(answers)
            ]
        return csv_bytes(rows)

    def led(self, answers: Floats) -> Floats:
        """`answers`, with each leader at their end."""
        led = np.array(answers, dtype=float)
        led[list(self.held)] = list(self.held.values())
        return led

    def _scored(self, later: Sequence[Mapping[int, float]]) -> list[int]:
        return sorted({place for given in later for place in given} - self.held.keys())

    def _replies(self, seen: Floats, susceptibility: float) -> Floats:
        first = np.array(self.first, dtype=float)
        return self.led(first + susceptibility * np.nan_to_num(seen - first))
