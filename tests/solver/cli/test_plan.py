"""`opinion-solve plan`."""

import os
import shutil
from pathlib import Path

import pytest

from solver.cli import main
from solver.planning import highs
from tests.real_data import ROOT


@pytest.mark.slow
def test_the_command(solve):
    for term in "autumn", "spring":
        shutil.copy(ROOT / "docs" / f"school-{term}.csv", f"{term}.csv")
    start = "plan autumn.csv --nodes spring.csv --share 0.05 --work 1"
    ran = solve(
        f"{start} --before Autumn --after Spring --balance Sex --quota Class 7A 3 4 "
        "--out list.csv --report plan.html --json"
    )
    assert len(ran.json["leaders"]) == 6 and ran.json["ceiling"] >= ran.json["on_others"] > 0
    assert Path("list.csv").read_text(encoding="utf-8-sig").count(",7A,") >= 3
    assert "fitted to “Autumn” and “Spring”" in Path("plan.html").read_text(encoding="utf-8")
    assert "the most followed" in solve(f"{start} --susceptibility 0.5").out
    assert "is read" in solve(f"{start} --susceptibility 0.5 --out spring.csv").err
    assert "--s0 is required" in solve(start).err


def test_what_highs_prints_stays_out_of_the_output(monkeypatch, capfd, tmp_path):
    real, calls = highs.maximise, []

    def noisy(*arguments, **options):
        calls.append(os.write(1, b"HighsMipSolverData\n"))
        return real(*arguments, **options)

    monkeypatch.setattr(highs, "maximise", noisy)
    (ties := tmp_path / "ties.txt").write_text("a b\nb c\nc d\nd e\ne f\nf a\na d\n")
    assert main(["plan", str(ties), "--susceptibility", "0.8", "--k", "3", "--json"]) == 0
    assert calls and capfd.readouterr().out.startswith('{"leaders"')
