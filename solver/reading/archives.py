"""Getting a file's bytes: from a path or a stream, and out of gz, bz2, xz, zip and tar."""

import bz2
import gzip
import io
import lzma
import os
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO, Any

from solver.errors import InputError
from solver.reading import limits
from solver.reading.job import FileError, Job, listed, quoted
from solver.support.progress import report

_STREAMS: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY|\x17rE|.{0,2}\Z)": bz2.open,
    rb"\xfd7zXZ\0": lzma.open,
}
_DAMAGE = (
    EOFError,
    OSError,
    OverflowError,
    RuntimeError,
    ValueError,
    lzma.LZMAError,
    tarfile.TarError,
    zipfile.BadZipFile,
    zlib.error,
)
_ENCRYPTED = 1  # The first of the flags of a file in a zip.
_CLUTTER = re.compile(r"(^|/)(__MACOSX/|\.[^/.]|~\$|Thumbs\.db)")
_PROSE = re.compile(r"^(readme|licen[cs]e|citation|meta\.|ent\.)|\.(html?|md|pdf|png|jpe?g|docx?)$")
_GRAPH = re.compile(r"^out\.|edge|link|\.(gml|graphml|gexf|net|paj|mtx|dl|cyjs)\b")
_NODES = re.compile(r"node|vertices|attrib|label")


def fetch(source: Any) -> tuple[str, bytes]:
    """The name and the bytes of a path or an open file."""
    if isinstance(source, str | os.PathLike):
        name = Path(source).name or str(source)
        try:
            with Path(source).expanduser().open("rb") as stream:
                _check_size(name, size := os.fstat(stream.fileno()).st_size)
                return name, _drain(name, stream, size)
        except FileError:
            raise
        except FileNotFoundError:
            raise FileError(f"{source}: there is no such file. Check the path.") from None
        except (OSError, ValueError, RuntimeError) as error:
            reason = getattr(error, "strerror", None) or error
            raise FileError(f"{source}: cannot open the file ({reason}).") from None
    if not hasattr(source, "read"):
        raise InputError(
            f"Expected a path, an open file or a pandas table, not {type(source).__name__}."
        )
    name = Path(str(getattr(source, "name", "") or "The file")).name
    try:
        return name, _drain(name, source)
    except UnicodeError:
        raise FileError(f"{name}: cannot decode the text. Open the file in binary mode.") from None


def unpack(job: Job, data: bytes) -> bytes:
    """`data` out of any archives. A workbook, though a zip, is returned as it is."""
    _check_size(job.name, len(data))
    for _ in range(limits.MAX_ARCHIVES + 1):
        with _intact(job):
            opener = next((f for magic, f in _STREAMS.items() if re.match(magic, data)), None)
            if opener is not None:
                inner = _drain(job.name, opener(io.BytesIO(data)))
            elif data[:4] in (b"PK\3\4", b"PK\5\6"):
                inner = _from_zip(job, data)
            elif data[257:263] in (b"ustar\0", b"ustar "):
                inner = _from_tar(job, data)
            else:
                inner = data
        if inner is data:
            return data
        data = inner
    raise job.fault(f"archives are nested more than {limits.MAX_ARCHIVES} deep. Unpack it first.")


@contextmanager
def _intact(job: Job) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE:
        raise job.fault("the archive is truncated or damaged. Download or pack it again.") from None


def _check_size(name: str, size: int) -> None:
    if size > limits.MAX_BYTES:
        raise FileError(
            f"{name}: the file holds more than {limits.MAX_BYTES / 1e6:,.0f} MB, packed or "
            "unpacked, which is the limit. Use a part of the network."
        )


def _drain(name: str, stream: Any, expected: int = 0) -> bytes:
    pieces, size = [], 0
    while piece := stream.read(max(1 << 20, expected)):
        pieces.append(piece.encode() if isinstance(piece, str) else piece)
        size, expected = size + len(piece), 0
        _check_size(name, size)
        report("Reading the file")
    return b"".join(pieces)


def _from_zip(job: Job, data: bytes) -> bytes:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        sizes = {i.filename: i.file_size for i in archive.infolist() if i.filename[-1:] != "/"}
        opendocument = {"mimetype", "content.xml"} <= sizes.keys()
        if sizes.keys() & {"xl/workbook.xml", "xl/workbook.bin"} or (
            opendocument and b"spreadsheet" in _opened(job, archive, "mimetype").read(100)
        ):
            _check_size(job.name, sum(sizes.values()))
            return data
        if "[Content_Types].xml" in sizes or opendocument:
            raise job.fault("this kind of office document is not read. Save it as .xlsx or CSV.")
        return _drain(job.name, _opened(job, archive, _member(job, sizes)))


def _opened(job: Job, archive: zipfile.ZipFile, name: str) -> IO[bytes]:
    if archive.getinfo(name).flag_bits & _ENCRYPTED:
        raise job.fault("the archive needs a password. Unpack it first.")
    return archive.open(name)


def _from_tar(job: Job, data: bytes) -> bytes:
    with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
        files = {entry.name: entry for entry in archive if entry.isfile()}
        name = _member(job, {name: entry.size for name, entry in files.items()})
        return _drain(job.name, archive.extractfile(files[name]))


def _member(job: Job, sizes: dict[str, int]) -> str:
    """The file most likely to be the network: by its name, then the largest."""

    def promise(path: str) -> tuple[bool, bool, bool, int]:
        base = PurePosixPath(path).name.lower()
        graph = bool(_GRAPH.search(base))
        return not _PROSE.search(base), graph, graph or not _NODES.search(base), sizes[path]

    names = [name for name in sizes if not _CLUTTER.search(name)]
    if not names:
        raise job.fault("the archive holds no file.")
    name = max(names, key=promise)
    if len(names) > 1:
        job.offer("member", name, names)
        if job.options.member is not None:
            bases = [PurePosixPath(path).name for path in names]
            known = bases if job.options.member in bases else names
            name = names[job.pick("member", job.options.member, known)]
            job.offer("member", name, names)
        others = [other for other in names if other != name]
        job.notes.append(f"Read {quoted(name)} from the archive, and not {listed(others)}.")
    _check_size(job.name, sizes[name])
    job.name = f"{job.name}/{PurePosixPath(name).name}"
    return name
