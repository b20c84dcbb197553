"""BoundSearch, one trial at a time."""

import math
from collections.abc import Sequence
from functools import partial
from html import escape

from solver.networks.network import Node, counted
from solver.picture.palette import PARTY_1, SEQUENTIAL
from solver.search.selection import Selection, Trial
from solver.support.arrays import Floats
from widgets.parts import wording
from widgets.parts.panel import note, show
from widgets.parts.player import Board, Player
from widgets.state.state import Overlay, State
from widgets.tabs.activity import Activity, question

_LEFT, _WIDTH = 12, 306  # Of the number lines, in the picture's units.


class Search(Activity):
    """Frame 0 is the start, frame t the t-th trial, and the last frame the answer."""

    ignores = ("method",)
    needs_target = True
    selection: Selection

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._opinions: dict[tuple[Node, ...], Floats] = {}
        self.player = Player(label="Trial", help="Drag to move through the trials", interval=2500)
        self.board = Board(state).add_class("os-search")
        self.story = note()
        self.on(self.player, self._show)
        self.arrange(
            "Greedy keeps taking the strongest leader that leaves the average under a bound. "
            "BoundSearch hunts for the bound that lands closest to the target.",
            self.player,
            self.board,
            self.story,
        )

    def begin(self) -> None:
        self.player.load(0)
        self.board.clear()
        self.story.value = ""
        contest, rest = self.contest, question(self.result.scenario, "method")

        def work() -> tuple[Selection, dict[tuple[Node, ...], Floats]]:
            chosen = contest.select(method="bound-search", **rest)
            sets = {tuple(rest["pinned"]), *(trial.leaders for trial in chosen.trace)}
            return chosen, {leaders: contest.opinions(leaders) for leaders in sets}

        self.compute("Running BoundSearch", work, self._load)

    def pause(self) -> None:
        self.player.playing = False

    def _load(self, run: tuple[Selection, dict[tuple[Node, ...], Floats]]) -> None:
        self.selection, self._opinions = run
        show(self.player, trace := self.selection.trace)
        if trace:
            self.player.load(len(trace) + 1)
            self._show(0)
        else:
            self.story.value = (
                "There is nothing to search for: the average is at or above the target before "
                "anyone is recruited. Raise the target."
            )

    def _show(self, frame: int) -> None:
        if not self.player.last:
            return
        chosen, trace = self.selection, self.selection.trace
        intervals = [(chosen.alpha, 1.0), *((trial.low, trial.high) for trial in trace)]
        if frame == 0:
            leaders = self.result.scenario.present(self.result.scenario.pinned)
            caption = f"BoundSearch starts. The target is {chosen.alpha:g}."
            picture = _picture(chosen.alpha, intervals[0], intervals[0], None)
            story = (
                f"The best bound lies between the target, {chosen.alpha:g}, and 1. "
                "Step forward to try the loosest bound first."
            )
            if self.result.scenario.budget is not None:
                story += (
                    " With a budget the search runs twice, ranking leaders by their gain and by "
                    "their gain for the cost. This is the run that came closer."
                )
        elif frame <= len(trace):
            trial, before = trace[frame - 1], intervals[frame - 1]
            leaders, digits = trial.leaders, _digits(before)
            caption = (
                f"Trial {frame} of {len(trace)}: under the bound {trial.bound:.{digits}f}, Greedy "
                f"takes {counted(len(leaders), 'leader')} and reaches {trial.mu:.{digits}f}."
            )
            picture = _picture(chosen.alpha, before, intervals[frame], trial)
            story = f"Greedy takes {self._listed(leaders)}. {reason(trial, before, chosen.alpha)}"
        else:
            leaders = tuple(chosen.leaders)
            caption = (
                f"BoundSearch's answer: {counted(len(leaders), 'leader')}, for an average of "
                f"{chosen.mu:.4f} (target {chosen.alpha:g})."
            )
            picture = _picture(chosen.alpha, intervals[-2], intervals[-1], None)
            story = (
                "The interval is now narrower than the precision (δ), so the search stops and "
                f"keeps the closest set it saw: {self._listed(leaders)}."
            )
        self.board.html = picture + self._chips(frame)
        self.story.value = story
        self.paint(Overlay(caption, self._opinions[leaders], leaders))

    def _chips(self, frame: int) -> str:
        """A button for each trial, starred where it was the closest so far."""
        chips = (
            self.board.choice(
                str(number),
                f"{number}{'★' if trial.improved and number <= frame else ''}",
                f"Go to trial {number}. A star marks a new closest set.",
                partial(self.player.go, number),
                aria_pressed=str(number == frame).lower(),
            )
            for number, trial in enumerate(self.selection.trace, 1)
        )
        return f'<div class="os-chips">{"".join(chips)}</div>'

    def _listed(self, leaders: Sequence[Node]) -> str:
        return wording.named(self.result.network, leaders, 8) or "nobody"


def reason(trial: Trial, before: tuple[float, float], alpha: float) -> str:
    """Why the interval of bounds went from `before` to the trial's."""
    digits = _digits(before)
    low, high = (f"{end:.{digits}f}" for end in (trial.low, trial.high))
    miss = f"{abs(trial.mu - alpha):.{digits}f}"
    record = ", the closest yet" if trial.improved else ""
    if trial.mu > alpha:
        said = f"That overshoots the target by {miss}{record}. "
        if trial.stopped:
            said += "More leaders could only add to that, so Greedy was stopped. "
        if trial.high < before[1]:
            return (
                f"{said}No bound above this average can do better, so the top of the interval "
                f"comes down by halves to {high}."
            )
        return f"{said}That is in the upper half of the interval, so the middle is tried next."
    said = f"That falls short of the target by {miss}{record}. "
    if alpha - trial.mu < 1e-12:
        said = "That hits the target. "
    if trial.bound >= before[1]:
        return f"{said}This was the loosest bound still worth trying, so the interval closes."
    said += "Tighter bounds give these same leaders, so the bottom of the interval rises"
    if trial.high < before[1]:
        return f"{said}. Overshooting by more would be no better, so the top falls to {high}."
    return f"{said} to {low}."


def _digits(interval: tuple[float, float]) -> int:
    """Enough decimals to tell places in `interval` apart."""
    return max(4, 3 - math.floor(math.log10(max(interval[1] - interval[0], 1e-12))))


def _picture(
    alpha: float, before: tuple[float, float], after: tuple[float, float], trial: Trial | None
) -> str:
    """The line from 0 to 1, and under it the interval `before`, magnified, with `after` on it."""
    low, high = before

    def whole(value: float) -> float:
        return _LEFT + _WIDTH * value

    def zoomed(value: float) -> float:
        return whole(min(1, max(0, (value - low) / (high - low))) if high > low else 1)

    def text(x: float, y: float, words: str, colour: str = "currentColor") -> str:
        anchor = "start" if x < 60 else "end" if x > 270 else "middle"
        place = f'x="{x:.1f}" y="{y}" text-anchor="{anchor}"'
        return f'<text {place} fill="{colour}">{escape(words)}</text>'

    def band(start: float, end: float, y: int, height: int, colour: str) -> str:
        width = max(end - start, 2)
        return (
            f'<rect x="{start:.1f}" y="{y}" width="{width:.1f}" height="{height}" fill="{colour}"/>'
        )

    def pin(x: float, y: int, height: int, colour: str = "currentColor") -> str:
        return band(x - 1, x + 1, y, height, colour)

    rest, cut, kept = SEQUENTIAL[:3]
    digits, right = _digits(before), whole(1)
    parts = [
        band(_LEFT, right, 22, 8, "#dfe2e6"),
        band(whole(low), whole(high), 22, 8, kept),
        f'<path d="M{whole(low):.1f} 30H{whole(high):.1f}L{right} 84H{_LEFT}Z" fill="{rest}"/>',
        pin(whole(alpha), 17, 13),
        text(whole(alpha), 13, "target"),
        text(_LEFT, 44, "0"),
        text(right, 44, "1"),
        band(_LEFT, right, 84, 22, cut),
        band(zoomed(after[0]), zoomed(after[1]), 84, 22, kept),
        text(_LEFT, 120, f"{low:.{digits}f}"),
        text(right, 120, f"{high:.{digits}f}"),
        text(whole(0.5), 158, "Dark: bounds still in play. Pale: just ruled out.", "#666"),
    ]
    if trial is not None:
        reached = f"{'← ' * (trial.mu < low)}average {trial.mu:.{digits}f}"
        parts += [
            pin(zoomed(trial.bound), 76, 30),
            text(zoomed(trial.bound), 72, f"bound {trial.bound:.{digits}f}"),
            f'<circle cx="{whole(trial.mu):.1f}" cy="26" r="4" fill="{PARTY_1}"/>',
            pin(zoomed(trial.mu), 84, 24, PARTY_1) if trial.mu >= low else "",
            text(zoomed(trial.mu), 137, reached, PARTY_1),
        ]
    label = f"The bounds in play run from {after[0]:.{digits}f} to {after[1]:.{digits}f}"
    return f'<svg viewBox="0 0 330 164" role="img" aria-label="{label}">{"".join(parts)}</svg>'
