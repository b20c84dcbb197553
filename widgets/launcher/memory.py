"""How much memory is free, within the limits of a container too, and who should give some back."""

import statistics
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

import psutil

# A new visitor is turned away below this much free memory, so that those present can go on.
RESERVE_BYTES = 400 * 2**20

_OWN_GROUPS, _GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")
# By controller, which version 2 leaves blank: the limit, the use, and the cache within that use.
_FILES = {
    "": ("memory.max", "memory.current", "inactive_file"),
    "memory": ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
}


def free_bytes() -> int:
    """What the server and its kernels can still take."""
    return min([psutil.virtual_memory().available, *_left_in_control_groups()])


def _left_in_control_groups() -> Iterator[int]:
    """The room under each limit of Linux's, by which Docker and systemd bound a process."""
    try:
        lines = _OWN_GROUPS.read_text().splitlines()
    except OSError:
        return
    for _, controller, path in (line.split(":", 2) for line in lines):
        if controller not in _FILES:
            continue
        limit, use, cache = _FILES[controller]
        own = Path(path.lstrip("/"))
        # A limit on any group above counts, and a container may see its own group as the root.
        for group in (_GROUPS / controller / above for above in (own, *own.parents)):
            with suppress(OSError, ValueError):  # No such group, or the limit "max".
                left = int((group / limit).read_text()) - int((group / use).read_text())
                yield left + _statistic(group, cache)


def _statistic(group: Path, name: str) -> int:
    with suppress(OSError, KeyError):
        return int(dict(map(str.split, (group / "memory.stat").read_text().splitlines()))[name])
    return 0


def is_short() -> bool:
    """Whether there is too little for one more kernel."""
    return free_bytes() < RESERVE_BYTES


def is_running_out() -> bool:
    """Whether a kernel must end, before the system swaps or picks a process itself."""
    return free_bytes() < RESERVE_BYTES / 2


def greediest(processes: Mapping[str, int]) -> str | None:
    """Of these process ids by name, the largest, if it exceeds the median by the reserve.

    A process is measured together with all that it has started.
    """
    held = {}
    for name, pid in processes.items():
        with suppress(psutil.Error):
            process = psutil.Process(pid)
            # In a virtual environment on Windows, the kernel is the child of a small launcher.
            held[name] = sum(map(_own_bytes, [process, *process.children(recursive=True)]))
    largest = max(held, key=held.__getitem__, default=None)
    if largest is None or held[largest] < RESERVE_BYTES + statistics.median_low(held.values()):
        return None
    return largest


def _own_bytes(process: psutil.Process) -> int:
    try:
        memory = process.memory_info()
    except psutil.Error:  # It has just ended.
        return 0
    return memory.rss - getattr(memory, "shared", 0)
