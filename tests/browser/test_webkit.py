"""The main path in Safari's engine: paint, click, slider, link, upload."""

import pytest

from solver import Contest
from solver.networks.examples import example
from tests import servers
from tests.browser import driving, webkit
from tests.browser.test_firefox import click_and_slide, expect_solved, ready
from widgets.state.origin import open_path

KARATE = example().network
RING = "Source,Target\nAna,Ben\nBen,Cleo\nCleo,Dev\nDev,Eli\nEli,Ana\n"


@pytest.fixture
def page(tmp_path_factory):
    if (program := webkit.find_webkit()) is None:
        pytest.skip(webkit.NO_WEBKIT)
    with webkit.opened(program, tmp_path_factory.mktemp("webkit")) as page:
        yield page


def shared_link(page):
    """Press Share until it has copied by itself, which a busy machine may be too slow for."""

    def copied():
        page.evaluate("() => document.querySelector('.os-share').close()")
        page.press(page.middle("button", "Share"))
        page.middle(".os-share[open]")
        # This timer ends after the last of those that the click has set.
        page.evaluate("() => new Promise((resume) => setTimeout(resume, 1000))")
        return "is copied" in page.evaluate("() => document.querySelector('.os-share').innerText")

    servers.wait_until(copied, "Share to copy the link")
    return page.evaluate("() => document.querySelector('.os-share textarea').value")


def test_the_main_path_on_a_classs_server(page, serve, tmp_path):
    page.goto(serve("--host", servers.shared_host(), "--warm", 1).url)
    expect_solved(page, Contest(KARATE, [0]), 0.5)
    contest = click_and_slide(page)

    link = shared_link(page)
    assert page.problems == []
    page.evaluate("() => { sessionStorage.clear(); Storage.prototype.setItem = () => {}; }")
    page.goto("about:blank")
    page.goto(link)
    expect_solved(page, contest, 0.2)

    ready(page).press(page.middle("[role=tab]", "Files"))
    (ring := tmp_path / "ring.csv").write_text(RING)
    page.middle(".os-picker")
    page.upload(".os-picker input", ring)
    page.wait_for_function(f"() => {driving.VIEW}.graph.names.includes('Ana')")
    page.press(driving.pixel(ready(page), "Ana"))
    expect_solved(page, open_path(ring).changed(s0=["Ana"]).contest(), 0.5)
    assert page.problems == []
