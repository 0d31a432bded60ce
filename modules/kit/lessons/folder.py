"""Reading a course: our own tours, and a lecturer's folder laid over them.

A file with a mistake is left out, or ours takes its place, and the rest goes on.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from modules.kit.lessons.course import Edition
from modules.kit.lessons.data_sets import NAME, NoData
from modules.kit.lessons.faults import LessonError, Source, decoded, digest, fields_of, texts_in
from modules.kit.lessons.files import FolderScan
from modules.kit.lessons.lesson import TEXTS, lesson_of, read_lesson
from modules.kit.lessons.losses import stop_despite_losses
from modules.kit.lessons.tours import LONGEST_TITLE, Stop, Tour, read_stop, read_tour
from modules.kit.views.topic import Topic, Upload
from popdyn.tables import MAX_BYTES

LECTURES = Path(__file__).parents[2] / "lectures"
MOST_FILES = 200
"""Of tours, and of data sets."""
OWN_TOUR = "own"
"""The name in the link of a tour that is written out after the #."""
_SETTINGS = {"version": int, "title": str, "topics": list, "tours": list}

Topics = Mapping[str, Topic[Any]]


def read_edition(
    headed: Sequence[tuple[str, Topic[Any]]],
    folder: Path | None,
    known: Sequence[str],
    earlier: Edition | None = None,
) -> Edition:
    """`headed` has each topic on offer under its heading, and `known` every topic's slug.

    Only what has changed since the `earlier` edition is read. If nothing has, that is returned.
    """
    reading = FolderScan(earlier.found if earlier else {})
    top = reading.listed(folder)
    # Some file systems take Tours for tours.
    parts = {
        name.lower(): path
        for name, path in top.items()
        if name.islower() or _same(path, path.with_name(name.lower()))
    }
    tour_files = reading.listed(parts.get("tours"))
    settings = _settings(parts.get("course.toml"), known, tour_files, reading)
    _note_strays(top, parts.get("tours"), reading)
    texts = {name.lower(): path for name, path in reading.listed(parts.get("topics")).items()}
    for name in sorted(texts.keys() - set(known)):
        reading.note(texts[name], f"the topics are {', '.join(known)}")
    existing = {}
    for _, ours in headed:
        topic = _with_data(ours, parts.get("data"), reading)
        existing[ours.slug] = _with_texts(topic, texts.get(ours.slug), reading)
    order = settings.get("topics", ())
    headed = [pair for slug in order for pair in headed if pair[1].slug == slug] or headed
    topics = {topic.slug: existing[topic.slug] for _, topic in headed}

    paths = {slug: topic.folder / "tour.toml" for slug, topic in topics.items()}
    paths |= {path.stem: path for path in reading.listed(LECTURES).values()}
    tours = _tours({n: path for n, path in paths.items() if path.exists()}, topics, reading, True)
    theirs = _tours(_named(tour_files, reading, ".toml"), topics, reading, False)
    faults = list(dict.fromkeys(reading.faults))
    if earlier and (earlier.found.keys(), earlier.faults) == (reading.found.keys(), faults):
        return earlier
    listed = [name for name in map(_name_of, settings.get("tours", ())) if name in theirs]
    return Edition(
        [
            (part, [topics[topic.slug] for _, topic in pairs])
            for part, pairs in groupby(headed, lambda pair: pair[0])
        ],
        settings.get("title", Edition.title),
        tours | theirs,
        [name for name in dict.fromkeys([*listed, *theirs]) if name not in topics],
        faults,
        existing,
        reading.found,
    )


def _note_strays(top: Mapping[str, Path], right: Path | None, reading: FolderScan) -> None:
    """Tours beside their folder, or in one whose name is nearly right."""
    paths, quiet = list(top.values()), FolderScan({})  # files that are not ours may be unreadable
    for name, path in top.items():
        if name.lower().startswith("tour") and not (right and _same(path, right)):
            paths += quiet.listed(path).values()
    for path in paths:
        file = quiet.file(path) if path.suffix == ".toml" else None
        if file and "[[stop]]" in decoded(file.content):
            reading.note(path, "a tour belongs in tours/")


def _same(path: Path, other: Path) -> bool:
    try:
        return path.samefile(other)
    except OSError:
        return False


def _name_of(written: str) -> str:
    return written.lower().replace(" ", "-")


def _named(paths: Mapping[str, Path], reading: FolderScan, suffix: str = "") -> dict[str, Path]:
    named: dict[str, Path] = {}
    for path in paths.values():
        name = _name_of(path.stem)
        if suffix and path.suffix.lower() != suffix:
            reading.note(path, f"its name must end in {suffix}")
        elif not NAME.fullmatch(name) or name in named or name == OWN_TOUR:
            rule = f"plain letters, digits and hyphens, unlike any other and not “{OWN_TOUR}”"
            reading.note(path, f"its name must be {rule}")
        elif len(named) == MOST_FILES:
            reading.note(path, f"a folder may have up to {MOST_FILES} files")
        else:
            named[name] = path
    return named


def _settings(
    path: Path | None, known: Sequence[str], tour_files: Mapping[str, Path], reading: FolderScan
) -> dict[str, Any]:
    if not (file := reading.file(path) if path else None):
        return {}
    source, settings = Source.of(file), {}
    with source.noting():
        given = fields_of(reading.toml(file) or {}, "the course", _SETTINGS)
        if given.get("version", 1) != 1:
            raise LessonError("this popdyn reads courses of version 1 only", "version")
        if len(given.get("title", "")) > LONGEST_TITLE:
            raise LessonError(f"the title may have up to {LONGEST_TITLE} characters", "title")
        settings = given | {name: texts_in(given, name) for name in ("topics", "tours")}
    for slug in settings.get("topics", ()):
        with source.noting():
            if slug not in known:
                raise LessonError(f"{slug!r} is not one of {', '.join(known)}", slug)
    names = {_name_of(each.stem) for each in tour_files.values()}
    for name in settings.get("tours", ()):
        with source.noting():
            if _name_of(name) not in names:
                raise LessonError(f"there is no tours/{name}.toml", name)
    reading.faults += source.faults
    return settings


def _with_data(topic: Topic[Any], folder: Path | None, reading: FolderScan) -> Topic[Any]:
    if not (with_data := topic.with_data):
        return topic
    paths = _named(reading.listed(folder), reading)
    read = {name: file for name, path in paths.items() if (file := reading.file(path, MAX_BYTES))}

    def labelled(name: str) -> tuple[Upload, str]:
        return Upload(paths[name].stem, read[name].content), digest(read[name].content)

    sets = {name: reading.once(("data", read[name]), partial(labelled, name)) for name in read}

    def add() -> Topic[Any]:
        added, refused = with_data(topic, {name: file for name, (file, _) in sets.items()})
        for name, cause in refused.items():
            reading.note(paths[name], cause)
        return replace(added, data_sets={n: sets[n][1] for n in sets if n not in refused})

    return reading.once(("with data", topic, *read.values()), add) if read else topic


def _with_texts(topic: Topic[Any], folder: Path | None, reading: FolderScan) -> Topic[Any]:
    def is_sound(name: str, file: Upload) -> bool:
        lesson, faults = read_lesson(replace(topic, texts={name: file}))
        reading.faults += faults + lesson.set_aside
        return not faults

    texts = {}
    for written, path in reading.listed(folder).items():
        if (name := written.lower()) not in TEXTS:
            reading.note(path, f"a topic's folder holds {' and '.join(TEXTS)}")
        elif (file := reading.file(path)) and reading.once(
            ("text", topic, file), partial(is_sound, name, file)
        ):
            texts[name] = file
    if texts:
        key = ("with texts", topic, *texts.values())
        topic = reading.once(key, partial(replace, topic, texts=texts))
    for ours in (False, True):  # now, so that no visitor's request has to wait for them
        lesson_of(topic, ours)
    return topic


def _tours(
    paths: Mapping[str, Path], topics: Topics, reading: FolderScan, ours: bool
) -> dict[str, Tour]:
    tours = {}
    for name, path in paths.items():
        if (file := reading.file(path)) and (written := reading.toml(file)) is not None:
            slugs = reading.once(("topics in", file), partial(_topics_in, written))
            key = ("tour", file, tuple(topics), *map(topics.get, slugs))
            if tour := reading.once(key, partial(_tour, file, written, topics, reading, ours)):
                tours[name] = tour
    return tours


def _topics_in(written: object) -> list[str]:
    """Every topic that a tour may depend on, however malformed it is."""
    return sorted(set(re.findall(r"topic=([a-z-]+)", unquote(str(written)))))


def _tour(
    file: Upload, written: object, topics: Topics, reading: FolderScan, ours: bool
) -> Tour | None:
    source, forgiven = Source.of(file), Source.of(file)

    def reader(entry: object, number: int, topics: Topics) -> Stop:
        """A data set that is missing or refused costs a stop its chart, and not the whole tour."""
        try:
            return read_stop(entry, number, topics)
        except NoData as error:
            forgiven.note(str(error), error.near, "stop", number)
            return stop_despite_losses(entry, number, topics, offered=topics, digests={})

    tour = read_tour(written, source, topics, ours=ours, reader=reader)
    reading.faults += source.faults + forgiven.faults
    return tour
