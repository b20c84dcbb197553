"""A visit is one run of a notebook in a kernel of its own, and the page that comes of it.

Voilà's own pool starts all its kernels at once, and cannot say how many visitors it has.
"""

import asyncio
import os
import uuid
from collections import deque
from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from jinja2 import BytecodeCache
from jinja2.bccache import Bucket
from voila.app import Voila
from voila.notebook_renderer import NotebookRenderer
from voila.utils import get_page_config

from solver.support.explain import explain
from widgets.launcher import memory
from widgets.launcher.kernels import VisitorKernels

# Once the kernels warmed at the start are taken, at most this many are kept waiting.
SPARE_KERNELS = 2
# Kernels start a few at a time, so that a rush at the door does not slow those inside.
AT_ONCE = max(2, os.cpu_count() or 1)
# A notebook that runs for longer than this no longer holds up the next.
TURN_SECONDS = 10
# How often the free memory is looked at, when serving others.
WATCH_SECONDS = 0.5

# A page that has begun sees that it ends early, and tries again: see opening.js.
_FAILED = """<meta name="viewport" content="width=device-width">
<p role="alert">The server could not open this page. Its terminal says why.
<button onclick="location.reload()">Try again</button>"""


class Visit:
    """The page is written as the notebook runs, and can be read before, during or after that."""

    def __init__(self, write: Callable[[str], AsyncIterator[str]]) -> None:
        self.kernel_id = str(uuid.uuid4())
        self._pieces: asyncio.Queue[str | None] = asyncio.Queue()
        self.writing = asyncio.create_task(self._write(write(self.kernel_id)))
        self.writing.add_done_callback(lambda _: self._pieces.put_nowait(None))

    async def _write(self, pieces: AsyncIterator[str]) -> None:
        async for piece in pieces:
            self._pieces.put_nowait(piece)

    async def html(self) -> AsyncIterator[str]:
        """The page, in as few pieces as its progress allows."""
        ended = False
        while not ended:
            ready = [await self._pieces.get()]
            ready += [self._pieces.get_nowait() for _ in range(self._pieces.qsize())]
            ended = ready[-1] is None
            yield "".join(filter(None, ready))


class Visits:
    """Everyone who is here, and the visits to `home` that are prepared for those to come.

    `about` reaches each page's scripts, as `opinionShift` in Jupyter's page configuration.
    """

    def __init__(
        self, voila: Voila, home: Path, about: dict[str, Any], *, warm: int, seats: int
    ) -> None:
        self.home, self.seats = home, seats
        self._voila = voila
        self._kernels: VisitorKernels = voila.kernel_manager
        self._page_config = {"opinionShift": about} | get_page_config(
            voila.base_url, voila.app.settings, voila.log, voila.voila_configuration
        )
        self._templates = _CompiledTemplates()
        self._wanted, self._spare = warm, min(warm, SPARE_KERNELS)
        self._warm: deque[Visit] = deque()
        self._taken: list[Visit] = []
        self._turns = asyncio.Semaphore(AT_ONCE)
        self._closing: set[asyncio.Task] = set()
        voila.log.addFilter(lambda _: not _ended())
        self._prepare()

    def admit(self, notebook: Path) -> Visit | None:
        """A visit to `notebook`, or None if every seat is taken."""
        self._forget_ended()
        if len(self._taken) >= self.seats:
            return None
        if notebook == self.home:
            self._wanted = max(self._wanted - 1, self._spare)
        if notebook == self.home and self._warm:
            visit = self._warm.popleft()
        else:
            if len(self._taken) + len(self._warm) >= self.seats:
                self.end(self._warm.pop())
            visit = self._start(notebook)
        self._taken.append(visit)
        visit.writing.add_done_callback(lambda _: self._kernels.unclaimed.discard(visit.kernel_id))
        self._prepare()
        return visit

    def end(self, visit: Visit) -> asyncio.Task:
        """Stop a visit, whether or not its page is written."""
        visit.writing.cancel()
        closing = asyncio.create_task(self._close_kernel(visit))
        self._closing.add(closing)
        closing.add_done_callback(self._closing.discard)
        return closing

    async def protect_class(self) -> None:
        """When memory runs out, end one visit at a time, so that the system does not end them all.

        First goes a kernel that is far larger than the others, then those that nobody has yet, and
        then the last visitor to come. The first, who is the teacher, stays.
        """
        while True:
            await asyncio.sleep(WATCH_SECONDS)
            if not memory.is_running_out():
                continue
            self._forget_ended()
            pids = {
                visit.kernel_id: pid
                for visit in self._taken
                if (pid := self._kernels.process_id(visit.kernel_id))
            }
            if greedy := memory.greediest(pids):
                print("A visitor was using up the memory, so their page was closed.", flush=True)
                await self._kernels.close_soon(greedy)
            elif self._warm:
                await self.end(self._warm.pop())
            elif len(self._taken) > 1:
                print("The memory ran out, so the newest visitor's page was closed.", flush=True)
                await self.end(self._taken.pop())

    async def close(self) -> None:
        self._wanted = self._spare = self.seats = 0
        for visit in [*self._warm, *self._taken]:
            self.end(visit)
        await asyncio.gather(*self._closing, return_exceptions=True)

    async def _close_kernel(self, visit: Visit) -> None:
        await asyncio.wait([visit.writing])
        await self._kernels.close_soon(visit.kernel_id)

    def _forget_ended(self) -> None:
        def lives(visit: Visit) -> bool:
            return not visit.writing.done() or visit.kernel_id in self._kernels

        self._warm = deque(filter(lives, self._warm))
        self._taken = list(filter(lives, self._taken))

    def _prepare(self) -> None:
        """Warm more visits, but never ahead of a visitor who is waiting."""
        if memory.is_short():
            return
        starting = sum(not visit.writing.done() for visit in [*self._warm, *self._taken])
        missing = min(self._wanted, self.seats - len(self._taken)) - len(self._warm)
        for _ in range(min(missing, AT_ONCE - starting)):
            self._warm.append(self._start(self.home))

    def _start(self, notebook: Path) -> Visit:
        visit = Visit(lambda kernel_id: self._page(notebook, kernel_id))
        self._kernels.unclaimed.add(visit.kernel_id)
        visit.writing.add_done_callback(lambda _: self._prepare())
        return visit

    async def _page(self, notebook: Path, kernel_id: str) -> AsyncIterator[str]:
        renderer, turn = self._renderer(notebook), _Turn(self._turns)

        manager, begun = None, False

        async def kernel() -> Any:
            nonlocal manager
            await turn.take()
            manager = await self._kernels.open(kernel_id)
            return manager

        starting = kernel()  # The template awaits it once the head of the page is written.
        try:
            await renderer.initialize()
            renderer.exporter.environment.bytecode_cache = self._templates
            async for piece, _ in renderer.generate_content_generator(kernel_id, starting):
                if _ended():
                    break
                if manager is not None and not await manager.is_alive():
                    raise ChildProcessError("Its kernel ended while the notebook ran.")
                begun = True
                yield piece
        except Exception as error:
            self._voila.log.error("A page could not be opened. %s", explain(error))
            self._kernels.close_soon(kernel_id)
            if not begun:
                yield _FAILED
        finally:
            starting.close()
            turn.give_up()
            with suppress(AttributeError):
                renderer.executor.kc.stop_channels()

    def _renderer(self, notebook: Path) -> NotebookRenderer:
        voila = self._voila
        return NotebookRenderer(
            notebook_path=os.path.relpath(notebook, voila.root_dir),
            page_config=self._page_config,
            voila_configuration=voila.voila_configuration,
            traitlet_config=voila.config,
            template_paths=voila.template_paths,
            config_manager=voila.config_manager,
            contents_manager=voila.contents_manager,
            kernel_spec_manager=voila.kernel_spec_manager,
            base_url=voila.base_url,
            mathjax_config=voila.mathjax_config,
            mathjax_url=voila.mathjax_url,
        )


class _CompiledTemplates(BytecodeCache):
    """Voilà would compile the templates for each page, which holds up the whole class."""

    def __init__(self) -> None:
        self._code: dict[str, bytes] = {}

    def load_bytecode(self, bucket: Bucket) -> None:
        if bucket.key in self._code:
            bucket.bytecode_from_string(self._code[bucket.key])

    def dump_bytecode(self, bucket: Bucket) -> None:
        self._code[bucket.key] = bucket.bytecode_to_string()


def _ended() -> bool:
    """Whether this visit was stopped. Voilà takes that for a failed cell, logs it and goes on."""
    with suppress(RuntimeError):  # There is no loop in this thread.
        task = asyncio.current_task()
        return task is not None and task.cancelling() > 0
    return False


class _Turn:
    """A place among the kernels that may be starting, held for `TURN_SECONDS` at most."""

    def __init__(self, turns: asyncio.Semaphore) -> None:
        self._turns, self._held = turns, False

    async def take(self) -> None:
        await self._turns.acquire()
        self._held = True
        asyncio.get_running_loop().call_later(TURN_SECONDS, self.give_up)

    def give_up(self) -> None:
        if self._held:
            self._held = False
            self._turns.release()
