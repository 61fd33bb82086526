"""One journey, leg by leg."""

from collections.abc import Collection, Sequence
from datetime import timedelta
from functools import reduce

from bot.locales import Html, Translator, bold, join
from bot.views import words
from bot.views.reply import lines
from bot.views.trips.facilities import exit_name, exit_with_street
from bot.views.trips.live import LIVE_MARK, live_note
from core.advice.expresses import is_express
from core.network.calendar import DayKind
from core.network.infrastructure import Station
from core.network.model import Network
from core.places.location import Endpoint
from core.places.place_names import is_district
from core.routing.journey import Hop, Journey, Leg
from core.routing.query import Query
from core.timetable.loads import Basis
from core.timetable.service_day import Liveness

_ESTIMATED_MARK = "≈"
_REPORTED_MARK = "📣"
_COUNTED_MARK = "👥"
_MARKS = {
    Basis.ESTIMATED: _ESTIMATED_MARK,
    Basis.REPORTED: _REPORTED_MARK,
    Basis.LIVE: _COUNTED_MARK,
}


def summary(t: Translator, journey: Journey) -> Html:
    """Duration and transfers on one line: "42 min · 1 change"."""
    return join(" · ", [words.minutes(t, journey.duration_s), transfer_count(t, journey.transfers)])


def transfer_count(t: Translator, count: int) -> Html:
    """A number of transfers in a rider's words: "2 changes" or "no change"."""
    return t.plural("{n} change", "{n} changes", count) if count else t("no change")


def itinerary(t: Translator, network: Network, query: Query, journey: Journey) -> Html:
    """A line for each station and each ride, with any walk at either end."""
    written: list[Html | None] = []
    if journey.doubles_back_at:
        turn = words.station_name(t, journey.doubles_back_at)
        written.append(t("↩️ The only way is to ride on to {station} and come back.", station=turn))
    before: Leg | None = None
    since = words.clock(journey.start)
    if journey.access_s:
        written.append(join(" ", [since, _walk_to_station(t, query, journey)]))
        since = words.clock(journey.start + timedelta(seconds=journey.access_s))
    for leg in journey.legs:
        change = _change(t, leg, is_first=before is None)
        if before and before.alight.station is not leg.board.station:
            left = join(" ", [since, bold(words.signed_name(t, before.alight.station))])
            written.append(join(" · ", [left, change]))
            since, change = clock_after_walk(before, leg), None
        place = join(" ", [since, bold(words.signed_name(t, leg.board.station))])
        written += [
            join(" · ", [place, join(t(", "), [change, _wait(t, leg)]) or None]),
            join("", ["  ", _ride(t, network, leg), _lack_of_data(t, journey, leg)]),
            join("", ["  ", live]) if (live := live_note(t, leg)) else None,
        ]
        before, since = leg, words.arrival_clock(leg.arrival)
    written.append(join(" ", [since, bold(words.signed_name(t, journey.legs[-1].alight.station))]))
    if journey.egress_s:
        written.append(_walk_from_station(t, query, journey))
    return lines(*written, _district_note(t, query))


def clock_after_walk(before: Leg, leg: Leg) -> str:
    """When the rider reaches the station of `leg`, on foot from where the leg before it ends."""
    return words.arrival_clock(before.arrival + timedelta(seconds=leg.transfer.walk_s))


def train_name(t: Translator, network: Network, leg: Leg) -> Html:
    """The leg's line, and whether its train is an express."""
    line = words.line_name(t, leg.line)
    return t("{line} express", line=line) if is_express(network, leg) else line


def sentences(t: Translator, first: Html, *others: Html | None) -> Html:
    """On one line. Chinese has no space after a full stop."""
    return reduce(
        lambda text, more: t("{sentence} {next}", sentence=text, next=more),
        filter(None, others),
        first,
    )


def rough_percent(share: float) -> str:
    """To the nearest ten, since one train's load is known no better than that."""
    return f"{max(10 * int(10 * share + 0.5), 5)}%"


def step_free_note(t: Translator, journey: Journey) -> Html | None:
    """For a step-free journey, says once what is in doubt."""
    if journey.doubts is None:
        return None
    stations, doubted_lines = journey.doubts
    doubted = [
        *(words.station_name(t, station) for station in stations),
        *(t("{line} trains", line=words.line_name(t, line)) for line in doubted_lines),
    ]
    if doubted:
        return t(
            "♿ This avoids known steps. Not known to be step-free: {parts}. Ask the staff.",
            parts=join(t(", "), doubted),
        )
    return t("♿ Its stations and trains are listed as step-free. A lift may be out of order.")


def journey_sources(t: Translator, journey: Journey, *others: Journey) -> Html:
    """Says what the crowding and the times of these journeys rest on."""
    bases = {hop.basis for one in (journey, *others) for hop in one.hops}
    kind = journey.day_kind if journey.has_loads else None
    note = sources(
        t,
        kind,
        bases,
        is_estimate=journey.is_estimate,
        liveness=journey.liveness,
        are_live=[leg.is_live for one in (journey, *others) for leg in one.legs],
    )
    if not (journey.access_s or journey.egress_s or journey.inferred_walks):
        return note
    return sentences(t, note, Html(f"<i>{t('Walks are estimates.')}</i>"))


def sources(
    t: Translator,
    kind: DayKind | None,
    bases: Collection[Basis],
    *,
    is_estimate: bool,
    liveness: Liveness = Liveness.NONE,
    are_live: Collection[bool] = (),
) -> Html:
    """`kind` is that of the day's loads, or None without any. `are_live` is by time shown."""
    crowding = crowding_source(t, kind, bases)
    if any(are_live) and all(are_live):
        first = t("{crowding}; times are live.", crowding=crowding)
    elif any(are_live):
        first = t(
            "{crowding}; times marked {mark} are live, and the rest from the timetable.",
            crowding=crowding,
            mark=LIVE_MARK,
        )
    elif liveness == Liveness.STALE:
        first = t(
            "{crowding}; live data is unavailable, so times are from the timetable.",
            crowding=crowding,
        )
    elif is_estimate:
        first = t("{crowding}; times are estimates.", crowding=crowding)
    else:
        first = t("{crowding}; times are as scheduled.", crowding=crowding)
    marks = [
        t("{mark} from estimated demand.", mark=_ESTIMATED_MARK)
        if Basis.ESTIMATED in bases
        else None,
        t("{mark} with riders' reports.", mark=_REPORTED_MARK) if Basis.REPORTED in bases else None,
        t("{mark} counted live on the train.", mark=_COUNTED_MARK) if Basis.LIVE in bases else None,
        t("Some live data is unavailable.")
        if liveness == Liveness.STALE and any(are_live)
        else None,
    ]
    return Html(f"<i>{sentences(t, first, *marks)}</i>")


def crowding_source(t: Translator, kind: DayKind | None, bases: Collection[Basis]) -> Html:
    """Whether loads with these bases are typical, live or both. `kind` is as for `sources`."""
    if kind is None:
        return t("No crowding data for this network")
    if set(bases) == {Basis.NONE}:
        return t("No crowding data for these trains")
    if Basis.LIVE not in bases:
        return words.typical(t, kind)
    if set(bases) <= {Basis.LIVE, Basis.NONE}:
        return t("Live crowding")
    return t("{typical}, and live where it is known", typical=words.typical(t, kind))


def marks(bases: Collection[Basis]) -> str:
    """The symbols that flag a load as estimated, reported or live. A measured load has none."""
    return "".join(mark for basis, mark in _MARKS.items() if basis in bases)


def _walk_to_station(t: Translator, query: Query, journey: Journey) -> Html:
    time, place = words.walk(t, journey.access_s), _signed_end(t, query.origin)
    target = exit_name(t, journey.entrance) if journey.entrance else t("the station")
    if place:
        return t(
            "🚶 From {place}, walk about {time} to {target}.", place=place, time=time, target=target
        )
    return t("🚶 Walk about {time} to {target}.", time=time, target=target)


def _walk_from_station(t: Translator, query: Query, journey: Journey) -> Html:
    time, place = words.walk(t, journey.egress_s), _signed_end(t, query.destination)
    walk = (
        t("walk about {time} to {place}", time=time, place=bold(place))
        if place
        else t("walk about {time}", time=time)
    )
    if journey.exit:
        return t("🚶 Take {exit}. Then {walk}.", exit=exit_with_street(t, journey.exit), walk=walk)
    return t("🚶 Then {walk}.", walk=walk)


def _district_note(t: Translator, query: Query) -> Html | None:
    places = (
        end.place for end in (query.origin, query.destination) if not isinstance(end, Station)
    )
    if not any(place and is_district(place) for place in places):
        return None
    return t("A district is taken as one point, so your own address may be nearer another station.")


def _signed_end(t: Translator, end: Endpoint) -> str | None:
    if isinstance(end, Station):
        return words.signed_name(t, end)
    return words.signed_name(t, end.place) if end.place else words.own_name(t, end)


def _change(t: Translator, leg: Leg, *, is_first: bool) -> Html | None:
    if leg.transfer.out_of_station or leg.transfer.is_inferred:
        return t("exit and walk {time}", time=words.walk(t, leg.transfer.walk_s))
    if words.in_minutes(leg.transfer.walk_s):
        return t("walk {time}", time=words.minutes(t, leg.transfer.walk_s))
    return None if is_first else t("change trains")


def _wait(t: Translator, leg: Leg) -> Html | None:
    if not words.in_minutes(leg.wait_s):
        return None
    return t("wait {time}", time=words.minutes(t, leg.wait_s))


def _ride(t: Translator, network: Network, leg: Leg) -> Html:
    hops = leg.hops
    line, towards = (
        train_name(t, network, leg),
        words.with_sign(leg.headsign.text(t.language), leg.headsign.name),
    )
    if leg.line.ring_names and leg.pattern.is_turned_back:
        ring = words.direction_name(t, leg.line, leg.pattern.direction, leg.alight.station)
        train = t("{line} towards {station}", line=ring, station=towards)
    elif leg.line.ring_names and hops:
        next_stop = words.signed_name(t, hops[0].end)
        train = t("{line} {ring}, next stop {station}", line=line, ring=towards, station=next_stop)
    else:
        train = t("{line} towards {station}", line=line, station=towards)
    if leg.alight.line is not leg.line:
        train = t(
            "{train}; stay on as it becomes {line}",
            train=train,
            line=words.line_name(t, leg.alight.line),
        )
    length = t.plural(
        "{n} stop, {time}", "{n} stops, {time}", len(hops), time=words.minutes(t, leg.ride_s)
    )
    return join(" ", [join(" · ", [train, length]), _crowding(hops)])


def _lack_of_data(t: Translator, journey: Journey, leg: Leg) -> Html | None:
    """Where the whole network has none, the sources say so once."""
    if leg.load is not None and any(hop.basis == Basis.NONE for hop in leg.hops):
        return join("", [" · ", t("no data for the rest")])
    return (
        join("", [" · ", t("no crowding data")]) if journey.has_loads and leg.load is None else None
    )


def _crowding(hops: Sequence[Hop]) -> str | None:
    known = [hop for hop in hops if hop.basis != Basis.NONE]
    return (
        words.dots([hop.load for hop in known]) + marks({hop.basis for hop in known})
        if known
        else None
    )
