"""The terminal, standing where Telegram would: lines become updates, and calls are printed."""

import asyncio
import codecs
import json
import sys
import tempfile
import time
from collections.abc import Coroutine, Iterator
from contextlib import AsyncExitStack, suppress
from typing import Any

from telegram import Update
from telegram.request import BaseRequest, RequestData

from bot.app import build_app, build_services
from bot.cli.live_data import SHORT_PATIENCE_S
from bot.queries.positions import parse_position
from bot.settings import Settings
from bot.sources.threads import in_own_thread
from bot.views.reply import plain
from core.routing.recommender import Recommender
from core.storage.database import Database

_RIDER_ID = 1  # no Telegram account has it
_CHAT = {"id": _RIDER_ID, "type": "private"}
_BOT = {"id": 2, "is_bot": True, "first_name": "metrobot", "username": "metrobot"}
_HINT = (
    "Type a trip or /help. A number presses that button, geo:31.23,121.47 shares a location, and "
    "Ctrl-D ends.\n"
)


def converse(settings: Settings, recommender: Recommender, language: str) -> None:
    """Run the real bot for one rider on standard input, until it ends."""
    terminal = _Terminal(language)
    database = Database(settings.database_url)
    unpaced = settings.model_copy(update={"send_limit": 0})
    app = build_app(unpaced, build_services(recommender, database, time.time), terminal)
    opened = AsyncExitStack()

    async def start() -> None:
        await opened.enter_async_context(database)
        await opened.enter_async_context(app.bot)
        following = asyncio.create_task(app.live.run(settings.realtime_interval))
        opened.push_async_callback(asyncio.wait, [following])
        opened.callback(following.cancel)
        with suppress(TimeoutError):  # piped lines would otherwise come before any live data
            await asyncio.wait_for(app.live.all_tried(), SHORT_PATIENCE_S)

    # The loop has a thread of its own, so that sources are fetched while the prompt waits.
    loop = asyncio.new_event_loop()
    running = in_own_thread(loop.run_forever)

    def run(work: Coroutine[Any, Any, None]) -> None:
        asyncio.run_coroutine_threadsafe(work, loop).result()

    try:
        run(start())
        for line in _lines():
            run(app.answer(Update.de_json(terminal.update(line), app.bot)))
    finally:
        run(opened.aclose())
        loop.call_soon_threadsafe(loop.stop)
        running.result()
        loop.close()


def _lines() -> Iterator[str]:
    if not sys.stdin.isatty():
        for raw in sys.stdin.buffer:
            try:
                line = raw.removeprefix(codecs.BOM_UTF8).decode().strip()
            except UnicodeDecodeError:
                line = raw.decode("gb18030", "replace").strip()
            if line:
                print(f"> {line}")
                yield line
        return
    print(_HINT)
    yield "/start"
    while True:
        try:
            if line := input("> ").strip():
                yield line
        except (EOFError, KeyboardInterrupt):
            print()
            return


class _Terminal(BaseRequest):
    def __init__(self, language: str) -> None:
        self._rider = {
            "id": _RIDER_ID,
            "is_bot": False,
            "first_name": "You",
            "language_code": language,
        }
        self._last_id = int(time.time())  # so that ids do not repeat from one run to the next
        self._buttons: dict[str, str] = {}  # of the last message that had any, by their number

    def update(self, line: str) -> dict[str, Any]:
        if line in self._buttons:
            press = {
                "id": "0",
                "from": self._rider,
                "chat_instance": "0",
                "data": self._buttons[line],
            }
            return {"update_id": 0, "callback_query": {**press, "message": self._message(_BOT)}}
        message = self._message(self._rider)
        if position := parse_position(line):
            message["location"] = {"latitude": position[0], "longitude": position[1]}
        else:
            message["text"] = line
        return {"update_id": 0, "message": message}

    async def do_request(
        self, url: str, method: str, request_data: RequestData | None = None, *_: Any, **__: Any
    ) -> tuple[int, bytes]:
        result: object = True
        if url.endswith("/getMe"):
            result = _BOT
        elif request_data:
            self._print(request_data)
            result = True if url.endswith("Query") else self._message(_BOT)
        return 200, json.dumps({"ok": True, "result": result}).encode()

    def _print(self, request: RequestData) -> None:
        sent: dict[str, Any] = request.parameters
        shown = [plain(text)] if (text := sent.get("text") or sent.get("caption")) else []
        for field, (_, content, _) in request.multipart_data.items():
            with tempfile.NamedTemporaryFile(
                prefix="metrobot-", suffix=".png" if field == "photo" else ".json", delete=False
            ) as file:
                file.write(content if isinstance(content, bytes) else content.read())
            shown.append(f"({field} saved as {file.name})")
        if rows := sent.get("reply_markup", {}).get("inline_keyboard"):
            self._buttons = {}
            for row in rows:
                if page := row[0].get("web_app"):  # it has a row to itself
                    shown.append(f"{row[0]['text']}: {page['url']}")
                    continue
                numbered = {
                    str(len(self._buttons) + n): button for n, button in enumerate(row, start=1)
                }
                self._buttons |= {
                    number: button["callback_data"] for number, button in numbered.items()
                }
                shown.append(
                    " ".join(f"[{number} {button['text']}]" for number, button in numbered.items())
                )
        if shown:
            print(*shown, "", sep="\n", flush=True)

    def _message(self, sender: dict[str, Any]) -> dict[str, Any]:
        self._last_id += 1
        return {
            "message_id": self._last_id,
            "date": int(time.time()),
            "chat": _CHAT,
            "from": sender,
        }

    @property
    def read_timeout(self) -> None:
        return None

    async def initialize(self) -> None:
        """There is no connection to open."""

    async def shutdown(self) -> None:
        """There is no connection to close."""
