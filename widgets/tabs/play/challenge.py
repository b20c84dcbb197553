"""The student picks the leaders, then sees how the solver did."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

import ipywidgets as w
import numpy as np

from solver.errors import InputError
from solver.networks.checks import spendable
from solver.networks.network import Node, counted
from solver.picture.palette import SEQUENTIAL
from solver.scenarios.scenario import Scenario
from solver.support.arrays import Floats
from solver.teaching.challenge import Contestant, prices, puzzle_target, solver_titles, standings
from solver.teaching.ranking import Ranking, ranking
from widgets.parts import wording
from widgets.parts.panel import labelled, note, row
from widgets.parts.place import CHALLENGE
from widgets.parts.player import Board, bar, grid, small
from widgets.state.state import Overlay, State
from widgets.tabs.activity import Activity, question

MOST_ROUNDS = 8


@dataclass
class Round:
    """A question, the picks after each step at it, and the steps that were undone."""

    scenario: Scenario
    steps: list[tuple[Node, ...]]
    undone: list[tuple[Node, ...]] = field(default_factory=list)


class Challenge(Activity):
    """Until `reveal`, the page shows nothing that the solver chose."""

    ignores = ("method",)
    needs_target = True

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._rounds: list[Round] = []  # The present one is last.
        self._seen: Scenario | None = None
        self.standings: list[Contestant] = []
        self._pinned: tuple[Node, ...] = ()
        self._rng = np.random.default_rng()
        self.task, self.verdict = note().add_class("os-lead"), note().add_class("os-lead")
        self.chips, self.board = Board(state).add_class("os-picks"), Board(state)
        self.hint = w.Checkbox(indent=False)
        self._reveal = self.button(
            "Reveal", "Score your leaders against the solver's", self.reveal, primary=True
        )
        self.on(self.hint, lambda _: self._show_picks())
        self._box = self.node_box("Pick a leader", "Naming a picked node again drops it")
        self._alone = row(
            self._reveal,
            self.button("Start over", "Drop your picks, and keep the target", self._start_over),
            self.button("New target", "Play again with another target", self.new_target),
        )
        self.arrange(
            "Can you beat the solver? Its answer stays hidden. To play as a class, press Share.",
            self.task,
            self.chips,
            self._box,
            labelled("Show opinions as I pick", "An easier game: see each effect", self.hint),
            self._alone,
            *self.class_parts(),
            self.verdict,
            self.board,
        )
        self.add_class("os-challenge")

    def class_parts(self) -> list[w.Widget]:
        """What a subclass shows above the results."""
        return []

    @property
    def picks(self) -> list[Node]:
        """The player's leaders, pinned ones first."""
        return list(self._rounds[-1].steps[-1])

    def begin(self) -> None:
        scenario = self.result.scenario
        self._pinned = scenario.present(scenario.pinned)
        # Picks outlast a slip of a slider: back at their question, they are there again.
        played = [one for one in self._rounds[-MOST_ROUNDS:] if len(one.steps) > 1 or one.undone]
        now = next((one for one in played if self.alike(one.scenario, scenario)), None)
        now = now or Round(scenario, [self._pinned])
        self._rounds = [*(one for one in played if one is not now), now]
        budget = scenario.budget
        within = "" if budget is None else f" within a budget of {wording.price(budget)}"
        self.task.value = (
            f"Pick up to {counted(scenario.k, 'leader')} for {scenario.sides[1]}{within}, and "
            f"bring {wording.average(scenario)} as close as you can to {scenario.alpha:g}."
        )
        self._show_picks()

    def resume(self) -> None:
        self.state.on_click = self.clicked
        now = self._rounds[-1]
        self.state.own_steps = (
            partial(self._move, now.steps, now.undone) if len(now.steps) > 1 else self._no_pick(),
            partial(self._move, now.undone, now.steps) if now.undone else None,
        )

    def outdated(self) -> None:
        # Conceal now, or the answer to the new question would flash by.
        state = self.state
        state.on_click, state.own_steps = lambda _: None, None
        if not state.concealed:
            unknown = None if state.result is None else np.full(len(state.result.network), np.nan)
            state.overlay = Overlay(" ", unknown, (), conceal=True)

    def hidden(self) -> None:
        super().hidden()
        self.state.on_click = None

    def leave(self, go: Callable[[], object]) -> None:
        """Ask before giving away the answer of a challenge that was handed out."""
        scenario = self.state.scenario

        def give_up() -> None:
            self._seen = scenario
            go()

        seen = self._seen is not None and self._seen.same_contest(scenario)
        if scenario.opens_on == CHALLENGE and self.state.concealed and not seen:
            self.state.say(
                "Leaving the challenge shows its answer.",
                ("Keep playing", lambda: None),
                ("Leave", give_up),
            )
        else:
            go()

    def clicked(self, node: Node) -> None:
        """Pick `node`, or drop it if it is picked."""
        scenario, name = self.result.scenario, self.subject(node)
        if node in self.result.s0:
            raise InputError(f"{name} leads {scenario.sides[0]}. Pick someone else.")
        if node in self._pinned:
            raise InputError(f"{name} is pinned, so everyone must play with it.")
        if node in self.picks:
            self._step(tuple(v for v in self.picks if v != node))
        elif node not in scenario.contest_arguments().get("candidates", [node]):
            raise InputError(f"{name} is not a candidate. Pick someone else.")
        elif len(self.picks) >= scenario.k:
            raise InputError(f"You have {counted(scenario.k, 'leader')} already. Drop one first.")
        else:
            self._check_budget(node)
            self._step((*self.picks, node))

    def reveal(self) -> None:
        """Score the picks against BoundSearch and the optimum."""
        rest = question(self.result.scenario, "method")
        work = partial(standings, self.contest, self.picks, **rest)
        self.compute("Looking for the optimum", work, self._show_standings)

    def new_target(self, use: Callable[[float], object] | None = None) -> None:
        """Move the target to one whose answer has not been on the screen, or give it to `use`."""
        scenario = self.result.scenario
        asked = self.contest, scenario.k, self._pinned, scenario.alpha, self._rng
        work = partial(puzzle_target, *asked, **scenario.cost_arguments())
        self.compute("Choosing a target", work, use or (lambda a: self.state.change(alpha=a)))

    def _ranking(self) -> Callable[[], Ranking]:
        """The work of ranking all picks."""
        scenario = self.result.scenario
        allowed, costs = scenario.contest_arguments().get("candidates"), scenario.cost_arguments()
        return partial(
            ranking, self.contest, scenario.k, pinned=self._pinned, candidates=allowed, **costs
        )

    def _no_pick(self) -> Callable[[], object] | None:
        """What Undo does once the picks are gone: None lets it undo the scenario's last step.

        One press too many must not swap the question. So that step is undone only if it keeps the
        question, or leads back to picks or to a challenge as it was handed out.
        """
        past = [step.scenario for step in self.state.history.past[:MOST_ROUNDS]]
        if (
            not past
            or past[0].opens_on == CHALLENGE
            or self.alike(past[0], self.result.scenario)
            or any(self.alike(one.scenario, old) for one in self._rounds[:-1] for old in past)
        ):
            return None
        return partial(self.state.say, "There is no pick to take back.")

    def _prices(self, picks: Sequence[Node]) -> Floats:
        return prices(self.contest, picks, self.result.scenario.cost_arguments()["costs"])

    def _check_budget(self, node: Node) -> None:
        if (budget := self.result.scenario.budget) is not None:
            *spent, cost = self._prices([*self.picks, node])
            if sum(spent) + cost > spendable(budget):
                raise InputError(
                    f"{self.subject(node)} costs {wording.price(cost)}, and you have "
                    f"{wording.price(max(0, budget - sum(spent)))} left."
                )

    def _start_over(self) -> None:
        self._step(self._pinned)

    def _step(self, picks: tuple[Node, ...]) -> None:
        now = self._rounds[-1]
        if picks != now.steps[-1]:
            now.steps.append(picks)
            now.undone.clear()
        self.state.message = None
        self._show_picks()

    def _move(self, source: list[tuple[Node, ...]], to: list[tuple[Node, ...]]) -> None:
        to.append(source.pop())
        self.state.message = None
        self._show_picks()

    def _clear(self) -> None:
        self._job.stop()
        self.resume()
        self.standings, self.verdict.value = [], ""
        self.board.clear()
        self.chips.clear()
        self._reveal.disabled = False

    def _conceal(self, caption: str, picks: Sequence[Node]) -> None:
        network = self.result.network
        unknown = np.full(len(network), np.nan)
        unknown[network.indices(self.result.s0)], unknown[network.indices(picks)] = 0, 1
        self.paint(Overlay(caption, unknown, picks, conceal=True))

    def _show_picks(self) -> None:
        self._clear()
        picks, scenario, network = tuple(self.picks), self.result.scenario, self.result.network
        chips = [
            self.chips.choice(
                f"drop {network.index(v)}", f"{self.name_of(v)} ×", "Drop", partial(self.clicked, v)
            )
            for v in picks
        ]
        slots = '<span class="os-slot">?</span>' * min(scenario.k - len(picks), 10)
        self.chips.html = f'<div class="os-chips">{"".join(chips)}{slots}</div>'

        cost = ""
        if picks and scenario.costs is not None:
            cost = f", costing {wording.price(self._prices(picks).sum())}"
        caption = f"Your turn: {len(picks):,} of {counted(scenario.k, 'leader')} picked{cost}."
        self._conceal(f"{caption} Aim for {scenario.alpha:g}.", picks)

        def hinted(opinions: Floats) -> None:
            mu = np.average(opinions, weights=self.contest.audience)
            whose = "The average" if scenario.audience is None else "The audience's opinion"
            so_far = f"{whose} is {mu:.3f}; aim for {scenario.alpha:g}."
            self.paint(Overlay(f"{caption} {so_far}", opinions, picks, conceal=True))

        if self.hint.value:
            self.compute("Solving your pick", partial(self.contest.opinions, picks), hinted)

    def _show_standings(self, contestants: list[Contestant]) -> None:
        self.standings, self._reveal.disabled = contestants, True
        self._seen = self.result.scenario
        you, search, best = contestants
        self.verdict.value = verdict(you, search, best, self.result.scenario.tolerance)
        self._look_at(0)

        def ranked(every: Ranking) -> None:
            score = every.words(you.mu, self.result.scenario.alpha)
            self.verdict.value = f"You are {score}. {self.verdict.value}"

        self.compute("Ranking all picks", self._ranking(), ranked)

    def _look_at(self, chosen: int) -> None:
        names = ["You", *solver_titles(self.standings[2])]
        worst = max(one.error for one in self.standings) or 1
        rows = [
            [
                self.board.choice(
                    name,
                    name,
                    "Show these leaders on the network",
                    partial(self._look_at, i),
                    aria_pressed=str(i == chosen).lower(),
                ),
                f"{one.mu:.4f}",
                small(one.error),
                bar((one.error / worst, SEQUENTIAL[2])),
            ]
            for i, (name, one) in enumerate(zip(names, self.standings, strict=True))
        ]
        whose = wording.average_heading(self.result.scenario)
        self.board.html = grid(["", whose, "Error", ""], rows) + (
            '<p class="os-small">Click a name to see its leaders, or change your picks.</p>'
        )
        one = self.standings[chosen]
        caption = (
            f"{names[chosen]}: {counted(len(one.leaders), 'leader')}, for an average of "
            f"{one.mu:.4f} (target {self.result.scenario.alpha:g})."
        )
        self.paint(Overlay(caption, one.opinions, one.leaders))


def verdict(you: Contestant, search: Contestant, best: Contestant, tolerance: float) -> str:
    """How the player did. Errors within `tolerance` of each other are a tie."""
    beaten = you.error < search.error - tolerance
    if you.error <= best.error + tolerance:
        if best.optimal:
            return "Perfect! No set comes closer." + " You beat BoundSearch, too." * beaten
        if you.error < best.error - tolerance:
            return "Remarkable! You beat everything the solver found."
        return "Excellent! You matched the best set the solver found."
    if beaten:
        return "You beat BoundSearch! But there is a closer set still."
    if you.error <= search.error + tolerance:
        return "A tie with BoundSearch! But there is a closer set than either."
    return "BoundSearch wins this round. Change a pick and try again."
