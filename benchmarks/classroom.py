"""A class on one server: time to open the page, a lecture hall, and one long visit.

Everything runs on this computer's loopback: the server, as it runs for others, and the visitors,
who share the cores with it, which in a real class they do not.

Opening is the time from asking Chromium, with an empty cache, for the page to the painted karate
club, with the server at rest.

In the hall everyone arrives at once. Most speak the widget protocol without a browser. Each of
those sets a k, and then moves α to a random value every 2 to 6 seconds. The wait runs from the move
to the solver's sentence for that visitor's own α and k; any other sentence, or none, is a wrong
result. With one move in 30 the connection is cut before the answer, and returns 1 to 3 seconds
later; the wait then runs from its return. A few visitors are Chromium pages, which click a node or
move α as often, and whose every colour is compared with the solver's. For the last third of the
time, one more visitor asks for one new network of 20,000 nodes after another.

Memory is measured just before that. A kernel's is what it alone holds (USS). The total is that of
the server and all its processes, with shared pages counted once (PSS, on Linux).

With --file, a few visitors open that network, with its most followed node as party 0 unless it is
a saved scenario that has leaders. Each moves α once, and memory is measured then, and at rest.

The long visit makes the pages' checked moves, and goes round four networks. It is measured on
coming back to the karate club, first after one round to warm up.
"""

import argparse
import asyncio
import random
import statistics
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from pathlib import Path

import numpy as np
import psutil
from playwright.sync_api import Browser, Error, expect

from benchmarks.browser import chromium
from benchmarks.measure import table
from benchmarks.remote import Remote
from solver import Contest
from solver.networks.examples import EXAMPLES, example
from solver.picture.sizing import by_followers
from solver.scenarios.document import scenario_bytes
from tests import servers
from tests.browser import driving
from tests.kernel_socket import widget_count
from widgets.controls.network_choice import example_scenario
from widgets.launcher.thrift import REST_SECONDS
from widgets.parts import wording
from widgets.state.origin import open_path

ROUND_OF_NETWORKS = ("les-miserables", "florentine", "communities", "karate")
MOST_IN_PARTY_0 = 4
PAUSE_SECONDS, AWAY_SECONDS, DROP_CHANCE = (2, 6), (1, 3), 1 / 30
ALPHAS, BUDGETS = [step / 100 for step in range(5, 96)], range(1, 6)
HEAVY_NODES = 20_000
FILE_VISITORS = 4  # Each holds the same, so a few are enough.
CALM, RETURNED, BESIDE_HEAVY = "A move", "After a lost connection", "Beside the heavy visitor"
MB = 1e6


def _answer(sentence: dict[str, object]) -> str:
    """The page's sentence, without the invitation to click that may follow it."""
    return str(sentence["value"]).partition("\n")[0]


class Visitor:
    """A page, and the scenario that it should be showing."""

    def __init__(self, browser: Browser, server: servers.Server, seed: int = 0) -> None:
        self.page = browser.new_page(viewport={"width": 1366, "height": 768})
        self.page.set_default_timeout(servers.PATIENCE * 1000)
        self.errors: list[str] = []
        self.page.on("pageerror", lambda error: self.errors.append(error.message))
        self._server, self._random = server, random.Random(seed)
        self._start("karate")

    def _start(self, key: str) -> None:
        made = example(key)
        self._network, self._s0 = made.network, list(made.s0)
        self._alpha, self._k = made.alpha, made.k

    def arrive(self) -> None:
        self.page.goto(self._server.url, wait_until="commit")

    def change_network(self, key: str) -> None:
        driving.choose(self.page, "Network", EXAMPLES[key].title)
        self._start(key)

    def act(self) -> None:
        if self._random.random() < 0.3:
            up = self._random.random() > self._alpha
            driving.slider(self.page, "Target opinion").press("ArrowRight" if up else "ArrowLeft")
            self._alpha = round(self._alpha + (0.01 if up else -0.01), 2)
            return
        if len(self._s0) < MOST_IN_PARTY_0:
            node = self._random.choice([v for v in self._network.nodes if v not in self._s0])
            self._s0.append(node)
        else:
            node = self._s0.pop(self._random.randrange(len(self._s0)))
        driving.click(self.page, self._network.names[self._network.index(node)])

    def check(self) -> None:
        expect(self.page.locator(".os-sentence")).to_contain_text(f"{self._alpha:.2f}")
        driving.expect_solved(self.page, Contest(self._network, self._s0), self._alpha, self._k)
        trouble = self.page.locator(".os-error:visible, #connection-notice:visible")
        self.errors += trouble.all_inner_texts()

    def kernel_id(self) -> str:
        return servers.kernel_id(self.page.content())

    def kernel_mb(self) -> float:
        return self._server.kernels()[self.kernel_id()].memory_full_info().uss / MB

    def close(self) -> None:
        self.page.goto("about:blank")  # Leaving, unlike closing by script, ends the kernel.
        self.page.context.close()


def _server(warm: int) -> servers.Server:
    return servers.launch("--host", servers.shared_host(), "--warm", warm)


def _wait_for_rest(server: servers.Server, kernels: int) -> None:
    """Wait until there are this many kernels, and none has worked for a second."""

    def at_rest() -> bool:
        found = server.kernels().values()
        try:
            before = sum(kernel.cpu_times().user for kernel in found)
            time.sleep(1)
            worked = sum(kernel.cpu_times().user for kernel in found) - before
        except psutil.NoSuchProcess:
            return False
        return len(found) >= kernels and worked < 0.05

    servers.wait_until(at_rest, "the kernels to warm", 10 * servers.PATIENCE)


def _opening_seconds(browser: Browser, warm: int, repeats: int) -> Iterator[float]:
    with _server(warm) as server:
        for _ in range(repeats):
            _wait_for_rest(server, warm)
            with closing(Visitor(browser, server)) as visitor:
                start = time.perf_counter()
                visitor.arrive()
                visitor.page.wait_for_function(
                    "document.querySelector('.opinion-shift[data-busy=false]') !== null"
                )
                yield time.perf_counter() - start
                visitor.check()


class Hall:
    """The visitors who have no browser. `run` takes them through the lecture."""

    def __init__(self, server: servers.Server, size: int, seconds: float) -> None:
        self._server, self._size, self._seconds = server, size, seconds
        karate = example_scenario()
        self._sentences = {
            (alpha, k): wording.sentence(karate.changed(alpha=alpha, k=k).solve())
            for alpha in ALPHAS
            for k in BUDGETS
        }
        self.waits: dict[str, list[float]] = {CALM: [], RETURNED: [], BESIDE_HEAVY: []}
        self.openings: list[float] = []
        self.wrong = self.strangers = 0
        self.seated, self.begin = threading.Event(), threading.Event()
        self.end = self._heavy_from = float("inf")

    async def run(self) -> None:
        heavy, *others = everyone = [Remote(self._server) for _ in range(self._size + 1)]
        try:
            await asyncio.gather(*map(self._seat, everyone))
        finally:
            self.seated.set()
        await asyncio.to_thread(self.begin.wait)
        self.end = time.monotonic() + self._seconds
        await asyncio.gather(self._hog(heavy), *map(self._attend, others, range(self._size)))
        self.strangers = sum(remote.strangers for remote in everyone)
        for remote in everyone:
            remote.drop()

    async def _seat(self, remote: Remote) -> None:
        start = time.monotonic()
        await remote.arrive()
        self.openings.append(time.monotonic() - start)

    async def _attend(self, remote: Remote, seed: int) -> None:
        dice, k = random.Random(seed), BUDGETS[seed % len(BUDGETS)]
        slider = remote.find("description", "Target opinion")
        sentence = remote.find("_dom_classes", "os-sentence")
        wanted = before = ""

        def shown() -> bool:
            return _answer(remote.widgets[sentence]) == wanted

        def check(widget: str, state: dict[str, object]) -> None:
            nonlocal before
            if widget == sentence and "value" in state:  # The invitation to click may go alone.
                self.wrong += _answer(state) not in (wanted, before)
                before = _answer(state)

        try:
            await asyncio.sleep(dice.uniform(0, PAUSE_SECONDS[1]))
            wanted = self._sentences[remote.widgets[slider]["value"], k]
            remote.set(remote.find("description", "(k)"), value=k)
            await remote.until(shown)
            before, remote.on_update = wanted, check
            while time.monotonic() + (pause := dice.uniform(*PAUSE_SECONDS)) < self.end:
                await asyncio.sleep(pause)
                alpha = dice.choice([a for a in ALPHAS if self._sentences[a, k] != wanted])
                wanted = self._sentences[alpha, k]
                kind = BESIDE_HEAVY if time.monotonic() > self._heavy_from else CALM
                remote.set(slider, value=alpha)
                if dice.random() < DROP_CHANCE:
                    kind = RETURNED
                    remote.drop()
                    await asyncio.sleep(dice.uniform(*AWAY_SECONDS))
                start = time.monotonic()
                if kind == RETURNED:
                    await remote.connect()
                await remote.until(shown)
                self.waits[kind].append(time.monotonic() - start)
        except TimeoutError:
            print(f"Wrong result: no {wanted!r}", file=sys.stderr)
            self.wrong += 1

    async def _hog(self, remote: Remote) -> None:
        await asyncio.sleep(self._seconds * 2 / 3)
        self.memory, kernel = await asyncio.to_thread(self._measure, remote.kernel_id)
        self._heavy_from, before = time.monotonic(), kernel.cpu_times().user
        menu = remote.find("_options_labels", title := EXAMPLES["preferential"].title)
        remote.set(menu, index=remote.widgets[menu]["_options_labels"].index(title))
        remote.set(remote.find("description", "Nodes"), value=HEAVY_NODES)
        seed = remote.find("description", "Seed")
        with suppress(TimeoutError):
            async with asyncio.timeout(self.end - time.monotonic()):
                while True:
                    await remote.answered()
                    await asyncio.sleep(1)
                    remote.set(seed, value=remote.widgets[seed]["value"] + 1)
        self.heavy_cores = (kernel.cpu_times().user - before) / (self.end - self._heavy_from)

    def _measure(self, kernel_id: str) -> tuple[list[float], psutil.Process]:
        """In MB: a kernel's mean, the server's own and the total. Also the process of a kernel."""
        server, kernels = psutil.Process(self._server.process.pid), self._server.kernels()
        held = {each: each.memory_full_info() for each in [server, *server.children(True)]}
        total = sum(getattr(memory, "pss", memory.uss) for memory in held.values())
        each = statistics.mean(held[kernel].uss for kernel in kernels.values() if kernel in held)
        return [size / MB for size in (each, held[server].uss, total)], kernels[kernel_id]


def _lecture(browser: Browser, size: int, pages: int, seconds: float) -> None:
    with _server(size + 1) as server, ExitStack() as stack, ThreadPoolExecutor(1) as thread:
        hall = Hall(server, size - pages, seconds)
        visitors = [stack.enter_context(closing(Visitor(browser, server, i))) for i in range(pages)]
        _wait_for_rest(server, size + 1)
        running = thread.submit(asyncio.run, hall.run())
        try:
            for visitor in visitors:
                visitor.arrive()
            for visitor in visitors:
                driving.ready(visitor.page)
            hall.seated.wait()
        finally:
            hall.begin.set()
        right, checked = list(visitors), 0
        while right and time.monotonic() < hall.end and not running.done():
            for visitor in list(right):
                visitor.page.wait_for_timeout(1000 * statistics.mean(PAUSE_SECONDS) / len(right))
                checked += 1
                try:
                    visitor.act()
                    visitor.check()
                except (Error, AssertionError) as failure:
                    print(f"Wrong result: {failure}", file=sys.stderr)
                    right.remove(visitor)
        running.result()
        errors = [error for visitor in visitors for error in visitor.errors]
        errors += server.complaints()
    for error in errors:
        print(f"Error: {error}", file=sys.stderr)
    checked += sum(map(len, hall.waits.values()))
    wrong = hall.wrong + pages - len(right)
    header = ["Visitors", "Of them in Chromium", "Seconds", "Results checked", "Wrong", "Another's"]
    row = [size, pages, f"{seconds:g}", checked, wrong, hall.strangers, len(errors)]
    table([*header, "Errors", "Heavy visitor, cores"], [[*row, f"{hall.heavy_cores:.1f}"]])
    _waits({"Arriving together": hall.openings} | hall.waits)
    table(
        ["Kernel, MB a visitor", "Server, MB", "Total, MB", "Total, MB a visitor"],
        [[f"{mb:,.0f}" for mb in (*hall.memory, hall.memory[-1] / size)]],
    )
    if wrong or hall.strangers or errors:
        sys.exit("The class did not go without fault.")


def _waits(waits: dict[str, list[float]]) -> None:
    table(
        ["Wait", "Count", "Median, ms", "95th percentile, ms", "Longest, ms"],
        [
            [kind, len(each), *(f"{1000 * s:,.0f}" for s in np.percentile(each, [50, 95, 100]))]
            for kind, each in waits.items()
            if each
        ],
    )


def _on_a_file(file: Path, visitors: int) -> Iterator[list[object]]:
    scenario = open_path(file)
    if not scenario.s0:
        network = scenario.active
        scenario = scenario.changed(s0=[network.nodes[int(by_followers(network).codes.argmax())]])
    wanted = [wording.sentence(scenario.changed(alpha=a).solve()) for a in (scenario.alpha, 0.3)]

    async def visit(server: servers.Server) -> float:
        remote = Remote(server)
        await remote.arrive()
        sentence = remote.widgets[remote.find("_dom_classes", "os-sentence")]
        await remote.until(lambda: _answer(sentence) == wanted[0])
        remote.set(remote.find("description", "Target opinion"), value=0.3)
        await remote.until(lambda: _answer(sentence) == wanted[1])
        remote.drop()
        return server.kernels()[remote.kernel_id].memory_full_info().uss / MB

    with tempfile.TemporaryDirectory() as folder:
        (saved := Path(folder) / "scenario.json").write_bytes(scenario_bytes(scenario))
        for name, first, count in ("Forked", "", visitors), ("Not forked", servers.NO_FORK, 1):
            arguments = (saved, "--host", servers.shared_host(), "--warm", 0)
            with servers.launch(*arguments, first=first) as server:
                moved = [asyncio.run(visit(server)) for _ in range(count)]
                _wait_for_rest(server, count)
                time.sleep(3 * REST_SECONDS)  # For kernels to notice that they are at rest.
                held = [kernel.memory_full_info().uss / MB for kernel in server.kernels().values()]
            size = len(scenario.network) + scenario.network.edge_count
            yield [
                name,
                f"{size:,}",
                count,
                *(f"{statistics.mean(mb):.0f}" for mb in (moved, held)),
            ]


def _long_visit(browser: Browser, rounds: int, moves: int) -> Iterator[list[object]]:
    with _server(0) as server, closing(Visitor(browser, server)) as visitor:
        visitor.arrive()
        driving.ready(visitor.page)
        tools = visitor.page.context.new_cdp_session(visitor.page)
        for done in range(rounds + 1):
            for key in ROUND_OF_NETWORKS:
                for _ in range(moves):
                    visitor.act()
                    visitor.check()
                visitor.change_network(key)
                visitor.check()
            _wait_for_rest(server, 1)
            tools.send("HeapProfiler.collectGarbage")
            changes = done * len(ROUND_OF_NETWORKS)
            yield [
                changes * moves,
                changes,
                len(visitor.errors),
                widget_count(server, visitor.kernel_id()),
                f"{visitor.kernel_mb():.1f}",
                f"{tools.send('Runtime.getHeapUsage')['usedSize'] / MB:.1f}",
                tools.send("Memory.getDOMCounters")["nodes"],
            ]


def main(
    visitors: int = 100,
    pages: int = 2,
    seconds: float = 300,
    openings: int = 3,
    rounds: int = 3,
    moves: int = 15,
    file: Path | None = None,
) -> None:
    """Print the tables. The long visit is `rounds` of networks, with `moves` on each."""
    if file is not None:
        header = ["Kernels", "Nodes and edges", "Visitors", "After the move, MB each", "At rest"]
        table(header, _on_a_file(file, min(visitors, FILE_VISITORS)))
        return
    with chromium() as browser:
        if openings:
            warm, cold = (list(_opening_seconds(browser, count, openings)) for count in (1, 0))
            table(
                ["Kernel", "Opening, median s", "Slowest, s"],
                [
                    [name, f"{statistics.median(times):.1f}", f"{max(times):.1f}"]
                    for name, times in (("Warm", warm), ("Cold", cold))
                ],
            )
        if visitors:
            _lecture(browser, visitors, pages, seconds)
        if rounds:
            header = ["Interactions", "Changes of network", "Errors", "Widgets", "Kernel, MB"]
            header += ["Page's heap, MB", "Page's DOM nodes"]
            table(header, _long_visit(browser, rounds, moves))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description="A count of 0 leaves out its table.", argument_default=argparse.SUPPRESS
    )
    for option in ("visitors", "pages", "seconds", "openings", "rounds", "moves"):
        parser.add_argument(f"--{option}", type=int)
    parser.add_argument("--file", type=Path, help="measure only the memory on this network")
    main(**vars(parser.parse_args()))
