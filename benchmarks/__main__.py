"""`python -m benchmarks [NAME ...]` prints each benchmark's method and its table."""

import argparse
import os
import platform
import subprocess
import sys
from importlib import import_module
from importlib.metadata import version

NAMES = (
    *("quality", "proofs", "selection", "everyone", "steady_state", "scale", "families", "busy"),
    *(
        "questions",
        "reading",
        "sweeps",
        "layout",
        "painting",
        "classroom",
        "web_page",
        "fitting",
        "players",
        "planning",
    ),
)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(NAMES)}")
    names = parser.parse_args().names or NAMES
    if unknown := [name for name in names if name not in NAMES]:
        parser.error(f"there is no benchmark {unknown[0]!r}. Choose from: {', '.join(NAMES)}.")
    print(
        f"{os.cpu_count()} cores, {platform.system()} {platform.machine()}, Python "
        f"{platform.python_version()}, NumPy {version('numpy')}, SciPy {version('scipy')}\n"
    )
    failed = []
    for name in names:
        module = f"benchmarks.{name}"
        print(f"## {name}\n\n{import_module(module).__doc__}", flush=True)
        # In a process of its own, so that none inherits another's caches, threads or memory.
        if subprocess.call([sys.executable, "-m", module]):
            failed.append(name)
    if failed:
        print(f"Failed: {', '.join(failed)}.", file=sys.stderr)
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())
