"""What Telegram says about the bot's own place in a chat."""

from telegram import Chat, ChatMember, ChatMemberRestricted

from bot.handlers.context import UpdateContext
from bot.notifications.pausing import pause
from bot.views.welcome import group_greeting
from core.storage.riders.pauses import Audience, Refusal


async def on_membership(context: UpdateContext) -> None:
    """The bot was blocked, removed or muted, or was let in. It greets a group that it joins."""
    if not (change := context.update.my_chat_member):
        return
    member, audience = change.new_chat_member, Audience(context.chat_id)
    if not _is_present(member):
        await pause(context.services, context.store, audience, Refusal.BLOCKED)
    elif isinstance(member, ChatMemberRestricted) and not member.can_send_messages:
        await pause(context.services, context.store, audience, Refusal.MUTED)
    else:
        await context.store.pauses.resume(audience)
        is_group = change.chat.type in (Chat.GROUP, Chat.SUPERGROUP)
        if is_group and not (change.chat.is_direct_messages or _is_present(change.old_chat_member)):
            context.response.is_remembered = False
            await context.say(group_greeting(context.t, context.network, context.bot.username))


async def on_topic_reopened(context: UpdateContext) -> None:
    """Its alerts resume."""
    await context.store.pauses.resume(context.response.address.audience)


async def on_migration(context: UpdateContext) -> None:
    """A group has become a supergroup, with a new id."""
    if message := context.update.effective_message:
        await context.store.chats.move(
            message.migrate_from_chat_id or context.chat_id,
            message.migrate_to_chat_id or context.chat_id,
        )


def _is_present(member: ChatMember) -> bool:
    if isinstance(member, ChatMemberRestricted):
        return member.is_member
    return member.status not in (ChatMember.LEFT, ChatMember.BANNED)
