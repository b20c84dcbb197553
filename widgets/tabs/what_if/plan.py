"""The question of whom a programme should recruit. While it is on, its plan is the result."""

from collections.abc import Mapping
from functools import partial
from html import escape
from typing import Any

import ipywidgets as w

from solver.exports import plan_report as report
from solver.networks.network import Node
from solver.planning.plan import Plan, bounded, workings
from solver.planning.quotas import MOST_PLACES
from solver.planning.task import EVERYONE, OTHERS, Effect
from solver.scenarios.kinds import EVIDENCE
from solver.scenarios.planning import with_evidence
from solver.scenarios.scenario import SETTINGS, Result, Scenario
from widgets.parts import place, wording
from widgets.parts.panel import group, labelled, note, row, show, table
from widgets.parts.player import Board, grid
from widgets.state.state import State
from widgets.tabs.files.transfer import Downloader
from widgets.tabs.job import OneJob
from widgets.tabs.what_if.question import MOST_GROUPS, Question, groups

USUAL_SHARE = 0.15  # What school programmes of peer leaders commonly recruit.
MOST_FIRST_PLACES = 200  # On a large network, the first plan must still come soon.
ASSUMED_SUSCEPTIBILITY = 0.5  # Fits to real surveys have given from 0.2 to 0.66.
MOST_ROWS = 200
COUNTS = {"Other people's": OTHERS, "Everyone's, leaders too": EVERYONE}


class Programme(Question):
    title = "Whom should a programme recruit?"
    help = "Fill so many places, spread over groups, for the most effect. It needs no Blue."

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._comparing = OneJob(state, self._draw, self._failed)
        self._start = self.button("Make a plan", self.help, self._begin, primary=True)
        help = "Go back to choosing leaders for a target."
        self._stop = self.button("Turn the plan off", help, lambda: state.change(places=None))
        help = "Show the list that the search for a proof has found. Undo takes it back."
        self._better = self.button("Use the better list", help, self._adopt, primary=True)
        self._figures, self._list = w.HTML(), Board(state).add_class("os-plan-list")
        self._list.add_class("os-once")  # Or a double click would bar the reserve too.
        self._warning, self._downloader = note().add_class("os-plan-warning"), Downloader()
        show(self._downloader, False)
        declared = SETTINGS["ties_only"]
        self._blind = self.field(
            "ties_only", declared.label, declared.help, w.Checkbox(indent=False)
        )
        help = "One page for a colleague. It gives nobody's answer."
        downloads = row(
            self.button("Download the report", help, self._report, primary=True),
            self.button("List (CSV)", "The leaders, their groups and their reserves.", self._csv),
        )
        self._details = group(self._figures, self._warning, self._blind, downloads, self._list)
        self.arrange(
            *self._questions(),
            # The better list comes unasked. In this row, it moves no name under the pointer.
            row(self._start, self._stop, self._better),
            self._downloader,
            found=(self._details,),
        )
        self.watch(self._offer_better, "closer", "scenario")

    @staticmethod
    def in_force(scenario: Scenario) -> bool:
        return scenario.places is not None

    def answer(self, result: Result) -> None:
        scenario, plan = self.state.scenario, result.plan
        self._comparing.stop()
        show(self._start, scenario.places is None or not scenario.anchored)
        show(self._stop, scenario.places is not None)
        show(self._details, plan is not None)
        show(self._listening, scenario.conviction is None)
        self._basis.value = _basis(scenario)
        if plan is None:
            self.says.value = ""
            return
        self.compute("Finding reserves", lambda: plan.reserves, lambda _: self._show(result))

    def hidden(self) -> None:
        super().hidden()
        self._comparing.stop()

    def _questions(self) -> list[w.Widget]:
        places = w.IntText()
        self.bind(places, lambda s: s.places or _usual_places(s), self._begin)
        count = SETTINGS["count"]
        self._listening = group(
            self.slider(
                "susceptibility",
                "Share from listening (λ)",
                "At 0 people never leave their own opinion. At 1 they only follow.",
                w.FloatSlider(min=0, max=1, step=0.01),
                unset=ASSUMED_SUSCEPTIBILITY,
            )
        )
        self._basis = note()
        help = "Fit the susceptibility to two surveys of these people."
        evidence = self.button("Evidence", help, partial(place.go, self.state, EVIDENCE))
        return [
            row(
                labelled("Places", "How many leaders the programme can take.", places),
                self.field("count", count.label, count.help, w.Dropdown(options=COUNTS)),
            ),
            row(self._balance(0, "Balance by"), self._balance(1, "And by")),
            self._listening,
            row(self._basis, evidence).add_class("os-plan-basis"),
        ]

    def _balance(self, i: int, label: str) -> w.Widget:
        def write(name: str) -> None:
            names = [*self.state.scenario.balance, "", ""]
            names[i] = name
            self.state.change(balance=tuple(filter(None, names)))

        self.bind(choice := w.Dropdown(), lambda s: (*s.balance, "", "")[i], write, _groupings)
        return labelled(label, SETTINGS["balance"].help, choice)

    def _begin(self, places: int | None = None) -> None:
        scenario = self.state.scenario
        changes: dict[str, Any] = {"places": places}
        if places is None:
            changes["places"] = scenario.places or _usual_places(scenario)
        if not scenario.anchored or not (scenario.has_conviction or scenario.places):
            changes["susceptibility"] = ASSUMED_SUSCEPTIBILITY
        self.state.change(**changes)

    def _show(self, result: Result) -> None:
        plan = result.plan
        assert plan is not None
        units = report.Units(plan)
        self.says.value = (
            f"In the model, the average goes from {units.level(plan.before)} to "
            f"{units.level(plan.mu)}, {units.words}."
        )
        self._figures.value = _figures(units, dict.fromkeys(report.LISTS))
        self._comparing.start(
            "Trying simpler lists",
            lambda: _figures(units, report.compared(plan)),
            partial(setattr, self._figures, "value"),
        )
        self._warning.value = _warning(result.scenario, plan)
        show(self._warning, self._warning.value)
        show(self._blind, self._warning.value or result.scenario.ties_only)
        with self._list.hold_sync():
            self._list.clear()
            self._list.html = self._names(result, plan)

    def _names(self, result: Result, plan: Plan) -> str:
        network, shown, rows = result.network, workings(plan).task.rules.groups, []
        ordered = sorted(workings(plan).leaders, key=lambda u: [g.of[u] for g in shown[:1]])
        for u in ordered[:MOST_ROWS]:
            node = network.nodes[u]
            name, reserve = wording.name(network, node), plan.reserves[node]
            labels = ", ".join(wording.short(g.labels[g.of[u]], 14) for g in shown)
            decline = self._list.choice(
                f"declines {u}",
                "Declines",
                "Bar this leader, and ask the reserve. The rest of the list stays.",
                partial(self._decline, result, node),
                aria_label=f"{name} declines",
            )
            other = "none" if reserve is None else wording.name(network, reserve.node)
            rows.append([f"{escape(name)} <small>{escape(labels)}</small>", escape(other), decline])
        more = len(ordered) - len(rows)
        rest = f'<p class="os-note">The downloads have the other {more:,}.</p>' if more else ""
        return grid(["Leader", "Reserve", ""], rows) + rest

    def _decline(self, result: Result, node: Node) -> None:
        if not result.answers(self.state.scenario):  # The list that was clicked is out of date.
            return
        assert result.plan is not None
        reserve = result.plan.reserves[node]
        replacement = [] if reserve is None else [reserve.node]
        listed = [v for old in result.s1 for v in (replacement if old == node else [old])]
        self.state.apply(self.state.scenario.with_role("barred", [node]).changed(listed=listed))

    def _offer_better(self) -> None:
        closer = self.state.closer
        better = closer and closer.plan and not closer.answers(self.state.scenario)
        show(self._better, better and self.state.settled)

    def _adopt(self) -> None:
        if (closer := self.state.closer) is not None and self.state.settled:
            self.state.change(listed=closer.scenario.listed)

    def _report(self) -> None:
        result = self.state.result
        if result is None or (plan := result.plan) is None or not self.state.settled:
            return
        scenario = result.scenario

        def write() -> bytes:
            ceiling = (result.with_proof().plan or plan).ceiling
            about = scenario.title, scenario.question, scenario.evidence_from or ""
            return report.plan_report(with_evidence(bounded(plan, ceiling), scenario), *about)

        done = partial(self._downloader.download, scenario.title, "-plan.html")
        self.state.run("Writing the report", write, done)

    def _csv(self) -> None:
        if (result := self.state.result) and result.plan and self.state.settled:
            done = partial(self._downloader.download, result.scenario.title, "-plan.csv")
            self.state.run("Writing the list", partial(report.plan_csv, result.plan), done)


def _figures(units: report.Units, lists: Mapping[str, Effect | None]) -> str:
    """A list whose effect is not known yet keeps its row, so that nothing below it moves."""
    rows = [
        (name, "…", "…")
        if one is None
        else (name, units.change(one.on_others), units.change(one.effect - one.on_others))
        for name, one in lists.items()
    ]
    return table(["Change", "In others", "Leaders' own"], rows)


def _usual_places(scenario: Scenario) -> int:
    """Those of the network that is solved once the plan has its susceptibility."""
    people = len(scenario.active if scenario.whole is False else scenario.network)
    usual = min(round(USUAL_SHARE * people), MOST_FIRST_PLACES)
    return min(max(usual, len(scenario.pinned), 1), MOST_PLACES)


def _groupings(scenario: Scenario) -> list[tuple[str, str]]:
    """Attributes that make groups. The answers are none, as a list by answer would reveal them."""
    network, answers = scenario.network, (scenario.innate, scenario.before, scenario.after)
    most = min(MOST_GROUPS - 1, len(network) // 2)
    names = [
        name
        for name in network.attributes
        if name in scenario.balance
        or (name not in answers and 1 < len(groups(network, name)) <= most)
    ]
    return [("Nothing", ""), *((wording.short(name), name) for name in names)]


def _basis(scenario: Scenario) -> str:
    """Whether the susceptibility was fitted or assumed."""
    if (found := scenario.evidence) is not None:
        low, high = found.interval
        return f"λ was fitted: {low:.2f} to {high:.2f}."
    if scenario.conviction is not None:
        return "The conviction is assumed, not fitted."
    if isinstance(scenario.susceptibility, str):
        return f"λ is assumed, from “{wording.short(scenario.susceptibility)}”."
    if scenario.susceptibility is None and scenario.places is not None:
        return "λ is not in use: people only follow."
    return "λ is assumed, not fitted."


def _warning(scenario: Scenario, plan: Plan) -> str:
    if report.gives_away(plan):
        return report.WARNING
    answers = scenario.innate, scenario.before, scenario.after
    for role, name in ("candidates", scenario.candidates), ("audience", scenario.audience):
        if isinstance(name, str) and name in answers:
            return f"People's answers decide the {role}, so being on the list can give them away."
    return ""
