"""Short jobs and a room's marking behind long jobs: python -m benchmarks.short_jobs --help.

Each case has a new server, so the pool begins at its smallest. Exits with 1 if a target is missed.
"""

import argparse
import asyncio
import itertools
import secrets
import statistics
import sys
import tempfile
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import psutil

from benchmarks.classroom import Phone
from benchmarks.harness import ROOT, Running, Student, serving
from modules.topics.model import TOPIC

TARGET_SECONDS = 1.0
CASES = ("alone", "short", "hall")
_SECONDS_BETWEEN_TRIES = 0.5
_LONGEST_CASE_SECONDS = 300
_FOOD_CHAIN = """dA/dt = rA(1 − A/K) − aAB/(1 + bA)
dB/dt = aAB/(1 + bA) − cBC/(1 + gB) − mB
dC/dt = cBC/(1 + gB) − fCD − nC
dD/dt = fCD − qD
K = 1 [0.5 to 1.5]
r = 1; a = 5; b = 3; c = 0.1; g = 2; f = 0.01; m = 0.4; n = 0.01; q = 0.08
A(0) = 0.8; B(0) = 0.2; C(0) = 8; D(0) = 1"""
_SHORT, _LONG = (urlencode({"equations": _FOOD_CHAIN, "time": time}) for time in (200, 70))
_CHALLENGE = f"""[[question]]
id = "chain"
kind = "challenge"
link = "{_SHORT}"
ask = "Find a growth rate that keeps the plants alive."
goal = "r > 1 and final['A'] > 0"
solution = {{ r = "1.1" }}
not_yet = "Not yet."
hint = "Raise it."
worked = "They live."
"""
_numbers = itertools.count(1)


def new_rate() -> str:
    """Never the same twice, so that the server cannot answer from memory."""
    return f"{1 + next(_numbers) / 100_000:.5f}"


def marks_in(view: Any) -> list[bool | None]:
    return [answer.get("right") for answer in view["history"][-1]["answers"]]


class Room:
    def __init__(self, port: int, students: int) -> None:
        self._host, self._phones = Phone(port), [Phone(port) for _ in range(students)]
        self._question = {"topic": "model", "question": "chain"}

    async def open(self) -> None:
        opening = {"activity": "question", "settings": self._question}
        room = await self._host.call("POST", "", opening)
        self._code, self._host.token = room["code"], room["token"]
        for phone in self._phones:
            phone.token = (await phone.call("POST", f"/{self._code}/players"))["token"]
        await self._act(self._host, "start")

    async def _act(self, phone: Phone, kind: str, **fields: object) -> Any:
        action = {"id": secrets.token_hex(8), "type": kind, **fields}
        with suppress(asyncio.IncompleteReadError):  # the server had just closed an idle connection
            return await phone.call("POST", f"/{self._code}/actions", action)
        return await phone.call("POST", f"/{self._code}/actions", action)

    async def mark(self) -> float:
        """Seconds from the first answer until the reply to `next` holds every mark."""
        began = time.perf_counter()
        await asyncio.gather(
            *(self._act(phone, "answer", answer={"r": new_rate()}) for phone in self._phones)
        )
        marks = marks_in(await self._act(self._host, "next"))
        for _ in range(5):  # a reply waits only so long for the marks
            if None in marks:
                marks = marks_in(await self._host.call("GET", f"/{self._code}"))
        seconds = time.perf_counter() - began
        if marks != [True] * len(self._phones):
            raise SystemExit(f"Only {marks.count(True)} of {len(self._phones)} were marked right.")
        await self._act(self._host, "ask", **self._question)
        return seconds


def cpu_seconds(server: Running) -> float:
    """With that of the workers that have ended."""
    ended = server.process.cpu_times()
    return server.cpu_seconds() + ended.children_user + ended.children_system


async def change(student: Student, **edits: str) -> float:
    began = time.perf_counter()
    await student.ask({"r": new_rate(), **edits})
    await student.answer()
    return time.perf_counter() - began


async def repeated(work: Callable[[], Awaitable[float]], until: Awaitable[object]) -> list[float]:
    over, times = asyncio.ensure_future(until), list[float]()
    while not over.done():
        times.append(await work())
        await asyncio.wait([over], timeout=_SECONDS_BETWEEN_TRIES)
    return times


async def measure(server: Running, case: str, options: argparse.Namespace) -> bool:
    visitor = Student(0, TOPIC, _SHORT)
    others = [Student(0, TOPIC, _LONG) for _ in range(options.diagrams)]
    for student in visitor, *others:
        await student.arrive(server)
    room = Room(server.port, options.answers if case == "hall" else 1)
    await room.open()
    quiet = statistics.median([await change(visitor) for _ in range(5)])
    at_rest, cpu, began = server.megabytes(), cpu_seconds(server), time.perf_counter()

    async def open_diagram(number: int, student: Student) -> float:
        await asyncio.sleep(number * options.gap)
        await change(student, view="bifurcation")
        return time.perf_counter() - began

    async def memory() -> float:
        return await asyncio.to_thread(server.megabytes)

    diagrams = asyncio.gather(*itertools.starmap(open_diagram, enumerate(others)))
    work = {"memory": repeated(memory, diagrams)}
    if case != "alone":
        work["a visitor's short job"] = repeated(lambda: change(visitor), diagrams)
    if case == "short":
        work["marking one answer"] = repeated(room.mark, diagrams)
    hall = asyncio.create_task(room.mark()) if case == "hall" else None
    results = dict(zip(work, await asyncio.gather(*work.values()), strict=True))

    print(f"{case}: load average {psutil.getloadavg()[0]:.1f}")
    drawn = await diagrams
    print(f"  {len(drawn)} diagrams: first {min(drawn):.1f} s, all {max(drawn):.1f} s")
    if hall:
        print(f"  marking {options.answers} answers: {await hall:.1f} s")
    print(f"  CPU {cpu_seconds(server) - cpu:.1f} s; a short job with no others {quiet:.2f} s")
    print(f"  memory: at rest {at_rest:.0f} MB, most {max(results.pop('memory')):.0f} MB")
    for label, times in results.items():
        print(
            f"  {label}, {len(times)} tries: first {times[0]:.2f} s, "
            f"median {statistics.median(times):.2f}, worst {max(times):.2f} "
            f"(target {TARGET_SECONDS:g})"
        )
    await asyncio.gather(*(student.socket.close() for student in (visitor, *others)))
    return all(max(times) <= TARGET_SECONDS for times in results.values())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--case", choices=CASES, action="append", help="by default, all")
    parser.add_argument("--diagrams", type=int, default=8)
    parser.add_argument("--gap", type=float, default=0, help="seconds between two diagrams")
    parser.add_argument("--answers", type=int, default=300, help="in the hall")
    parser.add_argument("--root", type=Path, default=ROOT, help="another checkout to serve")
    options, passed = parser.parse_args(), True
    with tempfile.TemporaryDirectory() as course:
        (folder := Path(course, "topics", "model")).mkdir(parents=True)
        (folder / "activities.toml").write_text(_CHALLENGE, encoding="utf-8")
        for case in options.case or CASES:
            with serving(root=options.root, course=course) as server:
                run = asyncio.wait_for(measure(server, case, options), _LONGEST_CASE_SECONDS)
                passed &= asyncio.run(run)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
