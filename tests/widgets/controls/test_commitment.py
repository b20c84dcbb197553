"""Commitment by every way in, against the slow reference."""

import io
import json

import pytest

from solver import Contest, InputError
from solver.cli import main
from solver.exports.page import carried
from solver.exports.page_data import page_data
from solver.scenarios.document import load_scenario, save_scenario, scenario_bytes
from solver.scenarios.link import from_link, to_link
from solver.scenarios.ready_made import example_scenario
from tests import reference

KARATE = example_scenario()
SLIDER, KIND = "How far leaders commit", "Kind of leader"


def truth(s1, commitment=0.6, **others):
    ties = KARATE.network.adjacency.toarray()
    return reference.committed(ties, [0], list(s1), commitment, **others)


def test_a_file_and_a_link():
    asked = KARATE.changed(kappa=2).changed(commitment=0.6, susceptibility=0.8)
    saved = load_scenario(io.BytesIO(scenario_bytes(asked)))
    for scenario in saved, from_link(to_link(asked, KARATE), KARATE):
        result = scenario.solve()
        assert result.s1 and result.opinions == pytest.approx(truth(result.s1, susceptibility=0.8))
    with pytest.raises(InputError, match="not both"):
        KARATE.changed(kappa=2, commitment=0.6)


def test_the_commands(tmp_path, capsys):
    save_scenario(KARATE, path := tmp_path / "karate.json")

    def run(command, flags):
        line = [command, str(path), "--s0", "0", "--commitment", "0.6", "--json", *flags.split()]
        assert main(line) == 0
        return json.loads(capsys.readouterr().out)

    assert list(run("opinions", "--s1 33")["opinions"].values()) == pytest.approx(truth([33]))
    assert run("domination", "")["mu"]["5"] == pytest.approx(truth([5]).mean())
    (row,) = run("sweep", f"--alpha 0.6 --k 2 --workers 1 --out {tmp_path / 'rows.csv'}")["rows"]
    for found in run("select", "--alpha 0.6 --k 2"), run("fewest", "--alpha 0.6 --work 50"), row:
        assert found["mu"] == pytest.approx(truth(found["leaders"]).mean())
    with pytest.raises(SystemExit):
        run("opinions", "--kappa 1")
    assert "--commitment takes the place of --kappa" in capsys.readouterr().err


def test_the_page_of_one_file_gets_the_same_leaders_as_a_stubbornness():
    kappa = page_data(carried(KARATE.changed(commitment=0.6, susceptibility=0.5)))["kappa"]
    opinions = Contest(KARATE.network, [0], kappa, susceptibility=0.5).opinions([33])
    assert opinions == pytest.approx(truth([33], susceptibility=0.5))
    with pytest.raises(InputError, match="one commitment for all"):
        carried(KARATE.changed(commitment=0.6, susceptibility=0))


def test_the_slider_and_the_kind_of_leader(drive):
    page = drive()

    def shown():
        scenario, slider = page.state.scenario, page.control(SLIDER)
        figure = slider.value if slider.readout else None
        return page.control(KIND).label, figure, scenario.commitment, scenario.kappa

    assert shown() == ("Absolute: never move", 1, None, None)
    page.set(SLIDER, 0.3)
    assert shown() == ("Partly committed", 0.3, 0.3, None)
    assert page.state.result.opinions == pytest.approx(truth(page.state.result.s1, 0.3))
    page.set(KIND, "Influenced: listen too")
    assert shown() == ("Influenced: listen too", None, None, 1)
    page.set(SLIDER, 0.6)
    assert shown() == ("Partly committed", 0.6, 0.6, None)
    page.state.undo()
    assert shown() == ("Influenced: listen too", None, None, 1)
    page.set(KIND, "Partly committed")
    assert shown() == ("Partly committed", 0.6, 0.6, None)
    page.set(KIND, "Absolute: never move")
    assert shown() == ("Absolute: never move", 1, None, None)
