"""The metro's own data."""

import os
from collections.abc import AsyncIterator, Iterator
from contextlib import contextmanager
from datetime import date, datetime
from tempfile import TemporaryDirectory

from bot.cli.diagnosis.finding import Finding, fault, ok, warning
from bot.cli.diagnosis.sources import check_sources
from bot.settings import Settings
from core.city import load_loads
from core.crowding.loads import FeedLoads
from core.errors import InputError
from core.feeds.inspection import calendar_fault
from core.network.calendar import service_date
from core.network.model import Network
from core.timetable.service_day import ServiceDays

_ENDS_SOON_DAYS = 14
_CACHE = "XDG_CACHE_HOME"


async def check_network(settings: Settings) -> AsyncIterator[Finding]:
    """Whether it loads, has trains today and knows how full they are. Then its live sources."""
    days = None
    with _scratch_cache():
        try:
            network = settings.load_network()
        except (InputError, OSError) as error:
            yield fault("network", f"{error} `metrobot check` lists all that is wrong with it.")
        else:
            stations, lines = len(network.stations), len(network.lines)
            yield ok("network", f"{network.name} loads: {stations} stations, {lines} line(s).")
            yield _timetable(network, service_date(datetime.now(network.timezone)))
            days = ServiceDays(network, FeedLoads())
            yield _crowding(settings, network)
    async for finding in check_sources(settings, days):
        yield finding


def _crowding(settings: Settings, network: Network) -> Finding:
    try:
        files = settings.city_data().fetched()
        days = ServiceDays(network, load_loads(network, files.network, files.loads))
        has_loads = any(day.loads.is_known for day in days.samples())
    except (InputError, OSError) as error:
        return fault("crowding", f"{error} Check METROBOT_LOADS.")
    if has_loads:
        return ok("crowding", "It has typical loads.")
    return warning(
        "crowding",
        "No data, so only riders' reports tell how full a train is. Run `metrobot crowding "
        "build`, and set METROBOT_LOADS.",
    )


def _timetable(network: Network, today: date) -> Finding:
    cure = "Point METROBOT_NETWORK at a feed that covers"
    if problem := calendar_fault(network, today):
        return fault("timetable", f"{problem} {cure} today.")
    if not (trains := len(network.schedule.trips(today))):
        return warning("timetable", f"No train runs today, {today}. If some should: {cure} it.")
    text, coverage = f"{trains:,} train(s) today, {today}.", network.schedule.coverage
    if coverage and (coverage[1] - today).days < _ENDS_SOON_DAYS:
        return warning("timetable", f"{text} It ends on {coverage[1]}. {cure} later days.")
    return ok("timetable", text)


@contextmanager
def _scratch_cache() -> Iterator[None]:
    """Reading a feed leaves a compiled copy, and any download, in the cache folder."""
    before = os.environ.get(_CACHE)
    with TemporaryDirectory() as scratch:
        os.environ[_CACHE] = scratch
        try:
            yield
        finally:
            del os.environ[_CACHE]
            os.environ.update({} if before is None else {_CACHE: before})
