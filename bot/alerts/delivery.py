"""Sends what is due in the outbox.

A letter is claimed, sent, then marked. If the process dies or the connection breaks between the
last two, nobody can know whether it arrived. It is then sent again: twice is better than never.
"""

import asyncio
import logging
import math
from collections.abc import Iterator
from typing import Any

from telegram.error import BadRequest, ChatMigrated, Forbidden, NetworkError, RetryAfter
from telegram.ext import ExtBot

from bot import sending
from bot.alerts.compose import compose
from bot.logs import log_failure
from bot.pacing import IN_BACKGROUND, Pacer, retry_after_s
from bot.services import Services
from core.storage.database import when_back
from core.storage.engines import DatabaseAwayError
from core.storage.outbox import NO_MESSAGE, Letter

log = logging.getLogger(__name__)

_LETTERS_A_ROUND = 200
_SENDERS = 4  # also the most letters that one crash can repeat
_RETRY_S = 10


async def deliver(services: Services, bot: ExtBot[Any], stop: asyncio.Event | None = None) -> int:
    """One round, with at most one letter for each chat. Returns how many it took up."""
    pacer = bot.rate_limiter
    assert isinstance(pacer, Pacer)
    due = await services.outbox.due(int(services.clock()), _LETTERS_A_ROUND)
    first_of_chat = {letter.chat_id: letter for letter in reversed(due)}
    ready = [
        each
        for each in due
        if first_of_chat[each.chat_id] is each and pacer.chat_wait_s(each.chat_id, True) <= 0
    ]

    async def sender(letters: Iterator[Letter]) -> None:
        for letter in letters:
            if stop and stop.is_set():
                return
            await pacer.background_turn()  # before the claim, to keep the window of doubt short
            if await services.outbox.claim(letter):
                await _deliver(services, bot, letter)

    shared = iter(ready)
    for outcome in await asyncio.gather(
        *(sender(shared) for _ in range(_SENDERS)), return_exceptions=True
    ):
        if isinstance(outcome, BaseException):
            raise outcome
    return len(ready)


async def _deliver(services: Services, bot: ExtBot[Any], letter: Letter) -> None:
    now = int(services.clock())
    try:
        message_id = await _send(services, bot, letter)
    except RetryAfter as error:
        await services.outbox.put_back(letter, math.ceil(services.clock() + retry_after_s(error)))
    except ChatMigrated as error:
        await services.outbox.put_back(letter, now)
        await services.chats.move(letter.chat_id, error.new_chat_id)
    except (Forbidden, BadRequest) as error:
        if isinstance(error, Forbidden) or sending.is_closed(error):
            is_topic = "topic" in error.message.lower() or "thread" in error.message.lower()
            await services.chats.close(letter.chat_id, letter.thread_id if is_topic else None)
        else:
            log_failure(log, "Telegram refused a letter", error)
            await services.outbox.mark_sent(letter, letter.message_id or NO_MESSAGE)
    except (NetworkError, DatabaseAwayError):
        await services.outbox.put_back(letter, now + _RETRY_S)
    except Exception as error:  # one bad letter must not hold up the rest
        log_failure(log, "A letter could not be composed", error)
        await services.outbox.put_back(letter, letter.expires)
    else:
        if message_id is None:
            await services.outbox.put_back(letter, letter.expires)
        else:
            await when_back(lambda: services.outbox.mark_sent(letter, message_id))


async def _send(services: Services, bot: ExtBot[Any], letter: Letter) -> int | None:
    """The message's id, or None if nothing has been sent for this letter."""
    reply = None if letter.message_id == NO_MESSAGE else await compose(services, letter)
    if reply is None:
        return letter.message_id
    if letter.message_id:
        # If it was deleted, the chat did not want it: nothing is sent in its place.
        await sending.edit(
            bot,
            reply,
            chat_id=letter.chat_id,
            message_id=letter.message_id,
            rate_limit_args=IN_BACKGROUND,
        )
        return letter.message_id
    thread_id = letter.thread_id or None
    sent = await sending.send(
        bot, letter.chat_id, reply, message_thread_id=thread_id, rate_limit_args=IN_BACKGROUND
    )
    return sent.message_id
