"""Serves Telegram until told to stop."""

import asyncio
import time

from bot.app import build_application
from bot.menus import publish_menus
from bot.services import Clock, Services
from bot.settings import Settings
from core.routing.recommender import Recommender
from core.storage.database import Database

ALLOWED_UPDATES = (
    "message",
    "edited_message",
    "channel_post",
    "callback_query",
    "inline_query",
    "my_chat_member",
)


async def serve(
    settings: Settings, recommender: Recommender, stop: asyncio.Event, clock: Clock = time.time
) -> None:
    async with (
        Database(settings.database_url) as database,
        build_application(settings, Services(recommender, database, clock)) as application,
    ):
        await publish_menus(application.bot)
        assert application.updater
        await application.updater.start_polling(allowed_updates=ALLOWED_UPDATES)
        await application.start()
        await stop.wait()
        await application.updater.stop()
        await application.stop()
