"""The main things that a class does, in Firefox."""

import io

import pytest
import zxingcpp
from PIL import Image

from solver import Contest, read_network
from solver.networks.examples import example
from tests import servers
from tests.browser import driving, firefox
from widgets.dashboard import TABS

KARATE = example().network
TRACK = """() => document.querySelector("[role=slider][aria-label^=Target]")
    .parentElement.parentElement.getBoundingClientRect().width"""
SCROLLING = """() => [document.documentElement, ...document.querySelectorAll('.os-stage')]
    .filter((e) => e.scrollHeight > e.clientHeight + 1 || e.scrollWidth > e.clientWidth + 1)
    .map((e) => e.className)"""


@pytest.fixture
def page(tmp_path_factory):
    if (program := firefox.find_firefox()) is None:
        pytest.skip(firefox.NO_FIREFOX)
    with firefox.opened(program, tmp_path_factory.mktemp("firefox")) as page:
        yield page
        assert page.problems == []


def ready(page):
    page.middle(".opinion-shift[data-busy=false]")
    page.middle("[role=slider]", "Target opinion")
    return page


def expect_solved(page, contest, alpha):
    choice = contest.select(alpha, 3)
    opinions = contest.opinions(choice.leaders)
    driving.expect_picture(ready(page), contest.network, contest.s0, choice.leaders, opinions)
    page.expect_text(".os-sentence", f"{choice.mu:.3f}")


def click_and_slide(page):
    """Add 33 to party 0 and drag α to 0.2. Returns the contest."""
    page.press(driving.pixel(page, 33))
    contest = Contest(KARATE, [0, 33])
    expect_solved(page, contest, 0.5)
    (x, y), width = page.middle("[role=slider]", "Target opinion"), page.evaluate(TRACK)
    page.press((x, y), *((x - share * width, y) for share in (0.1, 0.2, 0.3)))
    expect_solved(page, contest, 0.2)
    return contest


def test_the_dashboard_a_link_a_phone_a_file_and_a_lesson(page, serve, tmp_path):
    page.goto(serve("--host", servers.shared_host(), "--warm", 1).url)  # Only a class gets a code.
    expect_solved(page, Contest(KARATE, [0]), 0.5)
    assert page.evaluate(SCROLLING) == []
    contest = click_and_slide(page)

    page.press(page.middle("button", "Share"))
    page.middle(".os-share img[src]")
    page.evaluate("() => document.querySelector('.os-share img').decode()")
    link = zxingcpp.read_barcode(Image.open(io.BytesIO(page.screenshot()))).text
    page.goto("about:blank")
    page.goto(link, width=390, height=844)
    expect_solved(page, contest, 0.2)
    page.press(driving.pixel(page, 33), pointer="touch")
    expect_solved(page, Contest(KARATE, [0]), 0.2)

    page.goto(serve().url)
    for title in TABS:
        ready(page).press(page.middle("[role=tab]", title))
        page.expect_text("[role=tab][aria-selected=true]", title)
        page.middle(".os-holder td" if title == "Nodes" else ".os-holder > *")
    ring = tmp_path / "ring.csv"
    ring.write_text("Source,Target\nAna,Ben\nBen,Cleo\nCleo,Dev\nDev,Eli\nEli,Ana\n")
    page.middle(".os-picker")
    page.upload(".os-picker input", ring)
    page.wait_for_function(f"() => {driving.VIEW}.graph.names.includes('Ana')")
    page.press(driving.pixel(ready(page), "Ana"))
    expect_solved(page, Contest(read_network(ring), ["Ana"]), 0.5)

    page.goto(f"{serve().origin}/lessons/3-domination")
    page.press(page.middle(".os-picture [role=button]", "Kai"))
    page.expect_text(".os-says", "Kai scores 45.1 over Ana")
