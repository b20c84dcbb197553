"""pandas tables. They take the same shapes as any table, but their ids keep their own types."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from solver.reading import limits
from solver.reading.codes import Nobody
from solver.reading.headings import endpoints, not_a_weight
from solver.reading.job import Job, Options
from solver.reading.listing import Listing
from solver.reading.numerals import as_float
from solver.reading.tables.cells import Table, one_spelling, unwidened
from solver.reading.tables.delimited import Text
from solver.reading.tables.read import read_table
from solver.reading.tables.table_top import TOP_ROWS, under_subheadings
from solver.reading.tables.vocabulary import is_entry, tick
from solver.support.arrays import Floats, Ints


def is_frame(source: object) -> bool:
    """Whether `source` is a DataFrame, without importing pandas to find out."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(source, pandas.DataFrame)


def values(column: Any) -> list[Any]:
    """A Series as plain Python values, with None for a missing one."""
    return list(column.astype(object).where(column.notna(), None))


@dataclass(frozen=True)
class _Frame(Table):
    """The rows `firsts` of some Series, spelt as text only when they are looked at.

    `spelt` has, for each set of columns that was looked at, the texts and the values behind them.
    """

    series: Sequence[Any] = ()
    spelt: dict[tuple[int, ...], tuple[list[str], list[Any]]] = field(default_factory=dict)

    def row(self, i: int | np.integer) -> list[str]:
        return self[np.array([i])].head(1)[0]

    def head(self, count: int) -> list[list[str]]:
        columns = (map(_text, values(s.iloc[self.firsts[:count]])) for s in self.series)
        rows = [list(row) for row in zip(*columns, strict=True)]
        for row in rows:
            while row and not row[-1]:
                row.pop()
        return rows

    def rest(self, start: int) -> tuple[Ints, list[str], Ints]:
        codes, texts = self.cells(range(start, len(self.series)))
        return codes.ravel(), texts, np.repeat(np.arange(len(self)), codes.shape[1])

    def numbers(self, j: int) -> Floats | None:
        if self.series[j].dtype.kind not in "biuf":
            return None
        return np.asarray(self._chosen(j).to_numpy(dtype=float, na_value=np.nan))

    def floats(self, j: int) -> Floats | None:
        return None

    def _chosen(self, j: int) -> Any:
        series = self.series[min(j, len(self.series) - 1)]
        series = series if len(series) == len(self) else series.iloc[self.firsts]
        return series if j < len(self.series) else series.astype(object).map(lambda _: None)

    def _code(self, columns: Sequence[int]) -> tuple[Ints, list[str]]:
        import pandas as pd

        chosen = [self._chosen(j) for j in columns]
        same = len({series.dtype for series in chosen}) == 1
        arrays = [(series if same else series.astype(object)).to_numpy() for series in chosen]
        cells = np.column_stack(arrays).ravel() if arrays else np.zeros(0)
        try:
            codes, found = pd.factorize(cells)
        except TypeError:  # Some cells are lists.
            flat = pd.Series([_text(x) if _is_list(x) else x for x in cells], dtype=object)
            codes, found = pd.factorize(flat.to_numpy())
        distinct = pd.Index(found, tupleize_cols=False).tolist()
        if (codes < 0).any():
            codes, distinct = np.where(codes < 0, len(distinct), codes), [*distinct, None]
        integers = found.dtype.kind in "iu" and len(distinct) == len(found)
        texts = list(map(str if integers else _text, distinct))
        if len(texts) >= len(self.spelt.get(tuple(columns), ((),))[0]):
            self.spelt[tuple(columns)] = texts, distinct
        codes = codes.reshape(len(self), len(columns))
        return (codes, texts) if integers else one_spelling(codes, texts)


def _is_list(value: Any) -> bool:
    return isinstance(value, list | set | dict | np.ndarray)


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value.strip().replace("\0", "")
    if _is_list(value):
        return "; ".join(map(_text, value))
    return "" if value is None else str(unwidened(value))


def as_text(frame: Any) -> Text:
    """A DataFrame as cells under a header. Its index is the first column, if it has names."""
    header, series = list(map(str, frame.columns)), [x for _, x in frame.items()]
    if frame.index.dtype.kind not in "iu":
        header, series = ["", *header], [frame.index.to_series(), *series]
    rows = zip(*(map(_text, values(column)) for column in series), strict=True)
    return Text(Table.from_rows(enumerate([header, *rows])))


def read_frame(job: Job, frame: Any) -> Listing:
    """The edges of a DataFrame of any shape. Its index counts as a column if it has names."""
    job.unit = "row"
    if not len(frame) or not frame.shape[1]:
        raise job.fault("there are no edges. List one a row, as a source and a target.")
    limits.check_cells(job, frame.size)
    options = job.options
    free = options.shape in (None, "matrix") and not (options.follows or options.marks)
    if free and _is_matrix(frame, sure=bool(options.shape)):
        return _matrix(job, frame)
    if frame.index.nlevels > 1 and frame.shape[1] < 2:  # As groupby leaves the two ends.
        frame = frame.reset_index(allow_duplicates=True)
    named = list(frame.columns) != list(range(frame.shape[1]))
    header = [str(name) for name in frame.columns] if named else []
    series = [frame.iloc[:, j] for j in range(frame.shape[1])]
    index = frame.index
    telling = index.name is not None or index.dtype.kind not in "iuM"
    if telling and index.nlevels == 1 and not _names_by_number(options) and not endpoints(header):
        series.insert(0, index.to_series())
        header = [str(index.name or ""), *header] if named else []
    if len(series) < 2:
        raise job.fault("an edge table needs two columns, a source and a target.")
    rows, none = np.arange(len(frame)), np.zeros(0, dtype=np.intp)
    body = _Frame(b"", none, none, rows, np.full(len(rows), len(series)), rows + 1, series=series)
    table: Table = body
    if len(body) <= 2 * len(series) + TOP_ROWS:  # It may be a matrix, header and all.
        top = [header] if named else [["", *map(str, frame.columns)]] if telling else []
        table = Table.from_rows(enumerate([*top, *body.head(len(body))], 1 - len(top)))
    listing = read_table(job, Text(table, top=under_subheadings(header, body)))
    listing.nodes = _original_ids(job, body, listing.nodes)
    return listing


def _names_by_number(options: Options) -> bool:
    """Whether a column is named by its number, which must then not shift for the index."""
    given: tuple[Any, ...] = (
        options.columns,
        options.weight,
        options.person,
        options.follows,
        options.marks,
    )
    given += (options.within,)
    return any(type(x) is int for v in given for x in (v if isinstance(v, Sequence) else [v]))


def _original_ids(job: Job, body: _Frame, names: Sequence[Any]) -> list[Any]:
    """Each id as the frame has it, but a whole number for one that pandas made a float of."""
    originals: dict[str, Any] = {}
    places = [*job.preview.roles["person"], *job.preview.roles["follows"]] or [0]
    if job.guesses["shape"].value in ("edges", "events") and tuple(places) in body.spelt:
        texts, distinct = body.spelt[tuple(places)]
        if texts is names and float not in set(map(type, distinct)):
            return distinct
        kinds = {(t, isinstance(x, str)) for t, x in zip(texts, distinct, strict=True) if t}
        if len(kinds) > len(set(texts) - {""}):
            raise job.fault("some ids are both text and numbers. Give the two columns one type.")
        originals = dict(zip(texts, distinct, strict=True))
    elif body.series[min(places[0], len(body.series) - 1)].dtype.kind in "iuf":
        originals = {x: int(x) for x in names if x.isdecimal() and str(int(x[:18])) == x}
    return [unwidened(originals.get(name, name)) for name in names]


def _is_matrix(frame: Any, *, sure: bool) -> bool:
    """Whether the index and the columns name the same nodes."""
    if len(frame) != frame.shape[1] or set(frame.index) != set(frame.columns):
        return False
    if sure or list(frame.columns) != list(range(len(frame))):
        return True
    # A short edge table without headings is also square, with 0, 1, 2 both ways.
    hollow = not any(as_float(x) for x in np.diag(frame.fillna(0).to_numpy()))
    return hollow or (len(frame) > 3 and all(is_entry(_text(x)) for x in values(frame.iloc[0])))


def _matrix(job: Job, frame: Any) -> Listing:
    job.offer("shape", "matrix")
    if not frame.index.is_unique:
        raise job.fault("a matrix needs the same names, once each, in its index and its columns.")
    entries = np.column_stack([_entries(job, frame[name]) for name in frame.index])
    limits.check_edges(job, int(np.count_nonzero(entries)))
    u, v = np.nonzero(entries)
    job.notes.append("Read an adjacency matrix; each row follows its columns.")
    return Listing(frame.index.tolist(), u, v, entries[u, v], u + 1, matrix=True)


def _entries(job: Job, column: Any) -> Any:
    if column.dtype.kind in "biuf":
        found = column.to_numpy(dtype=float, na_value=0)
    else:
        nobody = Nobody(job.options)
        cells = ((x, "" if x in nobody else _text(x)) for x in values(column))
        marks = [(x, tick(text) if text else False) for x, text in cells]
        found = np.array([as_float(x) if mark is None else mark for x, mark in marks], dtype=float)
    if len(bad := np.flatnonzero(~np.isfinite(found))):
        raise job.fault(not_a_weight(values(column)[bad[0]]), int(bad[0]) + 1)
    return found
