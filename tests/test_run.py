"""`./run`, with a stand-in for the environment's Python that records what it is asked."""

import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.real_data import ROOT

RECORDER = """#!/bin/sh
[ "$1" = -c ] && exit 0
printf '%s|' "$(pwd -P)" "$@" && echo
[ "$2" = pip ] && exit "$PIP_STATUS"
exit 7
"""


@pytest.fixture
def checkout(tmp_path):
    if os.name == "nt":
        pytest.skip("the stand-in is a shell script")
    checkout = tmp_path / "my checkout"
    python = checkout / ".venv" / "bin" / "python"
    python.parent.mkdir(parents=True)
    python.write_text(RECORDER)
    python.chmod(0o755)
    for name in ("run", "pyproject.toml"):
        shutil.copy(ROOT / name, checkout)
    return checkout


def run(checkout, *arguments, pip_status=0):
    """The exit status, what pip installed, and the last command after its working folder."""
    done = subprocess.run(
        [checkout / "run", *arguments],
        cwd=checkout.parent,
        env=os.environ | {"PIP_STATUS": str(pip_status)},
        capture_output=True,
        text=True,
    )
    calls = [line.split("|")[:-1] for line in done.stdout.splitlines() if "|" in line]
    return done.returncode, [call[-1] for call in calls if "pip" in call], calls[-1]


def test_the_dashboard_gets_the_arguments_in_the_users_folder(checkout):
    command = [str(checkout.parent), "-P", "-m", "widgets.launcher", "my file.csv", "--port", "1"]
    assert run(checkout, "my file.csv", "--port", "1") == (7, ["."], command)


def test_pytest_gets_the_arguments_in_the_checkout(checkout):
    command = [str(checkout), "-m", "pytest", "-k", "a or b"]
    assert run(checkout, "test", "-k", "a or b") == (7, [".[test]"], command)


def test_the_whole_suite_uses_every_core(checkout):
    assert run(checkout, "test")[2] == [str(checkout), "-m", "pytest", "-n", "logical"]
    assert run(checkout, "test", "--quick")[2][-3:] == ["--quick", "-n", "logical"]


def test_pip_runs_only_when_something_is_missing(checkout):
    assert run(checkout, pip_status=1)[:2] == (1, ["."])
    steps = [[], [], ["test"], ["test"], []]
    assert [run(checkout, *step)[1] for step in steps] == [["."], [], [".[test]"], [], []]
    with (checkout / "pyproject.toml").open("a") as project:
        project.write("# changed\n")
    assert run(checkout)[1] == ["."]
    assert run(checkout.rename(checkout.with_name("moved")))[1] == ["."]


def test_the_pointer_to_a_folder_with_accents_is_read_alike_in_any_code_page(checkout):
    checkout = checkout.rename(checkout.with_name("Zoë Łukasz"))
    packages = checkout / ".venv" / "lib" / "python3.11" / "site-packages"
    packages.mkdir(parents=True)
    (pointer := packages / "_opinion_shift.pth").write_text(str(checkout), encoding="utf-8")
    run(checkout)
    assert pointer.read_bytes().isascii()
    code = "import site, sys; site.addsitedir(sys.argv[1]); assert sys.path[-1] == sys.argv[2]"
    subprocess.run([sys.executable, "-c", code, packages, checkout], check=True)


def test_a_deep_folder_on_windows_gets_its_environment_elsewhere(monkeypatch, tmp_path):
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path))
    environment_of = runpy.run_path(str(ROOT / "run"))["environment_of"]
    near, deep, other = Path("/near"), Path("/" + "a" * 97), Path("/" + "b" * 97)
    assert environment_of(near, windows=True) == near / ".venv"
    assert environment_of(deep, windows=False) == deep / ".venv"
    assert environment_of(deep, windows=True).is_relative_to(tmp_path)
    assert environment_of(deep, windows=True) != environment_of(other, windows=True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("skipping", "status"),
    [
        ("def test_b(): data_file('absent.txt')", 0),
        ("def test_b(): data_file('absent.txt')\ndef test_c(): pytest.skip()", 1),
        ("pytest.skip(allow_module_level=True)", 1),
    ],
)
@pytest.mark.parametrize("processes", ["0", "1"])
def test_no_skips_excuses_only_absent_public_data(tmp_path, skipping, status, processes):
    for name in ("conftest.py", "real_data.py"):
        shutil.copy(ROOT / "tests" / name, tmp_path)
    (tmp_path / "test_a.py").write_text("def test_a(): pass")
    (tmp_path / "test_b.py").write_text(f"import pytest\nfrom real_data import *\n{skipping}")
    command = [sys.executable, "-m", "pytest", "--no-skips", "-n", processes]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == status
    assert ("1 of the tests did not run" in run.stdout) == ("data_file" in skipping)


def test_the_quick_run_leaves_out_whatever_starts_a_browser_a_server_or_a_cluster(tmp_path):
    shutil.copy(ROOT / "tests" / "conftest.py", tmp_path)
    (tmp_path / "browser").mkdir()
    (tmp_path / "browser" / "test_b.py").write_text("def test_browser(): assert False")
    (tmp_path / "test_a.py").write_text(
        "import pytest\n"
        "from tests import dask_cluster, servers\n"
        "@pytest.mark.slow\n"
        "def test_slow(): assert False\n"
        "def test_plain(): pass\n"
        "def test_server(): servers.Server(['no such command'])\n"
        "def test_cluster(): dask_cluster.running_cluster(None).__enter__()\n"
    )
    command, env = [sys.executable, "-m", "pytest", "--quick"], {"PYTHONPATH": str(ROOT)}
    run = subprocess.run(command, cwd=tmp_path, env=os.environ | env, capture_output=True)
    assert run.returncode == 0 and b"1 passed, 2 skipped, 1 deselected" in run.stdout
