"""/status in words. It says that trains are on time only where live predictions show it."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from statistics import median
from typing import NamedTuple

from bot.locales import Html, Translator, bold, join
from bot.views import words
from bot.views.disruptions import disruption_details, disruption_mark, disruption_text
from bot.views.reply import lines
from core.network.calendar import MINUTE_S
from core.network.disruption import Disruption, by_gravity
from core.network.infrastructure import Line, LineId
from core.network.model import Network
from core.realtime.punctuality import Punctuality
from core.timetable.service_day import Liveness

_MAX_NOW, _MAX_COMING, _MAX_LINES = 8, 4, 12
_MAX_IN_DETAIL = 3
_MAX_LINE_NAMES = 4
_LATE_FROM_S = 2 * MINUTE_S


class Status(NamedTuple):
    """What is known of the part of the network that was asked about."""

    disruptions: Sequence[Disruption]
    running: Mapping[Line, Punctuality]
    liveness: Liveness


def status_text(t: Translator, network: Network, status: Status, now: datetime) -> Html:
    """What holds now, how late trains are, what is to come, and what all that rests on."""
    time = now.timestamp()
    in_order = sorted(status.disruptions, key=by_gravity)
    active = [one for one in in_order if one.is_active(time, time)]
    later = [one for one in in_order if (one.period_from(time).start or 0) > time]
    later.sort(key=lambda one: one.period_from(time).start or 0)
    by_words = _by_words(t, network, active, now)
    holding = list(by_words.values())
    coming = [
        one for text, one in _by_words(t, network, later, now).items() if text not in by_words
    ]
    worst_first = sorted(
        status.running.items(),
        key=lambda item: (-item[1].cancelled, -max(item[1].delays_s, default=0)),
    )
    return lines(
        *_listed(t, network, holding, _MAX_NOW, now),
        *(_running(t, line, trains) for line, trains in worst_first[:_MAX_LINES]),
        _more(t, len(worst_first) - _MAX_LINES),
        _basis(t, status, has_news=bool(holding or coming)),
        *(["", bold(t("Coming up"))] if coming else []),
        *_listed(t, network, coming, _MAX_COMING, now),
    )


def labelled(t: Translator, network: Network, disruption: Disruption, text: Html) -> Html:
    """Its text, after its mark and the lines that a feed's own words may not name."""
    ids = () if disruption.is_closure else (LineId(one.line_id) for one in disruption.scopes)
    touched = dict.fromkeys(filter(None, map(network.lines.get, ids)))
    names = [words.line_name(t, line) for line in touched]
    is_needed = len(names) <= _MAX_LINE_NAMES and not all(name in text for name in names)
    label = bold(join(t(", "), names)) if is_needed else None
    return join(" ", [disruption_mark(disruption), join(" · ", [label, text])])


def _by_words(
    t: Translator, network: Network, disruptions: Sequence[Disruption], now: datetime
) -> dict[Html, Disruption]:
    """Those that read alike become one: feeds repeat an alert for each line, trip or source."""
    merged: dict[Html, Disruption] = {}
    for one in disruptions:
        text = disruption_details(t, network, one, now)
        first = merged.get(text)
        merged[text] = first._replace(scopes=first.scopes + one.scopes) if first else one
    return merged


def _listed(
    t: Translator, network: Network, disruptions: Sequence[Disruption], most: int, now: datetime
) -> list[Html | None]:
    view = disruption_details if len(disruptions) <= _MAX_IN_DETAIL else disruption_text
    shown = (labelled(t, network, one, view(t, network, one, now)) for one in disruptions[:most])
    return [*shown, _more(t, len(disruptions) - most)]


def _more(t: Translator, count: int) -> Html | None:
    if count <= 0:
        return None
    return t("And {n} more. Name a line or a station after /status.", n=count)


def _running(t: Translator, line: Line, trains: Punctuality) -> Html:
    late_s = [delay_s for delay_s in trains.delays_s if delay_s >= _LATE_FROM_S]
    count, parts = len(trains.delays_s), [words.line_name(t, line)]
    if late_s:
        parts.append(
            t(
                "{late} of {count} tracked trains late, typically by {usual}, at most {worst}",
                late=len(late_s),
                count=count,
                usual=words.minutes(t, median(late_s)),
                worst=words.minutes(t, max(late_s)),
            )
        )
    elif count:
        parts.append(t.plural("{n} tracked train, on time", "{n} tracked trains, on time", count))
    if trains.cancelled:
        parts.append(t("{n} cancelled, now or within the hour", n=trains.cancelled))
    return join(" · ", parts)


def _basis(t: Translator, status: Status, *, has_news: bool) -> Html | None:
    if status.liveness == Liveness.STALE:
        return t("⚠️ A live source is down or out of date, so there may be trouble that I miss.")
    if status.liveness == Liveness.FRESH:
        # Not "none is announced": a source of train times may carry no alerts at all.
        no_news = None if has_news else t("I know of no closure or service alert.")
        if not status.running:
            return lines(no_news, t("I have no live times for these trains."))
        return no_news
    if has_news:
        return t("I have no live train times, so there may be other delays.")
    return t("I have no news of delays or closures. My times are those of a usual day.")
