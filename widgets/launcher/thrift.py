"""Keeps a class on a large network small: common work is done once, and rest frees memory."""

import ctypes
import gc
import time
from contextlib import suppress

import psutil

from solver.picture.scene import Composer
from solver.scenarios.ready_made import fingerprint
from solver.scenarios.scenario import Scenario
from solver.support import cache
from solver.support.progress import watching

# No page opens until the parent is ready. After this long, kernels go on from where it stopped,
# with a progress bar and a Cancel button.
AHEAD_SECONDS = 30
# Longer than the pauses within a drag, which is where the caches help most.
REST_SECONDS = 2.0
# A kernel at rest still answers its page's heartbeat, with less than this share of a core.
_IDLE_SHARE = 0.02
# Small networks never grow by this much, and so keep their caches.
_WORTH_FREEING_BYTES = 20e6
_M_ARENA_MAX = -8  # From glibc's malloc.h.


def solve_ahead(scenario: Scenario) -> None:
    """Do the work that every visitor's dashboard starts with, for forks of this process."""
    composer, deadline = Composer(), time.monotonic() + AHEAD_SECONDS

    def stop_when_late(*_: object) -> None:
        if time.monotonic() > deadline:
            raise TimeoutError

    # A kernel will meet the same error, and can show it.
    with suppress(Exception), watching(stop_when_late):
        fingerprint(scenario.network)
        _ = scenario.network.by_id, scenario.active.names  # Each is made on first use.
        result = composer.compose(scenario).result
        if result.contest is not None:
            pinned = scenario.present(scenario.pinned)
            result.contest.reach(scenario.k, pinned=pinned, **scenario.cost_arguments())
            composer.duels(result)
    composer.pass_on()
    cache.keep_bulk()
    _trim_heap()


def free_at_rest() -> None:
    """For a thread: whenever this kernel has grown and then rests, give its caches back."""
    process = psutil.Process()
    lean = process.memory_info().rss
    while True:
        before = time.process_time()
        time.sleep(REST_SECONDS)
        rested = time.process_time() - before < _IDLE_SHARE * REST_SECONDS
        if rested and process.memory_info().rss > lean + _WORTH_FREEING_BYTES:
            cache.forget_bulk()
            gc.collect()
            _trim_heap()
            lean = process.memory_info().rss


def use_one_heap() -> None:
    """glibc gives each thread a heap of its own, and never trims the ends of those."""
    _call_glibc("mallopt", _M_ARENA_MAX, 1)


def _trim_heap() -> None:
    """glibc keeps freed memory for the process, unless it is asked for it."""
    _call_glibc("malloc_trim", 0)


def _call_glibc(function: str, *arguments: int) -> None:
    if psutil.LINUX:
        with suppress(AttributeError):  # Another C library.
            getattr(ctypes.CDLL(None), function)(*arguments)
