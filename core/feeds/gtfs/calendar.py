"""Reads the days on which each service runs, and finds the holidays of a feed's region."""

from datetime import date
from zoneinfo import ZoneInfo

from babel.core import get_global

from core.errors import InputError
from core.feeds.gtfs.feed import Feed
from core.feeds.table import Row
from core.network.calendar import Calendar, knows_country
from core.network.schedules.published import ServiceDates

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_ADDED, _REMOVED = 1, 2
# "For ever" is often written as the year 9999.
_FIRST_DAY, _LAST_DAY = date(1980, 1, 1).toordinal(), date(2099, 12, 31).toordinal()
# The zones that tell a state or province, and so its holidays, apart from its country's default.
_SUBDIVISIONS = {
    "America/Edmonton": "CA-AB",
    "America/Halifax": "CA-NS",
    "America/Moncton": "CA-NB",
    "America/Montreal": "CA-QC",
    "America/Regina": "CA-SK",
    "America/St_Johns": "CA-NL",
    "America/Vancouver": "CA-BC",
    "America/Winnipeg": "CA-MB",
    "Australia/Adelaide": "AU-SA",
    "Australia/Brisbane": "AU-QLD",
    "Australia/Canberra": "AU-ACT",
    "Australia/Darwin": "AU-NT",
    "Australia/Hobart": "AU-TAS",
    "Australia/Melbourne": "AU-VIC",
    "Australia/Perth": "AU-WA",
}


def read_service_days(feed: Feed) -> dict[str, ServiceDates]:
    """The dates of each `service_id`, from calendar.txt and calendar_dates.txt."""
    if not (feed.source("calendar") or feed.source("calendar_dates")):
        raise InputError("The feed has neither calendar.txt nor calendar_dates.txt. Add one.")
    services: dict[str, ServiceDates] = {}

    def add_weeks(row: Row) -> None:
        weekdays = {
            number for number, name in enumerate(_WEEKDAYS) if row.whole(name, 0, 1, default=0)
        }
        first, last = (row.date(name).toordinal() for name in ("start_date", "end_date"))
        if last < first:
            raise row.bad("end_date", "is before start_date")
        services[row.text("service_id")] = ServiceDates(
            weekdays, range(max(first, _FIRST_DAY), min(last, _LAST_DAY) + 1), defined_at=row.place
        )

    def add_exception(row: Row) -> None:
        service = services.setdefault(row.text("service_id"), ServiceDates(defined_at=row.place))
        service.exceptions[row.date("date")] = (
            row.whole("exception_type", _ADDED, _REMOVED) == _ADDED
        )

    feed.findings.read_each(feed.rows("calendar"), add_weeks)
    feed.findings.read_each(feed.rows("calendar_dates"), add_exception)
    return services


def calendar_in(zone: ZoneInfo) -> Calendar:
    """The working days and holidays there. A feed names no country, so its time zone must tell."""
    zone_name = get_global("zone_aliases").get(zone.key, zone.key)
    country = _SUBDIVISIONS.get(zone.key) or str(get_global("zone_territories").get(zone_name, ""))
    return Calendar(country if knows_country(country) else "")
