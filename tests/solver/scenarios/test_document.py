"""Saving and reopening scenarios."""

import dataclasses
import datetime
import gzip
import json
import math
import os

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import InputError, Network, read_network
from solver.networks import edits
from solver.scenarios.document import (
    VERSION,
    from_document,
    load_scenario,
    open_file,
    save_scenario,
    scenario_bytes,
    settings_document,
)
from solver.scenarios.link import from_link
from solver.scenarios.migration import migrated
from solver.scenarios.ready_made import example_scenario
from solver.scenarios.scenario import Scenario
from solver.support.atomic import write_atomically
from tests.solver.reading.support import ADVICE, SAMPLES, arcs, assert_same_network, file
from tests.solver.reading.test_reading import DAMAGE, damaged

KEPT = SAMPLES / "scenario-v1.json"


def first_scenario():
    """No setting of version 1 has its default."""
    network = read_network(SAMPLES / "advice.gml", nodes=SAMPLES / "nodes.csv")
    return Scenario(
        edits.add_node(network, "Zoë", ["Eli"]),
        title="Advice",
        s0=("Ana", "Ben"),
        pinned=("Cleo",),
        barred=("Eli",),
        candidates="candidate",
        alpha=0.4,
        k=2,
        kappa=2.0,
        node_kappa={"Dev": 7.0},
        conviction=0.1,
        innate=0.25,
        method="best",
        delta=1e-3,
        tolerance=1e-5,
        work=500,
        seed=4,
        colouring="gain",
        against="Ben",
        focus=("Dev",),
        positions={"0": (1.5, -2.0), "3": (40.0, 8.25)},
        baseline=Scenario(network, s0=("Ana",)),
    )


def second_scenario():
    """No setting of version 2 has its default, in the scenario or else in its baseline."""
    first = first_scenario()
    return first.changed(
        network=dataclasses.replace(first.network, self_weights=np.array([0.5, 0, 0, 2, 0, 0])),
        susceptibility=0.8,
        innate="team",
        innate_value="blue",
        audience="team",
        audience_value="red",
        costs={"Cleo": 2, "Dev": 1.5, "Zoë": 4},
        budget=5.0,
        reply_k=2,
        missing=0.2,
        samples=30,
        colour_attribute="candidate",
        full_scale=True,
        sizing="gain",
        size_attribute="candidate",
        opens_on="Play/Challenge",
        baseline=first.baseline.changed(conviction=0.1, audience={"Ben": 2}, costs="followers"),
    )


def third_scenario():
    """No setting of version 3 has its default, in the scenario or else in its baseline."""
    second = second_scenario()
    baseline = second.baseline.changed(innate="team", innate_scale=["red", "blue"], whole=False)
    baseline = baseline.changed(candidates="team", candidates_value="red")
    return second.changed(whole=True, sides=["No", "Sí"], question="Ban it?", baseline=baseline)


def full_scenario():
    """That of the sample of version 4."""
    third = third_scenario()
    return third.changed(baseline=third.baseline.changed(commitment=0.6))


def assert_same(found, expected):
    assert_same_network(found.network, expected.network)
    assert found.network.self_weights.tolist() == expected.network.self_weights.tolist()
    assert (found.baseline is None) == (expected.baseline is None)
    if expected.baseline is not None:
        assert_same(found.baseline, expected.baseline)
    assert (
        dataclasses.replace(found, network=expected.network, baseline=expected.baseline) == expected
    )


def test_many_settings_come_back_together(tmp_path):
    scenario = full_scenario()
    save_scenario(scenario, path := tmp_path / "saved.json")
    assert_same(load_scenario(path), scenario)
    assert_same(open_file(file(gzip.compress(path.read_bytes()))), scenario)


def test_a_version_1_file_still_opens():
    scenario = load_scenario(KEPT)
    assert json.loads(KEPT.read_text())["version"] == 1
    assert arcs(scenario.network) == ADVICE | {("Eli", "Zoë"): 1, ("Zoë", "Eli"): 1}
    assert arcs(scenario.baseline.network) == ADVICE
    assert scenario.network.attributes["kappa"] == (2.5, 1, 0.5, 4, 3, None)
    assert (scenario.focus, scenario.positions) == (("3",), {"0": (1.5, -2.0), "3": (40.0, 8.25)})
    expected = first_scenario()
    for found, wanted in ((scenario, expected), (scenario.baseline, expected.baseline)):
        assert (
            dataclasses.replace(found, network=wanted.network, baseline=wanted.baseline) == wanted
        )


def test_migration_leaves_the_original_as_it_was():
    old = json.loads(KEPT.read_text())
    assert migrated(old, VERSION)["version"] == VERSION
    assert old == json.loads(KEPT.read_text())


@pytest.mark.parametrize(
    ("version", "make"), [(2, second_scenario), (3, third_scenario), (4, full_scenario)]
)
def test_a_later_file_still_opens(version, make):
    scenario, expected = load_scenario(SAMPLES / f"scenario-v{version}.json"), make()
    assert scenario.network.self_weights.tolist() == [0.5, 0, 0, 2, 0, 0]
    for found, wanted in ((scenario, expected), (scenario.baseline, expected.baseline)):
        assert (
            dataclasses.replace(found, network=wanted.network, baseline=wanted.baseline) == wanted
        )


@pytest.mark.parametrize(("conviction", "solved"), [(None, 2), (0.1, 3)])
def test_an_old_file_keeps_the_people_that_it_was_solved_on(conviction, solved):
    network = Network.from_scipy([[0, 1, 0], [1, 0, 0], [1, 0, 0]], whole=True)
    document = json.loads(scenario_bytes(Scenario(network, conviction=conviction)))
    del document["settings"]["whole"], document["settings"]["innate_scale"]
    scenario = from_document(document | {"version": 2})
    assert (len(scenario.active), len(scenario.network)) == (solved, 3)


def test_a_setting_that_an_old_file_lacks_means_what_it_did():
    network = Network.from_networkx(nx.path_graph(3))
    empty = {"format": "opinion-shift-scenario", "version": 1, "settings": {}}
    found = settings_document(from_document(empty, network=network))["settings"]
    assert {name: value for name, value in found.items() if value not in (None, [])} == {
        **{"title": "Network", "innate": 0.5, "alpha": 0.5, "k": 3, "method": "bound-search"},
        **{"delta": 1e-4, "tolerance": 1e-6, "seed": 0, "samples": 100, "question": ""},
        **{"sides": ["Blue", "Orange"], "colouring": "opinion", "sizing": "followers"},
        **{"full_scale": False, "count": "others", "ties_only": False},
    }


@pytest.mark.parametrize(
    ("sides", "told"),
    [
        (["Yes", "YES "], ("Yes (blue)", "YES (orange)")),
        (["", "blue"], ("Blue (blue)", "blue (orange)")),
        (["x" * 24] * 2, ("x" * 15 + " (blue)", "x" * 15 + " (orange)")),
        (["Zoë", "Zoe\u0308"], ("Zoë (blue)", "Zoe\u0308 (orange)")),
    ],
)
def test_sides_of_one_name_are_refused_but_told_apart_in_an_old_file(sides, told):
    with pytest.raises(InputError, match="Both sides would be called"):
        full_scenario().changed(sides=sides)
    document = json.loads((SAMPLES / "scenario-v3.json").read_text())
    document["settings"]["sides"] = document["baseline"]["sides"] = sides
    scenario = from_document(document)
    assert scenario.sides == scenario.baseline.sides == told


def test_a_released_link_opens_with_sides_of_one_name_and_too_many_samples():
    link = (
        "v3.eNqrVsosVrJSMk9ONbQ0NDBU0lEqTi1RsqpWKjZQsoo2iAXyE3MLclKBigwN4AAompkCEotW8ssH6"
        "snLV4qt1VFKrQCrBQlnJxYllqQCRQEalhwL"
    )
    scenario = from_link(link, example_scenario())
    assert (scenario.sides, scenario.samples) == (("No (blue)", "no (orange)"), 10**10)


def test_a_sample_of_every_version_is_kept():
    versions = [json.loads(path.read_text())["version"] for path in SAMPLES.glob("scenario-v*")]
    assert sorted(versions) == list(range(1, VERSION + 1))


def test_settings_alone_are_read_onto_a_network():
    scenario = full_scenario().changed(baseline=None)
    assert from_document(settings_document(scenario), network=scenario.network) == scenario


def test_a_baseline_shares_an_unchanged_network():
    first = Scenario(Network.from_networkx(nx.path_graph(3)))
    again = load_scenario(file(scenario_bytes(first.changed(baseline=first))))
    assert again.baseline.network is again.network


ATOMS = st.integers() | st.text(max_size=5) | st.floats(allow_nan=False) | st.binary(max_size=2)
IDS = ATOMS | st.tuples(ATOMS, ATOMS) | st.frozensets(ATOMS, max_size=2) | st.dates()
VALUES = st.none() | st.booleans() | IDS | st.lists(ATOMS) | st.dictionaries(ATOMS, ATOMS)


@settings(max_examples=60)
@given(st.lists(IDS, min_size=2, max_size=6, unique=True), st.booleans(), st.data())
def test_any_network_comes_back_whole(nodes, directed, data):
    graph = nx.DiGraph() if directed else nx.Graph()
    for node in nodes:
        graph.add_node(node, value=data.draw(VALUES), label=data.draw(st.text(max_size=3)))
    for u, v, *_ in data.draw(st.lists(st.permutations(nodes), min_size=1, max_size=8)):
        graph.add_edge(u, v, weight=data.draw(st.floats(1e-300, 1e300)))
    network = Network.from_networkx(graph, whole=True)
    scenario = Scenario(network, s0=nodes[:1], against=nodes[0], positions={nodes[1]: (0.1, 2.0)})
    assert_same(load_scenario(file(scenario_bytes(scenario))), scenario)


def test_numpy_values_and_nan_make_strict_json():
    graph = nx.path_graph(np.arange(3))
    nx.set_node_attributes(graph, {0: np.float32(0.5), 1: math.nan, 2: datetime.UTC}, "odd")
    data = scenario_bytes(Scenario(Network.from_networkx(graph), k=np.int64(2)))
    json.loads(data, parse_constant=pytest.fail)
    half, nan, other = load_scenario(file(data)).network.attributes["odd"]
    assert (half, math.isnan(nan), other) == (0.5, True, "UTC")


@pytest.mark.parametrize(
    ("part", "key", "value", "message"),
    [
        (None, "version", VERSION + 1, "saved by a newer Opinion Shift"),
        (None, "version", "1", "damaged"),
        (None, "network", "edges.csv", "damaged"),
        ("settings", "alpha", 7, "from 0 to 1"),
        ("settings", "s0", ["nobody"], "no node 'nobody'"),
        ("settings", "method", "magic", "no method 'magic'"),
        ("settings", "colour", "red", "no setting 'colour'"),
        ("network", "sources", [-1] * 9, "ends at no node"),
        ("network", "weights", [0] * 9, "above zero"),
        ("network", "self_weights", [-1] * 6, "self-weight is not"),
        ("settings", "audience", [["0", -1]], "audience weight of node '0'"),
        ("network", "labels", ["a"], "wrong length"),
        ("network", "nodes", ["a"] * 6, "same id"),
    ],
)
def test_refusals(part, key, value, message):
    document = json.loads(KEPT.read_text())
    (document[part] if part else document)[key] = value
    with pytest.raises(InputError, match=f"^saved.json: .*{message}"):
        open_file(file(json.dumps(document), "saved.json"))


@given(DAMAGE)
def test_damaged_bytes_give_a_scenario_or_our_own_error(damage):
    try:
        scenario = load_scenario(file(damaged(KEPT.read_bytes(), damage), "saved.json"))
    except InputError as error:
        assert str(error).startswith("saved.json")
    else:
        assert_same(load_scenario(file(scenario_bytes(scenario))), scenario)


def test_open_file_tells_the_two_kinds_apart():
    assert arcs(open_file(SAMPLES / "edges.csv", reverse=True))["Ben", "Ana"] == 2
    with pytest.raises(InputError, match="do not apply"):
        open_file(KEPT, reverse=True)
    with pytest.raises(InputError, match="not a saved scenario"):
        load_scenario(SAMPLES / "node-link.json")


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    write_atomically(path := tmp_path / "kept.txt", "old")

    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        write_atomically(path, "new")
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("kept.txt", "old")]
