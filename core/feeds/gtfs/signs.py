"""The fuller names that a feed's signs give its stations, such as "Gallery Pl-Chinatown"."""

from collections import defaultdict
from collections.abc import Mapping

from core.feeds.gtfs.feed import Feed
from core.feeds.gtfs.stops import FeedStop, LocationType
from core.places.terms import terms, without_station_word


def signed_names(feed: Feed, stops: Mapping[str, FeedStop]) -> dict[str, list[str]]:
    """By a parent station's id, from the signs that riders pass on their way in at an entrance."""
    found: dict[str, list[str]] = defaultdict(list)
    for row in feed.rows("pathways"):
        for end, column in (("from", "signposted_as"), ("to", "reversed_signposted_as")):
            entrance = stops.get(row.get(f"{end}_stop_id"))
            if entrance and entrance.type == LocationType.ENTRANCE:
                parent = stops.get(entrance.parent_id)
                if parent and (name := _name_on(row.get(column), parent)):
                    found[parent.id].append(name)
    return found


def _name_on(sign: str, station: FeedStop) -> str:
    """Other signs point to lifts and trains. A name has the word for a station, and its words."""
    if not (shorter := without_station_word(sign)):
        return ""
    signed, own = ([term.meant for term in terms(name)] for name in (shorter[0], station.name))
    return shorter[0] if signed[:1] == own[:1] and set(signed) - set(own) else ""
