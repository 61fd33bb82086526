"""What a sentence says of the time, and whether that is when to leave or when to be there."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta

from bot.parsing.dates import date_of
from bot.parsing.moments import SaidTime, is_last_night
from bot.parsing.request import Fault, NotUnderstoodError, Onward
from bot.parsing.time_patterns import Clock
from bot.parsing.tokens import SMALL_WORDS, Sentence
from bot.parsing.words.cues import EVENTS, Cue

USUAL_SHIFT = timedelta(minutes=15)  # for a bare "earlier" or "later"
_BESIDE_A_CLOCK = SMALL_WORDS | {Cue.ABOUT, Cue.DAY}
_ARRIVING = (Cue.ARRIVE, *EVENTS, Cue.START_WORK)
_LEAVING = (Cue.LEAVE, Cue.ENDS, Cue.END_WORK, Cue.LAND, Cue.HERE, Cue.AFTER)
_ONWARD = (Cue.FLIGHT, Cue.LONG_DISTANCE, Cue.TRAIN)
_MORNING, _EVENING = 8, 18


def time_in(
    sentence: Sentence, now: datetime, onward: Onward | None = None, origin_at: int | None = None
) -> SaidTime:
    """`origin_at` is where the origin is named. A time that cannot be raises NotUnderstoodError."""
    if bad := sentence.places_of(Cue.BAD_TIME):
        raise NotUnderstoodError(Fault.TIME, sentence.typed(bad[0]))
    for at in sentence.places_of(Cue.DAY, Cue.CLOCK):  # "Saturday, not Sunday"
        if sentence.cue_before(at, {Cue.AT, Cue.TAKE}) in (Cue.NOT, Cue.INSTEAD_OF):
            sentence.tokens[at] = sentence.tokens[at]._replace(cue=Cue.FILLER)
    said = _with_durations(_with_day(sentence, now), sentence)
    clocks = sentence.places_of(Cue.CLOCK)
    if not clocks or said.from_now is not None:
        return said
    connections = [at for at in clocks if onward and _is_of_the_onward_trip(sentence, at)]
    arrivals = [at for at in clocks if _is_of_arrival(sentence, at, origin_at)]
    at = (connections or arrivals or clocks)[0]
    sentence.used.add(at)
    leaning = None
    if sentence.has(Cue.END_WORK, Cue.EVENING_EVENT):
        leaning = _EVENING
    elif sentence.has(Cue.START_WORK, Cue.GO_TO_WORK):
        leaning = _MORNING
    clock: Clock = sentence.tokens[at].value
    if sentence.has(Cue.NOW, Cue.HERE, Cue.HOURS):  # the rider is on the way: 7:30 is the next one
        clock = clock._replace(is_digital=False)
    return said._replace(
        clock=clock,
        part=clock.part or said.part or leaning,
        arrive_by=bool(connections or arrivals),
        onward=onward if connections else None,
        shift=None,
    )


def _with_day(sentence: Sentence, now: datetime) -> SaidTime:
    """A second day that differs from the first is not used."""
    said = SaidTime(is_now=sentence.has(Cue.NOW))
    days = sentence.places_of(Cue.DAY)
    words = [sentence.tokens[at].value for at in days]
    weeks_ahead = max((getattr(one, "weeks_ahead", 0) or 0 for one in words), default=0)
    has_weekday = any(getattr(one, "weekday", None) is not None for one in words)
    # "Friday the 25th": the date says more. "Friday next week": the two go together.
    for at, one in sorted(
        zip(days, words, strict=True), key=lambda day: not isinstance(day[1], date)
    ):
        day: date | None
        if isinstance(one, date):
            day, part, recurs = one, None, False
        else:
            if has_weekday and weeks_ahead:
                one = one._replace(weeks_ahead=weeks_ahead if one.weekday is not None else None)
            day = date_of(one, now.date(), is_last_night=is_last_night(now))
            part, recurs = one.hour, one.weekday is not None and not one.weeks_ahead
        if (
            day
            and said.day
            and day != said.day
            and not (recurs and day.weekday() == said.day.weekday())
        ):
            continue
        if day and not said.day:
            said = said._replace(day=day, is_weekly=recurs)
        said = said._replace(part=said.part or part)
        sentence.used.add(at)
    return said


def _with_durations(said: SaidTime, sentence: Sentence) -> SaidTime:
    for at in sentence.places_of(Cue.DURATION):
        duration: timedelta = sentence.tokens[at].value
        beside = sentence.cue_before(at, _BESIDE_A_CLOCK), sentence.cue_after(at, _BESIDE_A_CLOCK)
        if Cue.LATER in beside or Cue.EARLIER in beside:
            said = said._replace(shift=duration if Cue.LATER in beside else -duration)
        elif (
            Cue.WITHIN in beside
            or Cue.AFTER in beside
            or beside[0] in (Cue.AT, Cue.LEAVE, Cue.ARRIVE)
        ):
            is_deadline = Cue.WITHIN in beside or any(
                sentence.cue(other) in _ARRIVING for other in _nearby(sentence, at)
            )
            if duration.days and not duration.seconds:
                said = said._replace(days_from_now=duration.days)
            else:
                said = said._replace(from_now=duration, arrive_by=is_deadline)
        else:
            continue
        sentence.used.add(at)
    if said.shift is None and (shifts := sentence.places_of(Cue.EARLIER, Cue.LATER)):
        said = said._replace(
            shift=USUAL_SHIFT * (1 if sentence.cue(shifts[0]) == Cue.LATER else -1)
        )
    return said


def _nearby(sentence: Sentence, at: int) -> Iterator[int]:
    yield from sentence.clause(at, -1)
    yield sentence.after(at, _BESIDE_A_CLOCK | {Cue.AFTER})


def _is_of_the_onward_trip(sentence: Sentence, at: int) -> bool:
    """As in "my train leaves at 9:15" and 十点的高铁, but not "leave at 8 to catch a flight"."""
    if sentence.cue_after(at, _BESIDE_A_CLOCK | {Cue.NAME, Cue.FROM, Cue.AT}) in _ONWARD:
        return True
    if sentence.cue_after(at, _BESIDE_A_CLOCK | {Cue.BEFORE}) in (Cue.REACH, Cue.ARRIVE):
        return False
    earlier = [sentence.cue(other) for other in sentence.clause(at, -1)]
    onward = next((number for number, cue in enumerate(earlier) if cue in _ONWARD), None)
    if onward is None:
        return False
    between = earlier[:onward]
    is_own_time = {Cue.BY, Cue.ARRIVE, Cue.BEFORE} & set(between) or between.count(Cue.NAME) > 1
    return (
        not is_own_time and sentence.cue_after(at, _BESIDE_A_CLOCK) not in (Cue.LEAVE, Cue.FROM)
    ) or (not is_own_time and Cue.AT in between)


def _is_of_arrival(sentence: Sentence, at: int, origin_at: int | None) -> bool:
    """The words just after it count first, and then the nearest before it in its clause."""
    follower = sentence.after(at, _BESIDE_A_CLOCK)
    is_deadline = sentence.cue(follower) == Cue.BEFORE
    if is_deadline:
        follower = sentence.after(follower, _BESIDE_A_CLOCK)
    following = sentence.cue(follower)
    is_for_another = sentence.cue_after(follower, _BESIDE_A_CLOCK | {Cue.AT, Cue.BY}) == Cue.CLOCK
    is_from_elsewhere = sentence.cue(follower + 1) == Cue.FROM  # "by 9 leaving from X"
    if (
        following in _LEAVING
        and following != Cue.HERE
        and not (is_for_another or is_from_elsewhere)
    ):
        return False
    if following in (Cue.REACH, *_ARRIVING) and not is_for_another:
        names_the_origin = sentence.after(follower) == origin_at
        return not names_the_origin and sentence.cue_after(follower + 1) != Cue.ENDS
    lead = sentence.before(at, _BESIDE_A_CLOCK | {Cue.AT})
    if is_deadline or sentence.cue(lead) in (Cue.BY, Cue.BEFORE):
        return sentence.cue_before(lead) != Cue.LEAVE and sentence.cue(lead) != Cue.LEAVE
    for other in sentence.clause(at, -1):
        if sentence.cue(other) in (*_ARRIVING, *_LEAVING):
            is_over = sentence.cue_before(other) == Cue.AFTER  # "after the concert at ten"
            return sentence.cue(other) in _ARRIVING and not is_over
    return sentence.cue_after(at, _BESIDE_A_CLOCK | {Cue.AT, Cue.NAME}) in (
        *EVENTS,
        Cue.START_WORK,
    )
