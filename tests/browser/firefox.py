"""An ordinary Firefox, driven over WebDriver BiDi. Playwright needs a build of its own."""

import base64
import itertools
import json
import os
import shutil
import subprocess
from contextlib import closing, contextmanager

import websocket

from tests import servers
from tests.browser.plain_page import PlainPage

NO_FIREFOX = "Firefox is absent; put it on PATH, or name it in OPINION_SHIFT_FIREFOX"


def find_firefox():
    setting = os.environ.get("OPINION_SHIFT_FIREFOX")
    names = [setting] if setting else ["firefox", "firefox-esr"]
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def opened(program, profile):
    """The one page of a new Firefox, which keeps its files in the folder `profile`."""
    # Without a touch screen, Firefox sends no touch events unless it is told to.
    (profile / "user.js").write_text('user_pref("dom.w3c_touch_events.enabled", 1);')
    command = [program, "--headless", "--profile", profile, "--remote-debugging-port=0"]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, env=os.environ | {"HOME": str(profile)}, **quiet) as process:
        try:
            note = profile / "WebDriverBiDiServer.json"
            text = servers.wait_until(lambda: note.exists() and note.read_text(), "Firefox")
            url = "ws://{ws_host}:{ws_port}/session".format_map(json.loads(text))
            line = websocket.create_connection(url, servers.PATIENCE, suppress_origin=True)
            with closing(line):
                yield Page(line)
        finally:
            process.terminate()


class Page(PlainPage):
    """`problems` holds the errors that its scripts did not catch."""

    def __init__(self, line):
        self._line, self._ids, self._where, self.problems = line, itertools.count(), {}, []
        self._ask("session.new", capabilities={})
        self._ask("session.subscribe", events=["log.entryAdded"])
        self._where = {"context": self._ask("browsingContext.create", type="tab")["context"]}

    def _ask(self, method, **parameters):
        self._line.send(json.dumps({"id": next(self._ids), "method": method, "params": parameters}))
        while (answer := json.loads(self._line.recv()))["type"] == "event":
            if answer["params"]["type"] == "javascript":
                self.problems.append(answer["params"]["text"])
        assert answer["type"] == "success", answer
        return answer["result"]

    def _run(self, expression):
        ran = self._ask(
            "script.evaluate", expression=expression, target=self._where, awaitPromise=True
        )
        assert ran["type"] == "success", ran["exceptionDetails"]["text"]
        return ran["result"]

    def goto(self, url, width=1366, height=768):
        size = {"width": width, "height": height}
        self._ask("browsingContext.setViewport", viewport=size, **self._where)
        self._ask("browsingContext.navigate", url=url, wait="complete", **self._where)

    def evaluate(self, function, arg=None):
        call = f"Promise.resolve(({function})({json.dumps(arg)}))"
        return json.loads(
            self._run(f"{call}.then((value) => JSON.stringify(value ?? null))")["value"]
        )

    def press(self, start, *onward, pointer="mouse"):
        """Click or tap at `start`; or drag from there through the points `onward`."""
        first, *others = (
            {"type": "pointerMove", "x": round(x), "y": round(y)} for x, y in (start, *onward)
        )
        down, up = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
        hand = {"type": "pointer", "id": pointer, "parameters": {"pointerType": pointer}}
        actions = [hand | {"actions": [first, down, *others, up]}]
        self._ask("input.performActions", actions=actions, **self._where)

    def upload(self, selector, path):
        element = {"sharedId": self._run(f"document.querySelector({selector!r})")["sharedId"]}
        self._ask("input.setFiles", element=element, files=[str(path)], **self._where)

    def screenshot(self):
        return base64.b64decode(
            self._ask("browsingContext.captureScreenshot", **self._where)["data"]
        )
