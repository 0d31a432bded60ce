"""A tour as a SCORM 1.2 package."""

from starlette.routing import Route

from modules.kit.lessons.course import Course


def scorm_routes(course: Course, public_url: str) -> list[Route]:
    return []
