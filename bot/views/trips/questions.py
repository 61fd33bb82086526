"""What the bot asks back, and what it says when it cannot understand."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from bot.buttons.actions import Action
from bot.buttons.trips import pack
from bot.locales import Html, Translator, join
from bot.parsing.request import MAX_AVOIDED, Fault, KnownEndpoint, NotUnderstoodError, Request
from bot.parsing.saved import HOME, WORK, place_key
from bot.parsing.scopes import THRESHOLD_PERCENTS
from bot.parsing.text import MAX_MESSAGE_CHARS
from bot.views import words
from bot.views.reply import Button, Reply, lines
from core.network.geography import nearest_stations
from core.network.infrastructure import Station
from core.network.model import Network
from core.network.place import Place
from core.places.endpoint_search import Named
from core.places.location import Endpoint, Location, nearest_station
from core.places.walks import locate_place

MAX_CHOICES = 8


def which_one(
    t: Translator,
    network: Network,
    text: str,
    choices: Sequence[Named],
    data: Callable[[Named], str],
    *,
    fits: bool,
    may_be_place: bool,
) -> Reply:
    """`fits` says whether the text names these, or they are only suggestions."""
    name = words.echo(text)
    if place_key(text) in (HOME, WORK):
        return Reply(
            t(
                "You have not saved that place yet. Send its station now. To save it, send /save "
                "home A or /save work B in a private chat."
            )
        )
    more = None
    if fits:
        question = (
            t("Which station do you mean by “{name}”?", name=name)
            if all(isinstance(choice, Station) for choice in choices)
            else t("Which “{name}” do you mean?", name=name)
        )
    else:
        question = (
            t("I know no station or place called “{name}”.", name=name)
            if may_be_place
            else t("I know no station called “{name}”.", name=name)
        )
        if choices:
            question = t("{unknown} Did you mean one of these?", unknown=question)
        more = (
            t("For any other place, tap 📎, then Location, and search for it or drop a pin.")
            if may_be_place
            else t("Send a trip as A to B, or see /help.")
        )
    if len(choices) > MAX_CHOICES:
        more = t("If it is none of these, type more of its name.")
    buttons = [
        [Button(_with_lines(t, network, choice), data(choice))] for choice in choices[:MAX_CHOICES]
    ]
    return Reply(lines(question, more), buttons)


def missing_end(
    t: Translator,
    request: Request,
    *,
    in_group: bool,
    handy: Mapping[KnownEndpoint, Html],
) -> Reply:
    """`handy` are labelled ends that the rider is likely to mean."""
    side, known = (
        ("origin", request.destination)
        if request.origin is None
        else ("destination", request.origin)
    )
    if request.origin is None and isinstance(known, Station | Place):
        question = t("To {station}. Where from?", station=words.signed_name(t, known))
    elif request.origin is None:
        question = t("Where from?")
    elif isinstance(known, Station | Place):
        question = t("From {station}. Where to?", station=words.signed_name(t, known))
    else:
        question = t("From your location. Where to?")
    how = (
        t("Reply to this message with a station or a place.")
        if in_group
        else t("Send a station or a place, or share a location.")
    )
    buttons = [
        [Button(label, Action.CONTINUE.data(pack(with_end(request, side, end))))]
        for end, label in handy.items()
        if end is not known
    ]
    if isinstance(request.origin, Location):
        buttons.append([Button(t("Go there instead"), Action.SWAP.data())])
    return Reply(lines(question, how), buttons)


def with_end(request: Request, side: str, end: KnownEndpoint) -> Request:
    """A copy of the request with that end as its `side`: "origin" or "destination"."""
    return replace(request, origin=end) if side == "origin" else replace(request, destination=end)


def already_there(t: Translator, end: Endpoint) -> Reply:
    """The answer to a trip whose two ends are the same."""
    name = words.signed_name(t, end) if isinstance(end, Station) else words.end_name(t, end)
    return Reply(t("You are there already: both ends are {station}.", station=name))


def too_far(
    t: Translator, network: Network, position: tuple[float, float], trip: Request | None = None
) -> Reply:
    """For an end with no station within a walk. Its `trip` is offered from or to the nearest."""
    nearest = next(nearest_stations(network, position), None)
    if nearest is None:
        return Reply(t("This network's stations have no coordinates. Send a station's name."))
    station = words.signed_name(t, nearest.station)
    text = t(
        "That place is too far from {network} to walk. The nearest station is {station}, {km} "
        "km away.",
        network=words.network_name(t, network),
        station=station,
        km=f"{nearest.distance_m / 1000:,.0f}",
    )
    if trip is None:
        return Reply(text)
    is_origin = isinstance(trip.origin, Place) and trip.origin.position == position
    instead = with_end(trip, "origin" if is_origin else "destination", nearest.station)
    label = t("Use {station}", station=station)
    return Reply(text, [[Button(label, Action.CONTINUE.data(pack(instead)))]])


def not_understood(t: Translator, error: NotUnderstoodError) -> Reply:
    """Quotes the part that could not be read, and says what would work."""
    text = words.echo(error.fragment)
    match error.fault:
        case Fault.TOO_LONG:
            return Reply(
                t(
                    "That is too long for me. Keep a trip within {n} characters.",
                    n=MAX_MESSAGE_CHARS,
                )
            )
        case Fault.TIME:
            return Reply(
                t(
                    "I cannot read “{text}” as a time. Try 8:30, tomorrow 6pm, in 20 min or by "
                    "9:00.",
                    text=text,
                )
            )
        case Fault.HOURS:
            return Reply(t("I cannot read “{text}” as hours. Try 7:00-9:30.", text=text))
        case Fault.THRESHOLD:
            least, most = THRESHOLD_PERCENTS[0], THRESHOLD_PERCENTS[-1]
            return Reply(
                t(
                    "A threshold is from {least}% to {most}% of capacity. Try 80%.",
                    least=least,
                    most=most,
                )
            )
        case Fault.LINE:
            return Reply(t("I know no line called “{text}”.", text=text))
        case Fault.DIRECTION:
            return Reply(t("No train runs that way. Check the line and the stations."))
        case Fault.AVOID_TOO_MANY:
            return Reply(t("I can avoid at most {n} lines and stations at once.", n=MAX_AVOIDED))


def _with_lines(t: Translator, network: Network, named: Named) -> Html:
    """A station with its lines, or a place with its nearest station."""
    if isinstance(named, Place):
        location = locate_place(network, named)
        return join(
            " · ",
            [
                words.station_name(t, named),
                location and words.station_name(t, nearest_station(location)),
            ],
        )
    calling = "/".join(words.short_line_name(t, line) for line in network.lines_at(named))
    return join(" · ", [words.signed_name(t, named), calling or None])
