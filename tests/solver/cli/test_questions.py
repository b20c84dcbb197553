"""The what-if questions on the command line, on the path a - b - c - d - e."""

from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def people():
    rows = "a,0,left,9\nb,0,left,4\nc,0,right,3\nd,1,right,2\ne,1,right,1\n"
    Path("people.csv").write_text("id,view,side,fee\n" + rows)


def test_power_and_the_consensus(solve):
    found = solve("power path.csv --nodes people.csv --innate view --json").json
    assert found["power"] == pytest.approx(
        {"a": 1 / 8, "b": 1 / 4, "c": 1 / 4, "d": 1 / 4, "e": 1 / 8}
    )
    assert found["consensus"] == pytest.approx(3 / 8)
    line = "power path.csv --nodes people.csv --innate side --innate-value right --json"
    assert solve(line).json["consensus"] == pytest.approx(5 / 8)
    assert solve("power path.csv").out.splitlines()[1].split() == ["b", "0.250000"]


def test_a_self_loop_in_the_file_adds_power(solve):
    Path("loop.csv").write_text("Source,Target,Weight\na,b,1\nb,a,1\na,a,2\n")
    assert solve("power loop.csv --json").json["power"] == pytest.approx({"a": 0.75, "b": 0.25})


def test_no_party_0_and_susceptibility(solve):
    line = "opinions path.csv --nodes people.csv --innate view --json --susceptibility"
    found = solve(line, 0).json
    assert list(found["opinions"].values()) == [0, 0, 0, 1, 1]
    found = solve(line.replace("opinions", "outcome"), 0).json
    assert (found["vote_share"], found["disagreement"]) == (0.4, 1)
    assert found["polarisation"] == pytest.approx(1.2)
    chosen = solve("select path.csv --susceptibility 0 --innate 0 --alpha 0.4 --k 3 --json").json
    assert (len(chosen["leaders"]), chosen["mu"]) == (2, pytest.approx(0.4))


@pytest.mark.parametrize(
    ("flags", "mu"),
    [
        ("--audience-nodes b c", 0.375),
        ("--audience view", 0.875),
        ("--audience side --audience-value right", 0.75),
    ],
)
def test_an_audience(solve, flags, mu):
    found = solve(f"opinions path.csv --nodes people.csv --s0 a --s1 e --json {flags}").json
    assert found["mu"] == pytest.approx(mu)


def test_costs_and_a_budget(solve):
    line = "select path.csv --nodes people.csv --s0 a --alpha 1 --k 2 --method best --costs"
    found = solve(line, "fee", "--budget", 2, "--json").json
    assert (found["leaders"], found["cost"], found["mu"]) == (["d"], 2, pytest.approx(0.6))
    assert solve(line, "followers", "--budget", 1, "--json").json["leaders"] == ["e"]
    assert ["cost", "2"] in [
        row.split() for row in solve(line, "fee", "--budget", 2).out.split("\n")
    ]
    fewest = solve("fewest path.csv --s0 a --alpha 0.7 --costs followers --json").json
    assert (fewest["leaders"], fewest["cost"]) == (["c"], 2)


def test_a_sweep_takes_the_same_settings(solve):
    flags = "--susceptibility 0.5 --innate 0 --audience-nodes a b --costs followers --budget 1"
    chosen = solve(f"select path.csv --alpha 1 --k 2 --json {flags}").json
    line = f"sweep path.csv --alpha 1 --k 2 --out rows.csv --workers 1 {flags}"
    (row,) = solve(line, "--json").json["rows"]
    assert (row["leaders"], row["cost"], row["mu"]) == (["a"], 1, pytest.approx(chosen["mu"]))
    assert "cost" in solve(line).out


def test_a_reply(solve):
    found = solve("reply path.csv --s0 a --s1 e --k 1 --json").json
    assert (found["leaders"], found["optimal"]) == (["d"], True)
    assert (found["before"], found["mu"]) == pytest.approx((0.5, 0.2))
    assert "party 0 adds    d" in solve("reply path.csv --s0 a --s1 e --k 1").out


def test_a_spread(solve):
    line = "spread path.csv --s0 a --s1 e --json --missing"
    found = solve(line, 0.2).json
    assert found == solve(line, 0.2).json
    assert (found["low"], found["high"]) == pytest.approx((0.2, 0.8), abs=0.01)
    assert solve(line, 0).json["high"] == pytest.approx(0.5)
    assert "high (95%)" in solve("spread path.csv --s0 a --s1 e").out


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("opinions path.csv --s1 e", 2, "--s0 is required, unless"),
        ("opinions path.csv --conviction 0", 1, "nothing anchors"),
        ("opinions path.csv --conviction 1 --susceptibility 1", 2, "only one"),
        ("opinions path.csv --s0 a --audience-value x", 2, "without --audience"),
        ("opinions path.csv --s0 a --audience-nodes z", 1, "no node 'z'"),
        ("select path.csv --s0 a --alpha 1 --k 1 --budget 2", 2, "without --costs"),
        ("select path.csv --nodes people.csv --s0 a --alpha 1 --k 1 --costs side", 1, "node 'a'"),
        ("spread path.csv --s0 a --missing 10", 1, "not 10"),
    ],
)
def test_refusals(solve, line, status, words):
    ran = solve(line)
    assert (ran.status, ran.out) == (status, "")
    assert words in ran.err


def test_the_default_method_says_that_a_target_is_out_of_reach(solve):
    ran = solve("select path.csv --s0 a --alpha 0.95 --k 1 --json")
    assert (ran.json["out_of_reach"], ran.json["ceiling"]) == (True, pytest.approx(0.8))
    assert "out of reach" in ran.err
    assert "reach" not in solve("select path.csv --s0 a --alpha 0.72 --k 1").err


def test_fewest_gives_a_least_count(solve):
    assert solve("fewest path.csv --s0 a --alpha 0.7 --json").json["least_count"] == 1


def test_rewire(solve):
    line = "rewire path.csv --s0 a --s1 e --count 1 --goal"
    found = solve(f"{line} polarisation --json").json
    assert found["ties"] == [["b", "d"]]
    assert found["polarisation"] == pytest.approx(2 / 4 + 2 / 64)
    assert solve(f"{line} 1 --cut --among anyone").out.splitlines()[1].split() == ["a", "b"]
    assert "polarisation" in solve(f"{line} peace").err


def test_simulate(solve):
    line = "simulate path.csv --s0 a --s1 e --rule threshold"
    found = solve(f"{line} --rounds 4 --runs 2 --kappa 1 --json").json
    assert found["averages"] == pytest.approx([0.2, 0.4, 0.6, 0.8, 0.8])
    assert (found["opinions"]["b"], len(found["means"])) == (1, 2)
    assert "left out" in found["notes"][-1]
    assert "0.200000" in solve(f"{line} --threshold 0.6").out


@pytest.mark.parametrize(
    ("line", "proven"),
    [
        ("select path.csv --s0 a --alpha 0.6 --k 1 --method best", True),
        ("select path.csv --s0 a --alpha 0.55 --k 1 --method degree", False),
        ("fewest path.csv --s0 a --alpha 0.6", True),
        ("reply path.csv --s0 a --s1 e --k 1", True),
    ],
)
def test_a_proof_is_said_to_hold_under_this_model(solve, line, proven):
    ran = solve(line)
    assert ran.out.split()[-1] == ("yes" if proven else "no")
    assert ("The proof holds under this model." in ran.err) == proven
