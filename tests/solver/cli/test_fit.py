import json

import pytest

from solver import fit
from solver.cli import main
from solver.networks.made_up import school
from tests.real_data import ROOT

SURVEYS = [
    str(ROOT / "docs" / "school-autumn.csv"),
    "--nodes",
    str(ROOT / "docs" / "school-spring.csv"),
]
COLUMNS = ["--before", "Autumn", "--after", "Spring"]


def test_the_manuals_surveys_give_the_fit_of_the_made_up_school(capsys):
    flags = ["--groups", "Class", "--leaders", "Pupil 1", "Pupil 2", "--seed", "3", "--json"]
    assert main(["fit", *SURVEYS, *COLUMNS, *flags]) == 0
    printed = json.loads(capsys.readouterr().out)
    found = fit(school(), "Autumn", "Spring", groups="Class", leaders=["Pupil 1", "Pupil 2"], rng=3)
    assert printed["predicted"] == pytest.approx(
        dict(zip(school().nodes, found.predicted, strict=True))
    )
    for name in "susceptibility", "drift", "to_mean", "likeness", "scored", "leaders_moved":
        assert printed[name] == pytest.approx(getattr(found, name))
    assert (printed["ties_help"], printed["interval"]) == (True, list(found.interval))
    assert printed["verdict"] == found.verdict


def test_the_table_ends_with_the_verdict_and_a_refusal_names_its_cause(capsys):
    assert main(["fit", *SURVEYS, *COLUMNS]) == 0
    assert "Knowing who follows whom helped to predict" in capsys.readouterr().out
    assert main(["fit", *SURVEYS, *COLUMNS, "--scale", "1", "5"]) == 1
    assert "not on the scale 1, 5" in capsys.readouterr().err


def test_a_result_that_rests_on_own_opinions_says_that_it_was_not_checked(capsys):
    own = ["--innate", "Autumn", "--innate-scale", "0", "10", "--susceptibility", "0.5"]
    assert main(["select", *SURVEYS, *own, "--alpha", "0.6", "--k", "2"]) == 0
    assert "The model was not checked" in capsys.readouterr().err
