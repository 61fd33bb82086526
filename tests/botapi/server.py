"""The HTTP server, its injected faults, and the handle that tests hold."""

import asyncio
import inspect
import itertools
import time
from collections import defaultdict
from http import HTTPStatus
from typing import NamedTuple

from aiohttp import web

from .chats import BOT, Chat
from .errors import ApiError, Page, ViolationError, too_many_requests
from .flood import FloodControl
from .limits import MEGABYTE
from .methods import METHODS
from .params import read_params
from .people import User
from .spec import load_spec
from .updates import Updates

SUPERGROUP_IDS = -1_000_000_000_000
DROPPED = 0  # The status recorded for a call whose connection was closed.


class Call(NamedTuple):
    time: float
    method: str
    params: dict
    status: int


class Fault(NamedTuple):
    chat_id: int | None = None
    error: ApiError | Page | None = None  # None closes the connection instead.
    delivered: bool = False  # The call takes effect, and only its reply is replaced.


class BotApiServer:
    username = BOT["username"]

    def __init__(
        self,
        *,
        record=True,
        on_call=None,
        flood_control=False,
        clock=time.monotonic,
        check_spec=True,
    ):
        self.record, self.on_call, self.flood_control = record, on_call, flood_control
        self.token = f"{BOT['id']}:token-for-the-loopback-test-server"
        self.outage = False
        self.page = None  # While it is set, this Page answers every call.
        self.choose_fault = None  # Given each call's method, it may return a Fault.
        self.calls, self.violations = [], []
        self.users, self.chats, self.files = {}, {}, {}
        self.queries, self.inline_messages = {}, {}
        self.commands, self.descriptions, self.short_descriptions = {}, {}, {}
        self.menu_button = {"type": "commands"}
        self.updates = Updates()
        self.flood = FloodControl(clock)
        self._clock = clock
        self._spec = load_spec() if check_spec else None
        self._ids = itertools.count(5_000_000_001)  # Beyond 32 bits, as real ids are.
        self._faults, self._delays = defaultdict(list), {}
        self._gates, self.held = {}, 0
        self._revoked = False

    async def __aenter__(self):
        app = web.Application(client_max_size=64 * MEGABYTE)
        app.router.add_route("*", "/bot{token}/{method}", self._handle)
        self._runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.1)
        await self._runner.setup()
        await web.TCPSite(self._runner, "127.0.0.1", 0, backlog=1024).start()
        self.url = f"http://127.0.0.1:{self._runner.addresses[0][1]}"
        return self

    async def __aexit__(self, *exception):
        await self.updates.close()
        await self._runner.cleanup()

    def new_id(self):
        return next(self._ids)

    def user(self, language_code="en", *, first_name="Rider", user_id=None, started=True):
        user = User(self, user_id or self.new_id(), language_code, first_name)
        self.users[user.id], user.chat.is_started = user, started
        return user

    def group(self, admins=(), members=(), forum=False, *, supergroup=False):
        kind, base = ("supergroup", SUPERGROUP_IDS) if forum or supergroup else ("group", 0)
        return Chat(self, base - self.new_id(), kind, admins=admins, members=members, forum=forum)

    def channel(self, admins=()):
        return Chat(self, SUPERGROUP_IDS - self.new_id(), "channel", admins=admins)

    def direct_messages(self, channel):
        """The chat in which people write to a channel. Each has a topic of their own."""
        chat = self.group(channel.admins, supergroup=True)
        chat.is_direct_messages = chat.bot_is_admin = True
        return chat

    async def callback_answer(self, query_id, timeout=10):  # noqa: ASYNC109
        """Wait for the bot's answer to a query, and return the parameters of that call."""
        query = self.queries[query_id]
        await asyncio.wait_for(query.answered.wait(), timeout)
        return dict(query.answer)

    inline_answer = callback_answer

    def redeliver(self, update):
        for kind in update.keys() & {"callback_query", "inline_query"}:
            self.queries[update[kind]["id"]].may_be_answered_again = True
        self.updates.enqueue(update)

    async def post_update(self, url, update, secret_token=None):
        """Post one update to a loopback URL, as a reverse proxy would, and return the status."""
        return await self.updates.post(url, update, secret_token)

    def fail_next(
        self, method, *, status=500, description=None, retry_after=None, chat_id=None, times=1
    ):
        if retry_after is None:
            error = ApiError(status, description or HTTPStatus(status).phrase)
        else:
            error = too_many_requests(retry_after)
        self._faults[_known(method)] += [Fault(chat_id, error)] * times

    def drop_next(self, method, delivered):
        self._faults[_known(method)].append(Fault(delivered=delivered))

    def intercept_next(self, method, page, *, delivered=False, chat_id=None, times=1):
        """Answer with a Page in Telegram's place."""
        self._faults[_known(method)] += [Fault(chat_id, page, delivered)] * times

    def delay(self, method, seconds, chat_id=None):
        """Hold every such call before it takes effect, until the delay is set back to 0."""
        self._delays[_known(method), chat_id] = seconds

    def hold(self, method, chat_id=None):
        """Hold every such call before it takes effect, until the returned event is set."""
        gate = self._gates[_known(method), chat_id] = asyncio.Event()
        return gate

    def revoke_token(self):
        self._revoked = True
        self.updates.wake()

    def block(self, chat):
        """Answer 403 without warning. `User.remove_bot` also sends the update."""
        chat.blocked = True

    def close_topic(self, chat, thread_id):
        chat.closed_topics.add(thread_id)

    def migrate(self, chat, announce=True):
        new = self.group(chat.admins, chat.members, supergroup=True)
        new.bot_is_admin = chat.bot_is_admin
        chat.migrated_to = new.id
        if announce:
            for notice in (
                chat.new_message({"migrate_to_chat_id": new.id}),
                new.new_message({"migrate_from_chat_id": chat.id}),
            ):
                self.updates.push("message", notice.to_json())
        return new

    async def _handle(self, request):
        method, token = request.match_info["method"], request.match_info["token"]
        try:
            params = await read_params(request)
        except ConnectionError:  # The bot was stopped in the middle of its request.
            return web.Response(status=400)
        fault = page = None
        try:
            self._check_access(token)
            chat_id = params.get("chat_id")
            if seconds := self._delays.get((method, chat_id)) or self._delays.get((method, None)):
                await asyncio.sleep(seconds)
            gate = self._gates.get((method, chat_id)) or self._gates.get((method, None))
            if gate and not gate.is_set():
                self.held += 1
                await gate.wait()
            fault = self._take_fault(method, chat_id)
            if fault and not fault.delivered:
                raise fault.error or ApiError(DROPPED, "connection closed")
            result = self._run(method, params)
            if inspect.isawaitable(result):
                result = await result
                self._check_access(token)  # An outage or a revocation also ends a long poll.
            if fault and (query := self.queries.get(params.get("callback_query_id"))):
                query.may_be_answered_again = True
            if fault and fault.error:
                raise fault.error
            status, body = 200, {"ok": True, "result": result}
        except Page as intercepted:
            status, page = intercepted.status, intercepted
        except ApiError as error:
            status, body = error.status, error.body
            if isinstance(error, ViolationError):
                self.violations.append(f"{method}: {error}")
        if fault and not fault.error:
            status = DROPPED
            params.connection.abort()
        call = Call(self._clock(), method, dict(params), status)
        if self.record:
            self.calls.append(call)
        if self.on_call:
            self.on_call(call)
        if page:
            return web.Response(text=page.text, status=page.status, content_type=page.content_type)
        return web.json_response(body, status=status or 200)

    def _check_access(self, token):
        if self.page:
            raise self.page.with_traceback(None)
        if self.outage:
            raise ApiError(502, "Bad Gateway")
        if self._revoked or token != self.token:
            raise ApiError(401, "Unauthorized")

    def _take_fault(self, method, chat_id):
        for index, fault in enumerate(self._faults.get(method, ())):
            if fault.chat_id in (None, chat_id):
                return self._faults[method].pop(index)
        return self.choose_fault(method) if self.choose_fault else None

    def _run(self, method, params):
        if method not in METHODS:
            self.violations.append(f"{method}: no such method")
            raise ApiError(404, "Not Found")
        if self._spec:
            self._spec.check(method, params)
        return METHODS[method](self, params)


def _known(method):
    assert method in METHODS, f"{method} is not one of {list(METHODS)}"
    return method
