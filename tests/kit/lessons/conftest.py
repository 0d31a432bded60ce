import pytest

import modules.kit.site.pages  # noqa: F401  (it gives the templates their functions)
from modules.kit.work.pool import POOL, JobResult


@pytest.fixture(autouse=True)
def no_workers(monkeypatch):
    """Slow calls run in this process."""

    async def run(job, *_, **__):
        try:
            return JobResult(job.function(*job.arguments))
        except Exception as error:
            return JobResult(None, error)

    monkeypatch.setattr(POOL, "run", run)
