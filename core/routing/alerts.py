"""Which disruptions touch a journey."""

from collections.abc import Sequence

from core.network.disruption import Disruption
from core.routing.journey import Leg
from core.timetable.service_day import ServiceDay


def alerts_on(day: ServiceDay, legs: Sequence[Leg]) -> tuple[Disruption, ...]:
    """Of the day's disruptions, those that touch any of the legs while it is ridden."""
    return ()
