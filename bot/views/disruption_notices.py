"""Messages about disruptions that come unasked: to a subscribed chat, and ahead of a commute."""

from dataclasses import replace
from datetime import datetime

from bot.locales import Html, Translator, bold, join
from bot.views import words
from bot.views.disruptions import disruption_details, disruption_text
from bot.views.reply import Reply, lines
from bot.views.status import labelled
from core.network.disruption import Disruption
from core.network.model import Network
from core.realtime.setback import Setback
from core.routing.journey import Journey

_MAX_CAUSES = 3


def disruption_reply(
    t: Translator, network: Network, disruption: Disruption, now: datetime
) -> Reply:
    """While it holds, or is about to."""
    return Reply(labelled(t, network, disruption, disruption_details(t, network, disruption, now)))


def ended_reply(t: Translator, network: Network, disruption: Disruption, ended: datetime) -> Reply:
    """In place of `disruption_reply`, with what that said struck out."""
    was = Html(f"<s>{disruption_text(t, network, disruption, ended)}</s>")
    return Reply(lines(bold(t("✅ Ended at {time}", time=words.clock(ended))), was))


def overflow_reply(t: Translator, count: int) -> Reply:
    """For those that were too many to send one by one."""
    return Reply(
        t.plural(
            "⚠️ There is {n} more disruption. See /status.",
            "⚠️ There are {n} more disruptions. See /status.",
            count,
        )
    )


def commute_warning_reply(
    t: Translator,
    network: Network,
    setback: Setback,
    arrival: datetime,
    in_time: Journey | None,
    way_round: Reply,
    now: datetime,
) -> Reply:
    """`in_time` is a journey that still makes the usual `arrival`, if any is left."""
    causes = [
        labelled(t, network, cause, disruption_text(t, network, cause, now))
        for cause in setback.causes[:_MAX_CAUSES]
        if disruption_text(t, network, cause, now) not in way_round.text
    ]
    leg = None if setback.causes else setback.cancelled
    text = lines(
        bold(t("⚠️ Your usual route is disrupted today")),
        *causes,
        leg
        and t(
            "The {time} from {station} ({line}) will not take you there.",
            time=words.clock(leg.departure),
            station=words.station_name(t, leg.board.station),
            line=words.line_name(t, leg.line),
        ),
        t("Keeping to it, you would be about {time} late.", time=words.minutes(t, setback.late_s))
        if setback.late_s
        else None,
        _when_to_leave(t, words.arrival_clock(arrival), in_time),
        "",
        way_round.text,
    )
    return replace(way_round, text=text)


def _when_to_leave(t: Translator, arrival: str, in_time: Journey | None) -> Html:
    if not in_time:
        return t("No journey now gets you there by {arrival}, as usual.", arrival=arrival)
    return t(
        "To be there by {arrival} as usual, leave by {time}: {lines}.",
        arrival=arrival,
        time=words.clock(in_time.latest_start),
        lines=join(" → ", (words.line_name(t, leg.line) for leg in in_time.legs)),
    )
