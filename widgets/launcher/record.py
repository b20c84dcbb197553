"""A class's record: one SQLite file in the user's data folder, or the same in memory.

Each change is written before its method returns, so it outlives a killed server; after `sync`, it
outlives a power cut too. A file is named for the address that it was served at, so the server that
is next started there takes it up, and no two servers hold one file.
"""

import hashlib
import json
import os
import sqlite3
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from solver.errors import InputError

VERSION = 1
KEPT_SECONDS = 7 * 24 * 3600
FOLDER_VARIABLE = "OPINION_SHIFT_RECORDS"

# Every `value` is JSON. A player's number is never used again, as others' answers may hold it.
_SCHEMA = f"""
BEGIN;
CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE rounds (number INTEGER PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE players (number INTEGER PRIMARY KEY AUTOINCREMENT, key TEXT UNIQUE, name TEXT NOT NULL);
CREATE TABLE answers (round INTEGER, player INTEGER, value TEXT NOT NULL, PRIMARY KEY (round, player));
PRAGMA user_version = {VERSION};
COMMIT;
"""  # noqa: E501


class UnwrittenError(InputError):
    """The disk did not take a change, so nothing has changed."""


class Player(NamedTuple):
    """`key` is the secret by which their browser is known. A simulated player has none."""

    key: str | None
    name: str


class Record:
    """Holds what it has written, so that reading costs nothing.

    Attributes:
        facts: the state of the class, by name.
        setups: what the teacher's page keeps of each round.
        players: by number.
        answers: for each round, by the player's number.
    """

    def __init__(self, file: Path | None = None) -> None:
        self.file, self.touched = file, time.time()
        self._database = sqlite3.connect(file or ":memory:")
        try:
            self._read()
        except BaseException:
            self.close()
            raise

    def _read(self) -> None:
        run = self._database.execute
        [version] = run("PRAGMA user_version").fetchone()
        if version > VERSION:
            raise sqlite3.DatabaseError("a later version of Opinion Shift wrote it")
        for setting in "journal_mode = WAL", "synchronous = NORMAL", "secure_delete = ON":
            run(f"PRAGMA {setting}")
        if not version:
            self._database.executescript(_SCHEMA)
        self.facts = {name: json.loads(value) for name, value in run("SELECT * FROM facts")}
        self.setups = [json.loads(v) for _, v in run("SELECT * FROM rounds ORDER BY number")]
        self.players = {number: Player(*rest) for number, *rest in run("SELECT * FROM players")}
        self.answers: list[dict[int, Any]] = [{} for _ in self.setups]
        for number, player, value in run("SELECT * FROM answers ORDER BY rowid"):
            self.answers[number - 1][player] = json.loads(value)

    def write(self, setup: tuple[int, Any] | None = None, **facts: Any) -> None:
        """Change these facts, together with the `setup` of a numbered round, which may be new."""
        with self._transaction() as run:
            for name, value in facts.items():
                run("REPLACE INTO facts VALUES (?, ?)", (name, json.dumps(value)))
            if setup is not None:
                run("REPLACE INTO rounds VALUES (?, ?)", (setup[0], json.dumps(setup[1])))
        self.facts |= facts
        if setup is not None:
            self.setups[setup[0] - 1 : setup[0]] = [setup[1]]
            self.answers += [{} for _ in self.setups[len(self.answers) :]]

    def enter(self, number: int | None, player: Player, answer: Any = None) -> int:
        """Add or rename a player, with any answer to the last round, and return their number."""
        with self._transaction() as run:
            number = run("REPLACE INTO players VALUES (?, ?, ?)", (number, *player)).lastrowid
            if answer is not None:
                row = len(self.setups), number, json.dumps(answer)
                run("REPLACE INTO answers VALUES (?, ?, ?)", row)
        assert number is not None
        self.players[number] = player
        if answer is not None:
            self.answers[-1][number] = answer
        return number

    def remove(self, number: int) -> None:
        """Forget a player and their answers."""
        with self._transaction() as run:
            run("DELETE FROM players WHERE number = ?", (number,))
            run("DELETE FROM answers WHERE player = ?", (number,))
        del self.players[number]
        for answers in self.answers:
            answers.pop(number, None)

    def sync(self) -> None:
        """Wait for the disk. To do so for each answer would hold up a class on a slow one."""
        with suppress(sqlite3.Error):  # The journal still has it all.
            self._database.execute("PRAGMA wal_checkpoint")

    def close(self) -> None:
        self._database.close()

    def delete(self) -> None:
        self.close()
        if self.file is not None:
            _delete(self.file)

    @contextmanager
    def _transaction(self) -> Iterator[Any]:
        try:
            with self._database:
                yield self._database.execute
        except sqlite3.Error as error:
            raise UnwrittenError(f"The class's record could not be written: {error}.") from error
        self.touched = time.time()


class Records:
    """The records of the server at `address`. Without a `folder`, they are in memory alone."""

    def __init__(self, folder: Path | None = None, address: str = "") -> None:
        self.folder = folder
        self._prefix = hashlib.sha256(address.encode()).hexdigest()[:8]
        self.complaints: list[str] = []

    def new(self, code: str) -> Record:
        """An empty record. If the folder cannot be written, it is in memory and has no `file`."""
        if self.folder is not None:
            with suppress(OSError, sqlite3.Error):
                self.folder.mkdir(0o700, parents=True, exist_ok=True)
                file = self.folder / f"{self._prefix}-{code}.sqlite"
                file.touch(0o600, exist_ok=False)  # SQLite gives its journal the same rights.
                return Record(file)
        return Record()

    def unfinished(self) -> dict[str, Record]:
        """What an earlier server at this address left, by code, the newest last."""
        self.sweep()
        found = {}
        for file in sorted(self._files(f"{self._prefix}-*.sqlite"), key=_touched):
            try:
                touched, record = _touched(file), Record(file)
            except (OSError, ValueError, LookupError, sqlite3.Error) as error:
                self.complaints.append(f"The class in {file} cannot be resumed: {error}.")
                continue
            if record.setups:
                record.touched, found[file.stem.partition("-")[2]] = touched, record
            else:  # The server was killed as it began.
                record.delete()
        return found

    def sweep(self) -> None:
        """Delete every record that has not changed for a week, whichever server left it."""
        for file in self._files(f"{'[0-9a-f]' * 8}-*.sqlite"):
            with suppress(OSError):
                if time.time() - _touched(file) > KEPT_SECONDS:
                    _delete(file)

    def _files(self, pattern: str) -> list[Path]:
        with suppress(OSError):
            return [] if self.folder is None else list(self.folder.glob(pattern))
        return []


def usual_folder() -> Path:
    """Where this system keeps a user's own data."""
    if chosen := os.environ.get(FOLDER_VARIABLE):
        return Path(chosen)
    if sys.platform == "win32":
        data = os.environ.get("LOCALAPPDATA") or "~/AppData/Local"
    elif sys.platform == "darwin":
        data = "~/Library/Application Support"
    else:
        data = os.environ.get("XDG_DATA_HOME") or "~/.local/share"
    return Path(os.path.expanduser(data), "opinion-shift", "classes")  # noqa: PTH111 (It never raises.)


def _with_journal(file: Path) -> list[Path]:
    return [file.with_name(file.name + ending) for ending in ("-wal", "-shm", "")]


def _touched(file: Path) -> float:
    """Opening a file makes an empty journal, which is no change."""
    journal = _with_journal(file)[0]
    written = [file, journal] if journal.exists() and journal.stat().st_size else [file]
    return max(one.stat().st_mtime for one in written)


def _delete(file: Path) -> None:
    for one in _with_journal(file):
        one.unlink(missing_ok=True)
