"""A lecturer on the marking page."""

import csv
import io
from pathlib import Path

from playwright.sync_api import expect


def payloads(files):
    return [
        {"name": name, "mimeType": "", "buffer": text.encode() if isinstance(text, str) else text}
        for name, text in files.items()
    ]


class Marker:
    def __init__(self, page):
        self.page = page

    def add(self, files, then):
        self.page.set_input_files("#chosen-files", payloads(files))
        return self.says(then, "#files")

    def says(self, text, where="#marking"):
        expect(self.page.locator(where)).to_contain_text(text, use_inner_text=True)
        return self

    def notice(self, kind):
        """Opens the list of that kind."""
        found = self.page.locator("#notices details").filter(has_text=kind)
        if found.get_attribute("open") is None:
            found.locator("summary").click()
        return found

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).last.click()

    def saved(self, name):
        with self.page.expect_download() as saving:
            self.press(name)
        return Path(saving.value.path()).read_bytes()

    def rows(self):
        text = self.saved("Save as CSV").decode("utf-8-sig")
        return {row["Name"]: row for row in csv.DictReader(io.StringIO(text))}

    def points(self):
        return {name: row["Points"] for name, row in self.rows().items()}
