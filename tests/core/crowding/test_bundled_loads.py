from datetime import date, timedelta
from itertools import pairwise

import numpy as np

from core.crowding.live import OPERATOR, LiveReport, shifted_day, shifts
from core.crowding.loads import LoadKey, bin_of
from core.crowding.pipeline.assignment.boarding import CRUSH_LOAD
from core.crowding.pipeline.assignment.counted_trains import with_counted_trains
from core.crowding.profile import LoadProfile
from core.network.calendar import HOUR_S, DayKind
from core.resources import SHANGHAI
from core.timetable.loads import Basis


def test_every_segment_has_riders_on_every_kind_of_day(shanghai):
    network, loads = shanghai.network, shanghai.days.loads
    days = [date(2026, 9, 28) + timedelta(later) for later in range(21)]
    running = {
        LoadKey(network.calendar.kind(day), segment)
        for day in days
        for pattern in {trip.pattern for trip in network.schedule.trips(day)}
        for segment in pairwise(pattern.stops)
        if network.stops[segment[0]].line.shows_crowding
    }
    assert {key.kind for key in running} == set(DayKind) - {DayKind.WEEKEND}
    assert all(loads.key_for(key.kind, key.segment) for key in running)
    assert not (loads.percents == 0).any()
    assert loads.percents.max() <= 100 * CRUSH_LOAD


def test_lines_opened_since_2015_are_estimated_and_the_oldest_are_measured(shanghai):
    loads, bases = shanghai.days.loads, {}
    for key, basis in zip(loads.keys, loads.bases, strict=True):
        bases.setdefault(shanghai.network.stops[key.segment[0]].line.id, set()).add(basis)
    assert all(
        bases[line] == {Basis.ESTIMATED} for line in ("14", "15", "17", "18", "Pujiang", "Airport")
    )
    assert all(bases[line] == {Basis.MEASURED} for line in ("1", "3", "4"))


def test_a_workday_morning_flows_inwards_and_a_weekend_morning_is_quieter(shanghai):
    network, loads = shanghai.network, shanghai.days.loads
    inbound = network.segment(("9", "jiuting:9", "zhongchun-road:9"))

    def morning(kind, segment):
        percents = loads.percents[loads.keys.index(loads.key_for(kind, segment))]
        return percents[bin_of(np.arange(7 * HOUR_S, 9 * HOUR_S, 900))].mean()

    assert morning(DayKind.WORKDAY, inbound) > 1.5 * morning(DayKind.WORKDAY, inbound[::-1])
    assert morning(DayKind.WORKDAY, inbound) > morning(DayKind.SATURDAY, inbound)


def test_the_maglev_has_no_load_even_when_riders_report_one(shanghai):
    network, day = shanghai.network, shanghai.days.on(date(2026, 12, 22))
    maglev, metro = network.stops_of[network.lines["maglev"]], (0, 1)
    now = day.start + 8 * HOUR_S
    reports = [LiveReport(OPERATOR, segment, 1500, now) for segment in (maglev, metro)]
    live = shifts(LoadProfile(day), reports, now)
    assert list(live) == [metro]
    is_maglev = np.isin(day.timetable.stops, maglev)
    for loads in (day.loads, shifted_day(day, live).loads):
        assert np.array_equal(loads.bases == Basis.NONE, is_maglev)
        assert not loads.loads[is_maglev].any()


def test_riders_are_assigned_to_every_line_but_the_maglev(shanghai):
    network = with_counted_trains(shanghai.network)
    trips = network.schedule.trips(date(2026, 12, 22))
    lines = {network.stops[trip.pattern.stops[0]].line.id for trip in trips}
    assert network.lines.keys() - lines == {"maglev"}


def test_the_file_is_within_its_budget():
    assert (SHANGHAI / "loads.csv").stat().st_size <= 5_000_000
