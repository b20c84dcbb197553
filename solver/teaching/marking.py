"""A class's answers to one challenge, marked from their picks alone."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from solver.contest import Contest
from solver.errors import InputError
from solver.model.steady import NOISE
from solver.support.progress import during
from solver.support.spreadsheet import csv_bytes
from solver.teaching.challenge import solver_titles, standings
from solver.teaching.ranking import Ranking

LONGEST_NICKNAME = 20  # What a row of the results has room for on a phone.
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

    @classmethod
    def from_json(cls, saved: Mapping[str, Any]) -> "Results":
        """The results whose `_asdict()` was sent as JSON."""
        solvers, marks = ([Mark(*row) for row in saved[part]] for part in ("solvers", "marks"))
        return cls(saved["alpha"], saved["exact"], solvers, marks)

    def place(self, mark: Mark) -> int:
        """Its place in the class, from 1. Equal answers share one."""
        return 1 + sum(other.error < mark.error - NOISE for other in self.marks)


def nickname(text: str) -> str:
    """`text` on one line, short, and without the characters that cannot be seen.

    >>> nickname("  Ana \\u202e\\n B ")
    'Ana B'
    """
    seen = "".join(c for c in text[:200] if c.isprintable() or c.isspace())
    if not (name := " ".join(seen.split())[:LONGEST_NICKNAME].strip()):
        raise InputError("Type a nickname first.")
    return name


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
