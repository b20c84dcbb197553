"""BLAS on one thread, except where more are known to help.

BLAS threads spin while they wait for each other. When another program holds a core, such as the
user's browser, each small product then takes a whole time slice.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from importlib import import_module
from typing import Any

from threadpoolctl import ThreadpoolController

_lock = threading.Lock()
_limit: ContextVar[list[Any] | None] = ContextVar("limit", default=None)
_blocks = 0  # How many are open, in all threads.
_owed: dict[Any, int] = {}  # The settings that the last of them must put back.


@contextmanager
def one_thread() -> Iterator[None]:
    """Run a block, or a decorated function, with BLAS on one thread.

    The setting belongs to the process in some libraries and to the thread in others. So the block
    that lowered it puts it back, which is right for both, in whatever order threads leave. Where
    it is known to be the process's, that waits for the last block: a cancelled job would otherwise
    double the time of the one that replaced it. Blocks nest cheaply.
    """
    global _blocks
    held = [_lower()]
    token = None if held[0] is None else _limit.set(held)
    with _lock:
        _blocks += 1
    try:
        yield
    finally:
        if token is not None:
            _limit.reset(token)
        _leave(held[0])


@contextmanager
def callers_threads() -> Iterator[None]:
    """Lift this thread's `one_thread`, for products of matrices with a thousand rows or more."""
    if (held := _limit.get()) is None:
        yield
        return
    _restore(held[0])
    held[0] = None
    try:
        yield
    finally:
        held[0] = _lower()


def _lower() -> Any:
    with _lock:
        blas = _blas()
        many = [lib.filepath for lib in blas.lib_controllers if (lib.num_threads or 1) > 1]
        return blas.select(filepath=many).limit(limits=1).__enter__() if many else None


def _leave(limit: Any) -> None:
    global _blocks
    with _lock:
        _blocks -= 1
        if limit is not None:
            limit.__exit__(None, None, None)
        if _owed and not _blocks:
            _set(_owed)
            _owed.clear()
        elif _blocks and limit is not None:
            shared = _blas().select(internal_api="openblas").select(threading_layer="pthreads")
            many = {lib: lib.num_threads for lib in shared.lib_controllers if lib.num_threads > 1}
            _owed.update(many)
            _set(dict.fromkeys(many, 1))


def _set(threads: dict[Any, int]) -> None:
    # Whoever changes OpenBLAS's setting owns it until they leave a limit, here one on no library.
    with _blas().select(filepath=[]).limit(limits=1):
        for library, count in threads.items():
            library.set_num_threads(count)


def _restore(limit: Any) -> None:
    if limit is not None:
        with _lock:
            limit.__exit__(None, None, None)  # It also hands the setting on to other threads.


@cache
def _blas() -> ThreadpoolController:
    import_module("scipy.linalg")  # SciPy has a BLAS of its own, found only once it is loaded.
    return ThreadpoolController().select(user_api="blas")
