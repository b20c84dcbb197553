"""Lesson 4: pick k leaders by hand, beside the solver's methods."""

import ipywidgets as w

from solver.contest import Contest
from solver.errors import InputError
from solver.networks.network import Network, Node, counted
from widgets.lessons.lesson import Lesson, toggled
from widgets.parts.panel import table

RIVALS = {"greedy": "Greedy", "bound-search": "BoundSearch", "brute-force": "Every set tried"}
MOST_LEADERS = 6


class Choosing(Lesson):
    """A click recruits a leader for party 1. The methods' answers stay hidden until asked for."""

    def __init__(self, network: Network, s0: list[Node], alpha: float, k: int) -> None:
        super().__init__(network)
        self._contest = Contest(network, s0)
        self.picks: list[Node] = []
        self.alpha, self.k = self.target(alpha), self.budget(k, MOST_LEADERS, self._trim)
        self.reveal = self.control(
            "Show what the methods choose",
            "Compare your leaders with Greedy's, BoundSearch's and the optimum.",
            w.Checkbox(indent=False),
        )
        self.scores = w.HTML()
        self.arrange(
            "Click someone to recruit them for Orange, and again to let them go.",
            *(self.alpha, self.k, self.reveal, self.scores),
        )

    def click(self, node: Node) -> None:
        if node in self._contest.s0:
            raise InputError(f"{self.named([node])} leads Blue and cannot be recruited.")
        if len(picks := toggled(self.picks, node)) > self.k.value:
            raise InputError(f"You may have {counted(self.k.value, 'leader')}. Let one go first.")
        self.picks = picks

    def draw(self) -> str:
        contest, alpha, k = self._contest, self.alpha.value, self.k.value
        opinions = contest.opinions(self.picks)
        self.picture.colour(opinions, contest.s0, self.picks)
        mu = float(opinions.mean())
        rows = [("You", self.picks, mu)]
        for method, name in RIVALS.items() if self.reveal.value else ():
            choice = contest.select(alpha, k, method)
            rows.append((name, choice.leaders, choice.mu))
        self.scores.value = table(
            ("", "Leaders", "Average", "Error"),
            [(who, self.named(s1), f"{x:.4f}", f"{abs(x - alpha):.4f}") for who, s1, x in rows],
        )
        return (
            f"With {len(self.picks)} of {counted(k, 'leader')} the average opinion is {mu:.4f}, "
            f"which is {abs(mu - alpha):.4f} from the target {alpha:.2f}."
        )

    def _trim(self) -> None:
        del self.picks[self.k.value :]
