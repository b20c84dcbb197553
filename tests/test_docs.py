"""Every example in the README and the docs runs.

A page's ```python blocks, and the `opinion-solve` lines of its ```sh blocks, run from top to bottom
in one fresh process, in a folder that holds only the sample networks. A ```text block straight
after a ```sh block that holds one command is that command's standard output.
"""

import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from contextlib import ExitStack

import pytest

from tests.dask_cluster import running_cluster
from tests.real_data import ROOT, data_file

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(
    r"^ *```(python|sh)\n(.*?)^ *```\n(?:\n```text\n(.*?)^```$)?", re.MULTILINE | re.DOTALL
)
COMMAND = re.compile(r"^(?:\S*/)?opinion-solve (.*)", re.MULTILINE)
SCHEDULER = "tcp://HOST:8786"  # Stands for a scheduler that the test starts.

RUNNER = """
import ast, contextlib, doctest, io, sys
from solver.cli import main

names = {"__name__": "__main__"}
for where, code, output in ast.literal_eval(sys.stdin.read()):
    if isinstance(code, list):
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            try:
                status = main(code)
            except SystemExit as exit:
                status = exit.code
        assert status == 0, f"{where}: {code} failed"
        assert output in (None, printed.getvalue()), f"{where} printed\\n{printed.getvalue()}"
    elif code.startswith(">>>"):
        test = doctest.DocTestParser().get_doctest(code, names, where, where, 0)
        assert not doctest.DocTestRunner().run(test, clear_globs=False).failed, where
        names.update(test.globs)
    else:
        exec(compile(code, where, "exec"), names)
"""


def examples(text):
    """(where, Python code or a command's arguments, expected output or None) for each example."""
    for block in BLOCK.finditer(text):
        where = f"line {text.count(chr(10), 0, block.start()) + 1}"
        code = textwrap.dedent(block[2])
        if block[1] == "python":
            yield where, code, None
            continue
        lines = COMMAND.findall(code.replace("\\\n", ""))
        for line in lines:
            words = [*shlex.split(line, comments=True), "|"]
            end = min(words.index(sign) for sign in ("|", ">") if sign in words)
            yield where, words[:end], block[3] if len(lines) == 1 else None


def run_page(text, folder):
    (folder / "docs").mkdir()
    for place in (folder, folder / "docs"):
        for sample in (ROOT / "docs").glob("*.csv"):
            shutil.copy(sample, place)
    for name in set(re.findall(r'read_network\("([^"]+\.gz)"', text)):
        shutil.copy(data_file(name), folder)
    assert set(re.findall(r"--scheduler[ =](\S+:\d+)", text)) <= {SCHEDULER}
    with ExitStack() as stack:
        if SCHEDULER in text:
            cluster = stack.enter_context(running_cluster(folder))
            cluster.add_workers(1)
            text = text.replace(SCHEDULER, cluster.address)
        return subprocess.run(
            [sys.executable, "-c", RUNNER],
            input=ascii(list(examples(text))),
            cwd=folder,
            capture_output=True,
            text=True,
            timeout=600,
        )


def has_examples(page):
    return any(examples(page.read_text(encoding="utf-8")))


@pytest.mark.slow
@pytest.mark.parametrize("page", [*filter(has_examples, PAGES)], ids=lambda page: page.name)
def test_the_examples_of_a_page_run(page, tmp_path):
    run = run_page(page.read_text(encoding="utf-8"), tmp_path)
    assert run.returncode == 0, run.stdout[-2000:] + run.stderr[-4000:]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_of_a_page_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text("utf-8")):
        target = page.parent / (name or page.name)
        assert target.exists()
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.MULTILINE)
            assert anchor in [title.replace("`", "").replace(" ", "-") for title in titles]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("page", "fault"),
    [
        ("```python\nx = 1\n```\n\n```python\nassert x == 2\n```\n", "line 5"),
        ("```python\n>>> 1 + 1\n3\n```\n", "line 1"),
        ("```sh\nopinion-solve info \\\n  absent.csv  # a note\n```\n", "absent.csv"),
        ("```sh\nopinion-solve info club.csv\n```\n\n```text\nnodes  13\n```\n", "printed"),
    ],
)
def test_a_wrong_example_is_caught(page, fault, tmp_path):
    run = run_page(page, tmp_path)
    assert run.returncode == 1
    assert fault in run.stderr
