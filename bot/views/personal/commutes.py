"""A rider's commutes."""

from collections.abc import Sequence

from bot.buttons.actions import Action
from bot.buttons.fields import short_hash
from bot.buttons.trips import pack
from bot.locales import Translator, bold, escape, join
from bot.parsing.request import Request
from bot.views import words
from bot.views.reply import Button, Reply, lines
from core.network.model import Network
from core.storage.riders.commutes import Commute
from core.storage.riders.ends import restore


def commutes_reply(t: Translator, network: Network, commutes: Sequence[Commute]) -> Reply:
    """A numbered list in order of time, with a button to remove each commute."""
    how = t("Add one with /commute home to work 08:10 weekdays. /commute off stops them all.")
    text, buttons = [], []
    in_order = sorted(commutes, key=lambda commute: (commute.time_s, commute.tags[0], commute.days))
    for number, commute in enumerate(in_order, start=1):
        ends = restore(network, commute.origin), restore(network, commute.destination)
        time = words.day_clock(commute.time_s)
        parts = [
            join(" → ", (words.end_name(t, end) if end else "?" for end in ends)),
            t("by {time}", time=time) if commute.arrive_by else time,
            words.days(t, commute.days),
            t("Step-free") if commute.step_free else None,
            t("sent at {time}", time=words.day_clock(commute.time_s - commute.notice_s))
            if all(ends)
            else t("no longer on this network"),
        ]
        text.append(join(". ", [number, join(" · ", parts)]))
        buttons.append(
            [Button(t("Remove {name}", name=number), Action.UNCOMMUTE.data(commute_code(commute)))]
        )
    return Reply(
        lines(bold(t("Your commutes")) if text else t("You have no commutes."), *text, how), buttons
    )


def which_hour(t: Translator, request: Request, days: str, times_s: Sequence[int]) -> Reply:
    """For a commute whose time could be in the morning or the evening."""
    buttons = [
        Button(escape(words.day_clock(time_s)), Action.COMMUTE.data(pack(request), days, time_s))
        for time_s in times_s
    ]
    return Reply(t("In the morning or in the evening?"), [buttons])


def commute_code(commute: Commute) -> str:
    """A short hash by which a button finds the commute, even after the list has changed."""
    origin, destination = commute.tags
    return short_hash(f"{origin} {destination} {commute.time_s} {commute.days}")
