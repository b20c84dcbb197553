"""A Python script that reproduces a result with nothing but this package."""

import math
import textwrap
from collections.abc import Iterable, Mapping
from typing import Any

from solver.errors import InputError
from solver.networks import checks
from solver.networks.network import Network
from solver.scenarios.document import edge_arrays
from solver.scenarios.planning import blind_arguments, plan_arguments
from solver.scenarios.scenario import Result
from solver.scenarios.values import decode, encode

_MOST_LITERAL_EDGES = 5_000  # Python compiles a longer list slowly.


def python_snippet(result: Result) -> bytes:
    """The script. It holds the network, and users' text appears only inside string literals."""
    scenario, network = result.scenario, result.network
    if result.selection is None and scenario.anchored:
        raise InputError("This scenario is not solved. Change a setting to try again.")
    settings = [*scenario.contest_arguments().values(), *scenario.cost_arguments().values()]
    used = [value for value in settings if isinstance(value, str) and result.selection]
    used += scenario.balance if result.plan else ()
    names = _literal(list(network.labels)) if network.labels else "nodes"
    imports = ["from solver import Contest, Network"]
    if _asks_power(result):
        imports.append("from solver.consensus import closed_groups")
    lines = [
        '"""Reproduces a result from Opinion Shift. An edge (u, v, weight) means u follows v."""',
        "",
        "import sys",
        "",
        "import networkx as nx",
        "",
        *imports,
        "",
        'if hasattr(sys.stdout, "reconfigure"):  # Not every console has every letter.',
        '    sys.stdout.reconfigure(errors="backslashreplace")',
        "",
        f"nodes = {_literal(list(network.nodes))}",
        f"names = dict(zip(nodes, {names}))",
        *_edges(network),
        f"graph = nx.{'DiGraph' if network.directed else 'Graph'}()",
        "graph.add_nodes_from(nodes)",
        "graph.add_weighted_edges_from(edges)",
    ]
    if network.self_weights.any():
        lines += [
            f"self_weights = {_literal(network.self_weights.tolist())}",
            "graph.add_weighted_edges_from((v, v, w) for v, w in zip(nodes, self_weights) if w)",
        ]
    for name in dict.fromkeys(used):
        lines += [
            f"values = {_literal(list(network.attributes[name]))}",
            f"nx.set_node_attributes(graph, dict(zip(nodes, values)), {name!a})",
        ]
    lines += ["network = Network.from_networkx(graph, whole=True)", ""]
    if _asks_power(result):
        lines += [
            "power = dict.fromkeys(network.nodes, 0.0)",
            "for group in closed_groups(network):",
            "    power.update(zip(group.members, (group.following * group.power).tolist()))",
        ]
    if result.selection is None:
        lines += _with_no_contest(result)
    else:
        lines += _contest(result, result.selection.mu)
    return "\n".join([*lines, ""]).encode()


def _asks_power(result: Result) -> bool:
    return result.scenario.sizing == "power" or result.selection is None


def _with_no_contest(result: Result) -> list[str]:
    """People's own opinions and where they would end, or else where pinned leaders take them."""
    scenario = result.scenario
    innate = checks.innate(result.network, scenario.per_node("innate")).tolist()
    lines = [f"innate = {_literal(innate)}"]
    if result.s1:
        return [
            *lines,
            f"leaders = {_literal(list(result.s1))}",
            "# A contest needs leaders who pull to 0, so solve the mirror image.",
            "mirrored = Contest(network, leaders, innate=[1 - x for x in innate]).opinions()",
            "opinions = dict(zip(network.nodes, (1 - mirrored).tolist()))",
            'print("leaders:", [names[v] for v in leaders])',
            'print("average opinion:", 1 - mirrored.mean())',
        ]
    return [
        *lines,
        "opinions = dict(zip(network.nodes, innate))",
        'print("average opinion before anyone listens:", sum(innate) / len(innate))',
        "for group in closed_groups(network, innate):",
        '    print("consensus with no leaders:", group.consensus)',
    ]


def _choice(result: Result) -> list[str]:
    scenario = result.scenario
    if result.plan is None:
        return [_call("choice = contest.select", scenario.select_arguments())]
    asked, lines = plan_arguments(scenario) | {"work": 0}, []
    if scenario.listed:
        asked["pinned"] = result.plan.leaders
    elif scenario.ties_only:
        lines = [
            _call("from_ties = Contest", blind_arguments(scenario), "network"),
            _call("leaders = from_ties.plan", asked) + ".leaders",
        ]
        del asked["pinned"]
    pinned = ["pinned=leaders"] if lines else []
    return [
        *lines,
        _call("choice = contest.plan", asked, *pinned),
        'print("effect:", choice.effect, "on others:", choice.on_others)',
    ]


def _contest(result: Result, mu: float) -> list[str]:
    scenario = result.scenario
    blue, orange = scenario.sides
    lines = [
        _call("contest = Contest", scenario.contest_arguments(), "network"),
        *_choice(result),
        "opinions = dict(zip(network.nodes, contest.opinions(choice.leaders).tolist()))",
        "outcome = contest.outcome(choice.leaders)",
        "",
        'print("leaders:", [names[v] for v in choice.leaders])',
        f"votes = {{{blue!a}: outcome.votes_against, {orange!a}: outcome.votes_for}}",
        'print("votes:", votes)',
        'print("vote share:", outcome.vote_share, "polarisation:", outcome.polarisation)',
    ]
    if scenario.costs is not None:
        lines.append('print("cost:", choice.cost)')
    if scenario.reply_k is not None:
        lines += [
            f"reply = contest.reply(choice.leaders, {scenario.reply_k})",
            f"print({f'reply of {blue}:'!a}, [names[v] for v in reply.leaders], reply.mu)",
        ]
    if scenario.missing is not None:
        lines += [
            _call("spread = contest.spread", scenario.spread_arguments(), "choice.leaders"),
            'print("spread:", spread.low, spread.high)',
        ]
    return [
        *lines,
        f"# When this was exported, the average opinion was {mu:.10f}.",
        'print("average opinion:", choice.mu)',
    ]


def _edges(network: Network) -> list[str]:
    edges = edge_arrays(network)
    rows = zip(edges.row.tolist(), edges.col.tolist(), edges.data.tolist(), strict=True)
    if edges.nnz <= _MOST_LITERAL_EDGES:
        named = [(network.nodes[u], network.nodes[v], weight) for u, v, weight in rows]
        return [f"edges = {_literal(named)}"]
    return [
        'rows = """\\',
        *(f"{u} {v} {weight!r}" for u, v, weight in rows),
        '""".splitlines()',
        "edges = [(nodes[int(u)], nodes[int(v)], float(w)) for u, v, w in map(str.split, rows)]",
    ]


def _call(start: str, arguments: Mapping[str, Any], *first: str) -> str:
    named = (f"{name}={_literal(value)}" for name, value in arguments.items() if value is not None)
    body = "".join(f"{part},\n" for part in (*first, *named))
    return f"{start}(\n{textwrap.indent(body, '    ')})"


def _literal(value: Any) -> str:
    """Source code for `value`, in ASCII. No object's own `repr` is ever used."""
    if isinstance(value, list):
        return f"[{_wrapped(map(_literal, value))}]"
    if isinstance(value, Mapping):
        return f"{{{_wrapped(f'{_literal(k)}: {_literal(v)}' for k, v in value.items())}}}"
    if isinstance(value, tuple) and len(value) > 1:
        return f"({_wrapped(map(_literal, value))})"
    if isinstance(value, tuple):
        return f"({', '.join(map(_literal, value))}{',' * len(value)})"
    if isinstance(value, set | frozenset):
        return f"frozenset({_literal(list(value))})"
    simple = decode(encode(value))
    if isinstance(simple, float) and not math.isfinite(simple):
        return f"float('{simple}')"
    return ascii(simple if isinstance(simple, int | float | bytes | None) else str(simple))


def _wrapped(items: Iterable[str]) -> str:
    """`items` with commas, on as many lines as they need."""
    lines = [""]
    for item in items:
        if lines[-1] and len(lines[-1]) + len(item) > 80:
            lines.append("")
        lines[-1] += f"{item}, "
    if len(lines) == 1:
        return lines[0].removesuffix(", ")
    return "\n" + "".join(f"    {line.rstrip()}\n" for line in lines)
