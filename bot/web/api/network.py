"""/api/network: the stations, lines and track that the map draws."""

import asyncio

import orjson
from aiohttp import web

from bot.locales import LANGUAGES, Translator
from bot.queries.answer_json import Json
from bot.services import Services
from bot.views import words
from bot.views.reply import plain
from bot.web.geometry.positions import positions
from bot.web.geometry.track import map_segments, usual_trips
from bot.web.responses import Packed
from core.network.caching import cached_on_first
from core.network.infrastructure import Line, Station
from core.network.model import Network

# The licence of the bundled Shanghai's places and exits asks for this wherever they are shown.
_OPENSTREETMAP = {
    "text": "© OpenStreetMap contributors",
    "url": "https://www.openstreetmap.org/copyright",
}


def routes(services: Services, *, is_bundled: bool = False) -> list[web.RouteDef]:
    """`is_bundled` says that the network is the package's own Shanghai."""
    packing = asyncio.Lock()  # so that a crowd of first visitors packs it once

    async def network(request: web.Request) -> web.Response:
        async with packing:
            packed = await asyncio.to_thread(_packed, services.network, is_bundled=is_bundled)
        return packed.response(request)

    return [web.get("/api/network", network)]


@cached_on_first()
def _packed(network: Network, *, is_bundled: bool) -> Packed:
    answer = network_json(network) | {"attribution": [_OPENSTREETMAP] if is_bundled else []}
    return Packed(orjson.dumps(answer))


def network_json(network: Network) -> Json:
    """Nothing in it depends on the clock."""
    trips = usual_trips(network)
    placed = positions(network, trips)
    stations = [_station(network, *point) for point in placed.points.items()]
    translated = {language for station in stations for language in station["names"]}
    return {
        "name": network.name,
        "names": {network.language: network.name, **network.translations},
        "timezone": network.timezone.key,
        "languages": [network.language, *sorted(translated - {network.language})],
        "is_schematic": placed.is_schematic,
        "guessed_positions": [station.id for station in placed.guessed],
        "stations": stations,
        "lines": [_line(network, line) for line in network.lines.values()],
        "segments": [
            {"line": line.id, "from": start.id, "to": end.id}
            | ({"via": [station.id for station in via]} if via else {})
            for line, start, end, via in map_segments(network, trips, placed)
        ],
        "walks": [
            {"from": station.id, "to": other.id}
            for station in network.stations.values()
            for other in network.linked(station)
            if station.id < other.id or station not in network.linked(other)
        ],
    }


def _station(network: Network, station: Station, point: tuple[int, int]) -> Json:
    return {
        "id": station.id,
        "name": station.name,
        "names": {network.language: station.name, **station.translations},
        "x": point[0],
        "y": point[1],
        "lines": [line.id for line in network.lines_at(station)],
    }


def _line(network: Network, line: Line) -> Json:
    """In the page's languages, it is named as the bot names it: "7" becomes "Line 7"."""
    readers = [Translator(language) for language in LANGUAGES]
    return {
        "id": line.id,
        "name": line.name,
        "names": {network.language: line.name, **line.translations}
        | {t.language: plain(words.line_name(t, line)) for t in readers},
        "short_names": {t.language: words.short_line_name(t, line) for t in readers},
        "colour": line.colour,
    }
