"""The commands on a network in pieces."""

from pathlib import Path

import pytest

FILE = "pieces.csv --directed --nodes views.csv"


@pytest.fixture(autouse=True)
def pieces(folder):
    """The pair a, b; f follows a, and z, who follows nobody."""
    Path("pieces.csv").write_text("Source,Target\na,b\nb,a\nf,a\nf,z\n")
    Path("views.csv").write_text("id,view\na,1\nb,3\nf,\nz,5\n")


def test_the_default_says_who_is_left_out_once(solve):
    ran = solve(f"select {FILE} --s0 a --alpha 0.5 --k 1 --json")
    assert ran.json["mu"] == 0.5 and "--whole" in ran.err
    assert ran.err.count("2 of 4 people") == 1


def test_whole_answers_for_everyone_from_their_own_answers(solve):
    asked = f"{FILE} --whole --s0 a --innate view --innate-scale 1 5 --json"
    found = solve(f"opinions {asked}").json
    assert found["opinions"] == {"a": 0, "b": 0, "f": 0.5, "z": 1}
    assert (found["unreached"], found["innate_share"]) == (1, 0.375)
    vote = solve(f"outcome {asked}").json
    assert (vote["votes_for"], vote["votes_against"], vote["undecided"]) == (1, 2, 1)
    ran = solve(f"select {asked} --alpha 0.6 --k 1 --barred f")
    assert ran.json["leaders"] == ["b"] and ran.err.count("No leader reaches 1 of the 4") == 1


def test_power_and_domination_by_piece(solve):
    asked = f"power {FILE} --whole --innate view --innate-scale 1 5"
    groups = solve(f"{asked} --json").json["groups"]
    assert [(g["members"], g["consensus"]) for g in groups] == [(["a", "b"], 0.25), (["z"], 1)]
    assert "closed group" in solve(asked).out
    ran = solve(f"domination {FILE} --whole --s0 a --json")
    assert ran.json["scores"] == {"a": 0, "b": 1, "f": None, "z": None}
    assert ran.json["mu"]["z"] == 0.375 and "2 of 4 people in the strong component" in ran.err
