"""The worker processes that keep heavy work off the event loop."""

import asyncio
import pickle
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from modules.kit.work import policies
from modules.kit.work.memory import Memory
from modules.kit.work.policies import Entry, FirstTry, Policy, SecondTry
from modules.kit.work.process import Worker
from popdyn._worker import INTERRUPTED

_MOST_DEATHS = 3
_CACHE_BYTES = 24_000_000
_SECONDS_BETWEEN_CHECKS = 0.05
_SECONDS_BETWEEN_REPORTS = 0.15
_SECONDS_UNWANTED = 0.02
"""Time for a visitor's next request to take over work that it needs too."""
_SECONDS_HELD_UP = 1.0
"""How long a job waits beside a long one before an extra worker starts."""
_SECONDS_SPARE = 10.0
"""How long the extra workers stay after a job was last held up."""


class Job(NamedTuple):
    function: Callable[..., Any]
    arguments: tuple[Hashable, ...]


class JobResult(NamedTuple):
    value: Any
    error: Exception | None = None


@dataclass(eq=False, kw_only=True)
class _Wanted(Entry):
    """A job that is wanted, shared by everyone who asks for it meanwhile."""

    job: Job
    pickled: bytes
    share: bool
    outcome: "asyncio.Future[JobResult]" = field(default_factory=asyncio.Future)
    worker: Worker | None = None
    reached: float = 0.0
    waiters: int = 0
    deaths: int = 0

    @property
    def fraction_done(self) -> float:
        """It does not fall back when the job starts again."""
        return max(self.reached, self.worker.fraction_done if self.worker else 0.0)


@dataclass
class _Place:
    policy: Policy
    extra: bool = False
    """Has a worker only while long jobs hold others up, since each takes 80 MB."""
    worker: Worker | None = None
    run: _Wanted | None = None

    def dismiss(self) -> None:
        if self.worker:
            self.worker.end()
        self.worker = None


class Pool:
    def __init__(self) -> None:
        self._places: list[_Place] = []
        self._runs: dict[Job, _Wanted] = {}
        self._cache: Memory[JobResult] = Memory(_CACHE_BYTES)
        self._next_check: asyncio.TimerHandle | None = None
        self._last_held_up = 0.0

    def start(self) -> None:
        # In the order in which free workers get jobs: a job that nobody interrupts is never redone.
        self._places = [
            _Place(Policy()),
            _Place(Policy(), extra=True),
            _Place(SecondTry(), extra=True),
            _Place(FirstTry()),
        ]
        self._staff([])

    def stop(self) -> None:
        while self._places:
            self._places.pop().dismiss()
        self._schedule()

    @property
    def is_busy(self) -> bool:
        return bool(self._runs)

    def remembered(self, job: Job) -> JobResult | None:
        return self._cache.get(job)

    async def run(
        self, job: Job, report: Callable[[float], None], *, share: bool, asked: float
    ) -> JobResult:
        """The job's outcome. It is ended once nobody waits for it, or with a `TimeoutError`."""
        if (run := self._runs.get(job)) is None:
            try:
                pickled = pickle.dumps(tuple(job))
            except Exception as error:
                return JobResult(None, error)
            run = self._runs[job] = _Wanted(asked, job=job, pickled=pickled, share=share)
            self._schedule()
        run.waiters += 1
        try:
            while not (await asyncio.wait([run.outcome], timeout=_SECONDS_BETWEEN_REPORTS))[0]:
                report(run.fraction_done)
            return run.outcome.result()
        finally:
            run.waiters -= 1
            if not run.outcome.done():
                asyncio.get_running_loop().call_later(_SECONDS_UNWANTED, self._drop, run)

    def _drop(self, run: _Wanted) -> None:
        if not run.waiters:
            self._settle(run, JobResult(None))
            self._schedule()

    def _settle(self, run: _Wanted, outcome: JobResult) -> None:
        if not run.outcome.done():
            del self._runs[run.job]
            run.outcome.set_result(outcome)

    def _schedule(self) -> None:
        """Called at every change, and now and then while there is anything to watch."""
        if not self._places:
            for run in list(self._runs.values()):
                self._settle(run, JobResult(None, RuntimeError("The worker pool is not running")))
        waiting = sorted((r for r in self._runs.values() if not r.worker), key=lambda r: r.asked)
        self._staff(waiting)
        staffed = [(place, place.worker) for place in self._places if place.worker]
        # If none has started, a job is sent all the same, and so fails if none can start.
        for place, worker in [each for each in staffed if not each[1].is_starting] or staffed:
            if not place.run and (chosen := place.policy.choose(waiting)):
                waiting.remove(chosen)
                place.run, chosen.worker = chosen, worker
                answer = worker.begin(chosen.pickled)
                answer.add_done_callback(partial(self._receive, place, chosen, worker))
        for place, worker in staffed:
            if place.run:
                worker.allow(
                    0 if place.run.outcome.done() else place.policy.seconds_allowed(waiting)
                )
        if self._next_check:
            self._next_check.cancel()
        if self._runs or any(place.run or place.extra for place, _ in staffed):
            later = asyncio.get_running_loop().call_later
            self._next_check = later(_SECONDS_BETWEEN_CHECKS, self._schedule)

    def _staff(self, waiting: list[_Wanted]) -> None:
        """Replace the workers that have died, and start or end the extra ones."""
        running = [run.worker for run in self._runs.values() if run.worker]
        has_long = any(worker.seconds_used > policies.SECONDS_SHORT for worker in running)
        now = time.monotonic()
        if held_up := [run for run in waiting if has_long and now - run.asked > _SECONDS_HELD_UP]:
            self._last_held_up = now
        is_calm = now - self._last_held_up > _SECONDS_SPARE
        for place in self._places:
            idle = None if place.run else place.worker
            if idle and (not idle.is_alive or (place.extra and is_calm)):
                place.dismiss()
            if not place.worker and (not place.extra or any(map(place.policy.would_help, held_up))):
                try:
                    place.worker = Worker(place.policy.niceness)
                except OSError:  # out of memory or files: the others carry on, if there are any
                    if not any(each.worker for each in self._places):
                        raise

    def _receive(
        self, place: _Place, run: _Wanted, worker: Worker, answer: "asyncio.Future[bytes | None]"
    ) -> None:
        packed, run.reached = answer.result(), run.fraction_done
        place.run = run.worker = None
        if packed:
            self._settle(run, self._unpacked(run, packed))
        elif packed == INTERRUPTED or worker.ended:
            # A job that had to be killed is tried no more, as each try would cost a process.
            run.tried = max(run.tried, worker.seconds_used, worker.ended * policies.SECONDS_SHORT)
            if run.tried >= policies.SECONDS_AT_MOST:
                late = TimeoutError(f"The work was stopped after {run.tried:.0f} seconds.")
                self._settle(run, JobResult(None, late))
        else:
            worker.end()
            run.deaths += 1
            if run.deaths == _MOST_DEATHS:
                self._settle(run, JobResult(None, RuntimeError("The worker process died")))
        self._schedule()

    def _unpacked(self, run: _Wanted, packed: bytes) -> JobResult:
        try:
            outcome = JobResult(*pickle.loads(packed))
        except Exception as error:
            return JobResult(None, error)
        if run.share and outcome.error is None:
            self._cache.put(run.job, outcome, len(packed) + 2000)
        return outcome


POOL = Pool()
