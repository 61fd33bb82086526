"""The line ids that 0.1 gave a feed's routes. Subscriptions, loads files and buttons hold them.

The rule here is that release's, with its own keys for names. It must never change.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

from core.feeds.gtfs.routes import FeedRoute, grouped
from core.network.infrastructure import FormerId, LineId, Station
from core.network.model import Network
from core.network.schedules.published import PublishedSchedule

_DIRECTION = re.compile(
    r"[\s_-]+\(?(?:[NSEW]B?|(?:north|south|east|west|in|out)(?:bound)?|up|down|(?:\w+ )?branch)\)?$"
    r"|[(（]?(?:[上下]行|[内外]圈|支线|主线)[)）]?$",
    re.IGNORECASE,
)
_SHORT_FOR = {
    "rd": "road", "st": "street", "ave": "avenue", "av": "avenue", "blvd": "boulevard",
    "hwy": "highway", "sq": "square", "stn": "station", "sta": "station", "pk": "park",
    "e": "east", "w": "west", "n": "north", "s": "south", "mid": "middle", "central": "middle",
    "univ": "university", "uni": "university", "ctr": "center", "centre": "center",
    "intl": "international", "rly": "railway", "train": "railway", "lu": "road",
}  # fmt: skip


def former_ids(served: Mapping[FeedRoute, set[Station]]) -> dict[FeedRoute, LineId]:
    """The id of the line that each route was on."""
    lines = grouped(
        served, lambda one, other: len(served[one] & served[other]) > 1 and _are_alike(one, other)
    )
    shorts = [
        routes[0].short_name if len(routes) == 1 else _undirected(routes[0].short_name)
        for routes in lines
    ]
    uses, route_ids = Counter(shorts), {route.id for route in served}
    ids: dict[FeedRoute, LineId] = {}
    for routes, short in zip(lines, shorts, strict=True):
        is_free = uses[short] == 1 and short not in route_ids - {route.id for route in routes}
        ids |= dict.fromkeys(routes, LineId(short if short and is_free else routes[0].id))
    return ids


def with_former_directions(network: Network, trip_ids: Iterable[str]) -> Network:
    """Marks the former ids whose directions were numbered the other way round.

    A former line's longest trip had its `direction_id`, and the others went by that one. Of equally
    long ones, it was the first in `trip_ids`, which are in the feed's order.
    """
    schedule = network.schedule
    changed = [line for line in network.lines.values() if line.former_ids]
    if not changed or not isinstance(schedule, PublishedSchedule):
        return network
    longest_first = sorted(
        (schedule.feed_trips[trip_id] for trip_id in trip_ids if trip_id in schedule.feed_trips),
        key=lambda trip: -len(trip.pattern.stops),
    )

    def directed(former: FormerId) -> FormerId:
        for trip in longest_first:
            if trip.labels and trip.pattern.route_ids[0] in former.route_ids:
                return former._replace(
                    is_reversed=trip.labels.direction_id != trip.pattern.direction
                )
        return former

    return network.revised(
        lines=[replace(line, former_ids=tuple(map(directed, line.former_ids))) for line in changed]
    )


def _are_alike(one: FeedRoute, other: FeedRoute) -> bool:
    if one.short_name and other.short_name:
        return _letters(one.short_name) == _letters(other.short_name)
    is_named_alike = _words(one.long_name) == _words(other.long_name)
    return is_named_alike or (bool(one.colour) and one.colour == other.colour)


def _undirected(name: str) -> str:
    return _DIRECTION.sub("", name) or name


def _plain(name: str) -> str:
    decomposed = unicodedata.normalize("NFKD", _undirected(name))
    bare = "".join(char for char in decomposed if not unicodedata.combining(char))
    return re.sub(r"['’`]", "", bare).casefold()


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, _plain(name)))


def _words(name: str) -> list[str]:
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", _plain(name)))
    return sorted(_SHORT_FOR.get(word, word) for word in words if word not in ("the", "of", "and"))
