import json
from dataclasses import dataclass
from pathlib import Path

import pytest

from solver.cli import main


def refuse_constant(name):
    raise AssertionError(f"{name} is not JSON")


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out, parse_constant=refuse_constant)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """A working folder with `path.csv`: a - b - c - d - e."""
    monkeypatch.chdir(tmp_path)
    Path("path.csv").write_text("Source,Target\na,b\nb,c\nc,d\nd,e\n")


@pytest.fixture
def solve(capsys):
    def solve(line, *more):
        try:
            status = main([*line.split(), *map(str, more)])
        except SystemExit as exit:
            status = exit.code
        return Ran(status, *capsys.readouterr())

    return solve
