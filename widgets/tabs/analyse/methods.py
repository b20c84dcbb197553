"""Every method on the present scenario, side by side."""

from functools import partial
from html import escape

from solver.methods import BY_NAME, METHODS
from solver.scenarios.comparison import Outcome, attempt, closest
from widgets.parts import wording
from widgets.parts.panel import note
from widgets.parts.player import Board, grid, small
from widgets.state.state import State
from widgets.tabs.activity import Activity


class Methods(Activity):
    """A table that fills a row at a time, the quick methods first."""

    ignores = ("method",)
    needs_target = True

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.outcomes: dict[str, Outcome] = {}
        self.board = Board(state).add_class("os-methods")
        self.arrange(
            "The same question, put to every method. Click one to use it.",
            self.board,
            note(
                "★ marks the closest. The error is the distance from the target. Each method is "
                "timed once, without reusing another's search."
            ).add_class("os-small"),
        )

    def begin(self) -> None:
        self.outcomes = {}
        self._next()

    def resume(self) -> None:
        winners = closest(self.outcomes.values()) if len(self.outcomes) == len(METHODS) else []
        rows = [self._row(method, method in winners) for method in METHODS]
        refused: dict[str, list[str]] = {}
        for outcome in self.outcomes.values():
            if outcome.refusal:
                refused.setdefault(outcome.refusal, []).append(self._name(outcome.method))
        whose = wording.average_heading(self.result.scenario)
        self.board.html = grid(["Method", whose, "Error", "Leaders", "Time"], rows) + "".join(
            f'<p class="os-small"><b>{escape(", ".join(names))}.</b> {escape(why)}</p>'
            for why, names in refused.items()
        )

    def _next(self, outcome: Outcome | None = None) -> None:
        if outcome is not None:
            self.outcomes[outcome.method] = outcome
        self.resume()
        if waiting := [method for method in METHODS if method not in self.outcomes]:
            method = min(waiting, key=lambda method: BY_NAME[method].slow)
            work = partial(attempt, self.result.scenario, method)
            self.compute("Comparing methods", work, self._next)

    def _name(self, method: str) -> str:
        """The name in the Method box, cut short to leave room for the numbers."""
        record = BY_NAME[method]
        if record.influenced_title and self.contest.kappa is not None:
            return record.influenced_title
        return record.short_title

    def _row(self, method: str, winner: bool) -> list[str]:
        outcome, name = self.outcomes.get(method), self._name(method)
        if outcome is None or (chosen := outcome.selection) is None:
            return [escape(name), "…" if outcome is None else "–", "", "", ""]
        button = self.board.choice(
            method,
            name,
            f"Use this method: {BY_NAME[method].title}",
            partial(self.state.change, method=method),
            aria_pressed=str(method == self.result.scenario.method).lower(),
        )
        seconds = outcome.seconds
        return [
            button + (" ★" if winner else ""),
            f"{chosen.mu:.4f}",
            small(chosen.error),
            f"{len(chosen.leaders):,}",
            f"{seconds:.1f} s" if seconds >= 1 else f"{max(1000 * seconds, 1):.0f} ms",
        ]
