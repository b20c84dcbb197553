"""The page of one file, opened from disk in headless Chromium at 1366 × 768, with k = 10.

Opening runs from the start of loading to the first picture, and is the median of three. A click on
a random person and a move of α are each timed 40 times, from the event until the picture is drawn
on its canvases; the table has the median and the slowest. A second click takes each leader away
again. Every answer's sentence is checked against Python's.
"""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import networkx as nx
import numpy as np
from playwright.sync_api import Browser

from benchmarks.browser import chromium
from benchmarks.measure import real_network, table
from solver import Network
from solver.exports.page import web_page
from solver.networks.parties import top_nodes
from solver.scenarios.scenario import Scenario
from widgets.parts.wording import sentence

OPENED = """() => new Promise((resolve) => {
    const check = () => document.querySelector("[data-busy=false]")
        ? resolve(performance.now()) : requestAnimationFrame(check);
    check();
})"""
TIMED = """({ row, alpha }) => {
    const [{ view }, slider] = [".os-companion", "#alpha"].map((s) => document.querySelector(s));
    const start = performance.now();
    if (alpha === undefined) view.send("node", [row]);
    else Object.assign(slider, { value: alpha }).dispatchEvent(new Event("input"));
    view.update();
    return [performance.now() - start, document.querySelector(".os-sentence").textContent];
}"""


def networks() -> Iterator[tuple[str, Network]]:
    if (blogs := real_network("polblogs.gml")) is not None:
        yield "Political blogs", blogs
    for name, ties, directed in ("Random", 5000, False), ("Random, in pieces", 2000, True):
        graph = nx.gnm_random_graph(1000, ties, seed=1, directed=directed)
        yield name, Network.from_networkx(graph, whole=True)
    yield "Random, dense", Network.from_networkx(nx.gnm_random_graph(1000, 50_000, seed=1))


def measured(browser: Browser, network: Network, path: Path) -> list[str]:
    whole = network is network.whole
    scenario = Scenario(network, s0=tuple(top_nodes(network, 1)), k=10, whole=whole)
    path.write_bytes(web_page(scenario))
    page, opening = browser.new_page(viewport={"width": 1366, "height": 768}), []
    for _ in range(3):
        page.goto(path.as_uri())
        opening.append(page.evaluate(OPENED))

    def timed(expected: Scenario, **event: float) -> float:
        took, said = page.evaluate(TIMED, event)
        assert said == sentence(expected.solve()), (said, sentence(expected.solve()))
        return took

    rng, clicks = np.random.default_rng(0), []
    others = [row for row, node in enumerate(network.nodes) if node not in scenario.s0]
    for row in rng.choice(others, 40, replace=False).tolist():
        clicks.append(timed(scenario.with_role("s0", [network.nodes[row]]), row=row))
        page.evaluate(TIMED, {"row": row})
    alphas = (rng.choice(99, 40, replace=False) + 1) / 100
    moves = [timed(scenario.changed(alpha=alpha), alpha=alpha) for alpha in alphas.tolist()]
    page.close()
    return [
        *(f"{len(network):,}", f"{network.edge_count:,}", f"{path.stat().st_size / 1e3:.0f} kB"),
        f"{np.median(opening) / 1e3:.2f} s",
        *(f"{np.median(times):.0f}, {max(times):.0f} ms" for times in (clicks, moves)),
    ]


def main() -> None:
    with chromium() as browser, tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "page.html"
        table(
            ("Network", "People", "Ties", "File", "Opening", "A click", "A move of α"),
            ([name, *measured(browser, network, path)] for name, network in networks()),
        )


if __name__ == "__main__":
    main()
