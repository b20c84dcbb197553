"""Analyse, Evidence: from two surveys to a susceptibility that the scenario remembers."""

import io
from dataclasses import replace

import numpy as np
import pytest

from solver import Contest, InputError, fit
from solver.exports.privacy import Choice, withheld
from solver.exports.report import html_report
from solver.networks.made_up import group, school
from solver.scenarios.document import (
    from_document,
    load_scenario,
    scenario_bytes,
    settings_document,
)
from solver.scenarios.evidence import fitted, using, whether_checked
from solver.scenarios.ready_made import example_scenario
from solver.scenarios.scenario import Scenario
from widgets.dashboard import Tabs
from widgets.lessons import Averaging, real_people
from widgets.parts import place
from widgets.stage.footnote import Footnote
from widgets.stage.network_view import NetworkView

FOUND = fit(school(), "Autumn", "Spring", groups="Class")


@pytest.fixture
def opened(drive):
    def opened(source, **settings):
        driver = drive(source, tab="Analyse/Evidence", **settings)
        return driver, driver.part(Tabs).panels["Analyse"].activities["Evidence"]

    return opened


def test_a_fit_is_shown_used_saved_reported_and_forgotten(opened):
    driver, evidence = opened(example_scenario("school"))
    state, line = driver.state, driver.part(Footnote).checked
    assert (evidence.verdict.value, line.value) == (FOUND.verdict, "")
    assert "no change 1.39, no ties 0.85, model 0.80" in evidence.figures.value

    evidence.use.click()
    state.wait()
    later = {"innate": "Spring", "innate_scale": [0, 10], "susceptibility": FOUND.susceptibility}
    assert state.result.selection == Contest(school(), [], **later).select(0.7, 8)
    assert line.value == "Checked on 113 people: the ties helped to predict their answers."
    assert evidence.use.disabled and len(state.history.past) == 1
    assert load_scenario(io.BytesIO(scenario_bytes(state.scenario))).evidence == FOUND.findings()
    report = html_report(state.scene, state.drawing, "").decode()
    assert FOUND.verdict in report and "fitted to “Autumn” and “Spring”" in report
    numbered = withheld(state.scenario, Choice(names=True, unused=True))
    assert whether_checked(numbered) == line.value and b"Autumn" not in scenario_bytes(numbered)

    for change in {"susceptibility": 0.8}, {"conviction": 1.0}:
        state.change(**change)
        state.wait()
        assert line.value.startswith("The model was not checked") and not evidence.use.disabled
        assert "was not checked" in html_report(state.scene, state.drawing, "").decode()
        state.undo()
        state.wait()
        assert line.value.startswith("Checked on")


def test_the_network_is_coloured_by_either_change_or_their_difference(opened):
    driver, evidence = opened(example_scenario("school"), whole=False)
    state, rows = driver.state, school().indices(driver.state.result.network.nodes)
    predicted, observed = FOUND.predicted - FOUND.before, FOUND.after - FOUND.before
    state.reveal(state.result.network.nodes[0])
    for name, values in [
        ("Predicted", predicted),
        ("Difference", FOUND.after - FOUND.predicted + 0 * observed),
        ("Observed", observed),
    ]:
        evidence.colours.press(name)
        np.testing.assert_allclose(state.shown.values, values[rows], atol=1e-9)
    card = dict(driver.part(NetworkView).companion.card["rows"])
    assert float(card["Observed change"]) == observed[rows[0]]
    evidence.colours.press("Observed")
    assert state.overlay is None


@pytest.mark.parametrize("heading", ["Autumn", "Spring"])
def test_a_second_survey_is_joined_and_fitted_at_once(opened, heading):
    network = school()
    later = network.attributes.pop("Spring")
    rows = (f"{v},{'' if x is None else x}\n" for v, x in zip(network.nodes, later, strict=True))
    own = {"innate": "Autumn", "innate_scale": [0, 10], "groups": "Class", "whole": True}
    driver, evidence = opened(network, **own)
    assert evidence.verdict.value.startswith("Ask one question twice")
    with driver.state.guard():
        evidence.picker._receive("later.csv", f"Name,{heading}\n{''.join(rows)}".encode())
    driver.state.wait()
    assert evidence.verdict.value == FOUND.verdict and len(driver.state.history.past) == 1


def test_unknown_words_are_put_in_order_first(opened):
    words, network = ["nie", "selten", "oft"], group(60, susceptibility=0.5)
    columns = {
        name: tuple(words[int(np.clip(3 * x, 0, 2))] for x in values)
        for name, values in network.attributes.items()
    }
    network = replace(network, attributes=columns)
    driver, evidence = opened(network, whole=True)
    driver.set("First answers", "first")
    driver.set("Second answers", "second")
    assert "order is not known" in evidence.verdict.value
    driver.press("Put them in order")
    assert place.of(driver.state) == "What if/Conviction"
    driver.state.change(innate_scale=words)
    with driver.state.guard():
        place.go(driver.state, "Analyse/Evidence")
    driver.state.wait()
    assert evidence.verdict.value == fit(network, "first", "second", scale=words).verdict


def test_a_refusal_stands_beside_the_menus(opened):
    driver, evidence = opened(example_scenario("school"), after="Autumn")
    assert evidence.verdict.value.startswith("Nobody's answer changed")
    assert driver.state.message is None and "os-hidden" in evidence.use._dom_classes


def test_the_users_end_of_the_scale_is_kept_and_two_scales_are_noticed():
    first = tuple(1 + i % 5 for i in range(30))
    columns = {"a": first, "b": (*first[1:], 7), "c": tuple(20 * x for x in first)}
    network = replace(group(30), attributes=columns)
    scenario = Scenario(network, before="a", after="b", innate="a", innate_scale=[5, 1])
    assert using(scenario, fitted(scenario))["innate_scale"] == ("7", "1")
    with pytest.raises(InputError, match="different scales"):
        fitted(scenario.changed(after="c"))


@pytest.mark.parametrize(
    "damage", [{"scored": 0}, {"interval": [1]}, {"errors": {}}, {"doubt": "<b>"}, {"drift": "x"}]
)
def test_damaged_findings_do_not_open(damage):
    scenario = example_scenario("school")
    document = settings_document(scenario.changed(**using(scenario, FOUND)))
    document["settings"]["evidence"]["dict"] = [
        [key, damage.get(key, value)] for key, value in document["settings"]["evidence"]["dict"]
    ]
    with pytest.raises(InputError, match="damaged"):
        from_document(document, network=scenario.network)


def test_in_the_lesson_likeness_fools_the_fit(monkeypatch, tmp_path):
    lesson, said = Averaging(), {}
    lesson.tell.value = True
    for name in "ABC":
        lesson.group.label = name
        said[name] = (lesson.found.ties_help, "likeness alone" in lesson.sentence.value)
    assert said == {"A": (True, False), "B": (False, False), "C": (True, True)}
    assert lesson.truth.value.startswith("Nobody listens")
    monkeypatch.setenv("OPINION_SHIFT_DATA", str(tmp_path))
    assert "was not found" in real_people().data
