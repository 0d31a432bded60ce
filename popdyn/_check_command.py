"""`popdyn check`: names the file, line and cause of each mistake in a course's folder."""

import argparse
import importlib
import os
import sys
from pathlib import Path

from popdyn._serve_command import app_folder, readable_course


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    sys.path.insert(0, str(app_folder()))
    readable_course(str(options.folder), "the course")
    folder: Path = options.folder.expanduser()  # not absolute, so that faults name it as typed
    parts = "course.toml", "tours", "data", "topics"
    if not any(os.path.lexists(folder / part) for part in parts):
        raise SystemExit(f"popdyn: {folder} is not a course: it has none of {', '.join(parts)}")
    edition = importlib.import_module("modules.topics").load_course((), folder).edition
    faults = list(importlib.import_module("modules.kit.lessons.check").faults_of_course(edition))
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")  # a Windows console may lack Greek
    for fault in faults:
        print(fault)
    stops = sum(len(tour.stops) for tour in edition.tours.values() if tour.theirs)
    print(f"Stops opened: {stops}. Mistakes: {len(faults) or 'none'}.")
    return 1 if faults else 0
