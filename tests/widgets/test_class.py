"""Whole dashboards round one noticeboard, with a queue in place of the server's sockets."""

import csv
import io
import json
from collections import deque
from dataclasses import replace
from functools import partial

import networkx as nx
import numpy as np
import pytest

from solver import Network
from solver.errors import InputError
from solver.networks.edits import cut_edge
from solver.scenarios.document import load_scenario
from solver.scenarios.scenario import Scenario
from tests import reference
from tests.servers import wait_until
from widgets import keeper
from widgets.dashboard import Tabs
from widgets.launcher import noticeboard
from widgets.lecture.bar import Bar
from widgets.parts import classroom, place
from widgets.parts.panel import contents
from widgets.parts.privacy import Privacy
from widgets.tabs.files.saving import Saving
from widgets.tabs.files.transfer import Downloader
from widgets.tabs.play.class_challenge import ClassChallenge

NAMES = ("Amara", "Bruno", "Chloe", "Dmitri", "Esme", "Farid")
PATH = replace(
    Network.from_networkx(nx.path_graph(NAMES)), attributes={"gender": ("girl", "boy") * 3}
)
SURVEY = Scenario(PATH, "year-nine.csv", ("Amara",), alpha=0.6, k=1)


class Hall:
    def __init__(self, drive, monkeypatch):
        self.drive, self.monkeypatch, self.pages, self.post = drive, monkeypatch, [], deque()
        self.board = noticeboard.Noticeboard(self.tell)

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
            kernel, request = self.post.popleft()
            self.board.take(kernel, json.loads(request))

    def teacher(self, scenario=SURVEY, where=place.CHALLENGE):
        page = Page(self, {})
        with page.state.guard():
            page.state.open(scenario)
            place.go(page.state, where)
        self.settle()
        return page

    def student(self, link, name=None, *picks, **keys):
        page = Page(self, {"link": link, **keys})
        if name is not None:
            page.hand_in(name, *picks)
        return page


class Page:
    def __init__(self, hall, stored, launched=True):
        self.hall, self.heard, self.shown, number = hall, [], [], len(hall.pages)
        self.stored = {"tab": f"tab {number}", "browser": f"browser {number}"} | stored
        self.driver = hall.drive()
        self.state, self.keeper = self.driver.state, keeper.Keeper(self.driver.state)
        self.keeper.send = lambda sent: self.stored.update(sent, left_at=sent["link"])
        self.state.observe(self.look, ["scene", "overlay", "restoring"])

        def connect(receive):
            self.receive = receive
            return lambda request: hall.post.append((number, json.dumps(request)))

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
    def challenge(self):
        return self.driver.part(ClassChallenge)

    @property
    def status(self):
        return self.challenge.status.value

    @property
    def everything(self):
        """All that its kernel was told, and all that its widgets hold."""
        held = [widget.get_state() for widget in contents(self.driver.dashboard)]
        return str([self.heard, [{**one, "_esm": "", "_css": ""} for one in held]])

    def share(self, names=False, address="http://here/", passed=()):
        answers, bar, dialog = [], self.driver.part(Bar), self.driver.dashboard.children[-1]
        bar.send, dialog.send = answers.append, partial(setattr, self, "dialog")
        self.send(bar, {"kind": "share", "address": address})
        self.asked = not answers
        self.send(dialog, {"names": names, "unused": True, "passed": passed})
        self.about = answers[-1]["about"]
        return answers[-1].get("link", "").partition("#")[2]

    def press(self, name):
        self.challenge._buttons[name].click()
        self.hall.settle()

    def hand_in(self, name, *picks):
        with self.state.guard():
            for node in picks:
                self.state.on_click(node)
        self.send(self.challenge.form, name)

    def ask(self, kind, **about):
        self.state.classroom.ask(kind, **about)
        self.hall.settle()
        return self.state.message.text

    def reloaded(self):
        self.hall.board.forget(self.hall.pages.index(self))
        return Page(self.hall, self.stored)


@pytest.fixture
def hall(drive, monkeypatch):
    monkeypatch.setattr(keeper, "REST", 0)
    return Hall(drive, monkeypatch)


def test_a_round_from_the_link_to_the_next(hall, monkeypatch):
    teacher = hall.teacher()
    link = teacher.share()
    assert teacher.asked and isinstance(teacher.driver.dashboard.children[-1], Privacy)
    ana, bob = hall.student(link, "<b>Ana", "Chloe"), hall.student(link, "=Bob", "Farid")
    assert teacher.status == "Round 1: 2 answers."
    assert "<b>" not in teacher.challenge.names.html
    assert ">Ana" not in bob.everything and ">Ana" in teacher.everything
    bob.hand_in("Another", "Farid", "Esme")  # One tab is one player, and may think again.
    assert teacher.state.class_round.answers == {"<b>Ana": [2], "=Bob": [4]}
    assert (teacher.share(), teacher.asked) == (link, False)

    teacher, ana = teacher.reloaded(), ana.reloaded()
    assert (teacher.status, ana.challenge.picks) == ("Round 1: 2 answers.", ["Chloe"])
    assert ana.status.startswith("Handed in")
    for page in ana, bob:
        page.state.undo(), page.state.undo(), page.state.undo(), page.state.undo()
        page.challenge.hint.value = True
        page.challenge.reveal()
        page.driver.part(Tabs).selected_index = 0
        hall.settle()
        assert set(page.shown) == {"hidden"} and np.isnan(page.state.overlay.opinions).sum() == 5

    teacher.press("Reveal")
    # With nobody, and with each in turn, μ is 0, 5/6, 3/4, 2/3, 7/12 and 1/2.
    assert bob.status == "=Bob: place 1 of 2, and closer than 83% of all picks."
    assert ana.status == "<b>Ana: place 2 of 2, and closer than 33% of all picks."
    assert "<b>" not in bob.challenge.board.html and "Optimum" in bob.challenge.board.html
    assert teacher.state.overlay.sizes.values.tolist() == [0, 0, 1, 0, 1, 0]
    assert (teacher.state.overlay.highlighted, ana.state.overlay.leaders) == (["Esme"], ["Chloe"])
    assert "Too late" in ana.ask("hand_in", round=1, name="Ana", picks=[4])

    teacher.press("Next round")
    assert ana.state.scenario.alpha == teacher.state.scenario.alpha != 0.6
    assert (teacher.status, ana.challenge.picks) == ("Round 2: 0 answers.", [])
    assert ana.state.concealed and ana.challenge.form.name == "<b>Ana"
    ana.hand_in("<b>Ana", "Bruno")
    teacher.press("Reveal")
    files = []
    monkeypatch.setattr(Downloader, "download", lambda _, *file: files.append(file[-1]))
    teacher.press("Results (CSV)")
    rows = list(csv.DictReader(io.StringIO(files[0].decode("utf-8-sig"))))
    answers = [row for row in rows if row["place"]]
    assert [(row["round"], row["nickname"]) for row in answers] == [
        ("1", "'=Bob"),
        ("1", "<b>Ana"),
        ("2", "<b>Ana"),
    ]
    for row in rows:
        picks = [NAMES.index(name) for name in row["leaders"].split(", ") if name]
        mu = reference.mean(PATH.adjacency.toarray(), [0], picks)
        assert float(row["error"]) == pytest.approx(abs(mu - float(row["target"])))


def test_only_the_host_reveals_removes_and_closes(hall):
    teacher = hall.teacher()
    link = teacher.share()
    rude, other = hall.student(link, "Rude", "Esme"), hall.student(link, " rude\n", "Esme")
    assert "is taken" in other.state.message.text
    for kind, about in (
        ("reveal", {"round": 1}),
        ("publish", {"round": 1, "results": {}}),
        ("remove", {"name": "Rude"}),
        ("set", {"scenario": ["", ""]}),
        ("close", {}),
    ):
        other.state.message = None
        assert "Only the page that set" in other.ask(kind, **about)
    hall.student(link, "Rude", "Bruno", browser=rude.stored["browser"])  # A second scan.
    other.hand_in("x" * 50)
    assert teacher.state.class_round.answers == {"Rude": [1], "x" * 20: [4]}

    teacher.press("Reveal")
    teacher.send(teacher.challenge.names, "Rude")
    assert "Rude" not in other.challenge.board.html + str(teacher.state.class_round.past)
    teacher.press("Next round")
    rude.hand_in("RUDE", "Esme")
    assert "is taken" in rude.state.message.text

    teacher.press("End")
    teacher.driver.press("End it")
    hall.settle()
    assert other.state.class_round is teacher.state.class_round is None
    assert "link was closed" in hall.student(link).state.message.text


def test_a_slip_of_a_slider_loses_no_answer(hall):
    teacher = hall.teacher()
    student = hall.student(link := teacher.share(), "Ana", "Esme")
    teacher.state.change(k=2)
    assert (teacher.share(), student.state.scenario.k) == (link, 1)
    assert teacher.status == "Round 1: 1 answer. The class has another question."
    teacher.press("Go back")
    assert teacher.status == "Round 1: 1 answer."
    assert "gender" in teacher.state.scenario.network.attributes

    teacher.state.change(k=2)
    hall.settle()
    teacher.press("Next round")
    assert (student.state.scenario.k, student.state.scenario.alpha) == (2, 0.6)
    teacher.state.change(network=cut_edge(PATH, "Esme", "Farid"), whole=True)
    hall.settle()
    teacher.press("Next round")
    assert "Press Share" in teacher.state.message.text
    assert (teacher.share(), teacher.asked) == (link, True)
    assert student.state.scenario.network.edge_count == 4
    assert set(student.shown) == {"hidden"}


@pytest.mark.parametrize("where", [place.CHALLENGE, "Nodes"])
def test_what_is_withheld_reaches_no_visitor(hall, where):
    teacher = hall.teacher(where=where)
    visitor = hall.student(teacher.share(names=True))
    assert place.of(visitor.state) == where
    assert visitor.state.result.selection.mu == pytest.approx(7 / 12)
    [posting] = hall.board._postings.values()
    sent = visitor.everything + str([*map(classroom.unpack, posting.scenario)])
    assert not [word for word in (*NAMES, "girl", "year-nine") if word in sent]
    # A projector that kept the names would give them away.
    assert (teacher.state.scenario.network.nodes == NAMES) == (where == "Nodes")


def test_words_reach_the_class_only_once_the_teacher_has_ticked_them(hall):
    network = replace(PATH, attributes={"Vote for?": ("amara", "Brunno") * 3})
    coloured = {"colouring": "attribute", "colour_attribute": "Vote for?"}
    teacher = hall.teacher(SURVEY.changed(network=network, question="Esme?", **coloured), "Nodes")
    seen = hall.student(teacher.share(names=True)).everything
    assert not [word for word in ("amara", "Brunno", "Vote for", "Esme") if word in seen]
    assert [row["words"] for row in teacher.dialog["rows"]] == [
        ["Esme?"],
        ["Vote for?", "Brunno", "amara"],
    ]
    seen = hall.student(teacher.share(names=True, passed=[1])).everything
    assert "Brunno" in seen and "Esme" not in seen

    saving = Saving((teacher := teacher.reloaded()).state)
    saving._privacy.send = partial(setattr, teacher, "dialog")
    saving._web_page()
    assert teacher.dialog["chosen"]["names"]
    teacher.share(names=True)
    assert [row["passed"] for row in teacher.dialog["rows"]] == [False, True]


def test_a_page_that_shows_numbers_keeps_the_names(hall, monkeypatch):
    files = []
    monkeypatch.setattr(Downloader, "download", lambda _, *file: files.append(file[-1]))
    teacher = hall.teacher()
    student = hall.student(teacher.share(names=True))
    for _ in range(2):
        teacher.state.undo(), teacher.state.undo()
        hall.settle()
        assert teacher.state.scenario.network.nodes == (1, 2, 3, 4, 5, 6)
        teacher = teacher.reloaded()
        assert teacher.status.startswith("Round 1") and "another" not in teacher.status
        assert not [name for name in NAMES if name in teacher.everything]
    teacher.state.change(k=2)
    hall.settle()
    teacher.press("Next round")
    assert student.state.scenario.k == 2 and "Amara" not in student.everything

    Saving(teacher.state)._save()
    hall.settle()
    saved = load_scenario(io.BytesIO(files[0]))
    assert (saved.network.nodes, saved.s0, saved.k) == (NAMES, ("Amara",), 2)
    assert "year-nine.csv" in dict(teacher.driver.control("Network").options)

    teacher.ask("close")
    dict(teacher.state.message.actions)["Show the names"]()
    assert (teacher.state.scenario.network.nodes, teacher.state.scenario.k) == (NAMES, 2)


def test_an_example_is_shared_unasked_in_a_link_that_needs_no_server(hall):
    teacher = Page(hall, {})
    assert teacher.share().startswith("v4.") and not teacher.asked


def test_without_the_launcher_share_says_what_it_cannot_do(hall):
    page = Page(hall, {"link": "play.0123456789"}, launched=False)
    assert "only where it was made" in page.state.message.text and not page.state.restoring
    place.go(page.state, place.CHALLENGE)
    assert page.share().startswith("v4.") and "Everyone plays alone" in page.about
    page.state.open(SURVEY)
    assert page.share() == "" and "Send the file instead" in page.about
    assert page.share(address=None) == "" and "in a notebook" in page.about and page.asked


def test_what_the_server_holds_is_bounded(hall, monkeypatch):
    teacher = hall.teacher(where="Nodes")
    assert teacher.share() == teacher.share() and len(hall.board._postings) == 1
    teacher.state.change(k=2)
    for limit, why in (
        ("MOST_BYTES_EACH", "too large"),
        ("MOST_BYTES", "no room"),
        ("MOST_POSTINGS", "no room"),
    ):
        with monkeypatch.context() as patch:
            patch.setattr(noticeboard, limit, 1)
            assert teacher.share() == "" and why in teacher.about

    monkeypatch.setattr(noticeboard, "MOST_PLAYERS", 1)
    monkeypatch.setattr(noticeboard, "MOST_ROUNDS", 1)
    place.go(teacher.state, place.CHALLENGE)
    first, second = (hall.student(teacher.share(), name, "Esme") for name in "AB")
    assert "is full" in second.state.message.text
    assert "at most" in first.ask("hand_in", round=1, name="A", picks=[1] * 201)
    for name in "Reveal", "Next round", "Reveal":
        teacher.press(name)
    assert [number for number, _ in teacher.state.class_round.past] == [2]
    with pytest.raises(InputError, match="Type a nickname"):
        noticeboard.nickname(" \u200b\ud800")
