"""What the bot says beside a route, or in place of one: facts about a station, or an honest no."""

from collections.abc import Sequence
from dataclasses import replace

from bot.buttons.actions import Action
from bot.buttons.fields import code
from bot.locales import Html, Translator, bold, join, translatable
from bot.parsing.request import Doubt, Intent, Request
from bot.parsing.words.cues import Cue
from bot.views import words
from bot.views.reply import Button, Reply, lines
from bot.views.trips.facilities import exits, lifts, toilets
from bot.views.trips.route_buttons import show_button
from core.network.infrastructure import Station
from core.network.model import Network

NOT_KNOWN = {
    Cue.LOST: translatable(
        "I cannot help with lost things. Tell the staff at any station, with the line and the time."
    ),
    Cue.PASSES: translatable(
        "I only know an adult's single fare, not passes or discounts. Ask at a station."
    ),
    Cue.PAYMENT: translatable("I do not know how tickets can be paid for. Ask at a station."),
    Cue.RULES: translatable("I do not know the rules on what you may bring or do. Ask the staff."),
    Cue.SERVICES: translatable(
        "I do not know that. I know routes, fares, crowding, exits, toilets and lifts."
    ),
    Cue.OTHER_MODES: translatable("I only know this network's trains, not other ways to travel."),
    Cue.CARRIAGE: translatable("I do not know which car, door or platform is best."),
    Cue.THEN: translatable(
        "I plan one trip at a time. This is the first: send the next by itself."
    ),
    Cue.HOURS: translatable("I do not know when places are open, only when trains run."),
}
_FACILITIES = {
    Cue.TOILET: (toilets, translatable("I have no data on toilets at {station}.")),
    Cue.EXIT: (exits, translatable("I have no data on exits at {station}.")),
    Cue.LIFT: (lifts, translatable("I have no data on lifts at {station}.")),
}


def not_known(t: Translator, topics: Sequence[Cue]) -> Html | None:
    """One line, for the first of the topics that the bot knows nothing of."""
    return next((t(NOT_KNOWN[topic]) for topic in topics if topic in NOT_KNOWN), None)


def facility(t: Translator, network: Network, station: Station, topic: Cue) -> Html:
    """A station's toilets, exits or lifts, under its name."""
    view, unknown = _FACILITIES[topic]
    name = words.signed_name(t, station)
    known = view(t, network, station)
    return join(" · ", [bold(name), known]) if known else t(unknown, station=name)


def facility_reply(t: Translator, network: Network, station: Station, topic: Cue) -> Reply:
    """With a button for all about the station."""
    button = Button(t("Next trains"), Action.STATION.data(code(station)))
    return Reply(facility(t, network, station, topic), [[button]])


def left_out_note(t: Translator, fragments: Sequence[str]) -> Html | None:
    """The rider's words that looked as if they mattered, and were not used."""
    quoted = join(t(", "), (t("“{text}”", text=words.echo(text)) for text in fragments))
    return t("⚠️ This answer does not take {words} into account.", words=quoted) if quoted else None


def with_doubts(t: Translator, reply: Reply, request: Request) -> Reply:
    """Says what was guessed, and puts a button for the other reading before all the others."""
    for doubt in request.doubts:
        if doubt == Doubt.ORDER:
            note = t("❓ I guessed which end is the start.")
            swapped = replace(request, origin=request.destination, destination=request.origin)
            button = show_button(t("⇄ Swap the ends"), swapped)
        elif request.time and not request.arrive_by and request.intent == Intent.ROUTE:
            time = words.clock(request.time)
            note = t("I took {time} as the time to leave.", time=time)
            label = t("Arrive by {time} instead", time=time)
            button = show_button(label, replace(request, arrive_by=True))
        else:
            continue
        reply = replace(with_notes(reply, note, []), buttons=[[button], *reply.buttons])
    return reply


def with_notes(reply: Reply, first: Html | None, last: Sequence[Html | None]) -> Reply:
    """`first` goes under the title, where it will be seen, and `last` at the end."""
    title, _, rest = reply.text.partition("\n")
    closing = [part for note in last if note for part in ("", note)]
    return replace(reply, text=lines(Html(title), first, Html(rest) if rest else None, *closing))
