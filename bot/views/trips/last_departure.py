"""The line of an evening answer that says when the last journey leaves."""

from datetime import datetime

from bot.locales import Html, Translator, bold, join
from bot.views import words
from bot.views.trips.itinerary import sentences
from core.advice.last_departure import LastDeparture
from core.network.calendar import service_date
from core.network.infrastructure import Line
from core.routing.journey import Journey


def last_departure_note(
    t: Translator, last: LastDeparture, now: datetime, shown: Journey | None = None
) -> Html:
    """With what it would cost, if it rests on a premium train."""
    time = bold(words.clock(last.start))
    if shown and words.clock(shown.latest_start) == words.clock(last.start):
        when = t("🌙 This is the last journey of the day.")
    elif last.start < now:
        when = t("🌙 The last journey left at {time}.", time=time)
    elif service_date(last.start) == service_date(now):
        when = t("🌙 Tonight's last journey leaves at {time}.", time=time)
    else:
        when = t("🌙 That day's last journey leaves at {time}.", time=time)
    return sentences(t, when, premium_note(t, last.premium_lines, last.ordinary_start))


def premium_note(t: Translator, lines: tuple[Line, ...], ordinary: datetime | None) -> Html | None:
    """Names the premium lines of a last journey, and when the last without them leaves."""
    if not lines:
        return None
    names = join(t(", "), (words.line_name(t, line) for line in lines))
    return sentences(
        t,
        t("It uses the {lines}, which costs more.", lines=names),
        t("At the ordinary fare, the last is at {time}.", time=bold(words.clock(ordinary)))
        if ordinary
        else None,
    )
