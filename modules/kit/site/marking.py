"""The marking page, and the route that marks its numbers afresh."""

from starlette.routing import Route

from modules.kit.lessons.course import Course
from modules.kit.site.instructor_key import InstructorKey


def marking_routes(course: Course, key: InstructorKey) -> list[Route]:
    return []
