"""Workbooks: reading each sheet as a table of text."""

import datetime
import io
import json
import re
import subprocess
import sys
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any

from solver.reading import limits
from solver.reading.job import Job
from solver.reading.tables import calamine_rows
from solver.reading.tables.cells import Table, unwidened
from solver.reading.tables.delimited import Text, read_delimited
from solver.reading.tables.table_top import TOP_ROWS
from solver.support.progress import report

_LAST_ROW = 1_048_576
_DAMAGED = "the workbook is damaged, or needs a password. Save it as .xlsx or CSV."

Rows = Iterator[tuple[int, Sequence[Any]]]


def is_workbook(data: bytes) -> bool:
    """Whether unpacked `data` is an .xls file, or the one kind of zip that is left packed."""
    return data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0"))


class Workbook:
    """The sheets of a workbook that hold anything. Formulas give their last computed values.

    `tops` has the first rows of each sheet, and `hidden` the names of those out of sight.
    """

    def __init__(self, job: Job, data: bytes) -> None:
        self._job = job
        self._sheets: dict[str, Callable[[], Rows]] = {}
        self._tables: dict[str, Table] = {}
        self.hidden: set[str] = set()
        with self._intact():
            streamed = data[:2] == b"PK" and (
                "xl/workbook.xml" in zipfile.ZipFile(io.BytesIO(data)).namelist()
            )
        for name, visible, rows in self._xlsx(data) if streamed else self._others(data):
            self._sheets[name] = rows
            self.hidden |= set() if visible else {name}
        tops = {name: [r for _, r in islice(self._rows(name), TOP_ROWS)] for name in self._sheets}
        self.tops = {name: rows for name, rows in tops.items() if rows}
        if not self.tops:
            raise job.fault("the workbook is empty, so there are no edges.")

    def text(self, job: Job, name: str) -> Text:
        """One sheet. If each of its rows stands in one cell, those are read as lines of text."""
        if name not in self._tables:
            self._tables[name] = Table.from_rows(self._rows(name))
        table, column = self._tables[name], len(self.tops[name][0]) - 1
        if table.width > column + 1 or any(table.cells(range(column))[1] if column else ()):
            return Text(table)
        lines = [""] * int(table.lines[-1])
        for line, cell in zip(table.lines.tolist(), table.column(column), strict=True):
            lines[line - 1] = cell.replace("\n", " ")
        return read_delimited(job, "\n".join(lines).encode())

    def _xlsx(self, data: bytes) -> Iterator[tuple[str, bool, Callable[[], Rows]]]:
        """openpyxl gives a row at a time, so limits hold and the work can be cancelled."""
        import openpyxl

        def rows(sheet: Any) -> Rows:
            sheet.reset_dimensions()  # The stated size is often wrong.
            return enumerate(sheet.iter_rows(values_only=True), 1)

        with self._intact():
            book = openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=True, keep_links=False
            )
        for sheet in book.worksheets:
            yield str(sheet.title), sheet.sheet_state == "visible", partial(rows, sheet)

    def _others(self, data: bytes) -> Iterator[tuple[str, bool, Callable[[], Rows]]]:
        found = run_apart(self._job, [calamine_rows.__file__], data, _DAMAGED)
        for name, visible, rows in json.loads(found):
            yield name, visible, partial(iter, rows)

    def _rows(self, name: str) -> Iterator[tuple[int, list[str]]]:
        rows, cells = self._sheets[name](), 0
        while True:
            with self._intact():
                batch = list(islice(rows, 200))
            if not batch:
                return
            cells += sum(len(row) for _, row in batch)
            limits.check_cells(self._job, cells)
            if batch[-1][0] > _LAST_ROW:
                raise self._job.fault("the sheet has more rows than Excel allows. Save it as CSV.")
            report("Reading the workbook")
            for line, row in batch:
                if row.count(None) < len(row) and any(texts := [_text(cell) for cell in row]):
                    while not texts[-1]:
                        texts.pop()
                    yield line, texts

    @contextmanager
    def _intact(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", module="openpyxl")
                yield
        except Exception:  # openpyxl lets the errors of every layer below it through.
            raise self._job.fault(_DAMAGED) from None


def run_apart(job: Job, script: list[str], data: bytes, damaged: str) -> bytes:
    """What a `script` with its arguments writes, given `data`. If it fails, that is `damaged`."""
    pipe, command = subprocess.PIPE, [sys.executable, "-P", *script]
    # A thread does the talking: `communicate`, once it has timed out, sends no more input.
    with (
        subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe) as child,
        ThreadPoolExecutor(1) as thread,
    ):
        try:
            answer = thread.submit(child.communicate, data)
            report("Reading the tables")
            while not wait([answer], timeout=0.2).done:
                report("Reading the tables")
            found, complaint = answer.result()
        finally:
            child.kill()
    if missing := re.search(rb"No module named '(\w+)", complaint):
        package = missing[1].decode().replace("_", "-")
        raise job.fault(f"this needs {package}. Install it, or save it as .xlsx or CSV.")
    last = b" ".join(complaint.lower().splitlines()[-3:])
    if child.returncode < 0 or (child.returncode and re.search(rb"memory|limit", last)):
        raise job.fault(
            f"the file takes more than {calamine_rows.MOST_MEMORY / 1e9:g} GB to open, which is "
            "the limit. Delete cells far from the table, or save it as .xlsx or CSV."
        )
    if child.returncode:
        raise job.fault(damaged)
    return found


def _text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return str(unwidened(value)).replace("\0", "").strip()
