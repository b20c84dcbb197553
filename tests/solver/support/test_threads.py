import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from threadpoolctl import ThreadpoolController, threadpool_limits

from solver import Contest, Network
from solver.linear import System, factorise
from solver.support.progress import watching
from solver.support.threads import callers_threads, one_thread
from tests.graphs import random_adjacency

BLAS = ThreadpoolController().select(user_api="blas")
OPENBLAS = BLAS.select(internal_api="openblas")
PROCESS_WIDE = OPENBLAS.select(threading_layer="pthreads").lib_controllers
pytestmark = pytest.mark.skipif(not BLAS.lib_controllers, reason="this BLAS has no thread setting")


def threads():
    return {lib.num_threads for lib in BLAS.lib_controllers}


@pytest.fixture(autouse=True)
def three_threads():
    """Set from a thread that then ends, as threadpoolctl lets one thread at a time hold a limit."""
    with threadpool_limits(None), ThreadPoolExecutor(1) as pool:
        pool.submit(lambda: [lib.set_num_threads(3) for lib in BLAS.lib_controllers]).result()
        pool.shutdown()
        yield


@pytest.fixture(scope="module")
def network():
    return Network.from_scipy(random_adjacency(1, 450, density=0.03))


def test_iteration_runs_on_one_thread(network):
    seen = set()
    green = factorise(network, System.grounded(network, [0]), "iterative")
    with watching(lambda stage, fraction: seen.update(threads())):
        green.solve(np.ones(len(network)))
    assert (seen, threads()) == ({1}, {3})


@pytest.mark.parametrize("backend", ["sparse", "iterative"])
def test_every_stage_of_a_selection_runs_on_one_thread(network, backend):
    seen = set()
    with watching(lambda stage, fraction: seen.update(threads())):
        Contest(network, [0], backend=backend).select(0.5, 3, "best", work=100_000)
    assert (seen, threads()) == ({1}, {3})


def test_large_products_get_the_threads_back():
    with one_thread():
        with callers_threads():
            assert threads() == {3}
        assert threads() == {1}
    assert threads() == {3}


def test_cancelling_restores_the_setting(network):
    def cancel(stage, fraction):
        raise KeyboardInterrupt

    with watching(cancel), pytest.raises(KeyboardInterrupt):
        Contest(network, [0]).select(0.5, 3)
    assert threads() == {3}


@pytest.mark.parametrize("first_out", [0, 1])
def test_threads_may_leave_in_any_order(first_out):
    inside, leave = threading.Semaphore(0), [threading.Event(), threading.Event()]

    def work(i):
        with one_thread():
            inside.release()
            assert leave[i].wait(30)
            meanwhile = {lib.num_threads for lib in PROCESS_WIDE}
            with one_thread():
                return threads() | meanwhile

    with ThreadPoolExecutor(2) as pool:
        futures = []
        for i in range(2):
            futures.append(pool.submit(work, i))
            assert inside.acquire(timeout=30)
        for i in (first_out, 1 - first_out):
            leave[i].set()
            assert futures[i].result() == {1}
    assert threads() == {3}


def test_threads_that_share_a_contest_leave_the_setting_alone(network):
    contest = Contest(network, [0], backend="iterative")
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda alpha: contest.select(alpha, 3), np.linspace(0.1, 0.9, 8)))
    assert threads() == {3}
