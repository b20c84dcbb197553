"""The browser in which the dashboard is measured."""

import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager

from playwright.sync_api import Browser, expect, sync_playwright

from tests import servers


@contextmanager
def chromium() -> Iterator[Browser]:
    """Headless Chromium. Where there is none, the program ends and says so."""
    if (path := servers.find_chromium()) is None:
        sys.exit(servers.NO_CHROMIUM)
    expect.set_options(timeout=servers.PATIENCE * 1000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=servers.CHROMIUM_FLAGS)
        with closing(browser):
            yield browser
