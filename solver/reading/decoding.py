"""Turning text in any encoding, with any line end, into UTF-8 with line feeds."""

import codecs
import re
import unicodedata
from contextlib import suppress
from itertools import islice, pairwise

from solver.reading.job import Guess, Job, quoted

_PAGES = {
    **{"cp1252": "Western European", "cp1250": "Central European", "cp1251": "Cyrillic"},
    **{"cp1253": "Greek", "cp1254": "Turkish", "cp1255": "Hebrew", "cp1256": "Arabic"},
    **{"cp1257": "Baltic", "cp932": "Japanese", "gbk": "simplified Chinese", "cp949": "Korean"},
    **{"cp950": "traditional Chinese", "mac-roman": "old Mac", "cp850": "DOS"},
}
_DETECTED = list(_PAGES)[:-2]  # The last two would be found in many files that are not theirs.
_CHOICES = ("utf-8", "utf-16", *_PAGES)
# The code page in which Windows writes each language that is not Western European.
_LANGUAGES = {
    "cp1250": "bs cs hr hu pl ro sk sl sq",
    "cp1251": "be bg kk mk ru sr uk",
    "cp1253": "el",
    "cp1254": "az tr",
    "cp1255": "he yi",
    "cp1256": "ar fa ur",
    "cp1257": "et lt lv",
    "cp932": "ja",
    "cp949": "ko",
    "cp950": "zh-hant zh-hk zh-tw",
    "gbk": "zh",
}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]{1,30})""")
_REMEDY = "Save it as UTF-8, or name the encoding (--encoding)."


def to_utf8(job: Job, data: bytes) -> bytes:
    """`data` as valid UTF-8, without byte-order marks and with every line end a line feed."""
    if not data.isascii() or b"\0" in data or job.options.encoding is not None:
        data = _decode(job, data).replace("\ufeff", "").encode("utf-8", "replace")
    data = data.rstrip(b"\0\x1a")
    if b"\0" in data:
        raise job.fault(f"this is not a text file, or it is damaged. {_REMEDY}")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data


def _decode(job: Job, data: bytes) -> str:
    encoding = job.options.encoding or _marked(data) or _unmarked(job, data)
    job.offer("encoding", encoding, dict.fromkeys((*_CHOICES, encoding)))
    if encoding in (*_PAGES, "latin-1") and not _is_utf8(data):
        titles = {page: f"{name} ({_PAGES[page]})" for page, name in _spellings(data).items()}
        choices = tuple(dict.fromkeys((encoding, *titles, *_CHOICES)))
        letters = _PAGES.get(encoding, _PAGES["cp1252"])
        remark = f"Read the letters as {letters}, since the file does not say."
        job.guesses["encoding"] = Guess(encoding, choices, remark, titles)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise job.fault(f"the text is not valid {encoding}. {_REMEDY}", line) from None
    except (LookupError, TypeError, ValueError):
        raise job.fault(f"there is no encoding {quoted(encoding)}. {_REMEDY}") from None


def _marked(data: bytes) -> str | None:
    """The encoding shown by a byte-order mark, or by the zero bytes of UTF-16."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > max(min(len(data), 2000) // 10, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _unmarked(job: Job, data: bytes) -> str:
    # Text that is valid UTF-8 is hardly ever anything else, whatever it declares.
    if _is_utf8(data):
        return "utf-8"
    declared = _DECLARED.match(data)
    if declared and not declared[1].lower().startswith((b"utf", b"us-", b"ascii")):
        return declared[1].decode()
    runs = [_is_utf8(run[0]) for run in islice(re.finditer(rb"[\x80-\xff]+", data), 10_000)]
    if 2 * sum(runs) >= len(runs):
        return "utf-8"  # Mostly UTF-8: a code page would garble it, so the fault is reported.
    encoding = _code_page(data)
    words = re.findall(r'[^\s,;"<>]+', _excerpt(data).decode(encoding, "replace"))
    word = next((word for word in words if not word.isascii()), "")
    job.notes.append(
        f"The text is not UTF-8; read it as {encoding}, which gives {quoted(word)}. "
        "If that looks wrong, name the encoding (--encoding)."
    )
    return encoding


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _excerpt(data: bytes) -> bytes:
    """Whole lines from about the first byte that is not ASCII."""
    found = re.search(rb"[\x80-\xff]", data)
    start = data.rfind(b"\n", 0, found.start() if found else 0) + 1
    end = data.find(b"\n", start + 20_000)
    return data[start : end if end > 0 else len(data)][:200_000]


def _spellings(data: bytes) -> dict[str, str]:
    """One name of the file, as it is spelt by each code page that makes words of its names."""
    words = list(
        dict.fromkeys(re.findall(rb'[^\s,;"<>]*[\x80-\xff][^\s,;"<>]*', _excerpt(data)[:20_000]))
    )
    spelt = {}
    for page in _PAGES:
        with suppress(UnicodeDecodeError):
            texts = [word.decode(page) for word in words[:200]]
            if sum(map(_is_word, texts)) > 0.9 * len(texts):
                spelt[page] = texts
    if not spelt:
        return {}
    variety = [len(set(texts)) for texts in zip(*spelt.values(), strict=True)]
    telling = variety.index(max(variety))
    return {page: texts[telling][:30] for page, texts in spelt.items()}


def _is_word(text: str) -> bool:
    """Whether `text` has letters of one script, and no stray sign or capital outside ASCII.

    >>> _is_word("Işıl"), _is_word("Zoл"), _is_word("ZoÎ"), _is_word("Pawe³")
    (True, False, False, False)
    """
    scripts = {unicodedata.name(c, "").partition(" ")[0] for c in text if c.isalpha()}
    odd = any(unicodedata.category(c)[0] in "CNS" for c in text if not c.isascii())
    capital = any(a.islower() and b.isupper() and not b.isascii() for a, b in pairwise(text))
    accents_alone = len(text) > 2 and scripts == {"LATIN"} and not re.search("[a-zA-Z]", text)
    one_script = len(scripts - {"HIRAGANA", "KATAKANA", "KATAKANA-HIRAGANA"}) < 2
    return one_script and "HALFWIDTH" not in scripts and not (odd or capital or accents_alone)


def page_for(language: str, guess: Guess) -> str | None:
    """The code page of a browser's `language`, if the file's names are words in it."""
    tag = language.lower()
    for page, tags in _LANGUAGES.items():
        if any(tag == known or tag.startswith(f"{known}-") for known in tags.split()):
            return page if page in guess.titles else None
    return None


def _code_page(data: bytes) -> str:
    """Western European, unless whole words lie outside ASCII."""
    sample = _excerpt(data)
    if re.search(rb"[\x80-\xff]{4}", sample):
        from charset_normalizer import from_bytes

        if best := from_bytes(sample, cp_isolation=_DETECTED).best():
            return best.encoding
    return "latin-1" if any(byte in data for byte in b"\x81\x8d\x8f\x90\x9d") else "cp1252"
