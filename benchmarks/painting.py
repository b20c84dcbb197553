"""Time from a user's action to new colours on the screen, in Chromium on a real server.

Party 0 is random and as large as k. The clock runs from a key on the α slider, or a click on a
node, to the first frame of the browser's screencast that shows the final picture. Each action
starts from rest, with a target not asked before, and the table has the medians. A drag sweeps α
between 0.2 and 0.8 for three seconds, and counts the frames in which the picture changes; a pan
counts them likewise. The drag keeps to what k leaders can reach, since beyond that the picture
stands still. The clicks, on the most followed, are at α = 0.5.

Each network is opened three times: as usual, with nothing solved ahead, and in the last release.
The keys begin as soon as the slider has the focus, and the drag once the kernel is idle.
Nothing is solved ahead on the political books, so ratios are to the mean of their first two runs.
The solver's time is a plain `Contest`'s, taken after each key with nothing solved ahead, since the
machine's speed drifts. A repaint is a key that leads to a result already solved. What the page
adds is a key with nothing solved ahead, less those two.
Chromium runs headless at 1366 × 768, and draws without a graphics card.
"""

import base64
import io
import re
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import count, pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from PIL import Image
from playwright.sync_api import Browser, Page

from benchmarks.browser import chromium
from benchmarks.measure import cold, random_party, real_network, released, table, timed
from solver import Contest, Network
from solver.networks.network import Node
from tests import real_data, servers
from tests.browser import driving

REST_MS, GESTURE_SECONDS, SHRINK = 700, 3, 3
PAGE_UP = 0.05  # What that key adds to α.

# The title, the file, k, and how often each action is timed. All but one are strong components.
EVERYONE = "All of Higgs activity"
NETWORKS = [
    ("Political books", "polbooks.gml", 3, 7),
    (EVERYONE, "higgs-activity_time.txt.gz", 100, 7),
    ("Slashdot", "soc-Slashdot0902.txt.gz", 20, 7),
]

_SHOWN = {"key": "Key, ms", "drag": "Drag, a second", "click": "Click, ms", "pan": "Pan, a second"}
_NOTEBOOK = """
from widgets import Dashboard
from widgets.keeper import Keeper
dashboard = Dashboard({path!r}, s0={s0!r}, k={k}, alpha={alpha}, whole={whole})
dashboard.state.solves_ahead = {ahead}
display(dashboard, Keeper(dashboard.state))
"""
_NOTE_ACTIONS = """() => ["keydown", "mouseup"].forEach((type) => addEventListener(
    type, (event) => (window.acted = (performance.timeOrigin + event.timeStamp) / 1000), true))"""

Frames = list[tuple[float, np.ndarray]]


class Figures(NamedTuple):
    """Waits in milliseconds, and changed frames a second."""

    key: float
    repaint: float
    drag: float
    click: float
    pan: float
    solver: float
    beyond_solver: float


@contextmanager
def _filmed(page: Page) -> Iterator[Frames]:
    """After the block, the list has the time and the middle of the picture in each frame."""
    box = page.locator(".os-network").bounding_box()
    assert box is not None
    left, top, width, height = (box[side] / SHRINK for side in ("x", "y", "width", "height"))
    crop = (left + 0.15 * width, top + 0.2 * height, left + 0.85 * width, top + 0.7 * height)
    session, shots = page.context.new_cdp_session(page), []

    def keep(frame: dict[str, Any]) -> None:
        shots.append(frame)
        session.send("Page.screencastFrameAck", {"sessionId": frame["sessionId"]})

    session.on("Page.screencastFrame", keep)
    session.send("Page.startScreencast", {"format": "jpeg", "maxWidth": 1366 // SHRINK})
    page.wait_for_timeout(REST_MS)
    frames: Frames = []
    yield frames
    session.remove_listener("Page.screencastFrame", keep)
    session.detach()
    for shot in shots:
        image = Image.open(io.BytesIO(base64.b64decode(shot["data"]))).crop(crop)
        frames.append((shot["metadata"]["timestamp"], np.asarray(image, dtype=float)))


def _wait(page: Page, act: Callable[[], object]) -> float:
    """Milliseconds from `act` to the final picture; NaN if the picture did not change."""
    sentence = page.locator(".os-sentence").text_content()
    roles = f"() => String({driving.VIEW}?.graph.leaders)"
    leaders = page.evaluate(roles)
    with _filmed(page) as frames:
        act()
        page.wait_for_timeout(REST_MS)  # Asking the page anything sooner would hold it up.
        while (page.locator(".os-sentence").text_content(), page.evaluate(roles)) == (
            sentence,
            leaders,
        ):
            page.wait_for_timeout(REST_MS)
        driving.ready(page).wait_for_timeout(REST_MS)
    start, (_, before), (_, after) = page.evaluate("() => acted"), frames[0], frames[-1]
    change = np.abs(after - before).mean()
    done = (at for at, seen in frames if at > start and np.abs(seen - after).mean() < change / 3)
    return 1000 * (next(done, np.nan) - start)


def _click(page: Page, name: str) -> float:
    """Pointing at a hub draws its ties, which would pass for the answer. So point first."""
    place = driving.pixel(page, name)
    page.mouse.move(*place)
    page.wait_for_timeout(2 * REST_MS)
    return _wait(page, partial(page.mouse.click, *place))


def _rate(page: Page, place: Callable[[float], tuple[float, float]]) -> float:
    """Changed frames a second while the pointer is held, and goes between `place` 0 and 1."""
    with _filmed(page) as frames:
        page.mouse.down()
        start = time.time()
        while (spent := time.time() - start) < GESTURE_SECONDS:
            page.mouse.move(*place(abs((spent + 1.5) % 2 - 1)))
        page.mouse.up()
    during = [seen for at, seen in frames if start <= at <= start + GESTURE_SECONDS]
    return sum(np.abs(a - b).mean() > 0.02 for a, b in pairwise(during)) / GESTURE_SECONDS


def _until_idle(page: Page, server: servers.Server) -> None:
    """Wait until the kernels have used less than a tenth of a core for a second."""
    used = -1.0
    while (now := sum(sum(k.cpu_times()[:2]) for k in server.kernels().values())) > used + 0.1:
        used = now
        page.wait_for_timeout(1000)


def _measure(
    browser: Browser,
    server: servers.Server,
    repeats: int,
    followers: list[Any],
    solves: Iterator[float] | None,
) -> Figures:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.set_default_timeout(600_000)
    page.add_init_script("localStorage['opinion-shift:guide'] = '0'")
    page.goto(server.url)
    driving.ready(page).get_by_text("can reach").wait_for()
    page.evaluate(_NOTE_ACTIONS)
    driving.slider(page, "Target opinion").focus()
    keys, solved = [], []
    for _ in range(repeats):
        keys.append(_wait(page, partial(page.keyboard.press, "PageUp")))
        if solves is not None:
            _until_idle(page, server)
        solved.append(0.0 if solves is None else next(solves))
    repaints = [_wait(page, partial(page.keyboard.press, "PageDown")) for _ in range(repeats)]
    reach = re.findall(r"\d\.\d+", page.get_by_text("Orange can reach").inner_text())
    ends = np.clip([float(end) for end in reach], 0.2, 0.8)
    (left, y), (right, _) = (driving.slider_pixel(page, "Target opinion", end) for end in ends)
    driving.slider(page, "Target opinion").hover()
    _until_idle(page, server)
    drag = _rate(page, lambda share: (left + share * (right - left), y))
    driving.slide(page, "Target opinion", 0.5)
    driving.ready(page)
    clicks = [_click(page, name) for name in followers[:repeats]]
    box = page.locator(".os-under").bounding_box()
    assert box is not None
    x, y = box["x"] + 4, box["y"] + box["height"] - 4
    page.mouse.move(x, y)
    pan = _rate(page, lambda share: (x + 80 * abs(share - 0.5), y))
    page.close()
    waits = keys, repaints, clicks, solved, np.subtract(keys, solved)
    key, repaint, click, solver, beyond = (float(np.nanmedian(each)) for each in waits)
    return Figures(key, repaint, drag, click, pan, solver, beyond)


def _solves(network: Network, s0: list[Node], k: int, alpha: float) -> Iterator[float]:
    """The solver's milliseconds for the target of each key in turn."""
    contest = Contest(cold(network), s0)

    def answer(target: float) -> None:
        contest.opinions(contest.select(target, k).leaders)

    answer(alpha)
    contest.reach(k)  # As the page has, before the first key.
    return (1000 * timed(answer, round(alpha + PAGE_UP * key, 2))[1] for key in count(1))


def _rows(browser: Browser, folder: Path, titles: list[str]) -> Iterator[list[str]]:
    books = None
    for title, name, k, repeats in NETWORKS:
        if (books and titles and title not in titles) or (network := real_network(name)) is None:
            continue
        s0 = random_party(network, k)
        hubs = np.argsort(-network.adjacency.sum(axis=0))[: 2 * repeats]
        followers = [network.names[i] for i in hubs if network.nodes[i] not in s0]
        whole = title == EVERYONE
        network, alpha = (network.whole, 0.45) if whole else (network, 0.3)  # Its μ starts there.
        asked = {"path": str(real_data.DATA / name), "s0": s0, "k": k, "alpha": alpha}
        runs, paired = [], _solves(network, s0, k, alpha)
        for ahead, code, solves in [
            (True, None, None),
            (False, None, paired),
            (False, folder, None),
        ]:
            cell = _NOTEBOOK.format(whole=whole, ahead=ahead, **asked)
            notebook = servers.write_notebook(folder / "dashboard.ipynb", cell)
            where = {"cwd": code, "env": {"PYTHONPATH": str(code)}} if code else {}
            with servers.launch(notebook, **where) as server:
                runs.append(_measure(browser, server, repeats, followers, solves))
        usual, plain, _ = runs
        books = books or Figures(*np.mean([usual, plain], axis=0))
        yield [
            f"{title} ({len(network):,} nodes, k = {k})",
            *(" / ".join(f"{getattr(run, one):.0f}" for run in runs) for one in _SHOWN),
            " / ".join(f"{run.key / books.key:.2f}" for run in runs),
            " / ".join(f"{run.drag / books.drag:.2f}" for run in runs),
            f"{plain.solver:.0f}",
            f"{usual.repaint:.0f}",
            f"{plain.beyond_solver - usual.repaint:.0f}",
        ]


def main() -> None:
    """Print the table, for the books and the networks whose titles are given, or else for all."""
    print("Where a cell has three figures: as usual / nothing solved ahead / the last release.\n")
    ratios = "Key ÷ books", "Drag ÷ books"
    header = ["Network", *_SHOWN.values(), *ratios, "Solver, ms", "Repaint, ms", "Page adds, ms"]
    with released() as folder, chromium() as browser:
        table(header, _rows(browser, folder, sys.argv[1:]))


if __name__ == "__main__":
    main()
