"""A closure or a service alert in words."""

import textwrap
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime

from bot.locales import Html, Translator, escape, join
from bot.views import words
from bot.views.reply import lines
from core.network.disruption import Disruption, Effect, Scope, in_language
from core.network.infrastructure import LineId, StationId
from core.network.model import Network

_MAX_HEADER_CHARS = 200
_MAX_DESCRIPTION_CHARS = 600


def disruption_text(t: Translator, network: Network, disruption: Disruption, now: datetime) -> Html:
    """One short line. A closure is in our words, and a feed's alert in its own."""
    header = _text(t, network, disruption.header, _MAX_HEADER_CHARS)
    if not disruption.is_closure:
        text = header or _text(t, network, disruption.description, _MAX_HEADER_CHARS)
        if text and (station := _unnamed_station(t, network, disruption, text)):
            return t("{station}: {alert}", station=station, alert=text)
        return escape(text) if text else _unexplained(t, network, disruption)
    what, when = _what(t, network, disruption), _when(t, network, disruption, now)
    if header:
        return t("{what}, {when}: {reason}", what=what, when=when, reason=header)
    return t("{what}, {when}.", what=what, when=when)


def disruption_details(
    t: Translator, network: Network, disruption: Disruption, now: datetime
) -> Html:
    """`disruption_text`, and on a second line the description, if that says more."""
    text = disruption_text(t, network, disruption, now)
    description = escape(_text(t, network, disruption.description, _MAX_DESCRIPTION_CHARS))
    return lines(text, None if description in text else description)


def disruption_mark(disruption: Disruption) -> str:
    """The symbol to put before its text."""
    if disruption.effect == Effect.CLOSED:
        return "⛔"
    return "⚠️" if disruption.is_severe else "ℹ️"


def _text(t: Translator, network: Network, texts: Mapping[str, str], limit: int) -> str:
    text = " ".join(in_language(texts, t.language, network.language).split())
    if len(text) <= limit:
        return text
    by_words = textwrap.shorten(text, limit, placeholder="…")
    return by_words if len(by_words) > limit / 2 else words.cut(text, limit)  # Chinese has no gaps


def _unnamed_station(t: Translator, network: Network, alert: Disruption, text: str) -> str | None:
    """Its one station, if the text does not name it: Boston's say only "elevator unavailable"."""
    stations = {network.stations.get(StationId(scope.station_id)) for scope in alert.scopes}
    if len(stations) != 1 or not (station := stations.pop()):
        return None
    names = station.name, *station.translations.values()
    is_named = any(name.casefold() in text.casefold() for name in names)
    return None if is_named else words.station_name(t, station)


def _unexplained(t: Translator, network: Network, disruption: Disruption) -> Html:
    place = join(t(", "), _places(t, network, disruption))
    return t("{place}: a notice, with no details.", place=place)


def _what(t: Translator, network: Network, disruption: Disruption) -> Html:
    places = _places(t, network, disruption)
    place, extra_s = join(t(", "), places), disruption.extra_s
    if disruption.effect == Effect.SLOW:
        time = words.minutes(t, extra_s) if extra_s % 60 == 0 else t("{n} s", n=extra_s)
        if places[1:]:
            return t("{places} are slow, by about {time} a stop", places=place, time=time)
        return t("{place} is slow, by about {time} a stop", place=place, time=time)
    if disruption.effect == Effect.CLOSED:
        if places[1:]:
            return t("{places} are closed", places=place)
        return t("{place} is closed", place=place)
    return place


def _places(t: Translator, network: Network, disruption: Disruption) -> list[Html]:
    """A stretch that lines share is named once, with all of them."""
    alike = defaultdict(list)
    for scope in disruption.scopes:
        alike[scope.stretch[:1] + scope.stretch[-1:] or scope].append(scope)
    return list(dict.fromkeys(_place(t, network, scopes) for scopes in alike.values()))


def _place(t: Translator, network: Network, scopes: Sequence[Scope]) -> Html:
    def name(station_id: str) -> str:
        station = network.stations.get(StationId(station_id))
        return words.station_name(t, station) if station else station_id

    scope, found = scopes[0], (network.lines.get(LineId(one.line_id)) for one in scopes)
    line = join("/", (words.line_name(t, one) for one in dict.fromkeys(found) if one))
    if scope.stretch:
        ends = {"start": name(scope.stretch[0]), "end": name(scope.stretch[-1])}
        return t("{line} between {start} and {end}", line=line or t("The line"), **ends)
    if scope.station_id and line:
        return t("{station} on {line}", station=name(scope.station_id), line=line)
    if scope.station_id:
        return escape(name(scope.station_id))
    return line or escape(words.network_name(t, network))


def _when(t: Translator, network: Network, disruption: Disruption, now: datetime) -> Html:
    """The period that holds now, or else the next, or else the last."""
    now = now.astimezone(network.timezone)

    def moment(time: int) -> Html:
        at = datetime.fromtimestamp(time, network.timezone)
        if at.date() == now.date():
            return escape(words.clock(at))
        return t(
            "{time} ({day})", time=words.clock(at), day=words.day_name(t, at.date(), now.date())
        )

    start, end = disruption.period_from(now.timestamp())
    if start is None or start <= now.timestamp():
        return t("until further notice") if end is None else t("until {end}", end=moment(end))
    if end is None:
        return t("from {start} until further notice", start=moment(start))
    return t("from {start} to {end}", start=moment(start), end=moment(end))
