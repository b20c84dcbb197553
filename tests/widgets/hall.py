"""Whole dashboards and phones round one noticeboard, with a queue in place of the sockets."""

import csv
import io
import json
from collections import deque
from dataclasses import replace
from functools import partial

import networkx as nx

from solver import Network
from solver.scenarios.scenario import Scenario
from tests.servers import wait_until
from widgets import keeper
from widgets.launcher.noticeboard import Noticeboard
from widgets.launcher.record import Records
from widgets.launcher.room import RefusedError
from widgets.lecture.bar import Bar
from widgets.parts import classroom, place
from widgets.parts.panel import contents
from widgets.tabs.files.transfer import Downloader
from widgets.tabs.play.tab import PlayPanel

NAMES = ("Amara", "Bruno", "Chloe", "Dmitri", "Esme", "Farid")
PATH = replace(
    Network.from_networkx(nx.path_graph(NAMES)), attributes={"gender": ("girl", "boy") * 3}
)
SURVEY = Scenario(PATH, "year-nine.csv", ("Amara",), alpha=0.6, k=1)


def _in_sight(widget):
    if "os-hidden" not in widget._dom_classes:
        yield widget
        for child in getattr(widget, "children", ()):
            yield from _in_sight(child)


class Hall:
    """`files` holds the bytes of every download."""

    def __init__(self, drive, monkeypatch, folder):
        self.drive, self.monkeypatch, self.folder = drive, monkeypatch, folder
        self.pages, self.post, self.files = [], deque(), []
        monkeypatch.setattr(keeper, "REST", 0)
        monkeypatch.setattr(Downloader, "download", lambda _, *file: self.files.append(file[-1]))
        self.start()

    def start(self):
        """Start the server, or start it again with nothing but its folder."""
        self.board = Noticeboard(
            self.tell, lambda _, act: self.post.append(act), Records(self.folder, "here")
        )

    def restart(self):
        self.board.close()
        self.start()

    def tell(self, kernel, message):
        self.pages[kernel].heard.append(text := json.dumps(message))
        self.pages[kernel].receive(json.loads(text))

    def settle(self):
        while True:
            for page in self.pages:
                page.state.wait()
                wait_until(lambda page=page: not page.keeper._saving, "the keeper")
            if not self.post:
                return
            while self.post:
                self.post.popleft()()

    def teacher(self, scenario=SURVEY, where=place.CHALLENGE):
        page = Page(self, {})
        with page.state.guard():
            page.state.open(scenario)
            place.go(page.state, where)
        self.settle()
        return page

    def visitor(self, link):
        return Page(self, {"link": link.partition("#")[2]})

    def table(self):
        return list(csv.DictReader(io.StringIO(self.files[-1].decode("utf-8-sig"))))


class Phone:
    """`heard` is the text of all that it was ever sent."""

    def __init__(self, hall, link, key):
        self.hall, self.code, self.key, self.heard = hall, link.rpartition("/play/")[2], key, ""
        self.connect()

    def connect(self):
        room = self.hall.board.rooms[self.code]
        self.hall.board.phones[self.code].add(self)
        self.show(room.view(self.key))
        self.picture = json.loads(json.dumps(room["picture"]))
        self.heard += str(self.picture)

    def show(self, view):
        self.view = json.loads(text := json.dumps(view, ensure_ascii=False))
        self.heard += text

    def hand_in(self, name, answer=None, round=None):
        """The reason for a refusal, or None."""
        try:
            self.hall.board.hand_in(self.code, self.key, round or self.view["round"], name, answer)
        except RefusedError as refusal:
            return str(refusal)
        return self.hall.settle()


class Page:
    def __init__(self, hall, stored, launched=True):
        self.hall, self.heard, self.shown, number = hall, [], [], len(hall.pages)
        self.stored = {"tab": f"tab {number}", "browser": f"browser {number}"} | stored
        self.driver = hall.drive()
        self.state, self.keeper = self.driver.state, keeper.Keeper(self.driver.state)
        self.keeper.send = lambda sent: self.stored.update(sent, left_at=sent["link"])
        self.state.observe(self.look, ["scene", "overlay", "restoring"])

        def connect(receive):
            def take(text):
                hall.board.take(number, json.loads(text))

            self.receive = receive
            return lambda request: hall.post.append(partial(take, json.dumps(request)))

        hall.monkeypatch.setattr(classroom, "connection", lambda: connect if launched else None)
        hall.pages.append(self)
        self.send(self.keeper, {"kind": "loaded", **self.stored})

    def look(self, _):
        if not self.state.restoring:
            self.shown.append("hidden" if self.state.concealed else "answer")

    def send(self, widget, message):
        widget._handle_custom_msg(message, [])
        self.hall.settle()

    @property
    def activity(self):
        return self.driver.part(PlayPanel).activities[self.state.activity]

    @property
    def status(self):
        return self.activity.roll.status.value

    @property
    def said(self):
        return self.state.message.text

    @property
    def screen(self):
        """All that its widgets hold."""
        held = [widget.get_state() for widget in contents(self.driver.dashboard)]
        return str([{**one, "_esm": "", "_css": ""} for one in held])

    def share(self, names=False, address="http://here/?token=secret", passed=()):
        answers, bar, dialog = [], self.driver.part(Bar), self.driver.dashboard.children[-1]
        bar.send, dialog.send = answers.append, partial(setattr, self, "dialog")
        self.send(bar, {"kind": "share", "address": address})
        self.asked = not answers
        self.send(dialog, {"names": names, "unused": True, "passed": passed})
        self.about = answers[-1]["about"]
        return answers[-1].get("link", "")

    def start(self, **fields):
        """Fill in the question's form."""
        usual = {"question": "Ban phones?", "low": "No", "high": "Yes", "rehearse": False}
        self.send(self.activity.form, usual | fields)

    def press(self, *names):
        """Press each button: one of the message's, or else one that the open activity shows."""
        for name in names:
            if name in (choices := dict(self.state.message.actions if self.state.message else ())):
                self.state.message = None
                with self.state.guard():
                    choices[name]()
            else:
                parts = _in_sight(self.activity)
                next(part for part in parts if getattr(part, "description", "") == name).click()
            self.hall.settle()

    def reloaded(self):
        self.hall.board.forget(self.hall.pages.index(self))
        return Page(self.hall, self.stored)
