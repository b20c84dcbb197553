"""Every notebook is stored clean, and runs from top to bottom with no data at hand."""

import re

import nbformat
import pytest
from nbclient import NotebookClient

from tests.real_data import ROOT
from tests.servers import skip_if_quick

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
SHORT_LESSONS = [path for path in NOTEBOOKS if path.name[0] in "01234578"]
WIDGET = "application/vnd.jupyter.widget-view+json"


def each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)


def cells(notebook, kind):
    return [cell for cell in notebook.cells if cell.cell_type == kind]


@each(NOTEBOOKS)
def test_a_notebook_is_stored_clean_with_short_cells(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    assert "widgets" not in notebook.metadata
    for cell in cells(notebook, "code"):
        assert (cell.outputs, cell.execution_count) == ([], None)
        assert len(cell.source.splitlines()) <= 8


@each(SHORT_LESSONS)
def test_a_lesson_asks_a_question_and_hides_two_answers(path):
    prose = "\n".join(cell.source for cell in cells(nbformat.read(path, as_version=4), "markdown"))
    assert prose.splitlines()[0].endswith("?")
    assert prose.count("**Exercise") == prose.count("<details>") == 2


@each(NOTEBOOKS)
def test_a_notebook_runs(path, tmp_path, monkeypatch):
    skip_if_quick("a Jupyter kernel")
    monkeypatch.setenv("OPINION_SHIFT_DATA", str(tmp_path))
    notebook = nbformat.read(path, as_version=4)
    for cell in cells(notebook, "code"):
        # test_experiments.py makes all of the paper's draws, and checks what they show.
        cell.source = re.sub(r"(?<=draws=)\d+", "1", cell.source)
    resources = {"metadata": {"path": tmp_path}}
    NotebookClient(notebook, timeout=600, startup_timeout=300, resources=resources).execute()
    outputs = [output for cell in cells(notebook, "code") for output in cell.outputs]
    assert not [output.text for output in outputs if output.get("name") == "stderr"]
    shown = [output.get("data", {}) for output in outputs]
    if path.stem == "6-the-paper":
        assert shown[0]["text/html"].count("a generated stand-in") == 2
        assert sum("image/png" in data for data in shown) == 5
    else:
        assert any(WIDGET in data for data in shown)
