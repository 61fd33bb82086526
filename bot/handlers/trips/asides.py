"""Adds to a route what else its message asked, and names what was left out or guessed."""

from bot.handlers.context import UpdateContext
from bot.handlers.trips.expresses import express_note
from bot.handlers.trips.trip import crowding_of_trip, to_query
from bot.parsing.request import Request
from bot.parsing.words.cues import Cue
from bot.views.trips.asides import facility, left_out_note, not_known, with_doubts, with_notes
from core.network.model import Station
from core.places.location import nearest_station


async def add_asides(context: UpdateContext, request: Request) -> None:
    """To the answer that the context now holds."""
    t, response, asked = context.t, context.response, request.asides
    if not (response.reply and (asked or request.left_out or request.doubts)):
        return
    destination = to_query(context, request).destination
    # The route to a place already names its exit.
    facilities = [Cue.TOILET, Cue.LIFT, *[Cue.EXIT] * isinstance(destination, Station)]
    notes = [
        await crowding_of_trip(context, request) if Cue.CROWDING in asked else None,
        await express_note(context, request) if Cue.EXPRESS in asked else None,
        *(
            facility(t, context.network, nearest_station(destination), topic)
            for topic in facilities
            if topic in asked
        ),
        not_known(t, asked),
    ]
    reply = with_doubts(t, response.reply, request)
    response.reply = with_notes(reply, left_out_note(t, request.left_out), notes)
