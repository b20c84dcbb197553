from types import SimpleNamespace

import numpy as np
import pytest

from widgets.state.worker import LATER, Worker


def test_running_out_of_memory_is_said_in_plain_words():
    worker = Worker()
    worker.run("Reading", lambda: np.zeros(2**60, dtype=np.uint8), print)
    worker.wait()
    assert worker.message.error
    assert worker.message.text.startswith("There is not enough memory")


@pytest.mark.parametrize(
    ("cost", "dragging", "waited"),
    [(0.001, True, LATER), (0.01, True, 0.5), (0.2, True, 1.0), (0.2, False, LATER)],
)
def test_a_costly_redrawing_is_put_off_only_while_requests_keep_coming(
    monkeypatch, cost, dragging, waited
):
    worker, now, drawn = Worker(), [0.0], []

    def draw():
        drawn.append(now[0])
        now[0] += cost

    def sleep(seconds):
        now[0] += seconds + 1e-9
        if dragging:
            worker.later("Charts", draw)

    clock = SimpleNamespace(monotonic=lambda: now[0], thread_time=lambda: now[0], sleep=sleep)
    monkeypatch.setattr("widgets.state.worker.time", clock)
    for _ in range(2):
        worker.later("Charts", draw)
        worker.wait()
    assert drawn == pytest.approx([LATER, LATER + cost + waited])
