"""WebKitGTK, which has Safari's engine, driven by Selenium on a display of its own."""

import os
import shutil
import subprocess
from contextlib import contextmanager
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.common.actions.action_builder import ActionBuilder

from tests import servers
from tests.browser.plain_page import PlainPage

NO_WEBKIT = "WebKit is absent; install Debian's webkit2gtk-driver, xvfb and libgl1-mesa-dri"

# The driver passes on nothing from the console.
_COLLECT = """() => {
    window.problems = [];
    addEventListener("error", ({ error }) => error && problems.push(String(error)));
    addEventListener("unhandledrejection", ({ reason }) => problems.push(String(reason)));
}"""


def find_webkit():
    """MiniBrowser, if all else that it needs is there too."""
    if shutil.which("WebKitWebDriver") and shutil.which("Xvfb"):
        return next(Path("/usr/lib").glob("*/webkit2gtk-*/MiniBrowser"), None)
    return None


@contextmanager
def _display():
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1600x1000x24", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        try:
            yield f":{int(process.stdout.readline())}"
        finally:
            process.terminate()


@contextmanager
def opened(program, home):
    """The one page of a new MiniBrowser, which keeps its files in the folder `home`."""
    options = webdriver.WebKitGTKOptions()
    options.binary_location = str(program)
    options.add_argument("--automation")
    with _display() as display:
        own = {"DISPLAY": display, "HOME": str(home), "GDK_BACKEND": "x11", "NO_AT_BRIDGE": "1"}
        service = webdriver.WebKitGTKService(shutil.which("WebKitWebDriver"), env=os.environ | own)
        with webdriver.WebKitGTK(options, service) as driver:
            driver.set_script_timeout(servers.PATIENCE)
            yield Page(driver)


class Page(PlainPage):
    def __init__(self, driver):
        self._driver = driver

    @property
    def problems(self):
        """The errors that its scripts did not catch, since it was loaded."""
        return self.evaluate("() => problems")

    def goto(self, url, width=1366, height=850):
        """The size is the window's, with its tool bar."""
        self._driver.set_window_size(width, height)
        self._driver.get(url)
        self.evaluate(_COLLECT)

    def evaluate(self, function, arg=None):
        return self._driver.execute_script(f"return ({function})(arguments[0])", arg)

    def press(self, start, *onward):
        """Click at `start`; or drag from there through the points `onward`."""
        actions = ActionBuilder(self._driver, duration=0)
        mouse = actions.pointer_action.move_to_location(*map(round, start)).pointer_down()
        for point in onward:
            mouse.move_to_location(*map(round, point))
        mouse.pointer_up()
        actions.perform()

    def upload(self, selector, path):
        self._driver.find_element("css selector", selector).send_keys(str(path))

    def screenshot(self):
        return self._driver.get_screenshot_as_png()
