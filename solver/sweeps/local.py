"""Sweeps on this machine's cores.

loky starts workers without importing the caller's script, so that needs no `__main__` guard.
"""

import os
import signal
import threading
import time
import warnings
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from contextvars import Context
from multiprocessing import resource_tracker

import loky
from threadpoolctl import threadpool_limits

from solver.errors import OpinionShiftError
from solver.networks import checks
from solver.sweeps import workers
from solver.sweeps.plan import Outcomes, Plan, Runner, Setting

# Starting workers takes about a second, which a sweep of a small network may not need in all.
HEAD_START = 1.0
SMALL_EDGES = 50_000
MOST_WORKERS = 1024  # Each takes about 100 MB, and few machines have more cores.


def on_cores(
    plan: Plan, settings: Sequence[Setting], cores: int | None
) -> Generator[Outcomes, None, None]:
    """Outcomes as they finish, from at most `cores` processes; None means every core."""
    count = min(loky.cpu_count() if cores is None else cores, len(settings))
    checks.count("workers", count, most=MOST_WORKERS)
    waiting = deque(settings)
    if count == 1:
        yield from _here(plan, waiting, float("inf"))
    elif cores is None and plan.most_edges <= SMALL_EDGES:
        yield from _here(plan, waiting, HEAD_START)
    if waiting:
        yield from _in_pool(plan, list(waiting), min(count, len(waiting)))


def _here(plan: Plan, waiting: deque[Setting], seconds: float) -> Iterator[Outcomes]:
    runner, deadline = Runner(plan), time.monotonic() + seconds
    with threadpool_limits(1):
        while waiting and time.monotonic() < deadline:
            # An empty context keeps one setting's progress out of the sweep's own.
            yield Context().run(runner.run, [waiting.popleft()])


def _in_pool(plan: Plan, settings: Sequence[Setting], count: int) -> Iterator[Outcomes]:
    earlier = set(threading.enumerate())
    batches = list(plan.batches(settings, count))
    pool = loky.ProcessPoolExecutor(
        count,
        initializer=_start_worker,
        initargs=(plan, os.getpid()),
        env={"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"},
    )
    try:
        with _interrupts_held():
            futures = [pool.submit(workers.run, batch, "") for batch in batches]
        with warnings.catch_warnings():
            # loky takes a large factorisation for a leak, and replaces the worker unharmed.
            warnings.filterwarnings("ignore", "A worker (was restarted|stopped)")
            for future in workers.finishing(futures):
                yield {} if future is None else future.result()
    except loky.BrokenProcessPool:
        raise OpinionShiftError(
            "A worker process was ended, perhaps for lack of memory. Try fewer workers (--workers)."
        ) from None
    finally:
        pool.shutdown(kill_workers=True)
        for thread in set(threading.enumerate()) - earlier:
            if thread.name == "QueueFeederThread":  # Cut short at exit, it leaks a semaphore.
                thread.join(timeout=1)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Block Ctrl-C here. Workers started meanwhile never see it, even during their imports."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    resource_tracker.ensure_running()  # Started later, it would unblock the signal.
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_worker(plan: Plan, parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent answers Ctrl-C for everyone.
    if os.name == "posix":
        threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    workers.install("", plan)


def _end_with(parent: int) -> None:
    """End this worker once its parent has gone, as when a notebook's kernel is killed."""
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(1)
