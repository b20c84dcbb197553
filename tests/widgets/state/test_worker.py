import numpy as np

from widgets.state.worker import Worker


def test_running_out_of_memory_is_said_in_plain_words():
    worker = Worker()
    worker.run("Reading", lambda: np.zeros(2**60, dtype=np.uint8), print)
    worker.wait()
    assert worker.message.error
    assert worker.message.text.startswith("There is not enough memory")
