import asyncio
import gzip
import io

import pytest
from aiohttp import web

from bot.settings import Settings, read_settings
from bot.sources.failure import Cause, FetchError
from bot.sources.fetch import fetch
from core.errors import InputError
from tests.bot.sources.publisher import publishing, reply
from tests.proxies import SocksProxy

MB = 2**20
GZIP = {"Content-Encoding": "gzip"}


async def body_of(url, **options):
    body, limits = io.BytesIO(), {"max_bytes": 3 * MB, "patience_s": 5}
    await fetch(url, body.write, proxy_for=Settings.proxy_for, **limits | options)
    return body.getvalue()


async def trickle(request):
    response = web.StreamResponse()
    await response.prepare(request)
    while True:
        await response.write(b"x")
        await asyncio.sleep(0.02)


async def flood(request):
    response = web.StreamResponse()
    await response.prepare(request)
    while True:
        await response.write(bytes(MB))


def test_urls_keep_their_own_commas_and_get_their_own_headers(monkeypatch):
    urls = "https://a.test/t?lines=1,2,http://b.test/x , https://u:p@a.test/v,"
    monkeypatch.setenv("METROBOT_REALTIME", urls)
    monkeypatch.setenv("METROBOT_REALTIME_HEADERS", "2=Key: own; key: all; 3=Cookie: a=1; b=2;")
    assert [(one.name, one.url, one.headers) for one in read_settings().live_sources()] == [
        ("a.test#1", "https://a.test/t?lines=1,2", {"key": "all"}),
        ("b.test#2", "http://b.test/x", {"key": "own"}),
        ("a.test#3", "https://u:p@a.test/v", {"key": "all", "cookie": "a=1; b=2"}),
    ]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("REALTIME", "https://a.test/x,ftp://b.test/SECRET"),
        ("REALTIME", "a.test/SECRET"),
        ("REALTIME_HEADERS", "SECRET"),
        ("REALTIME_HEADERS", "2=key: SECRET"),
        ("NETWORK", "ftp://a.test/SECRET"),
    ],
)
def test_a_wrong_setting_is_named_but_not_quoted(monkeypatch, name, value):
    monkeypatch.setenv("METROBOT_REALTIME", "https://a.test/x")
    monkeypatch.setenv(f"METROBOT_{name}", value)
    with pytest.raises(InputError, match=f"METROBOT_{name} is wrong") as raised:
        read_settings()
    assert "SECRET" not in str(raised.value)


def test_no_source_is_on_by_default():
    assert read_settings().live_sources() == []


@pytest.mark.parametrize(
    ("page", "cause"),
    [
        (401, Cause.REFUSED),
        (500, Cause.HTTP),
        (304, Cause.HTTP),
        (trickle, Cause.TIMEOUT),
        (flood, Cause.TOO_LARGE),
        (reply(body=bytes(4 * MB)), Cause.TOO_LARGE),
        (reply(body=gzip.compress(bytes(9 * MB)), headers=GZIP), Cause.TOO_LARGE),
        (reply(body=gzip.compress(b"trains")[:-6], headers=GZIP), Cause.UNREADABLE),
        (reply(body=b"not gzip", headers=GZIP), Cause.UNREADABLE),
        (reply(status=302, headers={"Location": "/SECRET"}), Cause.HTTP),
        (reply(status=302, headers={"Location": "file:///SECRET"}), Cause.UNREACHABLE),
    ],
)
async def test_a_failure_gives_its_cause_and_no_key(publisher, page, cause):
    publisher.pages["/SECRET"] = page
    url = publisher.url.replace("//", "//me:SECRET@") + "/SECRET?key=SECRET"
    with pytest.raises(FetchError) as raised:
        await body_of(url, headers={"key": "SECRET"}, patience_s=0.2 if page is trickle else 5)
    assert raised.value.cause == cause
    assert "SECRET" not in str(raised.value)


async def test_gzip_is_undone_and_the_url_is_sent_as_written(publisher):
    publisher.pages["/nyct/gtfs"] = reply(body=gzip.compress(b"ab" * MB), headers=GZIP)
    assert await body_of(f"{publisher.url}/nyct%2Fgtfs?sig=a%2Fb") == b"ab" * MB
    assert publisher.requests[0].raw_path == "/nyct%2Fgtfs?sig=a%2Fb"


async def test_keys_follow_a_redirect_only_on_the_same_host(publisher):
    async with publishing() as other:
        publisher.pages["/a"] = reply(status=301, headers={"Location": f"{publisher.url}/b"})
        publisher.pages["/b"] = reply(status=307, headers={"Location": f"{other.url}/c"})
        other.pages["/c"] = b"trains"
        url = publisher.url.replace("//", "//me:word@")
        assert await body_of(f"{url}/a", headers={"key": "1"}) == b"trains"
    sent = [
        ("key" in request.headers, "Authorization" in request.headers)
        for request in (*publisher.requests, *other.requests)
    ]
    assert sent == [(True, True), (True, True), (False, False)]


async def test_the_proxy_variables_hold(publisher, monkeypatch):
    publisher.pages["/a"] = b"trains"
    async with SocksProxy("me", "word") as proxy:
        monkeypatch.setenv("ALL_PROXY", f"socks5://me:word@127.0.0.1:{proxy.port}")
        assert await body_of(f"{publisher.url}/a") == b"trains"
        monkeypatch.setenv("ALL_PROXY", f"socks5://me:wrong@127.0.0.1:{proxy.port}")
        with pytest.raises(FetchError, match="proxy"):
            await body_of(f"{publisher.url}/a")
        monkeypatch.setenv("NO_PROXY", "127.0.0.1")
        assert await body_of(f"{publisher.url}/a") == b"trains"
