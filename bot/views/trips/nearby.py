"""A place, and the stations within a walk of it."""

from bot.buttons.actions import Action
from bot.buttons.fields import code
from bot.buttons.trips import pack
from bot.locales import Translator, bold, join
from bot.parsing.request import KnownEndpoint, Request
from bot.views import words
from bot.views.reply import Button, Reply, lines
from bot.views.trips.facilities import exit_name, exit_with_street
from core.network.infrastructure import Station
from core.network.model import Network
from core.places.location import Location, nearest_station


def nearby_reply(t: Translator, network: Network, location: Location, reached: Location) -> Reply:
    """`reached` is the location by the exits that this rider can use."""
    name = words.signed_name(t, location.place) if location.place else words.end_name(t, location)
    walks = [
        join(
            " · ",
            [
                words.signed_name(t, station),
                join(t(", "), (words.line_name(t, line) for line in network.lines_at(station))),
                exit_name(t, reached.exits[station]) if station in reached.exits else None,
                t("walk about {time}", time=words.walk(t, walk_s)),
            ],
        )
        for station, walk_s in sorted(reached.walks_s.items(), key=lambda walk: walk[1])
    ]
    nearest = nearest_station(reached)
    buttons = [
        Button(t("From here"), Action.ASK.data(pack(Request(origin=location)))),
        Button(t("To here"), Action.ASK.data(pack(Request(destination=location)))),
        Button(words.end_name(t, nearest), Action.STATION.data(code(nearest))),
    ]
    text = lines(bold(name), t("Nearest stations:"), *walks, "", t("Walks are estimates."))
    return Reply(text, [buttons])


def exit_reply(t: Translator, station: Station, place: KnownEndpoint, reached: Location) -> Reply:
    """Which exit of a station to take for a place within a walk of it."""
    names = {"station": words.signed_name(t, station), "place": words.end_name(t, place)}
    time = words.walk(t, reached.walks_s[station])
    if station not in reached.exits:
        text = t(
            "I do not know which exit of {station} is best. {place} is a walk of about {time}.",
            time=time,
            **names,
        )
    else:
        way_out = bold(exit_with_street(t, reached.exits[station]))
        text = t(
            "At {station}, take {exit}. {place} is a walk of about {time}.",
            exit=way_out,
            time=time,
            **names,
        )
    return Reply(lines(text, t("Walks are estimates.")))
