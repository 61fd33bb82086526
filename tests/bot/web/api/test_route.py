import asyncio
import json
from pathlib import Path
from urllib.parse import quote, urlencode

from core.planner import Planner
from core.storage.engines.base import DatabaseUnavailableError
from tests.timetables import recommender_of

AT = "2026-12-22T08:00"
TRIP = f"/api/route?from=xinzhuang&to=lujiazui&at={AT}"
LINES = [
    (200, {"from": "莘庄", "to": "Lujiazui", "at": AT}),
    (200, {"from": "PVG", "to": "人民广场", "arrive_by": AT, "weights": [0.4, 0.6, 2, 2]}),
    (200, {"from": "外滩", "to": "geo:31.1588,121.3523", "at": AT, "step_free": True}),
    (200, {"from": "七宝", "to": "陆家嘴", "at": AT, "preset": "calm", "via": "静安寺"}),
    (200, {"from": "七宝", "to": "陆家嘴", "at": AT, "no_change_at": ["世纪大道", "宜山路"]}),
    (200, {"from": "七宝", "to": "陆家嘴", "at": AT, "by_line": 14, "change_at": "徐家汇"}),
    (200, {"from": "七宝", "to": "陆家嘴", "at": "2026-12-22T02:00"}),
    (200, {"from": "七宝", "to": "qibao", "at": AT}),
    (404, {"from": "七宝", "to": "Atlantis", "at": AT}),
    (400, {"from": "七宝", "to": "Nanjing", "at": AT}),
    (400, {"from": "七宝", "to": "陆家嘴", "at": AT, "arrive_by": AT}),
]


async def test_a_batch_lines_keys_get_the_batchs_answer(site, command):
    await asyncio.to_thread(Path("trips").write_text, "\n".join(json.dumps(x) for _, x in LINES))
    answers = [json.loads(row) for row in (await command("route --batch trips")).splitlines()]
    for number, ((code, line), answer) in enumerate(zip(LINES, answers, strict=True), start=1):
        if code != 200:
            answer["message"] = answer["message"].removeprefix(f"trips, line {number}: ")
        assert await site.ask(f"/api/route?{urlencode(line, doseq=True)}", code) == answer
    assert len({answer["status"] for answer in answers}) == 6


async def test_the_commands_own_options_work_too(site, command):
    options = f"route xinzhuang lujiazui --at {AT} --json -k 3 --avoid 9 --avoid 人民广场"
    answer = await site.ask(f"{TRIP}&k=3&avoid=9,peoples-square")
    assert answer == json.loads(await command(options))
    assert len(answer["routes"]) == 3


async def test_each_way_of_writing_a_value_means_the_same(site):
    plain = await site.ask(TRIP)
    for first, *others in [
        ["weights=1,0,1,2", "weights=[1,%200,1,2]", "preset=fastest&weights=", "weights=fastest"],
        ["weights=1,0,1,2", "weights=1&weights=0&weights=1&weights=2", "weights=1+0+1+2"],
        ["step_free=true", "step_free=True", "step_free=1", "step_free=on"],
        ["avoid=2,14", "avoid=2&avoid=14", "avoid[]=2&avoid[]=14", "avoid=[%222%22,14]"],
        ["lines=1,4,2", "lines=1,4&lines=Line+2"],
    ]:
        answer = await site.ask(f"{TRIP}&{first}")
        assert answer != plain, first
        for other in others:
            assert await site.ask(f"{TRIP}&{other}") == answer, other
    for time in ("08:00", f"{AT}:00+08:00", quote(f"{AT}+08:00"), "2026-12-22T00:00Z"):
        assert await site.ask(f"{TRIP.replace(AT, time)}&step_free=false&via=") == plain, time
    assert await site.ask(TRIP.replace(AT, "2026-12-22+08:00")) == plain


async def test_bad_input_is_refused_with_its_cause_and_cure(site):
    for query, words in {
        "form=a": 'Did you mean "from"',
        "colour=red": "This route takes from, to",
        "from=qibao": '"from" is given 2 times',
        "weights=nan,0,1,2": "out of range",
        "weights=1e999,0,1,2": "out of range",
        "weights=1,0": "four numbers",
        "weights=1,0,1,2&weights=1,0,1,2": "Give it once",
        "k=1000000": "from 1 to 10",
        "k=-1": "from 1 to 10",
        "k=2&step_free=1": "Leave out one",
        "step_free=maybe": "true or false",
        "lang=fr": "Give en or zh",
        "via=" + "a" * 201: "over 200 characters",
        "avoid=" + "1," * 31: "at most 30",
        "avoid=1&" * 70: "Give fewer",
        "via=a%00b": "NUL",
        "via=%ff": "not in UTF-8",
        "via=%ed%a0%80": "not in UTF-8",
        "by_line=99": "The lines are",
    }.items():
        answer = await site.ask(f"{TRIP}&{query}", 400)
        assert (answer["status"], answer["routes"]) == ("invalid", [])
        assert words in answer["message"], query
    for time in ("2026-02-30T08:00", "9999-12-31T23:59", "08:61", "soon"):
        assert "Write it as" in (await site.ask(TRIP.replace(AT, time), 400))["message"]
    assert 'Give "from" and "to"' in (await site.ask("/api/route?from=qibao", 400))["message"]


async def test_details_add_to_the_answer_and_change_nothing(site):
    def without_additions(full, plain):
        if isinstance(plain, dict):
            return {key: without_additions(full[key], plain[key]) for key in plain}
        if isinstance(plain, list):
            return [without_additions(*pair) for pair in zip(full, plain, strict=True)]
        return full

    plain, full = await site.ask(TRIP), await site.ask(f"{TRIP}&details=true")
    assert without_additions(full, plain) == plain
    leg = full["routes"][0]["legs"][0]
    assert leg["stop_ids"][0] == full["from"]["id"] == "xinzhuang"
    assert len(leg["stop_ids"]) == len(leg["stops"]) == len(leg["hops"]) + 1
    assert {hop["band"] for hop in leg["hops"] if hop["load"] >= 0.66} == {"red"}


async def test_details_say_which_routes_differ_enough_to_be_offered(serving):
    text = """
        1: A 08:00 100%, B 08:20, C 08:21
        2: A 08:00 10%, C 08:22
        3: A 08:00 10%, B 08:26
    """
    async with serving(recommender_of(text)) as client:
        to_b, to_c = [
            [(one["is_offered"], one["advantages"]) for one in answer["routes"]]
            for end in "BC"
            for answer in [await client.ask(f"/api/route?from=A&to={end}&at={AT}&details=1")]
        ]
    assert to_b == [(True, ["least_crowded"]), (True, ["fastest"])]
    assert to_c == [(True, []), (False, [])]  # a minute is not worth a card


async def test_lang_words_messages_and_alerts_for_a_rider(site, command):
    await command("closures add --station lujiazui --since 2020-01-01T00:00")
    closed = await site.ask(f"{TRIP}&lang=zh-CN&details=1")
    assert "陆家嘴" in closed["hindrance"]["alerts"][0]["header"]
    elsewhere = f"/api/route?from=xinzhuang&to={closed['hindrance']['nearest_open_to_id']}&at=08:00"
    assert (await site.ask(elsewhere))["routes"]
    night = await site.ask("/api/route?from=qibao&to=xinzhuang&at=02:00&lang=zh&details=1")
    assert night["message"].startswith("02:00这段路")
    assert night["nearest_start"].startswith("2026-12-22T0")
    place = await site.ask("/api/route?from=qibao&to=the-bund&at=02:00&details=1")
    assert (place["to"]["name"], place["to"]["names"]["en"]) == ("外滩", "The Bund")
    same = await site.ask("/api/route?from=qibao&to=qibao&lang=zh")
    assert "七宝" in same["message"]


async def test_with_lang_a_refusal_says_which_part_of_the_trip_is_wrong(site):
    for code, query, parameter, words in [
        (404, "from=qibao&to=Atlantis&lang=zh", "to", "没找到终点“Atlantis”"),
        (404, "from=<Atlantis>&to=Nanjing&lang=en", "from", "the start “<Atlantis>”"),
        (400, "from=qibao&to=Nanjing&lang=en", "to", "fit the destination “Nanjing”"),
        (404, "from=geo:1,2&to=qibao&lang=en", "from", "within a walk of the start"),
        (404, "from=qibao&to=sheshan&via=Atlantis&lang=en", "via", "find “Atlantis”"),
        (400, "from=qibao&to=sheshan&at=8:00&arrive_by=9:00&lang=en", "arrive_by", "Give one"),
        (400, "from=qibao&to=sheshan&by_line=99&lang=en", "by_line", "The lines are"),
    ]:
        for path in ("route", "departures"):
            answer = await site.ask(f"/api/{path}?{query}", code)
            assert (answer["parameter"], words in answer["message"]) == (parameter, True), answer
    board = await site.ask("/api/departures?station=Atlantis&lang=zh", 404)
    assert "没找到“Atlantis”" in board["message"]


async def test_a_failure_is_json_and_its_text_stays_out_of_the_answer(site, monkeypatch, caplog):
    errors = [KeyError("a rider's " + "words"), DatabaseUnavailableError("locked")]

    async def fail(*_, **__):
        raise errors.pop(0)

    monkeypatch.setattr(Planner, "plan", fail)
    failed = await site.ask(TRIP, 500)
    assert "KeyError" in caplog.text
    assert "a rider's words" not in caplog.text + failed["message"]
    assert (await site.ask(TRIP, 503))["status"] == "unavailable"
