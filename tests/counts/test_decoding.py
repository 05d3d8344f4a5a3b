import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from catastrophes.counts.formats.decoding import decode

WESTERN = [
    "année",
    "Zählung",
    "Größe",
    "España",
    "Rødhals",
    "Île de Ré, été",
    "São Tomé",
    "Åland",
    "Müritz",
]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
@settings(max_examples=25, derandomize=True, deadline=None)
@given(name=st.text(st.characters(categories=["L", "N", "P", "S"]), max_size=8))
def test_unicode_comes_back(encoding, name):
    text = f"site,count\r\n{name},12\r\n"
    assert decode(text.encode(encoding))[0] == text


@pytest.mark.parametrize(
    ("encoding", "word"),
    [(encoding, word) for encoding in ("cp1252", "mac_roman") for word in WESTERN]
    + [("cp1252", word) for word in ("Cooper’s hawk", "20 °C", "1990–2000", "1\xa0234", "km²")]
    + [("cp1250", word) for word in ("Białowieża", "Třeboň, Šťáhlavy, Žďár", "Łódź, Śląsk")]
    + [("cp1251", word) for word in ("Численность", "год")]
    + [("cp1252", word) for word in ("µg", "12 ± 3")]
    + [
        ("gbk", word)
        for word in (
            "鄱阳湖",
            "年份,数量",
            "扎龙,盐城",
            "朱鹮",
            "丹顶鹤,白鹤",
            "湿地,森林",
        )
    ]
    + [("cp932", word) for word in ("個体数", "釧路,根室", "タンチョウ", "琵琶湖", "まがん")]
    + [("cp949", word) for word in ("철원", "두루미", "저어새,황새", "낙동강 하구")]
    + [("big5", "黑面琵鷺"), ("cp1253", "Πρέσπα,Κερκίνη")],
)
def test_code_pages_come_back(encoding, word):
    text = f"site: {word}\n"
    assert decode(text.encode(encoding))[0] == text


def test_a_stray_byte_does_not_garble_the_rest():
    assert decode("Müritz,Müritz,".encode() + b"M\xfcritz")[0] == "Müritz,Müritz,Müritz"


def test_the_encoding_is_named_and_can_be_given():
    assert decode("année".encode("cp1252")) == ("année", "Windows-1252")
    assert decode("個体数".encode("cp932"), "cp932") == ("個体数", "cp932")
    assert decode(b"") == ("", "UTF-8")


@pytest.mark.parametrize(
    "data", [b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", b"PK\3\4\x14\0\0\0", bytes(64), b"\xff\xfea"]
)
def test_what_is_not_text_is_refused(data):
    with pytest.raises(ValueError, match=r"is not .*text"):
        decode(data)
