"""Keeps buttons within Telegram's limit on their data."""

from dataclasses import replace

from bot.buttons.actions import MAX_DATA_BYTES, stand_in
from bot.views.reply import Button, Reply
from core.storage.riders.store import Store


async def shorten_buttons(reply: Reply, store: Store, user_id: int | None, now: int) -> Reply:
    """Stores the data of each button that Telegram would find too long."""

    async def shortened(button: Button) -> Button:
        if len(button.data.encode()) <= MAX_DATA_BYTES:
            return button
        key = stand_in(button.data, user_id)
        await store.button_requests.keep(key, button.data, user_id, now)
        return button._replace(data=key)

    rows = []
    for row in reply.buttons:
        rows.append([await shortened(button) for button in row])
    return replace(reply, buttons=rows)
