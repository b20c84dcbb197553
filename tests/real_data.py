"""The public networks that tests and benchmarks use. They are not part of the project."""

import json
import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("OPINION_SHIFT_DATA", ROOT.parent / "shared" / "data"))


def present(path):
    if not path.exists():
        pytest.skip(f"{path} is absent; set OPINION_SHIFT_DATA to the folder of real networks")
    return path


def data_file(name):
    return present(DATA / name)


def file_case(name):
    """The independent reference's counts and averages for one real network."""
    cases = json.loads(present(DATA.parent / "cases.json").read_text(encoding="utf-8"))
    return next(case for case in cases["files"] if case["file"] == name)
