"""Completes a name that is still being typed."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from core.network.caching import cached_on_first
from core.network.infrastructure import Station
from core.network.model import Network
from core.network.place import Place
from core.places import names
from core.places.place_names import NameKeys, initials, sounds
from core.places.station_search import MAX_NAME_CHARS

# How directly a key names something. The lowest comes first.
_OWN_NAME, _OTHER_NAME, _LATER_WORD, _INITIALS = range(4)


class _Entry(NamedTuple):
    key: str
    directness: int
    number: int  # of its station or place


def complete(network: Network, text: str, limit: int) -> list[Station | Place]:
    """Stations and places by the start of a name, an everyday name, pinyin or its initials.

    A whole name comes first, then stations, with the best connected first, then places. Those
    that only their initials match come last.
    """
    key = _key(names.simplified(text[:MAX_NAME_CHARS]))
    if not key:
        return []
    ranked, entries = _index(network)
    start, end = (bisect_left(entries, (each,)) for each in (key, key + "\U0010ffff"))
    found = sorted(
        entries[start:end],
        key=lambda entry: (
            entry.directness == _INITIALS,
            entry.key != key or entry.directness == _LATER_WORD,
            isinstance(ranked[entry.number], Place),
            entry.directness,
            entry.number,
        ),
    )
    return list(dict.fromkeys(ranked[entry.number] for entry in found))[:limit]


@cached_on_first()
def _index(network: Network) -> tuple[list[Station | Place], list[_Entry]]:
    keys = NameKeys([network.name, *network.translations.values()])
    stations = sorted(network.stations.values(), key=lambda each: -len(network.stops_at[each]))
    ranked: list[Station | Place] = [*stations, *network.places.values()]
    entries: list[_Entry] = []
    for number, named in enumerate(ranked):
        spellings = sorted(_spellings(named, keys), key=lambda spelling: -spelling[1])
        most_direct = {_key(spelling): directness for spelling, directness in spellings}
        entries += (_Entry(key, directness, number) for key, directness in most_direct.items())
    return ranked, sorted(entries)


def _spellings(named: Station | Place, keys: NameKeys) -> Iterator[tuple[str, int]]:
    own = [named.name, *named.translations.values()]
    if isinstance(named, Station):
        others, pinyin = [alias.name for alias in named.aliases], named.pinyin
    else:
        others, pinyin = list(named.aliases), ""
    yield pinyin, _OWN_NAME
    yield "".join(syllable[0] for syllable in pinyin.split()), _INITIALS
    for name in (*own, *others):
        without_city = keys.key(name)
        yield name, _OWN_NAME if name in own else _OTHER_NAME
        yield without_city, _OTHER_NAME
        if not names.has_han(name):
            words = name.split()  # "Nanjing" for East Nanjing Road
            yield from ((" ".join(words[at:]), _LATER_WORD) for at in range(1, len(words)))
        elif not (pinyin and name in own):
            for key in {names.compact(name), without_city}:
                yield from ((sound, _OTHER_NAME) for sound in sounds(key))
            yield from ((letters, _INITIALS) for letters in initials(without_city))


def _key(text: str) -> str:
    return names.compact(text).replace("lv", "lu").replace("nv", "nu")  # ü is typed either way
