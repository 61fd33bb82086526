"""Keeps riders off the lines that show no crowding: the data has none of their tickets."""

from dataclasses import replace

from core.network.model import Network
from core.network.schedules.built import BuiltSchedule


def with_counted_trains(network: Network) -> Network:
    """The network without those lines' trains. Their stops stay, so no stop's index changes."""
    schedule = network.schedule
    if not isinstance(schedule, BuiltSchedule):  # only line tables mark such lines
        return network
    plans = [
        plan for plan in schedule.plans if network.stops[plan.paths[0].stops[0]].line.shows_crowding
    ]
    if len(plans) == len(schedule.plans):
        return network
    return replace(network, schedule=BuiltSchedule(plans, network.calendar))
