"""A feed's entrances, as the exits of its stations."""

import re
from collections import defaultdict
from collections.abc import Mapping

from core.feeds.gtfs.access import Access
from core.feeds.gtfs.stops import FeedStop, LocationType
from core.network.facilities import Exit, Facilities
from core.network.infrastructure import Station, StationId

_SEPARATOR = r"(?:\s+[-–—]\s+|\s*[:,]\s*)"
_DOOR = r"(?:enter/exit|entrance|exit|entrada|salida|acceso|sortie|accès|ausgang|eingang)"
_CODE = r"[A-Z]?\d{1,3}[A-Za-z]?|[A-Z]"
# "Entrance B - Moore St", "Exit 3", "3号口".
_CODED = re.compile(
    rf"(?i:{_DOOR})\s+(?P<code>{_CODE})(?:{_SEPARATOR}(?P<street>.+))?"
    rf"|(?P<number>{_CODE})[号號]?(?:出入|出)?口"
)
_BARE_DOOR = re.compile(rf"^{_DOOR}{_SEPARATOR}", re.IGNORECASE)
# After a station's name, these words show that the name is its street's: "Boylston St".
_STREET = r"(?:st|street|ave?|avenue|rd|road|blvd|sq|square|at|and)\b"


def facilities_of(
    stops: Mapping[str, FeedStop], station_of: Mapping[str, Station], access: Access, language: str
) -> dict[StationId, Facilities]:
    """`station_of` is by the id of a parent station. An entrance without one is passed over."""
    exits: dict[StationId, list[Exit]] = defaultdict(list)
    for stop in stops.values():
        # An Exit serves both ways, and nobody should be sent to a door that only lets riders out.
        if stop.type != LocationType.ENTRANCE or access.is_exit_only(stop):
            continue
        if stop.parent_id in stops and (station := station_of.get(stop.parent_id)):
            name, street = exit_name(stop.name or stop.id, stops[stop.parent_id])
            streets = {language: street} if street else {}
            exits[station.id].append(Exit(name, stop.position, streets, access.is_step_free(stop)))
    return {station_id: Facilities(exits=tuple(found)) for station_id, found in exits.items()}


def exit_name(text: str, parent: FeedStop) -> tuple[str, str]:
    """An entrance's name without its station's, and its street if it has a code besides."""
    name = _BARE_DOOR.sub("", _without_station(" ".join(text.split()), parent))
    if coded := _CODED.fullmatch(name):
        return coded["code"] or coded["number"], coded["street"] or ""
    return name or text, ""


def _without_station(text: str, parent: FeedStop) -> str:
    names = [" ".join(name.split()) for name in (parent.name, parent.id) if len(name) > 1]
    if not names:
        return text
    station = f"(?:{'|'.join(map(re.escape, names))})(?: station|站)?"
    first_word = re.escape(re.split(r"\W", names[0])[0])
    for pattern in (
        rf"^{station}{_SEPARATOR}",
        rf"^{first_word}\b.*? - ",  # the station's name, written another way
        rf"^{station}(?: (?!{_STREET}|station$)(?=\w)|(?<=[\u4e00-\u9fff])(?=\w+口))",
        rf"{_SEPARATOR}{station}$",
    ):
        if (shorter := re.sub(pattern, "", text, count=1, flags=re.IGNORECASE)) not in ("", text):
            return shorter
    return text
