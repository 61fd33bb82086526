"""Detects a text file's encoding from its bytes."""

import codecs
import math
import re
from functools import cache
from typing import NamedTuple

from core.errors import InputError
from core.feeds.alphabets import alphabet_encoding
from core.feeds.source import MB, Source

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_HIGH_BYTES = re.compile(rb"[\x80-\xff]+")
_ACCENTS = re.compile(rb"(?<=[A-Za-z])[\xc0-\xff]{1,2}(?![\x80-\xff])")  # two in Estação
_CONTROLS = re.compile(rb"[\x00-\x08\x0e-\x19]")
# The first and last codes of each code page's punctuation and everyday characters.
_DOUBLE_BYTE = {
    "gb18030": ((0xA1A1, 0xA1FE), (0xA3A1, 0xA3FE), (0xB0A1, 0xD7F9)),
    "cp949": ((0xA1A1, 0xA1FE), (0xB0A1, 0xC8FE)),
    "cp932": ((0x8140, 0x8396), (0x889F, 0x9872)),  # Shift-JIS
    "euc_jp": ((0xA1A1, 0xA1FE), (0xA3B0, 0xA5F6), (0xB0A1, 0xCFD3)),
    "cp950": ((0xA140, 0xA17E), (0xA440, 0xC67E)),  # Big5
}
# Characters that the names of stations often have. They tell apart code pages that share codes.
_JAPANESE = (
    "駅線前町田川山新大東西南北中上下本野原橋谷宿島崎井木市丁目口台王寺宮神京都阪横浜品渋池袋銀座"
    "高松小三日門園公学空港尾沢岡津戸草浅黒葉秋梅難波名古屋栄福天博多札幌ケヶー"
    + "".join(map(chr, (*range(0x3041, 0x3094), *range(0x30A1, 0x30F5))))
)
_TRADITIONAL = "車站東門橋園場廣線號龍華學國興復運動館灣區陽頭"
_CHINESE = "路站东西南北中大山江海河湖园场广门桥新城街道村镇家人民公号线心学安宁龙华上口市台"
_IN_NAMES = {
    "gb18030": frozenset(_CHINESE + _TRADITIONAL),
    "cp949": frozenset(
        "역선호서울강남동대구신산청시입원천사정수로문부성가도장포지중앙교화양안전명당리학공항광주"
        "용영상계곡마미봉인종잠실홍창촌평현을삼송석암연오운월이일제진초충태한합해회림량덕"
    ),
    "cp932": frozenset(_JAPANESE),
    "euc_jp": frozenset(_JAPANESE),
    "cp950": frozenset(_CHINESE + _TRADITIONAL),
}
_NAME_ODDS = 20  # how much likelier one of those is than another everyday character
_RARE_ODDS = 200_000  # against any one character outside those
_GBK_HEAD_START = 2.0  # a few characters that fit another code page as well are taken for Chinese
_ALPHABETS = ("cp1251", "cp1253", "cp1255", "cp1256", "cp874")  # Cyrillic to Thai
_FEWEST_BYTES_TO_JUDGE = 200


def detect_encoding(source: Source) -> str:
    """The codec's name, from a byte-order mark or else from the first bytes that are not ASCII."""
    with source.open() as stream:
        sample = stream.read(MB)
        for mark, encoding in _MARKS:
            if sample.startswith(mark):
                return encoding
        if sample[:1000].count(0) > len(sample[:1000]) / 8:
            return "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"
        while sample and sample.isascii():  # ASCII fits every candidate, so read on
            sample = stream.read(MB)
    if _decodes(sample, "utf-8"):
        return "utf-8"
    if code_page := _legacy_encoding(sample):
        return code_page
    raise InputError(
        f"{source.name} is not text in UTF-8, UTF-16 or a known code page. Save it as CSV in UTF-8."
    )


def _legacy_encoding(sample: bytes) -> str | None:
    """The code page in which the sample reads most like a language."""
    if encoding := alphabet_encoding(sample):
        return encoding
    # Other scripts come as runs of high bytes. Western accents stand alone between plain letters.
    runs = _HIGH_BYTES.findall(sample)
    alone = sum(len(run) == 1 for run in runs) / len(runs)
    readings = [_read_as(sample, name) for name in _DOUBLE_BYTE if _decodes(sample, name)]
    best = max(readings, default=None)
    if alone > 0.7 and _decodes(sample, "cp1252"):
        # Half of a Shift-JIS or Big5 character may be a plain letter.
        return best.encoding if best and best.common_share > 0.9 and best.chars > 4 else "cp1252"
    if best and best.common_share > 0.7:
        return best.encoding
    if len(_ACCENTS.findall(sample)) > 0.7 * len(runs) and _decodes(sample, "cp1252"):
        return "cp1252"
    if alone < 0.3 and _decodes(sample, "gb18030") and not _is_cyrillic(sample):
        # Traditional characters, or rare ones.
        return best.encoding if best and best.common_share >= 0.5 else "gb18030"
    return None if _CONTROLS.search(sample) or alone > 0.5 else _alphabet(sample)


class _Reading(NamedTuple):
    likelihood: float  # its logarithm
    encoding: str
    chars: int  # distinct, and not ASCII
    common_share: float


def _read_as(sample: bytes, encoding: str) -> _Reading:
    """Most bytes are valid in all of these code pages, but give common characters in only one.

    Statistical detectors need sentences, and a table may have no more than a few names.
    """
    chars = {char for char in sample.decode(encoding, "ignore") if not char.isascii()}
    everyday = _everyday_chars(encoding)
    common = len(chars & everyday)
    likelihood = -common * math.log(len(everyday)) - (len(chars) - common) * math.log(_RARE_ODDS)
    likelihood += len(chars & _IN_NAMES[encoding]) * math.log(_NAME_ODDS)
    if encoding == "gb18030":
        likelihood += _GBK_HEAD_START
    return _Reading(likelihood, encoding, len(chars), common / max(len(chars), 1))


@cache
def _everyday_chars(encoding: str) -> frozenset[str]:
    """The characters that the code page's own standard ranks as the most used."""
    codes = (code for first, last in _DOUBLE_BYTE[encoding] for code in range(first, last + 1))
    # GBK and cp949 fill the gaps of their standards, below this byte, with rare characters.
    least_trail = 0xA1 if encoding in ("gb18030", "cp949", "euc_jp") else 0x40
    texts = (
        code.to_bytes(2).decode(encoding, "replace") for code in codes if code % 256 >= least_trail
    )
    return frozenset(text for text in texts if len(text) == 1 and text != "\ufffd")


def _is_cyrillic(sample: bytes) -> bool:
    words = re.findall(r"[^\x00-\x7f]{3,}", sample.decode("cp1251", "replace"))
    plausible = sum(
        bool(re.fullmatch("[А-ЯЁІЇЄҐ]?[а-яёіїєґў]+|[А-ЯЁІЇЄҐ]+", word)) for word in words
    )
    return plausible > 0.9 * len(words)


def _alphabet(sample: bytes) -> str | None:
    """The code page of a script with one byte for each letter."""
    from charset_normalizer import from_bytes  # slow to import, and seldom needed

    words = b" ".join(dict.fromkeys(_HIGH_BYTES.findall(sample)))
    matches = from_bytes(words, cp_isolation=list(_ALPHABETS))
    best = max(matches, key=lambda match: match.coherence, default=None)
    if _is_cyrillic(sample) and (not best or len(words) < _FEWEST_BYTES_TO_JUDGE):
        return "cp1251"
    return best.encoding if best and best.coherence and _decodes(sample, best.encoding) else None


def _decodes(sample: bytes, encoding: str) -> bool:
    try:
        # A full sample may end within a character.
        codecs.getincrementaldecoder(encoding)().decode(sample, final=len(sample) < MB)
    except UnicodeDecodeError:
        return False
    return True
