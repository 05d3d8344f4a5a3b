"""Bytes to text, in whichever encoding an editor or a spreadsheet saved them."""

import codecs
import re
import unicodedata
from itertools import islice, pairwise

# UTF-32 comes first, as its little-endian mark starts with that of UTF-16.
MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
    codecs.BOM_UTF8: "UTF-8",
}
WESTERN = "àáâãäåæçèéêëíîïñòóôõöøùúûüßœ"
ALPHABETS = {
    "Windows-1252": WESTERN + "ðþ",
    "Macintosh": WESTERN,
    "Windows-1250": "áâäăąćčçďđéěęíîĺľłńňóôöőŕřśšşťţúůüűýźżž",
    "Windows-1251": "абвгґдеёєжзиіїйклмнопрстуўфхцчшщъыьэюя",
}
"""The usual letters of each code page. The first of those that read equally well is taken."""

MIXED = "UTF-8 mixed with Windows-1252"
STRAY = re.compile(r"[\udc80-\udcff]")
VALID = re.compile(r"[^\x00-\x7f\udc80-\udcff]")
CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
WORD = re.compile(rb"[A-Za-z]?[\x80-\xff][A-Za-z\x80-\xff]*")


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text and its encoding's name; a ValueError if it is not text.

    A file does not say which code page it is in, so that is a guess. It can only change letters
    outside ASCII, and `encoding` overrules it.
    """
    name = encoding or _unicode_form(data) or _code_page(data)
    try:
        text = _mended(data) if name == MIXED else data.decode(name)
    except LookupError:
        raise ValueError(f"{name!r} is not a known encoding") from None
    except UnicodeDecodeError as error:
        raise ValueError(f"is not {name} text, from byte {error.start + 1:,} on") from None
    if len(CONTROL.findall(text, 0, 4096)) > 0.02 * min(len(text), 4096):
        raise ValueError("is not text")
    return text.lstrip("\ufeff").removesuffix("\x1a"), name  # DOS ended files with Ctrl-Z


def _unicode_form(data: bytes) -> str | None:
    for mark, name in MARKS.items():
        if data.startswith(mark):
            return name
    # In UTF-16, one byte of each digit, separator and line end is zero.
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if even + odd > 0.05 * min(len(data), 4096):
        return "UTF-16-LE" if odd > even else "UTF-16-BE"
    try:
        data.decode()
    except UnicodeDecodeError:
        sample = data.decode(errors="surrogateescape")
        return MIXED if len(VALID.findall(sample)) >= len(STRAY.findall(sample)) else None
    return "UTF-8"


def _mended(data: bytes) -> str:
    """UTF-8 into which an older editor has put a few letters."""
    text = data.decode(errors="surrogateescape")
    return STRAY.sub(lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", "replace"), text)


def _code_page(data: bytes) -> str:
    words = {found[0] for found in islice(WORD.finditer(data), 5000)}
    outside_ascii = bytes(byte for byte in range(128, 256) if byte in data)
    possible = [name for name in ALPHABETS if "\ufffd" not in outside_ascii.decode(name, "replace")]
    return min(
        possible, key=lambda name: sum(_oddity(w.decode(name), ALPHABETS[name]) for w in words)
    )


def _oddity(word: str, alphabet: str) -> float:
    """How unlike writing a word is, as it would be if read in the wrong code page."""
    score = 0.0
    for place, char in enumerate(word):
        if char.isascii() or char.lower() in alphabet:
            continue
        inside = 0 < place < len(word) - 1
        if char in "\xa0’–—“”‘«»°±×²³µ€£©…":
            score += 0.5 * (inside and char not in "\xa0’")
        else:
            score += 1 + inside
    for first, second in pairwise(word):
        if first.isalpha() and second.isalpha() and not (first + second).isascii():
            latin = [unicodedata.name(char).startswith("LATIN") for char in (first, second)]
            score += 2 * (first.islower() and second.isupper()) + 2 * (latin[0] != latin[1])
            score += 0.4 * (all(latin) and not first.isascii() and not second.isascii())
    return score
