"""The class as the network: its survey, and the experiment."""

import pytest

from solver.scenarios.kinds import EVIDENCE
from solver.scenarios.scenario import Scenario
from solver.teaching.experiment import FOUR, STAR
from tests.widgets.hall import NAMES, PATH, SURVEY, Page, Phone
from widgets.parts import place
from widgets.parts.classroom import PLACES
from widgets.tabs.analyse.evidence import Evidence
from widgets.tabs.play.run import OWN_TIES


def started(hall, use, scenario=SURVEY, **fields):
    teacher = hall.teacher(scenario, PLACES[use])
    teacher.start(**fields)
    return teacher


def ticks(phone, *names):
    return [number for number, name in phone.view["classmates"] if name in names]


def follows(network):
    rows, columns = network.adjacency.nonzero()
    return {(network.nodes[u], network.nodes[v]) for u, v in zip(rows, columns, strict=True)}


def test_a_register_becomes_a_network_and_no_phone_sees_anothers_answer(hall):
    teacher = started(hall, "survey", register="Ida\n\nJon\tLee\nKim\nLou\nMo")
    assert teacher.state.invitations == 1
    ida, jon, kim = (Phone(hall, teacher.share(), key) for key in "ijk")
    assert (kim.hand_in("Kym"), kim.hand_in("Ida"), ida.hand_in("Ida")) == (
        "needName",
        None,
        "takenName",
    )
    assert not any([kim.hand_in("Kim"), ida.hand_in("Ida"), jon.hand_in("Jon Lee")])  # A slip.
    for wrong in [101], [50, 0], [50, 1, 1], [50, 1, 2, 3, 4], [50, 9], 50, []:
        assert ida.hand_in("Ida", wrong) == "notAllowed"
    teacher.press("Close and open")
    assert "Nobody has ticked" in teacher.said and ida.view["open"]
    before = kim.heard
    ida.hand_in("Ida", [87, *ticks(ida, "Jon Lee", "Lou")])
    jon.hand_in("Jon Lee", [20, *ticks(jon, "Ida")])
    assert teacher.status == "2 answers from 5 people." and "Ida" not in teacher.screen
    teacher.press("Close and open", "Not yet")
    assert kim.heard == before

    teacher.press("Close and open", "With names")
    result = teacher.state.result
    assert follows(result.network) == {("Ida", "Jon Lee"), ("Ida", "Lou"), ("Jon Lee", "Ida")}
    assert teacher.state.scene.opinions[:2].tolist() == pytest.approx([0.87, 0.2])
    assert (result.scenario.question, result.scenario.sides) == ("Ban phones?", ("No", "Yes"))
    assert kim.hand_in("Kim", [5]) == "tooLate" and "87" not in kim.heard


def test_without_a_register_pupils_tick_those_who_have_joined(hall):
    teacher = started(hall, "survey", register="")
    ida, jon, rude = phones = [Phone(hall, teacher.share(), key) for key in ("Ida", "Jon", "Poo")]
    assert not any(phone.hand_in(phone.key) for phone in phones)
    ida.hand_in("Ida", [10, *ticks(ida, "Jon", "Poo")])
    jon.hand_in("Jon", [90])
    teacher.activity.who.value = True
    teacher.send(teacher.activity.roll.names, "Poo")
    teacher.press("Remove", "Results (CSV)")
    assert [name for _, name in jon.view["classmates"]] == ["Ida"] and not rude.view["name"]
    assert [list(row.values()) for row in hall.table()] == [
        ["Ida", "10", "Jon", "", ""],
        ["Jon", "90", "", "", ""],
    ]
    teacher.activity.who.value = False
    teacher.press("Close and open", "With numbers")
    assert sorted(teacher.state.scene.opinions) == pytest.approx([0.1, 0.9])
    assert teacher.state.scenario.question == "Ban phones?" and "Ida" not in teacher.screen
    assert "Class survey" in dict(teacher.driver.control("Network").options)
    teacher.share(names=True)
    assert teacher.dialog["chosen"]["names"]


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"register": "Ida\nIDA"}, "Two people are called IDA"),
        ({"register": "Ida, Jon, Kim"}, "a line of its own"),
        ({"register": "", "high": "no"}, "Both sides"),
    ],
)
def test_a_form_that_cannot_be_used_starts_nothing(hall, fields, cause):
    assert cause in started(hall, "survey", **fields).said and not hall.board.rooms


def test_an_experiment_on_the_classs_own_ties_by_hand(hall):
    teacher = started(hall, "experiment", Scenario(PATH), shape=OWN_TIES)
    assert "gives that person's answer away" in teacher.said and not hall.board.rooms
    teacher.press("Use them")
    amara, bruno, chloe, farid, late = phones = [
        Phone(hall, teacher.share(), name) for name in (*NAMES[:3], "Farid", "Esme")
    ]
    amara.hand_in("Amara", 10), bruno.hand_in("Bruno", 40)
    teacher.press("Deal places")
    assert "needs 3 players" in teacher.said
    chloe.hand_in("Chloe", 90), farid.hand_in("Farid", 60)
    teacher.shown.clear()
    teacher.press("Deal places", "Next round")
    assert [p.view["note"] and p.view["note"]["average"] for p in phones] == [
        40,
        50,
        40,
        None,
        None,
    ]
    assert late.hand_in("Esme", 50) == "watching"
    amara.hand_in("", 30), bruno.hand_in("", 44)

    hall.restart()
    for phone in phones:
        phone.connect()
    assert set(teacher.shown) == {"hidden"}
    teacher = Page(hall, {})
    teacher.press("Resume", "Go back")
    assert teacher.status == "Round 2: 2 of 4 have answered."
    teacher.press("Next round")
    assert bruno.view["note"] == {"last": 44, "average": 60, "holds": None}  # Chloe's 90 stands.
    teacher.press("Next round", "Wait", "Reveal", "Results (CSV)")
    # The forecast: 10 + .65 × 30, 40 + .65 × 10, 90 − .65 × 50 and 60; then 33.725, 42.275, 61.725.
    assert late.view["results"] == {"first": 50, "last": 56, "forecast": 49}
    rows = {(row["round"], row["name"]): row for row in hall.table()}
    assert [rows["2", "Chloe"][c] for c in ("saw", "answer", "answered", "forecast")] == [
        *("40.0", "90", "0", "57.5")
    ]
    assert "needs 10 people" in teacher.activity.replay.verdict.value
    # Only Amara and Bruno answered again: (3.725 + 1.725) / 2, against (20 + 4) / 2.
    assert teacher.activity.replay.summary.value == (
        "Nobody led. The forecast (λ = 0.65) missed a last answer by 2.7 on average, "
        "and “nobody changes” by 12.0."
    )


def test_leaders_are_told_alone_and_the_class_gets_its_own_susceptibility(hall):
    teacher = started(hall, "experiment", shape=FOUR)
    link = teacher.share()
    phones = [Phone(hall, link, f"P{i}") for i in range(24)]
    first = {phone: 37 * i % 101 for i, phone in enumerate(phones)}
    for phone in phones:
        phone.hand_in(phone.key, first[phone])
    teacher.shown.clear()
    teacher.press("Deal places")
    teacher.driver.send("node", 5)
    teacher.state.change(alpha=0.1)
    hall.settle()
    assert "recruits nobody for Yes" in teacher.activity.advice.value
    teacher.state.change(alpha=0.7)
    hall.settle()
    recruits = teacher.state.result.s1
    for _ in range(6):
        teacher.press("Next round")
        for phone in phones:
            note = phone.view["note"]
            answer = round(0.6 * first[phone] + 0.4 * note["average"])
            if note["holds"] is not None:
                assert phone.hand_in("", 50) == "notAllowed"
            assert phone.hand_in("", answer if note["holds"] is None else note["holds"]) is None
    teacher = teacher.reloaded()
    blue, orange = ([p for p in phones if p.view["note"]["holds"] == end] for end in (0, 100))
    assert (len(blue), len(orange)) == (1, len(recruits)) and recruits
    assert set(teacher.shown) == {"hidden"} and "P1" not in teacher.activity.roll.names.html
    assert not [other for other in phones[1:] if f'"{other.key}"' in phones[0].heard]

    teacher.press("Reveal")
    replay = teacher.activity.replay
    assert replay.summary.value.startswith(f"{blue[0].key} led for No.")
    assert teacher.state.overlay.opinions[4] == 0 and "moved by" not in replay.found.verdict
    assert replay.found.susceptibility == pytest.approx(0.4, abs=0.03)
    teacher.press("Open as a scenario")
    scenario = teacher.state.scenario
    assert (scenario.s0, set(scenario.pinned), scenario.after) == ((5,), set(recruits), None)
    real = [answer / 100 for answer in scenario.network.attributes["Round 7"]]
    assert teacher.state.result.opinions == pytest.approx(real, abs=0.03)
    place.go(teacher.state, EVIDENCE)
    hall.settle()
    assert teacher.driver.part(Evidence).verdict.value == scenario.evidence.verdict

    place.go(teacher.state, PLACES["experiment"])
    teacher.press("End", "End it")
    teacher.start(shape=STAR)
    [setup] = teacher.state.classes["experiment"].setups
    assert setup["susceptibility"] == scenario.susceptibility != 0.65


@pytest.mark.parametrize(("shape", "count"), [(STAR, 28), (OWN_TIES, 6)])
def test_a_rehearsal_needs_no_phone_and_says_that_it_is_one(hall, shape, count):
    teacher = started(hall, "experiment", shape=shape, question="", rehearse=True)
    assert teacher.status == f"Round 1: {count} answers. {count} are simulated."
    teacher.press("Deal places", "Next round", "Next round", "Reveal", "Results (CSV)")
    assert "simulated players" in teacher.state.overlay.caption and not teacher.state.invitations
    assert [row["simulated"] for row in hall.table()] == ["1"] * 3 * count
    teacher.press("Open as a scenario")
    assert "simulated" in teacher.state.scenario.title and teacher.state.scenario.evidence is None
