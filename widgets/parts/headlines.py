"""The figures that sum up some opinions, each with the words that say whose it is."""

from collections.abc import Mapping
from typing import NamedTuple

from solver.model.outcome import Outcome
from solver.picture.scene import Scene
from solver.scenarios.scenario import Result
from solver.support.arrays import Floats
from widgets.parts import wording


class Figure(NamedTuple):
    text: str
    remark: str = ""


class Summary(NamedTuple):
    """Some opinions on the network of a `result`, and their outcome if all are known."""

    result: Result
    opinions: Floats
    outcome: Outcome | None


def summaries(present: Scene, others: Mapping[str, Scene] | None = None) -> dict[str, Summary]:
    """The baseline if there is one, the present, and any `others`, by their titles."""
    found = {}
    if (before := present.baseline) is not None:
        found["Baseline"] = Summary(before, before.opinions, before.outcome())
    for title, scene in {"Now": present, **(others or {})}.items():
        found[title] = Summary(scene.result, scene.opinions, scene.outcome)
    return found


def headlines(present: Scene, summary: Summary) -> dict[str, Figure]:
    """The figures of `summary`, by their headings.

    The audience is always that of the `present`, so that a heading has one meaning in every row.
    """
    averages = ["Average"] if present.weights is None else ["Audience", "Everyone"]
    figures = dict.fromkeys([*averages, "Vote", "Polarisation"], Figure("–"))
    if (outcome := summary.outcome) is None:
        return figures
    if (mean := present.audience_average(summary.result.network, summary.opinions)) is not None:
        figures["Audience"] = Figure(f"{mean:.3f}")
    figures[averages[-1]] = Figure(f"{summary.opinions.mean():.3f}")
    figures["Vote"] = Figure(*wording.vote(outcome, present.result.scenario.sides))
    figures["Polarisation"] = Figure(wording.polarisation(outcome))
    return figures
