"""/api/search, /api/departures and /api/presets."""

from urllib.parse import urlencode

from bot.queries.names import find_named
from core import StationSearch
from core.places.endpoint_search import EndpointSearch
from tests.timetables import recommender_of


async def test_search_completes_any_spelling_and_forgives_a_slip(site):
    for text in ("人民广", "人民廣場", "renmingu", "people's s", "Peopels Square"):
        results = (await site.ask(f"/api/search?{urlencode({'q': text})}"))["results"]
        assert (results[0]["id"], results[0]["lines"]) == ("peoples-square", ["1", "2", "8"]), text
    assert (await site.ask("/api/search?q=the+bund"))["results"][0]["kind"] == "place"
    assert len((await site.ask("/api/search?q=s&limit=20"))["results"]) == 20
    assert await site.ask("/api/search?q=") == {"results": []}
    for query in ("", "q=a&limit=0", "q=a&limit=51"):
        assert (await site.ask(f"/api/search?{query}", 400))["status"] == "invalid"


def test_every_id_is_valid_as_an_end(shanghai):
    network = shanghai.network
    ends = EndpointSearch(StationSearch(network))
    everything = [*network.stations.values(), *network.places.values()]
    assert [named for named in everything if find_named(ends, named.id) is not named] == []


async def test_departures_surround_the_route_that_was_asked_for(site):
    trip = "from=sheshan&to=xujiahui&at=08:10"
    options = (await site.ask(f"/api/departures?{trip}"))["departures"]
    best = (await site.ask(f"/api/route?{trip}"))["routes"][0]
    (asked,) = [option for option in options if option["is_asked"]]
    (calmer,) = [option for option in options if option["is_calmer"]]
    assert (asked["departure"], asked["arrival"]) == (best["departure"], best["arrival"])
    assert options[0]["start"] < asked["start"] < options[-1]["start"]
    assert calmer["band_s"]["red"] < asked["band_s"]["red"]


async def test_a_trip_with_no_departures_says_why(site):
    night = await site.ask("/api/departures?from=sheshan&to=xujiahui&at=02:00")
    assert (night["status"], night["departures"]) == ("no_service", [])
    assert (await site.ask("/api/departures?from=qibao&to=qibao&lang=zh"))["status"] != "ok"
    assert (await site.ask("/api/departures?station=Atlantis", 404))["status"] == "unknown_station"
    wishful = await site.ask("/api/departures?from=qibao&to=xujiahui&via=sheshan&by_line=1", 400)
    assert "only one of" in wishful["message"]
    for query in ("", "station=qibao&to=xujiahui"):
        assert '"station"' in (await site.ask(f"/api/departures?{query}", 400))["message"]


async def test_a_stations_next_trains_give_no_load_that_is_not_known(serving):
    async with serving(recommender_of("1: A 08:00, B 08:05, C 08:10")) as site:
        board = await site.ask("/api/departures?station=B&at=2026-12-22T08:00")
        trip = await site.ask("/api/departures?from=A&to=C&at=2026-12-22T08:00")
    ((train,),) = [platform["trains"] for platform in board["platforms"]]
    assert (train["departure"][11:16], train["towards"]) == ("08:05", "C")
    for one in (train, *trip["departures"]):
        assert (one["load"], one["band"], one["basis"]) == (None, None, "none")


async def test_each_preset_is_what_the_route_takes_by_that_name(site):
    answer, trip = await site.ask("/api/presets"), "/api/route?from=qibao&to=lujiazui"
    assert await site.ask(trip) == await site.ask(f"{trip}&preset={answer['default']}")
    for name, weights in answer["presets"].items():
        numbers = ",".join(map(str, weights.values()))
        assert await site.ask(f"{trip}&weights={numbers}") == await site.ask(
            f"{trip}&preset={name}"
        )
