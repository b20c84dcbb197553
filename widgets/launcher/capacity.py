"""How many visitors this computer has room for: in open files, and in memory."""

import sys
from contextlib import suppress
from typing import NamedTuple

from widgets.launcher import memory

# The server's sockets to a kernel and to its browser, at their most, and those that it has alone.
FILES_A_VISITOR = 24
OWN_FILES = 64
MOST_VISITORS = 400

# The memory to allow a visitor, in bytes: at least, and for each node and edge of FILE. On
# Slashdot that is about what the benchmark `classroom` finds just after a move, or more.
FORKED_BYTES, UNFORKED_BYTES = (55e6, 40), (110e6, 200)


class Room(NamedTuple):
    """How many visitors fit, and what would make it more."""

    seats: int
    remedy: str = ""

    def __str__(self) -> str:
        visitors = "1 visitor" if self.seats == 1 else f"{self.seats} visitors"
        return f"There is room for {visitors}; more are turned away. {self.remedy}".strip()


def room_in_memory(size: int, *, forked: bool) -> Room:
    """The room for visitors to a network of `size` nodes and edges."""
    fork, whole = (least + each * size for least, each in (FORKED_BYTES, UNFORKED_BYTES))
    free: float = memory.free_bytes() - memory.RESERVE_BYTES
    # The parent of forks is still loading, and will take as much as a kernel of its own would.
    each, free = (fork, free - whole) if forked else (whole, free)
    return Room(
        max(1, int(free // each)),
        f"Each takes about {each / 1e6:,.0f} MB: for more, close other programs and start again.",
    )


def room_in_files() -> Room:
    """Raise the limit on open files as far as needed or allowed, and give the room under it."""
    if sys.platform == "win32":
        return Room(MOST_VISITORS)
    import resource

    needed = files_for(MOST_VISITORS)
    soft, hard = (
        needed if limit == resource.RLIM_INFINITY else min(limit, needed)
        for limit in resource.getrlimit(resource.RLIMIT_NOFILE)
    )
    # macOS calls its hard limit infinite, yet refuses a soft one above a ceiling of its own.
    while hard > soft:
        with suppress(ValueError, OSError):
            ceiling = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
            resource.setrlimit(resource.RLIMIT_NOFILE, (hard, ceiling))
            soft = hard
            break
        hard = hard * 3 // 4
    if soft >= needed:
        return Room(MOST_VISITORS)
    return Room(
        max(1, (soft - OWN_FILES) // FILES_A_VISITOR),
        f"Each takes {FILES_A_VISITOR} of the open files that `ulimit -Hn` allows.",
    )


def files_for(visitors: int) -> int:
    return OWN_FILES + FILES_A_VISITOR * visitors
