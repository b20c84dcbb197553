"""Whatever the cells and the options, a table gives a network or our own error."""

import random
from contextlib import suppress

import pandas as pd
import pytest

from solver import InputError, read_network
from solver.reading.job import SHAPES
from tests.solver.reading.support import file

HEADINGS = [
    *("", "Name", "Source", "Target", "Friend 1", "Friend 2", "weight", "type", "id", "Age"),
    *("Q [Al]", "Q [Bo]", "Q [Cy]", "Al", "Bo", "Cy", "1", "2", "3", "author", "reply_to", "Total"),
]
CELLS = [
    ["Al", "Bo", "Cy", "Di"],
    ["Al", "Bo;Cy", "", "none", "@Bo hi"],
    ["0", "1"],
    ["1", "2", "3", "4", ""],
    ["x", "", "often", "dislike", "-1", "0.5", "1e999", "->", "Total"],
]
OPTIONS = {
    "shape": SHAPES,
    "person": [1, 2, [1, 2], "*"],
    "follows": [2, [2, 3], "F*", 1],
    "marks": [2, "2-3", "Q*", "*"],
    "weight": [3, False, 1],
    "relation": ["all", 1, "often", "type=x"],
    "header": [True, False],
    "columns": [(1, 2), (2, 3)],
    "unweighted": [True],
    "within": [1, 3],
    "nobody": [[0], ["Al", 1], ["x", "Bo;Cy", -1]],
    "ranks": [True],
    "repeats": ["last", "first", "all"],
    "respondents_only": [True],
    "merge": [{"Al": "Bo"}],
}


def attempt(seed):
    rng = random.Random(seed)
    width = rng.randint(1, 6)
    kinds = rng.choices(CELLS, k=width)
    rows = [rng.choices(HEADINGS, k=width)] * (rng.random() < 0.8)
    rows += [[rng.choice(kind) for kind in kinds] for _ in range(rng.randint(1, 7))]
    options = {name: rng.choice(values) for name, values in OPTIONS.items() if rng.random() < 0.1}
    if rng.random() < 0.15:
        source = pd.DataFrame(rows[1:], columns=rows[0])
    else:
        ragged = (row[: rng.choice([9, 9, 9, 1, 2])] for row in rows)
        source = file("\n".join(map(rng.choice(",,\t ").join, ragged)))
    with suppress(InputError):
        return read_network(source, whole=True, **options)


@pytest.mark.slow
@pytest.mark.parametrize("first", range(0, 1000, 250))
def test_any_table_gives_a_sound_network_or_our_own_error(first):
    networks = [n for n in map(attempt, range(first, first + 250)) if n is not None]
    assert len(networks) > 10
    for network in networks:
        assert len(set(network.nodes) - {""}) == network.adjacency.shape[0]
        assert 0 < network.adjacency.data.min() <= network.adjacency.data.max() < float("inf")
        assert {len(values) for values in network.attributes.values()} <= {len(network)}
