"""An example means the same network as in the releases, whichever networkx they ran with."""

import hashlib
import json
from pathlib import Path

import pytest

from solver.networks.edits import cut_edge
from solver.networks.examples import EXAMPLES
from solver.scenarios.document import load_scenario, save_scenario
from solver.scenarios.link import from_link, to_link
from solver.scenarios.ready_made import example_scenario, fingerprint, recognised

# Made by the releases 64cf950 (v2) and 494c7d9 (v3), under each of these versions of networkx.
LINKS = json.loads(Path(__file__).with_name("released-links.json").read_text())
KARATE = example_scenario()


@pytest.mark.parametrize(
    "made", LINKS, ids=lambda made: f"{made['link'][:2]} {made['example']} {made['networkx']}"
)
def test_a_released_link_opens_its_own_network_which_stays_an_example(made, tmp_path):
    todays = example_scenario(*made["example"])
    for opening in KARATE, todays:
        found = from_link(made["link"], opening)
        assert fingerprint(found.network).startswith(made["fingerprint"])
    save_scenario(found, tmp_path / "saved.json")
    saved = load_scenario(tmp_path / "saved.json")
    assert recognised(saved) == recognised(todays) is not None
    linked_again = from_link(to_link(saved, todays), todays)
    assert fingerprint(linked_again.network) == fingerprint(found.network)
    u, v = (found.network.nodes[ends[0]] for ends in found.network.adjacency.nonzero())
    assert recognised(found.changed(network=cut_edge(found.network, u, v))) is None


@pytest.mark.parametrize(
    ("key", "digest"),
    [
        ("random", "d21e71ecf4b20064"),
        ("preferential", "971d07a2b5bf895f"),
        ("communities", "b2f5da63db5678c2"),
        ("gadget", "d02af30669226f3e"),
    ],
)
def test_the_drawings_leaders_and_budgets_are_those_of_the_last_release(key, digest):
    """The digests come from 494c7d9 with networkx 3.6."""
    drawn = (example_scenario(key, n, 7 * n) for n in range(EXAMPLES[key].smallest, 102, 3))
    told = [(fingerprint(s.network), list(s.s0), s.k) for s in drawn]
    assert hashlib.sha256(repr(told).encode()).hexdigest()[:16] == digest
