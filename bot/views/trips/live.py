"""What is live about a journey: delays, cars, alerts, and why it is not the usual one."""

from collections.abc import Iterable, Sequence
from datetime import datetime

from bot.locales import Html, Translator, bold, join
from bot.views import words
from bot.views.disruptions import disruption_details, disruption_mark, disruption_text
from bot.views.reply import lines
from core.advice.hindrances import Hindrance, OpenEnds, Skip
from core.network.disruption import Disruption, in_order
from core.network.model import Network
from core.routing.journey import Journey, Leg

LIVE_MARK = "📡"
MAX_ALERTS = 3
_MAX_ALERTS_IN_DETAIL = 8


def lateness(t: Translator, delay_s: int) -> Html:
    """To the nearest minute: "3 min late", "1 min early" or "on time"."""
    if not words.in_minutes(abs(delay_s)):
        return t("on time")
    time = words.minutes(t, abs(delay_s))
    return t("{time} late", time=time) if delay_s > 0 else t("{time} early", time=time)


def live_note(t: Translator, leg: Leg) -> Html | None:
    """When its train really leaves, and its emptiest car. None if nothing is live."""
    leaves = None if leg.delay_s is None else lateness(t, leg.delay_s)
    arrives = None if leg.arrival_delay_s is None else lateness(t, leg.arrival_delay_s)
    if leg.is_added:
        leaves, arrives = t("extra train"), None
    car = leg.emptiest_car
    parts = [
        leaves and t("leaves {time}, {lateness}", time=words.clock(leg.departure), lateness=leaves),
        t("arrives {lateness}", lateness=arrives) if arrives not in (None, leaves) else None,
        car and t("car {n} from the front is emptiest", n=car.position),
    ]
    return join(" ", [LIVE_MARK, join(" · ", parts)]) if any(parts) else None


def alert_lines(
    t: Translator, network: Network, alerts: Sequence[Disruption], now: datetime
) -> list[Html]:
    """A line for each of the first few."""
    return [
        join(" ", [disruption_mark(one), disruption_text(t, network, one, now)])
        for one in alerts[:MAX_ALERTS]
    ]


def alerts_in_detail(
    t: Translator, network: Network, alerts: Sequence[Disruption], now: datetime
) -> Html | None:
    """Under a heading: the first with their descriptions, and more with their headers alone."""
    if not alerts:
        return None
    shown = alerts[:_MAX_ALERTS_IN_DETAIL]
    views = [disruption_details] * MAX_ALERTS + [disruption_text] * len(shown)
    listed = (
        join(" ", [disruption_mark(one), view(t, network, one, now)])
        for one, view in zip(shown, views, strict=False)
    )
    return lines("", bold(t("Service alerts")), *listed, more_alerts(t, len(alerts) - len(shown)))


def more_alerts(t: Translator, count: int) -> Html | None:
    """How many are not shown."""
    return t.plural("And {n} more alert.", "And {n} more alerts.", count) if count else None


def alerts_note(
    t: Translator,
    network: Network,
    journeys: Iterable[Journey],
    now: datetime,
    hindrance: Hindrance | None = None,
    *,
    has_details: bool = False,
) -> Html | None:
    """The worst few on the journeys, but none that the hindrance has told of already."""
    told = hindrance.disruptions if hindrance else ()
    every = in_order([*told, *(one for journey in journeys for one in journey.alerts)])
    alerts = [one for one in every if one not in told]
    listed = alert_lines(t, network, alerts, now)
    if not listed:
        return None
    rest = len(alerts) - len(listed)
    if rest and has_details:
        return lines(*listed, t.plural("{n} more is in Details.", "{n} more are in Details.", rest))
    return lines(*listed, more_alerts(t, rest))


def hindrance_note(
    t: Translator, network: Network, hindrance: Hindrance, now: datetime, *, has_route: bool
) -> Html:
    """What is in the way of the usual journey, and where else to start or end."""
    heading = None
    if hindrance.disruptions:
        heading = (
            t("🔀 Your usual journey is disrupted, so this one differs:")
            if has_route
            else t("A disruption leaves no route at that time:")
        )
    leg = hindrance.cancelled
    return lines(
        heading,
        *alert_lines(t, network, hindrance.disruptions, now),
        leg
        and t(
            "⛔ The {time} {line} train from {station} is cancelled.",
            time=words.clock(leg.departure),
            line=words.line_name(t, leg.line),
            station=words.station_name(t, leg.board.station),
        ),
        hindrance.skip and _skip(t, hindrance.skip),
        *_open_ends(t, hindrance.open_ends or OpenEnds(None, None)),
    )


def _skip(t: Translator, skip: Skip) -> Html:
    return t(
        "⛔ The {time} {line} train from {station} does not stop at {skipped}.",
        time=words.clock(skip.leg.departure),
        line=words.line_name(t, skip.leg.line),
        station=words.station_name(t, skip.leg.board.station),
        skipped=words.station_name(t, skip.station),
    )


def _open_ends(t: Translator, ends: OpenEnds) -> list[Html | None]:
    origin, destination = (end and bold(words.station_name(t, end)) for end in ends)
    return [
        t("The nearest open station to start from is {station}.", station=origin)
        if origin
        else None,
        t("The nearest open station to get off at is {station}.", station=destination)
        if destination
        else None,
    ]
