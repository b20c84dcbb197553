"""The dialect of a text table: its comments and its separator."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from solver.networks.network import counted
from solver.reading import limits
from solver.reading.headings import endpoints
from solver.reading.job import Job, quoted
from solver.reading.tables.aligned import unaligned
from solver.reading.tables.cells import Table
from solver.reading.tables.roles import Roles
from solver.reading.tables.splitting import split

SEPARATORS = {"tab": "\t", ";": ";", ",": ",", "|": "|", "space": " "}

_PREAMBLE = re.compile(rb"(?:[ \t]*+(?:(?:[#%]|//).*+)?\n)*+")
_COMMENT = re.compile(rb"\n[ \t]*+((?:[#%]|//).*)")
_REMARK = re.compile(rb"[ \t][#%](?:[ \t].*|$)", re.MULTILINE)
_QUOTED = re.compile(rb'"[^"]*"')
_TAG = re.compile(rb"[#%][^\s#%,;|]")
_EXCEL_HINT = re.compile(rb'"?sep=(.)"?[,;]*(?=\n)', re.IGNORECASE)
_WRAPPED = re.compile(rb'^"((?:[^"\n]++|"")*+)"[,;]*+$', re.MULTILINE)
_NETWORKX_DATA = re.compile(rb"[ \t,]\{(?:'.*)?\}[ \t]*$", re.MULTILINE)
_NETWORKX_BLOCKS = re.compile(rb"(?:#.*+\n)*+(?:\S++ 0\n)*+\S++ \d++\n\S++ \{")
_NETWORKX_WEIGHT = re.compile(rb"'weight': (?:np\.\w+\()?'?([^,})']*)")


@dataclass(frozen=True)
class Top:
    """A header, which is empty if there is none, and the rows below it.

    `roles` are those that finding the header settled, and `codes` a survey tool's other headings.
    """

    header: list[str]
    body: Table
    roles: Roles | None = None
    codes: Sequence[str] = ()


@dataclass(frozen=True)
class Text:
    """A table, the comments that stood above it, and the character between its cells.

    A pandas table comes with its `top`: the header, and the rows below it.
    """

    table: Table
    comments: tuple[str, ...] = ()
    separator: str = ""
    top: Top | None = None

    @property
    def by_networkx(self) -> bool:
        """Whether it has the comments that networkx writes above an adjacency list."""
        return any(comment.startswith("# GMT ") for comment in self.comments)


def read_delimited(job: Job, data: bytes) -> Text:
    """Split UTF-8 `data` into cells, guessing whatever the job's options leave open."""
    if len(data) > limits.MAX_ROWS:  # A shorter file cannot have so many.
        limits.check_rows(job, data.count(b"\n"))
    hinted = None
    if hint := _EXCEL_HINT.match(data):
        hinted, data = hint[1].decode(), data[hint.end() :]
    data = _unwrapped(job, _without_python(data))
    if job.options.separator is None and hinted is None:
        data = unaligned(data)
    lines = _sample(data)
    plain = [line for line in lines if not _COMMENT.match(b"\n" + line)]
    separator = _separator(job, hinted or _likeliest(plain or lines))
    comments = _Comments(job, separator, lines, plain)
    return Text(split(job, comments.blanked(data), separator), tuple(comments.above), separator)


def _without_python(data: bytes) -> bytes:
    """Plain rows, from what networkx writes and from pairs that were printed or pasted as code."""
    if _NETWORKX_BLOCKS.match(data[:20_000]):
        data = _one_edge_a_line(data)
    if b"{" in data and _NETWORKX_DATA.search(data[:20_000]):
        data = _NETWORKX_DATA.sub(_weight_cell, data)
    if data.startswith(b"```"):
        data = re.sub(rb"(?m)^```\w*$", b"", data)
    if re.match(rb"(?:\([^(),\n]+, [^()\n]+\),?\n){3}", data[:20_000]):
        data = re.sub(rb"(?m)^\(|\),?$", b"", data)
        data = re.sub(rb"(?m)(^|, )'([^'\n]*)'", rb'\1"\2"', data)
    return data


def _unwrapped(job: Job, data: bytes) -> bytes:
    """Undo what a spreadsheet does to rows that it took for one cell: it puts quotes round each."""
    lines = [line for line in data[:20_000].split(b"\n", 50)[:50] if line.strip(b" \t,;")]
    cells = [found[1] for line in lines if (found := _WRAPPED.fullmatch(line))]
    whole = sum(bool(re.search(rb"[,;\t| ]", cell)) for cell in cells) > 0.6 * len(lines)
    if not whole and not (cells and all(b'""' in cell for cell in cells) and len(lines) > 2):
        return data
    job.notes.append("Each row stood in one cell, and was parted again.")
    return _WRAPPED.sub(lambda found: found[1].replace(b'""', b'"'), data)


def _one_edge_a_line(data: bytes) -> bytes:
    """networkx's multiline lists have a node and a count on one line, and its neighbours below."""
    lines, owner = data.split(b"\n"), b""
    for i, line in enumerate(lines):
        if line.endswith(b"}"):
            lines[i] = owner + b" " + line
        elif not line.startswith(b"#"):
            owner, lines[i] = line.partition(b" ")[0], b""
    return b"\n".join(lines)


def _weight_cell(found: re.Match[bytes]) -> bytes:
    """networkx writes `a b {'weight': 3}`."""
    weight = _NETWORKX_WEIGHT.search(found[0])
    return found[0][:1] + (weight[1] if weight else b"1")


def _word(found: re.Match[bytes]) -> bytes:
    return re.sub(rb"\W", b"", found[0]) or b"q"


def _top(data: bytes) -> int:
    """Where the blank lines and comments at the top end."""
    found = _PREAMBLE.match(data)
    return found.end() if found else 0


def _sample(data: bytes) -> list[bytes]:
    """The first lines that hold anything, with quoted cells reduced to one word."""
    top = _top(data)
    head = data[max(0, top - 20_000) : top] + _QUOTED.sub(_word, data[top : top + 100_000])
    lines = [line.rstrip(b" ") for line in head.split(b"\n", 2000)[:2000] if line.strip(b" \t,;")]
    return lines[: data.count(b"\n", max(0, top - 20_000), top) + 200]


def _count(line: bytes, separator: str) -> int:
    return len(line.split(None if separator == " " else separator.encode()))


def _likeliest(lines: list[bytes]) -> str:
    """A separator that most lines hold: one that gives a header, else even rows, else any."""
    share = {s: sum(_count(line, s) > 1 for line in lines) for s in SEPARATORS.values()}
    if not any(share.values()):
        return ","
    common = [s for s, n in share.items() if n >= 0.6 * max(share.values())]
    marks = [s for s in common if s != " "] or common

    def promise(s: str) -> tuple[bool, bool]:
        rows = [line.decode("utf-8", "replace").split(s) for line in lines]
        even = len({len(row) for row in rows[-len(rows) // 2 :]}) == 1
        return any(map(endpoints, rows[:5])), even or s == "\t"

    separator = max(marks, key=promise)
    if separator.encode() not in lines[0]:  # It may part the names within a cell.
        separator = next((s for s in marks if _parts_a_header(lines, s)), separator)
    if separator == "\t" and _mixes_tabs_and_spaces(lines):
        return " "
    return " " if separator == "," and _has_decimal_commas(lines) else separator


def _mixes_tabs_and_spaces(lines: list[bytes]) -> bool:
    """Whether spaces part cells too, and do not belong to names."""
    numeric = [line for line in lines if re.fullmatch(rb"[-+.\deE\s]+", line)]
    spaced = any(re.search(rb"\d +[-\d]", line) for line in numeric)
    even = len({_count(line, " ") for line in numeric[1:]}) <= 1
    if spaced and even and len(numeric) >= len(lines) - 1:
        return True
    tabbed = {sum(map(bool, line.split(b"\t"))) for line in lines}
    return len(tabbed) > 1 and len({_count(line, " ") for line in lines}) == 1


def _has_decimal_commas(lines: list[bytes]) -> bool:
    """Whether the lines are like `Ana Ben 0,5`."""
    weighted = re.compile(rb"\s*[^\s,]+ +[^\s,]+ +-?\d+(,\d+)?")
    return _count(lines[0], " ") == 3 and all(map(weighted.fullmatch, lines[1:] or lines))


def _parts_a_header(lines: list[bytes], separator: str) -> bool:
    """Whether `separator` gives all lines the same cells, and is no title's or decimal comma."""
    counts = [_count(line, separator) for line in lines]
    # One row in ten may have a remark beyond the header.
    even = min(counts) == counts[0] > 1 and counts.count(counts[0]) >= 0.9 * len(counts)
    if not (even or len(set(counts)) == 1) or separator.encode() + b" " in lines[0]:
        return False
    return not all(re.search(rb"[;\t|]-?\d+,\d+$", line) for line in lines[1:])


def _separator(job: Job, guessed: str) -> str:
    names = {character: name for name, character in SEPARATORS.items()}
    given = job.options.separator
    separator = guessed if given is None else SEPARATORS.get(given, given).replace("\\t", "\t")
    if len(separator) != 1 or not separator.isascii() or separator in '"\n\0':
        raise job.fault(f"the separator must be one character, tab or space, not {given!r}.")
    name = names.get(separator, separator)
    job.offer("separator", name, dict.fromkeys((*SEPARATORS, name)))
    return separator


class _Comments:
    """Tells the comments of one text from its rows, by a sample of its `lines`.

    A line such as `#vote,#news` is a row if tags are ids elsewhere in the file, or if it has the
    shape of a row and stands in the body of a table that is not parted by spaces.
    """

    def __init__(self, job: Job, separator: str, lines: list[bytes], plain: list[bytes]) -> None:
        self._job, self._separator = job, separator
        widths = Counter(_count(line, separator) for line in plain or lines)
        self._width = widths.most_common(1)[0][0] if widths else 0
        self._tagged = self._width > 1 and any(
            _TAG.match(line.split(separator.strip(" ").encode() or None)[1].strip())
            for line in lines
            if _count(line, separator) == self._width and (_TAG.match(line) or line in plain)
        )
        self.above: list[str] = []  # The comments at the top.
        self._kept: list[bytes] = []
        self._skipped: list[bytes] = []

    def blanked(self, data: bytes) -> bytes:
        """`data` with an empty line for each comment."""
        top, separator = _top(data), self._separator
        head = _COMMENT.sub(partial(self._blank, in_body=False), b"\n" + data[:top])[1:]
        body = data[top:]
        if b"#" in body or b"%" in body or b"//" in body[:20_000]:
            if _COMMENT.search(b"\n" + body):
                # A quoted cell is passed over whole, so no line within it is taken for a comment.
                cell = rb'|(?<![^%b\n]) *+"(?:[^"]++|"")*+"' % re.escape(separator.encode())
                either = re.compile(_COMMENT.pattern + cell * (b'"' in body))
                body = either.sub(partial(self._blank, in_body=True), b"\n" + body)[1:]
            if separator == " " and self._job.options.comments is not False and b'"' not in body:
                body = _REMARK.sub(b"", body)
        self._report()
        return head + body

    def _blank(self, found: re.Match[bytes], *, in_body: bool) -> bytes:
        if (line := found[1]) is None:
            return found[0]
        wanted = self._job.options.comments
        if wanted is False or (wanted is None and self._is_row(line, in_body=in_body)):
            self._kept.append(line)
            return found[0]
        if in_body:
            self._skipped.append(line)
        else:
            self.above.append(line.decode())
        return b"\n"

    def _is_row(self, line: bytes, *, in_body: bool) -> bool:
        if _count(_QUOTED.sub(_word, line), self._separator) != self._width:
            return False
        parted = self._separator != " "
        if parted and not in_body and line.startswith(b"#" + self._separator.encode()):
            return True  # The heading of row numbers.
        likely = self._tagged or (in_body and parted and not line[1:2].isdigit())
        return likely and bool(_TAG.match(line))

    def _report(self) -> None:
        job, kept, skipped = self._job, self._kept, self._skipped
        if kept or skipped or self.above:
            job.offer("comments", not kept)
        if kept:
            lines, first = counted(len(kept), "line"), quoted(kept[0].decode())
            job.notes.append(f"Read {lines} such as {first} as data, not as comments.")
        if skipped:
            lines, first = counted(len(skipped), "comment line"), quoted(skipped[0].decode())
            job.notes.append(f"Skipped {lines} among the rows, such as {first}.")
