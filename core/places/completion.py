"""Completes a name that is still being typed."""

from bisect import bisect_left
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from core.network.infrastructure import Station
from core.network.model import Network
from core.network.place import Place
from core.places import names
from core.places.place_names import NameKeys, sounds
from core.places.station_search import MAX_NAME_CHARS

# How directly a key names something. The lowest comes first.
_OWN_NAME, _OTHER_NAME, _LATER_WORD = range(3)


class _Entry(NamedTuple):
    key: str
    directness: int
    number: int  # of its station or place


class Completer:
    """Finds stations and places by the start of a name, an everyday name or their pinyin.

    The index is built on first use.
    """

    def __init__(self, network: Network) -> None:
        self._network = network
        self._keys = NameKeys([network.name, *network.translations.values()])

    def complete(self, text: str, limit: int) -> list[Station | Place]:
        """A whole name comes first, then stations, with the best connected first, then places."""
        key = _key(names.simplified(text[:MAX_NAME_CHARS]))
        if not key:
            return []
        start, end = (bisect_left(self._entries, (each,)) for each in (key, key + "\U0010ffff"))
        found = sorted(
            self._entries[start:end],
            key=lambda entry: (
                entry.key != key or entry.directness == _LATER_WORD,
                isinstance(self._ranked[entry.number], Place),
                entry.directness,
                entry.number,
            ),
        )
        return list(dict.fromkeys(self._ranked[entry.number] for entry in found))[:limit]

    @cached_property
    def _ranked(self) -> list[Station | Place]:
        network = self._network
        stations = sorted(network.stations.values(), key=lambda each: -len(network.stops_at[each]))
        return [*stations, *network.places.values()]

    @cached_property
    def _entries(self) -> list[_Entry]:
        return sorted(
            {
                _Entry(_key(spelling), directness, number)
                for number, named in enumerate(self._ranked)
                for spelling, directness in self._spellings(named)
            }
        )

    def _spellings(self, named: Station | Place) -> Iterator[tuple[str, int]]:
        own = [named.name, *named.translations.values()]
        if isinstance(named, Station):
            others, pinyin = [alias.name for alias in named.aliases], named.pinyin
        else:
            others, pinyin = list(named.aliases), ""
        yield pinyin, _OWN_NAME
        for name in (*own, *others):
            directness = _OWN_NAME if name in own else _OTHER_NAME
            without_city = self._keys.key(name)
            yield from ((name, directness), (without_city, _OTHER_NAME))
            if not names.has_han(name):
                words = name.split()  # "Nanjing" for East Nanjing Road
                yield from ((" ".join(words[at:]), _LATER_WORD) for at in range(1, len(words)))
            elif not (pinyin and name in own):
                for key in {names.compact(name), without_city}:
                    yield from ((sound, _OTHER_NAME) for sound in sounds(key))


def _key(text: str) -> str:
    return names.compact(text).replace("lv", "lu").replace("nv", "nu")  # ü is typed either way
