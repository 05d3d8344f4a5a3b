"""Which code page a text is in, when it is not Unicode.

charset-normalizer is made for prose, and a file of counts has only a few words: alone, it misreads
half of short Western files. So it chooses among the pages in which those words are best spelt.
"""

import codecs
import re
import unicodedata
from functools import cache
from itertools import islice, pairwise

WESTERN = "àáâãäåæçèéêëíîïñòóôõöøùúûüßœ"
ALPHABETS = {
    "Windows-1252": WESTERN + "ðþ",
    "Macintosh": WESTERN,
    "Windows-1250": "áâäăąćčçďđéěęíîĺľłńňóôöőŕřśšşťţúůüűýźżž",
    "Windows-1251": "абвгґдеёєжзиіїйклмнопрстуўфхцчшщъыьэюяђјљњћџ",
}
EVERYDAY = {
    "CP949": [(0xB0A1, 0xC8FE)],
    "GB18030": [(0xA1A2, 0xA1A4), (0xA3A8, 0xA3AC), (0xB0A1, 0xD7F9)],
    "CP932": [(0x8140, 0x816A), (0x824F, 0x8396), (0x889F, 0x9872)],
    "CP950": [(0xA140, 0xA15E), (0xA440, 0xC67E)],
    "EUC-JP": [(0xA1A1, 0xA1CB), (0xA4A1, 0xA5F6), (0xB0A1, 0xCFD3)],
}
"""The codes of the everyday characters in the Korean, Chinese (GBK), Japanese (Shift JIS), Big5 and
EUC-JP standards. Korean comes first, as its codes are also Chinese but seldom the other way."""
LATIN = ("Windows-1252", "Macintosh", "Windows-1250")
UNSPELT = ("Windows-1253", "Windows-1255", "Windows-1256", "CP874", "KOI8-R", "CP866")
"""Greek, Hebrew, Arabic, Thai and older Cyrillic, which are left to the detector."""

WORD = re.compile(rb"[\x40-\x7e]?[\x80-\xff][\x40-\xff]*")
USUAL_SYLLABLE = re.compile(
    r"[GNDRMBSJCKTPH]?(?:Y?(?:A|EO|O|U)|A?E|YE|WA|WEO|OE|[WY]?I|EU)(?:NG|[GNLMBS])?"
)
SIGNS = "\xa0’–—“”‘«»°±×²³µ€£©…"
MAX_WORDS = 5000
# These were set on place names in 16 code pages.
MIN_BYTES = 12
"""Fewer outside ASCII give the detector too little to recognise a script by."""
MAX_ODDITY = 0.3
"""Per such byte; above it, a reading is not writing."""
LEAD = 0.25
"""By how much the detector must prefer another page to the first that is best spelt."""

# What each flaw adds to a word's oddity.
MISSPELLING = 2.0
"""A foreign character inside a word, a capital after a small letter, or a change of script."""
STRAY_AT_EDGE = 1.0
"""A foreign character that begins or ends a word, where it may be a mark."""
RARE_IDEOGRAPH = 0.7
"""It is not in everyday use, but the names of birds have such."""
SIGN_IN_WORD, TWO_ACCENTS = 0.5, 0.4
"""A dash or degree sign between letters, and two accented letters in a row, do occur."""


def code_page(data: bytes) -> str:
    """The name of the page in which the words outside ASCII read best."""
    words = list(dict.fromkeys(found[0] for found in islice(WORD.finditer(data), MAX_WORDS)))
    sample = b" ".join(words) + b" "
    size = sum(byte > 127 for byte in sample)
    odd = {page: _oddity(words, page) for page in (*ALPHABETS, *EVERYDAY) if _decodes(data, page)}
    first, *equals = (page for page in odd if odd[page] == min(odd.values()))
    # Between Latin pages that spell equally well, the detector does worse than their order.
    if first in LATIN and odd[first] <= MAX_ODDITY * size:
        return first
    may_be_chinese = first == "CP949" and "GB18030" in equals
    if may_be_chinese and not _sounds_korean(sample.decode(first, "ignore")):
        first, *equals = equals
    if "GB18030" in (first, *equals):  # Japanese that passes for Chinese has no kana, which is rare
        equals = [page for page in equals if page != "EUC-JP"]
    others = [page for page in UNSPELT if size >= MIN_BYTES and _decodes(data, page)]
    scores = _detected(sample, [first, *equals, *others])
    scores[first] += LEAD
    return max(scores, key=lambda page: scores[page] - odd.get(page, 0) / size)


def _detected(sample: bytes, pages: list[str]) -> dict[str, float]:
    """How like a language each reading is, less how messy; -1 if it is rejected."""
    from charset_normalizer import from_bytes

    names = {page: codecs.lookup(page).name for page in pages}
    repeats = 1 + 100 // len(sample)  # it names no language in less than a line of text
    scores = {
        codecs.lookup(name).name: match.coherence - match.chaos
        for match in from_bytes(sample * repeats, cp_isolation=[*names.values()], threshold=0.5)
        for name in match.could_be_from_charset
    }
    return {page: scores.get(name, -1) for page, name in names.items()}


def _sounds_korean(text: str) -> bool:
    """Chinese read as Korean gives syllables at random, half of them of shapes that are rare."""
    names = [unicodedata.name(char, "") for char in text]
    syllables = [name.split()[-1] for name in names if name.startswith("HANGUL SYLLABLE")]
    return sum(not USUAL_SYLLABLE.fullmatch(name) for name in syllables) <= len(syllables) / 3


def _decodes(data: bytes, page: str) -> bool:
    try:
        data.decode(page)
    except UnicodeDecodeError:
        return False
    return True


@cache
def _letters(page: str) -> frozenset[str]:
    if page in ALPHABETS:
        return frozenset(ALPHABETS[page] + ALPHABETS[page].upper())
    codes = (code for low, high in EVERYDAY[page] for code in range(low, high + 1))
    lowest = 0x40 if page in ("CP932", "CP950") else 0xA1  # of a code's second byte
    pairs = (code.to_bytes(2).decode(page, "replace") for code in codes if code % 256 >= lowest)
    return frozenset(char for char in pairs if len(char) == 1)


def _oddity(words: list[bytes], page: str) -> float:
    each = (_word_oddity(word.decode(page, "replace"), _letters(page)) for word in words)
    return round(sum(each), 1)


def _word_oddity(word: str, letters: frozenset[str]) -> float:
    """How unlike writing a word is, as it would be if read in the wrong code page."""
    score = 0.0
    for place, char in enumerate(word):
        if char.isascii() or char in letters:
            continue
        inside = 0 < place < len(word) - 1
        if char in SIGNS:
            score += SIGN_IN_WORD if inside and char not in "\xa0’" else 0
        elif unicodedata.name(char, "").startswith(("CJK", "HALFWIDTH KATAKANA")):
            score += RARE_IDEOGRAPH
        else:
            score += MISSPELLING if inside else STRAY_AT_EDGE
    for first, second in pairwise(word):
        pair = first + second
        if pair.isascii() or not pair.isalpha() or "µ" in pair:
            continue
        latin = [unicodedata.name(char, "").startswith("LATIN") for char in pair]
        if first.islower() and second.isupper():
            score += MISSPELLING
        if latin[0] != latin[1]:
            score += MISSPELLING
        if all(latin) and not first.isascii() and not second.isascii():
            score += TWO_ACCENTS
    return score
