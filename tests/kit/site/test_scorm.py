"""What is in a tour's package, and which address it names."""

import io
import re
import zipfile
from html import unescape
from xml.etree import ElementTree

import pytest
from starlette.applications import Starlette
from starlette.testclient import TestClient

from modules.kit.site.scorm import package, scorm_routes
from tests.support.work import COURSE


def fetch(name, public_url="", **headers):
    client = TestClient(Starlette(routes=scorm_routes(COURSE, public_url)))
    return client.get(f"/scorm/{name}.zip", headers=headers)


def files_in(content):
    archive = zipfile.ZipFile(io.BytesIO(content))
    return {name: archive.read(name).decode() for name in archive.namelist()}


def test_every_tour_has_a_package_whose_manifest_lists_its_files():
    items = set()
    for name, tour in COURSE.edition.tours.items():
        files = files_in(fetch(name).content)
        manifest = ElementTree.fromstring(files.pop("imsmanifest.xml"))
        item, resource = manifest.find(".//{*}item"), manifest.find(".//{*}resource")
        assert item.get("identifierref") == resource.get("identifier")
        assert [each.text for each in item] == [tour.title]  # and so no mastery score
        assert resource.get("{http://www.adlnet.org/xsd/adlcp_rootv1p2}scormtype") == "sco"
        assert resource.get("href") in files.keys() == {each.get("href") for each in resource}
        items.add(item.get("identifier"))
    assert len(items) == len(COURSE.edition.tours) > 5


def test_the_identifier_follows_the_name_alone_and_a_title_stays_text():
    title = "</title><script>R & \"D\" 'é'"
    files = files_in(package("week", f"{title}\x01", "https://example.edu/"))
    item = ElementTree.fromstring(files["imsmanifest.xml"]).find(".//{*}item")
    assert item.get("identifier") == "popdyn-6df37daaa46c-item"
    assert item[0].text.strip() == title
    assert unescape(re.search("<h1>([^<]*) </h1>", files["index.html"])[1]) == title


@pytest.mark.parametrize(
    ("public_url", "referer", "address"),
    [
        ("", "", "http://testserver/"),
        ("", "https://testserver/ecology/teach", "https://testserver/ecology/"),
        ("", "http://testserver/biology/notes", "http://testserver/"),
        ("", "https://elsewhere.example/course", "http://testserver/"),
        ("https://example.edu/eco/", "http://testserver/teach", "https://example.edu/eco/"),
    ],
)
def test_the_address_of_the_app(public_url, referer, address):
    files = files_in(fetch("logistic", public_url, referer=referer).content)
    assert f'data-app="{address}"' in files["index.html"]


def test_an_unknown_name_is_refused_in_words():
    reply = fetch("nothing")
    assert reply.status_code == 404 and "There is no tour “nothing”" in reply.text
