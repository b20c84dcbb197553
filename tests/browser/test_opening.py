"""Opening the page: in older browsers, under a path, and at what cost."""

import re
from contextlib import closing

import pytest
from playwright.sync_api import expect

from solver import Contest
from solver.networks.examples import example
from tests import servers
from tests.browser import driving
from tests.browser.test_page import BUTTON

KARATE = example().network
# What one of Safari 16.4, Chrome 111 and Firefox 111 lacks, by MDN's browser-compat-data.
NEWER = {
    "AbortSignal": "any",
    "Array": "fromAsync",
    "Array.prototype": "toReversed toSorted toSpliced with",
    "Element.prototype": "ariaDescription ariaLabel ariaPressed checkVisibility role",
    "HTMLElement.prototype": "inert showPopover",
    "Map": "groupBy",
    "Object": "groupBy",
    "Promise": "try withResolvers",
    "Set.prototype": "difference intersection isSubsetOf union",
    "String.prototype": "isWellFormed toWellFormed",
    "URL": "canParse parse",
    "window": "CompressionStream DecompressionStream Iterator requestIdleCallback",
}


def reopened(page, script):
    page.add_init_script(script)
    page.reload(wait_until="commit")
    return page


def test_the_dashboard_works_without_what_browsers_gained_after_early_2023(visit):
    deletions = (f"delete {owner}.{name};" for owner in NEWER for name in NEWER[owner].split())
    page = driving.ready(reopened(driving.ready(visit()), "".join(deletions)))
    assert page.evaluate("typeof Object.groupBy") == "undefined"
    driving.click(page, 33)
    driving.slider(page, "Target opinion").press("ArrowLeft")
    driving.expect_solved(page, Contest(KARATE, [0, 33]), 0.49, 3)
    expect(page.locator("#opening-notice")).to_have_count(0)


def test_a_browser_that_is_older_still_is_told_so(visit_cells):
    page = visit_cells(BUTTON)
    page.locator(".jupyter-button").wait_for()
    reopened(page, "delete window.OffscreenCanvas")
    expect(page.get_by_text("This browser is too old")).to_be_in_viewport()


@pytest.mark.parametrize(
    "cell", ["print('words')", "import ipywidgets\nprint('words')\nipywidgets.Box()"]
)
def test_a_page_of_words_alone_counts_as_open(visit_cells, cell):
    page = visit_cells(cell)
    expect(page.get_by_text("words")).to_be_visible()
    expect(page.locator("#opening-notice")).to_have_count(0)


def test_a_dashboard_that_stays_hidden_does_not_count_as_open(visit_cells):
    hidden = (
        "from widgets import Dashboard\nshown = Dashboard()\nshown.state.restoring = True\nshown"
    )
    page = visit_cells(hidden)
    page.locator(".opinion-shift[data-busy=false]").wait_for(state="attached")
    expect(page.locator("#opening-notice")).to_be_visible()


def test_under_a_path_a_first_visit_costs_2_mb_and_a_second_little(serve, new_page):
    server = serve("--base-url", "/class/one", "--warm", 1)
    with closing(servers.Relay(server)) as proxy:
        page = driving.ready(new_page(proxy.url))
        driving.expect_solved(page, Contest(KARATE, [0]), 0.5, 3)
        first = proxy.downloaded
        page.goto("about:blank")
        page.goto(proxy.url)
        driving.click(driving.ready(page), 33)
        driving.expect_solved(page, Contest(KARATE, [0, 33]), 0.5, 3)
        assert proxy.downloaded - first < 200_000 < first < 2_000_000

        driving.button(page, "Share").click()
        link = page.get_by_role("textbox", name="Link")
        expect(link).to_have_value(re.compile(re.escape(f"{proxy.url}#v")))
        page.keyboard.press("Escape")
        page.get_by_role("link", name="Lessons").click()
        home = page.get_by_role("link", name="Dashboard", exact=True)
        expect(home).to_have_attribute("href", "/class/one/")
        page.locator(".os-says").first.wait_for()
        page.goto("about:blank")
