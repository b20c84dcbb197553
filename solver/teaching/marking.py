"""A class's answers to one challenge, marked from their picks alone."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from solver.contest import Contest
from solver.model.steady import NOISE
from solver.support.progress import during
from solver.support.spreadsheet import csv_bytes
from solver.teaching.challenge import solver_titles, standings
from solver.teaching.ranking import Ranking

BEST_FEW = 5  # The answers that everyone is shown.
_HEADER = (
    "round",
    "target",
    "place",
    "nickname",
    "leaders",
    "average",
    "error",
    "closer_than",
    "ranking",
)


class Mark(NamedTuple):
    """A pick, as rows of the network and as names, and the share of all picks that it beats."""

    name: str
    picks: Sequence[int]
    leaders: str
    mu: float
    error: float
    beaten: float


class Results(NamedTuple):
    """The `marks`, closest first, and those of BoundSearch and `best`. `exact` is the ranking's."""

    alpha: float
    exact: bool
    solvers: list[Mark]
    marks: list[Mark]

    def place(self, mark: Mark) -> int:
        """Its place in the class, from 1. Equal answers share one."""
        return 1 + sum(other.error < mark.error - NOISE for other in self.marks)

    def times_picked(self) -> Counter[int]:
        """How often each row was picked."""
        return Counter(row for mark in self.marks for row in mark.picks)

    def favourites(self, most: int) -> list[tuple[int, int]]:
        """Up to `most` rows, with their counts, each picked more often than every row left out."""
        common = self.times_picked().most_common()
        runner_up = common[most][1] if len(common) > most else 0
        return [(row, count) for row, count in common if count > runner_up]


def marked(
    contest: Contest,
    answers: Mapping[str, Sequence[int]],
    ranked: Ranking,
    alpha: float,
    **question: Any,
) -> Results:
    """The results of `answers`, which are rows by nickname, to a question of `Contest.select`."""
    network = contest.network

    def mark(name: str, picks: Sequence[int]) -> Mark:
        with during("Marking the answers"):
            mu = contest.mean([network.nodes[row] for row in picks])
        leaders = ", ".join(network.names[row][:60] for row in picks)
        return Mark(name, picks, leaders, mu, abs(mu - alpha), ranked.beaten(mu, alpha))

    _, search, best = standings(contest, question.get("pinned", ()), alpha, **question)
    solvers = zip(solver_titles(best), (search, best), strict=True)
    return Results(
        alpha,
        ranked.exact,
        [mark(name, network.indices(one.leaders)) for name, one in solvers],
        sorted((mark(*answer) for answer in answers.items()), key=lambda one: one.error),
    )


def results_csv(rounds: Iterable[tuple[int, Results]]) -> bytes:
    """A row for each answer of each numbered round. The solver's rows have no place."""
    rows: list[Sequence[object]] = [_HEADER]
    for number, results in rounds:
        places = [*map(results.place, results.marks), None, None]
        how = "exact" if results.exact else "sampled"
        rows += [
            (number, results.alpha, place, m.name, m.leaders, m.mu, m.error, m.beaten, how)
            for place, m in zip(places, results.marks + results.solvers, strict=True)
        ]
    return csv_bytes(rows)
