"""The product on Windows's Python, under Wine: `./run test tests/wine.py`.

The usual run leaves these tests out, as they are slow. They need Debian's `wine` and `wine64`, and
`micromamba`. Python and the wheels are fetched once, into the folder OPINION_SHIFT_WINE.
"""

import csv
import json
import os
import re
import shutil
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from solver import Contest, read_network
from solver.networks.examples import example
from tests import servers
from tests.browser import driving
from tests.browser.conftest import browser, new_page  # noqa: F401
from tests.kernel_socket import connect, text_box
from tests.real_data import ROOT

HOME = Path(os.environ.get("OPINION_SHIFT_WINE", "~/.cache/opinion-shift-wine")).expanduser()
PYTHON, WHEELS = HOME / "python", HOME / "wheels"
ENVIRONMENT = {
    "WINEPREFIX": str(HOME / "prefix"),
    "WINEDEBUG": "-all",
    # With Wine's own C library, NumPy aborts.
    "WINEDLLOVERRIDES": "mscoree=;mshtml=;winedbg.exe=;ucrtbase=n,b",
    "LC_ALL": "C.UTF-8",
    "PIP_CONFIG_FILE": "nul",
    "PIP_NO_INDEX": "1",
    "PIP_NO_COMPILE": "0",  # As pip reads it, this turns compiling off.
    "PIP_FIND_LINKS": f"Z:{WHEELS}",
}
# Wine hides two faults of Windows: python.org's limit in select(), and types from the registry.
AS_ON_WINDOWS = """
import mimetypes, select
mimetypes.knownfiles.clear()
def limited(*arguments, usual=select.select):
    if max(map(len, arguments[:3])) > 512:
        raise ValueError("too many file descriptors in select()")
    return usual(*arguments)
select.select = limited
"""
# A kernel is a whole Python under Wine, so the class's sockets go round a few of them.
VISITORS, KERNELS = 100, int(os.environ.get("OPINION_SHIFT_WINE_KERNELS", 10))
BROWSER_CONNECTIONS = 6


def call(*command, **options):
    done = subprocess.run(list(map(str, command)), input=b"", capture_output=True, **options)
    assert done.returncode == 0, (done.stdout + done.stderr).decode(errors="replace")
    return done.stdout


def wine(*command, **options):
    return call("wine", *command, env=os.environ | ENVIRONMENT, **options).decode()


def make_python():
    # Python 3.12 aborts under Wine 8.
    platform = ("--platform", "win-64", "--channel", "conda-forge")
    call("micromamba", "create", "--yes", "--prefix", PYTHON, *platform, "python=3.11")
    for clashing in ("lib", "bin"):  # Windows cannot tell lib from Lib.
        shutil.rmtree(PYTHON / clashing, ignore_errors=True)
    wine("wineboot", "--init")
    wine("winecfg", "-v", "win10")
    wine("reg", "add", r"HKCR\.js", "/v", "Content Type", "/d", "text/plain", "/f")
    (PYTHON / "Lib" / "sitecustomize.py").write_text(AS_ON_WINDOWS)


def fetch_wheels():
    """pip would resolve for Linux, so uv does that."""
    pip, more, pinned = (sys.executable, "-m", "pip"), HOME / "more.txt", HOME / "pinned.txt"
    call(*pip, "install", "--upgrade", "--target", HOME / "uv", "uv")
    # Newer wheels from Rust need a library that Wine 8 lacks.
    more.write_text("hatchling\neditables\nrpds-py==0.18.0\n")
    windows = ("--python-platform", "windows", "--python-version", "3.11", "--only-binary", ":all:")
    sources = (ROOT / "pyproject.toml", more)
    pinned.write_bytes(call(HOME / "uv" / "bin" / "uv", "pip", "compile", *windows, *sources))
    windows = ("--platform", "win_amd64", *windows[2:])
    call(*pip, "download", "--no-deps", *windows, "--dest", WHEELS, "--requirement", pinned)


@pytest.fixture(scope="module")
def checkout():
    """A copy of the project that `py run` has installed, in a folder with accents.

    The code page has no character for one byte of Ł in UTF-8, which stops Python from starting.
    """
    if missing := [name for name in ("wine", "micromamba") if not shutil.which(name)]:
        pytest.fail(f"Install {' and '.join(missing)} first.")
    HOME.mkdir(parents=True, exist_ok=True)
    if not (PYTHON / "Lib" / "sitecustomize.py").exists():
        make_python()
    fetch_wheels()
    folder = HOME / "Zoë Łukasz"
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".*", "__pycache__"))
    assert "usage: opinion-shift" in wine(PYTHON / "python.exe", "run", "--help", cwd=folder)
    return folder


@pytest.fixture(autouse=True)
def patience(monkeypatch):
    """On a busy machine, a kernel can take minutes to start under Wine."""
    monkeypatch.setattr(servers, "PATIENCE", 600)


@contextmanager
def serving(checkout, *arguments):
    """`py run ARGUMENTS`. Wine's Python needs pipes for its streams."""
    script = 'true | wine "$@" 2>&1 | cat'
    command = [PYTHON / "python.exe", "run", "--no-browser", "--port", 0, *arguments]
    server = servers.Server(["sh", "-c", script, "sh", *command], cwd=checkout, env=ENVIRONMENT)
    try:
        yield server
    finally:
        subprocess.run(["wineserver", "--kill"], env=os.environ | ENVIRONMENT)
        server.stop()


def solve(checkout, *arguments):
    return wine(checkout / ".venv" / "Scripts" / "opinion-solve.exe", *arguments, cwd=checkout)


def test_py_run_opens_the_dashboard(checkout, new_page):  # noqa: F811
    karate = example()
    with serving(checkout) as server:
        page = driving.ready(new_page(server.url, patience=servers.PATIENCE))
        driving.expect_solved(page, Contest(karate.network, [0]), karate.alpha, karate.k)
        driving.click(page, 33)
        driving.expect_solved(page, Contest(karate.network, [0, 33]), karate.alpha, karate.k)
        assert server.complaints() == []


def test_the_commands_give_the_same_numbers_and_any_name(checkout):
    club = Contest(read_network(ROOT / "docs" / "club.csv"), ["Eli"])
    asked = ("docs/club.csv", "--s0", "Eli", "--alpha", 0.7, "--k", 2, "--json")
    assert json.loads(solve(checkout, "select", *asked))["mu"] == pytest.approx(
        club.select(0.7, 2).mu
    )
    (checkout / "names.csv").write_text("Source,Target\nAna,Łukasz\nŁukasz,Zoë\n", encoding="utf-8")
    shown = solve(checkout, "opinions", "names.csv", "--undirected", "--s0", "Ana", "--s1", "Zoë")
    assert re.search(r"Łukasz .*0\.500000", shown)


def test_a_sweep_on_two_processes(checkout):
    club = Contest(read_network(ROOT / "docs" / "club.csv"), ["Eli"])
    asked = ("docs/club.csv", "--s0", "Eli", "--alpha", 0.3, 0.7, "--k", 1, 2)
    solve(checkout, "sweep", *asked, "--workers", 2, "--out", "sweep.csv")
    rows = list(csv.DictReader((checkout / "sweep.csv").read_text("utf-8-sig").splitlines()))
    assert [float(row["mu"]) for row in rows] == pytest.approx(
        [club.select(alpha, k).mu for k in (1, 2) for alpha in (0.3, 0.7)]
    )


def test_a_class_has_more_sockets_than_select_allows(checkout):
    servers.write_notebook(checkout / "page.ipynb", "import ipywidgets\nipywidgets.Text('here')")
    arguments = ("page.ipynb", "--host", servers.shared_host(), "--warm", 0)
    with serving(checkout, *arguments) as server, ExitStack() as stack:
        kernels = [servers.kernel_id(server.request("/").text) for _ in range(KERNELS)]

        def arrive(number):
            line = stack.enter_context(connect(server, kernels[number % KERNELS]))
            return line, text_box(line)[1]

        with ThreadPoolExecutor(KERNELS) as crowd:
            lines, texts = zip(*crowd.map(arrive, range(VISITORS)), strict=True)
        for _ in range(VISITORS * BROWSER_CONNECTIONS):
            stack.enter_context(socket.create_connection((server.host, server.port)))
        assert server.request("/voila/static/voila.js").status == 200
        assert [*texts, *(text_box(line)[1] for line in lines)] == ["here"] * 2 * VISITORS
        assert server.complaints() == []
