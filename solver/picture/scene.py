"""From a scenario to the colours, sizes and roles of its picture, reusing earlier work."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.contest import Contest
from solver.errors import AccuracyError
from solver.model.basis import Basis
from solver.model.outcome import Outcome, outcome
from solver.networks.network import Network, Node
from solver.picture.drawing import placed
from solver.picture.palette import BARRED, LEADS_0, LEADS_1, PINNED, UNREACHED, Bytes, Groups, Scale
from solver.picture.shading import Duels, duels, scale_for, shade
from solver.picture.sizing import Sizes, by_followers, sizes_of
from solver.picture.targets import Targets
from solver.scenarios.parts import Changes
from solver.scenarios.scenario import Result, Scenario
from solver.support.arrays import Floats, Mask


@dataclass(frozen=True, eq=False)
class Scene:
    """A result, and how every node of it looks.

    `scale` colours `values`. `opinions` are those in view, and `opinion_scale` is theirs, whatever
    the colouring. Every figure that is shown beside the picture comes from them.
    A network in pieces has a `basis`, and a `note` if the colouring covers only part of it.
    A `spotlight` names and marks some people in place of the audience.
    """

    result: Result
    baseline: Result | None
    scale: Scale | Groups
    values: Floats
    opinions: Floats
    opinion_scale: Scale
    sizes: Sizes
    basis: Basis | None = None
    note: str = ""
    spotlight: tuple[str, Mask] | None = None

    def roles(self, leaders: Iterable[Node] | None = None) -> Bytes:
        """Each node's role, perhaps with other `leaders` for party 1."""
        result, scenario = self.result, self.result.scenario
        ones = set(result.s1 if leaders is None else leaders)
        roles, row = np.zeros(len(result.network), dtype=np.uint8), result.network.by_id
        if self.basis is not None and leaders is None:
            roles += self.basis.unreached * np.uint8(UNREACHED)
        for role, nodes in [
            (BARRED, scenario.barred),
            (LEADS_1, ones),
            (PINNED, ones.intersection(scenario.pinned)),
            (LEADS_0, scenario.s0),
        ]:
            roles[[row[node] for node in nodes if node in row]] = role
        return roles

    @cached_property
    def outcome(self) -> Outcome | None:
        """The average, the vote and the division of `opinions`; None unless all are known."""
        if np.isnan(self.opinions).any():
            return None
        mu = float(np.average(self.opinions, weights=self.weights))
        return outcome(self.result.network, self.opinions, mu)

    @property
    def weights(self) -> Floats | None:
        """Each node's weight in μ; None if there is no audience."""
        return None if self.result.contest is None else self.result.contest.audience

    @property
    def audience(self) -> Mask | None:
        """Who stands out: those who count towards μ, or where all do, those who count most."""
        if self.spotlight is not None:
            return self.spotlight[1]
        if (weights := self.weights) is None or weights.min() == weights.max():
            return None
        return weights > (0 if weights.min() == 0 else weights.mean())

    def audience_average(self, network: Network, opinions: Floats) -> float | None:
        """The average that this scene's audience has in another result; None if it lacks some."""
        if (weights := self.weights) is None:
            return None
        if (own := self.result.network.nodes) != network.nodes:
            rows = np.array([network.by_id.get(node, -1) for node in own])
            if weights[rows < 0].any():
                return None
            opinions = opinions[rows]
        return float(np.average(opinions, weights=weights))


def blank(scenario: Scenario) -> Scene:
    """The network with its leaders and no opinions. It takes no work."""
    result = scenario.unsolved()
    unknown, scale = result.opinions, scale_for(scenario, result.opinions)
    return Scene(result, None, scale, unknown, unknown, scale, by_followers(result.network))


class Composer:
    """Makes one scene after another. What a scene shows never depends on those before it."""

    _contest: tuple[Scenario, Contest | None] | None = None
    _duels: Duels | None = None
    _last: Scene | None = None
    _targets: Targets | None = None

    def pass_on(self) -> None:
        """Let later composers of this process, and of its forks, start with the work done here."""
        Composer._contest, Composer._duels, Composer._last = self._contest, self._duels, self._last

    def compose(self, scenario: Scenario, *known: Result | None) -> Scene:
        """Solve `scenario` and colour it. The `known` results may already answer it."""
        last, scenario = self._last, placed(scenario)
        earlier = [*known] if last is None else [*known, last.result, last.baseline]
        if (targets := self._targets_for(scenario)) is not None:
            earlier.append(targets.peek(scenario.alpha))
        result = _recalled(scenario, earlier) or scenario.solve(self._contest_of(scenario))
        if targets is not None:
            targets.keep(result)
        baseline = None
        if scenario.baseline is not None:
            baseline = _recalled(scenario.baseline, earlier) or scenario.baseline.solve()
        scores = self.duels(result) if scenario.colouring == "domination" else None
        self._last = scene = scene_of(result, baseline, scores)
        return scene

    def duels(self, result: Result) -> Duels | None:
        """The domination scores of `result`."""
        self._duels = scores = duels(result, self._duels)
        return scores

    def targets(self, result: Result) -> Targets:
        """Where results for the other targets of `result` are kept, until the question changes."""
        self._targets = targets = self._targets_for(result.scenario) or Targets(result)
        targets.keep(result)
        return targets

    def _targets_for(self, scenario: Scenario) -> Targets | None:
        if (targets := self._targets) is not None and not targets.fits(scenario):
            self._targets = targets = None
        return targets

    def _contest_of(self, scenario: Scenario) -> Contest | None:
        # Kept apart from the last scene, so that a solve that is cut short leaves its work behind.
        if self._contest is None or not self._contest[0].same_contest(scenario):
            self._contest = scenario, scenario.contest()
        return self._contest[1]


def scene_of(result: Result, baseline: Result | None = None, scores: Duels | None = None) -> Scene:
    """How `result` looks. Without the baseline or scores that its colouring needs, by opinion."""
    opinions = result.in_view()
    usual = scale_for(result.scenario, opinions)
    scale, values = shade(result, baseline, scores) or (usual, opinions)
    basis, note = None, "" if scores is None else scores.note
    if not result.network.strongly_connected:
        with suppress(AccuracyError):  # The picture stands without it.
            basis = result.basis()
    return Scene(result, baseline, scale, values, opinions, usual, sizes_of(result), basis, note)


def scene_if(present: Scene, changes: Changes, known: Result | None = None) -> Scene:
    """How the `present` would look after these `changes`. `known` may be their result already."""
    now = present.result
    scenario = now.scenario.changed(**changes)
    contest = now.contest if scenario.same_contest(now.scenario) else None
    result = _recalled(scenario, [known]) or scenario.solve(contest)
    scores = duels(result) if scenario.colouring == "domination" else None
    return scene_of(result, present.baseline, scores)


def _recalled(scenario: Scenario, results: Iterable[Result | None]) -> Result | None:
    for result in results:
        if result is not None and result.contest is not None and result.answers(scenario):
            return replace(result, scenario=scenario)
    return None
