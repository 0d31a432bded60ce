"""Real workers. Long jobs here last until a test lets them end, so no test depends on speed."""

import asyncio
import itertools
from pathlib import Path

import psutil
import pytest

from modules.kit import slow
from modules.kit.work import policies, pool, process
from modules.kit.work.pool import POOL
from modules.kit.work.slow_calls import SlowCalls
from tests.kit.work import jobs

labels = itertools.count()


@pytest.fixture(scope="module")
def runner():
    with asyncio.Runner() as runner:
        POOL.start()
        yield runner
        POOL.stop()


@pytest.fixture
def run(runner, monkeypatch):
    # On a busy machine, a worker that is only slow must not be taken for one that is stuck.
    monkeypatch.setattr(process, "_LEAST_SHARE", 0)
    monkeypatch.setattr(process, "_SECONDS_TO_STOP", 60)
    yield lambda test: runner.run(asyncio.wait_for(test, 120))
    monkeypatch.setattr(pool, "_SECONDS_SPARE", 0)
    runner.run(asyncio.wait_for(at_rest(), 120))


@pytest.fixture
def go(tmp_path):
    yield tmp_path / "go"
    (tmp_path / "go").touch()


def ask(function, *arguments, report=lambda fraction: None):
    return asyncio.create_task(SlowCalls().finish(lambda: slow(function, *arguments), report))


def workers():
    return {place.worker._process.pid for place in POOL._places if place.worker}


def starts(go, label):
    trace = Path(f"{go}-{label}")
    return [int(line) for line in trace.read_text().split()] if trace.exists() else []


async def until(condition):
    while not condition():
        await asyncio.sleep(0.01)


async def at_rest():
    await until(lambda: len(workers()) == 2 and not any(place.run for place in POOL._places))
    await until(lambda: not any(p.worker.is_starting for p in POOL._places if p.worker))


def test_a_short_job_passes_thirty_long_ones_which_all_finish(run, go):
    async def crowd():
        await at_rest()
        long = [ask(jobs.until, go, label) for label in range(30)]
        assert await ask(jobs.busy, 0, "short") == "short"
        assert sum(bool(starts(go, label)) for label in range(30)) < 10
        await until(lambda: len(workers()) == 4)
        go.touch()
        assert await asyncio.gather(*long) == list(range(30))
        assert len(starts(go, 0)) == 1

    run(crowd())


def test_a_short_job_is_answered_while_long_ones_keep_arriving(run, go):
    async def crowd():
        long = [ask(jobs.until, go, label) for label in range(4)]
        short = ask(jobs.busy, 0, "among them")
        while not short.done():
            long.append(ask(jobs.until, go, len(long)))
            await asyncio.sleep(0.01)
        assert short.result() == "among them"
        assert not any(each.done() for each in long)
        go.touch()
        assert await asyncio.gather(*long) == list(range(len(long)))

    run(crowd())


def test_a_stream_beside_long_jobs_starves_no_job_that_needs_a_second_try(run, go):

    async def marking():
        long = [ask(jobs.until, go, label) for label in range(3)]
        visitor, marked = ask(jobs.busy, 3 * policies.SECONDS_FIRST_TRY, "visitor"), []

        async def mark():
            while not visitor.done():
                marked.append(await ask(jobs.busy, 0.01, next(labels)))

        await asyncio.gather(mark(), mark(), mark())
        assert visitor.result() == "visitor"
        assert len(marked) > 3
        assert not any(each.done() for each in long)
        go.touch()
        assert await asyncio.gather(*long) == [0, 1, 2]

    run(marking())


def test_one_long_job_beside_short_ones_is_never_restarted_and_needs_no_extra_worker(run, go):
    async def two_visitors():
        await at_rest()
        before, long = workers(), ask(jobs.until, go, "long")
        for _ in range(20):
            await ask(jobs.busy, 0.04, next(labels))
        assert workers() == before
        go.touch()
        assert await long == "long"
        assert len(starts(go, "long")) == 1

    run(two_visitors())


def test_progress_stays_while_an_interrupted_job_waits(run, go, tmp_path):
    async def second_in_line():
        long, shown = [ask(jobs.until, go, label) for label in range(2)], []
        third = ask(jobs.endless, str(tmp_path / "interrupted"), report=shown.append)
        await until(lambda: 0.5 in shown and not POOL._runs[job].worker)
        reports = len(shown)
        await until(lambda: len(shown) > reports)
        assert set(shown[shown.index(0.5) :]) == {0.5}
        for each in third, *long:
            each.cancel()

    job = pool.Job(jobs.endless, (str(tmp_path / "interrupted"),))
    run(second_in_line())


def test_waiting_and_tries_do_not_count_towards_the_limit(run, monkeypatch):
    monkeypatch.setattr(policies, "SECONDS_SHORT", 0.15)
    monkeypatch.setattr(policies, "SECONDS_AT_MOST", 0.3)

    async def queue():
        return await asyncio.gather(*(ask(jobs.busy, 0.22, label) for label in range(5)))

    assert run(queue()) == list(range(5))


def test_a_dropped_job_frees_its_worker_and_one_that_was_waiting_never_starts(run, go):
    async def change_of_mind():
        await at_rest()
        before, long = workers(), [ask(jobs.until, go, label) for label in range(30)]
        await until(lambda: starts(go, 0))
        for each in long:
            each.cancel()
        await at_rest()
        assert workers() == before
        assert not starts(go, 15)

    run(change_of_mind())


@pytest.mark.parametrize("job", [jobs.swallowing, jobs.as_on_windows])
def test_a_job_is_stopped_at_the_limit_and_its_worker_is_kept(run, monkeypatch, job):
    monkeypatch.setattr(policies, "SECONDS_AT_MOST", 0.1)

    async def too_long():
        await at_rest()
        before = workers()
        with pytest.raises(TimeoutError, match="stopped after"):
            await ask(job)
        assert workers() == before

    run(too_long())


def test_a_job_that_uses_no_cpu_has_a_limit_too(run, monkeypatch):
    monkeypatch.setattr(policies, "SECONDS_AT_MOST", 0.1)
    monkeypatch.setattr(process, "_LEAST_SHARE", 0.2)
    monkeypatch.setattr(process, "_SECONDS_TO_STOP", 0.2)

    async def too_long():
        with pytest.raises(TimeoutError, match="stopped after"):
            await ask(jobs.asleep)

    run(too_long())


def test_an_import_is_never_cut_short(run, monkeypatch, tmp_path):
    monkeypatch.setattr(policies, "SECONDS_AT_MOST", 0.1)
    source = "from tests.kit.work.jobs import *; busy(0.3, 0); Path(__file__ + '.done').touch()"
    (tmp_path / "slow_to_import.py").write_text(source)

    async def too_long():
        with pytest.raises(TimeoutError):
            await ask(jobs.importing, str(tmp_path))

    run(too_long())
    assert (tmp_path / "slow_to_import.py.done").exists()


def test_ending_the_process_of_a_stuck_job_spares_the_others(run, go, tmp_path, monkeypatch):
    monkeypatch.setattr(process, "_SECONDS_TO_STOP", 0.2)
    trace = tmp_path / "stuck"

    async def two_visitors():
        await at_rest()
        stays, leaves = ask(jobs.until, go, "stays"), ask(jobs.stuck, trace)
        await until(lambda: trace.exists() and trace.read_text())
        stuck = int(trace.read_text())
        leaves.cancel()
        await until(lambda: not psutil.pid_exists(stuck))
        go.touch()
        assert await stays == "stays"
        assert len(starts(go, "stays")) == 1

    run(two_visitors())
