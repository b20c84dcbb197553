"""`opinion-solve page`, and what its file holds. tests/browser/test_web_page.py runs the page."""

import json
import re
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from solver import InputError, Network
from solver.exports.page import web_page
from solver.exports.page_data import page_data
from solver.scenarios.document import save_scenario
from solver.scenarios.parts import CHALLENGE
from solver.scenarios.ready_made import example_scenario
from solver.scenarios.scenario import Scenario
from solver.teaching.ranking import ranking

KARATE = example_scenario("karate")


def packed(path="page.html"):
    text = Path(path).read_text("utf-8")
    return json.loads(re.search(r'id="data">(.*?)</script>', text)[1])


def test_flags_make_the_settings(solve):
    ran = solve("page path.csv --s0 a --alpha 0.7 --k 2 --candidates c d --out page.html --json")
    data = packed()
    assert ran.json["people"] == 5 and ran.json["bytes"] == Path("page.html").stat().st_size
    assert data["names"] == list("abcde") and data["candidates"] == [0, 0, 1, 1, 0]
    assert [data["settings"][name] for name in ("s0", "alpha", "k")] == [[0], 0.7, 2]
    assert data["challenge"] is None and "people's names" in ran.err


def test_a_saved_scenario_gives_its_settings_unless_a_flag_does(solve):
    saved = KARATE.changed(s0=[33], alpha=0.3, kappa=2.0, sizing="power", opens_on=CHALLENGE)
    save_scenario(saved, "saved.json")
    ran = solve("page saved.json --k 2 --out page.html")
    data = packed()
    assert [data["settings"][name] for name in ("s0", "alpha", "k")] == [[33], 0.3, 2]
    assert data["kappa"] == [2] * 34 and "leaves out the sizes by power" in ran.err
    best = saved.contest().select(0.3, 2, "brute-force")
    assert data["challenge"]["answers"][1]["title"] == "Optimum"
    assert data["challenge"]["answers"][1]["mu"] == pytest.approx(best.mu, abs=1e-6)
    assert solve("page saved.json --no-challenge --out page.html").status == 0
    assert packed()["challenge"] is None


def test_what_is_left_out_is_not_in_the_file(solve):
    Path("secret.csv").write_text("Source,Target\nXanthe,Yusuf\nYusuf,Zelda\nZelda,Xanthe\n")
    Path("people.csv").write_text("Id,Diet,View\nXanthe,vegan,0.1234\nYusuf,vegan,1\nZelda,any,0\n")
    line = "page secret.csv --nodes people.csv --s0 Yusuf --innate View --out page.html"
    assert solve(line).status == 0
    text = Path("page.html").read_text("utf-8")
    assert "Xanthe" in text and not re.search("vegan|Diet|0\\.1234", text)
    assert "the attribute 'View'" in solve(line, "--replace-names", "--conviction", 1).err
    text = Path("page.html").read_text("utf-8")
    assert "0.1234" in text and not re.search("Xanthe|Yusuf|Zelda|secret|vegan", text)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--s0 a --out path.csv", "the file that is read"),
        ("--s0 nobody --out page.html", "nobody"),
        ("--s0 a --method greedy --out page.html", "BoundSearch only"),
        ("--challenge --out page.html", "needs a leader"),
        ("--s0 a --costs 1 --out page.html", "does not take --costs"),
    ],
)
def test_a_refusal_names_its_cause_and_writes_nothing(solve, flags, cause):
    ran = solve(f"page path.csv {flags}")
    assert ran.status and cause in ran.err and not Path("page.html").exists()


def test_every_cause_is_named_at_once():
    ring = Network.from_networkx(nx.cycle_graph(1001))
    with pytest.raises(InputError, match=r"1,000 people.*1,001.*costs.*audience"):
        web_page(Scenario(ring, s0=(0,), costs=1, audience={1: 1}))


def test_an_optimum_that_is_not_proven_is_not_called_one():
    challenge = page_data(KARATE.changed(k=5, alpha=0.61, work=1, opens_on=CHALLENGE))["challenge"]
    assert challenge["answers"][1]["title"] == "Best found" and not challenge["proven"]


def test_the_table_of_scores_gives_every_pick_its_rank():
    scores = page_data(KARATE.changed(k=2, opens_on=CHALLENGE))["challenge"]["scores"]
    ranks = ranking(KARATE.contest(), 2)
    for mu in np.append(ranks.means, 0.5):
        score = next(words for most, words in scores if abs(mu - 0.5) < most)
        assert f"closer than {score} of all picks" == ranks.words(mu, 0.5)
