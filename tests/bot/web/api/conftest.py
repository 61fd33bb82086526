"""The site on loopback, with a client that holds every answer to the API's description."""

import asyncio
from contextlib import asynccontextmanager
from functools import cache, partial

import aiohttp
import orjson
import pytest
from jsonschema import Draft202012Validator, FormatChecker
from typer.testing import CliRunner
from yarl import URL

from bot.app import build_services
from bot.cli import app
from bot.settings import Settings
from bot.web.api.description.document import document
from bot.web.server import listening
from bot.web.site import build_site


def closed(schema):
    """The same, but that an object may have no key that is not described."""
    if isinstance(schema, list):
        return [closed(part) for part in schema]
    if not isinstance(schema, dict):
        return schema
    strict = {"additionalProperties": False} if "properties" in schema else {}
    return {key: closed(part) for key, part in schema.items()} | strict


DESCRIPTION = closed(orjson.loads(orjson.dumps(document())))


@cache
def validator(method, path, code):
    response = DESCRIPTION["paths"][path][method.lower()]["responses"][str(code)]
    schema = response["content"]["application/json"]["schema"]
    return Draft202012Validator(
        schema | {"components": DESCRIPTION["components"]}, format_checker=FormatChecker()
    )


class Client:
    def __init__(self, url, session):
        self.url, self.session = url, session

    def request(self, target, method="GET", **options):
        """The target is sent as written, but that what is not ASCII is escaped."""
        url = URL(self.url + target[1:], encoded=target.isascii())
        return self.session.request(method, url, **options)

    async def ask(self, target, code=200, method="GET", **options):
        async with self.request(target, method, **options) as response:
            answer = await response.json()
        assert response.status == code, answer
        validator(method, response.url.path, code).validate(answer)
        return answer


@pytest.fixture
def serving(settings, shanghai, database, clock):
    @asynccontextmanager
    async def serve(recommender=shanghai, **changes):
        services = build_services(recommender, database, clock)
        site = build_site(settings.model_copy(update=changes), services)
        async with listening("0", site) as url, aiohttp.ClientSession() as session:
            yield Client(url, session)

    return serve


@pytest.fixture
async def site(serving):
    async with serving() as client:
        yield client


@pytest.fixture
def command(monkeypatch, shanghai):
    """The command line's output, from this process."""
    monkeypatch.setattr(Settings, "load_recommender", lambda _: shanghai)

    async def run(text):
        invoke = partial(CliRunner().invoke, app, text.split(), catch_exceptions=False)
        return (await asyncio.to_thread(invoke)).stdout

    return run
