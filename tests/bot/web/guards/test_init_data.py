import pytest

from bot.web.guards.init_data import (
    MAX_AGE_S,
    InvalidInitDataError,
    StaleInitDataError,
    verified_rider,
)
from tests.botapi.mini_app import init_data, signed

TOKEN, NOW = "123:made-up", 1_800_000_000
USER = {"id": 5_000_000_001, "first_name": "Rider", "language_code": "zh-hans"}
VALID = init_data(TOKEN, USER, NOW)


def test_the_rider_is_the_one_that_was_signed_for():
    assert verified_rider(VALID, TOKEN, NOW) == (USER["id"], "zh-hans")


def test_the_order_of_the_fields_does_not_matter():
    reordered = "&".join(reversed(VALID.split("&")))
    assert verified_rider(reordered, TOKEN, NOW).user_id == USER["id"]


@pytest.mark.parametrize("name", ["小明 🚇", "a+b & c=d", "100%/50%", "two\nlines"])
def test_any_name_and_any_further_field_is_signed_as_it_is(name):
    data = init_data(TOKEN, USER | {"first_name": name}, NOW, start_param="", 未来=name)
    assert verified_rider(data, TOKEN, NOW).user_id == USER["id"]


INVALID = {
    "another rider": VALID.replace("5000000001", "5000000002"),
    "another date": VALID.replace(str(NOW), str(NOW + 1)),
    "another bot": init_data("124:made-up", USER, NOW),
    "a field more": VALID + "&start_param=",
    "a field less": VALID.replace("&signature=c2ln", ""),
    "a second user before": "user=%7B%22id%22%3A1%7D&" + VALID,
    "a second user after": VALID + "&user=%7B%22id%22%3A1%7D",
    "the hash twice": VALID + "&" + VALID.rpartition("&")[2],
    "no hash": VALID.rpartition("&")[0],
    "an empty hash": VALID.rpartition("=")[0] + "=",
    "a hash in Chinese": VALID.rpartition("=")[0] + "=哈希",
    "escapes that are not UTF-8": VALID + "&x=%ff",
    "bytes that are not UTF-8": VALID + "\udcff",
    "nothing": "",
    "no user": signed(TOKEN, {"auth_date": NOW}),
    "no date": signed(TOKEN, {"user": '{"id":1}'}),
    "a date in words": init_data(TOKEN, USER, NOW, auth_date="nan"),
    "a list for a user": init_data(TOKEN, [1], NOW),
    **{f"the id {id_!r}": init_data(TOKEN, {"id": id_}, NOW) for id_ in ("1", True, -5, 2**63)},
}


@pytest.mark.parametrize("kind", INVALID)
def test_what_telegram_did_not_sign_for_a_rider_is_invalid(kind):
    with pytest.raises(InvalidInitDataError):
        verified_rider(INVALID[kind], TOKEN, NOW)


@pytest.mark.parametrize("age_s", [MAX_AGE_S, -30])
def test_it_is_fresh_for_an_hour_and_clocks_may_differ_a_little(age_s):
    assert verified_rider(VALID, TOKEN, NOW + age_s).user_id == USER["id"]


@pytest.mark.parametrize("signed_at", [NOW - MAX_AGE_S - 1, NOW + 120, NOW * 1000])
def test_it_is_stale_if_old_or_from_the_future(signed_at):
    with pytest.raises(StaleInitDataError):
        verified_rider(init_data(TOKEN, USER, signed_at), TOKEN, float(NOW))
