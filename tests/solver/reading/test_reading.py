"""Every format, told by its content, in every wrapping and encoding."""

import bz2
import gzip
import io
import lzma
import subprocess
import sys
import tarfile
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import InputError, read_network
from solver.errors import NetworkCutWarning
from solver.reading import limits
from solver.support.progress import watching
from tests.solver.reading.support import ADVICE, SAMPLES, arcs, notes, read, refusal, spelt

NETWORKS = sorted(p.name for p in SAMPLES.iterdir() if not p.name.startswith(("nodes", "scenario")))
TEXTS = [name for name in NETWORKS if name != "edges.xlsx"]
NAMES = dict(zip("12345", ("Ana", "Ben", "Cleo", "Dev", "Eli"), strict=True))
CSV = (SAMPLES / "edges.csv").read_bytes()


def is_advice(network):
    named = {(NAMES.get(u, u), NAMES.get(v, v)): w for (u, v), w in arcs(network).items()}
    return network.directed and named == ADVICE


def zipped(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def tarred(**members):
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w:bz2") as archive:
        for name, data in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return stream.getvalue()


PACKERS = {
    "gz": lambda data: gzip.compress(data, mtime=0),
    "bz2": bz2.compress,
    "xz": lzma.compress,
    "zip": lambda data: zipped(inner=data),
    "tar": lambda data: tarred(inner=data),
}


@pytest.mark.parametrize("name", NETWORKS)
def test_a_format_is_told_by_content_under_any_name_and_in_any_archive(name):
    data = (SAMPLES / name).read_bytes()
    assert is_advice(read_network(SAMPLES / name))
    assert is_advice(read(data, "wrong.csv"))
    for pack in PACKERS.values():
        assert is_advice(read(pack(data), "download"))


@pytest.mark.parametrize("name", TEXTS)
def test_any_encoding_and_line_end(name):
    text = (SAMPLES / name).read_text()
    for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"):
        for end in ("\r\n", "\r", "\r\r\n", "\n\n"):
            assert is_advice(read(text.replace("\n", end).encode(encoding)))
    assert is_advice(read(text.rstrip()))


@pytest.mark.parametrize(
    "name", ["advice.gml", "advice.graphml", "advice.gexf", "node-link.json", "cytoscape.json"]
)
def test_attributes_and_positions_are_kept(name):
    network = read_network(SAMPLES / name)
    assert network.attributes["team"] == ("red", "blue", "red", "blue", "red")
    assert network.positions[network.index("Ben")].tolist() == [0.3, 0.4]


def test_a_code_page_is_guessed_aloud_and_can_be_named():
    western = read("Zoë,René\nRené,Œuf€".encode("cp1252"))
    assert western.nodes == ("Zoë", "René", "Œuf€")
    assert "cp1252, which gives 'Zoë'" in notes(western)
    assert read("Łucja,Ola".encode("cp1250"), encoding="cp1250").nodes == ("Łucja", "Ola")
    russian = "Наташа,Андрей\nАндрей,Мария\nМария,Николай\nНиколай,Наташа"
    assert read(russian.encode("cp1251")).nodes[0] == "Наташа"
    assert "line 3: the text is not valid utf-8" in refusal("Zoë,é\nZoë,b\nb,".encode() + b"\xff")
    assert "no encoding 'klingon'" in refusal(CSV, encoding="klingon")


def test_the_network_is_picked_out_of_an_archive():
    data = zipped(**{"readme.html": "x" * 999, "__MACOSX/._a": "x", "a.csv": CSV, "b.txt": "x y"})
    assert is_advice(read(data))
    assert "Read 'a.csv' from the archive, and not 'readme.html', 'b.txt'." in read(data).notes
    assert spelt(read(data, member="b.txt")) == "x-y:1"
    assert "Choose from 'readme.html', 'a.csv', 'b.txt'" in refusal(data, member="c")
    assert is_advice(read(tarred(**{"k/README.k": b"x" * 999, "k/meta.k": b"x", "k/out.k": CSV})))


def test_a_zip_with_a_password_is_told_from_a_damaged_one():
    data = bytearray(zipped(**{"password.csv": CSV}))
    data[data.index(b"PK\1\2") + 16] ^= 1  # Its checksum.
    assert "truncated or damaged" in refusal(bytes(data))
    data[data.index(b"PK\1\2") + 8] |= 1  # The flag for encryption.
    assert "needs a password" in refusal(bytes(data))
    data = bytearray(zipped(**{"mimetype": "spreadsheet", "content.xml": "<a/>"}))
    data[data.index(b"PK\1\2") + 8] |= 1
    assert "needs a password" in refusal(bytes(data))


@pytest.mark.parametrize("kind", PACKERS)
def test_a_truncated_archive_is_refused(kind):
    message = refusal(PACKERS[kind](CSV)[:-12], f"a.{kind}")
    assert message == f"a.{kind}: the archive is truncated or damaged. Download or pack it again."


def test_limits_on_size(monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 2_000_000)
    large = b"a b\n" * 600_000
    for data in (large, gzip.compress(large), zipped(a=large)):
        assert "more than 2 MB" in refusal(data)
    monkeypatch.setattr(limits, "MAX_CELLS", 20)
    assert "more than 20 cells" in refusal(CSV)


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (gzip.compress(gzip.compress(gzip.compress(gzip.compress(CSV)))), "more than 3 deep"),
        ("[" * 100_000, "more than 100 deep"),
        ("graph [" + " a [" * 100_000, "more than 100 deep"),
        ("<graphml>" + "<a>" * 100_000, "more than 100 deep"),
        ("*Vertices 99999999999\n*Edges\n1 2", "more than the limit of 5,000,000"),
        ("dl n=99999999999\ndata:\n0 1", "more than the limit of 5,000,000"),
        ("%%MatrixMarket matrix coordinate\n2 2 1\n1 99999999999", "more than the limit"),
        ("", "the file is empty"),
        ("# nothing\n", "there are no edges"),
        ("source,target\n", "there are no edges"),
        ("a a\nb b", "no edges between different nodes"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "Save it as .xlsx"),
        ("<!DOCTYPE html><html>a b", "a web page"),
        ("digraph G {\n a -> b\n}", "DOT is not read"),
        ('{"format": "opinion-shift-scenario"}', "a saved scenario"),
    ],
    ids=lambda value: None if isinstance(value, bytes) else ascii(value[:20]),
)
def test_refusals(content, complaint):
    assert complaint in refusal(content)


def test_bad_sources_and_options(tmp_path):
    for source, complaint in ((tmp_path / "no", "no such file"), (tmp_path, "open"), (7, "int")):
        with pytest.raises(InputError, match=complaint):
            read_network(source)
    assert "shape must be 'edges' or 'matrix'" in refusal(CSV, shape="round")
    assert "no format 'csv2'" in refusal(CSV, format="csv2")
    assert "must be a pair" in refusal(CSV, columns="ab")


def test_the_cut_is_announced():
    with pytest.warns(NetworkCutWarning, match="2 of 3 nodes; 1 node left out"):
        network = read_network(io.StringIO("a b\nb a\nb c"))
    assert (network.nodes, network.whole.nodes) == (("a", "b"), ("a", "b", "c"))


def test_cancelling_is_not_mistaken_for_damage():
    class StopError(Exception):
        pass

    def stop(stage, fraction):
        if stage == "Reading the workbook":
            raise StopError

    with watching(stop), pytest.raises(StopError):
        read_network(SAMPLES / "edges.xlsx")


def test_a_small_table_needs_no_slow_import():
    code = (
        "import sys, solver; solver.read_network(sys.argv[1]); "
        "print({'pandas', 'openpyxl', 'networkx'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", code, SAMPLES / "edges.csv"]
    assert subprocess.check_output(command, text=True).strip() == "set()"


SPLINTERS = [b"", b"\n", b'"', b",", b" ", b"[", b"]", b"-", b"0", b"1e999", b"\0", b"\xff", b"#"]
DAMAGE = st.lists(
    st.tuples(st.floats(0, 1), st.integers(0, 40), st.sampled_from(SPLINTERS) | st.binary()),
    min_size=1,
    max_size=3,
)


def damaged(data, damage):
    for where, length, splinter in damage:
        at = int(where * len(data))
        data = data[:at] + splinter + data[at + length :]
    return data


@pytest.mark.slow
@pytest.mark.parametrize("name", NETWORKS)
@settings(max_examples=60)
@given(damage=DAMAGE, packer=st.sampled_from([None, None, None, "gz", "zip"]))
def test_damaged_bytes_give_a_network_or_our_own_error(name, damage, packer):
    data = (SAMPLES / name).read_bytes()
    try:
        network = read(damaged(PACKERS[packer](data) if packer else data, damage), name)
    except InputError as error:
        assert str(error).startswith(name)
    else:
        assert len(set(network.nodes)) == network.adjacency.shape[0]
        assert network.adjacency.data.min() > 0
