"""The one way to match a typed name with those of a network."""

import re
import unicodedata
from functools import lru_cache

#: What keyboards and word processors write for an apostrophe or a hyphen.
_PUNCTUATION = str.maketrans(dict.fromkeys("‘’‛ʻʼ´", "'") | dict.fromkeys("‐‑‒–—−", "-"))

#: Letters that Unicode does not take apart, as they are typed on a keyboard that lacks them.
_TYPED_AS = {
    "æ": "ae",
    "ð": "d",
    "ə": "e",
    "ı": "i",
    "ŋ": "n",
    "œ": "oe",
    "þ": "th",
    "ё": "е",  # Russian leaves the dots out. Other Cyrillic marks make letters of their own.
    "ی": "ي",  # Persian and Arabic keyboards give different codes for these two letters.
    "ک": "ك",
    "ـ": "",  # It only stretches an Arabic word.
}

#: Scripts whose marks are often left out. In others, such as Devanagari or kana, they make letters.
_OPTIONAL_MARKS = ("LATIN", "GREEK", "ARABIC", "HEBREW")
_ACCENTS = range(0x300, 0x370)  # Unicode's block of combining diacritical marks


def folded(text: str) -> str:
    """`text` without what people vary in typing a name: case, accents, Unicode form and spacing.

    >>> [folded(name) for name in ("Zoë", "IŞIL", "ışıl", " Søren  Łukasz ", "ガク")]
    ['zoe', 'isil', 'isil', 'soren lukasz', 'ガク']
    """
    if text.isascii():
        return " ".join(text.lower().split())
    lower = unicodedata.normalize("NFKC", text.translate(_PUNCTUATION)).casefold()
    plain = "".join(map(_plain, unicodedata.normalize("NFKC", lower)))
    return " ".join(unicodedata.normalize("NFC", plain).translate(_PUNCTUATION).split())


@lru_cache(maxsize=20_000)  # Room for the Chinese characters that names use.
def _plain(character: str) -> str:
    """A small letter without its accents, and nothing for an accent or an invisible character."""
    if character in _TYPED_AS:
        return _TYPED_AS[character]
    name, category = unicodedata.name(character, ""), unicodedata.category(character)
    if category == "Cf" or ord(character) in _ACCENTS or name.startswith("VARIATION SELECTOR"):
        return ""
    if not name.startswith(_OPTIONAL_MARKS):
        return character
    if category == "Mn":
        return ""
    if (base := unicodedata.normalize("NFD", character)[0]) != character:
        return _plain(base)
    stroked = re.match(r"LATIN SMALL LETTER (\w) WITH ", name)  # Such as ø, ł and đ.
    return stroked[1].lower() if stroked else character
