"""Lesson 7: one leader under averaging, copying and a threshold."""

import ipywidgets as w

from solver.contest import Contest
from solver.errors import InputError
from solver.networks.network import Network, Node
from solver.support.arrays import Floats
from solver.teaching.comparison import rivals
from widgets.lessons.lesson import Lesson
from widgets.parts.panel import table

RULES = {"Averaging": "averaging", "Copying": "voter", "Threshold": "threshold"}
RUNS = 1000  # Luck then moves an average by about 0.01.


class OtherRules(Lesson):
    """A click moves party 1's one leader, who starts as the best choice under averaging."""

    def __init__(self, network: Network, s0: list[Node], threshold: float) -> None:
        super().__init__(network)
        self._contest = Contest(network, s0)
        self.leaders = self._contest.select(1, 1, "best").leaders
        self._most_followed = rivals(self._contest, 1)[0]
        self._copying: dict[tuple[Node, ...], Floats] = {}
        self.rule = self.control(
            "Rule", "How people change their minds.", w.Dropdown(options=RULES)
        )
        self.threshold = self.control(
            "Threshold",
            "The share of your ties that must have turned before you do.",
            w.FloatSlider(threshold, min=0.05, max=1, step=0.05),
        )
        self.scores = w.HTML()
        self.arrange(
            "Click someone to make them Orange's leader.", self.rule, self.threshold, self.scores
        )

    def click(self, node: Node) -> None:
        if node in self._contest.s0:
            raise InputError(f"{self.named([node])} leads Blue and cannot be recruited.")
        self.leaders = [node]

    def draw(self) -> str:
        teams = self.leaders, self._most_followed
        ends = {name: [self._end(team, rule) for team in teams] for name, rule in RULES.items()}
        opinions = ends[self.rule.label][0]
        self.picture.colour(opinions, self._contest.s0, self.leaders)
        self.scores.value = table(
            ("Rule", self.named(self.leaders), f"{self.named(self._most_followed)}, most followed"),
            [(name, *(f"{x.mean():.2f}" for x in both)) for name, both in ends.items()],
        )
        return (
            f"{self.rule.label}: with {self.named(self.leaders)} leading Orange, the average "
            f"opinion ends at {opinions.mean():.2f}."
        )

    def _end(self, s1: list[Node], rule: str) -> Floats:
        """Everyone's final opinion; under copying, its mean over many runs."""
        if rule == "averaging":
            return self._contest.opinions(s1)
        if rule == "threshold":
            return self._contest.simulate(s1, rule, threshold=self.threshold.value).opinions
        if (key := tuple(s1)) not in self._copying:
            self._copying[key] = self._contest.simulate(s1, rule, runs=RUNS).opinions
        return self._copying[key]
