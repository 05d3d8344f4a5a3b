"""Bytes to text, in whichever encoding an editor or a spreadsheet saved them."""

import codecs
import re

from .code_pages import code_page

# UTF-32 comes first, as its little-endian mark starts with that of UTF-16.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
    codecs.BOM_UTF8: "UTF-8",
}
MIXED = "UTF-8 mixed with Windows-1252"
STRAY = re.compile(r"[\udc80-\udcff]")
"""A byte that is not UTF-8, as `surrogateescape` keeps it."""
VALID = re.compile(r"[^\x00-\x7f\udc80-\udcff]")
TOUCHING = re.compile(f"{VALID.pattern}{STRAY.pattern}|{STRAY.pattern}{VALID.pattern}")
CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
EXAMINED = 4096
"""So many bytes or characters show what kind of file it is."""
MOST_CONTROL = 0.02
"""Text has no larger share of control characters. Random bytes have about 0.08."""
MOST_ZEROS = 0.05
"""With a larger share of zero bytes, text is UTF-16. A table of digits in that has a half."""


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text and its encoding's name; a ValueError if it is not text.

    A file does not say which code page it is in, so that is a guess, which `encoding` overrules.
    """
    name = encoding or _unicode_form(data) or code_page(data)
    try:
        text = _mended(data) if name == MIXED else data.decode(name)
    except LookupError:
        raise ValueError(f"{name!r} is not a known encoding") from None
    except UnicodeDecodeError as error:
        raise ValueError(f"is not {name} text, from byte {error.start + 1:,} on") from None
    if len(CONTROL.findall(text, 0, EXAMINED)) > MOST_CONTROL * min(len(text), EXAMINED):
        raise ValueError("is not text")
    return text.lstrip("\ufeff").removesuffix("\x1a"), name  # DOS ended files with Ctrl-Z


def _unicode_form(data: bytes) -> str | None:
    for mark, name in BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return name
    # In UTF-16, one byte of each digit, separator and line end is zero.
    even, odd = data[0:EXAMINED:2].count(0), data[1:EXAMINED:2].count(0)
    if even + odd > MOST_ZEROS * min(len(data), EXAMINED):
        return "UTF-16-LE" if odd > even else "UTF-16-BE"
    try:
        data.decode()
    except UnicodeDecodeError:
        sample = data.decode(errors="surrogateescape")
        mostly_valid = len(VALID.findall(sample)) >= len(STRAY.findall(sample))
        # Parts of a Chinese or Korean word pass for UTF-8, but then touch parts that do not.
        return MIXED if mostly_valid and not TOUCHING.search(sample) else None
    return "UTF-8"


def _mended(data: bytes) -> str:
    """UTF-8 into which an older editor has put a few letters."""
    text = data.decode(errors="surrogateescape")
    return STRAY.sub(lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", "replace"), text)
