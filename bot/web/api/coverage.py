"""A day to offer in place of one that the timetable does not cover."""

from datetime import date, timedelta

from core.network.caching import cached_on_first
from core.network.model import Network

_FRIDAY = 4  # Monday to Friday are one kind of day
_MOST_WEEKS = 53


@cached_on_first(size=8)
def covered_date(network: Network, day: date) -> date | None:
    """The nearest of the same weekday within the timetable's dates. None if `day` is within them.

    One with the usual trains comes first, since a feed may end on a holiday or with a few trains.
    """
    schedule = network.schedule
    first, last = schedule.coverage or (day, day)
    if first <= day <= last:
        return None
    edge, inwards = (last, -1) if day > last else (first, 1)
    days = [
        edge + timedelta(inwards * offset)
        for offset in range(min((last - first).days + 1, 7 * _MOST_WEEKS))
    ]
    usual = {
        schedule.service_key(sample)
        for sample in schedule.sample_days()
        if max(sample.weekday(), _FRIDAY) == max(day.weekday(), _FRIDAY)
    }
    alike = [one for one in days if one.weekday() == day.weekday()] or days
    return next((one for one in alike if schedule.service_key(one) in usual), alike[0])
