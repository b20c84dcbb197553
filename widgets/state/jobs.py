"""Background work: one lane a kind of job, and in each lane the newest job wins."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from solver.support.progress import watching

# Work shorter than this shows no progress bar. With no graphics card, the bar and the fading of a
# crowd delay the answer by about 0.15 s, and a wait of under a second needs no sign.
QUIET_SECONDS = 0.7
REPORT_SECONDS = 0.1


class Cancelled(BaseException):
    """Ends a job from inside. Like KeyboardInterrupt, it passes through `except Exception`."""


@dataclass(frozen=True)
class Progress:
    """How far the work has come; `fraction` is None where its length is unknown.

    `leaders` holds the positions of those that the job of this `label` has found so far.
    """

    stage: str
    fraction: float | None
    label: str = ""
    leaders: tuple[int, ...] = ()


@dataclass(eq=False)
class Job:
    """`work` runs on a thread. Then exactly one of `done` and `failed` runs, unless it is replaced.

    `failed` gets the exception, which is `Cancelled` if the user stopped the job.
    """

    label: str
    work: Callable[[], Any]
    done: Callable[[Any], object]
    failed: Callable[[BaseException], object]
    quiet: bool = False
    started: float = field(default_factory=time.monotonic)
    progress: Progress | None = None
    leaders: tuple[int, ...] = ()


class Jobs:
    """Runs jobs, and calls their `done` and `failed`, and `show`, while holding `lock`."""

    def __init__(self, lock: threading.RLock, show: Callable[[Progress | None], object]) -> None:
        self._changed = threading.Condition(lock)
        self._show = show
        self._wanted: dict[str, Job] = {}
        self._threads: set[str] = set()
        self._ticking = False

    @property
    def busy(self) -> bool:
        """Whether any lane has a job."""
        return bool(self._wanted)

    @property
    def lanes(self) -> set[str]:
        """Those that have a job."""
        return set(self._wanted)

    def start(self, lane: str, job: Job) -> None:
        """Run `job`, dropping whatever its lane was doing."""
        with self._changed:
            if (old := self._wanted.get(lane)) is not None and old.progress is not None:
                job.started, job.progress = old.started, Progress(job.label, None)
            self._wanted[lane] = job
            if lane not in self._threads:
                self._threads.add(lane)
                threading.Thread(target=self._serve, args=(lane,), daemon=True).start()
            if not self._ticking:
                self._ticking = True
                threading.Thread(target=self._tick, daemon=True).start()

    def age(self, lane: str) -> float | None:
        """For how many seconds the lane's job has run; None if it has none."""
        job = self._wanted.get(lane)
        return None if job is None else time.monotonic() - job.started

    def drop(self, lane: str | None = None) -> None:
        """Forget one lane's job, or every job, without calling back."""
        with self._changed:
            for name in list(self._wanted) if lane is None else [lane]:
                self._wanted.pop(name, None)
            self._settle()

    def cancel(self) -> None:
        """Stop every job, as the user asked."""
        with self._changed:
            stopped = list(self._wanted.values())
            self.drop()
            for job in stopped:
                job.failed(Cancelled())

    def wait(self, timeout: float | None, lane: str | None = None) -> bool:
        """Block until one lane, or every lane, is idle; False if `timeout` seconds pass first."""
        with self._changed:
            return self._changed.wait_for(
                lambda: lane not in self._wanted if lane else not self._wanted, timeout
            )

    def _serve(self, lane: str) -> None:
        while True:
            with self._changed:
                if (job := self._wanted.get(lane)) is None:
                    self._threads.discard(lane)
                    return
            self._run(lane, job)

    def _run(self, lane: str, job: Job) -> None:
        def watch(stage: str, fraction: float | None) -> None:
            if self._wanted.get(lane) is not job:
                raise Cancelled
            job.progress = Progress(stage, fraction, job.label, job.leaders)

        error: BaseException | None = None
        try:
            with watching(watch, lambda leaders: setattr(job, "leaders", leaders)):
                value = job.work()
        except (Exception, Cancelled) as raised:
            error = raised
        with self._changed:
            if self._wanted.get(lane) is not job:
                return
            del self._wanted[lane]
            if error is None:
                try:
                    job.done(value)
                except Exception as raised:
                    error = raised
            if error is not None:
                job.failed(error)
            self._settle()

    def _tick(self) -> None:
        """Show progress at a steady pace, even while a job is inside one long call."""
        while True:
            time.sleep(REPORT_SECONDS)
            with self._changed:
                self._settle()
                if not self._wanted:
                    self._ticking = False
                    return

    def _settle(self) -> None:
        now = time.monotonic()
        long = [j for j in self._wanted.values() if not j.quiet and now - j.started > QUIET_SECONDS]
        self._show(long[0].progress or Progress(long[0].label, None) if long else None)
        self._changed.notify_all()
