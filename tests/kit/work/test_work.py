import asyncio
import os
import signal

import pytest

from modules.kit import slow
from modules.kit.work.pool import POOL
from modules.kit.work.slow_calls import SlowCalls
from tests.kit.work import jobs


@pytest.fixture(scope="module")
def run():
    with asyncio.Runner() as runner:
        POOL.start()
        yield runner.run
        POOL.stop()


def finish(calculation, calls=None, report=lambda fraction: None):
    return (calls or SlowCalls()).finish(calculation, report)


def test_heavy_work_runs_once_in_another_process_for_everyone_who_asks(run):
    async def class_arrives():
        return await asyncio.gather(*(finish(lambda: slow(jobs.stamped, 1)) for _ in range(5)))

    (result,) = set(run(class_arrives()))
    assert result[1] != os.getpid()
    assert SlowCalls().attempt(lambda: slow(jobs.stamped, 1)) == result


def test_light_work_runs_at_once_and_is_remembered_only_while_it_is_needed():
    calls = SlowCalls()
    first, again, _, later = (
        calls.attempt(lambda n=n: slow(jobs.stamped, n, when=False)) for n in (7, 7, 8, 7)
    )
    assert first == again != later
    assert first[1] == os.getpid()


def test_work_on_an_upload_is_not_kept_for_other_visitors(run):
    private = SlowCalls()
    private.private = True
    assert run(finish(lambda: slow(jobs.stamped, 2), private)) != run(
        finish(lambda: slow(jobs.stamped, 2))
    )


def test_work_reports_progress_and_stops_when_nobody_waits_for_it(run, tmp_path):
    trace = tmp_path / "stopped"

    async def change_of_mind():
        half_done = asyncio.Event()
        work = finish(
            lambda: slow(jobs.endless, str(trace)),
            report=lambda fraction: fraction == 0.5 and half_done.set(),
        )
        task = asyncio.create_task(work)
        await half_done.wait()
        assert not trace.exists()
        task.cancel()
        while not trace.exists():
            await asyncio.sleep(0.01)

    run(asyncio.wait_for(change_of_mind(), 30))


def test_an_error_in_a_worker_is_raised_where_the_topic_made_the_call(run):
    with pytest.raises(ValueError, match="no good"):
        run(finish(lambda: slow(jobs.failing)))


def test_a_killed_worker_is_replaced(run):
    _, worker, _ = run(finish(lambda: slow(jobs.stamped, 3)))
    os.kill(worker, signal.SIGTERM)
    assert run(finish(lambda: slow(jobs.stamped, 4)))[0] == 4


def test_a_job_that_kills_every_worker_fails(run):
    with pytest.raises(RuntimeError, match="died"):
        run(finish(lambda: slow(jobs.fatal)))
    assert run(finish(lambda: slow(jobs.stamped, 5)))[0] == 5
