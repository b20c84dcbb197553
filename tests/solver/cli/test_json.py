"""Every command prints strict JSON, whatever the settings."""

import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from solver.cli.arguments import COMMANDS
from solver.methods import METHODS
from solver.model.rules import RULES
from tests.real_data import ROOT

# A weighted ring with a chord, someone who only follows, and someone who follows nobody.
EDGES = "a b 1\nb c 2\nc d 1\nd e 3\ne a 1\nb a 1\nc e 0.5\nf a 1\nd g 1\n"


def either(*flags):
    return st.sampled_from(flags)


MINDS = either("", "--whole", "--conviction 0.5", "--susceptibility 0.6", "--susceptibility 0")
MODEL = [either("--s0 a"), either("", "--kappa 2"), MINDS, either("", "--audience-nodes b c")]
GIVEN = [*MODEL, either("", "--s1 c", "--s1 d e")]
SEARCH = [
    *MODEL,
    either("--alpha 0", "--alpha 0.4", "--alpha 1"),
    either("", "--pinned b"),
    either("", "--costs 2", "--costs followers --budget 2"),
]
SELECT = [*SEARCH, either("--k 1", "--k 3"), either(*(f"--method {name}" for name in METHODS))]
FLAGS = {
    "info": [either("", "--whole", "--undirected")],
    "power": [either("", "--whole", "--undirected"), either("", "--innate 0.3")],
    "opinions": GIVEN,
    "outcome": GIVEN,
    "domination": [either("--s0 a"), either("", "--kappa 2"), either("", "--whole")],
    "select": SELECT,
    "fewest": [*SEARCH, either("", "--tolerance 0.3")],
    "reply": [*GIVEN, either("--k 1", "--k 9")],
    "spread": [*GIVEN, either("--samples 2"), either("--missing 0", "--missing 0.7")],
    "rewire": [*GIVEN, either("--count 2"), either("--goal 1", "--goal polarisation --cut")],
    "simulate": [*GIVEN, either(*(f"--runs 2 --rounds 3 --rule {name}" for name in RULES))],
    "fit": [
        either("--before Autumn --after Spring", "--before Spring --after Autumn"),
        either("", "--groups Class", "--groups Autumn"),
        either("", "--seed 3", "--scale 0 10"),
    ],
    "plan": [*MODEL, *SEARCH[-2:], either("--k 1", "--k 3", "--share 0.3"), either("", "--work 0")],
    "sweep": [*SELECT, either("--workers 1 --out rows.csv")],
    "page": [either("--s0 a --out page.html"), either("", "--kappa 2"), MINDS],
}
#: What these settings may rightly be refused for.
REFUSALS = ("rests on domination scores", "No number of leaders reaches")


@pytest.mark.slow
@pytest.mark.parametrize("command", COMMANDS)
@settings(max_examples=25, deadline=None, suppress_health_check=list(HealthCheck))
@given(data=st.data())
def test_a_command_prints_strict_json(solve, command, data):
    Path("ties.txt").write_text(EDGES)
    Path("rows.csv").unlink(missing_ok=True)
    files = "ties.txt"
    if command == "fit":
        for term in "autumn", "spring":
            shutil.copy(ROOT / "docs" / f"school-{term}.csv", f"{term}.csv")
        files = "autumn.csv --nodes spring.csv"
    ran = solve(f"{command} {files} --json {' '.join(map(data.draw, FLAGS[command]))}")
    if ran.status:
        assert any(reason in ran.err for reason in REFUSALS), ran.err
    else:
        assert isinstance(ran.json, dict)
