import pytest

from core.crowding.live import OPERATOR, Level, LiveReport, shifted_day, shifts
from core.crowding.profile import LoadProfile, step_of
from core.routing.recommender import Router
from core.timetable.loads import Basis
from core.timetable.snapshot import Snapshot
from tests.timetables import TUESDAY, moment, query_of, recommender_of

METRO = recommender_of("1: A 06:00 30%, B 06:05 | every 1 until 22:00")
NOON = int(moment("12:00").timestamp())


def load_after(minutes, *said):
    """`said` are pairs of a source and a load, all at noon."""
    day = METRO.days.on(TUESDAY)
    live = shifts(
        LoadProfile(day), [LiveReport(source, (0, 1), load, NOON) for source, load in said], NOON
    )
    router = Router(METRO.htable, Snapshot(METRO.days, lambda _: shifted_day(day, live)))
    return router.recommend(query_of(METRO, f"A B at 12:{minutes:02}")).journeys[0].legs[0].load


def packed(count):
    return [(rider, Level.PACKED) for rider in range(1, count + 1)]


def test_more_riders_move_a_load_further_and_it_fades_within_half_an_hour():
    assert 0.66 < load_after(0, *packed(2)) < load_after(0, *packed(5)) < 0.9
    assert (
        load_after(0, *packed(2)) > load_after(15, *packed(2)) > load_after(30, *packed(2)) == 0.3
    )


def test_a_load_rests_on_reports_only_while_they_last():
    day = METRO.days.on(TUESDAY)
    reports = [LiveReport(rider, (0, 1), level, NOON) for rider, level in packed(3)]
    profile = LoadProfile(shifted_day(day, shifts(LoadProfile(day), reports, NOON)))
    bases = [profile.basis(profile.rows[0, 1], step_of(hour * 3600)) for hour in (9, 12, 15)]
    assert bases == [Basis.MEASURED, Basis.REPORTED, Basis.MEASURED]


def test_one_rider_moves_nothing_however_often_they_say_it():
    assert load_after(0, *[(1, Level.CANNOT_BOARD)] * 9) == 0.3


def test_saying_what_is_typical_moves_nothing_and_outvotes_a_false_report():
    assert load_after(0, (1, Level.SEATS), (2, Level.SEATS)) == 0.3
    assert load_after(0, (1, Level.SEATS), (2, Level.CANNOT_BOARD)) == 0.3


def test_the_operators_figure_is_taken_nearly_as_it_is():
    assert load_after(0, (OPERATOR, 800), (1, Level.SEATS), (2, Level.SEATS)) == pytest.approx(
        0.8, abs=0.015
    )
