"""A flag for each declared setting, and the scenario that the flags ask for."""

import argparse
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from solver.networks.network import Network, Node
from solver.scenarios import kinds
from solver.scenarios.kinds import CHALLENGE
from solver.scenarios.scenario import SETTINGS, Scenario
from solver.scenarios.setting import Setting, Stage

#: The settings of which a sweep takes several values.
AXES = ("alpha", "k", "method", "delta", "kappa")
_HEADINGS = {
    Stage.START: "the model (nodes by id or label; X is a number or a node attribute)",
    Stage.REACH: "the question",
    Stage.PICTURE: "what the page shows, and any surveys",
}


def number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number such as 0.5") from None


def whole_number(text: str) -> int:
    try:
        return int(text)
    except ValueError:
        value = number_or_name(text)  # Such as 1e6.
    if isinstance(value, str) or not value.is_integer():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number")
    return int(value)


def number_or_name(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def _kappa(text: str) -> float | str | None:
    value = number_or_name(text)
    return None if value in ("absolute", math.inf) else value


NODES: dict[str, Any] = {"nargs": "+", "action": "extend", "metavar": "NODE"}


def add_settings(
    command: argparse.ArgumentParser, name: str, required: tuple[str, ...]
) -> dict[str, Any]:
    """Add the flags that the command `name` takes. One that is not given is None.

    Returns, for each optional one, the group in which to add any flag that excludes it.
    """
    sections = {stage: command.add_argument_group(title) for stage, title in _HEADINGS.items()}
    groups = {}
    for one in _taken_by(name):
        group: Any = sections[max(stage for stage in sections if stage <= one.stage)]
        if one.name not in required:
            group = groups[one.name] = group.add_mutually_exclusive_group()
        options = _parsing(one.kind) | {"help": _help(one, one.name in required)}
        if one.name == "kappa":
            options |= {"type": _kappa, "help": f"{options['help']} So they are with X = absolute."}
        if name == "sweep" and one.name in AXES:
            options |= {"nargs": "+", "action": "extend"}
        group.add_argument(one.flag, dest=one.name, required=one.name in required, **options)
    return groups


def misuses(options: argparse.Namespace) -> Iterator[str]:
    """What is wrong with the flags that were given together."""
    given = _given(options)
    for one in (SETTINGS[name] for name in given):
        if one.excludes in given:
            yield f"{one.flag} takes the place of {SETTINGS[one.excludes].flag}, so give only one"
    for one in (SETTINGS[name] for name in given):
        if (needed := one.needs or one.reads) and needed not in given:
            yield f"{one.flag} has no effect without {SETTINGS[needed].flag}"
    if "node_kappa" in given and "kappa" not in given:
        yield "--node-kappa has no effect without --kappa"


def scenario_of(opened: Network | Scenario, options: argparse.Namespace) -> Scenario:
    """The scenario of the flags. For `page`, a saved one supplies the settings that are not given.

    A sweep's `AXES` are left at their defaults.
    """
    changes = _given(options)
    if options.command == "sweep":
        changes = {name: value for name, value in changes.items() if name not in AXES}
    for name, value in changes.items():
        if _takes_pairs(SETTINGS[name].kind):
            changes[name] = {node: number_or_name(text) for node, text in value}
    if changes.get("budget") == math.inf:
        del changes["budget"]
    if (listed := getattr(options, "audience_nodes", None)) is not None:
        changes["audience"] = dict.fromkeys(listed, 1)

    scenario = opened if isinstance(opened, Scenario) else Scenario(opened, Path(options.file).name)
    if options.command != "page":
        scenario = Scenario(scenario.network)
        if "k" not in changes:  # The command has no k, or several. The pinned leaders must fit.
            changes["k"] = len(scenario.network)
    elif options.challenge is not None:
        changes["opens_on"] = CHALLENGE if options.challenge else None
    scenario = scenario.changed(**changes)

    # A scenario passes over the nodes that are not solved, but one that is typed must be there.
    network = scenario.active
    everyone = scenario.whole or scenario.has_conviction or "before" in changes
    if "before" in changes:  # A fit is of everyone.
        network = scenario.network
    if options.command != "page" and not everyone:
        network = network.largest_component()  # It refuses if no two people reach each other.
    for name in changes:
        if isinstance(SETTINGS[name].kind, kinds.Nodes):
            network.indices(changes[name])
    network.indices(listed or ())
    if (only := getattr(options, "only", None)) is None:
        return scenario
    free = {*ids(network, only), *scenario.pinned}
    return scenario.changed(barred=(*scenario.barred, *(v for v in network.nodes if v not in free)))


def ids(network: Network, nodes: list[str] | None) -> tuple[Node, ...]:
    """The ids of the nodes that a flag named, if it was given."""
    return tuple(network.nodes[i] for i in network.indices(nodes or ()))


def _taken_by(command: str) -> list[Setting]:
    return [one for one in SETTINGS.values() if command in one.commands]


def _given(options: argparse.Namespace) -> dict[str, Any]:
    values = {one.name: getattr(options, one.name) for one in _taken_by(options.command)}
    return {name: value for name, value in values.items() if value is not None}


def _takes_pairs(kind: kinds.Kind) -> bool:
    return isinstance(kind, kinds.PerNode) and not (kind.one or kind.named)


def _parsing(kind: kinds.Kind) -> dict[str, Any]:
    """How argparse is to read a value of this kind."""
    match kind:
        case kinds.PerNode() if _takes_pairs(kind):
            return {"nargs": 2, "action": "append", "metavar": ("NODE", "NUMBER")}
        case kinds.PerNode(one=True):
            return {"type": number_or_name, "metavar": "X"}
        case kinds.Attribute():
            return {"metavar": "ATTRIBUTE"}
        case kinds.Groupings():
            return NODES | {"metavar": "ATTRIBUTE"}
        case kinds.Number():
            return {"type": number, "metavar": "NUMBER"}
        case kinds.Count():
            return {"type": whole_number, "metavar": "N"}
        case kinds.Switch():
            return {"action": "store_const", "const": True}
        case kinds.OneOf():
            return {"choices": kind.options, "metavar": "NAME"}
        case kinds.Nodes():
            return NODES
        case kinds.OneNode():
            return {"metavar": "NODE"}
        case kinds.Sides():
            return {"nargs": 2, "metavar": "NAME"}
        case kinds.Scale():
            return {"nargs": "+", "metavar": "ANSWER"}
        case kinds.Text():
            return {"metavar": "TEXT"}
    raise TypeError(f"No flag can give a value of the kind {kind}.")


def _help(one: Setting, required: bool) -> str:
    """The declared help, in the command's terms."""
    text = one.help.replace("Blue", "party 0").replace("Orange", "party 1").replace("%", "%%")
    if isinstance(one.kind, kinds.OneOf):
        text += f" One of {', '.join(one.kind.options)}; by default {one.default}."
    elif type(one.default) in (int, float) and not required:
        text += f" By default {one.default:g}."
    return text[0].upper() + text[1:]
