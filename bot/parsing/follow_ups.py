"""A message that adds to a half-finished request, or changes the last trip."""

from dataclasses import replace
from datetime import datetime, timedelta

from bot.parsing.message import Message
from bot.parsing.moments import When, when
from bot.parsing.preferences import without
from bot.parsing.request import MAX_AVOIDED, Intent, Request, RequestedEndpoint, UnresolvedName
from bot.parsing.saved import HOME
from bot.parsing.words.cues import Cue

_TIME_FIELDS = (*When._fields, "is_pinned_now")
_ENDS = ("origin", "destination")
_NOTES = ("left_out", "asides", "doubts")
# These say something of a trip, however many unknown words stand around them.
_TELLING = (
    *(Cue.FARE, Cue.HOW_LONG, Cue.STOPS, Cue.CLOCK, Cue.LAST, Cue.FIRST, Cue.ANOTHER_WAY),
    *(Cue.LUGGAGE, Cue.STEP_FREE, Cue.STAIRS, Cue.LIFT, Cue.SEAT, Cue.CALM, Cue.CROWDING),
    *(Cue.DIRECT, Cue.CHANGE, Cue.WALK, Cue.CHEAP, Cue.FAST, Cue.REVERSE, Cue.DURATION),
)
_LEAST_STAY = timedelta(hours=4)  # so that "back at 9", after a trip at 8, is in the evening


def completed(
    draft: Request, more: Request, *, is_lone: bool, is_a_change: bool = False
) -> Request:
    """The draft with what the rider has now added. A lone name answers the bot's question."""
    awaits_home = UnresolvedName(HOME) in (draft.origin, draft.destination)  # "home is near X"
    if more.origin and (is_lone or (awaits_home and not more.destination)):
        ends = [draft.origin, draft.destination]
        unresolved = [side for side, end in enumerate(ends) if isinstance(end, UnresolvedName)]
        ends[unresolved[0] if unresolved else int(draft.origin is not None)] = more.origin
        more = replace(more, origin=ends[0], destination=ends[1])
    elif (more.origin or more.destination) and not is_a_change:  # they pass over our question
        origin, destination = (
            None if isinstance(end, UnresolvedName) else end
            for end in (draft.origin, draft.destination)
        )
        draft = replace(draft, origin=origin, destination=destination)
    if more.time:
        draft = replace(draft, **{field: getattr(more, field) for field in _TIME_FIELDS})
    return replace(
        _with_wishes(draft, more),
        origin=more.origin or draft.origin,
        destination=more.destination or draft.destination,
        left_out=(*draft.left_out, *more.left_out),
        asides=tuple(dict.fromkeys((*draft.asides, *more.asides))),
        doubts=tuple(dict.fromkeys((*draft.doubts, *more.doubts))),
    )


def is_beside_the_trip(message: Message) -> bool:
    """Whether it is chatter even to a rider who has a trip in hand."""
    return message.is_chatter and not message.has(*_TELLING)


def changes_the_last_trip(message: Message) -> bool:
    """A bare destination starts a new trip, since the rider may well have moved since."""
    request = message.request
    if request.origin and request.destination:
        return False
    is_a_correction = message.has(Cue.ALSO) or bool(message.rejected)
    if is_a_correction or _is_back(message) or _names_only_the_onward_trip(message):
        return True
    if request.origin or request.destination:
        is_a_new_start = message.has(Cue.FROM, Cue.HERE, Cue.LEAVE) and not request.destination
        return is_a_new_start or message.has(Cue.CHANGE)
    is_asked = message.has(Cue.FARE, Cue.HOW_LONG, Cue.ANOTHER_WAY, Cue.STOPS, Cue.NOW, Cue.CHANGE)
    is_adjusted = message.time.shift is not None or message.waived or message.has(Cue.ARRIVE)
    return bool(is_asked or is_adjusted or request != Request())


def followed(last: Request, message: Message, now: datetime) -> Request:
    """The last trip, with what the message changes."""
    if _is_back(message):
        if message.request.destination == UnresolvedName(HOME):
            message = replace(message, request=replace(message.request, destination=None))
        message = replace(message, cues=message.cues | {Cue.REVERSE})
        last = replace(last, origin=last.destination, destination=last.origin, onward=None)
    if _names_only_the_onward_trip(message):
        message = replace(message, request=replace(message.request, destination=None))
    more = message.request
    origin, destination = _ends(last, message)
    if destination is not last.destination:
        last = replace(last, onward=None)
    if (origin, destination) != (last.origin, last.destination):  # these were of the other trip
        last = replace(last, via=None, by_line=None, change_at=None)
    if more.by_line in last.avoid and message.has(Cue.OK, Cue.DO_NOT_MIND):  # "line 1 is fine"
        last = replace(last, avoid=tuple(one for one in last.avoid if one is not more.by_line))
        more = replace(more, by_line=None)
    if more.by_line or more.avoid:
        last = replace(
            last,
            avoid=tuple(avoided for avoided in last.avoid if avoided is not more.by_line),
            by_line=None if last.by_line in more.avoid else last.by_line,
        )
    said = message.time
    is_of_a_day = last.intent in (Intent.FIRST, Intent.LAST) and not said.clock
    if said.shift or (said.names_a_moment and not is_of_a_day):
        last = replace(last, intent=Intent.ROUTE)
    return replace(
        _with_wishes(without(last, message.waived), more),
        origin=origin,
        destination=destination,
        **_time(last, message, now)._asdict(),
        is_pinned_now=False,
        left_out=more.left_out,
        asides=more.asides,
    )


def _is_back(message: Message) -> bool:
    """Without a saved home, "the last train home" is the way back."""
    request = message.request
    is_homeward = message.has(Cue.HOME, Cue.GO_HOME) and request.destination in (
        None,
        UnresolvedName(HOME),
    )
    says_when = message.has(Cue.LAST) or message.time.names_a_moment
    return message.has(Cue.REVERSE) or (is_homeward and says_when and not request.origin)


def _names_only_the_onward_trip(message: Message) -> bool:
    """As in "my flight is now at four", which is from the airport that we already know."""
    request = message.request
    is_implied = isinstance(request.destination, UnresolvedName) and not message.has(Cue.NAME)
    return is_implied and request.onward is not None and not request.origin


def _ends(last: Request, message: Message) -> tuple[RequestedEndpoint, RequestedEndpoint]:
    more = message.request
    if message.is_lone:  # "what about X", or "not A, X"
        is_origin = last.origin in message.rejected
        return (more.origin, last.destination) if is_origin else (last.origin, more.origin)
    origin, destination = (
        getattr(more, side)
        or (None if getattr(last, side) in message.rejected else getattr(last, side))
        for side in _ENDS
    )
    if origin is destination:  # "and from B?", after A to B: the way back
        return (origin, last.origin) if more.origin else (last.destination, destination)
    return origin, destination


def _time(last: Request, message: Message, now: datetime) -> When:
    said, is_back = message.time, message.has(Cue.REVERSE)
    was = None if last.is_pinned_now else last.time
    if said.names_a_moment:
        after = was + _LEAST_STAY if was and is_back and said.clock else was
        found = when(said, now, after if after and was and after.date() == was.date() else was)
        is_kept = last.arrive_by and not (is_back or message.has(Cue.LEAVE) or said.from_now)
        is_same_hour = not (said.clock or said.part or said.from_now)
        return found._replace(
            arrive_by=found.arrive_by or (is_kept and found.time is not None),
            onward=found.onward or (last.onward if is_same_hour else None),
        )
    if said.shift is not None:
        return When((was or now) + said.shift, last.arrive_by)
    if said.is_now or (was and was < now):
        return When()
    if was and message.has(Cue.ARRIVE) and not (message.has(Cue.NAME) or last.arrive_by):
        return When(was, arrive_by=True)  # "that is when I need to be there"
    return When(was, last.arrive_by and not is_back, onward=last.onward)


def _with_wishes(request: Request, more: Request) -> Request:
    """All that `more` sets, other than its ends, its time and its notes."""
    passed_over = (*_ENDS, *_TIME_FIELDS, *_NOTES)
    added = {
        name: value
        for name, value in vars(more).items()
        if name not in passed_over and value != getattr(Request, name)
    }
    for name in added.keys() & {"avoid", "no_change_at"}:
        added[name] = tuple(dict.fromkeys((*getattr(request, name), *added[name])))[-MAX_AVOIDED:]
    return replace(request, **added)
