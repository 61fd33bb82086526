"""When the next expresses leave."""

from collections.abc import Sequence
from datetime import datetime

from bot.locales import Html, Translator, join
from bot.views import words
from bot.views.trips.itinerary import sentences
from core.advice.expresses import Express
from core.routing.journey import Leg


def next_expresses(
    t: Translator, leg: Leg, trains: Sequence[Express], now: datetime, *, is_estimate: bool
) -> Html:
    """`trains` make the leg's ride, all on one service day."""
    first = trains[0]
    return sentences(
        t,
        t(
            "{line} expresses, {stretch} ({day}): {times}. The first takes {time}.",
            line=words.line_name(t, leg.line),
            stretch=words.stretch(t, leg.board.station, leg.alight.station),
            day=words.day_name(t, first.departure.date(), now.date()),
            times=join(t(", "), (words.clock(train.departure) for train in trains)),
            time=words.minutes(t, first.arrival.timestamp() - first.departure.timestamp()),
        ),
        t("These times are estimates.") if is_estimate else None,
    )
