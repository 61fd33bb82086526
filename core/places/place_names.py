"""Keys for the names of places, and which of their words tell one place from another."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import islice, product

from core.network.place import Place
from core.places import names
from core.places.vocabulary import COMMON_WORDS

_MAX_READINGS = 64
_NETWORK_WORDS = re.compile(r"(?i)\s*(地铁|轨道交通|捷运|\b(metro|subway|underground|transit)\b).*")
_BRANCH = re.compile(r"\s*[(（].*")
_NUMERALS = "一二三四五六七八九十"
_ORDINALS = (
    "first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth",
)  # fmt: skip
_SHORT_FOR = {
    "hosp": "hospital", "mus": "museum", "bldg": "building", "theater": "theatre",
    "gardens": "garden", "coll": "college", "inst": "institute", "natl": "national",
    **{word: str(number) for number, word in enumerate(_ORDINALS, start=1)},
}  # fmt: skip
# Words for a kind of place. Alone or together, they name no place in particular.
_GENERIC_WORDS = COMMON_WORDS | {
    "academy", "area", "art", "arts", "branch", "bridge", "building", "campus", "church", "city",
    "college", "cultural", "culture", "district", "former", "garden", "general", "hall",
    "hospital", "hotel", "house", "institute", "library", "mall", "medical", "memorial", "museum",
    "national", "new", "old", "peoples", "plaza", "residence", "school", "shopping", "site",
    "sports", "stadium", "temple", "theatre", "tower", "town",
}  # fmt: skip
_GENERIC_HAN = re.compile(
    "中西医结合|妇幼保健院|中医医院|中医院|医院|大学|学院|学校|中学|公园|花园|博物馆|美术馆|纪念馆|图书馆"
    "|体育[场馆]?|游泳馆|艺术馆?|剧[院场]|电影院|中心|广场|大[厦楼]|[酒饭商]店|宾馆|商[场城]|教堂|[校院]区"
    "|分院|附属|人民|国际|中国|文化|购物|职业|技术|街道|[故旧]居|旧址|老街|古镇|郊野|森林|[市区镇路第]"
)


class NameKeys:
    """Reduces names to keys that leave out the city's own name, as riders do."""

    def __init__(self, network_names: Iterable[str]) -> None:
        cities = {names.compact(_NETWORK_WORDS.sub("", name)) for name in network_names} - {""}
        self._cities = cities
        self._prefix = re.compile("|".join(f"^{re.escape(city)}市?" for city in sorted(cities)))

    def key(self, text: str) -> str:
        """The letters and digits. The city stays where it is all that marks "Shanghai Museum"."""
        key = names.compact(text[4:] if text[:4].lower() == "the " else text)
        if "第" in key:
            key = re.sub(r"(?<=第)(10|[1-9])(?!\d)", lambda n: _NUMERALS[int(n[0]) - 1], key)
        rest = self._prefix.sub("", key)
        return key if rest == key or self.is_generic(text) else rest

    def words(self, text: str) -> list[str]:
        """The words in full, in the order written, without the city."""
        found = [word for token in re.split(r"[\s,/-]+", text) for word in _words(token)]
        return [word for word in found if word not in self._cities]

    def is_generic(self, text: str) -> bool:
        """Whether the text says only what kind of place it is: "the park", 人民医院."""
        if names.has_han(text):
            return not self.distinctive_han(text)
        return not distinctive(self.words(text))

    def distinctive_han(self, text: str) -> str:
        """What is left of a Chinese name without the city and the words for its kind."""
        return _GENERIC_HAN.sub("", self._prefix.sub("", names.compact(text)))


def distinctive(words: Iterable[str]) -> list[str]:
    """The words that are not for a kind of place."""
    return [word for word in words if word not in _GENERIC_WORDS]


def is_district(place: Place) -> bool:
    """Whether it is a wide area, whose position is only one point in it."""
    return place.kind == "district"


def without_branch(name: str) -> str:
    """A name without the campus or branch in brackets at its end."""
    return _BRANCH.sub("", name)


def sounds(key: str) -> Iterator[str]:
    """The likelier ways to read a key, as compact pinyin."""
    return map("".join, islice(product(*map(_readings, key)), _MAX_READINGS))


def initials(key: str) -> Iterator[str]:
    """The first letters of those readings: rjyy for 瑞金医院."""
    letters = (dict.fromkeys(reading[0] for reading in _readings(char)) for char in key)
    return map("".join, islice(product(*letters), _MAX_READINGS))


@cache
def _readings(char: str) -> list[str]:
    """The two commonest, which cover 长 (zhang, chang) and 厦 (sha, xia). ü is written u."""
    return [reading.replace("v", "u") for reading in names.readings(char)[:2]]


def _words(token: str) -> list[str]:
    return [_SHORT_FOR.get(word, word) for word in names.words(token) if word != "no"]
