"""The lessons' widgets, and the numbers in their exercises, against a direct solve."""

import re
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from pytest import approx

from solver import Contest, read_network
from tests.real_data import ROOT
from widgets.lessons import Choosing, Duel, Settling, Spreadsheet, Walking, club
from widgets.lessons.spreadsheet import TEAM

CLUB = club()


def settled(s0, s1):
    """Each member's opinion, from (D - A) x = 0 with the leaders' rows replaced."""
    adjacency = CLUB.adjacency.toarray()
    system, leaders = np.diag(adjacency.sum(axis=1)) - adjacency, CLUB.indices([*s0, *s1])
    system[leaders] = np.eye(12)[leaders]
    values = np.linalg.solve(system, [float(name in s1) for name in CLUB.nodes])
    return dict(zip(CLUB.nodes, values, strict=True))


def mu(s0, s1):
    return np.mean([*settled(s0, s1).values()])


def click(lesson, *names):
    for name in names:
        lesson.picture._handle_custom_msg({"node": lesson.network.index(name)}, [])


def painted(lesson):
    return dict(zip(lesson.network.nodes, map(float, lesson.picture.paint["values"]), strict=True))


def scores(duel):
    """Each challenger's score over the leader, and the leader's over them, as they are shown."""
    rows = re.findall(r"<td>([\d.]+)<i.*?<th>(\w+)</th>.*?</i>([\d.]+)", duel.bars.value)
    return {row[1]: float(row[2]) for row in rows}, {row[1]: float(row[0]) for row in rows}


def answers(number):
    """The numbers with a decimal point in a lesson's hidden answers."""
    text = next((ROOT / "notebooks").glob(f"{number}-*.ipynb")).read_text(encoding="utf-8")
    hidden = " ".join(re.findall(r"<details>(.*?)</details>", text, re.DOTALL))
    return re.findall(r"\d+\.\d+", hidden)


def test_the_club_is_the_sample_network_of_the_docs():
    sample = read_network(ROOT / "docs" / "club.csv")
    order = sample.indices(CLUB.nodes)
    assert (sample.adjacency[order][:, order] != CLUB.adjacency).nnz == 0


@pytest.mark.parametrize("start", range(4))
def test_every_start_settles_in_the_same_place(start):
    lesson = Settling(CLUB, ["Ana"], ["Kai"])
    lesson.start.index = start
    if start < 3:
        assert painted(lesson)["Fay"] == (0.5, 0, 1)[start]
    lesson.frame.value = lesson.frame.last
    assert painted(lesson) == approx(settled(["Ana"], ["Kai"]), abs=0.011)


def test_a_click_moves_someone_through_the_parties():
    lesson = Settling(CLUB, ["Ana"], ["Kai"])
    click(lesson, "Lena", "Kai")
    assert (lesson.s0, lesson.s1) == (["Ana", "Kai"], ["Lena"])
    click(lesson, "Kai")
    assert "settles" not in lesson.sentence.value and lesson.curves.y.size == 12
    lesson.frame.value = lesson.frame.last
    assert lesson.sentence.value.endswith(f"settles at {mu(['Ana'], ['Lena']):.3f}.")
    click(lesson, "Ana")
    assert "needs a leader" in lesson.sentence.value
    assert lesson.s0 == ["Ana"]
    click(lesson, "Lena")
    assert lesson.sentence.value.endswith("settles at 0.000.")


def test_walkers_approach_the_opinion_and_restart_on_a_click():
    lesson = Walking(CLUB, ["Ana"], ["Kai"], "Fay")
    lesson.act(lambda: lesson.release(10_000))
    assert lesson.verdicts.mean() == approx(settled(["Ana"], ["Kai"])["Fay"], abs=0.02)
    assert all(CLUB.adjacency[u, v] for u, v in lesson.picture.paint["trail"])
    click(lesson, "Kai")
    lesson.act(lambda: lesson.release(1))
    assert lesson.sentence.value.startswith("Of 1 walker from Kai, 1 met Orange first")


def test_the_bars_of_a_duel_share_out_the_average():
    lesson = Duel(CLUB, "Ana", "Eli")
    lesson.leader.value = "Hana"
    over, under = scores(lesson)
    assert len(over) == 11
    for name in over:
        assert over[name] / (over[name] + under[name]) == approx(mu(["Hana"], [name]), abs=0.005)
    click(lesson, "Hana")
    assert "unopposed" in lesson.sentence.value


def test_choosing_keeps_to_the_budget_and_hides_the_answer():
    lesson = Choosing(CLUB, ["Eli"], 0.7, 2)
    click(lesson, "Eli", "Ana", "Gus", "Lena")
    assert lesson.picks == ["Ana", "Gus"]
    assert "Let one go" in lesson.sentence.value
    assert "Ben, Jo" not in lesson.scores.value
    lesson.reveal.value = True
    assert f"<td>Ben, Jo</td><td>{mu(['Eli'], ['Ben', 'Jo']):.4f}</td>" in lesson.scores.value
    lesson.k.value = 1
    assert f"{mu(['Eli'], ['Ana']):.4f}" in lesson.sentence.value


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("", "Your rows"),
        ("From,To\na,b\nb,", "line 3"),
        ("\n".join(f"n{i},n{(i + 1) % 61}" for i in range(61)), "Files tab"),
    ],
)
def test_bad_rows_are_explained_and_the_picture_stays(rows, cause):
    lesson = Spreadsheet()
    before = painted(lesson)
    lesson.rows.value = rows
    assert cause in lesson.sentence.value
    assert painted(lesson) == before


def test_pasted_cells_are_read():
    lesson = Spreadsheet()
    lesson.meaning.index = 2
    lesson.rows.value = "Van Dyke\tZoë\nZoë\t007\n"
    assert lesson.s0 == ["Zoë"]
    click(lesson, "Zoë")
    assert lesson.sentence.value == "Click someone to lead Blue."
    click(lesson, "007")
    assert painted(lesson) == {"Van Dyke": 1, "Zoë": 0.5, "007": 0}


def test_the_answers_of_lesson_1():
    fenced = mu(["Ana"], ["Ben", "Cleo", "Dev"])
    kai = settled(["Ana"], ["Lena"])["Kai"]
    assert answers(1) == [f"{kai:.2f}", f"{mu(['Ana'], ['Lena']):.3f}", f"{fenced:.3f}"]
    assert max(mu(["Ana"], pair) for pair in combinations(CLUB.nodes[1:], 2)) < fenced


def test_the_answers_of_lesson_2():
    opinions = settled(["Ana"], ["Kai"])
    assert answers(2) == [f"{opinions[name]:.2f}" for name in ("Ben", "Dev", "Cleo")]
    doubled = replace(CLUB, adjacency=CLUB.adjacency * 2)
    times = [Contest(network, ["Ana"]).settling_time(["Kai"]) for network in (CLUB, doubled)]
    assert times[1] == approx(times[0] / 2)


def test_the_answers_of_lesson_3():
    over, under = scores(Duel(CLUB, "Ana", "Eli"))
    means = {name: mu(["Ana"], [name]) for name in over}
    assert min(means, key=lambda name: abs(means[name] - 0.5)) == "Kai"
    assert max(over, key=over.get) == min(means, key=means.get) == "Lena"
    assert max(means, key=means.get) == "Eli"
    assert answers(3) == [
        *(f"{over['Kai']:.1f}", f"{under['Kai']:.1f}", f"{means['Kai']:.3f}"),
        *(f"{means['Lena']:.3f}", f"{over['Lena']:.1f}", f"{under['Lena']:.1f}"),
        *(f"{over['Eli']:.1f}", f"{under['Eli']:.1f}"),
    ]


def test_the_answers_of_lesson_4():
    pairs = combinations([name for name in CLUB.nodes if name != "Eli"], 2)
    ranked = sorted(pairs, key=lambda pair: abs(mu(["Eli"], pair) - 0.7))
    with_hana = [pair for pair in ranked if "Hana" in pair][:2]
    assert [*with_hana, ranked[0]] == [("Fay", "Hana"), ("Cleo", "Hana"), ("Ben", "Jo")]
    means = [mu(["Eli"], leaders) for leaders in (*with_hana, ranked[0], ["Jo"])]
    gain = mu(["Eli"], ["Hana", "Jo"]) - mu(["Eli"], ["Hana"])
    assert answers(4) == [f"{value:.3f}" for value in (*means, gain)]


def test_the_answers_of_lesson_5():
    lesson = Spreadsheet()
    assert "Against Omar, Orange recruits Quinn, Sam." in lesson.sentence.value
    lesson.meaning.value = "A influences B"
    assert "Against Omar, Orange recruits Pia, Noor." in lesson.sentence.value
    lesson.strong.value = True
    assert "Sam" not in lesson.network.nodes
    lesson.rows.value = TEAM.replace("Quinn,Rui,,", "Quinn,Rui,Sam,")
    assert "Sam" in lesson.network.nodes
