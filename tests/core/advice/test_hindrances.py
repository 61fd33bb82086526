"""What is advised where an end of the trip is closed."""

from core.advice.hindrances import in_time_for_reopening
from core.realtime.overlay import LiveFacts, Overlay
from core.routing.recommender import Router
from core.timetable.snapshot import Snapshot
from tests.core.realtime.test_disrupted_trains import closed
from tests.timetables import TUESDAY, query_of, recommender_of, text_of


def test_the_rider_is_sent_to_the_first_train_that_finds_the_destination_open():
    metro = recommender_of("1: A 08:00, B 08:10 | every 3 until 10:00")
    overlay = Overlay(
        metro.days, LiveFacts(TUESDAY, disruptions=[closed(end="09:00", station_id="B")])
    )
    router = Router(metro.htable, Snapshot(metro.days, overlay.on))
    found = router.recommend(query_of(metro, "A B at 08:00"))
    assert text_of(in_time_for_reopening(router, found)) == "A 08:51 (1) B 09:01"
