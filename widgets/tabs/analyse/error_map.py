"""The error over targets and budgets, as a grid of buttons."""

from functools import partial

import numpy as np

from solver.networks.network import counted
from solver.picture.palette import SEQUENTIAL, Scale
from solver.scenarios.comparison import ALPHAS, budgets, errors_over_alpha
from solver.support.arrays import Floats
from widgets.parts.panel import note
from widgets.parts.player import Board, grid, small
from widgets.state.state import State
from widgets.tabs.activity import Activity, question

_POWERS = Scale("Error", "0.0001 or less", "1", -4, 0, SEQUENTIAL)


class ErrorMap(Activity):
    """The map fills a row at a time, and stays while the sliders move within it."""

    ignores = ("alpha", "k")
    needs_target = True

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.errors: dict[int, Floats] = {}
        self._budgets: list[int] = []
        self.board = Board(state).add_class("os-error-map")
        self.arrange(
            "How close does this method get, for each target and number of leaders? "
            "Click a cell to set the sliders.",
            self.board,
            note(
                "Pale cells are near misses or hits. Dark ones on the right need more leaders; "
                "on the left, even one leader may be too much."
            ).add_class("os-small"),
        )

    def begin(self) -> None:
        self.errors, self._budgets = {}, self._rows()
        self.board.clear()
        self._next()

    def resume(self) -> None:
        if self.result.scenario.k > self._budgets[-1] and self._rows() != self._budgets:
            self.begin()
        else:
            self._show()

    def _rows(self) -> list[int]:
        scenario, free = self.result.scenario, len(self.result.network) - len(self.result.s0)
        return budgets(scenario.k, max(1, len(scenario.pinned)), free)

    def _next(self) -> None:
        self._show()
        if (k := next((k for k in self._budgets if k not in self.errors), None)) is not None:

            def done(errors: Floats) -> None:
                self.errors[k] = errors
                self._next()

            rest = question(self.result.scenario, "alpha", "k")
            work = partial(errors_over_alpha, self.contest, k, **rest)
            self.compute("Mapping the error", work, done)

    def _show(self) -> None:
        rows = [[f"{k:,}", *self._cells(k)] for k in self._budgets]
        ticks = "".join(f"<span>{t}</span>" for t in ("≤ 0.0001", "0.001", "0.01", "0.1", "1"))
        ramp = f"linear-gradient(90deg, {', '.join(SEQUENTIAL)})"
        self.board.html = (
            '<div class="os-axis">Target opinion (α)</div>'
            + grid(["k", *(f"{alpha:g}" for alpha in ALPHAS)], rows)
            + '<div class="os-axis">Error: the distance from the target</div>'
            f'<div class="os-ramp" style="background:{ramp}">'
            f'</div><div class="os-ticks">{ticks}</div>'
        )

    def _cells(self, k: int) -> list[str]:
        if k not in self.errors:
            return ["·"] * len(ALPHAS)
        errors, scenario = self.errors[k], self.result.scenario
        colours = _POWERS.hex(np.log10(np.maximum(errors, 1e-9)))
        cells = []
        for alpha, error, colour in zip(ALPHAS, errors, colours, strict=True):
            words = f"Target {alpha:g}, up to {counted(k, 'leader')}: error {small(error)}"
            cells.append(
                self.board.choice(
                    f"{alpha:g},{k}",
                    f"{error:.{2 if error >= 0.095 else 3}f}".removeprefix("0"),
                    words,
                    partial(self.state.change, alpha=alpha, k=k),
                    aria_label=words,
                    aria_pressed=str(
                        k == scenario.k and abs(alpha - scenario.alpha) < 1e-9
                    ).lower(),
                    style=f"background:{colour};color:{_ink(colour)}",
                )
            )
        return cells


def _ink(colour: str) -> str:
    """Black or white, whichever has the higher contrast with `colour`, as WCAG measures it.

    >>> _ink("#777777"), _ink("#707070")
    ('#000', '#fff')
    """
    channels = np.array(list(bytes.fromhex(colour[1:]))) / 255
    luminance = ((channels + 0.055) / 1.055) ** 2.4 @ [0.2126, 0.7152, 0.0722]
    return "#000" if luminance > 0.179 else "#fff"
