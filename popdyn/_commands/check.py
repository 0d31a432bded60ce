"""`popdyn check`: names the file, line and cause of each mistake in a course's folder."""

import argparse
import os
import sys
from pathlib import Path

from popdyn._commands.app_folder import prepare_process


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    prepare_process()
    from modules import for_commands

    for_commands.readable_course(str(options.folder), "the course")
    folder: Path = options.folder.expanduser()  # not absolute, so that faults name it as typed
    parts = "course.toml", "tours", "data", "topics"
    if not any(os.path.lexists(folder / part) for part in parts):
        raise SystemExit(f"popdyn: {folder} is not a course: it has none of {', '.join(parts)}")
    faults, stops = for_commands.check_course(folder)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")  # a Windows console may lack Greek
    for fault in faults:
        print(fault)
    print(f"Stops opened: {stops}. Mistakes: {len(faults) or 'none'}.")
    return 1 if faults else 0
