"""A report in one HTML file, which runs no script and loads nothing."""

import math
import re
from collections.abc import Iterable, Sequence
from html import escape

from solver.contest import cut_note
from solver.exports import facts
from solver.exports.svg import picture
from solver.networks.network import counted
from solver.picture.charts import histogram
from solver.picture.drawing import Drawing
from solver.picture.palette import role_names
from solver.picture.scene import Scene
from solver.scenarios.kinds import Nodes
from solver.scenarios.scenario import Result

_MOST_ROWS = 2_000
_STYLE = """
body { font: 16px/1.45 system-ui, sans-serif; color: #1d2330; max-width: 860px; margin: 2em auto;
       padding: 0 1em; overflow-wrap: anywhere }
h1 { margin-bottom: 0 } h2 { margin-top: 1.6em; font-size: 1.15em } .result { font-size: 1.25em }
table { border-collapse: collapse; min-width: 60%; font-variant-numeric: tabular-nums }
th, td { text-align: left; padding: .25em 1.5em .25em 0; border-bottom: 1px solid #dde1e7 }
svg { width: 100%; height: auto; break-inside: avoid }
footer, .note { color: #566; font-size: .85em }
footer { margin-top: 3em }
"""


def html_report(scene: Scene, drawing: Drawing, sentence: str) -> bytes:
    """The report, headed by the `sentence` that states the result."""
    result = scene.result
    network, called = result.network, role_names(result.scenario.sides)
    columns = network.names, scene.roles().tolist(), scene.opinions.tolist()
    rows = list(zip(*columns, strict=True))
    shown = [
        (name, called[role], "" if math.isnan(opinion) else f"{opinion:.3f}")
        for name, role, opinion in rows[:_MOST_ROWS]
    ]
    more = f"The first {_MOST_ROWS:,} of {len(rows):,}; the node table has all."
    kind = "directed" if network.directed else "undirected"
    people = f"{len(network):,} of {len(network.whole):,} people"
    title = escape(result.scenario.title)
    page = f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title} · Opinion Shift</title><style>{_STYLE}</style></head><body>
<h1>{title}</h1>
<p class="note">{people}, {counted(network.edge_count, "tie")}, {kind}</p>
{picture(scene, drawing)}
<p class="result">{escape(sentence)}</p>
{_evidence(result)}
{_recruits(result)}
{_spread(scene)}
<h2>Result</h2>{_table(facts.answers(scene))}
<h2>Settings</h2>{_table(facts.settings(result))}
{"<h2>How the network was read</h2>" + _list(network.notes) if network.notes else ""}
<h2>People</h2><p class="note">{more if len(rows) > _MOST_ROWS else ""}</p>
{_table(shown, ("Person", "Role", "Opinion"))}
<footer>Made with Opinion Shift. The model is that of Y. Yi, T. Castiglia and S. Patterson,
“Shifting Opinions in a Social Network Through Leader Selection”.</footer>
</body></html>
"""
    return page.encode("utf-8", "replace")


def _evidence(result: Result) -> str:
    said = " ".join(facts.evidence(result.scenario))
    return said and f"<h2>Does the model fit these people?</h2><p>{escape(said)}</p>"


def _recruits(result: Result) -> str:
    """The section on party 1's leaders, with the solver's notes."""
    scenario, network, choice = result.scenario, result.network, result.selection
    heading = f"<h2>Leaders for {escape(scenario.sides[1])}</h2>"
    if choice is None:
        pinned = Nodes().words(result.s1, network)
        return f"{heading}<p>{escape(pinned)}</p>" if pinned else ""
    rows = [
        (network.names[network.by_id[node]], _added(after - before), f"{after:.3f}")
        for node, before, after in zip(choice.leaders, choice.path, choice.path[1:], strict=False)
    ]
    so_far = "Average so far" if scenario.audience is None else "The audience's average so far"
    notes = [
        re.sub("[Pp]arty ([01])", lambda found: scenario.sides[int(found[1])], note)
        for note in choice.notes
        if note != cut_note(network)  # The report's head says how many people there are.
    ]
    table = _table(rows, ("Leader", "Adds", so_far)) if rows else "<p>None.</p>"
    return heading + table + _list(notes)


def _added(gain: float) -> str:
    return f"{gain:+.3f}" if gain >= 0.001 else f"{gain:+.1g}"


def _spread(scene: Scene) -> str:
    """The section with the histogram, which is of the people whose average it marks."""
    if scene.outcome is None:
        return ""
    marks = scene.outcome.mean, scene.result.target
    chart = histogram(
        scene.opinions, scene.opinion_scale, *marks, size=(860, 190), weights=scene.weights
    )
    who = "people" if scene.weights is None else "of the audience"
    target = "" if scene.result.target is None else ", and the dashed one the target"
    return (
        f"<h2>How many {who} hold each opinion</h2>{chart}"
        f'<p class="note">The solid line is their average{target}.</p>'
    )


def _table(rows: Iterable[Sequence[str]], header: Sequence[str] = ()) -> str:
    head = "".join(f"<th>{cell}" for cell in header)
    body = "\n".join("<tr>" + "".join(f"<td>{escape(cell)}" for cell in row) for row in rows)
    return f"<table>{head and '<tr>' + head}{body}</table>"


def _list(sentences: Sequence[str]) -> str:
    items = "".join(f"<li>{escape(sentence)}</li>" for sentence in sentences)
    return items and f"<ul>{items}</ul>"
