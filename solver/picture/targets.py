"""One question's results at many targets, kept for a slider to come to."""

from solver.scenarios.scenario import Result, Scenario
from solver.support.cache import Cache

#: The α slider has so many steps from 0 to 1.
STEPS = 100
# What the results may take. It holds every step up to 147,000 nodes, and 49 on 300,000.
_MOST_BYTES = 128 * 2**20
_BYTES_A_NODE = 9  # An opinion, and in a network in pieces whether a leader reaches it.
_PAGE = 5  # The steps that Page Up and Page Down take.


class Targets:
    """Results that differ from `first` in α alone. Those that were used last are kept."""

    def __init__(self, first: Result) -> None:
        self._first = first
        self._most = min(_MOST_BYTES // (_BYTES_A_NODE * len(first.network)), STEPS + 1)
        self._results: Cache[Result] = Cache(max(self._most, 1), bulky=True)

    def fits(self, scenario: Scenario) -> bool:
        """Whether `scenario` asks the same question, but for its target."""
        return self._first.answers(scenario.changed(alpha=self._first.scenario.alpha))

    def peek(self, alpha: float) -> Result | None:
        return self._results.peek(alpha)

    def keep(self, result: Result) -> None:
        self._results.get(result.scenario.alpha, lambda: result)

    def solve(self, alpha: float) -> None:
        """Keep the result for `alpha`, with what its scene will ask of it."""
        if self.peek(alpha) is None:
            result = self._first.scenario.changed(alpha=alpha).solve(self._first.contest)
            if not result.network.strongly_connected:
                result.basis()
            self.keep(result)

    def around(self, alpha: float, came_from: float) -> tuple[list[float], list[float]]:
        """The targets that one key leads to from `alpha`, and then as many others as there is
        room for. The nearest go first, and of two the one that lies onward.

        Those below the average with no recruit are left out: they need no search.
        """
        selection = self._first.selection
        least = 0 if selection is None else int(selection.path[0] * STEPS)
        here, onward = round(alpha * STEPS), 1 if alpha >= came_from else -1
        keys = [onward, onward * _PAGE, -onward, -onward * _PAGE]
        if round(abs(alpha - came_from) * STEPS) == _PAGE:
            keys[:2] = reversed(keys[:2])
        others = sorted(range(-STEPS, STEPS + 1), key=lambda move: (abs(move), -move * onward))
        moves = [m for m in dict.fromkeys([*keys, *others]) if least <= here + m <= STEPS]
        moves = moves[: self._most]
        return (
            [(here + move) / STEPS for move in moves if move in keys],
            [(here + move) / STEPS for move in moves if move not in keys],
        )
