"""A report in one HTML file, which runs no script and loads nothing."""

from collections.abc import Iterable, Sequence
from html import escape

from solver.errors import InputError
from solver.exports import questions
from solver.exports.node_results import ROLES, roles
from solver.exports.svg import picture
from solver.networks.network import Node, counted
from solver.picture.charts import histogram
from solver.picture.drawing import Drawing
from solver.picture.scene import Scene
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
    selection, network = result.selection, result.network
    if selection is None:
        raise InputError("There is no result to report yet. Give party 0 a leader first.")
    path = selection.path
    leaders = (
        (network.names[network.index(node)], f"{after - before:+.6f}", f"{after:.6f}")
        for node, before, after in zip(selection.leaders, path, path[1:], strict=False)
    )
    called = dict(
        zip(ROLES, (*(f"leads {side}" for side in result.scenario.sides), "follows"), strict=True)
    )
    parts = [called[role] for role in roles(result)]
    rows = list(zip(network.names, parts, result.opinions.tolist(), strict=True))
    shown = [(name, role, f"{opinion:.6f}") for name, role, opinion in rows[:_MOST_ROWS]]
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
<p class="result">{escape(sentence)}</p>{_list(selection.notes)}
<h2>Leaders for {escape(result.scenario.sides[1])}</h2>
{_table(leaders, ("Leader", "Adds", "Average so far")) if selection.leaders else "<p>None.</p>"}
<h2>How many people hold each opinion</h2>
{histogram(result.opinions, scene.opinion_scale, selection.mu, selection.alpha, size=(860, 190))}
<p class="note">The solid line is the average, and the dashed one the target.</p>
<h2>Settings and result</h2>{_table(_facts(result))}
{"<h2>How the network was read</h2>" + _list(network.notes) if network.notes else ""}
<h2>People</h2><p class="note">{more if len(rows) > _MOST_ROWS else ""}</p>
{_table(shown, ("Person", "Role", "Opinion"))}
<footer>Made with Opinion Shift. The model is that of Y. Yi, T. Castiglia and S. Patterson,
“Shifting Opinions in a Social Network Through Leader Selection”.</footer>
</body></html>
"""
    return page.encode("utf-8", "replace")


def _facts(result: Result) -> list[tuple[str, str]]:
    scenario, selection, network = result.scenario, result.selection, result.network
    assert selection is not None

    def name(node: Node) -> str:
        return network.names[network.index(node)]

    def names(nodes: Iterable[Node]) -> str:
        return ", ".join(map(name, scenario.present(nodes)))

    def setting(value: float | str | None) -> str:
        if isinstance(value, str):
            return f"from the attribute {value}"
        return "" if value is None else f"{value:g}"

    influenced = scenario.kappa is not None
    own = [f"{name(v)}: {scenario.node_kappa[v]:g}" for v in scenario.present(scenario.node_kappa)]
    facts = {
        f"Leaders for {scenario.sides[0]} (S₀)": names(result.s0),
        "Target opinion (α)": setting(scenario.alpha),
        "Budget (k)": str(scenario.k),
        "Leaders": "influenced" if influenced else "absolute",
        "Stubbornness (κ)": setting(scenario.kappa),
        "Own stubbornness": ", ".join(own) if influenced else "",
        "Conviction (γ)": setting(scenario.conviction),
        "Pinned": names(scenario.pinned),
        "Barred": names(scenario.barred),
        "Candidates": " = ".join(
            filter(None, [setting(scenario.candidates), scenario.candidates_value])
        ),
        "Method": scenario.method,
        "Precision (δ)": setting(scenario.delta) if scenario.method == "bound-search" else "",
        "Tolerance": setting(scenario.tolerance) if scenario.method == "best" else "",
        "Seed": str(scenario.seed) if scenario.method == "random" else "",
        "Average opinion (μ)": f"{selection.mu:.10f}",
        "Distance from the target": f"{selection.error:.3g}",
        "Proven closest": "yes" if selection.optimal else "no",
    }
    facts |= dict(questions.facts(result))
    return [(label, text) for label, text in facts.items() if text]


def _table(rows: Iterable[Sequence[str]], header: Sequence[str] = ()) -> str:
    head = "".join(f"<th>{cell}" for cell in header)
    body = "\n".join("<tr>" + "".join(f"<td>{escape(cell)}" for cell in row) for row in rows)
    return f"<table>{head and '<tr>' + head}{body}</table>"


def _list(sentences: Sequence[str]) -> str:
    items = "".join(f"<li>{escape(sentence)}</li>" for sentence in sentences)
    return items and f"<ul>{items}</ul>"
