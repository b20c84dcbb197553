import base64
import json
import zlib
from dataclasses import fields, replace

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver.errors import InputError
from solver.networks.edits import cut_edge
from solver.networks.examples import EXAMPLES
from solver.networks.network import Network
from solver.scenarios.link import MOST_CHARACTERS, from_link, to_link
from solver.scenarios.ready_made import example_scenario
from solver.scenarios.scenario import Scenario

KARATE = example_scenario()
RING = Scenario(Network.from_networkx(nx.cycle_graph(3000)), "ring.csv", s0=range(0, 3000, 2))


def chosen(scenario):
    """Every setting. Networks are equal only if they are one object."""
    values = {field.name: getattr(scenario, field.name) for field in fields(scenario)}
    network, baseline = scenario.network, scenario.baseline
    edges = network.adjacency.indices.tolist(), network.adjacency.data.tolist()
    return values | {"network": (network.nodes, edges), "baseline": baseline and chosen(baseline)}


def packed(content, version=2):
    text = content if isinstance(content, bytes) else json.dumps(content).encode()
    return f"v{version}.{base64.urlsafe_b64encode(zlib.compress(text, 9)).decode().rstrip('=')}"


@pytest.mark.parametrize("key", EXAMPLES)
def test_an_example_travels_in_a_short_link_whatever_is_served(key):
    scenario = example_scenario(key, size=21, seed=4).changed(opens_on="Play/Challenge")
    link = to_link(scenario, KARATE)
    assert len(link) < 220
    assert chosen(from_link(link, RING)) == chosen(scenario)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    st.fixed_dictionaries(
        {},
        optional={
            "s0": st.lists(st.integers(0, 19), unique=True),
            "pinned": st.lists(st.integers(20, 22), unique=True),
            "alpha": st.floats(0, 1),
            "k": st.integers(3, 10**6),
            "kappa": st.floats(1e-3, 1e3),
            "node_kappa": st.dictionaries(st.integers(0, 33), st.floats(0.1, 9), max_size=3),
            "candidates": st.just("club"),
            "method": st.sampled_from(["best", "random"]),
            "full_scale": st.booleans(),
            "positions": st.just({3: (1.5, -2.0)}),
            "baseline": st.just(KARATE.changed(alpha=0.9, s0=(33,))),
        },
    )
)
def test_any_settings_come_back(changes):
    scenario = KARATE.changed(**changes)
    found = from_link(to_link(scenario, KARATE), KARATE)
    assert chosen(found) == chosen(scenario)
    assert found.network is KARATE.network


def test_a_link_of_version_2_keeps_its_meaning():
    link = (
        "v2.eNoNykEKgCAQBdC7_LWQriK3XaB9SAwxVDSpNC6K8O751u_DofDoV3aDsw4GygX-g1r42QaDlDnqkmJbk9DbjTu"
        "JcNwY1YAfurJwqzjppsII9QcHFRoq"
    )
    found = from_link(link, RING)
    assert (found.title, found.s0, found.alpha, found.k) == ("Karate club", (0,), 0.5, 3)
    assert (found.method, found.kappa, found.opens_on) == ("bound-search", None, "Play/Challenge")


def test_a_link_to_the_served_file_neither_names_it_nor_repeats_its_leaders():
    link = to_link(RING.changed(alpha=0.7), RING)
    assert len(link) < 100
    assert b"ring" not in zlib.decompress(base64.urlsafe_b64decode(link[3:] + "=="))
    assert chosen(from_link(link, RING)) == chosen(RING.changed(alpha=0.7))
    for other in KARATE, RING.changed(s0=[1]), RING.changed(network=cut_edge(RING.network, 0, 1)):
        with pytest.raises(InputError, match="a network that this server does not have"):
            from_link(link, other)


@pytest.mark.parametrize(
    ("scenario", "why"),
    [
        (KARATE.changed(network=cut_edge(KARATE.network, 0, 1)), "edited"),
        (KARATE.changed(network=replace(KARATE.network, attributes={})), "edited"),
        (KARATE.changed(baseline=example_scenario("kite")), "baseline"),
        (RING.changed(s0=range(1, 3000, 2)), "too many nodes"),
    ],
)
def test_what_does_not_fit_says_why(scenario, why):
    with pytest.raises(InputError, match=why):
        to_link(scenario, RING)


def test_half_a_character_in_a_title_is_replaced():
    assert from_link(to_link(RING.changed(title="a\udce9"), RING), RING).title == "a?"


def test_no_cut_or_typing_error_gives_another_scenario():
    scenario = KARATE.changed(alpha=0.37, s0=(0, 5))
    link = to_link(scenario, KARATE)
    for i in range(len(link)):
        for damaged in link[:i], link[:i] + link[i + 1 :], link[:i] + "A" + link[i + 1 :]:
            try:
                found = from_link(damaged, KARATE)
            except InputError:
                continue
            assert found == scenario


@pytest.mark.parametrize(
    ("change", "why"),
    [
        ({"example": ["../friends.csv"]}, "There is no example"),
        ({"example": ["random", 10**9, 0]}, "from 10 to 20,000"),
        ({"example": [["karate"]]}, "damaged"),
        ({"example": 7}, "damaged"),
        ({"keep": ["network"]}, "damaged"),
        ({"set": {"network": "friends.csv"}}, "no setting"),
        ({"set": {"alpha": 7}}, "alpha"),
        ({"set": {"s0": [99]}}, "99"),
        ({"set": []}, "damaged"),
        ({"set": {"title": "half \ud83d"}}, "damaged"),
        ({"baseline": 3}, "damaged"),
    ],
)
def test_a_sound_link_with_bad_content_is_refused(change, why):
    link = to_link(KARATE, KARATE)
    content = json.loads(zlib.decompress(base64.urlsafe_b64decode(link[3:] + "==")))
    with pytest.raises(InputError, match=why):
        from_link(packed(content | change), KARATE)


@pytest.mark.parametrize(
    ("link", "why"),
    [
        (packed({}, version=99), "newer"),
        (packed(b" " * 1_000_000 + b"{}"), "damaged"),
        (packed(b"[" * 50_000), "damaged"),
        (packed(None), "damaged"),
        ("v2." + "A" * MOST_CHARACTERS, "damaged"),
        ("a-heading", "damaged"),
    ],
    ids=["newer", "too large", "too deep", "empty", "too long", "no link"],
)
def test_other_texts_are_refused(link, why):
    with pytest.raises(InputError, match=why):
        from_link(link, KARATE)
