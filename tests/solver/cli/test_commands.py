import csv
import json
from pathlib import Path

import pytest
from pytest import approx

from solver.methods import METHODS
from tests.real_data import data_file, file_case


def test_info_counts_what_is_kept_and_says_what_is_not(solve):
    Path("tail.txt").write_text("a b\nb a\nb c\nc b\nc d\n")
    ran = solve("info tail.txt --json")
    assert [ran.json[key] for key in ("nodes", "edges", "directed", "left_out")] == [3, 4, True, 1]
    assert "3 of 4 nodes" in ran.err
    assert ran.json["notes"] == ran.err.splitlines()
    assert solve("info tail.txt --conviction 1 --json").json["nodes"] == 4


def test_opinions_rise_evenly_along_a_path(solve):
    answer = solve("opinions path.csv --s0 a --s1 e --json").json
    assert answer["opinions"] == approx({"a": 0, "b": 1 / 4, "c": 2 / 4, "d": 3 / 4, "e": 1})
    assert answer["mu"] == approx(1 / 2)


def test_the_table_of_opinions(solve):
    assert solve("opinions path.csv --s0 a --s1 c").out.splitlines() == [
        "node   opinion  leads",
        "a     0.000000  party 0",
        "b     0.500000",
        "c     1.000000  party 1",
        "d     1.000000",
        "e     1.000000",
        "",
        "average (mu)  0.700000",
    ]


def test_influenced_leaders_add_a_resistor_at_each_end(solve):
    opinions = solve("opinions path.csv --s0 a --s1 e --kappa 1 --json").json["opinions"]
    assert list(opinions.values()) == approx([1 / 6, 2 / 6, 3 / 6, 4 / 6, 5 / 6])


@pytest.mark.parametrize(("flag", "innate"), [("", 0.5), ("--innate 0.8", 0.8), ("--innate 0", 0)])
def test_conviction_keeps_every_piece(solve, flag, innate):
    Path("pieces.txt").write_text("a b\nc d\n")
    ran = solve(f"opinions pieces.txt --s0 a --conviction 1 {flag} --json")
    assert ran.json["opinions"] == approx({"a": 0, "b": innate / 2, "c": innate, "d": innate})
    assert "left out" not in ran.err


@pytest.mark.parametrize(
    ("flags", "opinion"),
    [
        ("", 3 / 4),
        ("--unweighted", 1 / 2),
        ("--reverse", 1 / 6),
        ("--undirected", (3 + 1) / (3 + 1 + 1 + 5)),
    ],
)
def test_reading_flags_change_whom_b_follows(solve, flags, opinion):
    Path("arrows.txt").write_text("b a 1\nb c 3\na b 5\nc b 1\n")
    answer = solve(f"opinions arrows.txt --s0 a --s1 c {flags} --json").json
    assert answer["opinions"]["b"] == approx(opinion)


def test_directed_and_drop_nonpositive(solve):
    Path("ring.txt").write_text("a b 1\nb c 1\nc a 1\nc d -1\n")
    assert "--drop-nonpositive" in solve("info ring.txt").err
    answer = solve("info ring.txt --drop-nonpositive --directed --json").json
    assert (answer["nodes"], answer["edges"], answer["directed"]) == (3, 3, True)


def test_domination_on_a_path(solve):
    # D(v over a) = mu * commute time, and the commute time is 2 * 4 edges * the distance.
    answer = solve("domination path.csv --s0 a --json").json
    mu = {"b": 4 / 5, "c": 3.5 / 5, "d": 3 / 5, "e": 2.5 / 5}
    for distance, node in enumerate("bcde", start=1):
        assert answer["scores"][node] == approx(mu[node] * 8 * distance)
        assert answer["reverse_scores"][node] == approx((1 - mu[node]) * 8 * distance)
        assert answer["mu"][node] == approx(mu[node])
    assert (answer["scores"]["a"], answer["mu"]["a"]) == (0, None)
    rows = solve("domination path.csv --s0 a").out.splitlines()
    assert [row.split()[0] for row in rows] == ["node", "e", "d", "c", "b"]


def test_select_finds_the_far_end(solve):
    answer = solve("select path.csv --s0 a --alpha 0.5 --k 2 --method best --json").json
    assert (answer["leaders"], answer["optimal"]) == (["e"], True)
    assert (answer["mu"], answer["error"]) == approx((0.5, 0))
    lines = solve("select path.csv --s0 a --alpha 0.5 --k 1").out.splitlines()
    assert lines[1].split() == ["e", "0.500000", "0.500000"]


@pytest.mark.parametrize("method", METHODS)
def test_every_method_reports_the_average_of_its_leaders(solve, method):
    choice = solve(f"select path.csv --s0 b --alpha 0.6 --k 2 --method {method} --json").json
    check = solve("opinions path.csv --s0 b --json --s1", *choice["leaders"]).json
    assert choice["mu"] == approx(check["mu"])
    assert choice["error"] == approx(abs(check["mu"] - 0.6))
    assert solve(f"select path.csv --s0 b --alpha 0.6 --k 2 --method {method}").status == 0


@pytest.mark.parametrize(
    ("flags", "leader"),
    [
        ("", "b"),
        ("--barred b", "c"),
        ("--candidates d e", "d"),
        ("--candidates d e --barred d", "e"),
        ("--pinned e", "e"),
        ("--candidates c --pinned d", "d"),
        ("--nodes people.csv --candidates-from willing", "d"),
    ],
)
def test_who_may_be_recruited(solve, flags, leader):
    Path("people.csv").write_text("Id,willing\na,yes\nb,no\nc,no\nd,yes\ne,yes\n")
    ran = solve(f"select path.csv --s0 a --alpha 1 --k 1 {flags} --json")
    assert ran.json["leaders"] == [leader]


def test_kappa_from_a_node_table(solve):
    Path("people.csv").write_text("Id,grit\na,1\nb,1\nc,1\nd,1\ne,0.2\n")
    answer = solve("opinions path.csv --nodes people.csv --kappa grit --s0 a --s1 e --json").json
    assert answer["opinions"]["e"] == approx((1 + 4) / (1 + 4 + 5))


def test_the_seed_decides_the_random_method(solve):
    def pick(seed):
        line = f"select path.csv --s0 a --alpha 1 --k 1 --method random --seed {seed} --json"
        return solve(line).json["leaders"][0]

    picks = [pick(seed) for seed in range(8)]
    assert picks == [pick(seed) for seed in range(8)]
    assert len(set(picks)) > 1


def test_fewest_needs_one_on_each_side(solve):
    answer = solve("fewest path.csv --s0 c --alpha 0.8 --json").json
    assert (sorted(answer["leaders"]), answer["optimal"]) == (["b", "d"], True)
    loose = solve("fewest path.csv --s0 c --alpha 0.8 --tolerance 0.45 --json").json
    assert len(loose["leaders"]) == 1


def test_sweep_writes_a_row_for_each_setting_and_a_plot(solve):
    line = "sweep path.csv --s0 a --alpha 0.5 0.7 --k 1 2 --kappa absolute 1 --out r.csv"
    ran = solve(f"{line} --plot r.png --json")
    with Path("r.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == len(ran.json["rows"]) == 8
    for row in rows:
        flags = "--alpha {alpha} --k {k} --kappa {kappa} --method {method}".format(**row)
        single = solve(f"select path.csv --s0 a {flags} --json").json
        assert (float(row["mu"]), float(row["error"])) == approx((single["mu"], single["error"]))
        assert json.loads(row["leaders"]) == single["leaders"]
    assert Path("r.png").read_bytes().startswith(b"\x89PNG")
    first = solve(line).out.splitlines()[1].split()
    assert (first[:5], first[-1]) == (["absolute", "0.5", "1", "bound-search", "0.500000"], "e")


def test_sweep_succeeds_unless_every_setting_fails(solve):
    line = "sweep path.csv --s0 a --alpha 0.5 --k 1 --conviction 1 --method pds"
    some, every = solve(f"{line} greedy --out some.csv"), solve(f"{line} --out every.csv")
    assert (some.status, every.status) == (0, 1)
    assert "1 setting failed" in some.err
    assert "Every setting failed" in every.err


SELECT = "select path.csv --s0 a"
SWEEP = "sweep path.csv --s0 a --alpha 0.5 --k 1"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "COMMAND"),
        ("solve path.csv", "invalid choice"),
        ("info absent.csv", "absent.csv"),
        ("info .", "cannot open"),
        ("info path.csv --directed --undirected", "not allowed"),
        ("info path.csv --colour", "does not take --colour"),
        ("opinions --s0 a path.csv", "before the flags"),
        ("opinions path.csv --s1 a", "--s0"),
        ("opinions path.csv --s0 aa", "Did you mean 'a'"),
        ("opinions path.csv --s0 a --s1 a", "both"),
        ("opinions path.csv --s0 a --kappa 0", "kappa"),
        ("opinions path.csv --s0 a --kappa nan", "kappa"),
        ("opinions path.csv --s0 a --kappa grit", "grit"),
        ("opinions path.csv --s0 a --innate 1", "without --conviction"),
        ("opinions path.csv --s0 a --conviction -1", "conviction"),
        ("opinions path.csv --s0 a --conviction 1 --innate 2", "innate"),
        ("domination path.csv --s0 a b", "one node"),
        (f"{SELECT} --alpha 1.5 --k 1", "1.5"),
        (f"{SELECT} --alpha nan --k 1", "nan"),
        (f"{SELECT} --alpha 0,5 --k 1", "not a number"),
        (f"{SELECT} --alpha 0.5 --k 0", "k"),
        (f"{SELECT} --alpha 0.5 --k 1.5", "whole number"),
        (f"{SELECT} --alpha 0.5 --k 1 --delta 0", "delta"),
        (f"{SELECT} --alpha 0.5 --k 1 --method magic", "bound-search"),
        (f"{SELECT} --alpha 0.5 --k 1 --method random --seed -1", "-1"),
        (f"{SELECT} --alpha 0.5 --k 1 --pinned b c", "pinned"),
        (f"{SELECT} --alpha 0.5 --k 1 --pinned b --barred b", "both"),
        (f"{SELECT} --alpha 0.5 --k 1 --candidates-from age", "age"),
        (f"{SWEEP} --out path.csv", "not the results file"),
        (f"{SWEEP} --out absent/r.csv", "absent"),
        (f"{SWEEP} --out .", "."),
        (f"{SWEEP} --out r.csv --plot r.bmp", ".png"),
        (f"{SWEEP} --out r.csv --plot absent/r.png", "no folder"),
        (f"{SWEEP} --out r.csv --workers 0", "workers"),
        (f"{SWEEP} --out r.csv --alpha 2", "alpha"),
    ],
)
def test_a_refusal_is_one_line_that_names_the_cause(solve, line, cause):
    before = Path("path.csv").read_bytes()
    ran = solve(line)
    assert ran.status in (1, 2)
    assert ran.out == ""
    (message,) = ran.err.splitlines()
    assert cause in message
    assert "Unexpected" not in message
    assert [path.name for path in Path().iterdir()] == ["path.csv"]
    assert Path("path.csv").read_bytes() == before


def test_control_characters_in_names_are_shown_and_not_obeyed(solve):
    edges = [{"source": "a", "target": "\x1b[2Jb\nc"}]
    nodes = [{"id": node} for node in edges[0].values()]
    Path("odd.json").write_text(json.dumps({"nodes": nodes, "links": edges}))
    ran = solve("opinions odd.json --s0 a")
    assert r"\x1b[2Jb\nc" in ran.out
    assert "\x1b" not in ran.out + ran.err
    assert "\x1b[2Jb\nc" in solve("opinions odd.json --s0 a --json").json["opinions"]


@pytest.mark.parametrize("name", ["polblogs.gml", "out.contact", "soc-sign-bitcoinalpha.csv.gz"])
def test_real_files_agree_with_the_reference(solve, name):
    case = file_case(name)
    flags = [data_file(name), *case["flags"], "--json"]
    info = solve("info", *flags).json
    assert (info["nodes"], info["edges"]) == (case["nodes"], case["edges"])
    flags += ["--s0", *case["s0"], "--s1", *case["s1"]]
    assert solve("opinions", *flags).json["mu"] == approx(case["mu_absolute"], abs=1e-8)
    influenced = solve("opinions", *flags, "--kappa", 1).json
    assert influenced["mu"] == approx(case["mu_kappa_1"], abs=1e-8)
