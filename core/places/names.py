"""The forms in which a name can be written, reduced to keys that compare equal."""

import os
import re
import unicodedata
from collections.abc import Callable
from functools import cache
from importlib import import_module
from itertools import filterfalse, islice, product
from types import ModuleType

from core.places.vocabulary import STREET_WORDS

_HAN = re.compile(r"[\u3400-\u9fff]")
_APOSTROPHES = re.compile(r"['’`]")
# Korean 역 comes apart into its three letters in a compact name.
_STATION_SUFFIX = re.compile(
    r"(?:地铁|轨交|车)?站$|(?:駅|역|\u110b\u1167\u11a8)$|(?:metro|subway)?(?:station|stn)$"
)
_MAX_READINGS = 32
_FILLERS = frozenset({"the", "of", "and"})


def has_han(text: str) -> bool:
    """Whether the text has any Chinese character."""
    return _HAN.search(text) is not None


def plain(text: str) -> str:
    """Without case, width, accents or tones."""
    if not text.isascii():
        text = "".join(filterfalse(unicodedata.combining, unicodedata.normalize("NFKD", text)))
    return _APOSTROPHES.sub("", text).casefold()


def compact(text: str) -> str:
    """Letters and digits alone: "Jing'an Temple" is "jingantemple"."""
    return "".join(filter(str.isalnum, plain(text)))


def without_suffix(key: str) -> str:
    """A compact name without its trailing 站 or "station"."""
    return _STATION_SUFFIX.sub("", key) or key


def words(text: str) -> tuple[str, ...]:
    """The words in full and in order: "Nanjing E. Rd" is ("east", "nanjing", "road")."""
    tokens = re.findall(r"[^\W_]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", plain(text)))
    return tuple(sorted(STREET_WORDS.get(word, word) for word in tokens if word not in _FILLERS))


def simplified(text: str) -> str:
    """The text with traditional Chinese characters converted to simplified ones."""
    return _converter()(text) if has_han(text) else text


@cache
def _converter() -> Callable[[str], str]:
    from opencc import OpenCC  # loads its dictionaries, which an exact name never needs

    convert: Callable[[str], str] = OpenCC("t2s").convert
    return convert


def syllables(text: str) -> list[str]:
    """The likeliest pinyin of the text, syllable by syllable."""
    likeliest: list[str] = _pypinyin().lazy_pinyin(compact(text))
    return likeliest


def readings(text: str) -> list[str]:
    """Each way that the characters could be read, as compact pinyin."""
    pypinyin = _pypinyin()
    choices = [pypinyin.pinyin(char, pypinyin.NORMAL, heteronym=True)[0] for char in compact(text)]
    return ["".join(reading) for reading in islice(product(*choices), _MAX_READINGS)]


@cache
def _pypinyin() -> ModuleType:
    """It is as slow to load as OpenCC. Its phrases take 43 MB and hold few names of places."""
    os.environ.setdefault("PYPINYIN_NO_PHRASES", "1")
    os.environ.setdefault("PYPINYIN_NO_DICT_COPY", "1")
    return import_module("pypinyin")


def blurred(pinyin: str) -> str:
    """Pinyin with the sounds merged that southern accents merge: min and ming, zi and zhi."""
    return re.sub(r"(?<=[zcs])h|(?<=n)g+", "", pinyin)
