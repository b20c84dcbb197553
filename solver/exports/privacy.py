"""A scenario for others to see: without people's names, or without the attributes not in use.

No text is searched for names, since a nickname or a slip would get through. When the names go,
every word that the user or their file supplied goes too, unless it is one that they let through.
"""

import math
from collections import Counter
from collections.abc import Container, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.networks.network import Network, Node
from solver.networks.parties import spelt, texts
from solver.picture.layout import FEW, layout
from solver.picture.seating import reseated
from solver.scenarios.ready_made import fingerprint
from solver.scenarios.scenario import READERS, SETTINGS, Scenario
from solver.scenarios.setting import Stage


@dataclass(frozen=True)
class Choice:
    """What to keep from others.

    Attributes:
        names: number the people from 1 in a shuffled order, in another layout, and replace or drop
            all text. Among equally good leaders, a method may then choose others.
        unused: drop the attributes that are not in use.
        passed: texts that the user has read and let through. The question, the sides or an
            attribute stays as it is only if all its words are among them.
    """

    names: bool = False
    unused: bool = False
    passed: frozenset[str] = frozenset()


def withheld(scenario: Scenario, choice: Choice) -> Scenario:
    """`scenario` with less in it about its people, and the same opinions for the same leaders.

    Any choice also drops the reader's notes and a baseline on another network.

    >>> from solver.scenarios.ready_made import example_scenario
    >>> shared = withheld(example_scenario("karate"), Choice(names=True, unused=True))
    >>> shared.title, shared.network.nodes[:3], dict(shared.network.attributes)
    ('Network', (1, 2, 3), {})
    """
    if not (choice.names or choice.unused):
        return scenario
    if not choice.names:
        kept = {name: scenario.network.attributes[name] for name in attributes_in_use(scenario)}
        network = replace(scenario.network, attributes=kept, notes=())
        return _on(network, [_without_idle(one, kept) for one in _with_baseline(scenario)])
    return _laid_out(*_numbered(scenario, choice), scenario)


def attributes_in_use(scenario: Scenario) -> list[str]:
    """The node attributes that the answer or the picture depends on, in the network's order."""
    named = {
        attribute
        for one in _with_baseline(scenario)
        for name, attribute in one.attribute_uses()
        if SETTINGS[name].used(one)
    }
    return [name for name in scenario.network.attributes if name in named]


def identifies(network: Network, attribute: str) -> bool:
    """Whether most people have a value of their own, as with an email address."""
    counts = Counter(filter(None, texts(network, attribute)))
    return sum(count == 1 for count in counts.values()) > counts.total() / 2


def words_of(scenario: Scenario, attribute: str) -> list[str]:
    """The attribute's name, and every text among its values and the settings that read them."""
    values = list(scenario.network.attributes[attribute])
    for one in _with_baseline(scenario):
        for name, named in one.attributes_named().items():
            if named == attribute:
                values += [text for reader in READERS[name] for text in _texts(one, reader)]
    different = dict.fromkeys(map(spelt, values))
    return [attribute, *sorted(text for text in different if text and _number(text) is None)]


def own_words(scenario: Scenario) -> dict[str, list[str]]:
    """The texts of each setting that the user has worded, by its label."""
    worded = (one for one in SETTINGS.values() if one.is_worded and one.offered)
    return {one.label: words for one in worded if (words := _texts(scenario, one.name))}


def with_names(numbered: Scenario, own: Scenario, choice: Choice) -> Scenario:
    """`own`, with all that has since been changed in `numbered`, which was `withheld(own, choice)`.

    The people stand where they did in `own`.
    """
    sent, numbers = _numbered(own, choice)
    ids: dict[Node, Node] = {number: node for node, number in numbers.items()}
    for added in numbered.network.by_id.keys() - ids.keys():
        ids[added] = _free(str(added), own.network.by_text)
    changed = {name for name in SETTINGS if getattr(numbered, name) != getattr(sent, name)}
    for name, readers in READERS.items():  # These make sense only together.
        if changed & {name, *readers}:
            changed |= {name, *readers}
    changed.discard("positions")
    needed = [attribute for name, attribute in numbered.attribute_uses() if name in changed]
    network = own.network
    if fingerprint(numbered.network) != fingerprint(sent.network) or needed:
        network = _named_again(numbered.network, own.network, ids, needed)
    changes = {name: _renumbered(name, getattr(numbered, name), ids) for name in changed}
    if numbered.baseline is not None:
        changes["baseline"] = with_names(numbered.baseline, own.changed(baseline=None), choice)
    return own.changed(network=network, **changes)


def _with_baseline(scenario: Scenario) -> list[Scenario]:
    """The scenario, and its baseline if that is on the same network."""
    baseline = scenario.baseline
    return [scenario, baseline] if baseline and baseline.network is scenario.network else [scenario]


def _on(network: Network, settings: list[dict[str, Any]]) -> Scenario:
    """The scenario of the first settings, with that of any second as its baseline."""
    baseline = Scenario(network, **settings[1]) if len(settings) > 1 else None
    return Scenario(network, **settings[0], baseline=baseline)


def _defaults(*names: str) -> dict[str, Any]:
    return {name: SETTINGS[name].default for name in names}


def _texts(scenario: Scenario, name: str) -> list[str]:
    """The user's own words in a setting."""
    one = SETTINGS[name]
    return one.kind.texts(getattr(scenario, name)) if one.is_set(scenario) else []


def _without_idle(scenario: Scenario, kept: Container[str]) -> dict[str, Any]:
    """The settings, with the default for each that names an attribute which is not `kept`."""
    values = {name: getattr(scenario, name) for name in SETTINGS}
    for name, attribute in scenario.attribute_uses():
        if attribute not in kept:
            values |= _defaults(name, *READERS[name])
    return values


def _numbered(scenario: Scenario, choice: Choice) -> tuple[Scenario, dict[Node, int]]:
    """The scenario without its names and places, and each person's number."""
    own, used, order = scenario.network, attributes_in_use(scenario), _shuffled(scenario)
    shuffled = own.subnetwork(order)
    numbers = {node: i for i, node in enumerate(shuffled.nodes, 1)}
    kept = [a for a in own.attributes if a in used or not (choice.unused or identifies(own, a))]
    hidden = {
        name: _free(f"Attribute {i}", own.attributes)
        for i, name in enumerate(own.attributes, 1)
        if name in kept and not choice.passed.issuperset(words_of(scenario, name))
    }
    read: dict[str, tuple[Any, ...]] = {}

    def settings(one: Scenario) -> dict[str, Any]:
        values = _without_idle(one, kept) | {"against": one.rival}
        values = {name: _renumbered(name, value, numbers) for name, value in values.items()}
        values |= _defaults("positions")
        for name, declared in SETTINGS.items():
            words = [] if declared.reads else _texts(one, name)  # Those go with the attribute.
            if words and not (declared.offered and choice.passed.issuperset(words)):
                values |= _defaults(name)
        values["balance"] = tuple(hidden.get(name, name) for name in one.balance if name in kept)
        for name, attribute in one.attributes_named().items():
            if attribute not in hidden:
                continue
            values |= _defaults(name, *READERS[name])
            if SETTINGS[name].stage is Stage.PICTURE:
                values[name] = hidden[attribute]
            elif SETTINGS[name].used(
                one
            ):  # Other words would be read differently, so send the reading.
                values[name] = heading = _free(SETTINGS[name].label, {*own.attributes, *read})
                read[heading] = _as_read(one, name, shuffled.nodes)
        return values

    both = [settings(one) for one in _with_baseline(scenario)]
    named = {value for values in both for value in values.values() if isinstance(value, str)}
    named.update(name for values in both for name in values["balance"])
    attributes = {name: shuffled.attributes[name] for name in kept if name not in hidden}
    for name, alias in hidden.items():
        if alias in named or not choice.unused:
            attributes[alias] = _in_groups(shuffled.attributes[name])
    network = Network(
        tuple(numbers.values()),
        shuffled.adjacency,
        shuffled.directed,
        attributes=attributes | read,
        self_weights=shuffled.self_weights,
    )
    return _on(network, both), numbers


def _laid_out(numbered: Scenario, numbers: Mapping[Node, int], own: Scenario) -> Scenario:
    """`numbered` in a picture that is unlike that of `own`."""
    active, before = numbered.active, layout(own.active, fixed=own.positions)
    row: dict[Node, int] = {numbers[node]: i for i, node in enumerate(own.active.nodes)}
    old = before[[row[number] for number in active.nodes]]
    points = reseated(active, old, _secret(own.network, 1)).round(1)
    both = [{name: getattr(one, name) for name in SETTINGS} for one in _with_baseline(numbered)]
    if len(active) > FEW:  # A scenario holds only the moved nodes of a large network.
        stored = np.full((len(numbered.network), 2), np.nan)
        stored[numbered.network.indices(active.nodes)] = points
        return _on(replace(numbered.network, positions=stored), both)
    places = {node: (x, y) for node, (x, y) in zip(active.nodes, points.tolist(), strict=True)}
    return _on(numbered.network, [values | {"positions": places} for values in both])


def _secret(network: Network, purpose: int) -> np.random.Generator:
    """Chances that are the same each time, and that only who has the network can work out."""
    return np.random.default_rng([int(fingerprint(network), 16), purpose])


def _shuffled(scenario: Scenario) -> np.ndarray:
    network, solved = scenario.network, scenario.active.by_id
    order = _secret(network, 0).permutation(len(network))
    # Of two largest strong components the earlier is solved, so that one must stay the earlier.
    return np.array(sorted(order, key=lambda i: network.nodes[i] not in solved))


def _renumbered(name: str, value: Any, ids: Mapping[Any, Any]) -> Any:
    return None if value is None else SETTINGS[name].kind.renumbered(value, ids)


def _as_read(scenario: Scenario, name: str, nodes: Iterable[Node]) -> tuple[float | None, ...]:
    """The number that the setting takes from its attribute, for each of `nodes`."""
    with suppress(
        InputError
    ):  # Someone who is not solved may have an answer that is off the scale.
        everyone = scenario.changed(whole=True)
        everyone.per_node(name)
        scenario = everyone
    network, values = scenario.active, scenario.per_node(name)
    if isinstance(values, str):
        values = map(_number, network.attributes[values])
    by_node = dict(zip(network.nodes, values, strict=True))
    return tuple(map(by_node.get, nodes))


def _in_groups(values: Iterable[Any]) -> tuple[float | str | None, ...]:
    """The numbers among `values`, and "Group 1", "Group 2" and so on for the different texts."""
    groups: dict[str, str] = {}

    def replaced(value: Any) -> float | str | None:
        if (number := _number(value)) is not None or not (text := spelt(value)):
            return number
        return groups.setdefault(text, f"Group {len(groups) + 1}")

    return tuple(map(replaced, values))


def _number(value: Any) -> float | None:
    """`value` if it is a finite number, or the text of one. Nan may be someone's name."""
    try:
        return number if math.isfinite(number := float(value)) else None
    except (OverflowError, TypeError, ValueError):
        return None


def _free(name: str, taken: Container[str]) -> str:
    while name in taken:
        name += "′"
    return name


def _named_again(
    edited: Network, own: Network, ids: Mapping[Any, Node], needed: Iterable[str]
) -> Network:
    """The ties and the `needed` attributes of `edited`, with all else that `own` says of people."""
    new = len(own)  # The row of someone who was added.
    rows = np.array([own.by_id.get(ids[number], new) for number in edited.nodes])
    edited, rows = edited.subnetwork(np.argsort(rows, kind="stable")), np.sort(rows)
    nodes = tuple(ids[number] for number in edited.nodes)

    def column(values: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(None if row == new else values[row] for row in rows)

    labels = (name or str(node) for name, node in zip(column(own.names), nodes, strict=True))
    return replace(
        edited,
        nodes=nodes,
        labels=tuple(labels) if own.labels else None,
        attributes={name: column(values) for name, values in own.attributes.items()}
        | {name: edited.attributes[name] for name in needed},
        positions=None if own.positions is None else np.vstack([own.positions, [np.nan] * 2])[rows],
        notes=own.notes,
    )
