"""A wheel and a git install each give a working product away from the checkout."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from solver import Contest, __version__
from solver.networks.examples import example
from tests import servers
from tests.browser import driving
from tests.real_data import ROOT

# The dependencies are those of this environment, so nothing is downloaded.
ALONE = ("--quiet", "--no-deps", "--no-build-isolation", "--no-index")


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module", params=["wheel", "git"])
def installed(request, browser, tmp_path_factory):
    """The folder that pip installed into."""
    folder = tmp_path_factory.mktemp(request.param)
    source, target = folder / "source", folder / "target"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__"))
    shutil.copy(ROOT / ".gitignore", source)
    if request.param == "wheel":
        run(sys.executable, "-m", "pip", "wheel", *ALONE, "--wheel-dir", folder, source)
        [requirement] = folder.glob("*.whl")
    else:
        if shutil.which("git") is None:
            pytest.skip("git is absent")
        git = ("git", "-C", source, "-c", "user.name=Test", "-c", "user.email=test@example.invalid")
        for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "--message", "All"]):
            run(*git, *step)
        requirement = f"git+{source.as_uri()}"
    run(sys.executable, "-m", "pip", "install", *ALONE, "--target", target, requirement)
    return target


def test_the_installed_commands_work_elsewhere(installed, new_page, tmp_path):
    where = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(installed)}}
    dashboard, solve = (
        shutil.which(name, path=installed / "bin") for name in ("opinion-shift", "opinion-solve")
    )
    code = "from widgets.launcher.notebooks import FOLDER; print(FOLDER)"
    assert run(sys.executable, "-c", code, **where).startswith(str(installed))

    assert run(solve, "--version", **where).split()[1] == __version__
    assert (installed / f"opinion_shift-{__version__}.dist-info").is_dir()
    assert all((installed / package / "py.typed").exists() for package in ("solver", "widgets"))

    (tmp_path / "path.txt").write_text("a b\nb c\n")
    leaders = ("--s0", "a", "--s1", "c", "--undirected", "--json")
    assert json.loads(run(solve, "opinions", "path.txt", *leaders, **where))["mu"] == 0.5

    with servers.Server([dashboard, "--port", 0, "--no-browser"], **where) as server:
        page = driving.ready(new_page(server.url))
        karate = example()
        driving.expect_solved(page, Contest(karate.network, karate.s0), karate.alpha, karate.k)
        page.close()


def test_the_installed_lessons_open_in_jupyterlab(installed, tmp_path):
    command = [shutil.which("opinion-shift", path=installed / "bin"), "--lessons"]
    where = {"cwd": tmp_path, "env": {"PYTHONPATH": str(installed)}}
    lessons = {path.name for path in (ROOT / "notebooks").glob("*.ipynb")} - {"dashboard.ipynb"}
    with servers.Server([*command, "--port", 0, "--no-browser"], **where) as server:
        assert f"/lab/tree/{min(lessons)}?token=" in server.url
        listing = json.loads(server.request("/api/contents").text)["content"]
        assert {entry["name"] for entry in listing} == lessons
        assert server.request("/api/contents", headers={}).status == 403
    assert {path.name for path in (tmp_path / "opinion-shift-lessons").iterdir()} == lessons
