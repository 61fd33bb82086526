import gzip
import json
import subprocess
import sys
import tracemalloc
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from core.feeds.source import MB
from core.feeds.table import bounded_lines
from tests import commands
from tests.bot.cli.in_process import metrobot
from tests.core.feeds.gtfs.feeds import write_feed
from tests.core.realtime.alerts import alert
from tests.core.realtime.messages import message

AT = ("--at", "2026-12-22T08:00")


def batch(*lines, flags=AT, **settings):
    Path("trips.jsonl").write_text("\n".join(map(json.dumps, lines)))
    result = metrobot("route", "--batch", "trips.jsonl", *flags, **settings)
    return [json.loads(line) for line in result.stdout.splitlines()]


def test_json_keeps_the_contract_and_its_figures_follow_from_its_legs():
    answer = json.loads(
        commands.metrobot(
            "route", "成山路", "Dalian Road", *AT, "--preset", "comfort", "--json", TZ="UTC"
        ).stdout
    )
    assert answer["status"] == "ok"
    assert {each for route in answer["routes"] for each in route["wins"]} == {
        "balanced",
        "fastest",
        "least_crowded",
        "fewest_transfers",
    }
    assert answer["routes"][0]["impedance"] == min(route["impedance"] for route in answer["routes"])
    for route in answer["routes"]:
        now = datetime.fromisoformat("2026-12-22T08:00+08:00")
        riding_s, load_s = route["legs"][0]["wait_s"], 0
        for leg in route["legs"]:
            assert leg.keys() >= {"line", "towards", "from", "to", "from_stop_id", "to_stop_id"}
            departure, arrival = map(datetime.fromisoformat, (leg["departure"], leg["arrival"]))
            assert departure == now + timedelta(seconds=leg["walk_s"] + leg["wait_s"])
            riding_s, load_s, now = (
                riding_s + (arrival - departure).seconds,
                load_s + leg["load"] * (arrival - departure).seconds,
                arrival,
            )
        changing_s = sum(leg["walk_s"] + leg["wait_s"] for leg in route["legs"][1:])
        assert (route["arrival"], route["transfers"]) == (now.isoformat(), len(route["legs"]) - 1)
        assert route["time_cost"] == pytest.approx(
            riding_s / 60 + (changing_s / 60) ** 2 + 15 * route["transfers"]
        )
        assert route["crowding_cost"] == pytest.approx((load_s / 60) ** 2, rel=1e-4)
        assert route["impedance"] == pytest.approx(
            0.4 * route["time_cost"] + 0.6 * route["crowding_cost"]
        )


def test_k_lists_the_papers_three_routes_in_rank_order():
    routes = json.loads(
        metrobot("route", "成山路", "大连路", *AT, "--lines", "4,8,9", "-k", "3", "--json").stdout
    )["routes"]
    assert sorted("".join(leg["line"] for leg in route["legs"]) for route in routes) == [
        "84",
        "84",
        "894",
    ]
    assert routes == sorted(routes, key=lambda route: route["impedance"])


def test_each_bad_line_of_a_batch_gets_its_own_error_and_the_rest_are_answered():
    trip = {"from": "莘庄", "to": "陆家嘴", "at": "2026-12-22T08:00"}
    cases = [
        (trip, "ok"),
        (trip | {"at": None, "arrive_by": "2026-12-22T09:00", "weights": [1, 0, 1, 2]}, "ok"),
        (trip | {"at": "2026-12-22T02:00"}, "no_service"),
        (trip | {"to": "Xinzhuang"}, "same_station"),
        (trip | {"to": "大海路"}, "unknown_station"),
        (trip | {"to": "虹桥机场"}, "ambiguous_station"),
        (trip | {"weights": [0.5, 0.6, 1, 2]}, "invalid"),
        (trip | {"weights": [1, 0]}, "invalid"),
        (trip | {"at": "soon"}, "invalid"),
        (trip | {"at": "9999-12-31T23:59"}, "invalid"),
        (trip | {"arrive_by": "2026-12-22T09:00"}, "invalid"),
        ({"from": 1}, "invalid"),
        ([], "invalid"),
        ({"from": "莘庄", "to": "七宝", "time": "08:00"}, "invalid"),
        (trip | {"avoid": ["14"]}, "invalid"),
    ]
    lines = [json.dumps(asked, ensure_ascii=False) for asked, _ in cases]
    Path("batch.jsonl").write_text("\r\n".join([*lines, "", "{oops"]), encoding="utf-16")
    result = metrobot("route", "--batch", "batch.jsonl")
    answers = [json.loads(line) for line in result.stdout.splitlines()]
    assert [answer["status"] for answer in answers] == [*(status for _, status in cases), "invalid"]
    assert all(answer["message"] and answer["routes"] == [] for answer in answers[2:])
    assert "大连路" in answers[4]["suggestions"]
    assert answers[-1]["message"].startswith("batch.jsonl, line 17:")
    assert result.returncode == 0


def test_a_preset_may_have_spaces_capitals_or_wide_letters():
    trip = {"from": "莘庄", "to": "七宝", "at": "2026-12-22T09:00"}
    names = "comfort", " Comfort ", "ｃｏｍｆｏｒｔ"
    first, *others = batch(*(trip | {"preset": name} for name in names))
    assert (first["status"], others) == ("ok", [first] * 2)


def test_a_batch_line_as_people_write_it_gets_the_same_answer():
    clean = {"from": "莘庄", "to": "七宝", "arrive_by": "2026-12-22T09:00", "weights": [1, 0, 1, 2]}
    loose = {
        "From": "莘庄",
        "to": "七宝",
        "arrive-by": "22/12/2026 9:00",
        "weights": [*"1012"],
        "id": 7,
    }
    first, second = batch(clean, loose)
    assert first == second
    assert first["status"] == "ok"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("莘庄",), "Give two stations"),
        (("莘庄", "七宝", "--weights", "nan,1,1,2"), "w1 and w2 must be from 0 to 1"),
        (("莘庄", "七宝", "--lines", "1,99"), "No line is called '99'"),
        (("--batch", "missing.jsonl"), "Cannot read missing.jsonl"),
    ],
)
def test_bad_arguments_get_a_message_and_no_traceback(arguments, cause):
    result = metrobot("route", *arguments)
    assert result.returncode == 2
    assert cause in result.stderr
    assert "Traceback" not in result.stderr


def test_plain_text_reads_like_the_bots_reply_and_a_map_is_drawn():
    result = metrobot("route", "莘庄", "陆家嘴", *AT, "--map", "way.png")
    assert result.stdout.startswith("Xinzhuang → Lujiazui\n")
    assert Path("way.png").read_bytes().startswith(b"\x89PNG")


def test_run_without_a_token_says_how_to_get_one_and_chats_in_the_terminal():
    result = commands.metrobot(
        "run", stdin="/prefs\n3\n成山路 到 大连路 8:00\n", LANG="en_US.UTF-8"
    )
    assert "@BotFather" in result.stdout
    assert "Your preferences: Comfort" in result.stdout
    assert "Chengshan Road → Dalian Road" in result.stdout
    assert (result.returncode, result.stderr) == (0, "")


def test_four_weights_give_the_papers_formula_and_a_fifth_prices_each_transfer():
    trip = {"from": "莘庄", "to": "陆家嘴"}
    four, five = (
        answer["routes"][0]
        for answer in batch(trip | {"weights": [1, 0, 1, 2]}, trip | {"weights": [1, 0, 1, 2, 9]})
    )
    taken = datetime.fromisoformat(four["arrival"]) - datetime.fromisoformat(f"{AT[1]}+08:00")
    assert four["impedance"] == pytest.approx(taken.seconds / 60)
    assert five["impedance"] == pytest.approx(four["impedance"] + 9 * five["transfers"])


def test_k_has_no_gamma_whatever_the_preset():
    trip = {"from": "莘庄", "to": "陆家嘴"}
    named, numbered = batch(
        trip | {"preset": "comfort"}, trip | {"weights": [0.4, 0.6, 2, 2]}, flags=(*AT, "-k", 3)
    )
    assert named == numbered
    assert named["routes"][0]["transfers"]


def test_a_batch_takes_positions_and_wishes():
    trip = {"from": "莘庄", "to": "陆家嘴"}
    located, via, by_line, change_at, no_change, walk, far, swapped = batch(
        trip | {"from": "geo:31.2265,121.4805"},
        trip | {"via": "世纪大道"},
        trip | {"by_line": 14},
        trip | {"change_at": "徐家汇"},
        trip | {"no_change_at": ["人民广场"]},
        {"from": "geo:31.2330,121.4750", "to": "人民广场"},
        trip | {"to": "geo:39.9,116.4"},
        trip | {"to": "geo:121.4,31.2"},
    )

    def legs(answer):
        return answer["routes"][0]["legs"]

    access_s, first = located["routes"][0]["access_s"], legs(located)[0]
    waited = datetime.fromisoformat(first["departure"]) - datetime.fromisoformat(f"{AT[1]}+08:00")
    assert 0 < access_s == waited.seconds - first["wait_s"]
    assert any("世纪大道" in leg["stops"] for leg in legs(via))
    assert "14" in [leg["line"] for leg in legs(by_line)]
    assert "徐家汇" in [leg["from"] for leg in legs(change_at)[1:]]
    assert "人民广场" not in [leg["from"] for leg in legs(no_change)]
    assert (walk["status"], walk["walk_s"] > 0) == ("same_station", True)
    assert (far["status"], swapped["status"]) == ("unknown_station", "invalid")


def test_a_batch_heeds_live_loads_only_when_told_to():
    all_day = "trip_id,start_time,end_time,headway_secs\nt,00:00:00,24:00:00,60"
    feed = write_feed(
        "1 t: A 0:00, B 0:05", frequencies=all_day, loads="trip_id,stop_sequence,load\nt,10,0.2"
    )
    Path("live.csv").write_text("line,from,to,load\n1,A,B,0.9\n")
    assert metrobot("crowding", "live", "live.csv", METROBOT_NETWORK=feed).returncode == 0

    def load(*flags):
        [answer] = batch({"from": "A", "to": "B"}, flags=flags, METROBOT_NETWORK=feed)
        return answer["routes"][0]["legs"][0]["load"]

    assert load() == 0.2
    assert load("--reports") > 0.7


@pytest.mark.parametrize(("year", "warnings"), [(2027, 0), (2060, 1)])
def test_a_year_with_unknown_holidays_gets_one_warning(year, warnings):
    at = f"{year}-06-01T08:00"
    single = metrobot("route", "莘庄", "七宝", "--at", at)
    assert single.stdout.count(f"Holidays are not known yet for {year}, so") == warnings
    assert len(single.stderr.splitlines()) == single.stderr.count(str(year)) == warnings


def test_piped_lines_get_one_warning_of_unknown_holidays_between_them():
    times = AT[1], "2027-06-01T08:00", "2060-06-01T08:00", "2060-06-01T08:00"
    lines = (json.dumps({"from": "莘庄", "to": "七宝", "at": time}) for time in times)
    many = commands.metrobot("route", "--batch", "-", stdin="\n".join(lines))
    assert [json.loads(line)["status"] for line in many.stdout.splitlines()] == ["ok"] * 4
    assert len(many.stderr.splitlines()) == many.stderr.count("2060") == 1


@pytest.mark.parametrize(
    ("way", "encoding", "ending"),
    [
        ("file", "utf-8", "\n"),
        ("file", "utf-16", "\r\n"),
        ("gzip", "gb18030", "\r"),
        ("-", "utf-8-sig", "\r\n"),
        ("-", "utf-16", "\r\n"),
        ("/dev/stdin", "gb18030", "\n"),
    ],
)
def test_a_line_over_the_limit_is_refused_alone(way, encoding, ending):
    trip = json.dumps({"from": "莘庄", "to": "七宝", "at": AT[1]}, ensure_ascii=False)
    lines = [trip, "站" * 3 * MB, trip.ljust(MB), trip.ljust(MB + 1), trip, "x" * 2 * MB]
    content = ending.join(lines).encode(encoding)
    Path("file").write_bytes(content)
    Path("gzip").write_bytes(gzip.compress(content))
    if way in ("file", "gzip"):
        output = metrobot("route", "--batch", way).stdout
    else:
        command = [sys.executable, "-m", "bot", "route", "--batch", way]
        output = subprocess.run(command, input=content, capture_output=True, check=True).stdout
    answers = [json.loads(line) for line in output.splitlines()]
    assert [answer["status"] for answer in answers] == ["ok", "invalid"] * 3
    for number in (2, 4, 6):
        assert (
            f"line {number}: This line is over the limit of 1 MB" in answers[number - 1]["message"]
        )


def test_a_huge_line_is_never_held_whole():
    Path("huge").write_text("x" * 40 * MB + "\nnext")
    tracemalloc.start()
    try:
        with Path("huge").open() as text:
            assert list(bounded_lines(text)) == [None, "next"]
        assert tracemalloc.get_traced_memory()[1] < 8 * MB
    finally:
        tracemalloc.stop()


def test_a_batch_takes_places_and_step_free_and_gives_fares():
    trips = [
        {"from": "外滩", "to": "迪士尼", "step_free": True},
        {"from": "莘庄", "to": "瑞金医院"},
        {"from": "莘庄", "to": "Ruijing Hotel"},
        {"from": "莘庄", "to": "七宝", "step_free": "yes"},
        {"from": "人民广场", "to": "PVG", "weights": [1, 0, 1, 2, 0]},
        {"from": "人民广场", "to": "PVG", "weights": [1, 0, 1, 2, 0, 1.5]},
    ]
    answers = batch(*trips, flags=("--at", "2026-12-22T09:00"))
    bund, campuses, unknown, invalid, by_time, by_fare = answers
    route = bund["routes"][0]
    assert (bund["from_place"], route["egress_s"]) == ("外滩", 0)
    assert route["access_s"] > 0
    assert route["entrance"]
    assert route["fare"] == {"amount": 8, "currency": "CNY", "is_estimate": False}
    assert "迪士尼" in route["step_free_doubts"]["stations"]
    assert (campuses["status"], len(campuses["suggestions"])) == ("ambiguous_station", 3)
    assert (unknown["status"], unknown["suggestions"]) == ("unknown_station", [])
    assert invalid["status"] == "invalid"
    assert by_time["routes"][0]["legs"][-1]["line"] == "maglev"
    assert by_fare["routes"][0]["premium"] == 0


def test_text_gives_each_alert_once_unless_there_is_more_to_say():
    more = {"translation": [{"text": "Use the bridge"}]}
    said = message(
        alert({"route_id": "1"}, header="Wet floors"),
        alert({"route_id": "1"}, header="Subway shut", description_text=more),
    )
    Path("alerts.pb").write_bytes(said.SerializeToString())
    feed = write_feed("1 t: A 08:05, B 08:10")
    text = metrobot("route", "A", "B", "--realtime", "alerts.pb", METROBOT_NETWORK=feed).stdout
    assert (text.count("Wet floors"), text.count("Use the bridge")) == (1, 1)
