"""A hall gets in, whatever limit on open files the app starts with."""

import asyncio
import contextlib
import json
import socket
import sys
from http.client import HTTPConnection

import httpx
import pytest
import uvicorn
from websockets.asyncio.client import connect

from modules.serving import open_files
from modules.serving.options import SERVER_OPTIONS
from tests.classroom.party import Party
from tests.support.servers import ROOT, Server, answers, wait_until
from tests.support.topics import one_and_extra

resource = pytest.importorskip("resource")
LAUNCHERS = {
    "popdyn": ["popdyn", "serve"],
    "shiny": ["shiny", "run", "app.py"],
    "uvicorn": ["uvicorn", "app:app"],
}


def limited(folder, limit, launcher="popdyn"):
    shell = ["sh", "-c", f'ulimit {limit} && exec "$@"', "sh"]
    command = [*shell, sys.executable, "-m", *LAUNCHERS[launcher]]
    return Server(folder, command=command, topics="logistic")


def fill_the_hall(server):
    """Each phone keeps its socket, and its six connections for as long as the server lets it."""
    open_files.raise_limit()

    async def arrive(party, held):
        for path in ["/healthz"] * 5 + [f"{party.path}/players"]:
            line = held.enter_context(
                contextlib.closing(HTTPConnection("127.0.0.1", server.port, timeout=20))
            )
            line.request("GET" if path == "/healthz" else "POST", path)
            answer = json.load(line.getresponse())
        address = f"ws://127.0.0.1:{server.port}{party.path}/live"
        live = await held.enter_async_context(connect(address, proxy=None))
        await live.send(answer["token"])
        assert json.loads(await live.recv())["phase"] == "lobby"
        return live

    async def play(party):
        async with asyncio.timeout(120), contextlib.AsyncExitStack() as held:
            phones = [await arrive(party, held) for _ in range(open_files.HALL)]
            assert party.steer("start")["players"] == 300
            for live in phones:
                while json.loads(await live.recv())["round"] != 1:
                    pass

    with httpx.Client(base_url=server.url, trust_env=False) as client:
        asyncio.run(play(Party(client)))


@pytest.mark.parametrize("launcher", one_and_extra(LAUNCHERS, "popdyn"))
def test_300_phones_join_from_a_soft_limit_of_256(tmp_path, launcher):
    with limited(tmp_path, "-Sn 256", launcher) as server:
        fill_the_hall(server)
    assert "open files" not in server.log.read_text()


@pytest.mark.extra
def test_under_a_low_hard_limit_it_warns_once_and_keeps_no_idle_connections(tmp_path):
    with limited(tmp_path, "-n 700", "shiny") as server:
        fill_the_hall(server)
    (warning,) = [line for line in server.log.read_text().splitlines() if "open files" in line]
    assert "limit of 700 open files may not hold a hall" in warning


@pytest.mark.parametrize("launcher", one_and_extra(["popdyn", "shiny"], "popdyn"))
def test_running_out_is_logged_and_survived(tmp_path, launcher):
    with limited(tmp_path, "-n 128", launcher) as server:
        with contextlib.ExitStack() as held:
            for _ in range(140):
                held.enter_context(socket.create_connection(("127.0.0.1", server.port), 5))
            wait_until(lambda: "out of open files (the limit is 128)" in server.log.read_text())
        wait_until(lambda: answers(server.url + "healthz"))


def test_macos_reports_no_hard_limit_and_still_has_one(monkeypatch):
    limits = [256, resource.RLIM_INFINITY]

    def set_limits(_, wanted):
        if wanted[0] > 10_240:
            raise ValueError("current limit exceeds maximum limit")
        limits[:] = wanted

    monkeypatch.setattr(resource, "getrlimit", lambda _: tuple(limits))
    monkeypatch.setattr(resource, "setrlimit", set_limits)
    assert open_files.raise_limit() == 10_240
    assert limits == [10_240, resource.RLIM_INFINITY]
    limits[0] = 1_000_000
    assert open_files.raise_limit() == limits[0] == 1_000_000


def test_windows_has_no_such_limit(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setitem(sys.modules, "resource", None)
    assert open_files.raise_limit() == float("inf")


@pytest.mark.parametrize(
    ("platform", "options", "warnings"),
    [
        ("win32", {"workers": 2}, 1),
        ("win32", {"reload": True}, 1),
        ("win32", {"workers": 1}, 0),
        ("linux", {"workers": 2}, 0),
    ],
)
def test_the_loop_that_uvicorn_takes_on_windows_is_warned_of(
    platform, options, warnings, monkeypatch, caplog
):
    async def start():
        open_files.OpenFiles().start().cancel()

    config = uvicorn.Config("app:app", loop="asyncio", log_config=None, **options)
    # uvloop stands in for Windows's own loop, as one that is no selector.
    other = pytest.importorskip("uvloop").new_event_loop
    monkeypatch.setattr(asyncio, "ProactorEventLoop", other, raising=False)
    monkeypatch.setattr(sys, "platform", platform)
    with asyncio.Runner(loop_factory=config.get_loop_factory()) as runner:
        runner.run(start())
    assert sum("past 512 connections" in said for said in caplog.messages) == warnings


def test_nginx_hangs_up_an_idle_connection_before_the_app_does():
    site = (ROOT / "deploy/nginx.conf").read_text(encoding="utf-8")
    seconds = int(site.split("keepalive_timeout ")[1].split("s;")[0])
    assert seconds < SERVER_OPTIONS["timeout_keep_alive"] <= 5
