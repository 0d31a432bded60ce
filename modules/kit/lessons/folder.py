"""Reading a course: our own tours, and a lecturer's folder laid over them.

A file with a mistake is left out, or ours takes its place, and the rest goes on.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

from modules.kit.lab.topic import Topic, Upload
from modules.kit.lessons.course import Edition
from modules.kit.lessons.data_sets import NAME
from modules.kit.lessons.faults import Fault, LessonError, Source, digest, fields_of
from modules.kit.lessons.lesson import TEXTS, read_lesson
from modules.kit.lessons.tours import LONGEST_TITLE, Tour, read_tour
from popdyn.tables import MAX_BYTES

LECTURES = Path(__file__).parents[2] / "lectures"
MOST_FILES = 200
"""Of tours, and of data sets."""
OWN_TOUR = "own"
"""The name in the link of a tour that is written out after the #."""
_SETTINGS = {"version": int, "title": str, "topics": list, "tours": list}


def read_edition(
    headed: Sequence[tuple[str, Topic[Any]]], folder: Path | None, known: Sequence[str]
) -> Edition:
    """`headed` has each topic on offer under its heading, and `known` every topic's slug."""
    faults: list[Fault] = []
    settings = _settings(folder, known, faults) if folder else {}
    if folder:
        for path in _files(folder / "topics"):
            if path.name.lower() not in known:
                faults.append(Fault(str(path), 1, f"the topics are {', '.join(known)}"))
        faults += [Fault(str(path), 1, "a tour belongs in tours/") for path in _strays(folder)]
        headed = [(part, _overlaid(topic, folder, faults)) for part, topic in headed]
    existing = {topic.slug: topic for _, topic in headed}
    order = settings.get("topics", ())
    headed = [pair for slug in order for pair in headed if pair[1].slug == slug] or headed
    topics = {topic.slug: topic for _, topic in headed}

    ours = {slug: topic.folder / "tour.toml" for slug, topic in topics.items()}
    ours |= {path.stem: path for path in _files(LECTURES)}
    tours = _tours({n: path for n, path in ours.items() if path.exists()}, topics, faults, True)
    paths = _named(_files(folder / "tours"), faults, ".toml") if folder else {}
    theirs = _tours(paths, topics, faults, False)
    listed = [name for name in map(_name_of, settings.get("tours", ())) if name in theirs]
    return Edition(
        [(part, [topic for _, topic in pairs]) for part, pairs in groupby(headed, lambda p: p[0])],
        settings.get("title", Edition.title),
        tours | theirs,
        [name for name in dict.fromkeys([*listed, *theirs]) if name not in topics],
        faults,
        existing,
    )


def stamp(folder: Path) -> list[tuple[Path, int, int]]:
    """Changes whenever a file of the course does."""
    inner = [*_files(folder / "tours"), *_files(folder / "data")]
    inner += [path for topic in _files(folder / "topics") for path in _files(topic)]
    found = [path for path in (folder / "course.toml", *inner) if path.exists()]
    return [(path, path.stat().st_mtime_ns, path.stat().st_size) for path in found]


def _files(folder: Path) -> list[Path]:
    """Less what editors and file managers leave behind."""
    litter = re.compile(r"^[.~#]|~$|^(desktop\.ini|thumbs\.db)$|\.(bak|tmp|swp)$", re.IGNORECASE)
    return sorted(path for path in folder.glob("*") if not litter.search(path.name))


def _strays(folder: Path) -> list[Path]:
    """Tours beside their folder, or in one whose name is nearly right."""
    right = folder / "tours"
    near = [each for each in _files(folder) if each.name.lower().startswith("tour")]
    wrong = [each for each in near if not (right.exists() and each.samefile(right))]
    paths = [path for each in (folder, *wrong) for path in _files(each) if path.suffix == ".toml"]
    return [path for path in paths if "[[stop]]" in Source.read(path).text]


def _name_of(written: str) -> str:
    return written.lower().replace(" ", "-")


def _named(paths: Sequence[Path], faults: list[Fault], suffix: str = "") -> dict[str, Path]:
    named: dict[str, Path] = {}
    for path in paths:
        name = _name_of(path.stem)
        if suffix and path.suffix.lower() != suffix:
            faults.append(Fault(str(path), 1, f"its name must end in {suffix}"))
        elif not NAME.fullmatch(name) or name in (*named, OWN_TOUR):
            rule = f"plain letters, digits and hyphens, unlike any other and not “{OWN_TOUR}”"
            faults.append(Fault(str(path), 1, f"its name must be {rule}"))
        elif len(named) == MOST_FILES:
            faults.append(Fault(str(path), 1, f"a folder may have up to {MOST_FILES} files"))
        else:
            named[name] = path
    return named


def _settings(folder: Path, known: Sequence[str], faults: list[Fault]) -> dict[str, Any]:
    if not (folder / "course.toml").exists():
        return {}
    source, settings = Source.read(folder / "course.toml"), {}
    with source.noting():
        given = fields_of(source.toml(), "the course", _SETTINGS)
        if given.get("version", 1) != 1:
            raise LessonError("this popdyn reads courses of version 1 only", "version")
        if len(given.get("title", "")) > LONGEST_TITLE:
            raise LessonError(f"the title may have up to {LONGEST_TITLE} characters", "title")
        lists = {n: list(dict.fromkeys(map(str, given.get(n, ())))) for n in ("topics", "tours")}
        settings = given | lists
    for slug in settings.get("topics", ()):
        with source.noting():
            if slug not in known:
                raise LessonError(f"{slug!r} is not one of {', '.join(known)}", slug)
    for name in settings.get("tours", ()):
        with source.noting():
            if _name_of(name) not in [_name_of(path.stem) for path in _files(folder / "tours")]:
                raise LessonError(f"there is no tours/{name}.toml", name)
    faults += source.faults
    return settings


def _overlaid(topic: Topic[Any], folder: Path, faults: list[Fault]) -> Topic[Any]:
    if topic.with_data and (paths := _named(_files(folder / "data"), faults)):
        files = _data_sets(paths, faults)
        topic, refused = topic.with_data(topic, files)
        digests = {name: digest(files[name].content) for name in files if name not in refused}
        topic = replace(topic, data_sets=digests)
        faults += [Fault(str(paths[name]), 1, cause) for name, cause in refused.items()]
    texts: dict[str, Upload] = {}
    for path in _files(folder / "topics" / topic.slug):
        if (name := path.name.lower()) not in TEXTS:
            faults.append(Fault(str(path), 1, f"a topic's folder holds {' and '.join(TEXTS)}"))
            continue
        source = Source.read(path)
        file = Upload(source.name, source.text.encode())
        if found := source.faults or read_lesson(replace(topic, texts={name: file}))[1]:
            faults += found
        else:
            texts[name] = file
    return replace(topic, texts=texts) if texts else topic


def _data_sets(paths: Mapping[str, Path], faults: list[Fault]) -> dict[str, Upload]:
    files = {}
    for name, path in paths.items():
        source = Source(str(path))
        with source.noting(), path.open("rb") as file:
            files[name] = Upload(path.stem, file.read(MAX_BYTES + 1))  # enough to be refused
        faults += source.faults
    return files


def _tours(
    paths: Mapping[str, Path], topics: Mapping[str, Topic[Any]], faults: list[Fault], ours: bool
) -> dict[str, Tour]:
    tours = {}
    for name, path in paths.items():
        source = Source.read(path)
        written = source.toml()
        if not source.faults and (tour := read_tour(written, source, topics, ours=ours)):
            tours[name] = tour
        faults += source.faults
    return tours
