"""Every shape of table gives the network that was written, or a question."""

import json
from pathlib import Path

import pandas as pd
import pytest

from solver import read_network
from solver.reading.job import UnsureError
from tests.solver.reading.support import arcs, file, notes, read, refusal, spelt
from tests.solver.reading.tables.writing import SHAPES, Writer

SAMPLES = Path(__file__).with_name("samples")
CASES = json.loads((SAMPLES / "expected.json").read_text(encoding="utf-8"))


def network_of(source, **options):
    source = source if isinstance(source, pd.DataFrame) else file(source)
    return read_network(source, whole=True, **options)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_samples(case):
    data = (SAMPLES / case["file"]).read_bytes()
    if "refusal" in case:
        assert case["refusal"] in refusal(data)
        return
    network = read(data)
    expected = {(u, v): w for u, v, w in case["edges"]}
    if not case["directed"]:
        expected |= {(v, u): w for (u, v), w in expected.items()}
    assert (network.directed, arcs(network)) == (case["directed"], expected)


@pytest.mark.slow
@pytest.mark.parametrize("shape", SHAPES)
def test_a_random_network_comes_back_or_is_asked_about(shape):
    questions = 0
    for seed in range(40):
        case = getattr(Writer(f"{shape}{seed}"), shape)()
        try:
            assert arcs(network_of(case.source)) == case.arcs, seed
        except UnsureError as question:
            questions += 1
            offered = (network_of(case.source, **choice.options) for choice in question.choices)
            assert any(arcs(network) == case.arcs for network in offered), seed
    assert questions <= 4


@pytest.mark.parametrize(
    "source",
    [
        "Nimi;Paras kaveri;Toinen kaveri\nAl;Bo;Cy\nBo;Al;Di\nCy;Di;\nDi;;",
        "Name,1,2\nAl,Bo,Cy\nBo,Al,Di\nCy,Di,-\nDi,nobody,",
        "No,Name,Choice 1,Choice 2\n1,Al,2,3\n2,Bo,1,4\n3,Cy,4,0\n4,Di,,",
        "Name,Friends\nAl,Bo and Cy\nBo,Al; Di; Al\nCy,Di\nDi,",
        "Name,Friend\nAl,Bo\nAl,Cy\nBo,Al\nBo,Di\nCy,Di\nDi,NA",
        'Q1,Q2_1,Q2_2\nYou,Ask - 1,Ask - 2\n"{""ImportId"":1}",,\nAl,Bo,Cy\nBo,Al,Di\nCy,Di,\nDi,,',
        "You,Ask [Al],Ask [Bo],Ask [Cy],Ask [Di]\nAl,,Igen,Igen,\nBo,Igen,,,Igen\nCy,,,,Igen",
        "Class 7B, May\nName,Friend 1,Friend 2\nAl,Bo,Cy\nBo,Al,Di\nCy,Di,\nDi,,\nTotal,3,2",
        "Name,Friends,\n,1st,2nd\nAl,Bo,Cy\nBo,Al,Di\nCy,Di,\nDi,,",
        "Friend,Student\nBo,Al\nCy,Al\nAl,Bo\nDi,Bo\nDi,Cy",
        "Class 7B\nAl: Bo, Cy\nBo: Al and Di\nCy: Di\nDi:",
        "Al <-> Bo\nAl -> Cy -> Di\nDi <- Bo",
        "Al\tasks\tBo\tCy\nBo\tasks\tAl\tDi\nCy\tasks\tDi\nDi",
        "Al 2\nBo {}\nCy {}\nBo 2\nAl {}\nDi {}\nCy 1\nDi {}\nDi 0",
        "    Al  Bo  Cy  Di\nAl       x   x\nBo   x           x\nCy               x\nDi",
        "Name,Age,Al,Bo,Cy,Di\nAl,12,0,1,1,0\nBo,12,1,0,0,1\nCy,13,0,0,0,1\nDi,12,0,0,0,0",
        "Source,Target,Tipo\nAl,Bo,No dirigida\nAl,Cy,Dirigida\nBo,Di,Dirigida\nCy,Di,Dirigida",
        '[{"name": "Al", "asks": ["Bo", "Cy"]}, {"name": "Bo", "asks": ["Al", "Di"]},'
        '{"name": "Cy", "asks": ["Di"]}]',
        pd.DataFrame({"name": ["Al", "Bo", "Cy"], "asks": [["Bo", "Cy"], ["Al", "Di"], ["Di"]]}),
        pd.DataFrame({"f1": ["Bo", "Al", "Di"], "f2": ["Cy", "Di", None]}, ["Al", "Bo", "Cy"]),
    ],
    ids=lambda source: ascii(source)[:30],
)
def test_forms_of_one_class(source):
    assert spelt(network_of(source)) == "Al>Bo:1 Al>Cy:1 Bo>Al:1 Bo>Di:1 Cy>Di:1"


@pytest.mark.parametrize(
    "text",
    [
        'Name,Friend\n"Lee, Al","Roy, Bo"\n"Roy, Bo","Fox, Cy"',
        'Person,Relation,Other\n"Lee, Al",likes,"Roy, Bo"\n"Roy, Bo",helps,"Fox, Cy"',
        'Name,Gender,Friend,Friend gender\n"Lee, Al",M,"Roy, Bo",F\n"Roy, Bo",F,"Fox, Cy",M',
    ],
)
def test_edge_tables_that_only_resemble_a_survey(text):
    assert spelt(read(text)) == "Fox, Cy-Roy, Bo:1 Lee, Al-Roy, Bo:1"


@pytest.mark.parametrize("rows", [20, 199, 200, 231, 6000])
def test_a_reading_does_not_depend_on_the_number_of_rows(rows):
    n = rows // 2
    edges = [(f"p{i}", f"p{(i + step) % n}") for step in (1, 3) for i in range(n)]
    text = "Diák,Osztály,Barát\n" + "\n".join(f"{u},7{'AB'[len(u) % 2]},{v}" for u, v in edges)
    assert arcs(read(text, directed=True)) == dict.fromkeys(edges, 1)


@pytest.mark.parametrize(
    ("text", "flags", "options", "expected"),
    [
        (
            "Name,Likes,Avoids\nAl,Bo;Cy,Di\nBo,Al,Cy\nCy,,\nDi,,",
            "--relation Avoids",
            {"relation": "Avoids"},
            "Al>Di:1 Bo>Cy:1",
        ),
        (
            "You,Q [Al],Q [Bo],Q [Cy]\nAl,,Often,Never\nBo,Rarely,,Daily\nCy,Often,Never,",
            "--relation Rarely",
            {"relation": "Often+Daily"},
            "Al>Bo:1 Bo>Cy:1 Cy>Al:1",
        ),
        ("From,To,Direction\na,b,sideways", "--undirected", {"directed": True}, "a>b:1"),
        ("Source,Target\na,b\nb,", "--shape survey", {"shape": "survey"}, "a>b:1"),
        (
            "Name,Friend 1,Friend 2\nAl,Bo,\nBo,Al,Cy\nAl,Cy,Bo",
            "--repeats all",
            {"repeats": "all"},
            "Al>Bo:1 Al>Cy:1 Bo>Al:1 Bo>Cy:1",
        ),
        (
            ",A,B,C\nAl,0,2,0\nBo,1,0,0\nCy,1,0,0",
            "--shape matrix",
            {"shape": "matrix"},
            "Al>Bo:2 Bo>Al:1 Cy>Al:1",
        ),
    ],
)
def test_questions_name_their_flags_and_can_be_answered(text, flags, options, expected):
    assert f" or {flags}" in refusal(text)
    assert spelt(read(text, **options)) == expected


def test_a_survey_keeps_weights_attributes_and_those_who_named_nobody():
    network = read(
        "Time,Name,Age,Friend 1,Closeness 1,Friend 2,Closeness 2\n"
        "9:10,Al,12,Bo,3,Al,2\n9:11,Bo,13,Al,1,Cy,5\n9:12,Di,12,,,,"
    )
    assert spelt(network) == "Al>Bo:3 Bo>Al:1 Bo>Cy:5"
    assert network.nodes == ("Al", "Bo", "Di", "Cy")
    assert network.attributes == {"Age": (12, 13, 12, None)}
    assert network.self_weights.tolist() == [2, 0, 0, 0]
    assert "without a row: 'Cy'" in notes(network)


def test_a_diagonal_is_kept():
    assert read(",a,b,c\na,9,2,0\nb,1,0,3\nc,1,0,4").self_weights.tolist() == [9, 0, 4]


def test_ids_of_a_frame_stay_whole_numbers():
    frame = pd.DataFrame({"id": [1, 2, 3], "friend1": [2, 3, 1], "friend2": [3, None, None]})
    network = network_of(frame)
    assert [(node, type(node)) for node in network.nodes] == [(1, int), (2, int), (3, int)]
    assert spelt(network) == "1>2:1 1>3:1 2>3:1 3>1:1"
