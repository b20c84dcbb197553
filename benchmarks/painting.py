"""Time from a user's action to the repainted network, in Chromium on a real server.

The page's own clock runs from the mouse button's release on a node (a click), or from a key press
on the α slider, to the end of the first Cytoscape frame drawn after any node's colour has changed.
Each action starts from rest. A click adds a node to party 0 or takes it out again. The last column
is the least that any such page could take: Cytoscape's time to redraw after one node is recoloured,
with no server involved. Chromium runs headless and draws without a graphics card.
"""

import statistics
from collections.abc import Callable, Iterator
from functools import partial

from playwright.sync_api import Browser, Page

from benchmarks.browser import chromium
from benchmarks.measure import table
from tests import real_data, servers
from tests.browser import driving

REPEATS = 9
REST_MS = 1000

# The title, the file, and how many leaders party 0 starts with.
NETWORKS = [
    ("Karate club", None, 0),
    ("Political blogs", "polblogs.gml", 5),
    ("Higgs activity", "higgs-activity_time.txt.gz", 100),
]

_ARM = f"""() => {{
    const cy = {driving.CY};
    window.painting = new Promise((done) => {{
        let start;
        for (const type of ["mouseup", "keydown"]) {{
            const note = (event) => (start ??= event.timeStamp);
            window.addEventListener(type, note, {{ capture: true, once: true }});
        }}
        cy.one("data", "node", () => cy.one("render", () => done(performance.now() - start)));
    }});
}}"""

_REDRAW = f"""() => new Promise((done) => {{
    const [cy, start] = [{driving.CY}, performance.now()];
    const node = cy.nodes()[0];
    node.data("colour", node.data("colour") === "#000000" ? "#ffffff" : "#000000");
    cy.one("render", () => done(performance.now() - start));
}})"""

_FOLLOWER = (
    f"""() => {driving.CY}.nodes("[role = 0]").max((node) => node.degree()).ele.data("name")"""
)


def _timed(page: Page, act: Callable[[], object]) -> float:
    page.wait_for_timeout(REST_MS)
    page.evaluate(_ARM)
    act()
    return float(page.evaluate("() => painting"))


def _redraws(page: Page) -> Iterator[float]:
    for _ in range(REPEATS):
        page.wait_for_timeout(REST_MS / 4)
        yield page.evaluate(_REDRAW)


def _measure(browser: Browser, url: str, leaders: int) -> list[str]:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.set_default_timeout(servers.PATIENCE * 1000)
    page.goto(url)
    driving.ready(page)
    if leaders:
        driving.button(page, "Advanced").click()
        driving.enter(page, "Exact budget", leaders)
        driving.button(page, "Choose many").click()
        driving.enter(page, "How many", leaders)
        driving.button(page, "Fill party 0").click()
    page.get_by_text("can reach").wait_for()
    node = page.evaluate(_FOLLOWER)
    clicks = [_timed(page, partial(driving.click, page, node)) for _ in range(REPEATS)]
    driving.slider(page, "Target opinion").focus()
    keys = (["PageDown", "PageUp"] * REPEATS)[:REPEATS]
    slides = [_timed(page, partial(page.keyboard.press, key)) for key in keys]
    drawn = page.evaluate(f"() => [{driving.CY}.nodes().length, {driving.CY}.edges().length]")
    medians = [statistics.median(times) for times in (clicks, slides, _redraws(page))]
    page.close()
    return ["{:,} / {:,}".format(*drawn), *(f"{median:.0f}" for median in medians)]


def _rows(browser: Browser) -> Iterator[list[str]]:
    for title, name, leaders in NETWORKS:
        files = [] if name is None else [real_data.DATA / name]
        if not all(file.exists() for file in files):
            yield [title, "the file is absent", "", "", ""]
            continue
        with servers.launch(*files) as server:
            yield [title, *_measure(browser, server.url, leaders)]


def main() -> None:
    """Print the median times, in milliseconds."""
    header = [
        "Network",
        "Nodes / edges drawn",
        "Click to paint, ms",
        "α to paint, ms",
        "Redraw, ms",
    ]
    with chromium() as browser:
        table(header, _rows(browser))


if __name__ == "__main__":
    main()
