"""A lecture: the guide, a link, a phone and a projector."""

import io
import re

import numpy as np
import zxingcpp
from axe_playwright_python.sync_playwright import Axe
from PIL import Image
from playwright.sync_api import expect

from solver import Contest
from solver.networks.examples import example
from solver.scenarios.link import UNLINKED
from tests import servers
from tests.browser import driving
from tests.browser.driving import button, expect_picture, expect_solved, ready, slider
from widgets.dashboard import TABS

KARATE = example().network
PHONE = {"width": 390, "height": 844, "has_touch": True, "is_mobile": True}
RING = "Source,Target\nAna,Ben\nBen,Cleo\nCleo,Dev\nDev,Eli\nEli,Ana\n"

# Notes every sentence that a frame shows, from the moment the page loads.
WATCH = """window.seen = new Set();
(function look() {
    const line = document.querySelector('.os-sentence');
    if (line?.checkVisibility({ visibilityProperty: true })) seen.add(line.textContent.trim());
    requestAnimationFrame(look);
})();"""

# Whatever in the right column is wider than its place.
CUT_OFF = """() => [...document.querySelectorAll('.os-tabs, .os-tabs *:not(svg *, select, input)')]
    .filter((e) => e.checkVisibility() && e.clientWidth && e.scrollWidth > e.clientWidth + 1)
    .filter((e) => getComputedStyle(e).overflowX !== 'visible')
    .map((e) => `${e.className}: ${e.textContent.slice(0, 40)}`)"""


def tab(page, title):
    return page.get_by_role("tab", name=title)


def sentence(page):
    return page.locator(".os-sentence")


def expect_uncovered(*parts):
    """Each part is wholly on the screen, with nothing over its middle."""
    for part in parts:
        expect(part).to_be_in_viewport(ratio=0.99)
        assert part.evaluate(
            """(e) => {
                const { x, y, width, height } = e.getBoundingClientRect();
                return e.contains(document.elementFromPoint(x + width / 2, y + height / 2));
            }"""
        )


def expect_challenge(page, picks):
    unknown = np.full(34, np.nan)
    unknown[0], unknown[picks] = 0, 1
    expect(sentence(page)).to_contain_text(f"{len(picks)} of 3 leaders picked")
    expect_picture(page, KARATE, [0], picks, unknown)


def assert_no_answer_was_seen(page):
    seen = page.evaluate("[...seen]")
    assert seen
    assert all(text == "" or text.startswith("Your turn") for text in seen), seen


def scanned(page, press="Share"):
    """Press Share, and read the QR code as a camera would."""
    button(page, press).click()
    code = page.get_by_role("img", name="QR code")
    expect(page.get_by_role("dialog", name="Share")).to_contain_text("The link is copied.")
    assert code.bounding_box()["height"] > 0.9 * page.viewport_size["height"]
    picture = Image.open(io.BytesIO(code.screenshot())).resize((160, 160))  # From the back row.
    link = zxingcpp.read_barcode(picture).text
    expect(page.get_by_label("Link", exact=True)).to_have_value(link)
    page.keyboard.press("Escape")
    return link


def upload(page, path):
    with page.expect_file_chooser() as chooser:
        page.get_by_text("Open a network or a saved scenario", exact=True).click()
    chooser.value.set_files(path)


def test_the_guide_moves_on_as_each_step_is_done_and_then_stays_away(visit, tmp_path):
    page = ready(visit())
    guide = page.get_by_role("region", name="Guide")
    expect(page.locator(".os-puzzle")).to_contain_text("Everyone takes the average")
    lessons = page.get_by_role("link", name="Lessons")
    expect(lessons).to_have_attribute("href", re.compile("^/lessons/."))
    expect(guide).to_contain_text("Click any round node")
    driving.click(page, 33)
    expect(guide).to_contain_text("Drag the target")
    driving.slide(page, "Target opinion", 0.3)
    expect(guide).to_contain_text("Drag k")
    driving.slide(page, "Most leaders", 4 / 9)
    expect(guide).to_contain_text("Beat the solver")
    expect_solved(page, Contest(KARATE, [0, 33]), 0.3, 5)
    guide.get_by_role("button", name="Play").click()
    expect(sentence(page)).to_contain_text(re.compile(r"0 of 5 leaders picked. Aim for (?!0.3\.)"))
    driving.click(page, 2)
    button(page, "Reveal").click()
    guide.get_by_role("button", name="Open a file").click()
    (tmp_path / "ring.csv").write_text(RING)
    upload(page, tmp_path / "ring.csv")
    expect(guide).to_be_hidden()

    driving.choose(page, "Network", "Florentine families")
    expect(page.locator(".os-s0")).to_contain_text("Medici")
    driving.choose(page, "Network", "ring.csv")
    expect(page.locator(".os-footnote")).to_contain_text("5 people")
    button(page, "Guide").click()
    expect(guide).to_contain_text("1/5")
    button(page, "Dismiss the guide").click()
    page.reload()
    ready(page)
    expect(page.locator(".os-guide")).to_have_attribute("data-step", "0")


def test_the_address_gives_another_browser_the_same_screen(visit, new_page):
    page, families = ready(visit()), example("florentine")
    driving.choose(page, "Network", "Florentine families")
    expect_solved(page, Contest(families.network, ["Medici"]), 0.6, 3)
    driving.click(page, "Strozzi")
    driving.slide(page, "Target opinion", 0.3)
    driving.choose(page, "Method", "Highest degree")
    contest = Contest(families.network, ["Medici", "Strozzi"])
    expect_solved(page, contest, 0.3, 3, method="degree")
    expect(sentence(page)).to_contain_text("overshoots to")
    tab(page, "Analyse").click()
    button(page, "Error map").click()
    button(page, "Share").click()
    expect(page.get_by_role("dialog")).to_contain_text("Only this computer can open it")
    expect(page.get_by_role("img", name="QR code")).to_be_hidden()
    link = page.get_by_label("Link", exact=True).input_value()
    page.keyboard.press("Escape")
    expect(page).to_have_url(link)

    other = ready(new_page(link))
    expect_solved(other, contest, 0.3, 3, method="degree")
    expect(other.locator(".os-error-map")).to_be_visible()
    assert driving.pixel(other, "Pazzi") == driving.pixel(page, "Pazzi")
    other.goto(link[:-5])
    expect(other.locator(".os-message")).to_contain_text("This link is damaged")
    expect_solved(other, Contest(KARATE, [0]), 0.5, 3)


def test_a_projector_and_a_phone_have_the_sentence_the_picture_and_the_sliders(visit, new_page):
    teacher = ready(visit("--host", servers.shared_host(), "--warm", 1, width=1280, height=720))
    button(teacher, "Present").click()
    sliders = [slider(teacher, name) for name in ("Target opinion", "Most leaders")]
    expect_uncovered(sentence(teacher), teacher.locator(".os-network"), *sliders)
    assert sentence(teacher).evaluate("(e) => parseFloat(getComputedStyle(e).fontSize)") >= 32
    expect(button(teacher, "More settings")).to_be_hidden()

    phone = ready(new_page(teacher.server.url, **PHONE))
    sliders = [slider(phone, name) for name in ("Target opinion", "Most leaders")]
    expect_uncovered(sentence(phone), phone.locator(".os-network"), *sliders)
    assert phone.evaluate("document.documentElement.scrollWidth") == 390
    assert phone.evaluate(CUT_OFF) == []


def test_a_challenge_undoes_a_pick_outlasts_a_reload_and_travels_as_a_file(visit, tmp_path):
    page = ready(visit())
    tab(page, "Play").click()
    button(page, "Challenge").click()
    expect_challenge(page, [])
    driving.click(page, 33)
    expect_challenge(page, [33])
    driving.enter(page, "Pick a leader", 5)
    expect_challenge(page, [33, 5])
    stored = page.evaluate("JSON.stringify(sessionStorage)")
    page.keyboard.press("Control+z")
    expect_challenge(page, [33])
    page.wait_for_function("(old) => JSON.stringify(sessionStorage) !== old", arg=stored)
    page.add_init_script(WATCH)
    page.reload()
    expect_challenge(ready(page), [33])
    assert_no_answer_was_seen(page)

    (tmp_path / "ring.csv").write_text(RING)
    tab(page, "Files").click()
    upload(page, tmp_path / "ring.csv")
    expect(page).to_have_url(re.compile(f"#{UNLINKED}$"))
    expect(sentence(page)).to_contain_text("Click someone")
    driving.click(page, "Ben")
    tab(page, "Play").click()
    expect(sentence(page)).to_contain_text("Your turn")
    button(page, "Share").click()
    button(page, "Continue").click()
    with page.expect_download() as download:
        button(page, "Save as a file").click()
    assert download.value.suggested_filename == "ring-challenge.json"
    page.keyboard.press("Escape")
    button(page, "End").click()
    button(page, "End it").click()
    expect(button(page, "New target")).to_be_visible()
    tab(page, "Files").click()
    driving.choose(page, "Network", "Karate club")
    expect(page.locator(".os-footnote")).to_contain_text("34 people")
    upload(page, download.value.path())
    expect(sentence(page)).to_contain_text("Your turn: 0 of 3")
    expect(page.locator(".os-s0")).to_have_text("Led by Ben")


def test_every_tab_is_styled_fits_a_projector_and_passes_axe(visit):
    page, axe, found = ready(visit(width=1280, height=720)), Axe(), []

    def check(where, scope=None):
        options = {"resultTypes": ["violations"]}
        for fault in axe.run(page, scope, options).response["violations"]:
            if fault["impact"] in ("serious", "critical"):
                found.extend((where, fault["id"], node["html"][:150]) for node in fault["nodes"])
        found.extend((where, "cut off", part) for part in page.evaluate(CUT_OFF))

    check("the first screen")
    for title in ["Play", *(title for title in TABS if title != "Play")]:
        tab(page, title).click()
        panel = page.locator(".os-holder.os-open:visible > .os-panel")
        expect(panel).to_be_visible()
        parts = panel.locator(":is(.os-choices, .os-question) > button").all()
        if title == "Play":
            expect(page.locator(".os-player:visible")).to_have_css("display", "flex")
        for part in parts or [None]:
            if part is not None:
                part.click()
                page.wait_for_function(
                    "(e) => e.matches('.mod-primary, .os-open > *')", arg=part.element_handle()
                )
            if part is not None and part.inner_text() == "Compare":
                expect(page.locator(".os-methods")).to_contain_text("★")
            check(f"{title} {part.inner_text() if part else ''}", ".os-tabs")
    button(page, "Share").click()
    expect(page.get_by_role("dialog")).to_be_visible()
    check("Share", ".os-share")
    assert not found, "\n".join(map(str, found))
