"""A mistake on the command line gets one line, and no server."""

import re
import socket

import nbformat
import pytest

from widgets.launcher import main, notebooks


@pytest.fixture
def refusal(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    for starter in ("server.serve", "lab.open_lab"):
        monkeypatch.setattr(f"widgets.launcher.{starter}", lambda *_, **__: pytest.fail("served"))

    def refusal(*arguments):
        assert main(["--port", "0", *map(str, arguments)]) == 1
        out, err = capsys.readouterr()
        assert (out, err.count("\n")) == ("", 1)
        return err

    return refusal


@pytest.mark.parametrize("mode", [[], ["--lessons"]])
def test_a_busy_port(refusal, mode):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        assert refusal("--port", port, *mode) == (
            f"opinion-shift: port {port} is already in use. Choose another with --port.\n"
        )


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--port", 70000], "from 0 to 65535"),
        (["--warm", -1], "from 0 to 200"),
        (["--host", ""], "--host is empty"),
        (["--lessons", "--host", "127.0.0.2"], "for you alone"),
        (["--lessons", "--base-url", "/a/"], "for you alone"),
        (["--base-url", "https://example.invalid/a/"], "give only the path"),
        (["--base-url", "/a/../b"], "give only the path"),
        (["--reverse"], "need a network as FILE"),
        (["absent.csv"], "absent.csv"),
        (["absent.ipynb"], "absent.ipynb"),
    ],
)
def test_a_bad_argument(refusal, arguments, words):
    assert words in refusal(*arguments)


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("empty.txt", b"", "empty.txt"),
        ("friends.csv", b"Source,Target\nAna,Ben\nBen,\n", "friends.csv, line 3"),
        ("cut.json", b'{"nodes": [', "cut.json"),
        ("text.ipynb", b"hello", "not a Jupyter notebook"),
        ("list.ipynb", b"[]", "not a Jupyter notebook"),
        ("bare.ipynb", b'{"nbformat": 4}', "not a Jupyter notebook"),
        ("binary.ipynb", b"\xff\xfe\x00", "not a Jupyter notebook"),
    ],
)
def test_a_bad_file(refusal, tmp_path, name, content, words):
    (tmp_path / name).write_bytes(content)
    assert words in refusal(name)


def test_a_folder_for_a_file_and_a_file_for_a_folder(refusal, tmp_path):
    (tmp_path / "folder").mkdir()
    (tmp_path / "file").touch()
    assert "folder" in refusal("folder")
    assert "Cannot put the lessons in file" in refusal("--lessons", "file")


def test_copying_the_lessons_again_keeps_the_users_work(tmp_path):
    (edited, deleted, *others), new = notebooks.copy_lessons(tmp_path / "my" / "lessons")
    assert new == len(others) + 2
    edited.write_text("my notes")
    deleted.unlink()
    assert notebooks.copy_lessons(edited.parent)[1] == 1
    assert edited.read_text() == "my notes"
    copy, shipped = (nbformat.read(path, 4) for path in (deleted, notebooks.lessons()[1]))
    nbformat.validate(copy)
    assert copy.cells[:-1] == shipped.cells
    assert re.findall(r"\]\((.*?)\)", copy.cells[-1].source) == [edited.name, others[0].name]
