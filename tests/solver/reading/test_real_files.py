"""The public networks agree with an independent reference, as read with no help but its flags."""

import pytest

from solver.contest import Contest
from solver.errors import InputError
from solver.reading import read_network
from tests.real_data import data_file, file_case

FILES = """
email-Eu-core.txt.gz eurosis.gexf.zip facebook_combined.txt.gz fb-forum.edges got-network.graphml
Gowalla.zip higgs-activity_time.txt.gz higgs-retweet_network.edgelist.gz jazz.net out.contact
out.moreno_highschool_highschool polblogs.gml polbooks.gml soc-dolphins.mtx
soc-sign-bitcoinalpha.csv.gz soc-Slashdot0902.txt.gz starwars-full-interactions-allCharacters.json
student-edgelist.xlsx
""".split()  # noqa: SIM905
FLAGS = {
    "--directed": ("directed", True),
    "--undirected": ("directed", False),
    "--unweighted": ("unweighted", True),
    "--drop-nonpositive": ("drop_nonpositive", True),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", FILES)
def test_counts_and_averages(name):
    case = file_case(name)
    options = dict(FLAGS[flag] for flag in case["flags"])
    network = read_network(data_file(name), whole=True, **options).largest_component()
    found = network.directed, len(network), network.edge_count
    assert found == (case["directed"], case["nodes"], case["edges"])
    for kappa, key in ((None, "mu_absolute"), (1, "mu_kappa_1")):
        mu = Contest(network, case["s0"], kappa).mean(case["s1"])
        assert mu == pytest.approx(case[key], abs=1e-8)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "follows"), [("korea.csv", "talk*"), ("kfamily.rdata", "net1*")])
def test_ids_count_within_the_korean_villages(name, follows):
    roles = {"person": "id", "follows": follows, "whole": True}
    with pytest.raises(InputError, match="within='village'"):
        read_network(data_file(name), **roles)
    told = {"within": "village", "nobody": [0], "respondents_only": True}
    network = read_network(data_file(name), **roles, **told)
    assert (len(network), network.edge_count) == (1047, 2578)


def test_a_guessed_person_that_repeats_within_its_village_is_asked_about():
    with pytest.raises(InputError, match="person='id'"):
        read_network(data_file("kfamily.rdata"), within="village", follows="net1*")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "sheet"), [("glasgow-wave1.csv", None), ("Glasgow-friendship.RData", "friendship.1")]
)
def test_ten_means_not_at_the_school_in_glasgow(name, sheet):
    with pytest.raises(InputError, match=r"nobody=\[10\]"):
        read_network(data_file(name), sheet=sheet)
    tables = [data_file(f"Glasgow-{kind}.RData") for kind in ("substances", "demographic")]
    network = read_network(data_file(name), sheet=sheet, nobody=[10], nodes=tables, whole=True)
    assert (len(network), network.edge_count) == (160, 586)
    assert (network.attributes["alcohol t1"][:2], network.attributes["sex.F"][0]) == ((3, None), 2)
