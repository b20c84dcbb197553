"""Lesson 0 shows the published figures, and the answers of its exercises are right."""

import numpy as np
import pytest

from tests import reference
from tests.real_data import ROOT
from widgets.lessons.leaderless import ROUNDS, Averaging, Holding, jackson, parsegov


def click(lesson, name):
    lesson.picture._handle_custom_msg({"node": lesson.network.index(name)}, [])


def test_jacksons_three_come_to_agree():
    lesson = Averaging(jackson(), ones=["Ana"])
    assert "0.27" not in lesson.sentence.value + lesson.table.value and lesson.curves.y.size == 3
    lesson.round.value = 1
    assert lesson.picture.paint["values"] == ["0.33", "0.50", "0.00"]
    lesson.round.value = ROUNDS
    assert lesson.picture.paint["values"] == ["0.27"] * 3
    click(lesson, "Cleo")
    assert lesson.sentence.value.endswith(
        f"Ana, Cleo starting at 1, everyone ends at {7 / 11:.3f}."
    )


def test_parsegovs_four_do_not():
    network = parsegov()
    lesson, given = Holding(network), network.attributes
    assert lesson.picture.paint["values"] == ["0.60", "0.60", "0.75", "0.75"]
    weights = network.adjacency.toarray() + np.diag(network.self_weights)
    model = np.array(given["susceptibility"]), None, np.array(given["innate"])
    means = [
        np.linalg.solve(*reference.textbook(weights, [], s1, *model)).mean()
        for s1 in ([], [0], [1], [2], [3])
    ]
    assert np.argmax(means) == 1 + network.index("Fay")
    click(lesson, "Fay")
    assert float(lesson.sentence.value[-6:-1]) == pytest.approx(means[3], abs=5e-4)
    text = (ROOT / "notebooks" / "0-no-leaders.ipynb").read_text(encoding="utf-8")
    assert f"from {means[0]:.3f} to {means[3]:.3f}" in text
    assert f"gives {means[2]:.3f}" in text
