"""Made-up twins of real tables that are easily misread. `hard/expected.json` has their readings."""

import json
from pathlib import Path

import pytest

from solver.reading.job import UnsureError
from solver.reading.names import likely_pairs
from tests.real_data import SURVEY
from tests.solver.reading.support import arcs, read, refusal

HARD = Path(__file__).with_name("hard")
CASES = json.loads((HARD / "expected.json").read_text(encoding="utf-8"))


def is_right(network, case):
    directed = network.directed if case["directed"] is None else case["directed"]
    expected = {(u, v): w for u, v, w in case["edges"]}
    if not directed:
        expected |= {(v, u): w for (u, v), w in expected.items()}
    return (network.directed, arcs(network)) == (directed, expected)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_each_is_read_rightly_or_asked_about(case):
    data = (HARD / case["file"]).read_bytes()
    if "refusal" in case:
        message = refusal(data)
        assert case["refusal"] in message
        assert f"({case.get('readings', 4) + 1}) " not in message
        assert len(message) < 1000
        return
    try:
        assert is_right(read(data), case)
    except UnsureError as question:
        assert case.get("may_ask"), question
        assert any(is_right(read(data, **choice.options), case) for choice in question.choices)
    if "roles" in case:
        assert is_right(read(data, **case["roles"]), case)


def test_a_class_survey_gives_every_pupil_once_the_slips_are_merged():
    data = SURVEY.read_bytes()
    pairs = likely_pairs(read(data))
    network = read(data, merge=pairs)
    assert (len(pairs), len(network), network.edge_count) == (5, 28, 73)
    gender, opinion = network.attributes.values()
    assert (gender[:2], opinion[:2]) == (("Female", "Female"), (4, 5))
