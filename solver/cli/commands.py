"""What each command computes, as data for `--json` and as lines for a reader."""

import itertools
import math
from argparse import Namespace
from collections.abc import Iterable
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from solver.cli.fitting import fit_answer
from solver.cli.planning import plan_answer
from solver.cli.setting_flags import AXES, ids, scenario_of
from solver.cli.terminal import Answer, facts, table
from solver.consensus import closed_groups, power_in_group
from solver.contest import Contest, cut_note
from solver.domination import domination_scores
from solver.errors import InputError
from solver.methods import method_of
from solver.networks.network import Network, Node, counted
from solver.networks.parties import top_nodes
from solver.reading.job import Options
from solver.scenarios.document import open_file
from solver.scenarios.evidence import whether_checked
from solver.scenarios.scenario import SETTINGS, Scenario
from solver.scenarios.setting import CONTESTS
from solver.search.best import WELL_SHORT
from solver.search.selection import Reach, Selection
from solver.support.arrays import Floats
from solver.support.atomic import write_atomically

PICTURES = (".png", ".svg", ".pdf")
SHOWN_ROWS = 40
SHOWN_LEADERS = 5


def answer(options: Namespace) -> Answer:
    """Read the network and run the command on it."""
    reading = _given(options, "nodes", *(option.name for option in fields(Options)))
    opened, notes = open_file(options.file, **reading), []
    scenario = scenario_of(opened, options)
    if options.command == "page":
        return _page(scenario, options)
    if isinstance(opened, Scenario):
        notes.append("Took the network from this scenario. Its leaders and settings are not used.")
    if options.command == "fit":
        fitted = fit_answer(scenario, options)
        return replace(fitted, notes=[*scenario.network.notes, *notes, *fitted.notes])
    if options.command == "plan":
        planned = plan_answer(scenario, options)
        return replace(planned, notes=[*notes, *planned.notes])
    commands = {
        "info": _info,
        "power": _power,
        "opinions": _opinions,
        "outcome": _outcome,
        "domination": _domination,
        "select": _select,
        "fewest": _fewest,
        "reply": _reply,
        "spread": _spread,
        "rewire": _rewire,
        "simulate": _simulate,
        "sweep": _sweep,
    }
    result = commands[options.command](scenario, options)
    if options.command in CONTESTS and (checked := whether_checked(scenario)):
        notes.append(f"{checked} The command fit does that.")
    return replace(result, notes=[*scenario.active.notes, *notes, *result.notes])


def _info(scenario: Scenario, options: Namespace) -> Answer:
    network = scenario.active
    data: dict[str, Any] = {
        "nodes": len(network),
        "edges": network.edge_count,
        "directed": network.directed,
        "weighted": bool((network.adjacency.data != 1).any()),
        "left_out": len(network.whole) - len(network),
        "attributes": list(network.attributes),
        "most_followed": top_nodes(network, min(5, len(network))),
    }
    words = {name.replace("_", " "): value for name, value in data.items()}
    words["attributes"] = ", ".join(network.attributes) or "none"
    words["most followed"] = ", ".join(_name(network, node) for node in data["most_followed"])
    return Answer(data, lambda: facts(words))


def _power(scenario: Scenario, options: Namespace) -> Answer:
    network = scenario.active
    start = {} if options.innate is None else {"innate": scenario.per_node("innate")}
    groups, power = closed_groups(network, **start), power_in_group(network)
    agreed = [group.consensus if start else None for group in groups]

    def lines() -> list[str]:
        if len(groups) > 1:
            rows = (
                (number, _name(network, group.members[i]), float(group.power[i]), group.consensus)
                for number, group in enumerate(groups, 1)
                for i in np.argsort(-group.power, kind="stable")
            )
            header = ("closed group", "node", "power", "consensus")[: 4 if start else 3]
            return table(header, (row[: len(header)] for row in rows))
        order = np.argsort(-power, kind="stable")
        ranked = ((_name(network, network.nodes[i]), float(power[i])) for i in order)
        summary = ["", *facts({"consensus": groups[0].consensus})] if start else []
        return table(("node", "power"), ranked) + summary

    if len(groups) == 1:
        return Answer({"power": _by_node(network, power), "consensus": agreed[0]}, lines)
    listed = [
        {"members": group.members, "consensus": opinion, "following": group.following}
        for group, opinion in zip(groups, agreed, strict=True)
    ]
    note = (
        f"{len(groups):,} groups follow nobody outside themselves, so each has its own consensus. "
        "Power is a share of that."
    )
    data = {"power": _by_node(network, power), "consensus": None, "groups": listed}
    return Answer(data, lines, [note])


def _opinions(scenario: Scenario, options: Namespace) -> Answer:
    network = scenario.active
    contest, s1 = _contest(scenario), ids(network, options.s1)
    opinions, mu = contest.opinions(s1), contest.mean(s1)

    def lines() -> list[str]:
        party = dict.fromkeys(contest.s0, "party 0") | dict.fromkeys(s1, "party 1")
        rows = (
            (_name(network, node), value, party.get(node, ""))
            for node, value in zip(network.nodes, opinions.tolist(), strict=True)
        )
        return [*table(("node", "opinion", "leads"), rows), "", *facts({"average (mu)": mu})]

    data = {"mu": mu, "s0": contest.s0, "s1": s1, "opinions": _by_node(network, opinions)}
    return _with_basis(Answer(data, lines), contest, s1)


def _outcome(scenario: Scenario, options: Namespace) -> Answer:
    contest, s1 = _contest(scenario), options.s1 or ()
    mu, vote = contest.mean(s1), _vote(contest, s1)
    words = {name.replace("_", " "): value for name, value in vote.items()}
    answer = Answer({"mu": mu, **vote}, lambda: facts({"average (mu)": mu, **words}))
    return _with_basis(answer, contest, s1)


def _vote(contest: Contest, s1: Iterable[Node]) -> dict[str, float]:
    outcome = contest.outcome(s1)
    counts = ("votes_for", "votes_against", "undecided")
    names = ("vote_share", *counts, "polarisation", "disagreement")
    return {name: getattr(outcome, name) for name in names}


def _with_basis(answer: Answer, contest: Contest, s1: Iterable[Node]) -> Answer:
    """`answer` with what it rests on, where the network is in pieces."""
    if contest.network.strongly_connected:
        return answer
    basis = contest.basis(s1)
    data = {"unreached": int(basis.unreached.sum()), "innate_share": basis.innate_share}
    notes = list(filter(None, dict.fromkeys([*answer.notes, basis.sentence()])))
    return Answer(answer.data | data, answer.lines, notes)


def _on_proof(optimal: bool, options: Namespace) -> list[str]:
    """What a row that says "proven" leaves unsaid. Programs read that row, so its words stay."""
    note = "The proof holds under this model. `opinion-solve fit` checks the model against surveys."
    return [note] if optimal and not options.json else []


def _reply(scenario: Scenario, options: Namespace) -> Answer:
    contest, s1 = _contest(scenario), ids(scenario.active, options.s1)
    before, reply = contest.mean(s1), contest.reply(s1, options.reply_k)
    network = scenario.active
    summary = {
        "party 0 adds": ", ".join(_name(network, node) for node in reply.leaders) or "nobody",
        "average before": before,
        "average (mu)": reply.mu,
        "proven lowest": reply.optimal,
    }
    data = {"leaders": reply.leaders, "mu": reply.mu, "optimal": reply.optimal, "before": before}
    return Answer(data, lambda: facts(summary), _on_proof(reply.optimal, options))


def _spread(scenario: Scenario, options: Namespace) -> Answer:
    contest, s1 = _contest(scenario), ids(scenario.active, options.s1)
    asked = {"missing": scenario.missing, "samples": scenario.samples}
    mu, spread = contest.mean(s1), contest.spread(s1, **scenario.spread_arguments())
    summary = {"average (mu)": mu, "low (5%)": spread.low, "high (95%)": spread.high}
    data = {"mu": mu, "low": spread.low, "high": spread.high, **asked}
    return Answer(data, lambda: facts(summary), list(spread.notes))


def _rewire(scenario: Scenario, options: Namespace) -> Answer:
    contest, s1 = _contest(scenario), options.s1 or ()
    found = contest.rewire(s1, **_given(options, "count", "goal", "cut", "among"))
    network, before = scenario.active, contest.outcome(s1)

    def lines() -> list[str]:
        header = ("cut" if found.cut else "add", "following" if network.directed else "with")
        ties = [(_name(network, u), _name(network, v)) for u, v in found.ties]
        summary = {
            "average before": before.mean,
            "average (mu)": found.mu,
            "polarisation before": before.polarisation,
            "polarisation": found.polarisation,
        }
        return ([*table(header, ties), ""] if ties else []) + facts(summary)

    data = {key: getattr(found, key) for key in ("ties", "cut", "weight", "mu", "polarisation")}
    data |= {"before": before.mean, "polarisation_before": before.polarisation}
    return Answer(data, lines, list(found.notes))


def _simulate(scenario: Scenario, options: Namespace) -> Answer:
    contest, s1 = _contest(scenario), options.s1 or ()
    asked = _given(options, "rule", "threshold", "confidence", "start", "runs", "rounds")
    found, averaging = contest.simulate(s1, **asked, rng=scenario.seed), contest.mean(s1)
    low, high = np.percentile(found.means, [5, 95]).tolist()
    summary = {
        "average (mu)": found.mu,
        "low (5% of runs)": low,
        "high (95% of runs)": high,
        "if people averaged": averaging,
    }
    data = {"rule": found.rule, "mu": found.mu, "low": low, "high": high, "averaging": averaging}
    data |= {"means": found.means.tolist(), "averages": found.averages.tolist()}
    data["opinions"] = _by_node(scenario.active, found.opinions)
    return Answer(data, lambda: facts(summary), list(found.notes))


def _domination(scenario: Scenario, options: Namespace) -> Answer:
    network, contest = scenario.active, _contest(scenario)
    (leader,) = contest.s0
    scores = domination_scores(network, leader)
    mu = contest.mean() + contest.gains()
    mu[network.index(leader)] = np.nan
    if contest.kappa is not None:
        mu[np.isnan(contest.kappa)] = np.nan
    estimated = scores.estimated or contest.estimated
    notes = list(filter(None, [scores.note(_name(network, leader))]))
    if estimated:
        notes.append("The network is large, so the reverse scores and mu are estimates.")
    if missing := scores.within - int(np.isfinite(scores.over + scores.under).sum()):
        notes.append(f"Scores of {counted(missing, 'node')} could not be computed accurately.")

    def lines() -> list[str]:
        name = _name(network, leader)
        rows = (
            (
                _name(network, network.nodes[i]),
                *map(float, (scores.over[i], scores.under[i], mu[i])),
            )
            for i in np.argsort(-scores.over, kind="stable")
            if network.nodes[i] != leader
        )
        return table(("node", f"over {name}", f"{name} over it", "mu if it alone opposes"), rows)

    data = {
        "s0": leader,
        "scores": _by_node(network, scores.over),
        "reverse_scores": _by_node(network, scores.under),
        "mu": _by_node(network, mu),
        "estimated": estimated,
    }
    return Answer(data, lines, notes)


def _select(scenario: Scenario, options: Namespace) -> Answer:
    contest = _contest(scenario)
    choice = contest.select(**scenario.select_arguments())
    if method_of(choice).greedy and choice.mu < choice.alpha - WELL_SHORT:
        reach = contest.reach(**scenario.reach_arguments())
        choice = _with_reach(choice, reach, scenario.tolerance or Scenario.tolerance)
    return _chosen(contest, choice, "proven closest", options)


def _with_reach(choice: Selection, reach: Reach, tolerance: float) -> Selection:
    """`choice`, saying so if its target is above all that was found."""
    if reach.high >= choice.alpha:
        return choice
    proven = choice.alpha > reach.ceiling + tolerance
    note = (
        f"The target {'is' if proven else 'may be'} out of reach: the highest average found is "
        f"{reach.high:.6f}, and no set within the budget can exceed {reach.ceiling:.6f}."
    )
    return replace(choice, ceiling=reach.ceiling, out_of_reach=proven, notes=(note, *choice.notes))


def _fewest(scenario: Scenario, options: Namespace) -> Answer:
    contest, asked = _contest(scenario), scenario.select_arguments()
    taken = (one.keyword for one in SETTINGS.values() if "fewest" in one.commands)
    choice = contest.fewest(**{name: asked[name] for name in taken if name in asked})
    return _chosen(contest, choice, "proven fewest", options)


def _chosen(contest: Contest, choice: Selection, claim: str, options: Namespace) -> Answer:
    network, cost = contest.network, choice.cost
    keys = ("leaders", "mu", "error", "optimal", "alpha", "k", "method", "path")
    bounds = ("lower_bound", "ceiling", "out_of_reach", "estimated")

    def lines() -> list[str]:
        steps = zip(choice.leaders, itertools.pairwise(choice.path), strict=True)
        rows = [(_name(network, node), after - before, after) for node, (before, after) in steps]
        summary = {
            "leaders": len(choice.leaders),
            **({} if cost is None else {"cost": f"{cost:.12g}"}),
            "average (mu)": choice.mu,
            "target (alpha)": float(choice.alpha),
            "error": choice.error,
            claim: choice.optimal,
        }
        leaders = [*table(("leader", "adds", "average so far"), rows), ""] if rows else []
        return leaders + facts(summary)

    data = {key: getattr(choice, key) for key in keys + bounds}
    if choice.least_count is not None:
        data["least_count"] = choice.least_count
    data |= {"cost": cost} | _vote(contest, choice.leaders)
    # The network's own note has said who was left out.
    notes = [note for note in choice.notes if note != cut_note(network)]
    notes += _on_proof(choice.optimal, options)
    return _with_basis(Answer(data, lines, notes), contest, choice.leaders)


def _sweep(scenario: Scenario, options: Namespace) -> Answer:
    from solver.sweeps import sweep

    plot = None if options.plot is None else _picture_path(options)
    network, shared = scenario.active, _model(scenario) | scenario.select_arguments()
    shared["seed"] = shared.pop("rng")
    if options.random_s0 is not None:
        shared["s0"] = None
    if options.only is not None:  # A file's digest has them in the order given, so keep that.
        allowed = set(shared.get("candidates", network.nodes))
        shared["candidates"] = [node for node in ids(network, options.only) if node in allowed]
    own = _given(options, *AXES, "random_s0", "draws", "out", "workers", "scheduler")
    rows = sweep(network, **shared | own)
    failures = rows["failure"][rows["failure"] != ""]
    if len(failures) == len(rows):
        raise InputError(f"Every setting failed. The first: {failures.iloc[0]}")
    notes = [f"Wrote {counted(len(rows), 'row')} to {options.out}."]
    if len(failures):
        notes.append(f"{counted(len(failures), 'setting')} failed. The first: {failures.iloc[0]}")
    if plot is not None:
        from solver.sweeps.plot import save_plot

        save_plot(rows, plot)
        notes.append(f"Drew them in {options.plot}.")
    records = rows.to_dict("records")

    def lines() -> list[str]:
        varied = [name for name in ("draw", "kappa", "delta") if rows[name].nunique() > 1]
        names = [*varied, "alpha", "k", "method", "mu", "error"]
        if "cost" in rows:
            names.append("cost")
        shown = [_sweep_cells(network, row, names) for row in records[:SHOWN_ROWS]]
        rest = len(records) - len(shown)
        more = [f"... and {counted(rest, 'more row')} in the file"] if rest else []
        return table([*names, "leaders"], shown) + more

    return Answer({"out": options.out, "failed": len(failures), "rows": records}, lines, notes)


def _sweep_cells(network: Network, row: dict[str, Any], names: list[str]) -> list[Any]:
    leaders = [_name(network, node) for node in row["leaders"][:SHOWN_LEADERS]]
    if (rest := len(row["leaders"]) - len(leaders)) > 0:
        leaders.append(f"and {rest:,} more")
    cells = row | {name: f"{row[name]:g}" for name in ("alpha", "delta")}
    cells["kappa"] = "absolute" if row["kappa"] == math.inf else str(row["kappa"])
    return [*(cells[name] for name in names), "(failed)" if row["failure"] else ", ".join(leaders)]


def _page(asked: Scenario, options: Namespace) -> Answer:
    from solver.exports.page import carried, left_out, web_page
    from solver.exports.privacy import Choice, attributes_in_use, own_words, withheld

    out = Path(options.out).expanduser()
    if out.resolve() == Path(options.file).expanduser().resolve():
        raise InputError("--out names the file that is read. Choose another.")
    plain = carried(asked)
    scenario = withheld(plain, Choice(names=options.replace_names))
    typed = _given(options, *(name for name, one in SETTINGS.items() if one.is_worded))
    scenario = scenario.changed(**typed)  # Whoever types these words has read them.
    write_atomically(out, page := web_page(scenario))
    visible = ["who follows whom"]
    if not options.replace_names:
        visible.append("people's names")
    visible += [f"the attribute {name!r}" for name in attributes_in_use(plain)]
    notes = [*asked.active.notes, left_out(asked), f"Readers can see: {'; '.join(visible)}."]
    if own_words(scenario) != own_words(plain):
        notes.append("Saved words may name people. To keep them, give --question and --sides.")
    data = {"out": options.out, "people": len(scenario.active), "bytes": len(page)}
    return Answer(data, lambda: facts(data), list(filter(None, notes)))


def _picture_path(options: Namespace) -> Path:
    """Where the plot goes, checked before the sweep so that a slip wastes no work."""
    path = Path(options.plot).expanduser()
    if path.suffix.lower() not in PICTURES:
        raise InputError(f"--plot must end in one of {', '.join(PICTURES)}, unlike {path.name!r}.")
    if not path.parent.is_dir():
        raise InputError(f"Cannot write {path}: there is no folder {path.parent}.")
    if path.resolve() == Path(options.out).expanduser().resolve():
        raise InputError("--plot and --out name the same file.")
    return path


def _contest(scenario: Scenario) -> Contest:
    return Contest(scenario.active, **_model(scenario))


def _model(scenario: Scenario) -> dict[str, Any]:
    """The arguments of the one contest that a command needs.

    Innate opinions are among them even if they change no steady state, as other rules start there.
    """
    return scenario.contest_arguments(incremental=False) | {"innate": scenario.per_node("innate")}


def _given(options: Namespace, *names: str) -> dict[str, Any]:
    """Those of the options that were given, leaving the rest to the library's defaults."""
    return {name: value for name in names if (value := getattr(options, name, None)) is not None}


def _name(network: Network, node: Node) -> str:
    """A node's id, followed by its label if that differs."""
    label = network.names[network.by_id[node]]
    return label if label == str(node) else f"{node} ({label})"


def _by_node(network: Network, values: Floats) -> dict[str, float]:
    return dict(zip(map(str, network.nodes), values.tolist(), strict=True))
