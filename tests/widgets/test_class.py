"""Sharing with a class, and its challenge: the teacher's whole dashboard, the record and phones."""

import io
from dataclasses import replace
from functools import partial

import pytest

from solver.networks.edits import cut_edge
from solver.scenarios.document import load_scenario
from tests import reference
from tests.widgets.hall import NAMES, PATH, SURVEY, Page, Phone
from widgets.launcher import noticeboard, room
from widgets.parts import classroom, place
from widgets.tabs.files.saving import Saving


def playing(hall, link, **picks):
    """A phone for each nickname, which has handed in these rows."""
    phones = [Phone(hall, link, name) for name in picks]
    assert not any(phone.hand_in(phone.key, picks[phone.key]) for phone in phones)
    return phones


def test_a_round_from_the_link_to_the_next(hall):
    teacher = hall.teacher()
    link = teacher.share()
    assert teacher.asked and link.startswith("http://here/play/") and "secret" not in link
    ana, bob = playing(hall, link, **{"<b>Ana": [2], "=Bob": [5]})
    assert "<b>" not in teacher.activity.roll.names.html
    assert bob.hand_in("Another", [4]) is None  # One browser is one player, and may think again.
    assert Phone(hall, link, "=Bob").view["answer"] == [4]  # A second scan.
    assert (teacher.share(), teacher.asked) == (link, False)
    teacher = teacher.reloaded()
    assert teacher.status == "Round 1: 2 answers."
    assert not [word for word in ("Ana", "girl", "colours", '"mu"') if word in bob.heard]

    teacher.press("Reveal")
    # With nobody, and with each in turn, μ is 0, 5/6, 3/4, 2/3, 7/12 and 1/2.
    assert [(p.view["note"]["place"], p.view["note"]["score"]) for p in (bob, ana)] == [
        (1, "83%"),
        (2, "33%"),
    ]
    rows = bob.view["results"]["rows"]
    assert [row["name"] for row in rows] == ["=Bob", "<b>Ana", "BoundSearch", "Optimum"]
    assert list(bytes.fromhex(rows[1]["colours"])) == [0, 127, 254, 254, 254, 254]
    overlay = teacher.state.overlay
    assert (overlay.sizes.values.tolist(), overlay.highlighted) == ([0, 0, 1, 0, 1, 0], ["Esme"])
    assert overlay.caption.startswith("The class has no clear favourite.")
    assert (ana.hand_in("", [4]), ana.hand_in("", [2])) == ("tooLate", None)  # The second repeats.

    teacher.press("Next round")
    assert ana.view["shown"]["alpha"] == teacher.state.scenario.alpha != 0.6
    assert (teacher.status, ana.view["answer"]) == ("Round 2: 0 answers.", None)
    assert ana.view["results"] is ana.view["note"] is None
    ana.hand_in("", [1])
    teacher.press("Results (CSV)")  # The round is still open.
    assert [(row["round"], row["nickname"]) for row in hall.table() if row["place"]] == [
        ("1", "'=Bob"),
        ("1", "<b>Ana"),
        ("2", "<b>Ana"),
    ]
    for row in hall.table():
        picks = [NAMES.index(name) for name in row["leaders"].split(", ") if name]
        mu = reference.mean(PATH.adjacency.toarray(), [0], picks)
        assert float(row["error"]) == pytest.approx(abs(mu - float(row["target"])))


def test_the_server_holds_a_phone_to_the_rules(hall):
    costs = dict.fromkeys(NAMES[1:], 1) | {"Farid": 5}
    rules = {"k": 3, "pinned": ("Bruno",), "barred": ("Chloe",), "costs": costs, "budget": 5}
    phone = Phone(hall, hall.teacher(SURVEY.changed(**rules)).share(), "key")
    wrong = [], [3], [1, 0], [1, 2], [1, 5], [1, 1], [1, 6], [1, -1], [1, 3.0], [True], "1", {}
    assert {phone.hand_in("Ana", picks) for picks in wrong} == {"notAllowed"}
    assert phone.hand_in("Ana", [1, 3], round=2) == "tooLate"
    assert phone.hand_in("Ana", [1, 3, 4]) is None


def test_only_the_host_removes_and_ends_and_is_asked_first(hall):
    teacher = hall.teacher()
    link = teacher.share()
    rude, other = playing(hall, link, Rude=[4], Zoë=[1])
    late = Phone(hall, link, "late")
    for name in " rude\n", "ZOE\u0308", "Optimum", "best  found", "Simulated 3":
        assert late.hand_in(name, [4]) == "taken"
    assert late.hand_in("\u3164\u200d", [4]) == "needName"
    stranger = Page(hall, {})
    assert stranger.state.message is None and "Rude" not in str(stranger.heard)
    for kind, about in ("close", {"round": 1}), ("remove", {"player": 1}), ("end", {}):
        stranger.state.classroom.ask(kind, use="challenge", **about)
        hall.settle()
        assert "Only the page that set" in stranger.said
        stranger.state.message = None

    teacher.press("Reveal")
    teacher.send(teacher.activity.roll.names, "Rude")
    assert (teacher.said, rude.view["name"]) == ("Remove Rude, with 1 answer?", "Rude")
    teacher.press("Remove")
    assert "Rude" not in str(other.view) + teacher.activity.board.html
    assert (other.view["note"]["place"], rude.view["name"]) == (1, "")
    teacher.press("Next round")
    assert rude.hand_in("RUDE", [4]) == "taken"

    teacher.press("End", "Download them")
    assert hall.table()[0]["nickname"] == "Zoë" and list(hall.folder.iterdir())
    teacher.press("End it")
    assert (other.view, teacher.state.classes, list(hall.folder.iterdir())) == (None, {}, [])


def test_a_slip_of_a_slider_loses_no_answer(hall):
    teacher = hall.teacher()
    [phone] = playing(hall, link := teacher.share(), Ana=[4])
    teacher.state.change(k=2)
    assert (teacher.share(), phone.view["shown"]["k"]) == (link, 1)
    assert teacher.status == "Round 1: 1 answer. The class has another question."
    teacher.press("Next round", "Back to it")
    assert teacher.status == "Round 1: 1 answer."
    assert "gender" in teacher.state.scenario.network.attributes

    teacher.state.change(k=2)
    hall.settle()
    teacher.press("Next round", "Move on")
    assert (phone.view["shown"]["k"], phone.view["shown"]["alpha"]) == (2, 0.6)
    teacher.state.change(network=cut_edge(PATH, "Esme", "Farid"), whole=True)
    hall.settle()
    teacher.press("Next round")
    assert "Press Share" in teacher.said
    assert (teacher.share(), teacher.asked) == (link, True)
    phone.connect()
    assert len(phone.picture["ties"]) == 4
    teacher.press("Results (CSV)")
    first = hall.table()[0]
    assert (first["round"], float(first["average"])) == ("1", pytest.approx(7 / 12))


def test_a_class_outlives_the_server_and_only_its_teacher_resumes_it(hall):
    teacher = hall.teacher()
    [phone] = playing(hall, teacher.share(), Ana=[4])
    hall.restart()
    phone.connect()
    assert (phone.view["name"], phone.view["answer"]) == ("Ana", [4])
    teacher = teacher.reloaded()
    assert teacher.said.startswith("The challenge is back, with 1 answer.")
    assert teacher.status == "Round 1: 1 answer."

    hall.restart()
    phone.connect()
    new, stranger = Page(hall, {}), Page(hall, {})  # Another browser, and then a pupil's.
    assert stranger.state.message is None and not new.state.classes
    new.press("Resume", "Reveal")
    assert phone.view["note"]["mu"] == pytest.approx(7 / 12)


def test_what_is_withheld_reaches_no_phone_and_no_record(hall):
    teacher = hall.teacher(SURVEY.changed(question="Esme?", sides=("Amara", "Bruno")))
    phone = Phone(hall, teacher.share(names=True), "key")
    phone.hand_in("Ana", [next(row for row in range(6) if row not in phone.view["shown"]["s0"])])
    teacher.press("Reveal")
    [[setup]] = [one.record.setups for one in hall.board.rooms.values()]
    sent = phone.heard + str([*map(classroom.unpack, setup)])
    assert not [word for word in (*NAMES, "girl", "year-nine") if word in sent]
    assert phone.view["results"]["rows"][-1]["mu"] == pytest.approx(7 / 12)
    assert phone.picture["names"] == list("123456") == list(teacher.state.scenario.network.names)


def test_what_is_withheld_reaches_no_visitor(hall):
    teacher = hall.teacher(where="Nodes")
    visitor = hall.visitor(teacher.share(names=True))
    assert place.of(visitor.state) == "Nodes"
    assert visitor.state.result.selection.mu == pytest.approx(7 / 12)
    [posting] = hall.board._postings.values()
    sent = visitor.screen + str([*map(classroom.unpack, posting)])
    assert not [word for word in (*NAMES, "girl", "year-nine") if word in sent]
    assert teacher.state.scenario.network.nodes == NAMES


def test_words_reach_the_class_only_once_the_teacher_has_ticked_them(hall):
    network = replace(PATH, attributes={"Vote for?": ("amara", "Brunno") * 3})
    coloured = {"colouring": "attribute", "colour_attribute": "Vote for?"}
    teacher = hall.teacher(SURVEY.changed(network=network, question="Esme?", **coloured), "Nodes")
    seen = hall.visitor(teacher.share(names=True)).screen
    assert not [word for word in ("amara", "Brunno", "Vote for", "Esme") if word in seen]
    assert [row["words"] for row in teacher.dialog["rows"]] == [
        ["Esme?"],
        ["Vote for?", "Brunno", "amara"],
    ]
    seen = hall.visitor(teacher.share(names=True, passed=[1])).screen
    assert "Brunno" in seen and "Esme" not in seen

    saving = Saving((teacher := teacher.reloaded()).state)
    saving._privacy.send = partial(setattr, teacher, "dialog")
    saving._web_page()
    assert teacher.dialog["chosen"]["names"]
    teacher.share(names=True)
    assert [row["passed"] for row in teacher.dialog["rows"]] == [False, True]


def test_a_page_that_shows_numbers_keeps_the_names(hall):
    teacher = hall.teacher()
    phone = Phone(hall, teacher.share(names=True), "key")
    for _ in range(2):
        teacher.state.undo(), teacher.state.undo()
        hall.settle()
        assert teacher.state.scenario.network.nodes == (1, 2, 3, 4, 5, 6)
        teacher = teacher.reloaded()
        assert teacher.status.startswith("Round 1") and "another" not in teacher.status
        assert not [name for name in NAMES if name in teacher.screen]
    teacher.state.change(k=2)
    hall.settle()
    teacher.press("Next round")
    places = phone.picture["places"]
    phone.connect()
    assert phone.view["shown"]["k"] == 2 and "Amara" not in phone.heard
    assert phone.picture["places"] == places

    Saving(teacher.state)._save()
    hall.settle()
    saved = load_scenario(io.BytesIO(hall.files[0]))
    assert (saved.network.nodes, saved.s0, saved.k) == (NAMES, ("Amara",), 2)
    assert "year-nine.csv" in dict(teacher.driver.control("Network").options)

    teacher.press("End", "End it", "Show the names")
    assert (teacher.state.scenario.network.nodes, teacher.state.scenario.k) == (NAMES, 2)


def test_an_example_is_shared_unasked_in_a_link_that_needs_no_server(hall):
    teacher = Page(hall, {})
    assert "#v4." in teacher.share() and not teacher.asked
    assert "link was closed" in hall.visitor("#play.0123456789").said


def test_without_the_launcher_share_says_what_it_cannot_do(hall):
    page = Page(hall, {"link": "shared.0123456789"}, launched=False)
    assert "only where it was made" in page.said and not page.state.restoring
    place.go(page.state, place.CHALLENGE)
    assert "#v4." in page.share() and "Everyone plays alone" in page.about
    page.state.open(SURVEY)
    assert page.share() == "" and "Send the file instead" in page.about
    assert page.share(address=None) == "" and "in a notebook" in page.about and page.asked
    place.go(page.state, classroom.PLACES["survey"])
    page.start(register="")
    assert "Phones need the server" in page.said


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

    monkeypatch.setattr(room, "MOST_PLAYERS", 1)
    monkeypatch.setattr(room, "MOST_ROUNDS", 1)
    place.go(teacher.state, place.CHALLENGE)
    playing(hall, link := teacher.share(), A=[4])
    assert Phone(hall, link, "B").hand_in("B", [4]) == "full"
    teacher.press("Reveal", "Next round")
    assert "End it, and start another" in teacher.said
