"""The service as it stands at one moment. Every search is given one."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime

from core.network.calendar import service_date
from core.timetable.service_day import ServiceDay, ServiceDays


@dataclass(frozen=True)
class Snapshot:
    """Typical days, or with `live` each as whatever is live has changed it."""

    typical: ServiceDays
    live: Callable[[date], ServiceDay] | None = None

    def on(self, day: date) -> ServiceDay:
        """The service day of that date."""
        return (self.live or self.typical.on)(day)

    def at(self, moment: datetime) -> ServiceDay:
        """The service day whose trains are running at that moment."""
        return self.on(service_date(moment, self.typical.network.timezone))
