"""A lecture hall on one process: latency, CPU, memory, and visitors who behave badly.

python -m benchmarks.load [hall] [rivals] [nuisance] [soak]
"""

import asyncio
import contextlib
import gc
import re
import sys
import time
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from websockets.exceptions import WebSocketException

from benchmarks.harness import Running, Student, Visitor, serving
from modules.kit.views.state import exact_state
from modules.topics import load_course

ARRIVAL_SECONDS, CHANGE_SECONDS, MEASURED_SECONDS, PATIENCE_SECONDS = 10, 2, 20, 20
HEAVIEST = "view=runs&runs=10000&rounds=500&n0=1000&survive=0.7&breed=0.43"
COURSE = load_course()
TOPICS = list(COURSE.values())
Nuisance = Callable[[Running], Awaitable[None]]


@dataclass
class Result:
    waits: list[float] = field(default_factory=list)
    """Milliseconds from each change to its answer, once everyone has arrived."""
    early_waits: list[float] = field(default_factory=list)
    """The same while people were still arriving."""
    arrivals: list[float] = field(default_factory=list)
    dropped: int = 0
    cpu: float = 0
    megabytes: float = 0

    def row(self, name: str) -> str:
        def at(percentile: float, waits: Sequence[float]) -> float:
            return float(np.percentile(waits, percentile)) if waits else float("nan")

        return (
            f"{name:32} {len(self.waits) / MEASURED_SECONDS:7.0f} {at(50, self.waits):7.1f} "
            f"{at(95, self.waits):8.1f} {at(95, self.early_waits):8.1f} "
            f"{at(95, self.arrivals):8.1f} {self.dropped:7} {self.cpu:7.2f} {self.megabytes:5.0f}"
        )


HEADING = (
    f"{'':32} {'per s':>7} {'p50 ms':>7} {'p95 ms':>8} {'early':>8} {'arrival':>8} "
    f"{'dropped':>7} {'CPU ms':>7} {'MB':>5}"
)


def students(count: int, first_seed: int = 0) -> list[Visitor]:
    return [Student(first_seed + n, TOPICS[n % len(TOPICS)]) for n in range(count)]


async def fetch(server: Running, paths: Sequence[str]) -> None:
    reader, writer = await asyncio.open_connection("127.0.0.1", server.port)
    for path in paths:
        head = f"GET /{path} HTTP/1.1\r\nHost: 127.0.0.1\r\nAccept-Encoding: gzip\r\n\r\n"
        writer.write(head.encode())
        reply = await reader.readuntil(b"\r\n\r\n")
        length = re.search(rb"content-length: (\d+)", reply)
        assert length and reply.startswith(b"HTTP/1.1 200"), (path, reply)
        await reader.readexactly(int(length[1]))
    writer.close()


async def hall(
    server: Running, visitors: Sequence[Visitor], nuisance: Nuisance | None = None
) -> Result:
    """Everyone arrives with an empty cache, and then makes a change at a steady rate."""
    result = Result()
    assets = sorted(set(re.findall(r'"(assets/[^"]+)"', server.read("?topic=logistic"))))
    start = time.monotonic()
    steady = start + ARRIVAL_SECONDS + CHANGE_SECONDS
    end = steady + MEASURED_SECONDS

    async def attend(visitor: Visitor) -> None:
        await asyncio.sleep(visitor.chance.uniform(0, ARRIVAL_SECONDS))
        came = time.monotonic()
        try:
            async with asyncio.timeout(end + PATIENCE_SECONDS - came):
                if isinstance(visitor, Student):
                    await fetch(server, [f"?{visitor.link}", *assets])
                await visitor.arrive(server)
                result.arrivals.append(1000 * (time.monotonic() - came))
                due = time.monotonic() + visitor.chance.uniform(0, CHANGE_SECONDS)
                while max(due, time.monotonic()) < end:
                    await asyncio.sleep(due - time.monotonic())
                    sent = time.monotonic()
                    await visitor.change()
                    waits = result.waits if sent >= steady else result.early_waits
                    waits.append(1000 * (time.monotonic() - sent))
                    due += CHANGE_SECONDS
        except (OSError, WebSocketException):
            result.dropped += 1

    async def watch() -> None:
        await asyncio.sleep(steady - time.monotonic())
        before = server.cpu_seconds()
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(MEASURED_SECONDS):
                await (nuisance(server) if nuisance else asyncio.sleep(MEASURED_SECONDS))
        result.cpu = 1000 * (server.cpu_seconds() - before) / max(1, len(result.waits))
        result.megabytes = server.megabytes()

    await asyncio.gather(watch(), *map(attend, visitors))
    for visitor in visitors:
        if hasattr(visitor, "socket"):
            visitor.socket.transport.abort()
    return result


async def heaviest(server: Running) -> None:
    visitor = Student(0, COURSE["coin-flips"], HEAVIEST)
    await visitor.arrive(server)
    for seed in range(10_000):
        await visitor.ask({"seed": str(seed)})
        await visitor.answer()


async def flood(server: Running) -> None:
    """Changes as fast as the socket takes them, each with four new kept runs and all tables."""
    visitor = Student(0, COURSE["logistic"])
    await visitor.arrive(server)
    link = exact_state(visitor.topic, "").link

    async def read() -> None:
        async for _ in visitor.socket:
            pass

    reader = asyncio.create_task(read())
    try:
        for number in range(200_000):
            visitor.link = link + "".join(f"&keep=n0:{number}.{n}" for n in range(1, 5))
            await visitor.ask(visitor.fresh_edit(), tables=True)
            await asyncio.sleep(0.001)
    finally:
        reader.cancel()
        visitor.socket.transport.abort()


async def deaf(server: Running) -> None:
    """Keeps asking and never reads, and comes back each time that it is dropped."""
    for seed in range(100):
        visitor = Student(seed, COURSE["logistic"])
        await visitor.arrive(server)
        visitor.socket.transport.pause_reading()
        try:
            with contextlib.suppress(OSError, WebSocketException):
                for _ in range(2000):
                    await visitor.ask(visitor.fresh_edit(), tables=True)
                    await asyncio.sleep(0.02)
        finally:
            visitor.socket.transport.abort()


async def soak(server: Running) -> None:
    """Memory while 3,300 visits come and go, 300 at a time, making 8 changes each."""

    async def visit(visitor: Visitor) -> None:
        await visitor.arrive(server)
        for _ in range(8):
            await visitor.change()

    for wave in range(1, 12):
        visitors = students(300, 1000 * wave)
        await asyncio.gather(*map(visit, visitors))
        print(f"{wave * 300:5} visits {wave * 2400:6} changes {server.megabytes():6.1f} MB")
        await asyncio.gather(*(visitor.socket.close() for visitor in visitors))


async def main(parts: Sequence[str]) -> None:
    gc.freeze()  # a pause in this process would be counted as the server's
    print(HEADING)
    if "hall" in parts:
        for count in (30, 300):
            with serving() as server:
                print((await hall(server, students(count))).row(f"popdyn, {count}"))
    if "rivals" in parts:
        for name in ("floor", "stock"):
            for count in (30, 300):
                with serving(f"benchmarks.{name}") as server:
                    result = await hall(server, [Visitor(seed) for seed in range(count)])
                print(result.row(f"{name}, {count}"))
    if "nuisance" in parts:
        for nuisance in (None, heaviest, flood, deaf):
            with serving() as server:
                result = await hall(server, students(300), nuisance)
            print(result.row(f"popdyn, 300 and {nuisance.__name__ if nuisance else 'nobody'}"))
    if "soak" in parts:
        with serving() as server:
            await soak(server)


if __name__ == "__main__":
    asyncio.run(main(sys.argv[1:] or ["hall", "rivals", "nuisance", "soak"]))
