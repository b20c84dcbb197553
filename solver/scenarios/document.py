"""The scenario file: versioned JSON that holds a network, its leaders, settings and positions."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from solver.errors import InputError
from solver.networks.network import Network
from solver.reading.detect import SCENARIO_MARK, is_scenario
from solver.reading.graphs.node_link import parse_json
from solver.reading.job import FileError, Job, Options, listed, quoted
from solver.reading.read import Reading, Source, load, read_content
from solver.scenarios.migration import migrated
from solver.scenarios.scenario import SETTINGS, Scenario
from solver.scenarios.values import decode, encode, encode_all
from solver.support.atomic import write_atomically

VERSION = 4


def save_scenario(scenario: Scenario, path: str | os.PathLike[str]) -> None:
    """Write `scenario` to `path`. A failure leaves any earlier file as it was."""
    write_atomically(path, scenario_bytes(scenario))


def load_scenario(source: Source) -> Scenario:
    """The scenario saved at a path or in an open file. Raises `InputError` if it is not one."""
    job, data = load(source, Options())
    if not is_scenario(data):
        raise job.fault("this is not a saved scenario. Open it as a network.")
    return from_document(parse_json(job, data), job.name)


def open_file(source: Source, **options: Any) -> Scenario | Network:
    """A saved scenario, or else the whole network that `read_network` finds with `options`."""
    options.pop("whole", None)
    nodes = options.pop("nodes", None)
    found = open_either(source, Options(**options), nodes)
    return found if isinstance(found, Scenario) else found.network


def open_either(source: Source, options: Options, nodes: "Source | None") -> Scenario | Reading:
    """A saved scenario, or else a network with the guesses made in reading it."""
    job, data = load(source, options)
    if not is_scenario(data):
        return read_content(job, data, nodes)
    if options != Options() or nodes is not None:
        raise job.fault("this is a saved scenario, so options for reading a network do not apply.")
    return from_document(parse_json(job, data), job.name)


def scenario_bytes(scenario: Scenario) -> bytes:
    """The content of the scenario's file."""
    document = settings_document(scenario) | networks_document(scenario)
    lines = (
        f'"{key}": {json.dumps(value, separators=(",", ":"), allow_nan=False)}'
        for key, value in document.items()
    )
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


def settings_document(scenario: Scenario) -> dict[str, Any]:
    """The small part of the file, which changes with every setting."""
    baseline = None if scenario.baseline is None else _settings(scenario.baseline)
    return {
        "format": SCENARIO_MARK,
        "version": VERSION,
        "settings": _settings(scenario),
        "baseline": baseline,
    }


def networks_document(scenario: Scenario) -> dict[str, Any]:
    """The large part of the file, which depends only on the network and the baseline's network."""
    other = scenario.network if scenario.baseline is None else scenario.baseline.network
    return {
        "network": _network(scenario.network),
        "baseline_network": None if other is scenario.network else _network(other),
    }


def from_document(
    document: Any, name: str = "The scenario", *, network: Network | None = None
) -> Scenario:
    """The scenario of `settings_document(...) | networks_document(...)`, of any version so far.

    A setting that is missing has its default. With `network`, the document need hold none.
    """
    job = Job(name)
    with _intact(job):
        if document["format"] != SCENARIO_MARK:
            raise job.fault("this is not a saved scenario.")
        version = document["version"]
        if type(version) is not int or version < 1:
            raise InputError(f"Its version is {quoted(version)}.")
        if version > VERSION:
            raise job.fault(
                f"this scenario was saved by a newer Opinion Shift (file version {version}; this "
                f"one reads up to {VERSION}). Update Opinion Shift to open it."
            )
        document = migrated(document, VERSION)
        if network is None:
            network = _read_network(document["network"])
        baseline = None
        if document.get("baseline") is not None:
            own = document.get("baseline_network")
            earlier = network if own is None else _read_network(own)
            baseline = _read_settings(document["baseline"], earlier, None)
        return _read_settings(document["settings"], network, baseline)


@contextmanager
def _intact(job: Job) -> Iterator[None]:
    try:
        yield
    except FileError:
        raise
    except InputError as error:
        raise job.fault(f"the scenario is damaged. {error}") from None
    except KeyError as error:
        raise job.fault(f"the scenario is damaged: {quoted(error.args[0])} is missing.") from None
    except (ArithmeticError, AttributeError, IndexError, RecursionError, TypeError, ValueError):
        raise job.fault("the scenario is damaged: a value has the wrong type or size.") from None


def _settings(scenario: Scenario) -> dict[str, Any]:
    values = {name: getattr(scenario, name) for name in SETTINGS}
    return {
        name: None if value is None else encode(SETTINGS[name].kind.saved(value))
        for name, value in values.items()
    }


def _read_settings(saved: dict[str, Any], network: Network, baseline: Scenario | None) -> Scenario:
    if unknown := [name for name in saved if name not in SETTINGS]:
        raise InputError(
            f"There is no setting {listed(unknown)}. A newer Opinion Shift may have saved it."
        )
    values: dict[str, Any] = {
        name: None if value is None else SETTINGS[name].kind.restored(decode(value), network)
        for name, value in saved.items()
    }
    return Scenario(network, baseline=baseline, **values)


def edge_arrays(network: Network) -> sparse.coo_array:
    """The edges by position; an undirected edge comes once."""
    adjacency = network.adjacency
    return sparse.coo_array(adjacency if network.directed else sparse.triu(adjacency))


def _network(network: Network) -> dict[str, Any]:
    edges = edge_arrays(network)
    nodes = encode_all(network.nodes)
    if len(set(decode(nodes))) < len(nodes):
        raise InputError("Two node ids are objects with the same text. Give the nodes plain ids.")
    positions = None
    if network.positions is not None:
        known = np.isfinite(network.positions).all(axis=1)
        points = zip(network.positions.tolist(), np.ravel(known), strict=True)
        positions = [point if there else None for point, there in points]
    return {
        "directed": bool(network.directed),
        "nodes": nodes,
        "labels": None if network.labels is None else list(network.labels),
        "attributes": {name: encode_all(column) for name, column in network.attributes.items()},
        "positions": positions,
        "notes": list(network.notes),
        "sources": edges.row.tolist(),
        "targets": edges.col.tolist(),
        "weights": edges.data.tolist(),
        "self_weights": network.self_weights.tolist() if network.self_weights.any() else None,
    }


def _read_network(saved: dict[str, Any]) -> Network:
    nodes = decode(_list(saved["nodes"]))
    n = len(nodes)
    if len(set(nodes)) < n:
        raise InputError("Two nodes have the same id.")
    if not isinstance(saved["directed"], bool):
        raise InputError("`directed` must be true or false.")
    weights = np.array(_list(saved["weights"]), dtype=float)
    ends = np.array([_list(saved[side], len(weights)) for side in ("sources", "targets")])
    if ends.dtype.kind != "i" or ends.ndim != 2 or ends.min() < 0 or ends.max() >= n:
        raise InputError("An edge ends at no node.")
    network = Network.from_arrays(nodes, ends[0], ends[1], weights, directed=saved["directed"])
    labels, positions = saved.get("labels"), saved.get("positions")
    if positions is not None:
        points = [(np.nan, np.nan) if point is None else point for point in _list(positions, n)]
        positions = np.array(points, dtype=float).reshape(n, 2)
    own = network.self_weights
    if saved.get("self_weights") is not None:
        own = np.array(_list(saved["self_weights"], n), dtype=float).reshape(n)
        if not np.all(np.isfinite(own) & (own >= 0)):
            raise InputError("A self-weight is not a finite number, 0 or more.")
    return replace(
        network,
        self_weights=own,
        labels=None if labels is None else tuple(map(str, _list(labels, n))),
        attributes={
            name: tuple(decode(_list(column, n)))
            for name, column in saved.get("attributes", {}).items()
        },
        positions=positions,
        notes=(*map(str, _list(saved.get("notes", []))), *network.notes),
    )


def _list(value: Any, length: int | None = None) -> list[Any]:
    if not isinstance(value, list) or length not in (None, len(value)):
        raise InputError("A list of nodes or edges is missing, or has the wrong length.")
    return value
