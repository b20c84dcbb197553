"""A class's record on disk."""

import os
import sqlite3
import stat
import sys
import time
from contextlib import closing

import pytest

from widgets.launcher.record import KEPT_SECONDS, Player, Records, UnwrittenError


def left(records, code):
    with closing(records.new(code)) as record:
        record.write((1, {"question": "Zoë?"}), open=True)
        record.enter(None, Player("key", "Ana"), [1, 2])
        return record.file


def test_only_its_owner_can_read_it_and_only_its_address_takes_it_up(tmp_path):
    records = Records(folder := tmp_path / "data" / "classes", "here:1")
    with closing(records.new("abc")) as record:
        record.write((1, {}), open=True)
        if sys.platform != "win32":
            assert {stat.S_IMODE(file.stat().st_mode) for file in folder.iterdir()} == {0o600}
            assert stat.S_IMODE(folder.stat().st_mode) == 0o700
    assert Records(folder, "here:2").unfinished() == {}
    with closing(Records(folder, "here:1").unfinished()["abc"]) as record:
        assert record.facts == {"open": True}


def test_it_goes_after_a_week_without_a_change_however_often_it_is_opened(tmp_path):
    records = Records(tmp_path, "here")
    for code, age in ("old", KEPT_SECONDS + 60), ("young", KEPT_SECONDS - 60):
        os.utime(left(records, code), (time.time() - age,) * 2)
    for _ in range(2):
        [(code, record)] = records.unfinished().items()
        record.close()
        assert (code, record.answers) == ("young", [{1: [1, 2]}])
        assert time.time() - record.touched > KEPT_SECONDS - 120
    assert len(list(tmp_path.iterdir())) == 1


def test_a_later_version_or_a_damaged_file_is_reported_and_left_alone(tmp_path):
    records = Records(tmp_path, "here")
    with closing(sqlite3.connect(left(records, "later"))) as database:
        database.execute("PRAGMA user_version = 2")
    left(records, "damaged").write_bytes(b"no database" * 100)
    assert records.unfinished() == {} and len(list(tmp_path.iterdir())) == 2
    assert len(records.complaints) == 2 and "a later version" in str(records.complaints)


def test_what_the_disk_refuses_is_not_taken(tmp_path):
    (tmp_path / "file").touch()
    with closing(Records(tmp_path / "file" / "classes").new("abc")) as record:
        assert record.file is None
        record.write((1, {}))
        record._database.execute("PRAGMA query_only = ON")
        with pytest.raises(UnwrittenError):
            record.enter(None, Player("key", "Ana"), 50)
        assert (record.players, record.answers) == ({}, [{}])
