"""Gathers a feed's stops into stations."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from itertools import combinations

from networkx.utils import UnionFind

from core.feeds.findings import Findings, some
from core.feeds.gtfs.stops import FeedStop
from core.feeds.gtfs.translations import Translations
from core.network.geography import distance_m
from core.network.infrastructure import Alias, Station, StationId
from core.places.names import compact

SAME_NAME_WITHIN_M = 600
# What a feed adds to a name to tell platforms apart: "_1", " (Line 2)", " Platform 3".
_PLATFORM = re.compile(
    r"(?:_\w{1,3})+$|\s*[-(,]?\s*\b(?:platform|track|line|l[ií]nea|and[eé]n|gleis"
    r"|quai)\s*\w{1,3}\)?$"
    r"|\s*[-(,]?\s*\b(?:north|south|east|west|in|out)bound\)?$",
    re.IGNORECASE,
)


def gather_stations(
    stops: Mapping[str, FeedStop],
    used: Iterable[str],
    links: set[frozenset[str]],
    signed: Mapping[str, list[str]],
    translations: Translations,
    findings: Findings,
    *,
    is_complete: bool,
) -> dict[str, Station]:
    """The station of each used stop. `links` are the pairs of stops that transfers.txt joins.

    `signed` has other names, by a parent's id. If the feed `is_complete`, its parent stations are
    taken as they are. Stored data holds the stations' ids, so no change here may join more stops.
    """
    # Each stop's parent station, or the stop itself if it has none.
    tops = {stop_id: stops.get(stops[stop_id].parent_id, stops[stop_id]) for stop_id in used}
    has_parent = {top.id for stop_id, top in tops.items() if top.id != stop_id}
    linked = {frozenset(tops[end].id if end in tops else end for end in link) for link in links}
    by_name = defaultdict(list)
    for top in dict.fromkeys(tops.values()):
        by_name[compact(_bare_name(top))].append(top)

    groups = UnionFind(top.id for top in tops.values())
    for namesakes in () if is_complete else by_name.values():
        for one, other in combinations(namesakes, 2):
            is_near = (
                one.position
                and other.position
                and distance_m(one.position, other.position) <= SAME_NAME_WITHIN_M
            )
            # Being near is not enough for two parent stations, if the feed has transfers.
            may_infer = not links or not {one.id, other.id} <= has_parent
            if frozenset((one.id, other.id)) in linked or (is_near and may_infer):
                groups.union(one.id, other.id)

    members: dict[str, list[str]] = defaultdict(list)
    for stop_id in sorted(tops):
        members[groups[tops[stop_id].id]].append(stop_id)
    station_of: dict[str, Station] = {}
    joined = []
    for stop_ids in members.values():
        station_tops = list(dict.fromkeys(tops[stop_id] for stop_id in stop_ids))
        platforms = [stops[stop_id] for stop_id in stop_ids]
        station = _station(station_tops, platforms, signed, translations)
        station_of |= dict.fromkeys(stop_ids, station)
        joined += [station.name] * (len(station_tops) > 1)
    if joined:
        findings.notes.append(
            f"Inferred {len(joined)} stations from stops of one name that are near or linked: "
            f"{some(joined)}."
        )
    return station_of


def are_namesakes(one: Station, other: Station) -> bool:
    """Whether they have one name, less what tells platforms apart."""
    first, second = (compact(_PLATFORM.sub("", station.name)) for station in (one, other))
    return bool(first) and first == second


def _bare_name(stop: FeedStop) -> str:
    return _PLATFORM.sub("", stop.name).strip() or stop.name or stop.id


def _station(
    tops: list[FeedStop],
    platforms: list[FeedStop],
    signed: Mapping[str, list[str]],
    translations: Translations,
) -> Station:
    is_parent = tops[0] is not platforms[0] and tops[0].name
    name = (
        tops[0].name
        if is_parent and len(tops) == 1
        else Counter(map(_bare_name, tops)).most_common(1)[0][0]
    )
    parts = *tops, *platforms
    other_names = dict.fromkeys(
        other
        for stop in parts
        for other in (stop.name, *signed.get(stop.id, ()))
        if other and other != name
    )
    return Station(
        id=StationId(tops[0].id),
        name=name,
        translations=next(
            filter(None, (translations.of("stop_name", one.id, one.name) for one in parts)), {}
        ),
        aliases=tuple(map(Alias, other_names)),
        position=next((stop.position for stop in (*tops, *platforms) if stop.position), None),
        defined_at=tops[0].place,
        codes=tuple(dict.fromkeys(code for one in parts for code in (one.id, one.code) if code)),
    )
