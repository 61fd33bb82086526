"""Adds to a route what else its message asked, and names what was left out or guessed."""

from bot.handlers.context import UpdateContext
from bot.handlers.status import status_of
from bot.handlers.trips.expresses import express_note
from bot.handlers.trips.trip import crowding_of_trip, to_query
from bot.locales import Html
from bot.parsing.request import Request
from bot.parsing.words.cues import Cue
from bot.views.trips.asides import facility, left_out_note, not_known, with_doubts, with_notes
from core.network.infrastructure import Station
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
        await _status_of_trip(context, request) if {Cue.STATUS, Cue.BROKEN} & {*asked} else None,
        not_known(t, asked),
    ]
    reply = with_doubts(t, response.reply, request)
    response.reply = with_notes(reply, left_out_note(t, request.left_out), notes)


async def _status_of_trip(context: UpdateContext, request: Request) -> Html:
    """Of the lines that it rides, or usually would, and those that the rider keeps off."""
    query = to_query(context, request)
    journeys = [
        *(await context.planner.plan(query)).found.journeys[:1],
        await context.planner.usual_journey(query),
    ]
    ridden = [leg.line for journey in journeys if journey for leg in journey.legs]
    avoided = [line for line in context.network.lines.values() if line in query.avoid]
    return await status_of(context, list(dict.fromkeys([*ridden, *avoided])))
