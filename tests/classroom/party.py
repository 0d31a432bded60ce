"""Two ways for a test to play a room."""

import asyncio
import csv
import time
import uuid

from modules.classroom import actions, views
from modules.classroom.activities import ACTIVITIES
from modules.classroom.decisions import PREPARED, Decider
from modules.classroom.marking import mark
from modules.classroom.room import Room, digest


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


class Party:
    """A class that plays through the routes, as any program would."""

    def __init__(self, client, activity="coin-flips", students=0, **settings):
        self.client = client
        opened = client.post("/api/rooms", json={"activity": activity, "settings": settings})
        assert opened.status_code == 200, opened.text
        self.code, self.host = opened.json()["code"], opened.json()["token"]
        self.path = f"/api/rooms/{self.code}"
        self.students = [self.join().json()["token"] for _ in range(students)]

    def join(self, **body):
        return self.client.post(f"{self.path}/players", json=body or None)

    def send(self, token, kind, **fields):
        action = {"id": uuid.uuid4().hex, "type": kind, **fields}
        return self.client.post(f"{self.path}/actions", json=action, headers=bearer(token))

    def act(self, token, kind, **fields):
        answer = self.send(token, kind, **fields)
        assert answer.status_code == 200, answer.text
        return answer.json()

    def steer(self, kind, **fields):
        return self.act(self.host, kind, **fields)

    def get(self, token, path=""):
        return self.client.get(self.path + path, headers=bearer(token))

    def view(self, token=None):
        answer = self.get(token or self.host)
        assert answer.status_code == 200, answer.text
        return answer.json()

    def page(self, token=None):
        """The view as our own pages get it."""
        return self.get(token or self.host, "?page").json()

    def rows(self):
        return list(csv.DictReader(self.get(self.host, "/data.csv").text.splitlines()))

    def answers(self):
        return sorted(float(row["answer"]) for row in self.rows() if row.get("answer"))

    def card(self, token):
        return self.view(token)["card"]

    def asked(self):
        return [token for token in self.students if "ask" in self.card(token)]

    def csv(self):
        return [line.split(",") for line in self.get(self.host, "/data.csv").text.splitlines()]


class Table:
    """A room with no database, for playing many rounds quickly."""

    def __init__(self, activity, students, course=None, **given):
        self.decider = Decider(course, 600)
        settings = ACTIVITIES[activity].read_settings(given, course)
        self.room = Room.opened("id", "BCDFGH", digest("host"), activity, settings, 0)
        self.students = [str(i) for i in range(students)]
        for token in self.students:
            self.apply(self.decider.join(self.room, token))
        self.act("host", "start")

    def apply(self, event):
        if event:
            self.room.apply(event, time.time())

    def act(self, token, kind, **fields):
        request = actions.read_request({"id": 1, "type": kind, **fields}, time.time())
        if isinstance(request.action, PREPARED) and self.decider.course:
            self.apply(asyncio.run(self.decider.prepare(self.room, token, request))(self.room))
        else:
            self.apply(self.decider.decide(self.room, token, request))
        for each in self.room.unmarked:
            self.apply(asyncio.run(mark(self.room, *each, self.decider.course)).decide(self.room))

    def card(self, token):
        return views.view(self.room, token)["card"]

    def asked(self):
        return [token for token in self.students if "ask" in self.card(token)]


def refusal(answer):
    assert answer.json()["error"]
    return answer.status_code, answer.json()["reason"]
