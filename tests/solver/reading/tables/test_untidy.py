"""Made-up tables as people and spreadsheets leave them: read rightly, or refused with the cause."""

from pathlib import Path

import pytest

from tests.solver.reading.support import arcs, notes, read, refusal

HERE = Path(__file__).parent


def lines(name):
    return (HERE / name).read_text(encoding="utf-8").splitlines()


@pytest.mark.parametrize(
    ("name", "units"),
    [
        ("hard/all-pairs-one-relation.csv", "-,-,-"),
        ("hard/all-pairs-one-relation.csv", "id,id,yes or no"),
        ("hard/grid-with-traits.csv", ",years" + ",-" * 10),
        ("hard/survey-ordinal-sparse-last.csv", "(text),(text),(text)"),
        ("samples/long-survey-ids.csv", "---,---,---"),
    ],
)
def test_a_row_of_units_is_nobody(name, units):
    header, *rows = lines(name)
    plain, found = (read("\n".join([header, *more, *rows])) for more in ([], [units]))
    assert (found.nodes, arcs(found)) == (plain.nodes, arcs(plain))
    assert "as units" in notes(found)


def test_a_first_row_of_people_is_no_row_of_units():
    network = read("Source,Target\nhub,(b)\n1,hub\n2,(b)\n3,1\n4,2\n5,4\n6,5\n7,6\n8,7")
    assert ("hub", "(b)") in arcs(network)


def test_a_matrix_whose_columns_are_counted_in_floats():
    header, *rows = lines("samples/m-header-numbers.csv")
    floated = "Name," + ",".join(f"{i}.0" for i in range(1, 9))
    assert arcs(read("\n".join([floated, *rows]))) == arcs(read("\n".join([header, *rows])))


def test_a_header_with_a_gap_is_no_row_of_a_triangle():
    header, *rows = lines("samples/m-header-numbers.csv")
    assert "empty" in refusal("\n".join([header.replace(",1,", ",,"), *rows]))


def test_every_pair_with_an_empty_column_is_not_everyone_tied():
    header, *rows = lines("hard/all-pairs-one-relation.csv")
    assert "no column says who is tied" in refusal("\n".join([header, *(row[:-1] for row in rows)]))


def test_a_survey_without_its_names_is_no_list_of_edges():
    table = "\n".join(row.partition(",")[2] for row in lines("hard/survey-ordinal-sparse-last.csv"))
    assert "no column says who answered" in refusal(table)


def test_a_matrix_with_blanks_for_its_rows_names():
    network = read(",Al,Bo,Cy,Di\n,0,1,1,0\n,0,0,0,1\n,0,1,0,0\n,1,0,0,0")
    assert set(arcs(network)) == {
        ("Al", "Bo"),
        ("Al", "Cy"),
        ("Bo", "Di"),
        ("Cy", "Bo"),
        ("Di", "Al"),
    }


def test_weights_do_not_stand_in_for_an_emptied_column_of_names():
    assert "the first column is empty" in refusal(",Bo,2\n,Cy,1\n,Di,3\n,Al,1")
    assert len(read(",Al,Bo,2\n,Bo,Cy,1\n,Cy,Al,3")) == 3


@pytest.mark.parametrize("error", ["#REF!", "#DIV/0!", "#NAME?"])
def test_a_formula_that_failed_is_nobody(error):
    assert f"'{error}' stands where a name should" in refusal(f"From,To\nAl,Bo\nBo,{error}\nCy,Al")
