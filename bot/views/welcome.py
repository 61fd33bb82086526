"""/start, /help and /lang."""

from bot.buttons.actions import Action
from bot.buttons.trips import pack
from bot.locales import LANGUAGES, Html, Translator, bold, escape
from bot.parsing.request import Request
from bot.views import words
from bot.views.reply import Button, Reply, lines
from core.network.infrastructure import Station
from core.network.model import Network


def start_reply(t: Translator, network: Network, own_trips: list[list[Button]]) -> Reply:
    """The greeting, with buttons for the rider's own trips, or else for an example."""
    origin, destination = _example(network)
    text = lines(
        t("I find the metro route that suits you: by time, changes and crowding."),
        "",
        t("Tell me where you are going, in your own words. For example:"),
        bold(_trip(t, origin, destination)),
        "",
        t("Stations, places and shared locations all work. Then say “later” or “the way back”."),
    )
    attempt = t("Try it: {trip}", trip=words.stretch(t, origin, destination))
    return Reply(
        text,
        [
            *(
                own_trips
                or [[Button(attempt, Action.ASK.data(pack(Request(origin, destination))))]]
            ),
            [Button(t("Help"), Action.HELP.data()), *_language_buttons(but=t.language)],
        ],
    )


def help_reply(t: Translator, network: Network, username: str, rests_on: Html) -> Reply:
    """The commands by topic, with an example trip. `rests_on` names the crowding's data."""
    return Reply(
        lines(
            bold(t("Trips")),
            t("Write in your own words, with stations, places or a shared location:"),
            t("{trip} tomorrow 8:30", trip=_trip(t, *_example(network))),
            t(
                "Add: by 9:00, fastest, fewer changes, less crowded, step-free, avoid {line}.",
                line=words.line_name(t, next(iter(network.lines.values()))),
            ),
            t("Then follow up: “earlier”, “later”, “the way back”."),
            t("Routes show the fare.") if network.fares else None,
            t("/first A B and /last A B give the day's first and last journey."),
            t("/station A gives its next trains. /map shows the network."),
            t("/status says what is known of closures and delays."),
            t(
                "In a group, use /route A to B. In any chat, type @{username} A to B.",
                username=username,
            ),
            "",
            bold(t("Crowding")),
            t("🟢 under 33% of capacity · 🟡 under 66% · 🔴 66% or more"),
            t("It is typical for the day and hour, not live, unless riders have reported."),
            rests_on,
            t("/when A to B finds a calmer time to leave."),
            t("/crowd shows a line or a station. /report says how full your train is."),
            t("/alerts warns a chat, group or channel of crowding and disruptions."),
            "",
            bold(t("You")),
            t("/prefs sets your balance of time, changes and crowding."),
            t("/save home A names a place. /commute sends your route each day."),
            t("/lang changes the language. /privacy says what I keep."),
        )
    )


def group_greeting(t: Translator, network: Network, username: str) -> Html:
    """With the bot's name, since only then is Telegram sure to pass the command on."""
    return t(
        "Hello! Ask me for a metro route like this: /route@{username} {trip}",
        username=username,
        trip=_trip(t, *_example(network)),
    )


def language_reply(t: Translator) -> Reply:
    """Names the current language, with a button for each that the bot speaks."""
    return Reply(t("Language: {name}", name=LANGUAGES[t.language]), [_language_buttons()])


def _language_buttons(but: str = "") -> list[Button]:
    return [
        Button(escape(name), Action.LANGUAGE.data(code))
        for code, name in LANGUAGES.items()
        if code != but
    ]


def _trip(t: Translator, origin: Station, destination: Station) -> Html:
    return t(
        "{origin} to {destination}",
        origin=words.station_name(t, origin),
        destination=words.station_name(t, destination),
    )


def _example(network: Network) -> tuple[Station, Station]:
    """Two of the best-connected stations, if possible with no line in common."""
    hubs = sorted(
        network.stations.values(),
        key=lambda station: (-len(network.stops_at[station]), len(station.name)),
    )
    own = set(network.lines_at(hubs[0]))
    return hubs[0], next(
        (station for station in hubs if own.isdisjoint(network.lines_at(station))), hubs[-1]
    )
