"""Files of Stata, R and SPSS."""

import gzip
import io

import pandas as pd
import pyreadstat
import pytest
import rdata

from solver.reading.tables import stats_files
from tests.solver.reading.support import file, read, refusal, spelt

SURVEY = pd.DataFrame(
    {
        "id": [1.0, 2, 3],
        "view": [1.0, 5, 3],
        "sex": [1.0, 2, 2],
        "pal1": [2.0, 3, 1],
        "pal2": [3, 0, None],
    }
)
LABELS = {"view": {1: "No", 5: "Yes"}, "sex": {1: "boy", 2: "girl"}, "pal2": {0: "nobody"}}
TIES = "1>2:1 1>3:1 2>3:1 3>1:1"


def stata(frame, **options):
    stream = io.BytesIO()
    frame.to_stata(stream, write_index=False, **options)
    return stream.getvalue()


def r(tmp_path, write, content):
    write(tmp_path / "saved", content)
    return (tmp_path / "saved").read_bytes()


def assert_survey(data):
    network = read(data, person="id", follows="pal*")
    assert spelt(network) == TIES
    assert network.attributes == {"view": (1, 5, 3), "sex": ("boy", "girl", "girl")}


@pytest.mark.parametrize("version", [114, 118])
def test_stata_gives_labels_only_where_they_name_every_answer(version):
    assert_survey(stata(SURVEY, version=version, value_labels=LABELS))


def test_spss(tmp_path):
    pyreadstat.write_sav(SURVEY, tmp_path / "a.sav", variable_value_labels=LABELS)
    assert_survey((tmp_path / "a.sav").read_bytes())


def test_columns_that_each_number_the_names_in_their_own_way():
    frame = pd.DataFrame({"from": ["Al", "Bo", "Bo"], "to": ["Bo", "Cy", "Di"]}).astype("category")
    assert spelt(read(gzip.compress(stata(frame)))) == "Al-Bo:1 Bo-Cy:1 Bo-Di:1"


def test_r_gives_one_table_or_chooses_among_several(tmp_path):
    assert spelt(read(r(tmp_path, rdata.write_rds, SURVEY), person=1, follows="4-5")) == TIES
    asks = pd.DataFrame({"from": [*"abc"], "to": [*"bca"]})
    people = pd.DataFrame({"name": [*"abc"], "age": [7, 8, 9]})
    data = r(tmp_path, rdata.write_rda, {"asks": asks, "helps": asks[::-1], "people": people})
    assert "sheet='helps'" in refusal(data)
    assert read(data, sheet="asks").attributes == {"age": (7, 8, 9)}
    assert read("c,a", nodes=file(data)).attributes == {"age": (9, 7)}


def test_a_missing_package_and_a_damaged_file_are_named(monkeypatch):
    assert "file of Stata is damaged" in refusal(stata(SURVEY, version=118)[:200])
    monkeypatch.setattr(stats_files, "find_spec", lambda _: None)
    assert "need the package rdata. Install it with `pip install" in refusal(b"RDX3\nX\n\0\0")
