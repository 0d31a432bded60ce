"""popdyn as an administrator installs it, run by a user who is not root."""

import contextlib
import getpass
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from importlib import metadata
from pathlib import Path

import psutil
import pytest
from packaging.requirements import Requirement

from tests.support.servers import IS_ROOT, ROOT, answers, free_port, program, wait_until

USER = "nobody" if IS_ROOT else getpass.getuser()


def requirements(text):
    return [Requirement(line) for line in text.splitlines() if line and line[0] != "#"]


@contextlib.contextmanager
def open_folder():
    """Unlike pytest's own, any user may enter it."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o777)
        yield Path(folder)


@contextlib.contextmanager
def installation():
    """Like the image's /opt/popdyn: `venv` holds the wheel and the locks, but not libsass."""
    python = "/usr/bin/python3" if IS_ROOT else sys.executable  # root's own may be in its home
    with open_folder() as folder:
        subprocess.run([python, "-m", "venv", "--without-pip", folder / "venv"], check=True)
        packages = Path(sysconfig.get_path("purelib", "venv", {"base": folder / "venv"}))
        if not packages.exists():
            pytest.skip(f"{python} is another version of Python")
        locks = (ROOT / name for name in ("requirements.txt", "requirements-widgets.txt"))
        for pin in requirements("".join(lock.read_text(encoding="utf-8") for lock in locks)):
            if pin.name != "libsass" and (not pin.marker or pin.marker.evaluate()):
                _borrow(pin.name, packages)
        offline = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation"]
        pip = [sys.executable, "-m", "pip"]
        subprocess.run([*pip, "wheel", *offline, "--wheel-dir", folder, ROOT], check=True)
        install = ["--python", folder / "venv/bin/python", "install", *offline]
        subprocess.run([*pip, *install, *folder.glob("*.whl")], check=True)
        yield folder


def _borrow(name, packages):
    for file in metadata.files(name):
        if (".." not in file.parts or "nbextensions" in file.parts) and file.locate().exists():
            (packages / file).parent.mkdir(parents=True, exist_ok=True)
            try:
                os.link(file.locate(), packages / file)
            except OSError:
                shutil.copy2(file.locate(), packages / file)


class ShinyServer:
    """The files of deploy/shiny-server/, with only their places, port and user changed."""

    def __init__(self, installation, folder, **settings):
        self._command = [program("shiny-server", "/opt/debian-shiny-server"), folder / "conf"]
        self._folder, port = folder, free_port()
        self.url = f"http://127.0.0.1:{port}/ecology/"
        settings["database_url"] = f"sqlite:///{folder}/rooms.sqlite3"
        lines = "".join(f"POPDYN_{name.upper()}={value!r}, " for name, value in settings.items())
        app = (ROOT / "deploy/shiny-server/app.py").read_text(encoding="utf-8")
        (folder / "site/ecology").mkdir(parents=True)
        (folder / "site/ecology/app.py").write_text(
            app.replace(",\n)", f",\n); os.environ.update({lines})")
        )
        text = (ROOT / "deploy/shiny-server/shiny-server.conf").read_text(encoding="utf-8")
        for old, new in {
            "run_as shiny;": f"run_as {USER}; bookmark_state_dir {folder}/bookmarks;",
            "3838": port,
            "/srv/shiny-server": folder / "site",
            "/var/log/shiny-server": folder / "logs",
            "/opt/popdyn": installation / "venv",
        }.items():
            text = text.replace(old, str(new))
        assert re.findall(r"listen (.*?);", text) == [f"{port} 127.0.0.1"]
        (folder / "conf").write_text(text, encoding="utf-8")

    @property
    def log(self):
        return (self._folder / "log").read_text()

    def family(self):
        return psutil.Process(self._process.pid).children(recursive=True)

    def app(self):
        """The first of the family that is Python."""
        return next(each for each in self.family() if each.name().startswith("python"))

    def __enter__(self):
        environment = os.environ | {"SHINY_LOG_STDERR": "1", "SHINY_LOG_LEVEL": "TRACE"}
        with (self._folder / "log").open("w") as log:
            self._process = subprocess.Popen(self._command, env=environment, stdout=log, stderr=log)
        try:
            wait_until(lambda: self._process.poll() is not None or self._answers(), 90)
            assert self._process.poll() is None
        except AssertionError:
            self.__exit__()
            raise AssertionError(self.log) from None
        return self

    def _answers(self):
        assert "Traceback" not in self.log
        return answers(self.url + "healthz")

    def __exit__(self, *_):
        family = self.family() if self._process.poll() is None else []
        self._process.terminate()
        self._process.wait(20)
        for process in family:
            with contextlib.suppress(psutil.NoSuchProcess):
                process.kill()
