"""A rider's wishes: what was understood, what they cost, and why they cannot be met."""

from collections.abc import Iterable
from dataclasses import replace

from bot.locales import Html, Translator, join, translatable
from bot.parsing.request import MARGINS, Onward, Request
from bot.views import words
from core.advice.wishes import Detour, Wish, WishKind
from core.network.calendar import HOUR_S
from core.network.infrastructure import Station
from core.network.model import Network
from core.routing.journey import Journey
from core.routing.preference import Preference
from core.routing.query import Query

OFFERS = {
    Preference.BALANCED: translatable("Best for you"),
    Preference.FASTEST: translatable("Fastest"),
    Preference.LEAST_CROWDED: translatable("Less crowded"),
    Preference.FEWEST_TRANSFERS: translatable("Fewer changes"),
}
_WISHES = {
    WishKind.VIA: translatable("going via {name}"),
    WishKind.BY_LINE: translatable("taking {name}"),
    WishKind.CHANGE_AT: translatable("changing at {name}"),
    WishKind.NO_CHANGE_AT: translatable("not changing at {name}"),
    WishKind.AVOID: translatable("avoiding {name}"),
}
_LEAVES = {
    Onward.TRAIN: translatable("Your train leaves at {time}"),
    Onward.FLIGHT: translatable("Your flight leaves at {time}"),
}


def wishes_note(
    t: Translator, request: Request, query: Query, journey: Journey | None = None
) -> Html | None:
    """Repeats the preference and constraints that were understood, if there are any."""
    avoided = join(t(", "), (words.place_name(t, place) for place in request.avoid))
    no_transfer = join(t(", "), sorted(words.station_name(t, at) for at in query.no_change_at))
    is_implied = (
        request.preference == Preference.BALANCED
        or (request.preference == Preference.LEAST_CROWDED and request.wants_a_seat)
        or (request.preference == Preference.FEWEST_TRANSFERS and request.walks_little)
    )
    notes = [
        None if is_implied else t(OFFERS[request.preference]),
        t("Fewer and shorter changes") if request.walks_little else None,
        _seat(t, journey) if request.wants_a_seat else None,
        t("Ordinary fare where possible") if request.is_thrifty else None,
        t("Step-free") if query.step_free else None,
        query.via and t("Via {station}", station=words.station_name(t, query.via)),
        query.by_line and t("By {line}", line=words.line_name(t, query.by_line)),
        query.change_at
        and t("Changing at {station}", station=words.station_name(t, query.change_at)),
        t("No change at {stations}", stations=no_transfer) if no_transfer else None,
        t("Avoiding {places}", places=avoided) if avoided else None,
    ]
    return join(" · ", notes) or None


def onward_note(t: Translator, request: Request, *, is_met: bool) -> Html | None:
    """States the margin that was left before the rider's train or flight."""
    if not (request.onward and request.time):
        return None
    margin = MARGINS[request.onward]
    hours, rest_s = divmod(int(margin.total_seconds()), HOUR_S)
    values = {
        "leaves": t(_LEAVES[request.onward], time=words.clock(request.time + margin)),
        "margin": words.minutes(t, margin.total_seconds())
        if rest_s
        else t.plural("{n} hour", "{n} hours", hours),
    }
    if is_met:
        return t("{leaves}, so this gets you there at least {margin} before.", **values)
    return t("{leaves}, so you should be there {margin} before.", **values)


def detour_note(t: Translator, detour: Detour) -> Html:
    """How much longer the journey is than it would be without those wishes."""
    time = words.minutes(t, detour.extra_s)
    return t("This is {time} longer than without {wish}.", time=time, wish=_named(t, detour.wishes))


def obstacle_note(t: Translator, wishes: Iterable[Wish]) -> Html:
    """Names the wishes that stand between the rider and a journey."""
    return t("There is a route if you give up {wish}.", wish=_named(t, wishes))


def conflict_note(t: Translator, network: Network, query: Query) -> Html | None:
    """For a trip with no journey at any time: the plain reason in its wishes, if there is one."""
    for wanted in (query.via, query.by_line, query.change_at):
        if wanted in query.avoid - {query.origin, query.destination}:
            assert wanted
            name = words.place_name(t, wanted)
            return t("You asked both to use {name} and to avoid it.", name=name)
    for station in (query.origin, query.destination, query.via, query.change_at):
        if isinstance(station, Station) and (lines := network.lines_at(station)):
            names = {
                "station": words.station_name(t, station),
                "lines": join(t(", "), (words.line_name(t, line) for line in lines)),
            }
            if query.avoid.issuperset(lines):
                return t("{station} is on {lines} only, which you asked to avoid.", **names)
            if station is query.change_at and len(lines) == 1:
                return t("{station} is on {lines} only, so there is no line to change to.", **names)
    if query.change_at is None:
        return None
    name = words.place_name(t, query.change_at)
    if query.change_at in query.no_change_at:
        return t("You asked both to change and not to change at {name}.", name=name)
    if query.change_at in (query.origin, query.destination):
        return t("{name} is an end of this trip, so you cannot change there.", name=name)
    return None


def giving_up(request: Request, wishes: Iterable[Wish]) -> Request:
    """The same request without those wishes."""
    for kind, subject in wishes:
        held = getattr(request, kind)
        kept = tuple(one for one in held if one is not subject) if isinstance(held, tuple) else None
        request = replace(request, **{kind: kept})  # type: ignore[arg-type]
    return request


def _named(t: Translator, wishes: Iterable[Wish]) -> Html:
    return join(
        t(" and "),
        (t(_WISHES[kind], name=words.place_name(t, subject)) for kind, subject in wishes),
    )


def _seat(t: Translator, journey: Journey | None) -> Html:
    if journey and not journey.has_loads:
        return t("I cannot tell where there are seats")
    return t("Less crowded, but I cannot promise a seat")
