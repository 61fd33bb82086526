import json
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from tests.commands import metrobot

AT = ("--at", "2026-12-22T08:00")


def test_json_keeps_the_contract_and_its_figures_follow_from_its_legs():
    answer = json.loads(
        metrobot(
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
        assert route["time_cost"] == pytest.approx(riding_s / 60 + (changing_s / 60) ** 2)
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


def test_a_batch_line_as_people_write_it_gets_the_same_answer():
    clean = {"from": "莘庄", "to": "七宝", "arrive_by": "2026-12-22T09:00", "weights": [1, 0, 1, 2]}
    loose = {
        "From": "莘庄",
        "to": "七宝",
        "arrive-by": "22/12/2026 9:00",
        "weights": [*"1012"],
        "id": 7,
    }
    piped = f"{json.dumps(clean)}\n{json.dumps(loose)}"
    first, second = metrobot("route", "--batch", "-", stdin=piped).stdout.splitlines()
    assert first == second
    assert json.loads(first)["status"] == "ok"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("莘庄",), "Give two stations"),
        (("莘庄", "七宝", "--weights", "nan,1,1,2"), "w1 and w2 must be from 0 to 1"),
        (("莘庄", "七宝", "--lines", "1,99"), "No line is called '99'"),
        (("--batch", "missing.jsonl"), "Cannot read missing.jsonl"),
    ],
)
def test_bad_arguments_get_a_message_and_no_traceback(arguments, message):
    result = metrobot("route", *arguments)
    assert result.returncode == 2
    assert message in result.stderr
    assert "Traceback" not in result.stderr


def test_plain_text_reads_like_the_bots_reply_and_a_map_is_drawn():
    result = metrobot("route", "莘庄", "陆家嘴", *AT, "--map", "way.png")
    assert result.stdout.startswith("Xinzhuang → Lujiazui\n")
    assert Path("way.png").read_bytes().startswith(b"\x89PNG")


def test_run_without_a_token_says_how_to_get_one_and_chats_in_the_terminal():
    result = metrobot("run", stdin="/prefs\n3\n成山路 到 大连路 8:00\n", LANG="en_US.UTF-8")
    assert "@BotFather" in result.stdout
    assert "Your weights: Comfort" in result.stdout
    assert "Chengshan Road → Dalian Road" in result.stdout
    assert (result.returncode, result.stderr) == (0, "")
