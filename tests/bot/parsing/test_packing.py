import pytest

from bot.buttons.actions import StaleButtonError
from bot.buttons.trips import pack, unpack
from bot.parsing.request import (
    MAX_AVOIDED,
    Request,
)
from core import Preference
from tests.bot.parsing.readings import MORNING
from tests.timetables import network_of


def test_the_longest_request_fits_a_button_and_comes_back_whole(shanghai):
    first, second, *others = shanghai.network.stations.values()
    request = Request(
        first,
        second,
        time=MORNING,
        arrive_by=True,
        is_rolled_over=True,
        is_pinned_now=True,
        avoid=tuple(others[:MAX_AVOIDED]),
    )
    assert len(f"r:{pack(request)}".encode()) <= 64
    assert unpack(pack(request), shanghai.network) == request


def test_a_button_that_a_release_has_sent_still_reads(shanghai):
    request = unpack("QrgUBa.Up1_Nr.6b29b68c.rfA.PhEjKq", shanghai.network)
    assert (request.origin.id, request.destination.id, request.time) == (
        "xinzhuang",
        "lujiazui",
        MORNING,
    )
    assert (request.arrive_by, request.preference, request.avoid[0].id) == (
        True,
        Preference.FASTEST,
        "2",
    )
    with pytest.raises(StaleButtonError):
        unpack("QrgUBa.Up1_Nr.6b29b68c.rfA.PhEjKq", network_of("1: A 08:00, B 08:05"))
