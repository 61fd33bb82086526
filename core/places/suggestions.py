"""The names to offer for a text that matches none. A mere look-alike is not offered."""

import re
from collections.abc import Iterator
from functools import cached_property

from rapidfuzz import fuzz, process

from core.network.infrastructure import Station
from core.network.model import Network
from core.network.place import Place
from core.places import names
from core.places.station_search import MAX_NAME_CHARS, MAX_SUGGESTIONS

_LEAST_LIKENESS = 66  # of 100: two characters of three
_CLOSE_SPELLING = 80  # four letters of five: "penguin" and "fengxian" score 67
_START_LETTERS = 3
_SHORT_CHARS = 2  # a part this short is like another only if it is within it
# What kind of thing a name is for. Two names are not alike for sharing one of these.
_KIND = re.compile(
    r"hospital|clinic|hotel|hostel|restaurant|cafe|school|college|university|museum|gallery|mall"
    r"|plaza|tower|building|apartments?|store|market|church|bank|zoo|temple|stadium|library|park$"
    r"|医院|诊所|酒店|宾馆|饭店|餐厅|咖啡|[中小大]学|学[校院]|[博美][物术]馆|商场|大[厦楼]|小区|公寓"
    r"|超市|教堂|银行|公司|体育[场馆]|图书馆|公园"
)
_GENERIC = re.compile(
    rf"{_KIND.pattern}|shanghai|上海市?|road$|street$|square$|广场|district$|区$"
    r"|peoples(?=hospital)|人民(?=医院)"
)
_ORDINAL = re.compile("第[一二三四五六七八九十百]+")


class Suggestions:
    """Compares the parts of names that tell one station or place from another."""

    def __init__(self, network: Network) -> None:
        self._network = network

    def like(self, text: str) -> list[Station | Place]:
        """The likest first. Often there are none."""
        key = _key(names.simplified(text[:MAX_NAME_CHARS]))
        kinds, wanted = set(_KIND.findall(key)), _GENERIC.sub("", key)
        alike = process.extract(
            wanted,
            self._distinctive_parts,
            scorer=fuzz.ratio,
            score_cutoff=_LEAST_LIKENESS,
            limit=3 * MAX_SUGGESTIONS,
        )
        # A hotel that we do not know is not a hospital or a road that sounds like it.
        found = (
            named
            for part, likeness, (name, named) in alike
            if _could_be(wanted, part) and (kinds <= _kinds(named) or _is_named_for(key, name))
            if likeness >= _CLOSE_SPELLING or _may_be_loose(key, part)
        )
        return list(dict.fromkeys(found))[:MAX_SUGGESTIONS]

    @cached_property
    def _distinctive_parts(self) -> dict[tuple[str, Station | Place], str]:
        everything: list[Station | Place] = [
            *self._network.stations.values(),
            *self._network.places.values(),
        ]
        return {
            (key, named): part
            for named in everything
            for key in _keys(named)
            if (part := _GENERIC.sub("", key))
        }


def _could_be(wanted: str, part: str) -> bool:
    """火星 is not 星, 华西 is not 华山西院, and 第十二 is not 第十."""
    shorter, longer = sorted((wanted, part), key=len)
    if len(shorter) <= _SHORT_CHARS and (len(shorter) < _SHORT_CHARS or shorter not in longer):
        return wanted == part
    return set(_ORDINAL.findall(wanted)) <= set(_ORDINAL.findall(part))


def _is_named_for(key: str, name: str) -> bool:
    """A park is mostly beside what it is named for, unlike a hotel or a hospital."""
    return key.removeprefix(name) in ("park", "公园")


def _may_be_loose(key: str, part: str) -> bool:
    """Letters agree by chance more than characters do, so only a bare name that starts right."""
    return names.has_han(key) or (key.startswith(part[:_START_LETTERS]) and not _KIND.search(key))


def _kinds(named: Station | Place) -> set[str]:
    return {kind for key in _keys(named) for kind in _KIND.findall(key)}


def _keys(named: Station | Place) -> Iterator[str]:
    others = (
        (named.pinyin, *(alias.name for alias in named.aliases))
        if isinstance(named, Station)
        else named.aliases
    )
    return map(_key, (named.name, *named.translations.values(), *others))


def _key(name: str) -> str:
    return names.without_suffix(names.compact(name))
