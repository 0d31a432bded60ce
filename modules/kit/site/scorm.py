"""A tour as a SCORM 1.2 package. docs/developers/course-sites.md describes what it does."""

import io
import re
import zipfile
from urllib.parse import quote

from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from modules.kit.lessons.course import Course
from modules.kit.lessons.faults import digest
from modules.kit.site.assets import WWW
from modules.kit.views.markup import TEMPLATES

_OWN_PAGE = re.compile(r"(https?://([^/?#]+)/(?:[^?#]*/)?)(?:teach|course|make|mark)(?:\?.*)?")
_NOT_IN_XML = re.compile("[\x00-\x1f\ufffe\uffff]")
# A launcher whose frame stays silent asks for its own package, to learn why.
_HEADERS = {
    "Access-Control-Allow-Origin": "*",
    "Access-Control-Expose-Headers": "Content-Security-Policy",
    "Cache-Control": "no-store",
}


def package(name: str, title: str, app_url: str) -> bytes:
    """A course site deletes students' records if `identifier` changes, so it never may."""
    fields = {
        "identifier": f"popdyn-{digest(name.encode())}",
        "name": name,
        "title": _NOT_IN_XML.sub(" ", title),
        "app_url": app_url,
    }
    files = {
        file: TEMPLATES.get_template(f"kit/site/templates/scorm/{file}").render(fields)
        for file in ("imsmanifest.xml", "index.html")
    }
    files["launcher.js"] = (WWW / "homework/launcher.js").read_text(encoding="utf-8")
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for file, text in files.items():
            entry = zipfile.ZipInfo(file)
            entry.external_attr = 0o100644 << 16  # a file that the site's web server can read
            archive.writestr(entry, text, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def _address_in(request: Request) -> str:
    """A proxy takes any sub-path off, but the browser names the page that held the link."""
    page = _OWN_PAGE.fullmatch(request.headers.get("referer", ""))
    is_own = request.headers.get("sec-fetch-site") == "same-origin"
    return page[1] if page and (is_own or page[2] == request.url.netloc) else str(request.base_url)


def scorm_routes(course: Course, public_url: str) -> list[Route]:
    async def serve(request: Request) -> Response:
        name = request.path_params["name"]
        if not (tour := course.edition.tours.get(name)):
            problem = (
                f"There is no tour “{name[:40]}” on this site. A package needs a tour with a name, "
                "as in ?tour=logistic. Publish a tour of your own to give it one."
            )
            return PlainTextResponse(problem, 404, _HEADERS)
        content = package(name, tour.title, public_url or _address_in(request))
        saving = {"Content-Disposition": f'attachment; filename="{quote(name)}.zip"'}
        return Response(content, 200, _HEADERS | saving, "application/zip")

    return [Route("/scorm/{name}.zip", serve)]
