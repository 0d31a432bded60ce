"""A course site on another origin: scorm-again plays a real package, and keeps what it commits."""

import io
import json
import re
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from playwright.sync_api import expect

from tests.support.homework import Student
from tests.support.servers import wait_until

SCORM_AGAIN = Path(__file__).parents[2] / "node_modules/scorm-again/dist/scorm12.min.js"
# As Moodle does, it sends only values that differ from those that it last tried to send.
PLAYER = """<!doctype html><html lang="en"><title>Course</title>
<meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">
<body style="margin: 0"><script src="/scorm-again.js"></script><script>
const kept = KEPT, real = new Scorm12API({logLevel: 5}), changed = {};
real.loadFromFlattenedJSON(kept);
window.calls = [];
window.isDown = false;
const send = () => {
  const fresh = Object.entries(changed).filter(([name, value]) => kept[name] !== value);
  Object.assign(kept, changed);
  if (isDown) return "false";
  const request = new XMLHttpRequest();
  try {
    request.open("POST", "/commit", false);
    request.send(JSON.stringify(Object.fromEntries(fresh)));
  } catch {}
  return "true";
};
window.API = {};
for (const name of ["Initialize", "Finish", "GetValue", "SetValue", "Commit"]) {
  API["LMS" + name] = (...given) => {
    let result = real["LMS" + name](...given);
    if (name === "SetValue" && result === "true") changed[given[0]] = given[1];
    if (name === "Commit" || name === "Finish") result = send();
    calls.push([name, given, real.LMSGetLastError()]);
    return result;
  };
}
</script><iframe name="package" title="Package" src="/package/index.html"
style="display: block; width: 100%; height: 100vh; border: 0"></iframe>"""
TYPES = {"html": "text/html; charset=utf-8", "js": "text/javascript"}


class CourseSite:
    """`kept` is one student's attempt."""

    def __init__(self, package):
        archive = zipfile.ZipFile(io.BytesIO(package))
        self.files = {f"/package/{name}": archive.read(name) for name in archive.namelist()}
        self.files["/scorm-again.js"] = SCORM_AGAIN.read_bytes()
        self.kept = {"cmi.core.student_name": "Ann", "cmi.core.lesson_status": "not attempted"}
        site = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                player = PLAYER.replace("KEPT", json.dumps(site.kept)).encode()
                self.reply(site.files.get(self.path, player))

            def do_POST(self):
                site.kept |= json.loads(self.rfile.read(int(self.headers["Content-Length"])))
                self.reply(b"")

            def reply(self, body):
                self.send_response(200)
                self.send_header("Content-Type", TYPES.get(self.path.split(".")[-1], TYPES["html"]))
                self.end_headers()
                self.wfile.write(body)

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        threading.Thread(target=self._server.serve_forever, args=[0.02], daemon=True).start()
        self.url = f"http://localhost:{self._server.server_port}/"

    def close(self):
        self._server.shutdown()
        self._server.server_close()

    def has(self, name, value):
        wait_until(lambda: self.kept.get(name) == value, 10, f"{name} = {value}")

    def listed(self, field):
        names = [name for name in self.kept if re.fullmatch(rf"cmi.interactions.\d+.{field}", name)]
        return [self.kept[name] for name in names]

    def launch(self, page, number=1):
        page.goto(self.url)
        launcher = page.frame_locator("iframe")
        expect(launcher.locator("#notice")).to_be_hidden()
        expect(launcher.frame_locator("iframe").locator("#dots button").first).to_be_attached()
        return FramedStudent(page).at(number)


class FramedStudent(Student):
    """`page` is the app's frame, and `tab` the course site's page."""

    def __init__(self, tab):
        self.tab, self.page = tab, tab.frame("package").child_frames[0]

    def check(self, name="Check"):
        with self.tab.expect_response("**/_kit/questions/**"):
            self.press(name)

    def calls(self, *names):
        return [each for each in self.tab.evaluate("calls") if each[0] in names]

    def keeps_the_rules(self):
        """Those that scorm-again enforces, and those that it lets through."""
        calls = self.tab.evaluate("calls")
        assert [each for each in calls if each[2] != "0"] == []
        assert "Finish" not in [name for name, *_ in calls[:-1]]
        assert not any("student_" in given[0] for _, given, _ in self.calls("GetValue"))
        shapes = {
            "suspend_data": r"[\w|:=,.%*+-]{1,4096}", "lesson_location": r"[a-z0-9-]{0,255}",
            "id": r"[!-~]{1,255}", "student_response": r".{1,255}", "max": "100",
            "result": "correct|wrong|neutral", "lesson_status": "incomplete|completed",
        }  # fmt: skip
        for _, (name, value), _ in self.calls("SetValue"):
            assert re.fullmatch(shapes.get(name.split(".")[-1], ".+"), value, re.ASCII), name
