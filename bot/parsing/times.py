"""What a sentence says of the time."""

from datetime import date, datetime, timedelta

from bot.parsing.clock_roles import (
    APPOINTMENTS,
    ARRIVING,
    BESIDE_A_CLOCK,
    BESIDE_AT,
    is_of_arrival,
    is_of_departure,
    is_of_the_onward_trip,
    may_be_of_arrival,
)
from bot.parsing.dates import date_of
from bot.parsing.moments import SaidTime, is_last_night
from bot.parsing.request import Onward
from bot.parsing.time_patterns import Clock
from bot.parsing.tokens import Sentence
from bot.parsing.words.cues import Cue
from bot.parsing.words.vocabulary import DayWords

_USUAL_SHIFT = timedelta(minutes=15)  # for a bare "earlier" or "later"
_UNDER_WAY = (Cue.NOW, Cue.HERE, Cue.HOURS, Cue.ENDS)
_MORNING, _EVENING = 8, 18


def time_in(
    sentence: Sentence, now: datetime, onward: Onward | None = None, origin_at: int | None = None
) -> SaidTime:
    """`origin_at` is where the origin is named."""
    for at in sentence.places_of(Cue.DAY, Cue.CLOCK):  # "Saturday, not Sunday"
        if sentence.cue_before(at, {Cue.AT, Cue.TAKE}) in (Cue.NOT, Cue.INSTEAD_OF):
            sentence.relabel(at, Cue.FILLER)
    said = _with_durations(_with_day(sentence, now), sentence)
    clocks = sentence.places_of(Cue.CLOCK)
    if not clocks or said.from_now is not None:
        return said
    connections = [at for at in clocks if onward and is_of_the_onward_trip(sentence, at, origin_at)]
    arrivals = [at for at in clocks if is_of_arrival(sentence, at, origin_at)]
    # "dinner is at 8, but get me there at 7:30"
    arrivals.sort(key=lambda at: sentence.cue_before(at, BESIDE_AT) != Cue.ARRIVE)
    departures = [at for at in clocks if is_of_departure(sentence, at)]
    at = (connections or arrivals or departures or clocks)[0]
    sentence.used.add(at)
    clock: Clock = sentence.tokens[at].value
    if sentence.has(*_UNDER_WAY):  # so 7:30 is the next one
        clock = clock._replace(is_digital=False)
    arrive_by = bool(connections or arrivals)
    if (connections or (arrivals and sentence.has(*APPOINTMENTS))) and (spare := _spare(sentence)):
        clock, onward = clock._replace(minute=clock.minute - spare // timedelta(minutes=1)), None
    return said._replace(
        clock=clock,
        part=clock.part or said.part or _likely_part(sentence),
        arrive_by=arrive_by,
        may_be_arrival=not arrive_by and may_be_of_arrival(sentence, at),
        onward=onward if connections else None,
        shift=None,
    )


def _spare(sentence: Sentence) -> timedelta | None:
    """How long before an appointment the rider wants to be there: "15 min early", 提前十分钟."""
    for at in sentence.places_of(Cue.DURATION):
        following = sentence.cue_after(at, BESIDE_A_CLOCK)
        if following == Cue.BEFORE or Cue.EARLIER in (sentence.cue_before(at), following):
            sentence.used.add(at)
            spare: timedelta = sentence.tokens[at].value
            return spare
    return None


def _likely_part(sentence: Sentence) -> int | None:
    if sentence.has(Cue.END_WORK, Cue.EVENING_EVENT):
        return _EVENING
    return _MORNING if sentence.has(Cue.START_WORK, Cue.GO_TO_WORK) else None


def _with_day(sentence: Sentence, now: datetime) -> SaidTime:
    """A second day that differs from the first is not used."""
    days = {at: sentence.tokens[at].value for at in sentence.places_of(Cue.DAY)}
    dates = {at: day for at, day in days.items() if isinstance(day, date)}
    sentence.used.update(list(dates)[:1])
    said = SaidTime(day=next(iter(dates.values()), None), is_now=sentence.has(Cue.NOW))
    for at, words in _in_one_week({at: days[at] for at in days if at not in dates}).items():
        day = date_of(words, now.date(), is_last_night=is_last_night(now))
        recurs = words.weekday is not None and not words.weeks_ahead
        if day and not said.day:
            said = said._replace(day=day, is_weekly=recurs)
        elif day and said.day:
            agrees = day.weekday() == said.day.weekday() if recurs else day == said.day
            if not agrees:  # "Friday the 25th" does
                continue
        said = said._replace(part=said.part or words.hour)
        sentence.used.add(at)
    return said


def _in_one_week(days: dict[int, DayWords]) -> dict[int, DayWords]:
    """In "Friday next week", the week is the weekday's."""
    if len(days) < 2:
        return days
    weeks_ahead = max(words.weeks_ahead or 0 for words in days.values())
    if not weeks_ahead or all(words.weekday is None for words in days.values()):
        return days
    return {
        at: words._replace(weeks_ahead=None if words.weekday is None else weeks_ahead)
        for at, words in days.items()
    }


def _with_durations(said: SaidTime, sentence: Sentence) -> SaidTime:
    for at in sentence.places_of(Cue.DURATION):
        duration: timedelta = sentence.tokens[at].value
        lead = sentence.cue_before(at, BESIDE_A_CLOCK)
        beside = {lead, sentence.cue_after(at, BESIDE_A_CLOCK)}
        is_from_now = beside & {Cue.WITHIN, Cue.AFTER} or lead in (Cue.AT, Cue.LEAVE, Cue.ARRIVE)
        if beside & {Cue.LATER, Cue.EARLIER}:
            said = said._replace(shift=duration if Cue.LATER in beside else -duration)
        elif not is_from_now:
            continue
        elif duration.days and not duration.seconds:
            if said.is_weekly and said.day and not duration.days % 7:  # 两周后的周三
                said = said._replace(day=said.day + duration)
            else:
                said = said._replace(days_from_now=duration.days)
        else:
            arrive_by = Cue.WITHIN in beside or _is_until_an_arrival(sentence, at)
            said = said._replace(from_now=duration, arrive_by=arrive_by)
        sentence.used.add(at)
    if sentence.has(Cue.NEXT_DAY):
        return said._replace(shift=timedelta(days=1))
    if said.shift is None and (shifts := sentence.places_of(Cue.EARLIER, Cue.LATER)):
        is_later = sentence.cue(shifts[0]) == Cue.LATER
        said = said._replace(shift=_USUAL_SHIFT if is_later else -_USUAL_SHIFT)
    return said


def _is_until_an_arrival(sentence: Sentence, at: int) -> bool:
    nearby = [*sentence.clause(at, -1), sentence.after(at, BESIDE_A_CLOCK | {Cue.AFTER})]
    return any(sentence.cue(other) in ARRIVING for other in nearby)
