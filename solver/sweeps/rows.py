"""A sweep's rows: as a pandas table, and as the CSV file from which it resumes."""

from __future__ import annotations

import csv
import functools
import io
import json
import math
import os
from collections.abc import Callable, Iterable, Sequence
from operator import itemgetter
from pathlib import Path
from typing import TYPE_CHECKING, Any

from solver.errors import InputError
from solver.networks.network import Node
from solver.support.atomic import refusal, write_atomically
from solver.support.spreadsheet import safe_cell
from solver.sweeps.plan import Name, Outcome, Outcomes, Plan, Setting

if TYPE_CHECKING:
    import pandas as pd

Party0 = Callable[[Name, int], tuple[Node, ...]]

_ASKED = ("draw", "alpha", "k", "method", "kappa", "delta")
_FOUND = ("mu", "error", "optimal", "leader_count", "leaders", "s0", "failure")
_OTHER_INPUT = "was made from other input (another network or other settings)"


def _asked_columns(plan: Plan) -> tuple[str, ...]:
    named = () if None in plan.arenas else ("network",)
    return (*named, *_ASKED, *plan.varied)


def _columns(plan: Plan) -> tuple[str, ...]:
    priced = "costs" in plan.varied or any(
        arena.scenario.costs is not None for arena in plan.arenas.values()
    )
    return (*_asked_columns(plan), *_FOUND, *(["cost"] if priced else []))


def to_frame(plan: Plan, settings: Sequence[Setting], outcomes: Outcomes) -> pd.DataFrame:
    import pandas as pd

    party0 = _party0_of(plan)
    rows = [_row(plan, setting, outcomes[setting], party0) for setting in settings]
    return pd.DataFrame(rows, columns=list(_columns(plan)))


def _party0_of(plan: Plan) -> Party0:
    """It remembers the latest draws, as neighbouring rows share one."""
    return functools.lru_cache(64)(lambda network, draw: plan.arenas[network].party0(draw))


def _asked(plan: Plan, setting: Setting) -> dict[str, Any]:
    varied = dict(zip(plan.varied, setting.case.varied, strict=True))
    return setting.case._asdict() | setting._asdict() | varied


def _row(plan: Plan, setting: Setting, outcome: Outcome, party0: Party0) -> dict[str, Any]:
    return {
        **_asked(plan, setting),
        **outcome._asdict(),
        "leader_count": len(outcome.leaders),
        "leaders": list(outcome.leaders),
        "s0": list(party0(setting.case.network, setting.case.draw)),
    }


def _cell(value: Any) -> str:
    """A value as one line of text. Ids go in a JSON list, which no spreadsheet runs as a formula.

    A semicolon in an id is escaped, since many spreadsheets would start a new cell there.

    >>> _cell(["=1+1", 7]), _cell(math.nan), _cell("=kappa")
    ('["=1+1", 7]', '', "'=kappa")
    """
    if isinstance(value, list):
        ids = [node if type(node) is int else str(node) for node in value]
        return json.dumps(ids, ensure_ascii=False).replace(";", "\\u003b")
    if isinstance(value, str):
        return safe_cell(" ".join(value.split()))
    return "" if value is None or math.isnan(value) else str(value)


def _line(cells: Iterable[str]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(cells)
    return text.getvalue()


class Journal:
    """The results file. Rows are appended as they finish, and put in order at the end."""

    def __init__(self, path: str | os.PathLike[str], plan: Plan, settings: Sequence[Setting]):
        self._path = Path(path).expanduser()
        self._plan = plan
        self._settings = settings
        self._header = (*_columns(plan), "input")
        self._party0 = _party0_of(plan)
        self._fingerprint = plan.fingerprint(settings)

    def resume(self) -> Outcomes:
        """The rows that an earlier run finished. Failed ones are left out, to be tried again.

        So are those of a user's function, which may have been changed since.

        Raises `InputError`, leaving the file as it is, unless this very sweep made it.
        """
        try:
            if self._path.exists() and not self._path.is_file():
                raise InputError(f"{self._path} is not a file. The results need one, to resume.")
            content = self._path.read_bytes() if self._path.exists() else b""
        except OSError as error:
            raise refusal("read", self._path, error) from None
        outcomes = self._parse(content) if content.strip() else {}
        self.rewrite(outcomes)
        return outcomes

    def append(self, outcomes: Outcomes) -> None:
        try:
            with self._path.open("ab") as file:
                file.write(self._text(outcomes, outcomes).encode(errors="backslashreplace"))
        except OSError as error:
            raise refusal("write", self._path, error) from None

    def rewrite(self, outcomes: Outcomes) -> None:
        text = _line(self._header) + self._text(
            (s for s in self._settings if s in outcomes), outcomes
        )
        # Excel needs the byte-order mark to read anything but ASCII.
        content = text.encode("ascii" if text.isascii() else "utf-8-sig", "backslashreplace")
        write_atomically(self._path, content)

    def _text(self, settings: Iterable[Setting], outcomes: Outcomes) -> str:
        rows = (_row(self._plan, each, outcomes[each], self._party0) for each in settings)
        return "".join(
            _line([*(_cell(row[name]) for name in self._header[:-1]), self._fingerprint])
            for row in rows
        )

    def _parse(self, content: bytes) -> Outcomes:
        # Whatever follows the last line end was cut short by an interruption.
        *lines, rest = content.decode("utf-8-sig", "replace").replace("\r\n", "\n").split("\n")
        if (header := lines[0] if lines else rest) != ",".join(self._header):
            ours = ",".join(_ASKED) in header and header.endswith(",input")
            raise self._refusal(_OTHER_INPUT if ours else "is not the results file of a sweep")
        asked = _asked_columns(self._plan)
        cells = itemgetter(*asked)
        known = {tuple(map(_cell, cells(_asked(self._plan, s)))): s for s in self._settings}
        if len(known) < len(self._settings):
            raise self._refusal("spells two of the networks, methods or values alike")
        csv.field_size_limit(max(csv.field_size_limit(), min(len(content), 2**31 - 1)))
        outcomes = {}
        for number, line in enumerate(lines[1:], start=2):
            if not line.strip():
                continue
            try:
                row = dict(zip(self._header, next(csv.reader([line])), strict=True))
                ours = row["input"] == self._fingerprint
                if ours and not row["failure"]:
                    setting = known[cells(row)]
                    if setting.method not in self._plan.functions:
                        outcomes[setting] = self._outcome(setting, row)
            except (ValueError, KeyError, TypeError, csv.Error):
                raise self._refusal(
                    f"was changed at line {number} after a sweep wrote it"
                ) from None
            if not ours:
                raise self._refusal(_OTHER_INPUT)
        return outcomes

    def _outcome(self, setting: Setting, row: dict[str, str]) -> Outcome:
        network = self._plan.arenas[setting.case.network].network
        leaders = tuple(network.nodes[network.index(node)] for node in json.loads(row["leaders"]))
        optimal = {"True": True, "False": False}[row["optimal"]]
        cost = float(row.get("cost") or "nan")
        return Outcome(float(row["mu"]), float(row["error"]), optimal, leaders, cost=cost)

    def _refusal(self, why: str) -> InputError:
        return InputError(
            f"{self._path} {why}, so the sweep cannot resume into it. "
            "Choose another file, or delete this one."
        )
