"""Workbooks of every kind, and the choice among their sheets."""

import io
import zipfile
from pathlib import Path

import pytest

from solver.reading.tables import calamine_rows
from tests.solver.reading.support import arcs, notes, read, refusal, spelt, workbook

XLS = Path(__file__).with_name("samples") / "two-sheets.xls"
PEOPLE = [["Id", "Name"], ["007", "Ana"], [7, "Zoë"], [123456789012, "Cleo"]]
ASKS = [
    ["Who", "Whom", "Hours"],
    *(["007", 7, 2], [7, 123456789012, 0.5], [123456789012, "007", 1], [7, "007", 3]),
]


def cell(value):
    if isinstance(value, str):
        inside = f'office:value-type="string"><text:p>{value}</text:p>'
    else:
        inside = f'office:value-type="float" office:value="{value}">'
    return f"<table:table-cell {inside}</table:table-cell>"


def ods(**sheets):
    """A row is its cells, or else its XML."""
    tables = "".join(
        f'<table:table table:name="{name}">'
        + "".join(
            row
            if isinstance(row, str)
            else f"<table:table-row>{''.join(map(cell, row))}</table:table-row>"
            for row in rows
        )
        + "</table:table>"
        for name, rows in sheets.items()
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>{tables}"
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return stream.getvalue()


@pytest.mark.parametrize(
    "make",
    [
        XLS.read_bytes,
        lambda: ods(Tabelle1=ASKS, Tabelle2=PEOPLE),
        lambda: workbook(About=[["Made in May"]], Klasse=PEOPLE, Fragen=ASKS),
    ],
)
def test_ties_on_one_sheet_and_people_on_another(make):
    network = read(make())
    assert network.nodes == ("007", "7", "123456789012")
    assert spelt(network) == "Ana>Zoë:2 Cleo>Ana:1 Zoë>Ana:3 Zoë>Cleo:0.5"


def test_two_networks_are_a_question():
    may, june = ([["a", "b"], ["b", x], [x, "a"]] for x in "cd")
    data = workbook(May=may, June=june)
    assert "sheet='June' or --sheet June" in refusal(data)
    assert ("b", "d") in arcs(read(data, sheet="June"))


def test_each_row_in_one_cell():
    lines = ["Name;Friend 1;Friend 2", "Al;Bo;Cy", "Bo;Al;", "Cy;Bo;"]
    network = read(workbook(Sheet=[[line] for line in lines]))
    assert spelt(network) == "Al>Bo:1 Al>Cy:1 Bo>Al:1 Cy>Bo:1"
    assert "Each row is a person" in notes(network)


def test_a_small_file_that_stands_for_a_vast_sheet_is_refused():
    row = (
        '<table:table-row table:number-rows-repeated="1000000"><table:table-cell '
        'table:number-columns-repeated="90" office:value-type="float" office:value="1"/>'
        "</table:table-row>"
    )
    assert "which is the limit" in refusal(ods(Sheet=[row]))


def test_damage_is_named():
    assert "the workbook is damaged" in refusal(XLS.read_bytes()[:3000])


def test_a_reader_that_starts_late_gets_all_of_a_large_file(monkeypatch, tmp_path):
    """More than a pipe holds is still unsent when progress is first reported again."""
    late = tmp_path / "late.py"
    real = calamine_rows.__file__
    late.write_text(
        "import runpy, threading, os\n"
        "guard = threading.Timer(20, os._exit, [1]); guard.daemon = True; guard.start()\n"
        f"threading.Event().wait(0.5); runpy.run_path({real!r}, run_name='__main__')"
    )
    monkeypatch.setattr(calamine_rows, "__file__", str(late))
    data = ods(Sheet=[[f"p{i}", f"p{i + 1}"] for i in range(1000)])
    assert len(data) > 100_000
    assert len(read(data)) == 1001
