"""The first line of every answer about a trip."""

from bot.locales import Html, Translator, bold
from bot.views import words
from core.places.location import nearest_station
from core.routing.journey import Journey
from core.routing.query import Query


def title(t: Translator, query: Query, journey: Journey | None = None) -> Html:
    """A nameless location goes by the station that the journey uses, or else the nearest."""
    ends = query.origin, query.destination
    stations = (
        (journey.legs[0].board.station, journey.legs[-1].alight.station)
        if journey
        else tuple(map(nearest_station, ends))
    )
    names = (
        words.own_name(t, end) or words.station_name(t, station)
        for end, station in zip(ends, stations, strict=True)
    )
    return bold(" → ".join(names))
