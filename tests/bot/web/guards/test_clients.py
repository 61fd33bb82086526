import pytest

from bot.settings import Settings, settle
from bot.web.api.errors import ApiError
from bot.web.guards import rate
from bot.web.guards.clients import Clients
from bot.web.guards.rate import RateLimit


def clients(**settings):
    return Clients(Settings(**settings).trusted_proxies())


@pytest.mark.parametrize(
    ("peer", "forwarded_for", "client"),
    [
        ("192.0.2.1", [], "192.0.2.1"),
        ("192.0.2.1", ["192.0.2.9"], "192.0.2.1"),
        ("192.0.2.1", ["127.0.0.1"], "192.0.2.1"),
        ("127.0.0.1", [], "127.0.0.1"),
        ("127.0.0.1", ["192.0.2.9, 192.0.2.1"], "192.0.2.1"),
        ("127.0.0.1", ["192.0.2.9", "192.0.2.1"], "192.0.2.1"),
        ("127.0.0.1", ["192.0.2.9," * 500 + "192.0.2.1"], "192.0.2.1"),
        ("127.0.0.1", ["192.0.2.9, unknown"], "127.0.0.1"),
        ("::1", ["192.0.2.1:4711"], "192.0.2.1"),
        ("::ffff:127.0.0.1", ["::ffff:192.0.2.1"], "192.0.2.1"),
        ("127.0.0.1", ["[2001:db8:0:1::7]:4711"], "2001:db8:0:1::/64"),
        ("2001:db8:0:1:a:b:c:d", [], "2001:db8:0:1::/64"),
    ],
)
def test_by_default_only_a_proxy_on_loopback_is_believed(peer, forwarded_for, client):
    assert clients().identify(peer, forwarded_for) == client


def test_a_chain_is_followed_as_far_as_it_is_trusted():
    chain = ["192.0.2.9, 192.0.2.1, 198.51.100.7"]
    trusting = clients(web_proxies="172.16.0.0/12, 198.51.100.7")
    assert trusting.identify("172.18.0.1", chain) == "192.0.2.1"
    assert clients(web_proxies="none").identify("127.0.0.1", chain) == "127.0.0.1"


def test_a_proxy_beyond_dockers_bridge_is_pointed_out_once(caplog):
    usual = clients()
    for _ in range(2):
        assert usual.identify("172.18.0.1", ["192.0.2.1"]) == "172.18.0.1"
    (warning,) = caplog.messages
    assert "172.18.0.1" in warning
    assert "METROBOT_WEB_PROXIES" in warning


@pytest.mark.parametrize(
    ("field", "value"),
    [("web_proxies", "nginx"), ("web_rate_limit", "-1"), ("web_rate_limit", "nan")],
)
def test_a_wrong_setting_is_named(field, value):
    assert f"METROBOT_{field.upper()} is wrong" in settle({field: value})[1][field]


def test_the_wait_that_a_refusal_names_is_enough_however_often_one_asks(clock):
    limit = RateLimit(0.25, clock)
    limit.spend("one")
    limit.spend("one")
    for _ in range(3):
        with pytest.raises(ApiError) as refused:
            limit.spend("one")
    assert refused.value.headers == {"Retry-After": "2"}
    clock.now += 2
    limit.spend("one")


def test_by_default_a_request_each_frame_is_refused_only_after_ten_seconds(clock):
    limit, start = RateLimit(Settings().web_rate_limit, clock), clock.now

    def drag():
        for frame in range(60 * 60):
            clock.now = start + frame / 60
            limit.spend("one")

    with pytest.raises(ApiError):
        drag()
    assert round(clock.now - start) == 10


def test_only_so_many_clients_are_remembered(clock, monkeypatch):
    monkeypatch.setattr(rate, "MOST_CLIENTS", 2)
    limit = RateLimit(0.1, clock)
    for client in ("one", "two", "three", "one"):
        limit.spend(client)
    with pytest.raises(ApiError):
        limit.spend("three")
