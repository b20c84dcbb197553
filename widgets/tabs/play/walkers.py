"""Random walkers from a node, and the share of them that meets party 1 first."""

from functools import partial

import bqplot as bq
import numpy as np

from solver.networks.network import counted
from solver.picture.palette import DIVERGING, PARTY_0, PARTY_1
from solver.teaching.walkers import Walks, release
from widgets.parts.figures import INK, figure, plot
from widgets.parts.panel import note, row
from widgets.parts.player import Board, Player, bar
from widgets.state.state import Overlay, State
from widgets.tabs.activity import NodeActivity

_TOKENS = 40
_SINGLE_STEPS = 20  # Later frames skip ahead.
_MOST = 100_000


class Walkers(NodeActivity):
    """Each release is walked to its end at once, then replayed step by step."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.walks: Walks | None = None
        self._steps = [0]
        self._rng = np.random.default_rng(0)
        self.player = Player(label="Step", help="Drag to move through the walk", interval=380)
        self.board, self.story = Board(state).add_class("os-tally"), note()
        scales = {"x": bq.LogScale(min=1, max=10), "y": bq.LinearScale(min=0, max=1)}
        self._share = bq.Lines(scales=scales, colors=[PARTY_1])
        self._opinion = bq.Lines(scales=scales, colors=[INK], stroke_width=1, line_style="dashed")
        chart = figure([self._opinion, self._share], "Walkers", "Share for Orange", height=220)
        self._count_axis = chart.axes[0]
        self.sided(chart.axes[1], "label")
        self._count_axis.tick_format = ",d"
        releases = [
            self.button(counted(n, "walker"), f"Release {n:,} more", partial(self.release, n))
            for n in (1, 20, 1000)
        ]
        self.on(self.player, self._show)
        self.arrange(
            "A walker hops to a random neighbour it follows, until a leader stops it. "
            "How many will meet Orange first?",
            self.node_box("Start from", "The node that the walkers leave from"),
            row(*releases),
            self.player,
            self.board,
            chart,
            self.story,
        )

    def begin(self) -> None:
        self.walks = None
        self.player.load(0)
        self._show(0)

    def pause(self) -> None:
        self.player.playing = False

    def release(self, count: int) -> None:
        """Send off `count` more walkers, and play their walk."""
        earlier = self.walks if self.walks and len(self.walks.steps) < _MOST else None

        def done(walks: Walks) -> None:
            longest = int(walks.steps.max())
            later = np.geomspace(_SINGLE_STEPS, max(longest, _SINGLE_STEPS), 12).round()
            self._steps = sorted({min(int(t), longest) for t in [*range(_SINGLE_STEPS), *later]})
            self.walks = walks if earlier is None else walks.after(earlier)
            self.player.load(len(self._steps) - 1, play=True)
            self._show(0)

        who = self.contest, self.result.s1, self.node, count
        self.compute("Walking", partial(release, *who, rng=self._rng, traced=_TOKENS), done)

    def _show(self, frame: int) -> None:
        network, name, walks = self.result.network, self.subject(self.node), self.walks
        opinion = self.result.opinions[network.index(self.node)]
        if walks is None:
            caption = f"{name} has the opinion {opinion:.3f}. Release some walkers from there."
            self.board.html = _tally_bar(opinion, [], ["", "", ""])
            self._chart(opinion, 0)
            self.story.value = "The dashed line is the node's opinion."
            self.paint(Overlay(caption, highlighted=[self.node]))
            return

        step, over = self._steps[frame], frame == len(self._steps) - 1
        tally, count = walks.tally(step), len(walks.steps)
        parts = [
            (tally.party_1, PARTY_1),
            (tally.innate, DIVERGING[-3]),
            (tally.walking, "transparent"),
            (tally.convinced - tally.innate, DIVERGING[2]),
            (tally.party_0, PARTY_0),
        ]
        blue, orange = self.state.scenario.sides
        words = [
            f"{tally.party_1:,} met {orange}",
            f"{tally.walking:,} walking" if tally.walking else "",
            f"{tally.party_0:,} met {blue}",
        ]
        self.board.html = _tally_bar(opinion, [(n / count, colour) for n, colour in parts], words)
        self._chart(opinion, count if over else int((walks.steps < 0).sum()))
        self.story.value = self._rules(tally.convinced, tally.walking if over else 0)
        caption = f"Step {step:,}: {counted(tally.walking, 'walker')} still on the way."
        if over:
            low, high = (means[-1] for means in walks.running_mean())
            orange = self.result.scenario.sides[1]
            share = f"between {low:.3f} and {high:.3f}" if tally.walking else f"{low:.3f}"
            caption = (
                f"After {counted(count, 'walker')}, the share for {orange} is {share}. "
                f"{name} has the opinion {opinion:.3f}."
            )
        tokens = [network.nodes[path[step]] if step < len(path) else None for path in walks.paths]
        self.paint(Overlay(caption, highlighted=[self.node], tokens=tokens))

    def _chart(self, opinion: float, count: int) -> None:
        """Draw the share after each of the first `count` walkers."""
        self._share.scales["x"].max = most = max(10, 1.5 * count)
        self._count_axis.tick_values = 10.0 ** np.arange(len(str(int(most))))
        plot(self._opinion, [1, most], [opinion, opinion])
        if self.walks is None or not count:
            plot(self._share, [], [])
        else:
            so_far = np.unique(np.geomspace(1, count, 200).round().astype(int))
            plot(self._share, so_far, np.array(self.walks.running_mean())[:, so_far - 1])

    def _rules(self, convinced: int, lost: int) -> str:
        said = ["With more walkers, the share closes in on the dashed line: the node's opinion."]
        if self.contest.kappa is not None:
            said.append("Influenced leaders stop only some of the walkers that pass.")
        if self.contest.conviction is not None:
            said.append(
                f"Conviction stopped {convinced:,}; each counts as an innate opinion (pale)."
            )
        elif convinced:
            said.append(f"{convinced:,} ended in a group with no leader, and took its view (pale).")
        if lost:
            said.append(f"{lost:,} walked too long to follow, so the share is a range.")
        return " ".join(said)


def _tally_bar(opinion: float, parts: list[tuple[float, str]], words: list[str]) -> str:
    """Party 1's walkers fill a bar from the left and party 0's from the right."""
    mark = f"left:{opinion:.2%};transform:translateX(-{opinion:.2%})"
    return (
        f'<div class="os-mark"><span style="{mark}">opinion {opinion:.3f}</span>'
        f'<b style="left:{opinion:.2%}"></b></div>{bar(*parts)}'
        f'<div class="os-ticks">{"".join(f"<span>{text}</span>" for text in words)}</div>'
    )
