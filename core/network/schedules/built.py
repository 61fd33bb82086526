"""A schedule built from line plans, for operators that publish no train-by-train timetable."""

from collections.abc import Sequence
from datetime import date, timedelta
from itertools import count

from core.network.calendar import Calendar
from core.network.infrastructure import Direction, StopIndex
from core.network.schedules.line_builder import build_line
from core.network.schedules.line_plan import DayType, DirectionPlan, ServiceDays
from core.network.schedules.ring_builder import build_ring
from core.network.trains import Pattern, Trip

_A_WEDNESDAY = date(2026, 3, 11)


class BuiltSchedule:
    """A `Schedule` whose trains are estimated from headways and first and last trains."""

    is_estimate = True
    coverage = None

    def __init__(self, plans: Sequence[DirectionPlan], calendar: Calendar) -> None:
        self.plans = plans
        self._calendar = calendar
        self._conditions = {row.days for plan in plans for row in plan.trains}
        self._conditions |= {row.days for plan in plans for row in plan.headways}
        self._patterns: dict[tuple[tuple[StopIndex, ...], Direction], Pattern] = {}
        self._built: dict[frozenset[ServiceDays], list[Trip]] = {}

    def service_key(self, day: date) -> frozenset[ServiceDays]:
        """The plans' day conditions that this day meets. Days with equal keys share trains."""
        day_type = self._day_type(day)
        return frozenset(days for days in self._conditions if day_type in days)

    def trips(self, day: date) -> Sequence[Trip]:
        """The day's trains, built on first use and then kept."""
        key = self.service_key(day)
        if key not in self._built:
            plans = (plan.on(self._day_type(day)) for plan in self.plans)
            self._built[key] = [trip for plan in plans for trip in self._build(plan)]
        return self._built[key]

    def sample_days(self) -> Sequence[date]:
        """One working Wednesday, always the same, so that results do not depend on today."""
        wednesdays = (_A_WEDNESDAY + timedelta(weeks=week) for week in count())
        return [next(filter(self._calendar.is_workday, wednesdays))]

    def _day_type(self, day: date) -> DayType:
        return DayType(self._calendar.is_workday(day), day.weekday())

    def _build(self, plan: DirectionPlan) -> list[Trip]:
        runs = build_ring(plan) if plan.paths[0].is_ring else build_line(plan)
        trips = []
        for number, run in enumerate(sorted(runs, key=lambda run: run.start_s), start=1):
            key = run.stops, plan.direction
            if key not in self._patterns:
                self._patterns[key] = Pattern(*key)
            trips.append(
                Trip(f"{plan.name}-{number}", self._patterns[key], run.timing, run.start_s)
            )
        return trips
