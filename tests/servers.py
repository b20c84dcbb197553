"""Real servers in child processes, and the Chromium that visits them."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import closing, suppress
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import nbformat
import psutil
import pytest

PATIENCE = 120  # seconds: generous, for a loaded machine
NO_FORK = "from widgets.launcher import forking; forking.CAN_FORK = False"

NO_CHROMIUM = "Chromium is absent; put it on PATH, or name it in OPINION_SHIFT_CHROMIUM"
CHROMIUM_FLAGS = ["--disable-gpu", "--disable-quic"]


def skip_if_quick(needed):
    """Whatever starts a server or a cluster calls this, so `--quick` needs no list of tests."""
    if os.environ.get("OPINION_SHIFT_QUICK"):
        pytest.skip(f"--quick leaves out what needs {needed}")


def find_chromium():
    names = ["chromium", "chromium-browser", "google-chrome", "chrome"]
    if setting := os.environ.get("OPINION_SHIFT_CHROMIUM"):
        names = [setting]
    return next(filter(None, map(shutil.which, names)), None)


def shared_host():
    """A loopback address that the launcher treats as it does an address open to others."""
    try:
        socket.create_server(("127.0.0.2", 0)).close()
    except OSError:
        pytest.skip("this system has no loopback address 127.0.0.2")
    return "127.0.0.2"


def is_running(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def wait_until(condition, what, seconds=PATIENCE):
    """Return the first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {seconds} s for {what}")
        time.sleep(0.05)
    return value


def write_notebook(path, *cells):
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    code = [nbformat.v4.new_code_cell(cell) for cell in cells]
    nbformat.write(nbformat.v4.new_notebook(cells=code, metadata={"kernelspec": kernel}), path)
    return path


class Server:
    """A command that prints a link and then serves it. `url` is that link."""

    def __init__(self, command, *, cwd=None, env=None):
        skip_if_quick("a server")
        self._home = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self._log = Path(self._home.name) / "output"
        # Jupyter must neither read the user's settings nor write among them.
        private = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"]
        private.append("OPINION_SHIFT_RECORDS")  # Nor may a class be kept among the user's data.
        with self._log.open("w") as log:
            self.process = subprocess.Popen(
                [str(part) for part in command],
                cwd=cwd,
                env=os.environ | dict.fromkeys(private, self._home.name) | (env or {}),
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=subprocess.STDOUT,
            )
        try:
            link = wait_until(self._link, "the server's link")
        except BaseException:
            self.stop()
            raise
        self.url, self.origin = link[0].strip(), link[1]
        parts = urlsplit(self.url)
        self.host, self.port = parts.hostname, parts.port
        self.token = parts.query.removeprefix("token=")

    def _link(self):
        if self.process.poll() is not None:
            raise RuntimeError(f"the server stopped:\n{self.output()}")
        return re.search(r"(http://[^/\s]+:[1-9]\d*)/\S*\s", self.output())

    def output(self):
        return self._log.read_text(encoding="utf-8", errors="replace")

    def complaints(self):
        """The lines that the launcher has printed since it said that it is ready."""
        return self.output().partition("Press Ctrl-C to stop.")[2].strip().splitlines()

    def request(self, path, method="GET", headers=None):
        """The response, with its `body` and `text`. `path` goes as written, with the token."""
        if headers is None:
            headers = {"Authorization": f"token {self.token}"}
        with closing(HTTPConnection(self.host, self.port, timeout=PATIENCE)) as connection:
            connection.request(method, path, headers=headers)
            response = connection.getresponse()
            response.body = response.read()
            response.text = response.body.decode(errors="replace")
        return response

    def kernels(self):
        """The live kernel processes, by kernel id."""
        found = {}
        for child in psutil.Process(self.process.pid).children(recursive=True):
            try:
                if match := re.search(r"kernel-([\w-]+)\.json", " ".join(child.cmdline())):
                    found[match[1]] = child
            except psutil.Error:
                continue
        return found

    def stop(self):
        self.process.terminate()
        try:
            self.process.wait(PATIENCE)
        finally:
            self.process.kill()
            self._home.cleanup()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()


class Relay:
    """Stands between a browser and a server as Wi-Fi does. `url` reaches the server through it.

    Attributes:
        losing: the directions, of "up" and "down", in which all that is sent is lost unnoticed.
        lost: how many bytes that was.
        downloaded: how many bytes have reached the browser.
        refusing: how many of the next websockets are refused.
    """

    def __init__(self, server):
        self._server, self._ends = server, []
        self._listener = socket.create_server((server.host, 0))
        self.url = server.url.replace(f":{server.port}/", f":{self._listener.getsockname()[1]}/")
        self.losing, self.lost, self.refusing, self.downloaded = set(), 0, 0, 0
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with suppress(OSError):
            while True:
                near = self._listener.accept()[0]
                try:
                    far = socket.create_connection((self._server.host, self._server.port))
                except ConnectionError:  # The server is down, and may come back.
                    near.close()
                    continue
                self._ends += [near, far]
                for pipe in (near, far, "up"), (far, near, "down"):
                    threading.Thread(target=self._pass, args=pipe, daemon=True).start()

    def _pass(self, source, target, direction):
        broken = False  # A stream with a gap in it never recovers.
        with suppress(OSError):
            while data := source.recv(65536):
                if self.refusing and b"upgrade: websocket" in data.lower():
                    self.refusing -= 1
                    break
                if broken := broken or direction in self.losing:
                    self.lost += len(data)
                else:
                    self.downloaded += len(data) * (direction == "down")
                    target.sendall(data)
        if not broken:
            self._shut(source, target)

    def _shut(self, *ends):
        for end in ends:
            with suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)

    def cut(self):
        """End every connection, and lose nothing from now on."""
        ends, self._ends = self._ends, []
        self.losing = set()
        self._shut(*ends)
        for end in ends:
            end.close()

    def close(self):
        self._shut(self._listener)
        self._listener.close()
        self.cut()


def launch(*arguments, first="", **options):
    """`opinion-shift ARGUMENTS` on a free port, after the code `first` has run in its process."""
    code = f"{first}\nfrom widgets.launcher import main\nraise SystemExit(main())"
    return Server([sys.executable, "-c", code, "--no-browser", "--port", 0, *arguments], **options)


def kernel_id(html):
    """The kernel behind a page that Voilà served."""
    return re.search(r'"kernelId": "([\w-]+)"', html)[1]
