"""The command as a real process: pipes, encodings, terminals and signals."""

import io
import os
import signal
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pandas as pd
import psutil
import pytest

from solver.cli import interrupts, terminal
from solver.support.progress import report
from tests.servers import PATIENCE, wait_until

COMMAND = [sys.executable, "-m", "solver"]


def start(line, **options):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([*COMMAND, *line.split()], **streams | options)


def test_a_closed_pipe_is_silent():
    reader, writer = os.pipe()
    os.close(reader)
    process = start("opinions path.csv --s0 a", stdout=writer)
    os.close(writer)
    _, err = process.communicate(timeout=PATIENCE)
    assert process.returncode == 141
    assert b"Error" not in err


def test_an_ascii_console_gets_escapes():
    Path("names.csv").write_text("Source,Target\na,Zoë\nZoë,李\n", encoding="utf-8")
    process = start("opinions names.csv --s0 a", env=os.environ | {"PYTHONIOENCODING": "ascii"})
    out, _ = process.communicate(timeout=PATIENCE)
    assert process.returncode == 0
    assert rb"Zo\xeb" in out
    assert rb"\u674e" in out


def test_a_pipe_on_windows_gets_utf8(monkeypatch):
    pipe = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    with monkeypatch.context() as windows:
        for name, value in {"platform": "win32", "stdout": pipe, "stderr": pipe}.items():
            windows.setattr(sys, name, value)
        terminal.prepare_streams()
    print("Łukasz", end="", file=pipe, flush=True)
    assert pipe.buffer.getvalue().decode() == "Łukasz"


def test_start_up_loads_no_slow_library():
    code = "import sys, solver.cli; solver.cli.main(['--help'])"
    run = subprocess.run(
        [sys.executable, "-X", "importtime", "-c", code], capture_output=True, text=True, check=True
    )
    loaded = {line.split("|")[-1].strip() for line in run.stderr.splitlines()}
    assert "argparse" in loaded
    assert not loaded & {"pandas", "matplotlib", "distributed", "loky", "ipywidgets", "tqdm"}


def test_wide_characters_keep_columns_straight():
    lines = terminal.table(["node", "x"], [["李李李", 1], ["e\u0301", 2]])
    assert lines == ["node    x", "李李李  1", "e\u0301       2"]


@pytest.mark.parametrize("live", [True, False])
def test_progress_goes_to_standard_error_once_work_is_long(capsys, monkeypatch, live):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: live)
    monkeypatch.setattr(terminal, "PATIENCE", 3600)
    with terminal.progress():
        report("Counting", 0.25)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(terminal, "PATIENCE", 0)
    with terminal.progress():
        report("Counting", 0.25)
    out, err = capsys.readouterr()
    assert out == ""
    assert "Counting" in err
    assert "25%" in err
    assert ("\r" in err) == live


def gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["ctrl-c", "terminate", "kill"])
def test_an_ended_sweep_keeps_its_rows_and_leaves_no_worker(ending):
    nx.write_edgelist(nx.barabasi_albert_graph(200, 2, seed=0), "big.txt", data=False)
    line = "sweep big.txt --random-s0 3 --draws 20000 --alpha 0.3 0.6 --k 5 --workers 2 --out r.csv"
    process, out = start(line, start_new_session=True, text=True), Path("r.csv")
    try:
        wait_until(lambda: out.exists() and out.read_bytes().count(b"\n") > 2, "the first rows")
        children = psutil.Process(process.pid).children(recursive=True)
        if ending == "ctrl-c":
            os.killpg(process.pid, signal.SIGINT)  # As a terminal does: to the workers too.
        else:
            getattr(process, ending)()
        _, err = process.communicate(timeout=PATIENCE)
    finally:
        process.kill()
    assert len(children) >= 2
    wait_until(lambda: all(map(gone, children)), "the workers to end")
    assert 2 <= len(pd.read_csv(out)) < 40000
    if ending != "kill":
        assert process.returncode == 130
        *before, last = err.splitlines()
        assert last.startswith("Interrupted. r.csv keeps")
        assert all(line.startswith("Sweeping") for line in before)


def test_an_interrupt_that_python_drops_is_raised_again(monkeypatch):
    class Finaliser:
        def __del__(self):
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(interrupts, "PATIENCE", 0.2)
    survived = False
    with pytest.raises(KeyboardInterrupt), interrupts.interruptible():
        Finaliser()
        survived = True
        wait_until(lambda: False, "the interrupt")
    assert survived
