"""Adding a file of counts to a course's folder. None is ever changed, since tours rely on it."""

from pathlib import PurePath

from modules.kit.lessons.course import Edition
from modules.kit.lessons.faults import LessonError
from modules.kit.lessons.folder import MOST_FILES, files_in, new_name
from modules.kit.lessons.folder_writer import FolderWriter
from popdyn.parameters import Choice
from popdyn.tables import MAX_BYTES, DataError, read_table

_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")


def publish_data(writer: FolderWriter, edition: Edition, called: str, content: bytes) -> str:
    """Gives its name in links. `called` is the file's name on the lecturer's computer."""
    ours = _our_series(edition)
    try:
        read_table(content)
    except DataError as error:
        raise LessonError(str(error)) from None
    given = PurePath(called)
    ending = given.suffix.lower() if given.suffix.lower() in _ENDINGS else ".txt"
    with writer.locked():
        there = files_in(writer.path("data"))
        for name, path in there.items():
            is_alike = name not in ours and path.is_file() and path.stat().st_size == len(content)
            if is_alike and writer.read(path, MAX_BYTES) == content:
                return name
        if len(there) >= MOST_FILES:
            raise LessonError(
                f"The course has {MOST_FILES} files of counts, which is its limit. Ask your IT "
                "department to remove some from its folder."
            )
        name = new_name(given.stem, "counts", {*there, *ours})
        writer.write(writer.path("data", name + ending), content)
    return name


def _our_series(edition: Edition) -> set[str]:
    for topic in edition.topics.values():
        if topic.with_data and isinstance(menu := topic.by_name[topic.upload_setting[0]], Choice):
            return set(menu.options) - set(topic.data_sets)
    raise LessonError("This course leaves out the topic “data”, so students cannot open counts.")
