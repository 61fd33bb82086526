"""A stand-in for the Bot API on loopback. It checks and keeps nothing, so that it costs little."""

import asyncio
import time
from collections import deque
from contextlib import asynccontextmanager, suppress
from itertools import count, islice

from aiohttp import web

TOKEN = "1000000:benchmark"
_BOT = {"id": 1_000_000, "is_bot": True, "first_name": "Metro", "username": "benchmark_bot"}
_FIXED_RESULTS = {
    "getMe": _BOT,
    "getWebhookInfo": {"url": "", "has_custom_certificate": False, "pending_update_count": 0},
    "deleteWebhook": True,
    "setMyCommands": True,
    "getChatMenuButton": {"type": "commands"},
    "answerCallbackQuery": True,
}
_LARGEST_UPLOAD_BYTES = 10 * 2**20


class BotApi:
    """Private chats only. `on_answer(chat_id, is_picture)` hears of each message from the bot."""

    def __init__(self, on_answer):
        self._on_answer = on_answer
        self._unconfirmed, self._arrived = deque(), asyncio.Event()
        self._update_ids, self._message_ids = count(1), count(1)

    @asynccontextmanager
    async def listening(self):
        """Gives its URL."""
        application = web.Application(client_max_size=_LARGEST_UPLOAD_BYTES)
        application.router.add_post(f"/bot{TOKEN}/{{method}}", self._call)
        runner = web.AppRunner(application, access_log=None, handler_cancellation=True)
        await runner.setup()
        try:
            await web.TCPSite(runner, "127.0.0.1", 0).start()
            yield f"http://127.0.0.1:{runner.addresses[0][1]}"
        finally:
            await runner.cleanup()

    def write_to_bot(self, user_id, language, text):
        rider = {"id": user_id, "is_bot": False, "first_name": "Rider", "language_code": language}
        message = self._message(rider, user_id) | {"text": text}
        if text.startswith("/"):
            length = len(text.split()[0])
            message["entities"] = [{"type": "bot_command", "offset": 0, "length": length}]
        self._unconfirmed.append({"update_id": next(self._update_ids), "message": message})
        self._arrived.set()

    async def _call(self, request):
        method = request.match_info["method"]
        is_json = request.content_type == "application/json"
        fields = await (request.json() if is_json else request.post())
        match method:
            case "getUpdates":
                result = await self._updates(fields)
            case "sendMessage" | "sendPhoto":
                result = self._answer(fields, is_picture=method == "sendPhoto")
            case "editMessageText":
                result = self._message(_BOT, int(fields["chat_id"]), int(fields["message_id"]))
                result |= {"text": fields["text"], "edit_date": result["date"]}
            case _ if method in _FIXED_RESULTS:
                result = _FIXED_RESULTS[method]
            case _:
                refusal = {"ok": False, "error_code": 404, "description": "Not Found"}
                return web.json_response(refusal, status=404)
        return web.json_response({"ok": True, "result": result})

    async def _updates(self, fields):
        offset = int(fields.get("offset", 0))
        while self._unconfirmed and self._unconfirmed[0]["update_id"] < offset:
            self._unconfirmed.popleft()
        if not self._unconfirmed:
            self._arrived.clear()
            with suppress(TimeoutError):
                await asyncio.wait_for(self._arrived.wait(), float(fields.get("timeout", 0)))
        return list(islice(self._unconfirmed, int(fields.get("limit", 100))))

    def _answer(self, fields, is_picture):
        chat_id = int(fields["chat_id"])
        self._on_answer(chat_id, is_picture)
        message = self._message(_BOT, chat_id)
        if not is_picture:
            return message | {"text": fields["text"]}
        name = f"photo{message['message_id']}"
        photo = {"file_id": name, "file_unique_id": name, "width": 1, "height": 1}
        return message | {"photo": [photo], "caption": fields.get("caption", "")}

    def _message(self, sender, chat_id, message_id=None):
        return {
            "message_id": message_id or next(self._message_ids),
            "date": int(time.time()),
            "from": sender,
            "chat": {"id": chat_id, "type": "private", "first_name": "Rider"},
        }
