"""Server CPU and bytes for one change in each topic's default view, beside the floor.

python -m benchmarks.changes [SLUG ...]

A typed model is also measured in each scenario of two variables, in the view that it opens in.
"""

import asyncio
import sys
from collections.abc import Sequence
from typing import Any

from benchmarks.harness import Running, Student, Visitor, serving
from modules.kit.lessons.lesson import lesson_of
from modules.kit.views.topic import Topic
from modules.topics import load_course

VISITORS, TURNS, CHANGES_A_TURN = 8, 64, 10
SCENARIOS = {"model": ("Competition", "Predator and prey", "Enrichment", "Host and parasitoid")}


async def measure(topic: Topic[Any], app: Running, floor: Running, scenario: str = "") -> str:
    """The two servers take short turns, so that a busy moment on the machine slows both alike."""
    link = next((each.link for each in lesson_of(topic).scenarios if each.label == scenario), "")
    # One visitor alone would be paced by popdyn. The floor has just one, its cheapest case.
    students, visitor = [Student(seed, topic, link) for seed in range(VISITORS)], Visitor(0)
    for student in students:
        await student.arrive(app)
    await visitor.arrive(floor)
    before, sizes = (app.cpu_seconds(), floor.cpu_seconds()), []
    for turn in range(TURNS):
        student = students[turn % VISITORS]
        for _ in range(CHANGES_A_TURN):
            student.received = 0
            await student.change()
            sizes.append(student.received / 1000)
        for _ in range(CHANGES_A_TURN):
            await visitor.change()
    cpu = (app.cpu_seconds() - before[0]) * 1000 / len(sizes)
    base = (floor.cpu_seconds() - before[1]) * 1000 / len(sizes)
    await asyncio.gather(*(each.socket.close() for each in (*students, visitor)))
    mean = sum(sizes) / len(sizes)
    name = f"  {scenario:.13}" if scenario else topic.slug
    return f"{name:15} {cpu:7.2f} {base:9.2f} {cpu / base:8.1f} {mean:6.1f} {max(sizes):8.1f}"


async def main(slugs: Sequence[str]) -> None:
    course = load_course(slugs)
    with serving("benchmarks.floor") as floor, serving(topics=",".join(course)) as app:
        print(f"{'topic':15} {'CPU ms':>7} {'floor ms':>9} {'× floor':>8} {'kB':>6} {'most kB':>8}")
        for topic in course.values():
            for scenario in "", *SCENARIOS.get(topic.slug, ()):
                print(await measure(topic, app, floor, scenario), flush=True)


if __name__ == "__main__":
    asyncio.run(main(sys.argv[1:]))
