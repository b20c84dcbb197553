"""A class of phones: a teacher in Chromium, and 500 players without a browser, all on loopback.

The teacher presents a challenge on the karate club. In each round, 100 players a second hand in. In
the second round one in ten loses the connection just after sending, returns a second later and
sends again. The wait for the nth answer runs from its sending until the teacher's page counts n. A
wait for a phone runs from the teacher's click until the phone has the news. The class then takes a
survey with a register, and two rounds of an experiment. Each CSV must hold every answer once.

The first visit is all that the server sends a Chromium phone of 375 × 553, on the made-up class of
28. Memory is the growth of the server's own (USS) from before the players join until after Reveal.
"""

import argparse
import asyncio
import csv
import json
import random
import statistics
import sys
import time
from collections.abc import Callable, Coroutine, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from typing import Any

import psutil
from playwright.sync_api import Browser, Page, expect
from tornado.websocket import websocket_connect

from benchmarks.browser import chromium
from benchmarks.measure import table
from solver.scenarios.ready_made import example_scenario
from tests import servers
from tests.browser import driving
from tests.browser.driving import button
from tests.real_data import SURVEY
from widgets.parts.classroom import MOST_PLAYERS

RATE, DROP_EVERY = 100, 10
PATIENCE = 60  # Seconds for any one step of the whole class.

# Notes when the page first showed each count of answers, and when the teacher last clicked.
_WATCH = r"""() => {
    window.shown = [];
    addEventListener("click", () => (window.clicked = Date.now() / 1000), true);
    (function look() {
        const count = document.querySelector('.os-class-status')?.textContent.match(/(\d+) answer/);
        while (shown.length < Number(count?.[1])) shown.push(Date.now() / 1000);
        requestAnimationFrame(look);
    })();
}"""

Waits = Iterator[tuple[str, list[float]]]


class Player:
    def __init__(self, number: int) -> None:
        self.number, self.name, self.dice = number, f"Player {number}", random.Random(number)
        self.view: dict[str, Any] = {}
        self.answer: Any = None
        self.sent = 0.0

    async def join(self, link: str, delay: float = 0) -> None:
        await asyncio.sleep(delay)
        self._link, self.view = link, {}
        self._socket = await websocket_connect(f"{link.replace('http', 'ws', 1)}/socket")
        self._send(kind="hello", key=f"{self.number:032x}")
        await self.sees(bool)

    async def sees(self, wanted: Callable[[dict[str, Any]], object]) -> float:
        """Wait for such a view, and return the time."""
        while not wanted(self.view):
            await self._read()
        return time.time()

    async def hand_in(self, answer: Any, delay: float, *, drops: bool = False) -> None:
        await asyncio.sleep(delay)
        self.answer, self.sent = answer, time.time()
        entry = {"receipt": 1, "round": self.view["round"], "name": self.name, "answer": answer}
        self._send(kind="hand_in", **entry)
        if drops:
            await self.leave()
            await self.join(self._link, delay=1)
            self._send(kind="hand_in", **entry)
        while "receipt" not in (message := await self._read()):
            pass
        if message["refused"]:
            sys.exit(f"An answer was refused: {message['refused']}.")

    async def leave(self) -> None:
        self._socket.close()

    def _send(self, **message: Any) -> None:
        self._socket.write_message(json.dumps(message))

    async def _read(self) -> dict[str, Any]:
        message = json.loads(await self._socket.read_message() or "null")
        self.view = message.get("view", self.view)
        return message


class Lesson:
    """Playwright has this thread's loop, so the players have another."""

    def __init__(self, teacher: Page, server: servers.Server, size: int) -> None:
        self.teacher, self.players = teacher, [Player(i) for i in range(size)]
        self._server = psutil.Process(server.process.pid)
        self._thread, self._runner = ThreadPoolExecutor(1), asyncio.Runner()
        self.bytes_each = 0.0
        teacher.evaluate(_WATCH)
        teacher.get_by_role("tab", name="Play").click()

    def challenge(self) -> Waits:
        teacher, contest = self.teacher, example_scenario().contest()
        assert contest is not None
        before = self._server.memory_full_info().uss
        self._invite("Challenge", "Present", "Share")
        for number in 1, 2:
            expect(teacher.locator(".os-class-status")).to_have_text(f"Round {number}: 0 answers.")
            teacher.evaluate("() => { shown = []; }")
            self._hand_in(lambda player: player.dice.sample(range(1, 34), 3), drops=number > 1)
            teacher.wait_for_function("(n) => shown.length === n", arg=len(self.players))
            sent = sorted(player.sent for player in self.players)
            waits = [at - since for at, since in zip(teacher.evaluate("shown"), sent, strict=True)]
            yield f"An answer on the projector, round {number}", waits
            yield f"Reveal {number}, on a phone", self._spread("Reveal", lambda view: view["note"])
            self.bytes_each = (self._server.memory_full_info().uss - before) / len(self.players)
            self._check(
                lambda row: row["place"] and row["round"] == str(number),  # noqa: B023 (Called now.)
                lambda row: (row["nickname"], round(float(row["average"]), 9)),
                lambda player: round(contest.mean(player.answer), 9),
            )
            waits = self._spread("Next round", lambda view: view["open"])
            yield f"Round {number + 1} of the challenge, on a phone", waits
        self._end()
        button(teacher, "Present").click()

    def survey(self) -> None:
        button(self.teacher, "Ask the class").click()
        self.teacher.get_by_label("Register").fill("\n".join(one.name for one in self.players))
        self._start()
        self._hand_in(lambda one: [one.dice.randrange(101), (one.number + 1) % len(self.players)])
        self._check(bool, lambda row: (row["Name"], int(row["Answer"])), lambda one: one.answer[0])
        self._end()

    def experiment(self) -> Waits:
        button(self.teacher, "Try it on the class").click()
        button(self.teacher, "Rehearse").wait_for()
        self._start()
        self._hand_in(lambda player: player.dice.randrange(101))
        button(self.teacher, "Deal places").click()
        expect(self.teacher.locator(".os-footnote")).to_contain_text(f"{len(self.players)} people")
        driving.ready(self.teacher)
        yield (
            "Round 2 of the experiment, on a phone",
            self._spread("Next round", lambda v: v["note"]),
        )
        self._hand_in(lambda player: player.view["note"]["average"], drops=True)
        self._check(
            lambda row: row["round"] == "2" and row["answered"] == "1",
            lambda row: (row["name"], int(row["answer"])),
            lambda player: player.answer,
        )
        self._end()

    def close(self) -> None:
        self._thread.submit(self._runner.close)
        self._thread.shutdown()

    def _everyone(self, step: Callable[[Player], Coroutine], press: str = "") -> list[Any]:
        async def together() -> list[Any]:
            return await asyncio.wait_for(asyncio.gather(*map(step, self.players)), PATIENCE)

        running = self._thread.submit(self._runner.run, together())
        if press:
            button(self.teacher, press).click()
        return running.result()

    def _start(self) -> None:
        self.teacher.get_by_role("textbox", name="Question for the class").fill("Ban phones?")
        self._invite("Start")

    def _invite(self, *presses: str) -> None:
        link = _link(self.teacher, *presses)
        self._everyone(lambda player: player.join(link, player.number / RATE / 2))

    def _hand_in(self, answer: Callable[[Player], Any], *, drops: bool = False) -> None:
        def step(one: Player) -> Coroutine:
            dropped = drops and one.number % DROP_EVERY == 0
            return one.hand_in(answer(one), one.number / RATE, drops=dropped)

        self._everyone(step)

    def _spread(self, press: str, wanted: Callable[[dict[str, Any]], object]) -> list[float]:
        times = self._everyone(lambda player: player.sees(wanted), press)
        clicked = self.teacher.evaluate("clicked")
        return [at - clicked for at in times]

    def _check(self, counts: Callable, read: Callable, wanted: Callable[[Player], object]) -> None:
        with self.teacher.expect_download() as download:
            button(self.teacher, "Results (CSV)").click()
        with download.value.path().open(encoding="utf-8-sig") as file:
            counted = sorted(map(read, filter(counts, csv.DictReader(file))))
        if counted != sorted((player.name, wanted(player)) for player in self.players):
            sys.exit("An answer was lost, counted twice or marked wrongly.")

    def _end(self) -> None:
        self._everyone(Player.leave)
        for name in "End", "End it":
            button(self.teacher, name).click()
        expect(self.teacher.locator(".os-message")).to_contain_text("has ended")


def _link(teacher: Page, *presses: str) -> str:
    for name in presses:
        button(teacher, name).click()
    expect(teacher.get_by_role("dialog", name="Share")).to_contain_text("Scan to")
    link = teacher.get_by_label("Link", exact=True).input_value()
    teacher.keyboard.press("Escape")
    return link


def _first_visit(browser: Browser, teacher: Page, server: servers.Server) -> list[str]:
    teacher.get_by_role("tab", name="Files").click()
    teacher.locator(".os-picker input").first.set_input_files(SURVEY)
    button(teacher, "Open").click()
    expect(teacher.locator(".os-footnote")).to_contain_text("28")
    driving.click(driving.ready(teacher), "Jonah Reyes")
    expect(teacher.locator(".os-s0")).to_contain_text("Jonah Reyes")
    teacher.get_by_role("tab", name="Play").click()
    link = _link(teacher, "Challenge", "Share", "Continue")
    with closing(servers.Relay(server)) as relay:
        phone = browser.new_page(viewport={"width": 375, "height": 553}, is_mobile=True)
        phone.goto(link.replace(server.origin, relay.url.rpartition("/")[0]))
        phone.locator(".opinion-shift[data-busy=false]").wait_for()
        measure = "({ cy, marks }) => [cy.height() / innerHeight, marks.named.size]"
        share, named = phone.evaluate(f"() => ({measure})({driving.VIEW})")
        return [f"{relay.downloaded / 1000:.0f}", f"{share:.0%}", f"{named} of 28"]


def main(players: int = MOST_PLAYERS) -> None:
    flags = "--host", servers.shared_host(), "--warm", 1
    with chromium() as browser, servers.launch(*flags) as server:
        teacher = browser.new_page(viewport={"width": 1366, "height": 768})
        teacher.goto(server.url)
        with closing(Lesson(driving.ready(teacher), server, players)) as lesson:
            waits = dict(lesson.challenge())
            lesson.survey()
            waits |= lesson.experiment()
        rows = (
            [name, f"{1000 * statistics.median(times):,.0f}", f"{1000 * max(times):,.0f}"]
            for name, times in waits.items()
        )
        table(["Wait", "Median, ms", "Longest, ms"], rows)
        table(
            ["Players", "Server, kB a player", "First visit, kB", "Picture's height", "Named"],
            [[players, f"{lesson.bytes_each / 1000:.0f}", *_first_visit(browser, teacher, server)]],
        )
        if complaints := server.complaints():
            sys.exit("\n".join(complaints))


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--players", type=int, default=MOST_PLAYERS, help=f"3 to {MOST_PLAYERS}")
    if not 3 <= (count := parser.parse_args().players) <= MOST_PLAYERS:
        parser.error(f"--players is {count}; it must be from 3 to {MOST_PLAYERS}.")
    main(count)
