"""What each command computes, as data for `--json` and as lines for a reader."""

import itertools
import math
from argparse import Namespace
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from solver.cli.terminal import facts, table
from solver.consensus import closed_groups, power_in_group
from solver.contest import Contest
from solver.domination import domination_scores
from solver.errors import InputError
from solver.networks.network import Network, Node, counted
from solver.networks.parties import members, top_nodes
from solver.networks.scales import on_scale
from solver.reading.job import Options
from solver.scenarios.document import open_file
from solver.scenarios.parts import CHALLENGE, ROLES
from solver.scenarios.scenario import Scenario
from solver.search.best import WELL_SHORT
from solver.search.selection import Reach, Selection
from solver.support.arrays import Floats
from solver.support.atomic import write_atomically

PICTURES = (".png", ".svg", ".pdf")
SHOWN_ROWS = 40
SHOWN_LEADERS = 5


@dataclass(frozen=True)
class Answer:
    """A command's result. `lines` is called only if a table is wanted."""

    data: dict[str, Any]
    lines: Callable[[], list[str]]
    notes: list[str] = field(default_factory=list)


def answer(options: Namespace) -> Answer:
    """Read the network and run the command on it."""
    reading = _given(options, "nodes", *(option.name for option in fields(Options)))
    network, notes = open_file(options.file, **reading), []
    if options.command == "page":
        return _page(network, options)
    if isinstance(network, Scenario):
        network = network.network
        notes.append("Took the network from this scenario. Its leaders and settings are not used.")
    if not (options.whole or _given(options, "conviction", "susceptibility")):
        network = network.largest_component()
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
    result = commands[options.command](network, options)
    return replace(result, notes=[*network.notes, *notes, *result.notes])


def _info(network: Network, options: Namespace) -> Answer:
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


def _power(network: Network, options: Namespace) -> Answer:
    start = _grouped(network, options, "innate")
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


def _opinions(network: Network, options: Namespace) -> Answer:
    s1 = _ids(network, options.s1 or ())
    contest = _contest(network, options)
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


def _outcome(network: Network, options: Namespace) -> Answer:
    contest, s1 = _contest(network, options), options.s1 or ()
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


def _reply(network: Network, options: Namespace) -> Answer:
    contest, s1 = _contest(network, options), _ids(network, options.s1 or ())
    before, reply = contest.mean(s1), contest.reply(s1, options.k)
    summary = {
        "party 0 adds": ", ".join(_name(network, node) for node in reply.leaders) or "nobody",
        "average before": before,
        "average (mu)": reply.mu,
        "proven lowest": reply.optimal,
    }
    data = {"leaders": reply.leaders, "mu": reply.mu, "optimal": reply.optimal, "before": before}
    return Answer(data, lambda: facts(summary))


def _spread(network: Network, options: Namespace) -> Answer:
    contest, s1 = _contest(network, options), _ids(network, options.s1 or ())
    asked = _given(options, "missing", "samples")
    mu, spread = contest.mean(s1), contest.spread(s1, **asked, rng=options.seed)
    summary = {"average (mu)": mu, "low (5%)": spread.low, "high (95%)": spread.high}
    data = {"mu": mu, "low": spread.low, "high": spread.high, **asked}
    return Answer(data, lambda: facts(summary), list(spread.notes))


def _rewire(network: Network, options: Namespace) -> Answer:
    contest, s1 = _contest(network, options), options.s1 or ()
    found = contest.rewire(s1, **_given(options, "count", "goal", "cut", "among"))
    before = contest.outcome(s1)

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


def _simulate(network: Network, options: Namespace) -> Answer:
    contest, s1 = _contest(network, options), options.s1 or ()
    asked = _given(options, "rule", "threshold", "confidence", "start", "runs", "rounds")
    found, averaging = contest.simulate(s1, **asked, rng=options.seed), contest.mean(s1)
    low, high = np.percentile(found.means, [5, 95]).tolist()
    summary = {
        "average (mu)": found.mu,
        "low (5% of runs)": low,
        "high (95% of runs)": high,
        "if people averaged": averaging,
    }
    data = {"rule": found.rule, "mu": found.mu, "low": low, "high": high, "averaging": averaging}
    data |= {"means": found.means.tolist(), "averages": found.averages.tolist()}
    data["opinions"] = _by_node(network, found.opinions)
    return Answer(data, lambda: facts(summary), list(found.notes))


def _domination(network: Network, options: Namespace) -> Answer:
    contest = Contest(network, options.s0, options.kappa)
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


def _select(network: Network, options: Namespace) -> Answer:
    search = _given(options, "alpha", "k", "method", "delta", "pinned", "tolerance", "work")
    contest = _contest(network, options)
    choice = contest.select(**search, **_prices(options), rng=options.seed)
    if choice.method in ("bound-search", "greedy") and choice.mu < choice.alpha - WELL_SHORT:
        reach = contest.reach(choice.k, pinned=options.pinned, **_prices(options))
        choice = _with_reach(choice, reach, options.tolerance or 1e-6)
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


def _fewest(network: Network, options: Namespace) -> Answer:
    search = _given(options, "alpha", "pinned", "tolerance", "work")
    contest = _contest(network, options)
    choice = contest.fewest(**search, **_prices(options))
    return _chosen(contest, choice, "proven fewest", options)


def _prices(options: Namespace) -> dict[str, Any]:
    if options.costs is None:
        return {}
    return {"costs": options.costs, "budget": options.budget}


def _chosen(contest: Contest, choice: Selection, claim: str, options: Namespace) -> Answer:
    network, cost = contest.network, None if options.costs is None else choice.cost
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
    notes = list(choice.notes if network is network.whole else choice.notes[:-1])
    return _with_basis(Answer(data, lines, notes), contest, choice.leaders)


def _sweep(network: Network, options: Namespace) -> Answer:
    from solver.sweeps import sweep

    plot = None if options.plot is None else _picture_path(options)
    rows = sweep(
        network,
        options.s0 or (() if options.random_s0 is None else None),
        **_model(network, options),
        **_prices(options),
        **_given(options, "random_s0", "draws", "seed", "pinned"),
        **_given(options, "alpha", "k", "kappa", "method", "delta", "tolerance", "work"),
        **_given(options, "out", "workers", "scheduler"),
    )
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
        names = [*varied, "alpha", "k", "method", "mu", "error", *["cost"] * ("cost" in rows)]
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


def _page(opened: Network | Scenario, options: Namespace) -> Answer:
    from solver.exports.page import carried, left_out, web_page
    from solver.exports.privacy import Choice, attributes_in_use, own_words, withheld

    out = Path(options.out).expanduser()
    if out.resolve() == Path(options.file).expanduser().resolve():
        raise InputError("--out names the file that is read. Choose another.")
    asked = _page_scenario(opened, options)
    plain = carried(asked)
    scenario = withheld(plain, Choice(names=options.replace_names))
    scenario = scenario.changed(**_given(options, "title", "question", "sides"))
    write_atomically(out, page := web_page(scenario))
    visible = ["who follows whom", *["people's names"] * (not options.replace_names)]
    visible += [f"the attribute {name!r}" for name in attributes_in_use(plain)]
    notes = [*asked.active.notes, left_out(asked), f"Readers can see: {'; '.join(visible)}."]
    if own_words(scenario) != own_words(plain):
        notes.append("Saved words may name people. To keep them, give --question and --sides.")
    data = {"out": options.out, "people": len(scenario.active), "bytes": len(page)}
    return Answer(data, lambda: facts(data), list(filter(None, notes)))


def _page_scenario(opened: Network | Scenario, options: Namespace) -> Scenario:
    """The saved scenario, or a new one of the network, with each flag in place of its setting."""
    scenario = opened if isinstance(opened, Scenario) else Scenario(opened, Path(options.file).name)
    changes = _given(options, "alpha", "k", "method", "delta", "tolerance", "work", "kappa")
    changes |= _given(options, "conviction", "susceptibility", "question", "sides")
    changes |= _given(options, "innate", "innate_value", "innate_scale")
    if options.whole:
        changes["whole"] = True
    if options.candidates_from is not None:
        changes["candidates"] = options.candidates_from
    if options.challenge is not None:
        changes["opens_on"] = CHALLENGE if options.challenge else None
    network = scenario.changed(**changes).active
    roles = {name: _ids(network, nodes) for name in ROLES if (nodes := getattr(options, name))}
    if options.candidates is not None:
        free = {*_ids(network, options.candidates), *roles.get("pinned", scenario.pinned)}
        others = (node for node in network.nodes if node not in free)
        roles["barred"] = (*roles.get("barred", scenario.barred), *others)
    return scenario.changed(**changes, **roles)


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


def _contest(network: Network, options: Namespace) -> Contest:
    return Contest(network, options.s0 or (), options.kappa, **_model(network, options))


def _model(network: Network, options: Namespace) -> dict[str, Any]:
    """The keyword arguments that a contest and a sweep have in common."""
    model = _given(options, "conviction", "susceptibility")
    model |= _grouped(network, options, "innate") | _grouped(network, options, "audience")
    if options.audience_nodes is not None:
        model["audience"] = dict.fromkeys(_ids(network, options.audience_nodes), 1)
    if hasattr(options, "candidates"):
        model["candidates"] = _candidates(network, options)
    return model


def _grouped(network: Network, options: Namespace, name: str) -> dict[str, Any]:
    """`_given(options, name)`, but as numbers if another flag says how to read the attribute."""
    if name == "innate" and options.innate_scale is not None:
        return {name: on_scale(network, options.innate, options.innate_scale)}
    if (value := getattr(options, f"{name}_value")) is None:
        return _given(options, name)
    return {name: members(network, getattr(options, name), value)}


def _candidates(network: Network, options: Namespace) -> list[Node] | None:
    """The nodes that every flag about candidates allows; None if there is no such flag."""
    roles = {
        name: _ids(network, getattr(options, name) or ()) for name in ("s0", "pinned", "barred")
    }
    scenario = Scenario(
        network,
        **roles,  # type: ignore[arg-type]
        k=len(network),
        candidates=options.candidates_from,
        whole=network is network.whole,
    )
    allowed = scenario.contest_arguments().get("candidates")
    if options.candidates is None:
        return allowed
    named = _ids(network, options.candidates)
    return list(named if allowed is None else filter(set(allowed).__contains__, named))


def _given(options: Namespace, *names: str) -> dict[str, Any]:
    """Those of the options that were given, leaving the rest to the library's defaults."""
    return {name: value for name in names if (value := getattr(options, name, None)) is not None}


def _ids(network: Network, nodes: Iterable[Node]) -> tuple[Node, ...]:
    return tuple(network.nodes[i] for i in network.indices(nodes))


def _name(network: Network, node: Node) -> str:
    """A node's id, followed by its label if that differs."""
    label = network.names[network.by_id[node]]
    return label if label == str(node) else f"{node} ({label})"


def _by_node(network: Network, values: Floats) -> dict[str, float]:
    return dict(zip(map(str, network.nodes), values.tolist(), strict=True))
