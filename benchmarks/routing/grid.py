"""A synthetic metro of any size: a square grid of lines, to see how costs grow."""

from itertools import permutations
from zoneinfo import ZoneInfo

from core import Recommender
from core.crowding.loads import FeedLoads
from core.network.calendar import HOUR_S, Calendar
from core.network.infrastructure import DIRECTIONS, Line, Station, Stop, Transfer
from core.network.model import Network
from core.network.schedules.built import BuiltSchedule
from core.network.schedules.frequency import LATEST_S
from core.network.schedules.line_plan import (
    DayType,
    DirectionPlan,
    Headway,
    LinePath,
    TimedTrain,
    TrainKind,
)
from core.timetable.service_day import ServiceDays

SPACING = 5  # stations from one interchange to the next
_EVERY_DAY = frozenset(DayType(works, day) for works in (True, False) for day in range(7))
_HOURS = ((TrainKind.FIRST, 5 * HOUR_S), (TrainKind.LAST, 23 * HOUR_S))


def grid_recommender(lines_each_way):
    """Each station's `schematic` is its place on the grid, in stops."""
    stations, lines, stops, plans = {}, {}, [], []
    for number in range(2 * lines_each_way):
        line = lines[str(number)] = Line(str(number), str(number))
        across, first = number // 2 * SPACING + SPACING // 2, len(stops)
        for along in range(lines_each_way * SPACING):
            x, y = (across, along) if number % 2 else (along, across)
            name = f"{x},{y}"
            station = stations.setdefault(name, Station(name, name, schematic=(x, y)))
            stops.append(Stop(f"{name}_{number}", station, line))
        plans += [_plan(number, direction, range(first, len(stops))) for direction in DIRECTIONS]

    calendar, transfers = Calendar(), [{stop: Transfer(0)} for stop in range(len(stops))]
    schedule = BuiltSchedule(plans, calendar)
    network = Network(
        "Grid", "en", ZoneInfo("UTC"), calendar, stations, lines, stops, transfers, schedule, "grid"
    )
    for together in network.stops_at.values():
        for start, end in permutations(together, 2):
            transfers[start][end] = Transfer(180)
    return Recommender(ServiceDays(network, FeedLoads()))


def _plan(number, direction, stops):
    run_s, headway_s = 120 + number % 5 * 10, 240 + number % 3 * 60
    path = LinePath(tuple(reversed(stops) if direction else stops), (run_s,) * (len(stops) - 1), 30)
    trains = [TimedTrain(kind, _EVERY_DAY, path, 0, len(stops) - 1, at_s) for kind, at_s in _HOURS]
    headway = Headway(_EVERY_DAY, 0, LATEST_S, None, headway_s)
    return DirectionPlan(f"{number}-{direction}", direction, [path], trains, [headway])
