"""The challenge of the benchmark `classroom`: a teacher in Chromium, and players without a browser.

The teacher presents the karate club. In the first round the players hand in over 20 seconds, and in
the second all within one. One in ten loses the connection, half of those before the answer has left
and half just after, and returns 1 to 3 seconds later. A wait runs from handing in, or from
that return, until its nickname is on the teacher's page. The teacher's CSV must then hold each
player once, with the solver's average for their picks.
"""

import asyncio
import csv
import random
import time
from collections.abc import Coroutine, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from playwright.sync_api import Page, expect

from benchmarks.remote import Remote
from solver.scenarios.ready_made import example_scenario
from tests import servers
from tests.browser.driving import button

WINDOWS, DROP_EVERY, AWAY_SECONDS = (20, 1), 10, (1, 3)

# Notes when each nickname first shows in a frame.
_WATCH = """() => {
    window.shown = {};
    (function look() {
        for (const chip of document.querySelectorAll('.os-class [data-key]'))
            shown[chip.dataset.key] ??= Date.now() / 1000;
        requestAnimationFrame(look);
    })();
}"""


class Player(Remote):
    """`sent` is when its answer could first have reached the server."""

    def __init__(self, server: servers.Server, number: int) -> None:
        super().__init__(server)
        self.name, self._number, self._dice = f"Player {number}", number, random.Random(number)

    async def join(self, link: str) -> None:
        await self.arrive()
        self.tell(self.find("_dom_classes", "os-keeper"), {"kind": "loaded", "link": link})

    async def hears(self, words: str) -> float:
        """Wait until its page says this, and return the time."""

        def said() -> bool:
            notes = (
                w for w in self.widgets.values() if "os-class-status" in w.get("_dom_classes", ())
            )
            return any(words in note["value"] for note in notes)

        await self.until(said)
        return time.time()

    async def pick(self) -> None:
        self.picks = self._dice.sample(range(1, 34), 3)
        view = self.find("_dom_classes", "os-companion")
        await self.until(lambda: not self.widgets[view]["status"]["busy"])
        for row in self.picks:
            epoch = self.widgets[view]["structure"]["epoch"]
            self.tell(view, {"event": "node", "rows": [row], "epoch": epoch})
        await self.answered()

    async def hand_in(self, window: float) -> None:
        await asyncio.sleep(self._dice.uniform(0, window))
        if self._number % (2 * DROP_EVERY) == 0:
            self.drop()
        self.sent = time.time()
        self.tell(next(id for id, state in self.widgets.items() if "longest" in state), self.name)
        if self._number % DROP_EVERY == 0:
            self.drop()
            await asyncio.sleep(self._dice.uniform(*AWAY_SECONDS))
            if self._number % (2 * DROP_EVERY) == 0:
                self.sent = time.time()
            await self.connect()
        await self.hears("Handed in")


def rounds(teacher: Page, server: servers.Server, size: int) -> Iterator[tuple[str, list[float]]]:
    """What was waited for, and each player's wait. Raises if an answer is not counted once."""
    teacher.get_by_role("tab", name="Play").click()
    for name in "Challenge", "Present", "Share":
        button(teacher, name).click()
    expect(teacher.get_by_role("dialog")).to_contain_text("Scan to play")
    link = teacher.get_by_label("Link", exact=True).input_value().partition("#")[2]
    teacher.keyboard.press("Escape")
    teacher.evaluate(_WATCH)
    players, contest = [Player(server, i) for i in range(size)], example_scenario().contest()
    assert contest is not None

    # Playwright has this thread's loop, so the players have another.
    with ThreadPoolExecutor(1) as thread:
        runner = asyncio.Runner()

        def everyone(*steps: Coroutine[Any, Any, Any], press: str = "") -> list[Any]:
            async def together() -> list[Any]:
                return await asyncio.gather(*steps)

            running = thread.submit(runner.run, together())
            if press:
                button(teacher, press).click()
            return running.result()

        def spreading(press: str, words: str) -> list[float]:
            start = time.time()
            return [at - start for at in everyone(*(p.hears(words) for p in players), press=press)]

        everyone(*(player.join(link) for player in players))
        everyone(*(player.hears("Round 1") for player in players))
        for number, window in enumerate(WINDOWS, 1):
            if number > 1:
                yield "Next round, on a phone", spreading("Next round", f"Round {number}")
            everyone(*(player.pick() for player in players))
            time.sleep(10)  # People think, while each kernel finishes the work on a new question.
            teacher.evaluate("() => { shown = {}; }")
            everyone(*(player.hand_in(window) for player in players))
            teacher.wait_for_function("(size) => Object.keys(shown).length === size", arg=size)
            shown = teacher.evaluate("shown")
            waits = [shown[player.name] - player.sent for player in players]
            yield f"An answer on the projector, all within {window} s", waits
            yield f"Reveal {number}, on a phone", spreading("Reveal", f" of {size}, and closer")

            with teacher.expect_download() as download:
                button(teacher, "Results (CSV)").click()
            with download.value.path().open(encoding="utf-8-sig") as file:
                rows = [r for r in csv.DictReader(file) if r["place"] and r["round"] == str(number)]
            counted = sorted((row["nickname"], round(float(row["average"]), 9)) for row in rows)
            if counted != sorted((p.name, round(contest.mean(p.picks), 9)) for p in players):
                raise SystemExit("An answer was lost, counted twice or marked wrongly.")
        for player in players:
            thread.submit(player.drop)
        thread.submit(runner.close)
