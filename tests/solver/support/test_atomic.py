from pathlib import Path

import pytest

from solver.errors import InputError
from solver.support.atomic import write_atomically


def test_a_file_that_another_program_holds_is_kept_and_the_cause_is_named(tmp_path, monkeypatch):
    def denied(*_):
        raise PermissionError(13, "Access denied")

    (held := tmp_path / "results.csv").write_text("old")
    monkeypatch.setattr(Path, "replace", denied)
    with pytest.raises(InputError, match=r"Access denied\. If it is open in another program"):
        write_atomically(held, "new")
    with pytest.raises(InputError, match=r"Access denied\.$"):
        write_atomically(tmp_path / "absent.csv", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
