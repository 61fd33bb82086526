"""A feed's service alerts, as disruptions of the network."""

import logging
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import TYPE_CHECKING

from core.network.calendar import DAY_S, DAY_STARTS_S, day_start
from core.network.disruption import Disruption, Effect, Period, Scope
from core.network.model import Network
from core.realtime.alert_selectors import Selectors, selectors_of
from core.realtime.alert_text import texts_of

if TYPE_CHECKING:
    from google.transit.gtfs_realtime_pb2 import Alert, EntitySelector, FeedMessage, TimeRange

log = logging.getLogger(__name__)

_LAST_TIME = 32_503_680_000  # the year 3000; a larger time is in milliseconds, or means "never"
_HARMLESS = ("NO_EFFECT", "ACCESSIBILITY_ISSUE", "ADDITIONAL_SERVICE")
# No selector can name a lift, so producers name its station, and only the words tell.
_FACILITY = re.compile(
    r"\b(?:elevators?|lifts?|escalators?|entrances?|stair(?:s|way|case)|toilets?|restrooms?"
    r"|parking|ascens(?:eur|or)\w*|aufz[uü]g\w*|rolltreppen?)\b|电梯|扶梯|出入口|号口",
    re.IGNORECASE,
)
_CAUSE = re.compile(r"\b(?:due to|because|owing to|while|for|during)\b.*|因[^，,]*", re.IGNORECASE)


def disruptions_in(network: Network, source: str, message: "FeedMessage") -> list[Disruption]:
    """Those that touch anything of the network's."""
    found: list[Disruption] = []
    for entity in message.entity:
        if entity.HasField("alert") and not entity.is_deleted:
            try:
                found += _disruptions(network, f"{source}:{entity.id}", entity.alert)
            except (ValueError, TypeError, AssertionError):  # the last is HTMLParser's refusal
                log.warning("Alert %r of %s cannot be read, and is left out.", entity.id, source)
    return found


def _disruptions(network: Network, alert_id: str, alert: "Alert") -> list[Disruption]:
    """The alert, and a notice too if it is to be shown beyond where and when it bears on trains."""
    selectors = selectors_of(network)
    named = [(selector, selectors.scopes(selector)) for selector in alert.informed_entity]
    named = [(selector, scopes) for selector, scopes in named if scopes]
    if not named:
        return []
    shown = _periods(alert.communication_period or alert.active_period)
    periods = _periods(alert.impact_period or alert.active_period or alert.communication_period)
    if not (alert.impact_period or alert.active_period):
        periods = _days_of_trips(network, [selector for selector, _ in named]) or periods
    if not (alert.communication_period or alert.active_period):
        shown = periods
    if not periods:
        return []

    header, description = texts_of(alert.header_text), texts_of(alert.description_text)
    effect, is_facility = alert.Effect.Name(alert.effect), _is_about_a_facility(header)
    is_minor = effect in _HARMLESS or is_facility or alert.severity_level == alert.INFO
    everywhere = _distinct(scopes for _, scopes in named)
    main = Disruption(
        alert_id,
        everywhere,
        periods=periods,
        header=header,
        description=description,
        is_severe=not is_minor,
        feed_effect=effect,
    )
    notice = main._replace(id=f"{alert_id}:notice", periods=(*periods, *shown), is_severe=False)
    closed = _distinct(scopes for selector, scopes in named if _can_close(selectors, selector))
    if effect == "NO_SERVICE" and closed and not is_facility:
        main = main._replace(scopes=closed, effect=Effect.CLOSED, is_severe=True)
    return [main] if main.scopes == everywhere and shown == periods else [main, notice]


def _can_close(selectors: Selectors, selector: "EntitySelector") -> bool:
    """Producers put NO_SERVICE on a whole line when one section is shut, so a line is not enough.

    Nor is one train picked out by its start, since a scope would take in all the others.
    """
    trip = selector.trip
    if trip.start_time and (not trip.trip_id or selectors.is_template(trip.trip_id)):
        return False
    return bool(selector.stop_id or trip.trip_id)


def _is_about_a_facility(header: Mapping[str, str]) -> bool:
    """ "Lift closed" is. "Station closed for work on its lift" is not."""
    return any(_FACILITY.search(_CAUSE.sub("", text)) for text in header.values())


def _distinct(groups: Iterable[Sequence[Scope]]) -> tuple[Scope, ...]:
    return tuple(dict.fromkeys(scope for scopes in groups for scope in scopes))


def _periods(ranges: "Sequence[TimeRange]") -> tuple[Period, ...]:
    """No range at all means always. One that ends before it starts is left out."""
    periods = [Period(_time(span.start), _time(span.end)) for span in ranges] or [Period()]
    return tuple(one for one in periods if not (one.start and one.end) or one.start < one.end)


def _time(stated: int) -> int | None:
    seconds = stated if stated < _LAST_TIME else stated // 1000
    return seconds if 0 < seconds < _LAST_TIME else None


def _days_of_trips(network: Network, selectors: "Sequence[EntitySelector]") -> tuple[Period, ...]:
    """The service days that the selectors name. Empty unless each names one."""
    try:
        days = {date.fromisoformat(selector.trip.start_date) for selector in selectors}
    except ValueError:
        return ()
    starts = sorted(day_start(day, network.timezone) + DAY_STARTS_S for day in days)
    return tuple(Period(start, start + DAY_S) for start in starts)
