"""Files of Stata, R and SPSS. Their tables are DataFrames, and several are chosen as sheets are."""

import pickle
import re
from hashlib import sha256
from importlib.util import find_spec
from threading import Lock
from typing import Any

from cachetools import LRUCache, cached

from solver.reading import limits
from solver.reading.codes import Nobody
from solver.reading.job import Job
from solver.reading.tables import stats_frames
from solver.reading.tables.calamine_rows import MOST_MEMORY
from solver.reading.tables.delimited import Text
from solver.reading.tables.frames import as_text
from solver.reading.tables.table_top import TOP_ROWS
from solver.reading.tables.workbook import run_apart

_SIGNS = {
    "Stata": rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\x00",
    "SPSS": rb"\$FL[23]@",
    "R": rb"RD[XA][23]\r?\n[XA]\r?\n|X\n\x00{3}[\x02\x03]|A\r?\n[23]\r?\n\d{6}\r?\n\d{6}\r?\n",
}
_PACKAGES = {"SPSS": "pyreadstat", "R": "rdata"}
_MOST_TABLES = 1000


def stats_kind(data: bytes) -> str | None:
    """Which of the three programs wrote unpacked `data`, if any."""
    return next((kind for kind, sign in _SIGNS.items() if re.match(sign, data)), None)


class StatsFile:
    """The tables and matrices of one file, with the parts of a `Workbook` that choosing needs."""

    def __init__(self, job: Job, data: bytes) -> None:
        found = [table for table in _tables(job, data) if table[1].size]
        if not found:
            raise job.fault("the file holds no table or matrix. Save one, or save it as CSV.")
        if len(found) > _MOST_TABLES:
            raise job.fault(f"there are more than {_MOST_TABLES:,} tables, which is the limit.")
        limits.check_cells(job, sum(frame.size for _, frame, _ in found))
        self.frames = {name: _labelled(job, frame, labels) for name, frame, labels in found}
        self.hidden: set[str] = set()
        self.tops = {
            name: as_text(frame.head(TOP_ROWS)).table.head(TOP_ROWS)
            for name, frame in self.frames.items()
        }

    def text(self, job: Job, name: str) -> Text:
        """One table, as cells under a header."""
        return as_text(self.frames[name])

    def side_by_side(self) -> Any:
        """As one table, the vectors and matrices that R keeps of the same people; or None."""
        import pandas as pd

        first, *others = self.frames.values()
        named = first.index.dtype.kind not in "iu" and first.index.is_unique
        if not (named and others and all(first.index.equals(x.index) for x in others)):
            return None
        parts = [
            frame.add_prefix(f"{name} ") if frame.shape[1] > 1 else frame
            for name, frame in self.frames.items()
            if set(frame.columns) != set(frame.index)
        ]
        return pd.concat(parts, axis=1) if parts else None


# The import step reads a file again after each correction, and starting the libraries is slow.
@cached(LRUCache(2), key=lambda _, data: sha256(data).digest(), lock=Lock())
def _tables(job: Job, data: bytes) -> list[tuple[str, Any, dict[str, dict[Any, str]]]]:
    kind = str(stats_kind(data))
    if kind in _PACKAGES and find_spec(_PACKAGES[kind]) is None:
        raise job.fault(
            f"files of {kind} need the package {_PACKAGES[kind]}. Install it with "
            "`pip install '.[stats]'` in Opinion Shift's folder, or save the table as CSV."
        )
    damaged = f"this file of {kind} is damaged, or holds what cannot be read. Save it as CSV."
    found = run_apart(job, [stats_frames.__file__, kind, str(MOST_MEMORY)], data, damaged)
    return list(pickle.loads(found))  # Our own script wrote it.


def _labelled(job: Job, frame: Any, labels: dict[str, dict[Any, str]]) -> Any:
    """`frame` with the labels in place of the values, where they name all of a column's answers.

    Each column may number the same names in its own way, so the labels must be read. But where only
    some have one, such as the ends of a scale or "0 nobody", the numbers are the answers.
    """
    nobody, frame = Nobody(job.options), frame.copy(deep=False)
    for name, words in labels.items():
        if name == job.options.weight or frame[name].dtype.kind not in "iuf":
            continue
        codes = {x for x in frame[name].dropna().unique().tolist() if x >= 0 and x not in nobody}
        if codes - {0} and codes - {0} <= words.keys():
            known = {code: words[code] for code in codes & words.keys()}
            frame[name] = frame[name].astype(object).map(lambda x, known=known: known.get(x, x))
    return frame
