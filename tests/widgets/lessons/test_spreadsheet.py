"""Lesson 5 with rows that can be read in several ways."""

from tests import real_data
from tests.solver.reading.support import spelt
from widgets.lessons import Spreadsheet


def test_a_question_is_answered_in_the_import_step():
    lesson = Spreadsheet()
    lesson.rows.value = "Name,Likes,Avoids\nAl,Bo;Cy,Bo\nBo,Al,Cy\nCy,Al,Al"
    assert "several questions" in lesson.sentence.value
    lesson.step.readings.children[1].click()
    assert spelt(lesson.network) == "Al>Bo:1 Bo>Cy:1 Cy>Al:1"
    assert not lesson.step.readings.children


def test_a_pasted_class_is_whole_with_a_switch_for_the_strong_component():
    lesson = Spreadsheet()
    lesson.rows.value = real_data.SURVEY.read_text(encoding="utf-8")
    assert (lesson.count.value, len(lesson.network)) == ("28 of 28 people", 28)
    lesson.strong.value = True
    assert (lesson.count.value, len(lesson.network)) == ("20 of 28 people", 20)
