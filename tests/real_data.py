"""The public networks that tests and benchmarks use. They are not part of the project."""

import json
import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SURVEY = ROOT / "docs" / "class-survey.csv"  # The tutorial's class, which is made up.
DATA = Path(os.environ.get("OPINION_SHIFT_DATA", ROOT.parent / "shared" / "data"))


def data_file(name):
    """The path of a public network. Without it the test is skipped, which `--no-skips` allows."""
    if not (DATA / name).exists():
        pytest.skip(f"Public data is absent: {name} is not in {DATA} (OPINION_SHIFT_DATA)")
    return DATA / name


def file_case(name):
    """The independent reference's counts and averages for one real network."""
    cases = json.loads(Path(__file__).with_suffix(".json").read_text(encoding="utf-8"))
    return next(case for case in cases if case["file"] == name)
