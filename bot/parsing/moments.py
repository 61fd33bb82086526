"""The moment that a rider's words for a time stand for."""

from datetime import UTC, date, datetime, time, timedelta
from typing import NamedTuple

from bot.parsing.request import MARGINS, Onward
from bot.parsing.time_patterns import Clock
from core.network.calendar import DAY_S, DAY_STARTS_S, service_date

_DAWN, _MORNING, _NOON, _EVENING, _NIGHT = 5, 8, 12, 19, 21  # the usual hours of parts of the day
_STILL_THAT_PART = timedelta(hours=4)  # after its usual hour
_NEAR_THE_LAST = timedelta(hours=3)  # "what about 7", after a trip at 8, is not in the evening


class SaidTime(NamedTuple):
    """What a message says of the time. A field is None where it says nothing."""

    day: date | None = None
    days_from_now: int | None = None
    is_weekly: bool = False  # the day was a weekday's name, so it comes round again
    part: int | None = None  # the usual hour of a part of the day
    clock: Clock | None = None
    from_now: timedelta | None = None
    shift: timedelta | None = None  # from the last trip's time
    is_now: bool = False
    arrive_by: bool = False
    may_be_arrival: bool = False  # it was taken as when to leave, for want of a word that says
    onward: Onward | None = None  # the clock is that of a train or a flight to catch

    @property
    def names_a_moment(self) -> bool:
        """Whether it says more than "now", or a shift."""
        return any((self.day, self.days_from_now, self.part, self.clock, self.from_now))


class When(NamedTuple):
    """As the fields of Request that have the same names."""

    time: datetime | None = None  # None: now
    arrive_by: bool = False
    is_rolled_over: bool = False
    is_hour_unsure: bool = False
    onward: Onward | None = None


def when(said: SaidTime, now: datetime, last: datetime | None = None) -> When:
    """`now` is in the network's zone. What is not said is taken from `last`, if there is one."""
    if said.from_now is not None:
        return When((now.astimezone(UTC) + said.from_now).astimezone(now.tzinfo), said.arrive_by)
    if not said.names_a_moment:
        return When()
    day = now.date() + timedelta(said.days_from_now) if said.days_from_now else said.day
    on = day or (last or now).date()
    if said.clock is None:
        return _without_a_clock(said, on, now, last)

    readings = [_at(on, offset, now) for offset in _offsets(said.clock, said.part, day, now)]
    earliest = max(now, last - _NEAR_THE_LAST) if last and last.date() == on else now
    coming = [moment for moment in readings if moment + timedelta(minutes=1) > earliest]
    # 8:30, said in the evening, is tomorrow morning's. So is "Tuesday 8:30" next Tuesday's.
    is_literal = said.clock.is_digital and not last and (not day or said.is_weekly)
    is_over = not coming or (is_literal and coming[0] != readings[0])
    is_rolled_over = is_over and not day
    if is_rolled_over:
        moment = readings[0] + timedelta(1)
    elif not is_over:
        moment = coming[0]
    elif said.is_weekly:
        moment = readings[0] + timedelta(7)
    else:  # today's that has just passed, or the plain reading of a day gone by
        moment = readings[-1] if on == now.date() else readings[0]
    if said.onward:
        return When(moment - MARGINS[said.onward], arrive_by=True, onward=said.onward)
    is_unsure = len(coming) > 1 if day else len(readings) > 1 and bool(coming)
    is_plain = said.clock.is_digital and not is_rolled_over
    return When(moment, said.arrive_by, is_rolled_over, is_unsure and not is_plain)


def daily_times_s(said: SaidTime, now: datetime) -> list[int]:
    """For something daily: what it may mean on the service day's clock, the likelier first."""
    clock = said.clock or (Clock(said.part, is_padded=True) if said.part else None)
    offsets = _offsets(clock, said.part, now.date(), now) if clock else []
    return [(offset.seconds - DAY_STARTS_S) % DAY_S + DAY_STARTS_S for offset in offsets]


def is_last_night(now: datetime) -> bool:
    """Until the service day turns, a rider who is still up has not begun the new day."""
    return service_date(now, now.tzinfo or UTC) != now.date()


def _without_a_clock(said: SaidTime, on: date, now: datetime, last: datetime | None) -> When:
    like = last or now
    if said.part or (is_last_night(now) and not last):
        moment = _at(on, timedelta(hours=said.part or _MORNING), now)
    else:
        moment = _at(on, timedelta(hours=like.hour, minutes=like.minute), now)
    if moment > now:
        return When(moment)
    if moment.date() == now.date() and now - moment < _STILL_THAT_PART:
        return When()  # "this morning", said in the morning
    if said.is_weekly:
        return When(moment + timedelta(7))
    return When(moment) if said.day else When(moment + timedelta(1), is_rolled_over=True)


def _at(day: date, offset: timedelta, now: datetime) -> datetime:
    moment = datetime.combine(day, time(), now.tzinfo) + offset
    if is_last_night(now) and day == now.date() != moment.date() and moment - timedelta(1) > now:
        return moment - timedelta(1)  # "tonight at 1", said at half past midnight
    return moment


def _offsets(clock: Clock, part: int | None, day: date | None, now: datetime) -> list[timedelta]:
    hour, is_night = clock.hour, part is not None and part >= _EVENING
    if clock.half:
        hours = [hour % 12 + 12 * (clock.half == "p") + 24 * (is_night and clock.half == "a")]
    elif is_night and hour in (0, 1, 2, 12):
        hours = [24 + hour % 12]  # the small hours of tonight
    elif part == _DAWN and hour == 12:
        hours = [0]
    elif part:
        hours = [hour + 12 * (part >= _NOON and hour < min(12, part - 4))]
    elif clock.is_padded or not 0 < hour <= 12:
        hours = [hour]
    elif hour < _DAWN and not clock.is_digital:  # no metro runs then
        is_up_late = not day and (now.hour >= _NIGHT or is_last_night(now))
        hours = [hour if is_up_late else hour + 12]
    else:
        hours = [hour, hour + 12]
    return [timedelta(hours=one, minutes=clock.minute) for one in hours]
