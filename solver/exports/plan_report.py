"""A plan as one printable page for someone who has not seen the model, and as a list in CSV.

Neither gives anyone's answer, nor any figure of one leader from which it could be worked out.
"""

import math
from collections.abc import Iterable, Sequence
from html import escape

import numpy as np

from solver.networks.network import Node, counted
from solver.networks.scales import numbers_in
from solver.planning.doubts import MOST_FOLLOWED, RANDOM
from solver.planning.plan import Plan, claim, workings
from solver.planning.quotas import Groups
from solver.planning.task import OTHERS, Effect
from solver.support.spreadsheet import csv_bytes

LISTS = "This plan", "The most followed", "Random picks"
MISSING = 0.2
#: With fewer leaders, their own part would come close to giving their answers.
FEWEST_TO_ADD_UP = 5
WARNING = (
    "The list was chosen with people's own answers, so being on it can give them away: "
    "those who disagree are more likely to be picked."
)

_STYLE = """
@page { margin: 14mm }
body { font: 13px/1.35 system-ui, sans-serif; color: #1d2330; max-width: 720px; margin: 2em auto;
       padding: 0 1em; overflow-wrap: anywhere }
@media print { body { margin: 0 auto; padding: 0; font-size: 9.5pt } }
h1 { margin: 0; font-size: 1.6em } h2 { margin: 1em 0 .25em; font-size: 1.1em; break-after: avoid }
p, ul { margin: .35em 0 } ul { padding-left: 1.2em } .result { font-size: 1.15em }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums }
th, td { text-align: left; padding: .12em .8em .12em 0; border-bottom: 1px solid #dde1e7 }
th { overflow-wrap: normal } .plan { font-weight: 700 }
.groups { display: grid; grid-template-columns: 1fr 1fr; gap: .6em 2em; align-items: start }
.groups table { break-inside: avoid; table-layout: fixed } .groups th:last-child { width: 3em }
caption { text-align: left; font-weight: 700 } .groups th { color: #566; font-weight: 400 }
footer, .note, small { color: #566; font-size: .88em } footer { margin-top: 1em }
"""


class Units:
    """The survey's own scale. Words count 1, 2, 3 and so on; with no scale, it is 0 to 1."""

    def __init__(self, plan: Plan) -> None:
        scale = workings(plan).background.scale or ("0", "1")
        marks = numbers_in(scale)
        if marks is not None and np.allclose(np.diff(marks), marks[1] - marks[0]):
            self.start, self.span = float(marks[0]), float(marks[-1] - marks[0])
            self.words = f"on a scale from {scale[0]} to {scale[-1]}"
        else:
            self.start, self.span = 1.0, len(scale) - 1.0
            self.words = f"on a scale from 1 ({scale[0]}) to {len(scale)} ({scale[-1]})"
        # Two digits of the effect on others: the model is not good for more.
        size = max(abs(self.span) * (plan.on_others or plan.effect or 1), 1e-5)
        self._places = max(1 - math.floor(math.log10(size)), 0)

    def level(self, mu: float) -> str:
        return f"{self.start + self.span * mu:,.{self._places}f}"

    def change(self, rise: float) -> str:
        return f"{self.span * rise:+z,.{self._places}f}"


def compared(plan: Plan) -> dict[str, Effect]:
    """The plan and the simpler lists, by name."""
    effects = Effect(plan.effect, plan.on_others), plan.beside[MOST_FOLLOWED], plan.beside[RANDOM]
    return dict(zip(LISTS, effects, strict=True))


def listed_groups(plan: Plan) -> list[Groups]:
    """The attributes with quotas, but for one that is the answer itself."""
    made = workings(plan)
    return [g for g in made.task.rules.groups if g.attribute != made.background.answers]


def gives_away(plan: Plan) -> bool:
    """Whether people's own answers had a say in who is on the list."""
    made = workings(plan)
    model = made.task.model
    has_say = model.conviction.any() or model.groups is not None
    by_answer = len(listed_groups(plan)) < len(made.task.rules.groups)
    return bool(has_say and np.ptp(model.innate)) or by_answer


def samples_for(plan: Plan) -> int:
    """How often a report plans again: 100 times for a school, and fewer as each takes longer."""
    return min(max(20_000 // workings(plan).judge.n, 10), 100)


def plan_csv(plan: Plan) -> bytes:
    """A row for each leader, with their groups and their reserve."""
    made, groups = workings(plan), listed_groups(plan)
    network = made.judge.network
    rows: list[list[object]] = [["id", "name", *(g.attribute for g in groups), "reserve"]]
    for node, u in zip(plan.leaders, made.leaders, strict=True):
        labels = (g.labels[g.of[u]] for g in groups)
        rows.append([node, network.names[u], *labels, _reserve(plan, node)])
    return csv_bytes(rows)


def plan_report(plan: Plan, title: str = "", question: str = "", fitted_to: str = "") -> bytes:
    """The page. It runs no script and loads nothing."""
    heading = escape(f"Peer leaders: {title}" if title else "Peer leaders")
    units, people = Units(plan), workings(plan).judge.n
    asked = f"The question: {question} " if question else ""
    page = f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{heading}</title><style>{_STYLE}</style></head><body>
<h1>{heading}</h1>
<p class="result">{escape(asked)}Recruit these {len(plan.leaders):,} of {people:,} people. In a
model of who listens to whom, their effect on everyone else shifts the average by
<b>{units.change(plan.on_others)}</b>, {escape(units.words)}. That is a forecast, not a measurement.
</p>
<h2>Whom to ask</h2>{_names(plan)}
<h2>What to expect</h2>{_figures(plan, units)}
<h2>What was assumed</h2><ul>{"".join(f"<li>{escape(one)}" for one in _assumed(plan))}</ul>
<h2>What the evidence says</h2><p>{escape(_evidence(plan, fitted_to))}</p>
<footer>This page gives nobody's answer. {escape(WARNING) if gives_away(plan) else ""}
Made with Opinion Shift.</footer>
</body></html>
"""
    return page.encode("utf-8", "replace")


def _reserve(plan: Plan, leader: Node) -> str:
    network, reserve = workings(plan).judge.network, plan.reserves[leader]
    return "" if reserve is None else network.names[network.by_id[reserve.node]]


def _names(plan: Plan) -> str:
    """A table for each group of the first attribute, with the surest names first."""
    made, samples = workings(plan), samples_for(plan)
    names, groups, often = (
        made.judge.network.names,
        listed_groups(plan),
        plan.stability(MISSING, samples),
    )
    sections: dict[int, list[str]] = {}
    ranked = sorted(zip(plan.leaders, made.leaders, strict=True), key=lambda pair: -often[pair[0]])
    for place, (node, u) in enumerate(ranked):
        others = escape(", ".join(g.labels[g.of[u]] for g in groups[1:]))
        section = int(groups[0].of[u]) if groups else 2 * place // len(ranked)  # Or two columns.
        sections.setdefault(section, []).append(
            f"<tr><td>{escape(names[u])} <small>{others}</small>"
            f"<td>{escape(_reserve(plan, node) or 'none')}<td>{round(10 * often[node])}/10"
        )
    tables = []
    for section, rows in sorted(sections.items()):
        name = f"{groups[0].attribute}: {groups[0].labels[section]}" if groups else ""
        head = f"<caption>{escape(name)}</caption><tr><th>Leader<th>Reserve<th>Sure"
        tables.append(f"<table>{head}{''.join(rows)}</table>")
    drawn = "" if made.background.fit is None else ", and listening was varied as the fit allows"
    return (
        f'<div class="groups">{"".join(tables)}</div><p class="note">Ask the reserve if a leader '
        "declines. “Sure” is how often the name stayed on the list in "
        f"{samples} trials where a fifth of people had not answered{drawn}. Many lists are nearly "
        "as good, so a low figure means that someone else would do about as well.</p>"
    )


def _figures(plan: Plan, units: Units) -> str:
    private = len(plan.leaders) < FEWEST_TO_ADD_UP and np.ptp(workings(plan).judge.innate) > 0
    header = ["Leaders", "Average with none", "With them", "Change in others", "Leaders' own part"]
    rows = [
        [
            name,
            units.level(plan.before),
            "withheld" if private else units.level(plan.before + one.effect),
            units.change(one.on_others),
            "withheld" if private else units.change(one.effect - one.on_others),
        ]
        for name, one in compared(plan).items()
    ]
    why = "With so few leaders, their own part would give away their answers. " if private else ""
    return (
        f'{_table(header, rows)}<p class="note">{why}All three lists follow the same rules, and '
        "both parts are of the change in the whole average, rounded. The leaders' own part is "
        f"assumed, so it is no sign of success. {claim(plan)}</p>"
        "<p><b>Expect a smaller lead over the most followed.</b> The plan is fitted to the ties in "
        "this survey, and its lead shrinks on ties that it has not seen. In two studies it fell by "
        "half or more, on the next year's ties or on another kind of tie.</p>"
    )


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    first, *others = ("".join(f"<td>{escape(cell)}" for cell in row) for row in rows)
    head = "".join(f"<th>{escape(cell)}" for cell in header)
    return f'<table><tr>{head}<tr class="plan">{first}<tr>{"<tr>".join(others)}</table>'


def _assumed(plan: Plan) -> list[str]:
    made = workings(plan)
    model, background, rules = made.judge, made.background, made.task.rules
    listening = "Everyone moves to the average of those whom they named."
    if (share := background.susceptibility) is not None:
        how = "assumed" if background.fit is None else "fitted"
        part = f"On average {share.mean():.0%}" if np.ptp(share) else f"{share[0]:.0%}"
        listening = (
            f"{part} of each opinion comes from listening to those whom the person named, and the "
            f"rest is their own. This susceptibility (λ) was {how}."
        )
    elif model.conviction.any():
        listening = "People weigh those whom they named against an assumed pull to their own view."
    if not np.ptp(model.innate):
        start = f"No answers were used: everyone starts from {Units(plan).level(model.innate[0])}."
    else:
        source = f" under “{background.answers}”" if background.answers else ""
        start = f"People start from their own answers{source}; a blank counts as the middle."
        if model is not made.task.model:
            start += " The list itself was chosen from the ties alone."
    top = f"{Units(plan).start + Units(plan).span:g}"
    leading = f"Every leader agrees, moves to {top} on the scale, and stays there."
    if model.kappa is not None:
        leading = f"Leaders are pulled towards {top} on the scale, but still listen to others."
        if model.commitment is not None and not np.ptp(model.commitment):
            leading += f" {model.commitment[0]:.0%} of their opinion comes from the programme."
    if model.s0:
        leading += f" They face {counted(len(model.s0), 'opposing leader')}."

    whom = "the people outside it" if plan.count == OTHERS else "everyone, leaders included"
    limits = [f"The list is chosen for its effect on {whom}."]
    if model.audience is not None:
        limits.append("Only a chosen audience counts in the averages.")
    if groups := listed_groups(plan):
        limits.append(f"Places are shared out by {' and '.join(g.attribute for g in groups)}.")
    if rules.pinned:
        limits.append(f"It had to include {counted(len(rules.pinned), 'given leader')}.")
    if barred := model.n - len(model.s0) - int(rules.eligible.sum()):
        limits.append(f"{barred:,} of the {model.n:,} people could not be recruited.")
    if rules.prices is not None:
        limits.append(f"It costs {plan.cost:,.12g}, of a budget of {rules.budget:,.12g}.")
    if model.network is not model.network.whole:
        limits.append(f"Only {model.n:,} of {len(model.network.whole):,} people were modelled.")
    return [f"{listening} {start}", leading, " ".join(limits)]


def _evidence(plan: Plan, fitted_to: str) -> str:
    untested = "Nothing here shows that recruiting leaders causes a change: only a trial can."
    if (fit := workings(plan).background.fit) is None:
        return f"The model was not checked against these people's answers. {untested}"
    return f"The model was fitted to {fitted_to or 'two surveys'}. {fit.verdict} {untested}"
