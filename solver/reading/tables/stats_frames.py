"""A script that turns a file of Stata, R or SPSS on its input into pickled DataFrames.

Their libraries allocate whatever a file's header asks for, and one is written in C. So they run in
a process of their own, within a limit on memory where the system has one. The arguments are the
kind of file and that limit.
"""

import io
import os
import pickle
import sys
import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

Found = Iterator[tuple[str, Any, dict[str, dict[Any, str]]]]  # Name, frame and labels of values.


def stata(data: bytes) -> Found:
    """The one table of a .dta file."""
    import pandas as pd

    with pd.read_stata(io.BytesIO(data), iterator=True, convert_categoricals=False) as reader:
        frame = reader.read()
        sets = reader.value_labels()
        # pandas has no public way to tell which set of labels a column uses.
        used = getattr(reader, "_lbllist", frame.columns)
    yield "data", frame, {c: sets[x] for c, x in zip(frame.columns, used, strict=True) if x in sets}


def spss(data: bytes) -> Found:
    """The one table of a .sav or .zsav file. Values that it calls missing are blank."""
    import pyreadstat

    frame, about = pyreadstat.read_sav(io.BytesIO(data))
    yield "data", frame, about.variable_value_labels


def r(data: bytes) -> Found:
    """The data frames, matrices and named vectors of an .RData or .rds file."""
    import rdata

    workspace = data.startswith(b"RD")
    parsed = rdata.parser.parse_data(data, extension=".rda" if workspace else ".rds")
    content = rdata.conversion.convert(parsed, default_encoding=parsed.extra.encoding or "utf-8")
    for name, frame in _tables("", content):
        yield name or "data", frame, {}


def _tables(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    import numpy as np
    import pandas as pd

    if isinstance(value, pd.DataFrame):
        numbered = all(str(row).isdigit() for row in value.index)
        frame = value.reset_index(drop=True) if numbered else value
        yield name, frame.rename(columns=str)
    elif isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value, 1):
            yield from _tables(f"{name}${key}" if name else str(key), item)
    elif getattr(value, "ndim", 0) == 3:  # A matrix for each wave or relation.
        for i, key in enumerate(_names(value, 2) or range(1, value.shape[2] + 1)):
            yield from _tables(f"{name}[{key}]", value[:, :, i])
    elif getattr(value, "ndim", 0) == 2:
        rows: Any = _names(value, 0)
        columns: Any = _names(value, 1)
        if value.shape[0] == value.shape[1] and not (rows and columns):
            rows = columns = rows or columns or list(range(1, len(value) + 1))
        cells = value if isinstance(value, np.ndarray) else value.to_numpy()
        yield name, pd.DataFrame(cells, index=rows, columns=columns)
    elif getattr(value, "ndim", 0) == 1 and (rows := _names(value, 0)):
        yield name, pd.DataFrame({name or "value": value.to_numpy()}, index=rows)


def _names(array: Any, axis: int) -> list[str] | None:
    """R's names along one side of an array, which only one with names has `coords` for."""
    if not hasattr(array, "coords") or array.dims[axis] not in array.coords:
        return None
    return list(map(str, array.coords[array.dims[axis]].to_numpy()))


def main() -> None:
    """Write each table's name, frame and labels."""
    kind, memory = sys.argv[1], int(sys.argv[2])
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # Each thread would reserve memory.
    warnings.simplefilter("ignore")
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (memory, memory))
    read = {"Stata": stata, "SPSS": spss, "R": r}[kind]
    pickle.dump(list(read(sys.stdin.buffer.read())), sys.stdout.buffer)


if __name__ == "__main__":
    main()
